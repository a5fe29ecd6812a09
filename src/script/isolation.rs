//! Calls from one file's code into another's.
//!
//! Rhai looks a function up among all files on the call stack, and caches the answer by name. Two
//! files that each define `helper(x)` would silently share whichever ran first, and a user's
//! `fn factor` would change the library. So every call into another file is a native call, which
//! sees only that file's functions and starts with an empty cache.

use std::any::TypeId;
use std::sync::Arc;

use rhai::{
    Caches, Dynamic, Engine, EvalContext, FnPtr, FuncRegistration, GlobalRuntimeState, Module,
    NativeCallContext, RhaiFunc, Scope,
};

use super::convert::Outcome;
use crate::error::ensure;

pub(super) fn is_closure(function: &str) -> bool {
    function.starts_with("anon$")
}

/// Calls a function of `home`. With `binds_this`, the first argument becomes its `this`.
pub(super) fn call_in(
    home: &Arc<Module>,
    (engine, caller): (&Engine, &GlobalRuntimeState),
    name: &str,
    binds_this: bool,
    arguments: &mut [&mut Dynamic],
) -> Outcome<Dynamic> {
    let mut global = caller.clone();
    global.lib.clear();
    global.lib.push(home.clone());
    let (mut caches, mut scope) = (Caches::new(), Scope::new());
    let mut context = EvalContext::new(engine, &mut global, &mut caches, &mut scope, None);
    // A script function consumes its arguments, unless the first is marked as a reference.
    context.call_fn_raw(name, !arguments.is_empty(), binds_this, arguments)
}

/// What an importer sees of a file: its exported values, its own imports and its public functions.
/// `defined` holds the private functions too.
pub(super) fn facade(home: &Arc<Module>, defined: &Arc<Module>) -> Module {
    let mut facade = Module::new();
    for (name, value) in home.iter_var() {
        facade.set_var(name, value.clone());
    }
    for (name, module) in home.iter_sub_modules() {
        facade.set_sub_module(name, module.clone());
    }
    for (_, _, name, arity, _) in home.iter_script_fn_info().filter(|info| !is_closure(info.2)) {
        let (home, defined, function) = (home.clone(), defined.clone(), name.to_owned());
        let call = move |caller: Option<NativeCallContext>, arguments: &mut [&mut Dynamic]| {
            let caller = caller.ok_or("a module's function was called without a context")?;
            let state = (caller.engine(), caller.global_runtime_state());
            arguments.iter().try_for_each(|argument| check_unambiguous(argument, &defined))?;
            call_in(&home, state, &function, false, arguments).map_err(|mut error| {
                error.set_position(caller.call_position());
                error
            })
        };
        let native = RhaiFunc::Pure {
            func: Arc::new(call),
            has_context: true,
            is_pure: true,
            is_volatile: true,
        };
        let types = vec![TypeId::of::<Dynamic>(); arity];
        FuncRegistration::new(name).set_into_module_raw(&mut facade, types, native);
    }
    facade.build_index();
    facade
}

/// A function passed by name would be taken for the file's own function of that name.
fn check_unambiguous(argument: &Dynamic, defined: &Module) -> Outcome<()> {
    let Some(pointer) = argument.read_lock::<FnPtr>() else { return Ok(()) };
    let name = pointer.fn_name();
    ensure!(
        is_closure(name) || defined.iter_script_fn_info().all(|info| info.2 != name),
        "the imported file has its own function `{name}`; pass a closure such as |x| {name}(x)"
    );
    Ok(())
}
