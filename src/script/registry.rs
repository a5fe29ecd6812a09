//! Registers native functions by their signatures, which also name the place of a wrong argument.

use std::any::TypeId;
use std::ops::Deref;
use std::sync::Arc;

use rhai::{Dynamic, Engine};

use super::convert::{FromScript, Options, ToScript, expected};
use super::host::Host;
use super::types::ScriptType;
use crate::error::Result;

/// One function, method or property, as a user would write it.
#[derive(Clone, Debug)]
pub(super) struct Entry {
    /// The type before the dot, if any.
    pub owner: Option<&'static str>,
    pub name: String,
    /// With `?` after the optional ones. `None` for a property.
    pub parameters: Option<Vec<String>>,
}

impl Entry {
    /// Reads `name(first, second?)`.
    fn parse(owner: Option<&'static str>, signature: &str) -> Self {
        let mut words = signature.split(['(', ',', ')']).map(str::trim).filter(|w| !w.is_empty());
        let name = words.next().unwrap_or_default().to_owned();
        Self { owner, name, parameters: Some(words.map(str::to_owned).collect()) }
    }

    pub fn usage(&self) -> String {
        let owner = self.owner.map(|owner| format!("{owner}.")).unwrap_or_default();
        let parameters = self.parameters.as_ref().map(|names| format!("({})", names.join(", ")));
        format!("{owner}{}{}", self.name, parameters.unwrap_or_default())
    }
}

/// The arguments of one call, after the value before the dot.
pub(super) struct Call<'a> {
    pub host: &'a Host,
    names: &'a [String],
    values: &'a [&'a mut Dynamic],
}

impl Call<'_> {
    #[inline(never)]
    pub fn optional<T: FromScript>(&self, position: usize) -> Result<Option<T>> {
        (position < self.values.len()).then(|| self.arg(position)).transpose()
    }

    /// One that the signature requires.
    #[inline(never)]
    pub fn arg<T: FromScript>(&self, position: usize) -> Result<T> {
        let name = self.names[position].trim_end_matches('?');
        T::from_script(self.values[position]).map_err(|error| error.at(format!("`{name}`")))
    }

    /// The last argument of the signature, which may be left out.
    pub fn options(&self, known: &[&str]) -> Result<Options> {
        let given = self.values.get(self.names.len() - 1);
        given.map_or_else(|| Ok(Options::default()), |value| Options::new(value, known))
    }
}

pub(super) struct Registry<'a> {
    pub engine: &'a mut Engine,
    pub entries: Vec<Entry>,
    pub host: Arc<Host>,
}

impl Registry<'_> {
    pub fn function<R: ToScript>(
        &mut self,
        signature: &str,
        body: impl Fn(&Call) -> Result<R> + Send + Sync + 'static,
    ) {
        self.define(
            Entry::parse(None, signature),
            None,
            Arc::new(move |_, call| Ok(body(call)?.to_script())),
        );
    }

    /// Scripts may also pass the owner as the first argument.
    pub fn method<T: ScriptType, R: ToScript>(
        &mut self,
        signature: &str,
        body: impl Fn(&T, &Call) -> Result<R> + Send + Sync + 'static,
    ) {
        let body: Body =
            Arc::new(move |owner, call| Ok(body(&*read(owner[0])?, call)?.to_script()));
        self.define(Entry::parse(Some(T::NAME), signature), Some(TypeId::of::<T>()), body);
    }

    pub fn property<T: ScriptType, R: ToScript>(
        &mut self,
        name: &str,
        body: impl Fn(&T) -> Result<R> + Send + Sync + 'static,
    ) {
        let getter: Getter = Box::new(move |owner| Ok(body(&*read(owner)?)?.to_script()));
        self.define_property(name, (T::NAME, TypeId::of::<T>()), getter);
    }

    // The two below are not generic, so that Rhai's machinery is compiled once, not once a binding.

    fn define_property(&mut self, name: &str, (owner, id): (&'static str, TypeId), get: Getter) {
        self.engine
            .register_raw_fn(format!("get${name}"), [id], move |_, values| Ok(get(values[0])?));
        self.entries.push(Entry { owner: Some(owner), name: name.to_owned(), parameters: None });
    }

    fn define(&mut self, entry: Entry, owner: Option<TypeId>, body: Body) {
        let names: Arc<[String]> = entry.parameters.clone().unwrap_or_default().into();
        let required = names.iter().filter(|name| !name.ends_with('?')).count();
        for given in required..=names.len() {
            let arguments = std::iter::repeat_n(TypeId::of::<Dynamic>(), given);
            let types: Vec<TypeId> = owner.into_iter().chain(arguments).collect();
            let (host, names, body) = (self.host.clone(), names.clone(), body.clone());
            self.engine.register_raw_fn(&entry.name, types, move |context, values| {
                let (owner, values) = values.split_at(values.len() - given);
                let call = Call { host: &host, names: &names, values };
                Ok(body(owner, &call).map_err(|error| error.at(context.fn_name()))?)
            });
        }
        self.entries.push(entry);
    }
}

type Body = Arc<dyn Fn(&[&mut Dynamic], &Call) -> Result<Dynamic> + Send + Sync>;
type Getter = Box<dyn Fn(&Dynamic) -> Result<Dynamic> + Send + Sync>;

#[inline(never)]
fn read<T: ScriptType>(owner: &Dynamic) -> Result<impl Deref<Target = T>> {
    owner.read_lock::<T>().ok_or_else(|| expected(T::NAME, owner))
}
