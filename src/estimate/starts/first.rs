//! The first start of a fit: the model's own values, adapted where nobody chose them.
//!
//! The filter begins from the stationary law, which needs `Re λ > 0` for each eigenvalue `λ` of K^P.
//! Noise variances start at the mean squared residual, and means at the level of the data.

use rand::RngExt;

use super::coupled::Coupled;
use super::roles::noises;
use crate::error::Result;
use crate::estimate::likelihood::{Likelihood, Problem};
use crate::estimate::optimiser::{Objective, Optimiser, Shape};
use crate::interrupt::Interrupt;
use crate::math::random::stream;

/// Trial steps in the search for a stationary start.
const STATIONARY_TRIALS: usize = 3000;
/// That search asks no more of the slowest eigenvalue.
const CLEARLY_POSITIVE: f64 = 0.1;

/// Residuals whose mean square is this many times the noise variance mark a start as far off.
const FAR_OFF: f64 = 4.0;
const CENTRING_STEPS: usize = 8;
const STAGE_STEPS: usize = 20;

/// The model's own values, with automatic ones adapted to the problem.
pub(super) fn first_start(
    problem: &Problem,
    interrupt: &Interrupt,
    is_warm: bool,
) -> Result<Vec<f64>> {
    let mut point = problem.point();
    let speeds = problem.coordinates_in(&problem.compiled.equations.p.speed);
    if is_warm || speeds.iter().all(|&k| problem.is_automatic(&problem.coordinates()[k].parameter))
    {
        make_stationary(problem, &speeds, &mut point);
    }
    let mut likelihood = problem.likelihood();
    likelihood.value(&point).map_err(|error| error.at("cannot start from these values"))?;

    let is_unset =
        |k: usize| !problem.model.values.contains_key(&problem.coordinates()[k].parameter.name);
    if !(0..point.len()).any(is_unset) {
        return Ok(point);
    }

    // Equal noise on the scale of the residuals favours no column.
    let squares = likelihood.filter.mean_squares();
    let typical = squares.iter().sum::<f64>() / squares.len() as f64;
    let (mut adapted, mut is_far_off) = (point.clone(), false);
    for noise in noises(problem) {
        let k = noise.coordinate;
        let is_automatic = problem.is_automatic(&problem.coordinates()[k].parameter);
        let is_too_small = !is_automatic && is_unset(k) && typical > FAR_OFF * point[k];
        if is_automatic || is_too_small {
            noise.set(&mut adapted, typical);
        }
        is_far_off |= is_too_small;
    }
    let point = if likelihood.value(&adapted).is_ok() { adapted } else { point };

    if let Some(coupled) = Coupled::of(problem)
        && coupled.coordinates.iter().all(|&k| is_unset(k))
    {
        return Ok(in_stages(problem, &mut likelihood, point, &coupled, &is_unset, interrupt));
    }

    // Square-root factors cannot take up a wrong level by turning negative, so it is set first.
    let means: Vec<usize> = problem.means().into_iter().filter(|&k| is_unset(k)).collect();
    if means.is_empty() || !is_far_off && likelihood.shape() == Shape::Smooth {
        return Ok(point);
    }
    let is_mean = |k: usize| means.contains(&k);
    Ok(partial_climb(problem, &mut likelihood, point, &is_mean, CENTRING_STEPS, interrupt))
}

/// From a start that fits badly, coupled factors soon reach speeds that explode or vanish. So first
/// the volatilities and means adapt to the speeds, and then those under Q move while K^P waits.
pub(super) fn in_stages(
    problem: &Problem,
    likelihood: &mut Likelihood,
    point: Vec<f64>,
    coupled: &Coupled,
    may_move: &dyn Fn(usize) -> bool,
    interrupt: &Interrupt,
) -> Vec<f64> {
    let under_p = problem.coordinates_in(&problem.compiled.equations.p.speed);
    let second = |k: usize| may_move(k) && !under_p.contains(&k);
    let first = |k: usize| second(k) && !coupled.coordinates.contains(&k);
    let point = partial_climb(problem, likelihood, point, &first, STAGE_STEPS, interrupt);
    partial_climb(problem, likelihood, point, &second, STAGE_STEPS, interrupt)
}

/// A few rough steps in some of the coordinates. A point without a finite slope stays as it is.
pub(super) fn partial_climb(
    problem: &Problem,
    likelihood: &mut Likelihood,
    point: Vec<f64>,
    is_free: &dyn Fn(usize) -> bool,
    max_iterations: usize,
    interrupt: &Interrupt,
) -> Vec<f64> {
    let mut bounds = problem.bounds();
    (0..point.len()).filter(|&k| !is_free(k)).for_each(|k| bounds[k] = (point[k], point[k]));
    let partial = Optimiser { bounds: &bounds, tolerance: 3.0, max_iterations, interrupt };
    let moving = (0..point.len()).filter(|&k| is_free(k)).collect();
    let all = std::mem::replace(&mut likelihood.moving, moving);
    let end = partial.advance(likelihood, &point);
    likelihood.moving = all;
    end.unwrap_or(point)
}

/// A pattern with a zero on the diagonal of K^P is stationary only through its other entries. A
/// random ascent finds small ones that give every eigenvalue a clearly positive real part.
fn make_stationary(problem: &Problem, speeds: &[usize], point: &mut Vec<f64>) {
    let slowest = |point: &[f64]| {
        problem.coefficients(point).ok().and_then(|c| c.slowest()).unwrap_or(f64::NEG_INFINITY)
    };
    if speeds.is_empty() || slowest(point) > 1e-9 {
        return;
    }
    let origin = point.clone();
    let cost =
        |point: &[f64]| 0.01 * speeds.iter().map(|&k| (point[k] - origin[k]).powi(2)).sum::<f64>();
    let (mut best, mut best_merit) = (origin.clone(), f64::NEG_INFINITY);
    let (mut random, bounds) = (stream(0, 0), problem.bounds());
    for trial in 0..STATIONARY_TRIALS {
        let reach = 0.5 * (1.0 - trial as f64 / STATIONARY_TRIALS as f64);
        let mut trial = best.clone();
        for &k in speeds {
            trial[k] =
                (trial[k] + random.random_range(-reach..reach)).clamp(bounds[k].0, bounds[k].1);
        }
        if CLEARLY_POSITIVE - cost(&trial) <= best_merit {
            continue;
        }
        let trial_merit = slowest(&trial).min(CLEARLY_POSITIVE) - cost(&trial);
        if trial_merit > best_merit {
            (best, best_merit) = (trial, trial_merit);
        }
    }
    if slowest(&best) > 1e-9 {
        *point = best;
    }
}
