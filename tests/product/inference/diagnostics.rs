//! Diagnostics, and errors that allow for a wrong model.

use super::ONE_FACTOR;
use crate::support::{refused, run};

const TREASURIES: &str = r#"let yields = sample_data("treasury_par_monthly").par_to_zero();
let fit = afns().fit(yields, #{ starts: 1 });"#;

#[test]
fn the_tests_reject_a_true_model_as_often_as_they_should() {
    run(r#"let model = vasicek().noise("riskfree", 0.002);
        let rejections = #{ p_serial: 0, p_normal: 0, p_ratio: 0, p_arch: 0 };
        for seed in 0..50 {
            let data = model.simulate(#{ periods: 200, seed: seed }).data;
            let table = model.filter(data).diagnostics();
            for test in rejections.keys() { rejections[test] += table.column(test).filter(|p| p < 0.1).len(); }
        }
        // Of 400 series, 40 are expected, with a standard deviation of 6.
        assert(rejections.values().all(|count| count > 20 && count < 60), rejections);"#);
}

#[test]
fn a_fit_says_when_its_errors_are_too_small() {
    run(&format!(
        r#"{ONE_FACTOR} assert(fit.warnings == []);
        {TREASURIES}
        let robust = fit.with_errors("sandwich");
        let warning = fit.warnings.find(|text| "OPG errors of" in text);
        for name in fit.errors.keys().filter(|name| fit.errors[name] != ()) {{
            let ratio = robust.errors[name] / fit.errors[name];
            assert(if name in warning {{ ratio > 1.5 }} else {{ ratio < 2.5 }}, `${{name}}: ${{ratio}}`);
        }}
        let says = |result| result.warnings.some(|text| "OPG errors of" in text);
        let users = [fit.param_table, fit.covariance, fit.factor_bands(), fit.wald_test("kp11"), fit.forecast(1, #{{ parameters: true }})];
        assert(users.all(says) && ![fit.factors, fit.term_premium(10), fit.forecast(1)].some(says));
        assert(robust.warnings == [] && fit.diagnostics().value("10y", "p_serial") < 1e-6);
        assert("Autocorrelations" in `${{plot(fit, #{{ show: "diagnostics" }})}}`);"#
    ));
}

/// With the speed and volatility held, the estimate of theta is a sample mean.
#[test]
fn hac_errors_of_a_mean_are_those_of_newey_and_west() {
    run(r#"let series = sample_data("treasury_par_monthly").select("5y");
        let fit = ou().fix(#{ kappa: 3, sigma: 0.01 }).fit(series);
        let e = fit.residuals.column("5y");
        let sum = 0;
        for t in 0..e.len() {
            for u in max(0, t - 4)..min(e.len(), t + 5) { sum += (1 - abs(t - u) / 5) * e[t] * e[u]; }
        }
        let hac = fit.with_errors("hac", #{ lags: 4 });
        assert_close(hac.errors.theta / (sqrt(sum) / e.len() / (1 - exp(-3 / 12))), 1, 1e-6);
        assert("HAC (4 lags)" in `${hac}` && fit.with_errors("hac").errors.theta > hac.errors.theta);
        assert_close(fit.with_errors("hac", #{ lags: 0 }).errors.theta, fit.with_errors("sandwich").errors.theta, 1e-12);"#);
}

#[test]
fn mistakes_get_a_clear_error() {
    for (call, cause) in [
        ("with_errors(\"opg\", #{ lags: 3 })", "`lags` goes with \"hac\""),
        ("with_errors(\"hac\", #{ lags: 100 })", "`lags` may be 60 at most"),
        ("diagnostics(#{ lags: 0 })", "`lags` must lie between"),
    ] {
        refused(&format!("{ONE_FACTOR} fit.{call}"), cause);
    }
}
