//! Panels and their principal components as text.

use std::fmt;

use super::document::exhibit::{Exhibit, GridKind};
use super::layout::Layout;
use super::plot::Plot;
use super::result::{Maker, Report};
use crate::data::calendar::Frequency;
use crate::data::describe::Components;
use crate::data::panel::Panel;
use crate::data::table::{Cell, Format, Table};
use crate::words::count;

/// A long panel prints this many rows from each end.
const EDGE_ROWS: usize = 5;

impl fmt::Display for Panel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.table(&Layout::current().rows(self.rows(), 4 * EDGE_ROWS, EDGE_ROWS)).fmt(f)
    }
}

impl Report for Panel {
    const NAME: &'static str = "panel";
    const EXPORT: Maker<Self, Table> = Some(|panel| Ok(panel.whole_table()));
    const EXHIBIT: Maker<Self, Exhibit> =
        Some(|panel| Ok(Exhibit::of_table(&panel.whole_table(), GridKind::Panel)));

    fn write(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self}")
    }
}

impl Panel {
    /// The given rows; `None` stands for those left out.
    fn table(&self, shown: &[Option<usize>]) -> Table {
        let cells = self.columns().iter().flat_map(|column| column.values.iter());
        let missing = match cells.filter(|value| value.is_nan()).count() {
            0 => String::new(),
            missing => format!(", {}", count(missing, "missing cell")),
        };
        let dates = count(self.rows(), &format!("{} date", Frequency::of(self.dates())));
        let date =
            |row: &Option<usize>| row.map_or("…".to_owned(), |t| self.dates()[t].to_string());
        let table = Table::new(format!("{dates}, {}{missing}", self.span())).with(
            "date",
            Format::Plain,
            shown.iter().map(date),
        );
        self.columns().iter().fold(table, |table, column| {
            table.with(
                &column.name,
                column.unit.into(),
                shown.iter().map(|row| column.get((*row)?)),
            )
        })
    }

    pub fn whole_table(&self) -> Table {
        self.table(&(0..self.rows()).map(Some).collect::<Vec<_>>())
    }
}

impl Components {
    /// The loadings, with each component's share of the variance below them.
    pub fn table(&self) -> Table {
        let mut table = self.loadings.clone();
        table.columns[0].cells.push("explained".into());
        for (column, &share) in table.columns[1..].iter_mut().zip(&self.explained) {
            column.cells.push(Cell::Number(share));
        }
        table
    }
}

impl Report for Components {
    const NAME: &'static str = "components";
    const EXPORT: Maker<Self, Table> = Some(|components| Ok(components.table()));
    const PLOT: Maker<Self, Plot> = Some(|components| Plot::of_table(&components.loadings));
}
