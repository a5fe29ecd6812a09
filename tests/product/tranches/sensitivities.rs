//! Sensitivities against pricing the moved book anew.

use super::CURVES;
use crate::support::{refused, run};

#[test]
fn one_pass_gives_what_each_name_s_moved_curve_does() {
    let extras = [
        "",
        r#".add("Acme", 7).add("Bolt", 1, #{ issuer: "Bolt", maturity: 1.3, notional: 0.7 })"#,
        r#".add("Core", 1, #{ issuer: "Core", notional: -3 }).add("Dune", 2, #{ notional: -1 })"#,
    ];
    for (extra, tails) in extras.into_iter().zip(["own_df: 5", "", ""]) {
        run(&format!(
            r#"{CURVES}
            let losses = |moved| {{
                let own = #{{}};
                for name in curves.names {{ own[name] = curves.curve(name).bumped(if name == moved {{ 1e-4 }} else {{ 0 }}); }}
                portfolio(gaussian_copula(curves, #{{ correlation: 0.35, {tails} }}), terms).add_curves(credit_curves(own)){extra}.exact()
            }};
            let yearly = market + #{{ frequency: 1, coupon: 0.02 }};
            let tranches = |losses| [[0, 0.1], [0.1, 0.3], [0.3, 1]].map(|t| losses.tranche(t[0], t[1], yearly));
            let before = tranches.call(losses.call(""));
            let risks = losses.call("").sensitivities(before);
            for (name, row) in curves.names {{
                for (after, k) in tranches.call(losses.call(name)) {{
                    assert_close(risks[k].table.column("cs01")[row], (after.upfront - before[k].upfront) * after.notional, 1e-10);
                }}
            }}"#
        ));
    }
}

#[test]
fn so_it_does_on_a_factor_model_with_sectors_tiers_and_shorts() {
    run(&format!(
        r#"{CURVES}
        let tranches = |moved| {{
            let pool = portfolio(duffie_garleanu(), terms + #{{ spread_is: "loss_rate", recovery: 0.4 }}).add("credit", 3, #{{ sector: 0 }});
            for (name, k) in curves.names {{
                let curve = curves.curve(name).bumped(if name == moved {{ 1e-4 }} else {{ 0 }});
                pool = pool.add("credit", 1, #{{ name: name, curve: curve, recovery: curve.recovery, sector: k % 2, notional: [1, 2, 1, -1][k] }});
            }}
            let losses = pool.add("credit", 1, #{{ name: "Own", own_factor: true }}).add("credit", 1, #{{ name: "Twin", own_factor: true }}).exact();
            [[0, 0.1], [0.2, 1]].map(|t| losses.tranche(t[0], t[1], market + #{{ frequency: 1, coupon: 0.02 }}))
        }};
        let before = tranches.call("");
        for name in curves.names {{
            for (after, k) in tranches.call(name) {{
                let risk = before[k].sensitivities().table;
                assert_close(risk.value(name, "cs01"), (after.upfront - before[k].upfront) * after.notional, 1e-12);
                assert(risk.value("Own", "cs01") == risk.value("Twin", "cs01"));
            }}
        }}"#
    ));
}

#[test]
fn a_name_that_cannot_default_yet_and_a_basket_have_theirs_too() {
    run(r#"for recovery in [0, 0.5] {
            let basket = |hazard| portfolio(gaussian_copula(#{ A: hazard, B: 0.05 }, #{ correlation: 0.8 }), #{ maturity: 1, discount: 0.03 })
                .add("A", 1).add("B", 3, #{ recovery: recovery }).exact().nth_to_default(2, #{ coupon: 0.01 });
            assert_close(basket.call(0).sensitivities().table.value("A", "cs01"), basket.call(1e-4).upfront - basket.call(0).upfront, 1e-11);
        }"#);
}

#[test]
fn the_whole_pool_is_hedged_by_its_own_names_and_has_no_correlation() {
    run(&format!(
        r#"{CURVES}
        for model in [gaussian_copula(#{{ A: 0.02 }}, #{{ correlation: 0.3 }}), cir_classes(["A"])] {{
            let pool = portfolio(model, terms + #{{ recovery: 0.4, spread_is: "loss_rate" }}).add("A", 1, #{{ notional: 5, name: "X" }}).add("A", 4);
            let whole = pool.exact().tranche(0, 1, market);
            let risk = whole.sensitivities();
            assert(risk.table.column("name") == ["X", "A"]);
            assert_close(risk.table.column("hedge"), [5, 4], 1e-5);
            assert_close(risk.cs01 / (9e-4 * whole.annuity), 1, 0.01);
            // A constant loss rate is the par spread at any recovery.
            if risk.correlation != () {{ assert_close([risk.recovery, risk.correlation], [0, 0], 1e-6); }}
        }}"#
    ));
}

#[test]
fn recovery_correlation_and_classes_move_as_in_a_new_script() {
    run(&format!(
        r#"{CURVES}
        let value = |model, recovery| {{
            let pool = portfolio(model, terms + #{{ recovery: recovery, spread_is: "loss_rate" }}).add("A", 6, #{{ sector: "x" }}).add("B", 4).add("A", 2);
            pool.exact().tranche(0, 0.1, market + #{{ coupon: 0.05 }})
        }};
        let gain = |after, before| (after.upfront - before.upfront) * after.notional;
        let model = cir_classes(["A", "B"]);
        let before = value.call(model, 0.4);
        let risk = before.sensitivities(#{{ by: "class" }});
        assert_close(risk.table.value("A", "cs01"), gain.call(value.call(model.credit("A", 1e-4 + factor("common") + factor("A")), 0.4), before), 1e-12);
        assert_close(risk.recovery, gain.call(value.call(model, 0.41), before), 1e-12);
        assert(risk.correlation == () && before.sensitivities(#{{ by: "sector" }}).table.column("count") == [6, 6]);

        let copula = |rho| gaussian_copula(#{{ A: 0.01, B: 0.02 }}, #{{ correlation: rho }});
        for (rho, k) in [0.3, 0.995] {{
            let before = value.call(copula.call(rho), 0.4);
            let sign = [1, -1][k];
            assert_close(before.sensitivities().correlation, sign * gain.call(value.call(copula.call(rho + sign * 0.01), 0.4), before), 1e-12);
        }}"#
    ));
}

#[test]
fn common_random_numbers_give_the_exact_figures_with_small_errors() {
    run(&format!(
        r#"{CURVES}
        for model in [gaussian_copula(#{{ A: 0.03 }}, #{{ correlation: 0.3 }}), cir_classes(["A"])] {{
            let pool = portfolio(model, terms + #{{ own_factor: true }}).add("A", 1, #{{ curve: curves.curve("Dune") }}).add("A", 20);
            let equity = #{{ attachment: 0, detachment: 0.1, coupon: 0.05 }};
            let exact = pool.exact().sensitivities(equity, #{{ bump: 0.002 }});
            let drawn = pool.simulate(#{{ paths: 30000, steps_per_year: 8 }}).sensitivities(equity, #{{ bump: 0.002 }});
            for (cs01, k) in exact.table.column("cs01") {{
                let error = drawn.table.column("cs01_error")[k];
                assert(abs(drawn.table.column("cs01")[k] - cs01) < 4 * error && error < 0.15 * cs01, drawn);
            }}
            assert_close(drawn.cs01, exact.cs01, 4 * drawn.errors.cs01);
            assert_close(drawn.recovery, exact.recovery, 4 * drawn.errors.recovery);
            assert_close(drawn.correlation ?? 0, exact.correlation ?? 0, 4 * (drawn.errors.correlation ?? 0));
            let few = pool.simulate(#{{ paths: 100 }}).sensitivities(equity);
            assert(few.warnings.some(|text| "a larger `bump`" in text));
        }}"#
    ));
}

#[test]
fn what_cannot_move_is_told() {
    let tranche = r#"portfolio(gaussian_copula(#{ A: 0.01 }, #{ correlation: 0.1 }), #{ maturity: 1, discount: 0 })
        .add("A", 2).add("A", 1, #{ recovery: 1 }).exact().tranche(0, 0.5)"#;
    run(&format!(
        r#"let risk = {tranche}.sensitivities();
        assert(risk.recovery == () && "no sensitivity to recovery" in risk.warnings[0] && risk.table.column("hedge")[1] == ());"#
    ));
    refused(&format!("{tranche}.sensitivities(#{{ bump: 1 }})"), "0.001 for 10 bp");
}
