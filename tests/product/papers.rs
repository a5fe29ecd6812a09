//! Christensen and Lopez on the public Treasury curve: against the paper's tables, and against an
//! independent program.

use crate::support::{data, reference, run};

pub fn weekly() -> String {
    let file = data("clean/treasury_zero_weekly.csv");
    format!(r#"let yields = read_panel({file}).between("1995-01-06", "2006-08-04");"#)
}

/// A JSON object as a map literal.
pub fn literal(object: &serde_json::Value) -> String {
    format!("#{object}")
}

#[test]
#[ignore = "needs the Treasury curve in SPREADLAB_DATA"]
fn tables_1_and_2() {
    // The public curve is a later vintage than the paper's, so the last printed digit may differ.
    run(&(weekly()
        + r#"let table = yields.summary();
        assert_close(table.column("mean"), [0.0401, 0.0408, 0.0422, 0.0446, 0.0464, 0.0494, 0.0518, 0.0548], 5e-5);
        assert_close(table.column("sd"), [0.0175, 0.0178, 0.0175, 0.0160, 0.0144, 0.0121, 0.0105, 0.0090], 1e-4);
        assert_close(table.column("skewness"), [-0.5557, -0.5516, -0.5356, -0.4778, -0.3891, -0.1941, -0.0350, 0.1199], 2e-3);
        assert_close(table.column("kurtosis"), [1.7322, 1.7545, 1.8332, 1.9655, 2.0197, 2.0182, 2.0060, 2.0627], 2e-3);
        let pca = yields.principal_components();
        assert_close(pca.explained, [0.956, 0.041, 0.003], 5e-4);
        assert_close(pca.loadings.column("pc1"), [0.421, 0.432, 0.429, 0.392, 0.352, 0.286, 0.239, 0.190], 1e-3);
        assert_close(pca.loadings.column("pc2"), [-0.403, -0.347, -0.202, 0.043, 0.201, 0.376, 0.463, 0.527], 1e-3);
        assert_close(pca.loadings.column("pc3"), [0.544, 0.167, -0.259, -0.469, -0.370, -0.043, 0.211, 0.452], 1e-3);"#));
}

#[test]
#[ignore = "needs the Treasury curve in SPREADLAB_DATA"]
fn all_five_specifications_match_the_independent_fits() {
    let fits = &reference("afns.json")["fits"];
    for name in ["full", "diagonal", "upper", "lower", "slope_only"] {
        let kp = if name == "slope_only" { "* 0 0; * * *; 0 0 *" } else { name };
        run(&format!(
            r#"{} let fit = afns(#{{ kp: "{kp}" }}).fit(yields); let expected = {};
            assert_close(fit.loglik, {}, 1e-4);
            assert(fit.on_bound == ["noise_6m", "noise_3y"]);
            assert(fit.warnings.len() == 1 && "OPG errors" in fit.warnings[0], fit.warnings);
            for name in expected.keys() {{
                assert_close(fit.params[name], expected[name], 0.005 * (fit.errors[name] ?? 0));
            }}"#,
            weekly(),
            literal(&fits[name]["params"]),
            fits[name]["loglik"],
        ));
    }
}

#[test]
#[ignore = "needs the Treasury curve in SPREADLAB_DATA"]
fn tables_6_and_7() {
    let expected = &reference("afns.json")["fits"]["slope_only"];
    run(&format!(
        r#"{} let fit = afns(#{{ kp: "* 0 0; * * *; 0 0 *" }}).fit(yields, #{{ starts: 1 }});
        let errors = {};
        for name in errors.keys() {{ assert_close(fit.errors[name] / errors[name], 1, 1e-3); }}
        let in_bp = |column| fit.residual_table.column(column).map(|x| x * 1e4);
        assert_close(in_bp.call("mean"), {}, 1e-3);
        assert_close(in_bp.call("rmse"), {}, 1e-3);
        assert_close(fit.model.factors.map(|name| fit.state[name]), {}, 1e-7);

        let printed = #{{ kp11: 0.1343, kp21: 1.308, kp22: 0.6809, kp23: -0.8203, kp33: 0.941629,
            theta_level: 0.06288, theta_slope: -0.0178, theta_curvature: -0.008832, lambda: 0.5313,
            sigma_level: 0.004679, sigma_slope: 0.007526, sigma_curvature: 0.02852 }};
        for name in printed.keys() {{ assert_close(fit.params[name], printed[name], 0.3 * fit.errors[name]); }}
        assert_close(in_bp.call("rmse"), [10.91, 0, 6.40, 4.21, 0, 3.56, 2.52, 12.68], 0.03);"#,
        weekly(),
        literal(&expected["opg_errors"]),
        expected["residual_mean_bp"],
        expected["residual_rmse_bp"],
        expected["last_filtered_state"],
    ));
}

#[test]
#[ignore = "needs the Fama-Bliss yields in SPREADLAB_DATA"]
fn the_search_finds_the_better_fama_bliss_optimum_from_any_seed() {
    run(&format!(
        r#"let yields = read_panel({}).between("1985", "2000").without("1m");
        for seed in 1..6 {{ assert(afns(#{{ kp: "full" }}).fit(yields, #{{ seed: seed }}).loglik > 18137.6); }}"#,
        data("clean/fama_bliss_monthly.csv")
    ));
}
