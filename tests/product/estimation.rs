//! Maximum likelihood, on the bundled sample and on simulated data.

use std::fmt::Write;

use jiff::ToSpan;
use rand::distr::Distribution;
use rand::rngs::ChaCha12Rng;
use rand::{RngExt, SeedableRng};
use statrs::distribution::Normal;

use crate::models::afns_yield;
use crate::support::{Folder, YIELDS, on_yields, refused, run};

/// Twenty years of simulated weekly AFNS yields with a tenth of the cells missing, as CSV. `scale`
/// multiplies every rate and volatility.
fn simulated_afns(scale: f64) -> String {
    let (kappa, theta) = ([0.3f64, 0.7, 1.2], [0.05, -0.02, -0.005].map(|x| x * scale));
    let s = [0.006, 0.009, 0.022].map(|x| x * scale);
    let sigma = [[s[0], 0.0, 0.0], [0.0, s[1], 0.0], [0.0, 0.0, s[2]]];
    let maturities = [0.25, 1.0, 2.0, 5.0, 10.0, 20.0];
    let lines = maturities.map(|tau| {
        let at = |state| afns_yield(0.7, sigma, state, tau);
        (
            at([0.0; 3]),
            [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]].map(|e| at(e) - at([0.0; 3])),
        )
    });
    let mut random = ChaCha12Rng::seed_from_u64(7);
    let (mut state, mut csv) = (theta, "date,3m,1y,2y,5y,10y,20y".to_owned());
    for week in 0..1040 {
        for i in 0..3 {
            let decay = (-kappa[i] / 52.0).exp();
            let spread = s[i] * ((1.0 - decay * decay) / (2.0 * kappa[i])).sqrt();
            state[i] = theta[i]
                + decay * (state[i] - theta[i])
                + spread * Normal::standard().sample(&mut random);
        }
        write!(csv, "\n{}", jiff::civil::date(2000, 1, 7) + week.weeks()).unwrap();
        for (constant, loadings) in lines {
            let fitted = constant + loadings.iter().zip(state).map(|(b, x)| b * x).sum::<f64>();
            let observed = fitted + 5e-4 * scale * Normal::standard().sample(&mut random);
            csv += &if random.random_bool(0.1) { ",".to_owned() } else { format!(",{observed}") };
        }
    }
    csv
}

#[test]
fn simulated_parameters_are_recovered_at_any_scale() {
    for scale in [1.0, 0.02, 6.0] {
        let folder = Folder::new();
        let file = folder.write("simulated.csv", simulated_afns(scale));
        run(&format!(
            r#"let s = {scale:?};
            let truth = #{{ kp11: 0.3, kp22: 0.7, kp33: 1.2, lambda: 0.7, theta_level: 0.05 * s,
                theta_slope: -0.02 * s, theta_curvature: -0.005 * s, sigma_level: 0.006 * s,
                sigma_slope: 0.009 * s, sigma_curvature: 0.022 * s }};
            let data = read_panel({file}, #{{ units: "decimal" }});
            for column in data.columns {{ truth[`noise_${{column}}`] = 5e-4 * s; }}
            let fit = afns().fit(data, #{{ starts: 1, errors: "hessian" }});
            assert(fit.converged && fit.loglik > afns().at(truth).loglik(data));
            let sandwich = fit.with_errors("sandwich");
            for name in truth.keys() {{
                assert_close(fit.params[name], truth[name], 3.5 * fit.errors[name]);
                // The model is true, so the kinds of error agree wherever many dates inform them.
                if "noise" in name || "sigma" in name {{
                    assert_close(sandwich.errors[name] / fit.errors[name], 1, 0.2);
                }}
            }}"#
        ));
    }
}

#[test]
fn the_three_kinds_of_error_follow_their_definitions() {
    on_yields(
        r#"let best = afns().fit(yields, #{ starts: 1 });
        for name in ["lambda", "noise_10y"] {
            let fit = best.model.fix(best.params).free(name).fit(yields, #{ starts: 1 });
            let step = fit.errors[name] / 100;
            let at = |k| { let m = #{}; m[name] = fit.params[name] + k * step; fit.model.at(m) };
            let curvature = (at.call(1).loglik(yields) - 2 * fit.loglik + at.call(-1).loglik(yields)) / step ** 2;
            let hessian = fit.with_errors("hessian").errors[name];
            assert_close(hessian * sqrt(-curvature), 1, 1e-3);

            // Each date's score is the change in the slope of the likelihood up to that date.
            let squares = 0; let before = 0;
            for date in yields.dates {
                let part = yields.between("1995", date);
                let monthly = #{ dt: 1 / 12 };
                let slope = (at.call(1).loglik(part, monthly) - at.call(-1).loglik(part, monthly)) / (2 * step);
                squares += (slope - before) ** 2;
                before = slope;
            }
            assert_close(fit.errors[name] * sqrt(squares), 1, 1e-4);
            assert_close(fit.with_errors("sandwich").errors[name] / (hessian ** 2 * sqrt(squares)), 1, 1e-4);
        }"#,
    );
}

#[test]
fn a_bound_is_named_and_leaves_the_other_errors_as_if_it_were_fixed() {
    on_yields(
        r#"let model = |k| afns(#{ kp: [[0.2, 0, 0], [0, 0.2, 0], [0, 0, k]] });
        let bounded = model.call(bounded("k", 3, 2, 5)).fit(yields, #{ starts: 1 });
        let held = model.call(2).fit(yields, #{ starts: 1 });
        assert(bounded.converged && bounded.params.k == 2 && "k" in bounded.on_bound && bounded.errors.k == ());
        assert(held.on_bound.len() > 0 && held.params[held.on_bound[0]] == 0);
        assert_close(bounded.errors.lambda / held.errors.lambda, 1, 1e-4);"#,
    );
}

#[test]
fn unidentified_parameters_are_named_and_spoil_no_other_error() {
    on_yields(
        r#"let model = |k| afns(#{ kp: [[0.2, 0, 0], [0, param("kp22", 0.5), 0], [0, 0, k]] });
        let plain = model.call(param("k", 0.5)).fit(yields, #{ starts: 1 });
        let idle = param("c", 2);
        let product = model.call(param("a", 0.5) * param("b", 1) * idle / idle).fit(yields, #{ starts: 1 });
        assert(product.converged && product.unidentified == ["a", "b", "c"], product.unidentified);
        assert("do not identify" in product.warnings[0]);
        assert_close(product.loglik, plain.loglik, 1e-5);
        for kind in ["opg", "hessian", "sandwich"] {
            for name in ["kp22", "theta_curvature", "lambda"] {
                assert_close(product.with_errors(kind).errors[name] / plain.with_errors(kind).errors[name], 1, 2e-3);
            }
        }"#,
    );
}

#[test]
fn fixed_parameters_stay_and_do_not_count() {
    on_yields(
        r#"let fit = afns().fix(#{ lambda: 0.6, noise_3m: 0.001, noise_4y: 0 }).fit(yields, #{ starts: 1 });
        assert(fit.params.lambda == 0.6 && fit.fixed == ["lambda", "noise_3m"] && fit.free_params == 16);
        assert("noise_4y" in fit.warnings[0]);
        assert_close([fit.aic, fit.bic], [32 - 2 * fit.loglik, 16 * log(156) - 2 * fit.loglik], 1e-9);
        let nothing_free = fit.model.fix(fit.params).fit(yields);
        assert(nothing_free.converged && nothing_free.loglik == fit.loglik);"#,
    );
}

#[test]
fn the_search_finds_what_one_start_misses() {
    run(r#"let yields = sample_data("treasury_par_monthly").between("2000", "2015").par_to_zero();
        let one = vasicek().fit(yields, #{ starts: 1 });
        let fit = vasicek().fit(yields);
        // With one factor, the rival optima are the choices of the one exact column.
        let pinned = yields.columns.map(|column| {
            let zero = #{}; zero[`noise_${column}`] = 0;
            vasicek().fix(zero).fit(yields, #{ starts: 1 }).loglik
        });
        pinned.sort();
        assert(one.starts == 1 && one.loglik < pinned[-1] - 1 && fit.loglik > pinned[-1] - 1e-4);
        assert(fit.starts_agreeing > 1 && fit.rival_logliks.len() > 0);"#);
}

#[test]
fn a_zero_on_the_diagonal_gets_a_stationary_start() {
    on_yields(
        r#"let fit = afns(#{ kp: "0 * 0; * * *; 0 0 *" }).fit(yields, #{ starts: 1 });
        assert(fit.converged && fit.model.eigenvalues[0].re > 0);"#,
    );
}

#[test]
fn a_fit_that_did_not_converge_says_so() {
    let setup =
        format!("{YIELDS} let fit = afns().fit(yields, #{{ starts: 1, max_iterations: 2 }});");
    assert!(run(&format!("{setup} assert(!fit.converged); fit")).contains("NOT CONVERGED"));
    refused(
        &format!("{setup} lr_test(fit, afns(#{{ kp: \"full\" }}).fit(yields))"),
        "did not converge",
    );
}

#[test]
fn paths_agree_with_the_fitted_model() {
    on_yields(
        r#"let fit = afns().fit(#{ riskfree: yields }, #{ starts: 1 });
        let day = "2001-06-01"; let last = yields.dates[-1];
        assert_close(fit.fitted.value(day, "7y"), fit.model.zero_yield(7, fit.factors.row(day)), 1e-15);
        assert_close(fit.residuals.value(day, "7y"), yields.value(day, "7y") - fit.fitted.value(day, "7y"), 0);
        assert(fit.state == fit.factors.row(last) && fit.state == fit.smoothed_factors.row(last));
        assert(fit.model.filter(yields.between("1995", day)).state.keys() == fit.state.keys());
        assert_close(fit.model.filter(yields.between("1995", day)).state.slope, fit.factors.value(day, "slope"), 1e-15);
        assert(fit.model.loglik(yields) == fit.loglik);"#,
    );
}

#[test]
fn a_skipped_date_equals_an_empty_one() {
    let folder = Folder::new();
    let rows = [
        "2024-01-05,4,5",
        "2024-01-12,4.1,5.1",
        "2024-01-19,,",
        "2024-01-26,4.3,5",
        "2024-02-02,4.2,",
    ];
    let file = |name, keep: fn(&&str) -> bool| {
        folder.write(
            name,
            ["date,1y,5y"].into_iter().chain(rows).filter(keep).collect::<Vec<_>>().join("\n"),
        )
    };
    let (empty, skipped) = (file("a.csv", |_| true), file("b.csv", |row| !row.ends_with(",,")));
    run(&format!(
        r#"let model = vasicek().noise("riskfree", 0.002);
        assert_close(model.loglik(read_panel({empty})), model.loglik(read_panel({skipped})), 1e-11);"#
    ));
}

#[test]
fn likelihood_ratio_tests_need_the_same_data_and_say_when_to_doubt_them() {
    let setup = format!(
        r#"{YIELDS} let one = #{{ starts: 1 }}; let small = afns().fit(yields, one);
        let large = afns(#{{ kp: "* 0 0; 0 * *; 0 * *" }}).fit(yields, one);"#
    );
    run(&format!(
        r#"{setup} let test = lr_test(large, small);
        assert(test.df == 2 && test.warnings == []);
        assert_close([test.statistic, test.p_value], [2 * (large.loglik - small.loglik), exp(-test.statistic / 2)], 1e-12);
        assert_close(compare([small, large]).column("p_value")[0], test.p_value, 0);
        assert(lr_test(afns().noise("riskfree", positive("noise", 0.001)).fit(yields, one), small).warnings == []);
        assert("special case" in lr_test(vasicek().fit(yields, one), large).warnings[0]);
        assert("on a bound" in lr_test(afns().fix(#{{ noise_3m: 0 }}).fit(yields, one), large).warnings[0]);"#
    ));
    let others = [
        "afns().fit(yields.between(\"1996\", \"2007\"), one)",
        "afns().fit(yields.without(\"7y\"), one)",
        "afns().fit(yields.par_to_zero(), one)",
        "afns().fit(yields, #{ starts: 1, dt: 0.25 })",
    ];
    for other in others {
        refused(&format!("{setup} lr_test({other}, large)"), "different data");
        refused(&format!("{setup} compare([{other}, large])"), "different data");
    }
    refused(&format!("{setup} lr_test(small, small)"), "neither restricts");
}
