//! The exact law of what the defaults add up to, whichever model gives it.

use super::cohort::Amount;
use super::copula::totals::Totals;
use super::exact::Exact;
use super::portfolio::{Driver, Portfolio};
use crate::error::Result;
use crate::interrupt::Interrupt;

pub(super) enum ExactLaw {
    Factors(Exact),
    Copula(Totals),
}

impl ExactLaw {
    pub fn new(portfolio: &Portfolio, amount: Amount) -> Result<Self> {
        match &portfolio.driver {
            Driver::Factors(dynamics) => Exact::new(portfolio, dynamics, amount).map(Self::Factors),
            Driver::Copula(copula) => {
                Totals::new(portfolio, &copula.names(portfolio)?, amount).map(Self::Copula)
            }
        }
    }

    /// Ascending totals with their probabilities. Those beyond `cap` may be lumped together.
    pub fn at(&self, time: f64, cap: f64, interrupt: &Interrupt) -> Result<Vec<(f64, f64)>> {
        match self {
            Self::Factors(exact) => exact.law(time, interrupt),
            Self::Copula(totals) => totals.law(time, cap, interrupt),
        }
    }

    /// A whole sentence, if the law is that of rounded amounts.
    pub fn rounding(&self) -> Option<String> {
        let Self::Copula(totals) = self else { return None };
        totals.rounding().map(|unit| {
            format!(
                "The names' losses have no common unit, so each is shared between the two nearest \
                 multiples of {unit:.3e}, which keeps its mean."
            )
        })
    }
}
