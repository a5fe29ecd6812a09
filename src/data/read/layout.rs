//! Finding the table among titles and notes: its column of dates, its rows and its header.

use std::collections::{BTreeMap, HashSet};

use super::ReadOptions;
use super::dates::{Shape, shape};
use super::grid::{Grid, Origin};
use super::numbers::is_number;
use super::units::split_name;
use crate::data::header::{curve_and_maturity, unit_per_year};
use crate::error::{Result, bail, ensure, error};
use crate::words::{self, count};

/// The column of dates is chosen on this many rows.
const SAMPLE_ROWS: usize = 1000;

const DATE_WORDS: [&str; 11] = [
    "date",
    "dates",
    "datum",
    "day",
    "week",
    "month",
    "quarter",
    "year",
    "period",
    "time",
    "time period",
];

/// Rows with these labels describe the columns without naming them.
const NOTE_WORDS: [&str; 9] = [
    "unit",
    "multiplier",
    "currency",
    "update",
    "source",
    "frequency",
    "description",
    "publication",
    "note",
];

pub(super) struct Layout {
    pub date_column: usize,
    /// The rows of data.
    pub rows: Vec<usize>,
    /// What the header says in each column.
    pub names: Vec<String>,
    /// The units in a year, if the header's own label says `years:` or `months:`.
    pub maturity_unit: Option<f64>,
}

pub(super) fn has_dated_rows(grid: &Grid) -> bool {
    date_column(grid).is_some()
}

/// The rows that have a date beside other cells: a clear one, and one that may be a number.
pub(super) fn dated_rows(grid: &Grid) -> (usize, usize) {
    let rows = || (0..grid.rows()).filter(|&row| grid.width(row) > 1);
    let clear =
        rows().filter(|&row| grid.cells(row).any(|cell| shape(cell) == Shape::Date)).count();
    let numeric = rows().filter(|&row| shape(grid.cell(row, 0)) != Shape::Other).count();
    (clear.max(numeric), clear)
}

fn has_numbers(grid: &Grid, row: usize, date_column: usize) -> bool {
    grid.cells(row).enumerate().any(|(column, cell)| column != date_column && is_number(cell))
}

/// The column with the most different dates beside numbers. Only the first column may hold dates
/// that are numbers themselves.
fn date_column(grid: &Grid) -> Option<usize> {
    let mut dates: BTreeMap<usize, HashSet<&str>> = BTreeMap::new();
    for row in 0..grid.rows().min(SAMPLE_ROWS) {
        let first = grid.cells(row).position(|cell| !cell.is_empty());
        for (column, cell) in grid.cells(row).enumerate() {
            let is_date = match shape(cell) {
                Shape::Number => first == Some(column),
                other => other == Shape::Date,
            };
            if is_date && has_numbers(grid, row, column) {
                dates.entry(column).or_default().insert(cell);
            }
        }
    }
    let is_clear = |cells: &HashSet<&str>| cells.iter().any(|cell| shape(cell) == Shape::Date);
    dates
        .iter()
        .rev()
        .max_by_key(|(_, cells)| (cells.len(), is_clear(cells)))
        .map(|(&column, _)| column)
}

fn named_column(grid: &Grid, name: &str) -> Result<usize> {
    let mut rows = 0..grid.rows().min(SAMPLE_ROWS);
    let found =
        rows.find_map(|row| grid.cells(row).position(|cell| cell.eq_ignore_ascii_case(name)));
    found.ok_or_else(|| words::unknown("`date_column`", name, grid.cells(0)))
}

impl Layout {
    pub fn find(grid: &Grid, options: &ReadOptions, warnings: &mut Vec<String>) -> Result<Self> {
        ensure!(grid.rows() > 0, "the file is empty");
        check_quotes(grid)?;
        let no_rows =
            || error!("the file has no rows with a date and numbers; dates must run down a column");
        let date_column = match &options.date_column {
            Some(name) => named_column(grid, name)?,
            // A table whose every value is faulty still deserves an error about its first one.
            None => date_column(grid).unwrap_or(0),
        };
        let is_dated =
            |row: usize| row < grid.rows() && shape(grid.cell(row, date_column)) != Shape::Other;
        let after_header = |&row: &usize| options.header.is_none_or(|line| grid.line(row) > line);
        let begins = |&row: &usize| {
            is_dated(row)
                && (is_dated(row + 1)
                    || has_numbers(grid, row, date_column)
                    || row + 1 == grid.rows())
        };
        let first = (0..grid.rows()).filter(after_header).find(begins).ok_or_else(no_rows)?;
        let rows: Vec<usize> = (first..grid.rows()).filter(|&row| is_dated(row)).collect();

        let header = match options.header {
            Some(line) => (0..first)
                .find(|&row| grid.line(row) == line)
                .ok_or_else(|| error!("`header`: line {line} is empty"))?,
            None => choose_header(grid, first, date_column)?,
        };
        let mut names: Vec<String> = grid
            .cells(header)
            .map(|cell| cell.split_whitespace().collect::<Vec<_>>().join(" "))
            .collect();
        let label = names.get(date_column).map(|label| label.to_lowercase()).unwrap_or_default();
        // R and pandas write no name above their row labels.
        if grid.origin == Origin::Spaces
            && names.len() + 1 == grid.width(first)
            && !DATE_WORDS.contains(&label.as_str())
        {
            names.insert(date_column, String::new());
        }
        while names.last().is_some_and(String::is_empty) {
            names.pop();
        }
        let layout = Self { date_column, rows, names, maturity_unit: stated_maturity_unit(&label) };
        layout.check_other_rows(grid, header, warnings)?;
        layout.check_widths(grid, header)?;
        Ok(layout)
    }

    /// Below the header, a row without a date is a note, unless it looks like damaged data or like
    /// the start of another table.
    fn check_other_rows(
        &self,
        grid: &Grid,
        header: usize,
        warnings: &mut Vec<String>,
    ) -> Result<()> {
        let (first, last) = (self.rows[0], self.rows[self.rows.len() - 1]);
        for row in (header + 1..grid.rows()).filter(|row| self.rows.binary_search(row).is_err()) {
            let label = grid.cell(row, self.date_column);
            let filled = grid.cells(row).filter(|cell| !cell.is_empty()).count();
            let is_inside = (first..last).contains(&row);
            let is_comment =
                grid.cell(row, 0).starts_with('#') && !label.ends_with(['!', '?', 'A']);
            let has_values = has_numbers(grid, row, self.date_column);
            let is_damaged = label.is_empty()
                || label.contains(|c: char| c.is_ascii_digit()) && label.len() < 20;
            if is_comment || grid.cells(row).eq(grid.cells(header)) {
                continue;
            }
            if is_inside && filled > 1
                || has_values && is_damaged
                || row > first && label.starts_with(char::is_numeric) && label.len() < 12
            {
                bail!("{}: `{label}` is not a date", grid.place(row));
            }
            if row > last
                && has_values
                && (grid.origin != Origin::Spaces || grid.width(row) == self.names.len())
            {
                warnings
                    .push(format!("{}, `{label}`, has no date and was left out", grid.place(row)));
            }
        }
        Ok(())
    }

    /// A row of the wrong length may have its values under the wrong names.
    fn check_widths(&self, grid: &Grid, header: usize) -> Result<()> {
        for &row in &self.rows {
            let (width, named) = (grid.width(row), self.names.len());
            let overflows = (named..width)
                .any(|column| column != self.date_column && !grid.cell(row, column).is_empty());
            let falls_short = grid.origin != Origin::Sheet && (2..named).contains(&width);
            ensure!(
                !overflows && !falls_short,
                "{} has {}, but the header on {} has {named}",
                grid.place(row),
                count(width, "cell"),
                grid.place(header)
            );
        }
        Ok(())
    }
}

/// An unclosed quotation mark swallows the later lines into one cell.
fn check_quotes(grid: &Grid) -> Result<()> {
    let is_data = |line: &str| {
        line.split_once([',', ';', '\t', '|'])
            .is_some_and(|(first, _)| shape(first) != Shape::Other)
    };
    let swallows = |&row: &usize| {
        grid.cells(row).any(|cell| cell.contains('\n') && cell.lines().skip(1).any(is_data))
    };
    match (0..grid.rows()).filter(|_| grid.origin != Origin::Sheet).find(swallows) {
        Some(row) => bail!("{}: a quotation mark is never closed", grid.place(row)),
        None => Ok(()),
    }
}

/// From `years:`, `months` or `Maturity (years)`. `Month` alone heads a column of dates.
pub(super) fn stated_maturity_unit(label: &str) -> Option<f64> {
    let words = label.split(|c: char| !c.is_alphabetic());
    words.filter(|word| word.len() > 2 && word.ends_with(['s', 'S'])).find_map(unit_per_year)
}

/// The row above the data that names its columns best; among equals, the nearest.
fn choose_header(grid: &Grid, first: usize, date_column: usize) -> Result<usize> {
    let filled = |column: &usize| {
        (first..grid.rows().min(first + SAMPLE_ROWS)).any(|row| is_number(grid.cell(row, *column)))
    };
    let columns: Vec<usize> =
        (0..grid.width(first)).filter(|&c| c != date_column).filter(filled).collect();
    let merit = |&row: &usize| {
        let label = grid.cell(row, date_column).to_lowercase();
        let names: HashSet<&str> =
            columns.iter().map(|&c| grid.cell(row, c)).filter(|name| !name.is_empty()).collect();
        let is_note = NOTE_WORDS.iter().any(|word| label.contains(word));
        let is_labelled = !is_note
            && (DATE_WORDS.contains(&label.as_str())
                || label.ends_with("date")
                || stated_maturity_unit(&label).is_some());
        let maturities =
            names.iter().filter(|name| curve_and_maturity(split_name(name).0).is_some()).count();
        let has_words = names.iter().any(|name| !is_number(name));
        // Under an empty label, a code comes before its description.
        let is_first_unlabelled =
            label.is_empty() && (row == 0 || !grid.cell(row - 1, date_column).is_empty());
        (
            grid.width(row) > 1,
            maturities,
            is_labelled && !names.is_empty(),
            names.len(),
            !is_note,
            has_words,
            is_first_unlabelled,
        )
    };
    let header = (first.saturating_sub(100)..first).max_by_key(merit);
    header.ok_or_else(|| error!("the file has no header; add a first line such as date,3m,1y,10y"))
}
