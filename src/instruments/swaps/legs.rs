//! The two legs of a default swap under ISDA's standard model (OpenGamma, 2013, "The pricing and risk
//! management of credit default swaps, with a focus on the ISDA model").
//!
//! With the discount factor P, the survival probability S and the intensity h,
//!
//! ```text
//! protection = ∫ h S P dt
//! annuity    = Σ days/360 S(last day) P(payment) + ∫ (days accrued at t + 1/2)/360 h S P dt
//! upfront    = ((1 - recovery) protection - coupon annuity) / P(settlement) + coupon accrued
//! ```
//!
//! A date stands for the end of its day. Between the knots of the two curves, h S P is an
//! exponential, so both integrals are exact.

use super::dates::Dates;
use crate::data::date::{Date, days_between};
use crate::instruments::step_curve::StepCurve;

const DAY: f64 = 1.0 / 365.0;

/// A premium period in years from the trade.
struct Period {
    /// The ends of the day before it, and of its last day.
    opens: f64,
    closes: f64,
    discounted_accrual: f64,
}

/// A contract's dates on a discount curve, ready to be priced on many intensities.
pub(crate) struct Pricer<'a> {
    forwards: &'a StepCurve,
    periods: Vec<Period>,
    accrued: f64,
    /// The discount factor to the day on which cash settles.
    pub to_settlement: f64,
}

/// For a notional of 1, as paid at settlement.
#[derive(Clone, Copy)]
pub(crate) struct Legs {
    /// Of 1 paid at default.
    pub protection: f64,
    /// Of a coupon of 1, less what has accrued.
    pub annuity: f64,
}

impl Legs {
    pub fn upfront(self, coupon: f64, recovery: f64) -> f64 {
        (1.0 - recovery) * self.protection - coupon * self.annuity
    }

    pub fn par_spread(self, recovery: f64) -> f64 {
        (1.0 - recovery) * self.protection / self.annuity
    }
}

/// The integrals of `exp(-x u)` and of `u exp(-x u)` over u from 0 to 1, and `exp(-x)`.
fn exponential_moments(x: f64) -> [f64; 3] {
    let fall = -(-x).exp_m1();
    if x.abs() < 1e-3 {
        let second = 1.0 / 2.0 - x * (1.0 / 3.0 - x * (1.0 / 8.0 - x / 30.0));
        return [1.0 - fall + x * second, second, 1.0 - fall];
    }
    [fall / x, (fall / x - (1.0 - fall)) / x, 1.0 - fall]
}

impl<'a> Pricer<'a> {
    /// `forwards` count time from the trade date.
    pub fn new(dates: &Dates, forwards: &'a StepCurve) -> Self {
        let days = |date: Date| days_between(dates.trade, date) as f64;
        let discount = |date: Date| forwards.decay(days(date) / 365.0);
        let periods = dates.periods.iter().map(|period| Period {
            opens: (days(period.start) - 1.0) / 365.0,
            closes: (days(period.end) - 1.0) / 365.0,
            discounted_accrual: period.days() as f64 / 360.0 * discount(period.payment),
        });
        Self {
            forwards,
            periods: periods.collect(),
            accrued: dates.accrued_days() as f64 / 360.0,
            to_settlement: discount(dates.settlement),
        }
    }

    pub fn legs(&self, intensity: &StepCurve) -> Legs {
        let (mut protection, mut annuity) = (0.0, 0.0);
        // The weight is S P.
        let (mut time, mut weight) = (0.0, 1.0);
        for period in &self.periods {
            while time < period.closes {
                let (hazard, hazard_ends) = intensity.step_after(time);
                let (forward, forward_ends) = self.forwards.step_after(time);
                let end = period.closes.min(hazard_ends).min(forward_ends);
                let span = end - time;
                let [first, second, decay] = exponential_moments((hazard + forward) * span);
                let (defaults, earned) = (hazard * span * weight, time - period.opens + DAY / 2.0);
                protection += defaults * first;
                annuity += defaults * (earned * first + span * second) * (365.0 / 360.0);
                (time, weight) = (end, weight * decay);
            }
            annuity += period.discounted_accrual * intensity.decay(period.closes);
        }
        Legs {
            protection: protection / self.to_settlement,
            annuity: annuity / self.to_settlement - self.accrued,
        }
    }
}
