//! A credit curve quoted in the par spreads of default swaps (Duffie, 1999),
//!
//! ```text
//! (1 - recovery) ∫ density(t) dt / (Σ period_i P(t_i) + ∫ accrued(t) density(t) dt).
//! ```
//!
//! `P(t)` discounts at the short rate plus the intensity, and `density(t)` is the value of one unit
//! paid on a default at `t`. Premiums are paid in arrears, on dates counted back from the maturity.

use super::kind::Convention;
use super::leaf::{Key, Rate};
use super::par::check_frequency;
use super::prices::Prices;
use crate::data::zero_curve::ZeroCurve;
use crate::error::{Result, ensure};
use crate::instruments::payments::coupon_times;
use crate::math::formula::Node;
use crate::math::quadrature::GaussLegendre;
use crate::words::{count, percent};

/// A default is integrated over panels of at most this length. The first, where a high or fast
/// intensity does most, has more nodes.
const PANEL: f64 = 0.25;
const NODES: [usize; 2] = [6, 3];

#[derive(Clone, Debug)]
pub(crate) struct Cds {
    pub recovery: f64,
    /// Whether the short spread is the intensity itself, and not the intensity times the loss.
    pub is_intensity: bool,
    pub frequency: usize,
    /// Whether a default pays the premium since the last payment.
    pub accrual: bool,
    /// `None` for the model's own short rate.
    pub discount: Option<ZeroCurve>,
}

impl Cds {
    pub fn checked(self) -> Result<Self> {
        ensure!(
            (0.0..1.0).contains(&self.recovery),
            "`recovery` must be at least 0 and below 1, not {}",
            self.recovery
        );
        check_frequency(self.frequency).map(|()| self)
    }
}

impl Convention for Cds {
    fn describe(&self, _is_credit: bool) -> Option<String> {
        let discount = match &self.discount {
            None => "the short rate".to_owned(),
            Some(ZeroCurve::Flat(rate)) => format!("a flat {}", percent(*rate)),
            Some(_) => "a given zero curve".to_owned(),
        };
        Some(format!(
            "par spreads of default swaps with {} a year{}, a recovery of {} and discounting by \
             {discount}; the intensity is the short spread{}",
            count(self.frequency, "premium"),
            if self.accrual { "" } else { " that do not accrue" },
            percent(self.recovery),
            if self.is_intensity { "" } else { " over 1 - recovery" }
        ))
    }

    fn needs_short_rate(&self) -> bool {
        self.discount.is_none()
    }

    fn quote(&self, prices: &mut Prices, curve: usize, years: f64) -> Node {
        let (loss, rules) = (1.0 - self.recovery, NODES.map(GaussLegendre::new));
        let share = Key(if self.is_intensity { 1.0 } else { loss.recip() });
        let rate = Rate { curve, share, with_short_rate: self.discount.is_none() };
        let given = |time: f64| self.discount.as_ref().map_or(1.0, |c| (-c.exponent(time)).exp());
        let period = (self.frequency as f64).recip();
        let (mut protection, mut annuity) = (Vec::new(), Vec::new());
        for end in coupon_times(years.max(1e-8), self.frequency as f64) {
            let start = Some(end - period).filter(|&start| start > 1e-9).unwrap_or(0.0);
            annuity.push((prices.price(rate, end), (end - start) * given(end)));
            let panels = ((end - start) / PANEL - 1e-9).ceil().max(1.0);
            let edge = |k: usize| start + (end - start) * k as f64 / panels;
            for k in 0..panels as usize {
                let rule = &rules[usize::from(edge(k) >= PANEL)];
                for (time, weight) in rule.between(edge(k), edge(k + 1)) {
                    let (density, weight) =
                        (prices.default_density(rate, time), weight * given(time));
                    protection.push((density, loss * weight));
                    annuity.extend(self.accrual.then_some((density, (time - start) * weight)));
                }
            }
        }
        let (protection, annuity) = (prices.sum(0.0, &protection), prices.sum(0.0, &annuity));
        prices.ratio(protection, annuity)
    }
}
