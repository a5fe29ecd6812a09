//! A local maximiser for likelihoods with bounded parameters.
//!
//! Fisher scoring takes the long first steps, whatever the parameters' scales. BFGS, started from
//! the last information matrix, takes the cheap last ones. The verdict always rests on fresh
//! information: the gain in log-likelihood that one more scoring step promises. Until the verdict,
//! and throughout a climb with a loose tolerance, a rough estimate of the information serves.

use nalgebra::{DMatrix, DVector};

use super::newton_step::newton_step;
use super::rough::{KINK_TOLERANCE, Progress};
use crate::error::{Result, ensure};
use crate::interrupt::Interrupt;

/// A log-likelihood. The derivatives refer to the last point at which `value` succeeded, and may
/// be asked for only if that was the last call to it.
pub(crate) trait Objective {
    /// An error marks a point outside the model, from which the optimiser steps back.
    fn value(&mut self, point: &[f64]) -> Result<f64>;
    fn gradient(&mut self) -> Vec<f64>;
    /// A positive semidefinite estimate of minus the Hessian.
    fn information(&mut self) -> DMatrix<f64>;
    /// The gradient of each observation's term, in a row.
    fn scores(&mut self) -> DMatrix<f64>;

    /// A cheaper estimate of the information, good enough to steer by.
    fn rough_information(&mut self) -> DMatrix<f64> {
        self.information()
    }

    fn shape(&self) -> Shape {
        Shape::Smooth
    }

    /// The coordinates that are speeds of reversion. No step changes one by more than its size
    /// plus 1, because a factor that has become fast enough to pass for noise never slows again.
    fn speeds(&self) -> &[usize] {
        &[]
    }

    /// While this holds, a function with kinks or jumps continues the smooth piece of its last point.
    fn hold_piece(&mut self, _holds: bool) {}
}

/// Only a quasi-likelihood is not smooth.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Shape {
    Smooth,
    Kinks,
    Jumps,
}

/// A point is a maximum when a scoring step promises less than this. Each estimate is then within
/// about 0.002 standard errors of the exact one.
pub(crate) const TOLERANCE: f64 = 1e-6;

const MIN_DAMPING: f64 = 1e-10;

/// The information is computed again after a step that gains more than this,
const LONG_STEP: f64 = 50.0;
/// or that had to shrink below this share once BFGS has had a few steps to learn,
const SHORT_SHARE: f64 = 0.2;
const STEPS_TO_LEARN: usize = 3;
/// or after this many steps in any case.
const MAX_AGE: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Stop {
    Converged,
    IterationLimit,
    /// No step along the best direction raised the likelihood.
    Stalled,
}

#[derive(Clone, Debug)]
pub(crate) struct Summit {
    pub point: Vec<f64>,
    pub value: f64,
    pub stop: Stop,
    pub iterations: usize,
}

#[derive(Clone, Copy)]
pub(crate) struct Optimiser<'a> {
    pub bounds: &'a [(f64, f64)],
    pub tolerance: f64,
    pub max_iterations: usize,
    pub interrupt: &'a Interrupt,
}

pub(super) struct Position {
    pub point: DVector<f64>,
    pub value: f64,
    pub gradient: DVector<f64>,
}

impl Optimiser<'_> {
    /// Fails if `start` is outside the model, or on an interrupt.
    pub fn maximise(&self, objective: &mut dyn Objective, start: &[f64]) -> Result<Summit> {
        let value = objective.value(start)?;
        let gradient = DVector::from_vec(objective.gradient());
        ensure!(gradient.iter().all(|g| g.is_finite()), "the likelihood has no finite slope");
        let mut here = Position { point: DVector::from_column_slice(start), value, gradient };
        let (needs_precision, mut is_precise) = (self.tolerance <= TOLERANCE, false);
        let information = |objective: &mut dyn Objective, is_precise: bool| match is_precise {
            true => objective.information(),
            false => objective.rough_information(),
        };
        let mut curvature = information(objective, is_precise);
        // Steps taken since the curvature was last the information matrix.
        let mut age = 0;
        let mut damping = MIN_DAMPING;
        let mut iterations = 0;
        let shape = objective.shape();

        let stop = loop {
            self.interrupt.check()?;
            let mut limits = self.step_limits(&here.point, &curvature);
            for &k in objective.speeds() {
                let reach = here.point[k].abs() + 1.0;
                limits[k] = (limits[k].0.max(-reach), limits[k].1.min(reach));
            }
            let step = newton_step(&curvature, &here.gradient, &limits, damping);
            let promise = step.as_ref().map_or(f64::INFINITY, |step| {
                here.gradient.dot(step) - 0.5 * step.dot(&(&curvature * step))
            });
            let is_top = age == 0 && damping == MIN_DAMPING && promise < self.tolerance;
            if is_top && shape != Shape::Jumps && (is_precise || !needs_precision) {
                break Stop::Converged;
            }
            if iterations >= self.max_iterations && (is_precise || !is_top) {
                break Stop::IterationLimit;
            }
            // BFGS aims lower than the verdict, so that one check usually confirms it.
            let step = step.filter(|_| age == 0 || promise > self.tolerance / 100.0);
            let step = step.filter(|_| !is_top);
            let found = step.and_then(|step| self.line_search(objective, &here, &step));
            // Ever shorter steps towards a kink are no progress.
            let creeps = |(next, share): &(Position, f64)| {
                shape != Shape::Smooth
                    && *share < SHORT_SHARE
                    && next.value - here.value < 0.1 * self.tolerance.max(KINK_TOLERANCE)
            };
            match found.filter(|found| !creeps(found)) {
                Some((next, share)) => {
                    iterations += 1;
                    age += 1;
                    let misled =
                        share < SHORT_SHARE && age > STEPS_TO_LEARN || damping > MIN_DAMPING;
                    if misled || next.value - here.value > LONG_STEP || age > MAX_AGE {
                        (curvature, age) = (information(objective, is_precise), 0);
                    } else {
                        update_bfgs(&mut curvature, &here, &next);
                    }
                    (here, damping) = (next, MIN_DAMPING);
                }
                None if age > 0 || !is_precise && (needs_precision || shape == Shape::Smooth) => {
                    is_precise |= needs_precision || age == 0;
                    objective.value(here.point.as_slice())?;
                    (curvature, age) = (information(objective, is_precise), 0);
                }
                None if shape != Shape::Smooth && damping == MIN_DAMPING => {
                    let mut progress = self.along_kinks(objective, &here, &curvature)?;
                    if shape == Shape::Jumps && !matches!(progress, Progress::Step(_)) {
                        progress = self.across_jumps(objective, &here, &curvature, iterations)?;
                    }
                    match progress {
                        Progress::Step(next) => {
                            (here, iterations) = (next, iterations + 1);
                            curvature = information(objective, is_precise);
                        }
                        Progress::AtTop => break Stop::Converged,
                        Progress::Stuck => damping *= 1e3,
                    }
                }
                None if damping < 1.0 => damping *= 1e3,
                None => break Stop::Stalled,
            }
        };
        Ok(Summit { point: here.point.data.into(), value: here.value, stop, iterations })
    }

    /// A step may land on a bound only from within one standard error of it. From further away
    /// the quadratic model knows too little of what happens there.
    pub(super) fn step_limits(
        &self,
        point: &DVector<f64>,
        curvature: &DMatrix<f64>,
    ) -> Vec<(f64, f64)> {
        let limits = self.bounds.iter().enumerate().map(|(k, (lower, upper))| {
            let room = |gap: f64| if gap * gap * curvature[(k, k)] > 1.0 { 0.9 * gap } else { gap };
            (room(lower - point[k]), room(upper - point[k]))
        });
        limits.collect()
    }

    /// A share of a step, which lands exactly on any bound that it reaches.
    pub(super) fn moved(
        &self,
        from: &DVector<f64>,
        step: &DVector<f64>,
        share: f64,
    ) -> DVector<f64> {
        DVector::from_fn(step.len(), |k, _| {
            let ((lower, upper), from) = (self.bounds[k], from[k]);
            match share * step[k] {
                change if change <= lower - from => lower,
                change if change >= upper - from => upper,
                change => (from + change).clamp(lower, upper),
            }
        })
    }

    /// Backtracks until the likelihood rises enough; returns the share of the step taken.
    fn line_search(
        &self,
        objective: &mut dyn Objective,
        here: &Position,
        step: &DVector<f64>,
    ) -> Option<(Position, f64)> {
        let slope = here.gradient.dot(step);
        let mut share = 1.0;
        while share > 1e-6 && slope > 0.0 {
            let point = self.moved(&here.point, step, share);
            let Ok(value) = objective.value(point.as_slice()) else {
                share *= 0.4;
                continue;
            };
            let gain = (value - here.value) / (share * slope);
            if gain > 1e-4 {
                let gradient = DVector::from_vec(objective.gradient());
                if gradient.iter().all(|g| g.is_finite()) {
                    return Some((Position { point, value, gradient }, share));
                }
            }
            // The top of the parabola through what is known.
            share *= (0.5 / (1.0 - gain)).clamp(0.1, 0.5);
        }
        None
    }
}

/// With Powell's damping, which keeps the curvature positive.
fn update_bfgs(curvature: &mut DMatrix<f64>, from: &Position, to: &Position) {
    let step = &to.point - &from.point;
    let expected = &*curvature * &step;
    let mut observed = &from.gradient - &to.gradient;
    let (modelled, found) = (step.dot(&expected), step.dot(&observed));
    if modelled <= 0.0 {
        return;
    }
    if found < 0.2 * modelled {
        let weight = 0.8 * modelled / (modelled - found);
        observed.axpy(1.0 - weight, &expected, weight);
    }
    curvature.ger(step.dot(&observed).recip(), &observed, &observed, 1.0);
    curvature.ger(-modelled.recip(), &expected, &expected, 1.0);
}
