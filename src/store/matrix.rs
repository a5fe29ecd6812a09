//! Matrices as they are saved.

use serde::{Deserialize, Serialize};

use crate::data::matrix::{Axis, NamedMatrix};
use crate::error::Result;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct SavedMatrix {
    is_vector: bool,
    row_names: Option<Vec<String>>,
    column_names: Option<Vec<String>>,
    rows: Vec<Vec<f64>>,
}

impl SavedMatrix {
    pub fn new(matrix: &NamedMatrix) -> Self {
        let names = |axis| matrix.names(axis).get().map(<[String]>::to_vec);
        Self {
            is_vector: matrix.is_vector(),
            row_names: names(Axis::Rows),
            column_names: names(Axis::Columns),
            rows: matrix.to_rows(),
        }
    }

    pub fn restore(self) -> Result<NamedMatrix> {
        let matrix = NamedMatrix::from_rows(&self.rows)?.vector_if(self.is_vector);
        matrix.renamed(self.row_names.as_deref(), self.column_names.as_deref())
    }
}
