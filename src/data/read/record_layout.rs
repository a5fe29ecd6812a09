//! Finding a table of records among titles and notes: its header, its columns and its rows.

use super::ReadOptions;
use super::dates::{Shape, shape};
use super::grid::{Grid, Origin};
use super::numbers::{is_number, without_currency};
use super::records::{Field, Kind};
use super::units::split_name;
use crate::error::{Result, bail, ensure, error};
use crate::words::{self, count};

/// The header is among this many rows.
const HEADER_ROWS: usize = 100;

const SUMMARIES: [&str; 6] = ["total", "totals", "grandtotal", "sum", "average", "mean"];

/// The fields that a reader knows, and the user's own headings for some, by the field's name.
#[derive(Clone, Copy)]
pub(super) struct Wanted<'a> {
    pub fields: &'a [Field],
    pub headings: &'a [(String, String)],
}

pub(super) struct RecordLayout {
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

impl Wanted<'_> {
    fn heading(&self, field: &Field) -> Option<&str> {
        let given = self.headings.iter().find(|(name, _)| name == field.name);
        given.map(|(_, heading)| heading.as_str())
    }

    /// Each field that the row names, with every column that has its best name.
    fn matches(&self, grid: &Grid, row: usize) -> Vec<(Field, Vec<usize>)> {
        let cells: Vec<[String; 2]> =
            grid.cells(row).map(|cell| [folded(cell), folded(bare(cell))]).collect();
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
        wanted: Wanted,
        options: &ReadOptions,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        ensure!(grid.rows() > 0, "the file is empty");
        let known = || wanted.fields.iter().map(|field| field.name);
        if let Some((name, _)) = wanted.headings.iter().find(|(n, _)| !known().any(|k| k == n)) {
            return Err(words::unknown("key in `columns`", name, known()));
        }
        let header = match options.header {
            Some(line) => (0..grid.rows())
                .find(|&row| grid.line(row) == line)
                .ok_or_else(|| error!("`header`: line {line} is empty"))?,
            None => wanted.header(grid).map(|(row, _)| row).ok_or_else(|| {
                error!("no line names the columns; expected some of {}", words::list(known()))
            })?,
        };
        let tidy = |cell: &str| cell.split_whitespace().collect::<Vec<_>>().join(" ");
        let mut names: Vec<String> = grid.cells(header).map(tidy).collect();
        while names.last().is_some_and(String::is_empty) {
            names.pop();
        }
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
        let mut layout = Self { names, columns, rows: Vec::new() };
        layout.rows = layout.records(grid, header, warnings)?;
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
            Kind::Number | Kind::Date => {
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
    fn records(
        &self,
        grid: &Grid,
        header: usize,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<usize>> {
        let filled = |row: usize| grid.cells(row).filter(|cell| !cell.is_empty());
        let is_skipped = |row: usize| {
            let is_comment = grid.cell(row, 0).starts_with('#')
                && (grid.width(row) != grid.width(header) || !self.has_values(grid, row));
            is_comment || filled(row).eq(filled(header))
        };
        let body: Vec<usize> = (header + 1..grid.rows()).filter(|&row| !is_skipped(row)).collect();
        // A note such as `Source: Bundesbank, 2024` may put a number under a known name.
        let is_note =
            |row: usize| grid.cell(row, 0).contains(": ") && grid.width(row) < self.names.len();
        let is_record = |&row: &usize| {
            self.has_values(grid, row) && !self.is_summary(grid, row) && !is_note(row)
        };
        body.iter().try_for_each(|&row| self.check_quotes(grid, row))?;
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
            if is_inside && (filled(row).count() > 1 || is_record(&row)) {
                self.check_width(grid, header, row)?;
                rows.push(row);
            } else if is_inside || is_full || position > last && !label.contains([' ', ':']) {
                warnings.push(format!("{}, `{label}`, was left out", grid.place(row)));
            }
        }
        Ok(rows)
    }

    /// An unclosed quotation mark swallows the later lines into one cell.
    fn check_quotes(&self, grid: &Grid, row: usize) -> Result<()> {
        let Origin::Delimited(separator) = grid.origin else { return Ok(()) };
        let is_row = |line: &str| line.split(char::from(separator)).count() >= self.names.len();
        let swallows = |cell: &str| cell.contains('\n') && cell.lines().skip(1).any(is_row);
        ensure!(
            !grid.cells(row).any(swallows),
            "{}: a quotation mark is never closed",
            grid.place(row)
        );
        Ok(())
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
