//! The rows above the data: the header that names the columns, and those that say more of them.

use std::collections::HashSet;

use crate::data::header::curve_and_maturity;
use crate::data::read::grid::{Grid, Origin};
use crate::data::read::ledger::is_note_label;
use crate::data::read::numbers::is_number;
use crate::data::read::units::split_name;
use crate::data::read::vocabulary::{is_date_word, is_describing, stated_maturity_unit};
use crate::error::{Result, error};

/// The header is among this many rows above the data,
const HEADER_ROWS: usize = 100;
/// and is judged on the columns that have numbers in this many below.
const SAMPLE_ROWS: usize = 1000;

/// A legend has a row for each series.
const LEGEND_ROWS: usize = 1000;

pub(super) struct Heading {
    /// The header.
    pub row: usize,
    /// What it says in each column.
    pub names: Vec<String>,
    /// The rows that stand with it, nearest to the data first.
    pub others: Vec<usize>,
    /// The column whose cells label those rows.
    pub label_column: usize,
    /// The units in a year, if the header's own label says `years:` or `months:`.
    pub maturity_unit: Option<f64>,
    /// Whether `save` wrote the file, so that its names need no guess.
    pub is_saved: bool,
}

/// Whether the label marks its row as the one above the dates.
fn is_header_label(label: &str) -> bool {
    !is_note_label(label)
        && (is_date_word(label)
            || label.to_lowercase().ends_with("date")
            || stated_maturity_unit(label).is_some())
}

/// The first of the rows that stand together with this one.
fn top_of_paragraph(grid: &Grid, row: usize) -> usize {
    (row.saturating_sub(HEADER_ROWS)..=row)
        .rfind(|&row| grid.follows_blank(row))
        .unwrap_or(row.saturating_sub(HEADER_ROWS))
}

impl Heading {
    /// `first` is the first row of data, and `line` the user's choice of header.
    pub fn find(
        grid: &Grid,
        first: usize,
        date_column: usize,
        line: Option<usize>,
    ) -> Result<Self> {
        let row =
            line.map_or_else(|| choose_header(grid, first, date_column), |line| grid.row_on(line))?;
        let mut names = grid.headings(row);
        let label = names.get(date_column).cloned().unwrap_or_default();
        // R and pandas write no name above their row labels.
        let is_shifted = grid.origin == Origin::Spaces
            && names.len() + 1 == grid.width(first)
            && !is_date_word(&label);
        if is_shifted {
            names.insert(date_column.min(names.len()), String::new());
        }
        let is_aligned = |&other: &usize| {
            grid.origin != Origin::Spaces || grid.width(other) == grid.width(first)
        };
        let others = (top_of_paragraph(grid, row)..first).rev().filter(|&other| other != row);
        let others: Vec<usize> = others.filter(is_aligned).collect();
        let states_units =
            |name: &str| [" (%)", " (bp)", " (raw)"].iter().any(|units| name.ends_with(units));
        let is_saved = (grid.origin == Origin::Delimited(b',') || grid.is_our_sheet)
            && (first, grid.cell(0, 0)) == (1, "date")
            && grid.cells(0).skip(1).all(states_units);
        if is_saved {
            names = grid.cells(row).map(str::to_owned).collect();
        }
        let maturity_unit = stated_maturity_unit(&label);
        let mut heading =
            Self { row, names, others, label_column: date_column, maturity_unit, is_saved };
        heading.spread_maturities(grid, first);
        Ok(heading)
    }

    /// A maturity that was merged over `bid` and `ask` stands only above the first once saved as text.
    fn spread_maturities(&mut self, grid: &Grid, first: usize) {
        for column in 1..grid.width(first) {
            let is_named_below =
                (self.row + 1..first).any(|row| !grid.cell(row, column).is_empty());
            let left = self
                .names
                .get(column - 1)
                .filter(|name| curve_and_maturity(split_name(name).0).is_some());
            if let Some(left) =
                left.filter(|_| is_named_below && grid.cell(self.row, column).is_empty()).cloned()
            {
                self.names.resize(self.names.len().max(column + 1), String::new());
                self.names[column] = left;
            }
        }
    }

    /// The column's heading; empty if it has none.
    pub fn name(&self, column: usize) -> &str {
        self.names.get(column).map_or("", String::as_str)
    }

    /// The row and column where a legend above the table explains the heading.
    pub fn legend(&self, grid: &Grid, heading: &str) -> Option<(usize, usize)> {
        (self.row.saturating_sub(LEGEND_ROWS)..self.row).rev().find_map(|row| {
            let column = grid.cells(row).position(|cell| !cell.is_empty())?;
            (grid.cell(row, column) == heading).then_some((row, column + 1))
        })
    }
}

/// The row above the data that names its columns best; among equals, the nearest.
fn choose_header(grid: &Grid, first: usize, date_column: usize) -> Result<usize> {
    let filled = |column: &usize| {
        (first..grid.rows().min(first + SAMPLE_ROWS)).any(|row| is_number(grid.cell(row, *column)))
    };
    let columns: Vec<usize> =
        (0..grid.width(first)).filter(|&c| c != date_column).filter(filled).collect();
    let label = |row: usize| grid.cell(row, date_column);
    let names = |row: usize| -> HashSet<&str> {
        columns.iter().map(|&c| grid.cell(row, c)).filter(|name| !name.is_empty()).collect()
    };
    let is_labelled = |row: usize| is_header_label(label(row)) && !names(row).is_empty();
    // What a blank line parts from a labelled header is a title, or another section.
    let above = first.saturating_sub(HEADER_ROWS)..first;
    let top = above
        .clone()
        .rfind(|&row| is_labelled(row))
        .map_or(above.start, |row| top_of_paragraph(grid, row));
    let merit = |&row: &usize| {
        let names = names(row);
        let maturities =
            names.iter().filter(|name| curve_and_maturity(split_name(name).0).is_some()).count();
        // A title, or a legend's row, may have a maturity above some column by chance.
        let is_legend = row + 1 < first
            && columns
                .iter()
                .any(|&c| !label(row).is_empty() && grid.cell(first - 1, c) == label(row));
        let is_meant = maturities == columns.len() && maturities > 1 && !is_legend
            || (is_describing(label(row)) || row + 1 == first || is_labelled(row))
                && (grid.origin != Origin::Spaces
                    || grid.width(row).abs_diff(grid.width(first)) < 2);
        // Under an empty label, a code comes before its description.
        let is_first_unlabelled = label(row).is_empty() && (row == 0 || !label(row - 1).is_empty());
        (
            grid.width(row) > 1,
            if is_meant { maturities } else { 0 },
            is_labelled(row),
            names.len(),
            !is_note_label(label(row)),
            names.iter().any(|name| !is_number(name)),
            is_first_unlabelled,
        )
    };
    let header = (top.max(above.start)..first).max_by_key(merit);
    header.ok_or_else(|| error!("the file has no header; add a first line such as date,3m,1y,10y"))
}
