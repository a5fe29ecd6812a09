//! What a model makes of a sample: factor paths, fitted values and residuals.
//!
//! ```text
//! filtered_t = E[X_t | y_1 … y_t],   smoothed_t = E[X_t | y_1 … y_T],
//! residual_t = y_t - the measurement at filtered_t
//! ```
//!
//! (Durbin and Koopman, 2012).

use std::sync::Arc;

use nalgebra::DMatrix;

use super::likelihood::Problem;
use super::optimiser::Objective;
use crate::data::date::Date;
use crate::data::panel::{Panel, Series, Unit};
use crate::data::table::{Format, Table};
use crate::error::Result;
use crate::filter::observations::Observations;
use crate::math::statistics::{mean, root_mean_square};
use crate::model::affine::Model;

/// A model and the sample that it has filtered. A fit is this and a search.
#[derive(Clone, Debug)]
pub(crate) struct Paths {
    pub model: Model,
    pub observations: Arc<Observations>,
    pub loglik: f64,
    pub filtered: Panel,
    pub smoothed: Panel,
    /// The last row with data, where forecasts and prices start.
    pub last_row: usize,
    /// Of the filtered factors on that date.
    pub last_covariance: DMatrix<f64>,
    /// The years in one period of the sample.
    pub period: f64,
    /// At the filtered factors, also where the observation is missing.
    pub fitted: Panel,
    /// Observed less fitted.
    pub residuals: Panel,
    /// The standard deviation of each column's measurement error, by label.
    pub noise: Vec<(String, f64)>,
    /// For each square-root factor, the dates on which it had to be kept from turning negative.
    pub truncations: Vec<(String, usize)>,
    /// Whether some quotes are not affine in the factors.
    pub is_extended: bool,
    /// A warning about values that the model cannot reach.
    pub negative_data: Option<String>,
    /// How the likelihood differs from the saved one, for a result that was loaded.
    pub load_warning: Option<String>,
}

impl Paths {
    /// At the model's own values.
    pub fn of(problem: &Problem) -> Result<Self> {
        let (observations, point) = (problem.observations, problem.point());
        let mut likelihood = problem.likelihood();
        let loglik = likelihood.value(&point)?;
        let states = likelihood.filter.filtered();
        let coefficients = problem.coefficients(&point)?;

        let by_date = states.transpose();
        let (mut fitted, mut residuals) = (Vec::new(), Vec::new());
        let each_state = by_date.as_slice().chunks(states.ncols());
        let raw = observations.values_at(
            (problem.model, &coefficients),
            &problem.formulas,
            each_state,
        )?;
        for (j, (column, raw)) in observations.columns.iter().zip(raw).enumerate() {
            let (label, dated) = (&column.label, observations.dates.iter().zip(raw));
            let values: Vec<f64> = dated.map(|(&date, raw)| column.shown(date, raw, 0.0)).collect();
            let errors = values.iter().enumerate().map(|(t, value)| observations.row(t)[j] - value);
            residuals.push(Series::new(label, Unit::BasisPoints, errors.collect::<Vec<_>>()));
            fitted.push(Series::new(label, Unit::Percent, values));
        }
        let fitted = Panel::new(observations.dates.as_slice(), fitted)?;
        let factors = |states: &DMatrix<f64>| {
            let columns = problem.model.factors.iter().zip(states.column_iter());
            let series =
                columns.map(|(f, path)| Series::named(&f.name, Unit::Percent, path.as_slice()));
            fitted.with_columns(series.collect())
        };
        let noise = observations.columns.iter().zip(&coefficients.noise);
        let truncations = likelihood.filter.truncations();
        let roots = problem.model.root_factors().into_iter();
        let last_row = observations.last_row_with_data();
        let columns = observations.columns.iter().enumerate().map(|(j, column)| {
            let first = (0..=last_row).find(|&t| !observations.row(t)[j].is_nan());
            (column.curve, column.maturity_on(observations.dates[first.unwrap_or_default()]))
        });
        Ok(Self {
            truncations: roots
                .map(|k| (problem.model.factors[k].name.clone(), truncations[k]))
                .collect(),
            negative_data: problem.negative_data(),
            is_extended: problem.formulas.passes > 0,
            load_warning: None,
            model: problem.model.fitted_to(columns).on_date(observations.dates[last_row]),
            observations: Arc::new(observations.clone()),
            loglik,
            filtered: factors(&states)?,
            smoothed: factors(&likelihood.filter.smoothed())?,
            last_row,
            last_covariance: likelihood.filter.last_covariance(),
            period: observations.calendar.period,
            residuals: fitted.with_columns(residuals)?,
            noise: noise
                .map(|(c, variance)| (c.label.clone(), variance.value().max(0.0).sqrt()))
                .collect(),
            fitted,
        })
    }

    /// What a user must know before using the numbers.
    pub fn warnings(&self) -> Vec<String> {
        self.load_warning.iter().chain(&self.negative_data).cloned().collect()
    }

    /// The last date with data.
    pub fn last_date(&self) -> Date {
        self.filtered.dates()[self.last_row]
    }

    /// The filtered factors on that date.
    pub fn last_state(&self) -> Vec<(String, f64)> {
        let last = self.last_row;
        self.filtered.columns().iter().map(|path| (path.name.clone(), path.values[last])).collect()
    }

    /// One curve's columns of `fitted` or `residuals`, under their names within that curve.
    pub fn of_curve(&self, panel: &Panel, curve: usize) -> Result<Panel> {
        let own = self.observations.columns.iter().filter(|column| column.curve == curve);
        let columns = own.map(|column| Ok(panel.column(&column.label)?.renamed(&column.name)));
        panel.with_columns(columns.collect::<Result<_>>()?)
    }

    /// The root mean square of all residuals.
    pub fn rmse(&self) -> Option<f64> {
        let all: Vec<f64> = self.residuals.columns().iter().flat_map(Series::present).collect();
        root_mean_square(&all)
    }

    /// Each column's residual mean and RMSE, beside its noise level.
    pub fn residual_table(&self) -> Result<Table> {
        let samples =
            self.noise.iter().map(|(label, _)| Ok(self.residuals.column(label)?.present()));
        let samples: Vec<Vec<f64>> = samples.collect::<Result<_>>()?;
        Ok(Table::new("Residuals: observed less fitted")
            .with("series", Format::Plain, self.noise.iter().map(|(label, _)| label.as_str()))
            .with("mean", Format::BasisPoints(2), samples.iter().map(|sample| mean(sample)))
            .with("rmse", Format::BasisPoints(2), samples.iter().map(|s| root_mean_square(s)))
            .with("noise", Format::BasisPoints(2), self.noise.iter().map(|&(_, noise)| noise)))
    }
}
