//! Script errors as a message, with the lines of source that led to it.

use codespan_reporting::diagnostic::{Diagnostic, Label};
use codespan_reporting::files::SimpleFiles;
use codespan_reporting::term::{Config, emit_into_string};
use rhai::EvalAltResult;

use super::explain::{Place, explain};
use super::inspector::Inspector;
use super::sources::Sources;
use crate::error::Error;

/// The place of the error, and this many of the outermost calls that led there.
const CALLERS_SHOWN: usize = 3;

/// A longer message is cut, as it can quote a script's own text of any length.
const LONGEST_MESSAGE: usize = 2000;

/// `stop_reason` is what ended the script, unless Ctrl-C did.
pub(super) fn report(
    error: &EvalAltResult,
    sources: &Sources,
    inspector: &Inspector,
    stop_reason: Option<String>,
) -> Error {
    let (mut cause, mut trail) = (error, vec![error.position()]);
    while let EvalAltResult::ErrorInFunctionCall(.., inner, _)
    | EvalAltResult::ErrorInModule(_, inner, _) = cause
    {
        cause = inner;
        trail.push(cause.position());
    }
    let mut places: Vec<_> = trail.into_iter().filter_map(|at| sources.locate(at)).collect();
    places.dedup();
    let last = places.pop();
    let (before, after) = last
        .as_ref()
        .map_or(("", ""), |(file, span)| sources.all()[*file].text.split_at(span.start));
    let message = match (cause, stop_reason) {
        (EvalAltResult::ErrorTerminated(..), None) => return Error::interrupted(),
        (EvalAltResult::ErrorTerminated(..), Some(reason)) => reason,
        _ => explain(cause, &Place { before, after, inspector }),
    };
    let message = match message.char_indices().nth(LONGEST_MESSAGE) {
        Some((end, _)) => format!("{}…", &message[..end]),
        None => message,
    };
    let Some((file, span)) = last else { return Error::new(message) };

    let callers = places.into_iter().take(CALLERS_SHOWN);
    let callers =
        callers.map(|(file, span)| Label::secondary(file, span).with_message("reached from here"));
    let mut lines = message.lines();
    let diagnostic = Diagnostic::error()
        .with_message(lines.next().unwrap_or_default())
        .with_label(Label::primary(file, span))
        .with_labels_iter(callers)
        .with_notes(lines.map(str::to_owned).collect());
    // Indexing the lines of a source takes time, and most have no part in this error.
    let mut files = SimpleFiles::new();
    for (file, source) in sources.all().iter().enumerate() {
        let is_shown = diagnostic.labels.iter().any(|label| label.file_id == file);
        files.add(source.name.as_str(), if is_shown { source.text.as_str() } else { "" });
    }
    let text = emit_into_string(&Config::default(), &files, &diagnostic).unwrap_or(message);
    Error::new(text.trim_start_matches("error: ").trim_end())
}
