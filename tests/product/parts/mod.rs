//! Divided work gives the undivided result, and nothing else passes for it.

mod faults;

use proptest::prelude::*;

use crate::command_line::spreadlab_in;
use crate::support::{Folder, run, seeded};

const YIELDS: &str = r#"let yields = sample_data("treasury_par_monthly")
    .between("2002", "2007").par_to_zero().select([1, 5]);"#;

/// Defines `agrees(work, n, look)`, which gives the undivided result. `work` takes the option `part`.
/// Every second part goes through a file, and they are combined backwards. `look` gives what is to be
/// compared beyond the printout and the properties.
fn with_agrees(folder: &Folder, code: &str) -> String {
    let file = folder.literal("part.json");
    run(&format!(
        "fn agrees(work, n, look) {{
            let whole = work.call(()); let parts = [];
            for k in 0..n {{
                let part = work.call([n - 1 - k, n]);
                if k % 2 == 0 {{ save(part, {file}); part = load({file}); }}
                parts.push(part);
            }}
            let joined = combine(parts);
            assert(`${{joined}}` == `${{whole}}` && to_json(joined) == to_json(whole), joined);
            assert(joined.warnings == whole.warnings, joined.warnings);
            assert(to_json(look.call(joined)) == to_json(look.call(whole)));
            whole
        }}
        fn of_losses(x) {{
            [x.pv_loss.values, x.events(x.paths - 1), x.tranche(0, 0.1), x.through_time(), x.nth_to_default(1)]
        }}
        {YIELDS} {code}"
    ))
}

#[test]
fn every_kind_of_pool_divides() {
    with_agrees(
        &Folder::new(),
        r#"let model = cir_classes(["AA", "A", "BBB"], #{ preset: "schirm_cdo" });
        let rates = swap_curve("2024-03-20", #{ swaps: #{ "2y": 0.04, "5y": 0.042 } });
        let curve = |spread| credit_curve("2024-03-20", #{ "1y": spread, "5y": 1.5 * spread }, #{ discount: rates });
        let curves = credit_curves(#{ Acme: curve.call(0.05), Bolt: curve.call(0.1) });
        let r = factor("r");
        let gaussian = vasicek().credit("A", 0.01 + 0.5 * (r - 0.05)).at(#{ sigma: 0.05 });
        let fit = vasicek().credit("A", 0.05).noise("A", 0.01).fit(#{ riskfree: yields, A: yields }, #{ starts: 1 });
        let terms = #{ maturity: 2, discount: 0.05 };
        let pools = [
            portfolio(model, terms + #{ recovery: 0.4, measure: "P" }).add("BBB", 9),
            portfolio(model, terms + #{ loss: "market_value", spread_is: "loss_rate" })
                .add("A", 4, #{ sector: "banks", coupon: 0.07, frequency: 2 }).add("BBB", 5, #{ own_factor: true })
                .add("BBB", 2, #{ issuer: "Acme", recovery: 0.2 }).add("BBB", 1, #{ issuer: "Acme", maturity: 1 }),
            portfolio(duffie_garleanu(), #{ maturity: 2, discount: rates, curves: curves, factors: #{ own: "name" } })
                .add_curves(curves).add("credit", 1, #{ issuer: "Acme" }).add("credit", 3),
            portfolio(gaussian, #{ maturity: 2 }).add("A", 20),
            portfolio(fit, #{ maturity: 30 }).add("A", 3),
            portfolio(gaussian_copula(#{ A: 0.05, B: 0.1 }), #{ maturity: 2, discount: fit }).add("A", 5).add("B", 5),
            portfolio(gaussian_copula(curves, #{ correlation: 0.3, own_df: 5 }), terms)
                .add("Acme", 3).add("Acme", 2, #{ notional: 2 }).add("Bolt", 3),
        ];
        let warnings = [];
        for pool in pools {
            for options in [#{ seed: 3 }, #{ antithetic: false, integrate: false, steps_per_year: 6 }] {
                let work = |part| pool.simulate(options + #{ paths: 391, part: part });
                warnings += agrees(work, 3, of_losses).warnings;
            }
        }
        for text in ["intensity was negative", "no `spread_is`", "no `correlation`"] {
            assert(warnings.some(|warning| text in warning), text);
        }
        // Sensitivities draw the paths again, from the pool that the parts kept.
        let pool = pools[2];
        agrees(|part| pool.simulate(#{ paths: 300, part: part }), 2, |x| x.tranche(0, 0.5).sensitivities());"#,
    );
}

#[test]
fn every_kind_of_bootstrap_divides() {
    with_agrees(
        &Folder::new(),
        r#"let gaps = yields.join(yields.select(5).lag().rename(#{ "5y": "7y" }));
        for model in [vasicek(), cir(), vasicek().lower_bound(0).quoted("riskfree", "par")] {
            let fit = model.noise("riskfree", 0.003).fit(gaps, #{ starts: 1 });
            agrees(|part| fit.bootstrap(#{ replications: 4, seed: 2, part: part }), 3, |x| x.draws("sigma"));
        }
        let rate = ou(#{ kappa: 2, theta: 0.05, sigma: 0.01 }).simulate(#{ periods: 60, frequency: "monthly", seed: 1 });
        let general = fit_ou(rate); let restricted = ou().fix(#{ theta: 0.05 }).fit(rate);
        agrees(|part| restricted.bootstrap(#{ replications: 5, starts: 2, part: part }), 8, |x| x.draws("kappa"));
        agrees(|part| lr_test(general, restricted, #{ bootstrap: 9, part: part }), 4, |x| x.draws);

        // Few iterations make some replications fail, though no part knows how many.
        let failing = 0;
        for most in 2..9 {
            let work = |part| general.bootstrap(#{ replications: 30, max_iterations: most, part: part });
            let failed = 0;
            try { failed = work.call(()).failed; } catch { }
            if failed > 0 { failing += agrees(work, 4, |x| x.draws("theta")).warnings.len(); }
        }
        assert(failing > 0);"#,
    );
}

#[test]
fn a_backtest_divides_with_its_warm_starts_and_searches() {
    with_agrees(
        &Folder::new(),
        r#"let look = |x| [x.forecasts("5y", 1), x.unconverged];
        let models = [vasicek().noise("riskfree", 0.003), vasicek().noise("riskfree", 0.002)];
        let options = #{ first: "2005", last: "2007-11", horizons: [1, 3], window: 30, starts: 2, seed: 4 };
        for n in [3, 12] { agrees(|part| backtest(models, yields, options + #{ part: part }), n, look); }
        let hurried = |part| backtest(vasicek(), yields, #{ first: "2006", starts: 1, max_iterations: 2, part: part });
        assert("NOT CONVERGE" in agrees(hurried, 2, look).warnings[0]);
        let bonds = sample_bonds().group("Treasury");
        let held = vasicek().noise("riskfree", 0.001).fix(["kappa", "theta", "sigma"]);
        agrees(|part| backtest(held, bonds, #{ first: bonds.dates[1], starts: 1, part: part }), 2, |x| x.table);"#,
    );
}

#[test]
fn separate_processes_make_the_parts_and_another_needs_only_their_files() {
    let folder = Folder::new();
    let work = r#"portfolio(cir_classes(["A"]), #{ maturity: 5, discount: 0.05 }).add("A", 30)
        .simulate(#{ paths: 1000, part: if arg("k", -1) >= 0 { [arg("k", 0), 3] } })"#;
    let keep = format!("save({work}, `${{arg(\"k\", 0)}}.json`)");
    for (k, threads) in [("k=0", "1"), ("k=1", "3"), ("k=2", "2")] {
        let (code, _, errors) =
            spreadlab_in(&folder, &["eval", &keep, "--set", k, "--threads", threads], "");
        assert_eq!(code, 0, "{errors}");
    }
    let joined =
        spreadlab_in(&folder, &["eval", "combine([1, 2, 0].map(|k| load(`${k}.json`)))"], "");
    assert!(joined.1.contains("1000 simulated paths"), "{joined:?}");
    assert_eq!(joined, spreadlab_in(&folder, &["eval", work], ""));
}

proptest! {
    #![proptest_config(seeded(12))]
    #[test]
    fn any_number_of_paths_divides_into_any_number_of_parts(paths in 4..700, n in 1..9, antithetic: bool) {
        with_agrees(&Folder::new(), &format!(
            r#"let pool = portfolio(gaussian_copula(#{{ A: 0.2 }}, #{{ correlation: 0.3 }}), #{{ maturity: 3, discount: 0.02 }}).add("A", 7);
            agrees(|part| pool.simulate(#{{ paths: {paths}, antithetic: {antithetic}, part: part }}), {n}, of_losses);"#
        ));
    }
}
