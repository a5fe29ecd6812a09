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

use std::mem::take;
use std::ops::Range;

use super::algebra::{
    Square, add_matrix, add_outer, add_scaled, combine, dot, sandwich, times, transpose,
};
use super::kalman::Kalman;
use super::segment::Segment;
use crate::math::lanes::LANES;
use crate::math::lanes::vector::{Simd, with_simd};

impl<const N: usize> Kalman<'_, N> {
    pub fn backward(&mut self) {
        self.adjoint.zip(&self.source, |entry, _| *entry = 0.0);
        let (segments, trials) = (take(&mut self.segments), take(&mut self.trials));
        with_simd!(|simd| {
            let (mut by_state, mut by_covariance) = ([0.0; N], [[0.0; N]; N]);
            for (index, segment) in segments.iter().enumerate().rev() {
                self.undo_segment(simd, segment, &trials, &mut by_state, &mut by_covariance);
                let earlier =
                    if index == 0 { &[[0.0; N]; N] } else { &segments[index - 1].filtered };
                by_covariance =
                    self.undo_prediction(segment, earlier, &by_covariance, &mut by_state);
            }
        });
        self.collapses.iter_mut().for_each(|own| own.hand_over(&mut self.adjoint.measurements));
        (self.segments, self.trials) = (segments, trials);
    }

    /// From the segment's last filtered state and covariance, to the state before it and its predicted
    /// covariance.
    #[inline(always)]
    fn undo_segment(
        &mut self,
        simd: impl Simd,
        segment: &Segment<N>,
        trials: &[Segment<N>],
        by_state: &mut [f64; N],
        by_covariance: &mut Square<f64, N>,
    ) {
        // A truncated factor passes nothing to its update; a kept one all to its prediction.
        let date = segment.dates.start;
        let (truncated, kept) = self.truncations.on(date);
        let (mut by_prediction, mut by_predicted) = ([0.0; N], [[0.0; N]; N]);
        if !kept.is_empty() {
            kept.copy_entries(&mut by_prediction, by_state);
            kept.copy_lines(&mut by_predicted, by_covariance);
            kept.copy_lines(by_covariance, &[[0.0; N]; N]);
        }
        truncated.copy_entries(by_state, &[0.0; N]);

        // The last pass comes first, and then the trials before it.
        for pass in [segment].into_iter().chain(trials[segment.trials.clone()].iter().rev()) {
            if pass.shelf > 0 {
                (*by_state, *by_covariance) = (self.undo_linearisation(pass), [[0.0; N]; N]);
            }
            for cell in &self.gains[pass.gains.clone()] {
                self.segment_sums[cell.column] = ([0.0; N], 0.0);
            }
            if pass.dates.len() > 1 {
                *by_state = self.undo_later_dates(pass, *by_state);
            }
            let state = self.undo_updates(pass, date, by_state);
            let covariance = self.undo_cells(pass, by_covariance);
            if let Some(position) = pass.collapsed {
                let (own, cells) = &self.collapsed[position];
                let data = (self.observations.row(date), cells);
                self.collapses[*own].undo(
                    simd,
                    data,
                    (&state, &covariance),
                    (by_state, by_covariance),
                );
            }
            add_scaled(&mut by_prediction, 1.0, by_state);
            add_matrix(&mut by_predicted, 1.0, by_covariance);
        }
        (*by_state, *by_covariance) =
            (self.undo_transition(segment, date, &by_prediction), by_predicted);
    }

    /// All but the first of a steady segment.
    #[inline(never)]
    fn undo_later_dates(&mut self, segment: &Segment<N>, mut by_state: [f64; N]) -> [f64; N] {
        let mut rest = segment.dates.start + 1..segment.dates.end;
        if let Some(blocks) = segment.blocks() {
            self.undo_dates(segment, blocks.end * LANES..rest.end, &mut by_state);
            rest.end = blocks.start * LANES;
            self.undo_blocks(segment, blocks, &mut by_state);
        }
        self.undo_dates(segment, rest, &mut by_state);
        by_state
    }

    fn undo_dates(&mut self, segment: &Segment<N>, dates: Range<usize>, by_state: &mut [f64; N]) {
        for date in dates.rev() {
            self.undo_updates(segment, date, by_state);
            *by_state = self.undo_transition(segment, date, by_state);
        }
    }

    /// Gives the state before the date's cells.
    #[inline(always)]
    fn undo_updates(
        &mut self,
        segment: &Segment<N>,
        date: usize,
        by_state: &mut [f64; N],
    ) -> [f64; N] {
        let (row, weight) = (segment.shelf + date, segment.weight());
        let innovations = self.innovations.row(row);
        let mut state = match segment.untruncated {
            Some(position) => self.truncations.before[position].state,
            None => self.states[row],
        };
        for cell in self.gains[segment.gains.clone()].iter().rev() {
            let innovation = innovations[cell.column];
            let (by_gain, squares) = &mut self.segment_sums[cell.column];
            add_scaled(by_gain, innovation, by_state);
            *squares += innovation * innovation;
            let by_forecast = -cell.innovation_adjoint(by_state, weight * innovation);
            add_scaled(&mut state, -innovation, &cell.gain);
            let adjoint = &mut self.adjoint.measurements[cell.column];
            adjoint.intercept += by_forecast;
            add_scaled(&mut adjoint.design, by_forecast, &state);
            add_scaled(by_state, by_forecast, &cell.design);
        }
        state
    }

    #[inline(always)]
    fn undo_transition(
        &mut self,
        segment: &Segment<N>,
        date: usize,
        by_state: &[f64; N],
    ) -> [f64; N] {
        let previous = self.state_before(date);
        let adjoint = &mut self.adjoint.transitions[segment.transition];
        add_scaled(&mut adjoint.shift, 1.0, by_state);
        for (row, &scale) in adjoint.matrix.iter_mut().zip(by_state) {
            add_scaled(row, scale, &previous);
        }
        combine(&self.system.transitions[segment.transition].matrix, by_state)
    }

    /// One covariance step serves every date of a segment, so it is undone once. Gives the covariance
    /// before the cells.
    #[inline(always)]
    fn undo_cells(
        &mut self,
        segment: &Segment<N>,
        by_covariance: &mut Square<f64, N>,
    ) -> Square<f64, N> {
        let (dates, weight) = (segment.dates.len() as f64, segment.weight());
        let mut covariance = match segment.untruncated {
            Some(position) => self.truncations.before[position].covariance,
            None => segment.filtered,
        };
        for cell in self.gains[segment.gains.clone()].iter().rev() {
            let (by_gain, squares) = &self.segment_sums[cell.column];
            add_outer(&mut covariance, cell.variance, &cell.gain);
            let direct = 0.5 * weight * cell.precision * (squares * cell.precision - dates);
            let (by_variance, by_joint) = cell.undo(by_covariance, by_gain, direct);
            let adjoint = &mut self.adjoint.measurements[cell.column];
            adjoint.noise += by_variance;
            add_scaled(&mut adjoint.design, by_variance * cell.variance, &cell.gain);
            add_scaled(&mut adjoint.design, 1.0, &combine(&covariance, &by_joint));
        }
        covariance
    }

    /// The predicted covariance depends on the `earlier` filtered one, and on the last values of the
    /// square-root factors.
    #[inline(always)]
    fn undo_prediction(
        &mut self,
        segment: &Segment<N>,
        earlier: &Square<f64, N>,
        by_covariance: &Square<f64, N>,
        by_state: &mut [f64; N],
    ) -> Square<f64, N> {
        let previous = self.state_before(segment.dates.start);
        for (root, slope) in self.system.slopes_of(segment.transition) {
            add_matrix(&mut self.adjoint.slopes[slope], previous[root], by_covariance);
            let mut products = [0.0; N];
            for (by_row, row) in by_covariance.iter().zip(&self.system.slopes[slope]) {
                for j in 0..N {
                    products[j] += by_row[j] * row[j];
                }
            }
            by_state[root] += dot(&products, &[1.0; N]);
        }
        let matrix = &self.system.transitions[segment.transition].matrix;
        let adjoint = &mut self.adjoint.transitions[segment.transition];
        add_matrix(&mut adjoint.covariance, 1.0, by_covariance);
        add_matrix(&mut adjoint.matrix, 2.0, &times(&times(by_covariance, matrix), earlier));
        sandwich(&transpose(matrix), by_covariance)
    }
}
