//! The Rhai engine, set up with limits, arithmetic, bindings and the standard library.

use std::sync::{Arc, LazyLock};

use rhai::packages::{
    BasicArrayPackage, BasicMapPackage, BasicMathPackage, BasicTimePackage, CorePackage,
    LogicPackage, MoreStringPackage, Package,
};
use rhai::{Dynamic, Engine, Module, Shared};

use super::entry::Entry;
use super::host::Host;
use super::kinds::kind_of;
use super::modules::Loader;
use super::registry::Registry;
use super::signature::Signature;
use super::{
    arithmetic, bindings, callbacks, caught, in_place, isolation, library, precedence, ranges,
    sizes, switches, syntax, worker,
};

/// As in a stock engine.
const INTERNED_STRINGS: usize = 256;

const MAX_VARIABLES: usize = 1_000_000;
const MAX_FUNCTIONS: usize = 100_000;
const MAX_IMPORTS: usize = 1_000_000;

/// Rhai's standard functions, but for those on bytes and bits.
fn standard_functions() -> Shared<Module> {
    let mut module = Module::new();
    let packages = [
        CorePackage::init,
        LogicPackage::init,
        BasicMathPackage::init,
        BasicArrayPackage::init,
        BasicMapPackage::init,
        BasicTimePackage::init,
        MoreStringPackage::init,
    ];
    packages.iter().for_each(|add| add(&mut module));
    module.register_lazy_functions();
    in_place::mark(&mut module);
    module.build_index();
    module.into()
}

/// The host keeps the list of what is registered.
pub(super) fn build(host: &Arc<Host>, loader: &Loader) -> Engine {
    // Rhai's own functions are the larger part of an engine, and the same in each.
    static STANDARD: LazyLock<Shared<Module>> = LazyLock::new(standard_functions);
    let mut engine = Engine::new_raw();
    engine.register_global_module(STANDARD.clone());
    engine.set_max_strings_interned(INTERNED_STRINGS);
    syntax::configure(&mut engine);
    arithmetic::configure(&mut engine);
    ranges::configure(&mut engine);
    switches::configure(&mut engine);
    caught::configure(&mut engine);
    callbacks::configure(&mut engine);
    sizes::configure(&mut engine);
    set_limits(&mut engine);
    engine.set_fail_on_invalid_map_property(true);
    engine.set_module_resolver(loader.clone());
    connect(&mut engine, host);

    let mut registry = Registry { engine: &mut engine, host: host.clone() };
    bindings::register(&mut registry);
    library::register(&mut registry);
    bridge_calls(&mut engine, loader.clone(), host.clone());
    engine
}

fn set_limits(engine: &mut Engine) {
    engine.set_max_call_levels(worker::MAX_CALL_LEVELS);
    engine.set_max_variables(MAX_VARIABLES);
    engine.set_max_functions(MAX_FUNCTIONS);
    engine.set_max_modules(MAX_IMPORTS);
    // Zero is no limit; Ctrl-C ends a long run.
    engine.set_max_operations(0);
}

fn connect(engine: &mut Engine, host: &Arc<Host>) {
    let output = host.clone();
    engine.on_print(move |text| output.print(text));
    let output = host.clone();
    engine.on_debug(move |text, _, _| output.print(text));
    let host = host.clone();
    engine.on_progress(move |_| {
        if worker::stack_is_low() {
            host.stop("calls and expressions are nested too deep".to_owned());
        }
        host.interrupt.check().err().map(|_| Dynamic::UNIT)
    });
}

/// Lets `fn f(x)` be called as `x.f()`, and finds a closure or function that was handed to code in
/// another file.
///
/// Rhai calls this hook whenever a native call fails, not only when none exists. So it must leave
/// alone each call that a native function takes, or it would hide its errors.
fn bridge_calls(engine: &mut Engine, loader: Loader, host: Arc<Host>) {
    #[allow(deprecated, reason = "Rhai marks this hook as volatile, not as going away")]
    engine.on_missing_function(move |name, arguments, is_method, mut context| {
        let arity = arguments.len();
        let owner = arguments.first().map(|x| kind_of(x).map_or(x.type_name(), |kind| kind.name));
        let takes_call = |signature: &Signature| match &signature.owner {
            Some(own) => owner == Some(own) && signature.arity().contains(&(arity - 1)),
            None => signature.arity().contains(&arity),
        };
        let is_native = |Entry { signature, getter, .. }: &Entry| {
            signature.name == name
                && getter.is_none()
                && (precedence::is_reserved(name) || takes_call(signature))
        };
        if !isolation::is_closure(name) && host.entries().iter().any(is_native) {
            return Ok(None);
        }
        if is_method && context.iter_namespaces().any(|m| m.get_script_fn(name, arity).is_some()) {
            return context.call_fn_raw(name, true, false, arguments).map(Some);
        }
        let takes_this = is_method.then(|| loader.home_of(name, arity - 1)).flatten();
        let Some((home, binds_this)) = takes_this
            .map(|home| (home, true))
            .or_else(|| Some((loader.home_of(name, arity)?, false)))
        else {
            return Ok(None);
        };
        let caller = (context.engine(), context.global_runtime_state());
        isolation::call_in(&home, caller, name, binds_this, arguments).map(Some)
    });
}
