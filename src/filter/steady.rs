//! The dates of a steady segment, four at a time.
//!
//! With constant gains, a date's prediction and all its cells collapse to one step in the factors,
//! and so does the way back:
//!
//! ```text
//! x_t = A x_{t-1} + a + Σ_j K_j y_tj,      r_{t-1} = A' r_t + Σ_j g_j v_tj / f_j,
//! ```
//!
//! where the innovation `v_j` falls by `g_j . x_{t-1}`. Only these two short recursions go from date to
//! date. Given them the dates are independent, and each takes the cells of [`kalman`](super::kalman)
//! and [`adjoint`](super::adjoint) in a lane of its own.

use std::ops::Range;

use super::algebra::{Square, add_scaled, apply, dot, identity, times, transpose};
use super::kalman::Kalman;
use super::segment::{Gain, Segment};
use super::state_space::Transition;
use crate::math::lanes::vector::{Simd, Vector, with_simd};
use crate::math::lanes::{LANES, Lanes, array};

/// Fewer blocks do not repay the collapse.
const FEWEST_BLOCKS: usize = 3;

/// A cell goes through this many blocks before the next one does, so that no step waits for the last.
const BATCH: usize = 32;

impl<const N: usize> Segment<N> {
    /// The blocks of four dates that are taken at once. They never hold the first date.
    #[inline(always)]
    pub fn blocks(&self) -> Option<Range<usize>> {
        let blocks = self.dates.start / LANES + 1..self.dates.end / LANES;
        (blocks.start + FEWEST_BLOCKS <= blocks.end).then_some(blocks)
    }
}

/// What a cell gathers on the way back.
#[derive(Clone, Copy)]
struct Sums<const N: usize> {
    by_gain: [Lanes; N],
    squares: Lanes,
    by_intercept: Lanes,
    by_design: [Lanes; N],
}

/// `A`, `a` and each `K_j`.
fn collapse<const N: usize>(
    transition: &Transition<f64, N>,
    gains: &[Gain<N>],
) -> (Square<f64, N>, [f64; N], Vec<[f64; N]>) {
    let (mut later, mut shift, mut pulls) = (identity(), [0.0; N], vec![[0.0; N]; gains.len()]);
    for (cell, pull) in gains.iter().zip(&mut pulls).rev() {
        *pull = apply(&later, &cell.gain);
        (0..N).for_each(|i| add_scaled(&mut later[i], -pull[i], &cell.design));
        add_scaled(&mut shift, -cell.intercept, pull);
    }
    add_scaled(&mut shift, 1.0, &apply(&later, &transition.shift));
    (times(&later, &transition.matrix), shift, pulls)
}

/// `A'` and each `g_j / f_j`.
fn collapse_backwards<const N: usize>(
    transition: &Transition<f64, N>,
    gains: &[Gain<N>],
) -> (Square<f64, N>, Vec<[f64; N]>) {
    let mut earlier = transpose(&transition.matrix);
    let pulls = gains.iter().map(|cell| {
        let slope = apply(&earlier, &cell.design);
        (0..N).for_each(|i| add_scaled(&mut earlier[i], -slope[i], &cell.gain));
        array(|i| slope[i] * cell.precision)
    });
    let pulls = pulls.collect();
    (earlier, pulls)
}

/// Takes `x ← matrix x + push` through the lanes in this order, and gives each the `x` before its turn.
#[inline(always)]
fn recur<const N: usize>(
    x: &mut [f64; N],
    matrix: &Square<f64, N>,
    push: &[Lanes; N],
    order: [usize; LANES],
) -> [[f64; N]; LANES] {
    let mut before = [[0.0; N]; LANES];
    for lane in order {
        before[lane] = *x;
        for i in 0..N {
            x[i] = push[i].0[lane] + dot(&matrix[i], &before[lane]);
        }
    }
    before
}

#[inline(always)]
fn in_lanes<const N: usize>(rows: &[[f64; N]]) -> [Lanes; N] {
    array(|i| Lanes([rows[0][i], rows[1][i], rows[2][i], rows[3][i]]))
}

#[inline(always)]
fn add_times<const N: usize>(sums: &mut [Lanes; N], scale: Vector<impl Simd>, vector: &[f64; N]) {
    for i in 0..N {
        sums[i] += scale * vector[i];
    }
}

impl<const N: usize> Kalman<'_, N> {
    /// As [`update_states`](Self::update_states).
    pub fn update_blocks(&mut self, segment: &Segment<N>, blocks: Range<usize>) -> f64 {
        let transition = self.system.transitions[segment.transition];
        let gains = &self.gains[segment.gains.clone()];
        let (matrix, shift, pulls) = collapse(&transition, gains);
        let (data, all, states) =
            (self.observations.blocks(), &mut self.innovations, &mut self.states);
        with_simd!(|simd| {
            let (mut state, mut squares) = (states[blocks.start * LANES - 1], Lanes::ZERO);
            for block in blocks.clone() {
                let mut push: [Lanes; N] = array(|i| Lanes::splat(shift[i]));
                let data = data.block(block);
                for (cell, pull) in gains.iter().zip(&pulls) {
                    add_times(&mut push, simd.of(data[cell.column]), pull);
                }
                let before = recur(&mut state, &matrix, &push, [0, 1, 2, 3]);
                states[block * LANES - 1..][..LANES].copy_from_slice(&before);
            }
            states[blocks.end * LANES - 1] = state;

            let mut predicted = [[Lanes::ZERO; N]; BATCH];
            for first in blocks.clone().step_by(BATCH) {
                let batch = first..blocks.end.min(first + BATCH);
                for (block, now) in batch.clone().zip(&mut predicted) {
                    let before = in_lanes(&states[block * LANES - 1..][..LANES]);
                    for (i, entry) in now.iter_mut().enumerate() {
                        *entry = (simd.mix(&before, &transition.matrix[i]) + transition.shift[i]).0;
                    }
                }
                for &Gain { column, intercept, design, gain, precision, .. } in gains {
                    let cells = data
                        .column(column, batch.clone())
                        .zip(all.column_mut(column, batch.clone()));
                    let mut own = Lanes::ZERO;
                    for ((&observed, kept), now) in cells.zip(&mut predicted) {
                        let innovation = simd.of(observed) - intercept - simd.mix(now, &design);
                        add_times(now, innovation, &gain);
                        *kept = innovation.0;
                        own += innovation * innovation;
                    }
                    squares += simd.of(own) * precision;
                }
            }
            squares.sum()
        })
    }

    /// Takes `by_state` back through the blocks, and adds to the sums and adjoints of the segment.
    pub fn undo_blocks(
        &mut self,
        segment: &Segment<N>,
        blocks: Range<usize>,
        by_state: &mut [f64; N],
    ) {
        let gains = &self.gains[segment.gains.clone()];
        let (matrix, pulls) =
            collapse_backwards(&self.system.transitions[segment.transition], gains);
        let (zero, none) = (Lanes::ZERO, [Lanes::ZERO; N]);
        let empty = Sums { by_gain: none, squares: zero, by_intercept: zero, by_design: none };
        let (mut sums, mut by_shift, mut by_matrix) = (vec![empty; gains.len()], none, [none; N]);
        with_simd!(|simd| {
            let mut carried = *by_state;
            // Of each block of a batch: the state and its adjoint, as the cells are undone.
            let mut work = [(none, none); BATCH];
            for end in (blocks.start + 1..=blocks.end).rev().step_by(BATCH) {
                let batch = blocks.start.max(end.saturating_sub(BATCH))..end;
                for block in batch.clone().rev() {
                    let (innovations, mut push) = (self.innovations.block(block), none);
                    for (cell, pull) in gains.iter().zip(&pulls) {
                        add_times(&mut push, simd.of(innovations[cell.column]), pull);
                    }
                    let by_now = in_lanes(&recur(&mut carried, &matrix, &push, [3, 2, 1, 0]));
                    work[block - batch.start] =
                        (in_lanes(&self.states[block * LANES..][..LANES]), by_now);
                }
                for (&Gain { column, design, gain, precision, .. }, kept) in
                    gains.iter().zip(&mut sums).rev()
                {
                    let mut sums = *kept;
                    for (&innovation, (now, by_now)) in
                        self.innovations.column(column, batch.clone()).zip(&mut work)
                    {
                        let innovation = simd.of(innovation);
                        let by_forecast = innovation * precision - simd.mix(by_now, &gain);
                        sums.squares += innovation * innovation;
                        sums.by_intercept += by_forecast;
                        for i in 0..N {
                            now[i] -= innovation * gain[i];
                            sums.by_gain[i] += innovation * by_now[i];
                            sums.by_design[i] += by_forecast * now[i];
                            by_now[i] += by_forecast * design[i];
                        }
                    }
                    *kept = sums;
                }
                for (block, (_, by_now)) in batch.zip(&work) {
                    let before = in_lanes(&self.states[block * LANES - 1..][..LANES]);
                    for i in 0..N {
                        by_shift[i] += simd.of(by_now[i]);
                        for (sum, &before) in by_matrix[i].iter_mut().zip(&before) {
                            *sum += simd.of(by_now[i]) * before;
                        }
                    }
                }
            }
            *by_state = carried;
        });

        let add = |totals: &mut [f64; N], lanes: &[Lanes; N]| {
            totals.iter_mut().zip(lanes).for_each(|(total, lanes)| *total += lanes.sum());
        };
        for (cell, sums) in gains.iter().zip(&sums) {
            let (by_gain, squares) = &mut self.segment_sums[cell.column];
            let adjoint = &mut self.adjoint.measurements[cell.column];
            add(by_gain, &sums.by_gain);
            *squares += sums.squares.sum();
            adjoint.intercept += sums.by_intercept.sum();
            add(&mut adjoint.design, &sums.by_design);
        }
        let adjoint = &mut self.adjoint.transitions[segment.transition];
        add(&mut adjoint.shift, &by_shift);
        adjoint.matrix.iter_mut().zip(&by_matrix).for_each(|(row, lanes)| add(row, lanes));
    }
}
