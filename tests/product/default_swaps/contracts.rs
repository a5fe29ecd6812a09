//! A contract's dates, figures and refusals.

use super::{all_refused, in_market};
use crate::support::run;

#[test]
fn a_tenor_stands_for_the_standard_date() {
    run(r#"for each in [
        ["2009-03-19", "5y", (), "2014-03-20"], ["2009-03-20", "5y", (), "2014-06-20"], ["2015-12-19", "1y", (), "2016-12-20"],
        ["2015-12-21", "5y", (), "2020-12-20"], ["2016-03-19", "3m", (), "2016-03-20"], ["2016-03-20", 5, (), "2021-06-20"],
        ["2024-09-19", "5y", (), "2029-06-20"], ["2024-09-20", "6m", (), "2025-06-20"],
        ["2024-09-19", "5y", "quarterly", "2029-09-20"], ["2009-08-01", "5y", "semiannual", "2014-06-20"],
    ] {
        assert(cds(each[0], each[1], #{ coupon: 0.01, roll: each[2] }).maturity == each[3], each);
    }"#);
}

#[test]
fn premiums_pass_weekends_and_holidays_and_the_last_includes_its_end() {
    run(
        r#"let contract = cds("2025-06-18", "2025-12-20", #{ coupon: 0.036, notional: 1e4, holidays: ["2025-06-19", "2025-06-20"] });
        assert(contract.table.column("pay_date") == ["2025-06-23", "2025-09-22", "2025-12-22"]);
        assert(contract.table.column("days") == [95, 91, 90] && contract.settlement == "2025-06-25");
        assert_close(contract.table.column("amount") + [contract.accrued], [95, 91, 90, 91], 1e-12);"#,
    );
}

/// Without interest, the premium is earned for as long as the name lives, and half a day more.
#[test]
fn without_interest_the_par_spread_has_a_closed_form() {
    run(r#"for spread in [1e-6, 0.01, 0.9] {
        let curve = credit_curve("2024-05-15", #{ "5y": spread }, #{ recovery: 0.25, discount: 0 });
        let h = curve.intensity(1);
        assert_close(spread * (365 / 360 + h / 720) / (0.75 * h), 1, 1e-12);
    }"#);
}

#[test]
fn the_figures_of_a_contract_fit_together() {
    in_market(
        r#"let contract = cds("2024-05-15", "4y", #{ coupon: 0.01, notional: 1e7 });
        let row = |name| contract.valuation(curve).column(name)[0];
        assert_close(row.call("upfront"), (row.call("par_spread") - 0.01) * row.call("annuity"), 1e-15);
        assert_close(row.call("value"), (row.call("cash") + contract.accrued) * rates.zero_price(contract.settlement), 1e-8);
        assert_close(contract.jump_to_default(curve), 6.5e6 - contract.value(curve), 1e-8);
        assert_close(cds("2024-05-15", "4y", terms + #{ coupon: 0.01 }).upfront(row.call("quoted_spread")), row.call("upfront"), 1e-14);
        let sold = cds("2024-05-15", "4y", #{ coupon: 0.01, notional: -1e7 });
        assert(sold.value(curve) == -contract.value(curve) && sold.upfront(curve) == contract.upfront(curve));
        assert(sold.accrued == -contract.accrued && sold.jump_to_default(curve) < 0);"#,
    );
}

#[test]
fn cs01_is_the_gain_on_a_curve_from_higher_quotes() {
    in_market(
        r#"let contract = cds("2024-05-15", "4y", #{ coupon: 0.05, notional: 1e7 });
        for tenor in spreads.keys() {
            let higher = spreads;
            higher[tenor] += 1e-4;
            let gain = contract.value(credit_curve("2024-05-15", higher, terms)) - contract.value(curve);
            assert_close(contract.cs01(curve).value(tenor, "cs01"), gain, 1e-7);
            assert_close(contract.value(curve.bumped(1e-4, #{ tenor: tenor })) - contract.value(curve), gain, 1e-7);
        }
        // A swap at par has no risk but that of its own quote.
        let at_par = cds("2024-05-15", "5y", #{ coupon: 0.02 }).cs01(curve).column("cs01");
        assert_close([at_par[0], at_par[1], at_par[3]], [0, 0, 0], 1e-15);
        assert(at_par[2] > 4e-4 && at_par[2] < 4.5e-4);"#,
    );
}

#[test]
fn an_older_curve_is_rolled_forward_and_says_so() {
    in_market(
        r#"let flat = credit_curve("2024-05-15", #{ "5y": 0.02 }, #{ discount: 0.03 });
        let later = cds("2025-02-03", "2028-06-20", #{ coupon: 0.01, discount: 0.03 });
        let same = credit_curve("2025-02-03", #{ "2028-06-20": later.par_spread(flat) }, #{ discount: 0.03 });
        assert_close(same.intensity(1), flat.intensity(1), 1e-14);
        assert(later.valuation(flat).warnings[0].contains("rolled forward"));
        let own = cds("2025-02-03", "3y", terms + #{ coupon: 0.01 });
        assert(own.warnings[0].contains("swap curve of 2024-05-15"));
        assert(own.value(curve) == cds("2025-02-03", "3y", #{ coupon: 0.01 }).value(curve));
        assert(cds("2024-05-15", "3y", #{ coupon: 0.01, recovery: 0.4 }).cs01(curve).warnings[0].contains("rests on 35%"));"#,
    );
}

#[test]
fn a_smooth_curve_or_a_model_discounts_as_its_own_yields_do() {
    run(r#"let shape = static_curve(#{ beta0: 0.05, beta1: -0.04, beta2: 0.02, tau1: 1.5 });
        let model = vasicek();
        for each in [[#{ discount: shape }, |t| shape.zero_yield(t)], [#{ discount: model, discount_state: #{ r: 0.01 } }, |t| model.zero_yield(t, #{ r: 0.01 })]] {
            let daily = #{};
            for day in 1..500 { daily[`${day}d`] = each[1].call(day / 365); }
            let upfronts = [each[0], #{ discount: daily }].map(|terms| cds("2024-05-15", "1y", terms + #{ coupon: 0.01 }).upfront(0.1));
            assert_close(upfronts[0], upfronts[1], 2e-7);
        }"#);
}

#[test]
fn mistakes_get_a_clear_error() {
    let contract = r#"cds("2024-05-15", "5y", terms + #{ coupon: 0.01 })"#;
    all_refused(&[
        (r#"cds("2024-05-15", "2023-06-20", terms)"#, "2023-06-20 must lie after the trade date"),
        (r#"cds("2024-05-15", "4m", terms)"#, "a multiple of 3 months"),
        (r#"cds("2024-05-15", "20/06/2029", terms)"#, "neither a tenor such as 5y nor a date"),
        (r#"cds("2024-05-15", "5y", terms)"#, "`coupon` must be given"),
        (r#"cds("2024-05-15", "5y", #{ coupon: 100 })"#, "`coupon` is a yearly rate"),
        (r#"cds("2024-05-15", "5y", #{ coupon: 0, recovery: 40 })"#, "`recovery` must be"),
        (r#"cds("2024-05-14", "5y", terms + #{ coupon: 0 })"#, "swap curve is dated 2024-05-15"),
        (
            r#"cds("2020-01-02", "9y", #{ coupon: 0 }).value(curve)"#,
            r#"cds("2024-05-15", "2028-12-20""#,
        ),
        (
            r#"cds("2024-05-15", "5y", #{ coupon: 0 }).upfront(0.01)"#,
            "give the contract `discount`",
        ),
        (&format!("{contract}.quoted_spread(0.66)"), "not below one less the recovery"),
        (&format!("{contract}.quoted_spread(-0.1)"), "implies a negative intensity"),
        (&format!("{contract}.upfront(-0.01)"), "a spread cannot be negative"),
        (&format!("{contract}.upfront(500)"), "that quotes are decimals"),
        (&format!("{contract}.value(credit_curves(#{{ A: curve }}))"), ".curve(name)"),
    ]);
}
