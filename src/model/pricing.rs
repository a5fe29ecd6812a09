//! Zero-coupon prices, yields and forward rates at any state.

use super::coefficients::Coefficients;
use super::measurement::convention::Convention;
use super::measurement::leaf::Rate;
use super::measurement::{Prices, Signal};
use crate::data::maturity::MAX_YEARS;
use crate::error::{Result, ensure, error};
use crate::math::process::Linear;

pub(crate) fn check_maturity(maturity: f64) -> Result<()> {
    ensure!(
        (0.0..=MAX_YEARS).contains(&maturity),
        "a maturity must lie between 0 and {MAX_YEARS} years, not {maturity}"
    );
    Ok(())
}

impl Coefficients {
    /// One curve's zero yields or spreads, however it is quoted. At maturity zero that is the short rate
    /// or spread.
    pub fn zero_rates(&self, curve: usize, maturities: &[f64]) -> Result<Signal> {
        maturities.iter().copied().try_for_each(check_maturity)?;
        let write = |prices: &mut Prices| {
            maturities.iter().map(|&years| prices.curve_average(curve, 0.0, years)).collect()
        };
        let signal = self.signal(write)?;
        for (value, &years) in signal.values(&vec![1.0; self.p.size()]).into_iter().zip(maturities)
        {
            finite(value, years)?;
        }
        Ok(signal)
    }

    pub fn zero_rate(&self, curve: usize, maturity: f64) -> Result<Signal> {
        self.zero_rates(curve, &[maturity])
    }

    /// The same as lines, which a lower bound does not allow.
    pub fn loadings_at(&self, curve: usize, maturities: &[f64]) -> Result<Vec<Linear>> {
        self.zero_rates(curve, maturities)?.lines(self.p.size()).ok_or_else(|| {
            error!(
                "this needs yields that are affine in the factors, and above a lower bound they are \
                 not; .lower_bound(()) gives the model of the shadow yields"
            )
        })
    }

    pub fn loadings(&self, curve: usize, maturity: f64) -> Result<Linear> {
        Ok(self.loadings_at(curve, &[maturity])?.remove(0))
    }

    pub fn curve_value(&self, curve: usize, maturity: f64, state: &[f64]) -> Result<f64> {
        finite(self.zero_rate(curve, maturity)?.value(state), maturity)
    }

    pub fn zero_yield(&self, maturity: f64, state: &[f64]) -> Result<f64> {
        self.curve_value(0, maturity, state)
    }

    pub fn zero_price(&self, maturity: f64, state: &[f64]) -> Result<f64> {
        finite((-self.zero_yield(maturity, state)? * maturity).exp(), maturity)
    }

    /// The instantaneous forward rate.
    pub fn forward_rate(&self, maturity: f64, state: &[f64]) -> Result<f64> {
        check_maturity(maturity)?;
        let signal = self.signal(|prices| vec![prices.average(Rate::SHORT, maturity, maturity)])?;
        finite(signal.value(state), maturity)
    }

    /// In any convention, whatever that of the curve's data.
    pub fn quote(
        &self,
        how: &dyn Convention,
        curve: usize,
        years: f64,
        state: &[f64],
    ) -> Result<f64> {
        check_maturity(years)?;
        finite(self.signal(|prices| vec![how.quote(prices, curve, years)])?.value(state), years)
    }
}

pub(crate) fn finite(value: f64, maturity: f64) -> Result<f64> {
    ensure!(
        value.is_finite(),
        "the model overflows at a maturity of {maturity} years: it explodes under Q"
    );
    Ok(value)
}
