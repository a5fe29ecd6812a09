use crate::support::{Folder, RECOVERS, YIELDS, refused, run};

const WALK: &str = r#"let r = factor("r");
    let walk = affine_model("walk").dynamics(r, #{ p: 0, q: 0, vol: positive("sigma", 0.01) }).short_rate(r)
        .observe("rate", r).noise("rate", 0).initial_horizon(4);"#;

#[test]
fn a_random_walk_has_the_likelihood_of_its_steps_and_of_its_first_value() {
    run(&format!(
        r#"{WALK} let data = #{{ rate: panel(["2000-01-01", "2000-02-01", "2000-03-01"], #{{ rate: [0.05, 0.052, 0.049] }}) }};
        let density = |gap, variance| -(ln(2 * PI() * variance) + gap * gap / variance) / 2;
        let expected = density.call(0.02, 4e-4) + density.call(0.002, 1e-4 / 12) + density.call(0.003, 1e-4 / 12);
        assert_close(walk.at(#{{ initial_r: 0.03 }}).loglik(data), expected, 1e-9);"#
    ));
}

#[test]
fn the_likelihood_is_the_limit_of_the_stationary_one() {
    run(&format!(
        r#"{YIELDS} let values = #{{ kp21: 0.2, kp23: -0.3, theta_level: 0.07 }};
        let general = afns(#{{ kp: "* 0 0; * * *; 0 0 *", initial_horizon: 10 }}).at(values);
        let limit = general.at(#{{ kp11: 1e-8 }}).loglik(yields);
        assert_close(general.fix(#{{ kp11: 0 }}).loglik(yields), limit, 1e-5);
        assert_close(afns(#{{ kp: "0 0 0; * * *; 0 0 *", initial_horizon: 10 }}).at(values).loglik(yields), limit, 1e-5);"#
    ));
}

#[test]
fn a_unit_root_is_fitted_forecast_and_saved() {
    let folder = Folder::new();
    run(&format!(
        r#"{RECOVERS} let model = afns(#{{ kp: "0 0 0; 0 * 0; 0 0 *", initial_horizon: 10 }}).noise("riskfree", positive("noise", 0.0005));
        let truth = model.at(#{{ initial_level: 0.06 }});
        let fit = model.fit(truth.simulate(#{{ periods: 300, seed: 2 }}).data, #{{ starts: 2 }});
        recovers(fit, truth, ["sigma_level", "lambda"]);
        assert(fit.unidentified == [] && "initial_level" in fit.params);
        assert_close(fit.forecast("50y").mean("level", "50y"), fit.state.level, 1e-12);
        save(fit, {0});
        assert(load({0}).params == fit.params && load({0}).warnings == fit.warnings);"#,
        folder.literal("fit.json")
    ));
}

#[test]
fn what_needs_a_long_run_says_so() {
    let pattern = r#"afns(#{ kp: "0 0 0; * * *; 0 0 *" })"#;
    refused(&format!("{YIELDS} {pattern}.fit(yields)"), "`initial_horizon`");
    refused(&format!("{pattern}.initial_horizon(10).long_run_mean"), "not stationary");
    let explosive = format!("{pattern}.initial_horizon(10).at(#{{ kp22: -0.1 }})");
    refused(&format!("{YIELDS} {explosive}.loglik(yields)"), "-0.1000");
}

#[test]
fn a_test_of_a_unit_root_has_no_chi_square_law() {
    let warnings = run(&format!(
        "{YIELDS} let model = afns(#{{ initial_horizon: 10 }});
        let fits = [model.fix(#{{ kp11: 0 }}), model].map(|model| model.fit(yields, #{{ starts: 1 }}));
        lr_test(fits[0], fits[1]).warnings"
    ));
    assert!(warnings.contains("unit root"), "{warnings}");
}
