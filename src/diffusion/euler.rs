//! The likelihood of a diffusion's Euler steps, as in Chan, Karolyi, Longstaff and Sanders (1992):
//!
//! ```text
//! Δx is normal, with the mean drift(x) Δt and the variance vol(x)² Δt.
//! ```

use std::f64::consts::TAU;

use nalgebra::{DMatrix, DVector};

use super::process::{Law, Process};
use super::sample::Sample;
use crate::error::{Result, ensure};
use crate::estimate::optimiser::Objective;
use crate::math::operator::Binary;
use crate::model::expr::{Expr, Node};
use crate::model::program::{Binding, Columns, Program, WIDTH};

/// The outputs of [`Process::columns`].
pub(super) const DRIFT: usize = 0;
pub(super) const VOL: usize = 1;

impl Process {
    /// The drift and volatility, compiled, if they are expressions.
    pub(super) fn columns(&self) -> Option<Columns> {
        let Law::Euler { drift, vol } = &self.law else { return None };
        let program = Program::compile([drift, vol].into_iter(), |parameter| {
            self.position(&parameter.name).map_or(Binding::Value(f64::NAN), Binding::Input)
        });
        Some(Columns::new(program, &self.values().ok()?))
    }

    /// A free parameter that multiplies the volatility and appears nowhere else. Its best value
    /// has a closed form, whatever the units of the data.
    pub(super) fn scale_parameter(&self) -> Option<usize> {
        fn multipliers(expr: &Expr) -> Vec<&str> {
            match expr.node() {
                Node::Parameter(parameter) => vec![&parameter.name],
                Node::Binary(Binary::Multiply, a, b) => [multipliers(a), multipliers(b)].concat(),
                Node::Binary(Binary::Divide, a, _) => multipliers(a),
                _ => Vec::new(),
            }
        }
        let Law::Euler { drift, vol } = &self.law else { return None };
        let uses = [drift.parameters(), vol.parameters()].concat();
        let is_alone = |name: &&str| uses.iter().filter(|used| used.name == *name).count() == 1;
        let mut positions =
            multipliers(vol).into_iter().filter(is_alone).flat_map(|name| self.position(name));
        positions.find(|&k| !self.settings[k].fixed && self.settings[k].value > Some(0.0))
    }
}

/// The drift and the volatility at each level.
pub(super) fn coefficients(columns: &mut Columns, levels: &[f64]) -> Vec<(f64, f64)> {
    let mut pairs = Vec::with_capacity(levels.len());
    for chunk in levels.chunks(WIDTH) {
        columns.run(chunk);
        pairs
            .extend(columns.output(DRIFT).iter().copied().zip(columns.output(VOL).iter().copied()));
    }
    pairs
}

pub(super) struct Euler {
    columns: Columns,
    sample: Sample,
    values: Vec<f64>,
    /// Of each step, at the last values: its shock in standard deviations, and its volatility.
    steps: Vec<(f64, f64)>,
}

impl Euler {
    pub fn new(columns: Columns, sample: &Sample) -> Self {
        Self { columns, sample: sample.clone(), values: Vec::new(), steps: Vec::new() }
    }

    /// The derivatives of each step's mean and standard deviation, over that standard deviation.
    fn slopes(&mut self) -> [DMatrix<f64>; 2] {
        let rows = self.steps.len();
        let mut slopes = [DRIFT, VOL].map(|_| DMatrix::zeros(rows, self.values.len()));
        for (first, levels) in (0..).step_by(WIDTH).zip(self.sample.values()[..rows].chunks(WIDTH))
        {
            self.columns.run(levels);
            for (output, matrix) in slopes.iter_mut().enumerate() {
                let scales: Vec<f64> = (first..first + levels.len())
                    .map(|row| {
                        let time = if output == DRIFT { self.sample.steps[row] } else { 1.0 };
                        time.sqrt() / self.steps[row].1
                    })
                    .collect();
                self.columns.differentiate(output, &self.values, &mut |input, terms| {
                    let cells = &mut matrix.as_mut_slice()[input * rows + first..];
                    for ((cell, term), scale) in cells.iter_mut().zip(terms).zip(&scales) {
                        *cell += term * scale;
                    }
                });
            }
        }
        slopes
    }

    /// What multiplies each of the [`slopes`](Self::slopes) in a step's score.
    fn surprises(&self) -> [DVector<f64>; 2] {
        let each = |f: fn(f64) -> f64| {
            DVector::from_iterator(self.steps.len(), self.steps.iter().map(|step| f(step.0)))
        };
        [each(|shock| shock), each(|shock| shock * shock - 1.0)]
    }
}

impl Objective for Euler {
    fn value(&mut self, values: &[f64]) -> Result<f64> {
        let sample = &self.sample;
        self.values = values.to_vec();
        self.columns.set(values);
        self.steps = coefficients(&mut self.columns, &sample.values()[..sample.steps.len()]);
        let mut loglik = 0.0;
        for (row, (step, change)) in self.steps.iter_mut().zip(sample.changes()).enumerate() {
            let ((drift, vol), time) = (*step, sample.steps[row]);
            let place = || {
                let (name, date) = (&sample.series().name, sample.dates()[row]);
                format!("on {date}, where `{name}` is {:.6}", sample.values()[row])
            };
            ensure!(drift.is_finite(), "the drift has no value {}", place());
            ensure!(vol.is_finite(), "the volatility has no value {}", place());
            ensure!(
                vol != 0.0,
                "the volatility is zero {}; leave such dates out, or take one that is positive there",
                place()
            );
            // The shock takes the sign of the volatility, which the law itself ignores.
            let sd = vol * time.sqrt();
            *step = ((change - drift * time) / sd, vol);
            loglik -= 0.5 * step.0 * step.0 + sd.abs().ln();
        }
        ensure!(loglik.is_finite(), "the data are impossible at these values");
        Ok(loglik - 0.5 * self.steps.len() as f64 * TAU.ln())
    }

    fn gradient(&mut self) -> Vec<f64> {
        let ([of_mean, of_sd], [shocks, excesses]) = (self.slopes(), self.surprises());
        (of_mean.tr_mul(&shocks) + of_sd.tr_mul(&excesses)).data.into()
    }

    fn information(&mut self) -> DMatrix<f64> {
        let [of_mean, of_sd] = self.slopes();
        of_mean.tr_mul(&of_mean) + of_sd.tr_mul(&of_sd) * 2.0
    }

    fn scores(&mut self) -> DMatrix<f64> {
        let ([of_mean, of_sd], [shocks, excesses]) = (self.slopes(), self.surprises());
        DMatrix::from_fn(of_mean.nrows(), of_mean.ncols(), |row, k| {
            of_mean[(row, k)] * shocks[row] + of_sd[(row, k)] * excesses[row]
        })
    }
}
