//! A portfolio by name rather than by holding: what defaults, and which bonds it takes along.

use std::collections::BTreeMap;

use super::holding::{Bond, Holding};
use super::portfolio::Portfolio;
use crate::error::Result;

/// What a default adds to a total, if it loses par.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Amount {
    Defaults,
    Loss,
    Recovery,
}

/// Names with the same bonds: one issuer, or the names of a holding without an issuer.
pub(super) struct Cohort<'a> {
    pub names: usize,
    /// The first, which has the class and sector of them all.
    pub holding: &'a Holding,
    /// Of each name.
    pub positions: Vec<Position<'a>>,
}

/// What one name owes in one holding.
pub(super) struct Position<'a> {
    /// Its place in the portfolio.
    pub holding: usize,
    pub bond: &'a Bond,
    pub notional: f64,
    pub maturity: f64,
}

impl Position<'_> {
    pub fn loss_of_par(&self) -> f64 {
        self.notional * (1.0 - self.bond.recovery)
    }
}

impl Cohort<'_> {
    /// Of each name.
    pub fn notional(&self) -> f64 {
        self.positions.iter().map(|position| position.notional).sum()
    }

    /// Short positions count as long ones.
    pub fn gross_notional(&self) -> f64 {
        self.positions.iter().map(|position| position.notional.abs()).sum()
    }

    /// Of one name's default at a time when it still has a bond.
    pub fn amount(&self, amount: Amount, time: f64) -> f64 {
        let outstanding = self.positions.iter().filter(|position| time <= position.maturity);
        match amount {
            Amount::Defaults => 1.0,
            Amount::Loss => outstanding.map(Position::loss_of_par).sum(),
            Amount::Recovery => outstanding.map(|own| own.notional * own.bond.recovery).sum(),
        }
    }

    /// The ascending times at which bonds are repaid or the horizon ends, each with the amount of
    /// a default since the time before.
    pub fn stages(&self, amount: Amount, horizon: f64) -> Vec<(f64, f64)> {
        let mut ends = Vec::from_iter(self.positions.iter().map(|own| own.maturity.min(horizon)));
        ends.sort_by(f64::total_cmp);
        ends.dedup();
        ends.into_iter().map(|end| (end, self.amount(amount, end))).collect()
    }

    pub fn has_one_recovery(&self) -> bool {
        self.positions.iter().all(|position| position.bond.recovery == self.holding.bond.recovery)
    }

    /// The mean by notional. A name has one intensity, and with this recovery a loss rate makes
    /// its bonds together lose what their spread pays for.
    pub fn recovery(&self) -> f64 {
        if self.has_one_recovery() {
            return self.holding.bond.recovery;
        }
        self.positions.iter().map(|p| p.notional.abs() * p.bond.recovery).sum::<f64>()
            / self.gross_notional()
    }

    /// Of the longest bond.
    pub fn maturity(&self) -> f64 {
        self.positions.iter().map(|position| position.maturity).fold(0.0, f64::max)
    }
}

impl Portfolio {
    /// In the order of their first holdings.
    pub(super) fn cohorts(&self) -> Vec<Cohort<'_>> {
        let mut cohorts = BTreeMap::new();
        for (index, holding) in self.holdings.iter().enumerate() {
            let (first, names, bonds) = match &holding.issuer {
                Some(issuer) => (self.issuers[issuer], 1, holding.count),
                None => (index, holding.count, 1),
            };
            let cohort =
                cohorts.entry(first).or_insert(Cohort { names, holding, positions: Vec::new() });
            cohort.positions.push(Position {
                holding: index,
                bond: &holding.bond,
                notional: bonds as f64 * holding.bond.notional,
                maturity: self.maturity_of(holding),
            });
        }
        cohorts.into_values().collect()
    }

    /// The one amount for each unit of the other, if that is the same in every default.
    pub(super) fn ratio(&self, amount: Amount, unit: Amount) -> Result<Option<f64>> {
        let (horizon, mut pairs) = (self.horizon()?, Vec::new());
        for cohort in self.cohorts() {
            let stages = cohort.stages(amount, horizon).into_iter();
            pairs.extend(stages.map(|(time, own)| (own, cohort.amount(unit, time))));
        }
        let ratio = pairs.iter().find(|pair| pair.1 != 0.0).map_or(0.0, |(own, unit)| own / unit);
        let fits = |&(own, unit): &(f64, f64)| (own - ratio * unit).abs() <= 1e-12 * own.abs();
        Ok(pairs.iter().all(fits).then_some(ratio))
    }
}
