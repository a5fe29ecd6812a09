//! Parts that are alone, missing, repeated, foreign or damaged.

use proptest::prelude::*;

use super::YIELDS;
use crate::support::{Folder, eval, failure, refused, run, seeded};

const POOL: &str = r#"
    fn pool(rate, names) {
        portfolio(gaussian_copula(#{ A: rate }, #{ correlation: 0.3 }), #{ maturity: 3, discount: 0.02 }).add("A", names)
    }
    fn share(k, n) { pool(0.2, 5).simulate(#{ paths: 300, part: [k, n] }) }"#;

fn fails(code: &str, cause: &str) {
    refused(&format!("{POOL} {YIELDS} {code}"), cause);
}

#[test]
fn a_part_says_what_it_is_and_gives_no_figure() {
    assert_eq!(
        run(&format!("{POOL} share(2, 3)")),
        "Part 2 of 3, counted from 0, of a simulation of 5 names on Gaussian copula: 44 of 300 \
         paths, seed 0.\nIt is no result yet: give all the parts to combine(parts)."
    );
    assert_eq!(run(&format!("{POOL} let p = share(2, 3); [p.index, p.count]")), "[2, 3]");
    let bootstrap = "fit_ou(yields.select(1)).bootstrap(#{ part: [0, 20] })";
    for code in [
        "share(0, 1).tranche(0, 1)",
        "share(0, 2).loss",
        "share(0, 2).table",
        &format!("{bootstrap}.errors"),
        &format!("{bootstrap}.draws(\"kappa\")"),
        "backtest(vasicek(), yields, #{ first: 2007, part: [0, 9] }).rmse(1, 1)",
    ] {
        fails(code, "a part is only a share of the work");
    }
    fails("plot(share(0, 2))", "part");
    fails(&format!("save(share(0, 2), {})", Folder::new().literal("p.csv")), "combine(parts)");
}

#[test]
fn a_share_that_does_not_exist_is_refused() {
    fails("share(3, 3)", "they count from 0, so the last is [2, 3]");
    fails("share(0, 0)", "at least 1");
    fails("share(-1, 3)", "not negative");
    fails("pool(0.2, 5).simulate(#{ part: 1 })", "expected [k, n]");
    fails("pool(0.2, 5).simulate(#{ part: [1] })", "give two numbers");
    // Even an empty share fails where the whole would.
    fails("pool(0.2, 5).simulate(#{ paths: 1, part: [0, 9] })", "`paths` must lie");
    fails(
        "let f = fit_ou(yields.select(1)); lr_test(f, f, #{ part: [0, 2] })",
        "needs `bootstrap`",
    );
}

#[test]
fn missing_and_repeated_parts_are_named() {
    let cases = [
        ("[0, 2]", 3, "part 1 is missing"),
        ("[3, 0]", 5, "parts 1, 2, 4 are missing"),
        ("[0, 1, 0]", 2, "part 0 is repeated (elements 0, 2)"),
        ("[1, 1]", 2, "part 0 is missing; part 1 is repeated"),
        ("[0]", i64::MAX, "19, 20 and 9223372036854775786 more are missing"),
        ("[]", 1, "no parts"),
    ];
    for (indices, n, cause) in cases {
        fails(&format!("combine({indices}.map(|k| share(k, {n})))"), cause);
    }
    fails("combine([share(0, 2), pool(0.2, 5).simulate()])", "element 1: expected a part");
}

#[test]
fn a_foreign_part_is_named_with_its_difference() {
    let first = "paths: 300, part: [0, 3]";
    let cases = [
        (
            format!("pool(0.2, 5).simulate(#{{ {first}, seed: 7 }})"),
            "it has other options: `seed` is 7, not 0",
        ),
        (
            format!("pool(0.2, 5).simulate(#{{ {first}, antithetic: false }})"),
            "it has other options: `antithetic`",
        ),
        (format!("pool(0.25, 5).simulate(#{{ {first} }})"), "it has another model: `model.classes"),
        (
            format!("pool(0.2, 6).simulate(#{{ {first} }})"),
            "it has another portfolio: `portfolio.holdings[0].count` is 6, not 5",
        ),
        ("share(0, 4)".to_owned(), "it is one of 4 parts, not of 3"),
        (
            "fit_ou(yields.select(1)).bootstrap(#{ replications: 3, part: [0, 3] })".to_owned(),
            "it is of a bootstrap of",
        ),
    ];
    // The stranger comes first, so only the majority tells which it is.
    for (part, how) in cases {
        let cause = format!("part 0 (element 0) does not belong with part 1 (element 1): {how}");
        fails(&format!("combine([{part}, share(1, 3), share(2, 3)])"), &cause);
    }

    let backtest = "fn work(model, data, k) { backtest(model, data, #{ first: 2007, starts: 1, part: [k, 2] }) }";
    let bootstrap = "fn work(model, data, k) {
        model.noise(\"riskfree\", 0.003).fit(data, #{ starts: 1 }).bootstrap(#{ replications: 2, part: [k, 2] })
    }";
    let others = [
        (
            "vasicek(), (yields * 1.001).shown_in(\"percent\")",
            r#"other data: `data["riskfree"].columns["1y"].values[0]` is"#,
        ),
        (
            "vasicek(), yields.between(2003, 2007)",
            r#"`data["riskfree"].dates` has the length 60, not 72"#,
        ),
        ("cir(), yields", r#"another model: `model.name` is "CIR", not "Vasicek""#),
    ];
    for work in [backtest, bootstrap] {
        for (other, cause) in others {
            fails(
                &format!("{work} combine([work(vasicek(), yields, 0), work({other}, 1)])"),
                cause,
            );
        }
    }
}

/// The file of part `k` of 2.
fn saved(folder: &Folder, k: usize) -> String {
    run(&format!("{POOL} save(share({k}, 2), {})", folder.literal("part.json")));
    folder.read("part.json")
}

#[test]
fn parts_of_another_version_open_but_do_not_combine() {
    let (folder, version) = (Folder::new(), format!("\"{}\"", env!("CARGO_PKG_VERSION")));
    let [first, second] = [0, 1].map(|k| {
        folder.write(&format!("{k}.json"), saved(&folder, k).replace(&version, "\"0.0.7\""))
    });
    assert!(run(&format!("load({first})")).contains("made by spreadlab 0.0.7"));
    fails(
        &format!("combine([share(0, 2), load({second})])"),
        "it was made by spreadlab 0.0.7, not",
    );
    fails(&format!("combine([load({first}), load({second})])"), "combine them with that version");
}

#[test]
fn a_part_that_lost_paths_or_changed_its_number_is_damaged() {
    let folder = Folder::new();
    let text = saved(&folder, 0);
    let cases = [
        (text.replacen(" ;", " ", 1), "the paths are not those of its share"),
        (text.replace("\"index\": 0", "\"index\": 1"), "the paths are not those of its share"),
        (text.replacen(":0 ", ":x ", 1), "is no default"),
        (text.replacen(":0 ", ":5 ", 1), "a bond that the portfolio does not hold"),
    ];
    for (content, cause) in cases {
        let file = folder.write("bad.json", content);
        let error = failure(&format!("{POOL} combine([load({file}), share(1, 2)])"));
        assert!(error.contains("damaged") && error.contains(cause), "{error}");
    }
}

proptest! {
    #![proptest_config(seeded(60))]
    #[test]
    fn no_changed_digit_breaks_combine(position: prop::sample::Index, digit in b'0'..=b'9') {
        let mut text = include_str!("../../saved/v2/part.json").as_bytes().to_vec();
        let digits: Vec<usize> = (0..text.len()).filter(|&at| text[at].is_ascii_digit()).collect();
        text[*position.get(&digits)] = digit;
        let folder = Folder::new();
        let outcome = eval(&format!("combine([load({})])", folder.write("part.json", text)));
        let is_sound = |error: spreadlab::Error| ["load: ", "combine: "].iter().any(|name| error.to_string().starts_with(name));
        prop_assert!(outcome.map_or_else(is_sound, |losses| !losses.unwrap().contains("NaN")));
    }
}
