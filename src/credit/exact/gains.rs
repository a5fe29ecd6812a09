//! What each name's own hazard does to an expected payoff, for all names in one pass.
//!
//! Every step that builds the law is linear in the law before it. So the payoff is carried back
//! through the steps in reverse, until it is a function of the survivors of one kind.

use super::{Exact, Part};
use crate::credit::copula::totals::Payoff;
use crate::credit::survivors::Survivors;
use crate::error::{Result, ensure};
use crate::interrupt::Interrupt;

/// Of the probabilities that one part keeps for the way back.
const MAX_KEPT: usize = 50_000_000;

impl Exact {
    /// By cohort and then by payoff: what its expectation at `time` gains if the chance that one of
    /// the cohort's names survives is so many times as high.
    pub fn gains(
        &self,
        (time, payoffs): (f64, &[Payoff]),
        ratio: impl Fn(usize) -> f64,
        interrupt: &Interrupt,
    ) -> Result<Vec<Vec<f64>>> {
        let totals = self.totals();
        let by_state =
            |payoff: &Payoff| totals.iter().map(|&total| (payoff.value)(total)).collect();
        let mut slopes = vec![Vec::new(); self.kinds.len()];
        self.carry_back(
            (&self.pool, time),
            payoffs.iter().map(by_state).collect(),
            &mut slopes,
            interrupt,
        )?;
        let gains = self.kind_of.iter().enumerate().map(|(cohort, &kind)| {
            slopes[kind].iter().map(|slope| slope * (ratio(cohort) - 1.0)).collect()
        });
        Ok(gains.collect())
    }

    /// `values` has each payoff's expectation, given the survivors that the part leaves. Sets the
    /// slopes of its kinds, in the logarithm of one name's chance of survival.
    fn carry_back(
        &self,
        (part, time): (&Part, f64),
        mut values: Vec<Vec<f64>>,
        slopes: &mut [Vec<f64>],
        interrupt: &Interrupt,
    ) -> Result<()> {
        if part.parts.is_empty() {
            let (kind, names) = part.tiers[0];
            let chance = self.own_survival(kind, time);
            let others = Survivors::independent(names - 1, chance).chances;
            let slope = |own: &Vec<f64>| -> f64 {
                own.array_windows()
                    .zip(&others)
                    .map(|([dead, alive], p)| chance * p * (alive - dead))
                    .sum()
            };
            slopes[kind] = values.iter().map(slope).collect();
            return Ok(());
        }
        ensure!(
            part.parts.len() * values[0].len() <= MAX_KEPT,
            "too many names differ to move each one alone; set `by` to \"class\" or \"sector\""
        );
        let (mut all, mut steps) = (part.empty(), Vec::new());
        for (inner, tiers) in &part.parts {
            let (before, own) = (all.chances.clone(), self.survivors(inner, time, interrupt)?);
            all.join(&own, tiers);
            steps.push((before, own));
        }
        for (&k, loadings) in &part.factors {
            all.expect(&mut values, &self.factors[k], loadings, time, interrupt)?;
        }
        for ((inner, tiers), (before, own)) in part.parts.iter().zip(steps).rev() {
            let shifts = all.shifts(&own, tiers);
            let mut of_inner = Vec::new();
            for payoff in &mut values {
                let mean =
                    |&shift: &usize| before.iter().zip(&payoff[shift..]).map(|(p, v)| p * v).sum();
                of_inner.push(shifts.iter().map(mean).collect());
                let mean = |state: usize| {
                    shifts
                        .iter()
                        .zip(&own.chances)
                        .map(|(shift, p)| p * payoff[state + shift])
                        .sum()
                };
                *payoff = (0..before.len()).map(mean).collect();
            }
            self.carry_back((inner, time), of_inner, slopes, interrupt)?;
        }
        Ok(())
    }
}
