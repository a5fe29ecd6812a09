//! Matrices and vectors as tables.

use super::result::{Maker, Report};
use crate::data::matrix::{Axis, NamedMatrix};
use crate::data::table::{Format, Table};

impl NamedMatrix {
    /// Rows and columns without names are labelled by their positions.
    fn table(&self) -> Table {
        let (rows, columns) = (self.names(Axis::Rows), self.names(Axis::Columns));
        let labels = (0..self.count(Axis::Rows)).map(|i| rows.label(i));
        let mut table = Table::new(self.shape()).with("row", Format::Plain, labels);
        for (j, column) in self.values().column_iter().enumerate() {
            let is_bare = self.is_vector() && columns.get().is_none();
            let name = if is_bare { "value".to_owned() } else { columns.label(j) };
            table = table.with(&name, Format::Plain, column.iter().copied());
        }
        table
    }
}

impl Report for NamedMatrix {
    const NAME: &'static str = "matrix";
    const TABLE: Maker<Self, Table> = Some(|matrix| Ok(matrix.table()));
}
