//! The parametric bootstrap of a fit's estimates, and of a likelihood-ratio test.

use std::ops::Range;

use super::fit::SeriesFit;
use super::process::Law;
use super::sample::Sample;
use super::search::search;
use crate::error::Result;
use crate::estimate::compare::{LrTest, SAME_LOGLIK, by_size, lr_test};
use crate::estimate::estimated::Estimated;
use crate::estimate::optimiser::{Solution, Stop};
use crate::estimate::search::SearchOptions;
use crate::math::random::stream;
use crate::study::bootstrap::{
    Bootstrap, Replicated, Replication, failure_warning, replicate, successes,
};

/// A likelihood-ratio test whose statistic is set against samples drawn from the restricted fit.
#[derive(Clone, Debug)]
pub(crate) struct BootstrapTest {
    pub asymptotic: LrTest,
    pub draws: Vec<f64>,
    /// The samples on which a fit failed or did not converge, which are left out.
    pub failed: usize,
}

impl BootstrapTest {
    /// The data count as one more draw, so this is never zero.
    pub fn p_value(&self) -> f64 {
        let threshold = self.asymptotic.statistic - 2.0 * SAME_LOGLIK;
        let larger = self.draws.iter().filter(|&&draw| draw >= threshold).count();
        (larger + 1) as f64 / (self.draws.len() + 1) as f64
    }

    /// Of the p-value.
    pub fn error(&self) -> f64 {
        (self.p_value() * (1.0 - self.p_value()) / self.draws.len() as f64).sqrt()
    }

    pub fn warnings(&self) -> Vec<String> {
        failure_warning(self.failed, self.failed + self.draws.len()).into_iter().collect()
    }
}

/// The outcomes of `work` on samples with the dates and first value of the fit's own.
fn on_samples(
    fit: &SeriesFit,
    numbers: Range<usize>,
    options: &SearchOptions,
    work: &(dyn Fn(&Sample) -> Replication + Sync),
) -> Result<Vec<Replication>> {
    replicate(numbers, &|index| {
        let (first, mut random) = (fit.modelled.values()[0], stream(options.seed, index));
        let states = fit.process.walk(first, &fit.sample.steps, &mut random, &options.interrupt);
        let outcome = states.and_then(|states| fit.modelled.with_values(states)).ok();
        let outcome = outcome.and_then(|sample| work(&sample));
        options.interrupt.check().map(|()| outcome)
    })
}

fn converged(solution: Solution) -> Option<Solution> {
    (solution.stop == Stop::Converged).then_some(solution)
}

/// All the parameters' estimates on simulated samples. Each fit starts at the fit's own.
pub(crate) fn refits(
    fit: &SeriesFit,
    numbers: Range<usize>,
    options: &SearchOptions,
) -> Result<Vec<Replication>> {
    let refit =
        |sample: &Sample| Some(converged(search(&fit.process, sample, options).ok()?.best)?.point);
    on_samples(fit, numbers, options, &refit)
}

pub(crate) fn bootstrap(fit: &SeriesFit, all: &[Replication]) -> Result<Bootstrap> {
    let (replications, outcomes) = (all.len(), successes(all, fit.estimates.len())?);
    let parameters = fit.process.free().into_iter().map(|k| Replicated {
        name: fit.estimates[k].name.clone(),
        estimate: fit.estimates[k].value,
        draws: outcomes.iter().map(|values| values[k]).collect(),
    });
    let (model, failed) = (fit.name().to_owned(), replications - outcomes.len());
    Ok(Bootstrap { model, parameters: parameters.collect(), replications, failed })
}

/// The test's statistic on samples from the restricted fit.
pub(crate) fn statistics(
    [first, second]: &[SeriesFit; 2],
    numbers: Range<usize>,
    options: &SearchOptions,
) -> Result<Vec<Replication>> {
    let (restricted, general) = by_size(first, second);
    let maximum = |fit: &SeriesFit, sample: &Sample| {
        let mut process = fit.process.clone();
        if !matches!(process.law, Law::Euler { .. }) {
            let free = process.settings.iter_mut().filter(|setting| !setting.fixed);
            free.for_each(|setting| setting.value = None);
        }
        // Spurious jumps are found by searching, so the draws must be searched as the data were.
        let usual = if process.law.jumps().is_some() { fit.search.starts } else { 1 };
        let options = SearchOptions { starts: options.starts.or(Some(usual)), ..options.clone() };
        Some(converged(search(&process, sample, &options).ok()?.best)?.value)
    };
    let statistic = |sample: &Sample| {
        Some(vec![2.0 * (maximum(general, sample)? - maximum(restricted, sample)?).max(0.0)])
    };
    on_samples(restricted, numbers, options, &statistic)
}

pub(crate) fn bootstrap_test(
    [first, second]: &[SeriesFit; 2],
    all: &[Replication],
) -> Result<BootstrapTest> {
    let (asymptotic, draws) = (lr_test(first, second)?, successes(all, 1)?.concat());
    Ok(BootstrapTest { asymptotic, failed: all.len() - draws.len(), draws })
}
