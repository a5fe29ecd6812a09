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
use super::manual;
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
            let bind = |pointer: &FnPtr| bound(pointer, state.1, &defined);
            let mut copies: Vec<_> = arguments.iter().map(|x| with_pointers(x, &bind)).collect();
            let arguments = arguments.iter_mut().zip(&mut copies);
            let mut arguments: Vec<&mut Dynamic> =
                arguments.map(|(given, copy)| copy.as_mut().unwrap_or(&mut **given)).collect();
            call_in(&home, state, &function, false, &mut arguments).map_err(|mut error| {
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

/// Ties a function that is passed by name to the caller's file, where the imported one would take it
/// for a native function of that name.
fn bound(pointer: &FnPtr, caller: &GlobalRuntimeState, imported: &Module) -> Option<FnPtr> {
    let name = pointer.fn_name().to_owned();
    let defines = |file: &Module| file.iter_script_fn_info().any(|info| info.2 == name);
    let is_native = || manual::signatures().any(|known| known.name == name && !known.is_property());
    if is_closure(&name) || defines(imported) {
        return None;
    }
    let home = caller.lib.iter().rfind(|file| defines(file)).filter(|_| is_native())?.clone();
    let call = move |context: NativeCallContext, arguments: &mut [&mut Dynamic]| {
        call_in(&home, (context.engine(), context.global_runtime_state()), &name, false, arguments)
    };
    #[allow(deprecated, reason = "Rhai marks this function as volatile, not as going away")]
    let mut bound = FnPtr::from_fn(pointer.fn_name(), call).ok()?;
    bound.set_curry(pointer.curry().iter().cloned());
    Some(bound)
}

/// A copy of the value with functions replaced, also within arrays and maps. `None` if none is.
fn with_pointers(value: &Dynamic, replace: &dyn Fn(&FnPtr) -> Option<FnPtr>) -> Option<Dynamic> {
    if let Ok(items) = value.as_array_ref() {
        let mut copy = None;
        for (k, item) in items.iter().enumerate() {
            if let Some(new) = with_pointers(item, replace) {
                copy.get_or_insert_with(|| items.to_vec())[k] = new;
            }
        }
        copy.map(Dynamic::from_array)
    } else if let Ok(entries) = value.as_map_ref() {
        let mut copy = None;
        for (key, item) in entries.iter() {
            if let Some(new) = with_pointers(item, replace) {
                copy.get_or_insert_with(|| (*entries).clone()).insert(key.clone(), new);
            }
        }
        copy.map(Dynamic::from_map)
    } else {
        replace(&*value.read_lock::<FnPtr>()?).map(Dynamic::from)
    }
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
