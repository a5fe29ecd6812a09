//! The first starting point of a fit.

use rand::RngExt;

use super::likelihood::{Likelihood, Problem};
use super::optimiser::{Objective, Optimiser, Shape};
use crate::error::Result;
use crate::math::random::stream;
use crate::model::expr::Expr;

/// Trial steps in the search for a stationary start.
const STATIONARY_TRIALS: usize = 3000;

/// Residuals whose mean square is this many times the noise variance mark a start as far off.
const FAR_OFF: f64 = 4.0;
const CENTRING_STEPS: usize = 8;

/// The model's own values, with automatic ones adapted to the problem.
pub(super) fn first_start(
    problem: &Problem,
    optimiser: &Optimiser,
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

    // Equal noise on the scale of the residuals favours no column.
    let squares = likelihood.filter.mean_squares();
    let typical = squares.iter().sum::<f64>() / squares.len() as f64;
    let is_unset =
        |k: usize| !problem.model.values.contains_key(&problem.coordinates()[k].parameter.name);
    let (noises, mut adapted, mut is_far_off) = (noise_groups(problem), point.clone(), false);
    for &(k, _) in &noises {
        let is_automatic = problem.is_automatic(&problem.coordinates()[k].parameter);
        let is_too_small = !is_automatic && is_unset(k) && typical > FAR_OFF * point[k];
        if is_automatic || is_too_small {
            adapted[k] = typical.clamp(optimiser.bounds[k].0, optimiser.bounds[k].1);
        }
        is_far_off |= is_too_small;
    }
    let point = if likelihood.value(&adapted).is_ok() { adapted } else { point };

    // Square-root factors cannot take up a wrong level by turning negative, so it is set first.
    let means: Vec<usize> = problem.means().into_iter().filter(|&k| is_unset(k)).collect();
    if means.is_empty() || !is_far_off && likelihood.shape() == Shape::Smooth {
        return Ok(point);
    }
    partial_climb(optimiser, &mut likelihood, &point, &|k| means.contains(&k), CENTRING_STEPS)
}

/// A few rough steps in some of the coordinates.
pub(super) fn partial_climb(
    optimiser: &Optimiser,
    likelihood: &mut Likelihood,
    point: &[f64],
    is_free: &dyn Fn(usize) -> bool,
    max_iterations: usize,
) -> Result<Vec<f64>> {
    let held = |k: usize| if is_free(k) { optimiser.bounds[k] } else { (point[k], point[k]) };
    let bounds: Vec<(f64, f64)> = (0..point.len()).map(held).collect();
    let partial = Optimiser { bounds: &bounds, tolerance: 3.0, max_iterations, ..*optimiser };
    partial.maximise(likelihood, point).map(|summit| summit.point)
}

/// A pattern with a zero on the diagonal of K^P is stationary only through its other entries. A
/// random ascent finds small ones that give every eigenvalue a clearly positive real part.
fn make_stationary(problem: &Problem, speeds: &[usize], point: &mut Vec<f64>) {
    let slowest = |point: &[f64]| {
        let eigenvalues = problem.coefficients(point).and_then(|c| c.eigenvalues());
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
            trial[k] =
                (trial[k] + random.random_range(-reach..reach)).clamp(bounds[k].0, bounds[k].1);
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

/// Each coordinate that is the noise variance of some columns, with those columns.
pub(super) fn noise_groups(problem: &Problem) -> Vec<(usize, Vec<usize>)> {
    let coordinates = problem.coordinates().iter().enumerate().filter(|(_, c)| c.squared);
    let groups = coordinates.map(|(k, coordinate)| {
        let variance = Expr::from(coordinate.parameter.clone()).squared();
        let noise = &problem.compiled.noise;
        (k, (0..noise.len()).filter(|&column| noise[column] == variance).collect::<Vec<_>>())
    });
    groups.filter(|(_, columns)| !columns.is_empty()).collect()
}
