//! Pricing errors regressed on the bonds' characteristics (Schirm, Table 6).

use std::collections::{BTreeSet, HashMap};
use std::ops::Deref;

use nalgebra::{DMatrix, DVector};

use super::curve::CurveFit;
use super::quotes::{Bonds, distinct};
use crate::data::table::{Cell, Column, Table};
use crate::error::{Result, bail, ensure, error};
use crate::estimate::regression::{CONSTANT, Clusters, Errors, LeastSquares, Sample};
use crate::words::{self, count};

const MAX_DUMMIES: usize = 200;
/// Rows times regressors.
const MAX_CELLS: usize = 50_000_000;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum ErrorKind {
    Independent(Errors),
    /// By bond, whose errors persist from date to date.
    Clustered,
}

impl ErrorKind {
    pub const NAMES: [(&str, Self); 3] = [
        ("classical", Self::Independent(Errors::Classical)),
        ("robust", Self::Independent(Errors::Robust)),
        ("clustered", Self::Clustered),
    ];
}

pub(crate) struct RegressionOptions {
    pub columns: Vec<String>,
    /// For a column of text, the value that the constant stands for. By default, the first in
    /// alphabetical order.
    pub bases: Vec<(String, String)>,
    /// By default, clustered if a bond comes more than once, and else classical.
    pub errors: Option<ErrorKind>,
}

#[derive(Clone, Debug)]
pub(crate) struct ResidualRegression {
    estimates: LeastSquares,
    pub sample: String,
    pub notes: Vec<String>,
}

impl Deref for ResidualRegression {
    type Target = LeastSquares;

    fn deref(&self) -> &LeastSquares {
        &self.estimates
    }
}

/// A column of numbers, or one value of a column of text.
struct Regressor<'a> {
    column: &'a Column,
    level: Option<String>,
}

impl Regressor<'_> {
    fn name(&self) -> String {
        let name = &self.column.name;
        self.level.as_ref().map_or_else(|| name.clone(), |level| format!("{name}_{level}"))
    }

    fn value(&self, row: usize) -> f64 {
        let cell = &self.column.cells[row];
        match &self.level {
            Some(level) => f64::from(cell.label() == *level),
            None => cell.number().unwrap_or_default(),
        }
    }
}

impl RegressionOptions {
    /// Text gives dummies, and so do numbers for which a base is named.
    fn regressors<'a>(
        &self,
        column: &'a Column,
        rows: &[usize],
        notes: &mut Vec<String>,
    ) -> Result<Vec<Regressor<'a>>> {
        let (name, cells) = (&column.name, || rows.iter().map(|&row| &column.cells[row]));
        let base = self.bases.iter().find(|(key, _)| key == name).map(|(_, base)| base.clone());
        let Some(text) = cells().find(|cell| cell.number().is_none() || base.is_some()) else {
            return Ok(vec![Regressor { column, level: None }]);
        };
        let mut levels: BTreeSet<String> = cells().map(Cell::label).collect();
        let is_number = |level: &&String| level.parse::<f64>().is_ok();
        if base.is_none() && 2 * levels.iter().filter(is_number).count() > levels.len() {
            let odd =
                levels.iter().find(|level| !is_number(level)).cloned().unwrap_or(text.label());
            bail!("`{name}` mixes numbers with text such as `{odd}`; for dummies, name its `base`");
        }
        ensure!(
            levels.len() <= MAX_DUMMIES,
            "`{name}` has more than {MAX_DUMMIES} different values"
        );
        let base = base.or_else(|| levels.first().cloned()).unwrap_or_default();
        if !levels.remove(&base) {
            return Err(words::unknown(&format!("`base` of `{name}`:"), &base, &levels));
        }
        notes.push(format!("The constant stands for {name} {base}"));
        Ok(levels.into_iter().map(|level| Regressor { column, level: Some(level) }).collect())
    }

    fn errors(&self, bonds: &Bonds, rows: &[usize]) -> Result<(Errors, Option<Clusters>)> {
        let mut numbers: HashMap<&str, usize> = HashMap::new();
        let number = |&row: &usize| {
            let next = numbers.len();
            *numbers.entry(&bonds.quotes()[row].id).or_insert(next)
        };
        let of_row: Vec<usize> = rows.iter().map(number).collect();
        Ok(match self.errors {
            Some(ErrorKind::Independent(errors)) => (errors, None),
            None if numbers.len() == rows.len() => (Errors::Classical, None),
            _ => {
                ensure!(numbers.len() > 1, "clustered errors need more than one bond");
                (Errors::Robust, Some(Clusters { name: "bond", count: numbers.len(), of_row }))
            }
        })
    }
}

impl ResidualRegression {
    /// The fits must come from one set of quotes. Rows that lack a value are left out.
    pub fn new(fits: &[&CurveFit], options: &RegressionOptions) -> Result<Self> {
        let no_bonds = || {
            error!(
                "this needs the bonds' columns, which a curve from yields or from a saved file lacks"
            )
        };
        ensure!(!fits.is_empty(), "the class has no curve");
        let bonds = &fits[0].source.as_ref().ok_or_else(no_bonds)?.0;
        ensure!(!options.columns.is_empty(), "name at least one column");
        if let Some((name, _)) = options.bases.iter().find(|(n, _)| !options.columns.contains(n)) {
            return Err(words::unknown("column in `base`", name, &options.columns));
        }
        let columns: Vec<Column> =
            options.columns.iter().map(|name| bonds.column(name)).collect::<Result<_>>()?;
        if let Some(empty) =
            columns.iter().find(|c| c.cells.iter().all(|cell| *cell == Cell::Empty))
        {
            bail!("the column `{}` has no value", empty.name);
        }
        let all = || {
            fits.iter()
                .flat_map(|fit| fit.source.iter().flat_map(|(_, rows)| rows).zip(&fit.points))
        };
        let complete =
            all().filter(|&(&row, _)| columns.iter().all(|c| c.cells[row] != Cell::Empty));
        let (rows, errors): (Vec<usize>, Vec<f64>) =
            complete.map(|(&row, p)| (row, p.error())).unzip();

        let (mut regressors, mut notes) = (Vec::new(), Vec::new());
        for column in &columns {
            regressors.extend(options.regressors(column, &rows, &mut notes)?);
        }
        let (n, k) = (rows.len(), 1 + regressors.len());
        ensure!(
            n > k,
            "the sample is too small: {} for {}",
            count(n, "complete quote"),
            count(k, "coefficient")
        );
        ensure!(
            n * k <= MAX_CELLS,
            "{n} quotes by {k} coefficients exceed the limit of {MAX_CELLS}"
        );
        if n < all().count() {
            notes.push(format!(
                "{} left out for a missing value",
                count(all().count() - n, "quote")
            ));
        }
        let value =
            |i: usize, j: usize| if j == 0 { 1.0 } else { regressors[j - 1].value(rows[i]) };
        let sample = Sample {
            explained: "the pricing error",
            observed: DVector::from_vec(errors),
            names: [CONSTANT.to_owned()]
                .into_iter()
                .chain(regressors.iter().map(Regressor::name))
                .collect(),
            design: DMatrix::from_fn(n, k, value),
            has_constant: true,
        };
        let (errors, clusters) = options.errors(bonds, &rows)?;
        let classes = distinct(fits.iter().filter_map(|fit| fit.class.as_deref()));
        Ok(Self {
            estimates: LeastSquares::new(&sample, errors, clusters.as_ref())?,
            sample: format!(
                "pricing errors per 100 of {} ({})",
                words::list(classes),
                count(n, "quote")
            ),
            notes,
        })
    }

    pub fn table(&self) -> Table {
        self.coefficient_table(&self.sample)
    }
}
