//! A curve quoted in par yields: the coupon of a bond that is worth its principal,
//!
//! ```text
//! (1 - P(T)) / Σ accrual_i P(t_i),
//! ```
//!
//! or on a credit curve its spread over the risk-free one. Coupons count back from the maturity, and a
//! short first period accrues pro rata. So a quote within one period is a simple rate, as a bill's is.

use super::convention::Convention;
use super::leaf::Rate;
use super::prices::Prices;
use crate::error::Result;
use crate::instruments::payments::{check_frequency, coupon_times};
use crate::math::formula::Node;
use crate::words::count;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Par {
    pub frequency: usize,
}

impl Par {
    pub fn new(frequency: usize) -> Result<Self> {
        check_frequency(frequency).map(|()| Self { frequency })
    }

    fn par_yield(&self, prices: &mut Prices, rate: Rate, years: f64) -> Node {
        let period = (self.frequency as f64).recip();
        if years <= period {
            let continuous = prices.average(rate, 0.0, years);
            return prices.compounded(continuous, years);
        }
        let times = coupon_times(years, self.frequency as f64);
        let coupons: Vec<_> = times.map(|t| (prices.price(rate, t), t.min(period))).collect();
        let (lost, annuity) = (prices.sum(1.0, &[(coupons[0].0, -1.0)]), prices.sum(0.0, &coupons));
        prices.ratio(lost, annuity)
    }
}

impl Convention for Par {
    fn describe(&self, is_credit: bool) -> Option<String> {
        let spreads = if is_credit { "spreads of " } else { "" };
        Some(format!("{spreads}par yields with {} a year", count(self.frequency, "coupon")))
    }

    fn needs_short_rate(&self) -> bool {
        true
    }

    fn quote(&self, prices: &mut Prices, curve: usize, years: f64) -> Node {
        prices.over_risk_free(curve, |prices, rate| self.par_yield(prices, rate, years))
    }
}
