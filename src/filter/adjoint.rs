//! The derivative of the log-likelihood with respect to the whole system, in one pass back.
//!
//! This is the reverse mode of differentiation (Griewank and Walther, 2008), in our own derivation
//! for the equations of [`kalman`](super::kalman). `by_x` is the derivative with respect to `x`.
//! With `r` for that of the state, a cell and a prediction are undone by
//!
//! ```text
//! by_v = r . k - v / f,   r -= by_v z;      by_c += r,   by_T += r x',   r = T' r.
//! ```
//!
//! The covariance recursion is undone likewise, once for all the dates of a segment.

use std::array::from_fn;

use super::algebra::{
    Square, add_matrix, add_outer, add_scaled, apply, dot, sandwich, times_transposed, transpose,
};
use super::kalman::{Gain, Kalman, Segment};

/// A position among the segments or among the trials.
#[derive(Clone, Copy)]
enum Pass {
    Last(usize),
    Trial(usize),
}

impl Pass {
    fn of<'a, const N: usize>(
        self,
        segments: &'a [Segment<N>],
        trials: &'a [Segment<N>],
    ) -> &'a Segment<N> {
        match self {
            Self::Last(index) => &segments[index],
            Self::Trial(index) => &trials[index],
        }
    }
}

impl<const N: usize> Gain<N> {
    /// The derivative of the log-likelihood with respect to the cell's innovation.
    #[inline(always)]
    pub fn innovation_adjoint(&self, by_state: &[f64; N], innovation: f64) -> f64 {
        dot(by_state, &self.gain) - innovation * self.precision
    }
}

impl<const N: usize> Kalman<'_, N> {
    pub fn backward(&mut self) {
        self.adjoint.zip(&self.source, |entry, _| *entry = 0.0);
        let mut by_state = [0.0; N];
        let mut by_covariance = [[0.0; N]; N];
        for index in (0..self.segments.len()).rev() {
            // A truncated factor passes nothing to its update; a kept one all to its prediction.
            let (truncated, kept) = self.truncations.on(self.segments[index].dates.start);
            let (mut kept_state, mut kept_covariance) = ([0.0; N], [[0.0; N]; N]);
            if !truncated.is_empty() {
                kept.copy_entries(&mut kept_state, &by_state);
                kept.copy_lines(&mut kept_covariance, &by_covariance);
                truncated.copy_entries(&mut by_state, &[0.0; N]);
                kept.copy_lines(&mut by_covariance, &[[0.0; N]; N]);
            }
            by_state = self.undo_states(Pass::Last(index), by_state, &kept_state);
            by_covariance = self.undo_cells(Pass::Last(index), by_covariance);
            for trial in self.segments[index].trials.clone().rev() {
                let by_point = self.undo_linearisation(trial);
                let by_earlier = self.undo_states(Pass::Trial(trial), by_point, &[0.0; N]);
                add_scaled(&mut by_state, 1.0, &by_earlier);
                let by_predicted = self.undo_cells(Pass::Trial(trial), [[0.0; N]; N]);
                add_matrix(&mut by_covariance, 1.0, &by_predicted);
            }
            add_matrix(&mut by_covariance, 1.0, &kept_covariance);
            by_covariance = self.undo_prediction(index, &by_covariance, &mut by_state);
        }
    }

    fn undo_states(&mut self, pass: Pass, mut by_state: [f64; N], kept: &[f64; N]) -> [f64; N] {
        let segment = pass.of(&self.segments, &self.trials);
        let (gains, weight) = (&self.gains[segment.gains.clone()], segment.weight());
        let backwards = transpose(&self.system.transitions[segment.transition].matrix);
        let width = self.observations.columns.len();
        let untruncated = segment.untruncated.map(|k| &self.truncations.before[k]);
        gains.iter().for_each(|cell| self.segment_sums[cell.column] = ([0.0; N], 0.0));
        for date in segment.dates.clone().rev() {
            let row = segment.shelf + date;
            let innovations = &self.innovations[row * width..][..width];
            let mut state = untruncated.map_or(self.states[row], |before| before.state);
            for cell in gains.iter().rev() {
                let innovation = innovations[cell.column];
                let (by_gain, squares) = &mut self.segment_sums[cell.column];
                add_scaled(by_gain, innovation, &by_state);
                *squares += innovation * innovation;
                let by_forecast = -cell.innovation_adjoint(&by_state, weight * innovation);
                add_scaled(&mut state, -innovation, &cell.gain);
                let adjoint = &mut self.adjoint.measurements[cell.column];
                adjoint.intercept += by_forecast;
                add_scaled(&mut adjoint.design, by_forecast, &state);
                add_scaled(&mut by_state, by_forecast, &cell.design);
            }
            add_scaled(&mut by_state, 1.0, kept);
            let previous = self.state_before(date);
            let adjoint = &mut self.adjoint.transitions[segment.transition];
            add_scaled(&mut adjoint.shift, 1.0, &by_state);
            let rows = adjoint.matrix.iter_mut().zip(by_state);
            rows.for_each(|(row, scale)| add_scaled(row, scale, &previous));
            by_state = apply(&backwards, &by_state);
        }
        by_state
    }

    /// One covariance step serves every date of a segment, so it is undone once.
    fn undo_cells(&mut self, pass: Pass, mut by_covariance: Square<f64, N>) -> Square<f64, N> {
        let segment = pass.of(&self.segments, &self.trials);
        let (dates, weight) = (segment.dates.len() as f64, segment.weight());
        let untruncated = segment.untruncated.map(|k| &self.truncations.before[k]);
        let mut covariance = untruncated.map_or(segment.filtered, |before| before.covariance);
        for cell in self.gains[segment.gains.clone()].iter().rev() {
            let Gain { column, ref design, gain, variance, precision } = *cell;
            let (by_gain, squares) = self.segment_sums[column];
            add_outer(&mut covariance, variance, &gain);

            let weighted = apply(&by_covariance, &gain);
            let by_variance = 0.5 * weight * precision * (squares * precision - dates)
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
                    by_covariance[i][j] +=
                        0.5 * (by_joint[i] * design[j] + by_joint[j] * design[i]);
                }
            }
        }
        by_covariance
    }

    /// The predicted covariance also depends on the last values of the square-root factors.
    fn undo_prediction(
        &mut self,
        index: usize,
        by_covariance: &Square<f64, N>,
        by_state: &mut [f64; N],
    ) -> Square<f64, N> {
        let segment = &self.segments[index];
        let previous = self.state_before(segment.dates.start);
        for (root, slope) in self.system.slopes_of(segment.transition) {
            add_matrix(&mut self.adjoint.slopes[slope], previous[root], by_covariance);
            let rows = by_covariance.iter().zip(&self.system.slopes[slope]);
            by_state[root] += rows.map(|(a, b)| dot(a, b)).sum::<f64>();
        }
        let backwards = transpose(&self.system.transitions[segment.transition].matrix);
        let half = times_transposed(by_covariance, &backwards);
        let by_matrix = times_transposed(&half, &self.covariance_before(index));
        let adjoint = &mut self.adjoint.transitions[segment.transition];
        add_matrix(&mut adjoint.covariance, 1.0, by_covariance);
        add_matrix(&mut adjoint.matrix, 2.0, &by_matrix);
        sandwich(&backwards, by_covariance)
    }
}
