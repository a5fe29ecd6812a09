use super::{check, refused, survives_saving};

#[test]
fn par_and_forward_rates_follow_from_zero_prices() {
    check(
        r#"assert_close(model.par_rate([0.25, 2, 10], state), [-0.014324, -0.0077813697, 0.0142195382], 1e-8);
        assert_close(model.quoted("riskfree", "par").loglik(par, #{ passes: 1 }), 20576.0814, 1e-3);
        let both = #{ r: -0.005, s: 0.02 };
        for model in [joint, joint.lower_bound(0)] {
            let price = |t, share| exp(-t * (model.zero_yield(t, both) + share * model.spread("risky", t, both)));
            let coupon = |share| (1 - price.call(2.3, share)) / (0.3 * price.call(0.3, share) + price.call(1.3, share) + price.call(2.3, share));
            assert_close(model.par_rate(2.3, both, #{ frequency: 1 }), coupon.call(0), 1e-8);
            assert_close(model.par_rate(2.3, both, #{ frequency: 1, curve: "risky" }), coupon.call(1) - coupon.call(0), 1e-8);
            let growth = |share| price.call(2, share) / price.call(2.5, share);
            assert_close(model.forward_rate(2, both, #{ tenor: "6m" }), 2 * ln(growth.call(0)), 1e-10);
            let simple = #{ tenor: 0.5, compounding: "simple", curve: "risky" };
            assert_close(model.forward_rate(2, both, simple), 2 * (growth.call(1) - growth.call(0)), 1e-10);
        }"#,
    );
}

#[test]
fn compounded_zero_rates_are_the_converted_ones() {
    check(
        r#"let plan = design + #{ periods: 5, noise: false };
        let quoted = rates.quoted("riskfree", "zero", #{ compounding: "simple_then_annual" }).simulate(plan).data.riskfree;
        let gaps = quoted.to_continuous("simple_then_annual") - rates.simulate(plan).data.riskfree;
        assert_close(gaps.column("3m") + gaps.column("7y"), [0, 0, 0, 0, 0, 0, 0, 0, 0, 0], 1e-14);"#,
    );
}

const ROOTS: &str = r#"
let roots = affine_model("roots").dynamics(s, #{
    p: positive("speed", 1) * (positive("mean", 0.04) - s),
    q: positive("speed_q", 0.4) * (positive("mean_q", 0.06) - s),
    vol: positive("eta", 0.1) * sqrt(s),
}).credit("risky", s).noise("risky", positive("error", 0.0004));"#;

#[test]
fn a_quoted_swap_is_the_models_own_par_spread() {
    check(&format!(
        r#"{ROOTS}
        let cases = [
            [roots, #{{ recovery: 0.3, discount: #{{ "1y": 0.01, "5y": 0.03 }} }}],
            [roots.short_rate(0.01 + 0.5 * s), #{{ recovery: 0.6, frequency: 1, accrual: false }}],
            [roots.jumps(s, #{{ rate: 0.2, size: 0.05 }}), #{{ recovery: 0.4, discount: 0.02, spread_is: "intensity" }}],
            [joint, #{{ recovery: 0.4 }}],
            [joint.lower_bound(0), #{{ recovery: 0.4, frequency: 12 }}],
        ];
        for one in cases {{
            let drawn = one[0].quoted("risky", "cds", one[1]).simulate(#{{ periods: 2, maturities: [0.6, 5], noise: false }});
            let last = drawn.factors.dates[1];
            let quotes = drawn.data.risky.row(last);
            assert_close([quotes["219d"], quotes["5y"]], one[0].cds_spread("risky", [0.6, 5], drawn.factors.row(last), one[1]), 2e-9);
        }}"#
    ));
}

#[test]
fn each_kind_is_recovered_from_its_own_simulation() {
    check(&format!(
        r#"{ROOTS}
        let cases = [
            [rates.quoted("riskfree", "par"), ["kappa_q", "theta_q", "sigma", "noise"]],
            [rates.quoted("riskfree", "forward", #{{ tenor: 1, compounding: "annual" }}), ["kappa_q", "theta_q", "sigma"]],
            [joint.quoted("risky", "cds"), ["speed_q", "mean_q", "eta", "error"]],
            [roots.quoted("risky", "cds", #{{ discount: 0.02 }}), ["speed_q", "mean_q", "eta", "error"]],
        ];
        for one in cases {{
            let truth = one[0];
            let start = #{{}};
            for name in one[1] {{ start[name] = 1.6 * truth.params[name]; }}
            let fit = truth.at(start).fit(truth.simulate(design).data, #{{ starts: 1 }});
            recovers(fit, truth, one[1]);
            is_as_likely(fit, truth);
        }}"#
    ));
}

#[test]
fn fitted_values_and_forecasts_are_in_the_quotes_own_convention() {
    check(
        r#"let filtered = model.quoted("riskfree", "par").filter(par.between(1982, 1984));
        assert_close(filtered.fitted.column("10y")[-1], model.par_rate(10, filtered.state), 1e-14);
        assert_close(filtered.residuals.column("10y")[-1], par.row("1984-12-01")["10y"] - model.par_rate(10, filtered.state), 1e-14);
        assert_close(filtered.forecast(0).mean("9y", 0), model.par_rate(9, filtered.state), 1e-6);
        assert_close(filtered.term_premium(10).column("fitted")[-1], model.zero_yield(10, filtered.state), 1e-14);"#,
    );
}

#[test]
fn every_kind_is_saved_with_its_terms() {
    for kind in [
        r#""par", #{ frequency: 4 }"#,
        r#""zero", #{ compounding: "annual" }"#,
        r#""forward", #{ tenor: "3m", compounding: "simple" }"#,
        r#""cds", #{ recovery: 0.25, discount: #{ "1y": 0.01, "5y": 0.03 }, accrual: false, spread_is: "intensity" }"#,
    ] {
        survives_saving(&format!(
            r#"let quoted = joint.quoted("risky", {kind});
            let filtered = quoted.filter(quoted.simulate(design + #{{ periods: 10 }}).data);"#
        ));
    }
}

#[test]
fn mistakes_in_quoting_are_named() {
    refused(r#"rates.quoted("riskfree", "parr")"#, "kind of quote `parr`");
    refused(r#"rates.quoted("riskfree", "cds")"#, "never defaults");
    refused(r#"rates.quoted("BBB", "par")"#, "curve `BBB`");
    refused(r#"rates.quoted("riskfree", "par", #{ tenor: 1 })"#, "\"par\" quotes have no `tenor`");
    refused(r#"joint.quoted("risky", "cds", #{ recovery: 40 })"#, "`recovery` must be at least 0");
    refused(
        r#"cir_classes(["A"]).quoted("A", "cds").loglik(par)"#,
        "give .quoted(...) a `discount`",
    );
}
