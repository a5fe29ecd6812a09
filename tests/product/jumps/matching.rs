//! Models whose spreads are shifted to match a credit curve.

use super::AGREES;
use crate::support::{Folder, refused, run};

const MATCHED: &str = r#"
    let terms = #{ recovery: 0.4, discount: 0.03 };
    let today = credit_curve("2024-03-20", #{ "1y": 0.02, "3y": 0.03, "5y": 0.028 }, terms);
    let classes = cir_classes(["AA", "A", "BBB"], #{ preset: "schirm_cdo" });
    let state = classes.long_run_mean;
    let matched = classes.match_curve(today, state, #{ curve: "BBB" });
    let times = [0, 0.3, 1, 2.5, 5, 7];"#;

#[test]
fn survival_is_the_curves_whatever_the_spread_stands_for() {
    run(&format!(
        r#"{MATCHED}
        for model in [matched, matched.at(#{{ sigma_BBB: 0.4 }}), matched.only("BBB").match_curve(today, #{{ common: 0, BBB: 0 }})] {{
            let own = if model.factors.len() == 2 {{ #{{ common: 0, BBB: 0 }} }} else {{ state }};
            for options in [#{{}}, #{{ recovery: 0.2 }}, #{{ recovery: 0.4, spread_is: "loss_rate" }}] {{
                assert_close(model.survival("BBB", times, own, options), today.survival(times), 1e-14);
            }}
        }}
        assert_close(matched.spread("BBB", [0, 4], state), [today.intensity(0), -ln(today.survival(4)) / 4], 1e-14);
        assert_close(matched.only("BBB").credit_table("BBB", [4]).column("survival"), [today.survival(4)], 1e-14);
        assert(matched.spread("A", 4, state) == classes.spread("A", 4, state) && matched.warnings == []);"#
    ));
}

#[test]
fn the_shift_is_the_same_at_any_state_and_under_p() {
    run(&format!(
        r#"{MATCHED}
        let gap = matched.spread("BBB", 4, state) - classes.spread("BBB", 4, state);
        let other = state + #{{ common: 0.05 }};
        assert_close(matched.spread("BBB", 4, other) - classes.spread("BBB", 4, other), gap, 1e-14);
        let ratio = |model| model.survival("BBB", 4, other, #{{ measure: "P" }});
        assert_close(ratio.call(matched) / ratio.call(classes), exp(-4 * gap), 1e-14);
        let expected = |model| model.expected_short_rate(4, state, #{{ curve: "BBB" }});
        assert_close(expected.call(matched) - expected.call(classes), gap, 1e-14);

        let early = matched.spread("BBB", 1, state) - classes.spread("BBB", 1, state);
        let later = matched.after(1).spread("BBB", 3, other) - classes.spread("BBB", 3, other);
        assert_close(early + 3 * later, 4 * gap, 1e-14);"#
    ));
}

#[test]
fn swaps_and_bonds_are_those_of_the_curve_alone() {
    run(&format!(
        r#"{MATCHED}
        // The legs by the midpoint rule, on a grid that holds the payment dates.
        let protection = 0;
        let annuity = 0;
        for k in 0..2000 {{
            let middle = (k + 0.5) / 400;
            let value = (today.survival(k / 400) - today.survival((k + 1) / 400)) * exp(-0.03 * middle);
            protection += 0.6 * value;
            annuity += value * (middle % 0.25);
        }}
        for k in 1..=20 {{ annuity += today.survival(k / 4) * exp(-0.03 * k / 4) / 4; }}
        assert_close(matched.cds_spread("BBB", 5, state, #{{ discount: 0.03 }}), protection / annuity, 1e-9);
        assert_close(matched.bond_price("BBB", 5, state, terms + #{{ loss: "par" }}), today.survival(5) * exp(-0.15) + protection * 0.4 / 0.6, 1e-8);
        assert_close(matched.bond_price("BBB", 5, state, #{{ discount: 0 }}), today.survival(5), 1e-14);"#
    ));
}

#[test]
fn both_curves_match_in_either_order_and_age_together() {
    run(&format!(
        r#"{MATCHED}
        let model = bakshi_madan_zhang(#{{ preset: "BBB1" }});
        let state = model.long_run_mean;
        let first = model.match_curve(0.05, state).match_curve(today, state);
        let second = model.match_curve(today, state).match_curve(0.05, state);
        for both in [first, second] {{
            assert_close(both.survival("credit", times, state), today.survival(times), 1e-13);
            assert_close(both.zero_yield(5, state), 0.05, 1e-10);
        }}
        let rates = model.match_curve(0.05, state);
        let added = |years, maturity| ln(rates.after(years).survival("credit", maturity, state) / first.after(years).survival("credit", maturity, state));
        assert_close(added.call(0, 2) + added.call(2, 3), added.call(0, 5), 1e-13);"#
    ));
}

#[test]
fn a_shift_adds_as_much_above_a_lower_bound() {
    run(&format!(
        r#"{MATCHED} let s = factor("s");
        let state = #{{ r: 0.001, s: 0.012 }};
        let free = vasicek().dynamics(s, #{{ p: -s, q: 0.3 * (0.012 - s), vol: 0.004 }}).credit("A", s - 0.05 * factor("r"));
        let bounded = free.lower_bound(0);
        for years in [0.7, 4] {{
            for figure in [|m| m.spread("A", years, state), |m| ln(m.bond_price("A", years, state))] {{
                let added = |model| figure.call(model.match_curve(today, state)) - figure.call(model);
                assert_close(added.call(bounded), added.call(free), 1e-9);
            }}
        }}"#
    ));
}

#[test]
fn pools_have_the_curves_defaults_and_losses() {
    run(&format!(
        r#"{MATCHED} {AGREES}
        let expected = 20 * (1 - today.survival(5));
        for meaning in ["intensity", "loss_rate"] {{
            for own in [false, true] {{
                let pool = portfolio(matched, terms + #{{ maturity: 5, spread_is: meaning }}).add("BBB", 20, #{{ own_factor: own }});
                let exact = pool.exact();
                assert_close(exact.defaults.mean, expected, 1e-10);
                let drawn = pool.simulate(#{{ paths: 2000, steps_per_year: 6 }});
                agrees(drawn.defaults, expected);
                agrees(drawn.pv_loss, exact.pv_loss.mean);
            }}
        }}
        assert(portfolio(matched, terms + #{{ maturity: 5 }}).add("BBB", 5).warnings == []);"#
    ));
}

#[test]
fn a_bond_loses_the_market_value_that_the_shift_leaves() {
    run(&format!(
        r#"{MATCHED} {AGREES}
        // Whenever the name defaults, a zero bond without recovery loses what its spread pays for.
        let pool = portfolio(matched, #{{ maturity: 5, discount: 0, loss: "market_value", coupon: 0, recovery: 0 }}).add("BBB", 100);
        let constant = affine_model("constant").dynamics(factor("x"), #{{ p: -factor("x"), q: 0, vol: 0 }}).credit("BBB", factor("x"));
        let known = portfolio(constant.match_curve(today, #{{ x: 0 }}), #{{ maturity: 5, discount: 0, loss: "market_value", coupon: 0, recovery: 0 }});
        let survival = today.survival(5);
        agrees(known.add("BBB", 100).simulate(#{{ paths: 2000, steps_per_year: 12 }}).loss, -100 * survival * ln(survival));
        assert_close(pool.simulate(#{{ paths: 2000, steps_per_year: 12 }}).loss.mean / (-100 * survival * ln(survival)), 1, 0.03);"#
    ));
}

#[test]
fn a_shift_that_can_make_the_intensity_negative_warns() {
    let low = r#"let low = credit_curve("2024-03-20", #{ "5y": 0.008 }, terms);"#;
    let warnings = run(&format!(
        r#"{MATCHED} {low}
        let model = classes.match_curve(low, state, #{{ curve: "BBB" }});
        assert(portfolio(model, terms + #{{ maturity: 5 }}).add("BBB", 5).simulate(#{{ paths: 10 }}).warnings.contains(model.warnings[0]));
        let floored = classes.credit("BBB", factor("BBB") + 0.01).match_curve(low, state, #{{ curve: "BBB" }});
        assert(floored.shift_path.column("BBB").all(|shift| shift < 0) && floored.warnings == []);
        model.warnings"#
    ));
    assert!(warnings.contains("the intensity of `BBB` can be negative"), "{warnings}");
    let scaled = run(&format!(
        r#"{MATCHED} matched.credit_table("BBB", [5], #{{ recovery: 0.7, spread_is: "loss_rate" }}).warnings"#
    ));
    assert!(scaled.contains("can be negative"), "{scaled}");
}

#[test]
fn a_curve_quoted_in_swaps_lends_their_terms() {
    run(r#"let model = duffie_garleanu();
        let state = model.long_run_mean;
        let terms = #{ recovery: 0.3, discount: 0.04, frequency: 2, accrual: false };
        let quoted = model.quoted("credit", "cds", terms);
        let premium = model.cds_spread("credit", 5, state, terms);
        assert(quoted.cds_spread("credit", 5, state) == premium);
        assert(quoted.credit_table("credit", [5]).column("cds_spread") == [premium]);
        assert(quoted.survival("credit", 5, state) == model.survival("credit", 5, state, #{ recovery: 0.3 }));
        assert(quoted.survival("credit", 5, state, #{ recovery: 0 }) == model.survival("credit", 5, state));
        assert_close(quoted.simulate(#{ periods: 2, maturities: [5], noise: false }).data.credit.column("5y")[0], premium, 1e-8);"#);
}

#[test]
fn a_match_is_printed_and_saved() {
    let folder = Folder::new();
    let path = folder.literal("matched.json");
    let text = run(&format!(
        r#"{MATCHED} let later = matched.after(0.5);
        save(later, {path});
        assert(load({path}).survival("BBB", times, state) == later.survival("BBB", times, state));
        load({path})"#
    ));
    assert!(text.contains("matches the credit curve of 2024-03-20, 0.5 years ago"), "{text}");
}

#[test]
fn what_cannot_follow_a_shift_is_refused() {
    for (code, cause) in [
        ("matched.fit(classes.simulate(#{ periods: 20 }).data)", "fit first"),
        ("matched.simulate()", "cannot run through a sample"),
        ("classes.match_curve(today, state)", "say which `curve` is to match: AA, A"),
        (r#"classes.match_curve(0.02, state, #{ curve: "A" })"#, "credit_curve(date, quotes)"),
        (
            r#"classes.match_curve(today, state, #{ curve: "A", factor: "A" })"#,
            "is for a zero curve",
        ),
        ("vasicek().match_curve(today, #{ r: 0 })", "has no credit curve"),
        ("portfolio(matched.after(1), terms)", "lies in its past"),
        (
            r#"portfolio(matched.match_curve(today, state + #{ A: 0 }, #{ curve: "A" }), terms)"#,
            "matched at different ones",
        ),
    ] {
        refused(&format!("{MATCHED} {code}"), cause);
    }
}
