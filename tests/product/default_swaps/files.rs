//! Files of quotes.

use super::{MARKET, in_market};
use crate::support::{Folder, failure, refused};

/// Defines `read`, from a file with this content.
fn reading(folder: &Folder, content: &str, options: &str) -> String {
    let path = folder.write("quotes.csv", content);
    format!(r#"let read = credit_curve("2024-05-15", {path}, #{{ discount: rates, {options} }});"#)
}

const CHECK: &str = r#"assert(read.names == ["Bolt", "Acme"], read);
    assert_close(read.table.column("1y") + read.table.column("5y"), [0.03005, 0.008, 0.032, 0.011], 1e-15);
    assert_close(read.table.column("recovery"), [0.25, 0.4], 1e-15);"#;

#[test]
fn every_layout_gives_the_same_curves() {
    let folder = Folder::new();
    for content in [
        "ticker,1y,5y,recovery\nBolt,300.5,320,0.25\nAcme,80,110,0.4\n",
        "Closing spreads\n\nName;1 Yr;5 Years;Recovery rate\nBolt;300,5;320;25\nAcme;80;110;40\n",
        "Ticker,Spread1y,Spread5y,Spread7y,Recovery\nBolt,3.005%,3.2%,,25%\nAcme,0.8%,1.1%,,40%\n",
        "issuer,12m (%),60m (%),recovery (%)\nBolt,3.005,3.2,25\nAcme,0.8,1.1,40\n",
        "name,tenor,spread,recovery\nBolt,5Y,320,0.25\nAcme,1,80,0.4\nBolt,12 months,300.5,\nAcme,5y,110,0.4\n",
        "date,name,1y,5y,recovery\n14/05/2024,Acme,70,90,0.4\n15/05/2024,Bolt,300.5,320,0.25\n15/05/2024,Acme,80,110,0.4\n",
    ] {
        in_market(&format!(
            "{} {CHECK} assert(read.reading.warnings == []);",
            reading(&folder, content, "")
        ));
    }
}

#[test]
fn a_file_of_rates_gives_a_swap_curve() {
    let folder = Folder::new();
    let path = folder.write("swaps.csv", "tenor,rate\n2y,4.7\n5y,4.2\n10y,4\n");
    in_market(&format!(
        r#"let read = swap_curve(rates.date, #{{ deposits: #{{ "3m": 0.053, "1y": 0.051 }}, swaps: read_curve({path}) }});
        assert(to_json(read) == to_json(rates));"#
    ));
}

#[test]
fn saved_spreads_read_back() {
    let folder = Folder::new();
    let first = reading(&folder, "name,1y,5y,recovery\nBolt,300.5,320,0.25\nAcme,80,110,0.4\n", "");
    let path = folder.literal("saved.csv");
    in_market(&format!(
        "{first} save(read, {path}); read = credit_curve(read.date, {path}, #{{ discount: rates }}); {CHECK}"
    ));
}

#[test]
fn a_file_without_names_is_one_curve_and_may_mix_its_quotes() {
    let folder = Folder::new();
    let expected = r#"let terms = #{ discount: rates, coupon: 0.05 };
        assert_close(cds(read.date, "1y", terms).upfront(read), 0.125, 1e-14);
        assert_close(cds(read.date, "5y", terms).upfront(read), 0.3, 1e-14);"#;
    for (content, options) in [
        ("tenor,upfront,coupon\n1y,12.5,500\n5y,30,500\n", ""),
        ("maturity,points,spread\n20-Jun-25,12.5,1\n20-Jun-29,30,2000\n", "coupon: 0.05"),
        ("1y,5y\n12.5,30\n", r#"quotes: "upfront", coupon: 0.05"#),
    ] {
        in_market(&(reading(&folder, content, options) + expected));
    }
    let mixed =
        "tenor,par spread,quoted spread,upfront,coupon\n1y,900,,,\n3y,,1000,,500\n5y,,,20,500\n";
    in_market(
        &(reading(&folder, mixed, "")
            + r#"let of = |tenor| cds(read.date, tenor, #{ discount: rates, coupon: 0.05 });
            assert_close([of.call("1y").par_spread(read), of.call("3y").upfront(read), of.call("5y").upfront(read)],
                [0.09, of.call("3y").upfront(0.1), 0.2], 1e-14);"#),
    );
}

#[test]
fn the_option_that_an_error_names_gives_the_curves() {
    let folder = Folder::new();
    for (content, options) in [
        (
            "name,1y,5y,recovery\nBolt,3.005,3.2,0.25\nAcme,0.8,1.1,0.4\n",
            r#"units: #{ spread: "percent" }"#,
        ),
        (
            "name,1y,5y,recovery\nBolt,300.5,320,0.25\nCrux,900,50,0.4\nAcme,80,110,0.4\n",
            r#"invalid: "drop""#,
        ),
        (
            "name,1y,5y,coupon,recovery\nBolt,300.5,320,500,0.25\nAcme,80,110,100,0.4\n",
            r#"quotes: "par_spread""#,
        ),
        (
            "firm,1y,5y,recovery\nBolt,300.5,320,0.25\nAcme,80,110,0.4\n",
            r#"columns: #{ name: "firm" }"#,
        ),
    ] {
        let error = failure(&(MARKET.to_owned() + reading(&folder, content, "").as_str()));
        assert!(error.contains(&format!("#{{ {}:", options.split(':').next().unwrap())), "{error}");
        in_market(&(reading(&folder, content, options) + CHECK));
    }
}

#[test]
fn what_is_left_out_or_filled_in_is_told() {
    let folder = Folder::new();
    let content = "name,5y,13y,recovery\nAcme,110,120,\nBolt,,,0.4\nACME,90,95,0.3\n";
    let warnings = in_market(&(reading(&folder, content, "") + "`${read.reading.warnings}`"));
    for warning in ["not used: 13y", "40% stands in", "line 3, Bolt, was left out", "ACME, Acme"] {
        assert!(warnings.contains(warning), "{warnings}");
    }
}

#[test]
fn a_fault_names_its_line() {
    let folder = Folder::new();
    for (content, cause) in [
        ("name,1y,5y\nAcme,80,110\nCrux,900,50\n", "line 3, Crux: 5y: a spread of 50 bp implies"),
        ("name,5y\nAcme,80\nAcme,90\n", "line 3: Acme has a second quote for 5y"),
        ("name,5y\nAcme,80\nBolt,wide\n", "line 3, column `5y`"),
        ("name,5y\nAcme,80\n,90\n", "line 3: the name is missing"),
        ("name,1.5y,5y\nAcme,80,90\n", "the column `1.5y` in whole months"),
        ("name,tenor,spread\nAcme,long,80\n", "line 2, column `tenor`: `long` is neither"),
        ("name,tenor,spread,recovery\nA,1y,80,0.4\nA,5y,90,0.3\n", "line 3: the recovery is 0.3"),
        ("date,name,5y\n2024-05-14,Acme,80\n", "the nearest date is 2024-05-14"),
        ("name,spread\nAcme,80\n", "no column `tenor`"),
    ] {
        refused(&(MARKET.to_owned() + reading(&folder, content, "").as_str()), cause);
    }
}
