//! Survival, bonds and default swaps of one name.
//!
//! The short rate and the intensity stand in one expectation, so their correlation is priced.

use super::terms::{Discount, Loss, SpreadIs, payment_times};
use crate::error::{Result, ensure};
use crate::instruments::swaps::quote::check_coupon;
use crate::math::process::Linear;
use crate::math::quadrature::GaussLegendre;
use crate::math::tape::{Tape, Var};
use crate::model::coefficients::Coefficients;
use crate::model::measure::Measure;
use crate::model::pricing::check_maturity;
use crate::model::shift::Shift;

/// Payments at default are integrated with this many nodes over each panel of at most this length.
const NODES: usize = 8;
const PANEL: f64 = 0.125;

/// A negative hazard rate is looked for at this many times up to the longest maturity.
const HAZARD_POINTS: u32 = 120;

/// Beyond this, the density of a default falls too fast for the panels.
const MAX_INTENSITY: f64 = 40.0;

pub(crate) struct Obligor<'a> {
    coefficients: &'a Coefficients,
    state: &'a [f64],
    curve: usize,
    /// The intensity for each unit of the curve's short spread.
    scale: f64,
    /// Without any shift in time.
    intensity: Linear,
    recovery: f64,
    /// `None` for the model's own short rate.
    discount: Option<&'a Discount>,
}

/// Values for each unit of notional.
pub(crate) struct Legs {
    pub protection: f64,
    /// Of a premium of 1 a year.
    pub annuity: f64,
}

impl Legs {
    pub fn fair_premium(&self) -> f64 {
        self.protection / self.annuity
    }
}

/// A quadrature node for the time of default.
struct Node {
    /// Since the last payment.
    accrued: f64,
    /// Of one unit paid on a default around this time.
    value: f64,
}

impl<'a> Obligor<'a> {
    /// The risk-free curve, number 0, never defaults.
    pub fn new(
        coefficients: &'a Coefficients,
        (curve, state): (usize, &'a [f64]),
        (recovery, spread_is): (f64, SpreadIs),
        discount: Option<&'a Discount>,
    ) -> Result<Self> {
        let scale = spread_is.scale(recovery)? * f64::from(curve > 0);
        let intensity = coefficients.rates[curve].scaled(scale);
        Ok(Self { coefficients, state, curve, scale, intensity, recovery, discount })
    }

    fn shift(&self, horizon: f64) -> Result<Option<Shift>> {
        self.coefficients.shift(self.curve, self.scale, horizon)
    }

    /// Minus the logarithm of the probability.
    pub fn survival_exponent(&self, measure: Measure, years: f64) -> Result<f64> {
        check_maturity(years)?;
        let (rates, none) = ([self.intensity.clone()], Linear::zero(self.state.len()));
        let exponent =
            self.coefficients.transform(measure, &rates, &none, years)?.at(0, years).at(self.state)
                + self.shift(years)?.map_or(0.0, |shift| shift.integral(years));
        ensure!(exponent > -300.0, "the survival probability overflows at {years} years");
        Ok(exponent)
    }

    /// The first time, up to the longest maturity, at which the probability of survival rises.
    pub fn first_negative_hazard(
        &self,
        measure: Measure,
        maturities: &[f64],
    ) -> Result<Option<f64>> {
        let longest = maturities.iter().copied().fold(0.0, f64::max);
        check_maturity(longest)?;
        let (shift, floor) = (self.shift(longest)?, self.intensity.floor(&self.coefficients.p));
        if shift.is_none() && floor.is_some_and(|floor| floor >= 0.0) {
            return Ok(None);
        }
        let (rates, none) = ([self.intensity.clone()], Linear::zero(self.state.len()));
        let transform = self.coefficients.transform(measure, &rates, &none, longest)?;
        let grid = (0..=HAZARD_POINTS).map(|k| longest * f64::from(k) / f64::from(HAZARD_POINTS));
        let is_negative = |&time: &f64| {
            let shift = shift.as_ref().map_or(0.0, |shift| shift.rate(time));
            transform.slope_at(0, time).at(self.state) + shift < -1e-12
        };
        Ok(grid.chain(maturities.iter().copied()).filter(is_negative).reduce(f64::min))
    }

    /// At each ascending time, the value of 1 discounted at the short rate plus `share` of the
    /// intensity, and the value of the intensity itself discounted so.
    fn values(&self, measure: Measure, share: f64, times: &[f64]) -> Result<Vec<(f64, f64)>> {
        let none = Linear::zero(self.state.len());
        let short_rate = if self.discount.is_some() { &none } else { &self.coefficients.rates[0] };
        let rates = [short_rate.plus(Var::constant(share), &self.intensity)];
        // The second value is the derivative of the first in a payoff of a little intensity.
        let mut tape = Tape::default();
        let exponents = tape.record(&[0.0], |little| -> Result<Vec<Var>> {
            let payoff = none.plus(little[0], &self.intensity);
            let transform =
                self.coefficients.transform(measure, &rates, &payoff, times[times.len() - 1])?;
            let state = || self.state.iter().map(|&x| Var::constant(x));
            let at_state =
                |line: Linear| line.constant.plus_dot(line.loadings.into_iter().zip(state()));
            Ok(times.iter().map(|&time| at_state(transform.at(0, time))).collect())
        })?;
        let slopes = tape.push_forward(&exponents, 1).remove(0);
        let factors = match self.discount {
            Some(discount) => discount.factors(times)?,
            None => self.coefficients.bound_effects(
                (self.curve, share * self.scale),
                times,
                self.state,
            )?,
        };
        let shift = self.shift(times[times.len() - 1])?;
        let values = times.iter().enumerate().map(|(k, &time)| {
            let (integral, rate) =
                shift.as_ref().map_or((0.0, 0.0), |shift| (shift.integral(time), shift.rate(time)));
            let value = factors[k] * (-exponents[k].value() - share * integral).exp();
            ensure!(value < 1e100, "the price overflows: the model explodes under Q");
            Ok((value, value * (slopes[k].0[0] + rate)))
        });
        values.collect()
    }

    fn defaults(&self, measure: Measure, payments: &[f64]) -> Result<Vec<Node>> {
        let shift = self.shift(payments[payments.len() - 1])?;
        let now =
            self.intensity.at(self.state) + shift.as_ref().map_or(0.0, |shift| shift.rate(0.0));
        ensure!(
            now <= MAX_INTENSITY,
            "an intensity of {now:.0} a year means a default within days; the limit is {MAX_INTENSITY}"
        );
        let rule = GaussLegendre::new(NODES);
        let (mut times, mut nodes) = (Vec::new(), Vec::new());
        // No panel may span a jump of the shift.
        let mut ends = [payments, &shift.map(|shift| shift.knots()).unwrap_or_default()].concat();
        ends.sort_by(f64::total_cmp);
        for (&start, &end) in [0.0].iter().chain(&ends).zip(&ends) {
            let paid = payments[..payments.partition_point(|&time| time <= start)].last();
            let panels = ((end - start) / PANEL).ceil();
            let edge = |k: usize| start + (end - start) * k as f64 / panels;
            for (time, weight) in
                (0..panels as usize).flat_map(|k| rule.between(edge(k), edge(k + 1)))
            {
                times.push(time);
                nodes.push(Node { accrued: time - paid.unwrap_or(&0.0), value: weight });
            }
        }
        nodes
            .iter_mut()
            .zip(self.values(measure, 1.0, &times)?)
            .for_each(|(node, (_, density))| node.value *= density);
        Ok(nodes)
    }

    /// The discounted loss of one unit of par, by a maturity.
    pub fn expected_loss(&self, measure: Measure, maturity: f64) -> Result<f64> {
        Ok((1.0 - self.recovery)
            * self.defaults(measure, &[maturity])?.iter().map(|node| node.value).sum::<f64>())
    }

    /// For each unit of face value, with accrued interest.
    pub fn bond_price(
        &self,
        maturity: f64,
        (coupon, frequency): (f64, usize),
        loss: Loss,
    ) -> Result<f64> {
        check_coupon(coupon)?;
        let payments = payment_times(maturity, frequency)?;
        let values = self.values(
            Measure::Q,
            if loss == Loss::Par { 1.0 } else { 1.0 - self.recovery },
            &payments,
        )?;
        let coupons = values.iter().map(|value| value.0).sum::<f64>() * coupon / frequency as f64;
        let recovered = match loss {
            Loss::Par => {
                self.recovery
                    * self
                        .defaults(Measure::Q, &payments)?
                        .iter()
                        .map(|node| node.value)
                        .sum::<f64>()
            }
            Loss::MarketValue => 0.0,
        };
        Ok(values[values.len() - 1].0 + coupons + recovered)
    }

    /// Premiums are paid in arrears. Protection, and with `accrual` the premium since the last
    /// payment, are paid at default.
    pub fn swap_legs(&self, maturity: f64, frequency: usize, accrual: bool) -> Result<Legs> {
        let payments = payment_times(maturity, frequency)?;
        let periods = [0.0].iter().chain(&payments).zip(&payments).map(|(start, end)| end - start);
        let premiums: f64 = periods
            .zip(self.values(Measure::Q, 1.0, &payments)?)
            .map(|(period, value)| period * value.0)
            .sum();
        let nodes = self.defaults(Measure::Q, &payments)?;
        let accrued: f64 =
            nodes.iter().filter(|_| accrual).map(|node| node.accrued * node.value).sum();
        ensure!(premiums + accrued > 0.0, "the name defaults before any premium is paid");
        Ok(Legs {
            protection: (1.0 - self.recovery) * nodes.iter().map(|node| node.value).sum::<f64>(),
            annuity: premiums + accrued,
        })
    }
}
