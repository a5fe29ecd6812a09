//! Any functions of a model's state along its sample, with bands. They need not be affine.

use super::scatter::{Interval, Level, MC_ERROR};
use super::situations::{Situation, Sources};
use crate::data::date::Date;
use crate::data::panel::{Series, Unit};
use crate::error::Result;
use crate::model::coefficients::Coefficients;
use crate::model::measurement::Signal;

/// The functions of the state that one model gives.
pub(crate) type Signals<'a> = &'a (dyn Fn(&Coefficients) -> Result<Vec<Signal>> + Sync);

/// By function and then date.
pub(crate) struct Bands {
    pub centres: Vec<Vec<f64>>,
    intervals: Vec<Vec<Interval>>,
    pub warnings: Vec<String>,
}

impl Sources<'_> {
    pub fn bands(&self, signals: Signals, is_smoothed: bool, level: Level) -> Result<Bands> {
        let dates = self.paths.filtered.dates();
        let figures = |Situation { model, states }: &Situation| {
            let mut figures = Vec::new();
            for signal in signals(&Coefficients::of(model)?)? {
                let dated = dates.iter().zip(states.as_slice().chunks(states.nrows()));
                figures.extend(dated.map(|(&date, state)| signal.value_on(date, state)));
            }
            Ok(figures)
        };
        let scatter =
            self.situations(0..dates.len(), is_smoothed)?.scatter(self.interrupt, &figures)?;
        let intervals: Vec<Interval> =
            (0..scatter.centre.len()).map(|i| scatter.interval(i, level)).collect();
        Ok(Bands {
            centres: scatter.centre.chunks(dates.len()).map(Into::into).collect(),
            intervals: intervals.chunks(dates.len()).map(Into::into).collect(),
            warnings: scatter.warnings,
        })
    }
}

impl Bands {
    /// For a function that cannot fall below a floor, which the delta method does not know.
    pub fn keep_above(&mut self, function: usize, dates: &[Date], floor: impl Fn(Date) -> f64) {
        for (interval, &date) in self.intervals[function].iter_mut().zip(dates) {
            interval.lower = interval.lower.max(floor(date));
        }
    }

    /// Each function under its name, and then its edges: `lower` and `upper` if there is only one.
    pub fn columns(&self, names: &[&str]) -> Vec<Series> {
        let mut columns = Vec::new();
        for ((name, centre), intervals) in names.iter().zip(&self.centres).zip(&self.intervals) {
            let prefix = if names.len() == 1 { String::new() } else { format!("{name}_") };
            let (lower, upper): (Vec<f64>, Vec<f64>) =
                intervals.iter().map(|i| (i.lower, i.upper)).unzip();
            columns.push(Series::named(name, Unit::Percent, centre.as_slice()));
            columns.push(Series::named(&format!("{prefix}lower"), Unit::Percent, lower));
            columns.push(Series::named(&format!("{prefix}upper"), Unit::Percent, upper));
        }
        let largest =
            |row: usize| self.intervals.iter().filter_map(|all| all[row].mc_error).reduce(f64::max);
        let errors: Option<Vec<f64>> = (0..self.centres[0].len()).map(largest).collect();
        columns.extend(errors.map(|errors| Series::named(MC_ERROR, Unit::BasisPoints, errors)));
        columns
    }
}
