//! Panels from parts: arrays, joins, splits and arithmetic.

use std::collections::BTreeMap;

use super::date::Date;
use super::header::{curves_among, maturity_of};
use super::panel::{Panel, RISK_FREE, Series, Unit, check_size};
use crate::error::{Result, bail, ensure};
use crate::math::operator::Binary;
use crate::words::{self, count};

/// Which dates a join keeps.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Keep {
    Union,
    Common,
}

/// A product may be in any unit (`yields * 100`), so it prints as it is.
pub(crate) fn keeps_unit(operator: Binary) -> bool {
    matches!(operator, Binary::Add | Binary::Subtract)
}

impl Panel {
    /// From dates in any order, and columns in that same order.
    pub fn from_unsorted(dates: &[Date], columns: Vec<Series>) -> Result<Self> {
        if let Some(column) = columns.iter().find(|column| column.values.len() != dates.len()) {
            let values = count(column.values.len(), "value");
            bail!("the column `{}` has {values} for {}", column.name, count(dates.len(), "date"));
        }
        let mut order: Vec<usize> = (0..dates.len()).collect();
        order.sort_by_key(|&row| dates[row]);
        if let Some(pair) = order.windows(2).find(|pair| dates[pair[0]] == dates[pair[1]]) {
            bail!("the date {} appears twice", dates[pair[0]]);
        }
        let sorted = columns
            .iter()
            .map(|c| c.with_values(order.iter().map(|&row| c.values[row]).collect::<Vec<_>>()));
        Self::new(order.iter().map(|&row| dates[row]).collect::<Vec<_>>(), sorted.collect())
    }

    /// The panel on other ascending dates, missing where it has no row.
    pub fn on_dates(&self, dates: &[Date]) -> Result<Self> {
        if dates == self.dates() {
            return self.with_columns(self.columns().to_vec());
        }
        let rows: Vec<Option<usize>> =
            dates.iter().map(|date| self.dates().binary_search(date).ok()).collect();
        let moved = |column: &Series| {
            column.with_values(
                rows.iter()
                    .map(|row| row.map_or(f64::NAN, |row| column.values[row]))
                    .collect::<Vec<_>>(),
            )
        };
        Self::new(dates, self.columns().iter().map(moved).collect())
    }

    /// The dates of any, or of all, of the panels.
    pub fn dates_of(panels: &[&Self], keep: Keep) -> Result<Vec<Date>> {
        if let [first, others @ ..] = panels
            && others.iter().all(|other| other.dates() == first.dates())
        {
            return Ok(first.dates().to_vec());
        }
        let mut dates: Vec<Date> = panels.iter().flat_map(|panel| panel.dates()).copied().collect();
        // The stable sort only merges runs that are in order already.
        dates.sort();
        dates.dedup();
        if keep == Keep::Common {
            dates.retain(|date| {
                panels.iter().all(|panel| panel.dates().binary_search(date).is_ok())
            });
            ensure!(
                !dates.is_empty(),
                "the panels have no date in common ({}); .resample(...) puts them on one calendar",
                words::list(panels.iter().map(|panel| panel.span()))
            );
        }
        Ok(dates)
    }

    pub fn join(panels: &[&Self], keep: Keep) -> Result<Self> {
        let dates = Self::dates_of(panels, keep)?;
        check_size(dates.len(), panels.iter().map(|panel| panel.columns().len()).sum())?;
        let mut columns = Vec::new();
        for panel in panels {
            columns.extend_from_slice(panel.on_dates(&dates)?.columns());
        }
        // Two series that the reader took for one maturity go back to their own names.
        let claims = words::tally(columns.iter().map(|column| &column.name));
        for column in columns.iter_mut().filter(|column| claims[&column.name] > 1) {
            *column =
                column.alias.as_ref().map_or_else(|| column.clone(), |own| column.renamed(own));
        }
        Self::new(dates, columns).map_err(|error| {
            crate::error::error!("{error}; use .prefix(...) or .rename(...) first")
        })
    }

    /// One panel for each prefix of names such as `BBB_5y`. Plain maturities go under `riskfree`,
    /// and any other column under its own name.
    pub fn split(&self) -> Result<BTreeMap<String, Self>> {
        let mut curves: BTreeMap<&str, Vec<Series>> = BTreeMap::new();
        let names: Vec<&str> = self.columns().iter().map(|column| column.name.as_str()).collect();
        for (column, point) in self.columns().iter().zip(curves_among(&names)) {
            let (curve, name) = match point {
                Some((curve, maturity)) => (curve.unwrap_or(RISK_FREE), maturity.to_string()),
                None => (column.name.as_str(), column.name.clone()),
            };
            let column = column.renamed(&name).also_known_as(column.alias.as_deref());
            curves.entry(curve).or_default().push(column);
        }
        let panel = |(curve, columns): (&str, _)| {
            Ok((curve.to_owned(), self.with_columns(columns).map_err(|e| e.at(curve))?))
        };
        curves.into_iter().map(panel).collect()
    }

    /// Undoes [`split`](Self::split) for one curve.
    pub fn prefix(&self, curve: &str) -> Result<Self> {
        let prefixed = |column: &Series| {
            let alias = column.alias.as_ref().map(|alias| format!("{curve}_{alias}"));
            column.renamed(&format!("{curve}_{}", column.name)).also_known_as(alias.as_deref())
        };
        self.with_columns(self.columns().iter().map(prefixed).collect())
    }

    pub fn rename(&self, changes: &[(String, String)]) -> Result<Self> {
        let changes = changes.iter().map(|(old, new)| Ok((&self.column(old)?.name, new)));
        let changes: BTreeMap<&String, &String> = changes.collect::<Result<_>>()?;
        let renamed =
            |c: &Series| changes.get(&c.name).map_or_else(|| c.clone(), |new| c.renamed(new));
        self.with_columns(self.columns().iter().map(renamed).collect())
    }

    /// Cell by cell on the common dates. Columns pair up by name; failing that, a single column
    /// pairs with each of the others, unless that would mix up two curves' maturities.
    pub fn combine(&self, operator: Binary, other: &Self) -> Result<Self> {
        let dates = Self::dates_of(&[self, other], Keep::Common)?;
        let (left, right) = (self.on_dates(&dates)?, other.on_dates(&dates)?);
        let by_name = left
            .columns()
            .iter()
            .filter_map(|a| Some((a, right.columns().iter().find(|b| b.name == a.name)?)));
        let mut pairs: Vec<(&Series, &Series, String)> =
            by_name.map(|(a, b)| (a, b, a.name.clone())).collect();
        let is_curve =
            |panel: &Self| panel.columns().iter().any(|column| maturity_of(&column.name).is_some());
        let may_spread = !is_curve(&left) || !is_curve(&right);
        if pairs.is_empty() {
            pairs = match (left.columns(), right.columns()) {
                ([a], [b]) => vec![(a, b, format!("{}{}{}", a.name, operator.symbol(), b.name))],
                (all, [b]) if may_spread => all.iter().map(|a| (a, b, a.name.clone())).collect(),
                ([a], all) if may_spread => all.iter().map(|b| (a, b, b.name.clone())).collect(),
                (a, b) => bail!(
                    "the panels have no column in common: {} against {}",
                    words::list(a.iter().map(|column| &column.name)),
                    words::list(b.iter().map(|column| &column.name))
                ),
            };
        }
        let columns = pairs.into_iter().map(|(a, b, name)| {
            let unit =
                if keeps_unit(operator) && b.unit != Unit::Plain { a.unit } else { Unit::Plain };
            let result = a
                .renamed(&name)
                .also_known_as(a.alias.as_deref().filter(|_| name == a.name))
                .try_map(&dates, |row, x| b.get(row).map(|y| operator.value(x, y)))?;
            Ok(Series { unit, ..result })
        });
        left.with_columns(columns.collect::<Result<_>>()?)
    }
}
