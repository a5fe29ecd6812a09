//! The exact law of what the defaults add up to, whichever model gives it.

use super::cohort::Amount;
use super::copula::totals::{Payoff, Totals};
use super::exact::Exact;
use super::portfolio::{Driver, Portfolio};
use crate::error::Result;
use crate::instruments::step_curve::StepCurve;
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

    /// By cohort and then by payoff: what its expectation at `time` gains if that cohort's one name
    /// goes from the first hazard to the second.
    pub fn gains(
        &self,
        (time, payoffs): (f64, &[Payoff]),
        moves: &[Option<[&StepCurve; 2]>],
        interrupt: &Interrupt,
    ) -> Result<Vec<Vec<f64>>> {
        match self {
            Self::Factors(exact) => {
                let ratio =
                    |[old, new]: [&StepCurve; 2]| (old.integral(time) - new.integral(time)).exp();
                exact.gains((time, payoffs), |cohort| moves[cohort].map_or(1.0, ratio), interrupt)
            }
            Self::Copula(totals) => {
                let other = |cohort: usize| moves[cohort].map(|[_, new]| (new, time));
                totals.gains((time, payoffs), other, interrupt)
            }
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
