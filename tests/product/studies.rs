//! Simulation, the bootstrap, specification search, forecasts and backtests.

use crate::command_line::spreadlab;
use crate::plots::svg;
use crate::support::{YIELDS, data, on_yields, reference, refused, run};

#[test]
fn forecasts_and_simulations_say_where_they_start_and_when_they_extrapolate() {
    let script = r#"let model = vasicek().at(#{ kappa: 0.5, theta: 0.05, sigma: 0.01, lambda: 0 }).noise("riskfree", 0.001);
        let drawn = model.simulate(#{ periods: 30, maturities: [1], state: #{ r: 0.02 } });
        let fit = model.fix(["kappa", "theta", "lambda"]).fit(drawn.data, #{ starts: 1 });
        let last = `start at the fit's last date, ${drawn.factors.dates[-1]}: r `;
        assert(last in `${fit.forecast(1)}` && last in `${fit.simulate_paths()}`);
        assert("start at the long-run mean: r 5.000%" in `${fit.model.simulate_paths()}`);
        assert("the given state" in `${drawn}` && "its first date" in `${fit.simulate()}`);
        fit.forecast(1, #{ series: "30y" });
        fit.term_premium("40y");"#;
    let (code, _, warnings) = crate::command_line::spreadlab(&["eval", script], "");
    let counts = ["starts at its long-run mean", "on the curve `riskfree`"];
    assert_eq!(
        (code, counts.map(|text| warnings.matches(text).count())),
        (0, [1, 2]),
        "{warnings}"
    );
}

#[test]
fn one_long_step_has_the_exact_law_under_p_and_q() {
    run(r#"let model = vasicek().at(#{ kappa: 2, theta: 0.05, sigma: 0.02, lambda: -1 });
        for (measure, i) in ["P", "Q"] {
            let table = model.simulate_paths(#{ years: 1.5, steps: 1, paths: 40000, state: #{ r: 0 }, measure: measure }).table;
            assert_close(table.value("r", "mean"), [0.05, 0.06][i] * (1 - exp(-3)), 3.5 * table.value("r", "error"));
            assert_close(table.value("r", "sd") / (0.02 * sqrt((1 - exp(-6)) / 4)), 1, 3.5 / sqrt(80000));
        }"#);
    refused("vasicek().simulate_paths(#{ paths: 1e9, steps: 1e9 })", "may not exceed");
}

#[test]
fn simulated_discounting_under_q_gives_the_bond_price() {
    run(r#"let model = afns(#{ vol: "triangular" }).at(#{ sigma_level: 0.02, sigma21: 0.02 });
        let state = #{ level: 0.05, slope: -0.02, curvature: 0.01 };
        let paths = model.simulate_paths(#{ years: 10, steps: 40, paths: 4000, state: state, measure: "Q" });
        let integrals = []; integrals.pad(4000, 0);
        for step in 0..=40 {
            let weight = if step % 40 == 0 { 0.125 } else { 0.25 };
            let level = paths.values("level", step); let slope = paths.values("slope", step);
            for i in 0..4000 { integrals[i] += weight * (level[i] + slope[i]); }
        }
        let moment = |k| integrals.reduce(|sum, x| sum + exp(-k * x), 0) / 4000;
        let error = sqrt((moment.call(2) - moment.call(1) ** 2) / 4000);
        assert_close(moment.call(1), model.zero_price(10, state), 3.5 * error);
        assert(model.zero_price(10, state) - model.convexity(false).zero_price(10, state) > 7 * error);"#);
}

#[test]
fn a_simulated_sample_keeps_its_layout_and_its_seed() {
    on_yields(
        r#"let holed = yields.without(5).join(yields.select(5).lag(7));
        let fit = afns().fit(holed, #{ starts: 1 });
        let clean = fit.simulate(#{ noise: false, seed: 4 }); let day = "2001-06-01";
        assert(clean.data.riskfree.dates == holed.dates && clean.data.riskfree.column(5)[6] == () && "Simulated" in `${clean}`);
        assert_close(clean.data.riskfree.value(day, 5), fit.model.zero_yield(5, clean.factors.row(day)), 1e-15);
        let draw = |seed| fit.model.simulate(#{ like: holed, seed: seed }).data.riskfree.column(1);
        assert(draw.call(1) == draw.call(1) && draw.call(1) != draw.call(2));
        assert(fit.model.simulate(#{ first: "2024-01-31", frequency: "monthly", periods: 3 }).factors.dates[2] == "2024-03-31");"#,
    );
}

#[test]
fn bootstrap_errors_agree_with_the_asymptotic_ones_where_those_hold() {
    run(r#"let model = vasicek().noise("riskfree", positive("noise", 0.001));
        let fit = model.fit(model.simulate(#{ maturities: [1, 5, 10] }).data, #{ starts: 1, errors: "hessian" });
        let study = fit.bootstrap(#{ replications: 100 });
        assert(study.failed == 0 && study.draws("kappa").len() == 100);
        for name in ["kappa", "sigma", "noise"] {
            assert_close(study.errors[name], fit.errors[name], 3.5 * study.table.value(name, "error_mc"));
        }"#);
}

#[test]
fn the_specification_search_finds_the_true_pattern() {
    run(r#"let truth = afns(#{ kp: "2 0 0; 3 2 -1.5; 0 0 2" }).noise("riskfree", 3e-4);
        let data = truth.simulate(#{ periods: 2000, seed: 2, maturities: [0.25, 2, 5, 10] }).data;
        let general = afns(#{ kp: "full" }).noise("riskfree", 3e-4);
        let search = general.specification_search(data, #{ starts: 1 });
        let dropped = search.dropped; dropped.sort();
        assert(dropped == ["kp12", "kp13", "kp31", "kp32"] && search.fits.len() == 7, search);
        let direct = afns(#{ kp: "* 0 0; * * *; 0 0 *" }).noise("riskfree", 3e-4).fit(data, #{ starts: 1 });
        assert_close(search.fit.loglik, direct.loglik, 1e-5);
        assert_close(search.table.value(4, "p_value_all"), lr_test(search.fit, search.fits[0]).p_value, 1e-12);
        assert(general.specification_search(data, #{ starts: 1, criterion: "lr", level: 0.001 }).dropped.len() == 4);

        // Any parameters may be named; one that the model cannot do without stays.
        let other = afns().noise("riskfree", 3e-4).specification_search(data, #{ starts: 1, params: ["kp11", "theta_level"] });
        assert(other.fits.len() == 2 && "`kp11` was kept" in `${other}`);"#);
    refused(&format!("{YIELDS} afns().specification_search(yields)"), "name the candidates");
}

#[test]
fn forecasts_have_the_closed_form_of_vasicek() {
    run(
        r#"let model = vasicek().at(#{ kappa: 0.5, theta: 0.05, sigma: 0.02 }).noise("riskfree", 0.01);
        let line = model.loadings(2); let a = line.column("constant")[0]; let b = line.column("r")[0];
        let paths = model.filter(panel(["2024-01-05"], #{ "2y": [0.03] }), #{ dt: 0.25 });
        // One observation updates the stationary law; two years then pass.
        let prior = 0.02 ** 2; let gain = prior * b / (prior * b ** 2 + 0.01 ** 2);
        let mean = 0.05 + exp(-1) * gain * (0.03 - a - b * 0.05);
        let variance = exp(-2) * prior * (1 - gain * b) + prior * (1 - exp(-2));
        let forecast = paths.forecast([8]);
        assert_close([forecast.mean("r", 8), forecast.sd("r", "2y"), forecast.mean(2, 8)], [mean, sqrt(variance), a + b * mean], 1e-14);
        let sd = sqrt(b ** 2 * variance + 0.01 ** 2);
        assert_close(forecast.interval("2y", 8, 0.95)[1], a + b * mean + 1.959963984540054 * sd, 1e-12);
        assert_close(paths.forecast(8, #{ noise: false }).table.column("sd"), [b * sqrt(variance)], 1e-14);"#,
    );
}

#[test]
fn intervals_of_a_credit_curve_cover_as_often_as_they_claim() {
    run(r#"let model = christensen_lopez("utilities"); let hits = 0;
        for seed in 0..300 {
            let data = model.simulate(#{ periods: 30, maturities: [1, 5, 10], seed: seed }).data;
            let past = #{ riskfree: data.riskfree.between("2000", "2000-03-31"), A: data.A.between("2000", "2000-03-31") };
            let range = model.filter(past).forecast(17).interval("A_5y", 17, 0.7);
            let outcome = data.A.column(5)[29];
            if outcome > range[0] && outcome < range[1] { hits += 1; }
        }
        assert_close(hits / 300, 0.7, 3.5 * sqrt(0.21 / 300));"#);
}

#[test]
fn premiums_responses_and_half_lives_have_their_closed_forms() {
    on_yields(
        r#"let model = vasicek().at(#{ kappa: 0.5, theta: 0.05, sigma: 0.02 }); let state = #{ r: 0.01 };
        let loading = (1 - exp(-5)) / 5;
        assert_close(model.expected_short_rate(10, state), 0.05 - 0.04 * loading, 1e-15);
        assert_close(model.term_premium(10, state), model.zero_yield(10, state) - 0.05 + 0.04 * loading, 1e-15);
        assert_close(model.at(#{ lambda: 0 }).convexity(false).term_premium([0, 10], state), [0, 0], 1e-15);
        let response = model.impulse_response("r", #{ maturities: [10] });
        assert_close([response.value(2, "r"), response.value(2, "10y")], [0.02 * exp(-1), 0.02 * exp(-1) * loading], 1e-15);
        assert_close(model.half_lives().value("r", "p"), log(2) / 0.5, 1e-12);
        assert(afns().half_lives().value("level", "q") == ());

        // With equal speeds k, the slope answers a jump in the level by -kp21 t exp(-k t).
        let coupled = afns(#{ kp: "1 0 0; 2 1 0; 0 0 1" }).impulse_response("level", #{ size: 0.01 });
        assert_close(coupled.value(3, "slope"), -0.06 * exp(-3), 1e-15);

        let fit = afns().fit(yields, #{ starts: 1 }); let split = fit.term_premium(10).row(yields.dates[-1]);
        assert_close([split.term_premium, split.fitted], [fit.model.term_premium(10, fit.state), fit.fitted.column(10)[-1]], 1e-15);"#,
    );
}

#[test]
fn no_later_data_reaches_a_forecast() {
    on_yields(
        r#"let cut = "2005-10-01";
        let altered = #{};
        for name in yields.columns {
            altered[name] = yields.column(name).map(|y, t| if yields.dates[t] > cut { 0.2 - y * (1 + t % 3) } else { y });
        }
        for window in [(), 60] {
            let design = #{ first: "2005", last: "2006-06", horizons: [1, 12], window: window, starts: 3 };
            let studies = [yields, panel(yields.dates, altered)].map(|data| backtest(afns(), data, design).forecasts("5y", 12));
            let made = |first, last| studies.map(|forecasts| forecasts.between(first, last).without("actual").column(afns().name));
            let before = made.call("2005", cut); let after = made.call("2005-11", "2006");
            assert(before[0].len() == 10 && before[0] == before[1] && after[0][0] != after[1][0]);
        }"#,
    );
}

#[test]
fn a_backtest_equals_fits_and_forecasts_made_by_hand() {
    on_yields(
        r#"let simple = vasicek().noise("riskfree", positive("noise", 0.002));
        let study = backtest([afns(), simple], yields, #{ first: "2006", horizons: [1, 6], window: 100 });
        assert(study.origins == 18 && study.unconverged == #{} && study.models == ["AFNS, kp diagonal", "Vasicek"]);
        let row = yields.dates.index_of("2006-12-01");
        let sample = yields.between(yields.dates[row - 99], "2006-12");
        let errors = study.errors("2y", 6).row("2006-12-01"); let actual = yields.value("2007-06-01", 2);
        assert_close(errors.Vasicek, actual - simple.fit(sample).forecast(6).mean(2, 6), 1e-5);
        assert_close(errors.random_walk, actual - yields.value("2006-12-01", 2), 0);
        let changes = yields.select(2).diff(6).between("2006-07", "2007").column(2);
        assert_close(study.random_walk_rmse(2, 6), sqrt(changes.reduce(|sum, x| sum + x * x, 0) / 18), 1e-15);
        assert_close(study.rmse(2, 6, 1) ** 2, study.mean(2, 6, "Vasicek") ** 2 + study.sd(2, 6, 1) ** 2 * 17 / 18, 1e-15);
        assert(study.diebold_mariano(10, 1, 0, 1).statistic == -study.diebold_mariano(10, 1, 1, 0).statistic);"#,
    );
}

#[test]
fn a_backtest_reports_what_went_wrong() {
    let stopped = on_yields(
        r#"backtest(afns(), yields, #{ first: "2007-10", starts: 1, max_iterations: 1 })"#,
    );
    assert!(
        stopped.contains("did NOT CONVERGE at 2 origins")
            && stopped.contains("2007-10-01, 2007-11-01")
    );
    let cases = [
        (r#"#{ first: "1995-06" }"#, "at the origin 1995-06-01: the sample is too short"),
        (
            r#"#{ first: "2007", horizons: [52] }"#,
            "no origin from 2007-01-01 has data at the horizon 52",
        ),
        (r#"#{ first: "2000", window: 100 }"#, "`window` is longer"),
        ("#{}", "`first` must be given"),
    ];
    for (design, cause) in cases {
        refused(&format!("{YIELDS} backtest(afns(), yields, {design})"), cause);
    }
}

#[test]
fn studies_do_not_depend_on_the_thread_count() {
    let code = format!(
        r#"{YIELDS} [backtest(afns(), yields, #{{ first: "2005", starts: 1 }}).rmse(1, 1),
        afns().fit(yields, #{{ starts: 1 }}).bootstrap(#{{ replications: 6 }}).errors.lambda, afns().simulate_paths().values("slope")[999]]"#
    );
    let one = spreadlab(&["eval", &code, "--threads", "1"], "");
    assert_eq!((one.0, &one), (0, &spreadlab(&["eval", &code, "--threads", "3"], "")));
}

#[test]
fn every_study_has_a_plot() {
    let fit = "let fit = afns().fit(yields, #{ starts: 1 });";
    let plots = [
        ("fit.forecast(24)", "50%, 70% and 90% bands"),
        ("fit.term_premium(10)", ">Term premium<"),
        ("fit.model.impulse_response(\"slope\", #{ maturities: [5] })", "Response to a jump"),
        ("fit.model.simulate_paths()", "Simulated level"),
        ("fit.simulate()", "Simulated risk-free curve"),
        ("backtest(fit.model, yields, #{ first: \"2007-06\", starts: 1 })", ">Random walk<"),
        ("afns(#{ kp: \"upper\" }).specification_search(yields, #{ starts: 1 })", ">BIC<"),
    ];
    for (result, text) in plots {
        assert!(svg(&format!("{fit} plot({result})")).contains(text), "{result}");
    }
}

#[test]
#[ignore = "needs the Treasury curve in SPREADLAB_DATA"]
fn table_18_matches_the_independent_backtest() {
    let expected = &reference("afns.json")["backtest"]["rmse_bp"];
    run(&format!(
        r#"let yields = read_panel({}).between("1995-01-06", "2008-01-04"); let expected = {};
        let study = backtest([afns(#{{ kp: "* 0 0; * * *; 0 0 *" }}).named("slope_only"), afns().named("diagonal")], yields,
            #{{ first: "2005-01-07", last: "2007-01-05", horizons: [4, 26, 52] }});
        for name in expected.keys() {{ for horizon in [4, 26, 52] {{
            assert_close(yields.columns.map(|c| study.rmse(c, horizon, name) * 1e4), expected[name][`${{horizon}}`], 0.02);
        }} }}
        assert_close([study.mean("3m", 26, "random_walk"), study.sd("3m", 26, "random_walk")], [55.89e-4, 48.23e-4], 0.01e-4);"#,
        data("clean/treasury_zero_weekly.csv"),
        expected.to_string().replace('{', "#{"),
    ));
}
