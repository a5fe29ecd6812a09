//! The payments of a cross-section, as amounts at shared times.
//!
//! A discount function is smooth in the log of time. Over a range of times, it is to about 12 digits
//! the polynomial through its values at a few Chebyshev nodes `s`:
//!
//! ```text
//! D(t) = Σ L_j(t) D(s_j),   L_j(t) ∝ w_j / (ln t - ln s_j)     (Berrut and Trefethen, 2004).
//! ```
//!
//! So a payment at `t` is worth as much as its shares `L_j(t)` paid at the nodes, whatever the curve.
//! A thousand payment dates condense to fewer than a hundred.

use std::f64::consts::PI;

use crate::instruments::payments::Payment;
use crate::math::lanes::{LANES, Lanes, array, vectorised};

/// A range ends at most this many times later than it begins.
const RATIO: f64 = 4.0;
const NODES: usize = 20;

pub(super) struct Flows {
    /// Where a curve is needed. The last is repeated, to fill whole lanes.
    pub times: Vec<f64>,
    pub is_condensed: bool,
    bonds: usize,
    /// For each lane's worth of bonds: places in `times`, and the amounts that are due there.
    groups: Vec<(Vec<u32>, Vec<Lanes>)>,
}

/// Payment times from `start` on, which have so many places in [`Flows::times`].
struct Range {
    start: f64,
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
        let logs = (may_condense && own.len() > NODES).then(|| array(log));
        match logs {
            Some(logs) => times.extend(logs.map(f64::exp)),
            None => times.extend(own),
        }
        ranges.push(Range { start, places: first..times.len(), logs });
        dates = earlier;
    }
    (ranges, times)
}

/// What stands for the payments at each node.
fn condensed(payments: &[Payment], logs: &[f64; NODES], weights: &[f64; NODES]) -> [f64; NODES] {
    let mut amounts = [0.0; NODES];
    for &(years, amount) in payments {
        // The tiny term serves a payment that falls on a node.
        let log = years.ln();
        let shares: [f64; NODES] = array(|j| weights[j] / (log - logs[j] + 1e-100));
        let scale = amount / shares.iter().sum::<f64>();
        amounts = array(|j| amounts[j] + scale * shares[j]);
    }
    amounts
}

impl Flows {
    pub fn new(bonds: &[&[Payment]], may_condense: bool) -> Self {
        let mut dates: Vec<f64> =
            bonds.iter().copied().flatten().map(|payment| payment.0).collect();
        dates.sort_unstable_by(f64::total_cmp);
        dates.dedup();
        let (ranges, mut times) = ranges(&dates, may_condense);
        let range_of = |years: f64| ranges.partition_point(|range| range.start > years);
        let weights = array(|node| angle(node).sin() * if node % 2 == 0 { 1.0 } else { -1.0 });
        let group = |bonds: &[&[Payment]]| {
            let mut entries = Vec::new();
            for (lane, payments) in bonds.iter().enumerate() {
                for run in payments.chunk_by(|a, b| range_of(a.0) == range_of(b.0)) {
                    let Range { places, logs, .. } = &ranges[range_of(run[0].0)];
                    let place = |years| {
                        places.start + times[places.clone()].partition_point(|&time| time < years)
                    };
                    match logs {
                        Some(logs) => entries.extend(
                            places
                                .clone()
                                .zip(condensed(run, logs, &weights))
                                .map(|due| (lane, due)),
                        ),
                        None => entries.extend(run.iter().map(|due| (lane, (place(due.0), due.1)))),
                    }
                }
            }
            entries.sort_by_key(|&(_, (place, _))| place);
            let merged = entries.chunk_by(|a, b| a.1.0 == b.1.0).map(|same| {
                let mut amounts = Lanes::ZERO;
                same.iter().for_each(|&(lane, (_, amount))| amounts.0[lane] += amount);
                (same[0].1.0 as u32, amounts)
            });
            merged.unzip()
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
