//! The extension module `spreadlab._native`, on which the package in `python/` is built.

mod convert;
mod handle;
mod line;
mod session;

use std::ffi::OsString;
use std::path::PathBuf;

use pyo3::prelude::*;

use crate::script::{Interpreter, guest};
use crate::{cli, store};

/// Runs the `spreadlab` command, and gives its exit status.
#[pyfunction]
fn command_line(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| cli::run_command_line(arguments))
}

/// Each kind of result, and whether `Handle.pickled` takes it.
#[pyfunction]
fn kinds() -> Vec<(&'static str, bool)> {
    Interpreter::kinds().map(|kind| (kind, store::pickle::can_pickle(kind))).collect()
}

#[pyfunction]
fn read_script(path: PathBuf) -> PyResult<String> {
    Ok(guest::read_script(&path)?)
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    line::note_process();
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add("Error", module.py().get_type::<handle::Error>())?;
    module.add_class::<handle::Handle>()?;
    module.add_class::<session::Session>()?;
    module.add_function(wrap_pyfunction!(command_line, module)?)?;
    module.add_function(wrap_pyfunction!(kinds, module)?)?;
    module.add_function(wrap_pyfunction!(read_script, module)?)
}
