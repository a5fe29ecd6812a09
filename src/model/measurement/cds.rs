//! A credit curve quoted in the par spreads of default swaps (Duffie, 1999),
//!
//! ```text
//! (1 - recovery) ∫ density(t) dt / (Σ period_i P(t_i) + ∫ accrued(t) density(t) dt).
//! ```
//!
//! `P(t)` discounts at the short rate plus the intensity, and `density(t)` is the value of one unit
//! paid on a default at `t`. Premiums are paid in arrears, on dates counted back from the maturity.

use super::convention::Convention;
use super::leaf::{Key, Rate};
use super::prices::Prices;
use crate::data::zero_curve::ZeroCurve;
use crate::error::Result;
use crate::instruments::payments::{check_frequency, coupon_times};
use crate::instruments::swaps::quote::check_recovery;
use crate::math::formula::Node;
use crate::math::quadrature::{GaussLegendre, lagrange};
use crate::math::root_rule::panels;
use crate::words::{count, percent};

/// The density is interpolated between this many nodes in each panel. The first panel, where a high or
/// fast intensity does most, has more.
const NODES: [usize; 2] = [6, 4];
const FIRST_PANEL: f64 = 0.25;

#[derive(Clone, Debug, PartialEq)]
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
        check_recovery(self.recovery)?;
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
        let years = years.max(1e-8);
        let start = |end: f64| Some(end - period).filter(|&start| start > 1e-9).unwrap_or(0.0);
        let ends = coupon_times(years, self.frequency as f64);
        let periods: Vec<(f64, f64)> = ends.map(|end| (start(end), end)).collect();
        let premium =
            |&(start, end): &(f64, f64)| (prices.price(rate, end), (end - start) * given(end));
        let (mut annuity, mut protection): (Vec<_>, _) =
            (periods.iter().map(premium).collect(), vec![]);

        let later = if years > FIRST_PANEL { panels(FIRST_PANEL, years) } else { Vec::new() };
        for (from, to) in [(0.0, years.min(FIRST_PANEL))].into_iter().chain(later) {
            let nodes: Vec<f64> =
                rules[usize::from(from > 0.0)].between(from, to).map(|n| n.0).collect();
            // What is paid does not depend on the model, so it is integrated period by period.
            let mut fine = Vec::new();
            for &(start, end) in periods.iter().filter(|period| period.0 < to && period.1 > from) {
                let own = rules[0].between(start.max(from), end.min(to));
                fine.extend(own.map(|(time, weight)| (time, weight * given(time), time - start)));
            }
            for &node in &nodes {
                let parts =
                    fine.iter().map(|&(t, w, accrued)| (w * lagrange(&nodes, node, t), accrued));
                let density = prices.default_density(rate, node);
                protection.push((density, loss * parts.clone().map(|part| part.0).sum::<f64>()));
                let accrued: f64 = parts.map(|(weight, accrued)| weight * accrued).sum();
                annuity.extend(self.accrual.then_some((density, accrued)));
            }
        }
        let (protection, annuity) = (prices.sum(0.0, &protection), prices.sum(0.0, &annuity));
        prices.ratio(protection, annuity)
    }
}
