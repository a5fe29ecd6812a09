//! Dates, short positions, names with their own curves, and whose each factor is.

use super::{AGREE, CURVES};
use crate::support::{Folder, refused, run};

/// Defines `model`: two classes, on a factor for the market, the industry and the firm.
const SECTORS: &str = r#"
    let root = |model, name, level| model.dynamics(factor(name), #{ p: 0.3 * (level - factor(name)), q: 0.3 * (level - factor(name)), vol: 0.25 * sqrt(factor(name)) });
    let model = affine_model("sectors");
    for (name, k) in ["economy", "industry", "firm", "rating"] { model = root.call(model, name, [0.01, 0.03, 0.01, 0.02][k]); }
    let all = factor("economy") + factor("industry") + factor("firm");
    let model = model.credit("A", all).credit("BBB", all + factor("industry") + factor("rating"));
    let whose = #{ factors: #{ industry: "sector", firm: "name" } };"#;

#[test]
fn names_share_exactly_the_factors_that_are_theirs() {
    run(&format!(
        r#"{CURVES} {SECTORS}
        let alive = |name, loading| model.credit("X", loading * factor(name)).survival("X", 3, model.long_run_mean);
        let both = |options, first, second| portfolio(model, terms + options).add("A", 1, #{{ sector: first }}).add("BBB", 1, #{{ sector: second }}).exact().defaults.cdf(0);
        let rest = alive.call("economy", 2) * alive.call("rating", 1);
        assert_close(both.call(whose, "banks", "banks"), rest * alive.call("industry", 3) * alive.call("firm", 1) ** 2, 1e-11);
        assert_close(both.call(whose, "banks", "oil"), rest * alive.call("industry", 1) * alive.call("industry", 2) * alive.call("firm", 1) ** 2, 1e-11);
        assert_close(both.call(#{{}}, "banks", "oil"), rest * alive.call("industry", 3) * alive.call("firm", 2), 1e-11);
        let rated = |options| portfolio(model, terms + options).add("BBB", 1, #{{ sector: 1 }}).add("BBB", 1, #{{ sector: 2 }}).exact().defaults.cdf(0);
        assert_close(rated.call(#{{ factors: #{{ rating: "common" }} }}) / rated.call(#{{}}), alive.call("rating", 2) / alive.call("rating", 1) ** 2, 1e-11);"#
    ));
}

#[test]
fn a_simulation_copies_them_likewise_with_or_without_integration() {
    for integrate in [true, false] {
        let agree = AGREE.replace("paths: 40000", &format!("paths: 10000, integrate: {integrate}"));
        run(&format!(
            r#"{CURVES} {SECTORS}
            let pool = portfolio(model, terms + whose).add("A", 4, #{{ sector: "banks" }}).add("A", 3, #{{ sector: "oil" }})
                .add("BBB", 4, #{{ sector: "banks" }}).add("BBB", 2, #{{ sector: "oil", own_factor: true }}).add("BBB", 2, #{{ sector: "banks", own_factor: true }});
            assert("Each sector, whatever the class, has a copy of: industry." in `${{pool}}`);
            let contracts = [|r| r.tranche(0, 0.1, market), |r| r.tranche(0.4, 1)];
            {agree}"#
        ));
    }
}

#[test]
fn each_name_has_the_survival_and_the_recovery_of_its_own_curve() {
    run(&format!(
        r#"{CURVES}
        let model = cir_classes(["A"]);
        let expected = curves.names.map(|name| 1 - curves.curve(name).survival(3));
        for options in [#{{}}, #{{ spread_is: "loss_rate", own_factor: true }}] {{
            let pool = portfolio(model, terms + options).add_curves(curves);
            let losses = pool.exact();
            assert(losses.warnings == [] && pool.table.column("recovery") == [0.4, 0.25, 0.4, 0.35], losses.warnings);
            assert_close(losses.defaults.mean, expected.sum(), 1e-11);
            assert_close(losses.loss.mean, expected.map(|p, k| p * [0.6, 0.75, 0.6, 0.65][k]).sum(), 1e-11);
        }}
        let pool = portfolio(model, terms).add_curves(curves).add("A", 5, #{{ curve: curves.curve("Dune") }}).add("A", 2, #{{ notional: -1 }});
        let contracts = [|r| r.tranche(0, 0.1, market), |r| r.tranche(0.2, 1, market)];
        {AGREE}
        assert("another recovery" in portfolio(model, terms + #{{ recovery: 0.4 }}).add_curves(curves).warnings[0]);"#
    ));
}

#[test]
fn a_matched_class_lends_its_curve_s_recovery_too() {
    run(&format!(
        r#"{CURVES} let model = cir_classes(["A"]);
        let matched = model.match_curve(curves.curve("Bolt"), model.long_run_mean);
        let pools = [portfolio(matched, terms).add("A", 2), portfolio(model, terms).add("A", 2, #{{ curve: curves.curve("Bolt") }})];
        let premiums = pools.map(|pool| pool.exact().tranche(0, 0.5, market).premium);
        assert_close(premiums[0], premiums[1], 1e-12);
        assert(pools[0].warnings == [] && "another recovery" in pools[0].add("A", 1, #{{ recovery: 0 }}).warnings[0]);"#
    ));
}

#[test]
fn a_curve_below_the_model_s_own_intensity_is_told_or_refused() {
    let pool = |level: f64| {
        format!(
            r#"{CURVES} let model = cir_classes(["A"]).at(#{{ theta_common: {level}, sigma_common: 0.5 }});
            let pool = portfolio(model, terms).add("A", 30, #{{ curve: curves.curve("Acme"), name: "Acme" }});"#
        )
    };
    run(&format!(
        r#"{} assert(pool.simulate(#{{ paths: 500 }}).warnings.some(|text| "can be negative" in text && "Acme" in text));"#,
        pool(0.2)
    ));
    refused(&format!("{} pool.exact()", pool(0.2)), "negative too often");
}

#[test]
fn a_short_position_offsets_its_issuer_s_bonds() {
    run(&format!(
        r#"{CURVES}
        for model in [cir_classes(["A"]), gaussian_copula(#{{ A: 0.02 }}, #{{ correlation: 0.3 }})] {{
            let rest = portfolio(model, terms + #{{ recovery: 0.4, spread_is: "loss_rate" }}).add("A", 5);
            let hedged = rest.add("A", 1, #{{ issuer: "X", notional: 3 }}).add("A", 1, #{{ issuer: "X", notional: -3 }});
            assert(hedged.notional == 8 && hedged.names == 6);
            let figures = |r| [r.loss.mean, r.loss.sd, r.pv_loss.mean];
            assert_close(figures.call(hedged.exact()), figures.call(rest.exact()), 1e-8);
            let short = rest.add("A", 5, #{{ notional: -1 }}).exact();
            assert_close([short.loss.mean, short.loss.quantile(0.01)], [0, -short.loss.quantile(0.99)], 1e-9);
        }}"#
    ));
}

#[test]
fn a_file_gives_dates_shorts_and_curves_by_issuer() {
    let folder = Folder::new();
    let files = [
        "issuer,rating,notional,maturity\nAcme,A,2,2026-03-20\nBolt,A,-1,18m\nAcme,A,1,2\n",
        "issuer;rating;notional;Maturity Date\nAcme;A;2,0;20.03.2026\nBolt;A;-1,0;18m\nAcme;A;1,0;20.03.2026\n",
        "issuer,notional,maturity\nAcme,2,3/20/26\nBolt,-1,1.5\nAcme,1,20260320\n",
    ];
    for content in files {
        run(&format!(
            r#"{CURVES}
            for model in [cir_classes(["A"]), gaussian_copula(curves, #{{ correlation: 0.3 }})] {{
                let pool = portfolio(model, terms + #{{ curves: curves }}).add_file({});
                assert(pool.table.column("maturity") == [2, 1.5, 2] && pool.table.column("recovery") == [0.4, 0.25, 0.4], pool);
                assert(pool.names == 2 && pool.notional == 3 && pool.warnings == [], pool);
            }}"#,
            folder.write("book.csv", content)
        ));
    }
    let pool = format!(
        "{CURVES} let pool = portfolio(cir_classes([\"A\"]), terms + #{{ curves: curves }});"
    );
    let add = |content: &str| format!("{pool} pool.add_file({})", folder.write("bad.csv", content));
    refused(
        &add("issuer,maturity\nAcme,2024-03-20\n"),
        "line 2, column `maturity`: the maturity 2024-03-20 must lie after",
    );
    refused(&add("issuer,maturity\nAcme,01/02/2026\n"), "date_order");
    assert!(run(&add("issuer,maturity\nAcne,1\n")).contains("no curve among `curves`"));
}

#[test]
fn a_class_that_is_quoted_in_default_swaps_lends_their_terms() {
    run(r#"let model = cir_classes(["A"]).quoted("A", "cds", #{ recovery: 0.4, discount: 0.03 });
        let losses = portfolio(model, #{ maturity: 5 }).add("A", 2).exact();
        assert_close(losses.loss.mean, 1.2 * model.default_probability("A", 5, model.long_run_mean), 1e-11);
        assert(losses.warnings == []);
        assert("another intensity" in portfolio(model, #{ maturity: 5, recovery: 0.2 }).add("A", 2).warnings[0]);"#);
}

#[test]
fn mistakes_get_a_clear_error() {
    let cases = [
        (r#"portfolio(model, #{ discount: 0, maturity: "2029-06-20" })"#, "has a `date`"),
        (
            r#"portfolio(model, terms + #{ date: "2030-01-01", maturity: "2029-06-20" })"#,
            "must lie after",
        ),
        (
            r#"portfolio(model, terms + #{ date: "2024-01-01" }).add_curves(curves, #{ class: "A" })"#,
            "is dated 2024-03-20",
        ),
        ("portfolio(model, terms).add_curves(curves)", "give `class`"),
        (
            r#"portfolio(model, terms).add_curves(curves, #{ class: "A" }).add("A", 1, #{ issuer: "Acme", curve: curves.curve("Bolt") })"#,
            "another `curve`",
        ),
        (
            r#"portfolio(model, terms + #{ factors: #{ firm: "firm" } })"#,
            "Known: common, sector, name",
        ),
        (r#"portfolio(model, terms + #{ factors: #{ form: "name" } })"#, "did you mean `firm`"),
        (r#"portfolio(model, terms + whose + #{ common: "firm" })"#, "says otherwise"),
        (
            r#"portfolio(schmid_zagst(), terms + #{ factors: #{ u: "name" } })"#,
            "`s` depends on `u`",
        ),
        (
            r#"portfolio(model, terms).add("A", 1, #{ notional: 0 })"#,
            "negative for a short position",
        ),
        (
            r#"portfolio(model, terms).add("A", 1, #{ notional: -1 }).exact().tranche(0, 1)"#,
            "long positions",
        ),
        (
            r#"portfolio(model, terms).add("A", 2).add("A", 1, #{ notional: -1 }).exact().nth_to_default(1)"#,
            "short positions",
        ),
    ];
    for (code, cause) in cases {
        refused(&format!("{CURVES} {SECTORS} {code}"), cause);
    }
}
