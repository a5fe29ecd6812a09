//! Makes the functions of the standard library native ones.

use std::any::TypeId;
use std::sync::OnceLock;

use rhai::{AST, Dynamic, Engine, EvalAltResult};

use super::entry::Entry;
use super::isolation::call_in;
use super::registry::{Registry, call_own, in_call};
use super::signature::{Signature, is_name};
use super::stdlib::{FILES, File};
use super::{explain, precedence, syntax};
use crate::error::{Error, Result, error};

/// A file is compiled when it is first called, as that would be most of the time to start.
fn compiled(engine: &Engine, index: usize) -> Result<&'static AST> {
    static LIBRARY: [OnceLock<Result<AST>>; FILES.len()] = [const { OnceLock::new() }; FILES.len()];
    let File { name, text, .. } = FILES[index];
    let compile =
        || syntax::compile(engine, text).map(|(ast, _)| ast).map_err(|e| error!("{name}: {e}"));
    LIBRARY[index].get_or_init(compile).as_ref().map_err(Clone::clone)
}

/// Of a file's public functions, each of which begins a line.
fn signatures(file: &File) -> impl Iterator<Item = Signature> {
    file.text.lines().filter_map(|line| line.strip_prefix("fn ")).map(Signature::parse)
}

/// Each public function becomes a native one, whose errors point at the user's own line.
pub(super) fn register(registry: &mut Registry) {
    for (index, file) in FILES.iter().enumerate() {
        for signature in signatures(file) {
            let types = vec![TypeId::of::<Dynamic>(); *signature.arity().end()];
            let (own, gives_way) = (signature.clone(), precedence::gives_way(&signature));
            registry.engine.register_raw_fn(&signature.name, types, move |caller, arguments| {
                if gives_way && let Some(outcome) = call_own(&caller, arguments) {
                    return outcome;
                }
                let home = compiled(caller.engine(), index)?.shared_lib();
                let state = (caller.engine(), caller.global_runtime_state());
                call_in(home, state, &own.name, false, arguments)
                    .map_err(|failure| in_call(&own, as_own(&failure)).into())
            });
            registry.host.add_entry(Entry { signature, gives: None, getter: None });
        }
    }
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

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::script::modules::public_functions;

    #[test]
    fn each_file_compiles_to_the_functions_that_its_lines_announce() {
        let mut engine = Engine::new_raw();
        syntax::configure(&mut engine);
        for file in FILES {
            let ast = syntax::compile(&engine, file.text).unwrap().0;
            let found: BTreeSet<_> = public_functions(&ast).map(|own| own.to_string()).collect();
            assert_eq!(
                found,
                signatures(file).map(|own| own.to_string()).collect(),
                "{}",
                file.name
            );
        }
    }
}
