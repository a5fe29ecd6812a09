//! The filter's errors in forecasting each date from the one before, and its doubt about the state
//! (Durbin and Koopman, 2012).
//!
//! ```text
//! v_t = y_t - E[y_t | earlier dates],   F_t = Z P_t Z' + H,   standardised: chol(F_t)⁻¹ v_t.
//! ```
//!
//! The filter takes one cell at a time, so the last of these is what it has at hand.

use nalgebra::{DMatrix, DVector};

use crate::data::matrix::NamedMatrix;
use crate::data::panel::{Panel, Series, Unit};
use crate::error::{Result, ensure};
use crate::estimate::likelihood::Problem;
use crate::estimate::optimiser::Objective;
use crate::estimate::paths::Paths;
use crate::filter::record::{StateLaw, Step, Update, smoothed};

impl Paths {
    /// Runs the filter again, as only its means are kept.
    fn steps(&self) -> Result<Vec<Step>> {
        let problem = Problem::new(&self.model, &self.observations)?;
        let mut likelihood = problem.likelihood();
        likelihood.value(&problem.point())?;
        Ok(likelihood.filter.steps())
    }

    /// Of the factors on the last date with data.
    pub fn last_law(&self) -> StateLaw {
        let mean =
            DVector::from_vec(self.last_state().into_iter().map(|(_, value)| value).collect());
        StateLaw { mean, covariance: self.last_covariance.clone() }
    }

    /// A panel with the sample's gaps, from the figures of each date's cells.
    fn by_cell(&self, unit: Unit, figures: fn(&Step) -> Vec<f64>) -> Result<Panel> {
        let (steps, columns) = (self.steps()?, &self.observations.columns);
        let mut values = vec![vec![f64::NAN; steps.len()]; columns.len()];
        for (row, step) in steps.iter().enumerate() {
            for (update, figure) in step.updates.iter().zip(figures(step)) {
                values[update.column][row] = figure;
            }
        }
        let series = columns
            .iter()
            .zip(values)
            .map(|(column, values)| Series::new(&column.label, unit, values));
        self.filtered.with_columns(series.collect())
    }

    /// `v`.
    pub fn innovations(&self) -> Result<Panel> {
        self.by_cell(Unit::BasisPoints, |step| {
            let mut moved = DVector::zeros(step.predicted.nrows());
            let whole = |update: &Update| {
                let innovation = update.innovation + update.design.dot(&moved);
                moved += &update.gain * update.innovation;
                innovation
            };
            step.updates.iter().map(whole).collect()
        })
    }

    pub fn standardised_innovations(&self) -> Result<Panel> {
        self.by_cell(Unit::Plain, |step| {
            step.updates.iter().map(|update| update.innovation / update.variance.sqrt()).collect()
        })
    }

    /// `F`, among the columns that have a value on that date.
    pub fn innovation_covariance(&self, row: usize) -> Result<NamedMatrix> {
        let Step { predicted, updates, .. } = &self.steps()?[row];
        ensure!(!updates.is_empty(), "there is no value on {}", self.filtered.dates()[row]);
        let designs =
            DMatrix::from_fn(predicted.nrows(), updates.len(), |k, j| updates[j].design[k]);
        let noise =
            DVector::from_iterator(updates.len(), updates.iter().map(|update| update.noise));
        let labels: Vec<String> = updates
            .iter()
            .map(|update| self.observations.columns[update.column].label.clone())
            .collect();
        let covariance = designs.tr_mul(predicted) * &designs + DMatrix::from_diagonal(&noise);
        NamedMatrix::named((&covariance + covariance.transpose()) / 2.0, &labels, &labels)
    }

    /// Of the filtered or the smoothed factors on each date.
    pub fn factor_covariances(&self, is_smoothed: bool) -> Result<Vec<DMatrix<f64>>> {
        let steps = self.steps()?;
        let laws = if is_smoothed {
            smoothed(&steps)
        } else {
            steps.into_iter().map(|step| step.filtered).collect()
        };
        // Where a factor is observed exactly, rounding must not leave its variance below zero.
        let tidy = |c: DMatrix<f64>| {
            c.map_with_location(|i, j, entry| if i == j { entry.max(0.0) } else { entry })
        };
        Ok(laws.into_iter().map(|law| tidy(law.covariance)).collect())
    }
}
