//! The market value of a bond at the moment of its default.

use super::portfolio::{Holding, Portfolio};
use super::terms::{Discount, payment_times};
use crate::error::{Result, ensure};
use crate::math::process::Linear;
use crate::model::coefficients::Coefficients;
use crate::model::simulation::Measure;

/// Linear interpolation at this spacing misses a price by less than 10⁻⁶ for speeds up to 2.
const POINTS_PER_YEAR: f64 = 96.0;

/// Functions of time on an even grid.
pub(super) struct Tabulated {
    width: usize,
    values: Vec<f64>,
}

impl Tabulated {
    /// The times at which to give values, to serve up to `horizon`.
    pub fn times(horizon: f64) -> Vec<f64> {
        (0..(horizon * POINTS_PER_YEAR) as usize + 2).map(|k| k as f64 / POINTS_PER_YEAR).collect()
    }

    /// `values` runs by time, then function.
    pub fn new(width: usize, values: Vec<f64>) -> Self {
        Self { width, values }
    }

    pub fn of_discount(discount: &Discount, horizon: f64) -> Result<Self> {
        Ok(Self::new(1, discount.factors(&Self::times(horizon))?))
    }

    #[inline]
    pub fn at(&self, time: f64) -> impl Iterator<Item = f64> {
        let position = time * POINTS_PER_YEAR;
        let point = (position as usize).min(self.values.len() / self.width - 2);
        let (before, after) = self.values[point * self.width..].split_at(self.width);
        before.iter().zip(after).map(move |(a, b)| a + (position - point as f64) * (b - a))
    }

    #[inline]
    pub fn first_at(&self, time: f64) -> f64 {
        self.at(time).next().unwrap_or_default()
    }

    /// Minus the log of what default risk leaves of a payment, by the time until it is due: the
    /// loadings, then the constant. Recovery is of market value.
    pub fn of_loss_rate(
        coefficients: &Coefficients,
        loss_rate: Linear,
        horizon: f64,
    ) -> Result<Self> {
        let (size, times) = (loss_rate.loadings.len(), Self::times(horizon));
        let transform = coefficients.transform(
            Measure::Q,
            &[loss_rate],
            &Linear::zero(size),
            times[times.len() - 1],
        )?;
        let rows = times.iter().map(|&time| transform.at(0, time));
        let values = rows.flat_map(|line| line.loadings.into_iter().chain([line.constant]));
        Ok(Self::new(size + 1, values.map(|entry| entry.value()).collect()))
    }

    #[inline]
    fn share_left(&self, time: f64, state: &[f64]) -> f64 {
        (-self.at(time).zip(state.iter().chain(&[1.0])).map(|(b, x)| b * x).sum::<f64>()).exp()
    }
}

/// The payments of one unit of face value.
pub(super) struct Payments {
    /// Ascending times, each with the risk-free present value of its payment.
    due: Vec<(f64, f64)>,
}

impl Payments {
    pub fn new(
        portfolio: &Portfolio,
        holding: &Holding,
        discount: &Tabulated,
        risk: &Tabulated,
    ) -> Result<Self> {
        let maturity = portfolio.maturity_of(holding);
        let times = payment_times(maturity, holding.bond.frequency)?;
        let value = |&time: &f64| discount.first_at(time) * risk.share_left(time, &portfolio.state);
        let coupon = match holding.bond.coupon {
            Some(rate) => rate / holding.bond.frequency as f64,
            None => {
                // The interest accrued since the last coupon is no part of the quoted price.
                let accrued = 1.0 - times[0] * holding.bond.frequency as f64;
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
        Ok(Self { due: times.iter().map(payment).collect() })
    }

    /// With accrued interest. Risk-free rates follow today's forward rates.
    pub fn value_at(
        &self,
        time: f64,
        state: &[f64],
        discount: &Tabulated,
        risk: &Tabulated,
    ) -> f64 {
        let due = self.due.iter().rev().take_while(|payment| payment.0 >= time);
        due.map(|&(at, value)| value * risk.share_left(at - time, state)).sum::<f64>()
            / discount.first_at(time)
    }
}
