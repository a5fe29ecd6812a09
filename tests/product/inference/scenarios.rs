//! Forecasts given the paths of some series.

use super::{ONE_FACTOR, THREE_FACTORS};
use crate::support::{refused, run};

#[test]
fn one_given_value_makes_the_bridge_of_ornstein_and_uhlenbeck() {
    run(&format!(
        r#"{ONE_FACTOR}
        let plain = fit.forecast(24);
        let bridge = fit.forecast(24, #{{ given: #{{ r: #{{ "1y": 0.05 }} }} }});
        let surprise = (0.05 - plain.mean("r", 12)) / plain.sd("r", 12);
        for horizon in [0, 4.5, 12, 20] {{
            let covariance = exp(-fit.params.kappa * abs(horizon - 12) / 12) * plain.sd("r", min(horizon, 12)) ** 2;
            let common = covariance / plain.sd("r", 12);
            assert_close(bridge.mean("r", horizon), plain.mean("r", horizon) + common * surprise, 1e-12);
            assert_close(bridge.sd("r", horizon) ** 2, plain.sd("r", horizon) ** 2 - common ** 2, 1e-16);
        }}
        assert_close(bridge.p_value, 2 * normal(0, 1).cdf(-abs(surprise)), 1e-9);"#
    ));
}

#[test]
fn values_with_noise_give_what_the_smoother_makes_of_them_as_data() {
    run(&format!(
        r#"{THREE_FACTORS}
        let past = data.between(2000, "2001-06"); let later = data.between("2001-07", 2001).select(["1y", "10y"]);
        let scenario = model.filter(past).forecast(6, #{{ given: later, exact: false }});
        let joined = model.filter(past.select(["2y", "5y"]).join(data.select(["1y", "10y"])));
        for (date, k) in later.dates {{
            for name in model.factors {{
                assert_close(scenario.mean(name, k + 1), joined.smoothed_factors.value(date, name), 1e-11);
                assert_close(scenario.sd(name, k + 1) ** 2, joined.smoothed_covariance(date).value(name, name), 1e-14);
            }}
        }}"#
    ));
}

#[test]
fn the_ways_to_give_a_path_agree() {
    run(&format!(
        r#"{THREE_FACTORS}
        let dated = panel(["2002-01-01", "2002-02-01", "2002-03-01"], #{{ "1y": [0.02, 0.02, 0.02] }});
        let ways = [#{{ "1y": 0.02 }}, #{{ "12m": [0.02, 0.02, 0.02, ()] }}, #{{ "1y": #{{ "1": 0.02, "2m": 0.02, "3": 0.02 }} }}, dated];
        let tables = ways.map(|given| filtered.forecast([1, 2.5, 3], #{{ given: given }}).table);
        for table in tables {{ assert_close(table.column("mean"), tables[0].column("mean"), 1e-12); }}
        assert_close([tables[0].value("1y", "lower"), tables[0].value("1y", "upper")], [0.02, 0.02], 1e-8);"#
    ));
}

#[test]
fn quotes_that_are_not_affine_are_met_also_from_below_the_bound() {
    run(
        r#"let data = sample_data("treasury_par_monthly").between(2011, 2012).select([0.25, 2, 10]);
        let filtered = afns().lower_bound(0).quoted("riskfree", "par").noise("riskfree", 0.001).filter(data);
        for given in [#{ "3m": 0.0002, "10y": 0.03 }, #{ "2y": 0.02 }, #{ short_rate: 0.01 }, #{ shadow_rate: -0.02 }] {
            let scenario = filtered.forecast(6, #{ series: "2y", given: given.map(|name, value| #{ "6": value }) });
            let state = #{};
            for name in filtered.model.factors { state[name] = scenario.mean(name, 6); }
            let rates = #{ short_rate: max(0, state.level + state.slope), shadow_rate: state.level + state.slope };
            for maturity in ["3m", "2y", "10y"] { rates[maturity] = filtered.model.par_rate(maturity, state); }
            for name in given.keys() {
                assert_close([rates[name], scenario.interval(name, 6)[1]], [given[name], given[name]], 1e-8);
            }
        }"#,
    );
}

#[test]
fn uncertain_parameters_widen_all_but_what_is_given() {
    run(&format!(
        r#"{ONE_FACTOR}
        let given = #{{ given: #{{ "1y": #{{ "12": 0.04 }} }}, series: "10y" }};
        let known = fit.forecast(12, given);
        for how in [#{{ parameters: true }}, #{{ draws: 100 }}] {{
            let wide = fit.forecast(12, given + how);
            assert(wide.sd("r", 12) > 1e-5 && known.sd("r", 12) < 1e-8 && wide.sd("1y", 12) < 1e-8);
        }}
        assert(fit.forecast(12, given + #{{ parameters: true }}).sd("10y", 120) > known.sd("10y", 120));"#
    ));
}

#[test]
fn a_scenario_that_the_model_cannot_meet_is_refused_and_an_unlikely_one_flagged() {
    run(&format!(
        r#"{THREE_FACTORS}
        let wild = filtered.forecast(1, #{{ given: #{{ "10y": 0.15 }} }});
        assert("very unlikely" in wild.warnings[0] && wild.p_value < 1e-9);
        // Small shocks, all one way.
        let plain = filtered.forecast(60); let path = [];
        for k in 1..=60 {{ path.push(plain.mean("10y", k) + 4.5 * plain.sd("10y", 60) * k / 60); }}
        let steady = filtered.forecast(1, #{{ given: #{{ "10y": path }} }});
        assert("very unlikely" in steady.warnings[0] && steady.p_value > 0.01, steady);"#
    ));
    let (bounded, rooted) =
        ("model.lower_bound(0).filter(data)", "cir().noise(\"riskfree\", 0.002).filter(data)");
    for (source, given, cause) in [
        (
            "filtered",
            r#"#{ "1y": 0.02, "2y": 0.03, "5y": 0.02, "7y": 0.03 }"#,
            "`7y` = 0.03 at horizon 1: the other values",
        ),
        (
            bounded,
            r#"#{ "1y": [0.01, -0.001] }"#,
            "at horizon 2: it must lie above the lower bound",
        ),
        (rooted, r#"#{ "1y": 0 }"#, "it cannot fall below"),
        (
            "model.credit(\"A\", 0.01).filter(#{ riskfree: data })",
            "#{ A_5y: 0.02 }",
            "no shock moves it",
        ),
        ("filtered", r#"#{ "1y": 2 }"#, "models take decimals"),
        ("filtered", "#{ levl: 0.02 }", "level"),
        ("filtered", r#"#{ "1y": #{ "0": 0.02 } }"#, "must lie ahead"),
        ("filtered", "#{}", "between 1 and"),
        ("filtered", "data", "must follow the sample's last"),
    ] {
        refused(&format!("{THREE_FACTORS} {source}.forecast(3, #{{ given: {given} }})"), cause);
    }
}
