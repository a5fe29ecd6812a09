//! What a model gives the search, and what a user may ask of it.

use std::sync::Arc;

use nalgebra::DMatrix;

use crate::error::{Result, ensure};
use crate::estimate::optimiser::{Objective, Solution};
use crate::interrupt::Interrupt;
use crate::math::random::Stream;

const MAX_STARTS: usize = 100_000;

/// An objective with its bounds and a supply of starts. Points are in the objective's coordinates.
pub(crate) trait Multistart: Sync {
    /// Each ascent has one of its own.
    fn objective(&self) -> Box<dyn Objective + '_>;

    fn bounds(&self) -> Vec<(f64, f64)>;

    /// The values of all the model's parameters, held ones too.
    fn parameters(&self, point: &[f64]) -> Vec<f64>;

    /// A further start. `None`, or one outside the model, costs only that start.
    fn propose(&self, restart: &Restart, random: &mut Stream) -> Option<Vec<f64>>;

    /// The starts that are enough if all agree.
    fn fewest_starts(&self) -> usize;

    /// Whether the likelihood is high there for a reason that has nothing to do with the model.
    /// Such a point is the answer only if there is no other.
    fn is_spurious(&self, _solution: &Solution) -> bool {
        false
    }

    /// Whether several starts may run at once, on other threads. It changes no result.
    fn is_parallel(&self) -> bool {
        true
    }

    /// Whether spurious points count like any other once the first start has ended at one.
    fn trusts_first_start(&self) -> bool {
        false
    }
}

/// The search's request for a start.
pub(crate) struct Restart {
    /// The first start has the index 0.
    pub index: usize,
    /// An optimum to vary. Without one, the start must owe nothing to what has been found.
    pub parent: Option<Vec<f64>>,
    /// The earlier restarts with the same parent, or with none, so that moves can take turns.
    pub turn: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct SearchOptions {
    /// `None` lets the search decide.
    pub starts: Option<usize>,
    pub seed: u64,
    /// For each start.
    pub max_iterations: usize,
    /// The values come from a neighbouring fit, not from the user, so K^P may be made stationary.
    pub is_warm: bool,
    /// That of a neighbouring fit of the same model, for the first start.
    pub curvature: Option<Arc<DMatrix<f64>>>,
    /// Off within a study, which has a progress bar of its own.
    pub shows_progress: bool,
    pub interrupt: Interrupt,
}

impl Default for SearchOptions {
    fn default() -> Self {
        Self {
            starts: None,
            seed: 0,
            max_iterations: 1000,
            is_warm: false,
            curvature: None,
            shows_progress: false,
            interrupt: Interrupt::default(),
        }
    }
}

impl SearchOptions {
    pub fn one_start(interrupt: &Interrupt) -> Self {
        Self { starts: Some(1), interrupt: interrupt.clone(), ..Self::default() }
    }

    pub fn check(&self) -> Result<()> {
        ensure!(
            self.starts.is_none_or(|starts| (1..=MAX_STARTS).contains(&starts)),
            "`starts` must lie between 1 and {MAX_STARTS}"
        );
        Ok(())
    }
}
