//! A tranche with its price, as the market quotes it.

use super::obligor::Legs;
use super::swap::{Contract, Structure};
use crate::error::{Result, ensure};
use crate::instruments::swaps::quote::basis_points;
use crate::words::percent;

#[derive(Clone, Copy)]
pub(crate) struct TrancheQuote {
    /// Its coupon is the running premium.
    pub contract: Contract,
    /// As a share of the notional. `None` if the running premium is the whole price.
    pub upfront: Option<f64>,
    /// The standard error of a simulated price, as an upfront.
    pub error: f64,
}

impl TrancheQuote {
    /// Fails unless it has a price.
    pub fn check(&self) -> Result<()> {
        ensure!(
            self.contract.coupon.is_some(),
            "the tranche {} has no `coupon`; give its running premium, or 0 if all is paid up front",
            self.label()
        );
        ensure!(
            self.upfront.is_none_or(|upfront| upfront.abs() <= 1.0),
            "the `upfront` of the tranche {} is a share of its notional, as 0.1 for 10 points, not {}",
            self.label(),
            self.quoted()
        );
        Ok(())
    }

    /// "3% to 6%".
    pub fn label(&self) -> String {
        match self.contract.structure {
            Structure::Tranche(from, to) => format!("{} to {}", percent(from), percent(to)),
            Structure::Nth(n) => format!("default {n}"),
        }
    }

    pub fn coupon(&self) -> f64 {
        self.contract.coupon.unwrap_or_default()
    }

    /// The upfront if one is quoted, and else the running premium.
    pub fn quoted(&self) -> f64 {
        self.upfront.unwrap_or(self.coupon())
    }

    /// The same figure, from a model's legs.
    pub fn modelled(&self, legs: &Legs) -> f64 {
        if self.upfront.is_some() { self.upfront_on(legs) } else { legs.fair_premium() }
    }

    /// Of any contract with these legs, at this one's coupon.
    pub fn upfront_on(&self, legs: &Legs) -> f64 {
        legs.protection - self.coupon() * legs.annuity
    }

    /// Such a figure with its unit.
    pub fn in_words(&self, figure: f64) -> String {
        match self.upfront {
            Some(_) => percent((figure * 1e4).round() / 1e4),
            None => basis_points((figure * 1e6).round() / 1e6),
        }
    }
}
