//! The filter itself, which keeps what the derivative passes need.

use std::cell::OnceCell;
use std::ops::Range;

use nalgebra::DMatrix;

use super::observations::Observations;
use super::padded::{
    Measurement, Padded, Square, add_matrix, add_outer, add_scaled, apply, dot, sandwich,
};
use super::thinning::Thinning;
use super::truncation::{Cut, Uncut};
use crate::error::{Result, ensure};
use crate::model::affine::{Model, Truncation};

/// The predicted covariance has settled when no correlation or relative variance moves by more.
const SETTLED: f64 = 1e-12;

/// A cell's forecast variance below this share of its variance at the start of the date is lost
/// in rounding error.
const SINGULAR: f64 = 1e-13;

/// How one cell's surprise moves the state.
#[derive(Clone, Copy)]
pub(super) struct Gain<const N: usize> {
    pub column: usize,
    pub gain: [f64; N],
    /// Of the surprise.
    pub variance: f64,
    pub precision: f64,
}

/// Consecutive dates that share their covariances and gains. Until the filter settles, each date
/// is a stretch of its own.
pub(super) struct Stretch<const N: usize> {
    pub dates: Range<usize>,
    pub gains: Range<usize>,
    pub transition: usize,
    pub predicted: Square<f64, N>,
    pub filtered: Square<f64, N>,
    /// Its position among the dates on which a factor was cut.
    pub uncut: Option<usize>,
}

/// All its storage is reserved once, so no pass allocates.
pub(super) struct Kalman<'a, const N: usize> {
    pub observations: &'a Observations,
    pub system: Padded<f64, N>,
    pub adjoint: Padded<f64, N>,
    pub stretches: Vec<Stretch<N>>,
    pub gains: Vec<Gain<N>>,
    /// The filtered state of each date.
    pub states: Vec<[f64; N]>,
    /// Each cell less its forecast from all earlier cells, laid out like the observations.
    pub surprises: Vec<f64>,
    /// For each column, the adjoint of its gain and the sum of its squared surprises.
    pub stretch_sums: Vec<([f64; N], f64)>,
    pub truncation: Truncation,
    /// The factors cut on each date.
    pub cuts: Vec<Cut>,
    pub holds_cuts: bool,
    pub uncut: Vec<Uncut<N>>,
    pub thinning: OnceCell<Thinning>,
}

impl<'a, const N: usize> Kalman<'a, N> {
    pub fn new(observations: &'a Observations, model: &Model) -> Self {
        let (factors, roots) = (model.factors.len(), model.root_factors());
        let (dates, cells) = (observations.dates.len(), observations.cells.len());
        Self {
            observations,
            system: Padded::zeros(observations, factors, &roots),
            adjoint: Padded::zeros(observations, factors, &roots),
            stretches: Vec::with_capacity(dates),
            gains: Vec::with_capacity(cells),
            states: vec![[0.0; N]; dates],
            surprises: vec![0.0; cells],
            stretch_sums: vec![([0.0; N], 0.0); observations.columns.len()],
            truncation: model.truncation,
            cuts: vec![Cut::default(); dates],
            holds_cuts: false,
            thinning: OnceCell::new(),
            uncut: Vec::with_capacity(if roots.is_empty() { 0 } else { dates }),
        }
    }

    pub fn forward(&mut self) -> Result<f64> {
        self.stretches.clear();
        self.gains.clear();
        self.uncut.clear();
        let mut deviance = 0.0;
        let mut first = 0;
        while first < self.states.len() {
            let (mut stretch, log_determinant) = self.open_stretch(first)?;
            deviance += log_determinant * stretch.dates.len() as f64 + self.update_states(&stretch);
            if !self.system.roots.is_empty() {
                self.truncate(&mut stretch);
            }
            first = stretch.dates.end;
            self.stretches.push(stretch);
        }
        ensure!(deviance.is_finite(), "the likelihood overflows at these parameter values");
        Ok(-0.5 * deviance)
    }

    /// The covariance recursion for one date, and the log determinant of 2π times the covariance
    /// of its cells. If the recursion has settled, the stretch runs on until the gaps change.
    fn open_stretch(&mut self, first: usize) -> Result<(Stretch<N>, f64)> {
        let observations = self.observations;
        let index = observations.transitions[first];
        let transition = &self.system.transitions[index];
        let mut predicted = transition.covariance;
        let mut end = first + 1;
        if let Some(previous) = self.stretches.last() {
            add_matrix(&mut predicted, 1.0, &sandwich(&transition.matrix, &previous.filtered));
            for (root, slope) in self.system.slopes_of(index) {
                add_matrix(
                    &mut predicted,
                    self.states[first - 1][root],
                    &self.system.slopes[slope],
                );
            }
            let may_settle = observations.repeats[first] && self.system.roots.is_empty();
            if may_settle && has_settled(&previous.predicted, &predicted) {
                end += observations.repeats[end..].iter().take_while(|&&repeats| repeats).count();
            }
        }

        let first_gain = self.gains.len();
        let mut covariance = predicted;
        let (mut log_determinant, mut product) = (0.0, 1.0);
        for (column, _) in observations.row(first).iter().enumerate().filter(|(_, y)| !y.is_nan()) {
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
            self.gains.push(Gain { column, gain, variance, precision });
            // One logarithm serves many cells.
            product *= std::f64::consts::TAU * variance;
            if !(1e-150..1e150).contains(&product) {
                log_determinant += product.ln();
                product = 1.0;
            }
        }
        let gains = first_gain..self.gains.len();
        let stretch = Stretch {
            dates: first..end,
            gains,
            transition: index,
            predicted,
            filtered: covariance,
            uncut: None,
        };
        Ok((stretch, log_determinant + product.ln()))
    }

    /// Filters the state through a stretch; returns the sum of squared standardised surprises.
    fn update_states(&mut self, stretch: &Stretch<N>) -> f64 {
        let transition = &self.system.transitions[stretch.transition];
        let gains = &self.gains[stretch.gains.clone()];
        let width = self.observations.columns.len();
        let mut state = self.state_before(stretch.dates.start);
        let mut total = 0.0;
        for date in stretch.dates.clone() {
            let row = self.observations.row(date);
            let surprises = &mut self.surprises[date * width..][..width];
            let mut squares = 0.0;
            state = transition.predict(&state);
            for cell in gains {
                let measurement = &self.system.measurements[cell.column];
                let surprise =
                    row[cell.column] - measurement.intercept - dot(&measurement.design, &state);
                add_scaled(&mut state, surprise, &cell.gain);
                surprises[cell.column] = surprise;
                squares += surprise * surprise * cell.precision;
            }
            self.states[date] = state;
            total += squares;
        }
        total
    }

    /// The stationary law forgets its start, so any state serves before the first date.
    #[inline(always)]
    pub fn state_before(&self, date: usize) -> [f64; N] {
        date.checked_sub(1).map_or([0.0; N], |previous| self.states[previous])
    }

    /// The filtered covariance that a stretch starts from.
    pub fn covariance_before(&self, stretch: usize) -> Square<f64, N> {
        stretch.checked_sub(1).map_or([[0.0; N]; N], |previous| self.stretches[previous].filtered)
    }

    #[inline(always)]
    pub fn surprises_on(&self, date: usize) -> &[f64] {
        let width = self.observations.columns.len();
        &self.surprises[date * width..][..width]
    }

    pub fn mean_square(&self, column: usize, measurement: &Measurement<f64, N>) -> f64 {
        let (mut total, mut count) = (0.0, 0.0);
        for (date, state) in self.states.iter().enumerate() {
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

fn has_settled<const N: usize>(before: &Square<f64, N>, now: &Square<f64, N>) -> bool {
    (0..N).all(|i| {
        (0..=i).all(|j| {
            (now[i][j] - before[i][j]).powi(2) <= SETTLED * SETTLED * (now[i][i] * now[j][j]).abs()
        })
    })
}
