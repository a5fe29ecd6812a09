//! Sums of independent amounts that lie on an even grid (Andersen, Sidenius and Basu, 2003).
//!
//! The law of the sum takes in one term after another. Expectations of a payoff go the other way:
//! with `V` the expected payoff over the later terms and `P` the law of the earlier ones, a change
//! `dq` in the law of one term changes the expectation by exactly `Σ dq(k) Σ P(x) V(x + k)`. So one
//! pass each way gives the effect of every term.

/// The law of one term: steps of the grid, each with its probability.
pub(super) type Term = Vec<(isize, f64)>;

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
pub(super) fn on_grid(units: f64) -> Term {
    let below = units.floor();
    match (units - units.round()).abs() < 1e-7 {
        true => vec![(units.round() as isize, 1.0)],
        false => vec![(below as isize, 1.0 - (units - below)), (below as isize + 1, units - below)],
    }
}

/// The sum of `count` terms, each of which is `step` with this chance and else zero.
pub(super) fn binomial(count: usize, chance: f64, step: isize, term: &mut Term) {
    let (mode, odds) =
        ((((count + 1) as f64 * chance) as usize).min(count), chance / (1.0 - chance));
    let rise = |k: usize| odds * (count - k) as f64 / (k + 1) as f64;
    let mut walk = |counts: &mut dyn Iterator<Item = (usize, f64)>| {
        let mut mass = 1.0;
        for (k, ratio) in counts {
            mass *= ratio;
            if mass < 1e-20 {
                break;
            }
            term.push((k as isize * step, mass));
        }
    };
    walk(&mut [(mode, 1.0)].into_iter().chain((mode..count).map(|k| (k + 1, rise(k)))));
    walk(&mut (0..mode).rev().map(|k| (k, rise(k).recip())));
    let total: f64 = term.iter().map(|entry| entry.1).sum();
    term.iter_mut().for_each(|entry| entry.1 /= total);
}

#[inline]
fn add_scaled(sum: &mut [f64], factor: f64, values: &[f64]) {
    sum.iter_mut().zip(values).for_each(|(entry, value)| *entry += factor * value);
}

/// The probabilities of consecutive points.
#[derive(Clone)]
pub(super) struct Window {
    pub first: isize,
    pub chances: Vec<f64>,
}

impl Window {
    pub fn at_zero() -> Self {
        Self { first: 0, chances: vec![1.0] }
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
        chances.resize(before.chances.len() + (most - least) as usize, 0.0);
        for &(step, chance) in term {
            add_scaled(&mut chances[(step - least) as usize..], chance, &before.chances);
        }
        self.first = (before.first + least).min(cap);
        let top = cap.abs_diff(self.first);
        if top < chances.len() - 1 {
            chances[top] = chances[top..].iter().sum();
            chances.truncate(top + 1);
        }
        chances.truncate(chances.iter().rposition(|&chance| chance > floor).unwrap_or(0) + 1);
        if let Some(skipped @ 1..) = chances.iter().position(|&chance| chance > floor) {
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
    values: Vec<f64>,
    spare: Vec<f64>,
}

impl Expected {
    /// No term may take a longer step than `margin`.
    pub fn reset(&mut self, first: isize, payoff: &[f64], margin: usize) {
        (self.first, self.margin) = (first, margin);
        self.values.resize(payoff.len() + 2 * margin, 0.0);
        self.values[margin..][..payoff.len()].copy_from_slice(payoff);
        self.spare.resize(self.values.len(), 0.0);
        self.fill_margins();
    }

    fn fill_margins(&mut self) {
        let end = self.values.len() - self.margin;
        let (low, high) = (self.values[self.margin], self.values[end - 1]);
        self.values[..self.margin].fill(low);
        self.values[end..].fill(high);
    }

    /// Takes in one more term, the last of those that are left.
    pub fn step_back(&mut self, term: &Term) {
        let inner = &mut self.spare[self.margin..self.values.len() - self.margin];
        inner.fill(0.0);
        for &(step, chance) in term {
            add_scaled(inner, chance, &self.values[self.margin.wrapping_add_signed(step)..]);
        }
        std::mem::swap(&mut self.values, &mut self.spare);
        self.fill_margins();
    }

    /// What the expectation gains if the next term's probabilities change by these amounts, at the
    /// expense of a step of zero.
    pub fn gain(&self, before: &Window, changes: &Term) -> f64 {
        let (start, end) =
            (self.margin + (before.first - self.first) as usize, self.values.len() - self.margin);
        let Some(unmoved) = self.values.get(start..end) else { return 0.0 };
        let gains = changes.iter().map(|&(step, change)| {
            let pairs = self.values[start.wrapping_add_signed(step)..].iter().zip(unmoved);
            change * pairs.zip(&before.chances).map(|((to, from), p)| p * (to - from)).sum::<f64>()
        });
        gains.sum()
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
