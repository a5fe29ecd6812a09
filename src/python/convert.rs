//! Python's plain values to those of scripts, and back. The package has dealt with all others.

use std::sync::Arc;

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyFloat, PyInt, PyList, PySlice, PyString};

use super::handle::Handle;
use super::line::Line;
use crate::error::{Error, error};
use crate::script::guest::{Answer, Bindings, Datum};

pub(super) fn bindings(entries: &Bound<'_, PyDict>, line: &Arc<Line>) -> PyResult<Bindings> {
    entries.iter().map(|(key, item)| Ok((key.extract()?, datum(&item, line)?))).collect()
}

fn datum(value: &Bound<'_, PyAny>, line: &Arc<Line>) -> PyResult<Datum> {
    Ok(if value.is_instance_of::<PyFloat>() {
        Datum::Number(value.extract()?)
    } else if value.is_instance_of::<PyBool>() {
        Datum::Bool(value.extract()?)
    } else if value.is_instance_of::<PyInt>() {
        Datum::Integer(value.extract().map_err(|_| error!("the integer {value} is too large"))?)
    } else if value.is_none() {
        Datum::Missing
    } else if value.is_instance_of::<PyString>() {
        Datum::Text(value.extract()?)
    } else if let Ok(items) = value.cast::<PyList>() {
        Datum::Array(items.iter().map(|item| datum(&item, line)).collect::<PyResult<_>>()?)
    } else if let Ok(entries) = value.cast::<PyDict>() {
        Datum::Map(bindings(entries, line)?)
    } else if value.is_instance_of::<PySlice>() {
        let end = |name: &str| value.getattr(name)?.extract::<Option<i64>>();
        Datum::Range(end("start")?.unwrap_or(0)..end("stop")?.unwrap_or(i64::MAX))
    } else if let Ok(handle) = value.getattr("_handle") {
        Datum::Object(handle.cast::<Handle>()?.get().0.duplicate())
    } else {
        function(value.clone().unbind(), line.clone())
    })
}

/// The callback answers `None` to a wrong number of arguments, and else a value, an error and
/// warnings.
fn function(callback: Py<PyAny>, line: Arc<Line>) -> Datum {
    let callback = Arc::new(callback);
    Datum::Function(Box::new(move |arguments| {
        let (callback, own_line) = (callback.clone(), line.clone());
        let answer = line.ask(move |listener| {
            let py = listener.py();
            let reply = callback.bind(py).call1((python(py, Datum::Array(arguments))?,))?;
            let reply: Option<(Bound<'_, PyAny>, Option<String>, Vec<String>)> = reply.extract()?;
            Ok(match reply {
                None => (Answer::WrongCount, Vec::new()),
                Some((_, Some(cause), warnings)) => (Answer::Failed(Error::new(cause)), warnings),
                Some((value, None, warnings)) => {
                    (Answer::Value(datum(&value, &own_line)?), warnings)
                }
            })
        });
        answer.unwrap_or_else(|| (Answer::Failed(Error::interrupted()), Vec::new()))
    }))
}

pub(super) fn python(py: Python<'_>, value: Datum) -> PyResult<Py<PyAny>> {
    match value {
        Datum::Missing => Ok(py.None()),
        Datum::Bool(truth) => truth.into_py_any(py),
        Datum::Integer(number) => number.into_py_any(py),
        Datum::Number(number) => number.into_py_any(py),
        Datum::Text(text) => text.into_py_any(py),
        Datum::Array(items) => {
            let items = items.into_iter().map(|item| python(py, item));
            items.collect::<PyResult<Vec<_>>>()?.into_py_any(py)
        }
        Datum::Map(entries) => {
            let map = PyDict::new(py);
            for (key, item) in entries {
                map.set_item(key, python(py, item)?)?;
            }
            map.into_py_any(py)
        }
        Datum::Object(object) => Handle(object).into_py_any(py),
        Datum::Range(_) | Datum::Function(_) => unreachable!("scripts give these as objects"),
    }
}
