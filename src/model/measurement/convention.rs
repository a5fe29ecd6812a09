//! What each way to quote a curve must say about itself.

use super::prices::Prices;
use crate::math::formula::Node;

/// A market's way to quote a curve.
pub(crate) trait Convention {
    /// Such as "par yields with 2 coupons a year", unless it goes without saying.
    fn describe(&self, is_credit: bool) -> Option<String>;

    /// Whether a credit curve's quotes need the short rate, even if the spread is independent of it.
    fn needs_short_rate(&self) -> bool;

    /// The quote at a maturity of `years`.
    fn quote(&self, prices: &mut Prices, curve: usize, years: f64) -> Node;
}
