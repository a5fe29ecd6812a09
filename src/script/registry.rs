//! Registers native functions by their signatures, which also name the place of a wrong argument.

use std::any::TypeId;
use std::cell::RefCell;
use std::sync::Arc;

use rhai::{Array, Dynamic, Engine, NativeCallContext};

use super::closure::{Closure, Traces};
use super::convert::{FromScript, Options, Outcome, ToScript, expected};
use super::entry::{Entry, Getter};
use super::host::Host;
use super::kinds::{Kind, held};
use super::signature::Signature;
use super::{in_place, manual, precedence, warnings};
use crate::error::{Error, Result, error};
use crate::report::held::Held;
use crate::report::result::Report;

/// Takes the owner, if any, and then the arguments.
type Body = Arc<dyn Fn(&[&mut Dynamic], &Call) -> Result<Dynamic> + Send + Sync>;

/// The arguments of one call, after the value before the dot.
pub(super) struct Call<'a> {
    pub host: &'a Host,
    names: &'a [String],
    values: &'a [&'a mut Dynamic],
    raised: RefCell<Vec<String>>,
    context: &'a NativeCallContext<'a>,
    traces: &'a Traces,
}

impl Call<'_> {
    /// Gives the result warnings that it cannot find by itself.
    pub fn warn(&self, warnings: impl IntoIterator<Item = String>) {
        self.raised.borrow_mut().extend(warnings);
    }

    pub fn count(&self) -> usize {
        self.values.len()
    }

    #[inline(never)]
    pub fn optional<T: FromScript>(&self, position: usize) -> Result<Option<T>> {
        (position < self.values.len()).then(|| self.arg(position)).transpose()
    }

    /// One that the signature requires.
    #[inline(never)]
    pub fn arg<T: FromScript>(&self, position: usize) -> Result<T> {
        let name = self.names[position].trim_end_matches('?');
        let value = &*self.values[position];
        let value = in_place::check(value).and_then(|()| T::from_script(value));
        value.map_err(|error| error.at(format!("`{name}`")))
    }

    pub fn closure(&self, position: usize) -> Result<Closure<'_>> {
        let Self { context, host, traces, .. } = *self;
        Ok(Closure { pointer: self.arg(position)?, context, host, traces })
    }

    /// The last argument of the signature, which may be left out.
    pub fn options(&self, known: &[&str]) -> Result<Options> {
        let given = self.values.get(self.names.len() - 1);
        given.map_or_else(|| Ok(Options::default()), |value| Options::new(value, known))
    }
}

pub(super) struct Registry<'a> {
    pub engine: &'a mut Engine,
    pub host: Arc<Host>,
}

impl Registry<'_> {
    pub fn function<R: ToScript>(
        &mut self,
        signature: &str,
        body: impl Fn(&Call) -> Result<R> + Send + Sync + 'static,
    ) {
        let body: Body = Arc::new(move |_, call| Ok(body(call)?.to_script()));
        self.define(signature, None, R::TYPE, body);
    }

    /// Scripts may also pass the owner as the first argument.
    pub fn method<T: Report, R: ToScript>(
        &mut self,
        signature: &str,
        body: impl Fn(&T, &Call) -> Result<R> + Send + Sync + 'static,
    ) {
        self.method_of(&Kind::of::<T>(), signature, move |held, call| body(inside(held)?, call));
    }

    pub fn method_of<R: ToScript>(
        &mut self,
        kind: &Kind,
        signature: &str,
        body: impl Fn(&Held, &Call) -> Result<R> + Send + Sync + 'static,
    ) {
        let body: Body =
            Arc::new(move |values, call| Ok(body(&owner(values[0])?, call)?.to_script()));
        self.define(signature, Some((kind.name, kind.id)), R::TYPE, body);
    }

    pub fn array_method<T: FromScript, R: ToScript>(
        &mut self,
        signature: &str,
        body: impl Fn(Vec<T>, &Call) -> Result<R> + Send + Sync + 'static,
    ) {
        let body: Body =
            Arc::new(move |owner, call| Ok(body(Vec::from_script(owner[0])?, call)?.to_script()));
        self.define(signature, Some(("array", TypeId::of::<Array>())), R::TYPE, body);
    }

    /// A method of arrays that hold only numbers.
    pub fn statistic(&mut self, signature: &str, body: fn(&[f64]) -> Result<f64>) {
        self.array_method(signature, move |numbers: Vec<f64>, _| body(&numbers));
    }

    pub fn property<T: Report, R: ToScript>(
        &mut self,
        name: &str,
        body: impl Fn(&T) -> Result<R> + Send + Sync + 'static,
    ) {
        self.property_of(&Kind::of::<T>(), name, move |held| body(inside(held)?));
    }

    pub fn property_of<R: ToScript>(
        &mut self,
        kind: &Kind,
        name: &str,
        body: impl Fn(&Held) -> Result<R> + Send + Sync + 'static,
    ) {
        let getter = move |held: &Held| Ok(warnings::of_property(body(held)?.to_script(), held));
        self.define_property(kind, name, R::TYPE, Arc::new(getter));
    }

    /// An operator or a function of one `T`.
    pub fn unary<T: Report>(
        &mut self,
        symbol: &str,
        body: impl Fn(&T) -> Result<T> + Send + Sync + 'static,
    ) {
        let body: Body = Arc::new(move |x, _| Ok(body(inside(&owner(x[0])?)?)?.to_script()));
        self.define_operator(symbol, &[Kind::of::<T>().id], body);
    }

    /// An operator between a `T` and another, or a number on either side.
    pub fn binary<T: Report>(
        &mut self,
        symbol: &str,
        body: impl Fn(&Dynamic, &Dynamic, &Host) -> Result<T> + Send + Sync + 'static,
    ) {
        let body: Body = Arc::new(move |x, call| Ok(body(x[0], x[1], call.host)?.to_script()));
        let (own, real, whole) = (Kind::of::<T>().id, TypeId::of::<f64>(), TypeId::of::<i64>());
        for types in [[own, own], [own, real], [real, own], [own, whole], [whole, own]] {
            self.define_operator(symbol, &types, body.clone());
        }
    }

    // Those below are not generic, so that Rhai's machinery is compiled once, not once a binding.

    fn define_operator(&mut self, symbol: &str, types: &[TypeId], body: Body) {
        let host = self.host.clone();
        self.engine.register_raw_fn(symbol, types, move |context, values| {
            Ok(run(&body, (&context, &host, &Traces::default()), &[], values, 0)?)
        });
    }

    fn define_property(
        &mut self,
        kind: &Kind,
        name: &str,
        gives: Option<&'static str>,
        getter: Getter,
    ) {
        let get = getter.clone();
        self.engine.register_raw_fn(format!("get${name}"), [kind.id], move |_, values| {
            Ok(get(&owner(values[0])?)?)
        });
        let signature = Signature { owner: Some(kind.name.to_owned()), ..Signature::parse(name) };
        self.host.add_entry(Entry { signature, gives, getter: Some(getter) });
    }

    fn define(
        &mut self,
        signature: &str,
        owner: Option<(&str, TypeId)>,
        gives: Option<&'static str>,
        body: Body,
    ) {
        let signature = Signature {
            owner: owner.map(|(name, _)| name.to_owned()),
            ..Signature::parse(signature)
        };
        let (shared, gives_way) = (Arc::new(signature.clone()), precedence::gives_way(&signature));
        for given in signature.arity() {
            let arguments = std::iter::repeat_n(TypeId::of::<Dynamic>(), given);
            let types: Vec<TypeId> = owner.map(|(_, id)| id).into_iter().chain(arguments).collect();
            let (host, own, body) = (self.host.clone(), shared.clone(), body.clone());
            self.engine.register_raw_fn(&signature.name, types, move |context, values| {
                if gives_way && let Some(outcome) = call_own(&context, values) {
                    return outcome;
                }
                let traces = Traces::default();
                let names = own.parameters.as_deref().unwrap_or_default();
                let result =
                    host.natively(|| run(&body, (&context, &host, &traces), names, values, given));
                traces.settle(result.map_err(|error| in_call(&own, error)))
            });
        }
        self.host.add_entry(Entry { signature, gives, getter: None });
    }
}

/// Calls the script's own function of the native one's name, if it has one.
pub(super) fn call_own(
    context: &NativeCallContext,
    values: &mut [&mut Dynamic],
) -> Option<Outcome<Dynamic>> {
    let name = context.fn_name();
    let is_defined =
        context.iter_namespaces().any(|m| m.get_script_fn(name, values.len()).is_some());
    is_defined.then(|| context.call_fn_raw(name, !values.is_empty(), false, values))
}

/// Names the function that failed and, for an argument of the wrong kind, says how to call it.
pub(super) fn in_call(signature: &Signature, error: Error) -> Error {
    let error = error.at(&signature.name);
    if !error.is_misuse() {
        return error;
    }
    let documented = manual::signatures().filter(|s| s.names_the_same(signature));
    let usages: Vec<String> = documented.map(Signature::to_string).collect();
    let usage = if usages.is_empty() { signature.to_string() } else { usages.join(" or ") };
    error.with_note(format!("usage: {usage}"))
}

/// The last `given` of the values are the arguments.
fn run(
    body: &Body,
    (context, host, traces): (&NativeCallContext, &Host, &Traces),
    names: &[String],
    values: &[&mut Dynamic],
    given: usize,
) -> Result<Dynamic> {
    let (arguments, raised) = (&values[values.len() - given..], RefCell::default());
    let call = Call { host, names, values: arguments, raised, context, traces };
    let mut result = body(values, &call);
    call.warn(traces.take_warnings());
    warnings::of_call(result.as_mut().ok(), values, &call.raised.take(), host);
    result
}

fn owner(value: &Dynamic) -> Result<Held> {
    held(value).ok_or_else(|| expected("a result", value))
}

#[inline(never)]
fn inside<T: Report>(held: &Held) -> Result<&T> {
    held.get().ok_or_else(|| error!("expected {}, found {}", T::NAME, held.name))
}
