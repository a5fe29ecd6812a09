//! A script's function, as a native one calls it.
//!
//! The library sees its failure as an ordinary [`Error`]. Rhai's own error is kept aside, and takes
//! that one's place when the native function ends, so that it points at the line in the closure.

use std::sync::Mutex;

use rhai::{Dynamic, EvalAltResult, FnPtr, NativeCallContext};

use super::convert::{FromScript, Outcome, expected};
use super::host::{Host, lock};
use crate::error::{Error, Result, error};

/// A closure may warn anew at each of thousands of points.
const MOST_WARNINGS: usize = 10;

/// What the closures of one native call leave behind.
#[derive(Default)]
pub(super) struct Traces {
    failure: Mutex<Option<Box<EvalAltResult>>>,
    warnings: Mutex<Vec<String>>,
}

/// Whether the code is at fault or was told to stop, so that no other argument would help.
fn is_final(failure: &EvalAltResult) -> bool {
    use EvalAltResult::{ErrorArithmetic, ErrorRuntime};
    !matches!(failure.unwrap_inner(), ErrorRuntime(..) | ErrorArithmetic(..))
}

fn as_error(failure: &EvalAltResult) -> Error {
    match failure.unwrap_inner() {
        EvalAltResult::ErrorTerminated(..) => Error::interrupted(),
        EvalAltResult::ErrorRuntime(thrown, _) => error!("{thrown}"),
        other => error!("{other}"),
    }
}

/// Gives the innermost error the native function's fuller account of it.
fn reword(failure: &mut EvalAltResult, message: String) {
    match failure {
        EvalAltResult::ErrorInFunctionCall(.., inner, _) => reword(inner, message),
        EvalAltResult::ErrorRuntime(thrown, _) if thrown.is_string() => *thrown = message.into(),
        _ => {}
    }
}

impl Traces {
    pub fn take_warnings(&self) -> Vec<String> {
        std::mem::take(&mut lock(&self.warnings))
    }

    /// The outcome of the native call.
    pub fn settle(&self, result: Result<Dynamic>) -> Outcome<Dynamic> {
        match (lock(&self.failure).take(), result) {
            (Some(failure), _) if is_final(&failure) => Err(failure),
            (Some(mut failure), Err(error))
                if error.to_string().contains(&as_error(&failure).to_string()) =>
            {
                reword(&mut failure, error.to_string());
                Err(failure)
            }
            (_, result) => Ok(result?),
        }
    }
}

/// A function as an argument.
impl FromScript for FnPtr {
    fn from_script(value: &Dynamic) -> Result<Self> {
        let pointer = value.read_lock::<Self>().map(|pointer| pointer.clone());
        pointer.ok_or_else(|| expected("a closure such as |x| 2 * x", value))
    }
}

/// It must be called on the script's own thread, as it may change the variables that it sees.
pub(super) struct Closure<'a> {
    pub pointer: FnPtr,
    pub context: &'a NativeCallContext<'a>,
    pub host: &'a Host,
    pub traces: &'a Traces,
}

impl Closure<'_> {
    pub fn call<T: FromScript>(&self, arguments: impl Into<Vec<Dynamic>>) -> Result<T> {
        converted(&self.run(|| self.pointer.call_raw(self.context, None, arguments.into()))?)
    }

    /// Whether the function has room for just this argument. It is called to find out.
    pub fn takes(&self, argument: Dynamic) -> bool {
        let call = || self.pointer.call_raw(self.context, None, [argument]);
        !self.host.holding_warnings(call).0.is_err_and(|failure| self.lacks_argument(&failure))
    }

    fn lacks_argument(&self, failure: &EvalAltResult) -> bool {
        matches!(failure, EvalAltResult::ErrorFunctionNotFound(call, _)
            if call.starts_with(self.pointer.fn_name()))
    }

    /// Passes `extra` too if the function has room for it.
    pub fn call_offering<T: FromScript>(&self, first: Dynamic, extra: Dynamic) -> Result<T> {
        converted(&self.run(|| {
            match self.pointer.call_raw(self.context, None, [first.clone()]) {
                Err(failure) if self.lacks_argument(&failure) => {
                    self.pointer.call_raw(self.context, None, [first, extra])
                }
                outcome => outcome,
            }
        })?)
    }

    /// Drops the warnings so far, as those of trial points say nothing of the answer.
    pub fn forget_warnings(&self) {
        self.traces.take_warnings();
    }

    fn run(&self, work: impl FnOnce() -> Outcome<Dynamic>) -> Result<Dynamic> {
        self.host.interrupt.check()?;
        if let Some(failure) = lock(&self.traces.failure).as_deref().filter(|f| is_final(f)) {
            return Err(as_error(failure));
        }
        let (outcome, raised) = self.host.holding_warnings(work);
        let mut warnings = lock(&self.traces.warnings);
        for text in raised {
            if warnings.len() < MOST_WARNINGS && !warnings.contains(&text) {
                warnings.push(text);
            }
        }
        outcome.map_err(|failure| as_error(lock(&self.traces.failure).insert(failure)))
    }
}

/// The native function was called rightly, so its usage would not help.
fn converted<T: FromScript>(value: &Dynamic) -> Result<T> {
    T::from_script(value).map_err(|error| error!("the closure's result: {error}"))
}
