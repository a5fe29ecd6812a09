//! The Kalman filter, its smoother and its exact derivatives (Harvey, 1989).
//!
//! `system` states the model, `kalman` filters it, `adjoint` gives the gradient and `sensitivity`
//! the scores and the information. `extended` linearises quotes that are not affine. `steady` and
//! `collapsed` are short cuts. Each pass is compiled for a fixed number of factors.

mod adjoint;
mod algebra;
pub(crate) mod alignment;
mod below_bound;
mod blocks;
mod collapsed;
mod extended;
pub(crate) mod formulas;
mod jets;
mod kalman;
pub(crate) mod observations;
mod outer_sum;
#[cfg(test)]
mod quote_tests;
pub(crate) mod record;
mod segment;
mod sensitivity;
#[cfg(test)]
mod short_cut_tests;
mod smoother;
#[cfg(test)]
mod square_root_tests;
mod state_space;
mod steady;
mod subsample;
pub(crate) mod system;
mod tangent;
#[cfg(test)]
mod tests;
mod truncation;

use nalgebra::DMatrix;

use self::formulas::Formulas;
use self::kalman::Kalman;
use self::observations::Observations;
use self::record::Step;
pub(crate) use self::sensitivity::Sensitivity;
use self::sensitivity::sensitivity;
use self::subsample::{Role, Subsample};
use self::system::System;
use crate::error::Result;
use crate::math::tape::Tape;
use crate::model::affine::{MAX_FACTORS, Model};

/// A filter over one sample. Every other method refers to the last successful [`run`](Filter::run),
/// and a `tape` is the one that recorded that run's system.
pub(crate) trait Filter {
    /// The log-likelihood. Fails where the system predicts a cell exactly.
    fn run(&mut self, system: System) -> Result<f64>;

    fn gradient(&mut self, tape: &Tape) -> Vec<f64>;

    /// The Fisher information and each date's score, in these inputs of the tape.
    fn sensitivity(&mut self, tape: &Tape, inputs: &[usize]) -> Sensitivity;

    /// An estimate of the information from some of the dates, where that is much cheaper.
    fn approximate_information(&mut self, tape: &Tape, inputs: &[usize]) -> DMatrix<f64>;

    /// Each column's mean squared distance from its value at the filtered factors.
    fn mean_squares(&self) -> Vec<f64>;

    /// The factors on each date, in a row, given the data up to that date.
    fn filtered(&self) -> DMatrix<f64>;

    /// Of the filtered factors on the last date with data.
    fn last_covariance(&self) -> DMatrix<f64>;

    /// All that it knew on each date.
    fn steps(&mut self) -> Vec<Step>;

    /// For each factor, the number of dates on which it had to be kept from turning negative.
    fn truncations(&self) -> Vec<usize>;

    /// While this holds, each run truncates the same factors on the same dates as the last one did.
    fn hold_truncations(&mut self, holds: bool);

    /// The factors on each date, in a row, given all the data.
    fn smoothed(&mut self) -> DMatrix<f64>;
}

/// Sizes without a filter of their own are padded with idle factors.
pub(crate) fn filter<'a>(
    observations: &'a Observations,
    formulas: &'a Formulas,
    model: &Model,
) -> Box<dyn Filter + 'a> {
    match model.factors.len() {
        1 => Box::new(Kalman::<1>::new(observations, formulas, model)),
        2 => Box::new(Kalman::<2>::new(observations, formulas, model)),
        3 => Box::new(Kalman::<3>::new(observations, formulas, model)),
        4 => Box::new(Kalman::<4>::new(observations, formulas, model)),
        5 => Box::new(Kalman::<5>::new(observations, formulas, model)),
        6 => Box::new(Kalman::<6>::new(observations, formulas, model)),
        7..=8 => Box::new(Kalman::<8>::new(observations, formulas, model)),
        9..=12 => Box::new(Kalman::<12>::new(observations, formulas, model)),
        _ => Box::new(Kalman::<MAX_FACTORS>::new(observations, formulas, model)),
    }
}

impl<const N: usize> Filter for Kalman<'_, N> {
    fn run(&mut self, system: System) -> Result<f64> {
        self.load(system)?;
        self.forward()
    }

    fn gradient(&mut self, tape: &Tape) -> Vec<f64> {
        self.backward();
        let mut weights = Vec::with_capacity(self.entries.len());
        self.adjoint.zip(&self.source, |weight, _| weights.push(*weight));
        let mut gradient = vec![0.0; tape.inputs()];
        tape.pull_back(&self.entries, &weights, &mut gradient);
        gradient
    }

    fn sensitivity(&mut self, tape: &Tape, inputs: &[usize]) -> Sensitivity {
        self.expand(|_| true);
        sensitivity(self, &Subsample::whole(self.observations), (tape, inputs))
    }

    fn approximate_information(&mut self, tape: &Tape, inputs: &[usize]) -> DMatrix<f64> {
        let subsample = self.formulas.subsample.get_or_init(|| Subsample::of(self.observations));
        self.expand(|date| subsample.roles[date] != Role::Skipped);
        sensitivity(self, subsample, (tape, inputs)).information
    }

    fn mean_squares(&self) -> Vec<f64> {
        self.with_extended_squares(self.affine_squares())
    }

    fn filtered(&self) -> DMatrix<f64> {
        self.unpadded(&self.states[..self.observations.dates.len()])
    }

    fn last_covariance(&self) -> DMatrix<f64> {
        let last = self.observations.last_row_with_data();
        let after = self.segments.partition_point(|segment| segment.dates.start <= last);
        self.unpadded(&self.covariance_before(after)[..self.system.factors])
    }

    fn steps(&mut self) -> Vec<Step> {
        self.expand(|_| true);
        self.record()
    }

    fn truncations(&self) -> Vec<usize> {
        (0..self.system.factors).map(|factor| self.truncations.count(factor)).collect()
    }

    fn hold_truncations(&mut self, holds: bool) {
        self.truncations.are_held = holds;
    }

    fn smoothed(&mut self) -> DMatrix<f64> {
        self.expand(|_| true);
        self.unpadded(&self.smooth())
    }
}
