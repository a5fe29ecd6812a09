//! Derivatives carried forward through the filter, for what the gradient alone cannot give: each
//! date's score, and the Fisher information (Harvey, 1989, section 3.4).
//!
//! Each is a sum over cells, whose innovation `v` has the variance `f`:
//!
//! ```text
//! score = Σ (v² / f - 1) df / 2f - v dv / f,   information = Σ dv dv' / f + df df' / 2f².
//! ```

use std::array::from_fn;

use nalgebra::{DMatrix, DMatrixView, Dyn};

use super::algebra::{Square, add_outer, add_scaled, mix, times_transposed};
use super::jets::{Jet, Jets};
use super::kalman::{Gain, Kalman, Segment};
use super::state_space::StateSpace;
use super::subsample::{Role, Subsample};
use crate::math::tape::{LANES, Lanes, Tape};

/// Outer products are summed in blocks of this many vectors, by one matrix product each.
const BLOCK: usize = 256;

/// After skipped dates, a steady segment repeats its covariance step this often to catch up.
const CATCH_UP: usize = 12;

/// The derivatives of the filter's quantities with respect to one group of parameters.
struct Tangent<const N: usize> {
    system: StateSpace<Lanes, N>,
    state: [Lanes; N],
    covariance: Square<Lanes, N>,
    /// Of the gain and the innovation variance of each cell of the present segment.
    cells: Vec<([Lanes; N], Lanes)>,
    /// Of the steps of the present formula.
    steps: Vec<Jet<Lanes, N>>,
}

/// Replaces the lower triangle and mirrors it.
#[inline(always)]
fn update_symmetric<const N: usize>(
    matrix: &mut Square<Lanes, N>,
    entry: impl Fn(Lanes, usize, usize) -> Lanes,
) {
    for i in 0..N {
        let (above, rest) = matrix.split_at_mut(i);
        let row = &mut rest[0];
        for (j, earlier) in above.iter_mut().enumerate() {
            row[j] = entry(row[j], i, j);
            earlier[i] = row[j];
        }
        row[i] = entry(row[i], i, i);
    }
}

impl<const N: usize> Tangent<N> {
    fn all(filter: &Kalman<N>, tape: &Tape) -> Vec<Self> {
        let new = |tangents: Vec<Lanes>| {
            let StateSpace { terms, factors, roots, .. } = &filter.system;
            let mut system = StateSpace::zeros(filter.observations, terms.len(), *factors, roots);
            let mut tangents = tangents.into_iter();
            system.zip(&filter.source, |entry, _| *entry = tangents.next().unwrap_or_default());
            let (state, cells) = ([Lanes::ZERO; N], Vec::with_capacity(system.measurements.len()));
            Self { system, state, covariance: [state; N], cells, steps: Vec::new() }
        };
        tape.push_forward(&filter.entries, tape.inputs()).into_iter().map(new).collect()
    }

    /// Gives a segment's measurements the derivatives of its last linearisation.
    fn follow_trials(tangents: &mut [Self], filter: &Kalman<N>, index: usize, jets: &mut Jets<N>) {
        let date = filter.segments[index].dates.start;
        let Some((group, floor)) = filter.formulas.on(date) else { return };
        let terms = &filter.system.terms;
        for trial in &filter.trials[filter.segments[index].trials.clone()] {
            let point = &filter.states[trial.shelf + date];
            jets.run(&group.formula, terms, floor, point);
            for tangent in &mut *tangents {
                let before = (tangent.state, tangent.covariance);
                if !trial.gains.is_empty() {
                    tangent.open_segment(filter, index, trial);
                }
                tangent.advance(filter, trial, date, |_, _, _| {});
                let Self { system, state: moved, steps, .. } = tangent;
                jets.push_forward(&group.formula, (terms, point), (&system.terms, moved), steps);
                for (&column, &node) in group.columns.iter().zip(&group.formula.outputs) {
                    let (own, Jet { value, slope }) =
                        (&mut system.measurements[column], steps[node]);
                    own.intercept = value - mix(&slope, point) - mix(moved, &jets.at(node).slope);
                    own.design = slope;
                }
                (tangent.state, tangent.covariance) = before;
            }
        }
    }

    /// For the segment at `index`, or one of its trials.
    fn open_segment(&mut self, filter: &Kalman<N>, index: usize, segment: &Segment<N>) {
        let matrix = &filter.system.transitions[segment.transition].matrix;
        let moved = &self.system.transitions[segment.transition];
        let carried = times_transposed(matrix, &filter.covariance_before(index));
        let half: Square<Lanes, N> = from_fn(|i| from_fn(|j| mix(&self.covariance[j], &matrix[i])));
        update_symmetric(&mut self.covariance, |_, i, j| {
            mix(&half[i], &matrix[j])
                + mix(&moved.matrix[i], &carried[j])
                + mix(&moved.matrix[j], &carried[i])
                + moved.covariance[i][j]
        });

        let previous = filter.state_before(segment.dates.start);
        for (root, position) in filter.system.slopes_of(segment.transition) {
            let (slope, moved) = (&filter.system.slopes[position], &self.system.slopes[position]);
            let by_root = self.state[root];
            update_symmetric(&mut self.covariance, |old, i, j| {
                old + moved[i][j] * previous[root] + by_root * slope[i][j]
            });
        }
        let (_, kept) = filter.truncations.on(segment.dates.start);
        let predicted =
            (segment.untruncated.is_some() && !kept.is_empty()).then_some(self.covariance);

        let mut covariance = segment.predicted;
        self.cells.clear();
        for &Gain { column, ref design, gain, variance, precision } in
            &filter.gains[segment.gains.clone()]
        {
            let moved = &self.system.measurements[column];
            let joint: [Lanes; N] =
                from_fn(|i| mix(&self.covariance[i], design) + mix(&moved.design, &covariance[i]));
            let by_variance =
                moved.noise + mix(&moved.design, &gain) * variance + mix(&joint, design);
            let scaled_gain: [Lanes; N] = from_fn(|i| joint[i] - by_variance * gain[i]);
            update_symmetric(&mut self.covariance, |old, i, j| {
                old - joint[i] * gain[j] - scaled_gain[j] * gain[i]
            });
            add_outer(&mut covariance, -variance, &gain);
            self.cells.push((scaled_gain.map(|entry| entry * precision), by_variance));
        }
        if let Some(predicted) = &predicted {
            kept.copy_lines(&mut self.covariance, predicted);
        }
    }

    /// Calls `visit` with each cell's position, and the derivatives of its innovation and of that
    /// innovation's variance.
    #[inline(always)]
    fn advance(
        &mut self,
        filter: &Kalman<N>,
        segment: &Segment<N>,
        date: usize,
        mut visit: impl FnMut(usize, Lanes, Lanes),
    ) {
        let transition = &filter.system.transitions[segment.transition];
        let moved = &self.system.transitions[segment.transition];
        let previous = filter.state_before(date);
        let mut tangent: [Lanes; N] = from_fn(|i| {
            moved.shift[i]
                + mix(&moved.matrix[i], &previous)
                + mix(&self.state, &transition.matrix[i])
        });
        let predicted = tangent;
        let mut state = transition.predict(&previous);
        let innovations = filter.innovations_on(segment.shelf + date);
        let cells = filter.gains[segment.gains.clone()].iter().zip(&self.cells);
        for (position, (cell, (by_gain, by_variance))) in cells.enumerate() {
            let innovation = innovations[cell.column];
            let moved = &self.system.measurements[cell.column];
            let by_innovation =
                -(moved.intercept + mix(&moved.design, &state) + mix(&tangent, &cell.design));
            for i in 0..N {
                tangent[i] += by_gain[i] * innovation + by_innovation * cell.gain[i];
            }
            add_scaled(&mut state, innovation, &cell.gain);
            visit(position, by_innovation, *by_variance);
        }
        self.state = tangent;
        if segment.untruncated.is_some() {
            let (truncated, kept) = filter.truncations.on(segment.dates.start);
            truncated.copy_entries(&mut self.state, &[Lanes::ZERO; N]);
            kept.copy_entries(&mut self.state, &predicted);
        }
    }
}

pub(super) fn scores<const N: usize>(filter: &Kalman<N>, tape: &Tape) -> DMatrix<f64> {
    let (mut tangents, mut jets) = (Tangent::all(filter, tape), Jets::default());
    let mut scores = DMatrix::zeros(filter.observations.dates.len(), tangents.len() * LANES);
    for (index, segment) in filter.segments.iter().enumerate() {
        Tangent::follow_trials(&mut tangents, filter, index, &mut jets);
        for (group, tangent) in tangents.iter_mut().enumerate() {
            tangent.open_segment(filter, index, segment);
            let gains = &filter.gains[segment.gains.clone()];
            for date in segment.dates.clone() {
                let innovations = filter.innovations_on(date);
                let mut score = Lanes::ZERO;
                tangent.advance(filter, segment, date, |position, by_innovation, by_variance| {
                    let Gain { column, precision, .. } = gains[position];
                    let ratio = innovations[column] * precision;
                    score +=
                        by_variance * (0.5 * (ratio * ratio - precision)) - by_innovation * ratio;
                });
                for (lane, value) in score.to_array().into_iter().enumerate() {
                    scores[(date, group * LANES + lane)] = value;
                }
            }
        }
    }
    scores.resize_horizontally(tape.inputs(), 0.0)
}

pub(super) fn information<const N: usize>(
    filter: &Kalman<N>,
    subsample: &Subsample,
    tape: &Tape,
) -> DMatrix<f64> {
    let (mut tangents, mut jets) = (Tangent::all(filter, tape), Jets::default());
    let mut sum = OuterSum::new(tangents.len() * LANES, filter.observations.columns.len());
    let mut roots = Vec::with_capacity(filter.observations.columns.len());
    let mut has_skipped = false;
    for (index, segment) in filter.segments.iter().enumerate() {
        let gains = &filter.gains[segment.gains.clone()];
        let (mut openings, mut counted, mut weighted, mut last_role) = (0, 0.0, 0.0, Role::Skipped);
        let most_openings = if has_skipped { CATCH_UP } else { 1 };
        for date in segment.dates.clone() {
            let role = subsample.roles[date];
            match role {
                Role::Skipped => {
                    has_skipped = true;
                    continue;
                }
                Role::WarmUp => {}
                Role::Counted => counted += 1.0,
                Role::Weighted => weighted += 1.0,
            }
            if role != std::mem::replace(&mut last_role, role) {
                let weight = |cell: &Gain<N>| {
                    if role == Role::Weighted { subsample.weights[cell.column] } else { 1.0 }
                };
                roots.clear();
                roots.extend(gains.iter().map(|cell| (weight(cell) * cell.precision).sqrt()));
            }
            Tangent::follow_trials(&mut tangents, filter, index, &mut jets);
            for (group, tangent) in tangents.iter_mut().enumerate() {
                if openings < most_openings {
                    tangent.open_segment(filter, index, segment);
                }
                tangent.advance(filter, segment, date, |position, by_innovation, _| {
                    sum.set(position, group, by_innovation * roots[position]);
                });
            }
            openings += 1;
            sum.commit(if role == Role::WarmUp { 0 } else { gains.len() });
        }
        if counted + weighted > 0.0 {
            for (position, cell) in gains.iter().enumerate() {
                let scale = (0.5 * (counted + weighted * subsample.weights[cell.column])).sqrt()
                    * cell.precision;
                for (group, tangent) in tangents.iter().enumerate() {
                    sum.set(position, group, tangent.cells[position].1 * scale);
                }
            }
            sum.commit(gains.len());
        }
    }
    sum.flush();
    sum.total.resize(tape.inputs(), tape.inputs(), 0.0)
}

/// A sum of outer products of vectors that arrive a few lanes at a time.
struct OuterSum {
    total: DMatrix<f64>,
    pending: Vec<f64>,
    committed: usize,
}

impl OuterSum {
    fn new(length: usize, batch: usize) -> Self {
        let pending = vec![0.0; (BLOCK + batch) * length];
        Self { total: DMatrix::zeros(length, length), pending, committed: 0 }
    }

    #[inline(always)]
    fn set(&mut self, vector: usize, group: usize, lanes: Lanes) {
        let start = (self.committed + vector) * self.total.nrows() + group * LANES;
        self.pending[start..start + LANES].copy_from_slice(&lanes.to_array());
    }

    fn commit(&mut self, vectors: usize) {
        self.committed += vectors;
        if self.committed >= BLOCK {
            self.flush();
        }
    }

    fn flush(&mut self) {
        let (length, count) = (self.total.nrows(), std::mem::take(&mut self.committed));
        if length > 0 && count > 0 {
            let columns = DMatrixView::from_slice(&self.pending, length, count);
            let rows = DMatrixView::<f64, Dyn, Dyn>::from_slice_with_strides(
                &self.pending,
                count,
                length,
                length,
                1,
            );
            self.total.gemm(1.0, &columns, &rows, 1.0);
        }
    }
}
