//! The last steps up a likelihood that is not smooth.
//!
//! A maximum often lies on a kink, where no single gradient vanishes. It is then a maximum if some
//! average of the gradients around it does, and otherwise the shortest such average points along
//! the ridge (gradient sampling). Gradients cannot see a jump, so there random trials follow.

use nalgebra::{DMatrix, DVector};

use super::newton_step::newton_step;
use super::optimiser::{Objective, Optimiser, Position};
use crate::error::Result;
use crate::math::random::{normal, stream};

/// Gradients are gathered this many standard errors away.
const RADIUS: f64 = 0.01;

/// A point on a kink is a maximum when a step promises less than this.
pub(super) const KINK_TOLERANCE: f64 = 1e-4;

/// A step that promises more than this and fails has met no kink, but a model far from its data.
const FAR: f64 = 100.0;

/// A climb with a looser tolerance gathers only this many gradients.
const FEW_GRADIENTS: usize = 5;

/// A point among jumps is a maximum when no trial, of this many for each parameter, gains 0.01.
const TRIALS: usize = 12;
const JUMP_TOLERANCE: f64 = 0.01;

/// The distances of the trials, in standard errors.
const TRIAL_RADII: [f64; 4] = [0.1, 0.3, 0.6, 1.0];

/// Steadies directions that the data barely identify.
const DAMPING: f64 = 1e-8;

pub(super) enum Progress {
    Step(Position),
    AtTop,
    Stuck,
}

/// The inverse of the curvature among the coordinates that can move, as `root root'`.
fn inverse_root(curvature: &DMatrix<f64>, free: &[usize]) -> Option<DMatrix<f64>> {
    let mut block = curvature.select_rows(free).select_columns(free);
    block.set_diagonal(&(block.diagonal() * (1.0 + DAMPING)));
    let inverse = block
        .cholesky()?
        .l()
        .tr_solve_lower_triangular(&DMatrix::identity(free.len(), free.len()))?;
    let mut root = DMatrix::zeros(curvature.nrows(), free.len());
    free.iter().zip(inverse.row_iter()).for_each(|(&k, row)| root.set_row(k, &row));
    Some(root)
}

/// The average of the gradients that promises least.
fn shortest_average(gradients: &[DVector<f64>], root: &DMatrix<f64>) -> Option<DVector<f64>> {
    let gradients = DMatrix::from_columns(gradients);
    let whitened = root.tr_mul(&gradients);
    // Weights that maximise their sum less half their squared norm are those, up to scale.
    let gram = whitened.tr_mul(&whitened).add_scalar(KINK_TOLERANCE);
    let count = gram.nrows();
    let weights = newton_step(
        &gram,
        &DVector::repeat(count, 1.0),
        &vec![(0.0, f64::INFINITY); count],
        1e-10,
    )?;
    Some(gradients * &weights / weights.sum())
}

impl Optimiser<'_> {
    /// The coordinates that have curvature and are not held on a bound.
    fn free_root(&self, here: &Position, curvature: &DMatrix<f64>) -> Option<DMatrix<f64>> {
        let step = newton_step(
            curvature,
            &here.gradient,
            &self.step_limits(&here.point, curvature),
            DAMPING,
        )?;
        let is_free = |&k: &usize| {
            let (lower, upper) = self.bounds[k];
            curvature[(k, k)] > 0.0
                && (step[k] != 0.0 || lower < here.point[k] && here.point[k] < upper)
        };
        inverse_root(curvature, &(0..step.len()).filter(is_free).collect::<Vec<_>>())
    }

    pub(super) fn along_kinks(
        &self,
        objective: &mut dyn Objective,
        here: &Position,
        curvature: &DMatrix<f64>,
    ) -> Result<Progress> {
        let tolerance = self.tolerance.max(KINK_TOLERANCE);
        let limits = self.step_limits(&here.point, curvature);
        let Some(root) = self.free_root(here, curvature) else { return Ok(Progress::Stuck) };
        let mut gradients = vec![here.gradient.clone()];
        for _ in 0..if tolerance > KINK_TOLERANCE { FEW_GRADIENTS } else { here.point.len() + 10 } {
            self.interrupt.check()?;
            let Some(average) = shortest_average(&gradients, &root) else { break };
            let Some(step) = newton_step(curvature, &average, &limits, DAMPING) else { break };
            let length = step.dot(&(curvature * &step)).sqrt();
            match average.dot(&step) - 0.5 * length * length {
                promise if promise < tolerance => return Ok(Progress::AtTop),
                promise if promise > FAR => break,
                _ => {}
            }
            let mut share = 1.0;
            loop {
                let (point, is_near) =
                    (self.moved(&here.point, &step, share), share * length <= RADIUS);
                if let Ok(value) = objective.value(point.as_slice()) {
                    let gains = value - here.value > 0.1 * tolerance;
                    let gradient =
                        (gains || is_near).then(|| DVector::from_vec(objective.gradient()));
                    match gradient.filter(|gradient| gradient.iter().all(|g| g.is_finite())) {
                        Some(gradient) if gains => {
                            return Ok(Progress::Step(Position { point, value, gradient }));
                        }
                        Some(gradient) => break gradients.push(gradient),
                        None => {}
                    }
                }
                if is_near {
                    return Ok(Progress::Stuck);
                }
                share *= 0.4;
            }
        }
        Ok(Progress::Stuck)
    }

    /// Tries points around `here`, drawn from the law that the information implies.
    pub(super) fn across_jumps(
        &self,
        objective: &mut dyn Objective,
        here: &Position,
        curvature: &DMatrix<f64>,
        iteration: usize,
    ) -> Result<Progress> {
        let Some(root) = self.free_root(here, curvature) else { return Ok(Progress::Stuck) };
        let uphill = root
            .tr_mul(&here.gradient)
            .try_normalize(0.0)
            .unwrap_or_else(|| DVector::zeros(root.ncols()));
        let mut random = stream(0, iteration);
        for radius in TRIAL_RADII.iter().cycle().take(TRIALS * root.ncols()) {
            self.interrupt.check()?;
            let direction = DVector::from_fn(root.ncols(), |_, _| normal(&mut random)).normalize();
            let point = self.moved(&here.point, &(&root * (direction + 0.3 * &uphill)), *radius);
            if let Ok(value) = objective.value(point.as_slice())
                && value > here.value + JUMP_TOLERANCE
            {
                let gradient = DVector::from_vec(objective.gradient());
                if gradient.iter().all(|g| g.is_finite()) {
                    return Ok(Progress::Step(Position { point, value, gradient }));
                }
            }
        }
        Ok(Progress::AtTop)
    }
}
