//! An affine model as the search sees it: its likelihood, its first start and its restarts.

mod coupled;
mod first;
mod moves;
mod noise;
mod proposal;
mod roles;

use std::sync::OnceLock;

use self::first::first_start;
use self::proposal::Proposal;
use self::roles::Roles;
use super::likelihood::Problem;
use super::optimiser::{Objective, Solution};
use super::reparametrisation::Reparametrisation;
use super::search::{Multistart, Restart, SearchOptions};
use crate::error::Result;
use crate::interrupt::Interrupt;
use crate::math::random::Stream;

/// The starts that are enough if all agree.
const FEWEST_STARTS: usize = 14;

pub(super) struct Starts<'a> {
    problem: &'a Problem<'a>,
    /// In the model's own coordinates.
    first: Vec<f64>,
    coordinates: Reparametrisation,
    /// A fit from one start has no use for them.
    roles: OnceLock<Roles>,
    interrupt: &'a Interrupt,
}

impl<'a> Starts<'a> {
    /// Fails if the model's own values are outside the model.
    pub fn new(problem: &'a Problem<'a>, options: &'a SearchOptions) -> Result<Self> {
        let interrupt = &options.interrupt;
        let first = first_start(problem, interrupt, options.is_warm)?;
        let coordinates = Reparametrisation::new(problem, &first);
        Ok(Self { problem, first, coordinates, roles: OnceLock::new(), interrupt })
    }

    pub fn first(&self) -> Vec<f64> {
        self.coordinates.encode(&self.first)
    }
}

impl Multistart for Starts<'_> {
    fn objective(&self) -> Box<dyn Objective + '_> {
        self.coordinates.objective(self.problem.likelihood())
    }

    fn bounds(&self) -> Vec<(f64, f64)> {
        self.problem.bounds()
    }

    fn parameters(&self, point: &[f64]) -> Vec<f64> {
        let (problem, plain) = (self.problem, self.coordinates.decode(point));
        let values = problem.parameters.iter().map(|parameter| match problem.position(parameter) {
            Some(k) => problem.coordinates()[k].decode(plain[k]),
            None => problem.model.value(parameter),
        });
        values.collect()
    }

    fn propose(&self, restart: &Restart, random: &mut Stream) -> Option<Vec<f64>> {
        let Self { problem, ref first, interrupt, .. } = *self;
        let roles = self.roles.get_or_init(|| Roles::new(problem, first));
        let likelihood = problem.likelihood();
        let mut proposal = Proposal { problem, roles, first, likelihood, random, interrupt };
        let start = match &restart.parent {
            Some(parent) => proposal.near(&self.coordinates.decode(parent), restart.turn),
            None => proposal.fresh(restart.turn),
        };
        start.map(|start| self.coordinates.encode(&start))
    }

    fn fewest_starts(&self) -> usize {
        FEWEST_STARTS
    }

    fn is_spurious(&self, solution: &Solution) -> bool {
        self.problem.is_too_fast(&self.coordinates.decode(&solution.point))
    }

    /// The user may well mean a factor to be that fast.
    fn trusts_first_start(&self) -> bool {
        true
    }
}
