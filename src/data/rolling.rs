//! Panels through time: one after another, and statistics of moving windows.

use std::collections::BTreeMap;

use super::combine::Keep;
use super::panel::{Panel, Series, check_size};
use super::read::Duplicates;
use crate::error::{Error, Result, ensure};
use crate::interrupt::Interrupt;
use crate::math::statistics::{mean, median, standard_deviation};
use crate::words::{self, count};

pub(crate) type Statistic = fn(&[f64]) -> Option<f64>;

pub(crate) const STATISTICS: [(&str, Statistic); 6] = [
    ("mean", mean),
    ("sd", standard_deviation),
    ("median", median),
    ("sum", |values| Some(values.iter().sum())),
    ("min", |values| values.iter().copied().reduce(f64::min)),
    ("max", |values| values.iter().copied().reduce(f64::max)),
];

impl Panel {
    /// The rows of all the panels, in the order of their dates. Also gives the columns that some lack.
    pub fn append(panels: &[&Self], duplicates: Option<Duplicates>) -> Result<(Self, Vec<String>)> {
        let dates = Self::dates_of(panels, Keep::Union)?;
        let (mut columns, mut places) = (Vec::<(&Series, Vec<f64>)>::new(), BTreeMap::new());
        for panel in panels {
            let names = |panel: &Self| words::list(panel.columns().iter().map(|c| &c.name));
            ensure!(
                columns.is_empty() || panel.columns().iter().any(|c| places.contains_key(&c.name)),
                "the panels have no column in common: {} against {}; .join(...) puts them side by side",
                names(panels[0]),
                names(panel)
            );
            let rows: Vec<usize> =
                panel.dates().iter().map(|date| dates.partition_point(|d| d < date)).collect();
            for column in panel.columns() {
                let place = *places.entry(&column.name).or_insert(columns.len());
                if place == columns.len() {
                    check_size(dates.len(), place + 1)?;
                    columns.push((column, vec![f64::NAN; dates.len()]));
                }
                for (&row, &new) in rows.iter().zip(column.values.iter()).filter(|c| !c.1.is_nan())
                {
                    let old = &mut columns[place].1[row];
                    ensure!(
                        old.is_nan() || *old == new || duplicates.is_some(),
                        "`{}` is {old} on {} in one panel, and {new} in another; \
                         the option duplicates: \"first\" or \"last\" chooses",
                        column.name,
                        dates[row]
                    );
                    if old.is_nan() || duplicates == Some(Duplicates::Last) {
                        *old = new;
                    }
                }
            }
        }
        let having = words::tally(panels.iter().flat_map(|p| p.columns()).map(|c| &c.name));
        let partial = having.into_iter().filter(|&(_, n)| n < panels.len()).map(|(name, _)| name);
        let columns = columns.into_iter().map(|(column, values)| column.with_values(values));
        Ok((Self::new(dates, columns.collect())?, partial.collect()))
    }

    /// A statistic of the values in each row and those before it, `window` rows in all. It is
    /// missing where they are fewer than `fewest`.
    pub fn rolling(
        &self,
        (window, fewest): (usize, usize),
        statistic: &dyn Fn(&[f64]) -> Result<Option<f64>>,
        interrupt: &Interrupt,
    ) -> Result<Self> {
        ensure!(window > 0, "`window` must be positive");
        ensure!((1..=window).contains(&fewest), "`min_count` must lie between 1 and the window");
        ensure!(fewest <= self.rows(), "the panel's {} fill no window", count(self.rows(), "date"));
        let (mut columns, mut present) = (Vec::new(), Vec::new());
        for column in self.columns() {
            let mut figure = |row: usize| {
                interrupt.check()?;
                present.clear();
                let values = &column.values[(row + 1).saturating_sub(window)..=row];
                present.extend(values.iter().filter(|value| !value.is_nan()));
                let figure = if present.len() < fewest { None } else { statistic(&present)? };
                ensure!(figure.is_none_or(f64::is_finite), "the result is too large a number");
                Ok(figure.unwrap_or(f64::NAN))
            };
            let place = |row: usize| format!("`{}` on {}", column.name, self.dates()[row]);
            let located = |row| figure(row).map_err(|error: Error| error.at(place(row)));
            columns.push(
                column.with_values((0..self.rows()).map(located).collect::<Result<Vec<_>>>()?),
            );
        }
        self.with_columns(columns)
    }
}
