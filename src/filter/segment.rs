//! What the [filter](super::kalman) keeps of its covariance recursion.

use std::f64::consts::TAU;
use std::ops::Range;

use super::algebra::{Square, add_outer, combine, dot};
use super::state_space::MeasurementEquation;
use crate::math::lanes::array;

/// How one cell's innovation moves the state.
#[derive(Clone, Copy)]
pub(super) struct Gain<const N: usize> {
    pub column: usize,
    pub intercept: f64,
    pub design: [f64; N],
    pub gain: [f64; N],
    /// Of the innovation.
    pub variance: f64,
    pub precision: f64,
}

impl<const N: usize> Gain<N> {
    /// A cell that tells nothing.
    pub const IDLE: Self = Self {
        column: 0,
        intercept: 0.0,
        design: [0.0; N],
        gain: [0.0; N],
        variance: 1.0,
        precision: 1.0,
    };

    /// Takes what the cell tells out of the covariance.
    #[inline(always)]
    pub fn new(
        column: usize,
        equation: &MeasurementEquation<f64, N>,
        covariance: &mut Square<f64, N>,
    ) -> Self {
        let MeasurementEquation { intercept, noise, design } = *equation;
        let joint = combine(covariance, &design);
        let variance = noise + dot(&design, &joint);
        let precision = variance.recip();
        add_outer(covariance, -precision, &joint);
        let gain = array(|i| joint[i] * precision);
        Self { column, intercept, design, gain, variance, precision }
    }

    /// The derivative of the log-likelihood with respect to the cell's innovation.
    #[inline(always)]
    pub fn innovation_adjoint(&self, by_state: &[f64; N], innovation: f64) -> f64 {
        dot(by_state, &self.gain) - innovation * self.precision
    }

    /// Takes the adjoint of the covariance back through the cell. `by_gain` is the adjoint of its gain,
    /// and `direct` the likelihood's own derivative in its variance. Gives the whole of that derivative,
    /// and the one in the covariance of the state with the cell.
    #[inline(always)]
    pub fn undo(
        &self,
        by_covariance: &mut Square<f64, N>,
        by_gain: &[f64; N],
        direct: f64,
    ) -> (f64, [f64; N]) {
        let Self { design, gain, precision, .. } = self;
        let weighted = combine(by_covariance, gain);
        let by_variance = direct - precision * dot(by_gain, gain) + dot(gain, &weighted);
        let by_joint: [f64; N] =
            array(|i| by_gain[i] * precision - 2.0 * weighted[i] + by_variance * design[i]);
        for i in 0..N {
            for j in 0..N {
                by_covariance[i][j] += 0.5 * (by_joint[i] * design[j] + by_joint[j] * design[i]);
            }
        }
        (by_variance, by_joint)
    }
}

/// Consecutive dates that share their covariances and gains. Before the steady state, each date
/// is a segment of its own.
#[derive(Clone)]
pub(super) struct Segment<const N: usize> {
    pub dates: Range<usize>,
    pub gains: Range<usize>,
    pub transition: usize,
    pub predicted: Square<f64, N>,
    pub filtered: Square<f64, N>,
    /// Its position among the [collapsed](super::collapsed) dates, if `gains` lack such cells.
    pub collapsed: Option<usize>,
    /// Its position in [`Truncations::before`](super::truncation::Truncations::before), if a factor was
    /// truncated.
    pub untruncated: Option<usize>,
    /// The [trials](super::extended) that led to the point at which its quotes are linearised.
    pub trials: Range<usize>,
    /// Added to a date, this gives the row of its state and innovations. Only a trial's is not zero.
    pub shelf: usize,
}

impl<const N: usize> Segment<N> {
    /// In the likelihood.
    #[inline(always)]
    pub fn weight(&self) -> f64 {
        f64::from(self.shelf == 0)
    }
}

/// Minus twice a log-likelihood. One logarithm serves many cells.
#[derive(Clone, Copy)]
pub(super) struct Deviance {
    pub sum: f64,
    product: f64,
}

impl Deviance {
    pub const ZERO: Self = Self { sum: 0.0, product: 1.0 };

    /// Adds `ln(factor)`.
    #[inline(always)]
    pub fn add_log(&mut self, factor: f64) {
        self.product *= factor;
        if !(1e-150..1e150).contains(&self.product) {
            *self = Self { sum: self.total(), ..Self::ZERO };
        }
    }

    /// Adds `ln(2π variance)`.
    #[inline(always)]
    pub fn add_variance(&mut self, variance: f64) {
        self.add_log(TAU * variance);
    }

    #[inline(always)]
    pub fn total(self) -> f64 {
        self.sum + self.product.ln()
    }
}
