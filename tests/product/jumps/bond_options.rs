//! Options on zero bonds. The figures are `discountBondOption` of QuantLib 1.44, with an expiry of
//! 2 years and a maturity of 7.

use crate::support::{refused, run};

const PRICES: &str = "fn prices(model, state) {
    let terms = #{ expiry: 2, strike: [0.75, 0.8, 0.85] };
    model.zero_call_price(7, state, terms) + model.zero_put_price(7, state, terms)
}
let one = vasicek().at(#{ kappa: 0.25, theta: 0.05, sigma: 0.015, lambda: 0 });";

#[test]
fn vasicek_hull_white_and_two_factors_match_quantlib() {
    run(&format!(
        r#"{PRICES}
        assert_close(prices(one, #{{ r: 0.03 }}), [0.05637147437488765, 0.019273740602603673, 0.0030161626693444993,
            0.0008434523614673992, 0.010444133780961318, 0.04088497103947997], 1e-11);
        assert_close(prices(one.match_curve(0.04, #{{ r: 0.04 }}), #{{ r: 0.04 }}), [0.06391704483107485, 0.02461778105786605,
            0.004624944237340334, 0.0004705631653262772, 0.0073271167114492275, 0.0334900972102552], 1e-10);
        let x = factor("x");
        let y = factor("y");
        let state = #{{ x: 0.04, y: 0 }};
        let two = affine_model("G2")
            .dynamics(x, #{{ p: -x, q: -0.5 * x, vol: 0.012 }})
            .dynamics(y, #{{ p: -y, q: -0.05 * y, vol: 0.008 }})
            .correlation(x, y, -0.6).short_rate(x + y).match_curve(0.04, state);
        assert_close(prices(two, state), [0.06357689974550063, 0.022366985483062374, 0.0027781938831906994,
            0.00013041807975199514, 0.005076321136645606, 0.03164334685610559], 1e-10);"#
    ));
}

#[test]
fn an_option_without_risk_has_its_intrinsic_value() {
    run(&format!(
        "{PRICES} let state = #{{ r: 0.03 }};
        let price = one.zero_price(7, state);
        assert_close(one.zero_call_price(7, state, #{{ expiry: 0, strike: [0.5, price, 0.9] }}), [price - 0.5, 0, 0], 1e-15);
        assert_close(one.zero_put_price(7, state, #{{ expiry: 7, strike: [0.9, 1, 1.1] }}), [0, 0, 0.1 * price], 1e-15);"
    ));
}

#[test]
fn only_the_short_rate_needs_to_be_gaussian() {
    run(&format!(
        r#"{PRICES} let s = factor("s");
        let credit = one.dynamics(s, #{{ p: 0.01 - s, q: 0.01 - s, vol: 0.1 * sqrt(s) }})
            .jumps(s, #{{ rate: 1, size: 0.01 }}).credit("BBB", s);
        assert_close(prices(credit, #{{ r: 0.03, s: 0.01 }}), prices(one, #{{ r: 0.03 }}), 1e-13);"#
    ));
    for (model, cause) in [
        ("cir()", "depends on the square-root factor `r`"),
        (r#"one.jumps(factor("r"), #{ rate: 1, size: 0.01 })"#, "`r`, which jumps"),
        ("one.lower_bound(0)", "has a lower bound"),
        ("one.convexity(false)", "free of arbitrage"),
    ] {
        refused(
            &format!(
                "{PRICES} {model}.zero_put_price(7, #{{ r: 0.03 }}, #{{ expiry: 2, strike: 0.8 }})"
            ),
            cause,
        );
    }
    let call =
        |terms: &str| format!("vasicek().zero_call_price(5, #{{ r: 0.03 }}, #{{ {terms} }})");
    refused(&call("expiry: 6, strike: 0.9"), "both count from today");
    refused(&call("expiry: 1, strike: 95"), "face value of 1");
}
