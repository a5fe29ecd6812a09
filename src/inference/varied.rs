//! A fit whose model can be set to other values than its estimates.
//!
//! Values are those of all the parameters, in the order of the estimates.

use nalgebra::DMatrix;

use crate::error::Result;
use crate::estimate::estimated::Estimated;
use crate::estimate::fit::{Fit, maximise};
use crate::estimate::likelihood::Problem;
use crate::estimate::optimiser::Solution;
use crate::estimate::search::SearchOptions;
use crate::estimate::uncertainty::{Directions, Precision};
use crate::interrupt::Interrupt;
use crate::model::affine::Model;
use crate::model::coefficients::Coefficients;

pub(crate) trait Varied: Estimated + Sync {
    type Model: Send + Sync;

    /// Fails where the values make no model that could have been estimated.
    fn model_at(&self, values: &[f64]) -> Result<Self::Model>;

    fn bounds(&self, parameter: usize) -> Result<(f64, f64)>;

    /// One ascent from `start`, in which one more parameter may be held.
    fn climb(&self, start: &[f64], held: Option<usize>, interrupt: &Interrupt) -> Result<Solution>;

    /// The positions of the parameters that were estimated as their squares.
    fn squared(&self) -> Result<Vec<usize>> {
        Ok(Vec::new())
    }

    /// In columns, the directions along which several parameters move and the likelihood does not.
    fn ridges(&self) -> Result<DMatrix<f64>> {
        Ok(DMatrix::zeros(self.estimates().len(), 0))
    }
}

impl Fit {
    fn problem(&self) -> Result<Problem<'_>> {
        Problem::new(self.model(), &self.observations)
    }

    fn with_values(&self, values: &[f64]) -> Result<Model> {
        let changed = self.estimates.iter().zip(values).filter(|(e, value)| e.value != **value);
        self.model().at(&changed.map(|(e, &value)| (e.name.clone(), value)).collect::<Vec<_>>())
    }
}

impl Varied for Fit {
    type Model = Model;

    fn model_at(&self, values: &[f64]) -> Result<Model> {
        let model = self.with_values(values)?;
        Coefficients::of(&model)?.initial_law()?;
        Ok(model)
    }

    fn bounds(&self, parameter: usize) -> Result<(f64, f64)> {
        let parameter = self.model().parameter(&self.estimates[parameter].name)?;
        Ok((parameter.lower, parameter.upper))
    }

    fn climb(&self, start: &[f64], held: Option<usize>, interrupt: &Interrupt) -> Result<Solution> {
        let held = Vec::from_iter(held.map(|k| self.estimates[k].name.clone()));
        let once = SearchOptions { is_warm: true, ..SearchOptions::one_start(interrupt) };
        Ok(maximise(&self.with_values(start)?.fix(&held)?, &self.observations, &once)?.1.best)
    }

    fn squared(&self) -> Result<Vec<usize>> {
        let problem = self.problem()?;
        let is_squared = |&k: &usize| {
            problem
                .position(&problem.parameters[k])
                .is_some_and(|c| problem.coordinates()[c].squared)
        };
        Ok((0..self.estimates.len()).filter(is_squared).collect())
    }

    fn ridges(&self) -> Result<DMatrix<f64>> {
        if self.names_with(Precision::NotIdentified).is_empty() {
            return Ok(DMatrix::zeros(self.estimates.len(), 0));
        }
        let problem = self.problem()?;
        let flat =
            Directions::at(&mut problem.likelihood(), &problem.point(), &problem.bounds())?.flat;
        Ok(DMatrix::from_fn(self.estimates.len(), flat.ncols(), |k, d| {
            match problem.position(&problem.parameters[k]).filter(|&c| flat[(c, d)] != 0.0) {
                Some(c) if problem.coordinates()[c].squared => {
                    flat[(c, d)] / (2.0 * self.estimates[k].value)
                }
                Some(c) => flat[(c, d)],
                None => 0.0,
            }
        }))
    }
}
