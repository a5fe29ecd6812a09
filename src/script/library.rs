//! Makes the functions of the standard library native ones.

use std::any::TypeId;
use std::sync::OnceLock;

use rhai::{AST, Dynamic, Engine, EvalAltResult};

use super::entry::Entry;
use super::isolation::call_in;
use super::modules::public_functions;
use super::registry::{Registry, call_own, in_call};
use super::signature::is_name;
use super::stdlib::{FILES, File};
use super::{explain, precedence, syntax};
use crate::error::{Error, Result, error};

/// Compiled once, as that is the larger part of making an interpreter.
fn compiled(engine: &Engine) -> Result<&'static [AST]> {
    static LIBRARY: OnceLock<Result<Vec<AST>>> = OnceLock::new();
    let compile = |File { name, text, .. }: &File| {
        syntax::compile(engine, text).map(|(ast, _)| ast).map_err(|e| error!("{name}: {e}"))
    };
    LIBRARY.get_or_init(|| FILES.iter().map(compile).collect()).as_deref().map_err(Clone::clone)
}

/// Each public function becomes a native one, whose errors point at the user's own line.
pub(super) fn register(registry: &mut Registry) -> Result<()> {
    for ast in compiled(registry.engine)? {
        for signature in public_functions(ast) {
            let types = vec![TypeId::of::<Dynamic>(); *signature.arity().end()];
            let (home, own) = (ast.shared_lib().clone(), signature.clone());
            let gives_way = precedence::gives_way(&signature);
            registry.engine.register_raw_fn(&signature.name, types, move |caller, arguments| {
                if gives_way && let Some(outcome) = call_own(&caller, arguments) {
                    return outcome;
                }
                let state = (caller.engine(), caller.global_runtime_state());
                call_in(&home, state, &own.name, false, arguments)
                    .map_err(|failure| in_call(&own, as_own(&failure)).into())
            });
            registry.host.add_entry(Entry { signature, gives: None, getter: None });
        }
    }
    Ok(())
}

/// Drops the name and usage of the inner function that refused, which the user never called.
fn as_own(failure: &EvalAltResult) -> Error {
    let cause = failure.unwrap_inner();
    if matches!(cause, EvalAltResult::ErrorTerminated(..)) {
        return Error::interrupted();
    }
    let whole = explain::without_place(cause);
    let first = whole.split("\nusage: ").next().unwrap_or_default();
    let message = match first.split_once(": ") {
        Some((caller, cause)) if is_name(caller) => cause,
        _ => first,
    };
    let is_misuse = first != whole || !matches!(cause, EvalAltResult::ErrorRuntime(..));
    if is_misuse { Error::misuse(message) } else { Error::new(message) }
}
