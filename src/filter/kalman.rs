//! The Kalman filter, one cell at a time (Koopman and Durbin, 2000).
//!
//! A date predicts `x = c + T x` and `P = T P T' + Var(u)`. Each of its cells then has an
//! innovation `v` with variance `f`, and a gain `k`:
//!
//! ```text
//! v = y - d - z . x,   f = z' P z + h,   k = P z / f,   x += k v,   P -= f k k',
//! log-likelihood = -Σ (ln 2πf + v² / f) / 2.
//! ```
//!
//! No matrix is inverted, so missing cells and zero noise need no special case. Once `P` is in its
//! steady state, the gains are reused until the gaps or the time step change.

use std::cell::OnceCell;
use std::ops::Range;

use nalgebra::DMatrix;

use super::algebra::{Square, add_matrix, add_outer, add_scaled, apply, dot, sandwich};
use super::formulas::Formulas;
use super::jets::Jets;
use super::observations::Observations;
use super::state_space::StateSpace;
use super::subsample::Subsample;
use super::system::System;
use super::truncation::Truncations;
use crate::error::{Result, ensure};
use crate::math::tape::Var;
use crate::model::affine::Model;

/// The predicted covariance is steady when no correlation or relative variance moves by more.
const STEADY: f64 = 1e-12;

/// A cell's forecast variance below this share of its variance at the start of the date is lost
/// in rounding error.
const SINGULAR: f64 = 1e-13;

/// How one cell's innovation moves the state.
#[derive(Clone, Copy)]
pub(super) struct Gain<const N: usize> {
    pub column: usize,
    pub design: [f64; N],
    pub gain: [f64; N],
    /// Of the innovation.
    pub variance: f64,
    pub precision: f64,
}

/// Consecutive dates that share their covariances and gains. Before the steady state, each date
/// is a segment of its own.
pub(super) struct Segment<const N: usize> {
    pub dates: Range<usize>,
    pub gains: Range<usize>,
    pub transition: usize,
    pub predicted: Square<f64, N>,
    pub filtered: Square<f64, N>,
    /// Its position in [`Truncations::before`], if a factor was truncated.
    pub untruncated: Option<usize>,
    /// The [trials](super::extended) that led to the point at which its quotes are linearised.
    pub trials: Range<usize>,
    /// Added to a date, this gives the row of its state and innovations. Only a trial's is not zero.
    pub shelf: usize,
}

impl<const N: usize> Segment<N> {
    /// In the likelihood.
    #[inline(always)]
    pub fn weight(&self) -> f64 {
        f64::from(self.shelf == 0)
    }
}

/// What grows with the dates is reserved once.
pub(super) struct Kalman<'a, const N: usize> {
    pub observations: &'a Observations,
    pub formulas: &'a Formulas,
    pub source: System,
    /// Those of the source, in a list for the tape.
    pub entries: Vec<Var>,
    /// Their values.
    pub system: StateSpace<f64, N>,
    pub adjoint: StateSpace<f64, N>,
    pub segments: Vec<Segment<N>>,
    pub trials: Vec<Segment<N>>,
    pub jets: Jets<N>,
    pub gains: Vec<Gain<N>>,
    /// The filtered state of each date, and then those of the trials.
    pub states: Vec<[f64; N]>,
    /// Each cell less its forecast from all earlier cells, laid out like the observations.
    pub innovations: Vec<f64>,
    /// For each column, the adjoint of its gain and the sum of its squared innovations.
    pub segment_sums: Vec<([f64; N], f64)>,
    pub truncations: Truncations<N>,
    pub subsample: OnceCell<Subsample>,
}

impl<'a, const N: usize> Kalman<'a, N> {
    pub fn new(observations: &'a Observations, formulas: &'a Formulas, model: &Model) -> Self {
        let (factors, roots) = (model.factors.len(), model.root_factors());
        let (dates, cells) = (observations.dates.len(), observations.cells.len());
        let (terms, passes) = (formulas.extended_terms(), formulas.passes);
        Self {
            observations,
            formulas,
            source: System::default(),
            entries: Vec::new(),
            system: StateSpace::zeros(observations, terms, factors, &roots),
            adjoint: StateSpace::zeros(observations, terms, factors, &roots),
            segments: Vec::with_capacity(dates),
            trials: Vec::with_capacity(dates * passes),
            jets: Jets::default(),
            gains: Vec::with_capacity(if passes == 0 {
                cells
            } else {
                observations.values() * passes
            }),
            states: vec![[0.0; N]; dates * (1 + passes)],
            innovations: vec![0.0; cells * (1 + passes)],
            segment_sums: vec![([0.0; N], 0.0); observations.columns.len()],
            truncations: Truncations::new(model.truncation, dates, !roots.is_empty()),
            subsample: OnceCell::new(),
        }
    }

    pub fn load(&mut self, source: System) -> Result<()> {
        self.entries.clear();
        self.system.zip(&source, |value, entry| {
            *value = entry.value();
            self.entries.push(entry);
        });
        self.source = source;
        ensure!(
            self.entries.iter().all(|entry| entry.value().is_finite()),
            "the model's yields overflow at these parameter values: it explodes under Q"
        );
        Ok(())
    }

    pub fn forward(&mut self) -> Result<f64> {
        self.segments.clear();
        self.trials.clear();
        self.gains.clear();
        self.truncations.before.clear();
        let mut deviance = 0.0;
        let mut first = 0;
        while first < self.observations.dates.len() {
            let trials = self.run_trials(first)?;
            let (mut segment, log_determinant) = self.open_segment(first, true)?;
            segment.trials = trials;
            deviance += log_determinant * segment.dates.len() as f64 + self.update_states(&segment);
            if !self.system.roots.is_empty() {
                self.truncate(&mut segment);
            }
            first = segment.dates.end;
            self.segments.push(segment);
        }
        ensure!(deviance.is_finite(), "the likelihood overflows at these parameter values");
        Ok(-0.5 * deviance)
    }

    /// The covariance recursion for one date, and the log determinant of 2π times the covariance
    /// of its cells. In the steady state the segment runs on until the gaps change.
    pub fn open_segment(&mut self, first: usize, has_cells: bool) -> Result<(Segment<N>, f64)> {
        let observations = self.observations;
        let index = observations.transitions[first];
        let transition = &self.system.transitions[index];
        let mut predicted = transition.covariance;
        let mut end = first + 1;
        if let Some(previous) = self.segments.last() {
            add_matrix(&mut predicted, 1.0, &sandwich(&transition.matrix, &previous.filtered));
            for (root, slope) in self.system.slopes_of(index) {
                let level = self.states[first - 1][root];
                add_matrix(&mut predicted, level, &self.system.slopes[slope]);
            }
            let may_be_steady = observations.repeats[first]
                && self.system.roots.is_empty()
                && self.formulas.on(first).is_none();
            if may_be_steady && is_steady(&previous.predicted, &predicted) {
                end += observations.repeats[end..].iter().take_while(|&&repeats| repeats).count();
            }
        }

        let first_gain = self.gains.len();
        let mut covariance = predicted;
        let (mut log_determinant, mut product) = (0.0, 1.0);
        let row = if has_cells { observations.row(first) } else { &[] };
        for (column, _) in row.iter().enumerate().filter(|(_, y)| !y.is_nan()) {
            let measurement = &self.system.measurements[column];
            let design = &measurement.design;
            let joint = apply(&covariance, design);
            let variance = measurement.noise + dot(design, &joint);
            let scale: f64 = (0..N).map(|i| design[i] * design[i] * predicted[i][i]).sum();
            ensure!(
                variance > SINGULAR * scale && variance > 1e-100,
                "the model leaves no room for error in `{}` on {}: no more columns can have zero \
                 noise than there are factors with a volatility",
                observations.columns[column].label,
                observations.dates[first]
            );
            let precision = variance.recip();
            add_outer(&mut covariance, -precision, &joint);
            let gain = joint.map(|entry| entry * precision);
            self.gains.push(Gain { column, design: *design, gain, variance, precision });
            // One logarithm serves many cells.
            product *= std::f64::consts::TAU * variance;
            if !(1e-150..1e150).contains(&product) {
                log_determinant += product.ln();
                product = 1.0;
            }
        }
        let gains = first_gain..self.gains.len();
        let segment = Segment {
            dates: first..end,
            gains,
            transition: index,
            predicted,
            filtered: covariance,
            untruncated: None,
            trials: 0..0,
            shelf: 0,
        };
        Ok((segment, log_determinant + product.ln()))
    }

    /// Filters the state through a segment; returns the sum of squared standardised innovations.
    pub fn update_states(&mut self, segment: &Segment<N>) -> f64 {
        let transition = &self.system.transitions[segment.transition];
        let gains = &self.gains[segment.gains.clone()];
        let width = self.observations.columns.len();
        let mut state = self.state_before(segment.dates.start);
        let mut total = 0.0;
        for date in segment.dates.clone() {
            let row = self.observations.row(date);
            let innovations = &mut self.innovations[(segment.shelf + date) * width..][..width];
            let mut squares = 0.0;
            state = transition.predict(&state);
            for cell in gains {
                let intercept = self.system.measurements[cell.column].intercept;
                let innovation = row[cell.column] - intercept - dot(&cell.design, &state);
                add_scaled(&mut state, innovation, &cell.gain);
                innovations[cell.column] = innovation;
                squares += innovation * innovation * cell.precision;
            }
            self.states[segment.shelf + date] = state;
            total += squares;
        }
        total
    }

    /// For a segment of one date, which every segment is where there are square-root factors.
    #[inline]
    fn truncate(&mut self, segment: &mut Segment<N>) {
        let date = segment.dates.start;
        if self.truncations.are_needed(date, &self.system.roots, &self.states[date]) {
            let mean =
                self.system.transitions[segment.transition].predict(&self.state_before(date));
            let updated = (&mut self.states[date], &mut segment.filtered);
            segment.untruncated =
                Some(self.truncations.apply(date, (&mean, &segment.predicted), updated));
        }
    }

    /// The stationary law forgets its start, so any state serves before the first date.
    #[inline(always)]
    pub fn state_before(&self, date: usize) -> [f64; N] {
        date.checked_sub(1).map_or([0.0; N], |previous| self.states[previous])
    }

    /// The filtered covariance that a segment starts from.
    pub fn covariance_before(&self, segment: usize) -> Square<f64, N> {
        segment.checked_sub(1).map_or([[0.0; N]; N], |previous| self.segments[previous].filtered)
    }

    #[inline(always)]
    pub fn innovations_on(&self, date: usize) -> &[f64] {
        let width = self.observations.columns.len();
        &self.innovations[date * width..][..width]
    }

    pub fn mean_square(&self, column: usize) -> f64 {
        let measurement = &self.system.measurements[column];
        let (mut total, mut count) = (0.0, 0.0);
        for (date, state) in self.states[..self.observations.dates.len()].iter().enumerate() {
            let observed = self.observations.row(date)[column];
            if !observed.is_nan() {
                total +=
                    (observed - measurement.intercept - dot(&measurement.design, state)).powi(2);
                count += 1.0;
            }
        }
        total / count
    }

    pub fn unpadded(&self, states: &[[f64; N]]) -> DMatrix<f64> {
        DMatrix::from_fn(states.len(), self.system.factors, |t, i| states[t][i])
    }
}

fn is_steady<const N: usize>(before: &Square<f64, N>, now: &Square<f64, N>) -> bool {
    (0..N).all(|i| {
        (0..=i).all(|j| {
            (now[i][j] - before[i][j]).powi(2) <= STEADY * STEADY * (now[i][i] * now[j][j]).abs()
        })
    })
}
