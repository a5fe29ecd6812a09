//! The type, and what holds for each of its values.

use std::sync::Arc;

use nalgebra::DMatrix;

use super::names::{Axis, Names};
use crate::error::{Result, bail, ensure};
use crate::math::dense::are_finite;

/// 80 MB of numbers.
const MAX_CELLS: usize = 10_000_000;

/// At least one cell, and every cell finite.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct NamedMatrix {
    values: Arc<DMatrix<f64>>,
    row_names: Names,
    column_names: Names,
    /// A vector is one column that scripts read with one index.
    is_vector: bool,
}

/// For a matrix that is about to be made.
pub(crate) fn check_size(rows: usize, columns: usize) -> Result<()> {
    ensure!(rows > 0 && columns > 0, "a matrix needs a row and a column, not {rows}×{columns}");
    ensure!(
        rows.saturating_mul(columns) <= MAX_CELLS,
        "a {rows}×{columns} matrix is beyond the limit of 10 million cells"
    );
    Ok(())
}

impl NamedMatrix {
    /// Without names. Fails if it is empty or too large, or if a cell is not finite.
    pub fn new(values: DMatrix<f64>) -> Result<Self> {
        let (rows, columns) = values.shape();
        check_size(rows, columns)?;
        if !are_finite(values.as_slice())
            && let Some(k) = values.iter().position(|x| !x.is_finite())
        {
            bail!(
                "row {}, column {} would be {}, not a finite number",
                k % rows,
                k / rows,
                values[k]
            );
        }
        let (row_names, column_names) = Default::default();
        Ok(Self { values: Arc::new(values), row_names, column_names, is_vector: false })
    }

    pub fn vector(values: Vec<f64>) -> Result<Self> {
        Ok(Self { is_vector: true, ..Self::new(DMatrix::from_vec(values.len(), 1, values))? })
    }

    pub fn named(values: DMatrix<f64>, rows: &[String], columns: &[String]) -> Result<Self> {
        Self::new(values)?.with_names(Axis::Rows, rows)?.with_names(Axis::Columns, columns)
    }

    /// Fails unless there is one name for each, and no name twice.
    pub fn with_names(mut self, axis: Axis, names: &[String]) -> Result<Self> {
        let (found, wanted) = (names.len(), self.count(axis));
        ensure!(found == wanted, "a {} needs {wanted} {axis} names, not {found}", self.shape());
        match axis {
            Axis::Rows => self.row_names = Names::new(axis, names)?,
            Axis::Columns => self.column_names = Names::new(axis, names)?,
        }
        Ok(self)
    }

    /// Keeps the names that are not given.
    pub fn renamed(self, rows: Option<&[String]>, columns: Option<&[String]>) -> Result<Self> {
        [(Axis::Rows, rows), (Axis::Columns, columns)].into_iter().try_fold(
            self,
            |matrix, given| match given {
                (axis, Some(names)) => matrix.with_names(axis, names),
                (_, None) => Ok(matrix),
            },
        )
    }

    /// The result of an operation, with names that it takes over.
    pub(super) fn labelled(values: DMatrix<f64>, rows: &Names, columns: &Names) -> Result<Self> {
        Ok(Self { row_names: rows.clone(), column_names: columns.clone(), ..Self::new(values)? })
    }

    /// Marks a single column as a vector, or as none.
    pub fn vector_if(self, is_vector: bool) -> Self {
        Self { is_vector: is_vector && self.values.ncols() == 1, ..self }
    }

    /// Other values in the same shape, with the same names.
    pub fn with_values(&self, values: DMatrix<f64>) -> Result<Self> {
        Ok(Self { values: Self::new(values)?.values, ..self.clone() })
    }

    pub fn values(&self) -> &DMatrix<f64> {
        &self.values
    }

    pub fn is_vector(&self) -> bool {
        self.is_vector
    }

    pub fn count(&self, axis: Axis) -> usize {
        match axis {
            Axis::Rows => self.values.nrows(),
            Axis::Columns => self.values.ncols(),
        }
    }

    pub fn names(&self, axis: Axis) -> &Names {
        match axis {
            Axis::Rows => &self.row_names,
            Axis::Columns => &self.column_names,
        }
    }

    /// "2×3 matrix" or "vector of 3".
    pub fn shape(&self) -> String {
        match self.values.shape() {
            (rows, _) if self.is_vector => format!("vector of {rows}"),
            (rows, columns) => format!("{rows}×{columns} matrix"),
        }
    }
}
