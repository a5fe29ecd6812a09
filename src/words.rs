//! Pieces of messages: spelling hints, lists and plurals.

use std::collections::{BTreeMap, BTreeSet};

use crate::error::{Error, error};

/// Longer lists are cut short in messages.
const LISTED: usize = 32;

const LONGEST_NAME: usize = 200;

/// The known name that `name` is most likely a misspelling of.
pub(crate) fn nearest<S: AsRef<str>>(
    name: &str,
    known: impl IntoIterator<Item = S>,
) -> Option<String> {
    nearest_of(name, &owned(known))
}

/// The public functions only convert their names, so that the rest is compiled once.
fn owned<S: AsRef<str>>(names: impl IntoIterator<Item = S>) -> Vec<String> {
    let mut owned = Vec::new();
    for name in names {
        owned.push(name.as_ref().to_owned());
    }
    owned
}

fn nearest_of(name: &str, known: &[String]) -> Option<String> {
    let name = name.to_lowercase();
    let allowed = (name.chars().count() / 3).clamp(1, 3);
    known
        .iter()
        .filter_map(|candidate| {
            let lower = candidate.to_lowercase();
            // The distance takes long for long texts, and is at least the gap in length.
            let gap = lower.chars().count().abs_diff(name.chars().count());
            let is_long = name.len().max(lower.len()) > LONGEST_NAME;
            let distance = if gap > allowed || is_long {
                gap.max(allowed + 1)
            } else {
                strsim::osa_distance(&name, &lower)
            };
            let shortened = name.len() >= 4 && lower.contains(&name);
            (distance <= allowed || shortened).then(|| (distance, candidate.clone()))
        })
        .min_by_key(|(distance, _)| *distance)
        .map(|(_, candidate)| candidate)
}

/// The error for a name that is not among the known ones of its kind.
pub(crate) fn unknown<S: AsRef<str>>(
    kind: &str,
    name: &str,
    known: impl IntoIterator<Item = S>,
) -> Error {
    unknown_among(kind, name, &owned(known))
}

fn unknown_among(kind: &str, name: &str, known: &[String]) -> Error {
    let hint = match nearest_of(name, known) {
        Some(candidate) => format!("; did you mean `{candidate}`?"),
        None => ".".to_owned(),
    };
    if known.is_empty() {
        return error!("unknown {kind} `{name}`: there are none");
    }
    error!("unknown {kind} `{name}`{hint} Known: {}", joined(known))
}

/// Names joined by commas.
pub(crate) fn list<S: AsRef<str>>(names: impl IntoIterator<Item = S>) -> String {
    joined(&owned(names))
}

fn joined(names: &[String]) -> String {
    let shown = &names[..names.len().min(LISTED)];
    match names.len() - shown.len() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// The labels that may be one, typed in several ways: they differ only in case, spaces, punctuation,
/// the width of their letters or the coding of their accents. A rating's `+` or `-` counts.
pub(crate) fn look_alikes<'a>(labels: impl IntoIterator<Item = &'a str>) -> Vec<&'a str> {
    let mut spellings: BTreeMap<String, BTreeSet<&str>> = BTreeMap::new();
    for label in labels {
        let mut key = String::new();
        for c in label.chars().flat_map(char::to_lowercase) {
            match c {
                '\u{300}'..='\u{36f}' => {
                    key.replace_range(key.char_indices().last().map_or(0, |last| last.0).., "?")
                }
                '\u{c0}'..='\u{24f}' => key.push('?'),
                '\u{ff01}'..='\u{ff5e}' => key.extend(char::from_u32(u32::from(c) - 0xfee0)),
                _ if c.is_alphanumeric() => key.push(c),
                _ => {}
            }
        }
        key.extend(label.chars().last().filter(|last| "+-".contains(*last)));
        spellings.entry(key).or_default().insert(label);
    }
    spellings.into_values().filter(|alike| alike.len() > 1).flatten().collect()
}

/// How often each name occurs.
pub(crate) fn tally<'a>(names: impl Iterator<Item = &'a String>) -> BTreeMap<String, usize> {
    let mut counts = BTreeMap::new();
    names.for_each(|name| *counts.entry(name.clone()).or_default() += 1);
    counts
}

/// Whether the character can be part of a name.
pub(crate) fn is_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// "1 date", "2 dates".
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// "1 year", "2.5 years".
pub(crate) fn years(number: f64) -> String {
    format!("{number} year{}", if number == 1.0 { "" } else { "s" })
}

/// "40%", without the digits of a rounding error.
pub(crate) fn percent(share: f64) -> String {
    format!("{}%", (share * 1e8).round() / 1e6)
}

/// Picks the value that `name` stands for.
pub(crate) fn choose<T: Copy>(kind: &str, name: &str, choices: &[(&str, T)]) -> Result<T, Error> {
    match choices.iter().find(|(known, _)| *known == name) {
        Some((_, value)) => Ok(*value),
        None => Err(unknown(kind, name, choices.iter().map(|(known, _)| known))),
    }
}

/// "a fit", "an array".
pub(crate) fn with_article(noun: &str) -> String {
    format!("{} {noun}", if noun.starts_with(['a', 'e', 'i', 'o', 'u']) { "an" } else { "a" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_one_label_look_alike() {
        for pair in
            [["BBB", "bbb."], ["Caf\u{e9}", "Cafe\u{301}"], ["AA", "ＡＡ"], ["A-B plc", "AB Plc"]]
        {
            assert_eq!(look_alikes(pair).len(), 2, "{pair:?}");
        }
        assert!(look_alikes(["A", "A+", "A-", "AA", "A", "国债", "企业"]).is_empty());
    }

    #[test]
    fn suggests_only_plausible_names() {
        let known = ["lambda", "theta_level", "kp"];
        assert_eq!(nearest("lamda", known).as_deref(), Some("lambda"));
        assert_eq!(nearest("KQ", known).as_deref(), Some("kp"));
        assert_eq!(nearest("theta", known).as_deref(), Some("theta_level"));
        assert_eq!(nearest("volatility", known), None);
    }
}
