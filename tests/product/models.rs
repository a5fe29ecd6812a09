//! The model language and its prices, against closed forms.

use proptest::prelude::*;

use crate::support::{YIELDS, number, refused, run, seeded};

/// Minus the derivative of the log bond price with respect to level, slope and curvature.
fn durations(lambda: f64, tau: f64) -> [f64; 3] {
    let slope = -(-lambda * tau).exp_m1() / lambda;
    [tau, slope, slope - tau * (-lambda * tau).exp()]
}

/// The AFNS yield from the Nelson-Siegel loadings, with the no-arbitrage term by Simpson's rule.
pub fn afns_yield(lambda: f64, sigma: [[f64; 3]; 3], state: [f64; 3], tau: f64) -> f64 {
    let variance = |s: f64| {
        let b = durations(lambda, s);
        (0..3).map(|j| (0..3).map(|i| b[i] * sigma[i][j]).sum::<f64>().powi(2)).sum::<f64>()
    };
    let (panels, width) = (2000, tau / 2000.0);
    let simpson = |k: i32| {
        let s = f64::from(k) * width;
        (variance(s) + 4.0 * variance(s + width / 2.0) + variance(s + width)) * width / 6.0
    };
    let exposure: f64 = durations(lambda, tau).iter().zip(state).map(|(b, x)| b * x).sum();
    (exposure - (0..panels).map(simpson).sum::<f64>() / 2.0) / tau
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn afns_and_diebold_li_have_nelson_siegel_yields(
        lambda in 0.01..3.0f64, tau in 0.02..30.0f64, s in prop::array::uniform6(0.0..0.02f64),
    ) {
        let values = format!(
            "#{{ lambda: {lambda}, sigma_level: {}, sigma21: -{}, sigma_slope: {}, sigma31: {}, \
             sigma32: -{}, sigma_curvature: {} }}", s[0], s[1], s[2], s[3], s[4], s[5]);
        let sigma = [[s[0], 0.0, 0.0], [-s[1], s[2], 0.0], [s[3], -s[4], s[5]]];
        for (name, sigma) in [("afns", sigma), ("diebold_li", [[0.0; 3]; 3])] {
            let actual = number(&format!(
                "{name}(#{{ vol: \"triangular\" }}).at({values})
                 .zero_yield({tau}, #{{ level: 0.05, slope: -0.02, curvature: 0.01 }})"));
            prop_assert!((actual - afns_yield(lambda, sigma, [0.05, -0.02, 0.01], tau)).abs() < 1e-12);
        }
    }

    #[test]
    fn vasicek_has_its_textbook_price(kappa in 0.05..5.0f64, tau in 0.1..30.0f64, lambda in -1.0..1.0f64) {
        let (theta, sigma, r) = (0.05, 0.015, 0.03);
        let b = (1.0 - (-kappa * tau).exp()) / kappa;
        let long_yield = theta - lambda * sigma / kappa - sigma * sigma / (2.0 * kappa * kappa);
        let expected = (long_yield * (b - tau) - sigma * sigma * b * b / (4.0 * kappa) - b * r).exp();
        let actual = number(&format!(
            "vasicek().at(#{{ kappa: {kappa}, theta: {theta}, sigma: {sigma}, lambda: {lambda} }})
             .zero_price({tau}, #{{ r: {r} }})"));
        prop_assert!((actual / expected - 1.0).abs() < 1e-11);
    }
}

#[test]
fn a_speed_of_zero_is_an_ordinary_input() {
    let model = "vasicek().at(#{ kappa: 0, sigma: 0.01, lambda: -0.5 })";
    // Merton's model: r + drift tau / 2 - sigma^2 tau^2 / 6.
    run(&format!(
        "assert_close({model}.zero_yield(6, #{{ r: 0.03 }}), 0.03 + 0.015 - 0.0006, 1e-15)"
    ));
}

#[test]
fn forward_rates_are_the_slope_of_the_log_price() {
    run(r#"let model = afns(#{ vol: "triangular" }).at(#{ sigma21: -0.005, sigma32: 0.01 });
        let state = #{ level: 0.05, slope: -0.02, curvature: 0.01 };
        let prices = model.zero_price([6.9999, 7.0001], state);
        assert_close(model.forward_rate("7y", state), log(prices[0] / prices[1]) / 0.0002, 1e-10);
        assert_close([model.forward_rate(0, state), model.zero_yield(0, state)], [0.03, 0.03], 1e-16);
        let loadings = model.loadings([7]);
        let by_hand = loadings.column("constant")[0];
        for name in model.factors { by_hand += loadings.column(name)[0] * state[name]; }
        assert_close(by_hand, model.zero_yield(7, state), 1e-15);"#);
}

#[test]
fn a_correlation_equals_a_triangular_volatility() {
    run(&format!(
        r#"{YIELDS} let x = factor("x"); let y = factor("y");
        let base = affine_model("m").dynamics(x, #{{ p: 0.01 - 0.2 * x, q: -0.05 * x, vol: 0.01 }})
            .short_rate(x + y).noise("riskfree", 0.001);
        let correlated = base.dynamics(y, #{{ p: -y, q: -y / 2, vol: 0.02 }}).correlation(y, x, 0.6);
        let triangular = base.dynamics(y, #{{ p: -y, q: -y / 2, vol: #{{ x: 0.012, y: 0.016 }} }});
        assert_close(correlated.loglik(yields), triangular.loglik(yields), 1e-7);"#
    ));
}

#[test]
fn presets_patterns_and_matrices_name_the_same_model() {
    let speeds =
        |kp: &str| run(&format!("afns(#{{ kp: {kp} }}).param_names.filter(|n| \"kp\" in n)"));
    assert_eq!(speeds("\"upper\""), r#"["kp11", "kp12", "kp13", "kp22", "kp23", "kp33"]"#);
    assert_eq!(speeds("\"lower\""), speeds("\"*, 0, 0\\n*, *, 0\\n*, *, *;\""));
    assert_eq!(speeds("()"), speeds("\"* 0 0; 0 * 0; 0 0 *\""));
    run(&format!(
        r#"{YIELDS} let k = positive("k", 0.3);
        let tied = afns(#{{ kp: [[k, 0, 0], [1, 2 * k, 0], [0, 0, k ** 2]] }}).noise("riskfree", 0.001);
        let plain = afns(#{{ kp: "0.3 0 0; 1 0.6 0; 0 0 *" }}).at(#{{ kp33: 0.09 }}).noise("riskfree", 0.001);
        assert_close(tied.loglik(yields), plain.loglik(yields), 1e-8);
        assert_close(tied.eigenvalues.map(|e| e.re), [0.09, 0.3, 0.6], 1e-14);
        assert_close(tied.long_run_mean.slope, tied.params.theta_slope, 1e-15);"#
    ));
}

#[test]
fn values_are_immutable() {
    let code = "let a = vasicek(); let b = a.at(#{ kappa: 1, noise_12m: 0.002 }); [a.params.kappa, b.params.noise_1y]";
    assert_eq!(run(code), "[0.2, 0.002]");
}

#[test]
fn a_model_prints_its_equations() {
    insta::assert_snapshot!(run(r#"afns(#{ kp: "* 0 0; * * *; 0 0 *" }).fix(#{ lambda: 0.6 })"#));
    let expression = r#"let a = param("a", 1); let b = param("b", 1); a - (b - 1) / (2 * a) * (-a) ** 2 - -exp(b)"#;
    assert_eq!(run(expression), "a - (b - 1) / (2 * a) * (-a) ** 2 - -exp(b)");
}

#[test]
fn what_is_not_a_model_is_refused() {
    let setup = r#"let x = factor("x"); let y = factor("y"); let z = factor("z"); let e = #{ p: 0, q: 0, vol: 0.01 };
        let m = affine_model("m").dynamics(x, e).dynamics(y, e).dynamics(z, e); let s = #{ x: 0, y: 0, z: 0 };"#;
    let cases = [
        ("m.dynamics(x, #{ p: 0, q: 1 + x * y, vol: 0 })", "`x` under Q: the term `x * y`"),
        ("m.dynamics(x, #{ p: 0, q: 0, vol: x })", "the volatility of `x`"),
        ("m.short_rate(exp(x))", "the term `exp(x)`"),
        ("m.short_rate(1 / x)", "the term `1 / x`"),
        ("m.short_rate(x * (0.0 / 0.0))", "finite"),
        ("m.zero_yield(1, s)", "no short rate"),
        ("m.short_rate(factor(\"w\")).zero_yield(1, s)", "the factor `w`"),
        ("m.short_rate(param(\"a\", 1) + param(\"a\", 2))", "declared twice"),
        ("m.short_rate(param(\"x\", 1))", "both a factor and a parameter"),
        ("m.short_rate(x).correlation(x, y, 1.1).zero_yield(1, s)", "correlations are impossible"),
        (
            "m.short_rate(x).correlation(x, y, 0.9).correlation(x, z, 0.9).zero_yield(1, s)",
            "impossible",
        ),
        ("m.short_rate(x * log(param(\"a\", -1))).zero_yield(1, s)", "`log(a)` is NaN"),
        ("m.short_rate(x).dynamics(x, #{ p: 0, q: 50 * x, vol: 1 }).zero_yield(30, s)", "explodes"),
        ("m.short_rate(x).zero_yield(-1, s)", "a maturity must lie"),
        ("m.short_rate(x).zero_yield(1, #{ x: 0, y: 0 })", "no value for the factor `z`"),
        ("bounded(\"rho\", 2, -1, 1)", "from -1 to 1"),
    ];
    for (code, cause) in cases {
        refused(&format!("{setup} {code}"), cause);
    }
}
