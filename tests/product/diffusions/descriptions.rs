//! Unit-root tests and kernel estimates.

use super::RATE;
use crate::support::run;

#[test]
fn dickey_fuller_agrees_with_statsmodels() {
    run(&format!(
        r#"{RATE} let cases = [
            [#{{}}, [-3.2382111770, 0.0178767057, 0, 311, -2.8708786756]],
            [#{{ lags: 2, trend: "none" }}, [-2.2429317612, 0.0239405648, 2, 309, -1.9419034400]],
            [#{{ lags: 4, trend: "linear" }}, [-3.2929083797, 0.0674265331, 4, 307, -3.4248884191]],
            [#{{ lags: "aic" }}, [-3.0889380511, 0.0273827269, 3, 308, -2.8709700936]],
            [#{{ lags: "bic" }}, [-3.0889380511, 0.0273827269, 3, 308, -2.8709700936]],
        ];
        for each in cases {{
            let test = dickey_fuller(rate, each[0]);
            assert_close([test.statistic, test.p_value, test.lags, test.observations, test.critical_values["5%"]], each[1], 1e-9);
        }}
        assert_close(dickey_fuller(rate.between("2002", "2007")).p_value, 0.8558786750, 1e-9);"#
    ));
}

#[test]
fn the_kernel_density_has_unit_mass_and_the_smoothed_variance() {
    run(&format!(
        r#"{RATE} let levels = []; for k in -60..=240 {{ levels.push(k / 1000); }}
        let sd = rate.summary().column("sd")[0]; let mean = rate.summary().column("mean")[0];
        assert_close(kernel_density(rate).bandwidth, 3 * sd * 312 ** -0.2, 1e-15);
        let density = kernel_density(rate, #{{ levels: levels, bandwidth: 0.035 }}).column("density");
        let total = |f| density.zip(levels, |p, x| p * f.call(x) / 1000).reduce(|sum, x| sum + x, 0);
        assert_close(total.call(|x| 1), 1, 0.005);
        assert_close(total.call(|x| (x - mean) ** 2) / (sd ** 2 + 0.035 ** 2), 1, 0.03);"#
    ));
}

#[test]
fn higher_orders_remove_the_bias_of_long_periods() {
    // With kappa dt = 0.2, the orders see 90.6%, 98.8% and 99.8% of the drift.
    run(
        r#"let series = ou(#{ kappa: 1, theta: 0, sigma: 1 }).simulate(#{ periods: 200000, dt: 0.2 });
        let at = |order| kernel_diffusion(series, #{ levels: 1, order: order, dt: 0.2, bandwidth: 0.1 });
        let first = at.call(1); let third = at.call(3);
        assert_close(first.column("volatility")[0], sqrt((1 - exp(-0.4)) / 0.4), 0.015);
        assert_close(third.column("volatility")[0], 1, 0.03);
        assert(third.column("drift_lower")[0] < -0.98 && -0.98 < third.column("drift_upper")[0], third);"#,
    );
}

#[test]
fn the_bands_are_as_wide_as_the_estimates_vary() {
    run(r#"let process = ou(#{ kappa: 25, theta: 0, sigma: 1 });
        let samples = []; for seed in 0..200 { samples.push(process.simulate(#{ periods: 1000, seed: seed })); }
        for order in [1, 3] {
            let estimates = samples.map(|s| kernel_diffusion(s, #{ levels: 0, order: order, bandwidth: 0.03 }));
            for name in ["drift", "volatility"] {
                let mean = |f| estimates.map(f).reduce(|sum, x| sum + x, 0) / 200;
                let centre = mean.call(|e| e.column(name)[0]);
                let sd = sqrt(mean.call(|e| (e.column(name)[0] - centre) ** 2));
                let error = (mean.call(|e| e.column(name + "_upper")[0]) - centre) / 1.96;
                assert_close(error / sd, 1, 0.2);
            }
        }"#);
}

#[test]
fn a_gap_between_two_regimes_has_no_estimate() {
    run(r#"let low = ou(#{ kappa: 9, theta: 0, sigma: 0.1 }).simulate(#{ periods: 200 });
        let series = panel(low.dates, #{ x: low.column("simulated").map(|x, k| x + div(k, 100)) });
        let kernel = kernel_diffusion(series, #{ bandwidth_factor: 0.2 });
        assert(kernel.column("drift")[20] == () && kernel.column("drift")[1] != ());
        assert("estimates are missing" in `${kernel}`);"#);
}
