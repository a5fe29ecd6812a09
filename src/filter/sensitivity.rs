//! Derivatives carried forward through the filter, for what the gradient alone cannot give: each
//! date's score, and the Fisher information (Harvey, 1989, section 3.4).
//!
//! Each is a sum over cells, whose innovation `v` has the variance `f`:
//!
//! ```text
//! score = Σ (v² / f - 1) df / 2f - v dv / f,   information = Σ dv dv' / f + df df' / 2f².
//! ```

use nalgebra::DMatrix;

use super::jets::Jets;
use super::kalman::Kalman;
use super::outer_sum::OuterSum;
use super::segment::Gain;
use super::subsample::{Role, Subsample};
use super::tangent::Tangent;
use crate::math::lanes::vector::{Simd, with_simd};
use crate::math::lanes::{LANES, Lanes};
use crate::math::tape::Tape;

/// After skipped dates, a steady segment repeats its covariance step this often to catch up.
const CATCH_UP: usize = 12;

pub(crate) struct Sensitivity {
    pub information: DMatrix<f64>,
    /// Each date's in a row. Those of skipped dates are zero.
    pub scores: DMatrix<f64>,
}

/// In these inputs of the tape. The entries of the others are zero.
pub(super) fn sensitivity<const N: usize>(
    filter: &Kalman<N>,
    subsample: &Subsample,
    (tape, inputs): (&Tape, &[usize]),
) -> Sensitivity {
    let (dates, mut tangents) =
        (filter.observations.dates.len(), Tangent::all(filter, tape, inputs));
    let mut sum = OuterSum::new(tangents.len(), filter.observations.columns.len());
    let mut lanes =
        vec![Lanes::ZERO; if subsample.has_scores { dates * tangents.len() } else { 0 }];
    with_simd!(|simd| follow(simd, (filter, subsample), &mut tangents, (&mut sum, &mut lanes)));

    let rows = if subsample.has_scores { dates } else { 0 };
    let (own, size) = (sum.finish(inputs.len()), tape.inputs());
    let (mut information, mut scores) = (DMatrix::zeros(size, size), DMatrix::zeros(rows, size));
    for (i, &input) in inputs.iter().enumerate() {
        inputs.iter().enumerate().for_each(|(j, &other)| information[(other, input)] = own[(j, i)]);
        (0..rows)
            .for_each(|t| scores[(t, input)] = lanes[t * tangents.len() + i / LANES].0[i % LANES]);
    }
    Sensitivity { information, scores }
}

/// `scores` are by date and then tangent, unless they are empty.
#[inline(always)]
fn follow<const N: usize>(
    simd: impl Simd,
    (filter, subsample): (&Kalman<N>, &Subsample),
    tangents: &mut [Tangent<N>],
    (sum, scores): (&mut OuterSum, &mut [Lanes]),
) {
    let (mut jets, groups) = (Jets::default(), tangents.len());
    // For each cell of a date: the root of its weight in the information, and `v / f`.
    let (mut roots, mut ratios) = (Vec::new(), vec![0.0; filter.observations.columns.len()]);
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
            if filter.formulas.passes > 0 {
                Tangent::follow_trials(tangents, filter, index, &mut jets);
            }
            let innovations = filter.innovations.row(date);
            for (ratio, cell) in ratios.iter_mut().zip(gains) {
                *ratio = innovations[cell.column] * cell.precision;
            }
            for (group, tangent) in tangents.iter_mut().enumerate() {
                if openings < most_openings {
                    tangent.open_segment(filter, index, segment);
                }
                let (vectors, mut score) = (sum.next(group), Lanes::ZERO);
                tangent.advance(
                    simd,
                    (filter, segment),
                    date,
                    #[inline(always)]
                    |k, by_forecast, own| {
                        vectors[k] = (by_forecast * roots[k]).0;
                        if !scores.is_empty() {
                            let by_variance = 0.5 * (ratios[k] * ratios[k] - gains[k].precision);
                            score += by_forecast * ratios[k] + simd.of(own.variance) * by_variance;
                        }
                    },
                );
                if let Some(entry) = scores.get_mut(date * groups + group) {
                    *entry = score;
                }
            }
            openings += 1;
            sum.commit(if role == Role::WarmUp { 0 } else { gains.len() });
        }
        if counted + weighted > 0.0 {
            for (k, cell) in gains.iter().enumerate() {
                let scale = (0.5 * (counted + weighted * subsample.weights[cell.column])).sqrt()
                    * cell.precision;
                for (group, tangent) in tangents.iter().enumerate() {
                    sum.next(group)[k] = (simd.of(tangent.cells[k].variance) * scale).0;
                }
            }
            sum.commit(gains.len());
        }
    }
}
