//! The rates and prices from which a kind of quote writes its formula.
//!
//! With a lower bound `b`, a forward rate is the bound plus a call on the shadow forward rate, whose
//! deviation is that of the short rate under Q (Krippner, 2013; Christensen and Rudebusch, 2015):
//!
//! ```text
//! forward(t) = E[max(shadow forward(t) + sd(t) ε, b)],   exponent(t) = ∫ forward.
//! ```
//!
//! Our extension to a credit curve takes that curve's shadow bond as the numeraire, and adds the mean
//! of its short spread.

use std::collections::HashMap;

use super::leaf::{INSTANT, Key, Leaf, NOW, Outlook, Quantity, Rate};
use crate::math::formula::{Formula, Function, Node, Step};
use crate::math::root_rule::{nodes, nodes_until, panel_of, panels};

/// An average over less than this share of its end is taken at its middle.
const NARROW: f64 = 1e-7;

#[derive(PartialEq, Eq, Hash)]
enum Part {
    Leaf(Quantity, Key),
    Panel(Key, Key),
    Until(Key),
    Price(Key),
    Density(Key),
}

/// Writes formulas, one after another, that share one list of leaves. Nothing is written twice.
#[derive(Default)]
pub(crate) struct Prices {
    is_bounded: bool,
    /// The credit curves that do not depend on the short rate, where that is known.
    independent: Vec<usize>,
    real_curve: Option<usize>,
    /// The credit curves that match a given one.
    pub shifted: Vec<usize>,
    /// Of all that is asked for from now on.
    pub outlook: Outlook,
    pub leaves: Vec<Leaf>,
    positions: HashMap<Leaf, usize>,
    formula: Formula,
    written: HashMap<(Part, Rate, Outlook), Node>,
}

impl Prices {
    pub fn new(is_bounded: bool, independent: Vec<usize>, real_curve: Option<usize>) -> Self {
        Self { is_bounded, independent, real_curve, outlook: NOW, ..Self::default() }
    }

    /// Hands over what has been written, and starts afresh.
    pub fn finish(&mut self, outputs: Vec<Node>) -> Formula {
        self.written.clear();
        Formula { outputs, ..std::mem::take(&mut self.formula) }
    }

    pub fn sum(&mut self, constant: f64, parts: &[(Node, f64)]) -> Node {
        self.formula.sum(constant, parts)
    }

    pub fn product(&mut self, a: Node, b: Node) -> Node {
        self.formula.push(Step::Product(a, b))
    }

    pub fn ratio(&mut self, numerator: Node, denominator: Node) -> Node {
        let reciprocal = self.formula.push(Step::Map(Function::Reciprocal, denominator));
        self.product(numerator, reciprocal)
    }

    /// A continuous rate as one that adds its interest after each `period` years.
    pub fn compounded(&mut self, rate: Node, period: f64) -> Node {
        if period < NARROW {
            return rate;
        }
        let exponent = self.sum(0.0, &[(rate, -period)]);
        let growth = self.formula.push(Step::Map(Function::Discount, exponent));
        self.sum(-period.recip(), &[(growth, period.recip())])
    }

    /// The forward rate of a curve's bonds, averaged between two times that may be equal.
    pub fn average(&mut self, rate: Rate, from: f64, to: f64) -> Node {
        if to < INSTANT || to - from < NARROW * to {
            return self.forward(rate, (from + to) / 2.0);
        }
        let mut parts = self.integral(rate, from, to);
        parts.iter_mut().for_each(|part| part.1 /= to - from);
        self.sum(0.0, &parts)
    }

    /// What discounts a curve's bonds.
    pub fn discount_rate(&self, curve: usize) -> Rate {
        if self.real_curve == Some(curve) { Rate::own(curve) } else { Rate::of_bonds(curve) }
    }

    /// A quote of the risk-free or the real curve, or that of a credit curve less the risk-free one.
    pub fn over_risk_free(
        &mut self,
        curve: usize,
        quote: impl Fn(&mut Self, Rate) -> Node,
    ) -> Node {
        let own = quote(self, self.discount_rate(curve));
        if curve == 0 || self.real_curve == Some(curve) {
            return own;
        }
        let risk_free = quote(self, Rate::SHORT);
        self.sum(0.0, &[(own, 1.0), (risk_free, -1.0)])
    }

    /// The risk-free [`average`](Self::average), or a credit curve's spread over it.
    pub fn curve_average(&mut self, curve: usize, from: f64, to: f64) -> Node {
        if to < INSTANT || self.independent.contains(&curve) {
            return self.average(Rate::own(curve), from, to);
        }
        self.over_risk_free(curve, |prices, rate| prices.average(rate, from, to))
    }

    /// Of a zero-coupon bond. Payments between two maturities share the options of that panel.
    pub fn price(&mut self, rate: Rate, time: f64) -> Node {
        self.once(Part::Price(Key(time)), rate, |prices| {
            if !prices.is_floored(rate) {
                return prices.shadow_price(rate, time);
            }
            let panel = panel_of(time);
            let mut parts = prices.quadrature(rate, (panel.0, time), &nodes_until(panel, time));
            if panel.0 > 0.0 {
                let earlier = prices.once(Part::Until(Key(panel.0)), rate, |prices| {
                    let panels = prices.integral(rate, 0.0, panel.0);
                    prices.sum(0.0, &panels)
                });
                parts.push((earlier, 1.0));
            }
            let exponent = prices.sum(0.0, &parts);
            prices.formula.push(Step::Map(Function::Discount, exponent))
        })
    }

    /// What it would be without the bound.
    pub fn shadow_price(&mut self, rate: Rate, time: f64) -> Node {
        let exponent = self.leaf(Quantity::Exponent, rate, time);
        self.formula.push(Step::Map(Function::Discount, exponent))
    }

    /// The value of one unit paid on a default at that time, where the rate holds the intensity.
    pub fn default_density(&mut self, rate: Rate, time: f64) -> Node {
        self.once(Part::Density(Key(time)), rate, |prices| {
            let (price, hazard) =
                (prices.price(rate, time), prices.leaf(Quantity::Hazard, rate, time));
            prices.product(price, hazard)
        })
    }

    fn is_floored(&self, rate: Rate) -> bool {
        self.is_bounded && rate.with_short_rate
    }

    fn forward(&mut self, rate: Rate, time: f64) -> Node {
        match self.is_floored(rate) {
            true => {
                let parts = self.weighted(rate, &[(time, 1.0)]);
                self.sum(0.0, &parts)
            }
            false if time < INSTANT => self.leaf(Quantity::Level, rate, 0.0),
            false => self.leaf(Quantity::Forward, rate, time),
        }
    }

    /// The parts of the integral of the forward rate.
    fn integral(&mut self, rate: Rate, from: f64, to: f64) -> Vec<(Node, f64)> {
        if !self.is_floored(rate) {
            return self.shadow_integral(rate, from, to);
        }
        let over = |(from, to): (f64, f64)| {
            let node = self.once(Part::Panel(Key(from), Key(to)), rate, |prices| {
                let parts = prices.quadrature(rate, (from, to), &nodes((from, to)));
                prices.sum(0.0, &parts)
            });
            (node, 1.0)
        };
        panels(from, to).into_iter().map(over).collect()
    }

    /// The parts of the integral above the bound, by a rule with these nodes. A shift has steps that
    /// no rule can follow, so there it takes only the smooth excess over the shadow forward rate.
    fn quadrature(
        &mut self,
        rate: Rate,
        (from, to): (f64, f64),
        nodes: &[(f64, f64)],
    ) -> Vec<(Node, f64)> {
        let mut parts = self.weighted(rate, nodes);
        if self.shifted.contains(&rate.curve) {
            parts.extend(
                nodes.iter().map(|&(t, weight)| (self.leaf(Quantity::Forward, rate, t), -weight)),
            );
            parts.extend(self.shadow_integral(rate, from, to));
        }
        parts
    }

    fn shadow_integral(&mut self, rate: Rate, from: f64, to: f64) -> Vec<(Node, f64)> {
        let ends = [(to, 1.0), (from, -1.0)].into_iter().filter(|end| end.0 >= INSTANT);
        ends.map(|(t, sign)| (self.leaf(Quantity::Exponent, rate, t), sign)).collect()
    }

    /// The parts of a weighted sum of forward rates above the bound.
    fn weighted(&mut self, rate: Rate, nodes: &[(f64, f64)]) -> Vec<(Node, f64)> {
        let bound = self.leaf(Quantity::Bound, Rate::SHORT, 0.0);
        let mut parts = vec![(bound, nodes.iter().map(|node| node.1).sum())];
        // The mean of an option is not the option on the mean, so each horizon has its own.
        let outlook @ (Key(from), Key(to)) = self.outlook;
        let horizons = match to - from < NARROW * to || to < INSTANT {
            true => vec![((from + to) / 2.0, 1.0)],
            false => {
                let all = panels(from, to).into_iter().flat_map(self::nodes);
                all.map(|(horizon, weight)| (horizon, weight / (to - from))).collect()
            }
        };
        for &(time, weight) in nodes {
            for &(horizon, share) in &horizons {
                self.outlook = (Key(horizon), Key(horizon));
                parts.push((self.leaf(Quantity::Shadow, rate, time), weight * share));
            }
            self.outlook = outlook;
            if rate.share.0 != 0.0 {
                parts.push((self.leaf(Quantity::Hazard, rate, time), weight));
            }
        }
        parts
    }

    fn leaf(&mut self, quantity: Quantity, rate: Rate, time: f64) -> Node {
        self.once(Part::Leaf(quantity, Key(time)), rate, |prices| {
            let leaf = Leaf { quantity, rate, time: Key(time), outlook: prices.outlook };
            let term = *prices.positions.entry(leaf).or_insert_with(|| {
                prices.leaves.push(leaf);
                prices.leaves.len() - 1
            });
            let is_option = quantity == Quantity::Shadow;
            prices.formula.push(if is_option { Step::Floored(term) } else { Step::Line(term) })
        })
    }

    fn once(&mut self, part: Part, rate: Rate, write: impl FnOnce(&mut Self) -> Node) -> Node {
        let key = (part, rate, self.outlook);
        self.written.get(&key).copied().unwrap_or_else(|| {
            let node = write(self);
            self.written.insert(key, node);
            node
        })
    }
}
