//! Starting points for the optimiser.

use rand::rngs::StdRng;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

use super::likelihood::Problem;
use super::optimiser::{Objective, knob};
use crate::error::Result;
use crate::math::tape::Var;
use crate::model::expr::Expr;

/// Trial steps in the search for a stationary start.
const STATIONARY_TRIALS: usize = 3000;

/// One random stream for each start, so that no result depends on the order of work.
fn stream(seed: u64, start: usize) -> StdRng {
    let mut key = [0; 32];
    key[..8].copy_from_slice(&seed.to_le_bytes());
    key[8..16].copy_from_slice(&(start as u64).to_le_bytes());
    StdRng::from_seed(key)
}

/// The model's own values, with automatic ones adapted to the problem.
pub(super) fn first_start(problem: &Problem) -> Result<Vec<f64>> {
    let mut point = problem.point();
    let speeds = problem.coordinates_in(&problem.compiled.equations.p.speed);
    if speeds.iter().all(|&k| problem.is_automatic(&problem.coordinates()[k].parameter)) {
        make_stationary(problem, &speeds, &mut point);
    }
    problem.likelihood().value(&point).map_err(|error| error.at("cannot start from these values"))?;
    Ok(point)
}

/// A pattern with a zero on the diagonal of K^P is stationary only through its other entries. A
/// random ascent finds small ones that give every eigenvalue a clearly positive real part.
fn make_stationary(problem: &Problem, speeds: &[usize], point: &mut Vec<f64>) {
    let slowest = |point: &[f64]| {
        let point: Vec<Var> = point.iter().map(|&x| Var::constant(x)).collect();
        let eigenvalues = problem.compiled.evaluate(&point).and_then(|c| c.eigenvalues());
        eigenvalues.map_or(f64::NEG_INFINITY, |values| values[0].re)
    };
    if speeds.is_empty() || slowest(point) > 1e-9 {
        return;
    }
    let origin = point.clone();
    let merit = |point: &[f64]| {
        let distance: f64 = speeds.iter().map(|&k| (point[k] - origin[k]).powi(2)).sum();
        slowest(point).min(0.1) - 0.01 * distance
    };
    let (mut best, mut best_merit) = (origin.clone(), f64::NEG_INFINITY);
    let (mut random, bounds) = (stream(0, 0), problem.bounds());
    for trial in 0..STATIONARY_TRIALS {
        let reach = 0.5 * (1.0 - trial as f64 / STATIONARY_TRIALS as f64);
        let mut trial = best.clone();
        for &k in speeds {
            trial[k] = (trial[k] + random.random_range(-reach..reach)).clamp(bounds[k].0, bounds[k].1);
        }
        let trial_merit = merit(&trial);
        if trial_merit > best_merit {
            (best, best_merit) = (trial, trial_merit);
        }
    }
    if slowest(&best) > 1e-9 {
        *point = best;
    }
}

/// Draws starts that lead to rival optima. Those differ in the shape of the loadings and in which
/// columns are fitted almost exactly, so both are varied.
pub(super) struct Rivals<'a> {
    problem: &'a Problem<'a>,
    first: &'a [f64],
    seed: u64,
    /// Parameters of the loadings.
    shapes: Vec<usize>,
    /// Noise variances that belong to one column each, in the order of the columns.
    noises: Vec<usize>,
}

impl<'a> Rivals<'a> {
    pub fn new(problem: &'a Problem, first: &'a [f64], seed: u64) -> Self {
        let (equations, noise) = (&problem.compiled.equations, &problem.compiled.noise);
        let loadings = equations.rates.iter().flat_map(|rate| &rate[1..]);
        let own = |variance: &Expr| match problem.coordinates_in([variance])[..] {
            [k] if problem.coordinates()[k].squared => Some(k),
            _ => None,
        };
        let all: Vec<usize> = noise.iter().filter_map(own).collect();
        let is_unshared = |k: &usize| all.iter().filter(|&other| other == k).count() == 1;
        Self {
            problem,
            first,
            seed,
            shapes: problem.coordinates_in(equations.q.speed.iter().chain(loadings)),
            noises: all.iter().copied().filter(is_unshared).collect(),
        }
    }

    /// Start number `index`, given the best point so far.
    pub fn draw(&self, index: usize, best: &[f64], objective: &mut impl Objective) -> Vec<f64> {
        let mut random = stream(self.seed, index);
        let bounds = self.problem.bounds();
        for attempt in 0..20 {
            let mut point = self.propose(index, best, 0.8f64.powi(attempt), &mut random);
            point.iter_mut().zip(&bounds).for_each(|(x, (lower, upper))| *x = x.clamp(*lower, *upper));
            if objective.value(&point).is_ok() {
                return point;
            }
        }
        self.first.to_vec()
    }

    fn propose(&self, index: usize, best: &[f64], reach: f64, random: &mut StdRng) -> Vec<f64> {
        let afar = index % (knob("AFAR", 2.0) as usize) == 0 ;
        let mut point = if afar { self.first.to_vec() } else { best.to_vec() };
        for k in 0..point.len() {
            let spread = match (self.shapes.contains(&k), afar) {
                (true, true) => knob("SFAR", 1.4),
                (true, false) => knob("SNEAR", 0.5),
                (false, true) => knob("OTHER", 0.5),
                (false, false) => 0.0,
            };
            point[k] *= (reach * spread * random.random_range(-1.0..1.0)).exp();
        }
        if !self.noises.is_empty() {
            let typical = self.noises.iter().map(|&k| best[k]).sum::<f64>() / self.noises.len() as f64;
            let typical = if typical > 0.0 { typical } else { self.first[self.noises[0]] };
            let mut order = self.noises.clone();
            order.shuffle(random);
            let exact = self.problem.model.factors.len();
            for (rank, &k) in order.iter().enumerate() {
                point[k] = if rank < exact { typical * knob("EXACT", 0.003) } else { typical };
            }
        }
        point
    }
}
