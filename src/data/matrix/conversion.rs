//! Matrices from arrays, panels and tables, and panels from matrices.

use nalgebra::DMatrix;

use super::named::{NamedMatrix, check_size};
use super::names::Axis::{Columns, Rows};
use super::names::Names;
use crate::data::date::{Date, date_text, parse_date};
use crate::data::panel::{Panel, Series, Unit};
use crate::data::table::{Cell, Table};
use crate::error::{Result, bail, ensure, error};
use crate::math::dense::are_finite;
use crate::words::count;

impl NamedMatrix {
    pub fn from_rows(rows: &[Vec<f64>]) -> Result<Self> {
        let width = rows.first().map_or(0, Vec::len);
        if let Some(i) = rows.iter().position(|row| row.len() != width) {
            bail!("row {i} has {}, but row 0 has {width}", count(rows[i].len(), "number"));
        }
        check_size(rows.len(), width)?;
        Self::new(DMatrix::from_fn(rows.len(), width, |i, j| rows[i][j]))
    }

    pub fn to_rows(&self) -> Vec<Vec<f64>> {
        self.values().row_iter().map(|row| row.iter().copied().collect()).collect()
    }

    /// The dates name the rows.
    pub fn from_panel(panel: &Panel) -> Result<Self> {
        let (dates, columns) = (panel.dates(), panel.columns());
        check_size(dates.len(), columns.len())?;
        let mut cells = Vec::with_capacity(dates.len() * columns.len());
        for Series { name, values, .. } in columns {
            if !are_finite(values)
                && let Some(row) = values.iter().position(|value| value.is_nan())
            {
                bail!(
                    "`{name}` is missing on {}; .drop_missing() leaves out such dates",
                    dates[row]
                );
            }
            cells.extend_from_slice(values);
        }
        let rows = Names::distinct(dates.iter().map(|&date| date_text(date)).collect());
        let names = Names::distinct(columns.iter().map(|column| column.name.clone()).collect());
        Self::labelled(DMatrix::from_vec(dates.len(), columns.len(), cells), &rows, &names)
    }

    /// Without `dates`, the rows' names must be dates.
    pub fn to_panel(&self, dates: Option<Vec<Date>>, unit: Unit) -> Result<Panel> {
        let own = || self.names(Rows).get()?.iter().map(|name| parse_date(name).ok()).collect();
        let dates: Vec<Date> = dates
            .or_else(own)
            .ok_or_else(|| error!("the rows are not named by dates, so give the option `dates`"))?;
        let found = count(dates.len(), "date");
        ensure!(dates.len() == self.count(Rows), "there are {found} for a {}", self.shape());
        let series = |(j, values): (usize, &[f64])| match self.names(Columns).get() {
            Some(names) => Series::new(&names[j], unit, values),
            None if self.is_vector() => Series::named("value", unit, values),
            None => Series::named(&format!("x{j}"), unit, values),
        };
        let columns = self.cells().chunks(dates.len()).enumerate().map(series).collect();
        if dates.is_sorted_by(|a, b| a < b) {
            Panel::new(dates, columns)
        } else {
            Panel::from_unsorted(&dates, columns)
        }
    }

    /// A first column of text names the rows.
    pub fn from_table(table: &Table) -> Result<Self> {
        let is_text = |cell: &Cell| matches!(cell, Cell::Text(_));
        let labels = table.columns.first().filter(|first| first.cells.iter().any(is_text));
        let columns = &table.columns[usize::from(labels.is_some())..];
        check_size(table.rows(), columns.len())?;
        let mut cells = Vec::new();
        for column in columns {
            for (row, cell) in column.cells.iter().enumerate() {
                let name = &column.name;
                cells.push(cell.number().ok_or_else(|| {
                    error!(
                        "`{name}` has no number in row {row}; .without(\"{name}\") leaves it out"
                    )
                })?);
            }
        }
        let names: Vec<String> = columns.iter().map(|column| column.name.clone()).collect();
        let values = DMatrix::from_vec(table.rows(), columns.len(), cells);
        let matrix = Self::new(values)?.with_names(Columns, &names)?;
        let Some(labels) = labels else { return Ok(matrix) };
        matrix.with_names(Rows, &labels.cells.iter().map(Cell::label).collect::<Vec<_>>())
    }

    /// A single row or column.
    pub fn to_vector(&self) -> Result<Self> {
        match self.values().shape() {
            (_, 1) => Ok(self.clone().vector_if(true)),
            (1, _) => Ok(self.transpose()?.vector_if(true)),
            (rows, columns) => bail!(
                "a {} is no vector; .column(j) takes one column, and .reshape({}) stacks all",
                self.shape(),
                rows * columns
            ),
        }
    }
}
