//! Many paths of the factors.

use std::sync::Arc;

use rayon::prelude::*;

use super::affine::Model;
use super::coefficients::Coefficients;
use crate::data::table::{Format, Table};
use crate::error::{Result, ensure};
use crate::interrupt::Interrupt;
use crate::math::process::Process;
use crate::math::random::stream;
use crate::math::sampler::{Sampler, Scratch};
use crate::math::statistics::{mean, quantile, standard_deviation};
use crate::math::tape::Var;
use crate::words;

/// The numbers that one simulation may hold: 800 MB.
pub(crate) const MAX_VALUES: usize = 100_000_000;

const MAX_MATCHED_STEPS: usize = 100_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Measure {
    P,
    Q,
}

impl Measure {
    pub const NAMES: [(&str, Self); 2] = [("P", Self::P), ("Q", Self::Q)];
}

impl Coefficients {
    /// The factors keep their shocks under Q even where yields ignore them.
    pub fn process(&self, measure: Measure) -> Process {
        let drifts = if measure == Measure::P { &self.p } else { &self.q };
        Process { speed: drifts.speed.clone(), drift: drifts.drift.clone(), ..self.p.clone() }
    }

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
    pub state: Vec<f64>,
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
        let length = steps.saturating_add(1).saturating_mul(size);
        ensure!(
            length.saturating_mul(paths) <= MAX_VALUES,
            "paths times steps times factors may not exceed {} million; steps may have any length",
            MAX_VALUES / 1_000_000
        );
        let steppers = Coefficients::of(model)?.steppers(measure, years / steps as f64, steps)?;
        let mut values = vec![0.0; length * paths];
        values.par_chunks_mut(length).enumerate().try_for_each(|(index, path)| {
            let (mut random, mut scratch) = (stream(seed, index), Scratch::default());
            let mut state = options.state.clone();
            let (first, later) = path.split_at_mut(size);
            first.copy_from_slice(&state);
            for (next, stepper) in later.chunks_mut(size).zip(steppers.iter().cycle()) {
                for sampler in stepper {
                    sampler.step(&state, next, &mut scratch, &mut random);
                    state.copy_from_slice(next);
                }
            }
            ensure!(
                path.iter().all(|x| x.abs() < 1e100),
                "the factors overflow: the model explodes under {measure:?}"
            );
            interrupt.check()
        })?;
        Ok(Self {
            title: format!(
                "{} simulated under {measure:?}: {}",
                words::count(paths, "path"),
                model.name
            ),
            factors: model.factor_names().into_iter().map(str::to_owned).collect(),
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

    pub fn path(&self, index: usize) -> Result<Table> {
        ensure!(index < self.paths(), "the paths run from 0 to {}", self.paths() - 1);
        let (size, length) = (self.factors.len(), self.times.len() * self.factors.len());
        let path = &self.values[index * length..][..length];
        let table = Table::new(format!("Simulated path {index}")).with(
            "years",
            Format::Plain,
            self.times.iter().copied(),
        );
        let columns = self.factors.iter().enumerate();
        Ok(columns.fold(table, |table, (k, name)| {
            table.with(name, Format::Percent(3), path[k..].iter().step_by(size).copied())
        }))
    }

    /// The law of each factor at the last time. `error` is the Monte Carlo error of the mean.
    pub fn summary(&self) -> Result<Table> {
        let last = self.times.len() - 1;
        let samples: Vec<Vec<f64>> =
            (0..self.factors.len()).map(|k| self.across(k, last)).collect::<Result<_>>()?;
        let percent = Format::Percent(3);
        Ok(Table::new(format!("{}, at year {}", self.title, self.times[last]))
            .with("factor", Format::Plain, self.factors.iter().map(String::as_str))
            .with("mean", percent, samples.iter().map(|s| mean(s)))
            .with(
                "error",
                percent,
                samples.iter().map(|s| Some(standard_deviation(s)? / (s.len() as f64).sqrt())),
            )
            .with("sd", percent, samples.iter().map(|s| standard_deviation(s)))
            .with("q05", percent, samples.iter().map(|s| quantile(s, 0.05)))
            .with("q95", percent, samples.iter().map(|s| quantile(s, 0.95))))
    }
}
