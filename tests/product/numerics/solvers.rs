//! Closures in `find_root`, `integrate`, `minimize` and `least_squares`.

use crate::command_line::spreadlab;
use crate::support::{Folder, failure, refused, run};

#[test]
fn roots_and_integrals_of_a_model() {
    run("let model = vasicek();
        let state = #{ r: 0.02 };
        let forwards = integrate(|t| model.forward_rate(t, state), 0, 7);
        assert_close(forwards, 7 * model.zero_yield(7, state), 1e-12);
        assert_close(find_root(|r| model.zero_yield(7, #{ r: r }) - forwards / 7, -1, 1), 0.02, 1e-11);
        let price = |t| model.zero_price(t, state);
        assert_close(integrate(price, 0, 1 / 0), integrate(price, 0, 1000), 1e-8);
        assert_close(integrate(|x| log(x) * exp(-x), 0, 1 / 0), -0.5772156649015329, 1e-10);
        assert_close(integrate(|x| integrate(|y| x * y, 0, x), 0, 2), 2, 1e-13);");
}

#[test]
fn a_calibration_recovers_its_parameters_and_saves() {
    let folder = Folder::new();
    let path = folder.literal("minimum.json");
    run(&format!(
        "let model = cir();
        let curve = |p| vector(model.at(p).zero_yield([1, 3, 10, 30], #{{ r: 0.02 }}));
        let quotes = curve.call(#{{ kappa: 0.6, theta: 0.07 }});
        let calls = 0;
        let found = least_squares(|p| {{ calls += 1; curve.call(p) - quotes }}, #{{ kappa: 0.1, theta: 0.02 }}, #{{ starts: 3 }});
        assert(found.converged && found.starts == 3 && calls == found.evaluations + 1, found);
        assert_close([found.params.kappa, found.params.theta], [0.6, 0.07], 1e-9);
        save(found, {path});
        assert(to_json(load({path})) == to_json(found));"
    ));
}

#[test]
fn bounds_and_verdicts_are_reported() {
    run(
        r#"let found = minimize(|p| (p.x + 1) ** 2 + (p.y - p.x - 3) ** 2, #{ x: 5, y: 0 }, #{ bounds: #{ x: [0, ()] } });
        assert(found.on_bound == ["x"] && found.starts_agreeing >= 16 && found.warnings == []);
        assert_close([found.value, found.params.y], [1, 3], 1e-7);
        let cut = minimize(|p| cosh(p.x - 30), #{ x: 0 }, #{ max_iterations: 2, starts: 1 });
        assert(!cut.converged && cut.warnings[0].starts_with("NOT CONVERGED"));
        let wells = minimize(|p| (p.x ** 2 - 1) ** 2 + 0.1 * p.x, #{ x: 2 });
        assert(wells.params.x < 0 && wells.optima.rows == 2 && wells.optima.value(1, "x") > 0);"#,
    );
}

#[test]
fn an_error_points_at_its_line_in_the_closure() {
    for call in [
        "find_root(f, -1, 2)",
        "integrate(f, -1, 2)",
        "minimize(|p| f.call(p.x), #{ x: -1 })",
        "least_squares(|p| f.call(p.x), #{ x: -1 })",
        "vector([-1]).map(f)",
    ] {
        let error = failure(&format!("let f = |x| {{\n  sqrt(x)\n}};\n{call}"));
        assert!(error.contains("is not defined") && error.contains("test:2:"), "{error}");
    }
    // A fault in the code is no reason to step back.
    refused("minimize(|p| if p.x < 1 { p.typo } else { p.x ** 2 }, #{ x: 5 })", "typo");
}

#[test]
fn mistakes_get_a_clear_error() {
    for (code, cause) in [
        (
            "find_root(|x| x * x + 1, -1, 2)",
            "no sign change in the bracket: it is 2 at -1, and 5 at 2",
        ),
        ("find_root(|x| 0 / 0, 0, 1)", "gave NaN"),
        ("integrate(|x| 0 / 0, 0, 1)", "gave NaN"),
        ("minimize(|p| 0 / 0, #{ x: 1 })", "at the start, where x = 1: the function gave NaN"),
        ("least_squares(|p| [1, 0 / 0], #{ x: 1 })", "element 1"),
        ("integrate(|x| 1 / x, 0, 1)", "does not converge towards 0"),
        ("minimize(|p| { let y = p.x; }, #{ x: 1 })", "expected a number, found a missing value"),
        ("minimize(|p| p.x, [1])", "expected a map"),
        ("minimize(|p| p.x, #{ x: 1 }, #{ bounds: #{ y: [0, 1] } })", "unknown parameter `y`"),
        ("minimize(|p| p.x, #{ x: 1 }, #{ bounds: #{ x: [2, 3] } })", "outside its bounds"),
        ("find_root(3, 0, 1)", "expected a closure"),
    ] {
        refused(code, cause);
    }
}

#[test]
fn only_the_warnings_at_the_minimum_are_given() {
    let code =
        r#"minimize(|p| { warn(`near ${round(p.x)}`); (p.x - 3) ** 2 }, #{ x: 9 }).warnings"#;
    let (_, output, errors) = spreadlab(&["run", "-"], &format!("print({code});"));
    assert_eq!((output.trim(), errors.trim()), (r#"["near 3.0"]"#, "warning: near 3.0"));
}
