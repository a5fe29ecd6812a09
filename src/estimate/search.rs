//! The search across rival optima.

use std::sync::LazyLock;

use rayon::prelude::*;

use super::likelihood::Problem;
use super::optimiser::{Objective, Optimiser, Shape, Stop, Summit, TOLERANCE};
use super::products::{Product, climb, products};
use super::rivals::Rivals;
use super::starts::first_start;
use crate::error::{Result, ensure};
use crate::interrupt::Interrupt;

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
    pub interrupt: Interrupt,
}

impl Default for SearchOptions {
    fn default() -> Self {
        Self {
            starts: None,
            seed: 0,
            max_iterations: 1000,
            is_warm: false,
            interrupt: Interrupt::default(),
        }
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
    /// Whether K^P at the best point is too fast for the dates to show.
    pub too_fast: bool,
    /// The log-likelihood of a higher point that was passed over for being too fast.
    pub set_aside: Option<f64>,
}

pub(super) fn search(problem: &Problem, options: &SearchOptions) -> Result<Search> {
    ensure!(
        options.starts.is_none_or(|starts| (1..=MAX_STARTS).contains(&starts)),
        "`starts` must lie between 1 and {MAX_STARTS}"
    );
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
    let mut summits = vec![climb(&exact, &mut likelihood, &products, &first)?];
    let began_too_fast = problem.is_too_fast(&summits[0].point);
    let is_eligible = |summit: &Summit| began_too_fast || !problem.is_too_fast(&summit.point);
    let mut spurious: Vec<Summit> = Vec::new();
    while let wanted @ 1.. = next_round(&summits, spurious.len(), options.starts, same_optimum) {
        // A climb that has not converged may be running off to infinity, and is no place to start from.
        let optima = summits.iter().rev().filter(|summit| summit.stop == Stop::Converged);
        let best =
            optima.max_by(|a, b| a.value.total_cmp(&b.value)).map(|summit| summit.point.as_slice());
        let done = summits.len() + spurious.len();
        // The longest climbs go first, so that no thread is left waiting for one at the end.
        let mut order: Vec<usize> = (done..done + wanted).collect();
        order.sort_by_key(|&index| !Rivals::is_afar(index));
        let climbed = |index: usize| {
            let mut likelihood = problem.likelihood();
            let start = rivals.draw(index, best, &rough, &mut likelihood)?;
            let start = rivals.settle(&rough, &mut likelihood, start)?;
            match likelihood.shape() {
                Shape::Smooth => climb(&rough, &mut likelihood, &products, &start),
                _ => chase(
                    problem,
                    (&rough, &products),
                    &start,
                    summits[highest(&summits)].value - same_optimum,
                ),
            }
        };
        let mut round: Vec<_> =
            order.into_iter().par_bridge().map(|index| (index, climbed(index))).collect();
        round.sort_by_key(|&(index, _)| index);
        for (_, summit) in round {
            let summit = summit?;
            if is_eligible(&summit) { &mut summits } else { &mut spurious }.push(summit);
        }
    }

    // A search that only confirms the first start changes no digit of it.
    let winner = &summits[highest(&summits)];
    let best = if winner.value < summits[0].value + 100.0 * TOLERANCE {
        summits[0].clone()
    } else {
        climb(&exact, &mut likelihood, &products, &winner.point)?
    };
    let (same, lower): (Vec<_>, Vec<_>) =
        summits.iter().partition(|s| s.value > best.value - same_optimum);
    let mut rivals: Vec<f64> =
        lower.iter().filter(|s| s.stop == Stop::Converged).map(|s| s.value).collect();
    rivals.sort_by(|a, b| b.total_cmp(a));
    rivals.dedup_by(|lower, higher| *higher - *lower < same_optimum);
    let higher =
        spurious.iter().map(|s| s.value).filter(|&value| value > best.value + same_optimum);
    Ok(Search {
        starts: summits.len() + spurious.len(),
        agreeing: same.len().max(1),
        rivals,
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
fn highest(summits: &[Summit]) -> usize {
    (0..summits.len())
        .fold(0, |best, k| if summits[k].value > summits[best].value { k } else { best })
}

/// How many starts to run next.
fn next_round(
    summits: &[Summit],
    set_aside: usize,
    starts: Option<usize>,
    same_optimum: f64,
) -> usize {
    let best = summits[highest(summits)].value;
    let is_best = |summit: &Summit| summit.value > best - same_optimum;
    let wanted = starts.unwrap_or_else(|| match summits.iter().position(is_best) {
        Some(found) if !summits.iter().all(is_best) => (found + 1 + PATIENCE).min(MOST_STARTS),
        _ => FEWEST_STARTS,
    });
    wanted.saturating_sub(summits.len() + set_aside).min(ROUND)
}
