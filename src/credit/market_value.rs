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
use super::tabulated::{POINTS_PER_YEAR, Tabulated, check_table_count};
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
    /// By class, by the loss rate's multiple of the spread, and by payments in a year.
    exponents: BTreeMap<(usize, u32, usize), Arc<Exponent>>,
    /// The discount factors times those of any shift, by intensity and recovery.
    shifted: BTreeMap<(IntensityKey, u64), Option<Arc<Tabulated>>>,
}

/// The payments of one unit of face value.
pub(super) struct Payments {
    /// Ascending.
    times: Vec<f64>,
    /// The risk-free present value of each payment, and then zeros to fill the lanes.
    values: Vec<f64>,
    exponent: Arc<Exponent>,
    /// In place of the risk-free discount factors, if the loss rate has a shift.
    shifted: Option<Arc<Tabulated>>,
}

/// `a(t) + B(t) . X` at times that lie whole periods apart, as a bond's payments do.
struct Exponent {
    /// Those with a part in it.
    factors: Vec<usize>,
    /// The points of the grid in a period, and in a year.
    points: u32,
    per_year: f64,
    /// By point, up to the period's end; then by each lane's worth of further periods; then `a`, and
    /// the factors' entries of `B`.
    rows: Vec<Vec<Lanes>>,
}

impl Exponent {
    /// `line` gives `a` and `B` at any time up to `last`.
    fn new(line: impl Fn(f64) -> Linear, frequency: usize, last: f64) -> Self {
        let points = (POINTS_PER_YEAR as usize).div_ceil(frequency);
        let per_year = (points * frequency) as f64;
        let lines: Vec<Linear> =
            (0..=(last * per_year) as usize).map(|k| line(k as f64 / per_year)).collect();
        let has_part = |&k: &usize| lines.iter().any(|line| line.loadings[k].value() != 0.0);
        let factors: Vec<usize> = (0..lines[0].loadings.len()).filter(has_part).collect();
        let row = |point: usize| {
            let mut row = Vec::new();
            for first in (point..point + lines.len()).step_by(LANES * points) {
                let line = |lane: usize| &lines[(first + lane * points).min(lines.len() - 1)];
                row.push(Lanes::from_fn(|lane| line(lane).constant.value()));
                row.extend(
                    factors.iter().map(|&k| Lanes::from_fn(|lane| line(lane).loadings[k].value())),
                );
            }
            row
        };
        Self { rows: (0..=points).map(row).collect(), factors, points: points as u32, per_year }
    }

    /// What default risk leaves of some values, of which the first is due within a period, in `time`.
    /// Only whole lanes of them count.
    fn worth(&self, values: &[f64], time: f64, state: &[f64]) -> f64 {
        let point = ((time * self.per_year) as u32).min(self.points - 1);
        let (share, width) = (time * self.per_year - f64::from(point), 1 + self.factors.len());
        let (before, after) = (&self.rows[point as usize], &self.rows[point as usize + 1]);
        vectorised(
            #[inline(always)]
            || {
                let mut total = Lanes::ZERO;
                for (i, &values) in values.as_chunks().0.iter().enumerate() {
                    let (before, after) =
                        (&before[i * width..][..width], &after[i * width..][..width]);
                    let mut exponent = before[0] + (after[0] - before[0]) * share;
                    for ((&a, &b), &k) in before[1..].iter().zip(&after[1..]).zip(&self.factors) {
                        exponent += (a + (b - a) * share) * state[k];
                    }
                    total += Lanes(values) * (-exponent).exp();
                }
                total.sum()
            },
        )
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

    fn exponent(&mut self, class: usize, multiple: f64, frequency: usize) -> Result<Arc<Exponent>> {
        // Multiples that differ only by rounding share a table.
        let key = (class, (multiple as f32).to_bits(), frequency);
        if !self.exponents.contains_key(&key) {
            check_table_count(self.exponents.len() + 1)?;
            let loss_rate = self.coefficients.rates[class].scaled(multiple);
            let (size, horizon) = (
                loss_rate.loadings.len(),
                self.times[self.times.len() - 1] + 2.0 / POINTS_PER_YEAR,
            );
            let transform = self.coefficients.transform(
                Measure::Q,
                &[loss_rate],
                &Linear::zero(size),
                horizon,
            )?;
            let exponent =
                Exponent::new(|time| transform.at(0, time.min(horizon)), frequency, horizon);
            self.exponents.insert(key, Arc::new(exponent));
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
        let maturity = portfolio.maturity_of(holding);
        let times = payment_times(maturity, bond.frequency)?;
        let exponent =
            self.exponent(holding.class, scale * (1.0 - bond.recovery), bond.frequency)?;
        let shifted = self.shifted(holding, scale)?;
        let discount = shifted.as_deref().unwrap_or(&self.discount);
        let values = |coupon: f64, principal: f64| -> Vec<f64> {
            let paid = |time: f64| coupon + if time == maturity { principal } else { 0.0 };
            let values = times.iter().map(|&time| paid(time) * discount.first_at(time));
            values.chain([0.0; LANES - 1]).collect()
        };
        let today =
            |values: Vec<f64>| exponent.worth(&values, times[0], &self.dynamics.state.values);
        let coupon = match bond.coupon {
            Some(rate) => rate / bond.frequency as f64,
            None => {
                // The interest accrued since the last coupon is no part of the quoted price.
                let accrued = 1.0 - times[0] * bond.frequency as f64;
                (1.0 - today(values(0.0, 1.0))) / (today(values(1.0, 0.0)) - accrued)
            }
        };
        ensure!(
            coupon.is_finite(),
            "no coupon prices a `{}` bond at par; give `coupon`",
            portfolio.class_of(holding)
        );
        Ok(Some(Payments { values: values(coupon, 1.0), times, exponent, shifted }))
    }
}

impl Payments {
    /// With accrued interest. Risk-free rates follow today's forward rates.
    pub fn value_at(&self, time: f64, state: &[f64], discount: &Tabulated) -> f64 {
        let next = self.times.partition_point(|&due| due < time);
        let worth = |due: &f64| self.exponent.worth(&self.values[next..], due - time, state);
        self.times.get(next).map_or(0.0, worth)
            / self.shifted.as_deref().unwrap_or(discount).first_at(time)
    }
}
