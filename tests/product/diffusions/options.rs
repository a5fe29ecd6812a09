//! Option prices: formulas against simulation, a Poisson sum and the laws of no arbitrage.

use proptest::prelude::*;

use super::{NEAR, SPREAD};
use crate::support::{run, seeded};

#[test]
fn formulas_agree_with_simulation() {
    run(&format!(
        r#"{NEAR} let common = #{{ kappa: 2, theta: -4.5, sigma: 0.3 }};
        let processes = [
            ou(#{{ kappa: 2, theta: 0.012, sigma: 0.007 }}), jump_ou(common + #{{ jumps: "none" }}),
            jump_ou(common + #{{ intensity: 3, jump_up: 0.5, jump_down: 0.2 }}),
        ];
        for process in processes {{
            let paths = process.simulate_paths(#{{ spot: 0.01, years: 0.5, steps: 1, paths: 50000 }});
            for strike in [0.009, 0.013] {{
                let terms = #{{ strike: strike, rate: 0.3 }};
                let option = terms + #{{ spot: 0.01, expiry: "6m" }};
                near(paths.call_price(terms), process.call_price(option));
                near(paths.put_price(terms), process.put_price(option));
            }}
        }}"#
    ));
}

#[test]
fn without_reversion_the_price_is_a_poisson_sum_of_lognormal_prices() {
    run(r#"let option = #{ spot: 0.01, strike: [0.004, 0.01, 0.03], expiry: 0.1 };
        let calm = jump_ou(#{ kappa: 0, theta: 0, sigma: 0.05, jumps: "none" });
        let weights = [exp(-0.5)];
        for k in 1..22 { weights.push(weights[-1] * 0.5 / k); }
        let sums = [0, 0, 0];
        for (up, i) in weights { for (down, j) in weights {
            let prices = calm.call_price(option + #{ spot: 0.01 * exp(0.4 * i - 0.25 * j) });
            for k in 0..3 { sums[k] += up * down * prices[k]; }
        } }
        let process = jump_ou(#{ kappa: 0, theta: 0, sigma: 0.05, intensity: 10, jump_up: 0.4, jump_down: 0.25 });
        assert_close(process.call_price(option), sums, 1e-14);"#);
}

#[test]
fn edge_cases_have_their_plain_values() {
    run(&format!(
        "{SPREAD} assert(truth.call_price(#{{ spot: 0.012, strike: 0.01, expiry: 0 }}) == 0.012 - 0.01);
        let terms = #{{ spot: 0.01, expiry: 30 }};
        assert_close(truth.forward(terms), truth.stationary.mean, 1e-15);
        assert(truth.call_price(terms + #{{ strike: [0, 1e9] }})[0] == truth.forward(terms));
        assert(truth.put_price(terms + #{{ strike: [-1, 0] }}) == [0, 0]);
        let fit = fit_jump_ou(spread, #{{ starts: 1 }}); let option = #{{ strike: 0.01, expiry: 1 }};
        assert(fit.put_price(option) == fit.model.put_price(option + #{{ spot: spread.column(\"simulated\")[-1] }}));"
    ));
}

proptest! {
    #![proptest_config(seeded(24))]
    #[test]
    fn prices_keep_parity_and_are_convex(
        kappa in 0.0..8.0f64, sigma in 0.05..1.0f64, intensity in 0.0..80.0f64,
        up in 0.0..0.3f64, down in 0.0..0.3f64, expiry in 0.004..3.0f64,
    ) {
        run(&format!(
            "let process = jump_ou(#{{ kappa: {kappa}, theta: -4.5, sigma: {sigma}, intensity: {intensity}, jump_up: {up}, jump_down: {down} }});
            let terms = #{{ spot: 0.01, expiry: {expiry} }};
            let forward = process.forward(terms);
            let strikes = [0.6, 0.8, 1, 1.2, 1.4].map(|x| x * forward);
            let calls = process.call_price(terms + #{{ strike: strikes }});
            let puts = process.put_price(terms + #{{ strike: strikes }});
            assert_close(calls.zip(puts, |c, p| c - p), strikes.map(|k| forward - k), 1e-13 * forward);
            for k in 1..4 {{ assert(calls[k] <= calls[k - 1] && calls[k - 1] + calls[k + 1] - 2 * calls[k] > -1e-13 * forward); }}"
        ));
    }
}
