//! The legs of tranches and baskets without simulation.
//!
//! Both legs are linear in what a contract has paid and written down by the end of each period.
//! Those are functions of the pool's loss, of its recoveries or of its number of defaults, so one
//! law for each date serves all contracts.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::cohort::Amount;
use super::copula::basket::{Trigger, triggers};
use super::copula::totals::Payoff;
use super::exact_law::ExactLaw;
use super::obligor::Legs;
use super::portfolio::Portfolio;
use super::swap::{Contract, Standing, Structure, Swap};
use crate::error::{Result, bail};
use crate::instruments::step_curve::StepCurve;
use crate::interrupt::Interrupt;

/// How one total bears on a contract.
#[derive(Clone, Copy)]
struct Part<'a> {
    swap: &'a Swap,
    amount: Amount,
    /// The recoveries for each unit of loss, or the loss for each default.
    ratio: f64,
    /// A greater total changes nothing more.
    cap: f64,
}

impl Part<'_> {
    fn standing(&self, total: f64) -> Standing {
        match (self.amount, self.swap.structure) {
            (Amount::Loss, _) => self.swap.after(total, self.ratio * total),
            (Amount::Recovery, _) => self.swap.after(0.0, total),
            (Amount::Defaults, Structure::Nth(n)) if total > n as f64 - 0.5 => {
                Standing { paid: self.ratio, written_down: self.swap.notional }
            }
            (Amount::Defaults, _) => Standing::default(),
        }
    }

    /// What the protection and the annuity gain, in money, from this total at the end of a period.
    fn legs(&self, period: usize, total: f64) -> (f64, f64) {
        let (standing, weights) = (self.standing(total), self.swap.schedule.weights(period));
        (weights.0 * standing.paid, weights.1 * standing.written_down)
    }
}

/// The first tells what the contract has paid.
fn parts<'a>(portfolio: &Portfolio, swap: &'a Swap) -> Result<Vec<Part<'a>>> {
    let part = |amount, ratio, cap| Part { swap, amount, ratio, cap };
    let cap = match swap.structure {
        Structure::Tranche(_, detachment) => detachment * swap.pool,
        Structure::Nth(n) => {
            // Where the names lose different amounts, the basket's triggers tell what it pays.
            let loss = portfolio.ratio(Amount::Loss, Amount::Defaults)?.unwrap_or_default();
            return Ok(vec![part(Amount::Defaults, loss, n as f64)]);
        }
    };
    let recoveries = portfolio.holdings.iter().map(|h| h.notional().max(0.0) * h.bond.recovery);
    if recoveries.sum::<f64>() <= swap.senior {
        return Ok(vec![part(Amount::Loss, 0.0, cap)]);
    }
    Ok(match portfolio.ratio(Amount::Recovery, Amount::Loss)? {
        Some(ratio) => vec![part(Amount::Loss, ratio, f64::INFINITY)],
        None => vec![part(Amount::Loss, 0.0, cap), part(Amount::Recovery, 0.0, f64::INFINITY)],
    })
}

/// The `n` of a basket whose names lose different amounts, so that no total tells what it pays.
pub(super) fn uneven_basket(portfolio: &Portfolio, swap: &Swap) -> Option<usize> {
    let Structure::Nth(n) = swap.structure else { return None };
    matches!(portfolio.ratio(Amount::Loss, Amount::Defaults), Ok(None)).then_some(n)
}

/// Of such a basket. `counts` is the law of the number of defaults.
fn uneven_triggers(
    (portfolio, counts): (&Portfolio, &ExactLaw),
    swap: &Swap,
    interrupt: &Interrupt,
) -> Result<Option<Vec<Trigger>>> {
    let Some(n) = uneven_basket(portfolio, swap) else { return Ok(None) };
    let ExactLaw::Copula(counts) = counts else {
        bail!("only .simulate(...) serves here: the names differ in what a default loses")
    };
    triggers((portfolio, counts), n, &swap.schedule.times, interrupt).map(Some)
}

/// The end of a period of one of the contracts.
struct Use<'a> {
    contract: usize,
    period: usize,
    part: Part<'a>,
}

/// By amount, each time at which its law is needed, and what for.
type Dates<'a> = BTreeMap<Amount, Vec<(f64, Vec<Use<'a>>)>>;

fn dates<'a>(portfolio: &Portfolio, swaps: &[&'a Swap]) -> Result<Dates<'a>> {
    let mut dates = Dates::new();
    for (contract, swap) in swaps.iter().enumerate() {
        for part in parts(portfolio, swap)? {
            let known = dates.entry(part.amount).or_default();
            for (period, &time) in swap.schedule.times.iter().enumerate() {
                let place = known.iter().position(|date| date.0 == time).unwrap_or(known.len());
                known.resize_with(known.len().max(place + 1), || (time, Vec::new()));
                known[place].1.push(Use { contract, period, part });
            }
        }
    }
    Ok(dates)
}

/// For each unit of each contract's notional.
pub(super) fn legs(
    portfolio: &Portfolio,
    swaps: &[&Swap],
    law_of: impl Fn(Amount) -> Result<ExactLaw>,
    interrupt: &Interrupt,
) -> Result<Vec<Legs>> {
    let untouched = |swap: &&Swap| Legs { protection: 0.0, annuity: swap.schedule.annuity };
    let mut legs: Vec<Legs> = swaps.iter().map(untouched).collect();
    for (amount, dates) in dates(portfolio, swaps)? {
        let law = law_of(amount)?;
        for (legs, swap) in legs.iter_mut().zip(swaps).filter(|_| amount == Amount::Defaults) {
            let triggers = uneven_triggers((portfolio, &law), swap, interrupt)?.unwrap_or_default();
            let paid = triggers
                .iter()
                .map(|own| own.chance * own.loss * swap.schedule.protection[own.period]);
            legs.protection += paid.sum::<f64>() / swap.notional;
        }
        let means = |(time, uses): &(f64, Vec<Use>)| -> Result<Vec<(usize, (f64, f64))>> {
            let cap = uses.iter().fold(0.0, |top, used| used.part.cap.max(top));
            let atoms = law.at(*time, cap, interrupt)?;
            let mean = |used: &Use| {
                let each = atoms.iter().map(|&(total, p)| (p, used.part.legs(used.period, total)));
                each.fold((0.0, 0.0), |sum, (p, legs)| (sum.0 + p * legs.0, sum.1 + p * legs.1))
            };
            Ok(uses.iter().map(|used| (used.contract, mean(used))).collect())
        };
        let means: Vec<_> = dates.par_iter().map(means).collect::<Result<_>>()?;
        for (contract, (protection, annuity)) in means.into_iter().flatten() {
            legs[contract].protection += protection / swaps[contract].notional;
            legs[contract].annuity += annuity / swaps[contract].notional;
        }
    }
    Ok(legs)
}

/// By cohort and then by contract: what the buyer of protection at these coupons gains, in money,
/// if that cohort's one name goes from the first hazard to the second. It does not serve an
/// [`uneven_basket`].
pub(super) fn gains(
    portfolio: &Portfolio,
    (swaps, coupons): (&[&Swap], &[f64]),
    moves: &[Option<[&StepCurve; 2]>],
    interrupt: &Interrupt,
) -> Result<Vec<Vec<f64>>> {
    let mut sums = vec![vec![0.0; swaps.len()]; moves.len()];
    for (amount, dates) in dates(portfolio, swaps)? {
        let law = ExactLaw::new(portfolio, amount)?;
        let gains = |(time, uses): &(f64, Vec<Use>)| {
            let payoffs = uses.iter().map(|&Use { contract, period, part }| {
                let value = move |total: f64| {
                    let (protection, annuity) = part.legs(period, total);
                    protection - coupons[contract] * annuity
                };
                Payoff { cap: part.cap, value: Box::new(value) }
            });
            law.gains((*time, &payoffs.collect::<Vec<_>>()), moves, interrupt)
        };
        let gains: Vec<_> = dates.par_iter().map(gains).collect::<Result<_>>()?;
        for ((_, uses), by_cohort) in dates.iter().zip(gains) {
            for (sum, own) in sums.iter_mut().zip(by_cohort) {
                uses.iter().zip(own).for_each(|(used, gain)| sum[used.contract] += gain);
            }
        }
    }
    Ok(sums)
}

impl Portfolio {
    /// For each unit of each contract's notional.
    pub fn exact_legs(&self, contracts: &[Contract], interrupt: &Interrupt) -> Result<Vec<Legs>> {
        let swaps = Swap::all(self, contracts)?;
        legs(self, &Vec::from_iter(&swaps), |amount| ExactLaw::new(self, amount), interrupt)
    }

    /// What a contract has paid by its maturity: ascending amounts with their probabilities.
    pub(super) fn exact_loss(&self, swap: &Swap, interrupt: &Interrupt) -> Result<Vec<(f64, f64)>> {
        let part = parts(self, swap)?[0];
        let law = ExactLaw::new(self, part.amount)?;
        if let Some(triggers) = uneven_triggers((self, &law), swap, interrupt)? {
            let mut atoms = Vec::from_iter(triggers.iter().map(|own| (own.loss, own.chance)));
            atoms.push((0.0, 1.0 - atoms.iter().map(|atom| atom.1).sum::<f64>()));
            atoms.sort_by(|a, b| a.0.total_cmp(&b.0));
            return Ok(atoms);
        }
        let atoms = law.at(swap.schedule.maturity(), part.cap, interrupt)?;
        Ok(atoms.into_iter().map(|(total, chance)| (part.standing(total).paid, chance)).collect())
    }
}
