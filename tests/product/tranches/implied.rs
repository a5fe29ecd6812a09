//! Compound and base correlations.

use crate::support::{refused, run};

/// Defines `pool`, a function of the correlation, and `ends`, four tranches without prices.
const POOL: &str = r#"
    let pool = |rho| portfolio(gaussian_copula(#{ A: 0.01, B: 0.03 }, #{ correlation: rho }), #{ maturity: 3, discount: 0.03, recovery: 0.4 }).add("A", 30).add("B", 10);
    let ends = [[0, 0.03], [0.03, 0.07], [0.07, 0.15], [0.15, 1]].map(|t| #{ attachment: t[0], detachment: t[1] });
    let yearly = #{ legs: "market", frequency: 1 };"#;

#[test]
fn a_copula_s_own_prices_give_back_its_correlation() {
    run(&format!(
        r#"{POOL} for rho in [0, 0.15, 0.83] {{
            let implied = pool.call(rho).exact().implied_correlations(ends, yearly);
            assert_close(implied.column("base").extract(0, 3), [rho, rho, rho], 1e-7);
            assert(implied.column("base")[3] == ());
            for k in 0..4 {{
                assert(["compound", "second"].some(|root| abs((implied.column(root)[k] ?? 9) - rho) < 1e-7), implied);
            }}
        }}"#
    ));
}

#[test]
fn base_correlations_give_back_a_skew_also_where_no_compound_one_exists() {
    run(&format!(
        r#"{POOL} let skew = [0.1, 0.5, 0.55]; let below = 0; let quotes = [];
        for (rho, k) in skew {{
            let base = pool.call(rho).exact().tranche(0, ends[k].detachment, yearly + #{{ coupon: 0.01 }});
            let value = base.upfront * ends[k].detachment;
            quotes.push([ends[k].attachment, ends[k].detachment, (value - below) / (ends[k].detachment - ends[k].attachment), 0.01]);
            below = value;
        }}
        quotes.reverse();
        let implied = pool.call(0.9).implied_correlations(table(["attachment", "detachment", "upfront", "coupon"], quotes), yearly);
        assert_close(implied.column("base"), [0.55, 0.5, 0.1], 1e-8);
        assert(implied.column("roots")[1] == 0 && implied.column("compound")[1] == (), implied);
        assert("3% to 7% has no compound correlation" in implied.warnings[0], implied);"#
    ));
}

#[test]
fn two_roots_are_found_however_close_and_none_is_told() {
    run(&format!(
        r#"{POOL} let premium = |rho| pool.call(rho).exact().tranche(0.03, 0.07, yearly).premium;
        let peak = 0;
        for k in 1..60 {{ peak = max(peak, premium.call(k / 100)); }}
        let implied = |coupon| pool.call(0).implied_correlations(ends[1] + #{{ coupon: coupon }}, yearly);
        for coupon in [0.97 * peak, peak - 1e-8] {{
            let found = implied.call(coupon);
            assert(found.column("roots") == [2] && "two compound correlations" in found.warnings[0], found);
            assert_close(["compound", "second"].map(|root| premium.call(found.column(root)[0])), [coupon, coupon], 1e-11);
            assert("no tranche with the same terms detaches at 3%" in found.warnings[1]);
        }}
        assert(implied.call(1.001 * peak).column("roots") == [0]);
        let whole = pool.call(0).implied_correlations(#{{ attachment: 0, detachment: 1, coupon: 0.01 }}, yearly);
        assert("does not depend on the correlation" in whole.warnings[0] && whole.column("roots") == [()]);"#
    ));
}

#[test]
fn any_model_s_prices_imply_the_correlation_of_a_copula_with_its_curves() {
    run(&format!(
        r#"{POOL} let terms = #{{ maturity: 1, discount: 0.03, recovery: 0.4, spread_is: "intensity" }};
        let model = cir_classes(["A"]).at(#{{ theta_common: 0.03, sigma_common: 0.5 }});
        let dynamic = portfolio(model, terms).add("A", 40);
        let implied = dynamic.exact().implied_correlations(ends.extract(0, 2), yearly);
        let hazard = -ln(model.survival("A", 1, model.long_run_mean));
        for (rho, k) in implied.column("compound") {{
            let copula = portfolio(gaussian_copula(#{{ A: hazard }}, #{{ correlation: rho }}), terms).add("A", 40);
            let premiums = [copula, dynamic].map(|pool| pool.exact().tranche(ends[k].attachment, ends[k].detachment, yearly).premium);
            assert_close(premiums[0], premiums[1], 1e-10);
        }}
        let drawn = dynamic.simulate(#{{ paths: 20000 }}).implied_correlations(ends.extract(0, 2), yearly);
        for (base, k) in drawn.column("base") {{
            let error = drawn.column("base_error")[k];
            assert(error > 0 && error < 0.02 && abs(base - implied.column("base")[k]) < 4 * error, drawn);
        }}"#
    ));
}

#[test]
fn mistakes_get_a_clear_error() {
    let cases = [
        ("ends", "has no `coupon`"),
        ("[]", "from 1 to 200"),
        ("[ends[0] + #{ coupon: 0.05, upfront: 10.3 }]", "0.1 for 10 points"),
        ("[ends[0] + #{ coupon: 41.6 }]", "0.05 for 5%"),
        ("[#{ attach: 0, detachment: 0.03 }]", "did you mean `attachment`"),
        ("[[0, 0.03]]", "expected a tranche, or a map"),
    ];
    for (quotes, cause) in cases {
        refused(&format!("{POOL} pool.call(0.3).implied_correlations({quotes})"), cause);
    }
}
