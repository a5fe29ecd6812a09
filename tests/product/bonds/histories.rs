//! Curves for many dates and classes, their panels and their errors.

use assert_cmd::cargo::cargo_bin_cmd;

use super::SIMULATED;
use crate::support::{YIELDS, refused, run};

/// Defines `b`: three weeks of government and BBB bonds, with too few of the latter in the second.
/// The spread is 100, 110 and 120 bp. `ERROR` stands for the price errors.
const WEEKS: &str = r#"
    let rows = []; let dates = ["2024-01-15", "2024-01-22", "2024-01-29"];
    let base = |week, spread| static_curve(#{ beta0: 0.05 + spread, beta1: -0.02 + week / 1000, beta2: 0.02, tau1: 2.5 });
    for (date, week) in dates {
        rows += quotes(base.call(week, 0), date, "GOV", 12, ERROR);
        rows += quotes(base.call(week, 0.01 + week / 1000), date, "BBB", if week == 1 { 4 } else { 10 }, ERROR);
    }
    let b = bonds(rows);"#;

fn weeks(error: &str) -> String {
    format!("{SIMULATED}{}", WEEKS.replace("ERROR", error))
}

#[test]
fn spreads_are_recovered_and_thin_dates_are_gaps() {
    let start = weeks("|i| 0") + r#"let curves = fit_curves(b, "nelson_siegel");"#;
    run(&format!(
        r#"{start} let panels = curves.spreads("GOV", [2, "10y"]);
        assert(panels.keys() == ["BBB", "riskfree"] && panels.BBB.value(dates[1], 2) == ());
        assert_close(panels.BBB.drop_missing().column(10), [0.01, 0.012], 1e-10);
        assert_close(panels.riskfree.value(dates[1], 2), base.call(1, 0).zero_yield(2), 1e-10);
        assert_close(curves.spreads(panels.riskfree, 2).GOV.column(2), [0, 0, 0], 0);
        assert(curves.gaps.column("count") == [4] && curves.gaps.value(dates[1], "class") == "BBB");
        assert(curves.warnings.len() == 1 && "1 gap" in curves.warnings[0] && curves.table.rows == 5);
        assert(fit_curves(b, "nelson_siegel", #{{ min_bonds: 4 }}).gaps.rows == 0);

        let own = #{{ class: "GOV" }};
        assert_close(curves.param_panel(own).svensson_yields(2).column(2), curves.zero_yields(2, own).column(2), 1e-15);
        assert(curves.curve(dates[2], own).params == fit_curve(b.on(dates[2]).group("GOV"), "nelson_siegel").params);
        assert(curves.zero_yields([5, 30], own + #{{ extrapolate: false }}).column(30) == [(), (), ()]);
        assert("Zero yields of BBB" in `${{plot(curves)}}` && "BBB" in `${{plot(b)}}`);"#
    ));
    for (code, cause) in [
        (r#"curves.curve(dates[1], #{ class: "BBB" })"#, "4 bonds, and `min_bonds` is 5"),
        ("curves.zero_yields(2)", "name one of the classes GOV, BBB"),
        (r#"curves.spreads("GVO", 2)"#, "did you mean `GOV`"),
        (r#"fit_curves(b, "svensson", #{ min_bonds: 13 })"#, "no curve could be fitted"),
    ] {
        refused(&format!("{start} {code}"), cause);
    }
}

#[test]
fn a_common_decay_is_the_best_of_all_fixed_ones() {
    run(&format!(
        r#"{YIELDS} let panel = yields.between("2000", "2001");
        let fit = |decay| fit_curves(panel, "nelson_siegel", #{{ decay: decay }});
        let common = fit.call("common"); let taus = common.param_panel().column("tau1");
        assert(taus.all(|tau| tau == taus[0]) && common.converged && common.rmse > fit.call(()).rmse);
        for tau in [0.1, 0.3, 1, 3, 10, taus[0] * 0.999, taus[0] * 1.001] {{ assert(fit.call(tau).rmse > common.rmse); }}"#
    ));
    run(&(weeks("|i| 0")
        + r#"let curves = fit_curves(b, "nelson_siegel", #{ decay: "common" });
        assert_close(curves.table.column("tau1"), [2.5, 2.5, 2.5, 2.5, 2.5], 1e-8); assert(curves.gaps.rows == 1);"#));
}

#[test]
fn the_table_of_errors_summarises_the_residuals() {
    run(&(weeks("wobble")
        + r#"let curve = fit_curve(b.on(dates[0]).group("GOV").without("GOV0"), "nelson_siegel");
        let errors = curve.residuals.column("error"); errors.sort();
        let row = ["count", "mad", "rmse", "median", "q95"].map(|name| curve.residual_table.value("GOV", name));
        assert_close(row, [11, errors.reduce(|sum, e| sum + abs(e), 0) / 11, curve.rmse, errors[5], (errors[9] + errors[10]) / 2], 1e-14);
        // The median bond has 5.7 years to run and a duration near 5.1, and costs about 97.
        assert_close(curve.residual_table.value("GOV", "mye") / errors[5], -1 / (5.1 * 97), 1.5e-4);"#));
}

#[test]
fn the_regression_of_errors_is_ols_on_dummies() {
    let start = weeks(r#"|i| wobble(i + week) + if i % 3 == 1 { -0.5 } else { 0 }"#)
        + r#"let curves = fit_curves(b.group("GOV"), "nelson_siegel");"#;
    run(&format!(
        r#"{start} let r = curves.residuals; let sectors = b.group("GOV").column("sector");
        let labels = sectors.map(|s, i| `${{1900 + i}}-01-01`);
        let dummy = |name| sectors.map(|s| if s == name {{ 1 }} else {{ 0 }});
        let x = panel(labels, #{{ years: r.column("years"), sector_bank: dummy.call("bank"), sector_energy: dummy.call("energy") }});
        for kind in ["classical", "robust"] {{
            let ours = curves.regress_residuals(["years", "sector"], #{{ base: #{{ sector: "retail" }}, errors: kind }});
            let plain = ols(panel(labels, #{{ e: r.column("error") }}), x, #{{ errors: kind }});
            assert_close(ours.params.values() + ours.errors.values(), plain.params.values() + plain.errors.values(), 1e-12);
            assert_close(ours.params.sector_energy, -0.5, 0.15);
        }}
        // With one date, each cluster is one row.
        let first = curves.curve(dates[0]);
        let errors = ["clustered", "robust"].map(|kind| first.regress_residuals("sector", #{{ errors: kind }}).errors.values());
        assert_close(errors[0], errors[1], 1e-14);
        assert(curves.regress_residuals("sector").f_test().residual_df == 11);"#
    ));
    refused(&format!(r#"{start} curves.regress_residuals("sectr")"#), "did you mean `sector`");
    refused(&format!(r#"{start} curves.regress_residuals("age")"#), "has no value");
}

#[test]
fn curves_do_not_depend_on_the_number_of_threads() {
    let script = weeks("wobble")
        + r#"fit_curves(b, "nelson_siegel", #{ decay: "common" }).table.column("beta2")"#;
    let [one, three] = ["1", "3"].map(|threads| {
        cargo_bin_cmd!("spreadlab").args(["--threads", threads, "eval", &script]).output().unwrap()
    });
    assert!(one.status.success() && one.stdout.len() > 50 && one.stdout == three.stdout);
}

#[test]
fn the_example_goes_from_quotes_to_factors() {
    let arguments = ["run", "examples/09_bonds_to_factors.rhai", "--set", "weeks=40"];
    let output = cargo_bin_cmd!("spreadlab").args(arguments).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let text = String::from_utf8(output.stdout).unwrap();
    assert!(text.contains("Simulated quotes") && text.contains("Converged"), "{text}");
    let table = text.rsplit("one step").next().unwrap().split_whitespace();
    let errors: Vec<f64> = table.filter_map(|cell| cell.parse().ok()).collect();
    assert!(errors.len() == 18 && errors.iter().all(|&bp| bp < 2.0), "{errors:?}");
}
