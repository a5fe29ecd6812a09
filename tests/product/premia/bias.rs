use crate::support::{Folder, YIELDS, refused, run};

/// Twenty simulated years of one factor that is seen almost exactly, with a speed under Q of its own.
const ONE_FACTOR: &str = r#"let r = factor("r");
    let drifts = #{ p: param("kappa", 1) * (param("theta", 0.04) - r), q: param("c", 0.01) - param("q", 0.2) * r };
    let model = vasicek().dynamics(r, drifts + #{ vol: positive("sigma", 0.01) }).noise("riskfree", 0.0001);
    let design = #{ periods: 240, frequency: "monthly", maturities: [1, 5], seed: 4, state: #{ r: 0.04 } };
    let data = model.simulate(design).data;
    let fit = model.fit(data, #{ starts: 1 });"#;

#[test]
fn one_factor_has_the_bias_that_kendall_found() {
    // The autocorrelation of n values is too low by (1 + 3 rho) / n (Kendall, 1954).
    run(&format!(
        r#"{ONE_FACTOR} let corrected = fit.bias_corrected();
        let rho = exp(-corrected.params.kappa / 12);
        let expected = -12 * ln(rho - (1 + 3 * rho) / 240);
        assert_close(fit.params.kappa, expected, 4 * corrected.correction.value("kappa", "bias_mc"));
        assert(fit.params.kappa - corrected.params.kappa > 0.15 && corrected.warnings == []);
        assert_close(corrected.params.q, fit.params.q, 0.1 * fit.errors.q);
        assert(corrected.errors == fit.errors && corrected.loglik < fit.loglik);
        assert_close(corrected.model.loglik(data), corrected.loglik, 1e-8);"#
    ));
}

#[test]
fn a_speed_that_prices_reveal_needs_no_correction() {
    run(r#"let model = vasicek().noise("riskfree", 0.0005);
        let fit = model.fit(model.simulate(#{ periods: 120, frequency: "monthly" }).data, #{ starts: 1 });
        assert_close(fit.bias_corrected(#{ replications: 100 }).params.kappa, fit.params.kappa, 0.5 * fit.errors.kappa);"#);
}

#[test]
fn only_the_root_that_would_explode_is_held_back() {
    run(&format!(
        r#"{YIELDS} let fit = afns().noise("riskfree", 0.0007).fit(yields, #{{ starts: 1 }});
        let corrected = fit.bias_corrected(#{{ replications: 60, min_speed: 0.01 }});
        assert_close(corrected.model.eigenvalues[0].re, 0.01, 1e-5);
        assert(corrected.params.kp33 < fit.params.kp33 - 0.1);
        assert(corrected.warnings.some(|warning| "min_speed" in warning));"#
    ));
}

#[test]
fn a_corrected_fit_is_reproduced_saved_and_updated() {
    let folder = Folder::new();
    run(&format!(
        r#"{ONE_FACTOR} let few = #{{ replications: 40, seed: 7 }};
        let dates = data.riskfree.dates;
        let early = model.fit(data.riskfree.between(dates[0], dates[-2]), #{{ starts: 1 }}).bias_corrected(few);
        let last = data.riskfree.between(dates[-1], dates[-1]);
        assert(early.bias_corrected(few).params == early.params);
        assert(early.bias_corrected(few + #{{ seed: 8 }}).params != early.params);
        save(early.update(last), {0});
        let loaded = load({0});
        assert(loaded.params == early.params && loaded.errors == early.errors);
        assert(`${{loaded}}` == `${{early.update(last)}}`);
        assert_close(early.update(last, #{{ refit: true }}).params.kappa, fit.bias_corrected(few).params.kappa, 1e-3);
        let sandwich = early.with_errors("sandwich");
        assert(sandwich.params == early.params && sandwich.errors != early.errors);"#,
        folder.literal("fit.json")
    ));
}

#[test]
fn what_needs_a_maximum_refuses_a_corrected_fit() {
    let corrected = "fit.bias_corrected(#{ replications: 20 })";
    let held = r#"model.fix("kappa").fit(data, #{ starts: 1 })"#;
    refused(&format!("{ONE_FACTOR} lr_test({held}, {corrected})"), "use the uncorrected fit");
    refused(&format!("{ONE_FACTOR} {held}.bias_corrected()"), "nothing to correct");
}
