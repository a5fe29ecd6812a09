//! Values on their way between scripts and another language.

use std::ops::Range;
use std::sync::Arc;

use rhai::{Dynamic, EvalAltResult, FnPtr, NativeCallContext, Position};

use super::object::Object;
use crate::error::{Error, Result, ensure};
use crate::script::convert::{Outcome, array, map};
use crate::script::host::Host;

const MAX_DEPTH: usize = 100;

/// What scripts see as the name of the other language's functions.
const FUNCTION_NAME: &str = "python_function";

/// Also gives the warnings of the calls that it made.
type Function = Box<dyn Fn(Vec<Datum>) -> (Answer, Vec<String>) + Send + Sync>;

pub(crate) enum Datum {
    Missing,
    Bool(bool),
    Integer(i64),
    Number(f64),
    Text(String),
    Array(Vec<Datum>),
    Map(Vec<(String, Datum)>),
    Range(Range<i64>),
    Object(Object),
    /// One of the other language, which scripts take for a closure.
    Function(Function),
}

/// How a call of the other language's function ended.
pub(crate) enum Answer {
    Value(Datum),
    /// It takes another number of arguments. Some callers then try that.
    WrongCount,
    Failed(Error),
}

impl Datum {
    /// `depth` counts the arrays and maps around the value.
    pub(super) fn of(value: &Dynamic, depth: usize) -> Result<Self> {
        ensure!(depth < MAX_DEPTH, "the value is nested more than {MAX_DEPTH} deep");
        let inner = |item: &Dynamic| Self::of(item, depth + 1);
        Ok(if let Ok(number) = value.as_float() {
            Self::Number(number)
        } else if let Ok(number) = value.as_int() {
            Self::Integer(number)
        } else if let Ok(truth) = value.as_bool() {
            Self::Bool(truth)
        } else if value.is_unit() {
            Self::Missing
        } else if value.is_string() || value.is_char() {
            Self::Text(value.flatten_clone().to_string())
        } else if let Ok(items) = value.as_array_ref() {
            Self::Array(items.iter().map(inner).collect::<Result<_>>()?)
        } else if let Ok(entries) = value.as_map_ref() {
            let entries = entries.iter().map(|(key, item)| Ok((key.to_string(), inner(item)?)));
            Self::Map(entries.collect::<Result<_>>()?)
        } else {
            Self::Object(Object(value.flatten_clone()))
        })
    }

    pub(super) fn into_script(self, host: &Arc<Host>) -> Dynamic {
        match self {
            Self::Missing => Dynamic::UNIT,
            Self::Bool(truth) => truth.into(),
            Self::Integer(number) => number.into(),
            Self::Number(number) => number.into(),
            Self::Text(text) => text.into(),
            Self::Array(items) => array(items.into_iter().map(|item| item.into_script(host))),
            Self::Map(all) => map(all.into_iter().map(|(key, item)| (key, item.into_script(host)))),
            Self::Range(range) => range.into(),
            Self::Object(Object(value)) => value,
            Self::Function(function) => closure(function, host.clone()),
        }
    }
}

fn closure(function: Function, host: Arc<Host>) -> Dynamic {
    let call = move |_: NativeCallContext, arguments: &mut [&mut Dynamic]| -> Outcome<Dynamic> {
        let arguments = arguments.iter().map(|argument| Datum::of(argument, 0));
        let (answer, warnings) = function(arguments.collect::<Result<_>>()?);
        warnings.iter().for_each(|text| host.warn(text));
        match answer {
            Answer::Value(value) => Ok(value.into_script(&host)),
            Answer::Failed(error) => Err(error.into()),
            Answer::WrongCount => {
                let call = FUNCTION_NAME.to_owned();
                Err(EvalAltResult::ErrorFunctionNotFound(call, Position::NONE).into())
            }
        }
    };
    #[allow(deprecated, reason = "Rhai marks this function as volatile, not as going away")]
    FnPtr::from_fn(FUNCTION_NAME, call).expect("the name is a plain word").into()
}
