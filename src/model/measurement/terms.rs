//! The values of the [leaves](super::leaf) at given coefficients.
//!
//! A bond that is discounted at the rate `R` has the price `exp(-exponent(t))`. With that bond as the
//! numeraire, an affine `Y` has a mean at `t` that is affine in today's factors. For Gaussian factors,
//!
//! ```text
//! mean = E[Y_t] - Cov(Y_t, ∫ R)   under Q,
//! ```
//!
//! and `Y_t` is normal about it. For others, the mean is the derivative of the exponent in a payoff of
//! `exp(-ε Y_t)` (Duffie, Pan and Singleton, 2000).

use super::leaf::{INSTANT, Key, Leaf, NOW, Quantity, Rate};
use crate::error::Result;
use crate::math::formula::Term;
use crate::math::moments::{Moments, gaussian_exponents};
use crate::math::process::Linear;
use crate::math::riccati::uncoupled::Uncoupled;
use crate::math::tape::Var;
use crate::model::coefficients::Coefficients;
use crate::model::measure::Measure;

/// For more maturities than this, one solution of the Riccati equations is faster than the moments.
const MANY: usize = 150;

/// The `ε` of a central difference. Its error is a third cumulant times `ε² / 6`.
const LITTLE: f64 = 1e-3;

/// Added to a variance, so that its root has a derivative.
const LEAST_VARIANCE: f64 = 1e-28;

fn distinct<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut items: Vec<T> = items.collect();
    items.sort_unstable();
    items.dedup();
    items
}

fn ascending(times: impl Iterator<Item = Key>) -> Vec<f64> {
    distinct(times).into_iter().map(|time| time.0).collect()
}

fn place(times: &[f64], Key(time): Key) -> usize {
    times.partition_point(|&known| known < time)
}

/// A line, and the variance about it.
type Spread = (Linear, Var);

/// The same at the end of a span, as it is seen from the start.
fn ahead(law: &Moments, (line, variance): &Spread) -> Spread {
    let none = vec![Var::ZERO; line.loadings.len()];
    let mean = Linear {
        constant: line.constant + Var::dot(&line.loadings, &law.shift),
        loadings: law.transition.affine_transposed(&none, &line.loadings),
    };
    (mean, *variance + Var::dot(&line.loadings, &law.covariance.affine(&none, &line.loadings)))
}

impl Coefficients {
    fn has_gaussian_prices(&self) -> bool {
        self.q.roots.is_empty() && self.q.jumps.is_empty() && self.offset.is_none()
    }

    /// Without regard to a lower bound.
    fn line(&self, rate: Rate) -> Linear {
        match rate.with_short_rate {
            true => self.rates[0].plus(Var::constant(rate.share.0), &self.rates[rate.curve]),
            false => self.rates[rate.curve].scaled(rate.share.0),
        }
    }

    /// They may have overflowed.
    pub fn terms(&self, leaves: &[Leaf]) -> Result<Vec<Term>> {
        let mut found: Vec<Spread> = vec![(Linear::zero(0), Var::ZERO); leaves.len()];
        // All exponents are solved for together, so that what two curves share cancels exactly.
        let group = |leaf: &Leaf| match leaf.quantity {
            Quantity::Exponent => (leaf.quantity, Rate::SHORT),
            _ => (leaf.quantity, leaf.rate),
        };
        let mut order: Vec<usize> = (0..leaves.len()).collect();
        order.sort_by_key(|&k| group(&leaves[k]));
        for members in order.chunk_by(|&a, &b| group(&leaves[a]) == group(&leaves[b])) {
            let own: Vec<Leaf> = members.iter().map(|&k| leaves[k]).collect();
            members.iter().zip(self.present(&own)?).for_each(|(&k, spread)| found[k] = spread);
        }

        let later = leaves.iter().map(|leaf| leaf.outlook.0).filter(|&from| from > NOW.0);
        let horizons = ascending(later);
        let laws = Moments::over_each(&self.p, &[], &horizons);
        let term = |(leaf, mut spread): (&Leaf, Spread)| {
            let (Key(from), Key(to)) = leaf.outlook;
            if to - from > INSTANT {
                let law = Moments::over(&self.p, &[spread.0], to - from);
                spread.0 = law.integrals[0].mean.scaled((to - from).recip());
            }
            if from > 0.0 {
                spread = ahead(&laws[place(&horizons, Key(from))], &spread);
            }
            match leaf.quantity {
                Quantity::Shadow => {
                    let least = LEAST_VARIANCE - spread.1.value().min(0.0);
                    Term { line: spread.0, sd: (spread.1 + Var::constant(least)).sqrt() }
                }
                _ => spread.0.into(),
            }
        };
        let mut terms: Vec<Term> = leaves.iter().zip(found).map(term).collect();
        self.add_shifts(leaves, &mut terms)?;
        Ok(terms)
    }

    /// Those of the credit curves that match a given one.
    fn add_shifts(&self, leaves: &[Leaf], terms: &mut [Term]) -> Result<()> {
        let is_shifted =
            |rate: &Rate| self.targets.contains_key(&rate.curve) && rate.share.0 != 0.0;
        for rate in distinct(leaves.iter().map(|leaf| leaf.rate).filter(is_shifted)) {
            let own = || leaves.iter().enumerate().filter(move |(_, leaf)| leaf.rate == rate);
            let horizon = own().map(|(_, leaf)| leaf.time.0 + leaf.outlook.1.0).fold(0.0, f64::max);
            let Some(shift) = self.shift(rate.curve, rate.share.0, horizon)? else { continue };
            for (k, &Leaf { quantity, time: Key(time), outlook: (Key(from), Key(to)), .. }) in own()
            {
                let until = |ahead: f64| shift.integral(ahead + time);
                let added = match quantity {
                    Quantity::Bound | Quantity::Shadow => 0.0,
                    Quantity::Exponent => until(from) - shift.integral(from),
                    _ if to - from > INSTANT => (until(to) - until(from)) / (to - from),
                    _ => shift.rate(from + time),
                };
                terms[k].line.constant = terms[k].line.constant + Var::constant(added);
            }
        }
        Ok(())
    }

    /// Today's values of a group of leaves.
    fn present(&self, leaves: &[Leaf]) -> Result<Vec<Spread>> {
        let (Leaf { quantity, rate, .. }, none) = (leaves[0], Linear::zero(self.p.size()));
        let times = ascending(leaves.iter().map(|leaf| leaf.time));
        let bound = self.bound.as_ref().map_or(Var::ZERO, |bound| bound.level);
        let of = match quantity {
            Quantity::Exponent => return self.exponents_of(leaves, &times),
            Quantity::Bound => Linear { constant: bound, ..none },
            Quantity::Level | Quantity::Forward => self.line(rate),
            Quantity::Hazard => self.line(Rate { with_short_rate: false, ..rate }),
            Quantity::Shadow => {
                Linear { constant: self.rates[0].constant - bound, ..self.rates[0].clone() }
            }
        };
        if matches!(quantity, Quantity::Bound | Quantity::Level) {
            return Ok(vec![(of, Var::ZERO); leaves.len()]);
        }
        let is_own = quantity == Quantity::Forward || !rate.with_short_rate;
        let means = match self.has_gaussian_prices() {
            true => self.gaussian_means(self.line(rate), of, &times),
            false => self.means(self.line(rate), (!is_own).then_some(of), &times)?,
        };
        Ok(leaves.iter().map(|leaf| means[place(&times, leaf.time)].clone()).collect())
    }

    fn exponents_of(&self, leaves: &[Leaf], times: &[f64]) -> Result<Vec<Spread>> {
        let rates = distinct(leaves.iter().map(|leaf| leaf.rate));
        let lines: Vec<Linear> = rates.iter().map(|&rate| self.line(rate)).collect();
        let each = |exponent: &dyn Fn(usize, Key) -> Linear| {
            let rate = |leaf: &Leaf| rates.partition_point(|&known| known < leaf.rate);
            leaves.iter().map(|leaf| (exponent(rate(leaf), leaf.time), Var::ZERO)).collect()
        };
        let closed =
            || lines.iter().map(|line| Uncoupled::new(&self.q, line)).collect::<Option<Vec<_>>>();
        if !self.q.roots.is_empty()
            && self.offset.is_none()
            && let Some(closed) = closed()
        {
            return Ok(each(&|rate, Key(time)| closed[rate].at(time)));
        }
        if !self.has_gaussian_prices() || times.len() > MANY {
            let none = Linear::zero(self.q.size());
            match self.transform(Measure::Q, &lines, &none, times[times.len() - 1]) {
                Ok(transform) => return Ok(each(&|rate, Key(time)| transform.at(rate, time))),
                Err(error) if !self.has_gaussian_prices() => return Err(error),
                // The moments also serve speeds that the series cannot follow.
                Err(_) => {}
            }
        }
        let exponent = gaussian_exponents(&self.q, &lines, times);
        Ok(each(&|rate, time| exponent(rate, place(times, time))))
    }

    fn gaussian_means(&self, rate: Linear, of: Linear, times: &[f64]) -> Vec<Spread> {
        let of = (of, Var::ZERO);
        let mean = |law: &Moments| {
            let (mut line, variance) = ahead(law, &of);
            if self.convexity {
                let covariance = Var::dot(&of.0.loadings, &law.integrals[0].covariance);
                line.constant = line.constant - covariance;
            }
            (line, variance)
        };
        Moments::over_each(&self.process(Measure::Q), &[rate], times).iter().map(mean).collect()
    }

    /// Of a line, or else of the rate itself.
    fn means(&self, rate: Linear, of: Option<Linear>, times: &[f64]) -> Result<Vec<Spread>> {
        let (rates, horizon) = ([rate], times[times.len() - 1]);
        let solved = |payoff: &Linear| self.transform(Measure::Q, &rates, payoff, horizon);
        let lines: Vec<Linear> = match of {
            None => {
                let transform = solved(&Linear::zero(self.q.size()))?;
                times.iter().map(|&time| transform.slope_at(0, time)).collect()
            }
            Some(of) => {
                let (up, down) = (solved(&of.scaled(LITTLE))?, solved(&of.scaled(-LITTLE))?);
                let change = |&time: &f64| up.at(0, time).plus(-Var::ONE, &down.at(0, time));
                times.iter().map(change).map(|line| line.scaled(0.5 / LITTLE)).collect()
            }
        };
        Ok(lines.into_iter().map(|line| (line, Var::ZERO)).collect())
    }
}
