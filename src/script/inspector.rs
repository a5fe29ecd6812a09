//! What an interpreter knows of names and values, without running any code.

use std::any::TypeId;
use std::sync::Arc;

use rhai::{Array, Dynamic, Engine, FnPtr, ImmutableString, Map};

use super::convert::{FromScript, describe};
use super::entry::Entry;
use super::host::Host;
use super::isolation::is_closure;
use super::kinds::{held, kind_of};
use super::manual;
use super::modules::Loader;
use super::signature::{Signature, is_name};
use super::variables::Variables;
use crate::data::panel::Panel;
use crate::data::table::Table;
use crate::words::count;

pub(crate) struct Inspector<'a> {
    engine: &'a Engine,
    entries: Arc<Vec<Entry>>,
    variables: &'a Variables,
    /// The functions of imported files.
    pub imported: Vec<Signature>,
}

/// As much as can be told of an expression.
#[derive(Clone, Default)]
pub(crate) struct Known {
    /// The name of its type.
    pub kind: Option<String>,
    value: Option<Dynamic>,
}

impl Known {
    pub fn of_kind(kind: &str) -> Self {
        Self { kind: Some(kind.to_owned()), value: None }
    }

    pub(super) fn of(value: &Dynamic) -> Self {
        let kind = match kind_of(value) {
            Some(kind) => kind.name,
            None if value.is_string() => "text",
            None if value.is_int() || value.is_float() => "number",
            None if value.is_bool() => "boolean",
            None if value.is_unit() => "missing",
            None if value.is::<FnPtr>() => "closure",
            None => value.type_name(),
        };
        // An array may be huge, and has no members that depend on its content.
        Self {
            kind: Some(kind.to_owned()),
            value: (!value.is_array()).then(|| value.flatten_clone()),
        }
    }

    pub fn is(&self, kind: &str) -> bool {
        self.kind.as_deref() == Some(kind)
    }

    /// Of a map.
    pub fn keys(&self) -> Vec<String> {
        let map = self.value.as_ref().and_then(|value| value.as_map_ref().ok());
        map.iter().flat_map(|map| map.keys()).map(|key| key.to_string()).collect()
    }
}

impl<'a> Inspector<'a> {
    pub(super) fn new(
        engine: &'a Engine,
        host: &Host,
        loader: &Loader,
        variables: &'a Variables,
    ) -> Self {
        Self {
            engine,
            entries: host.entries(),
            variables,
            imported: loader.state().exports.clone(),
        }
    }

    pub fn variable_names(&self) -> Vec<&str> {
        self.variables.names()
    }

    pub fn variable(&self, name: &str) -> Option<Known> {
        self.variables.scope.get(name).map(Known::of)
    }

    /// A variable's value in a few words.
    pub fn summary(&self, name: &str) -> String {
        let Some(value) = self.variables.scope.get(name) else { return String::new() };
        if let Ok(items) = value.as_array_ref() {
            count(items.len(), "element")
        } else if value.is_map() {
            crate::words::list(Known::of(value).keys())
        } else if let Ok(panel) = Panel::from_script(value) {
            format!("{}, {}", count(panel.columns().len(), "column"), panel.span())
        } else if let Ok(table) = Table::from_script(value) {
            format!("{}, {}", count(table.columns.len(), "column"), count(table.rows(), "row"))
        } else if let Some(held) = held(value) {
            let named = self.property(&Known::of(value), "name").value;
            let text = named.map_or_else(|| held.to_string(), |name| name.to_string());
            text.lines().next().unwrap_or_default().to_owned()
        } else if value.is_string() {
            value.to_string()
        } else {
            describe(value)
        }
    }

    /// A property, or the key of a map.
    pub fn property(&self, owner: &Known, name: &str) -> Known {
        if let Some(map) = owner.value.as_ref().and_then(|value| value.as_map_ref().ok()) {
            return map.get(name).map(Known::of).unwrap_or_default();
        }
        let entry = self.entries.iter().find(|Entry { signature, .. }| {
            signature.name == name && signature.is_property() && signature.owner == owner.kind
        });
        let value =
            entry.and_then(|entry| entry.getter.as_ref()?(&held(owner.value.as_ref()?)?).ok());
        let kind = || entry?.gives.map(Known::of_kind);
        value.as_ref().map(Known::of).or_else(kind).unwrap_or_default()
    }

    /// The type that a call gives, where that is one of ours.
    pub fn gives(&self, signature: &Signature) -> Option<&'static str> {
        let entry = self.entries.iter().find(|entry| entry.signature.names_the_same(signature));
        let native = entry.and_then(|entry| entry.gives);
        native.or_else(|| manual::article_of(signature)?.returns)
    }

    /// The script's own functions, each with its doc comment.
    pub fn own_functions(&self) -> Vec<(Signature, String)> {
        let functions = self.variables.functions.iter_functions().filter(|f| !is_closure(f.name));
        let mut functions: Vec<(Signature, String)> = functions
            .map(|function| {
                let lines = function.comments.iter().flat_map(|comment| comment.lines());
                let text: Vec<&str> =
                    lines.map(|line| line.trim_start_matches('/').trim()).collect();
                (Signature::of_script(&function), text.join("\n"))
            })
            .collect();
        functions.sort_by_key(|(signature, _)| signature.to_string());
        functions
    }

    /// Those of the manual, of an embedding program and of the script.
    pub fn signatures(&self) -> Vec<Signature> {
        let embedded = self.entries.iter().map(|entry| &entry.signature).filter(|signature| {
            signature.owner.is_none()
                && manual::signatures()
                    .all(|known| known.name != signature.name || known.is_property())
        });
        let own = self.own_functions().into_iter().map(|(signature, _)| signature);
        manual::signatures().cloned().chain(embedded.cloned()).chain(own).collect()
    }

    pub fn is_native(&self, name: &str) -> bool {
        !self.native_usages(name).is_empty()
            || manual::signatures().any(|s| s.name == name && !s.is_property())
    }

    /// Of all functions, with the many of Rhai's own that the manual leaves to Rhai's.
    pub fn native_names(&self) -> Vec<String> {
        let name = |info: rhai::FuncInfo| {
            Some(info.metadata.name.to_string()).filter(|name| is_name(name))
        };
        self.engine.collect_fn_metadata(None, name, true)
    }

    /// By the types of the arguments, as in `trim(text)`.
    pub fn native_usages(&self, name: &str) -> Vec<String> {
        let kinds = [
            (TypeId::of::<i64>(), "integer"),
            (TypeId::of::<f64>(), "number"),
            (TypeId::of::<bool>(), "boolean"),
            (TypeId::of::<char>(), "character"),
            (TypeId::of::<ImmutableString>(), "text"),
            (TypeId::of::<Array>(), "array"),
            (TypeId::of::<Map>(), "map"),
            (TypeId::of::<FnPtr>(), "closure"),
            (TypeId::of::<std::ops::Range<i64>>(), "range"),
            (TypeId::of::<std::time::Instant>(), "timestamp"),
            (TypeId::of::<Dynamic>(), "value"),
        ];
        // Functions on any other type, such as bytes, are of no use here.
        let word = |id: &TypeId| kinds.iter().find(|(known, _)| known == id).map(|kind| kind.1);
        let usage = |info: rhai::FuncInfo| {
            let types = (info.metadata.name == name).then_some(&info.metadata.param_types)?;
            Some(format!(
                "{name}({})",
                types.iter().map(word).collect::<Option<Vec<_>>>()?.join(", ")
            ))
        };
        let mut usages = self.engine.collect_fn_metadata(None, usage, true);
        usages.sort();
        usages.dedup();
        usages
    }
}
