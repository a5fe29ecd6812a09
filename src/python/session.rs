//! One interpreter, which serves one Python thread at a time.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, TryLockError};

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyDict;

use super::convert::{bindings, python};
use super::handle::Handle;
use super::line::Line;
use crate::error::{Result, bail};
use crate::file_log::FileLog;
use crate::repl::notebook::{Notebook, Reply};
use crate::script::guest::Member;
use crate::script::{Interpreter, lock};

/// The owner, name, parameters, kind of result and help of a function, method or property.
type Described = (Option<String>, String, Option<Vec<String>>, Option<&'static str>, String);

fn described(members: Vec<Member>) -> Vec<Described> {
    let each = |Member { signature: s, gives, help }| (s.owner, s.name, s.parameters, gives, help);
    members.into_iter().map(each).collect()
}

/// A file's content, or why it could not be read.
#[derive(FromPyObject)]
enum Content {
    Read(PyBackedBytes),
    Failed(String),
}

#[derive(IntoPyObject)]
enum Logged {
    Read(Vec<u8>),
    Failed(String),
}

#[pyclass(frozen, module = "spreadlab._native")]
pub(super) struct Session {
    notebook: Mutex<Notebook>,
    line: Arc<Line>,
}

impl Session {
    fn notebook(&self) -> Result<MutexGuard<'_, Notebook>> {
        match self.notebook.try_lock() {
            Ok(notebook) => Ok(notebook),
            Err(TryLockError::Poisoned(notebook)) => Ok(notebook.into_inner()),
            Err(TryLockError::WouldBlock) => {
                bail!("a Python function cannot use the script that is calling it")
            }
        }
    }
}

#[pymethods]
impl Session {
    #[new]
    fn new() -> PyResult<Self> {
        let line = Arc::new(Line::default());
        let mut interpreter = Interpreter::with_sink(line.clone())?;
        // The rest of the program shares the process, so its growth says nothing of one call.
        interpreter.set_memory_limit(usize::MAX);
        Ok(Self { notebook: Notebook::new(interpreter).into(), line })
    }

    /// Gives the code's value, and the files that it read. With a `source`, a name and perhaps a
    /// path, it is the user's own code. `files` take the place of the disk.
    fn evaluate(
        &self,
        code: &str,
        variables: &Bound<'_, PyDict>,
        source: Option<(String, Option<PathBuf>)>,
        files: Option<Vec<Content>>,
        listener: &Bound<'_, PyAny>,
    ) -> PyResult<(Py<PyAny>, Vec<Logged>)> {
        let (variables, mut notebook) = (bindings(variables, &self.line)?, self.notebook()?);
        let is_replayed = files.is_some();
        let readings = files.into_iter().flatten().map(|content| match content {
            Content::Read(bytes) => Ok(bytes.to_vec()),
            Content::Failed(cause) => Err(cause),
        });
        *lock(&self.line.files) = Some(FileLog { readings: readings.collect(), is_replayed });
        let interpreter = notebook.interpreter();
        let value = self.line.serve(listener, &interpreter.interrupt(), || match &source {
            Some((name, path)) => {
                interpreter.run_with((name.as_str(), code, path.as_deref()), variables)
            }
            None => interpreter.call_with(code, variables),
        });
        let read = lock(&self.line.files).take().into_iter().flat_map(|log| log.readings);
        let read = read.map(|content| content.map_or_else(Logged::Failed, Logged::Read));
        Ok((python(listener.py(), value?)?, read.collect()))
    }

    fn set_arg(&self, name: &str, value: &str) -> PyResult<()> {
        self.notebook()?.interpreter().set_arg(name, value);
        Ok(())
    }

    fn unread_args(&self) -> PyResult<Vec<String>> {
        Ok(self.notebook()?.interpreter().unread_args())
    }

    fn members(&self) -> PyResult<Vec<Described>> {
        Ok(described(self.notebook()?.interpreter().members()))
    }

    /// The names of the variables that scripts have defined, and their functions.
    fn definitions(&self) -> PyResult<(Vec<String>, Vec<Described>)> {
        let mut notebook = self.notebook()?;
        let interpreter = notebook.interpreter();
        let names =
            interpreter.inspector().variable_names().into_iter().map(str::to_owned).collect();
        Ok((names, described(interpreter.own_members())))
    }

    /// Runs a notebook's cell. Gives its text or its result, and whether it asks to leave.
    fn enter(
        &self,
        cell: &str,
        listener: &Bound<'_, PyAny>,
    ) -> PyResult<(Option<String>, Option<Handle>, bool)> {
        let notebook = &mut *self.notebook()?;
        let interrupt = notebook.interpreter().interrupt();
        Ok(match self.line.serve(listener, &interrupt, || notebook.enter(cell))? {
            Reply::Nothing => (None, None, false),
            Reply::Text(text) => (Some(text), None, false),
            Reply::Result(result) => (None, Some(Handle(result)), false),
            Reply::Exit => (None, None, true),
        })
    }

    fn is_unfinished(&self, cell: &str) -> PyResult<bool> {
        Ok(self.notebook()?.is_unfinished(cell))
    }

    fn completions(&self, before: &str) -> PyResult<(String, Vec<String>)> {
        let (replaced, texts) = self.notebook()?.completions(before);
        Ok((replaced.to_owned(), texts))
    }

    fn help(&self, before: &str, after: &str) -> PyResult<Option<String>> {
        Ok(self.notebook()?.help(before, after))
    }
}
