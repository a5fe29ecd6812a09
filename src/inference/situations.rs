//! A model and its state, both as uncertain as the data leave them (Hamilton, 1986).
//!
//! The state on a date is `x(θ) + R u`. Here `x(θ)` is the filter's estimate, which is found again
//! for each `θ`, and `R R'` is its covariance at the estimated parameters. So a band allows for
//! the way in which other parameters would have read other factors from the same data.

use std::ops::Range;

use nalgebra::{DMatrix, DVector};

use super::law::{Law, root};
use super::variants::{Method, Variants};
use super::varied::Varied;
use crate::error::{Result, ensure};
use crate::estimate::fit::Fit;
use crate::estimate::likelihood::Problem;
use crate::estimate::optimiser::Objective;
use crate::estimate::paths::Paths;
use crate::filter::Filter;
use crate::interrupt::Interrupt;
use crate::model::affine::Model;

/// Draws times dates times factors.
const MAX_VALUES: usize = 50_000_000;

/// What is uncertain, and how to follow it.
pub(crate) struct Sources<'a> {
    pub paths: &'a Paths,
    /// `None` takes the parameters as known.
    pub fit: Option<&'a Fit>,
    pub method: Method,
    pub interrupt: &'a Interrupt,
}

pub(crate) struct Situation {
    pub model: Model,
    /// A column for each date.
    pub states: DMatrix<f64>,
}

/// Makes a variant from its model, a filter that has run with it, and the entries of `u` that move
/// no parameter.
type FromRun<'a, T> = &'a (dyn Fn(Model, &mut dyn Filter, &[f64]) -> Result<T> + Sync);

impl Sources<'_> {
    pub fn variants<T: Send>(&self, others: usize, make: FromRun<T>) -> Result<Variants<T>> {
        let law = self.fit.map(Law::of).transpose()?.unwrap_or_default();
        let own = &self.paths.model;
        let problem = Problem::new(own, &self.paths.observations)?;
        // A slope must not cross a change in the dates on which factors are truncated.
        let holds = self.method == Method::Delta && !own.root_factors().is_empty();
        Variants::new(&law, others, self.method, self.interrupt, &|values, others| {
            let model = self.fit.map_or_else(|| Ok(own.clone()), |fit| fit.model_at(values))?;
            let mut likelihood = problem.likelihood();
            if holds {
                likelihood.value(&problem.point())?;
                likelihood.hold_piece(true);
            }
            let point = problem.coordinates().iter().map(|c| c.encode(model.value(&c.parameter)));
            likelihood.value(&point.collect::<Vec<_>>())?;
            make(model, &mut *likelihood.filter, others)
        })
    }

    /// With the filtered or the smoothed factors of some rows.
    pub fn situations(&self, rows: Range<usize>, is_smoothed: bool) -> Result<Variants<Situation>> {
        let size = self.paths.model.factors.len();
        let mut floored = Vec::new();
        if let Method::Draws { count, .. } = self.method {
            ensure!(
                count.saturating_mul(rows.len() * size) <= MAX_VALUES,
                "draws times dates times factors may be 50 million at most; take fewer `draws`"
            );
            floored = self.paths.model.root_factors();
        }
        let covariances = self.paths.factor_covariances(is_smoothed)?;
        let roots: Vec<DMatrix<f64>> = covariances[rows.clone()].iter().map(root).collect();
        self.variants(size, &|model, filter, shocks| {
            let means = if is_smoothed { filter.smoothed() } else { filter.filtered() };
            let (mut states, shocks) =
                (means.rows_range(rows.clone()).transpose(), DVector::from_column_slice(shocks));
            for (mut state, root) in states.column_iter_mut().zip(&roots) {
                state.gemv(1.0, root, &shocks, 1.0);
                floored.iter().for_each(|&k| state[k] = state[k].max(0.0));
            }
            Ok(Situation { model, states })
        })
    }
}
