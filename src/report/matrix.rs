//! Matrices and vectors as tables.

use std::fmt;

use super::layout::Layout;
use super::plot::Plot;
use super::result::{Maker, Report};
use crate::data::matrix::{Axis, NamedMatrix};
use crate::data::panel::Unit;
use crate::data::table::{Format, Table};
use crate::error::Result;

/// With more rows or columns than this, only some at each end are printed.
const MOST: usize = 40;
const EDGE: usize = 5;

impl NamedMatrix {
    /// Rows and columns without names are labelled by their positions.
    fn table(&self, layout: Layout, corner: &str) -> Table {
        let shown = |axis| layout.rows(self.count(axis), MOST, EDGE);
        let label = |axis, k: Option<usize>| k.map_or("…".into(), |k| self.names(axis).label(k));
        let is_bare = self.is_vector() && self.names(Axis::Columns).get().is_none();
        let rows = shown(Axis::Rows);
        let labels = rows.iter().map(|&i| label(Axis::Rows, i));
        let mut table = Table::new(self.shape()).with(corner, Format::Plain, labels);
        for j in shown(Axis::Columns) {
            let name = if is_bare { "value".into() } else { label(Axis::Columns, j) };
            let cells = rows.iter().map(|&i| Some(self.values()[(i?, j?)]));
            table = table.with(&name, Format::Plain, cells);
        }
        table
    }

    fn whole_table(&self) -> Table {
        self.table(Layout { is_whole: true, ..Layout::default() }, "row")
    }

    /// Each column against the rows' dates or maturities, or else their positions.
    fn plot(&self) -> Result<Plot> {
        if let Ok(panel) = self.to_panel(None, Unit::Plain) {
            return Plot::of_panel(&panel);
        }
        let mut table = self.whole_table();
        Plot::of_table(&table).or_else(|_| {
            table.columns[0].cells = (0..table.rows()).map(Into::into).collect();
            Plot::of_table(&table)
        })
    }
}

impl Report for NamedMatrix {
    const NAME: &'static str = "matrix";
    const TABLE: Maker<Self, Table> = Some(|matrix| Ok(matrix.whole_table()));
    const PLOT: Maker<Self, Plot> = Some(Self::plot);

    fn write(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.table(Layout::current(), ""))
    }
}
