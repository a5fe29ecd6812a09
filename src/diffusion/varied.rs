//! A process at other values than its estimates.

use super::fit::SeriesFit;
use super::problem::Problem;
use super::process::Process;
use super::search::climb;
use crate::error::Result;
use crate::estimate::optimiser::{Solution, TOLERANCE};
use crate::estimate::search::SearchOptions;
use crate::inference::varied::Varied;
use crate::interrupt::Interrupt;

impl Varied for SeriesFit {
    type Model = Process;

    fn model_at(&self, values: &[f64]) -> Result<Process> {
        let names = self.process.names().map(str::to_owned);
        self.process.at(&names.zip(values.iter().copied()).collect::<Vec<_>>())
    }

    fn bounds(&self, parameter: usize) -> Result<(f64, f64)> {
        let parameter = &self.process.settings[parameter].parameter;
        Ok((parameter.lower, parameter.upper))
    }

    fn climb(&self, start: &[f64], held: Option<usize>, interrupt: &Interrupt) -> Result<Solution> {
        let held = Vec::from_iter(held.map(|k| self.estimates[k].name.clone()));
        let process = self.model_at(start)?.holding(&held, true)?;
        let problem = Problem::new(&process, &self.modelled);
        climb(&problem, start, TOLERANCE, &SearchOptions::one_start(interrupt))
    }
}
