//! The standard library: Rhai files embedded in the binary.

use std::any::TypeId;
use std::sync::Arc;

use rhai::{CallFnOptions, Dynamic, EvalAltResult, FnAccess, Scope};

use super::convert::Outcome;
use super::registry::{Entry, Registry};
use super::{diagnostics, syntax};
use crate::error::{Result, error};

const FILES: [(&str, &str); 2] = [
    ("nelson_siegel.rhai", include_str!("../../stdlib/nelson_siegel.rhai")),
    ("vasicek.rhai", include_str!("../../stdlib/vasicek.rhai")),
];

/// Each public function becomes a native one that runs apart from the user's script. A user's own
/// `fn factor` then cannot change it, and its errors point at the user's line.
pub(super) fn register(registry: &mut Registry) -> Result<()> {
    for (file, text) in FILES {
        let ast = syntax::compile(registry.engine, text).map_err(|e| error!("{file}: {e}"))?;
        let ast = Arc::new(ast);
        let is_closure = |name: &str| name.contains('$');
        for function in ast.iter_functions().filter(|f| f.access == FnAccess::Public && !is_closure(f.name)) {
            let types = vec![TypeId::of::<Dynamic>(); function.params.len()];
            let library = ast.clone();
            registry.engine.register_raw_fn(function.name, types, move |context, values| {
                let (engine, name) = (context.engine(), context.fn_name());
                let options = CallFnOptions::new().eval_ast(false);
                let values: Vec<Dynamic> = values.iter().map(|value| value.flatten_clone()).collect();
                let result: Outcome<Dynamic> =
                    engine.call_fn_with_options(options, &mut Scope::new(), &library, name, values);
                result.map_err(|failure| match failure.unwrap_inner() {
                    EvalAltResult::ErrorTerminated(..) => crate::Error::interrupted().into(),
                    cause => error!("{name}: {}", without_caller(&diagnostics::message(cause, &[]))).into(),
                })
            });
            let parameters = Some(function.params.iter().map(|&name| name.to_owned()).collect());
            registry.entries.push(Entry { owner: None, name: function.name.to_owned(), parameters });
        }
    }
    Ok(())
}

/// Drops the name of the inner function that refused, which the user never called.
fn without_caller(message: &str) -> &str {
    match message.split_once(": ") {
        Some((caller, cause)) if caller.chars().all(|c| c.is_alphanumeric() || c == '_') => cause,
        _ => message,
    }
}
