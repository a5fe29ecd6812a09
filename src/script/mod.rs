//! The Rhai engine, module loading and the bindings.

mod arithmetic;
mod bindings;
mod callbacks;
mod captures;
mod convert;
mod diagnostics;
mod engine;
mod host;
mod interpreter;
mod isolation;
mod library;
mod modules;
mod registry;
mod sources;
mod syntax;
mod types;

pub use interpreter::Interpreter;
pub(crate) use syntax::Syntax;
