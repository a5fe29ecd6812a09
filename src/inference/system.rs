//! The state-space form of a filtered model over one period (Harvey, 1989).
//!
//! ```text
//! y = intercept + loadings x + error,   x' = shift + transition x + shock.
//! ```
//!
//! Quotes that are not affine are linearised at the last date's state, and square-root factors have
//! the shocks of that state.

use nalgebra::{DMatrix, DVector};

use crate::data::matrix::{Axis, NamedMatrix};
use crate::error::Result;
use crate::estimate::paths::Paths;
use crate::filter::record::Motion;
use crate::model::coefficients::Coefficients;

impl Paths {
    /// Each matrix and vector by name. Of bonds it has those quoted on the last date.
    pub fn system(&self) -> Result<Vec<(&'static str, NamedMatrix)>> {
        let (model, sample) = (&self.model, &self.observations);
        let coefficients = Coefficients::of(model)?;
        let state = self.last_law().mean;
        let (mut labels, mut intercepts, mut slopes, mut noise) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let columns = sample.columns.iter().zip(sample.row(self.last_row)).zip(&self.noise);
        for ((column, &quoted), (_, sd)) in
            columns.filter(|((column, quoted), _)| column.bond.is_none() || !quoted.is_nan())
        {
            let signal = coefficients
                .signal(|prices| vec![column.write_cell(prices, self.last_date(), quoted)])?;
            let slope = signal.slope(state.as_slice());
            labels.push(column.label.clone());
            intercepts.push(signal.value(state.as_slice()) - slope.dot(&state));
            slopes.push(slope.transpose());
            noise.push(sd * sd);
        }
        let (step, first) =
            (Motion::over(&coefficients.p, self.period, &state), coefficients.initial_law()?);
        Ok(vec![
            ("transition_constant", model.by_factor(step.shift.as_slice())?),
            ("transition", model.by_factors(step.transition)?),
            ("shock_covariance", model.by_factors(step.shocks)?),
            ("constant", NamedMatrix::vector(intercepts)?.with_names(Axis::Rows, &labels)?),
            (
                "loadings",
                NamedMatrix::named(DMatrix::from_rows(&slopes), &labels, &model.factor_labels())?,
            ),
            (
                "noise_covariance",
                NamedMatrix::named(
                    DMatrix::from_diagonal(&DVector::from_vec(noise)),
                    &labels,
                    &labels,
                )?,
            ),
            ("initial_mean", model.by_factor(first.shift_values().as_slice())?),
            ("initial_covariance", model.by_factors(first.covariance.values())?),
            ("state", model.by_factor(state.as_slice())?),
        ])
    }
}
