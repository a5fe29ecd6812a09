//! A curve quoted in zero rates: the yield `-ln P(t) / t` on the risk-free curve, and the spread over
//! that yield on a credit curve. They are continuously compounded unless they say otherwise.

use super::convention::Convention;
use super::forward::Forward;
use super::prices::Prices;
use crate::data::rates::Compounding;
use crate::math::formula::Node;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ZeroRate {
    pub compounding: Option<Compounding>,
}

impl Convention for ZeroRate {
    fn describe(&self, is_credit: bool) -> Option<String> {
        let rates = if is_credit { "spreads of zero rates" } else { "zero rates" };
        self.compounding.map(|how| format!("{rates} with {} compounding", how.name()))
    }

    fn needs_short_rate(&self) -> bool {
        self.compounding.is_some()
    }

    fn quote(&self, prices: &mut Prices, curve: usize, years: f64) -> Node {
        Forward { tenor: years, compounding: self.compounding }.quote(prices, curve, 0.0)
    }
}
