//! Finding a table of records among titles and notes: its header, its columns and its rows.

use std::collections::BTreeSet;

use super::field::{Field, Kind};
use crate::data::read::grid::{Grid, Origin};
use crate::data::read::ledger::Ledger;
use crate::data::read::numbers::{is_number, without_currency};
use crate::data::read::options::ReadOptions;
use crate::data::read::spelling::{Shape, shape};
use crate::data::read::units::split_name;
use crate::data::reading::{GIVEN, beginning};
use crate::error::{Result, bail, ensure, error};
use crate::words::{self, count};

/// The header is among this many rows.
const HEADER_ROWS: usize = 100;

const SUMMARIES: [&str; 6] = ["total", "totals", "grandtotal", "sum", "average", "mean"];

/// The fields that a reader knows, and the user's own headings for some, by the field's name.
pub(super) struct Wanted<'a> {
    fields: &'a [Field],
    headings: &'a [(String, String)],
    /// Every name of either, folded. Most rows have none, and need no further search.
    names: BTreeSet<String>,
}

pub(super) struct RecordLayout {
    pub header: usize,
    pub names: Vec<String>,
    /// The column of each field that the file has.
    pub columns: Vec<(Field, usize)>,
    pub rows: Vec<usize>,
}

/// So that `Clean Price`, `clean_price` and `CleanPrice` are one name.
fn folded(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// Without a unit or a remark in brackets.
fn bare(heading: &str) -> &str {
    let name = split_name(heading).0;
    name.find(['(', '[']).filter(|&at| at > 0).map_or(name, |at| &name[..at])
}

impl<'a> Wanted<'a> {
    pub fn new(fields: &'a [Field], headings: &'a [(String, String)]) -> Self {
        let known = fields.iter().flat_map(|field| field.aliases.iter().chain([&field.name]));
        let given = headings.iter().map(|(_, heading)| heading.as_str());
        Self { fields, headings, names: known.copied().chain(given).map(folded).collect() }
    }

    fn heading(&self, field: &Field) -> Option<&str> {
        let given = self.headings.iter().find(|(name, _)| name == field.name);
        given.map(|(_, heading)| heading.as_str())
    }

    /// Each field that the row names, with every column that has its best name.
    fn matches(&self, grid: &Grid, row: usize) -> Vec<(Field, Vec<usize>)> {
        let cells: Vec<[String; 2]> =
            grid.cells(row).map(|cell| [folded(cell), folded(bare(cell))]).collect();
        if !cells.iter().flatten().any(|cell| self.names.contains(cell)) {
            return Vec::new();
        }
        let named = |name: &str| {
            let name = folded(name);
            let spelt = |way: usize| (0..cells.len()).filter(|&j| cells[j][way] == name).collect();
            [0, 1].map(spelt).into_iter().find(|found: &Vec<usize>| !found.is_empty())
        };
        let taken: Vec<usize> =
            self.headings.iter().filter_map(|(_, heading)| named(heading)).flatten().collect();
        let of_field = |field: &Field| match self.heading(field) {
            Some(heading) => named(heading),
            None => {
                let names = std::iter::once(&field.name).chain(field.aliases);
                names.filter_map(|name| named(name)).find(|found| !taken.contains(&found[0]))
            }
        };
        self.fields.iter().filter_map(|field| Some((*field, of_field(field)?))).collect()
    }

    /// The first row that names the most fields, and their number.
    pub fn header(&self, grid: &Grid) -> Option<(usize, usize)> {
        let rows = (0..grid.rows().min(HEADER_ROWS)).rev();
        let named = rows.map(|row| (row, self.matches(grid, row).len()));
        named.filter(|&(_, fields)| fields > 0).max_by_key(|&(_, fields)| fields)
    }

    /// The right separator gives a header, and rows as wide as it.
    pub fn fit_of_separator(&self, grid: &Grid) -> (usize, usize) {
        let Some((header, fields)) = self.header(grid) else { return (0, 0) };
        let width = |row| (0..grid.width(row)).rposition(|j| !grid.cell(row, j).is_empty());
        let is_even =
            |&row: &usize| grid.width(row) == grid.width(header) || width(row) == width(header);
        (fields.min(2), (header + 1..grid.rows()).filter(is_even).count())
    }
}

impl RecordLayout {
    pub fn find(
        grid: &Grid,
        wanted: &Wanted,
        options: &ReadOptions,
        ledger: &mut Ledger,
    ) -> Result<Self> {
        ensure!(grid.rows() > 0, "the file is empty");
        let known = || wanted.fields.iter().map(|field| field.name);
        if let Some((name, _)) = wanted.headings.iter().find(|(n, _)| !known().any(|k| k == n)) {
            return Err(words::unknown("key in `columns`", name, known()));
        }
        let header = match options.header {
            Some(line) => grid.row_on(line)?,
            None => wanted.header(grid).map(|(row, _)| row).ok_or_else(|| {
                error!("no line names the columns; expected some of {}", words::list(known()))
            })?,
        };
        let reason = if options.header.is_some() { GIVEN } else { "it has the most known names" };
        ledger.reading.choose("header", grid.line(header), reason);
        ledger.enter_row(header);
        let names = grid.headings(header);
        let mut columns = Vec::new();
        for (field, found) in wanted.matches(grid, header) {
            let (place, name) = (grid.place(header), &names[found[0]]);
            ensure!(found.len() == 1, "{place}: the column `{name}` appears twice");
            columns.push((field, found[0]));
        }
        let is_found = |name: &str| columns.iter().any(|(field, _)| field.name == name);
        if let Some((_, heading)) = wanted.headings.iter().find(|(name, _)| !is_found(name)) {
            return Err(words::unknown("column", heading, &names));
        }
        let mut layout = Self { header, names, columns, rows: Vec::new() };
        let is_field = |column: usize| layout.columns.iter().any(|field| field.1 == column);
        grid.check_calculated(|row, j| {
            row > header && is_field(j) && !layout.is_summary(grid, row)
        })?;
        layout.rows = layout.records(grid, ledger)?;
        let (first, last) = (layout.rows[0], layout.rows[layout.rows.len() - 1]);
        ledger.reading.choose("lines", grid.span(first, last), "they hold the values");
        layout.enter_columns(grid, ledger);
        Ok(layout)
    }

    fn cells<'a>(&'a self, grid: &'a Grid, row: usize) -> impl Iterator<Item = (Kind, &'a str)> {
        self.columns.iter().map(move |&(field, column)| (field.kind, grid.cell(row, column)))
    }

    fn has_values(&self, grid: &Grid, row: usize) -> bool {
        self.cells(grid, row).any(|(kind, cell)| match kind {
            Kind::Text => false,
            Kind::Key => {
                !cell.is_empty()
                    && (grid.width(row) >= self.names.len() || grid.origin == Origin::Sheet)
            }
            Kind::Number | Kind::Amount | Kind::Date => {
                is_number(without_currency(cell)) || shape(cell) != Shape::Other
            }
        })
    }

    fn is_summary(&self, grid: &Grid, row: usize) -> bool {
        let label = grid.cells(row).find(|cell| !cell.is_empty()).unwrap_or_default();
        let is_date = |(kind, cell)| kind == Kind::Date && shape(cell) != Shape::Other;
        SUMMARIES.contains(&folded(label).as_str()) && !self.cells(grid, row).any(is_date)
    }

    /// From the first row with a value to the last, without comments and repeated headers.
    fn records(&self, grid: &Grid, ledger: &mut Ledger) -> Result<Vec<usize>> {
        let header = self.header;
        let filled = |row: usize| grid.cells(row).filter(|cell| !cell.is_empty());
        let is_skipped = |row: usize| {
            let is_comment = grid.cell(row, 0).starts_with('#')
                && (grid.width(row) != grid.width(header) || !self.has_values(grid, row));
            is_comment || filled(row).eq(filled(header))
        };
        let repeats = (header + 1..grid.rows()).filter(|&row| filled(row).eq(filled(header)));
        repeats.for_each(|row| ledger.enter_row(row));
        let body: Vec<usize> = (header + 1..grid.rows()).filter(|&row| !is_skipped(row)).collect();
        // A note such as `Source: Bundesbank, 2024` may put a number under a known name.
        let is_note =
            |row: usize| grid.cell(row, 0).contains(": ") && grid.width(row) < self.names.len();
        let is_record = |&row: &usize| {
            self.has_values(grid, row) && !self.is_summary(grid, row) && !is_note(row)
        };
        let (Some(first), Some(last)) =
            (body.iter().position(is_record), body.iter().rposition(is_record))
        else {
            bail!("there are no rows of values below the header on {}", grid.place(header))
        };
        let mut rows = Vec::new();
        for (position, &row) in body.iter().enumerate() {
            let label = filled(row).next().unwrap_or_default();
            let is_inside = (first..=last).contains(&position);
            let is_full = 2 * filled(row).count() > self.names.len();
            if is_inside
                && (filled(row).count() > 1 && !self.is_summary(grid, row) || is_record(&row))
            {
                self.check_width(grid, header, row)?;
                rows.push(row);
            } else if is_inside || is_full || position > last && !label.contains([' ', ':']) {
                let (place, label) = (grid.place(row), beginning(label));
                ledger.reading.warn(format!("{place}, `{label}`, was left out"));
                ledger.leave_row(
                    row,
                    if self.is_summary(grid, row) { "a total" } else { "it has no values" },
                );
            }
        }
        Ok(rows)
    }

    /// A column without a name cannot be asked for, and is left out.
    fn enter_columns(&self, grid: &Grid, ledger: &mut Ledger) {
        for (column, name) in self.names.iter().enumerate() {
            let cells = || self.rows.iter().map(|&row| grid.cell(row, column));
            let counts = |from: usize| cells().zip(from..).all(|(cell, k)| cell == k.to_string());
            match cells().find(|cell| !cell.is_empty()).filter(|_| name.is_empty()) {
                None => ledger.enter_column(column, &self.rows),
                Some(first) if counts(0) || counts(1) => {
                    ledger.leave_column(column, &self.rows, first, "row numbers")
                }
                Some(first) => {
                    ledger.leave_column(column, &self.rows, first, "it has no name");
                    let place = grid.column_place(column);
                    ledger
                        .reading
                        .warn(format!("{place} has no name in the header, and was left out"));
                }
            }
        }
    }

    fn check_width(&self, grid: &Grid, header: usize, row: usize) -> Result<()> {
        let (width, named) = (grid.width(row), self.names.len());
        let overflows = grid.cells(row).skip(named).any(|cell| !cell.is_empty());
        ensure!(
            !overflows && (width >= named || grid.origin == Origin::Sheet),
            "{} has {}, but the header on {} has {named}",
            grid.place(row),
            count(width, "cell"),
            grid.place(header)
        );
        Ok(())
    }
}
