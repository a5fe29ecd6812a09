use super::{check, refused, survives_saving};

#[test]
fn yields_expectations_and_likelihoods_are_those_of_an_independent_program() {
    check(
        r#"let floored = model.lower_bound(0);
        assert_close(floored.zero_yield([0.25, 1, 3, 10], state), [0.0000061989, 0.0005599479, 0.0051215533, 0.0196445582], 1e-9);
        assert_close(floored.expected_short_rate([2, 10], state), [0.0031166262, 0.0159068026], 1e-8);
        assert_close(floored.quoted("riskfree", "par").loglik(par, #{ passes: 1 }), 20844.086, 0.02);"#,
    );
}

#[test]
fn a_distant_bound_changes_nothing_and_a_near_one_holds_at_every_maturity() {
    check(
        r#"let times = [0, 0.001, 0.1, 0.7, 4.2, 33];
        let both = #{ r: -0.03, s: 0.01 };
        let far = joint.lower_bound(-1);
        assert_close(far.zero_yield(times, both), joint.zero_yield(times, both), 1e-11);
        assert_close(far.spread("risky", times, both), joint.spread("risky", times, both), 1e-11);
        assert_close(far.term_premium(times, both), joint.term_premium(times, both), 1e-9);
        assert_close(far.cds_spread("risky", 5, both), joint.cds_spread("risky", 5, both), 1e-10);
        let near = joint.lower_bound(0.001);
        for values in [near.zero_yield(times, both), near.forward_rate(times, both), near.expected_short_rate(times, both)] {
            assert(min(values) >= 0.001 - 1e-17 && values[0] == 0.001, values);
        }
        assert_close(integrate(|t| near.forward_rate(t, both), 0, 4.2) / 4.2, near.zero_yield(4.2, both), 1e-8);
        let zero = near.zero_yield(3, both) + near.spread("risky", 3, both);
        assert_close(near.bond_price("risky", 3, both), exp(-3 * zero), 1e-9);
        let path = near.simulate_paths(#{ state: #{ r: 0, s: 0 }, paths: 1 }).path(0);
        assert(path.column("short_rate") == path.column("r").map(|x| max(x, 0.001)), path);
        assert(`${near.lower_bound(())}` == `${joint}`, "the bound is removed");"#,
    );
}

#[test]
fn prices_of_both_curves_are_close_to_those_of_simulated_paths() {
    check(
        r#"let both = #{ r: -0.02, s: 0.02 };
        let floored = joint.lower_bound(0);
        let drawn = joint.simulate_paths(#{ state: both, measure: "Q", years: 3, steps: 72, paths: 2000 });
        let lifts = [];
        for k in 0..2000 {
            let path = drawn.path(k);
            let integral = |x| (sum(x) - (x[0] + x[-1]) / 2) / 24;
            let rate = path.column("r");
            lifts.push([integral.call(rate), integral.call(rate.map(|x| max(x, 0.0))), integral.call(path.column("s"))]);
        }
        let lift = |share| ln(mean(lifts.map(|x| exp(-x[0] - share * x[2]))) / mean(lifts.map(|x| exp(-x[1] - share * x[2])))) / 3;
        let of_yield = floored.zero_yield(3, both) - joint.zero_yield(3, both);
        assert_close(of_yield, lift.call(0), 4e-4);
        let of_spread = floored.spread("risky", 3, both) - joint.spread("risky", 3, both);
        // The formula has the bound's effect on a spread in part: it leaves out the later spread's covariance.
        let exact = lift.call(1) - lift.call(0);
        assert(of_spread / exact > 0.3 && of_spread / exact < 1 && abs(exact) < 1e-4, [of_spread, exact]);"#,
    );
}

#[test]
fn a_forecast_has_the_mean_and_quantiles_of_the_bounded_yield() {
    // With one factor a yield rises with it, so its quantiles are those of the factor.
    check(
        r#"let floored = rates.lower_bound(0);
        let filtered = floored.filter(floored.simulate(design + #{ periods: 20, state: #{ r: -0.01 } }).data);
        let ahead = filtered.forecast(12, #{ noise: false });
        for level in [0.5, 0.9, 0.99] {
            let expected = ahead.interval("r", 12, level).map(|x| floored.zero_yield(1, #{ r: x }));
            assert_close(ahead.interval("1y", 12, level), expected, 1e-5);
        }
        let law = normal(ahead.mean("r", 12), ahead.sd("r", 12));
        let moment = |f| integrate(|x| f.call(x) * law.density(x), -0.1, 0.1);
        assert_close(ahead.mean("1y", 12), moment.call(|x| floored.zero_yield(1, #{ r: x })), 5e-6);
        assert_close(ahead.mean("short_rate", 12), moment.call(|x| max(x, 0.0)), 5e-6);
        assert(ahead.interval("3m", 12, 0.999)[0] >= 0 && ahead.interval("short_rate", 12)[0] == 0, "the bound");
        let noisy = filtered.forecast(12);
        assert_close(noisy.sd("1y", 12) ** 2 - ahead.sd("1y", 12) ** 2, 0.0005 ** 2, 3e-8);"#,
    );
}

#[test]
fn a_simulated_bound_is_recovered_and_its_shadow_rate_lies_in_the_band() {
    check(
        r#"let truth = rates.lower_bound(param("bound", -0.002));
        let drawn = truth.simulate(design);
        let fit = truth.at(#{ bound: -0.01, kappa_q: 0.5, sigma: 0.01 }).fit(drawn.data, #{ starts: 1 });
        recovers(fit, truth, ["bound", "kappa_q", "sigma", "noise"]);
        is_as_likely(fit, truth);
        let band = fit.shadow_rate;
        let edges = [band.column("lower"), band.column("upper")];
        let inside = drawn.factors.column("r").map(|x, t| if edges[0][t] < x && x < edges[1][t] { 1 } else { 0 });
        assert_close(mean(inside), 0.9, 0.06);
        let test = lr_test(truth.fix(#{ bound: 0 }).fit(drawn.data, #{ starts: 1 }), fit);
        assert(test.df == 1 && test.p_value < 1e-6, test);
        assert_close(fit.bootstrap(#{ replications: 12 }).errors.bound / fit.errors.bound, 1, 0.6);"#,
    );
}

const DATED: &str = r#"
let steps = panel(["1999-01-01", "2001-01-01", "2030-01-01"], #{ bound: [0, -0.004, 0.02] });
let dated = rates.lower_bound(steps);
let sample = dated.simulate(design + #{ periods: 40, first: "2000-01-01", state: #{ r: -0.02 } }).data.riskfree;
let filtered = dated.filter(sample);"#;

#[test]
fn a_dated_bound_holds_from_each_date_and_never_looks_ahead() {
    check(&format!(
        r#"{DATED}
        let early = sample.between(2000, 2000);
        assert_close(dated.loglik(early), rates.lower_bound(0).loglik(early), 1e-9);
        for one in [["2000-12-01", 0], ["2001-01-01", -0.004], ["2003-04-01", -0.004]] {{
            let fixed = rates.lower_bound(one[1]);
            let then = filtered.factors.row(one[0]);
            assert_close(filtered.fitted.row(one[0])["1y"], fixed.zero_yield(1, then), 1e-14);
            assert_close(filtered.term_premium(5).row(one[0]).term_premium, fixed.term_premium(5, then), 1e-14);
        }}
        assert_close(filtered.model.zero_yield(0, #{{ r: -0.1 }}), -0.004, 1e-15);
        assert_close(dated.zero_yield(0, #{{ r: -0.1 }}), 0.02, 1e-15);
        let plan = #{{ first: "2000-11-01", last: "2000-12-01", horizons: [3], starts: 1 }};
        let held = |model| backtest(model.fix(model.param_names.filter(|name| name != "noise")), sample, plan);
        assert_close(held.call(dated).mean("3m", 3), held.call(rates.lower_bound(steps.between(1999, 1999))).mean("3m", 3), 1e-10);"#
    ));
    survives_saving(DATED);
    survives_saving(
        r#"let filtered = model.lower_bound(param("b", -0.001)).filter(par.between(2009, 2012), #{ passes: 1 });"#,
    );
}

#[test]
fn lift_off_of_a_drifting_random_walk_has_the_inverse_gaussian_law() {
    check(
        r#"let walk = affine_model("walk").dynamics(r, #{ p: 0.01, q: 0.02, vol: 0.01 }).short_rate(r).lower_bound(0);
        let years = walk.lift_off(#{ state: #{ r: -0.015 }, threshold: 0.005, paths: 20000 });
        assert(abs(years.mean - 2) < 3 * years.errors.mean && years.errors.mean < 0.011, years);
        let phi = |x| normal(0, 1).cdf(x);
        let cdf = |t| phi.call((t - 2) / sqrt(t)) + exp(4) * phi.call(-(t + 2) / sqrt(t));
        assert_close([years.lower, years.median, years.upper].map(cdf), [0.05, 0.5, 0.95], 0.012);
        assert_close(years.expected_path, 2, 1e-9);
        assert_close(walk.lift_off(#{ state: #{ r: -0.02 }, measure: "Q" }).mean, 1, 0.02);
        assert(walk.lift_off(#{ state: #{ r: 0.01 } }).upper == 0, "it has lifted off");
        let stuck = rates.at(#{ theta: -0.05 }).lower_bound(0).lift_off(#{ paths: 100 });
        assert(stuck.expected_path == () && stuck.warnings[0].contains("the mean is too low"), stuck);"#,
    );
}

#[test]
fn what_a_bound_cannot_serve_is_refused() {
    refused(
        r#"cir_classes(["A"]).short_rate(0.02).lower_bound(0)"#,
        "has square-root factors: common, A",
    );
    refused(
        "rates.lower_bound(0).dynamics(s, #{ p: 1 - s, q: 1 - s, vol: sqrt(s) }).zero_yield(1, #{ r: 0, s: 1 })",
        "needs a Gaussian model",
    );
    refused("rates.jumps(r, #{ rate: 1, size: 0.01 }).lower_bound(0)", "has jumps");
    refused(
        "rates.lower_bound(0).match_curve(0.02, #{ r: 0.02 })",
        "cannot both have a lower bound",
    );
    refused("rates.lower_bound(0.25)", "bounds are decimals");
    refused("rates.lower_bound(r)", "depends on a factor");
    refused("rates.lower_bound(par)", "must have one column");
    refused(
        "rates.lower_bound(0.01).fit(par)",
        "more than 50 bp below the lower bound (`3m` is 0.01%",
    );
    refused(
        "rates.lower_bound(par.select(1).between(1990, 1991) * 0).loglik(par)",
        "is known from 1990-01-01",
    );
    refused("rates.lower_bound(0).loadings([1, 2])", ".lower_bound(())");
    refused("rates.filter(par).shadow_rate", "has no lower bound");
    refused(
        "rates.lower_bound(0).loglik(par, #{ passes: 0 })",
        "`passes` must lie between 1 and 20",
    );
    refused(
        "compare([1, 2].map(|n| rates.lower_bound(0).fit(par.between(2007, 2010), #{ starts: 1, passes: n })))",
        "took 1 and 2 `passes`",
    );
    let warnings = check("rates.lower_bound(0.004).filter(par).warnings");
    assert!(warnings.contains("more than 25 bp below the lower bound"), "{warnings}");
}

#[test]
fn wu_and_xias_forward_rate_is_a_call_on_the_shadow_forward_rate() {
    // With one shock the paper's formula is in closed form. Its month is taken at the middle.
    check(
        r#"let model = wu_xia().at(#{ sigma22: 0, sigma33: 0, sigma11: 0.01, kappa1: 0.1, delta0: 0.05 });
        let t = 2 + 1 / 24;
        let forward = 0.05 - 0.06 * exp(-0.1 * t) - (0.1 * (1 - exp(-0.1 * t))) ** 2 / 2;
        let sd = 0.01 * sqrt((1 - exp(-0.2 * t)) / 0.2);
        let z = (forward - 0.0025) / sd;
        let expected = 0.0025 + sd * (z * normal(0, 1).cdf(z) + normal(0, 1).density(z));
        assert_close(model.forward_rate(2, #{ x1: -0.06, x2: 0, x3: 0 }, #{ tenor: "1m" }), expected, 1e-7);"#,
    );
}
