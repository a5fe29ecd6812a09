//! The standard library: Rhai files embedded in the binary.

use std::any::TypeId;

use rhai::{Dynamic, EvalAltResult, FnAccess};

use super::isolation::{call_in, is_closure};
use super::registry::{Entry, Registry, in_call};
use super::signature::Signature;
use super::{explain, syntax};
use crate::error::{Error, Result, error};

pub(super) struct File {
    name: &'static str,
    /// Of the manual.
    pub topic: &'static str,
    pub text: &'static str,
}

macro_rules! files {
    ($($name:literal in $topic:literal,)*) => {
        &[$(File { name: $name, topic: $topic, text: include_str!(concat!("../../stdlib/", $name)) }),*]
    };
}

pub(super) const FILES: &[File] = files! {
    "nelson_siegel.rhai" in "library",
    "vasicek.rhai" in "library",
    "afns_credit.rhai" in "library",
    "christensen_lopez.rhai" in "library",
    "square_root.rhai" in "library",
    "hybrid.rhai" in "library",
    "stages.rhai" in "library",
    "diffusions.rhai" in "diffusions",
};

/// Each public function becomes a native one, whose errors point at the user's own line.
pub(super) fn register(registry: &mut Registry) -> Result<()> {
    for File { name: file, text, .. } in FILES {
        let (ast, _) = syntax::compile(registry.engine, text).map_err(|e| error!("{file}: {e}"))?;
        let public = ast.iter_functions().filter(|function| function.access == FnAccess::Public);
        for function in public.filter(|function| !is_closure(function.name)) {
            let signature =
                Signature::parse(&format!("{}({})", function.name, function.params.join(", ")));
            let types = vec![TypeId::of::<Dynamic>(); function.params.len()];
            let (home, own) = (ast.shared_lib().clone(), signature.clone());
            registry.engine.register_raw_fn(function.name, types, move |caller, arguments| {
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
        Some((caller, cause)) if caller.chars().all(|c| c.is_alphanumeric() || c == '_') => cause,
        _ => first,
    };
    let is_misuse = first != whole || !matches!(cause, EvalAltResult::ErrorRuntime(..));
    if is_misuse { Error::misuse(message) } else { Error::new(message) }
}
