//! The market's legs, and the write-down of the senior end.

use super::{AGREE, CURVES};
use crate::support::{refused, run};

#[test]
fn the_whole_pool_is_a_default_swap_on_each_name_whatever_the_model() {
    run(r#"let protection = 0; let annuity = 0;
        for k in 1..=12 {
            let defaults = exp(-0.05 * (k - 1) / 4) - exp(-0.05 * k / 4);
            protection += defaults * exp(-0.03 * (k - 0.5) / 4);
            annuity += exp(-0.08 * k / 4) / 4 + defaults * exp(-0.03 * (k - 0.5) / 4) / 8;
        }
        for model in [cir().credit("A", 0.05), gaussian_copula(#{ A: 0.05 }, #{ correlation: 0.6 })] {
            let pool = portfolio(model, #{ maturity: 3, discount: 0.03, spread_is: "intensity" }).add("A", 6, #{ recovery: 0.4 });
            for (pool, k) in [pool, pool.add("A", 2, #{ recovery: 0.8 })] {
                let losses = pool.exact();
                let whole = losses.tranche(0, 1, #{ legs: "market" });
                assert_close([whole.annuity, whole.premium], [annuity, [0.6, 0.5][k] * protection / annuity], 1e-9);
                let parts = [[0, 0.2], [0.2, 0.7], [0.7, 0.9], [0.9, 1]].map(|t| losses.tranche(t[0], t[1], #{ legs: "market" }));
                assert_close(parts.map(|part| part.notional * part.annuity).sum(), whole.notional * annuity, 1e-9);
                assert(parts[3].premium == 0 && parts[3].annuity < parts[2].annuity);
                assert_close(losses.tranche(0.9, 1).annuity, (1 - exp(-0.09)) / (exp(0.0075) - 1) / 4, 1e-12);
            }
        }"#);
}

/// Only the time of a default within its quarter differs.
#[test]
fn on_isda_s_legs_a_pool_prices_its_name_s_standard_swap() {
    run(r#"let terms = #{ recovery: 0.4, discount: 0.03 };
        for date in ["2024-03-19", "2024-03-20", "2024-05-03", "2025-09-20"] {
            let curve = credit_curve(date, #{ "1y": 0.012, "3y": 0.016, "5y": 0.02 }, terms);
            let pool = portfolio(gaussian_copula(#{ A: curve }, #{ correlation: 0.2 }), #{ maturity: "2028-12-20", discount: 0.03 });
            let whole = pool.add("A", 3).exact().tranche(0, 1, #{ legs: "isda", coupon: 0.05 });
            let swap = cds(date, "2028-12-20", terms + #{ coupon: 0.05 });
            assert_close([whole.upfront, whole.premium], [swap.upfront(curve), swap.par_spread(curve)], 1e-5);
        }"#);
}

#[test]
fn a_factor_model_s_simulation_has_the_exact_market_legs() {
    run(&format!(
        r#"{CURVES}
        let model = cir_classes(["A"]).at(#{{ theta_common: 0.05, sigma_common: 0.3, theta_A: 0.03 }});
        let pool = portfolio(model, terms + #{{ spread_is: "intensity" }}).add("A", 8, #{{ recovery: 0.6 }}).add("A", 4, #{{ recovery: 0.2, notional: 0.5 }});
        let contracts = [|r| r.tranche(0, 0.05, market), |r| r.tranche(0.1, 0.9, market), |r| r.tranche(0.1, 1, market), |r| r.nth_to_default(2, market)];
        {AGREE}"#
    ));
}

#[test]
fn legs_are_stated_and_mistakes_refused() {
    let losses = r#"let losses = portfolio(cir_classes(["A"]), #{ maturity: 2, discount: 0.03 }).add("A", 3).exact();"#;
    assert!(
        run(&format!("{losses} losses.tranche(0, 1, #{{ legs: \"market\" }})"))
            .contains("senior end")
    );
    refused(
        &format!("{losses} losses.tranche(0, 1, #{{ legs: \"markit\" }})"),
        "did you mean `market`",
    );
    refused(
        &format!("{losses} losses.tranche(0, 1, #{{ legs: \"isda\" }})"),
        "need the portfolio's `date`",
    );
}
