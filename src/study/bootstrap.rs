//! The parametric bootstrap: simulate from a fit, and fit again.

use std::ops::Range;

use rayon::prelude::*;

use super::simulation::{Draw, simulate};
use crate::data::table::{Format, Table};
use crate::error::{Result, ensure};
use crate::estimate::estimated::Estimated;
use crate::estimate::fit::{Fit, maximise};
use crate::estimate::likelihood::Problem;
use crate::estimate::optimiser::Stop;
use crate::estimate::search::SearchOptions;
use crate::filter::observations::Observations;
use crate::math::random::stream;
use crate::math::statistics::{mean, quantile, standard_deviation, standardised_moment};
use crate::model::measure::Measure;
use crate::progress::progress_bar;

const MAX_REPLICATIONS: usize = 100_000;

#[derive(Clone, Debug)]
pub(crate) struct Replicated {
    pub name: String,
    pub estimate: f64,
    pub draws: Vec<f64>,
}

#[derive(Clone, Debug)]
pub(crate) struct Bootstrap {
    pub model: String,
    /// The free ones.
    pub parameters: Vec<Replicated>,
    pub replications: usize,
    /// Those that did not converge, which are left out.
    pub failed: usize,
}

/// What was estimated on one sample; `None` unless the fit converged.
pub(crate) type Replication = Option<Vec<f64>>;

pub(crate) fn check_replications(fit: &dyn Estimated, replications: usize) -> Result<()> {
    ensure!(
        (2..=MAX_REPLICATIONS).contains(&replications),
        "the number of replications must lie between 2 and {MAX_REPLICATIONS}"
    );
    ensure!(fit.converged(), "the fit did not converge, so there is no estimate to simulate from");
    Ok(())
}

/// The outcome of `work` for each of the replications with these numbers.
pub(crate) fn replicate(
    numbers: Range<usize>,
    work: &(dyn Fn(usize) -> Result<Replication> + Sync),
) -> Result<Vec<Replication>> {
    let progress = progress_bar("bootstrap", numbers.len());
    numbers.into_par_iter().map(work).inspect(|_| progress.inc(1)).collect()
}

/// The outcomes of those that converged, each of which has `width` values.
pub(crate) fn successes(all: &[Replication], width: usize) -> Result<Vec<&[f64]>> {
    let found: Vec<&[f64]> = all.iter().filter_map(Option::as_deref).collect();
    ensure!(found.len() > 1, "only {} of {} replications converged", found.len(), all.len());
    ensure!(
        found.iter().all(|values| values.len() == width),
        "a part is damaged: its replications are not those of the fit"
    );
    Ok(found)
}

pub(crate) fn failure_warning(failed: usize, replications: usize) -> Option<String> {
    (failed > 0).then(|| {
        format!("{failed} of {replications} replications did not converge and are left out")
    })
}

/// The dates and gaps of the fit's own sample.
fn layout(fit: &Fit) -> Result<Observations> {
    let rows: Vec<usize> = fit.observations.rows_with_data().collect();
    fit.observations.of_rows(fit.model(), &rows)
}

/// The free parameters' estimates on simulated samples. Each fit starts at the fit's own.
pub(crate) fn refits(
    fit: &Fit,
    numbers: Range<usize>,
    search: &SearchOptions,
) -> Result<Vec<Replication>> {
    let layout = layout(fit)?;
    let problem = Problem::new(fit.model(), &layout)?;
    replicate(numbers, &|index| {
        let interrupt = search.interrupt.clone();
        let draw = Draw { measure: Measure::P, state: None, with_noise: true, interrupt };
        let sample = simulate(&problem, &draw, &mut stream(search.seed, index))?;
        let observations =
            Observations::on_calendar(fit.model(), &sample.data, layout.calendar.clone())?;
        let (model, found) = maximise(fit.model(), &observations, search)?;
        let values =
            problem.coordinates().iter().map(|coordinate| model.value(&coordinate.parameter));
        Ok((found.best.stop == Stop::Converged).then(|| values.collect()))
    })
}

pub(crate) fn bootstrap(fit: &Fit, all: &[Replication]) -> Result<Bootstrap> {
    let layout = layout(fit)?;
    let problem = Problem::new(fit.model(), &layout)?;
    let (replications, converged) = (all.len(), successes(all, problem.coordinates().len())?);
    let parameters = problem.coordinates().iter().enumerate().map(|(k, coordinate)| Replicated {
        name: coordinate.parameter.name.clone(),
        estimate: fit.model().value(&coordinate.parameter),
        draws: converged.iter().map(|values| values[k]).collect(),
    });
    Ok(Bootstrap {
        model: fit.model().name.clone(),
        parameters: parameters.collect(),
        replications,
        failed: replications - converged.len(),
    })
}

impl Bootstrap {
    pub fn warning(&self) -> Option<String> {
        failure_warning(self.failed, self.replications)
    }

    pub fn table(&self) -> Table {
        let each =
            |statistic: fn(&Replicated) -> Option<f64>| self.parameters.iter().map(statistic);
        let title = format!(
            "Parametric bootstrap of {}: {} simulated samples",
            self.model,
            self.replications - self.failed
        );
        let table = Table::new(title)
            .with("parameter", Format::Plain, self.parameters.iter().map(|p| p.name.as_str()))
            .with("estimate", Format::Plain, each(|p| Some(p.estimate)))
            .with("bias", Format::Plain, each(|p| Some(mean(&p.draws)? - p.estimate)))
            .with(
                "bias_mc",
                Format::Plain,
                each(|p| Some(standard_deviation(&p.draws)? / (p.draws.len() as f64).sqrt())),
            )
            .with("error", Format::Plain, each(|p| standard_deviation(&p.draws)))
            .with(
                "error_mc",
                Format::Plain,
                each(|p| {
                    let spread = (standardised_moment(&p.draws, 4)? - 1.0).max(0.0)
                        / (4 * p.draws.len()) as f64;
                    Some(standard_deviation(&p.draws)? * spread.sqrt())
                }),
            )
            .with("q025", Format::Plain, each(|p| quantile(&p.draws, 0.025)))
            .with("q975", Format::Plain, each(|p| quantile(&p.draws, 0.975)));
        let legend = "_mc: Monte Carlo standard error. q025, q975: quantiles of the draws, which include the bias.";
        table.with_notes([legend])
    }
}
