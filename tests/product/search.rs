//! The search among optima, and what a fit keeps of it.

use crate::support::{Folder, refused, run};

/// With one factor, the optima are the choices of the one exact column.
const ONE_FACTOR: &str = r#"
    let yields = sample_data("treasury_par_monthly").between("2000", "2015").par_to_zero().select(["3m", 1, 3, 10]);
    let fit = vasicek().fit(yields);"#;

#[test]
fn each_listed_optimum_is_the_fit_with_its_exact_column_pinned() {
    run(&format!(
        r#"{ONE_FACTOR} let logliks = fit.optima.column("loglik");
        assert(logliks.len() > 1 && logliks[0] == fit.loglik && logliks.extract(1) == fit.rival_logliks);
        assert(fit.optima.column("starts")[0] == fit.starts_agreeing);
        for k in 1..logliks.len() {{
            let other = fit.optimum(k);
            let exact = other.on_bound.filter(|name| name.starts_with("noise"))[0];
            let zero = #{{}}; zero[exact] = 0;
            assert_close([other.loglik, vasicek().fix(zero).fit(yields).loglik], [logliks[k], logliks[k]], 2e-3);
            assert(other.converged && other.model.loglik(yields) == other.loglik);
            assert(exact in fit.optima.column("differences")[k], exact);
            assert(other.warnings.some(|text| "not the best optimum" in text));
            assert(other.starts_agreeing == fit.optima.column("starts")[k]);
            assert_close(other.optimum(0).loglik, fit.loglik, 1e-6);
        }}"#
    ));
    refused(&format!("{ONE_FACTOR} fit.optimum(40)"), "there is no optimum 40");
}

#[test]
fn optima_and_covariance_survive_saving() {
    let path = Folder::new();
    let file = path.literal("fit.json");
    run(&format!(
        r#"{ONE_FACTOR} for saved in [fit, fit.optimum(1), fit_jump_ou(yields.select(10))] {{
            save(saved, {file});
            let loaded = load({file});
            assert(`${{loaded.optima}}` == `${{saved.optima}}` && loaded.verdict == saved.verdict);
            assert(loaded.covariance.column("kappa") == saved.covariance.column("kappa"));
            let last = saved.optima.column("loglik").len() - 1;
            assert(loaded.optimum(last).params == saved.optimum(last).params);
        }}"#
    ));
}

#[test]
fn a_fit_of_version_1_has_its_covariance_and_its_own_optimum() {
    run(r#"for name in ["fit", "series_fit"] {
            let fit = load(`tests/saved/v1/${name}.json`);
            assert_close(sqrt(fit.covariance.value("sigma", "sigma")) / fit.errors.sigma, 1, 1e-6);
            assert(fit.optima.column("loglik") == [fit.loglik] && fit.optimum(0).params == fit.params);
        }"#);
}

#[test]
fn the_covariance_of_a_linear_drift_is_that_of_least_squares() {
    // With a constant volatility, alpha and beta correlate as -mean(x) / rms(x).
    run(r#"let rate = sample_data("treasury_par_monthly").select("1y");
        let fit = fit_ckls(rate, #{ model: "vasicek", errors: "hessian" });
        let x = rate.column("1y"); x.pop();
        let correlation = fit.covariance.value("alpha", "beta") / (fit.errors.alpha * fit.errors.beta);
        assert_close(correlation, -x.mean() / sqrt(x.map(|v| v * v).mean()), 1e-5);"#);
}

#[test]
fn the_covariance_has_zeros_for_a_parameter_on_its_bound() {
    run(&format!(
        r#"{ONE_FACTOR} let c = fit.covariance; let exact = fit.on_bound[0];
        assert(c.rows == fit.free_params && c.row(exact).norm() == 0 && c.column(exact).norm() == 0);
        assert(c.warnings.some(|text| text.ends_with(`count as known: ${{exact}}`)));"#
    ));
}

#[test]
fn the_covariance_is_in_the_parameters_own_units() {
    // The optimiser sees `noise` as its square, and `exp(log_noise)` as it is.
    run(r#"let yields = sample_data("treasury_par_monthly").between("1995", "2007").par_to_zero();
        let with_noise = |noise| vasicek().noise("riskfree", noise).fit(yields, #{ starts: 1 });
        let plain = with_noise.call(positive("noise", 0.003));
        let logs = with_noise.call(exp(param("log_noise", -6)));
        assert_close(sqrt(plain.covariance.value("noise", "noise")) / plain.errors.noise, 1, 1e-9);
        let expected = plain.params.noise * logs.covariance.value("log_noise", "sigma");
        assert_close(plain.covariance.value("noise", "sigma") / expected, 1, 0.01);"#);
}

#[test]
fn every_seed_finds_the_optimum_at_which_a_factor_serves_the_yields_and_not_its_own_series() {
    run(
        r#"let yields = sample_data("treasury_par_monthly").between("1996", "2001").par_to_zero().select([1, 3, 10]);
        let growth = sample_data("us_gdp_quarterly").select("gdpc1").log().diff(4).lag();
        let g = factor("g");
        let model = vasicek().dynamics(g, #{ p: 0.5 * (0.03 - g), q: -positive("kq", 0.3) * g, vol: 0.01 })
            .short_rate(factor("r") + param("taylor", 0.1) * g)
            .observe("growth", g).noise("riskfree", positive("noise", 0.001));
        let data = #{ riskfree: yields, growth: growth };
        let guided = model.at(#{ taylor: 1, kq: 0.02, kappa: 0.4, noise_growth: 0.015 }).fit(data, #{ starts: 1 });
        assert(guided.loglik > model.fit(data, #{ starts: 1 }).loglik + 50);
        for seed in 0..2 {
            assert_close(model.fit(data, #{ seed: seed }).loglik, guided.loglik, 1e-3);
        }"#,
    );
}
