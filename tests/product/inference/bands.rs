//! Bands on premia, expected rates, factors, responses and forecasts.

use super::{ONE_FACTOR, RIDGE, THREE_FACTORS};
use crate::support::{refused, run};

/// Defines `sd(row)`, from a 90% band, and `parameter_variance(fit, figure)`: the delta method by
/// hand, one parameter at a time, for a figure of the model after it has filtered the data again.
const BY_HAND: &str = "fn sd(row) { (row.upper - row.lower) / 2 / 1.6448536269514722 }
fn parameter_variance(fit, figure) {
    let slopes = fit.covariance.row_names.map(|name| {
        if name in fit.on_bound { return 0; }
        let step = 1e-3 * fit.errors[name];
        let ends = [step, -step].map(|by| {
            let values = #{}; values[name] = fit.params[name] + by;
            figure.call(fit.model.at(values).filter(fit.data))
        });
        (ends[0] - ends[1]) / (2 * step)
    });
    vector(slopes).dot(fit.covariance * vector(slopes))
}";

/// Defines `data` near a lower bound of zero, and its `fit`.
const BOUNDED: &str = r#"
let truth = vasicek().at(#{ kappa: 0.4, theta: 0.005 }).lower_bound(0).noise("riskfree", positive("noise", 0.001));
let data = truth.simulate(#{ periods: 60, frequency: "monthly", maturities: [1, 5], state: #{ r: -0.02 }, seed: 2 }).data.riskfree;
let fit = truth.fit(data, #{ starts: 1 });"#;

#[test]
fn the_band_of_a_premium_adds_the_variances_of_state_and_parameters() {
    run(&format!(
        r#"{BY_HAND} {ONE_FACTOR}
        let date = data.dates[70];
        let expected = (1 - exp(-5 * fit.params.kappa)) / (5 * fit.params.kappa);
        for smoothed in [false, true] {{
            let state = if smoothed {{ fit.smoothed_covariance(date) }} else {{ fit.factor_covariance(date) }};
            let known = fit.expected_short_rate(5, #{{ parameters: false, smoothed: smoothed }}).row(date);
            assert_close(sd(known), expected * sqrt(state.value(0, 0)), 1e-12);
            let both = fit.expected_short_rate(5, #{{ level: 0.9, smoothed: smoothed }}).row(date);
            let more = parameter_variance(fit, |f| f.expected_short_rate(5, #{{ smoothed: smoothed }}).value(date, "expected_short_rate"));
            assert_close(sd(both) ** 2 / (sd(known) ** 2 + more), 1, 1e-4);
        }}
        // Vasicek's premium is the same at every state.
        let premium = fit.term_premium(5, #{{ level: 0.9 }});
        assert(premium.columns == ["fitted", "expected_short_rate", "term_premium", "lower", "upper"]);
        assert_close(sd(premium.row(date)) / fit.derive(|m| m.term_premium(5, #{{ r: 0 }})).error, 1, 1e-5);
        let factor = fit.factor_bands().row(date);
        assert_close(sd(factor) / fit.derive(|m, state| state.r, #{{ date: date }}).error, 1, 1e-9);"#
    ));
}

#[test]
fn draws_agree_with_the_delta_method_where_the_figure_is_nearly_linear() {
    run(&format!(
        r#"{ONE_FACTOR}
        let date = data.dates[-1];
        let delta = fit.term_premium(5, #{{ level: 0.8 }}).row(date);
        let drawn = fit.term_premium(5, #{{ level: 0.8, draws: 400 }}).row(date);
        assert(drawn.band_mc < 0.06 * (delta.upper - delta.lower) && drawn.term_premium == delta.term_premium);
        assert_close([drawn.lower, drawn.upper], [delta.lower, delta.upper], 3 * drawn.band_mc);
        let tables = [#{{ parameters: true }}, #{{ draws: 400 }}].map(|how| fit.forecast(60, how + #{{ series: "5y" }}).table);
        for end in ["lower", "upper"] {{
            assert_close(tables[1].value("5y", end), tables[0].value("5y", end), 3 * tables[1].value("5y", "band_mc"));
        }}"#
    ));
}

#[test]
fn bands_of_the_state_hold_the_true_factors_as_often_as_they_say() {
    run(r#"let model = afns().noise("riskfree", 0.002);
        let sample = model.simulate(#{ periods: 600, frequency: "quarterly", seed: 3 });
        for smoothed in [false, true] {
            let bands = model.filter(sample.data).factor_bands(#{ parameters: false, level: 0.8, smoothed: smoothed });
            for name in model.factors {
                let lower = bands.column(name + "_lower"); let upper = bands.column(name + "_upper");
                let inside = sample.factors.column(name).filter(|x, t| lower[t] < x && x < upper[t]);
                assert_close(inside.len() / 600, 0.8, 0.06);
            }
        }"#);
}

#[test]
fn a_forward_span_is_what_one_maturity_adds_to_another() {
    run(&format!(
        r#"{THREE_FACTORS}
        for source in [filtered, model.lower_bound(0.02).filter(data)] {{
            let forward = source.term_premium("10y", #{{ start: "4y" }});
            let combined = (10 * source.term_premium(10) - 4 * source.term_premium(4)) / 6;
            for name in forward.columns {{ assert_close(forward.column(name), combined.column(name), 1e-7); }}
            assert_close(source.model.term_premium(10, source.state, #{{ start: 4 }}), forward.column("term_premium")[-1], 1e-14);
        }}"#
    ));
}

#[test]
fn responses_and_forecasts_follow_the_closed_form() {
    run(&format!(
        r#"{BY_HAND} {ONE_FACTOR}
        let table = fit.impulse_response("r", #{{ size: 0.01, years: 3, level: 0.9 }});
        let row = #{{ lower: table.column("r_lower")[-1], upper: table.column("r_upper")[-1] }};
        assert_close(sd(row), 0.01 * 3 * exp(-3 * fit.params.kappa) * fit.errors.kappa, 1e-10);
        let wide = fit.forecast(60, #{{ parameters: true }}); let plain = fit.forecast(60);
        let more = parameter_variance(fit, |f| f.forecast(60).mean("5y", 60));
        assert_close(wide.sd("5y", 60) ** 2 / (plain.sd("5y", 60) ** 2 + more), 1, 1e-5);
        assert(wide.mean("5y", 60) == plain.mean("5y", 60) && "delta method" in `${{wide}}`);"#
    ));
}

#[test]
fn bands_respect_a_lower_bound() {
    run(&format!(
        r#"{BY_HAND} {BOUNDED}
        assert(fit.expected_short_rate("3m", #{{ level: 0.999 }}).column("lower").all(|x| x >= 0));
        let date = data.dates[5];
        let more = parameter_variance(fit, |f| f.term_premium(5).value(date, "term_premium"));
        let known = sd(fit.term_premium(5, #{{ parameters: false }}).row(date));
        assert(known > 0 && sd(fit.shadow_rate_band().row(date)) > sd(fit.shadow_rate.row(date)));
        assert_close(sd(fit.term_premium(5, #{{ level: 0.9 }}).row(date)) ** 2 / (known ** 2 + more), 1, 1e-3);
        let wide = fit.forecast(24, #{{ series: "3m", noise: false, parameters: true }}).interval("3m", 24);
        assert(wide[0] >= 0 && wide[1] > fit.forecast(24).interval("3m", 24)[1]);

        // Far above the bound a response is the plain one, and far below there is none.
        let response = |model, r| model.impulse_response("r", #{{ maturities: 1, years: 1, state: #{{ r: r }} }}).column("1y");
        assert_close(response.call(truth, 0.5), response.call(truth.lower_bound(()), 0), 1e-8);
        assert(response.call(truth, -0.5).all(|x| abs(x) < 1e-9));"#
    ));
}

#[test]
fn square_root_factors_stay_above_zero() {
    run(
        r#"let truth = cir().at(#{ theta: 0.01, sigma: 0.15 }).noise("riskfree", positive("noise", 0.002));
        let data = truth.simulate(#{ periods: 80, frequency: "monthly", maturities: [1, 5], seed: 1 }).data;
        let fit = truth.fit(data, #{ starts: 1 });
        for how in [#{}, #{ draws: 50 }] {
            let bands = fit.factor_bands(how);
            assert(bands.column("lower").min() == 0 && bands.column("upper").all(|x| x > 0 && x < 0.1));
        }"#,
    );
}

#[test]
fn a_band_needs_only_its_own_figure_to_be_identified() {
    run(&format!(
        r#"{ONE_FACTOR} {RIDGE}
        let upper = |fit| fit.term_premium(5, #{{ level: 0.9 }}).column("upper");
        assert_close(upper.call(ridge), upper.call(fit), 1e-5);"#
    ));
}

/// Only the first date tells the mean of a factor with a unit root, so its OPG error is absurd.
#[test]
fn draws_warn_where_they_leave_the_delta_method_far_behind() {
    run(r#"let yields = sample_data("treasury_par_monthly").between(1990, 2017).par_to_zero();
        let fit = afns(#{ kp: "0 0 0; * * *; 0 0 *", initial_horizon: 10 }).fit(yields, #{ starts: 1 });
        let warns = |result| result.warnings.some(|text| "the draws spread" in text);
        assert(warns.call(fit.term_premium(10, #{ draws: 100 })));
        let sound = fit.with_errors("hessian");
        assert(!warns.call(sound.term_premium(10, #{ draws: 100 })) && !warns.call(sound.forecast(1, #{ draws: 100 })));"#);
}

#[test]
fn a_plot_shades_the_band() {
    run(&format!(
        r#"{ONE_FACTOR}
        for result in [fit.term_premium(5, #{{ draws: 20 }}), fit.impulse_response("r", #{{ level: 0.9 }})] {{
            let text = `${{plot(result)}}`;
            assert("lower" !in text && "band_mc" !in text, text);
        }}"#
    ));
}

#[test]
fn mistakes_get_a_clear_error() {
    run(&format!(
        r#"{THREE_FACTORS} assert("parameters as known" in filtered.term_premium(5, #{{ level: 0.9 }}).warnings[0]);"#
    ));
    for (call, cause) in [
        ("filtered.term_premium(5, #{ level: 90 })", "`level` must lie between 0 and 1"),
        ("filtered.term_premium(5, #{ start: 5 })", "five years in five"),
        ("filtered.term_premium(5, #{ parameters: true })", "`parameters` needs a fit"),
        ("filtered.factor_bands(#{ seed: 1 })", "`seed` goes with `draws`"),
        ("filtered.forecast(1, #{ draws: 100 })", "`draws` are of a fit's parameters"),
        ("filtered.shadow_rate_band()", "no lower bound"),
        ("model.lower_bound(0).impulse_response(\"level\", #{ maturities: 1 })", "give a `state`"),
    ] {
        refused(&format!("{THREE_FACTORS} {call}"), cause);
    }
}
