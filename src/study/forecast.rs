//! Forecasts from the last date of a filtered sample, and the split of yields that they imply.

use jiff::ToSpan;
use nalgebra::{DMatrix, DVector};

use super::prediction::{Prediction, states_at};
use crate::data::calendar::DAYS_PER_YEAR;
use crate::data::header::curve_and_maturity;
use crate::data::maturity::{MAX_YEARS, Maturity};
use crate::data::panel::{Panel, RISK_FREE, Series, Unit};
use crate::data::table::{Format, Table};
use crate::error::{Result, ensure};
use crate::estimate::paths::Paths;
use crate::math::moments::Moments;
use crate::math::normal_points::normal_points;
use crate::math::process::Linear;
use crate::math::tape::Var;
use crate::model::coefficients::Coefficients;
use crate::model::measurement::survey::SHORT_RATE;
use crate::model::measurement::{Measurement, Signal};
use crate::model::pricing::finite;
use crate::model::state::{Origin, State};
use crate::words;

const MAX_ROWS: usize = 100_000;

/// The mean and covariance of the factors.
pub(crate) type StateLaw = (DVector<f64>, DMatrix<f64>);

/// A measurement or a factor.
pub(crate) struct Target {
    pub label: String,
    /// On the last date. That of a bond is its price.
    pub signal: Signal,
    /// The measurement, unless the signal is affine.
    curved: Option<Measurement>,
    /// A warning if its maturity is far beyond the data.
    extrapolation: Option<String>,
    /// The standard deviation of its measurement error, if it is an observed column.
    noise: f64,
}

impl Paths {
    /// A factor's or an observed series' name, `10y`, `BBB_5y` or a bond. It need not have been observed.
    pub fn target(&self, coefficients: &Coefficients, name: &str) -> Result<Target> {
        let size = self.model.factors.len();
        // An observed series comes first, as it may have the name of its factor.
        if let (None, Ok(k)) = (self.model.series(name), self.model.factor_index(name)) {
            let (label, signal) = (name.to_owned(), Linear::unit(size, k).into());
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
        let law = self.law_after(coefficients, years)?;
        self.predict_from(coefficients, targets, (&law, years), with_noise)
    }

    pub fn law_after(&self, coefficients: &Coefficients, years: f64) -> Result<StateLaw> {
        ensure!(
            (0.0..=MAX_YEARS).contains(&years),
            "a horizon must lie between 0 and {MAX_YEARS} years"
        );
        let law = Moments::over(&coefficients.p, &[], years);
        let transition = law.transition.values();
        let state =
            DVector::from_vec(self.last_state().into_iter().map(|(_, value)| value).collect());
        let shocks =
            law.covariance_at(&state.iter().map(|&x| Var::constant(x)).collect::<Vec<_>>());
        let carried = &transition * &self.last_covariance * transition.transpose();
        Ok((law.shift_values() + transition * state, carried + shocks.values()))
    }

    /// Given the law of the factors `years` after the last date. It is NaN for a bond that has matured.
    pub fn predict_from(
        &self,
        coefficients: &Coefficients,
        targets: &[Target],
        ((mean, covariance), years): (&StateLaw, f64),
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
        let points = normal_points(size + 1);
        let states = states_at(&points, mean, covariance);
        let values: Vec<Vec<f64>> =
            states.as_slice().chunks(size).map(|x| signal.values(x)).collect();
        for (j, (&k, column)) in places.iter().zip(columns).enumerate() {
            let shown = |point: usize, _| {
                column.shown(date, values[point][j], noise(&targets[k]) * points[(size, point)])
            };
            let floor = targets[k].signal.floor(&coefficients.p).filter(|_| column.bond.is_none());
            predictions[k] =
                Prediction::of_values(DVector::from_fn(values.len(), shown), &points, floor);
        }
        Ok(predictions)
    }

    /// On each date, a yield or spread at the filtered factors, the average short one expected
    /// under P until its maturity, and their difference.
    pub fn term_premium(&self, curve: usize, maturity: Maturity) -> Result<Panel> {
        let coefficients = Coefficients::of(&self.model)?;
        let fitted = self.along(&coefficients.zero_rate(curve, maturity.years())?);
        let expected = self.along(&coefficients.expectation(curve, maturity.years())?);
        let premium: Vec<f64> =
            fitted.iter().zip(&expected).map(|(whole, part)| whole - part).collect();
        let columns =
            [("fitted", fitted), ("expected_short_rate", expected), ("term_premium", premium)];
        self.filtered.with_columns(
            columns.map(|(name, values)| Series::named(name, Unit::Percent, values)).into(),
        )
    }

    /// A function of the state, at the filtered factors of each date.
    pub fn along(&self, signal: &Signal) -> Vec<f64> {
        let state = |row: usize| {
            self.filtered.columns().iter().map(|path| path.values[row]).collect::<Vec<_>>()
        };
        let dates = self.filtered.dates().iter().enumerate();
        dates.map(|(row, &date)| signal.value_on(date, &state(row))).collect()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Forecast {
    pub paths: Paths,
    /// The labels of what the table shows.
    pub series: Vec<String>,
    /// In periods of the sample.
    pub horizons: Vec<f64>,
    pub level: f64,
    pub with_noise: bool,
}

impl Forecast {
    /// Of the named series, at any horizons in periods: by horizon, then series.
    pub fn at(&self, series: &[String], horizons: &[f64]) -> Result<Vec<Vec<Prediction>>> {
        ensure!(
            series.len().saturating_mul(horizons.len()) <= MAX_ROWS,
            "series times horizons may be {MAX_ROWS} at most"
        );
        let coefficients = Coefficients::of(&self.paths.model)?;
        let targets: Vec<Target> = series
            .iter()
            .map(|name| self.paths.target(&coefficients, name))
            .collect::<Result<_>>()?;
        let predict = |horizon: &f64| {
            let years = horizon * self.paths.period;
            let predictions =
                self.paths.predict(&coefficients, &targets, years, self.with_noise)?;
            for (target, prediction) in targets.iter().zip(&predictions) {
                let is_bond = target.curved.as_ref().is_some_and(|column| column.bond.is_some());
                let cause = if is_bond { "the bond has matured" } else { "the model overflows" };
                ensure!(
                    prediction.mean.is_finite() && prediction.sd.is_finite(),
                    "`{}` has no forecast {} ahead: {cause}",
                    target.label,
                    words::years((years * 100.0).round() / 100.0)
                );
            }
            Ok(predictions)
        };
        horizons.iter().map(predict).collect()
    }

    /// About maturities far beyond the data.
    pub fn warnings(&self, series: &[String]) -> Result<Vec<String>> {
        let coefficients = Coefficients::of(&self.paths.model)?;
        let targets = series.iter().map(|name| self.paths.target(&coefficients, name));
        targets.filter_map(|target| target.map(|t| t.extrapolation).transpose()).collect()
    }

    pub fn table(&self) -> Result<Table> {
        let predictions = self.at(&self.series, &self.horizons)?;
        let pairs =
            (0..self.series.len()).flat_map(|s| (0..self.horizons.len()).map(move |h| (s, h)));
        let rows: Vec<Prediction> = pairs.clone().map(|(s, h)| predictions[h][s]).collect();
        let intervals: Vec<(f64, f64)> =
            rows.iter().map(|row| row.interval(self.level)).collect::<Result<_>>()?;
        let origin = self.paths.last_date();
        let percent = Format::Percent(3);
        let table = Table::new(format!("Forecasts from {origin}: {}", self.paths.model.name))
            .with("series", Format::Plain, pairs.clone().map(|(s, _)| self.series[s].as_str()))
            .with("horizon", Format::Plain, pairs.clone().map(|(_, h)| self.horizons[h]))
            .with(
                "years",
                Format::Decimals(2),
                pairs.map(|(_, h)| self.horizons[h] * self.paths.period),
            )
            .with("mean", percent, rows.iter().map(|row| row.mean))
            .with("sd", percent, rows.iter().map(|row| row.sd))
            .with("lower", percent, intervals.iter().map(|interval| interval.0))
            .with("upper", percent, intervals.iter().map(|interval| interval.1));
        let note = format!(
            "The intervals hold {}% probability, taking the parameters as known.",
            (self.level * 1e4).round() / 100.0
        );
        let values = self.paths.last_state().into_iter().map(|(_, value)| value).collect();
        let start = State { values, origin: Origin::LastDate(origin) }.describe(&self.paths.model);
        Ok(table.with_notes([start, note]))
    }
}
