//! A script's value in Python's hands, and our error as its exception.

use std::collections::BTreeMap;

use pyo3::exceptions::{PyException, PyKeyboardInterrupt};
use pyo3::prelude::*;
use pyo3::{IntoPyObjectExt, create_exception};

use crate::data::decimal::{parse_shifted, shifted_text};
use crate::data::panel::Panel;
use crate::data::read::{Units, doubts_about_units};
use crate::data::table::{Cell, Format};
use crate::report::layout::Layout;
use crate::report::plot::Plot;
use crate::script::guest::Object;
use crate::store::pickle;
use crate::words;

create_exception!(spreadlab, Error, PyException, "Why a call of spreadlab failed.");

impl From<crate::error::Error> for PyErr {
    fn from(error: crate::error::Error) -> Self {
        match error.is_interrupted() {
            true => PyKeyboardInterrupt::new_err(()),
            false => Error::new_err(error.to_string()),
        }
    }
}

/// The name, whether it holds rates, and the cells.
type Column = (String, bool, Vec<Py<PyAny>>);

#[pyclass(frozen, module = "spreadlab._native")]
pub(super) struct Handle(pub Object);

#[pymethods]
impl Handle {
    #[getter]
    fn kind(&self) -> String {
        self.0.kind()
    }

    /// As a notebook shows it, by media type. Unless `is_whole`, a long table shows its ends.
    fn forms(&self, py: Python<'_>, is_whole: bool) -> PyResult<BTreeMap<&'static str, String>> {
        let (result, layout) = (self.0.result()?, Layout { is_whole, ..Layout::default() });
        let rich = || match result.get::<Plot>() {
            Some(plot) => ("image/svg+xml", plot.to_svg()),
            None => ("text/html", result.to_html()),
        };
        Ok(py.detach(|| layout.during(|| [("text/plain", result.to_string()), rich()].into())))
    }

    /// The title, the columns with their rates in these units, and the notes with the warnings.
    fn table(&self, py: Python<'_>, units: &str) -> PyResult<(String, Vec<Column>, Vec<String>)> {
        let of_rates: Vec<_> = Units::NAMES.into_iter().filter(|(_, u)| *u != Units::Raw).collect();
        let places = words::choose("`units` setting", units, &of_rates)?.places();
        let result = self.0.result()?;
        let table = py.detach(|| result.table())?;
        let mut columns = Vec::new();
        for column in &table.columns {
            let is_rate = matches!(column.format, Format::Percent(_) | Format::BasisPoints(_));
            let cells = column.cells.iter().map(|cell| match (cell, cell.number()) {
                (_, Some(rate)) if is_rate && places != 0 => {
                    parse_shifted(&mut shifted_text(rate, 0), places)
                        .unwrap_or(rate)
                        .into_py_any(py)
                }
                (Cell::Empty, _) => Ok(py.None()),
                (Cell::Integer(number), _) => number.into_py_any(py),
                (_, Some(number)) => number.into_py_any(py),
                (_, None) => cell.label().into_py_any(py),
            });
            columns.push((column.name.clone(), is_rate, cells.collect::<PyResult<_>>()?));
        }
        Ok((table.title, columns, table.notes))
    }

    fn doubts_about_units(&self) -> PyResult<Vec<String>> {
        Ok(self.0.result()?.get::<Panel>().map(doubts_about_units).unwrap_or_default())
    }

    fn pickled(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        let result = self.0.result()?;
        Ok(py.detach(|| pickle::pickled(&result))?)
    }

    #[staticmethod]
    fn unpickled(py: Python<'_>, bytes: &[u8]) -> PyResult<Self> {
        Ok(Self(Object::kept(py.detach(|| pickle::unpickled(bytes))?)))
    }
}
