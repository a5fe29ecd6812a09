//! Running scripts, with the state that lasts from one to the next.

use std::path::Path;
use std::sync::Arc;

use rhai::{AST, Dynamic, Engine, Scope};

use super::convert::Outcome;
use super::engine::STACK_BYTES;
use super::host::Host;
use super::modules::{Loader, read_script};
use super::registry::Entry;
use super::{diagnostics, engine};
use crate::error::{Error, Result, error};
use crate::interrupt::Interrupt;

/// Runs spreadlab scripts. Variables, functions and imports last from one run to the next, and a
/// run that fails leaves them as they were. `print` writes to standard output, and warnings go to
/// standard error.
pub struct Interpreter {
    engine: Engine,
    entries: Vec<Entry>,
    host: Arc<Host>,
    loader: Loader,
    variables: Scope<'static>,
    functions: AST,
}

impl Interpreter {
    /// An interpreter with the standard library loaded.
    ///
    /// # Errors
    ///
    /// Fails only if the embedded library does not compile.
    pub fn new() -> Result<Self, Error> {
        let (host, loader) = (Arc::new(Host::default()), Loader::default());
        let (engine, entries) = engine::build(&host, &loader)?;
        Ok(Self { engine, entries, host, loader, variables: Scope::new(), functions: AST::empty() })
    }

    /// Sets the text that `arg(name, default)` reads.
    pub fn set_arg(&mut self, name: &str, value: &str) {
        self.host.set_arg(name, value);
    }

    /// The names given to [`set_arg`](Self::set_arg) that no script has read.
    pub fn unread_args(&self) -> Vec<String> {
        self.host.unread_args()
    }

    /// Runs `code`, called `name` in errors, and returns its last value as it would print. Imports
    /// are relative to the working directory.
    ///
    /// # Errors
    ///
    /// Fails if the code does; the message shows the line.
    pub fn eval(&mut self, name: &str, code: &str) -> Result<Option<String>, Error> {
        self.run(name, code, None)
    }

    /// Runs a script file. Imports are relative to the file.
    ///
    /// # Errors
    ///
    /// Fails if the file cannot be read or the script fails; the message shows the line.
    pub fn run_file(&mut self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        self.run(&path.display().to_string(), &read_script(path)?, Some(path)).map(drop)
    }

    /// Writes a line where a script's `print` does.
    ///
    /// # Errors
    ///
    /// Fails if it cannot be written, unless the reader has merely closed the pipe.
    pub fn print(&self, text: &str) -> Result<(), Error> {
        self.host.print(text);
        self.host.check_output()
    }

    pub(crate) fn interrupt(&self) -> Interrupt {
        self.host.interrupt.clone()
    }

    /// Runs on a thread of its own, whose stack holds the deepest nesting that the limits allow.
    fn run(&mut self, name: &str, code: &str, path: Option<&Path>) -> Result<Option<String>> {
        self.host.interrupt.clear();
        self.loader.begin(path);
        let outcome = std::thread::scope(|scope| {
            let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
            let running = thread.spawn_scoped(scope, || {
                self.run_here(name, code, path).map_err(|failure| {
                    diagnostics::report(&failure, &self.loader.state().sources, &self.entries)
                })
            });
            let running = running.map_err(|error| error!("cannot start the script: {error}"))?;
            running
                .join()
                .unwrap_or_else(|_| Err(error!("spreadlab has a fault; please report it")))
        });
        self.host.check_output()?;
        outcome
    }

    fn run_here(&mut self, name: &str, code: &str, path: Option<&Path>) -> Outcome<Option<String>> {
        let mut ast = self.functions.merge(&self.loader.compile(&self.engine, name, code, path)?);
        self.loader.set_script(&ast);
        let mut variables = self.variables.clone();
        // A variable that a closure has captured is shared with the copy, so it is put back by hand.
        let shared = self.variables.iter_raw().map(|(.., value)| value).filter(|v| v.is_shared());
        let captured: Vec<(Dynamic, Dynamic)> =
            shared.map(|v| (v.clone(), v.flatten_clone())).collect();

        let value = self.engine.eval_ast_with_scope::<Dynamic>(&mut variables, &ast);
        let text = value.and_then(|value| self.display(value));
        if text.is_err() {
            for (mut variable, before) in captured {
                if let Some(mut content) = variable.write_lock::<Dynamic>() {
                    *content = before;
                }
            }
            return text;
        }
        for (alias, module) in self.loader.imports_of(&ast) {
            self.engine.register_static_module(alias, module);
        }
        ast.clear_statements();
        (self.variables, self.functions) = (variables, ast);
        text
    }

    fn display(&self, value: Dynamic) -> Outcome<Option<String>> {
        if value.is_unit() {
            return Ok(None);
        }
        let mut scope = Scope::new();
        scope.push_dynamic("value", value);
        self.engine.eval_expression_with_scope::<String>(&mut scope, "value.to_string()").map(Some)
    }
}
