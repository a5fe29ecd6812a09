//! The search for the highest of several optima, over any objective.
//!
//! This is multistart with a memory. After the model's own start, restarts are in turn fresh and
//! variations of the best few optima so far (iterated local search: Lourenço, Martin and Stützle,
//! 2003). The model proposes them, and the search stops when the evidence is enough.

mod basins;
mod climb;
mod multistart;
mod outcome;
mod pipeline;
mod restarts;
#[cfg(test)]
mod tests;

use self::basins::{Basin, Basins};
pub(crate) use self::multistart::{Multistart, Restart, SearchOptions};
pub(crate) use self::outcome::{Optimum, Search, resolution};
use self::restarts::Restarts;
use super::optimiser::{Ascent, Optimiser, Solution, TOLERANCE};
use crate::error::{Error, Result, error};

/// Fails if `start` is outside the model, if no start can begin, or on an interrupt.
pub(crate) fn search(
    model: &dyn Multistart,
    start: &[f64],
    options: &SearchOptions,
) -> Result<Search> {
    options.check()?;
    let SearchOptions { max_iterations, ref interrupt, .. } = *options;
    let (bounds, mut objective) = (model.bounds(), model.objective());
    let exact = Optimiser { bounds: &bounds, tolerance: TOLERANCE, max_iterations, interrupt };
    let (shape, known) = (objective.shape(), options.curvature.as_deref());
    let first =
        Ascent::new(exact, &mut *objective, start).and_then(|own| own.resuming(known).finish());
    let unusable = |error: Error| error.at("cannot start from these values");
    if first.is_err() {
        objective.value(start).map_err(unusable)?;
    }

    let accepts_spurious =
        model.trusts_first_start() && first.as_ref().is_ok_and(|end| model.is_spurious(end));
    let restarts = Restarts { model, options, bounds: &bounds, shape, accepts_spurious };
    let mut basins = Basins::new(resolution(shape));
    restarts.record(first.clone().ok(), &mut basins);
    restarts.run(&mut basins);
    interrupt.check()?;

    let Some(winner) = basins.best() else {
        return Err(first.err().map_or_else(|| error!("no start could begin"), unusable));
    };
    let top = match first {
        Ok(first) if first.value == winner.top.value => first,
        _ => exact.maximise(&mut *objective, &winner.top.point)?,
    };
    let is_spurious = winner.is_spurious || model.is_spurious(&top);
    let best = Solution { point: model.parameters(&top.point), ..top };
    let listed = |basin: &Basin| Optimum {
        value: basin.top.value,
        starts: Some(basin.starts),
        parameters: Some(model.parameters(&basin.top.point)),
    };
    let lower = basins.leaders().skip(1).map(listed);
    let search = Search {
        best: best.clone(),
        optima: [Optimum { value: best.value, ..listed(winner) }]
            .into_iter()
            .chain(lower)
            .collect(),
        rank: 0,
        starts: basins.starts,
        failed: basins.failed,
        seed: Some(options.seed),
        is_spurious,
        passed_over: basins.all.iter().find(|b| b.is_spurious).map(|basin| basin.top.value),
    };
    Ok(search.with_best(best, resolution(shape)))
}
