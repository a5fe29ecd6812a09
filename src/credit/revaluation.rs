//! Contracts valued anew on a pool with wider spreads, higher recoveries or a higher correlation.
//!
//! Each gain is the difference of two values at one coupon. A simulation draws both from the same
//! random numbers. An exact law gives those of all single names in one pass.

use std::sync::Arc;

use rayon::prelude::*;

use super::exact_law::ExactLaw;
use super::exact_legs;
use super::holding::Holding;
use super::losses::Losses;
use super::monte_carlo::SimulatedDefaults;
use super::portfolio::{Driver, Portfolio};
use super::swap::{Contract, Swap};
use crate::error::{Result, ensure};
use crate::instruments::step_curve::StepCurve;
use crate::interrupt::Interrupt;
use crate::math::monte_carlo::Figure;

/// The rise of a recovery or a correlation.
const POINT: f64 = 0.01;

/// Cohorts whose spreads move together.
pub(super) struct Group {
    pub label: String,
    pub cohorts: Vec<usize>,
}

impl Portfolio {
    /// With each holding changed, given the recovery of its name.
    fn changed(&self, change: impl Fn(&mut Holding, f64) -> Result<()> + Sync) -> Result<Self> {
        let mut recoveries = vec![0.0; self.holdings.len()];
        for cohort in self.cohorts() {
            cohort.positions.iter().for_each(|own| recoveries[own.holding] = cohort.recovery());
        }
        let mut changed = self.clone();
        let each = changed.holdings.par_iter_mut().zip(recoveries).map(|(holding, recovery)| {
            let place = self.label_of(holding).to_owned();
            change(holding, recovery).map_err(|error| error.at(format!("`{place}`")))
        });
        each.collect::<Vec<_>>().into_iter().collect::<Result<()>>()?;
        Ok(changed)
    }

    pub(super) fn with_wider_spreads(&self, by: f64) -> Result<Self> {
        self.changed(|holding, recovery| {
            match &mut holding.curve {
                Some(curve) => *curve = Arc::new(curve.bumped(by)?),
                None if recovery < 1.0 => holding.bump += by / (1.0 - recovery),
                None => {}
            }
            Ok(())
        })
    }

    pub(super) fn with_higher_recoveries(&self) -> Result<Self> {
        self.changed(|holding, _| {
            holding.bond.recovery += POINT;
            ensure!(holding.bond.recovery < 1.0, "it would recover everything");
            if let Some(curve) = &mut holding.curve {
                *curve = Arc::new(curve.with_recovery(curve.recovery + POINT)?);
            }
            Ok(())
        })
    }
}

/// Contracts at fixed coupons, valued as one result was.
pub(super) struct Valuer<'a> {
    losses: &'a Losses,
    swaps: Vec<&'a Swap>,
    pub coupons: Vec<f64>,
    /// By contract and path, on the result's own pool.
    values: Vec<Vec<f64>>,
    interrupt: &'a Interrupt,
}

impl<'a> Valuer<'a> {
    pub fn new(
        losses: &'a Losses,
        contracts: &[Contract],
        swaps: &'a [Swap],
        interrupt: &'a Interrupt,
    ) -> Result<Self> {
        let (swaps, coupons, values) = (swaps.iter().collect(), Vec::new(), Vec::new());
        let mut valuer = Self { losses, swaps, coupons, values, interrupt };
        let legs = valuer.legs(&losses.portfolio, losses.events().ok())?;
        let fair = |[protection, annuity]: &[Vec<f64>; 2]| {
            protection.iter().sum::<f64>() / annuity.iter().sum::<f64>()
        };
        valuer.coupons = contracts
            .iter()
            .zip(&legs)
            .map(|(own, legs)| own.coupon.unwrap_or(fair(legs)))
            .collect();
        valuer.values = valuer.values(legs);
        Ok(valuer)
    }

    /// By contract, the protection and the annuity on each path. An exact result has one.
    fn legs(
        &self,
        pool: &Portfolio,
        events: Option<&SimulatedDefaults>,
    ) -> Result<Vec<[Vec<f64>; 2]>> {
        if let Some(events) = events {
            let legs = self.swaps.iter().map(|swap| swap.simulated(events));
            return Ok(legs.map(|[_, protection, annuity]| [protection, annuity]).collect());
        }
        let legs = exact_legs::legs(
            pool,
            &self.swaps,
            |amount| ExactLaw::new(pool, amount),
            self.interrupt,
        )?;
        let in_money = legs.iter().zip(&self.swaps).map(|(legs, swap)| {
            [legs.protection, legs.annuity].map(|leg| vec![leg * swap.notional])
        });
        Ok(in_money.collect())
    }

    fn values(&self, legs: Vec<[Vec<f64>; 2]>) -> Vec<Vec<f64>> {
        let values = legs.iter().zip(&self.coupons).map(|([protection, annuity], coupon)| {
            protection
                .iter()
                .zip(annuity)
                .map(|(protection, annuity)| protection - coupon * annuity)
                .collect()
        });
        values.collect()
    }

    /// By contract: the change in value on another pool, times `scale`.
    pub fn gains(&self, pool: &Portfolio, scale: f64) -> Result<Vec<Figure>> {
        let again = |events: &SimulatedDefaults| {
            SimulatedDefaults::simulate(pool, &events.settings, self.interrupt)
        };
        let events = self.losses.events().ok().map(again).transpose()?;
        let values = self.values(self.legs(pool, events.as_ref())?);
        let gains = values.iter().zip(&self.values).map(|(new, old)| {
            let gains: Vec<f64> =
                new.iter().zip(old).map(|(new, old)| scale * (new - old)).collect();
            events
                .as_ref()
                .map_or(Figure::exact(gains[0]), |events| Figure::mean_of(&gains, events.run))
        });
        Ok(gains.collect())
    }

    /// By group and contract, as each group in turn takes its spreads from `wider`.
    pub fn gains_by_group(
        &self,
        groups: &[Group],
        (wider, hazards): (&Portfolio, [&[StepCurve]; 2]),
        scale: f64,
    ) -> Result<Vec<Vec<Figure>>> {
        let pool = &*self.losses.portfolio;
        let cohorts = pool.cohorts();
        let only_name = |group: &Group| match group.cohorts[..] {
            [only] if cohorts[only].names == 1 => Some(only),
            _ => None,
        };
        let mut at_once = None;
        if !self.losses.loss.is_simulated()
            && groups.iter().any(|group| only_name(group).is_some())
            && self.swaps.iter().all(|swap| exact_legs::uneven_basket(pool, swap).is_none())
        {
            let mut moves = vec![None; cohorts.len()];
            groups
                .iter()
                .filter_map(only_name)
                .for_each(|k| moves[k] = Some(hazards.map(|all| &all[k])));
            let contracts = (&self.swaps[..], &self.coupons[..]);
            at_once = Some(exact_legs::gains(pool, contracts, &moves, self.interrupt)?);
        }
        let gains = |group: &Group| {
            if let Some((gains, k)) = at_once.as_ref().zip(only_name(group)) {
                return Ok(gains[k].iter().map(|gain| Figure::exact(scale * gain)).collect());
            }
            let mut moved = pool.clone();
            for position in group.cohorts.iter().flat_map(|&k| &cohorts[k].positions) {
                moved.holdings[position.holding] = wider.holdings[position.holding].clone();
            }
            self.gains(&moved, scale)
        };
        groups.iter().map(gains).collect()
    }

    /// At the top of its range the correlation falls instead.
    pub fn gains_from_correlation(&self) -> Result<Option<Vec<Figure>>> {
        let pool = &*self.losses.portfolio;
        let Driver::Copula(copula) = &pool.driver else { return Ok(None) };
        let moved = [1.0, -1.0]
            .into_iter()
            .find_map(|sign| Some((copula.bumped(sign * POINT).ok()?, sign)));
        let gains = moved.map(|(copula, sign)| {
            self.gains(
                &Portfolio { driver: Driver::Copula(Arc::new(copula)), ..pool.clone() },
                sign,
            )
        });
        gains.transpose()
    }
}
