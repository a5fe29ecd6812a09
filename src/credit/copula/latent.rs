//! The latent variable of a one-factor copula (Hull and White, 2004).
//!
//! ```text
//! X = sqrt(correlation) M + sqrt(1 - correlation) Z,
//! ```
//!
//! where the common factor `M` and a name's own `Z` are independent, normal or Student's t, with a
//! variance of one. The name has defaulted by `t` if `X` lies below the threshold at which its
//! distribution function is `1 - exp(-hazard(t))`. With a t law that function has no closed form,
//! so its logit is tabulated in `asinh X`, in which it is nearly straight.

use std::sync::LazyLock;

use rand::{Rng, RngExt};
use statrs::distribution::{Continuous, ContinuousCDF, StudentsT};

use super::model::Tails;
use crate::math::quadrature::{GaussLegendre, lagrange};
use crate::math::root::rising_root;
use crate::math::{normal, random};

/// The probability that the quadrature leaves out on each side, and that at which a table ends.
const CUT_TAIL: f64 = 1e-14;
const TABLE_TAIL: f64 = 1e-11;

/// A table's points for each unit of `asinh X`, and the number that one interpolation takes.
const DENSITY: f64 = 16.0;
const STENCIL: isize = 8;

static PANEL: LazyLock<GaussLegendre> = LazyLock::new(|| GaussLegendre::new(12));

/// A standard normal or t law.
#[derive(Clone, Copy)]
struct Law {
    student: Option<StudentsT>,
    /// Beyond this lies `CUT_TAIL`.
    bound: f64,
}

impl Law {
    fn new(degrees: Option<f64>) -> Self {
        let student = degrees.and_then(|degrees| StudentsT::new(0.0, 1.0, degrees).ok());
        let law = Self { student, bound: 0.0 };
        Self { bound: -law.quantile(CUT_TAIL), ..law }
    }

    fn sd(&self) -> f64 {
        self.student.map_or(1.0, |law| (law.freedom() / (law.freedom() - 2.0)).sqrt())
    }

    #[inline]
    fn cdf(&self, x: f64) -> f64 {
        match &self.student {
            None => normal::tabulated(x).0,
            Some(_) if x.is_infinite() => f64::from(x > 0.0),
            Some(law) => law.cdf(x),
        }
    }

    fn density(&self, x: f64) -> f64 {
        self.student.map_or_else(|| normal::density(x), |law| law.pdf(x))
    }

    fn quantile(&self, probability: f64) -> f64 {
        match self.student {
            None => normal::quantile(probability),
            Some(_) => {
                let root = rising_root(|u| self.cdf(u.sinh()) - probability, 0.0, 2.0, 200.0);
                root.map_or(f64::INFINITY.copysign(probability - 0.5), f64::sinh)
            }
        }
    }

    /// How far a panel of the quadrature may reach down from `x`, if it is `width` wide at zero.
    /// Panels are even in `atan(x / √8)`, and none spans more than a factor of about three. The flat
    /// stretch beyond the bound has panels of its own.
    fn reach(&self, x: f64, width: f64) -> f64 {
        let beyond = 1.25 * self.bound;
        if x < -self.bound {
            return f64::INFINITY;
        } else if x > beyond {
            return x - self.bound;
        }
        let turned = 1.0 + width * x / 8.0;
        let even = if turned > 0.0 { (x - width) / turned } else { f64::NEG_INFINITY };
        x - even.max((x / 2.5).min(2.5 * x) - 2.0).max(-beyond)
    }
}

pub(crate) struct Latent {
    factor: Law,
    own: Law,
    /// The weights of the two standard laws in `X`.
    loading: f64,
    residual: f64,
    /// Of the distribution function, from zero downwards. Empty if `X` is normal.
    logits: Vec<f64>,
}

impl Latent {
    pub fn new(tails: Tails, correlation: f64) -> Self {
        let (factor, own) = (Law::new(tails.factor), Law::new(tails.own));
        let (loading, residual) =
            (correlation.sqrt() / factor.sd(), (1.0 - correlation).sqrt() / own.sd());
        let mut latent = Self { factor, own, loading, residual, logits: Vec::new() };
        let mut tail = if tails.factor.or(tails.own).is_some() { 0.5 } else { 0.0 };
        while tail > TABLE_TAIL {
            let x = -latent.scale() * (latent.logits.len() as f64 / DENSITY).sinh();
            let nodes = factor_nodes(&[(&latent, x)], 1);
            tail = nodes.iter().map(|&(factor, weight)| weight * latent.chance(x, factor)).sum();
            latent.logits.push((tail / (1.0 - tail)).ln());
        }
        latent
    }

    fn scale(&self) -> f64 {
        self.loading.max(self.residual)
    }

    /// At `X = scale sinh(u)`, by Lagrange's interpolation. It is odd, and straight beyond the table.
    fn logit(&self, u: f64) -> f64 {
        let (place, last) = (u.abs() * DENSITY, self.logits.len() as isize - 1);
        let at = |k: isize| k.signum() as f64 * self.logits[k.unsigned_abs()];
        if place >= last as f64 {
            return -u.signum() * (at(last) + (place - last as f64) * (at(last) - at(last - 1)));
        }
        let first = (place as isize + 1 - STENCIL / 2).min(last + 1 - STENCIL);
        let points: [f64; STENCIL as usize] = std::array::from_fn(|k| first as f64 + k as f64);
        let terms = points.iter().map(|&k| lagrange(&points, k, place) * at(k as isize));
        -u.signum() * terms.sum::<f64>()
    }

    /// The value of `X` below which a name with this cumulative hazard has defaulted.
    pub fn threshold(&self, hazard: f64) -> f64 {
        let hazard = hazard.max(0.0);
        if self.logits.is_empty() {
            return self.own.quantile(-(-hazard).exp_m1());
        }
        let logit = hazard.exp_m1().ln();
        let root = rising_root(|u| self.logit(u) - logit, 0.0, 2.0, 200.0);
        root.map_or(f64::INFINITY.copysign(logit), |u| self.scale() * u.sinh())
    }

    /// That `X` lies below the threshold, given the common factor.
    #[inline]
    pub fn chance(&self, threshold: f64, factor: f64) -> f64 {
        self.own.cdf((threshold - self.loading * factor) / self.residual)
    }

    pub fn draw_factor(&self, random: &mut impl Rng) -> f64 {
        match self.factor.student {
            Some(law) => random.sample(law),
            None => random::normal(random),
        }
    }

    /// The cumulative hazard at which a name defaults, if its own variable lies at this quantile.
    pub fn barrier(&self, factor: f64, uniform: f64) -> f64 {
        let x = self.loading * factor + self.residual * self.own.quantile(uniform);
        match self.logits.is_empty() {
            true => -(-self.own.cdf(x)).ln_1p(),
            false => self.logit((x / self.scale()).asinh()).exp().ln_1p(),
        }
    }
}

/// Values of the common factor with their probabilities, for a pool of so many names with these
/// thresholds. The panels are narrow wherever some name's chance of default is changing, and the
/// more so the larger the pool, whose loss given the factor is then sharp.
pub(super) fn factor_nodes(thresholds: &[(&Latent, f64)], names: usize) -> Vec<(f64, f64)> {
    const WIDEST: f64 = 1.5;
    let moving = || thresholds.iter().filter(|(latent, x)| latent.loading > 0.0 && x.is_finite());
    let Some(law) = moving().next().map(|(latent, _)| latent.factor) else {
        return vec![(0.0, 1.0)];
    };
    let width = (10.0 / (names as f64).sqrt()).min(WIDEST);
    let (mut nodes, mut from) = (Vec::new(), -law.bound);
    while from < law.bound {
        let steps = moving().map(|&(&Latent { own, loading, residual, .. }, threshold)| {
            own.reach((threshold - loading * from) / residual, width) * residual / loading
        });
        let step = steps.fold(law.reach(-from, WIDEST), f64::min).max(1e-14 * from.abs());
        let to = (from + step).min(law.bound);
        nodes.extend(PANEL.between(from, to).map(|(at, weight)| (at, weight * law.density(at))));
        from = to;
    }
    let total: f64 = nodes.iter().map(|node| node.1).sum();
    nodes.into_iter().map(|(at, weight)| (at, weight / total)).collect()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{assert_near, seeded};

    proptest! {
        #![proptest_config(seeded(24))]
        #[test]
        fn thresholds_keep_each_name_s_probability_and_barriers_undo_them(
            factor in prop::option::of(2.05..30.0f64), own in prop::option::of(2.05..30.0f64),
            correlation in prop_oneof![Just(0.0), Just(0.999_999), 0.0..1.0f64],
            log_hazard in -12.0..2.0f64, names in 1..500usize,
        ) {
            let (latent, hazard) = (Latent::new(Tails { factor, own }, correlation), log_hazard.exp());
            let threshold = latent.threshold(hazard);
            let nodes = factor_nodes(&[(&latent, threshold)], names);
            let chance: f64 = nodes.iter().map(|&(at, weight)| weight * latent.chance(threshold, at)).sum();
            assert_near(chance / -(-hazard).exp_m1(), 1.0, 2e-7);
            let even = if correlation > 0.5 { threshold / latent.loading } else { 0.0 };
            assert_near(latent.barrier(even, latent.chance(threshold, even)) / hazard, 1.0, 1e-7);
        }
    }
}
