//! Tables as terminal text.

use std::fmt;

use comfy_table::{CellAlignment, ContentLineStyle, LineStyle, TableStyle};
use console::{measure_text_width, truncate_str};

use super::document::exhibit::{Exhibit, GridKind};
use super::document::printout;
use super::export::one_line;
use super::layout::{Layout, wrapped};
use super::plot::Plot;
use super::result::{Maker, Report};
use crate::data::table::{Cell, Column, Table};

/// On a terminal, a table longer than this shows only its ends. That of a large fit is shorter.
const MOST_ROWS: usize = 80;
const EDGE_ROWS: usize = 10;

/// Around each cell and between two.
const PADDING: usize = 3;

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

/// A column as it prints.
struct Printed {
    /// The heading, then the cells.
    lines: Vec<String>,
    width: usize,
    is_text: bool,
}

impl Printed {
    /// Text is cut to `room`, but never a number.
    fn new(column: &Column, rows: &[Option<usize>], room: Option<usize>) -> Self {
        let cut = |text: &str| match room {
            Some(room) => truncate_str(&one_line(text), room, "…").into_owned(),
            None => text.to_owned(),
        };
        let cell = |row: &Option<usize>| match row.map(|row| &column.cells[row]) {
            None => "…".to_owned(),
            Some(Cell::Text(text)) => cut(text),
            Some(other) => column.format.cell(other),
        };
        let lines: Vec<String> =
            std::iter::once(cut(&column.heading())).chain(rows.iter().map(cell)).collect();
        let width = lines.iter().map(|line| measure_text_width(line)).max().unwrap_or_default();
        Self { lines, width: width + PADDING, is_text: column.is_text() }
    }
}

/// As many columns as fit side by side, each time behind the first, which labels the rows.
fn blocks(columns: &[Printed], width: usize) -> Vec<Vec<&Printed>> {
    let (mut blocks, mut used) = (vec![Vec::new()], 0);
    for column in columns {
        let last = blocks.len() - 1;
        used += column.width;
        // The last column has no gap after it.
        if blocks[last].len() > 1 && used - 1 > width {
            blocks.push(vec![&columns[0], column]);
            used = columns[0].width + column.width;
        } else {
            blocks[last].push(column);
        }
    }
    blocks
}

fn draw(columns: &[&Printed]) -> String {
    let line = |row: usize| columns.iter().map(move |column| column.lines[row].as_str());
    let mut grid = comfy_table::Table::new();
    grid.load_style(STYLE).set_header(line(0));
    for row in 1..columns.first().map_or(0, |column| column.lines.len()) {
        grid.add_row(line(row));
    }
    for (drawn, column) in grid.column_iter_mut().zip(columns) {
        if !column.is_text {
            drawn.set_cell_alignment(CellAlignment::Right);
        }
    }
    grid.trim_fmt()
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let layout = Layout::current();
        printout::write(f, &self.printed(layout), || {
            let rows = layout.rows(self.rows(), MOST_ROWS, EDGE_ROWS);
            let mut exhibit = Exhibit::of_rows(self, GridKind::Plain, &rows);
            exhibit.notes.splice(..0, self.remark_on(&rows));
            exhibit
        })
    }
}

impl Table {
    fn remark_on(&self, shown: &[Option<usize>]) -> Option<String> {
        (shown.len() < self.rows())
            .then(|| format!("{} rows in all; print_all(x) shows them.", self.rows()))
    }

    pub(super) fn printed(&self, layout: Layout) -> String {
        let most = layout.width.map_or(usize::MAX, |_| MOST_ROWS);
        let rows = layout.rows(self.rows(), most, EDGE_ROWS);
        let mut columns: Vec<Printed> = Vec::new();
        for column in &self.columns {
            let room = layout.width.map(|width| match columns.first() {
                None => width * 2 / 3 - PADDING,
                Some(first) => width.saturating_sub(first.width + PADDING).max(PADDING),
            });
            columns.push(Printed::new(column, &rows, room));
        }
        let fitted = |text: &str| {
            layout.width.map_or_else(|| text.to_owned(), |width| wrapped(text, width, (0, 0)))
        };
        let mut lines = Vec::from_iter((!self.title.is_empty()).then(|| fitted(&self.title)));
        let blocks = blocks(&columns, layout.width.unwrap_or(usize::MAX));
        lines.extend(blocks.iter().map(|block| draw(block)).chain(self.remark_on(&rows)));
        lines.extend(self.notes.iter().map(|note| fitted(note)));
        lines.join("\n")
    }
}

impl Report for Table {
    const NAME: &'static str = "table";
    const EXPORT: Maker<Self, Table> = Some(|table| Ok(table.clone()));
    const PLOT: Maker<Self, Plot> = Some(Plot::of_table);
}
