use crate::support::{Folder, RECOVERS, data, refused, run};

const STATE: &str =
    "let state = #{ level: 0.05, slope: -0.045, curvature: -0.01, real_level: 0.02 };";

#[test]
fn real_yields_have_the_loadings_of_the_paper_and_the_price_of_their_own_model() {
    run(&format!(
        r#"{STATE} let model = afns_real().at(#{{ alpha_real: 0.6, lambda: 0.4 }});
        let loadings = model.loadings([7], #{{ curve: "real" }});
        let slope = (1 - exp(-2.8)) / 2.8;
        let found = model.factors.map(|name| loadings.column(name)[0]);
        assert_close(found, [0, 0.6 * slope, 0.6 * (slope - exp(-2.8)), 1], 1e-13);
        let alone = model.short_rate(factor("real_level") + 0.6 * factor("slope"));
        assert_close(model.real_yield([0, 2, 30], state), alone.zero_yield([0, 2, 30], state), 1e-14);
        assert_close(model.par_rate(10, state, #{{ curve: "real" }}), alone.par_rate(10, state), 1e-14);
        assert_close(model.lower_bound(0).real_yield(2, state), alone.zero_yield(2, state), 1e-14);"#
    ));
}

#[test]
fn expected_inflation_is_the_yield_of_a_model_without_premia() {
    // Inflation follows Vasicek's model, with a price of risk of -0.3, beside an independent real rate.
    run(r#"let inflation = vasicek().at(#{ lambda: -0.3 });
        let x = factor("x");
        let model = inflation.dynamics(x, #{ p: -0.3 * x, q: 0.001 - 0.2 * x, vol: 0.008 })
            .short_rate(factor("r") + x).real_rate(x).noise("riskfree", 0.0005).noise("real", 0.0005);
        let filtered = model.filter(model.simulate(#{ periods: 5 }).data);
        let state = #{ r: filtered.state.r };
        let last = |split| ["fitted", "expected_inflation"].map(|name| split.column(name)[-1]);
        let yields = |years| [inflation, inflation.at(#{ lambda: 0 })].map(|own| own.zero_yield(years, state));
        let five = yields.call(5);
        let ten = yields.call(10);
        assert_close(last.call(filtered.breakeven(10)), ten, 1e-13);
        let forward = [0, 1].map(|k| 2 * ten[k] - five[k]);
        assert_close(last.call(filtered.breakeven(10, #{ start: 5 })), forward, 1e-13);
        let plain = model.expected_inflation(10, filtered.state, #{ convexity: false });
        assert_close(plain, inflation.expected_short_rate(10, state), 1e-14);"#);
}

#[test]
fn above_a_bound_inflation_is_the_bounded_rate_less_the_real_one() {
    run(&format!(
        r#"{STATE} let model = afns_real().lower_bound(0.01);
        let expected = model.expected_short_rate(3, state) - model.expected_short_rate(3, state, #{{ curve: "real" }});
        assert_close(model.expected_inflation(3, state, #{{ convexity: false }}), expected, 1e-14);
        assert(expected > afns_real().expected_inflation(3, state, #{{ convexity: false }}) + 0.001);"#
    ));
    let bounded = "afns_real().lower_bound(0).expected_inflation(3, state, #{ convexity: true })";
    refused(&format!("{STATE} {bounded}"), "leave out `convexity`");
}

#[test]
fn the_model_is_recovered_and_saved() {
    let folder = Folder::new();
    run(&format!(
        r#"{RECOVERS} let noise = positive("noise", 0.0005);
        let model = afns_real().noise("riskfree", noise).noise("real", noise);
        let truth = model.at(#{{ alpha_real: 0.5, lambda: 0.6 }});
        let fit = model.fit(truth.simulate(#{{ periods: 400, maturities: [1, 3, 5, 10] }}).data, #{{ starts: 1 }});
        recovers(fit, truth, ["alpha_real", "lambda", "sigma_real_level"]);
        save(fit, {0});
        assert(load({0}).breakeven(10).column("fitted") == fit.breakeven(10).column("fitted"));
        assert(load({0}).warnings == fit.warnings);
        assert_close(fit.forecast(0).mean("real_7y", 0), fit.model.real_yield(7, fit.state), 1e-14);"#,
        folder.literal("fit.json")
    ));
}

#[test]
fn the_real_curve_is_no_credit_curve() {
    for (code, cause) in [
        (r#"afns_real().spread("real", 5, state)"#, "real_yield"),
        (r#"afns_real().bond_price("real", 5, state)"#, "nominal bonds"),
        (r#"afns_real().survival("real", 5, state)"#, "no credit curve"),
        (r#"afns_real().credit("real", 0.01)"#, "names both"),
        ("afns().real_yield(5, state)", "add .real_rate"),
    ] {
        refused(&format!("{STATE} {code}"), cause);
    }
}

#[test]
#[ignore = "needs the nominal and real zero yields of Gürkaynak, Sack and Wright"]
fn treasuries_and_tips_are_fitted_together() {
    let [nominal, real] =
        ["nominal", "tips"].map(|name| data(&format!("clean/{name}_zero_monthly_mean.csv")));
    run(&format!(
        r#"let nominal = read_panel({nominal}).between(2004, 2024).select([1, 2, 3, 5, 7, 10]);
        let real = read_panel({real}).between(2004, 2024).select([5, 7, 10]);
        let fit = afns_real().fit(#{{ riskfree: nominal, real: real }});
        assert(fit.converged && fit.rmse < 0.0012);
        let quoted = (nominal.select(10) - real.select(10)).column("10y");
        assert_close(mean(fit.breakeven(10).column("fitted")), mean(quoted), 0.001);"#
    ));
}
