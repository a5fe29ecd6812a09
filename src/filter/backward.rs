//! Backward passes: the derivative of the likelihood with respect to the whole system, and the
//! smoother.
//!
//! `pull` is the derivative of the log-likelihood with respect to the state, and `weight` with
//! respect to its covariance. Each step of the forward pass is undone in reverse order.

use std::array::from_fn;

use super::forward::{Gain, Kalman};
use super::padded::{
    Square, add_matrix, add_outer, add_scaled, apply, dot, sandwich, times_transposed, transpose,
};

impl<const N: usize> Gain<N> {
    /// The derivative of the log-likelihood with respect to the cell's surprise.
    #[inline(always)]
    fn surprise_adjoint(&self, pull: &[f64; N], surprise: f64) -> f64 {
        dot(pull, &self.gain) - surprise * self.precision
    }
}

impl<const N: usize> Kalman<'_, N> {
    pub fn backward(&mut self) {
        self.adjoint.clear();
        let mut pull = [0.0; N];
        let mut weight = [[0.0; N]; N];
        for index in (0..self.stretches.len()).rev() {
            // A cut factor passes nothing back to its update, and a kept one all to its prediction.
            let (cut, kept) = self.cuts_of(&self.stretches[index]);
            let (mut kept_pull, mut kept_weight) = ([0.0; N], [[0.0; N]; N]);
            if !cut.is_empty() {
                kept.copy_entries(&mut kept_pull, &pull);
                kept.copy_lines(&mut kept_weight, &weight);
                cut.copy_entries(&mut pull, &[0.0; N]);
                kept.copy_lines(&mut weight, &[[0.0; N]; N]);
            }
            pull = self.undo_states(index, pull, &kept_pull);
            weight = self.undo_cells(index, weight);
            add_matrix(&mut weight, 1.0, &kept_weight);
            weight = self.undo_prediction(index, &weight, &mut pull);
        }
    }

    fn undo_states(&mut self, index: usize, mut pull: [f64; N], kept: &[f64; N]) -> [f64; N] {
        let stretch = &self.stretches[index];
        let gains = &self.gains[stretch.gains.clone()];
        let backwards = transpose(&self.system.transitions[stretch.transition].matrix);
        let width = self.observations.columns.len();
        self.stretch_sums.fill(([0.0; N], 0.0));
        for date in stretch.dates.clone().rev() {
            let surprises = &self.surprises[date * width..][..width];
            let mut state = stretch.uncut.map_or(self.states[date], |k| self.uncut[k].state);
            for cell in gains.iter().rev() {
                let surprise = surprises[cell.column];
                let (by_gain, squares) = &mut self.stretch_sums[cell.column];
                add_scaled(by_gain, surprise, &pull);
                *squares += surprise * surprise;
                let by_forecast = -cell.surprise_adjoint(&pull, surprise);
                add_scaled(&mut state, -surprise, &cell.gain);
                let adjoint = &mut self.adjoint.measurements[cell.column];
                adjoint.intercept += by_forecast;
                add_scaled(&mut adjoint.design, by_forecast, &state);
                add_scaled(&mut pull, by_forecast, &self.system.measurements[cell.column].design);
            }
            add_scaled(&mut pull, 1.0, kept);
            let previous = self.state_before(date);
            let adjoint = &mut self.adjoint.transitions[stretch.transition];
            add_scaled(&mut adjoint.shift, 1.0, &pull);
            adjoint.matrix.iter_mut().zip(pull).for_each(|(row, p)| add_scaled(row, p, &previous));
            pull = apply(&backwards, &pull);
        }
        pull
    }

    /// One covariance step serves every date of a stretch, so it is undone once.
    fn undo_cells(&mut self, index: usize, mut weight: Square<f64, N>) -> Square<f64, N> {
        let stretch = &self.stretches[index];
        let dates = stretch.dates.len() as f64;
        let mut covariance = stretch.uncut.map_or(stretch.filtered, |k| self.uncut[k].covariance);
        for cell in self.gains[stretch.gains.clone()].iter().rev() {
            let Gain { column, gain, variance, precision } = *cell;
            let design = &self.system.measurements[column].design;
            let (by_gain, squares) = self.stretch_sums[column];
            add_outer(&mut covariance, variance, &gain);

            let weighted = apply(&weight, &gain);
            let by_variance = 0.5 * precision * (squares * precision - dates)
                - precision * dot(&by_gain, &gain)
                + dot(&gain, &weighted);
            // `joint` is the covariance of the state with the cell: gain times variance.
            let by_joint: [f64; N] =
                from_fn(|i| by_gain[i] * precision - 2.0 * weighted[i] + by_variance * design[i]);

            let adjoint = &mut self.adjoint.measurements[column];
            adjoint.noise += by_variance;
            add_scaled(&mut adjoint.design, by_variance * variance, &gain);
            add_scaled(&mut adjoint.design, 1.0, &apply(&covariance, &by_joint));
            for i in 0..N {
                for j in 0..N {
                    weight[i][j] += 0.5 * (by_joint[i] * design[j] + by_joint[j] * design[i]);
                }
            }
        }
        weight
    }

    /// `weight` is that of the predicted covariance, which also pulls on the last square-root factors.
    fn undo_prediction(
        &mut self,
        index: usize,
        weight: &Square<f64, N>,
        pull: &mut [f64; N],
    ) -> Square<f64, N> {
        let stretch = &self.stretches[index];
        let previous = self.state_before(stretch.dates.start);
        for (root, slope) in self.system.slopes_of(stretch.transition) {
            add_matrix(&mut self.adjoint.slopes[slope], previous[root], weight);
            pull[root] +=
                weight.iter().zip(&self.system.slopes[slope]).map(|(a, b)| dot(a, b)).sum::<f64>();
        }
        let backwards = transpose(&self.system.transitions[stretch.transition].matrix);
        let by_matrix =
            times_transposed(&times_transposed(weight, &backwards), &self.covariance_before(index));
        let adjoint = &mut self.adjoint.transitions[stretch.transition];
        add_matrix(&mut adjoint.covariance, 1.0, weight);
        add_matrix(&mut adjoint.matrix, 2.0, &by_matrix);
        sandwich(&backwards, weight)
    }

    /// The smoothed state is the filtered one plus its covariance times the pull of later dates
    /// (de Jong's form), which needs no inverse and so survives zero noise. It takes the
    /// variances of square-root factors as known, and stops those at zero.
    pub fn smooth(&self) -> Vec<[f64; N]> {
        let mut states = self.states.clone();
        let mut pull = [0.0; N];
        for stretch in self.stretches.iter().rev() {
            let backwards = transpose(&self.system.transitions[stretch.transition].matrix);
            for date in stretch.dates.clone().rev() {
                add_scaled(&mut states[date], 1.0, &apply(&stretch.filtered, &pull));
                self.system.roots.iter().for_each(|&k| states[date][k] = states[date][k].max(0.0));
                let surprises = self.surprises_on(date);
                for cell in self.gains[stretch.gains.clone()].iter().rev() {
                    let by_forecast = -cell.surprise_adjoint(&pull, surprises[cell.column]);
                    add_scaled(
                        &mut pull,
                        by_forecast,
                        &self.system.measurements[cell.column].design,
                    );
                }
                pull = apply(&backwards, &pull);
            }
        }
        states
    }
}
