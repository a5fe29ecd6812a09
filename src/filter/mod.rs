//! The Kalman filter, its smoother and its exact derivatives.
//!
//! Cells enter one at a time, so missing cells and zero noise need no special case and no matrix
//! is inverted. Each pass is compiled for a fixed number of factors.

mod backward;
mod forward;
pub(crate) mod observations;
mod padded;
mod sensitivity;
pub(crate) mod system;
#[cfg(test)]
mod tests;

use nalgebra::DMatrix;

use self::forward::Kalman;
use self::observations::Observations;
use crate::error::Result;
use crate::math::tape::Lanes;

/// A filter over one sample. Systems are flat lists in the layout of [`system::build`], and every
/// other method refers to the last successful [`run`](Filter::run).
pub(crate) trait Filter {
    /// The log-likelihood. Fails where the system predicts a cell exactly.
    fn run(&mut self, system: &[f64]) -> Result<f64>;

    /// The derivative of the log-likelihood with respect to each entry of the system.
    fn adjoint(&mut self, system: &mut [f64]);

    /// Each date's score, in a row, given the system's derivatives by parameter.
    fn scores(&self, tangents: &[Vec<Lanes>], parameters: usize) -> DMatrix<f64>;

    /// The Fisher information, given the system's derivatives by parameter.
    fn information(&self, tangents: &[Vec<Lanes>], parameters: usize) -> DMatrix<f64>;

    /// Each column's mean squared distance from its value at the filtered factors.
    fn mean_squares(&self) -> Vec<f64>;

    /// The factors on each date, in a row, given the data up to that date.
    fn filtered(&self) -> DMatrix<f64>;

    /// Of the filtered factors on the last date.
    fn last_covariance(&self) -> DMatrix<f64>;

    /// The factors on each date, in a row, given all the data.
    fn smoothed(&self) -> DMatrix<f64>;
}

/// Sizes without a filter of their own are padded with idle factors.
pub(crate) fn filter(observations: &Observations, factors: usize) -> Box<dyn Filter + '_> {
    match factors {
        1 => Box::new(Kalman::<1>::new(observations, factors)),
        2 => Box::new(Kalman::<2>::new(observations, factors)),
        3 => Box::new(Kalman::<3>::new(observations, factors)),
        4 => Box::new(Kalman::<4>::new(observations, factors)),
        5 => Box::new(Kalman::<5>::new(observations, factors)),
        6 => Box::new(Kalman::<6>::new(observations, factors)),
        7..=8 => Box::new(Kalman::<8>::new(observations, factors)),
        9..=12 => Box::new(Kalman::<12>::new(observations, factors)),
        _ => Box::new(Kalman::<{ crate::model::affine::MAX_FACTORS }>::new(observations, factors)),
    }
}

impl<const N: usize> Filter for Kalman<'_, N> {
    fn run(&mut self, system: &[f64]) -> Result<f64> {
        self.system.load(system);
        self.forward()
    }

    fn adjoint(&mut self, system: &mut [f64]) {
        self.backward();
        self.adjoint.store(system);
    }

    fn scores(&self, tangents: &[Vec<Lanes>], parameters: usize) -> DMatrix<f64> {
        sensitivity::scores(self, tangents, parameters)
    }

    fn information(&self, tangents: &[Vec<Lanes>], parameters: usize) -> DMatrix<f64> {
        sensitivity::information(self, tangents, parameters)
    }

    fn mean_squares(&self) -> Vec<f64> {
        let columns = self.system.measurements.iter().enumerate();
        columns.map(|(column, measurement)| self.mean_square(column, measurement)).collect()
    }

    fn filtered(&self) -> DMatrix<f64> {
        self.unpadded(&self.states)
    }

    fn last_covariance(&self) -> DMatrix<f64> {
        self.unpadded(&self.covariance_before(self.stretches.len())[..self.system.factors])
    }

    fn smoothed(&self) -> DMatrix<f64> {
        self.unpadded(&self.smooth())
    }
}
