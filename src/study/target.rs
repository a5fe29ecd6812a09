//! What can be forecast from a filtered sample, and its law given that of the factors.

use jiff::ToSpan;
use nalgebra::{DMatrix, DVector};

use super::prediction::{Prediction, states_at};
use crate::data::calendar::DAYS_PER_YEAR;
use crate::data::date::Date;
use crate::data::header::curve_and_maturity;
use crate::data::maturity::{MAX_YEARS, Maturity};
use crate::data::panel::RISK_FREE;
use crate::error::{Result, ensure};
use crate::estimate::paths::Paths;
use crate::filter::record::{Motion, StateLaw};
use crate::math::normal_points::{PAIRS, normal_points};
use crate::math::process::Linear;
use crate::model::affine::Model;
use crate::model::coefficients::Coefficients;
use crate::model::measurement::survey::SHORT_RATE;
use crate::model::measurement::{Measurement, Signal};
use crate::model::pricing::finite;
use crate::model::state::{Origin, State};
use crate::words;

const SHADOW_RATE: &str = "shadow_rate";

/// A measurement or a factor.
pub(crate) struct Target {
    pub label: String,
    /// On the last date. That of a bond is its price.
    pub signal: Signal,
    /// The measurement, unless the signal is affine.
    curved: Option<Measurement>,
    /// A warning if its maturity is far beyond the data.
    pub extrapolation: Option<String>,
    /// The standard deviation of its measurement error, if it is an observed column.
    pub noise: f64,
}

impl Target {
    pub fn is_affine(&self) -> bool {
        self.curved.is_none()
    }

    pub fn is_bond(&self) -> bool {
        self.curved.as_ref().is_some_and(|column| column.bond.is_some())
    }

    /// Whether a lower bound, if there is one, holds it up.
    pub fn is_risk_free_quote(&self) -> bool {
        self.curved.as_ref().is_some_and(|column| column.subject() == 0)
    }
}

pub(super) fn check_horizon(years: f64) -> Result<()> {
    ensure!(
        (0.0..=MAX_YEARS).contains(&years),
        "a horizon must lie between 0 and {MAX_YEARS} years"
    );
    Ok(())
}

impl Paths {
    /// A factor's or an observed series' name, `10y`, `BBB_5y` or a bond. It need not have been observed.
    pub fn target(&self, coefficients: &Coefficients, name: &str) -> Result<Target> {
        let size = self.model.factors.len();
        // An observed series comes first, as it may have the name of its factor.
        let line = match (self.model.series(name), self.model.factor_index(name)) {
            (None, Ok(k)) => Some(Linear::unit(size, k)),
            (None, _) if name == SHADOW_RATE && self.model.bound.is_some() => {
                Some(coefficients.rates[0].clone())
            }
            _ => None,
        };
        if let Some(line) = line {
            let (label, signal) = (name.to_owned(), line.into());
            return Ok(Target { label, signal, curved: None, extrapolation: None, noise: 0.0 });
        }
        let measurement = self.measurement(name)?;
        let noise = self.noise.iter().find(|(label, _)| *label == measurement.label);
        let years = measurement.maturity.map_or(0.0, Maturity::years);
        let signal = Measurement::signal(&[&measurement], coefficients, self.last_date())?;
        finite(signal.value(&vec![0.0; size]), years)?;
        let is_affine = measurement.bond.is_none() && signal.lines(size).is_some();
        Ok(Target {
            signal,
            extrapolation: self.model.extrapolation(measurement.curve, &[years]),
            label: measurement.label.clone(),
            curved: (!is_affine).then_some(measurement),
            noise: noise.map_or(0.0, |&(_, noise)| noise),
        })
    }

    fn measurement(&self, name: &str) -> Result<Measurement> {
        let (model, columns) = (&self.model, &self.observations.columns);
        let bond = |curve: usize| {
            Measurement::of_bond(model, curve, name.strip_prefix(&model.curves[curve].label(""))?)
        };
        let observed = columns.iter().find(|column| column.label == name).cloned();
        if let Some(known) = observed.or_else(|| (0..model.curves.len()).find_map(bond)) {
            return Ok(known);
        }
        let (curve, maturity) = match (model.series(name), curve_and_maturity(name)) {
            (Some(series), _) => (series, None),
            _ if let Some((curve, maturity)) = model.credit_column(name) => (curve, Some(maturity)),
            (None, Some((curve, maturity))) => {
                (model.priced_curve(curve.unwrap_or(RISK_FREE))?, Some(maturity))
            }
            (None, None) if name == SHORT_RATE && model.has_short_rate() => {
                return Ok(Measurement::new(model, 0, None)?.labelled(name));
            }
            (None, None) => {
                let labels = columns.iter().map(|column| column.label.as_str());
                return Err(words::unknown("series", name, labels.chain(model.factor_names())));
            }
        };
        model.check_quotable(curve, false)?;
        Measurement::new(model, curve, maturity)
    }

    /// What is forecast unless the user says: the observed columns, without surveys, and without bonds
    /// that are no longer quoted or that mature within so many years.
    pub fn usual_series(&self, years: f64) -> Vec<String> {
        let (sample, date) = (&self.observations, self.last_date());
        let is_usual = |(column, last): &(&Measurement, &f64)| match column.bond {
            Some(_) => {
                !last.is_nan() && column.maturity_on(date).is_some_and(|m| m.years() > years + 0.01)
            }
            None => column.subject() == column.curve,
        };
        let columns = sample.columns.iter().zip(sample.row(self.last_row)).filter(is_usual);
        columns.map(|(column, _)| column.label.clone()).collect()
    }

    /// The law of each target, `years` after the last date, at the model's values.
    pub fn predict(
        &self,
        coefficients: &Coefficients,
        targets: &[Target],
        years: f64,
        with_noise: bool,
    ) -> Result<Vec<Prediction>> {
        check_horizon(years)?;
        let start = self.last_law();
        let law = start.after(&Motion::over(&coefficients.p, years, &start.mean));
        let points = self.points_for(targets, PAIRS);
        self.predict_from(coefficients, targets, (&law, years), &points, with_noise)
    }

    /// Those at which to take the targets, if any is not affine.
    pub fn points_for(&self, targets: &[Target], pairs: usize) -> DMatrix<f64> {
        let is_affine = targets.iter().all(Target::is_affine);
        if is_affine {
            DMatrix::zeros(0, 0)
        } else {
            normal_points(self.model.factors.len() + 1, pairs)
        }
    }

    /// Given the law of the factors `years` after the last date. It is NaN for a bond that has matured.
    pub fn predict_from(
        &self,
        coefficients: &Coefficients,
        targets: &[Target],
        (StateLaw { mean, covariance }, years): (&StateLaw, f64),
        points: &DMatrix<f64>,
        with_noise: bool,
    ) -> Result<Vec<Prediction>> {
        let noise = |target: &Target| if with_noise { target.noise } else { 0.0 };
        let affine = |target: &Target| {
            let slope = target.signal.slope(mean.as_slice());
            let variance = slope.dot(&(covariance * &slope)).max(0.0) + noise(target).powi(2);
            let floor = target.signal.floor(&coefficients.p);
            Prediction::of_moments(target.signal.value(mean.as_slice()), variance.sqrt(), floor)
        };
        let mut predictions: Vec<Prediction> = targets.iter().map(affine).collect();
        let curved = targets.iter().enumerate().filter_map(|(k, t)| Some((k, t.curved.as_ref()?)));
        let (places, columns): (Vec<usize>, Vec<&Measurement>) = curved.unzip();
        if columns.is_empty() {
            return Ok(predictions);
        }

        let date = self.last_date().saturating_add(((years * DAYS_PER_YEAR).round() as i64).days());
        let (signal, size) = (Measurement::signal(&columns, coefficients, date)?, mean.len());
        let states = states_at(points, mean, covariance)?;
        let values: Vec<Vec<f64>> =
            states.as_slice().chunks(size).map(|x| signal.values(x)).collect();
        for (j, (&k, column)) in places.iter().zip(columns).enumerate() {
            let shown = |point: usize, _| {
                column.shown(date, values[point][j], noise(&targets[k]) * points[(size, point)])
            };
            let floor = targets[k].signal.floor(&coefficients.p).filter(|_| column.bond.is_none());
            predictions[k] =
                Prediction::of_values(DVector::from_fn(values.len(), shown), points, floor);
        }
        Ok(predictions)
    }

    /// The model and its filtered state on the last date up to the given one, or else the very last.
    pub fn on(&self, date: Option<Date>) -> Result<(Model, State)> {
        let (dates, wanted) = (self.filtered.dates(), date.unwrap_or(self.last_date()));
        ensure!(
            (dates[0]..=self.last_date()).contains(&wanted),
            "{wanted} lies outside the sample, which runs from {}",
            self.filtered.span()
        );
        let row = dates.partition_point(|&known| known <= wanted) - 1;
        let values = self.filtered.columns().iter().map(|path| path.values[row]).collect();
        let origin = if row == self.last_row { Origin::LastDate } else { Origin::Filtered };
        Ok((self.model.clone().on_date(dates[row]), State { values, origin: origin(dates[row]) }))
    }
}
