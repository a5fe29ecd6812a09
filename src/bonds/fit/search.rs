//! The global search over the decay times that one or more cross-sections share.

use nalgebra::{Matrix2, Vector2};
use rayon::prelude::*;

use super::grid;
use super::options::FitOptions;
use super::problem::{Problem, Tangent};
use super::profile::{Profile, SMALL_GAIN};
use super::region::{Logs, Region};
use crate::data::shape::Shape;
use crate::error::{Result, ensure};

const MAX_STEPS: usize = 300;
/// The map is drawn again around each better curve, at most this often.
const MAX_MAPS: usize = 3;
const MAX_RESCALINGS: usize = 40;
/// In logs of the decay times: the first and the largest step,
const RADII: [f64; 2] = [0.2, 1.0];
/// one too small to matter,
const SMALLEST_RADIUS: f64 = 1e-9;
/// and the distance within which two points lead to one optimum.
const NEAR: f64 = 0.02;

pub(super) struct Estimate {
    pub shape: Shape,
    /// Of the bonds.
    pub values: Vec<f64>,
    pub on_bound: Vec<String>,
    pub converged: bool,
}

/// The best curve of each cross-section at one choice of the decay times.
struct Trial {
    logs: Logs,
    profiles: Vec<Profile>,
    cost: f64,
    is_optimum: bool,
}

impl Trial {
    fn tangents(&self) -> Vec<&Tangent> {
        self.profiles.iter().map(|profile| &profile.tangent).collect()
    }
}

struct Search<'a> {
    problems: &'a [Problem],
    options: &'a FitOptions,
    region: Region,
}

impl<'a> Search<'a> {
    fn new(problems: &'a [Problem], options: &'a FitOptions) -> Self {
        let ratio = (options.form.humps() > 1).then_some(options.decay_ratio);
        Self { problems, options, region: Region { bounds: options.decay_bounds, ratio } }
    }

    fn trial(&self, logs: Logs, near: &[&Tangent]) -> Result<Trial> {
        let decays = self.options.decays.clone().unwrap_or_else(|| self.region.decays(logs));
        let profile = |i: usize| {
            self.options.interrupt.check()?;
            Ok(Profile::new(&self.problems[i], &decays, near[i]))
        };
        let profiles: Vec<_> =
            (0..near.len()).into_par_iter().map(profile).collect::<Result<_>>()?;
        let cost = profiles.iter().map(|profile| profile.tangent.cost).sum();
        Ok(Trial { logs, profiles, cost, is_optimum: self.options.decays.is_some() })
    }

    /// At the same decay times, from the given zero yields of each problem.
    fn trial_from(&self, logs: Logs, zeros: &dyn Fn(usize) -> Vec<f64>) -> Result<Trial> {
        let problems = self.problems.iter().enumerate();
        let tangents: Vec<Tangent> =
            problems.map(|(i, problem)| problem.tangent(zeros(i))).collect();
        self.trial(logs, &tangents.iter().collect::<Vec<_>>())
    }

    /// Newton's method in a trust region. It gives up on nearing a lower optimum that is `known`.
    fn descend(&self, mut trial: Trial, known: &[(Logs, f64)]) -> Result<Trial> {
        let negligible: f64 = self.problems.iter().map(|problem| problem.negligible).sum();
        let mut radius = RADII[0];
        for _ in 0..MAX_STEPS {
            let is_known =
                |&(at, cost): &(Logs, f64)| (at - trial.logs).amax() < NEAR && cost <= trial.cost;
            if trial.is_optimum || known.iter().any(is_known) {
                break;
            }
            let gradient: Vector2<f64> = trial.profiles.iter().map(|p| p.gradient).sum();
            let hessian: Matrix2<f64> = trial.profiles.iter().map(|p| p.hessian).sum();
            let (logs, predicted) = self.region.best_step(trial.logs, radius, gradient, hessian);
            trial.is_optimum =
                predicted <= SMALL_GAIN * trial.cost + negligible || radius < SMALLEST_RADIUS;
            if trial.is_optimum {
                break;
            }
            let next = self.trial(logs, &trial.tangents())?;
            let (length, gain) = ((logs - trial.logs).amax(), trial.cost - next.cost);
            radius = match gain / predicted {
                0.7.. => radius.max(2.0 * length).min(RADII[1]),
                0.2.. => radius,
                _ => length / 3.0,
            };
            if gain > 0.0 {
                trial = next;
            }
        }
        Ok(trial)
    }

    /// Descends from every low point of the map, which is drawn around the best curve so far.
    fn everywhere(&self, first: Trial) -> Result<Trial> {
        if self.options.decays.is_some() {
            return Ok(first);
        }
        let mut best = self.descend(first, &[])?;
        let (mut tried, mut known) = (Vec::new(), vec![(best.logs, best.cost)]);
        for _ in 0..MAX_MAPS {
            let (interrupt, mapped) = (&self.options.interrupt, best.cost);
            let earlier = tried.len();
            for start in grid::starts(self.problems, &best.tangents(), &self.region, interrupt)? {
                if tried[..earlier]
                    .iter()
                    .any(|&old| grid::are_neighbours(&self.region, old, start))
                {
                    continue;
                }
                tried.push(start);
                let found = self.descend(self.trial(start, &best.tangents())?, &known)?;
                known.extend(found.is_optimum.then_some((found.logs, found.cost)));
                if found.cost < best.cost {
                    best = found;
                }
            }
            if best.cost > 0.999 * mapped || self.problems[0].is_linear() {
                break;
            }
        }
        Ok(best)
    }

    /// From flat curves, at decay times that suit most markets.
    fn first_trial(&self) -> Result<Trial> {
        let [low, high] = self.region.log_bounds();
        let gap = self.region.ratio.map_or(0.0, f64::ln);
        let first = 2f64.ln().min(high - gap).max(low);
        let logs = Logs::new(first, 10f64.ln().max(first + gap).min(high));
        self.trial_from(logs, &|i| {
            vec![self.problems[i].typical_yield; self.problems[i].flows.times.len()]
        })
    }
}

/// Alternates between Huber's thresholds and the curves. The search over all decay times is repeated
/// each time that they have settled, since another basin may then be the lowest.
fn robustly(problems: &mut [Problem], options: &FitOptions, mut best: Trial) -> Result<Trial> {
    let parameters = options.free_parameters();
    for _ in 0..2 {
        for _ in 0..MAX_RESCALINGS {
            let zeros = |i: usize| best.profiles[i].tangent.zeros.clone();
            let moved =
                (0..problems.len()).filter(|&i| !problems[i].rescale(&zeros(i), parameters));
            let has_settled = moved.count() == 0;
            let search = Search::new(problems, options);
            best = search.descend(search.trial_from(best.logs, &zeros)?, &[])?;
            if has_settled {
                break;
            }
        }
        let before = best.logs;
        best = Search::new(problems, options).everywhere(best)?;
        if (best.logs - before).amax() < NEAR {
            break;
        }
    }
    Ok(best)
}

/// One estimate for each problem, all with the same decay times.
pub(super) fn estimate(problems: &mut [Problem], options: &FitOptions) -> Result<Vec<Estimate>> {
    let estimates = optimum(problems, options)?;
    let mut pairs = problems.iter().zip(&estimates);
    if pairs.all(|(problem, best)| problem.is_faithful(&best.shape, &best.values)) {
        return Ok(estimates);
    }
    problems.iter_mut().for_each(Problem::uncondense);
    optimum(problems, options)
}

fn optimum(problems: &mut [Problem], options: &FitOptions) -> Result<Vec<Estimate>> {
    let search = Search::new(problems, options);
    let (region, mut best) = (search.region, search.everywhere(search.first_trial()?)?);
    ensure!(best.cost.is_finite(), "no curve gives finite errors; check the largest values");
    if options.is_robust {
        best = robustly(problems, options, best)?;
    }
    let on_bound = if options.decays.is_some() { Vec::new() } else { region.binding(best.logs) };
    let estimate = |(profile, problem): (&Profile, &Problem)| Estimate {
        values: problem.values(&profile.shape),
        shape: profile.shape,
        on_bound: on_bound.clone(),
        converged: best.is_optimum && profile.converged,
    };
    Ok(best.profiles.iter().zip(&*problems).map(estimate).collect())
}
