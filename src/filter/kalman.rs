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
//! No matrix is inverted, so missing cells and zero noise need no special case. There are two short
//! cuts. Once `P` is in its [steady](super::steady) state, the gains are reused until the gaps or the time
//! step change. Until then, a date with many columns is [collapsed](super::collapsed).

use std::ops::Range;

use nalgebra::DMatrix;

use super::algebra::{Square, add_matrix, add_scaled, dot, sandwich};
use super::blocks::Blocks;
use super::collapsed::{Cells, Collapse};
use super::formulas::Formulas;
use super::jets::Jets;
use super::observations::Observations;
use super::segment::{Deviance, Gain, Segment};
use super::state_space::StateSpace;
use super::system::System;
use super::truncation::Truncations;
use crate::error::{Error, Result, ensure, error};
use crate::math::lanes::LANES;
use crate::math::lanes::vector::{Simd, with_simd};
use crate::math::tape::Var;
use crate::model::affine::Model;

/// The predicted covariance is steady when no correlation or relative variance moves by more.
const STEADY: f64 = 1e-12;

/// A cell's forecast variance below this share of its variance at the start of the date is lost
/// in rounding error.
const SINGULAR: f64 = 1e-13;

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
    /// Each cell less its forecast from all earlier cells, in the rows of the states.
    pub innovations: Blocks,
    pub collapses: Vec<Collapse<N>>,
    /// For each collapsed date, the position of its collapse, and its cells.
    pub collapsed: Vec<(usize, Cells<N>)>,
    /// For each column, the adjoint of its gain and the sum of its squared innovations.
    pub segment_sums: Vec<([f64; N], f64)>,
    pub truncations: Truncations<N>,
}

impl<'a, const N: usize> Kalman<'a, N> {
    pub fn new(observations: &'a Observations, formulas: &'a Formulas, model: &Model) -> Self {
        let (factors, roots) = (model.factors.len(), model.root_factors());
        let (dates, cells) = (observations.dates.len(), observations.cells.len());
        let (terms, passes) = (formulas.extended_terms(), formulas.passes);
        let is_wide = Collapse::<N>::is_worthwhile(observations.columns.len()) && passes == 0;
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
            innovations: Blocks::zeros(dates * (1 + passes), observations.columns.len()),
            collapses: Vec::new(),
            collapsed: Vec::with_capacity(if is_wide { dates } else { 0 }),
            segment_sums: vec![([0.0; N], 0.0); observations.columns.len()],
            truncations: Truncations::new(model.truncation, dates, !roots.is_empty()),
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
        self.collapses.clear();
        self.collapsed.clear();
        self.truncations.before.clear();
        let deviance = with_simd!(|simd| self.take_dates(simd))?.total();
        ensure!(deviance.is_finite(), "the likelihood overflows at these parameter values");
        Ok(-0.5 * deviance)
    }

    #[inline(always)]
    fn take_dates(&mut self, simd: impl Simd) -> Result<Deviance> {
        let (mut deviance, mut first) = (Deviance::ZERO, 0);
        while first < self.observations.dates.len() {
            let mut segment = self.predict(first);
            if self.formulas.passes > 0 {
                segment.trials = self.run_trials(&segment)?;
            }
            if self.can_collapse(&segment) {
                self.take_collapsed(simd, &mut segment, &mut deviance)?;
            } else if segment.dates.len() == 1 {
                self.open_cells(&mut segment, &mut deviance)?;
                deviance.sum += self.update_states(&segment, segment.dates.clone());
            } else {
                deviance.sum += self.take_steady(&mut segment)?;
            }
            if !self.system.roots.is_empty() {
                self.truncate(&mut segment);
            }
            first = segment.dates.end;
            self.segments.push(segment);
        }
        Ok(deviance)
    }

    /// The next segment, as yet without cells. In the steady state it runs on until the gaps change.
    #[inline(always)]
    fn predict(&self, first: usize) -> Segment<N> {
        let index = self.observations.transitions[first];
        let transition = &self.system.transitions[index];
        let (mut predicted, mut end) = (transition.covariance, first + 1);
        if let Some(previous) = self.segments.last() {
            add_matrix(&mut predicted, 1.0, &sandwich(&transition.matrix, &previous.filtered));
            for (root, slope) in self.system.slopes_of(index) {
                let level = self.states[first - 1][root];
                add_matrix(&mut predicted, level, &self.system.slopes[slope]);
            }
            let may_be_steady = self.observations.repeats[first]
                && self.system.roots.is_empty()
                && self.formulas.on(first).is_none();
            if may_be_steady && is_steady(&previous.predicted, &predicted) {
                end = self.observations.end_of_repeats(first);
            }
        }
        Segment {
            dates: first..end,
            gains: 0..0,
            transition: index,
            predicted,
            filtered: predicted,
            collapsed: None,
            untruncated: None,
            trials: 0..0,
            shelf: 0,
        }
    }

    /// The covariance recursion through all the cells of a segment's first date.
    #[inline(always)]
    pub fn open_cells(&mut self, segment: &mut Segment<N>, deviance: &mut Deviance) -> Result<()> {
        let (row, mut covariance) = (self.observations.row(segment.dates.start), segment.predicted);
        let first = self.gains.len();
        for (column, value) in row.iter().enumerate() {
            if !value.is_nan() {
                deviance.add_variance(self.open_cell(segment, column, &mut covariance)?);
            }
        }
        (segment.gains, segment.filtered) = (first..self.gains.len(), covariance);
        Ok(())
    }

    /// Gives the variance of the cell's innovation.
    #[inline(always)]
    fn open_cell(
        &mut self,
        segment: &Segment<N>,
        column: usize,
        covariance: &mut Square<f64, N>,
    ) -> Result<f64> {
        let cell = Gain::new(column, &self.system.measurements[column], covariance);
        let mut scale = 0.0;
        for i in 0..N {
            scale += cell.design[i] * cell.design[i] * segment.predicted[i][i];
        }
        self.gains.push(cell);
        match cell.variance > SINGULAR * scale && cell.variance > 1e-100 {
            true => Ok(cell.variance),
            false => Err(self.no_room(segment.dates.start, column)),
        }
    }

    #[cold]
    fn no_room(&self, date: usize, column: usize) -> Error {
        error!(
            "the model leaves no room for error in `{}` on {}: no more columns can have zero \
             noise than there are factors with a volatility",
            self.observations.columns[column].label, self.observations.dates[date]
        )
    }

    /// Filters the state through some dates of a segment; returns the sum of squared standardised
    /// innovations.
    #[inline(always)]
    pub fn update_states(&mut self, segment: &Segment<N>, dates: Range<usize>) -> f64 {
        let mut total = 0.0;
        for date in dates {
            let mut state = self.predicted_state(segment, date);
            total += self.take_cells(segment, date, &mut state);
            self.states[segment.shelf + date] = state;
        }
        total
    }

    #[inline(always)]
    fn predicted_state(&self, segment: &Segment<N>, date: usize) -> [f64; N] {
        self.system.transitions[segment.transition].predict(&self.state_before(date))
    }

    #[inline(always)]
    fn take_cells(&mut self, segment: &Segment<N>, date: usize, state: &mut [f64; N]) -> f64 {
        let (row, mut squares) = (self.observations.row(date), 0.0);
        for cell in &self.gains[segment.gains.clone()] {
            let innovation = row[cell.column] - cell.intercept - dot(&cell.design, state);
            add_scaled(state, innovation, &cell.gain);
            self.innovations.set(segment.shelf + date, cell.column, innovation);
            squares += innovation * innovation * cell.precision;
        }
        squares
    }

    /// Gives the deviance of all the segment's dates.
    #[inline(never)]
    fn take_steady(&mut self, segment: &mut Segment<N>) -> Result<f64> {
        let (mut each, mut rest) = (Deviance::ZERO, segment.dates.clone());
        self.open_cells(segment, &mut each)?;
        let mut total = each.total() * rest.len() as f64;
        if let Some(blocks) = segment.blocks() {
            total += self.update_states(segment, rest.start..blocks.start * LANES);
            rest.start = blocks.end * LANES;
            total += self.update_blocks(segment, blocks);
        }
        Ok(total + self.update_states(segment, rest))
    }

    /// Whether the last collapse suits the segment. One is made on the first of some dates that repeat.
    #[inline(always)]
    fn can_collapse(&mut self, segment: &Segment<N>) -> bool {
        let (sample, date) = (self.observations, segment.dates.start);
        if !Collapse::<N>::is_worthwhile(sample.columns.len()) || self.formulas.passes > 0 {
            return false;
        }
        if !sample.repeats[date] && sample.repeats.get(date + 1) == Some(&true) {
            let pattern = (date..sample.end_of_repeats(date), sample.row(date));
            self.collapses.extend(Collapse::new(
                &self.system.measurements,
                pattern,
                &segment.predicted,
            ));
        }
        match self.collapses.last() {
            Some(last) if segment.dates.len() == 1 && date < last.dates.end => {
                last.is_accurate(&segment.predicted)
            }
            _ => false,
        }
    }

    #[inline(always)]
    fn take_collapsed(
        &mut self,
        simd: impl Simd,
        segment: &mut Segment<N>,
        deviance: &mut Deviance,
    ) -> Result<()> {
        let (date, last, first) = (segment.dates.start, self.collapses.len() - 1, self.gains.len());
        let (mut state, mut covariance) = (self.predicted_state(segment, date), segment.predicted);
        let row = self.observations.row(date);
        let cells = self.collapses[last].update(simd, row, (&mut state, &mut covariance), deviance);
        segment.collapsed = Some(self.collapsed.len());
        self.collapsed.push((last, cells));
        for other in 0..self.collapses[last].others.len() {
            let column = self.collapses[last].others[other];
            deviance.add_variance(self.open_cell(segment, column, &mut covariance)?);
        }
        (segment.gains, segment.filtered) = (first..self.gains.len(), covariance);
        deviance.sum += self.take_cells(segment, date, &mut state);
        self.states[date] = state;
        Ok(())
    }

    /// Gives the wanted dates all their own cells, if they were collapsed. Their states stay as they are.
    pub fn expand(&mut self, is_wanted: impl Fn(usize) -> bool) {
        let mut segments = std::mem::take(&mut self.segments);
        for segment in &mut segments {
            let date = segment.dates.start;
            if segment.collapsed.is_some() && is_wanted(date) {
                let (row, first) = (self.observations.row(date), self.gains.len());
                let (mut state, mut covariance) =
                    (self.predicted_state(segment, date), segment.predicted);
                for column in (0..row.len()).filter(|&column| !row[column].is_nan()) {
                    self.gains.push(Gain::new(
                        column,
                        &self.system.measurements[column],
                        &mut covariance,
                    ));
                }
                (segment.gains, segment.collapsed) = (first..self.gains.len(), None);
                self.take_cells(segment, date, &mut state);
            }
        }
        self.segments = segments;
    }

    /// For a segment of one date, which every segment is where there are square-root factors.
    #[inline(always)]
    fn truncate(&mut self, segment: &mut Segment<N>) {
        let date = segment.dates.start;
        if self.truncations.are_needed(date, &self.system.roots, &self.states[date]) {
            let mean = self.predicted_state(segment, date);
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
    #[inline(always)]
    pub fn covariance_before(&self, segment: usize) -> Square<f64, N> {
        segment.checked_sub(1).map_or([[0.0; N]; N], |previous| self.segments[previous].filtered)
    }

    /// Each column's mean squared residual, as if it were affine.
    pub fn affine_squares(&self) -> Vec<f64> {
        let mut sums = vec![(0.0, 0.0); self.observations.columns.len()];
        for (date, state) in self.states[..self.observations.dates.len()].iter().enumerate() {
            let cells = self.observations.row(date).iter().zip(&self.system.measurements);
            for ((observed, own), (total, count)) in cells.zip(&mut sums) {
                if !observed.is_nan() {
                    *total += (observed - own.intercept - dot(&own.design, state)).powi(2);
                    *count += 1.0;
                }
            }
        }
        sums.into_iter().map(|(total, count)| total / count).collect()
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
