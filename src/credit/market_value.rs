//! The market value of a bond at the moment of its default.
//!
//! Recovery is of market value, so a payment due in `t` years is worth its risk-free value times
//! `E[exp(-∫ loss rate dt)] = exp(-a(t) - B(t) . X)` under Q. A shift in time of the loss rate is
//! known today, and so discounts as the risk-free rates do.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::dynamics::Dynamics;
use super::holding::Holding;
use super::holding::IntensityKey;
use super::marginals::KnownHazard;
use super::portfolio::Portfolio;
use super::tabulated::{Tabulated, check_table_count};
use super::terms::{Loss, payment_times};
use crate::error::{Result, ensure};
use crate::math::lanes::{LANES, Lanes, vectorised};
use crate::math::process::Linear;
use crate::model::coefficients::Coefficients;
use crate::model::measure::Measure;

/// The tables that a portfolio's bonds share.
pub(super) struct Valuation<'a> {
    portfolio: &'a Portfolio,
    dynamics: &'a Dynamics,
    coefficients: &'a Coefficients,
    times: Vec<f64>,
    pub discount: Tabulated,
    /// By class and by the loss rate's multiple of the spread.
    exponents: BTreeMap<(usize, u32), Arc<Exponent>>,
    /// The discount factors times those of any shift, by intensity and recovery.
    shifted: BTreeMap<(IntensityKey, u64), Option<Arc<Tabulated>>>,
}

/// The payments of one unit of face value.
pub(super) struct Payments {
    /// Ascending times, each with the risk-free present value of its payment.
    due: Vec<(f64, f64)>,
    exponent: Arc<Exponent>,
    /// In place of the risk-free discount factors, if the loss rate has a shift.
    shifted: Option<Arc<Tabulated>>,
}

/// `a(t) + B(t) . X`, of which `exp` of the negative is what default risk leaves of a payment.
struct Exponent {
    /// Those with a part in it.
    factors: Vec<usize>,
    /// `a`, and then their entries of `B`.
    table: Tabulated,
}

impl Exponent {
    fn new(lines: &[Linear]) -> Self {
        let has_part = |&k: &usize| lines.iter().any(|line| line.loadings[k].value() != 0.0);
        let factors: Vec<usize> = (0..lines[0].loadings.len()).filter(has_part).collect();
        let values = lines.iter().flat_map(|line| {
            std::iter::once(line.constant).chain(factors.iter().map(|&k| line.loadings[k]))
        });
        Self {
            table: Tabulated::new(1 + factors.len(), values.map(|entry| entry.value()).collect()),
            factors,
        }
    }

    #[inline(always)]
    fn at(&self, time: f64, state: &[f64]) -> f64 {
        let mut row = self.table.at(time);
        let constant = row.next().unwrap_or_default();
        row.zip(&self.factors).fold(constant, |sum, (loading, &k)| sum + loading * state[k])
    }
}

impl<'a> Valuation<'a> {
    pub fn new(portfolio: &'a Portfolio, coefficients: &'a Coefficients) -> Result<Self> {
        let maturities = portfolio.holdings.iter().map(|holding| portfolio.maturity_of(holding));
        let times = Tabulated::times(maturities.fold(portfolio.horizon()?, f64::max));
        let discount = Tabulated::new(1, portfolio.discount.factors(&times)?);
        Ok(Self {
            portfolio,
            dynamics: portfolio.dynamics()?,
            coefficients,
            times,
            discount,
            exponents: BTreeMap::new(),
            shifted: BTreeMap::new(),
        })
    }

    fn exponent(&mut self, class: usize, multiple: f64) -> Result<Arc<Exponent>> {
        // Multiples that differ only by rounding share a table.
        let key = (class, (multiple as f32).to_bits());
        if !self.exponents.contains_key(&key) {
            check_table_count(self.exponents.len() + 1)?;
            let loss_rate = self.coefficients.rates[class].scaled(multiple);
            let (size, horizon) = (loss_rate.loadings.len(), self.times[self.times.len() - 1]);
            let transform = self.coefficients.transform(
                Measure::Q,
                &[loss_rate],
                &Linear::zero(size),
                horizon,
            )?;
            let lines: Vec<Linear> = self.times.iter().map(|&time| transform.at(0, time)).collect();
            self.exponents.insert(key, Arc::new(Exponent::new(&lines)));
        }
        Ok(self.exponents[&key].clone())
    }

    fn shifted(&mut self, holding: &Holding, scale: f64) -> Result<Option<Arc<Tabulated>>> {
        let recovery = holding.bond.recovery;
        let key = (holding.intensity(scale), recovery.to_bits());
        if !self.shifted.contains_key(&key) {
            let last = self.times[self.times.len() - 1];
            let shift =
                KnownHazard::of((self.dynamics, self.coefficients), (holding, scale), last)?;
            let table = shift.map(|shift| {
                let factor = |&time: &f64| {
                    self.discount.first_at(time) * ((recovery - 1.0) * shift.integral(time)).exp()
                };
                Arc::new(Tabulated::new(1, self.times.iter().map(factor).collect()))
            });
            self.shifted.insert(key, table);
        }
        Ok(self.shifted[&key].clone())
    }

    /// Of a bond whose intensity is `scale` times its spread. `None` if a default loses par.
    pub fn payments(&mut self, holding: &Holding, scale: f64) -> Result<Option<Payments>> {
        let (portfolio, bond) = (self.portfolio, &holding.bond);
        if portfolio.loss == Loss::Par {
            return Ok(None);
        }
        let exponent = self.exponent(holding.class, scale * (1.0 - bond.recovery))?;
        let shifted = self.shifted(holding, scale)?;
        let discount = shifted.as_deref().unwrap_or(&self.discount);
        let maturity = portfolio.maturity_of(holding);
        let times = payment_times(maturity, bond.frequency)?;
        let value = |&time: &f64| {
            discount.first_at(time) * (-exponent.at(time, &self.dynamics.state.values)).exp()
        };
        let coupon = match bond.coupon {
            Some(rate) => rate / bond.frequency as f64,
            None => {
                // The interest accrued since the last coupon is no part of the quoted price.
                let accrued = 1.0 - times[0] * bond.frequency as f64;
                (1.0 - value(&maturity)) / (times.iter().map(value).sum::<f64>() - accrued)
            }
        };
        ensure!(
            coupon.is_finite(),
            "no coupon prices a `{}` bond at par; give `coupon`",
            portfolio.class_of(holding)
        );
        let payment =
            |&time: &f64| (time, (coupon + f64::from(time == maturity)) * discount.first_at(time));
        Ok(Some(Payments { due: times.iter().map(payment).collect(), exponent, shifted }))
    }
}

impl Payments {
    /// With accrued interest. Risk-free rates follow today's forward rates.
    pub fn value_at(&self, time: f64, state: &[f64], discount: &Tabulated) -> f64 {
        let due = &self.due[self.due.partition_point(|payment| payment.0 < time)..];
        let mut total = Lanes::ZERO;
        vectorised(
            #[inline(always)]
            || {
                for some in due.chunks(LANES) {
                    let (mut exponents, mut values) = (Lanes::ZERO, Lanes::ZERO);
                    for (lane, &(at, value)) in some.iter().enumerate() {
                        (exponents.0[lane], values.0[lane]) =
                            (self.exponent.at(at - time, state), value);
                    }
                    total += values * (-exponents).exp();
                }
            },
        );
        total.sum() / self.shifted.as_deref().unwrap_or(discount).first_at(time)
    }
}
