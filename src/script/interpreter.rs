//! Running scripts, with the state that lasts from one to the next.

use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use rhai::{Dynamic, Engine, Module};

use super::convert::Outcome;
use super::echo::echo;
use super::embedding::{self, Arguments};
use super::host::Host;
use super::inspector::Inspector;
use super::modules::{Loader, read_script, script_text};
use super::registry::Registry;
use super::sink::Sink;
use super::terminal::Terminal;
use super::value::{Value, plain};
use super::variables::Variables;
use super::{diagnostics, engine, manual, worker};
use crate::error::{Error, Result, ensure, error};
use crate::interrupt::Interrupt;
use crate::progress;
use crate::report::layout::Layout;

/// Above what any job takes within its own limits.
const DEFAULT_MEMORY_BYTES: usize = 4_000_000_000;

/// Runs spreadlab scripts. Variables, functions and imports last from one run to the next, and a
/// run that fails leaves them as they were. `print` writes to standard output, and warnings go to
/// standard error.
pub struct Interpreter {
    pub(super) engine: Engine,
    pub(super) host: Arc<Host>,
    pub(super) loader: Loader,
    pub(super) variables: Variables,
    /// As they were before the last run that succeeded.
    earlier: Option<Variables>,
    imports: Vec<String>,
    pub(super) memory_limit: usize,
    fits_terminal: bool,
}

/// Code, and where it comes from.
#[derive(Clone, Copy)]
pub(super) struct Code<'a> {
    pub name: &'a str,
    pub text: &'a str,
    pub path: Option<&'a Path>,
}

/// Makes the result of a run from its last value.
type Finish<'a, T> = &'a (dyn Fn(&Interpreter, &mut Variables, Dynamic) -> Outcome<T> + Sync);

impl Interpreter {
    /// An interpreter with the standard library loaded.
    ///
    /// # Errors
    ///
    /// None at present: each file of the library is compiled when it is first called.
    pub fn new() -> Result<Self, Error> {
        Self::with_sink(Arc::new(Terminal))
    }

    /// One that shows everything through the sink.
    pub(crate) fn with_sink(sink: Arc<dyn Sink>) -> Result<Self> {
        let (host, loader) = (Arc::new(Host::new(sink)), Loader::default());
        Ok(Self {
            engine: engine::build(&host, &loader),
            host,
            loader,
            variables: Variables::default(),
            earlier: None,
            imports: Vec::new(),
            memory_limit: DEFAULT_MEMORY_BYTES,
            fits_terminal: false,
        })
    }

    /// Sets the text that `arg(name, default)` reads.
    pub fn set_arg(&mut self, name: &str, value: &str) {
        self.host.set_arg(name, value);
    }

    /// The names given to [`set_arg`](Self::set_arg) that no script has read.
    pub fn unread_args(&self) -> Vec<String> {
        self.host.unread_args()
    }

    /// Stops any run during which the process grows by more than this. It starts at 4 GB.
    /// A limit that the system sets on the process holds as well.
    pub fn set_memory_limit(&mut self, bytes: usize) {
        self.memory_limit = bytes;
    }

    /// Whether tables, plots and help adapt to standard output if that is a terminal. At first they
    /// do not.
    pub fn set_fit_to_terminal(&mut self, fits: bool) {
        self.fits_terminal = fits;
    }

    /// Adds a function to the language. In a signature such as `annuity(rate, years, frequency?)`,
    /// a question mark makes a parameter optional.
    ///
    /// # Errors
    ///
    /// Fails if the signature is malformed, or a function has that name already.
    pub fn register(
        &mut self,
        signature: &str,
        body: impl Fn(&Arguments) -> Result<Value, Error> + Send + Sync + 'static,
    ) -> Result<(), Error> {
        let name = signature.split('(').next().unwrap_or_default().trim();
        ensure!(!self.inspector().is_native(name), "there is a function `{name}` already");
        let mut registry = Registry { engine: &mut self.engine, host: self.host.clone() };
        embedding::register(&mut registry, signature, body)
    }

    /// Runs `code`, called `name` in errors, and returns its last value as it would print. Imports
    /// are relative to the working directory.
    ///
    /// # Errors
    ///
    /// Fails if the code does; the message shows the line.
    pub fn eval(&mut self, name: &str, code: &str) -> Result<Option<String>, Error> {
        self.run(Code { name, text: code, path: None }, &|this, _, value| this.text_of(&value))
    }

    /// As [`eval`](Self::eval), but returns the last value as data.
    ///
    /// # Errors
    ///
    /// Also fails if the value is, or holds, a function.
    pub fn eval_value(&mut self, name: &str, code: &str) -> Result<Value, Error> {
        self.run(Code { name, text: code, path: None }, &|this, _, value| {
            Ok(plain(&value, &this.host, 0)?)
        })
    }

    /// Runs a script file, or standard input if the path is `-`. Imports are relative to the file.
    /// The text may be UTF-8, UTF-16 or Windows-1252.
    ///
    /// # Errors
    ///
    /// Fails if the file cannot be read or the script fails; the message shows the line.
    pub fn run_file(&mut self, path: impl AsRef<Path>) -> Result<(), Error> {
        if path.as_ref() != Path::new("-") {
            return self.run_and_quote(path.as_ref()).map(drop);
        }
        let mut bytes = Vec::new();
        let read = std::io::stdin().read_to_end(&mut bytes);
        read.map_err(|cause| error!("cannot read standard input: {cause}"))?;
        let text = script_text(&bytes).map_err(|error| error.at("standard input"))?;
        ensure!(!text.trim().is_empty(), "standard input holds no script");
        self.run(Code { name: "<stdin>", text: &text, path: None }, &|_, _, _| Ok(()))
    }

    /// The manual on a function, type or topic, or else the functions whose text has these words.
    /// Without any words, a list of the topics.
    ///
    /// # Errors
    ///
    /// Fails if nothing matches.
    pub fn help(&self, words: &str) -> Result<String, Error> {
        self.layout().during(|| manual::help::help(words, &self.inspector()))
    }

    /// The manual on every function, as Markdown.
    pub fn reference(&self) -> String {
        manual::reference::reference(&self.inspector())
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

    /// Shows why an entry at the prompt failed.
    pub(crate) fn complain(&self, error: &Error) {
        self.host.sink.error(&error.to_string());
    }

    /// Returns the file's text.
    pub(crate) fn run_and_quote(&mut self, path: &Path) -> Result<String> {
        let (name, text) = (path.display().to_string(), read_script(path)?);
        self.run(Code { name: &name, text: &text, path: Some(path) }, &|_, _, _| Ok(()))?;
        Ok(text)
    }

    /// As [`eval`](Self::eval), and keeps the value as `ans`.
    pub(crate) fn enter(&mut self, text: &str) -> Result<Option<String>> {
        self.run(Code { name: "<input>", text, path: None }, &|this, variables, value| {
            let text = this.text_of(&value)?;
            if text.is_some() {
                variables.scope.push_dynamic("ans", value);
            }
            Ok(text)
        })
    }

    /// Takes back the last run that succeeded, and returns what it had left.
    pub(crate) fn undo(&mut self) -> Option<Variables> {
        let mut earlier = self.earlier.take()?;
        self.variables.note_captured();
        earlier.restore();
        Some(std::mem::replace(&mut self.variables, earlier))
    }

    /// Takes back an [`undo`](Self::undo) after which no run has succeeded. It can be undone again.
    pub(crate) fn redo(&mut self, mut undone: Variables) {
        self.variables.note_captured();
        undone.restore();
        self.earlier = Some(std::mem::replace(&mut self.variables, undone));
    }

    /// Forgets every variable, function and import of the scripts.
    pub(crate) fn reset(&mut self) {
        for alias in self.imports.drain(..) {
            self.engine.register_static_module(alias, Module::new().into());
        }
        let state = std::mem::take(&mut *self.loader.state());
        let variables = (std::mem::take(&mut self.variables), self.earlier.take());
        // Dropping a value takes as much stack as the value is deep.
        let _ = worker::run(&self.host, usize::MAX, || drop((variables, state)));
    }

    pub(crate) fn interrupt(&self) -> Interrupt {
        self.host.interrupt.clone()
    }

    pub(crate) fn inspector(&self) -> Inspector<'_> {
        Inspector::new(&self.engine, &self.host, &self.loader, &self.variables)
    }

    pub(crate) fn layout(&self) -> Layout {
        if self.fits_terminal { Layout::of_standard_output() } else { Layout::default() }
    }

    fn text_of(&self, value: &Dynamic) -> Outcome<Option<String>> {
        (!value.is_unit()).then(|| echo(&self.engine, value)).transpose()
    }

    pub(super) fn run<T: Send>(&mut self, code: Code, finish: Finish<T>) -> Result<T> {
        self.host.begin();
        self.loader.begin(code.path);
        let (host, layout) = (self.host.clone(), self.layout());
        let outcome = worker::run(&host, self.memory_limit, || {
            let has_room = self.variables.can_be_copied();
            let mut copy = if has_room {
                self.variables.working_copy()
            } else {
                host.warn("memory is too short to copy the variables, so this cannot be undone");
                self.earlier = None;
                std::mem::take(&mut self.variables)
            };
            let work =
                || self.evaluate(code, &mut copy).and_then(|value| finish(self, &mut copy, value));
            let outcome = progress::observed(host.sink.clone(), || layout.during(work));
            let outcome = outcome.map_err(|failure| {
                let inspector = Inspector::new(&self.engine, &self.host, &self.loader, &copy);
                diagnostics::report(
                    &failure,
                    &self.loader.state().sources,
                    &inspector,
                    host.stop_reason(),
                )
            });
            if outcome.is_ok() || !has_room {
                self.keep(copy);
                self.earlier.take_if(|_| !has_room);
            } else {
                self.variables.restore();
            }
            outcome
        });
        self.host.check_output()?;
        outcome?
    }

    fn evaluate(&self, code: Code, variables: &mut Variables) -> Outcome<Dynamic> {
        let new = self.loader.compile(&self.engine, code.name, code.text, code.path)?;
        variables.functions.combine(new);
        self.loader.set_script(&variables.functions);
        self.engine.eval_ast_with_scope(&mut variables.scope, &variables.functions)
    }

    fn keep(&mut self, mut variables: Variables) {
        for (alias, module) in self.loader.imports_of(&variables.functions) {
            self.engine.register_static_module(&alias, module);
            self.imports.push(alias);
        }
        variables.functions.clear_statements();
        self.earlier = Some(std::mem::replace(&mut self.variables, variables));
    }
}

impl Drop for Interpreter {
    fn drop(&mut self) {
        self.reset();
    }
}
