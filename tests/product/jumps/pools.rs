//! Pools whose intensities jump. The fixed figures come from inclusion and exclusion at 80 digits.

use super::{AGREES, JUMPING};
use crate::support::{refused, run};

const TERMS: &str =
    r#"let terms = #{ maturity: 5, discount: 0.03, recovery: 0.4, spread_is: "intensity" };"#;

#[test]
fn the_exact_law_matches_inclusion_and_exclusion() {
    run(&format!(
        r#"{JUMPING} {TERMS}
        let exact = portfolio(jumping, terms + #{{ state: start }}).add("credit", 125, #{{ own_factor: true }}).exact();
        assert_close([exact.defaults.cdf(0), 1 - exact.defaults.cdf(20)], [0.0779328832832, 0.0264262748032], 1e-12);
        assert_close(exact.tranche(0.03, 0.06, #{{ legs: "market" }}).premium, 0.0163926, 2e-5);"#
    ));
}

#[test]
fn jumps_that_wipe_out_the_pool_keep_its_first_two_moments() {
    run(&format!(
        r#"{JUMPING} {TERMS}
        for size in [0.5, 1000] {{
            let model = jumping.at(#{{ jump_size: size }});
            let law = portfolio(model, terms + #{{ state: start }}).add("credit", 40, #{{ own_factor: true }}).exact().defaults;
            let one = model.survival("credit", 5, start);
            let part = |spread| model.credit("part", spread).survival("part", 5, start);
            let both = part.call(2 * factor("common")) * part.call(factor("own")) ** 2;
            assert_close(law.mean, 40 * (1 - one), 1e-9);
            assert_close(law.sd ** 2, 40 * one + 40 * 39 * both - (40 * one) ** 2, 1e-8);
        }}"#
    ));
}

#[test]
fn simulated_jumps_give_the_exact_law_with_and_without_copies() {
    run(&format!(
        r#"{JUMPING} {TERMS} {AGREES}
        let model = jumping.at(#{{ jump_rate: 0.3, share: 0.5 }});
        let pool = portfolio(model, terms + #{{ state: start }}).add("credit", 6, #{{ own_factor: true }});
        let exact = pool.exact();
        for integrate in [true, false] {{
            let drawn = pool.simulate(#{{ paths: 4000, steps_per_year: 6, integrate: integrate }});
            agrees(drawn.defaults, exact.defaults.mean);
            agrees(drawn.tranche(0.3, 1).loss, exact.tranche(0.3, 1).loss.mean);
        }}"#
    ));
}

#[test]
fn copies_follow_a_jumping_factor_that_feeds_them() {
    let model = r#"let common = factor("common");
        let own = factor("own");
        let model = affine_model("fed")
            .dynamics(common, #{ p: 0.01 - common, q: 0.01 - common, vol: 0.001 })
            .dynamics(own, #{ p: 2 * (common - own), q: 2 * (common - own), vol: 0.002 })
            .jumps(common, #{ rate: 1, size: 0.1 }).credit("A", own);
        let state = #{ common: 0.01, own: 0.01 };
        let pool = |model| portfolio(model, #{ maturity: 2, discount: 0, state: state }).add("A", 5, #{ own_factor: true });"#;
    run(&format!(
        r#"{AGREES} {model}
        agrees(pool.call(model).simulate(#{{ paths: 3000 }}).defaults, 5 * model.default_probability("A", 2, state));"#
    ));
    refused(
        &format!("{model} pool.call(model.correlation(common, own, 0.5)).simulate()"),
        "correlated with those of `common`, which jumps",
    );
}
