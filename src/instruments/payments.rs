//! Yields and durations of a list of payments. For amounts `c` at times `t`, and a continuous yield `y`,
//!
//! ```text
//! value = Σ c exp(-y t),   duration = Σ t c exp(-y t) / value.
//! ```

use crate::error::{Result, ensure};

/// Years from now, and an amount. Both are positive.
pub(crate) type Payment = (f64, f64);

/// The value at a continuous yield, and the mean time of the payments weighted by their values.
pub(crate) fn value_and_duration(payments: &[Payment], rate: f64) -> (f64, f64) {
    let (value, moment) = payments.iter().fold((0.0, 0.0), |(value, moment), &(years, amount)| {
        let part = amount * (-rate * years).exp();
        (value + part, moment + part * years)
    });
    (value, moment / value)
}

/// The continuous yield at which the payments are worth `price`. The log of the value is convex and
/// falls with the yield, so Newton's method on it converges from any start.
pub(crate) fn implied_yield(payments: &[Payment], price: f64, start: f64) -> Option<f64> {
    let mut rate = start;
    for _ in 0..100 {
        let (value, duration) = value_and_duration(payments, rate);
        let gap = (value / price).ln();
        rate += gap / duration;
        if !rate.is_finite() || gap.abs() < 1e-9 {
            break;
        }
    }
    rate.is_finite().then_some(rate)
}

pub(crate) fn check_frequency(frequency: usize) -> Result<()> {
    ensure!((1..=52).contains(&frequency), "`frequency` is the payments in a year, from 1 to 52");
    Ok(())
}

/// The times of a regular bond's coupons, counted back from maturity, latest first.
pub(crate) fn coupon_times(maturity: f64, frequency: f64) -> impl Iterator<Item = f64> {
    let times = (0..).map(move |period| maturity - f64::from(period) / frequency);
    times.take_while(|&years| years > 1e-9)
}
