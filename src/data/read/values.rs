//! Reading each series' numbers and placing them by date.

use std::collections::BTreeSet;

use super::ReadOptions;
use super::columns::{Source, Table, label};
use super::dates::parse_column;
use super::grid::{Grid, MAX_CELLS};
use super::layout::Layout;
use super::numbers::{Evidence, Notation, is_missing, stated_units};
use super::units::{Units, Unstated, infer};
use crate::data::date::Date;
use crate::data::header::curve_and_maturity;
use crate::data::panel::{Panel, Series};
use crate::error::{Result, bail, ensure};
use crate::words;

/// Values that stand for "missing" more often than for themselves.
const SUSPECT: [f64; 5] = [-99.0, -999.0, -9999.0, 999.99, 9999.0];

/// Which of several rows with one date to keep, in the file's order.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Duplicates {
    First,
    Last,
}

impl Duplicates {
    pub const NAMES: [(&str, Self); 2] = [("first", Self::First), ("last", Self::Last)];
}

pub(super) fn assemble(
    grid: &Grid,
    layout: &Layout,
    options: &ReadOptions,
    warnings: &mut Vec<String>,
) -> Result<Panel> {
    let cells: Vec<&str> =
        layout.rows.iter().map(|&row| grid.cell(row, layout.date_column)).collect();
    let row_dates = parse_column(&cells, options.date_order, |i| grid.place(layout.rows[i]))?;
    let mut dates = row_dates.clone();
    dates.sort_unstable();
    dates.dedup();
    let slots: Vec<usize> =
        row_dates.iter().map(|date| dates.partition_point(|d| d < date)).collect();

    check_size(layout.rows.len(), layout.names.len())?;
    let table =
        Table { grid, layout, options, columns: grid.columns(&layout.rows, layout.names.len())? };
    let sources = table.sources(dates.len() < row_dates.len(), warnings)?;
    check_size(dates.len(), sources.len())?;
    let notation = table.notation(&sources)?;
    let units = table.units(&sources, notation)?;
    let columns = sources.iter().zip(units).map(|(source, units)| {
        let values = table.values(source, notation, units)?;
        Ok(Series::new(&source.name, units.unit(), table.by_date(source, values, &slots, &dates)?))
    });
    let columns: Vec<Series> = columns.collect::<Result<_>>()?;
    ensure!(
        columns.iter().any(|c| !c.present().is_empty()),
        "the sample is empty: every cell is missing"
    );
    Panel::new(dates, columns)
}

fn check_size(rows: usize, columns: usize) -> Result<()> {
    ensure!(
        rows.saturating_mul(columns) <= MAX_CELLS,
        "{rows} rows by {columns} columns exceed the limit of {} million cells",
        MAX_CELLS / 1_000_000
    );
    Ok(())
}

impl Table<'_> {
    fn notation(&self, sources: &[Source]) -> Result<Notation> {
        if let Some(decimal) = self.options.decimal {
            return Ok(Notation { decimal, grouped: true });
        }
        let mut evidence = Evidence::default();
        let columns: BTreeSet<usize> = sources.iter().map(|source| source.column).collect();
        for &row in &self.layout.rows {
            let written = columns.iter().filter(|&&column| !self.grid.is_typed(row, column));
            let cells = written.map(|&column| self.grid.cell(row, column));
            cells
                .filter(|cell| !is_missing(cell, &self.options.missing))
                .for_each(|cell| evidence.add(cell));
        }
        evidence.settle(self.grid)
    }

    /// From the options, the cells, the header, or else the size of the values.
    fn units(&self, sources: &[Source], notation: Notation) -> Result<Vec<Units>> {
        let is_named =
            |source: &Source, name: &str| source.name == name || source.name == label(name);
        for (name, _) in &self.options.column_units {
            let known = sources.iter().map(|source| &source.name);
            sources
                .iter()
                .find(|source| is_named(source, name))
                .ok_or_else(|| words::unknown("column in `units`", name, known))?;
        }
        let (mut known, mut unstated) = (Vec::new(), Vec::new());
        for source in sources {
            let chosen = self.options.column_units.iter().find(|(name, _)| is_named(source, name));
            let cells = self.positions(source).map(|i| self.columns[source.column].cell(0, i));
            let in_cells = cells
                .filter(|cell| !is_missing(cell, &self.options.missing))
                .take(1)
                .find_map(stated_units);
            // Svensson's decay times are years, in files that are otherwise percent.
            let is_time = ["TAU1", "TAU2"].contains(&source.name.to_uppercase().as_str());
            let units = chosen.map(|&(_, units)| units).or(is_time.then_some(Units::Raw));
            known.push(units.or(self.options.units).or(in_cells).or(source.stated));
            if known.last() == Some(&None) {
                let values = self.values(source, notation, Units::Raw)?;
                let sizes =
                    values.into_iter().filter(|value| !value.is_nan()).map(f64::abs).collect();
                let has_maturity = curve_and_maturity(&source.name).is_some();
                unstated.push(Unstated { name: &source.name, has_maturity, sizes });
            }
        }
        let above = (0..self.layout.rows[0]).flat_map(|row| self.grid.cells(row));
        ensure!(
            unstated.is_empty()
                || !above.map(str::to_lowercase).any(|cell| cell.contains("basis point")),
            "the notes mention basis points; say what the values are with #{{ units: \"bp\" }} or \"percent\""
        );
        let mut inferred = infer(&unstated)?.into_iter();
        Ok(known.into_iter().filter_map(|units| units.or_else(|| inferred.next())).collect())
    }

    /// In the order of the file, with NaN where missing.
    fn values(&self, source: &Source, notation: Notation, units: Units) -> Result<Vec<f64>> {
        let (mut scratch, mut first_suffix) = (String::new(), None);
        let is_chosen = self.options.units.is_some() || !self.options.column_units.is_empty();
        let scale = 10f64.powi(units.places());
        let column = &self.columns[source.column];
        let mut value = |position: usize| {
            let cell = column.cell(0, position);
            if is_missing(cell, &self.options.missing) {
                return Ok(f64::NAN);
            }
            let notation = if column.is_typed(0, position) { Notation::PLAIN } else { notation };
            let value = notation.parse(cell, -units.places(), &mut scratch);
            let value = value.ok_or_else(|| notation.refusal(cell))?;
            let suffix = stated_units(cell);
            let agrees = if is_chosen {
                suffix.is_none_or(|s| s == units)
            } else {
                *first_suffix.get_or_insert(suffix) == suffix
            };
            ensure!(
                agrees,
                "`{cell}` is not in the units of its column; `units` says what plain numbers are"
            );
            ensure!(
                !SUSPECT.iter().any(|code| (code - value * scale).abs() < 1e-9)
                    || is_chosen && units != Units::Percent,
                "`{cell}` looks like a code for a missing value; if it is, add #{{ missing: [{cell:?}] }}, and if not, set `units`"
            );
            Ok(value)
        };
        let place = |row: usize| {
            format!("{}, column `{}`", self.grid.place(row), self.layout.names[source.column])
        };
        self.positions(source)
            .map(|i| value(i).map_err(|error: crate::Error| error.at(place(self.layout.rows[i]))))
            .collect()
    }

    /// `slots` holds the position of each row's date among `dates`.
    fn by_date(
        &self,
        source: &Source,
        values: Vec<f64>,
        slots: &[usize],
        dates: &[Date],
    ) -> Result<Vec<f64>> {
        let (mut series, mut origins) = (vec![f64::NAN; dates.len()], vec![None; dates.len()]);
        for (position, value) in self.positions(source).zip(values) {
            let (slot, row) = (slots[position], self.layout.rows[position]);
            match (origins[slot].replace(row), self.options.duplicates) {
                (None, _) | (_, Some(Duplicates::Last)) => series[slot] = value,
                (_, Some(Duplicates::First)) => {}
                (Some(earlier), None) => bail!(
                    "{} and {} both give `{}` for {}; keep one with #{{ duplicates: \"first\" }} or \"last\"",
                    self.grid.place(earlier),
                    self.grid.place(row),
                    source.name,
                    dates[slot]
                ),
            }
        }
        Ok(series)
    }
}
