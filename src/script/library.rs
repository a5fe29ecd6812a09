//! The standard library: Rhai files embedded in the binary.

use std::any::TypeId;

use rhai::{Dynamic, EvalAltResult, FnAccess};

use super::isolation::{call_in, is_closure};
use super::registry::{Entry, Registry};
use super::{diagnostics, syntax};
use crate::error::{Error, Result, error};

const FILES: &[(&str, &str)] = &[
    ("diffusions.rhai", include_str!("../../stdlib/diffusions.rhai")),
    ("afns_credit.rhai", include_str!("../../stdlib/afns_credit.rhai")),
    ("christensen_lopez.rhai", include_str!("../../stdlib/christensen_lopez.rhai")),
    ("nelson_siegel.rhai", include_str!("../../stdlib/nelson_siegel.rhai")),
    ("hybrid.rhai", include_str!("../../stdlib/hybrid.rhai")),
    ("square_root.rhai", include_str!("../../stdlib/square_root.rhai")),
    ("stages.rhai", include_str!("../../stdlib/stages.rhai")),
    ("vasicek.rhai", include_str!("../../stdlib/vasicek.rhai")),
];

/// Each public function becomes a native one, whose errors point at the user's own line.
pub(super) fn register(registry: &mut Registry) -> Result<()> {
    for &(file, text) in FILES {
        let (ast, _) = syntax::compile(registry.engine, text).map_err(|e| error!("{file}: {e}"))?;
        let public = ast.iter_functions().filter(|function| function.access == FnAccess::Public);
        for function in public.filter(|function| !is_closure(function.name)) {
            let types = vec![TypeId::of::<Dynamic>(); function.params.len()];
            let home = ast.shared_lib().clone();
            registry.engine.register_raw_fn(function.name, types, move |caller, arguments| {
                let (state, name) =
                    ((caller.engine(), caller.global_runtime_state()), caller.fn_name());
                call_in(&home, state, name, false, arguments)
                    .map_err(|failure| as_own(name, &failure).into())
            });
            let parameters = Some(function.params.iter().map(|&name| name.to_owned()).collect());
            registry.entries.push(Entry {
                owner: None,
                name: function.name.to_owned(),
                parameters,
            });
        }
    }
    Ok(())
}

fn as_own(function: &str, failure: &EvalAltResult) -> Error {
    match failure.unwrap_inner() {
        EvalAltResult::ErrorTerminated(..) => Error::interrupted(),
        cause => error!("{function}: {}", without_caller(&diagnostics::message(cause, &[]))),
    }
}

/// Drops the name of the inner function that refused, which the user never called.
fn without_caller(message: &str) -> &str {
    match message.split_once(": ") {
        Some((caller, cause)) if caller.chars().all(|c| c.is_alphanumeric() || c == '_') => cause,
        _ => message,
    }
}
