//! The first difference between the terms of two jobs, in words.

use serde_json::Value;

/// Keys that are compared before the others, since other data also give other estimates.
const CAUSES: [&str; 7] = ["options", "data", "driver", "model", "models", "name", "dates"];

/// What a difference below each key means. The place is given from that key on.
const SUBJECTS: [(&str, &str); 7] = [
    ("options", "other options"),
    ("data", "other data"),
    ("model", "another model"),
    ("models", "other models"),
    ("portfolio", "another portfolio"),
    ("fit", "another fit"),
    ("fits", "other fits"),
];

const LONGEST_QUOTE: usize = 60;

/// Such as "it has other options: `seed` is 2, not 1".
pub(super) fn difference(own: &Value, usual: &Value) -> Option<String> {
    let mut path = Vec::new();
    let how = find(own, usual, &mut path)?;
    let subject = |(at, key): (usize, &String)| {
        SUBJECTS
            .iter()
            .find(|(known, _)| key.strip_prefix('.') == Some(known))
            .map(|own| (at, own.1))
    };
    let (at, subject) =
        path.iter().enumerate().rev().find_map(subject).unwrap_or((0, "other terms"));
    let place = path[at..].concat();
    Some(format!(
        "it has {subject}: `{}` {how}",
        place.trim_start_matches(".options").trim_start_matches('.')
    ))
}

/// Leaves the way to the difference in `path`.
fn find(own: &Value, usual: &Value, path: &mut Vec<String>) -> Option<String> {
    let (step, own, usual) = match (own, usual) {
        _ if own == usual => return None,
        (Value::Object(a), Value::Object(b)) => {
            let keys = CAUSES.into_iter().chain(a.keys().chain(b.keys()).map(String::as_str));
            let key = keys.into_iter().find(|&key| own[key] != usual[key])?;
            (format!(".{key}"), &own[key], &usual[key])
        }
        (Value::Array(a), Value::Array(b)) if a.len() != b.len() && !is_short(own, usual) => {
            return Some(format!("has the length {}, not {}", a.len(), b.len()));
        }
        (Value::Array(a), Value::Array(b)) if a.len() == b.len() => {
            let at = (0..a.len()).find(|&at| a[at] != b[at])?;
            match (named(&a[at]), named(&b[at])) {
                (Some((name, a)), Some((other, b))) if name == other => (format!("[{name}]"), a, b),
                _ => (format!("[{at}]"), &a[at], &b[at]),
            }
        }
        _ => return Some(format!("is {}, not {}", quoted(own), quoted(usual))),
    };
    path.push(step);
    find(own, usual, path)
}

/// The name and content of a pair such as `["riskfree", panel]`, or of a map with a `name`.
fn named(item: &Value) -> Option<(&Value, &Value)> {
    match item.as_array().map(Vec::as_slice) {
        Some([name @ Value::String(_), content]) => Some((name, content)),
        _ => item["name"].is_string().then(|| (&item["name"], item)),
    }
}

fn is_short(own: &Value, usual: &Value) -> bool {
    [own, usual].iter().all(|value| value.to_string().len() <= LONGEST_QUOTE)
}

fn quoted(value: &Value) -> String {
    match value {
        Value::Null => "left out".to_owned(),
        _ => console::truncate_str(&value.to_string(), LONGEST_QUOTE, "…").into_owned(),
    }
}
