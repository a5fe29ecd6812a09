use super::{check, refused, survives_saving};

#[test]
fn a_survey_is_the_expected_quote_at_its_horizon_or_over_its_span() {
    check(
        r#"for model in [joint, joint.lower_bound(0), joint.lower_bound(0).quoted("riskfree", "forward", #{ tenor: 1 })] {
            let surveyed = model.survey("ahead", "1y").survey("span", "risky_2y", #{ start: 1 })
                .survey("policy", "short_rate", #{ average: true }).survey("later", "1y", #{ start: 1 });
            let drawn = surveyed.simulate(#{ periods: 2, maturities: [1, 3], noise: false, state: #{ r: -0.01, s: 0.01 } });
            let first = |name| drawn.data[name].column("3y")[0];
            let both = drawn.factors.row(drawn.factors.dates[0]);
            assert_close(first.call("policy"), model.expected_short_rate(3, both), 1e-14);

            // Under P each factor is normal, with the mean and variance of Ornstein and Uhlenbeck.
            let quote = |x| model.simulate(#{ periods: 2, maturities: [1], noise: false, state: #{ r: x, s: 0 } }).data.riskfree.column("1y")[0];
            let law = normal(0.005 - 0.015 * exp(-2.4), 0.015 * sqrt((1 - exp(-4.8)) / 1.6));
            let nodes = []; for k in -30..=30 { nodes.push(0.003 * k); }
            assert_close(first.call("ahead"), 0.003 * sum(nodes.map(|x| quote.call(x) * law.density(x))), 1e-7);

            let grid = model.survey("ahead", "1y").survey("spread", "risky_2y")
                .simulate(#{ periods: 2, maturities: [1, 1.5, 2, 2.5, 3], noise: false, state: both }).data;
            let boole = |curve| sum(curve.columns.map(|name, k| [7, 32, 12, 32, 7][k] * curve.column(name)[0])) / 90;
            assert_close([first.call("later"), first.call("span")], [boole.call(grid.ahead), boole.call(grid.spread)], 1e-7);
        }"#,
    );
}

const SURVEYED: &str = r#"
let truth = rates.lower_bound(0).quoted("riskfree", "par").survey("ahead", "3m").noise("ahead", 0.001);
let drawn = truth.simulate(design + #{ periods: 120 }).data;
let sample = #{ riskfree: drawn.riskfree, ahead: panel(drawn.ahead.dates, #{
    "1y": drawn.ahead.column("1y").map(|x, t| if t % 3 == 1 { x }),
    "3y": drawn.ahead.column("3y").map(|x, t| if t % 12 == 1 { x }),
}) };"#;

#[test]
fn quarterly_surveys_pin_down_the_speed_under_p() {
    check(&format!(
        r#"{SURVEYED}
        let fit = truth.at(#{{ kappa: 0.3, theta: 0.02 }}).fit(sample, #{{ starts: 1 }});
        recovers(fit, truth, ["kappa", "kappa_q"]);
        let alone = truth.fit(#{{ riskfree: sample.riskfree }}, #{{ starts: 1 }});
        assert(alone.errors.kappa > 4 * fit.errors.kappa, alone);
        assert(fit.factors.rows == 120 && fit.forecast(1).table.rows == 4, fit);
        plot(fit, #{{ curve: "ahead" }});"#
    ));
    survives_saving(&format!("{SURVEYED} let filtered = truth.filter(sample);"));
}

#[test]
fn mistakes_in_a_survey_are_named() {
    refused(r#"rates.survey("ahead", "gdp")"#, "the survey `ahead`: ");
    refused(r#"rates.survey("ahead", "BBB_5y")"#, "curve `BBB`");
    refused(r#"joint.survey("risky", "3m")"#, "names both a credit curve and a survey");
    refused(
        r#"rates.survey("ahead", "3m", #{ start: 5 }).loglik(#{ riskfree: par, ahead: par })"#,
        "the horizon of `ahead_3m` lies before",
    );
}

#[test]
fn a_survey_of_rates_enters_the_first_of_two_stages() {
    let stages = |series: &str| {
        format!(
            r#"let truth = joint.survey("ahead", "{series}").noise("ahead", 0.001);
            let fits = fit_in_stages(truth, truth.simulate(design + #{{ periods: 60 }}).data, #{{ starts: 1 }});
            [fits.keys(), fits.riskfree.data.keys()]"#
        )
    };
    assert_eq!(check(&stages("3m")), r#"[["riskfree", "risky"], ["ahead", "riskfree"]]"#);
    refused(&stages("risky_1y"), "cannot enter the first stage");
}
