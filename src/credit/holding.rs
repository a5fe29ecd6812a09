//! One line of a portfolio.

use std::sync::Arc;

use super::dynamics::Scope;
use crate::instruments::swaps::credit_curve::CreditCurve;

/// What may differ from holding to holding.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Bond {
    /// Negative for a short position.
    pub notional: f64,
    /// `None` for the rate that prices the bond at par.
    pub coupon: Option<f64>,
    pub frequency: usize,
    /// `None` for the portfolio's.
    pub maturity: Option<f64>,
    pub recovery: f64,
    /// Names of one class and sector share a copy of the class's own factors,
    pub sector: Option<String>,
    /// unless each has its own.
    pub own_factor: bool,
}

impl Default for Bond {
    fn default() -> Self {
        Self {
            notional: 1.0,
            coupon: None,
            frequency: 4,
            maturity: None,
            recovery: 0.0,
            sector: None,
            own_factor: false,
        }
    }
}

/// Bonds that are alike. Each is a name of its own, unless they have an issuer.
#[derive(Clone, Debug)]
pub(crate) struct Holding {
    /// The position of their curve in the model, or of their class in the copula.
    pub class: usize,
    pub count: usize,
    /// Only a label.
    pub name: Option<String>,
    /// All the bonds of one issuer are one name, and default together.
    pub issuer: Option<String>,
    pub bond: Bond,
    /// Gives the probabilities of survival, in place of the class.
    pub curve: Option<Arc<CreditCurve>>,
    /// Added to the intensity of names without a curve, for a sensitivity.
    pub bump: f64,
}

impl Holding {
    /// The class, whether each name has its own factors, and else the sector that shares them.
    pub fn group(&self) -> (usize, bool, Option<&str>) {
        let Bond { sector, own_factor, .. } = &self.bond;
        (self.class, *own_factor, sector.as_deref().filter(|_| !own_factor))
    }

    /// Who shares its copy of a factor that has this scope in the pool.
    pub fn scope(&self, scope: Scope) -> Scope {
        if self.bond.own_factor && scope == Scope::Class(self.class) { Scope::Name } else { scope }
    }

    /// The same for holdings with the same intensity, if that is `scale` times the class's spread.
    pub fn intensity(&self, scale: f64) -> IntensityKey {
        let curve = self.curve.as_ref().map_or(0, |curve| Arc::as_ptr(curve).addr());
        (self.class, curve, [scale, self.bump].map(f64::to_bits))
    }

    pub fn label(&self) -> Option<&str> {
        self.name.as_deref().or(self.issuer.as_deref())
    }

    /// What its credit curve goes by.
    pub fn key(&self) -> Option<&str> {
        self.issuer.as_deref().or(self.name.as_deref())
    }

    /// Of all its bonds.
    pub fn notional(&self) -> f64 {
        self.count as f64 * self.bond.notional
    }
}

pub(super) type IntensityKey = (usize, usize, [u64; 2]);
