//! Swap curves and credit curves from quotes in a script.

use proptest::prelude::*;

use super::{all_refused, in_market};
use crate::support::{Folder, run, seeded};

#[test]
fn deposits_and_swaps_have_their_textbook_discount_factors() {
    run(r#"let rates = swap_curve("2025-01-15", #{
            deposits: #{ "1y": 0.05 }, swaps: #{ "2y": 0.06 }, frequency: "annual", settlement_lag: 0, deposit_day_count: "act/365",
        });
        assert_close(rates.zero_price(["2026-01-15", "2027-01-15"]), [1 / 1.05, (1 - 0.06 / 1.05) / 1.06], 1e-15);
        assert_close([rates.zero_yield(0), rates.zero_yield(0.5), rates.forward_rate(1)], [1, 1, 1].map(|x| ln(1.05)), 1e-15);
        assert_close(rates.forward_rate(2.5), ln(rates.zero_price(1) / rates.zero_price(2)), 1e-15);
        // Saturday the 31st moves back, and so does a holiday on the 30th.
        let late = swap_curve("2025-03-31", #{ overnight: #{ "2m": 0.04 }, settlement_lag: 0, holidays: ["2025-05-30"] });
        assert_close(late.zero_price("2025-05-29"), 1 / (1 + 0.04 * 59 / 360), 1e-15);
        assert(late.table.column("maturity") == ["2025-05-29"]);"#);
}

#[test]
fn a_swap_curve_serves_wherever_a_curve_does() {
    in_market(
        r#"let matched = vasicek().match_curve(rates, #{ r: 0.05 });
        // The deposit of a year and the swap of five end after 369 and 1828 days.
        let times = [369 / 365, 1828 / 365];
        assert_close(matched.zero_yield(times, #{ r: 0.05 }), rates.zero_yield(times), 1e-10);
        let model = cir_classes(["A"]);
        let survival = model.survival("A", 4, model.long_run_mean);
        assert_close(model.bond_price("A", 4, model.long_run_mean, #{ discount: rates }), survival * rates.zero_price(4), 1e-14);
        assert(portfolio(model, #{ maturity: 30, discount: rates }).add("A", 2).warnings[0].contains("far beyond"));"#,
    );
}

#[test]
fn every_kind_of_quote_gives_the_same_curve() {
    in_market(
        r#"let upfronts = #{};
        let quoted = #{};
        for tenor in spreads.keys() {
            let contract = cds("2024-05-15", tenor, terms + #{ coupon: 0.05 });
            upfronts[contract.maturity] = contract.upfront(curve);
            quoted[tenor] = contract.quoted_spread(contract.upfront(curve));
        }
        let mixed = spreads + #{ "3y": #{ upfront: upfronts["2027-06-20"], coupon: 0.05 }, "7y": () };
        for other in [
            credit_curve("2024-05-15", upfronts, terms + #{ quotes: "upfront", coupon: 0.05 }),
            credit_curve("2024-05-15", quoted, terms + #{ quotes: "quoted_spread", coupon: 0.05 }),
            credit_curve("2024-05-15", mixed, terms),
        ] {
            assert_close(other.table.column("intensity"), curve.table.column("intensity"), 1e-13);
            assert_close(other.bumped(0.001).table.column("par_spread"), [0.013, 0.017, 0.021, 0.022], 1e-14);
        }
        assert(abs(quoted["5y"] - 0.02) > 1e-5);"#,
    );
}

#[test]
fn an_intensity_may_be_zero_or_far_above_one() {
    run(r#"let terms = #{ recovery: 0.6, discount: 0.01 };
        let distressed = credit_curve("2019-03-20", #{ "6m": 0.1214, "1y": 0.1769, "2y": 0.2471, "3y": 0.2816 }, terms);
        assert(distressed.intensity(3) > 1 && distressed.warnings == []);
        let doomed = credit_curve("2019-03-20", #{ "6m": 20 }, terms);
        assert(doomed.intensity(0) > 50 && doomed.warnings[0].contains("spreads are decimals"));
        let safe = credit_curve("2019-03-20", #{ "1y": 0, "2y": 0 }, terms);
        assert(safe.survival(2) == 1);
        // The first quote's bump takes the second intensity below zero.
        assert_close(cds("2019-03-20", "2y", #{ coupon: 0 }).cs01(safe).column("cs01"), [0, 2.26e-4], 1e-6);"#);
}

proptest! {
    #![proptest_config(seeded(24))]
    #[test]
    fn a_curve_prices_its_own_quotes(
        day in 1..29, month in 1..13, recovery in 0.0..0.7f64, rate in -0.02..0.15f64,
        level in -4.0..-1.6f64, slopes in prop::array::uniform2(0.9..1.4f64),
    ) {
        let short = 10f64.powf(level);
        let (middle, long) = (short * slopes[0], short * slopes[0] * slopes[1]);
        run(&format!(r#"let date = "2023-{month:02}-{day:02}";
            let quotes = #{{ "6m": {short}, "2y": {middle}, "7y": {long} }};
            let curve = credit_curve(date, quotes, #{{ recovery: {recovery}, discount: {rate} }});
            for tenor in quotes.keys() {{
                assert_close(cds(date, tenor, #{{ coupon: quotes[tenor] }}).value(curve), 0, 1e-14);
            }}"#));
    }
}

#[test]
fn curves_and_contracts_print_plot_save_and_load() {
    let folder = Folder::new();
    let (json, picture) = (folder.literal("saved.json"), folder.literal("saved.svg"));
    let printed = in_market(&format!(
        r#"let points = credit_curve("2024-05-15", #{{ "2027-01-04": #{{ upfront: 0.3, coupon: 0.05 }} }},
            #{{ discount: vasicek(), holidays: ["2024-06-20"], roll: "quarterly" }});
        let both = credit_curves(#{{ Acme: curve, Bolt: points }});
        let contract = cds("2024-05-15", "3y", terms + #{{ coupon: 0.01, notional: -5e6, holidays: ["2024-05-16"] }});
        for value in [rates, curve, points, both, contract] {{
            save(value, {json});
            assert(to_json(load({json})) == to_json(value) && `${{load({json})}}` == `${{value}}`, value);
            if type_of(value) != "cds" {{ save(plot(value), {picture}); }}
        }}
        save([contract, both], {json});
        assert(load({json})[0].value(load({json})[1].curve("Bolt")) == contract.value(points));
        `${{curve}}`"#
    ));
    for assumption in ["Recovery is 35%", "swap curve of 2024-05-15", "twice a year"] {
        assert!(printed.contains(assumption), "{printed}");
    }
}

#[test]
fn mistakes_get_a_clear_error() {
    let of = |quotes: &str, more: &str| {
        format!(r#"credit_curve("2024-05-15", #{{ {quotes} }}, terms + #{{ {more} }})"#)
    };
    let swaps = |options: &str| format!(r#"swap_curve("2024-05-15", #{{ {options} }})"#);
    all_refused(&[
        (&swaps(r#"deposits: #{ "0.00000000001y": 0.03 }"#), "a tenor is whole months"),
        (
            &of(r#""1y": 0.05, "3y": 0.01"#, ""),
            "3y: a spread of 100 bp implies a negative intensity",
        ),
        (&of(r#""1y": 0.01, "3y": 0.9"#, ""), "3y: no intensity gives a spread of 9000 bp"),
        (
            &of(r#""5y": 0.7"#, r#"quotes: "upfront", coupon: 0.05"#),
            "5y: an upfront of 0.7 is not below",
        ),
        (&of(r#""5y": 0.1"#, r#"quotes: "upfront""#), "needs a `coupon`"),
        (&of(r#""5y": 0.1"#, "coupon: 0.05"), "say what the quotes are"),
        (&of(r#""5y": 0.01, "2029-06-20": 0.01"#, ""), "both end on 2029-06-20"),
        (&of(r#""5y": 100"#, r#"units: "bp""#), "`units` is an option for a file"),
        (&of(r#""5y": 0.01"#, "discount: ()"), "give `discount`"),
        (&of("", ""), "at least one quote"),
        ("curve.bumped(-0.015)", "1y: a spread cannot be negative"),
        (r#"curve.bumped(0.05, #{ tenor: "1y" })"#, "3y: a spread of 160 bp implies a negative"),
        (r#"curve.bumped(0.001, #{ tenor: "2y" })"#, "unknown tenor `2y`"),
        (r#"curve.survival("2024-01-01")"#, "after the curve's date 2024-05-15"),
        (&swaps(r#"swaps: #{ "2y": 4.7 }"#), "the 2y swap: the rate 4.7 is too large"),
        (&swaps(r#"deposits: #{ "12m": 0.05 }, swaps: #{ "1y": 0.05 }"#), "after the 1y deposit"),
        (&swaps(r#"swaps: #{ "2y": 0.04 }, overnight: #{ "1y": 0.04 }"#), "different curves"),
        (&swaps(r#"swaps: #{ "10y": 0.01, "11y": 0.5 }"#), "the 11y swap: no forward rate"),
        (&swaps(r#"swaps: #{ "2y": 0.04 }, frequency: 5"#), "`frequency` is 1, 2, 4 or 12"),
        (&swaps(""), "give rates by tenor"),
    ]);
}
