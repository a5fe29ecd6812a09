//! Pieces of messages: spelling hints, lists and plurals.

use crate::error::{Error, error};

/// Longer lists are cut short in messages.
const LISTED: usize = 24;

/// The known name that `name` is most likely a misspelling of.
pub(crate) fn nearest<S: AsRef<str>>(
    name: &str,
    known: impl IntoIterator<Item = S>,
) -> Option<String> {
    let name = name.to_lowercase();
    let allowed = (name.chars().count() / 3).clamp(1, 3);
    known
        .into_iter()
        .filter_map(|candidate| {
            let lower = candidate.as_ref().to_lowercase();
            let distance = strsim::osa_distance(&name, &lower);
            let shortened = name.len() >= 4 && lower.contains(&name);
            (distance <= allowed || shortened).then(|| (distance, candidate.as_ref().to_owned()))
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
    let known: Vec<S> = known.into_iter().collect();
    let hint = match nearest(name, &known) {
        Some(candidate) => format!("; did you mean `{candidate}`?"),
        None => ".".to_owned(),
    };
    if known.is_empty() {
        return error!("unknown {kind} `{name}`: there are none");
    }
    error!("unknown {kind} `{name}`{hint} Known: {}", list(&known))
}

/// Names joined by commas.
pub(crate) fn list<S: AsRef<str>>(names: impl IntoIterator<Item = S>) -> String {
    let names: Vec<S> = names.into_iter().collect();
    let shown: Vec<&str> = names.iter().take(LISTED).map(AsRef::as_ref).collect();
    match names.len() - shown.len() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// "1 date", "2 dates".
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// Picks the value that `name` stands for.
pub(crate) fn choose<T: Copy>(kind: &str, name: &str, choices: &[(&str, T)]) -> Result<T, Error> {
    match choices.iter().find(|(known, _)| *known == name) {
        Some((_, value)) => Ok(*value),
        None => Err(unknown(kind, name, choices.iter().map(|(known, _)| known))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn suggests_only_plausible_names() {
        let known = ["lambda", "theta_level", "kp"];
        assert_eq!(nearest("lamda", known).as_deref(), Some("lambda"));
        assert_eq!(nearest("KQ", known).as_deref(), Some("kp"));
        assert_eq!(nearest("theta", known).as_deref(), Some("theta_level"));
        assert_eq!(nearest("volatility", known), None);
    }
}
