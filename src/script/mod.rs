//! The Rhai engine, module loading, the bindings and their manual.

mod arithmetic;
mod bindings;
mod bundle;
mod callbacks;
mod captures;
mod caught;
mod closure;
mod convert;
mod diagnostics;
mod echo;
mod edits;
mod embedding;
mod engine;
mod entry;
mod explain;
#[cfg(feature = "python")]
pub(crate) mod guest;
mod host;
mod in_place;
pub(crate) mod inspector;
mod interpreter;
mod isolation;
mod kinds;
mod library;
pub(crate) mod manual;
mod memory;
mod modules;
mod precedence;
mod ranges;
mod registry;
pub(crate) mod signature;
mod sink;
mod sizes;
mod sources;
mod stdlib;
mod switches;
mod syntax;
mod terminal;
mod value;
mod variables;
mod warnings;
mod worker;

pub use embedding::Arguments;
pub use interpreter::Interpreter;
pub(crate) use syntax::Syntax;
pub use value::Value;
#[cfg(feature = "python")]
pub(crate) use {host::lock, sink::Sink};
