//! Tables as terminal text.

use std::fmt;

use comfy_table::{CellAlignment, ContentLineStyle, LineStyle, TableStyle};

use crate::data::table::{Cell, Column, Table};

const RULE: LineStyle = LineStyle::none().fill('─').junction('─');
const CELLS: ContentLineStyle = ContentLineStyle::none().junction(' ');

/// Three horizontal rules, as in a journal.
const STYLE: TableStyle = TableStyle::new()
    .top_border(RULE)
    .header_lines(CELLS)
    .header_separator(RULE)
    .content_lines(CELLS)
    .bottom_border(RULE);

impl Column {
    /// The name, with the unit of the printed numbers.
    pub fn heading(&self) -> String {
        match self.format.unit() {
            Some(unit) => format!("{} ({unit})", self.name),
            None => self.name.clone(),
        }
    }

    pub fn is_text(&self) -> bool {
        self.cells.iter().any(|cell| matches!(cell, Cell::Text(_)))
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut grid = comfy_table::Table::new();
        grid.load_style(STYLE).set_header(self.columns.iter().map(Column::heading));
        for row in 0..self.rows() {
            grid.add_row(self.columns.iter().map(|column| column.format.cell(&column.cells[row])));
        }
        for (drawn, column) in grid.column_iter_mut().zip(&self.columns) {
            if !column.is_text() {
                drawn.set_cell_alignment(CellAlignment::Right);
            }
        }
        if !self.title.is_empty() {
            writeln!(f, "{}", self.title)?;
        }
        f.write_str(&grid.trim_fmt())?;
        self.notes.iter().try_for_each(|note| write!(f, "\n{note}"))
    }
}
