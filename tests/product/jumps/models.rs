//! Jumps in prices, moments, paths, fits and files.

use super::JUMPING;
use crate::support::{Folder, refused, run};

/// Vasicek's model with jumps, which are down under Q.
const GAUSSIAN: &str = r#"let r = factor("r");
    let plain = vasicek().at(#{ kappa: 0.5, theta: 0.03, sigma: 0.01, lambda: 0 });
    let model = plain.jumps(r, #{ rate: positive("rate", 2), size: 0.004, rate_q: 3, size_q: param("size_q", -0.003) });"#;

#[test]
fn survival_matches_the_closed_form_at_eighty_digits() {
    run(&format!(
        r#"{JUMPING}
        assert_close(jumping.survival("credit", [1, 5], start), [0.9943248682110017, 0.9646195231786425], 1e-13);
        let apart = jumping.at(#{{ share: 0.2 }});
        assert_close(apart.survival("credit", 5, #{{ common: 0.001, own: 0.004 }}), 0.9646195231786425, 1e-13);"#
    ));
}

#[test]
fn prices_take_the_jumps_under_q_and_moments_those_under_p() {
    run(&format!(
        r#"{GAUSSIAN} let state = #{{ r: 0.02 }};
        let b = (1 - exp(-5)) / 0.5;
        let added = 3 * (-0.003 * 10 - ln(1 - 0.003 * b)) / (0.5 - 0.003);
        assert_close(model.zero_yield(10, state) - plain.zero_yield(10, state), added / 10, 1e-14);
        assert_close(model.forward_rate(10, state) - plain.forward_rate(10, state), -0.009 * b / (1 - 0.003 * b), 1e-14);
        assert_close(model.long_run_mean.r, 0.046, 1e-15);
        assert_close(model.long_run_levels().column("sd")[0], sqrt(1e-4 + 4 * 0.004 ** 2), 1e-15);
        assert_close(model.long_run_levels(#{{ measure: "Q" }}).column("mean")[0], 0.012, 1e-15);
        assert_close(model.expected_short_rate(10, state), 0.046 - 0.026 * b / 10, 1e-15);
        assert_close(model.match_curve(0.04, state).zero_yield(7, state), 0.04, 1e-11);
        assert(model.jumps(r, #{{ rate: 0, size: 1 }}).to_string() == plain.to_string());"#
    ));
}

#[test]
fn paths_have_the_mean_and_the_skew_of_each_measure() {
    run(&format!(
        r#"{GAUSSIAN}
        for each in [["P", 0.046, 1], ["Q", 0.012, -1]] {{
            let ends = model.simulate_paths(#{{ measure: each[0], years: 30, steps: 1, paths: 4000 }}).values("r");
            assert_close(ends.mean(), each[1], 7e-4);
            assert(each[2] * ends.map(|x| (x - each[1]) ** 3).mean() > 0, each[0]);
        }}"#
    ));
}

#[test]
fn the_filter_and_its_forecasts_see_two_moments() {
    run(&format!(
        r#"{GAUSSIAN}
        let x = factor("x");
        let seen = |extra_drift, variance| affine_model("seen")
            .dynamics(x, #{{ p: 0.015 + extra_drift - 0.5 * x, q: 0, vol: sqrt(variance) }})
            .observe("level", x).noise("level", 0.001);
        let jumping = seen.call(0, 1e-4).jumps(x, #{{ rate: 2, size: 0.004 }});
        let smooth = seen.call(0.008, 1e-4 + 4 * 0.004 ** 2);
        let data = jumping.simulate(#{{ periods: 60 }}).data;
        assert_close(jumping.loglik(data), smooth.loglik(data), 1e-9);
        let ahead = [jumping, smooth].map(|each| each.filter(data).forecast(20));
        assert_close(ahead[0].mean("level", 20), ahead[1].mean("level", 20), 1e-14);
        assert_close(ahead[0].sd("level", 20), ahead[1].sd("level", 20), 1e-14);"#
    ));
}

#[test]
fn a_fit_recovers_the_rate_of_simulated_jumps() {
    run(&format!(
        r#"{GAUSSIAN}
        let truth = model.noise("riskfree", 0.0002).fix(["kappa", "theta", "sigma", "lambda"]);
        let data = truth.simulate(#{{ periods: 600, frequency: "monthly", maturities: [1, 10] }}).data;
        let fit = truth.at(#{{ rate: 0.5, size_q: 0.002 }}).fit(data, #{{ starts: 1 }});
        assert(fit.converged && fit.to_string().contains("Quasi-log-likelihood"), fit);
        assert_close(fit.params.size_q, -0.003, 2e-5);
        assert(abs(fit.params.rate - 2) < 3 * fit.errors.rate && fit.errors.rate < 0.5, fit);"#
    ));
}

#[test]
fn jumps_are_printed_saved_and_dropped_with_their_factor() {
    let file = Folder::new();
    let path = file.literal("model.json");
    let text = run(&format!(
        r#"{GAUSSIAN} save(model, {path});
        let loaded = load({path});
        assert(loaded.to_string() == model.to_string());
        assert(loaded.zero_yield(5, #{{ r: 0.02 }}) == model.zero_yield(5, #{{ r: 0.02 }}));
        let s = factor("s");
        let credit = model.dynamics(s, #{{ p: -s, q: -s, vol: 0.01 }}).credit("A", s);
        assert(credit.only("A").param_names == []);
        loaded"#
    ));
    assert!(
        text.contains("+ dJ_r\n    J_r: exponential jumps, at the rate 3 and of mean size_q"),
        "{text}"
    );
}

#[test]
fn impossible_jumps_are_refused() {
    for (code, cause) in [
        ("cir().jumps(r, #{ rate: 1, size: -0.01 }).long_run_mean", "`r` would turn negative"),
        ("plain.jumps(r, #{ rate: -1, size: 0.01 })", "cannot be -1"),
        (
            r#"plain.jumps(r, #{ rate: param("a", -1), size: 0.01 }).long_run_mean"#,
            "`a` of the jumps",
        ),
        ("plain.jumps(r, #{ rate: 10 * r, size: 0.01 })", "depends on a factor"),
        (r#"plain.jumps(factor("x"), #{ rate: 1, size: 0.01 })"#, "unknown factor"),
        ("plain.jumps(r, #{ rate: 1 })", "`size` must be given"),
        ("model.lower_bound(0).zero_yield(5, #{ r: 0 })", "has jumps"),
        ("model.convexity(false).long_run_mean", "no-arbitrage term"),
        ("model.at(#{ size_q: -1 }).zero_yield(5, #{ r: 0 })", "explodes at a maturity of 1.3863"),
        ("model.at(#{ rate: 1e9 }).simulate_paths()", "too many to simulate"),
    ] {
        refused(&format!("{GAUSSIAN} {code}"), cause);
    }
}
