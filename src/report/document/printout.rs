//! A result's printout with its tables kept as tables, so that every result has a form in HTML.
//!
//! `Display` gives only text. So a table that prints also leaves its exhibit with the thread, if
//! that is listening.

use std::cell::RefCell;
use std::fmt;

use super::exhibit::Exhibit;

thread_local! {
    static HEARD: RefCell<Option<Vec<(String, Exhibit)>>> = const { RefCell::new(None) };
}

pub(crate) enum Piece {
    Text(String),
    Exhibit(Exhibit),
}

/// Writes the text that stands for an exhibit.
pub(crate) fn write(
    f: &mut fmt::Formatter<'_>,
    text: &str,
    exhibit: impl FnOnce() -> Exhibit,
) -> fmt::Result {
    if let Some(mut heard) = HEARD.take() {
        heard.push((text.to_owned(), exhibit()));
        HEARD.set(Some(heard));
    }
    f.write_str(text)
}

pub(crate) fn pieces(value: &dyn fmt::Display) -> Vec<Piece> {
    let outer = HEARD.replace(Some(Vec::new()));
    let whole = value.to_string();
    let (mut rest, mut pieces) = (whole.as_str(), Vec::new());
    let lines = |text: &str| {
        Some(text.trim_matches('\n')).filter(|text| !text.is_empty()).map(|t| Piece::Text(t.into()))
    };
    for (text, exhibit) in HEARD.replace(outer).unwrap_or_default() {
        if let Some((before, after)) = rest.split_once(&text) {
            pieces.extend(lines(before).into_iter().chain([Piece::Exhibit(exhibit)]));
            rest = after;
        }
    }
    pieces.extend(lines(rest));
    pieces
}
