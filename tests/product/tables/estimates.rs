//! What `side_by_side` and `kp_table` show.

use super::FITS;
use crate::support::{Folder, refused, run};

const TWO_FACTORS: &str = r#"
fn two(kp) {
    let x = [factor("x"), factor("y")];
    let k = param_matrix("kp", 2, kp);
    let gaps = [param("theta_x", 0.04) - x[0], param("theta_y", 0) - x[1]];
    let model = affine_model("Two").short_rate(x[0] + x[1]).noise("riskfree", positive("noise", 0.001));
    for (name, i) in ["x", "y"] {
        let q = -[0.02, positive("kappa", 0.5)][i] * x[i];
        let p = k[i][0] * gaps[0] + k[i][1] * gaps[1];
        model = model.dynamics(x[i], #{ p: p, q: q, vol: positive(`sigma_${name}`, 0.01) });
    }
    model
}"#;

#[test]
fn every_figure_is_that_of_its_fit() {
    run(&format!(
        r#"{FITS}
        let table = side_by_side([free, held], #{{ names: ["a", "b"] }}).table;
        for (fit, k) in [free, held] {{
            let column = ["a", "b"][k];
            for name in fit.params.keys() {{
                assert(table.value(name, column) == fit.params[name]);
                assert(table.value(name, column + "_error") == fit.errors[name]);
            }}
            let beneath = ["Log-likelihood", "AIC", "BIC", "Free parameters", "Dates", "Observations"];
            assert(beneath.map(|row| table.value(row, column)) == [fit.loglik, fit.aic, fit.bic, fit.free_params, 156, 468]);
        }}
        assert(table.value("theta", "b_note") == "fixed");"#
    ));
}

#[test]
fn a_restriction_differs_from_an_absent_parameter() {
    let latex = run(&format!(
        r#"{FITS} {TWO_FACTORS}
        let fits = [two("* 0.1; 0 *").fit(yields, once), two("full").fit(yields, once), free];
        let all = side_by_side(fits, #{{ names: ["a", "b", "c"] }});
        assert(["kp12", "kp21"].map(|row| all.table.value(row, "a")) == [0.1, 0.0]);
        assert(all.table.value("kp21", "a_note") == "restricted");
        assert(all.table.value("kp21", "c") == () && all.table.value("lambda", "a") == ());
        to_latex(all)"#
    ));
    let row = latex.lines().find(|line| line.starts_with("$\\kappa_{21}^{P}$")).unwrap();
    assert!(row.contains("& $0$ &") && row.ends_with("& – \\\\"), "{row}");
}

#[test]
fn likelihoods_of_different_samples_are_kept_apart() {
    let text = run(&format!(
        r#"{FITS}
        let all = side_by_side([free, early, held], #{{ names: ["a", "b", "c"] }});
        let notes = ["a", "b", "c"].map(|name| all.table.value("Log-likelihood", name + "_note"));
        assert(notes == ["sample A", "sample B", "sample A"]);
        assert(all.table.value("AIC", "b") == () && all.table.value("AIC", "c") == held.aic);
        // The dates and counts are the same here, and only the values differ.
        let scaled = side_by_side([free, vasicek().fit(yields * 1.1, once)]);
        assert(`${{scaled}}`.contains("cannot be compared") && !`${{scaled}}`.contains("\n AIC"));
        assert(!`${{side_by_side([free, held])}}`.contains("cannot be compared"));
        all"#
    ));
    assert!(text.contains("cannot be compared") && text.contains("Last date"), "{text}");
}

#[test]
fn the_notes_give_each_model_its_conventions() {
    let text = run(&format!(
        r#"{FITS} let other = vasicek().initial_horizon(10).convexity(false).fit(yields, once);
        side_by_side([free, other], #{{ names: ["a", "b"], note: "Mine." }})"#
    ));
    let conventions = "b: The first date's covariance is that of 10 years. Yields leave out";
    assert!(text.contains(conventions) && text.contains("\nMine."), "{text}");
}

#[test]
fn models_of_a_level_and_of_its_log_have_the_criteria_that_compare_gives() {
    run(r#"let rate = sample_data("treasury_par_monthly").select("1y").between("1990", "2007");
        let fits = [fit_ou(rate), jump_ou(#{ jumps: "none" }).fit(rate)];
        let table = side_by_side(fits, #{ names: ["level", "log"] }).table;
        assert_close(["level", "log"].map(|c| table.value("BIC", c)), compare(fits).column("bic"), 1e-9);
        assert(table.value("Log-likelihood", "log") == fits[1].level_loglik);"#);
}

#[test]
fn warnings_and_the_kind_of_errors_reach_every_format() {
    let folder = Folder::new();
    run(&format!(
        r#"{FITS}
        let stopped = vasicek().fit(yields, #{{ starts: 1, max_iterations: 1 }});
        let all = side_by_side([free.with_errors("sandwich"), stopped], #{{ names: ["Good", "Cut"] }});
        for ending in ["tex", "md", "html", "csv", "xlsx", "json"] {{ save(all.titled("T"), {} + ending); }}"#,
        folder.literal("t.")
    ));
    let texts = ["t.tex", "t.md", "t.html", "t.csv", "t.json"].map(|name| folder.read(name));
    let cells = super::workbooks::cells(&folder, "t.xlsx", 0);
    for text in texts.into_iter().chain([format!("{cells:?}")]) {
        for part in
            ["Cut: NOT CONVERGED", "Good: Sandwich standard errors", "Cut: OPG", "Converged"]
        {
            assert!(text.contains(part), "no `{part}` in {text}");
        }
    }
}

#[test]
fn regressions_minima_and_curves_have_columns_too() {
    run(r#"let yields = sample_data("treasury_par_monthly");
        let line = ols(yields.select("10y"), yields.select("1y").rename(#{ "1y": "beta" }));
        let mean = least_squares(|p| [p.mu - 1, p.mu - 2, p.mu - 6], #{ mu: 0 }, #{ starts: 1 });
        let curve = fit_curve(sample_bonds().on("2024-01-31"), "nelson_siegel");
        let all = side_by_side([line, mean, curve], #{ names: ["a", "b", "c"], stars: true });
        assert(all.table.value("R²", "a") == line.r_squared);
        assert_close([all.table.value("mu", "b"), all.table.value("mu", "b_error")], [3, sqrt(7 / 3)], 1e-5);
        assert(all.table.value("tau1", "c") == curve.params.tau1);
        let latex = to_latex(all);
        assert(latex.contains("\nbeta & ") && latex.contains("$\\mu$") && latex.contains("{***}"), latex);"#);
}

#[test]
fn rows_are_chosen_and_mistakes_named() {
    let rate = r#"let fit = fit_ou(sample_data("treasury_par_monthly").select("1y"));"#;
    run(&format!(
        r#"{rate} let rows = |options| side_by_side(fit, options).table.column("row").extract(0, 3);
        assert(rows.call(#{{ params: ["s*", "kappa"] }}) == ["sigma", "kappa", "Log-likelihood"]);
        assert(rows.call(#{{ without: "theta" }}) == ["kappa", "sigma", "Log-likelihood"]);"#
    ));
    for (arguments, cause) in [
        ("[]", "from 1 to 100"),
        ("[fit, ou()]", "a process has no estimates"),
        ("[fit, fit], #{ names: [\"a\"] }", "1 name for 2 fits"),
        ("[fit, fit], #{ names: [\"a\", \"a\"] }", "a name of its own"),
        ("fit, #{ params: \"kapa\" }", "`kappa`"),
        ("fit, #{ symbols: #{ kapa: \"k\" } }", "`kappa`"),
    ] {
        refused(&format!("{rate} side_by_side({arguments})"), cause);
    }
}

#[test]
fn the_matrix_of_speeds_has_the_errors_of_its_entries() {
    run(&format!(
        r#"{FITS} {TWO_FACTORS}
        let fit = two("upper").fit(yields, once);
        let table = fit.kp_table().table;
        assert([table.value("x", "y"), table.value("x", "y_error")] == [fit.params.kp12, fit.errors.kp12]);
        assert(table.value("y", "x") == 0 && table.value("y", "x_note") == "restricted");
        assert(table.value("y", "theta") == fit.params.theta_y && table.value("x", "sigma_error") == fit.errors.sigma_x);

        // The error of exp(a) is exp(a) times that of a.
        let r = factor("r");
        let drift = exp(param("a", -1)) * (param("theta", 0.04) - r);
        let own = vasicek().dynamics(r, #{{ p: drift, q: drift - param("c", 0), vol: positive("sigma", 0.01) }}).fit(yields, once);
        let speed = exp(own.params.a);
        assert_close(own.kp_table().table.value("r", "r_error"), speed * own.errors.a, 1e-6);"#
    ));
}
