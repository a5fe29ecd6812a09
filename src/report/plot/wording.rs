//! The words that stand for a column's name in a legend or on an axis.

use crate::report::notation::characters::letter_named;
use crate::words::is_word;

/// Abbreviations in our own names, and in those that users often choose.
const SPELT: [(&str, &str); 9] = [
    ("riskfree", "risk-free"),
    ("loglik", "log-likelihood"),
    ("sd", "standard deviation"),
    ("std", "standard"),
    ("ytm", "yield to maturity"),
    ("mc", "Monte Carlo"),
    ("pv", "present value of"),
    ("max", "maximum"),
    ("min", "minimum"),
];
const CAPITALS: &str = "acm afns aic bic cdf cds cir cpi ecb ester euribor gdp jsz libor mae ois \
    pc1 pc2 pc3 pc4 pc5 rmse sofr sonia tips vix";

/// `expected_short_rate` as `expected short rate`. Text that is more than a name stays as it is.
pub(super) fn words(name: &str) -> String {
    if !name.chars().all(is_word) || name.split('_').any(str::is_empty) {
        return name.to_owned();
    }
    let word = |word: &str| match SPELT.iter().find(|(short, _)| *short == word) {
        Some((_, long)) => (*long).to_owned(),
        None if CAPITALS.split(' ').any(|known| known == word) => word.to_uppercase(),
        None => word.to_owned(),
    };
    name.split('_').map(word).collect::<Vec<_>>().join(" ")
}

/// The same, with a capital if it begins with a word rather than a symbol such as `r` or `bbb`.
pub(super) fn label(name: &str) -> String {
    let mut text = words(name);
    let first = text.split([' ', '-', ',']).next().unwrap_or_default();
    let is_plain = first.len() >= 4 && first.bytes().all(|byte| byte.is_ascii_lowercase());
    if is_plain && first[1..].contains(['a', 'e', 'i', 'o', 'u', 'y']) {
        text[..1].make_ascii_uppercase();
    }
    text
}

/// `kappa_level` as `κ (level)`.
pub(super) fn parameter(name: &str) -> String {
    let (head, rest) = name.split_once('_').unwrap_or((name, ""));
    let head = match (head, letter_named(head)) {
        ("kp", _) => "K under P".to_owned(),
        ("kq", _) => "K under Q".to_owned(),
        (_, Some(letter)) => letter.to_string(),
        (_, None) => return words(name),
    };
    if rest.is_empty() { head } else { format!("{head} ({})", rest.replace('_', ", ")) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_become_words_and_other_text_stays() {
        for (name, shown) in [
            ("expected_short_rate", "Expected short rate"),
            ("riskfree_10y", "Risk-free 10y"),
            ("gdp_growth", "GDP growth"),
            ("BBB_5y", "BBB 5y"),
            ("r", "r"),
            ("iTraxx", "iTraxx"),
            ("$x_1$", "$x_1$"),
            ("国債_10y", "国債 10y"),
        ] {
            assert_eq!(label(name), shown);
        }
        assert_eq!(parameter("sigma_level"), "σ (level)");
    }
}
