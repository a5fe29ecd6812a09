//! The payments of a cross-section, as amounts at shared times.
//!
//! A discount function is smooth in the log of time. Over a range of times, it is to about 11 digits
//! the polynomial through its values at a few Chebyshev nodes `s`:
//!
//! ```text
//! D(t) = Σ L_j(t) D(s_j),   L_j(t) ∝ w_j / (ln t - ln s_j)     (Berrut and Trefethen, 2004).
//! ```
//!
//! So a payment at `t` is worth as much as its shares `L_j(t)` paid at the nodes, whatever the curve.
//! A thousand payment dates condense to fewer than a hundred.

use std::f64::consts::PI;
use std::ops::RangeInclusive;

use crate::instruments::payments::Payment;
use crate::math::dense::dot;
use crate::math::lanes::{LANES, Lanes, array, vectorised};

/// A range ends at most this many times later than it begins.
const RATIO: f64 = 64.0;
const NODES: usize = 36;

pub(super) struct Flows {
    /// Where a curve is needed. The last is repeated, to fill whole lanes.
    pub times: Vec<f64>,
    pub is_condensed: bool,
    bonds: usize,
    /// For each lane's worth of bonds: places in `times`, and the amounts that are due there.
    groups: Vec<(Vec<u32>, Vec<Lanes>)>,
}

/// Some payment times, which have so many places in [`Flows::times`].
struct Range {
    years: RangeInclusive<f64>,
    places: std::ops::Range<usize>,
    /// The logs of the nodes, unless the times stand for themselves.
    logs: Option<[f64; NODES]>,
}

fn angle(node: usize) -> f64 {
    PI * (node as f64 + 0.5) / NODES as f64
}

/// The ranges, latest first, and their times.
fn ranges(mut dates: &[f64], may_condense: bool) -> (Vec<Range>, Vec<f64>) {
    let (mut ranges, mut times) = (Vec::new(), Vec::new());
    while let Some(&end) = dates.last() {
        let (earlier, own) = dates.split_at(dates.partition_point(|&date| date < end / RATIO));
        let (start, first) = (own[0], times.len());
        let log = |node| start.ln() + (end / start).ln() * (1.0 - angle(node).cos()) / 2.0;
        let logs = (may_condense && own.len() > 2 * NODES).then(|| array(log));
        match logs {
            Some(logs) => times.extend(logs.map(f64::exp)),
            None => times.extend(own),
        }
        ranges.push(Range { years: start..=end, places: first..times.len(), logs });
        dates = earlier;
    }
    (ranges, times)
}

impl Range {
    fn due<'a>(&self, payments: &'a [Payment]) -> impl Iterator<Item = &'a Payment> {
        payments.iter().filter(|payment| self.years.contains(&payment.0))
    }

    /// What stands for a bond's payments at each node.
    #[inline(always)]
    fn condensed(&self, payments: &[Payment], [logs, weights]: [&[f64; NODES]; 2]) -> [f64; NODES] {
        let mut amounts = [0.0; NODES];
        for &(years, amount) in self.due(payments) {
            // The tiny term serves a payment that falls on a node.
            let log = years.ln();
            let shares: [f64; NODES] = array(|j| weights[j] / (log - logs[j] + 1e-100));
            let scale = amount / dot(&shares, &[1.0; NODES]);
            amounts = array(|j| amounts[j] + scale * shares[j]);
        }
        amounts
    }

    /// The places at which a lane's worth of bonds pay, with the amounts.
    fn entries(
        &self,
        bonds: &[&[Payment]],
        times: &[f64],
        weights: &[f64; NODES],
    ) -> Vec<(usize, Lanes)> {
        let mut entries = Vec::new();
        if let Some(logs) = &self.logs {
            entries.extend(self.places.clone().map(|place| (place, Lanes::ZERO)));
            for (lane, payments) in bonds.iter().enumerate() {
                let amounts = vectorised(
                    #[inline(always)]
                    || self.condensed(payments, [logs, weights]),
                );
                entries
                    .iter_mut()
                    .zip(amounts)
                    .for_each(|(entry, amount)| entry.1.0[lane] = amount);
            }
            return entries;
        }
        for (lane, payments) in bonds.iter().enumerate() {
            for &(years, amount) in self.due(payments) {
                let earlier = times[self.places.clone()].partition_point(|&time| time < years);
                let amounts = Lanes::from_fn(|k| if k == lane { amount } else { 0.0 });
                entries.push((self.places.start + earlier, amounts));
            }
        }
        entries.sort_by_key(|entry| entry.0);
        let merged = |same: &[(usize, Lanes)]| {
            (same[0].0, same.iter().fold(Lanes::ZERO, |sum, entry| sum + entry.1))
        };
        entries.chunk_by(|a, b| a.0 == b.0).map(merged).collect()
    }
}

impl Flows {
    pub fn new(bonds: &[&[Payment]], may_condense: bool) -> Self {
        // Positive numbers are in the order of their bits, which sort faster.
        let mut dates: Vec<f64> = bonds.concat().iter().map(|payment| payment.0).collect();
        dates.sort_unstable_by_key(|date| date.to_bits());
        dates.dedup();
        let (ranges, mut times) = ranges(&dates, may_condense);
        let weights = array(|node| angle(node).sin() * if node % 2 == 0 { 1.0 } else { -1.0 });
        let group = |bonds: &[&[Payment]]| {
            let entries = ranges.iter().flat_map(|range| range.entries(bonds, &times, &weights));
            entries.map(|(place, amounts)| (place as u32, amounts)).unzip()
        };
        let groups = bonds.chunks(LANES).map(group).collect();
        times.resize(times.len().next_multiple_of(LANES), times[times.len() - 1]);
        let is_condensed = ranges.iter().any(|range| range.logs.is_some());
        Self { times, is_condensed, bonds: bonds.len(), groups }
    }

    /// For each of `N` lists of factors at the times: each bond's sum of amounts times factors. One
    /// pass serves several lists, since a lone sum would wait for each addition.
    pub fn sums<const N: usize>(&self, factors: &[[f64; N]]) -> [Vec<f64>; N] {
        let mut all = [(); N].map(|()| Vec::with_capacity(LANES * self.groups.len()));
        vectorised(
            #[inline(always)]
            || {
                for (places, amounts) in &self.groups {
                    let mut sums = [Lanes::ZERO; N];
                    for (&place, &amounts) in places.iter().zip(amounts) {
                        for (sum, &factor) in sums.iter_mut().zip(&factors[place as usize]) {
                            *sum += amounts * factor;
                        }
                    }
                    for (list, sum) in all.iter_mut().zip(sums) {
                        list.extend_from_slice(&sum.0);
                    }
                }
            },
        );
        all.iter_mut().for_each(|list| list.truncate(self.bonds));
        all
    }
}
