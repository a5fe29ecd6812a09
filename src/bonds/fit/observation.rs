//! What a curve is fitted to.

use crate::instruments::payments::Payment;

/// A bond, or a zero yield as a bond with one payment.
pub(super) struct Observation {
    pub payments: Vec<Payment>,
    pub years: f64,
    pub ytm: f64,
    pub duration: f64,
    /// `None` for a zero yield.
    pub price: Option<f64>,
}
