//! The search across rival optima.

use rayon::prelude::*;

use super::likelihood::Problem;
use super::optimiser::{Optimiser, Stop, Summit, TOLERANCE, knob};
use super::starts::{Rivals, first_start};
use crate::error::{Result, ensure};
use crate::interrupt::Interrupt;

const MAX_STARTS: usize = 100_000;

/// Starts run in parallel in rounds of this size, each drawn from what earlier rounds found.
const ROUND: usize = 8;

/// Log-likelihoods closer than this count as the same optimum.
const SAME_OPTIMUM: f64 = 0.02;

#[derive(Clone, Debug)]
pub(crate) struct SearchOptions {
    /// `None` lets the search decide.
    pub starts: Option<usize>,
    pub seed: u64,
    /// For each start.
    pub max_iterations: usize,
    pub interrupt: Interrupt,
}

impl Default for SearchOptions {
    fn default() -> Self {
        Self { starts: None, seed: 0, max_iterations: 1000, interrupt: Interrupt::default() }
    }
}

/// What the search found.
#[derive(Clone, Debug)]
pub(crate) struct Search {
    pub best: Summit,
    pub starts: usize,
    /// The starts that ended at the best point's likelihood.
    pub agreeing: usize,
    /// The log-likelihoods of the lower maxima, highest first.
    pub rivals: Vec<f64>,
}

pub(super) fn search(problem: &Problem, options: &SearchOptions) -> Result<Search> {
    ensure!(
        options.starts.is_none_or(|starts| (1..=MAX_STARTS).contains(&starts)),
        "`starts` must lie between 1 and {MAX_STARTS}"
    );
    let first = first_start(problem)?;
    let bounds = problem.bounds();
    let optimiser = Optimiser {
        bounds: &bounds,
        tolerance: TOLERANCE,
        max_iterations: options.max_iterations,
        interrupt: &options.interrupt,
    };
    let mut summits = vec![optimiser.maximise(&mut problem.likelihood(), &first)?];
    let rivals = Rivals::new(problem, &first, options.seed);
    let rough = Optimiser { tolerance: knob("ROUGH", 1e-3), ..optimiser };
    while let wanted @ 1.. = starts_wanted(&summits, options.starts) {
        let best = &highest(&summits).point;
        let round = (summits.len()..summits.len() + wanted).into_par_iter().map(|index| {
            let mut likelihood = problem.likelihood();
            let start = rivals.draw(index, best, &mut likelihood);
            rough.maximise(&mut likelihood, &start)
        });
        summits.extend(round.collect::<Result<Vec<_>>>()?);
    }
    let mut best = highest(&summits).clone();
    if summits.len() > 1 {
        best = optimiser.maximise(&mut problem.likelihood(), &best.point)?;
    }
    let agreeing = summits.iter().filter(|s| s.value > best.value - SAME_OPTIMUM).count().max(1);
    let lower = summits.iter().filter(|s| s.stop == Stop::Converged && s.value <= best.value - SAME_OPTIMUM);
    let mut rivals: Vec<f64> = lower.map(|summit| summit.value).collect();
    rivals.sort_by(|a, b| b.total_cmp(a));
    rivals.dedup_by(|lower, higher| *higher - *lower < SAME_OPTIMUM);
    Ok(Search { best, starts: summits.len(), agreeing, rivals })
}

fn highest(summits: &[Summit]) -> &Summit {
    summits.iter().fold(&summits[0], |best, next| if next.value > best.value { next } else { best })
}

fn starts_wanted(summits: &[Summit], starts: Option<usize>) -> usize {
    (starts.unwrap_or(17) - summits.len()).min(ROUND)
}
