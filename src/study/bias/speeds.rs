//! The parameters of K^P, and how a correction of them is kept stationary.
//!
//! While the slowest eigenvalue `λ` is below its floor, Newton steps raise it. With its gradient `g`
//! and the covariance `C` of the estimates, the step that is shortest in standard errors is
//!
//! ```text
//! C g (floor - λ) / g' C g.
//! ```
//!
//! So the other eigenvalues keep their correction. If the steps fail, the whole correction shrinks
//! (Kilian, 1998).

use nalgebra::{DMatrix, DVector};

use crate::error::{Result, ensure};
use crate::estimate::estimated::Estimated;
use crate::estimate::fit::{Fit, maximise};
use crate::estimate::likelihood::Problem;
use crate::estimate::optimiser::Stop;
use crate::estimate::search::SearchOptions;
use crate::estimate::uncertainty::Precision;
use crate::interrupt::Interrupt;
use crate::model::affine::Model;
use crate::words;

const PROJECTIONS: usize = 100;
const BISECTIONS: usize = 40;
const NUDGE: f64 = 1e-7;

/// The share by which Newton's steps may fall short of the floor.
const SLACK: f64 = 1e-6;

/// The free parameters of K^P, in the problem of the data at the estimates.
pub(super) struct Speeds<'a> {
    problem: Problem<'a>,
    coordinates: Vec<usize>,
}

impl<'a> Speeds<'a> {
    pub fn new(model: &'a Model, fit: &'a Fit) -> Result<Self> {
        let problem = Problem::new(model, &fit.observations)?;
        let coordinates = problem.coordinates_in(&problem.compiled.equations.p.speed);
        ensure!(
            !coordinates.is_empty(),
            "K^P has no free parameter, so there is nothing to correct"
        );
        let speeds = Self { problem, coordinates };
        let mut unknown = speeds.names();
        unknown.retain(|name| fit.names_with(Precision::NotIdentified).contains(&name.as_str()));
        ensure!(
            unknown.is_empty(),
            "the data do not identify {}, so their bias is unknown",
            words::list(&unknown)
        );
        Ok(speeds)
    }

    pub fn names(&self) -> Vec<String> {
        let name = |&k: &usize| self.problem.coordinates()[k].parameter.name.clone();
        self.coordinates.iter().map(name).collect()
    }

    pub fn of(&self, model: &Model) -> DVector<f64> {
        let value = |&k: &usize| model.value(&self.problem.coordinates()[k].parameter);
        DVector::from_iterator(self.coordinates.len(), self.coordinates.iter().map(value))
    }

    fn within_bounds(&self, mut values: DVector<f64>) -> DVector<f64> {
        for (value, &k) in values.iter_mut().zip(&self.coordinates) {
            let parameter = &self.problem.coordinates()[k].parameter;
            *value = value.clamp(parameter.lower, parameter.upper);
        }
        values
    }

    /// The least real part of an eigenvalue of K^P.
    fn slowest(&self, values: &DVector<f64>) -> f64 {
        let mut point = self.problem.point();
        for (&value, &k) in values.iter().zip(&self.coordinates) {
            point[k] = self.problem.coordinates()[k].encode(value);
        }
        self.problem
            .coefficients(&point)
            .ok()
            .and_then(|c| c.slowest())
            .unwrap_or(f64::NEG_INFINITY)
    }

    /// With no eigenvalue below `min_speed`, or below the slowest of the estimates if that is lower.
    pub fn nearest_stationary(
        &self,
        wanted: DVector<f64>,
        covariance: &DMatrix<f64>,
        min_speed: f64,
    ) -> DVector<f64> {
        let (estimate, wanted) = (self.of(self.problem.model), self.within_bounds(wanted));
        let floor = min_speed.min(self.slowest(&estimate));
        let is_allowed = |values: &DVector<f64>| self.slowest(values) >= floor * (1.0 - SLACK);
        if is_allowed(&wanted) {
            return wanted;
        }
        let steps = std::iter::successors(Some(wanted.clone()), |from| {
            self.step_to(floor, from, covariance)
        });
        let mut inside = steps.take(PROJECTIONS).find(is_allowed).unwrap_or(estimate);
        let mut outside = wanted;
        for _ in 0..BISECTIONS {
            let middle = inside.lerp(&outside, 0.5);
            let end = if is_allowed(&middle) { &mut inside } else { &mut outside };
            *end = middle;
        }
        inside
    }

    fn step_to(
        &self,
        floor: f64,
        from: &DVector<f64>,
        covariance: &DMatrix<f64>,
    ) -> Option<DVector<f64>> {
        let slowest = self.slowest(from);
        let slope = DVector::from_fn(from.len(), |i, _| {
            let mut nudged = from.clone();
            nudged[i] += NUDGE;
            (self.slowest(&nudged) - slowest) / NUDGE
        });
        let direction = covariance * &slope;
        let next = from + &direction * ((floor - slowest) / slope.dot(&direction));
        next.iter().all(|value| value.is_finite()).then(|| self.within_bounds(next))
    }

    /// The model at these speeds, with its other parameters at their best for the data.
    pub fn refitted_at(
        &self,
        values: &DVector<f64>,
        from: &Model,
        interrupt: &Interrupt,
    ) -> Result<Model> {
        let names = self.names();
        let values: Vec<(String, f64)> =
            names.iter().cloned().zip(values.iter().copied()).collect();
        let given = from.at(&values)?.fix(&names)?;
        let (model, search) =
            maximise(&given, self.problem.observations, &SearchOptions::one_start(interrupt))?;
        ensure!(
            search.best.stop == Stop::Converged,
            "the other parameters found no maximum at the corrected speeds; try a higher `min_speed`"
        );
        model.free(&names)
    }
}
