//! Script errors as a message, with the lines of source that led to it.

use codespan_reporting::diagnostic::{Diagnostic, Label};
use codespan_reporting::files::SimpleFiles;
use codespan_reporting::term::{Config, emit_into_string};
use rhai::{EvalAltResult, Position};

use super::arithmetic::FUNCTIONS;
use super::convert::with_article;
use super::engine::MAX_CALL_LEVELS;
use super::registry::Entry;
use super::sources::Sources;
use crate::error::Error;
use crate::words;

/// The place of the error, and this many of the outermost calls that led there.
const CALLERS_SHOWN: usize = 3;

pub(super) fn report(error: &EvalAltResult, sources: &Sources, entries: &[Entry]) -> Error {
    let (mut cause, mut trail) = (error, vec![error.position()]);
    while let EvalAltResult::ErrorInFunctionCall(.., inner, _)
    | EvalAltResult::ErrorInModule(_, inner, _) = cause
    {
        cause = inner;
        trail.push(cause.position());
    }
    if matches!(cause, EvalAltResult::ErrorTerminated(..)) {
        return Error::interrupted();
    }
    let message = message(cause, entries);
    let mut places: Vec<_> = trail.into_iter().filter_map(|at| sources.locate(at)).collect();
    places.dedup();
    let Some((file, span)) = places.pop() else { return Error::new(message) };

    let callers = places.into_iter().take(CALLERS_SHOWN);
    let callers =
        callers.map(|(file, span)| Label::secondary(file, span).with_message("reached from here"));
    let diagnostic = Diagnostic::error()
        .with_message(&message)
        .with_label(Label::primary(file, span))
        .with_labels_iter(callers);
    let mut files = SimpleFiles::new();
    for source in sources.all() {
        files.add(source.name.as_str(), source.text.as_str());
    }
    let text = emit_into_string(&Config::default(), &files, &diagnostic).unwrap_or(message);
    Error::new(text.trim_start_matches("error: ").trim_end())
}

/// The cause in the user's terms, without its position.
pub(super) fn message(cause: &EvalAltResult, entries: &[Entry]) -> String {
    use EvalAltResult::*;
    match cause {
        ErrorRuntime(thrown, _) => thrown.to_string(),
        ErrorParsing(error, _) => error.to_string(),
        ErrorFunctionNotFound(call, _) => no_such_call(call, entries),
        ErrorDotExpr(text, _) => no_such_property(text, entries).unwrap_or_else(|| text.clone()),
        ErrorVariableNotFound(name, _) => format!("unknown variable `{name}`"),
        ErrorPropertyNotFound(key, _) => {
            format!("the map has no key `{key}`; .keys() lists its keys")
        }
        ErrorDataRace(..) => "a closure uses the variable whose method calls it; \
            copy that variable with `let` first, and call the method on the copy"
            .into(),
        ErrorIndexingType(kind, _) if kind.starts_with("panel") || kind.starts_with("table") => {
            "panels and tables take no [...]; use .column(name) or .value(row, column)".into()
        }
        ErrorStackOverflow(_) => format!("calls are nested more than {MAX_CALL_LEVELS} deep"),
        ErrorMismatchDataType(wanted, found, _) => {
            let hint = if (wanted.as_str(), found.as_str()) == ("i64", "f64") {
                DIVISION_HINT
            } else {
                ""
            };
            format!("expected {}, found {}{hint}", type_in_words(wanted), type_in_words(found))
        }
        other => {
            let text = other.to_string();
            let place = format!(" ({})", other.position());
            if other.position() == Position::NONE { text } else { text.replace(&place, "") }
        }
    }
}

const DIVISION_HINT: &str = "; `/` never gives an integer, but div(a, b) and to_int(x) do";

fn type_in_words(rust: &str) -> String {
    match rust {
        "i64" => "an integer".into(),
        "f64" => "a number".into(),
        "()" => "a missing value".into(),
        "bool" => "true or false".into(),
        "Fn" => "a function".into(),
        _ if rust.contains("str") || rust.contains("String") => "text".into(),
        _ => with_article(rust),
    }
}

/// Rhai gives the call as `name (type, type)`.
fn no_such_call(call: &str, entries: &[Entry]) -> String {
    let Some((name, types)) = call.split_once(" (") else {
        return format!("unknown function `{call}`");
    };
    let types =
        types.strip_suffix(')').unwrap_or(types).split(", ").filter(|name| !name.is_empty());
    let types: Vec<String> = types.map(type_in_words).collect();
    let given = if types.is_empty() { "no arguments".to_owned() } else { types.join(" and ") };
    let usages: Vec<String> = entries.iter().filter(|e| e.name == name).map(Entry::usage).collect();
    let numeric = FUNCTIONS.iter().map(|(name, _)| *name);

    if usages.len() > 3 {
        let owners =
            entries.iter().filter(|entry| entry.name == name).filter_map(|entry| entry.owner);
        format!(
            "`{name}` does not take {given}; it belongs to these types: {}",
            words::list(owners)
        )
    } else if !usages.is_empty() {
        format!("`{name}` does not take {given}; use {}", usages.join(" or "))
    } else if !name.starts_with(char::is_alphabetic) || numeric.clone().any(|known| known == name) {
        let hint = if name.starts_with("..") { DIVISION_HINT } else { "" };
        format!("`{name}` does not work on {given}{hint}")
    } else {
        let known = entries.iter().map(|entry| entry.name.as_str()).chain(numeric).chain(["print"]);
        let hint = words::nearest(name, known).map(|near| format!("; did you mean `{near}`?"));
        format!("there is no function `{name}` that takes {given}{}", hint.unwrap_or_default())
    }
}

/// Rhai quotes the property and then the type.
fn no_such_property(text: &str, entries: &[Entry]) -> Option<String> {
    let quoted: Vec<&str> = text.split('\'').skip(1).step_by(2).collect();
    let (name, owner) = (*quoted.first()?, *quoted.get(1)?);
    let own = || entries.iter().filter(|entry| entry.owner == Some(owner));
    if text.starts_with("No writable") {
        return Some(format!(
            "{} cannot be changed; its methods return new values",
            type_in_words(owner)
        ));
    }
    if let Some(method) = own().find(|entry| entry.name == name) {
        // Affine models and models of one series both have a type named `fit`.
        return Some(match method.parameters {
            Some(_) => format!("`{name}` is a method; use {}", method.usage()),
            None => format!(
                "this kind of {owner} has no `{name}`: fits of factor models and of one series differ"
            ),
        });
    }
    let properties = own().filter(|entry| entry.parameters.is_none()).map(|entry| &entry.name);
    Some(match own().next() {
        Some(_) => words::unknown(&format!("{owner} property"), name, properties).to_string(),
        None => format!("{} has no property `{name}`", type_in_words(owner)),
    })
}
