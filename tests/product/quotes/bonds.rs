use super::{check, refused, survives_saving};
use crate::support::Folder;

/// Simulated monthly quotes of annual bonds, priced one by one from the model's zero rates. A
/// five-year bond is issued each year.
const BONDS: &str = r#"
let drawn = joint.simulate(#{ periods: 120, first: "2001-01-15", frequency: "monthly", seed: 5 });
let errors = normal(0, 1).sample(1200, #{ seed: 1 });
let days = |year, month| 365 * year + div(year + 3, 4) + [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334][month] + if month > 1 && year % 4 == 0 { 1 } else { 0 };
let rows = [];
for (date, k) in drawn.factors.dates {
    let now = drawn.factors.row(date);
    let year = 1 + div(k, 12);
    let times = [1, 2, 3, 4, 5].map(|ahead| (days.call(year + ahead, 0) - days.call(year, k % 12)) / 365);
    for (class, share) in ["state", "firm"] {
        let prices = times.map(|t| exp(-t * (joint.zero_yield(t, now) + share * joint.spread("risky", t, now))));
        for (t, n) in times {
            let price = 3 * sum(prices.extract(0..=n)) + 100 * prices[n];
            let duration = (3 * sum(prices.extract(0..=n).map(|p, i| p * times[i])) + 100 * prices[n] * t) / price;
            let noise = 100 * duration * [0.0005, 0.0004][share] * errors[rows.len()];
            rows.push([`${class} ${2001 + year + n}`, date, class, 3, `${2001 + year + n}-01-15`, price + noise]);
        }
    }
}
let bonds = read_bonds(table(["id", "date", "class", "coupon", "maturity", "dirty_price"], rows), #{ frequency: 1 });
let sets = #{ riskfree: bonds.group("state"), risky: bonds.group("firm") };"#;

#[test]
fn both_curves_are_recovered_from_bonds_that_come_and_go() {
    check(&format!(
        r#"{BONDS}
        let fit = joint.at(#{{ kappa_q: 0.6, speed_q: 0.2, noise: 0.002 }}).fit(sets, #{{ starts: 1 }});
        recovers(fit, joint, ["kappa_q", "theta_q", "speed_q", "mean_q", "noise", "error"]);
        assert(fit.warnings == [] && fit.residuals.columns.len() == 28, fit);
        assert((fit.factors - drawn.factors).abs().summary().column("mean").all(|gap| gap < 6e-4), "factors");
        assert_close(fit.bootstrap(#{{ replications: 12 }}).errors.kappa_q / fit.errors.kappa_q, 1, 0.6);
        assert(fit.forecast("1y").table.rows == 8, fit.forecast("1y"));
        plot(fit, #{{ curve: "risky" }});"#
    ));
}

#[test]
fn a_residual_is_the_quoted_yield_less_that_of_the_models_price() {
    check(&format!(
        r#"{BONDS}
        let filtered = rates.filter(sets.riskfree.between(2001, 2001));
        // On 2001-12-15 this bond has one payment left, in 31 days.
        let quoted = ln(103 / rows.filter(|row| row[0] == "state 2002")[-1][5]) * 365 / 31;
        let fitted = rates.zero_yield(31 / 365, filtered.state);
        assert_close(filtered.fitted.column("state 2002")[-1], fitted, 1e-10);
        assert_close(filtered.residuals.column("state 2002")[-1], quoted - fitted, 1e-10);
        let common = vasicek().at(#{{ noise_riskfree: 0.0005 }}).filter(sets.riskfree);
        assert(common.residual_table.column("noise").all(|noise| noise == 0.0005), common);
        let study = backtest(rates, sets.riskfree, #{{ first: "2009-06", horizons: [3], starts: 1 }});
        assert(study.rmse("state 2013", 3) < 2 * study.random_walk_rmse("state 2013", 3), study);"#
    ));
}

#[test]
fn bonds_are_saved_with_their_payments() {
    survives_saving(&format!("{BONDS} let filtered = joint.lower_bound(-0.05).filter(sets);"));
}

#[test]
fn a_fits_data_and_simulated_data_are_bond_sets_that_any_model_takes() {
    let folder = Folder::new();
    let file = folder.literal("drawn.json");
    check(&format!(
        r#"{BONDS}
        let back = rates.filter(sets.riskfree).data.riskfree;
        assert_close(back.column("dirty_price"), sets.riskfree.column("dirty_price"), 1e-9);
        save(joint.simulate(#{{ like: sets, seed: 2 }}), {file});
        let fit = joint.fit(load({file}).data, #{{ starts: 1 }});
        recovers(fit, joint, ["kappa_q", "noise", "error"]);
        is_as_likely(fit, joint);"#
    ));
}

#[test]
fn bonds_that_cannot_be_priced_are_named() {
    refused(&format!(r#"{BONDS} cir_classes(["A"]).fit(sets.risky)"#), "depend on risk-free rates");
    refused(
        &format!(
            r#"{BONDS} rates.filter(sets.riskfree).forecast("2y", #{{ series: "state 2012" }})"#
        ),
        "`state 2012` has no forecast 2 years ahead: the bond has matured",
    );
    refused(
        &format!(
            r#"{BONDS} rates.filter(sets.riskfree).model.loglik(panel(["2005-01-01", "2005-02-01"], #{{ "state 2003": [0.02, 0.02] }}))"#
        ),
        "the bond `state 2003` has no cash flow after 2005-01-01",
    );
}
