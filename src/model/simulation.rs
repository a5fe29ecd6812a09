//! Many paths of the factors.

use std::sync::Arc;

use rayon::prelude::*;

use super::affine::Model;
use super::coefficients::Coefficients;
use super::measure::Measure;
use super::measurement::survey::SHORT_RATE;
use super::state::State;
use crate::error::{Result, ensure};
use crate::interrupt::Interrupt;
use crate::math::random::stream;
use crate::math::sampler::{Sampler, Scratch};
use crate::math::tape::Var;
use crate::words;

/// The numbers that one simulation may hold: 800 MB.
pub(crate) const MAX_VALUES: usize = 100_000_000;

const MAX_MATCHED_STEPS: usize = 100_000;

impl Coefficients {
    /// What takes the factors through each step of an even grid. Unless the drift varies with time,
    /// one entry serves every step.
    fn steppers(&self, measure: Measure, span: f64, steps: usize) -> Result<Vec<Vec<Sampler>>> {
        let process = self.process(measure);
        let Some(offset) = self.offset.as_ref().filter(|_| measure == Measure::Q) else {
            return Ok(vec![vec![Sampler::new(&process, span)?]]);
        };
        ensure!(
            steps <= MAX_MATCHED_STEPS,
            "a model that matches a curve takes {MAX_MATCHED_STEPS} steps at most"
        );
        let piece = |ends: &[f64]| {
            let mut process = process.clone();
            process.drift[offset.factor] =
                process.drift[offset.factor] + Var::constant(offset.at(ends[0]));
            Sampler::new(&process, ends[1] - ends[0])
        };
        let stepper = |step: usize| {
            let (from, to) = (span * step as f64, span * (step + 1) as f64);
            let jumps =
                offset.jumps.iter().map(|jump| jump.0).filter(|&time| time > from && time < to);
            let ends: Vec<f64> = [from].into_iter().chain(jumps).chain([to]).collect();
            ends.windows(2).map(piece).collect()
        };
        (0..steps).map(stepper).collect()
    }
}

pub(crate) struct ScenarioOptions {
    pub state: State,
    pub measure: Measure,
    pub years: f64,
    pub steps: usize,
    pub paths: usize,
    pub seed: u64,
}

/// Simulated factor paths on an even grid of times.
#[derive(Clone, Debug)]
pub(crate) struct Scenarios {
    pub title: String,
    /// A sentence on where the paths start.
    pub start: String,
    /// And then the short rate, if it has a lower bound.
    pub factors: Vec<String>,
    pub times: Vec<f64>,
    /// By path, then time, then factor.
    values: Arc<Vec<f64>>,
}

impl Scenarios {
    pub fn new(model: &Model, options: &ScenarioOptions, interrupt: &Interrupt) -> Result<Self> {
        let &ScenarioOptions { measure, years, steps, paths, seed, .. } = options;
        ensure!(
            years > 0.0 && steps > 0 && paths > 0,
            "`years`, `steps` and `paths` must be positive"
        );
        let size = model.factors.len();
        let width = size + usize::from(model.bound.is_some());
        let length = steps.saturating_add(1).saturating_mul(width);
        ensure!(
            length.saturating_mul(paths) <= MAX_VALUES,
            "paths times steps times factors may not exceed {} million; steps may have any length",
            MAX_VALUES / 1_000_000
        );
        let coefficients = Coefficients::of(model)?;
        let steppers = coefficients.steppers(measure, years / steps as f64, steps)?;
        let mut values = vec![0.0; length * paths];
        values.par_chunks_mut(length).enumerate().try_for_each(|(index, path)| {
            let (mut random, mut scratch) = (stream(seed, index), Scratch::default());
            let mut state = options.state.values.clone();
            let (first, later) = path.split_at_mut(width);
            first[..size].copy_from_slice(&state);
            for (next, stepper) in later.chunks_mut(width).zip(steppers.iter().cycle()) {
                for sampler in stepper {
                    sampler.step(&state, &mut next[..size], &mut scratch, &mut random);
                    state.copy_from_slice(&next[..size]);
                }
            }
            if let Some(bound) = coefficients.lower_bound() {
                let rate = &coefficients.rates[0];
                path.chunks_mut(width).for_each(|point| point[size] = rate.at(point).max(bound));
            }
            ensure!(
                path.iter().all(|x| x.abs() < 1e100),
                "the factors overflow: the model explodes under {measure:?}"
            );
            interrupt.check()
        })?;
        let names = model.factor_names().into_iter().chain([SHORT_RATE]);
        Ok(Self {
            title: format!(
                "{} simulated under {measure:?}: {}",
                words::count(paths, "path"),
                model.name
            ),
            start: options.state.describe(model),
            factors: names.take(width).map(str::to_owned).collect(),
            times: (0..=steps).map(|step| years * step as f64 / steps as f64).collect(),
            values: Arc::new(values),
        })
    }

    pub fn paths(&self) -> usize {
        self.values.len() / (self.times.len() * self.factors.len())
    }

    pub fn factor(&self, name: &str) -> Result<usize> {
        self.factors
            .iter()
            .position(|known| known == name)
            .ok_or_else(|| words::unknown("factor", name, &self.factors))
    }

    /// One factor's value on every path.
    pub fn across(&self, factor: usize, step: usize) -> Result<Vec<f64>> {
        ensure!(step < self.times.len(), "the steps run from 0 to {}", self.times.len() - 1);
        let later = self.values[step * self.factors.len() + factor..].iter();
        Ok(later.step_by(self.times.len() * self.factors.len()).copied().collect())
    }

    /// One factor's value at every time of a path.
    pub fn along(&self, factor: usize, path: usize) -> Result<Vec<f64>> {
        ensure!(path < self.paths(), "the paths run from 0 to {}", self.paths() - 1);
        let later = self.values[path * self.times.len() * self.factors.len() + factor..].iter();
        Ok(later.step_by(self.factors.len()).take(self.times.len()).copied().collect())
    }
}
