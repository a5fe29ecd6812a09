//! The least value of any function, or of a sum of squares, by the search that fits use.

mod descent;
mod differences;
mod outcome;
mod problem;
mod starts;
mod surface;
#[cfg(test)]
mod tests;

use self::descent::Descent;
pub(crate) use self::outcome::{Minimum, Rival};
pub(crate) use self::problem::{Goal, Problem, Unknown};
use self::starts::Landscape;
use super::optimiser::Stop;
use super::search::{SearchOptions, search};
use crate::error::Result;

/// A search in a scale that is this far from its winner's could not tell the optima apart.
const MISJUDGED_SCALE: f64 = 1e3;

/// Fails if the function does at the start, or on an interrupt. Elsewhere, a failure only marks a
/// point to stay away from. Each call to the function is made on this thread.
pub(crate) fn minimise(problem: &Problem, options: &SearchOptions) -> Result<Minimum> {
    options.check()?;
    let mut descent = Descent::new(problem, options)?;
    descent.settle()?;
    let mut found = None;
    for _ in 0..if options.starts == Some(1) { 0 } else { 2 } {
        let scale = descent.surface.scale;
        let first = descent.surface.point.clone();
        let outcome = search(&Landscape { problem, scale }, &first, options)?;
        let has_moved = outcome.best.point != first;
        if has_moved {
            descent.jump(&outcome.best)?;
            descent.settle()?;
        }
        found = Some((outcome, scale));
        let ratio = descent.surface.scale.size() / scale.size();
        if !has_moved || ratio.max(ratio.recip()) < MISJUDGED_SCALE {
            break;
        }
    }
    while descent.stop == Stop::Converged && descent.polish()? {
        descent.settle()?;
    }
    let minimum = Minimum::new(&mut descent, found);
    options.interrupt.check().map(|()| minimum)
}
