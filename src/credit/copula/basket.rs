//! Which name a basket pays for, where the names lose different amounts.
//!
//! Given the factor, name `i` is the n-th to default at the rate `P(n - 1 others have) dp_i`. That
//! is what the chance of `n` defaults [gains](Totals::gains) from the name's own chance `p_i`. The
//! midpoint rule gives each name's share in a short step, and the step's whole probability is exact.

use rayon::prelude::*;

use super::totals::{Payoff, Totals};
use crate::credit::cohort::Amount;
use crate::credit::portfolio::Portfolio;
use crate::error::Result;
use crate::interrupt::Interrupt;

const STEPS_PER_YEAR: f64 = 24.0;

/// One way in which the n-th default comes about.
pub(crate) struct Trigger {
    /// The first of the contract's periods that ends after it.
    pub period: usize,
    pub loss: f64,
    pub chance: f64,
}

/// `counts` are the totals of defaults, and `times` the ends of the periods.
pub(crate) fn triggers(
    (portfolio, counts): (&Portfolio, &Totals),
    n: usize,
    times: &[f64],
    interrupt: &Interrupt,
) -> Result<Vec<Trigger>> {
    let (cohorts, end, cap) = (portfolio.cohorts(), times[times.len() - 1], n as f64);
    let even = (0..).map(|k| f64::from(k) / STEPS_PER_YEAR).take_while(|&time| time < end);
    let repaid = portfolio.holdings.iter().map(|holding| portfolio.maturity_of(holding).min(end));
    let mut grid: Vec<f64> = even.chain(repaid).chain(times.iter().copied()).collect();
    grid.sort_by(f64::total_cmp);
    grid.dedup_by(|later, earlier| *later < *earlier + 1e-9);
    let step = |ends: &[f64]| -> Result<Vec<Trigger>> {
        let middle = (ends[0] + ends[1]) / 2.0;
        let payoff = [Payoff { cap, value: Box::new(|total| f64::from(total > cap - 0.5)) }];
        let at = |time: f64| -> Result<_> {
            let reached = counts.law(time, cap, interrupt)?.get(n).map_or(0.0, |atom| atom.1);
            let gains = counts.gains(
                (middle, &payoff),
                |k| Some((&counts.name(k).hazards, time)),
                interrupt,
            )?;
            Ok((reached, gains))
        };
        let (before, after) = (at(ends[0])?, at(ends[1])?);
        let shares =
            Vec::from_iter(after.1.iter().zip(&before.1).map(|(a, b)| (a[0] - b[0]).max(0.0)));
        let scale = (after.0 - before.0).max(0.0) / shares.iter().sum::<f64>();
        let period = times.partition_point(|&end| end < middle);
        let triggers =
            cohorts.iter().zip(shares).filter(|pair| pair.1 > 0.0).map(|(cohort, share)| Trigger {
                period,
                loss: cohort.amount(Amount::Loss, middle),
                chance: scale * share,
            });
        Ok(triggers.collect())
    };
    let steps: Vec<_> = grid.par_windows(2).map(step).collect::<Result<_>>()?;
    Ok(steps.into_iter().flatten().collect())
}
