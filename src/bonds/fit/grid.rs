//! A map of the cost over all decay times, which shows where to search.
//!
//! Near a good curve, prices are almost linear in the zero yields. Each cell of the map is then a
//! linear regression, and no bond is priced again.

use nalgebra::DMatrix;
use rayon::prelude::*;

use super::gram_schmidt::INDEPENDENT;
use super::problem::{Problem, Tangent};
use super::profile::{Basis, Loadings};
use super::region::{Logs, Region};
use crate::error::Result;
use crate::interrupt::Interrupt;
use crate::math::dense::{dot, product};

/// Between the default bounds, neighbours are just over the default 10% apart.
const POINTS: usize = 68;
/// For each order of the two decay times.
const MAX_STARTS: usize = 12;
/// If less than this share of a hump's square is new, a difference of squares has too few digits.
const CANCELLED: f64 = 1e-8;
/// The maps of this many dates are held at once.
const BATCH: usize = 64;

/// By `tau1` and then, if there is one, by `tau2`.
fn costs(problem: &Problem, tangent: &Tangent, logs: &[f64], region: &Region) -> Vec<f64> {
    let loadings: Vec<_> =
        logs.iter().map(|log| Loadings::new(&problem.flows.times, log.exp())).collect();
    let level = vec![1.0; tangent.zeros.len()];
    let [level, of_zeros] = problem.responses(tangent, [&level, &tangent.zeros]);
    let at_nothing: Vec<f64> = tangent.errors.iter().zip(of_zeros).map(|(a, b)| a - b).collect();
    let respond = |part: fn(&Loadings) -> &[f64]| {
        problem.all_responses(tangent, &loadings.iter().map(part).collect::<Vec<_>>())
    };
    let (slopes, humps) = (respond(|own| &own.slope), respond(|own| &own.hump));
    let steps = slopes.iter().zip(&humps).map(|(slope, hump)| {
        Basis::new(problem.short_rate, level.clone(), slope, &[hump])
            .regress(at_nothing.clone(), [0.0; 4])
    });
    let Some(gap) = region.ratio.map(f64::ln) else {
        return steps.map(|step| dot(&step.errors, &step.errors)).collect();
    };
    let lengths: Vec<f64> = humps.iter().map(|hump| dot(hump, hump)).collect();
    let by_row = DMatrix::from_fn(humps.len(), level.len(), |j, i| humps[j][i]);
    let (mut costs, mut new) = (Vec::with_capacity(logs.len().pow(2)), level.clone());
    for (step, first) in steps.zip(logs) {
        let (without, units) = (dot(&step.errors, &step.errors), &step.qr.units);
        let sides = [&step.errors[..], &units.concat()].concat();
        let products = product(&by_row, &DMatrix::from_vec(level.len(), 1 + units.len(), sides));
        let (along, explained) = products.as_slice().split_at(logs.len());
        let mut left = lengths.clone();
        for parts in explained.chunks(logs.len()) {
            left.iter_mut().zip(parts).for_each(|(length, part)| *length -= part * part);
        }
        costs.extend(logs.iter().enumerate().map(|(j, second)| {
            if (first - second).abs() < gap {
                return f64::INFINITY;
            }
            if left[j] > CANCELLED * lengths[j] {
                return without - along[j].powi(2) / left[j];
            }
            new.copy_from_slice(&humps[j]);
            step.qr.remove_from(&mut new);
            let length = dot(&new, &new);
            let is_new = length > INDEPENDENT.powi(2) * lengths[j];
            without - if is_new { dot(&new, &step.errors).powi(2) / length } else { 0.0 }
        }));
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
    // Most cells are ruled out at once, by a neighbour in their row.
    let is_beaten = |cell: usize, other: usize| {
        total.get(other).is_some_and(|&cost| cost < total[cell])
            && place(other).0 == place(cell).0
            && is_reversed(other) == is_reversed(cell)
    };
    let may_be_lowest =
        |&cell: &usize| !is_beaten(cell, cell + 1) && !is_beaten(cell, cell.wrapping_sub(1));
    let mut minima: Vec<usize> = (0..total.len()).filter(may_be_lowest).filter(is_lowest).collect();
    minima.sort_by(|&a, &b| total[a].total_cmp(&total[b]));
    let mut taken = [0, 0];
    minima.retain(|&cell| {
        let count = &mut taken[usize::from(is_reversed(cell))];
        *count += 1;
        *count <= MAX_STARTS
    });
    Ok(minima.into_iter().map(place).map(|(i, j)| Logs::new(logs[i], logs[j])).collect())
}
