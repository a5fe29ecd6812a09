//! The delta method, Wald tests and profile likelihoods.

use super::{ONE_FACTOR, RIDGE};
use crate::support::{Folder, refused, run};

/// Defines `series` and its `fit`, in which `kappa` is held.
const SERIES: &str = r#"let series = sample_data("treasury_par_monthly").between(1990, 2005).select("5y");
let fit = ou().fix(#{ kappa: 0.5 }).fit(series);"#;

#[test]
fn errors_follow_the_closed_form_in_every_shape() {
    run(&format!(
        r#"{ONE_FACTOR}
        let p = fit.params; let c = fit.covariance;
        let ratio = fit.derive(|m| m.params.sigma / m.params.kappa);
        let slopes = [1 / p.kappa, -p.sigma / p.kappa ** 2];
        let variance = slopes[0] ** 2 * c.value("sigma", "sigma") + slopes[1] ** 2 * c.value("kappa", "kappa")
            + 2 * slopes[0] * slopes[1] * c.value("sigma", "kappa");
        assert_close(ratio.error / sqrt(variance), 1, 1e-7);
        assert_close(ratio.upper, p.sigma / p.kappa + 1.959963984540054 * ratio.error, 1e-14);
        let all = fit.derive(|m| m.params);
        for name in p.keys() {{
            assert_close(all.error[name] / fit.errors[name], 1, 1e-7);
            assert_close(all.covariance.value(name, "theta") / c.value(name, "theta"), 1, 1e-6);
        }}
        assert_close(fit.derive(|m| m.kp).error.value("r", "r"), fit.errors.kappa, 1e-9);
        assert_close(fit.derive(|m| [1, m.params.theta]).error, [0, fit.errors.theta], 1e-9);"#
    ));
}

#[test]
fn draws_of_a_monotone_function_are_the_function_of_the_quantiles() {
    run(&format!(
        r#"{ONE_FACTOR}
        let draw = |seed| fit.derive(|m| exp(100 * m.params.theta), #{{ draws: 1000, seed: seed, level: 0.8 }});
        let drawn = draw.call(1);
        let ends = [-1, 1].map(|side| exp(100 * (fit.params.theta + side * 1.28155 * fit.errors.theta)));
        assert_close([drawn.lower, drawn.upper], ends, 3 * drawn.table.column("band_mc")[0]);
        assert(draw.call(1).upper == drawn.upper && draw.call(2).upper != drawn.upper);"#
    ));
}

#[test]
fn a_wald_test_counts_each_restriction_once() {
    run(&format!(
        r#"{ONE_FACTOR}
        let c = fit.covariance; let x = fit.params.theta - 0.03; let y = fit.params.lambda;
        let xx = c.value("theta", "theta"); let xy = c.value("theta", "lambda"); let yy = c.value("lambda", "lambda");
        let expected = (x * x * yy - 2 * x * y * xy + y * y * xx) / (xx * yy - xy * xy);
        let test = fit.wald_test(|m| [m.params.theta - 0.03, m.params.lambda]);
        assert_close([test.statistic / expected, test.df, test.p_value], [1, 2, exp(-expected / 2)], 1e-6);
        let repeated = fit.wald_test(|m| [m.params.lambda, 2 * m.params.lambda, 0]);
        assert_close([repeated.statistic, repeated.df], [y * y / yy, 1], 1e-6);
        assert("only 1 of the 3" in repeated.warnings[0]);
        assert_close(fit.wald_test("lambda").statistic, y * y / yy, 1e-6);"#
    ));
}

#[test]
fn what_the_data_identify_has_an_error_and_the_rest_is_refused() {
    run(&format!(
        r#"{ONE_FACTOR} {RIDGE}
        assert_close(ridge.derive(|m| m.params.a * m.params.b).error / fit.errors.kappa, 1, 1e-3);
        assert_close(ridge.wald_test("lambda").statistic, fit.wald_test("lambda").statistic, 0.01);"#
    ));
    for call in [
        "derive(|m| m.params.a + m.params.b)",
        "wald_test(\"a\")",
        "derive(|m| m.params.a, #{ draws: 50 })",
    ] {
        refused(&format!("{ONE_FACTOR} {RIDGE} ridge.{call}"), "do not identify: a, b");
    }
}

#[test]
fn a_parameter_on_its_bound_is_named_and_has_a_profile() {
    let bounded = r#"let yields = sample_data("treasury_par_monthly").between(1995, 2000).select([1, 2, 3]);
        let fit = vasicek().fit(yields, #{ starts: 1 });
        assert(fit.on_bound == ["noise_2y"], fit);"#;
    run(&format!(
        r#"{bounded}
        let says = |derived| derived.warnings.some(|text| "count as known: noise_2y" in text);
        assert(says.call(fit.derive(|m| m.params.noise_1y + m.params.noise_2y)));
        assert(!says.call(fit.derive(|m| m.params.noise_1y)));
        let profile = fit.profile("noise_2y");
        let held = fit.model.fix(#{{ noise_2y: profile.upper }}).fit(yields, #{{ starts: 1 }});
        assert_close([profile.lower, 2 * (fit.loglik - held.loglik)], [0, 3.8415], 2e-3);"#
    ));
    refused(&format!("{bounded} fit.wald_test(\"noise_2y\")"), "nothing to test");
}

#[test]
fn the_profile_of_a_volatility_has_its_closed_form() {
    run(&format!(
        r#"{SERIES}
        let statistic = |sigma| {{
            let ratio = (fit.params.sigma / sigma) ** 2;
            (series.rows - 1) * (ratio - 1 - ln(ratio))
        }};
        let profile = fit.profile("sigma", #{{ level: 0.9, values: [0.02, 0.005] }});
        assert(profile.lower < fit.params.sigma && fit.params.sigma < profile.upper);
        assert_close([profile.lower, profile.upper].map(statistic), [2.70554, 2.70554], 1e-3);
        assert_close(profile.table.column("statistic"), [0.005, 0.02].map(statistic), 1e-3);"#
    ));
}

#[test]
fn the_profile_of_a_parameter_that_is_not_identified_has_no_end() {
    run(&format!(
        r#"{ONE_FACTOR} {RIDGE}
        let profile = ridge.profile("a");
        assert(profile.upper == () && profile.warnings.some(|text| "no limit to `a` above" in text));"#
    ));
}

#[test]
fn a_loaded_fit_derives_the_same() {
    let folder = Folder::new();
    let path = folder.literal("fit.json");
    run(&format!(
        r#"{ONE_FACTOR}
        let robust = fit.with_errors("hac");
        save(robust, {path});
        let error = |fit| fit.derive(|m, state| m.zero_yield(3, state)).error;
        assert(error.call(load({path})) == error.call(robust) && `${{load({path})}}` == `${{robust}}`);
        let old = load("tests/saved/v1/fit.json");
        let name = old.errors.keys().find(|name| old.errors[name] != ());
        assert_close(old.derive(|m| m.params[name]).error / old.errors[name], 1, 1e-6);"#
    ));
}

#[test]
fn mistakes_get_a_clear_error() {
    for (call, cause) in [
        ("derive(3)", "expected a closure"),
        ("derive(|m| \"text\")", "a number, an array, a map or a matrix"),
        ("derive(|m| [])", "between 1 and 1000 numbers"),
        ("derive(|m| 0 / 0)", "finite"),
        ("derive(|m| 1, #{ level: 95 })", "`level` must lie between 0 and 1"),
        ("derive(|m| 1, #{ draws: 2 })", "`draws` must lie between"),
        ("wald_test(\"sigmaa\")", "sigma"),
        ("wald_test(\"kappa\")", "cannot be tested"),
        ("profile(\"kappa\")", "was not estimated"),
        ("profile(\"sigma\", #{ values: [-1] })", "at sigma = -1"),
    ] {
        refused(&format!("{SERIES} fit.{call}"), cause);
    }
}
