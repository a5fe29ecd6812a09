//! The iterated extended Kalman filter (Bell and Cathey, 1993), for quotes `h(x)` that are not affine.
//!
//! All cells of a date are linearised at one point `p`,
//!
//! ```text
//! z = h'(p),   d = h(p) - z . p,
//! ```
//!
//! and the [ordinary filter](super::kalman) takes them from there. The first point is the predicted
//! state, and each further one is the state that the last linearisation gives. Only the last of these
//! passes counts in the likelihood. The others are trials, and the prediction is a trial without cells.

use std::mem::replace;
use std::ops::Range;

use super::algebra::{add_scaled, dot};
use super::jets::{Jet, Jets};
use super::kalman::Kalman;
use super::segment::{Deviance, Segment};
use crate::error::{Result, ensure};

impl<const N: usize> Kalman<'_, N> {
    /// Leaves the date's last linearisation among the system's measurements.
    #[inline(never)]
    pub fn run_trials(&mut self, predicted: &Segment<N>) -> Result<Range<usize>> {
        let (first, date) = (self.trials.len(), predicted.dates.start);
        let Some((group, floor)) = self.formulas.on(date) else { return Ok(first..first) };
        for pass in 0..self.formulas.passes {
            let shelf = (1 + pass) * self.observations.dates.len();
            let (mut trial, mut unused) = (Segment { shelf, ..predicted.clone() }, Deviance::ZERO);
            if pass > 0 {
                self.open_cells(&mut trial, &mut unused)?;
            }
            self.update_states(&trial, trial.dates.clone());
            let point = self.states[trial.shelf + date];
            self.jets.run(&group.formula, &self.system.terms, floor, &point);
            self.trials.push(trial);
            for (&column, &node) in group.columns.iter().zip(&group.formula.outputs) {
                let (Jet { value, slope }, own) =
                    (self.jets.at(node), &mut self.system.measurements[column]);
                (own.intercept, own.design) = (value - dot(slope, &point), *slope);
                ensure!(
                    own.intercept.is_finite(),
                    "the model's value of `{}` overflows on {} at these parameter values",
                    self.observations.columns[column].label,
                    self.observations.dates[date]
                );
            }
        }
        Ok(first..self.trials.len())
    }

    /// Moves the adjoints of the linearisation at a trial's state to the terms, and gives that of the
    /// state.
    #[inline(never)]
    pub fn undo_linearisation(&mut self, trial: &Segment<N>) -> [f64; N] {
        let (date, shelf) = (trial.dates.start, trial.shelf);
        let Some((group, floor)) = self.formulas.on(date) else { return [0.0; N] };
        let (point, terms) = (&self.states[shelf + date], &self.system.terms);
        self.jets.run(&group.formula, terms, floor, point);
        let mut direct = [0.0; N];
        for (&column, &node) in group.columns.iter().zip(&group.formula.outputs) {
            let by_intercept = self.adjoint.measurements[column].intercept;
            add_scaled(&mut direct, -by_intercept, &self.jets.at(node).slope);
        }
        let by_outputs = group.columns.iter().map(|&column| {
            let own = &mut self.adjoint.measurements[column];
            let (value, mut slope) =
                (replace(&mut own.intercept, 0.0), replace(&mut own.design, [0.0; N]));
            add_scaled(&mut slope, -value, point);
            Jet { value, slope }
        });
        let by_terms = &mut self.adjoint.terms;
        let through = self.jets.pull_back(&group.formula, (terms, point), by_outputs, by_terms);
        add_scaled(&mut direct, 1.0, &through);
        direct
    }

    /// Replaces the mean squared residuals of the columns that are not affine.
    pub fn with_extended_squares(&self, mut squares: Vec<f64>) -> Vec<f64> {
        let (mut jets, mut counts) = (Jets::default(), vec![0.0; squares.len()]);
        for date in 0..self.observations.dates.len() {
            let Some((group, floor)) = self.formulas.on(date) else { continue };
            jets.run(&group.formula, &self.system.terms, floor, &self.states[date]);
            for (&column, &node) in group.columns.iter().zip(&group.formula.outputs) {
                let square = (self.observations.row(date)[column] - jets.at(node).value).powi(2);
                let (count, mean) = (&mut counts[column], &mut squares[column]);
                *mean = (square + if *count > 0.0 { *count * *mean } else { 0.0 }) / (*count + 1.0);
                *count += 1.0;
            }
        }
        squares
    }
}
