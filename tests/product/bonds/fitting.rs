//! Fits of one curve: recovery, optimality and what is said about them.

use proptest::prelude::*;

use super::SIMULATED;
use crate::support::{refused, run, seeded};

const YEARS: &str = "let years = [0.25, 0.5, 1, 2, 3, 5, 7, 10, 15, 20, 30];";

#[test]
fn exact_prices_give_back_their_curve_under_every_option() {
    run(&format!(
        r#"{SIMULATED} let b = bonds(quotes(truth, "2024-01-15", "A", 20, |i| 0));
        for options in [#{{}}, #{{ weights: "inverse_duration" }}, #{{ target: "yields" }}, #{{ loss: "huber" }},
                        #{{ short_rate: 0.03 }}, #{{ decay: [1.5, 8] }}] {{
            let fit = fit_curve(b, "svensson", options);
            assert_close(fit.params.values(), truth.params.values(), 1e-7);
            assert(fit.rmse < 1e-9 && fit.converged && fit.warnings == [], `${{options}}`);
        }}"#
    ));
}

#[test]
fn each_objective_is_at_its_minimum() {
    run(&format!(
        r#"{SIMULATED} let b = bonds(quotes(truth, "2024-01-15", "A", 14, wobble));
        let quoted = b.column("dirty_price");
        for weights in ["equal", "inverse_duration"] {{
            let scales = b.column("duration").map(|d| if weights == "equal" {{ 1 }} else {{ d }});
            let cost = |params| b.price(static_curve(params)).reduce(|sum, p, i| sum + ((p - quoted[i]) / scales[i]) ** 2, 0);
            let best = fit_curve(b, "nelson_siegel", #{{ weights: weights }}).params;
            for name in best.keys() {{ for step in [-1e-5, 1e-5] {{
                let moved = best; moved[name] += step;
                assert(cost.call(moved) > cost.call(best), name);
            }} }}
        }}
        let fits = [#{{ target: "yields" }}, #{{ weights: "inverse_duration" }}, #{{}}].map(|options| fit_curve(b, "svensson", options));
        assert(fits[0].yield_rmse < fits[1].yield_rmse && fits[1].yield_rmse < fits[2].yield_rmse && fits[2].rmse < fits[1].rmse);"#
    ));
}

#[test]
fn the_huber_loss_resists_a_wrong_price() {
    run(&format!(
        r#"{SIMULATED} let b = bonds(quotes(truth, "2024-01-15", "A", 22, |i| wobble(i) / 5 + if i == 9 {{ 5 }} else {{ 0 }}));
        let miss = |loss| abs(fit_curve(b, "svensson", #{{ loss: loss }}).zero_yield(9) - truth.zero_yield(9));
        assert(miss.call("squared") > 8e-4 && miss.call("huber") < 0.5e-4);
        assert(fit_curve(b, "svensson", #{{ loss: "huber" }}).converged);"#
    ));
}

#[test]
fn the_short_rate_can_be_the_median_yield_under_a_year() {
    let years = "[0.25, 0.5, 0.75, 1, 2, 5, 10], [0.02, 0.026, 0.021, 0.03, 0.033, 0.04, 0.042]";
    run(&format!(
        r#"assert_close(fit_curve({years}, "nelson_siegel", #{{ short_rate: "median" }}).zero_yield(0), 0.021, 1e-15);"#
    ));
    refused(
        r#"fit_curve([1, 2, 5, 10], [0.01, 0.02, 0.03, 0.03], "nelson_siegel", #{ short_rate: "median" })"#,
        "a maturity under one year",
    );
}

#[test]
fn bounds_and_meaningless_parameters_are_reported() {
    run(&format!(
        r#"{SIMULATED} {YEARS}
        let line = fit_curve(years, years.map(|t| 0.01 + t / 500), "nelson_siegel");
        assert(line.on_bound == ["tau1"] && line.params.tau1 == 30);
        assert("bound of 30 years" in line.warnings[0] && "no economic meaning" in line.warnings[1]);
        let apart = fit_curve(years, truth.zero_yield(years), "svensson", #{{ decay_ratio: 5.5 }});
        assert(apart.on_bound == ["decay_ratio"]); assert_close(apart.params.tau2 / apart.params.tau1, 5.5, 1e-9);
        let narrow = fit_curve(years, truth.zero_yield(years), "svensson", #{{ decay_bounds: [1, 7.5] }});
        assert(narrow.on_bound == ["tau2"] && narrow.params.tau2 == 7.5);
        assert("look like percent" in fit_curve(years, truth.zero_yield(years).map(|y| 100 * y), "svensson").warnings[0]);
        assert("as many parameters" in fit_curve([1, 2, 5, 10], truth.zero_yield([1, 2, 5, 10]), "nelson_siegel").warnings[0]);"#
    ));
}

#[test]
fn flat_and_zero_yields_are_fitted_exactly() {
    run(&format!(
        r#"{YEARS} for level in [0, -0.005, 0.04] {{ for form in ["nelson_siegel", "svensson"] {{
            let fit = fit_curve(years, years.map(|t| level), form);
            assert_close(fit.zero_yield([0, 4, 100]), [level, level, level], 1e-12);
            assert(fit.converged && fit.warnings == []);
        }} }}"#
    ));
}

#[test]
fn mistakes_are_named() {
    let cases = [
        (
            r#"fit_curve(b.maturing(0, 4), "svensson")"#,
            "only 5 bonds: too few for the 6 free parameters",
        ),
        (r#"fit_curve([1, 1, 2, 2, 3], y, "nelson_siegel")"#, "different maturities"),
        (r#"fit_curve([1, 2, 3], y, "nelson_siegel")"#, "the maturities number 3 and the yields 5"),
        (r#"fit_curve([0, 1, 2, 3, 4], y, "nelson_siegel")"#, "element 0"),
        (r#"fit_curve([1, 2, 3, 4, 5], y)"#, "write fit_curve"),
        (
            r#"fit_curve([1, 2, 3, 4, 5], [1e200, 0, 1e200, 0, 1], "nelson_siegel")"#,
            "finite errors",
        ),
        (r#"fit_curve(b, "svenson")"#, "did you mean `svensson`"),
        (r#"fit_curve(b, "svensson", #{ weight: "equal" })"#, "did you mean `weights`"),
        (r#"fit_curve(b, "svensson", #{ decay: 2 })"#, "two different decay times"),
        (r#"fit_curve(b, "svensson", #{ decay: "common" })"#, "fit_curves"),
        (r#"fit_curve(b, "svensson", #{ decay_bounds: [2, 2.1] })"#, "no room"),
        (r#"fit_curve(b, "svensson", #{ short_rate: 3 })"#, "is a decimal"),
    ];
    let data = r#"let b = bonds(quotes(truth, "2024-01-15", "A", 8, wobble)); let y = [0.01, 0.02, 0.03, 0.03, 0.04];"#;
    for (code, cause) in cases {
        refused(&format!("{SIMULATED} {data} {code}"), cause);
    }
}

proptest! {
    #![proptest_config(seeded(20))]
    /// The curve that made the data is one candidate, so the global optimum is no worse.
    #[test]
    fn no_fit_is_worse_than_the_truth_in_any_unit(
        betas in prop::array::uniform3(-0.05..0.05f64), first in -2.0..1.8f64, gap in 0.1..1.5f64,
        is_reversed: bool, noise in prop::sample::select(vec![1e-6, 1e-4, 1e-3]),
    ) {
        let (short, long) = (first.exp(), (first + gap).exp());
        let (tau1, tau2) = if is_reversed { (long, short) } else { (short, long) };
        let [slope, hump, second] = betas;
        run(&format!(
            r#"{YEARS} let errors = years.map(|t, i| {noise} * sin(7 * i * i + 1));
            let truth = static_curve(#{{ beta0: 0.05, beta1: {slope}, beta2: {hump}, beta3: {second}, tau1: {tau1}, tau2: {tau2} }});
            let yields = truth.zero_yield(years).map(|y, i| y + errors[i]);
            let fit = fit_curve(years, yields, "svensson");
            assert(fit.converged && fit.rmse <= sqrt(errors.reduce(|sum, e| sum + e * e, 0) / years.len()));
            let in_bp = fit_curve(years, yields.map(|y| 1e4 * y), "svensson");
            assert_close(in_bp.zero_yield(years), fit.zero_yield(years).map(|y| 1e4 * y), 1e-4);"#
        ));
    }
}
