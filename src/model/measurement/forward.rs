//! A curve quoted in forward rates: the rate for the `tenor` that begins at the maturity `t`,
//!
//! ```text
//! ln(P(t) / P(t + tenor)) / tenor,
//! ```
//!
//! or on a credit curve its spread over the risk-free one. A tenor of zero gives the instantaneous rate.

use super::convention::Convention;
use super::prices::Prices;
use crate::data::maturity::{MAX_YEARS, Maturity};
use crate::data::rates::Compounding;
use crate::error::{Result, ensure};
use crate::math::formula::Node;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Forward {
    pub tenor: f64,
    /// `None` for continuous.
    pub compounding: Option<Compounding>,
}

impl Forward {
    pub fn new(tenor: f64, compounding: Option<Compounding>) -> Result<Self> {
        ensure!(
            (0.0..=MAX_YEARS).contains(&tenor),
            "`tenor` must lie between 0 and {MAX_YEARS} years, not {tenor}"
        );
        Ok(Self { tenor, compounding })
    }
}

impl Convention for Forward {
    fn describe(&self, is_credit: bool) -> Option<String> {
        let rates = match Maturity::from_years(self.tenor) {
            Some(tenor) => format!("forward rates for the {tenor} after each maturity"),
            None => "instantaneous forward rates".to_owned(),
        };
        let compounding = self.compounding.map(|how| format!(", with {} compounding", how.name()));
        let spreads = if is_credit { "spreads of " } else { "" };
        Some(format!("{spreads}{rates}{}", compounding.unwrap_or_default()))
    }

    fn needs_short_rate(&self) -> bool {
        self.compounding.is_some()
    }

    fn quote(&self, prices: &mut Prices, curve: usize, years: f64) -> Node {
        let Some(compounding) = self.compounding else {
            return prices.curve_average(curve, years, years + self.tenor);
        };
        prices.over_risk_free(curve, |prices, rate| {
            let continuous = prices.average(rate, years, years + self.tenor);
            prices.compounded(continuous, compounding.period_over(self.tenor))
        })
    }
}
