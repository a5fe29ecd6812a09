//! The values that a scenario gives to some series, and their checks.

use std::rc::Rc;

use super::conditional::{Condition, SAME_TIME};
use crate::data::calendar::{Calendar, dates_with_values};
use crate::data::maturity::MAX_YEARS;
use crate::data::panel::{Panel, Series};
use crate::error::{Result, ensure};
use crate::estimate::paths::Paths;
use crate::model::affine::Model;
use crate::model::coefficients::Coefficients;
use crate::words::{self, count};

const MAX_VALUES: usize = 20_000;

/// One series' values, each after its horizon in periods.
#[derive(Clone, Debug)]
pub(crate) struct GivenPath {
    pub series: String,
    pub values: Vec<(f64, f64)>,
}

/// The default gives nothing.
#[derive(Clone, Debug, Default)]
pub(crate) struct Scenario {
    pub paths: Vec<GivenPath>,
    /// Whether the values are the series' own, or data with their measurement noise.
    pub is_exact: bool,
}

impl GivenPath {
    /// One value in each period up to `last`, and there.
    pub fn held(series: &str, value: f64, last: f64) -> Result<Self> {
        ensure!(last <= MAX_VALUES as f64, "a scenario may give {MAX_VALUES} values at most");
        let horizons =
            (1..=(last - 1e-6).ceil().max(1.0) as usize).map(|period| (period as f64).min(last));
        Ok(Self {
            series: series.to_owned(),
            values: horizons.map(|horizon| (horizon, value)).collect(),
        })
    }

    /// Of each column of a panel that goes on from the sample's last date.
    pub fn of_panel(paths: &Paths, panel: &Panel) -> Result<Vec<Self>> {
        let (sample, last, ahead) =
            (&paths.observations, paths.last_date(), dates_with_values(&[panel]));
        ensure!(!ahead.is_empty(), "the panel has no value");
        ensure!(
            ahead[0] > last,
            "its dates must follow the sample's last, {last}, but begin on {}; cut it with .between",
            ahead[0]
        );
        let past: Vec<_> = sample.rows_with_data().map(|row| sample.dates[row]).collect();
        let calendar = Calendar::of(&[&past[..], &ahead].concat(), sample.calendar.dt);
        let elapsed = calendar.steps[past.len() - 1..].iter().scan(0.0, |years, step| {
            *years += step;
            Some(*years / paths.period)
        });
        let rows = ahead.iter().map(|&date| panel.row_of(date)).collect::<Result<Vec<_>>>()?;
        let rows: Vec<(usize, f64)> = rows.into_iter().zip(elapsed).collect();
        let path = |column: &Series| Self {
            series: column.name.clone(),
            values: rows
                .iter()
                .filter_map(|&(row, horizon)| Some((horizon, column.get(row)?)))
                .collect(),
        };
        Ok(panel.columns().iter().map(path).collect())
    }
}

impl Scenario {
    /// Each series takes its usual label.
    pub fn new(paths: &Paths, mut given: Vec<GivenPath>, is_exact: bool) -> Result<Self> {
        let coefficients = Coefficients::of(&paths.model)?;
        let size: usize = given.iter().map(|path| path.values.len()).sum();
        ensure!(
            (1..=MAX_VALUES).contains(&size),
            "a scenario must give between 1 and {MAX_VALUES} values"
        );
        for GivenPath { series, values } in &mut given {
            let target = paths.target(&coefficients, series)?;
            ensure!(
                !target.is_bond(),
                "a scenario cannot give the yield of the bond `{series}`; give a maturity's"
            );
            for &(horizon, value) in values.iter() {
                ensure!(
                    (SAME_TIME..=MAX_YEARS).contains(&(horizon * paths.period)),
                    "a horizon of `{series}` must lie ahead, by {MAX_YEARS} years at most"
                );
                ensure!(
                    value.abs() <= 1.0
                        || paths.model.series(series).is_some()
                        || paths.model.factor_index(series).is_ok(),
                    "`{series}` is given as {value}, but models take decimals: 0.05 for 5%"
                );
            }
            *series = target.label;
        }
        Ok(Self { paths: given, is_exact })
    }

    /// Whether the series is given without noise.
    pub fn fixes(&self, label: &str) -> bool {
        self.is_exact && self.paths.iter().any(|path| path.series == label)
    }

    /// The value that the series must take at that horizon, if any.
    pub fn exact_value(&self, label: &str, horizon: f64) -> Option<f64> {
        let own = self.paths.iter().filter(|path| self.is_exact && path.series == label);
        let mut values = own.flat_map(|path| &path.values);
        values.find(|given| (given.0 - horizon).abs() < SAME_TIME).map(|given| given.1)
    }

    /// For a model with these coefficients. Fails for a value that no state gives.
    pub(super) fn conditions(
        &self,
        paths: &Paths,
        (model, coefficients): (&Model, &Coefficients),
    ) -> Result<Vec<Condition>> {
        let unbounded = model
            .bound
            .as_ref()
            .map(|_| Coefficients::of(&model.with_lower_bound(None)?))
            .transpose()?;
        let mut all = Vec::new();
        for GivenPath { series, values } in &self.paths {
            let target = paths.target(coefficients, series)?;
            let guide =
                unbounded.as_ref().map(|shadow| paths.target(shadow, series)).transpose()?;
            let noise = if self.is_exact { 0.0 } else { target.noise.powi(2) };
            let bound =
                coefficients.lower_bound().filter(|_| noise == 0.0 && target.is_risk_free_quote());
            let floor = target.signal.floor(&coefficients.p).filter(|_| noise == 0.0);
            let (signal, guide) =
                (Rc::new(target.signal), guide.map(|guide| Rc::new(guide.signal)));
            for &(horizon, value) in values {
                let (series, years) = (series.clone(), horizon * paths.period);
                let condition = Condition {
                    series,
                    horizon,
                    years,
                    value,
                    signal: signal.clone(),
                    guide: guide.clone(),
                    noise,
                };
                if let Some(bound) = bound.filter(|&bound| value <= bound) {
                    let cause = format!(
                        "it must lie above the lower bound of {bound}; to hold rates at the bound, give `shadow_rate`"
                    );
                    return Err(condition.unmet(&cause));
                }
                if let Some(floor) = floor.filter(|&floor| value < floor) {
                    return Err(condition.unmet(&format!("it cannot fall below {floor:.6}")));
                }
                all.push(condition);
            }
        }
        Ok(all)
    }

    /// "3m (12 values), 10y (1 value)".
    pub fn describe(&self) -> String {
        let each =
            |path: &GivenPath| format!("{} ({})", path.series, count(path.values.len(), "value"));
        words::list(self.paths.iter().map(each))
            + if self.is_exact { "" } else { ", as data with noise" }
    }
}
