//! What a curve gives, and how it is saved and drawn.

use super::{SIMULATED, warnings};
use crate::support::{Folder, refused, run};

#[test]
fn rates_and_prices_agree_with_each_other() {
    run(&format!(
        r#"{SIMULATED}
        let params = #{{}};
        for name in truth.params.keys() {{ params[name] = [truth.params[name]]; }}
        let published = panel(["2024-01-05"], params).svensson_yields(["3m", 7]);
        assert_close(truth.zero_yield(["3m", 7]), published.row("2024-01-05").values(), 1e-15);
        assert_close([truth.zero_yield(0), truth.forward_rate(0), truth.zero_price(0), truth.par_rate(0)], [0.03, 0.03, 1, 0.03], 1e-15);
        for t in [0.1, 2, 25] {{
            assert_close(truth.forward_rate(t), log(truth.zero_price(t - 1e-5) / truth.zero_price(t + 1e-5)) / 2e-5, 1e-9);
        }}
        let prices = truth.zero_price([0.25, 0.75, 1.25]);
        let coupon = truth.par_rate(1.25, #{{ frequency: 2 }});
        assert_close(coupon * (prices[0] / 4 + prices[1] / 2 + prices[2] / 2) + prices[2], 1, 1e-15);
        let flat = static_curve(#{{ beta0: 0.04, beta1: 0, beta2: 0, tau1: 1 }});
        assert_close(flat.par_rate([1, 30]), [exp(0.04) - 1, exp(0.04) - 1], 1e-15);

        let shifted = truth.params; shifted.beta0 += 0.0123;
        for spread in bonds(quotes(static_curve(shifted), "2024-01-15", "A", 8, |i| 0)).z_spread(truth) {{
            assert_close(spread, 0.0123, 1e-13);
        }}"#
    ));
    refused(&format!("{SIMULATED} truth.zero_yield(-1)"), "between 0 and 1000 years");
    refused(&format!("{SIMULATED} truth.rmse"), "not fitted");
    refused(
        "static_curve(#{ beta0: 0, beta1: 0, beta2: 0, tau1: 1, beta3: 0 })",
        "`tau2` must be given",
    );
    refused("static_curve(#{ beta0: 0, beta1: 0, beta2: 0, tau1: 0 })", "`tau1` must be positive");
}

#[test]
fn a_curve_saves_loads_and_plots() {
    let folder = Folder::new();
    let [json, svg] = ["curve.json", "curve.svg"].map(|name| folder.literal(name));
    run(&format!(
        r#"{SIMULATED}
        let fit = fit_curve(bonds(quotes(truth, "2024-01-15", "A", 12, wobble)), "svensson", #{{ loss: "huber" }});
        for curve in [truth, fit_curve([1, 2, 5, 10, 30], [0.01, 0.02, 0.025, 0.031, 0.03], "nelson_siegel"), fit] {{
            save(curve, {json}); let again = load({json});
            assert(again.params == curve.params && `${{again}}${{plot(again)}}` == `${{curve}}${{plot(curve)}}`);
        }}
        assert(`${{load({json}).residual_table}}` == `${{fit.residual_table}}`);
        save(plot(fit), {svg});"#
    ));
    for label in ["Svensson curve of A on 2024-01-15", "Zero yield", "Quoted yield to maturity"] {
        assert!(folder.read("curve.svg").contains(label), "{label}");
    }
    refused(&format!(r#"load({json}).regress_residuals("years")"#), "saved file");
}

#[test]
fn a_fitted_curve_warns_far_beyond_its_data() {
    let folder = Folder::new();
    let json = folder.literal("curve.json");
    let fit = format!(
        r#"{SIMULATED} let t = [1, 2, 3, 5, 7, 10];
        let fit = fit_curve(t, truth.zero_yield(t), "nelson_siegel"); save(fit, {json});"#
    );
    let count = |code: &str| warnings(&format!("{fit} {code};")).matches("far beyond").count();
    assert_eq!(count("fit.zero_yield([0, 15]); truth.zero_yield(100)"), 0);
    assert_eq!(
        count(
            r#"fit.zero_yield([16, 50]); fit.zero_price("30y"); fit.forward_rate(20); fit.par_rate(25)"#
        ),
        4
    );
    assert_eq!(count(&format!("load({json}).zero_yield(50)")), 1);
    assert_eq!(count(r#"bonds(quotes(truth, "2024-01-15", "A", 16, wobble)).z_spread(fit)"#), 1);
}

#[test]
fn a_table_of_yields_by_maturity_is_fitted() {
    let table = r#"let a = static_curve(#{ beta0: 0.04, beta1: -0.02, beta2: 0.01, tau1: 2 });
        let rows = ["6m", 1, 2, 5, 10, 30].map(|t| [t, a.zero_yield(t), if t == 2 { () } else { a.zero_yield(t) + 0.01 }]);
        let two = table(["maturity", "Euro", "Denmark"], rows);"#;
    run(&format!(
        r#"{table} let one = table(["maturity", "rate"], rows.map(|row| [row[0], row[1]]));
        assert_close(fit_curve(one, "nelson_siegel").zero_yield(7), a.zero_yield(7), 1e-9);
        assert_close(fit_curve(two, "nelson_siegel", #{{ column: "Denmark" }}).zero_yield(7), a.zero_yield(7) + 0.01, 1e-9);"#
    ));
    refused(&format!(r#"{table} fit_curve(two, "svensson")"#), r#"#{ column: "Euro" }"#);
    refused(r#"fit_curve([1], [0.01], "svensson", #{ column: "a" })"#, "yields of a table");
}

/// The file must never be made again: it stands for what users have saved.
#[test]
fn a_curve_of_format_1_loads() {
    run(r#"let curve = load("tests/saved/v1/curve.json");
        assert(curve.date == "2024-01-15" && curve.converged && curve.residuals.rows == 6);
        assert_close([curve.zero_yield(5), curve.rmse], [0.038369410582543, 0.049998063476235], 1e-12);"#);
    let (folder, saved) = (Folder::new(), include_str!("../../saved/v1/curve.json"));
    for (right, wrong) in
        [("\"tau1\": ", "\"tau1\": -"), ("\"years\": ", "\"years\": -"), ("beta2", "beta9")]
    {
        refused(
            &format!("load({})", folder.write("bad.json", saved.replace(right, wrong))),
            "damaged",
        );
    }
}
