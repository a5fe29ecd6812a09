//! Sums of independent amounts that lie on an even grid (Andersen, Sidenius and Basu, 2003).
//!
//! The law of the sum takes in one term after another. Expectations of a payoff go the other way:
//! with `V` the expected payoff over the later terms and `P` the law of the earlier ones, a change
//! `dq` in the law of one term changes the expectation by exactly `Σ dq(k) Σ P(x) V(x + k)`. So one
//! pass each way gives the effect of every term.

use crate::math::lanes::Lanes;

/// The law of one term: steps of the grid, each with its probability at several values of the
/// common factor, which are worked on together.
pub(super) type Term = Vec<(isize, Lanes)>;

/// The largest number of which all the amounts are multiples, up to rounding error.
pub(super) fn common_unit(amounts: impl Iterator<Item = f64> + Clone) -> f64 {
    let largest = amounts.clone().fold(0.0, |top, amount| amount.abs().max(top));
    let euclid = |mut unit: f64, amount: f64| {
        let mut rest = amount.abs();
        while rest > 1e-9 * largest {
            (unit, rest) = (rest, (unit - (unit / rest).round() * rest).abs());
        }
        largest / (largest / unit).round()
    };
    if largest > 0.0 { amounts.fold(largest, euclid) } else { 1.0 }
}

/// An amount between two points is shared by both, so that it keeps its mean.
pub(super) fn on_grid(units: f64) -> Vec<(isize, f64)> {
    let below = units.floor();
    match (units - units.round()).abs() < 1e-7 {
        true => vec![(units.round() as isize, 1.0)],
        false => vec![(below as isize, 1.0 - (units - below)), (below as isize + 1, units - below)],
    }
}

/// The least count that matters, and the probabilities from there on.
fn binomial(count: usize, chance: f64) -> (usize, Vec<f64>) {
    let mode = (((count + 1) as f64 * chance) as usize).min(count);
    let rise = |k: usize| chance / (1.0 - chance) * (count - k) as f64 / (k + 1) as f64;
    let times = |mass: &mut f64, ratio: f64| {
        *mass *= ratio;
        (*mass > 1e-20).then_some(*mass)
    };
    let mut masses: Vec<f64> = (0..mode).rev().map(|k| rise(k).recip()).scan(1.0, times).collect();
    let first = mode - masses.len();
    masses.reverse();
    masses.push(1.0);
    masses.extend((mode..count).map(rise).scan(1.0, times));
    let total: f64 = masses.iter().sum();
    (first, masses.into_iter().map(|mass| mass / total).collect())
}

/// The sum of `count` terms, each of which is `step` with this chance and else zero.
pub(super) fn repeated(count: usize, chance: Lanes, step: isize) -> Term {
    let laws = chance.0.map(|chance| binomial(count, chance));
    let (first, end) = laws
        .iter()
        .fold((count, 0), |(a, b), (first, masses)| (a.min(*first), b.max(first + masses.len())));
    let at = |k: usize| {
        laws.each_ref().map(|(first, masses)| *masses.get(k.wrapping_sub(*first)).unwrap_or(&0.0))
    };
    (first..end).map(|k| (k as isize * step, Lanes(at(k)))).collect()
}

#[inline]
fn add_scaled(sum: &mut [Lanes], factor: Lanes, values: &[Lanes]) {
    sum.iter_mut().zip(values).for_each(|(entry, &value)| *entry += factor * value);
}

/// The probabilities of consecutive points.
#[derive(Clone)]
pub(super) struct Window {
    pub first: isize,
    pub chances: Vec<Lanes>,
}

impl Window {
    pub fn at_zero() -> Self {
        Self { first: 0, chances: vec![Lanes::splat(1.0)] }
    }

    pub fn last(&self) -> isize {
        self.first + self.chances.len() as isize - 1
    }

    /// Becomes the law of `before` plus a term. What passes `cap` stays there, and ends that are
    /// less likely than `floor` are dropped.
    pub fn set_sum(&mut self, before: &Self, term: &Term, cap: isize, floor: f64) {
        let (least, most) =
            term.iter().fold((isize::MAX, isize::MIN), |(a, b), &(k, _)| (a.min(k), b.max(k)));
        let chances = &mut self.chances;
        chances.clear();
        chances.resize(before.chances.len() + (most - least) as usize, Lanes::ZERO);
        for &(step, chance) in term {
            add_scaled(&mut chances[(step - least) as usize..], chance, &before.chances);
        }
        self.first = (before.first + least).min(cap);
        let top = cap.abs_diff(self.first);
        if top < chances.len() - 1 {
            chances[top] = chances[top..].iter().fold(Lanes::ZERO, |sum, &chance| sum + chance);
            chances.truncate(top + 1);
        }
        let matters = |chance: &Lanes| chance.sum() > floor;
        chances.truncate(chances.iter().rposition(matters).unwrap_or(0) + 1);
        if let Some(skipped @ 1..) = chances.iter().position(matters) {
            chances.drain(..skipped);
            self.first += skipped as isize;
        }
    }
}

/// The expected payoff at consecutive points, with a margin on each side where it stays flat.
#[derive(Default)]
pub(super) struct Expected {
    first: isize,
    margin: usize,
    values: Vec<Lanes>,
    spare: Vec<Lanes>,
}

impl Expected {
    /// No term may take a longer step than `margin`.
    pub fn reset(&mut self, first: isize, payoff: &[Lanes], margin: usize) {
        (self.first, self.margin) = (first, margin);
        self.values.resize(payoff.len() + 2 * margin, Lanes::ZERO);
        self.values[margin..][..payoff.len()].copy_from_slice(payoff);
        self.spare.resize(self.values.len(), Lanes::ZERO);
        self.fill_margins();
    }

    fn fill_margins(&mut self) {
        let end = self.values.len() - self.margin;
        let (low, high) = (self.values[self.margin], self.values[end - 1]);
        self.values[..self.margin].fill(low);
        self.values[end..].fill(high);
    }

    /// Takes in one more term, the last of those that are left. The terms before it sum to `before`.
    /// Returns what the expectation gains if its probabilities change by `changes`, which has an
    /// entry for each of its steps or none.
    pub fn step_back(&mut self, term: &Term, before: &Window, changes: &[Lanes]) -> Lanes {
        let (margin, values) = (self.margin, &self.values);
        let inner = margin..values.len() - margin;
        let skipped = (before.first - self.first) as usize;
        let mut gain = Lanes::ZERO;
        self.spare.copy_from_slice(values);
        for (k, &(step, chance)) in term.iter().enumerate().filter(|(_, entry)| entry.0 != 0) {
            let pairs =
                values[margin.wrapping_add_signed(step)..].iter().zip(&values[inner.clone()]);
            let rises = pairs.map(|(&to, &from)| to - from);
            if let Some(&change) = changes.get(k) {
                let weighted = rises.clone().skip(skipped).zip(&before.chances);
                gain += change * weighted.fold(Lanes::ZERO, |sum, (rise, &p)| sum + p * rise);
            }
            self.spare[margin..]
                .iter_mut()
                .zip(rises)
                .for_each(|(value, rise)| *value += chance * rise);
        }
        std::mem::swap(&mut self.values, &mut self.spare);
        self.fill_margins();
        gain
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_near;

    #[test]
    fn units_are_found_through_rounding_and_signs() {
        let losses = [0.4, 0.35, 0.63].map(|recovery| 1e7 * (1.0 - recovery));
        assert_near(common_unit(losses.into_iter().chain([0.0, -2e5])), 1e5, 1e-9);
        assert!(common_unit([1.0, std::f64::consts::PI].into_iter()) < 1e-8);
    }
}
