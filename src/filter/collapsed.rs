//! Many noisy cells of a date as one cell for each factor (Jungbacker and Koopman, 2015).
//!
//! Divide each column by the deviation `s` of its noise, and factor the design as `Z = Q C`, where `Q`
//! has orthonormal columns. For the forecast errors `e`, the filter takes the cells `Q'e`, with the design
//! `C` and unit noise. The rest of `e` says nothing of the state, and adds `|e|² - |Q'e|²` to the deviance.
//!
//! The gradient does not pass through the factorisation. With the state `x` and covariance `P` after
//! these cells, their adjoints `r` and `R`, and a column's scaled design `z` and residual `e` at `x`,
//!
//! ```text
//! u = P r,   M = P / 2 + P R P,   a = e - z . u,
//! by_intercept = a / s,   by_design = (a x + e u - 2 M z) / s,   by_noise = (e a - e² / 2 + z' M z - 1 / 2) / s².
//! ```
//!
//! That loses digits as the noise vanishes, so a column with little noise stays a cell of its own.

use std::ops::Range;

use super::algebra::{Square, add_matrix, add_outer, add_scaled, combine, dot, sandwich};
use super::segment::{Deviance, Gain};
use super::state_space::MeasurementEquation;
use crate::math::lanes::vector::{Simd, Vector};
use crate::math::lanes::{LANES, Lanes, array};

/// A column is collapsed if the factors' variance in it is below this multiple of its noise variance.
const NOISY: f64 = 1e3;

/// A date on which those multiples add up to more than this takes its cells one by one.
const TOO_EXACT: f64 = 1e5;

/// Four columns, each divided by the deviation of its noise. A lane without one has a zero `scale`.
#[derive(Clone, Copy)]
struct Four<const N: usize> {
    columns: [usize; LANES],
    intercept: Lanes,
    scale: Lanes,
    design: [Lanes; N],
    basis: [Lanes; N],
}

impl<const N: usize> Four<N> {
    #[inline(always)]
    fn errors<S: Simd>(&self, simd: S, row: &[f64], state: &[f64; N]) -> Vector<S> {
        let observed = Lanes::from_fn(|lane| row[self.columns[lane]]);
        (simd.of(observed) - self.intercept) * self.scale - simd.mix(&self.design, state)
    }
}

/// The collapse of one pattern of gaps.
pub(super) struct Collapse<const N: usize> {
    /// Those for which it was made.
    pub dates: Range<usize>,
    /// The columns with a value that it leaves out.
    pub others: Vec<usize>,
    fours: Vec<Four<N>>,
    /// `C`, and `C'C`.
    design: Square<f64, N>,
    information: Square<f64, N>,
    /// `Σ ln(2π s²)`.
    log_noise: f64,
    /// The sums over dates of the terms above that differ by column, of `M`, and of 1.
    by_fours: Vec<MeasurementEquation<Lanes, N>>,
    spread: Square<f64, N>,
    count: f64,
}

/// The collapsed cells of one date, each with its innovation.
pub(super) type Cells<const N: usize> = [(Gain<N>, f64); N];

impl<const N: usize> Collapse<N> {
    /// For dates with the gaps of `row`, and a covariance near `predicted`. `None` if it would save little.
    pub fn new(
        measurements: &[MeasurementEquation<f64, N>],
        (dates, row): (Range<usize>, &[f64]),
        predicted: &Square<f64, N>,
    ) -> Option<Self> {
        let is_noisy = |&column: &usize| {
            let MeasurementEquation { noise, design, .. } = &measurements[column];
            *noise > 1e-100 && dot(design, &combine(predicted, design)) < NOISY * noise
        };
        let (noisy, others): (Vec<usize>, Vec<usize>) =
            (0..row.len()).filter(|&column| !row[column].is_nan()).partition(is_noisy);
        if !Self::is_worthwhile(noisy.len()) {
            return None;
        }
        let four = |chunk: &[usize]| {
            let columns: [usize; LANES] = array(|lane| chunk[lane.min(chunk.len() - 1)]);
            let own = |lane: usize| &measurements[columns[lane]];
            let scale =
                Lanes::from_fn(|lane| f64::from(lane < chunk.len()) / own(lane).noise.sqrt());
            let design = array(|i| Lanes::from_fn(|lane| own(lane).design[i]) * scale);
            Four {
                columns,
                intercept: Lanes::from_fn(|lane| own(lane).intercept),
                scale,
                design,
                basis: design,
            }
        };
        let mut fours: Vec<Four<N>> = noisy.chunks(LANES).map(four).collect();

        // Modified Gram-Schmidt. A factor that these columns do not show leaves an idle cell.
        let (mut design, mut information) = ([[0.0; N]; N], [[0.0; N]; N]);
        for (k, row) in design.iter_mut().enumerate() {
            let product = |fours: &[Four<N>], j: usize| -> f64 {
                fours.iter().map(|four| (four.basis[k] * four.basis[j]).sum()).sum()
            };
            row[k] = product(&fours, k).sqrt();
            let scale = if row[k] > 1e-100 { row[k].recip() } else { 0.0 };
            fours.iter_mut().for_each(|four| four.basis[k] = four.basis[k] * scale);
            for (j, entry) in row.iter_mut().enumerate().skip(k + 1) {
                *entry = product(&fours, j);
                fours.iter_mut().for_each(|four| four.basis[j] -= four.basis[k] * *entry);
            }
            add_outer(&mut information, 1.0, row);
        }
        let mut noise = Deviance::ZERO;
        noisy.iter().for_each(|&column| noise.add_variance(measurements[column].noise));
        let none = MeasurementEquation {
            intercept: Lanes::ZERO,
            noise: Lanes::ZERO,
            design: [Lanes::ZERO; N],
        };
        let (by_fours, spread) = (vec![none; fours.len()], [[0.0; N]; N]);
        Some(Self {
            dates,
            others,
            fours,
            design,
            information,
            log_noise: noise.total(),
            by_fours,
            spread,
            count: 0.0,
        })
    }

    pub fn is_worthwhile(columns: usize) -> bool {
        columns > 2 * N + 2
    }

    #[inline(always)]
    pub fn is_accurate(&self, predicted: &Square<f64, N>) -> bool {
        (0..N).fold(0.0, |sum, i| sum + dot(&self.information[i], &predicted[i])) < TOO_EXACT
    }

    /// Updates a date's predicted state and covariance.
    #[inline(always)]
    pub fn update(
        &self,
        simd: impl Simd,
        row: &[f64],
        (state, covariance): (&mut [f64; N], &mut Square<f64, N>),
        deviance: &mut Deviance,
    ) -> Cells<N> {
        let (mut projected, mut squares) = ([Lanes::ZERO; N], Lanes::ZERO);
        for four in &self.fours {
            let errors = four.errors(simd, row, state);
            squares += errors * errors;
            for (sum, &basis) in projected.iter_mut().zip(&four.basis) {
                *sum += errors * basis;
            }
        }
        let (mut moved, mut rest) = ([0.0; N], squares.sum());
        let mut cells = [(Gain::IDLE, 0.0); N];
        for k in 0..N {
            let equation =
                MeasurementEquation { intercept: 0.0, noise: 1.0, design: self.design[k] };
            let (cell, error) = (Gain::new(k, &equation, covariance), projected[k].sum());
            let innovation = error - dot(&cell.design, &moved);
            add_scaled(&mut moved, innovation, &cell.gain);
            rest += innovation * innovation * cell.precision - error * error;
            deviance.add_log(cell.variance);
            cells[k] = (cell, innovation);
        }
        add_scaled(state, 1.0, &moved);
        deviance.sum += rest + self.log_noise;
        cells
    }

    /// Takes the adjoints from the state and covariance that [`update`](Self::update) gave, back to the
    /// prediction.
    #[inline(always)]
    pub fn undo(
        &mut self,
        simd: impl Simd,
        (row, cells): (&[f64], &Cells<N>),
        (state, covariance): (&[f64; N], &Square<f64, N>),
        (by_state, by_covariance): (&mut [f64; N], &mut Square<f64, N>),
    ) {
        let pull = combine(covariance, by_state);
        for (four, by) in self.fours.iter().zip(&mut self.by_fours) {
            let errors = four.errors(simd, row, state);
            let left = errors - simd.mix(&four.design, &pull);
            by.intercept += left;
            by.noise += errors * (left - errors * 0.5);
            for i in 0..N {
                by.design[i] += left * state[i] + errors * pull[i];
            }
        }
        add_matrix(&mut self.spread, 0.5, covariance);
        add_matrix(&mut self.spread, 1.0, &sandwich(covariance, by_covariance));
        self.count += 1.0;

        for (cell, innovation) in cells.iter().rev() {
            let by_gain = array(|i| innovation * by_state[i]);
            let direct = 0.5 * cell.precision * (innovation * innovation * cell.precision - 1.0);
            cell.undo(by_covariance, &by_gain, direct);
            add_scaled(by_state, -cell.innovation_adjoint(by_state, *innovation), &cell.design);
        }
    }

    /// Moves what [`undo`](Self::undo) has gathered to the adjoints of the columns.
    pub fn hand_over(&mut self, adjoints: &mut [MeasurementEquation<f64, N>]) {
        let (spread, count) =
            (std::mem::replace(&mut self.spread, [[0.0; N]; N]), std::mem::take(&mut self.count));
        for (four, by) in self.fours.iter().zip(&mut self.by_fours) {
            for (lane, (&column, scale)) in four.columns.iter().zip(four.scale.0).enumerate() {
                let design: [f64; N] = array(|i| four.design[i].0[lane]);
                let (adjoint, weighted) = (&mut adjoints[column], combine(&spread, &design));
                adjoint.intercept += by.intercept.0[lane] * scale;
                adjoint.noise +=
                    (by.noise.0[lane] + dot(&design, &weighted) - 0.5 * count) * scale * scale;
                add_scaled(
                    &mut adjoint.design,
                    scale,
                    &array(|i| by.design[i].0[lane] - 2.0 * weighted[i]),
                );
            }
            (by.intercept, by.noise, by.design) = (Lanes::ZERO, Lanes::ZERO, [Lanes::ZERO; N]);
        }
    }
}
