//! A coupon bond as a column, which takes prices to factors in one step (Andreasen, Christensen and
//! Rudebusch, 2019).
//!
//! The data hold each bond's continuous yield `y`, which gives its dirty price `P` and its duration
//! `D`. The error is that of the price over `100 D`, which is close to an error in the yield:
//!
//! ```text
//! y = y + (P - the model's price) / (100 D) + error.
//! ```

use super::prices::Prices;
use crate::instruments::bond::PRINCIPAL;
use crate::instruments::payments::{Payment, implied_yield, value_and_duration};
use crate::math::formula::Node;

pub(super) fn price(prices: &mut Prices, curve: usize, payments: &[Payment]) -> Node {
    let rate = prices.discount_rate(curve);
    let parts: Vec<_> = payments.iter().map(|&(t, paid)| (prices.price(rate, t), paid)).collect();
    prices.sum(0.0, &parts)
}

/// The right side above, without the error.
pub(super) fn cell(prices: &mut Prices, price: Node, payments: &[Payment], quoted: f64) -> Node {
    let (value, duration) = value_and_duration(payments, quoted);
    let unit = PRINCIPAL * duration;
    prices.sum(quoted + value / unit, &[(price, -unit.recip())])
}

/// The yield that is quoted with this error, where the model gives this price.
pub(super) fn quoted_yield(payments: &[Payment], price: f64, error: f64) -> Option<f64> {
    let exact = implied_yield(payments, price, 0.0)?;
    let duration = value_and_duration(payments, exact).1;
    implied_yield(payments, price - PRINCIPAL * duration * error, exact)
}
