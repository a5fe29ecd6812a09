use crate::support::{RECOVERS, YIELDS, data, refused, run};

#[test]
fn the_parameters_under_q_are_the_polynomial_of_the_eigenvalues() {
    // (z + 0.1) (z² + z + 0.34) has the roots -0.1 and -0.5 ± 0.3i.
    run("for years in [0.5, 1.5, 4] {
            let roots = canonical_gaussian(#{ time_scale: years }).at(#{ kq1: 1.1, kq2: 0.44, kq3: 0.034 }).q_eigenvalues;
            assert_close(roots.map(|k| k.re), [0.1, 0.5, 0.5], 1e-12);
            assert_close(roots.map(|k| k.im), [0, 0.3, -0.3], 1e-12);
        }
        for size in 1..=6 {
            let given = [-0.05, 0.1, 0.4, 0.9, 1.5, 3].extract(0, size);
            assert_close(canonical_gaussian(#{ q_eigenvalues: given }).q_eigenvalues.map(|k| k.re), given, 1e-8);
        }");
}

#[test]
fn any_model_has_eigenvalues_under_q_for_the_factors_that_price() {
    run("assert_close(afns().at(#{ lambda: 0.6 }).q_eigenvalues.map(|k| k.re), [0, 0.6, 0.6], 1e-12);
        assert_close(cir().q_eigenvalues[0].re, cir().params.kappa + cir().params.lambda, 1e-12);
        let unspanned = canonical_gaussian(#{ q_eigenvalues: [0.1, 0.4], unspanned: [\"cpi\"] });
        assert_close(unspanned.q_eigenvalues.map(|k| k.re), [0.1, 0.4], 1e-12);
        assert(unspanned.loadings([1, 10]).column(\"cpi\") == [0, 0]);");
}

#[test]
fn one_factor_is_a_rotation_of_the_one_factor_model_with_free_drifts() {
    run(&format!(
        "{YIELDS} let r = factor(\"r\");
        let drifts = #{{ p: param(\"a\", 0.01) - param(\"b\", 0.3) * r, q: param(\"c\", 0.01) - param(\"d\", 0.2) * r }};
        let plain = vasicek().dynamics(r, drifts + #{{ vol: positive(\"sigma\", 0.01) }}).noise(\"riskfree\", positive(\"noise\", 0.002));
        let fits = [plain, canonical_gaussian(#{{ factors: 1 }})].map(|model| model.fit(yields, #{{ starts: 1 }}));
        assert_close(fits[0].loglik, fits[1].loglik, 1e-4);
        assert_close(fits[0].params.d, fits[1].params.kq1, 1e-5);"
    ));
}

#[test]
fn a_zero_and_a_repeated_root_give_the_fit_of_afns() {
    run(&format!(
        "{YIELDS} let once = #{{ starts: 1 }};
        let lambda = positive(\"lambda\", 0.5);
        let repeated = canonical_gaussian(#{{ q_eigenvalues: [0, lambda, lambda] }}).fix(\"rho0\").fit(yields, once);
        let nelson = afns(#{{ kp: \"full\", vol: \"triangular\" }}).noise(\"riskfree\", positive(\"noise\", 0.001)).fit(yields, once);
        assert_close(repeated.loglik, nelson.loglik, 1e-3);
        assert_close(repeated.term_premium(10).column(\"term_premium\"), nelson.term_premium(10).column(\"term_premium\"), 2e-5);"
    ));
}

#[test]
fn complex_roots_and_an_unspanned_series_are_recovered() {
    run(&format!(
        "{RECOVERS} let model = canonical_gaussian(#{{ factors: 2, unspanned: \"cpi\" }});
        let truth = model.at(#{{ kq1: 0.6, kq2: 0.25, rho0: 0.02, kp13: -0.4, theta_cpi: 0.02, noise: 0.0005 }});
        let sample = truth.simulate(#{{ periods: 600, maturities: [0.5, 1, 2, 5, 10], seed: 3 }}).data;
        let fit = model.fit(sample, #{{ starts: 3 }});
        recovers(fit, truth, [\"kq1\", \"kq2\", \"sigma_cpi\"]);
        is_as_likely(fit, truth);
        assert(fit.starts_agreeing > 1 && \"Eigenvalues of K^Q: 0.\" in `${{fit}}`);
        assert_close(fit.model.q_eigenvalues[0].im, 0.4, 0.01);"
    ));
}

#[test]
fn wrong_options_are_named() {
    for (options, cause) in [
        ("factors: 0", "whole number from 1 to 12"),
        ("factors: 3, q_eigenvalues: [0, 1]", "an array of 3 numbers"),
        ("q_eigenvalues: \"complex\"", "\"any\", \"real\""),
        ("unspanned: [\"level\"]", "no other factor has"),
        ("time_scale: 0", "number of years"),
    ] {
        refused(&format!("canonical_gaussian(#{{ {options} }})"), cause);
    }
}

#[test]
#[ignore = "needs the samples of Joslin, Singleton and Zhu and of Japan's Ministry of Finance"]
fn the_search_finds_the_published_roots_and_the_complex_ones_of_japan() {
    let (us, japan) =
        (data("clean/jsz_zero_yields.csv"), data("downloads/japan_mof_jgbcme_all.csv"));
    run(&format!(
        "let fit = canonical_gaussian().fit(read_panel({us}));
        assert_close(fit.model.q_eigenvalues.map(|k| exp(-k.re / 12) - 1), [-0.00245, -0.0472, -0.0739], 2e-4);
        let japan = read_panel({japan}).between(1995, 2024).resample(\"monthly\").par_to_zero();
        let hard = canonical_gaussian().fit(japan.select([1, 2, 3, 5, 7, 10]));
        assert(hard.converged && hard.loglik > 13014.7 && hard.model.q_eigenvalues.some(|k| k.im > 0));"
    ));
}
