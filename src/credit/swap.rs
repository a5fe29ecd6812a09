//! Tranches and baskets, as swaps on a portfolio's losses.
//!
//! Losses write a pool down from the bottom. Under the market's legs, recoveries also write it down
//! from the top, which ends the premium on them but pays nothing.

use super::legs::{Convention, Schedule};
use super::monte_carlo::SimulatedDefaults;
use super::portfolio::Portfolio;
use crate::error::{Result, ensure};
use crate::instruments::swaps::quote::check_coupon;
use crate::words::{percent, years};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Structure {
    /// Attachment and detachment, as fractions of the pool's notional.
    Tranche(f64, f64),
    /// Pays the loss of this default, counted from 1, and then ends.
    Nth(usize),
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Contract {
    pub structure: Structure,
    /// `None` for the portfolio's.
    pub maturity: Option<f64>,
    pub frequency: usize,
    /// The running premium. `None` for the fair one.
    pub coupon: Option<f64>,
    pub legs: Convention,
}

/// A contract on one pool.
pub(super) struct Swap {
    pub structure: Structure,
    pub title: String,
    pub pool: f64,
    pub notional: f64,
    pub schedule: Schedule,
    /// The recoveries beyond which it is written down from the top.
    pub senior: f64,
}

/// What the defaults so far have done to a contract, in money.
#[derive(Clone, Copy, Default)]
pub(super) struct Standing {
    pub paid: f64,
    pub written_down: f64,
}

impl Swap {
    pub fn new(portfolio: &Portfolio, contract: &Contract) -> Result<Self> {
        contract.coupon.map(check_coupon).transpose()?;
        let (pool, names, horizon) =
            (portfolio.notional(), portfolio.names(), portfolio.horizon()?);
        let (notional, senior, title) = match contract.structure {
            Structure::Tranche(attachment, detachment) => {
                ensure!(
                    attachment < detachment,
                    "the attachment ({attachment}) must be below the detachment ({detachment})"
                );
                ensure!(
                    attachment >= 0.0 && detachment <= 1.0,
                    "a tranche's ends are fractions of the pool from 0 to 1, as 0.02 and 0.1, not {attachment} and {detachment}"
                );
                ensure!(
                    pool > 0.0,
                    "a tranche is a share of the long positions, and there are none"
                );
                let title =
                    format!("Tranche from {} to {}", percent(attachment), percent(detachment));
                ((detachment - attachment) * pool, (1.0 - detachment) * pool, title)
            }
            Structure::Nth(n) => {
                ensure!(
                    (1..=names).contains(&n),
                    "`n` must lie between 1 and the number of names, {names}"
                );
                ensure!(!portfolio.has_shorts(), "a basket cannot hold short positions");
                let title = format!("Basket on default number {n} of {names}");
                (pool / names as f64, f64::INFINITY, title)
            }
        };
        let maturity = contract.maturity.unwrap_or(horizon);
        ensure!(
            maturity <= horizon,
            "`maturity` cannot be longer than the portfolio's {horizon} years"
        );
        let market = (&portfolio.discount, portfolio.date);
        let schedule = Schedule::new(contract.legs, (maturity, contract.frequency), market)?;
        let span = years((maturity * 1e4).round() / 1e4);
        Ok(Self {
            structure: contract.structure,
            title: format!("{title}, {span}, under {:?}", portfolio.measure),
            pool,
            notional,
            schedule,
            senior: if contract.legs == Convention::PeriodEnd { f64::INFINITY } else { senior },
        })
    }

    pub fn all(portfolio: &Portfolio, contracts: &[Contract]) -> Result<Vec<Self>> {
        contracts.iter().map(|contract| Self::new(portfolio, contract)).collect()
    }

    /// Whole sentences.
    pub fn assumptions(&self) -> Vec<String> {
        let senior = "Recoveries write the pool down from its senior end.".to_owned();
        let legs = [self.schedule.description.clone()].into_iter();
        legs.chain(self.senior.is_finite().then_some(senior)).collect()
    }

    /// Of a tranche, after the pool has lost and recovered so much.
    pub fn after(&self, loss: f64, recovered: f64) -> Standing {
        let Structure::Tranche(attachment, detachment) = self.structure else {
            return Standing::default();
        };
        let reached = (loss - attachment * self.pool).max(0.0);
        Standing {
            // Bonds above par can lose more than the pool's notional; the top tranche bears that.
            paid: if detachment == 1.0 { reached } else { reached.min(self.notional) },
            written_down: (reached + (recovered - self.senior).max(0.0)).min(self.notional),
        }
    }

    /// By path: the loss, the protection leg, and the premium leg for a premium of 1.
    pub fn simulated(&self, events: &SimulatedDefaults) -> [Vec<f64>; 3] {
        let schedule = &self.schedule;
        let mut legs: [Vec<f64>; 3] = std::array::from_fn(|_| Vec::with_capacity(events.paths));
        for path in 0..events.paths {
            let (mut loss, mut recovered, mut standing) = (0.0, 0.0, Standing::default());
            let (mut protection, mut premiums) = (0.0, self.notional * schedule.annuity);
            for (number, default) in (1..).zip(events.of_path(path)) {
                let period = schedule.times.partition_point(|&end| end + 1e-12 < default.time);
                if period == schedule.times.len() {
                    break;
                }
                loss += default.loss;
                recovered += default.notional - default.loss;
                let next = match self.structure {
                    Structure::Tranche(..) => self.after(loss, recovered),
                    Structure::Nth(n) if n == number => {
                        Standing { paid: default.loss, written_down: self.notional }
                    }
                    Structure::Nth(_) => standing,
                };
                protection += (next.paid - standing.paid) * schedule.protection[period];
                premiums -=
                    (next.written_down - standing.written_down) * schedule.cancelled[period];
                standing = next;
            }
            legs.iter_mut()
                .zip([standing.paid, protection, premiums])
                .for_each(|(leg, value)| leg.push(value));
        }
        legs
    }
}
