//! Forecasts made as they could have been at the time, from models refitted at each origin.

mod layout;

use std::ops::Range;
use std::sync::Arc;

use nalgebra::DMatrix;

pub(crate) use self::layout::{Design, Entry, Layout};
use super::accuracy::{Backtest, Contender};
use crate::error::{Result, ensure};
use crate::estimate::likelihood::Problem;
use crate::estimate::optimiser::Stop;
use crate::estimate::paths::Paths;
use crate::estimate::search::SearchOptions;
use crate::filter::observations::Observations;
use crate::model::affine::Model;
use crate::model::coefficients::Coefficients;
use crate::progress::progress_bar;

/// The first origins of blocks of this length form one chain of warm starts, and each block then
/// continues on its own. No result depends on the number of threads.
const BLOCK: usize = 8;

/// The search among optima is repeated when this share of the sample is new.
const RENEWAL: f64 = 0.25;

/// What one refit hands to the next: its estimates, and the curvature there.
type Start = (Model, Option<Arc<DMatrix<f64>>>);

/// One model at one origin.
#[derive(Clone)]
pub(crate) struct Refit {
    pub converged: bool,
    /// By horizon, then series; NaN where there is no target.
    pub forecasts: Vec<Vec<f64>>,
}

impl Layout<'_> {
    /// The origins in each block. Blocks are numbered by model, and within a model by date.
    pub fn block_sizes(&self) -> Vec<usize> {
        let of_one: Vec<usize> = self.origins.chunks(BLOCK).map(<[usize]>::len).collect();
        of_one.repeat(self.samples.len())
    }

    /// The blocks with these numbers.
    pub fn blocks(&self, numbers: Range<usize>) -> Result<Vec<Vec<Refit>>> {
        let each = self.origins.len().div_ceil(BLOCK);
        let earlier_heads = if numbers.is_empty() { 0 } else { numbers.start % each };
        let own: usize = self.block_sizes()[numbers.clone()].iter().sum();
        let progress = progress_bar("backtest", earlier_heads + own);
        let mut blocks = Vec::new();
        for (k, (model, sample)) in self.samples.iter().enumerate() {
            let within = |number: usize| number.saturating_sub(k * each).min(each);
            let wanted = within(numbers.start)..within(numbers.end);
            if !wanted.is_empty() {
                let done = self.run(model, sample, wanted, &|| progress.inc(1));
                blocks.extend(done.map_err(|error| error.at(&model.name))?);
            }
        }
        Ok(blocks)
    }

    /// From the refits of all blocks.
    pub fn backtest(self, refits: &[Refit]) -> Result<Backtest> {
        let Self { design, samples, actual, dates, calendar, origins, targets } = self;
        let widths = vec![actual.columns().len(); design.horizons.len()];
        ensure!(
            refits.iter().all(|own| own.forecasts.iter().map(Vec::len).eq(widths.iter().copied())),
            "a part is damaged: its forecasts are not those of the backtest"
        );
        let mut contenders = Vec::new();
        for ((model, _), refits) in samples.iter().zip(refits.chunks(origins.len())) {
            let unconverged = origins.iter().zip(refits).filter(|(_, refit)| !refit.converged);
            let copies = contenders
                .iter()
                .filter(|other: &&Contender| other.name.starts_with(&model.name))
                .count();
            let is_taken = contenders.iter().any(|other| other.name == model.name);
            contenders.push(Contender {
                name: if is_taken {
                    format!("{} ({})", model.name, copies + 1)
                } else {
                    model.name.clone()
                },
                unconverged: unconverged.map(|(&row, _)| dates[row]).collect(),
                forecasts: refits.iter().map(|refit| refit.forecasts.clone()).collect(),
            });
        }
        let rows =
            targets.iter().map(|row| row.iter().map(|own| own.map(|(row, _)| row)).collect());
        let spans = (design.horizons.clone(), design.window);
        Ok(Backtest::new(actual, calendar.clock(), origins, rows.collect(), spans, contenders))
    }

    /// Some blocks of one model. The chain of heads is followed from its start all the same, so
    /// that each refit begins where it would in the whole backtest.
    fn run(
        &self,
        model: &Model,
        whole: &Observations,
        wanted: Range<usize>,
        tick: &(dyn Fn() + Sync),
    ) -> Result<Vec<Vec<Refit>>> {
        let once = SearchOptions { starts: Some(1), ..self.design.search.clone() };
        let rest_of_block = |first: usize, mut latest: Start, head: Refit| {
            let mut refits = vec![head];
            for origin in first + 1..self.origins.len().min(first + BLOCK) {
                let refit;
                (latest, refit) = self.refit(&latest, whole, origin, &once)?;
                refits.push(refit);
                tick();
            }
            Ok(refits)
        };
        let mut blocks: Vec<Result<Vec<Refit>>> = vec![Ok(Vec::new()); wanted.end];
        // Each block sets off as soon as its head is known.
        rayon::scope(|scope| -> Result<()> {
            let (mut start, mut searched) = ((model.clone(), None), None);
            for (number, block) in blocks.iter_mut().enumerate() {
                let (origin, row) = (number * BLOCK, self.origins[number * BLOCK]);
                let size = self.design.window.unwrap_or(row + 1) as f64;
                let is_due =
                    searched.is_none_or(|earlier: usize| (row - earlier) as f64 >= RENEWAL * size);
                searched = if is_due { Some(row) } else { searched };
                let search = if is_due { &self.design.search } else { &once };
                let (found, head) = self.refit(&start, whole, origin, search)?;
                tick();
                start = found.clone();
                if wanted.contains(&number) {
                    scope.spawn(move |_| *block = rest_of_block(origin, found, head));
                }
            }
            Ok(())
        })?;
        blocks.into_iter().skip(wanted.start).collect()
    }

    /// The data are cut off at the origin before anything is computed from them.
    fn refit(
        &self,
        (start, curvature): &Start,
        whole: &Observations,
        origin: usize,
        search: &SearchOptions,
    ) -> Result<(Start, Refit)> {
        let row = self.origins[origin];
        let rows: Vec<usize> = (self.design.window.map_or(0, |w| row + 1 - w)..=row).collect();
        let attempt = || -> Result<(Start, Refit)> {
            let observations = whole.of_rows(start, &rows)?;
            let problem = Problem::new(start, &observations)?;
            let (model, found) = problem
                .maximise(&SearchOptions { curvature: curvature.clone(), ..search.clone() })?;
            let paths = Paths::of(&problem.at(&model))?;
            let coefficients = Coefficients::of(&paths.model)?;
            let targets: Vec<_> = self
                .actual
                .columns()
                .iter()
                .map(|series| paths.target(&coefficients, &series.name))
                .collect::<Result<_>>()?;
            // Another model's data may have set the origin.
            let stale = self.calendar.years_between(rows[paths.last_row], row);
            let forecasts = self.targets[origin].iter().map(|target| match target {
                Some((_, years)) => Ok(paths
                    .predict(&coefficients, &targets, stale + years, false)?
                    .iter()
                    .map(|p| p.mean)
                    .collect()),
                None => Ok(vec![f64::NAN; targets.len()]),
            });
            let forecasts = forecasts.collect::<Result<_>>()?;
            let converged = found.best.stop == Stop::Converged;
            Ok(((model, found.best.curvature), Refit { converged, forecasts }))
        };
        attempt().map_err(|error| error.at(format!("at the origin {}", self.dates[row])))
    }
}
