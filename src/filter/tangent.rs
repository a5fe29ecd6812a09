//! The derivatives of the filter's quantities in four parameters, carried forward through the equations
//! of [`kalman`](super::kalman).

use super::algebra::{Square, add_outer, add_scaled, times};
use super::jets::{Jet, Jets};
use super::kalman::Kalman;
use super::segment::{Gain, Segment};
use super::state_space::StateSpace;
use crate::math::lanes::Lanes;
use crate::math::lanes::vector::{Simd, Vector, with_simd};
use crate::math::tape::Tape;

/// Of a cell's gain, and of the variance of its innovation.
#[derive(Clone, Copy)]
pub(super) struct CellTangent<const N: usize> {
    gain: [Lanes; N],
    pub variance: Lanes,
}

pub(super) struct Tangent<const N: usize> {
    system: StateSpace<Lanes, N>,
    /// By column, whether these parameters move its design. Few do.
    moves_design: Vec<bool>,
    state: [Lanes; N],
    /// Its lower triangle.
    covariance: Square<Lanes, N>,
    /// Of the present segment.
    pub cells: Vec<CellTangent<N>>,
    /// Of the steps of the present formula.
    steps: Vec<Jet<Lanes, N>>,
}

/// Row `i` of a symmetric matrix, from its lower triangle, times a vector.
#[inline(always)]
fn row_times<S: Simd, const N: usize>(
    simd: S,
    lower: &Square<Lanes, N>,
    i: usize,
    vector: &[f64; N],
) -> Vector<S> {
    let mut sum = simd.of(lower[i][0]) * vector[0];
    for j in 1..N {
        sum = sum + simd.of(lower[i.max(j)][i.min(j)]) * vector[j];
    }
    sum
}

impl<const N: usize> Tangent<N> {
    /// One for each four of these inputs of the tape.
    pub fn all(filter: &Kalman<N>, tape: &Tape, inputs: &[usize]) -> Vec<Self> {
        let new = |tangents: Vec<Lanes>| {
            let StateSpace { terms, factors, roots, .. } = &filter.system;
            let mut system = StateSpace::zeros(filter.observations, terms.len(), *factors, roots);
            let mut tangents = tangents.into_iter();
            system.zip(&filter.source, |entry, _| *entry = tangents.next().unwrap_or_default());
            let none = [Lanes::ZERO; N];
            let columns = system.measurements.iter();
            Self {
                moves_design: columns
                    .map(|own| filter.formulas.passes > 0 || own.design != none)
                    .collect(),
                cells: vec![
                    CellTangent { gain: none, variance: Lanes::ZERO };
                    system.measurements.len()
                ],
                system,
                state: none,
                covariance: [none; N],
                steps: Vec::new(),
            }
        };
        tape.push_forward_from(&filter.entries, inputs).into_iter().map(new).collect()
    }

    /// Gives a segment's measurements the derivatives of its last linearisation.
    #[inline(never)]
    pub fn follow_trials(
        tangents: &mut [Self],
        filter: &Kalman<N>,
        index: usize,
        jets: &mut Jets<N>,
    ) {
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
                with_simd!(|simd| {
                    tangent.advance(simd, (filter, trial), date, |_, _, _| {});
                    let Self { system, state: moved, steps, .. } = tangent;
                    jets.push_forward(
                        simd,
                        &group.formula,
                        (terms, point),
                        (&system.terms, moved),
                        steps,
                    );
                    for (&column, &node) in group.columns.iter().zip(&group.formula.outputs) {
                        let (own, Jet { value, slope }) =
                            (&mut system.measurements[column], steps[node]);
                        let shift = simd.mix(&slope, point) + simd.mix(moved, &jets.at(node).slope);
                        (own.intercept, own.design) = ((simd.of(value) - shift).0, slope);
                    }
                });
                (tangent.state, tangent.covariance) = before;
            }
        }
    }

    /// For the segment at `index`, or one of its trials.
    #[inline(never)]
    pub fn open_segment(&mut self, filter: &Kalman<N>, index: usize, segment: &Segment<N>) {
        with_simd!(|simd| {
            let predicted = self.predict(simd, filter, index, segment);
            self.covariance = self.open_cells(simd, filter, segment, predicted);
            let (_, kept) = filter.truncations.on(segment.dates.start);
            if segment.untruncated.is_some() && !kept.is_empty() {
                kept.copy_lines(&mut self.covariance, &predicted);
            }
        })
    }

    /// The tangent of the predicted covariance.
    #[inline(always)]
    fn predict(
        &self,
        simd: impl Simd,
        filter: &Kalman<N>,
        index: usize,
        segment: &Segment<N>,
    ) -> Square<Lanes, N> {
        let matrix = &filter.system.transitions[segment.transition].matrix;
        let moved = &self.system.transitions[segment.transition];
        let carried = times(matrix, &filter.covariance_before(index));
        let mut predicted = moved.covariance;
        for i in 0..N {
            let mut half = [Lanes::ZERO; N];
            for (j, entry) in half.iter_mut().enumerate() {
                *entry = row_times(simd, &self.covariance, j, &matrix[i]).0;
            }
            for j in 0..N {
                if j <= i {
                    predicted[i][j] += simd.mix(&half, &matrix[j])
                        + simd.mix(&moved.matrix[i], &carried[j])
                        + simd.mix(&moved.matrix[j], &carried[i]);
                }
            }
        }
        let previous = filter.state_before(segment.dates.start);
        for (root, position) in filter.system.slopes_of(segment.transition) {
            let (slope, moved) = (&filter.system.slopes[position], &self.system.slopes[position]);
            for i in 0..N {
                for j in 0..N {
                    if j <= i {
                        predicted[i][j] += simd.of(moved[i][j]) * previous[root]
                            + simd.of(self.state[root]) * slope[i][j];
                    }
                }
            }
        }
        predicted
    }

    /// Takes that tangent through the cells.
    #[inline(always)]
    fn open_cells(
        &mut self,
        simd: impl Simd,
        filter: &Kalman<N>,
        segment: &Segment<N>,
        mut tangent: Square<Lanes, N>,
    ) -> Square<Lanes, N> {
        let (gains, mut covariance) = (&filter.gains[segment.gains.clone()], segment.predicted);
        let needs_covariance = self.moves_design.contains(&true);
        for (cell, own) in gains.iter().zip(&mut self.cells) {
            let Gain { column, ref design, ref gain, variance, precision, .. } = *cell;
            let moved = &self.system.measurements[column];
            let (mut joint, mut scaled_gain, mut by_variance) =
                ([Lanes::ZERO; N], [Lanes::ZERO; N], moved.noise);
            for (i, entry) in joint.iter_mut().enumerate() {
                *entry = row_times(simd, &tangent, i, design).0;
            }
            if self.moves_design[column] {
                for i in 0..N {
                    joint[i] += simd.mix(&moved.design, &covariance[i]);
                }
                by_variance += simd.mix(&moved.design, gain) * variance;
            }
            own.variance = (simd.mix(&joint, design) + by_variance).0;
            for i in 0..N {
                scaled_gain[i] = (simd.of(joint[i]) - simd.of(own.variance) * gain[i]).0;
                own.gain[i] = (simd.of(scaled_gain[i]) * precision).0;
            }
            for i in 0..N {
                for j in 0..N {
                    if j <= i {
                        tangent[i][j] -=
                            simd.of(joint[i]) * gain[j] + simd.of(scaled_gain[j]) * gain[i];
                    }
                }
            }
            if needs_covariance {
                add_outer(&mut covariance, -variance, gain);
            }
        }
        tangent
    }

    /// Calls `visit` with each cell's position, the derivative of its forecast, and its tangent.
    #[inline(always)]
    pub fn advance<S: Simd>(
        &mut self,
        simd: S,
        (filter, segment): (&Kalman<N>, &Segment<N>),
        date: usize,
        mut visit: impl FnMut(usize, Vector<S>, &CellTangent<N>),
    ) {
        let transition = &filter.system.transitions[segment.transition];
        let moved = &self.system.transitions[segment.transition];
        let (previous, mut tangent) = (filter.state_before(date), moved.shift);
        for (i, entry) in tangent.iter_mut().enumerate() {
            *entry += simd.mix(&moved.matrix[i], &previous)
                + simd.mix(&self.state, &transition.matrix[i]);
        }
        let predicted = tangent;
        let mut state = transition.predict(&previous);
        let innovations = filter.innovations.row(segment.shelf + date);
        let cells = filter.gains[segment.gains.clone()].iter().zip(&self.cells);
        for (position, (cell, own)) in cells.enumerate() {
            let (innovation, moved) =
                (innovations[cell.column], &self.system.measurements[cell.column]);
            let mut direct = moved.intercept;
            if self.moves_design[cell.column] {
                direct += simd.mix(&moved.design, &state);
            }
            let by_forecast = simd.mix(&tangent, &cell.design) + direct;
            for (i, entry) in tangent.iter_mut().enumerate() {
                *entry += simd.of(own.gain[i]) * innovation;
                *entry -= by_forecast * cell.gain[i];
            }
            add_scaled(&mut state, innovation, &cell.gain);
            visit(position, by_forecast, own);
        }
        self.state = tangent;
        if segment.untruncated.is_some() {
            let (truncated, kept) = filter.truncations.on(segment.dates.start);
            truncated.copy_entries(&mut self.state, &[Lanes::ZERO; N]);
            kept.copy_entries(&mut self.state, &predicted);
        }
    }
}
