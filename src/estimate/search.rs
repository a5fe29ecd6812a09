//! The search across rival optima.

use std::sync::LazyLock;

use super::likelihood::Problem;
use super::optimiser::{Objective, Optimiser, Shape, Stop, Summit, TOLERANCE};
use super::products::{Product, climb, products};
use super::rivals::Rivals;
use super::rounds::Rounds;
use super::starts::first_start;
use crate::error::{Result, ensure};
use crate::interrupt::Interrupt;
use crate::progress::progress_bar;

const MAX_STARTS: usize = 100_000;

/// Left to itself, the search stops here if every start agrees,
const FEWEST_STARTS: usize = 17;
/// and otherwise when this many in a row have found nothing better,
const PATIENCE: usize = 24;
/// or here at the latest.
const MOST_STARTS: usize = 97;

/// Later starts only need to tell optima apart, so their tolerance is this share of the least gap
/// between two. The winner is then climbed to the top.
const ROUGH_SHARE: f64 = 0.05;
const ROUGH_ITERATIONS: usize = 200;

/// The steps in one lap of a chase, and the laps within which it must be able to catch up.
const LAP: usize = 10;
const LAPS_OF_HOPE: f64 = 4.0;

/// Starts run in parallel in rounds of this size, each drawn from what earlier rounds found.
const ROUND: usize = 8;

/// Log-likelihoods closer than this count as the same optimum. Kinks and jumps make small peaks on
/// one hill.
fn same_optimum(shape: Shape) -> f64 {
    match shape {
        Shape::Smooth => 0.02,
        Shape::Kinks => 0.2,
        Shape::Jumps => 1.0,
    }
}

#[derive(Clone, Debug)]
pub(crate) struct SearchOptions {
    /// `None` lets the search decide.
    pub starts: Option<usize>,
    pub seed: u64,
    /// For each start.
    pub max_iterations: usize,
    /// The values come from a neighbouring fit, not from the user, so K^P may be made stationary.
    pub is_warm: bool,
    /// Off within a study, which has a progress bar of its own.
    pub shows_progress: bool,
    pub interrupt: Interrupt,
}

impl Default for SearchOptions {
    fn default() -> Self {
        Self {
            starts: None,
            seed: 0,
            max_iterations: 1000,
            is_warm: false,
            shows_progress: false,
            interrupt: Interrupt::default(),
        }
    }
}

impl SearchOptions {
    pub fn check(&self) -> Result<()> {
        ensure!(
            self.starts.is_none_or(|starts| (1..=MAX_STARTS).contains(&starts)),
            "`starts` must lie between 1 and {MAX_STARTS}"
        );
        Ok(())
    }
}

/// The log-likelihoods of the converged summits, highest first, without any that lies within
/// `same_optimum` of a higher one.
pub(crate) fn distinct_optima<'a>(
    summits: impl IntoIterator<Item = &'a Summit>,
    same_optimum: f64,
) -> Vec<f64> {
    let optima = summits.into_iter().filter(|summit| summit.stop == Stop::Converged);
    let mut values: Vec<f64> = optima.map(|summit| summit.value).collect();
    values.sort_by(|a, b| b.total_cmp(a));
    values.dedup_by(|lower, higher| *higher - *lower < same_optimum);
    values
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
    /// Whether K^P at the best point is too fast for the dates to show.
    pub too_fast: bool,
    /// The log-likelihood of a higher point that was passed over for being too fast.
    pub set_aside: Option<f64>,
}

/// What the starts of one round know of the earlier ones.
#[derive(Clone, PartialEq)]
struct Lead {
    best: Option<Vec<f64>>,
    /// The value that a [`chase`] must reach; smooth likelihoods have none.
    target: Option<f64>,
}

impl Lead {
    fn of(summits: &[&Summit], shape: Shape) -> Self {
        // A climb that has not converged may be running off to infinity, and is no place to start from.
        let optima = summits.iter().rev().filter(|summit| summit.stop == Stop::Converged);
        Self {
            best: optima.max_by(|a, b| a.value.total_cmp(&b.value)).map(|best| best.point.clone()),
            target: (shape != Shape::Smooth)
                .then(|| summits[highest(summits)].value - same_optimum(shape)),
        }
    }
}

pub(super) fn search(problem: &Problem, options: &SearchOptions) -> Result<Search> {
    options.check()?;
    let bounds = problem.bounds();
    let exact = Optimiser {
        bounds: &bounds,
        tolerance: TOLERANCE,
        max_iterations: options.max_iterations,
        interrupt: &options.interrupt,
    };
    let max_iterations = options.max_iterations.min(ROUGH_ITERATIONS);
    let first = first_start(problem, &exact, options.is_warm)?;
    let (products, mut likelihood) = (products(problem), problem.likelihood());
    let same_optimum = same_optimum(likelihood.shape());
    let rough = Optimiser { tolerance: ROUGH_SHARE * same_optimum, max_iterations, ..exact };

    let rivals = LazyLock::new(|| Rivals::new(problem, &first, options.seed));
    let summit = climb(&exact, &mut likelihood, &products, &first)?;
    let (began_too_fast, shape) = (problem.is_too_fast(&summit.point), likelihood.shape());
    let progress = (options.shows_progress && options.starts != Some(1))
        .then(|| progress_bar("search", options.starts.unwrap_or(FEWEST_STARTS)));

    // Each result is a summit, and whether it is eligible.
    let plan = |results: &[Option<&(Summit, bool)>]| {
        let eligible = results.iter().flatten().filter(|(_, is_eligible)| *is_eligible);
        let summits: Vec<&Summit> = eligible.map(|(summit, _)| summit).collect();
        let wanted = options.starts.unwrap_or_else(|| starts_needed(&summits, same_optimum));
        if let Some(bar) = &progress {
            bar.set_length(wanted as u64);
            bar.set_position(results.iter().flatten().count() as u64);
        }
        (wanted.saturating_sub(results.len()).min(ROUND), Lead::of(&summits, shape))
    };
    let work = |index: usize, lead: &Lead| {
        let mut likelihood = problem.likelihood();
        let start = rivals.draw(index, lead.best.as_deref(), &rough, &mut likelihood)?;
        let start = rivals.settle(&rough, &mut likelihood, start)?;
        let summit = match lead.target {
            None => climb(&rough, &mut likelihood, &products, &start)?,
            Some(target) => chase(problem, (&rough, &products), &start, target)?,
        };
        let is_eligible = began_too_fast || !problem.is_too_fast(&summit.point);
        Ok((summit, is_eligible))
    };
    let rounds = Rounds { plan: &plan, work: &work, is_long: Rivals::is_afar };
    let results = rounds.run(vec![(summit, true)])?;
    let [summits, spurious] = [true, false].map(|wanted| {
        let chosen = results.iter().filter(|(_, is_eligible)| *is_eligible == wanted);
        chosen.map(|(summit, _)| summit).collect::<Vec<_>>()
    });

    // A search that only confirms the first start changes no digit of it.
    let winner = summits[highest(&summits)];
    let best = if winner.value < summits[0].value + 100.0 * TOLERANCE {
        summits[0].clone()
    } else {
        climb(&exact, &mut likelihood, &products, &winner.point)?
    };
    let (same, lower): (Vec<&Summit>, Vec<_>) =
        summits.iter().partition(|s| s.value > best.value - same_optimum);
    let higher =
        spurious.iter().map(|s| s.value).filter(|&value| value > best.value + same_optimum);
    Ok(Search {
        starts: summits.len() + spurious.len(),
        agreeing: same.len().max(1),
        rivals: distinct_optima(lower, same_optimum),
        too_fast: problem.is_too_fast(&best.point),
        set_aside: higher.reduce(f64::max),
        best,
    })
}

/// A climb in laps, given up once it is too fast or too slow to reach `target`. Far from the top,
/// a quasi-likelihood is rough enough to keep a climb busy for long.
fn chase(
    problem: &Problem,
    (rough, products): (&Optimiser, &[Product]),
    start: &[f64],
    target: f64,
) -> Result<Summit> {
    let (lap, mut likelihood) = (
        Optimiser { max_iterations: rough.max_iterations.min(LAP), ..*rough },
        problem.likelihood(),
    );
    let mut summit = climb(&lap, &mut likelihood, products, start)?;
    let mut gain = f64::INFINITY;
    while summit.stop == Stop::IterationLimit
        && summit.iterations < rough.max_iterations
        && summit.value + LAPS_OF_HOPE * gain > target
        && !problem.is_too_fast(&summit.point)
    {
        let next = climb(&lap, &mut likelihood, products, &summit.point)?;
        gain = next.value - summit.value;
        summit = Summit { iterations: summit.iterations + next.iterations, ..next };
    }
    Ok(summit)
}

/// The earliest start with the highest likelihood.
fn highest(summits: &[&Summit]) -> usize {
    (0..summits.len())
        .fold(0, |best, k| if summits[k].value > summits[best].value { k } else { best })
}

/// How many starts the search needs in all, as far as it can tell.
fn starts_needed(summits: &[&Summit], same_optimum: f64) -> usize {
    let best = summits[highest(summits)].value;
    let is_best = |summit: &&Summit| summit.value > best - same_optimum;
    match summits.iter().position(is_best) {
        Some(found) if !summits.iter().all(is_best) => (found + 1 + PATIENCE).min(MOST_STARTS),
        _ => FEWEST_STARTS,
    }
}
