//! A map of the cost over all decay times, which shows where to search.
//!
//! Near a good curve, prices are almost linear in the zero yields. Each cell of the map is then a
//! linear regression, and no bond is priced again.

use rayon::prelude::*;

use super::gram_schmidt::INDEPENDENT;
use super::problem::{Problem, Tangent};
use super::profile::{Basis, Loadings};
use super::region::{Logs, Region};
use crate::error::Result;
use crate::interrupt::Interrupt;
use crate::math::dense::dot;

/// Between the default bounds, neighbours are just over the default 10% apart.
const POINTS: usize = 68;
/// For each order of the two decay times.
const MAX_STARTS: usize = 12;
/// The maps of this many dates are held at once.
const BATCH: usize = 64;

/// By `tau1` and then, if there is one, by `tau2`.
fn costs(problem: &Problem, tangent: &Tangent, logs: &[f64], region: &Region) -> Vec<f64> {
    let loadings: Vec<_> =
        logs.iter().map(|log| Loadings::new(&problem.flows.times, log.exp())).collect();
    let steps = loadings
        .iter()
        .map(|first| Basis::new(problem.short_rate, first, None).step(problem, tangent));
    let Some(ratio) = region.ratio else {
        return steps.map(|step| dot(&step.errors, &step.errors)).collect();
    };
    let humps: Vec<_> =
        loadings.iter().flat_map(|own| problem.responses(tangent, [&own.hump])).collect();
    let lengths: Vec<f64> = humps.iter().map(|hump| dot(hump, hump)).collect();
    let (mut costs, mut new) = (Vec::new(), humps[0].clone());
    for (step, first) in steps.zip(logs) {
        let without = dot(&step.errors, &step.errors);
        for ((hump, whole), second) in humps.iter().zip(&lengths).zip(logs) {
            if (first - second).abs() < ratio.ln() {
                costs.push(f64::INFINITY);
                continue;
            }
            new.copy_from_slice(hump);
            step.qr.remove_from(&mut new);
            let length = dot(&new, &new);
            let is_new = length > INDEPENDENT.powi(2) * whole;
            costs.push(
                without - if is_new { dot(&new, &step.errors).powi(2) / length } else { 0.0 },
            );
        }
    }
    costs
}

/// Whether two starts are the same cell or touch, with the decay times in the same order.
pub(super) fn are_neighbours(region: &Region, a: Logs, b: Logs) -> bool {
    let [low, high] = region.log_bounds();
    (a - b).amax() < 1.5 * (high - low) / (POINTS - 1) as f64 && (a[0] > a[1]) == (b[0] > b[1])
}

/// The lowest local minima of the total cost, best first.
pub(super) fn starts(
    problems: &[Problem],
    tangents: &[&Tangent],
    region: &Region,
    interrupt: &Interrupt,
) -> Result<Vec<Logs>> {
    let [low, high] = region.log_bounds();
    let logs: Vec<f64> =
        (0..POINTS).map(|i| low + (high - low) * i as f64 / (POINTS - 1) as f64).collect();
    let width = if region.ratio.is_some() { POINTS } else { 1 };
    let mut total = vec![0.0; POINTS * width];
    for (problems, tangents) in problems.chunks(BATCH).zip(tangents.chunks(BATCH)) {
        interrupt.check()?;
        let map = |i: usize| costs(&problems[i], tangents[i], &logs, region);
        for map in (0..problems.len()).into_par_iter().map(map).collect::<Vec<_>>() {
            total.iter_mut().zip(map).for_each(|(sum, cost)| *sum += cost);
        }
    }
    let place = |cell: usize| (cell / width, cell % width);
    let is_reversed = |cell: usize| width > 1 && place(cell).0 > place(cell).1;
    let is_lowest = |&cell: &usize| {
        let near = |i: usize, end: usize| i.saturating_sub(1)..end.min(i + 2);
        let (row, column) = place(cell);
        let block = near(row, POINTS).flat_map(|i| near(column, width).map(move |j| i * width + j));
        // Of equal cells only the first counts, so that a plateau does not use up the starts.
        let is_lower = |other: usize| (total[other], other) < (total[cell], cell);
        total[cell].is_finite()
            && !block.filter(|&other| is_reversed(other) == is_reversed(cell)).any(is_lower)
    };
    let mut minima: Vec<usize> = (0..total.len()).filter(is_lowest).collect();
    minima.sort_by(|&a, &b| total[a].total_cmp(&total[b]));
    let mut taken = [0, 0];
    minima.retain(|&cell| {
        let count = &mut taken[usize::from(is_reversed(cell))];
        *count += 1;
        *count <= MAX_STARTS
    });
    Ok(minima.into_iter().map(place).map(|(i, j)| Logs::new(logs[i], logs[j])).collect())
}
