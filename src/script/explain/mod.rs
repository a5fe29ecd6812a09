//! Rhai's errors in the user's terms. The first line is the cause, and any further ones are notes.

mod habits;
mod names;
mod pasted;
mod terms;

use rhai::{EvalAltResult, Position};

pub(super) use self::terms::Place;
use self::terms::{DIVISION_HINT, FOR_HINT, listed, parts_of, quoted, type_in_words};
use super::caught;
use super::worker::MAX_CALL_LEVELS;

pub(super) fn explain(cause: &EvalAltResult, place: &Place) -> String {
    use EvalAltResult::*;
    match cause {
        ErrorParsing(error, _) => match pasted::of_syntax(error, place) {
            Some(hint) => format!("{error}\n{hint}"),
            None => habits::of_syntax(error, place),
        },
        ErrorFunctionNotFound(call, _) => names::no_such_call(call, place),
        ErrorDotExpr(text, _) => {
            names::no_such_property(text, place).unwrap_or_else(|| text.clone())
        }
        ErrorVariableNotFound(name, _) => names::no_such_variable(name, place),
        ErrorPropertyNotFound(key, _) => names::no_such_key(key, place),
        other => pasted::with_path_hint(without_place(other)),
    }
}

/// For an error in code that the user did not write.
pub(super) fn without_place(cause: &EvalAltResult) -> String {
    use EvalAltResult::*;
    match cause {
        ErrorRuntime(thrown, _) => caught::text(thrown),
        ErrorFunctionNotFound(call, _) => {
            let (name, types) = parts_of(call);
            format!("`{name}` does not work on {}", listed(&types))
        }
        ErrorDotExpr(text, _) => match quoted(text)[..] {
            [name, owner, ..] => format!("{} has no property `{name}`", type_in_words(owner)),
            _ => text.clone(),
        },
        ErrorModuleNotFound(name, _) => {
            format!("unknown module `{name}`; name one with import \"file\" as {name};")
        }
        ErrorDataRace(..) => "a closure uses the variable whose method calls it; \
            copy that variable with `let` first, and call the method on the copy"
            .into(),
        ErrorIndexingType(types, _) => match types.trim_end_matches(']').split_once(" [") {
            Some(("panel" | "table", _)) => {
                "panels and tables take no [...]; use .column(name) or .value(row, column)".into()
            }
            Some(("matrix", _)) => "a matrix takes one integer in [...], and only for reading; \
                see .value(row, column), .slice(rows, columns) and .with_value(row, column, value)"
                .into(),
            Some((owner, _)) => format!("{} takes no [...]", type_in_words(owner)),
            None => format!("{} takes no [...]", type_in_words(types)),
        },
        ErrorArrayBounds(length, index, _) => format!(
            "there is no element {index} in an array of {length}; they count from 0, and -1 is the last"
        ),
        ErrorStackOverflow(_) => format!("calls are nested more than {MAX_CALL_LEVELS} deep"),
        ErrorFor(_) => FOR_HINT.into(),
        ErrorMismatchDataType(wanted, found, _) | ErrorMismatchOutputType(wanted, found, _) => {
            let is_quotient = (wanted.as_str(), found.as_str()) == ("i64", "f64");
            let hint = if is_quotient { DIVISION_HINT } else { "" };
            format!("expected {}, found {}{hint}", type_in_words(wanted), type_in_words(found))
        }
        other => {
            let text = other.to_string();
            let place = format!(" ({})", other.position());
            if other.position() == Position::NONE { text } else { text.replace(&place, "") }
        }
    }
}
