//! Swap curves, credit curves and standard default swaps.

mod contracts;
mod curves;
mod files;
mod peers;
mod study;

/// Defines `rates`, `terms` and a name's `curve`, from made-up quotes.
const MARKET: &str = r#"
    let rates = swap_curve("2024-05-15", #{
        deposits: #{ "3m": 0.053, "1y": 0.051 }, swaps: #{ "2y": 0.047, "5y": 0.042, "10y": 0.04 },
    });
    let terms = #{ recovery: 0.35, discount: rates };
    let spreads = #{ "1y": 0.012, "3y": 0.016, "5y": 0.02, "10y": 0.021 };
    let curve = credit_curve("2024-05-15", spreads, terms);
"#;

#[track_caller]
fn in_market(code: &str) -> String {
    crate::support::run(&format!("{MARKET}{code}"))
}

/// Each script must fail with its cause.
#[track_caller]
fn all_refused(cases: &[(&str, &str)]) {
    cases
        .iter()
        .for_each(|(code, cause)| crate::support::refused(&format!("{MARKET}{code}"), cause));
}
