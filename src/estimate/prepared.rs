//! A sample and a compiled model that are kept from one call to the next.
//!
//! Laying out the data and compiling the equations cost several likelihoods. A script that tries one
//! model at many values, as a sampler or a grid does, pays for them once.

use std::sync::Arc;

use super::likelihood::{Plan, Problem};
use crate::data::panel::Panel;
use crate::error::Result;
use crate::filter::observations::Observations;
use crate::model::affine::Model;

/// A larger sample is not worth the memory that it would hold on to.
const MAX_CELLS: usize = 1_000_000;

pub(crate) struct Prepared {
    model: Model,
    /// As they were given. Holding them keeps their addresses from passing to other data.
    data: Vec<(String, Panel)>,
    dt: Option<f64>,
    observations: Observations,
    plan: Arc<Plan>,
}

impl Prepared {
    pub fn new(model: &Model, data: Vec<(String, Panel)>, dt: Option<f64>) -> Result<Self> {
        model.check_complete()?;
        let observations = Observations::new(model, &data, dt)?;
        let plan = Problem::new(model, &observations)?.plan;
        Ok(Self { model: model.clone(), data, dt, observations, plan })
    }

    /// The panels of bonds are made anew for each call, so they never come back.
    pub fn is_worth_keeping(&self) -> bool {
        let sample = &self.observations;
        sample.cells.len() <= MAX_CELLS && sample.columns.iter().all(|column| column.bond.is_none())
    }

    /// If the data are the very same, and the model differs only in the values of free parameters.
    pub fn serves(&self, model: &Model, data: &[(String, Panel)], dt: Option<f64>) -> bool {
        let is_same = |((a, x), (b, y)): (&(String, Panel), &(String, Panel))| {
            a == b && std::ptr::eq(x.dates(), y.dates()) && std::ptr::eq(x.columns(), y.columns())
        };
        let is_free = |name: &String| {
            self.plan.compiled.coordinates.iter().any(|c| c.parameter.name == *name)
        };
        let changes_free_only = |a: &Model, b: &Model| {
            a.values.iter().all(|(name, value)| b.values.get(name) == Some(value) || is_free(name))
        };
        dt == self.dt
            && data.len() == self.data.len()
            && data.iter().zip(&self.data).all(is_same)
            && model.equals_but_for_values(&self.model)
            && changes_free_only(model, &self.model)
            && changes_free_only(&self.model, model)
    }

    /// For a model that it [serves](Self::serves).
    pub fn problem<'a>(&'a self, model: &'a Model) -> Problem<'a> {
        Problem { model, observations: &self.observations, plan: self.plan.clone() }
    }
}
