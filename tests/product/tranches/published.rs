//! Hull and White's (2004) tables, and the correlations that Hull prints for iTraxx.

use crate::support::{data_folder, number, run};

/// The cells of each line after the headings.
fn rows(name: &str) -> Vec<Vec<String>> {
    let text = std::fs::read_to_string(data_folder().join("clean").join(name)).unwrap();
    text.lines().skip(1).map(|line| line.split(',').map(str::to_owned).collect()).collect()
}

/// In basis points, on the copula that a row's first three cells give.
fn premium(row: &[String], names: usize, contract: &str) -> f64 {
    let [rho, factor, own] = [0, 1, 2].map(|k| if row[k].is_empty() { "()" } else { &row[k] });
    number(&format!(
        r#"let copula = gaussian_copula(#{{ A: 0.01 }}, #{{ correlation: {rho}, common_df: {factor}, own_df: {own} }});
        let pool = portfolio(copula, #{{ maturity: 5, discount: 0.05, recovery: 0.4 }}).add("A", {names});
        1e4 * pool.exact().{contract}, #{{ legs: "market" }}).premium"#
    ))
}

/// The paper prints whole basis points, which lie up to about 2% from ours and SciPy's.
#[test]
#[ignore = "needs the data folder"]
fn hull_and_white_s_tranches_and_baskets() {
    for (file, names) in [("cdo", 100), ("nth_to_default", 10)] {
        for row in rows(&format!("hull_white_2004_{file}.csv")) {
            let (printed, terms) = row[3..].split_last().unwrap();
            let method = if names == 100 { "tranche" } else { "nth_to_default" };
            let ours = premium(&row, names, &format!("{method}({}", terms.join(", ")));
            println!("{}: ours {ours:.1}", row.join(" "));
            let printed: f64 = printed.parse().unwrap();
            assert!((ours - printed).abs() <= 1.0 + 0.02 * printed, "{row:?}: {ours}");
        }
    }
}

#[test]
#[ignore = "needs the data folder"]
fn hull_s_implied_correlations() {
    let mut day = rows("itraxx_tranche_quotes.csv");
    day.retain(|row| row[0] == "2007-01-31");
    let each =
        |item: fn(&[String]) -> String| Vec::from_iter(day.iter().map(|row| item(row))).join(", ");
    let table = run(&format!(
        r#"let pool = portfolio(gaussian_copula(#{{ IG: 0.003819 }}), #{{ maturity: 5, discount: 0.03, recovery: 0.4 }}).add("IG", 125);
        let implied = pool.implied_correlations([{}]);
        assert_close(implied.column("compound").map(|x| 100 * x), [{}], 0.05);
        assert_close(implied.column("base").map(|x| 100 * x), [{}], 0.2);
        implied"#,
        each(|r| format!(
            "#{{ attachment: {}, detachment: {}, upfront: {} / 100, coupon: {} / 1e4 }}",
            r[2], r[3], r[4], r[5]
        )),
        each(|row| row[6].clone()),
        each(|row| row[7].clone()),
    ));
    println!("{table}");
}
