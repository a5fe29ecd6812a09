//! Series that share their dates.

use std::collections::HashSet;
use std::sync::Arc;

use super::date::Date;
use super::header::{curve_and_maturity, maturity_of};
use super::maturity::Maturity;
use super::reading::Reading;
use crate::error::{Result, bail, ensure};
use crate::words;

/// The name of the curve that a model's short rate defines.
pub(crate) const RISK_FREE: &str = "riskfree";

/// What the values of a series mean, which decides how they print.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unit {
    /// A decimal rate, printed in percent.
    Percent,
    /// A small decimal rate, printed in basis points.
    BasisPoints,
    /// Any other number, printed as it is.
    Plain,
}

/// One column of a panel. NaN marks a missing cell; it never leaves the crate as a number.
#[derive(Clone, Debug)]
pub(crate) struct Series {
    pub name: String,
    /// The name in the file, where the reader guessed another. It still finds the column.
    pub alias: Option<String>,
    pub maturity: Option<Maturity>,
    pub unit: Unit,
    pub values: Arc<[f64]>,
}

impl Series {
    /// A name that spells a maturity is replaced by that maturity's label.
    pub fn new(name: &str, unit: Unit, values: impl Into<Arc<[f64]>>) -> Self {
        let maturity = Maturity::parse(name);
        let name = maturity.map_or_else(|| name.to_owned(), |maturity| maturity.to_string());
        Self { name, alias: None, maturity, unit, values: values.into() }
    }

    /// A series that is no maturity, whatever its name.
    pub fn named(name: &str, unit: Unit, values: impl Into<Arc<[f64]>>) -> Self {
        Self { name: name.to_owned(), alias: None, maturity: None, unit, values: values.into() }
    }

    pub fn also_known_as(self, alias: Option<&str>) -> Self {
        Self { alias: alias.map(str::to_owned), ..self }
    }

    pub fn with_values(&self, values: impl Into<Arc<[f64]>>) -> Self {
        Self { values: values.into(), ..self.clone() }
    }

    pub fn renamed(&self, name: &str) -> Self {
        Self::new(name, self.unit, self.values.clone())
    }

    /// Applies `function` to each row that has a value. `None` makes the cell missing; a result
    /// that is not finite is an error.
    pub fn try_map(
        &self,
        dates: &[Date],
        function: impl Fn(usize, f64) -> Option<f64>,
    ) -> Result<Self> {
        let mut values = vec![f64::NAN; dates.len()];
        for (row, place) in values.iter_mut().enumerate() {
            let Some(result) = self.get(row).and_then(|value| function(row, value)) else {
                continue;
            };
            ensure!(
                result.is_finite(),
                "`{}` on {}: the value {} gives no finite result",
                self.name,
                dates[row],
                self.values[row]
            );
            *place = result;
        }
        Ok(self.with_values(values))
    }

    pub fn get(&self, row: usize) -> Option<f64> {
        Some(self.values[row]).filter(|value| !value.is_nan())
    }

    /// The values that are not missing.
    pub fn present(&self) -> Vec<f64> {
        self.values.iter().copied().filter(|value| !value.is_nan()).collect()
    }
}

/// For a panel or sample that is about to be made from smaller parts.
pub(crate) fn check_size(rows: usize, columns: usize) -> Result<()> {
    const MAX_CELLS: usize = 50_000_000;
    ensure!(
        rows.saturating_mul(columns) <= MAX_CELLS,
        "{rows} dates by {columns} columns is more than the limit of 50 million cells"
    );
    Ok(())
}

/// At least one date and one column. Dates ascend; maturities come first, shortest first.
#[derive(Clone, Debug)]
pub(crate) struct Panel {
    dates: Arc<[Date]>,
    columns: Arc<[Series]>,
    /// Of the file that the panel is, or is a part of.
    pub reading: Option<Arc<Reading>>,
}

impl Panel {
    pub fn new(dates: impl Into<Arc<[Date]>>, mut columns: Vec<Series>) -> Result<Self> {
        let dates = dates.into();
        ensure!(!dates.is_empty(), "a panel needs at least one date");
        ensure!(!columns.is_empty(), "a panel needs at least one column");
        ensure!(dates.windows(2).all(|pair| pair[0] < pair[1]), "a panel's dates must ascend");
        ensure!(
            columns.iter().all(|column| column.values.len() == dates.len()),
            "each column needs one value for each date"
        );
        let mut names = HashSet::new();
        if let Some(repeated) = columns.iter().find(|column| !names.insert(&column.name)) {
            bail!("the column `{}` appears twice", repeated.name);
        }
        let years = |column: &Series| column.maturity.map_or(f64::INFINITY, Maturity::years);
        columns.sort_by(|a, b| years(a).total_cmp(&years(b)));
        Ok(Self { dates, columns: columns.into(), reading: None })
    }

    pub fn read_as(self, reading: Reading) -> Self {
        Self { reading: Some(Arc::new(reading)), ..self }
    }

    fn part(&self, dates: impl Into<Arc<[Date]>>, columns: Vec<Series>) -> Result<Self> {
        Ok(Self { reading: self.reading.clone(), ..Self::new(dates, columns)? })
    }

    pub fn with_columns(&self, columns: Vec<Series>) -> Result<Self> {
        Self::new(self.dates.clone(), columns)
    }

    pub fn dates(&self) -> &[Date] {
        &self.dates
    }

    pub fn columns(&self) -> &[Series] {
        &self.columns
    }

    pub fn rows(&self) -> usize {
        self.dates.len()
    }

    /// "1995-01-06 to 2006-08-04".
    pub fn span(&self) -> String {
        format!("{} to {}", self.dates[0], self.dates[self.rows() - 1])
    }

    /// For work that grows with the square of the number of columns, or faster.
    pub fn check_width(&self) -> Result<()> {
        const MAX_COLUMNS: usize = 1000;
        let columns = self.columns.len();
        ensure!(columns <= MAX_COLUMNS, "this takes {MAX_COLUMNS} columns at most, not {columns}");
        Ok(())
    }

    /// The column of that name or alias, or of that maturity in any spelling.
    pub fn column(&self, name: &str) -> Result<&Series> {
        let find = |name: &str| {
            let by_alias = || self.columns.iter().find(|c| c.alias.as_deref() == Some(name));
            self.columns.iter().find(|column| column.name == name).or_else(by_alias)
        };
        let names = self.columns.iter().map(|column| &column.name);
        let found = find(name).or_else(|| find(&maturity_of(name)?.to_string()));
        found.ok_or_else(|| words::unknown("column", name, names))
    }

    /// The maturity of every column; an error if one has none.
    pub fn maturities(&self) -> Result<Vec<Maturity>> {
        match self.columns.iter().find(|column| column.maturity.is_none()) {
            Some(Series { name, .. }) if curve_and_maturity(name).is_some() => bail!(
                "the column `{name}` belongs to a named curve; .split() gives a panel for each curve"
            ),
            Some(Series { name, .. }) => bail!(
                "the column `{name}` is not a maturity such as 3m or 10y; \
                 give it one with read_panel's option `maturities`, or leave it out with .without([\"{name}\"])"
            ),
            None => Ok(self.columns.iter().filter_map(|column| column.maturity).collect()),
        }
    }

    pub fn row_of(&self, date: Date) -> Result<usize> {
        match self.dates.binary_search(&date) {
            Ok(row) => Ok(row),
            Err(next) if (1..self.rows()).contains(&next) => {
                let (before, after) = (self.dates[next - 1], self.dates[next]);
                bail!("the panel has no row for {date}; the nearest are {before} and {after}")
            }
            Err(_) => bail!("the panel has no row for {date}; it runs from {}", self.span()),
        }
    }

    /// The rows from `first` to `last`, both included.
    pub fn between(&self, first: Date, last: Date) -> Result<Self> {
        ensure!(first <= last, "the sample would be empty: {first} comes after {last}");
        let start = self.dates.partition_point(|&date| date < first);
        let end = self.dates.partition_point(|&date| date <= last);
        ensure!(
            start < end,
            "the sample is empty: no dates lie between {first} and {last}; the panel runs from {}",
            self.span()
        );
        let columns = self.columns.iter().map(|c| c.with_values(&c.values[start..end]));
        self.part(&self.dates[start..end], columns.collect())
    }

    pub fn select(&self, names: &[String]) -> Result<Self> {
        let columns = names.iter().map(|name| self.column(name).cloned());
        self.part(self.dates.clone(), columns.collect::<Result<_>>()?)
    }

    pub fn without(&self, names: &[String]) -> Result<Self> {
        let dropped = names.iter().map(|name| Ok(&self.column(name)?.name));
        let dropped = dropped.collect::<Result<HashSet<_>>>()?;
        let kept = self.columns.iter().filter(|column| !dropped.contains(&column.name));
        self.part(self.dates.clone(), kept.cloned().collect())
    }
}
