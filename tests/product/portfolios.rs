//! Portfolio losses and tranches, by simulation and exactly.

use proptest::prelude::*;

use crate::support::{Folder, failure, known_figures, refused, run, seeded};

/// Defines `model`, `riskfree`, and `pool`: a function of the scenario and further options.
pub const SCHIRM: &str = r#"
    let model = cir_classes(["AA", "A", "BBB"], #{ preset: "schirm_cdo" });
    let riskfree = cir().at(#{ kappa: 0.3414, theta: 0.0536, sigma: 0.0705, lambda: 0 });
    let pool = |scenario, options| {
        let pool = portfolio(model, #{ maturity: 5, discount: riskfree, own_factor: scenario == "maximal" } + options);
        for (counts, c) in [[4, 3, 3], [17, 17, 16], [14, 13, 13]] {
            for (count, sector) in counts {
                let terms = #{ coupon: [0.06683, 0.06693, 0.0719][c], sector: if scenario == "sectors" { sector } };
                pool = pool.add(model.curves[c], count, terms);
            }
        }
        pool
    };"#;

/// Compares the simulation of `pool` with its exact law.
const AGREE: &str = "
    let simulated = pool.simulate(#{ paths: 20000, seed: 1 });
    let exact = pool.exact();
    assert_close(simulated.defaults.mean, exact.defaults.mean, 3.5 * simulated.defaults.errors.mean);
    assert_close(simulated.defaults.sd, exact.defaults.sd, 3.5 * simulated.defaults.errors.sd);
    assert_close(simulated.pv_loss.mean, exact.pv_loss.mean, 3.5 * simulated.pv_loss.errors.mean);
    assert_close(simulated.defaults.cdf(2), exact.defaults.cdf(2), 3.5 * simulated.defaults.cdf_error(2));
    assert_close(simulated.loss.expected_shortfall(0.95), exact.loss.expected_shortfall(0.95), 3.5 * simulated.loss.expected_shortfall_error(0.95));
    for swaps in [|r| r.tranche(0, 0.02), |r| r.tranche(0.02, 0.1, #{ maturity: 3.1, coupon: 0.05 }), |r| r.nth_to_default(3)] {
        let ours = swaps.call(simulated);
        let theirs = swaps.call(exact);
        assert_close(ours.premium, theirs.premium, 3.5 * ours.errors.premium);
        assert_close(ours.upfront, theirs.upfront, 3.5 * ours.errors.upfront);
        assert_close(ours.expected_loss, theirs.expected_loss, 3.5 * ours.errors.expected_loss);
    }";

#[test]
fn simulation_and_the_exact_law_agree_in_schirms_three_scenarios() {
    for scenario in ["minimal", "sectors", "maximal"] {
        run(&format!("{SCHIRM} let pool = pool.call(\"{scenario}\", #{{}}); {AGREE}"));
    }
}

#[test]
fn they_agree_with_unequal_loadings_constants_and_recovery_under_p() {
    run(&format!(
        r#"let common = factor("common");
        let model = cir_classes(["A", "B"]).at(#{{ theta_common: 0.01, sigma_common: 0.2, sigma_B: 0.3 }})
            .credit("B", 0.004 + 2.5 * common + 3 * factor("B"));
        let pool = portfolio(model, #{{ maturity: 4, discount: 0.03, measure: "P", recovery: 0.4, spread_is: "loss_rate", notional: 1e6 }})
            .add("A", 12).add("B", 7, #{{ sector: "oil" }}).add("B", 9, #{{ own_factor: true }});
        {AGREE}"#
    ));
}

#[test]
fn independent_names_are_binomial_and_three_names_follow_inclusion_and_exclusion() {
    run(r#"
        let flat = portfolio(cir().credit("B", 0.02), #{ maturity: 5 }).add("B", 125).exact().defaults;
        let p = 1 - exp(-0.1);
        assert_close([flat.mean, flat.sd], [125 * p, sqrt(125 * p * (1 - p))], 1e-11);
        assert_close(flat.cdf(1), (1 - p) ** 125 + 125 * p * (1 - p) ** 124, 1e-15);

        let model = cir_classes(["A"]).at(#{ theta_common: 0.03, sigma_common: 0.3 });
        let all_of = |k| model.survival("A", 5, model.long_run_mean, #{ recovery: 1 - 1 / k });
        let three = portfolio(model, #{ maturity: 5, discount: 0 }).add("A", 3).exact().defaults;
        assert_close(three.cdf(0), all_of.call(3), 1e-14);
        assert_close(1 - three.cdf(2), 1 - 3 * all_of.call(1) + 3 * all_of.call(2) - all_of.call(3), 1e-14);
    "#);
}

#[test]
fn the_loss_of_market_value_is_what_default_risk_takes_off_the_price() {
    // Without recovery, a zero-coupon bond that defaults at t loses the chance of surviving from t.
    // Its mean is the derivative of the survival probability in the scale of the intensity.
    run(r#"
        let model = cir_classes(["A"]).at(#{ theta_common: 0.02, theta_A: 0.06, sigma_A: 0.5 });
        let survival = |scale| model.survival("A", 5, model.long_run_mean, #{ recovery: 1 - 1 / scale });
        let expected = exp(-0.15) * (survival.call(1) - survival.call(1.00001)) / 0.00001;
        let pool = portfolio(model, #{ maturity: 5, discount: 0.03, loss: "market_value", coupon: 0 });
        let cases = [[false, true, 40000], [true, true, 20000], [true, false, 4000]];
        let laws = cases.map(|c| pool.add("A", 10, #{ own_factor: c[0] }).simulate(#{ paths: c[2], integrate: c[1] }).pv_loss);
        for law in laws {
            assert_close(law.mean, 10 * expected, 3.5 * law.errors.mean);
        }
        assert_close(laws[1].sd, laws[2].sd, 3.5 * laws[2].errors.sd);
    "#);
}

#[test]
fn copies_of_coupled_and_correlated_factors_keep_their_law() {
    run(r#"
        let coupled = schmid_zagst().at(#{ theta_u: 0.006, sigma_u: 0.15, sigma_s: 0.2 });
        let correlated = bakshi_madan_zhang().at(#{ lambda_0: 0.12, sigma_u: 0.01, q_u: 0.5, rho_ru: 0.8, lambda_r: 1 });
        for model in [coupled, correlated] {
            let pool = |options| portfolio(model, #{ maturity: 5 } + options).add("credit", 8).simulate(#{ paths: 3000 });
            let expected = 8 * model.default_probability("credit", 5, model.long_run_mean);
            for options in [#{}, #{ own_factor: true }] {
                let law = pool.call(options).defaults;
                assert_close(law.mean, expected, 3.5 * law.errors.mean);
            }
        }
        let spread = |options| portfolio(coupled, #{ maturity: 5 } + options).add("credit", 8).simulate(#{ paths: 3000 }).defaults.sd;
        let sds = [#{}, #{ own_factor: true, common: "u" }, #{ own_factor: true }].map(|options| spread.call(options));
        assert(sds[0] > sds[2] + 0.2 && sds[1] > sds[2] + 0.15, sds);

        // Shocks that follow the short rate's exactly leave the copies nothing of their own.
        let locked = correlated.at(#{ rho_ru: 1, sigma_u: 0.03 });
        let sds = [false, true].map(|own| portfolio(locked, #{ maturity: 5, own_factor: own }).add("credit", 8).simulate(#{ paths: 3000 }).defaults);
        assert_close(sds[0].sd, sds[1].sd, 4 * sds[0].errors.sd);
    "#);
}

#[test]
fn a_negative_intensity_is_reported() {
    let warnings = run(r#"let model = vasicek().credit("A", factor("r") - 0.035);
        portfolio(model, #{ maturity: 5 }).add("A", 10).simulate(#{ paths: 200 }).warnings"#);
    assert!(
        warnings.contains("the intensity was negative")
            && warnings.contains("the model's prices imply"),
        "{warnings}"
    );
}

#[test]
fn equal_losses_suffice_for_the_exact_law_and_doubtful_sectors_get_a_warning() {
    run(r#"
        let pool = portfolio(cir_classes(["A", "B"]), #{ maturity: 5, discount: 0.03, spread_is: "intensity" }).add("A", 5, #{ sector: "oil" });
        let laws = [#{}, #{ notional: 2, recovery: 0.5 }].map(|terms| pool.add("B", 5, terms).exact());
        assert_close(laws[0].pv_loss.mean, laws[1].pv_loss.mean, 1e-15);
        assert(pool.add("A", 5, #{ sector: "Oil" }).exact().warnings == ["these count as different sectors: Oil, oil"]);
        assert("repaid before it ends" in pool.add("B", 5, #{ maturity: 1 }).simulate().tranche(0, 0.1).to_string());
    "#);
}

#[test]
fn standard_errors_match_the_spread_across_seeds() {
    run(&format!(
        r#"{SCHIRM} let pool = pool.call("minimal", #{{ maturity: 2 }});
        let runs = [];
        for seed in 0..120 {{
            let r = pool.simulate(#{{ paths: 500, seed: seed, steps_per_year: 2 }});
            let swap = r.tranche(0.01, 0.04);
            let part = r.contributions(0.9);
            runs.push([
                [r.pv_loss.mean, r.pv_loss.errors.mean], [r.pv_loss.sd, r.pv_loss.errors.sd],
                [r.pv_loss.quantile(0.9), r.pv_loss.quantile_error(0.9)],
                [r.pv_loss.expected_shortfall(0.9), r.pv_loss.expected_shortfall_error(0.9)],
                [swap.premium, swap.errors.premium], [part.value("A", "shortfall"), part.value("A", "shortfall_error")],
            ]);
        }}
        for k in 0..6 {{
            let mean = runs.reduce(|sum, run| sum + run[k][0], 0) / 120;
            let seen = runs.reduce(|sum, run| sum + (run[k][0] - mean) ** 2, 0) / 119;
            let stated = runs.reduce(|sum, run| sum + run[k][1] ** 2, 0) / 120;
            assert((sqrt(stated / seen) - 1).abs() < 0.25, `figure ${{k}}: ${{sqrt(stated / seen)}}`);
        }}"#
    ));
}

#[test]
fn a_script_can_value_a_payoff_from_the_events() {
    run(r#"
        let model = cir_classes(["A", "B"]).at(#{ theta_B: 0.05 });
        let losses = portfolio(model, #{ maturity: 5, discount: 0.04 })
            .add("A", 3, #{ notional: 2, recovery: 0.25, sector: "banks" })
            .add("B", 1, #{ name: "Acme", maturity: 2 })
            .simulate(#{ paths: 1001 });
        let discounted = [];
        let first = [];
        for path in 0..losses.paths {
            let events = losses.events(path);
            for event in events {
                assert(if event.class == "B" { event.name == "Acme" && event.time < 2.001 && event.index == 3 } else { event.loss == 1.5 });
                assert_close(event.discount, exp(-0.04 * event.time), 1e-7);
            }
            discounted.push(events.reduce(|sum, event| sum + event.loss * event.discount, 0));
            first.push(if events.is_empty() { 0 } else { events[0].loss * exp(-0.01 * (events[0].time * 4).ceiling()) });
        }
        assert_close(losses.distribution(discounted).errors.mean, losses.pv_loss.errors.mean, 1e-15);
        assert_close(first, losses.nth_to_default(1).pv_loss.values, 1e-14);
        assert_close(losses.through_time().value(5, "loss"), losses.loss.mean, 1e-15);
        assert_close(losses.defaults.histogram().value(0, "probability"), losses.defaults.cdf(0), 1e-15);
    "#);
}

#[test]
fn the_default_coupon_prices_the_bond_at_par() {
    run(r#"
        // With constant rates, a par bond is worth par on each coupon date, and accrues in between.
        let losses = portfolio(vasicek().credit("B", 0.1), #{ maturity: 3, discount: 0.05, loss: "market_value" })
            .add("B", 200).simulate(#{ paths: 4 });
        assert(losses.events(0).len() > 20);
        for event in losses.events(0) {
            assert_close(event.loss, exp(0.15 * (event.time - ((event.time * 4).ceiling() - 1) / 4)), 1e-5);
        }
    "#);
}

#[test]
fn holdings_come_from_a_file() {
    let folder = Folder::new();
    let pool = r#"portfolio(cir_classes(["A", "BBB"]), #{ maturity: 5, discount: 0.03, loss: "market_value", recovery: 0.3 })"#;
    let plain = folder.write("plain.csv", "name,class,count,notional,coupon,maturity,recovery,sector,own_factor\nAcme,A,1,2.5,5.25,18m,0.4,oil,\n,BBB,3,,,,,,yes\n");
    let german = folder.write("de.csv", "Name;Note;Count;Nominal;Coupon;Maturity;Recovery (%);Industry;Own factor\r\nAcme;A;1;2,5;5,25;1,5;40;oil;no\r\n;BBB;3;;;;;;TRUE\r\n");
    run(&format!(
        r#"let by_hand = {pool}.add("A", 1, #{{ name: "Acme", notional: 2.5, coupon: 0.0525, maturity: 1.5, recovery: 0.4, sector: "oil" }})
            .add("BBB", 3, #{{ own_factor: true }});
        for read in [{pool}.add_file({plain}), {pool}.add_file({german}, #{{ columns: #{{ class: "Note" }} }})] {{
            assert(read.to_string() == by_hand.to_string(), read);
        }}"#
    ));
    let counted = [
        ("class,notional\nBBB,\nA,10\nA,\n", 3),
        ("name,class,sector\nFoo,BBB,banks\nBar,A,energy\n", 2),
    ];
    for (content, names) in counted {
        assert_eq!(
            run(&format!("{pool}.add_file({}).names", folder.write("text.csv", content))),
            names.to_string()
        );
    }
    let months = folder.write("months.csv", "class,maturity (months)\nA,36\n");
    run(&format!(r#"assert({pool}.add_file({months}).table.value("A", "maturity") == 3)"#));
    let cases = [
        ("class,coupon\nA,5\nBB,6\n", "line 3: unknown credit curve `BB`"),
        ("class,coupon\nA,0.05\n", "the coupons look like decimals"),
        ("class,recovery\nA,40\n", "line 2, column `recovery`: 40 is not between 0 and 1"),
        ("class,maturity\nA,2030-06-15\n", "is not a time to maturity"),
        ("class,count\nA,2.5\n", "`2.5` is not a count"),
        ("notional,coupon\n1,5\n", "there is no column `class`"),
    ];
    for (content, cause) in cases {
        refused(&format!("{pool}.add_file({})", folder.write("bad.csv", content)), cause);
    }
}

proptest! {
    #![proptest_config(seeded(8))]

    #[test]
    fn tranches_and_contributions_add_up_on_every_path(
        cuts in prop::collection::btree_set(1..100u32, 1..4), seed in 0..1000u32,
        market_value: bool, recovery in 0.0..0.7f64, level in 0.5..0.95f64,
    ) {
        let cuts: Vec<f64> = [0].into_iter().chain(cuts).chain([100]).map(|cut| f64::from(cut) / 100.0).collect();
        let loss = if market_value { "market_value" } else { "par" };
        run(&format!(
            r#"let model = cir_classes(["A", "B"]).at(#{{ theta_common: 0.15, sigma_common: 0.6 }});
            let losses = portfolio(model, #{{ maturity: 4, discount: 0.02, loss: "{loss}", coupon: 0.9 }})
                .add("A", 3, #{{ notional: 2.5, recovery: {recovery:?}, sector: "x" }})
                .add("B", 2, #{{ maturity: 2.2, own_factor: true }}).add("B", 1, #{{ maturity: 9, sector: "y" }})
                .simulate(#{{ paths: 300, seed: {seed} }});
            let cuts = {cuts:?};
            let parts = cuts.extract(1).map(|cut, k| losses.tranche(cuts[k], cut).loss.values);
            assert_close(parts[0].map(|first, path| parts.reduce(|sum, part| sum + part[path], 0)), losses.loss.values, 1e-12);
            for by in ["class", "sector", "both"] {{
                let shares = losses.contributions({level:?}, #{{ by: by }}).column("shortfall");
                assert_close(shares.reduce(|sum, x| sum + x, 0), losses.pv_loss.expected_shortfall({level:?}), 1e-10);
            }}"#
        ));
    }
}

#[test]
fn mistakes_get_a_clear_error() {
    let mistakes = [
        r#"pool.add("BB", 10)"#,
        r#"pool.add("A", 10, #{ recovery: 1.4 })"#,
        r#"pool.add("A", 10, #{ coupon: 6.5 })"#,
        r#"pool.add("A", 100000)"#,
        "pool.simulate(#{ paths: 1e9 })",
        "pool.exact().tranche(0.1, 0.02)",
        "pool.exact().tranche(2, 10)",
        "pool.exact().pv_loss.quantile(0.99)",
        "pool.simulate(#{ paths: 100 }).loss.expected_shortfall(0.99)",
        r#"pool.add("A", 1, #{ notional: 2 }).exact().nth_to_default(2)"#,
        r#"portfolio(schmid_zagst(), #{ maturity: 5 }).add("credit", 5).exact()"#,
        r#"portfolio(model, #{ maturity: 5 })"#,
        r#"portfolio(cir(), #{ maturity: 5 })"#,
        r#"portfolio(model, #{ discount: 0.03 }).add("A", 10)"#,
        r#"portfolio(model, #{ maturity: 5, discount: 0.03 }).simulate()"#,
    ];
    let first_line = |code: &str| {
        failure(&format!("{SCHIRM} let pool = pool.call(\"minimal\", #{{}});\n{code}"))
            .lines()
            .next()
            .unwrap()
            .to_owned()
    };
    insta::assert_snapshot!(
        mistakes.map(|code| format!("{code}\n  {}", first_line(code))).join("\n")
    );
    refused(
        r#"let model = bakshi_madan_zhang();
        portfolio(model.match_curve(0.04, model.long_run_mean), #{ maturity: 5 }).add("credit", 5).simulate()"#,
        "whose drift matches a curve",
    );
}

#[test]
fn the_reference_figures_agree() {
    let all = known_figures("cir_portfolio.json");
    for scenario in ["minimal", "sectors", "maximal"] {
        let (exact, drawn) = (&all["exact"][scenario], &all[scenario]["reference"]);
        let mut script = format!(
            r#"{SCHIRM} let exact = [0, 0.4].map(|recovery| pool.call("{scenario}", #{{ recovery: recovery }}).exact());
            let law = exact[0].defaults;
            assert_close([law.mean, law.sd ** 2], {}, 1e-8);
            assert_close([5, 10, 25, 50, 75, 90, 95, 99].map(|level| law.quantile(level / 100)), {}, 0);
            assert_close(law.histogram().column("probability").extract(0, 31), {}, 1e-12);
            let simulated = pool.call("{scenario}", #{{ loss: "market_value" }}).simulate(#{{ paths: 20000 }});
            let near = |value, error, theirs| assert_close(value, theirs[0], 3.5 * sqrt(error ** 2 + theirs[1] ** 2));
            near.call(simulated.pv_loss.mean, simulated.pv_loss.errors.mean, {});
            near.call(simulated.pv_loss.sd, simulated.pv_loss.errors.sd, {});"#,
            exact["count_mean_variance_continuous"],
            exact["count_quantiles_5_10_25_50_75_90_95_99"],
            exact["count_probabilities_0_to_30"],
            drawn["pv_mean"],
            drawn["pv_sd"],
        );
        for (name, ends) in all["setup"]["tranches_attach_detach"].as_object().unwrap() {
            let tranche = format!("tranche({} / 100, {} / 100", ends[0], ends[1]);
            let (premium, pv_loss) = (format!("premium_{name}"), format!("pvloss_{name}"));
            for (k, key) in ["par_loss_R0_continuous", "par_loss_R40_continuous"].iter().enumerate()
            {
                let (premium, pv_loss) = (&exact[key][&premium], &exact[key][&pv_loss]);
                script += &format!(
                    "let t = exact[{k}].{tranche}); assert_close([100 * t.premium, t.pv_loss.mean], [{premium}, {pv_loss}], 1e-8);"
                );
            }
            let coupon = if ends[0] == 0 { "0" } else { "()" };
            script += &format!(
                "let t = simulated.{tranche}, #{{ coupon: {coupon} }}); near.call(100 * t.premium, 100 * t.errors.premium, {});
                near.call(t.cash_flow.sd, t.cash_flow.errors.sd, {});",
                drawn[&premium],
                drawn[format!("sd_{name}")]
            );
        }
        run(&script);
    }
}

#[test]
fn names_with_different_recoveries_share_the_factor_of_their_sector() {
    run(r#"let c = factor("c");
        let u = factor("u");
        let model = affine_model("sectors")
            .dynamics(c, #{ p: 0.3 * (0.05 - c), q: 0.3 * (0.05 - c), vol: 0.4 * sqrt(c) })
            .dynamics(u, #{ p: 0.5 * (0.005 - u), q: 0.5 * (0.005 - u), vol: 0.05 * sqrt(u) })
            .credit("A", c + u);
        let terms = #{ maturity: 5, discount: 0.03, spread_is: "loss_rate", factors: #{ u: "name" } };
        let pool = portfolio(model, terms)
            .add("A", 20, #{ sector: "banks", recovery: 0.4 })
            .add("A", 1, #{ sector: "oil", recovery: 0.4 })
            .add("A", 20, #{ sector: "banks", recovery: 0.3 });
        let drawn = pool.simulate(#{ paths: 2000, steps_per_year: 6 }).defaults;
        assert_close(drawn.sd, pool.exact().defaults.sd, 3.5 * drawn.errors.sd);"#);
}
