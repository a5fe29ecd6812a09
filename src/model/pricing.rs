//! Zero-coupon prices, yields and forward rates at any state.

use super::coefficients::Coefficients;
use super::measure::Measure;
use super::measurement::Prices;
use crate::data::maturity::MAX_YEARS;
use crate::error::{Result, ensure};
use crate::math::moments::{Integral, Moments};
use crate::math::process::Linear;
use crate::math::tape::Var;

pub(crate) fn check_maturity(maturity: f64) -> Result<()> {
    ensure!(
        (0.0..=MAX_YEARS).contains(&maturity),
        "a maturity must lie between 0 and {MAX_YEARS} years, not {maturity}"
    );
    Ok(())
}

fn sorted<T: PartialEq>(
    items: impl Iterator<Item = T>,
    order: fn(&T, &T) -> std::cmp::Ordering,
) -> Vec<T> {
    let mut items: Vec<T> = items.collect();
    items.sort_unstable_by(order);
    items.dedup();
    items
}

impl Coefficients {
    fn has_gaussian_prices(&self) -> bool {
        self.q.roots.is_empty() && self.q.jumps.is_empty() && self.offset.is_none()
    }

    /// The rate that discounts a curve's bonds.
    pub fn discount_rate(&self, curve: usize) -> Linear {
        if curve == 0 {
            self.rates[0].clone()
        } else {
            self.rates[0].plus(Var::ONE, &self.rates[curve])
        }
    }

    /// Minus the log price of a zero-coupon bond, by ascending maturity and then rate.
    fn exponents(&self, rates: &[Linear], maturities: &[f64]) -> Result<Vec<Vec<Linear>>> {
        if self.has_gaussian_prices() {
            // A Gaussian integral `I` discounts by `exp(-E[I] + Var[I] / 2)`.
            let exponent = |Integral { mean, variance, .. }| Linear {
                constant: mean.constant - variance * 0.5,
                ..mean
            };
            let laws = Moments::over_each(&self.q, rates, maturities).into_iter();
            return Ok(laws.map(|law| law.integrals.into_iter().map(exponent).collect()).collect());
        }
        let horizon = maturities.last().copied().unwrap_or_default();
        let transform = self.transform(Measure::Q, rates, &Linear::zero(self.q.size()), horizon)?;
        Ok(maturities
            .iter()
            .map(|&t| (0..rates.len()).map(|k| transform.at(k, t)).collect())
            .collect())
    }

    /// Of the zero-coupon bonds on these curves and maturities.
    pub(super) fn prices(
        &self,
        bonds: impl Iterator<Item = (usize, f64)> + Clone,
    ) -> Result<Prices<'_>> {
        let bonds = bonds.filter(|&(_, maturity)| maturity >= Prices::INSTANT);
        let curves = sorted(bonds.clone().map(|bond| bond.0).chain([0]), Ord::cmp);
        let maturities = sorted(bonds.map(|bond| bond.1), f64::total_cmp);
        let rates: Vec<Linear> = curves.iter().map(|&curve| self.discount_rate(curve)).collect();
        let mut exponents = self.exponents(&rates, &maturities)?;
        for (k, &curve) in curves.iter().enumerate() {
            let horizon = maturities.last().copied().unwrap_or_default();
            let Some(shift) = self.shift(curve, 1.0, horizon)? else { continue };
            for (row, &maturity) in exponents.iter_mut().zip(&maturities) {
                row[k].constant = row[k].constant + Var::constant(shift.integral(maturity));
            }
        }
        Ok(Prices { equations: &self.rates, curves, maturities, exponents })
    }

    /// One curve's [zero rates](Prices::zero_rate), however it is quoted.
    pub fn loadings_at(&self, curve: usize, maturities: &[f64]) -> Result<Vec<Linear>> {
        maturities.iter().copied().try_for_each(check_maturity)?;
        let prices = self.prices(maturities.iter().map(|&maturity| (curve, maturity)))?;
        let mut lines: Vec<Linear> =
            maturities.iter().map(|&t| prices.zero_rate(curve, t)).collect();
        for (line, &maturity) in lines.iter_mut().zip(maturities) {
            // The curve's own equation is without its shift.
            if maturity < Prices::INSTANT
                && let Some(shift) = self.shift(curve, 1.0, 0.0)?
            {
                line.constant = line.constant + Var::constant(shift.rate(0.0));
            }
            finite(line.at(&vec![1.0; line.loadings.len()]), maturity)?;
        }
        Ok(lines)
    }

    pub fn loadings(&self, curve: usize, maturity: f64) -> Result<Linear> {
        Ok(self.loadings_at(curve, &[maturity])?.remove(0))
    }

    pub fn curve_value(&self, curve: usize, maturity: f64, state: &[f64]) -> Result<f64> {
        finite(self.loadings(curve, maturity)?.at(state), maturity)
    }

    pub fn zero_yield(&self, maturity: f64, state: &[f64]) -> Result<f64> {
        self.curve_value(0, maturity, state)
    }

    pub fn zero_price(&self, maturity: f64, state: &[f64]) -> Result<f64> {
        finite((-self.zero_yield(maturity, state)? * maturity).exp(), maturity)
    }

    /// The instantaneous forward rate. With Gaussian factors it is the expected short rate under Q,
    /// less its covariance with the integral up to that date.
    pub fn forward_rate(&self, maturity: f64, state: &[f64]) -> Result<f64> {
        check_maturity(maturity)?;
        if !self.has_gaussian_prices() {
            let transform =
                self.transform(Measure::Q, &self.rates[..1], &Linear::zero(state.len()), maturity)?;
            return finite(transform.slope_at(0, maturity).at(state), maturity);
        }
        let (law, rate) = (Moments::over(&self.q, &self.rates[..1], maturity), &self.rates[0]);
        let state: Vec<Var> = state.iter().map(|&x| Var::constant(x)).collect();
        let expected = Var::dot(&rate.loadings, &law.transition.affine(&law.shift, &state));
        let covariance = Var::dot(&rate.loadings, &law.integrals[0].covariance);
        finite((rate.constant + expected - covariance).value(), maturity)
    }
}

pub(super) fn finite(value: f64, maturity: f64) -> Result<f64> {
    ensure!(
        value.is_finite(),
        "the model overflows at a maturity of {maturity} years: it explodes under Q"
    );
    Ok(value)
}
