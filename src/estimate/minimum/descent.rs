//! The way down from one start.
//!
//! The optimiser's tolerance means something only in a scale that suits the point. So the scale is
//! fitted anew at the end of each ascent, until an ascent has nothing to do. A slope of zero may
//! still be a saddle, so points along the Hessian's eigenvectors are tried last. So are points just
//! inside a bound, where a function such as `1e5 x - sqrt(x)` dips within less than any difference.

use nalgebra::{DMatrix, DVector};

use super::problem::Problem;
use super::surface::{Scale, Surface};
use crate::error::Result;
use crate::estimate::optimiser::{Ascent, Objective, Optimiser, Solution, Stop, TOLERANCE};
use crate::estimate::search::SearchOptions;
use crate::math::spectrum::symmetric_eigen;

const ROUNDS: usize = 30;

/// For a function whose noise, such as that of an inner solver, hides the last gains.
pub(super) const NOISY_TOLERANCE: f64 = 1e3 * TOLERANCE;

/// In spacings: the distances of the trial points, and a move that is as good as none.
const TRIAL_DISTANCES: [f64; 3] = [10.0, 1.0, 0.01];
const NEGLIGIBLE: f64 = 1e-8;

/// From a bound, each trial distance is this share of the last. A dip has at least this relative depth.
const NEARER: f64 = 0.03;
const DISTANCES_FROM_BOUND: i32 = 20;
const SHALLOWEST_DIP: f64 = 1e-9;
const POLISHING_STEPS: usize = 100;

pub(super) struct Descent<'a> {
    /// It is at the lowest point so far.
    pub surface: Surface<'a>,
    pub stop: Stop,
    pub iterations: usize,
    options: &'a SearchOptions,
}

impl<'a> Descent<'a> {
    pub fn new(problem: &'a Problem<'a>, options: &'a SearchOptions) -> Result<Self> {
        let start: Vec<f64> = problem.unknowns.iter().map(|unknown| unknown.start).collect();
        let mut surface = Surface::new(problem, Scale::Unit(1.0));
        let place = || format!("at the start, where {}", problem.describe(&start));
        surface.value(&start).map_err(|error| error.at(place()))?;
        Ok(Self { surface, stop: Stop::Stalled, iterations: 0, options })
    }

    /// Goes on from the end of another start.
    pub fn jump(&mut self, end: &Solution) -> Result<()> {
        self.iterations = end.iterations;
        self.surface.value(&end.point).map(drop)
    }

    /// Whether the ascent moved.
    fn ascend(&mut self, tolerance: f64) -> Result<bool> {
        let (bounds, start) = (self.surface.problem.bounds(), self.surface.point.clone());
        let max_iterations = self.options.max_iterations.saturating_sub(self.iterations);
        let interrupt = &self.options.interrupt;
        let optimiser = Optimiser { bounds: &bounds, tolerance, max_iterations, interrupt };
        let end = optimiser.maximise(&mut self.surface, &start)?;
        self.surface.value(&end.point)?;
        (self.stop, self.iterations) = (end.stop, self.iterations + end.iterations);
        Ok(differ(&start, &end.point, &self.surface.spacings()))
    }

    pub fn settle(&mut self) -> Result<()> {
        for _ in 0..ROUNDS {
            self.surface.rescale();
            let mut has_moved = self.ascend(TOLERANCE)?;
            if !has_moved && self.stop == Stop::Stalled {
                has_moved = self.ascend(NOISY_TOLERANCE)?;
            }
            if self.stop == Stop::IterationLimit
                || !has_moved && !self.try_neighbours()? && !self.try_inside_bounds()?
            {
                return Ok(());
            }
        }
        self.stop = Stop::Stalled;
        Ok(())
    }

    /// Moves to the lowest of the trial points, if it is lower by more than noise.
    fn try_neighbours(&mut self) -> Result<bool> {
        let Surface { problem, scale, .. } = self.surface;
        let spacings = DMatrix::from_diagonal(&DVector::from_vec(self.surface.spacings()));
        let eigen = symmetric_eigen(&spacings * self.surface.hessian(true) * &spacings);
        let Some(directions) = eigen.map(|eigen| spacings * eigen.eigenvectors) else {
            return Ok(false);
        };
        let mut best = (scale.height(self.surface.level()) + NOISY_TOLERANCE, None);
        for direction in directions.column_iter() {
            for distance in TRIAL_DISTANCES.into_iter().flat_map(|d| [d, -d]) {
                let moved = problem.unknowns.iter().zip(&self.surface.point).zip(&direction);
                let point: Vec<f64> = moved
                    .map(|((u, x), d)| (x + distance * d).clamp(u.bounds.0, u.bounds.1))
                    .collect();
                match problem.outputs(&point).map(|y| scale.height(problem.value(&y))) {
                    Ok(height) if height > best.0 => best = (height, Some(point)),
                    _ => {}
                }
            }
        }
        best.1.map_or(Ok(false), |point| self.surface.value(&point).map(|_| true))
    }

    /// Moves one unknown off its bound, if the value falls at two distances in a row.
    fn try_inside_bounds(&mut self) -> Result<bool> {
        let (problem, level) = (self.surface.problem, self.surface.level());
        for (k, spacing) in self.surface.spacings().into_iter().enumerate() {
            let ((lower, upper), x) = (problem.unknowns[k].bounds, self.surface.point[k]);
            let inwards = f64::from(x == lower) - f64::from(x == upper);
            let steps = (0..DISTANCES_FROM_BOUND).map(|j| inwards * spacing * NEARER.powi(j));
            let trial = |step: f64| Some((step, self.surface.site().rise(k, step)?));
            let trials: Vec<_> = steps.take_while(|step| x + step != x).filter_map(trial).collect();
            let dip = trials.array_windows().find(|[(_, far), (_, near)]| {
                far < near && *near < 0.0 && -far > SHALLOWEST_DIP * level.abs()
            });
            if let Some([(step, _), _]) = dip {
                let mut point = self.surface.point.clone();
                point[k] += step;
                return self.surface.value(&point).map(|_| true);
            }
        }
        Ok(false)
    }

    /// Takes the digits that are left, until two tries in a row find none. Tells whether they were
    /// more than digits, as in a valley that is too narrow for the differences to see along.
    pub fn polish(&mut self) -> Result<bool> {
        let (bounds, mut point) = (self.surface.problem.bounds(), self.surface.point.clone());
        let (interrupt, spacings) = (&self.options.interrupt, self.surface.spacings());
        let (tolerance, max_iterations) = (1e-40, POLISHING_STEPS);
        let optimiser = Optimiser { bounds: &bounds, tolerance, max_iterations, interrupt };
        let mut ascent = Ascent::new(optimiser, &mut self.surface, &point)?;
        let (first, mut misses) = (ascent.value(), 0);
        while misses < 2 && ascent.iterate()?.is_none() {
            let next = ascent.solution(Stop::Converged).point;
            misses = if differ(&point, &next, &spacings) { 0 } else { misses + 1 };
            point = next;
        }
        self.iterations += ascent.iterations;
        let has_gained = self.surface.value(&point)? > first + NOISY_TOLERANCE;
        if has_gained && self.iterations >= self.options.max_iterations {
            self.stop = Stop::IterationLimit;
        }
        Ok(has_gained && self.stop == Stop::Converged)
    }
}

fn differ(a: &[f64], b: &[f64], spacings: &[f64]) -> bool {
    a.iter().zip(b).zip(spacings).any(|((a, b), spacing)| (a - b).abs() > NEGLIGIBLE * spacing)
}
