//! Running the starts after the first, in parallel.
//!
//! Restart `i` has the random stream `i` and knows the ends of the starts up to `i - IN_FLIGHT`.
//! Neither depends on the threads, and a longer search begins with the starts of a shorter one.

use std::ops::ControlFlow;

use super::basins::Basins;
use super::climb::climb;
use super::multistart::{Multistart, Restart, SearchOptions};
use super::outcome::resolution;
use super::pipeline::{in_turn, pipeline};
use crate::estimate::optimiser::{Optimiser, Shape, Solution};
use crate::math::random::stream;
use crate::progress::progress_bar;

/// The most restarts that run side by side. With more, each would know less of the others.
const IN_FLIGHT: usize = 8;

/// Restarts only need to tell optima apart. The winner is then climbed to the top.
const ROUGH_TOLERANCE: f64 = 1e-4;
const ROUGH_ITERATIONS: usize = 200;

/// Among kinks the last steps are dear, so there the tolerance is this share of the resolution.
const ROUGH_SHARE: f64 = 0.05;

/// A restart, and the optima that are known to it.
type Job = (Restart, Vec<Solution>);

pub(super) struct Restarts<'a> {
    pub model: &'a dyn Multistart,
    pub options: &'a SearchOptions,
    pub bounds: &'a [(f64, f64)],
    pub shape: Shape,
    pub accepts_spurious: bool,
}

impl Restarts<'_> {
    /// Adds to `basins` until there are enough starts, or until an interrupt.
    pub fn run(&self, basins: &mut Basins) {
        if self.is_over(basins) {
            return;
        }
        let progress =
            self.options.shows_progress.then(|| progress_bar("search", self.needed(basins)));
        let jobs = (1..=IN_FLIGHT).filter_map(|index| self.plan(index, basins)).collect();
        let run = if self.model.is_parallel() { pipeline } else { in_turn };
        run(jobs, &|job| self.attempt(job), &mut |end| {
            self.record(end, basins);
            if let Some(bar) = &progress {
                bar.set_length(self.needed(basins) as u64);
                bar.set_position(basins.starts as u64);
            }
            if self.is_over(basins) {
                return ControlFlow::Break(());
            }
            ControlFlow::Continue(self.plan(basins.starts - 1 + IN_FLIGHT, basins))
        });
    }

    /// `None` is a start that failed.
    pub fn record(&self, end: Option<Solution>, basins: &mut Basins) {
        let Some(end) = end else { return basins.record_failure() };
        let is_spurious = !self.accepts_spurious && self.model.is_spurious(&end);
        basins.record(end, is_spurious);
    }

    fn needed(&self, basins: &Basins) -> usize {
        self.options.starts.unwrap_or_else(|| basins.starts_needed(self.model.fewest_starts()))
    }

    fn is_over(&self, basins: &Basins) -> bool {
        basins.starts >= self.needed(basins) || self.options.interrupt.check().is_err()
    }

    fn plan(&self, index: usize, basins: &mut Basins) -> Option<Job> {
        let known = basins.leaders().map(|basin| basin.top.clone()).collect();
        let is_wanted = self.options.starts.is_none_or(|starts| index < starts);
        is_wanted.then(|| (basins.restart(index), known))
    }

    fn attempt(&self, (restart, known): Job) -> Option<Solution> {
        let SearchOptions { seed, max_iterations, ref interrupt, .. } = *self.options;
        let start = self.model.propose(&restart, &mut stream(seed, restart.index))?;
        let tolerance = match self.shape {
            Shape::Smooth => ROUGH_TOLERANCE,
            shape => ROUGH_SHARE * resolution(shape),
        };
        let max_iterations = max_iterations.min(ROUGH_ITERATIONS);
        let optimiser = Optimiser { bounds: self.bounds, tolerance, max_iterations, interrupt };
        climb(optimiser, &mut *self.model.objective(), &start, &known).ok()
    }
}
