//! Figures of QuantLib's ISDA engine, of Markit and of ISDA.

use std::collections::BTreeMap;

use crate::support::{data, data_folder, run};

/// `tests/quantlib/default_swaps.py` made the cases. `SPREADLAB_SWAPS` may name a larger file.
///
/// QuantLib follows the last premium's defaults until the day before it is paid, and we follow them
/// until the maturity. Those are one day only if that is a Sunday. Otherwise the two may differ by a
/// day's defaults times two days' premium.
#[test]
fn random_contracts_agree_with_quantlib() {
    let path =
        std::env::var("SPREADLAB_SWAPS").unwrap_or("tests/quantlib/default_swaps.json".into());
    let file: serde_json::Value = serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap();
    let cases = file["cases"].as_array().unwrap();
    assert!(cases.len() >= 100);
    let check = r#"fn check(c) {
        let rates = swap_curve(c.date, c.rates);
        let terms = #{ recovery: c.recovery, discount: rates };
        let contract = cds(c.date, c.tenor, terms + #{ coupon: c.coupon });
        let curve = credit_curve(c.date, c.spreads, terms);
        assert(contract.maturity == c.maturity, c.date);
        assert_close([rates.zero_price(c.maturity), contract.accrued], [c.zero_price, c.accrued], 1e-14);
        let premium = max(c.coupon, max(c.quoted_spread, c.spreads.values().max())) * 2 / 360;
        let last_day = premium * 2 * c.intensities.max() / 365;
        let tolerance = if c.ends_on_sunday { 1e-13 } else { last_day };
        assert_close(contract.upfront([c.quoted_spread, contract.quoted_spread(c.upfront)]), [c.upfront, c.upfront], tolerance);
        assert_close(contract.value(curve), c.value, last_day);
        assert_close(contract.par_spread(curve), c.par_spread, last_day / contract.valuation(curve).column("annuity")[0]);
    }"#;
    let calls =
        cases.iter().map(|case| format!("check({});\n", case.to_string().replace('{', "#{")));
    run(&(check.to_owned() + calls.collect::<String>().as_str()));
}

fn rows(name: &str) -> Vec<BTreeMap<String, String>> {
    let mut file = csv::Reader::from_path(data_folder().join("clean").join(name)).unwrap();
    file.deserialize().map(Result::unwrap).collect()
}

/// A script's swap curve from Markit's rates of that day.
fn markit_rates(date: &str) -> String {
    let mut quotes = rows("isda_rate_curves.csv");
    quotes.retain(|quote| quote["trade_date"] == date);
    let of_kind = |kind: &str| -> String {
        let own = quotes.iter().filter(|quote| quote["kind"] == kind);
        own.map(|quote| format!("\"{}m\": {} / 100, ", quote["months"], quote["rate_percent"]))
            .collect()
    };
    let (deposits, swaps) = (of_kind("deposit"), of_kind("swap"));
    let months = &quotes.last().unwrap()["fixed_leg_months"];
    format!(
        "swap_curve({date:?}, #{{ deposits: #{{ {deposits} }}, swaps: #{{ {swaps} }}, frequency: 12 / {months} }})"
    )
}

#[test]
#[ignore = "needs Markit's figures, which may not be shipped"]
fn upfronts_are_markits() {
    let cases = rows("isda_upfront_cases.csv");
    assert_eq!(cases.len(), 21);
    for case in cases {
        let [date, maturity, quoted, coupon, recovery, notional, markit] = [
            "trade_date",
            "maturity",
            "quoted_bp",
            "coupon_bp",
            "recovery",
            "notional",
            "markit_value",
        ]
        .map(|key| &case[key]);
        // The second has one decimal.
        let (figure, tolerance) = match case["measure"].as_str() {
            "clean_at_settlement" => ("notional * contract.upfront", 0.002),
            _ => ("value", 0.05),
        };
        let rates = markit_rates(date);
        let ours = run(&format!(
            "let contract = cds({date:?}, {maturity:?}, #{{
                coupon: {coupon} / 1e4, recovery: {recovery}, notional: {notional}, discount: {rates} }});
            contract.{figure}({quoted} / 1e4)"
        ));
        let miss = ours.parse::<f64>().unwrap() - markit.parse::<f64>().unwrap();
        println!("{maturity} {quoted} {recovery}: {ours}, {miss:.5} from Markit's");
        assert!(miss.abs() < tolerance);
    }
}

#[test]
#[ignore = "needs ISDA's figures, which may not be shipped"]
fn accrued_premiums_are_isdas() {
    let cases = rows("isda_accrued_cases.csv");
    assert_eq!(cases.len(), 10);
    for case in cases {
        let [date, maturity, coupon, notional, accrued] =
            ["trade_date", "maturity", "coupon_bp", "notional", "accrued"].map(|key| &case[key]);
        run(&format!(
            "let contract = cds({date:?}, {maturity:?}, #{{ coupon: {coupon} / 1e4, notional: {notional} }});
            assert_close(contract.accrued, {accrued}, 0.005)"
        ));
    }
}

#[test]
#[ignore = "needs the index's spreads, which may not be shipped"]
fn every_name_of_an_index_prices_its_own_quotes() {
    run(&format!(
        r#"let curves = credit_curve("2007-03-01", {}, #{{ discount: 0.05 }});
        assert(curves.names.len() == 125 && curves.reading.warnings == []);
        assert_close(curves.table.value("AET", "3y"), 0.000556, 1e-18);
        for tenor in ["3y", "5y", "7y", "10y"] {{
            let contract = cds(curves.date, tenor, #{{ coupon: 0.01 }});
            assert_close(contract.par_spread(curves.names.map(|name| curves.curve(name))), curves.table.column(tenor), 1e-14);
        }}"#,
        data("clean/cdx_ig7_constituents.csv")
    ));
}
