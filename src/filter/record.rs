//! What a filter knew on each date, in matrices of any size, and the law of the state given all
//! the dates (Durbin and Koopman, 2012).
//!
//! Going back through the cells, with `L = I - k z'`, and then through the transition `T`:
//!
//! ```text
//! r = z v / f + L' r,   N = z z' / f + L' N L;      r = T' r,   N = T' N T.
//! ```
//!
//! A date's filtered mean `x` and covariance `P` then become `x + P r` and `P - P N P`.

use nalgebra::{DMatrix, DVector};

use super::kalman::Kalman;
use crate::math::moments::Moments;
use crate::math::process::Process;
use crate::math::tape::Var;

/// The mean and covariance of the factors.
#[derive(Clone, Debug)]
pub(crate) struct StateLaw {
    pub mean: DVector<f64>,
    pub covariance: DMatrix<f64>,
}

/// `x' = shift + transition x + shock` over some time.
pub(crate) struct Motion {
    pub shift: DVector<f64>,
    pub transition: DMatrix<f64>,
    /// The covariance of the shock.
    pub shocks: DMatrix<f64>,
}

impl Motion {
    /// Square-root factors have the shocks of a start at `state`.
    pub fn over(process: &Process, years: f64, state: &DVector<f64>) -> Self {
        let law = Moments::over(process, &[], years);
        let shocks =
            law.covariance_at(&state.iter().map(|&x| Var::constant(x)).collect::<Vec<_>>());
        Self {
            shift: law.shift_values(),
            transition: law.transition.values(),
            shocks: shocks.values(),
        }
    }
}

impl StateLaw {
    pub fn after(&self, Motion { shift, transition, shocks }: &Motion) -> Self {
        let covariance = transition * &self.covariance * transition.transpose() + shocks;
        Self {
            mean: shift + transition * &self.mean,
            covariance: (&covariance + covariance.transpose()) / 2.0,
        }
    }
}

/// One observed cell, given all those before it. A quote that is not affine has the design at
/// which it was linearised.
pub(crate) struct Update {
    pub column: usize,
    pub design: DVector<f64>,
    /// The variance of its measurement error.
    pub noise: f64,
    pub innovation: f64,
    /// Of the innovation.
    pub variance: f64,
    pub gain: DVector<f64>,
}

/// One date.
pub(crate) struct Step {
    /// From the date before.
    pub transition: DMatrix<f64>,
    /// The covariance of the factors before any of the date's cells.
    pub predicted: DMatrix<f64>,
    pub updates: Vec<Update>,
    pub filtered: StateLaw,
}

impl<const N: usize> Kalman<'_, N> {
    pub fn record(&self) -> Vec<Step> {
        let size = self.system.factors;
        let vector = |entries: &[f64; N]| DVector::from_column_slice(&entries[..size]);
        let matrix = |rows: &[[f64; N]; N]| self.unpadded(&rows[..size]);
        let dates = self.segments.iter().flat_map(|s| s.dates.clone().map(move |date| (s, date)));
        let steps = dates.map(|(segment, date)| {
            let updates = self.gains[segment.gains.clone()].iter().map(|cell| Update {
                column: cell.column,
                design: vector(&cell.design),
                noise: self.system.measurements[cell.column].noise,
                innovation: self.innovations.row(date)[cell.column],
                variance: cell.variance,
                gain: vector(&cell.gain),
            });
            Step {
                transition: matrix(&self.system.transitions[segment.transition].matrix),
                predicted: matrix(&segment.predicted),
                updates: updates.collect(),
                filtered: StateLaw {
                    mean: vector(&self.states[date]),
                    covariance: matrix(&segment.filtered),
                },
            }
        });
        steps.collect()
    }
}

/// The law on each date, given them all.
pub(crate) fn smoothed(steps: &[Step]) -> Vec<StateLaw> {
    let size = steps.first().map_or(0, |step| step.transition.nrows());
    let (mut slope, mut curvature) = (DVector::zeros(size), DMatrix::zeros(size, size));
    let mut laws = Vec::with_capacity(steps.len());
    for Step { transition, updates, filtered: StateLaw { mean, covariance }, .. } in
        steps.iter().rev()
    {
        let less = covariance * &curvature * covariance;
        laws.push(StateLaw {
            mean: mean + covariance * &slope,
            covariance: covariance - (&less + less.transpose()) / 2.0,
        });
        for Update { design, innovation, variance, gain, .. } in updates.iter().rev() {
            let kept = DMatrix::identity(size, size) - gain * design.transpose();
            slope = design * (innovation / variance) + kept.tr_mul(&slope);
            curvature = design * design.transpose() / *variance + kept.tr_mul(&curvature) * kept;
        }
        slope = transition.tr_mul(&slope);
        curvature = transition.tr_mul(&curvature) * transition;
    }
    laws.reverse();
    laws
}
