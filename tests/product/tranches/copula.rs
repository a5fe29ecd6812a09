//! The copula's exact law against SciPy, enumeration and its own simulation.

use proptest::prelude::*;
use statrs::distribution::{Continuous, ContinuousCDF, Normal};

use super::{AGREE, CURVES};
use crate::support::{Folder, refused, run, seeded};

/// From SciPy's binomial, normal and t laws on 3,001 values of the factor.
#[test]
fn premiums_are_scipy_s_for_normal_and_t_laws() {
    let cases = [
        (
            "correlation: 0.3",
            [0.148_788_057_8, 0.047_412_010_44, 0.020_424_179_15, 7.469_596_05e-4],
        ),
        (
            "correlation: 0.95",
            [0.023_534_444_49, 0.018_153_431_42, 0.015_623_428_56, 4.661_784_904e-3],
        ),
        (
            "correlation: 0.3, common_df: 5",
            [0.146_053_791_1, 0.041_263_078_22, 0.017_342_793_19, 1.040_204_893e-3],
        ),
        (
            "correlation: 0.3, own_df: 5",
            [0.176_298_402_5, 0.042_347_634_67, 0.016_365_286_61, 6.339_790_931e-4],
        ),
        (
            "correlation: 0.3, common_df: 5, own_df: 5",
            [0.170_791_227_6, 0.036_131_152_18, 0.013_740_149_64, 9.569_441_618e-4],
        ),
    ];
    for (options, premiums) in cases {
        run(&format!(
            r#"let copula = gaussian_copula(#{{ A: 0.01 }}, #{{ {options} }});
            let losses = portfolio(copula, #{{ maturity: 5, discount: 0.05, recovery: 0.4 }}).add("A", 100).exact();
            let ends = [[0, 0.03], [0.03, 0.06], [0.06, 0.1], [0.1, 1]];
            assert_close(ends.map(|t| losses.tranche(t[0], t[1], #{{ legs: "market" }}).premium), {premiums:?}, 2e-9);"#
        ));
    }
}

/// Each name has an intensity, a correlation and a loss. Returns the mean of a function of the loss
/// over one year, from every set of defaults.
fn enumerated(names: &[(f64, f64, f64)], function: impl Fn(f64) -> f64) -> f64 {
    let normal = Normal::standard();
    let given = |factor: f64| {
        let chance = |&(hazard, rho, _): &(f64, f64, f64)| {
            let threshold = normal.inverse_cdf(1.0 - (-hazard).exp());
            normal.cdf((threshold - rho.sqrt() * factor) / (1.0 - rho).sqrt())
        };
        let mut outcomes = vec![(0.0, 1.0)];
        for (name, p) in names.iter().zip(names.iter().map(chance)) {
            let both = |&(loss, q): &(f64, f64)| [(loss, q * (1.0 - p)), (loss + name.2, q * p)];
            outcomes = outcomes.iter().flat_map(both).collect();
        }
        outcomes.iter().map(|&(loss, p)| p * function(loss)).sum::<f64>()
    };
    (-160..=160).map(|k| f64::from(k) / 20.0).map(|m| normal.pdf(m) * given(m) / 20.0).sum()
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn names_that_differ_in_every_way_are_as_enumerated(
        names in prop::collection::vec((0.0..0.5f64, 0.0..0.95f64, -3..9i32, 0..20i32), 1..7),
        is_round: bool, attachment in 0.0..0.5f64,
    ) {
        let notional = |k: usize| {
            let whole = if k == 0 || names[k].2 == 0 { 2.0 } else { f64::from(names[k].2) };
            if is_round { whole } else { whole * (2.0 + k as f64).sqrt() }
        };
        let recovery = |k: usize| f64::from(names[k].3) / 20.0;
        let each = |item: &dyn Fn(usize) -> String| (0..names.len()).map(item).collect::<String>();
        let terms: Vec<_> = (0..names.len()).map(|k| (names[k].0, names[k].1, notional(k) * (1.0 - recovery(k)))).collect();
        let pool: f64 = (0..names.len()).map(|k| notional(k).max(0.0)).sum();
        let lost = enumerated(&terms, |loss| (loss / pool - attachment).clamp(0.0, 0.2) / 0.2);
        run(&format!(
            "let copula = gaussian_copula(#{{ {} }}, #{{ correlation: #{{ {} }} }});
            let losses = portfolio(copula, #{{ maturity: 1, discount: 0 }}){}.exact();
            assert_close(losses.loss.mean, {:?}, 1e-8);
            let tranche = losses.tranche({attachment:?}, {attachment:?} + 0.2, #{{ frequency: 1 }});
            assert_close([tranche.expected_loss, tranche.premium], [{lost:?}, {lost:?}], {:?});",
            each(&|k| format!("n{k}: {:?},", names[k].0)),
            each(&|k| format!("n{k}: {:?},", names[k].1)),
            each(&|k| format!(".add(\"n{k}\", 1, #{{ notional: {:?}, recovery: {:?} }})", notional(k), recovery(k))),
            enumerated(&terms, |loss| loss),
            if is_round { 1e-8 } else { 1e-5 },
        ));
    }
}

#[test]
fn the_limits_of_correlation_are_independence_and_one_name() {
    run(
        r#"let losses = |rho, names| portfolio(gaussian_copula(#{ A: 0.02 }, #{ correlation: rho }), #{ maturity: 5, discount: 0 }).add("A", names).exact();
        let p = 1 - exp(-0.1);
        let many = losses.call(0, 20000).defaults;
        assert_close([many.mean, many.sd], [20000 * p, sqrt(20000 * p * (1 - p))], 1e-5);
        assert_close(losses.call(1 - 1e-14, 50).defaults.cdf(25), 1 - p, 1e-7);
        let free = portfolio(gaussian_copula(#{ A: 0, B: 900 }, #{ correlation: 0.5 }), #{ maturity: 5, discount: 0 }).add("A", 3).add("B", 2);
        assert_close([free.exact().defaults.mean, free.exact().defaults.sd, free.simulate().defaults.mean], [2, 0, 2], 1e-7);"#,
    );
}

#[test]
fn a_simulation_agrees_on_a_book_with_curves_early_bonds_and_shorts() {
    for tails in ["", "common_df: 4, own_df: 6"] {
        run(&format!(
            r#"{CURVES}
            let pool = portfolio(gaussian_copula(curves, #{{ correlation: 0.4, {tails} }}), terms).add_curves(curves)
                .add("Acme", 1, #{{ issuer: "Acme", maturity: "2025-06-01", notional: 2, recovery: 0.1 }})
                .add("Core", 6, #{{ maturity: 2.2 }}).add("Bolt", 2, #{{ notional: -0.5 }});
            let contracts = [|r| r.tranche(0, 0.1, market), |r| r.tranche(0.1, 0.3), |r| r.tranche(0.2, 1, market), |r| r.tranche(0.1, 0.8, #{{ legs: "isda", maturity: "2026-06-20" }})];
            {AGREE}"#
        ));
    }
}

#[test]
fn a_basket_pays_the_loss_of_the_name_that_triggers_it() {
    // Of independent names, the first to default is each in proportion to its intensity.
    run(r#"let copula = gaussian_copula(#{ A: 0.1, B: 0.3 }, #{ correlation: 0 });
        let first = portfolio(copula, #{ maturity: 2, discount: 0 }).add("A", 2, #{ recovery: 0.8 }).add("B", 1).exact().nth_to_default(1);
        assert_close([first.expected_loss, first.pv_loss.mean], [1, 1].map(|x| (1 - exp(-1)) * (0.4 * 0.2 + 0.6)), 1e-5);
        assert_close(first.loss.cdf(0.5), exp(-1) + 0.4 * (1 - exp(-1)), 1e-5);"#);
    run(&format!(
        r#"{CURVES}
        let pool = portfolio(gaussian_copula(curves, #{{ correlation: 0.5 }}), terms).add_curves(curves).add("Acme", 3, #{{ notional: 3, maturity: 1.1 }});
        let contracts = [1, 2, 4].map(|n| |r| r.nth_to_default(n, #{{ legs: "market" }}));
        {AGREE}"#
    ));
}

#[test]
fn a_copula_states_what_it_assumes_and_loads_whole() {
    let folder = Folder::new();
    run(&format!(
        r#"{CURVES}
        let copula = gaussian_copula(#{{ A: 0.012, B: curves.curve("Bolt") }}, #{{ correlation: #{{ A: 0.2, B: 0.5 }}, own_df: 4 }});
        save(copula, {file});
        let losses = |copula| portfolio(copula, terms + #{{ spread_is: "loss_rate" }}).add("A", 5, #{{ recovery: 0.4 }}).add("B", 1).exact();
        let text = `${{losses.call(copula)}}`;
        assert(text == `${{losses.call(load({file}))}}` && "20% to 50%" in text && "4 degrees of freedom" in text, text);
        assert_close(losses.call(copula).defaults.mean, 6 - 5 * exp(-0.06) - curves.curve("Bolt").survival(3), 1e-8);
        let plain = portfolio(gaussian_copula(#{{ A: 0.01 }}), terms).add("A", 1);
        assert(plain.warnings == [] && "no `correlation`" in plain.exact().warnings[0]);
        assert("only a label" in plain.add("A", 1, #{{ sector: "oil" }}).warnings[0]);
        assert("no common unit" in `${{plain.add("A", 1, #{{ notional: sqrt(2) }}).exact()}}`);"#,
        file = folder.literal("copula.json")
    ));
}

#[test]
fn mistakes_get_a_clear_error() {
    let cases = [
        ("gaussian_copula(#{ A: 0.01 }, #{ correlation: 1 })", "at least 0 and below 1"),
        ("gaussian_copula(#{ A: 0.01 }, #{ correlation: -0.1 })", "at least 0 and below 1"),
        (
            "gaussian_copula(#{ A: 0.01, B: 0.1 }, #{ correlation: #{ A: 0.1 } })",
            "no value for the class `B`",
        ),
        ("gaussian_copula(#{ A: 0.01 }, #{ own_df: 2 })", "`own_df` must be above 2"),
        ("gaussian_copula(#{ A: -0.01 })", "the intensity of `A`"),
        ("gaussian_copula(0.01)", "a map by class"),
        ("portfolio(gaussian_copula(curves), #{ maturity: 1 })", "give `discount`"),
        (
            "portfolio(gaussian_copula(curves), terms + #{ loss: \"market_value\" })",
            "no prices of bonds",
        ),
        ("portfolio(gaussian_copula(curves), terms + #{ common: \"x\" })", "not a copula"),
        (
            "portfolio(gaussian_copula(curves), terms + #{ measure: \"P\" }).add(\"Acme\", 1)",
            "under Q",
        ),
        ("portfolio(gaussian_copula(curves), terms).add(\"Acne\", 1)", "did you mean `Acme`"),
    ];
    for (code, cause) in cases {
        refused(&format!("{CURVES} {code}"), cause);
    }
}
