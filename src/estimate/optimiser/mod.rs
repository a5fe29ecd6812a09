//! A local maximiser within bounds: Fisher scoring, then BFGS.
//!
//! Each step `d` maximises, within the bounds, the gain that a quadratic model promises:
//!
//! ```text
//! promise = gradient . d - d' H d / 2.
//! ```
//!
//! With the information for `H` this is Fisher scoring, which takes the long first steps whatever
//! the parameters' scales. BFGS updates of it take the cheap last ones (Nocedal and Wright, 2006,
//! chapter 6). A point is a maximum when fresh information promises less than the tolerance.

mod curvature;
mod line_search;
mod newton_step;
mod nonsmooth;
mod objective;

use std::sync::Arc;

use nalgebra::{DMatrix, DVector};

use self::curvature::Curvature;
use self::line_search::Position;
use self::newton_step::newton_step;
use self::nonsmooth::{KINK_TOLERANCE, Neighbourhood, Progress};
pub(crate) use self::objective::{Objective, Shape};
use crate::error::{Result, error};
use crate::interrupt::Interrupt;

/// At this promise, each estimate is within about 0.002 standard errors of the exact one. A looser
/// tolerance makes do with the cheap estimate of the information.
pub(crate) const TOLERANCE: f64 = 1e-6;

/// The share by which the diagonal of `H` is inflated, and its growth after each failed step.
const MIN_DAMPING: f64 = 1e-10;
const DAMPING_GROWTH: f64 = 1e3;

/// The information is computed again after a step that gains more than this,
const LONG_STEP: f64 = 50.0;
/// or that had to shrink below this share once BFGS has had a few steps to learn,
const SHORT_SHARE: f64 = 0.2;
const STEPS_TO_LEARN: usize = 3;
/// or after this many updates in any case.
const MAX_AGE: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Stop {
    Converged,
    IterationLimit,
    /// No step along the best direction raised the likelihood.
    Stalled,
}

/// Where an ascent ended, and why.
#[derive(Clone, Debug)]
pub(crate) struct Solution {
    pub point: Vec<f64>,
    pub value: f64,
    pub stop: Stop,
    pub iterations: usize,
    /// What BFGS had learnt of minus the Hessian there. It shortens an ascent of a similar function.
    pub curvature: Option<Arc<DMatrix<f64>>>,
}

#[derive(Clone, Copy)]
pub(crate) struct Optimiser<'a> {
    pub bounds: &'a [(f64, f64)],
    pub tolerance: f64,
    pub max_iterations: usize,
    pub interrupt: &'a Interrupt,
}

impl Optimiser<'_> {
    /// Fails if `start` is outside the model, or on an interrupt.
    pub fn maximise(&self, objective: &mut dyn Objective, start: &[f64]) -> Result<Solution> {
        Ascent::new(*self, objective, start)?.finish()
    }

    /// Where the steps lead, without a verdict on that point.
    pub fn advance(&self, objective: &mut dyn Objective, start: &[f64]) -> Result<Vec<f64>> {
        let mut ascent = Ascent::new(*self, objective, start)?;
        while ascent.iterations < self.max_iterations && ascent.iterate()?.is_none() {}
        Ok(ascent.here.point.data.into())
    }
}

/// A maximisation under way, for a caller who may want to end it early.
pub(crate) struct Ascent<'a> {
    optimiser: Optimiser<'a>,
    objective: &'a mut dyn Objective,
    here: Position,
    curvature: Curvature,
    /// Whether the next step needs the information anew. A caller may stop before that.
    is_stale: bool,
    /// The last curvature that led to a point without a further step.
    learnt: Option<Arc<DMatrix<f64>>>,
    damping: f64,
    pub iterations: usize,
}

impl<'a> Ascent<'a> {
    pub fn new(
        optimiser: Optimiser<'a>,
        objective: &'a mut dyn Objective,
        start: &[f64],
    ) -> Result<Self> {
        let value = objective.value(start)?;
        let here = Position::new(objective, DVector::from_column_slice(start), value)
            .ok_or_else(|| error!("the likelihood has no finite slope"))?;
        let curvature = Curvature {
            matrix: DMatrix::zeros(start.len(), start.len()),
            age: 0,
            is_precise: false,
        };
        Ok(Self {
            optimiser,
            objective,
            here,
            curvature,
            is_stale: true,
            learnt: None,
            damping: MIN_DAMPING,
            iterations: 0,
        })
    }

    /// Steers at first by the [curvature](Solution::curvature) of a neighbouring problem.
    pub fn resuming(mut self, curvature: Option<&DMatrix<f64>>) -> Self {
        if let Some(matrix) = curvature.filter(|matrix| matrix.nrows() == self.here.point.len()) {
            self.curvature =
                Curvature { matrix: matrix.clone(), age: STEPS_TO_LEARN, is_precise: false };
            self.is_stale = false;
        }
        self
    }

    pub fn finish(mut self) -> Result<Solution> {
        loop {
            if let Some(stop) = self.iterate()? {
                return Ok(self.solution(stop));
            }
        }
    }

    pub fn value(&self) -> f64 {
        self.here.value
    }

    /// From here to a point, in standard errors.
    pub fn distance(&self, point: &[f64]) -> f64 {
        let gap = DVector::from_column_slice(point) - &self.here.point;
        gap.dot(&(&self.curvature.matrix * &gap)).sqrt()
    }

    pub fn solution(&self, stop: Stop) -> Solution {
        let point = self.here.point.as_slice().to_vec();
        Solution {
            point,
            value: self.here.value,
            stop,
            iterations: self.iterations,
            curvature: self.learnt.clone(),
        }
    }

    /// Takes a step, or prepares a better one. Gives the reason once there is none to take.
    pub fn iterate(&mut self) -> Result<Option<Stop>> {
        let Optimiser { tolerance, max_iterations, interrupt, .. } = self.optimiser;
        interrupt.check()?;
        if std::mem::take(&mut self.is_stale) {
            self.curvature = Curvature::new(self.objective, self.curvature.is_precise);
        }
        let step = self.best_step();
        let promise = step.as_ref().map_or(f64::INFINITY, |step| {
            self.here.gradient.dot(step) - 0.5 * step.dot(&(&self.curvature.matrix * step))
        });
        let is_fresh = self.curvature.age == 0;
        let is_top = is_fresh && self.damping == MIN_DAMPING && promise < tolerance;
        if is_top && self.objective.shape() != Shape::Jumps && !self.lacks_precision() {
            return Ok(Some(Stop::Converged));
        }
        if self.iterations >= max_iterations && (self.curvature.is_precise || !is_top) {
            return Ok(Some(Stop::IterationLimit));
        }
        // BFGS aims lower than the verdict, so that one check usually confirms it.
        let is_worth_trying = !is_top && (is_fresh || promise > tolerance / 100.0);
        if is_worth_trying && step.is_some_and(|step| self.try_step(&step)) {
            return Ok(None);
        }
        self.recover()
    }

    /// Whether the verdict needs the full information, and the curvature does not come from it.
    fn lacks_precision(&self) -> bool {
        self.optimiser.tolerance <= TOLERANCE && !self.curvature.is_precise
    }

    fn best_step(&self) -> Option<DVector<f64>> {
        let mut limits = self.here.step_limits(self.optimiser.bounds, &self.curvature.matrix);
        for &k in self.objective.speeds() {
            let reach = self.here.point[k].abs() + 1.0;
            limits[k] = (limits[k].0.max(-reach), limits[k].1.min(reach));
        }
        newton_step(&self.curvature.matrix, &self.here.gradient, &limits, self.damping)
    }

    /// Whether some share of the step made progress.
    fn try_step(&mut self, step: &DVector<f64>) -> bool {
        let Optimiser { bounds, tolerance, .. } = self.optimiser;
        let Some((next, share)) = self.here.line_search(self.objective, bounds, step) else {
            return false;
        };
        let (gain, is_short) = (next.value - self.here.value, share < SHORT_SHARE);
        // Ever shorter steps towards a kink are no progress.
        let has_kinks = self.objective.shape() != Shape::Smooth;
        if has_kinks && is_short && gain < 0.1 * tolerance.max(KINK_TOLERANCE) {
            return false;
        }
        let age = self.curvature.age;
        let has_misled = is_short && age >= STEPS_TO_LEARN || self.damping > MIN_DAMPING;
        if has_misled || gain > LONG_STEP || age >= MAX_AGE {
            self.is_stale = true;
        } else {
            self.curvature.update(&self.here, &next);
        }
        (self.here, self.damping) = (next, MIN_DAMPING);
        self.iterations += 1;
        true
    }

    /// The remedies when no step was taken, in turn: better information, a look for kinks and
    /// jumps, and more damping.
    fn recover(&mut self) -> Result<Option<Stop>> {
        let Curvature { age, is_precise, .. } = self.curvature;
        let is_smooth = self.objective.shape() == Shape::Smooth;
        if age > 0 || self.lacks_precision() || is_smooth && !is_precise {
            let is_precise = is_precise || self.lacks_precision() || age == 0;
            self.objective.value(self.here.point.as_slice())?;
            let old =
                std::mem::replace(&mut self.curvature, Curvature::new(self.objective, is_precise));
            if age >= STEPS_TO_LEARN {
                self.learnt = Some(Arc::new(old.matrix));
            }
        } else if !is_smooth && self.damping == MIN_DAMPING {
            let Optimiser { bounds, tolerance, interrupt, .. } = self.optimiser;
            let (here, curvature) = (&self.here, &self.curvature.matrix);
            let around = Neighbourhood { here, curvature, bounds, interrupt };
            match around.explore(self.objective, tolerance, self.iterations)? {
                Progress::Step(next) => {
                    (self.here, self.iterations) = (next, self.iterations + 1);
                    self.curvature = Curvature::new(self.objective, is_precise);
                }
                Progress::AtTop => return Ok(Some(Stop::Converged)),
                Progress::Stuck => self.damping *= DAMPING_GROWTH,
            }
        } else if self.damping < 1.0 {
            self.damping *= DAMPING_GROWTH;
        } else {
            return Ok(Some(Stop::Stalled));
        }
        Ok(None)
    }
}
