//! Gauss-Legendre quadrature (Abramowitz and Stegun, 1964, 25.4.29).
//!
//! On [-1, 1] the nodes `x` are the roots of the Legendre polynomial `P_n`, found here by Newton's
//! method, and the weights are `2 / ((1 - x²) P_n'(x)²)`.

use std::f64::consts::PI;

/// Nodes and weights on [0, 1], exact for polynomials of degree below twice their number.
#[derive(Clone, Debug)]
pub(crate) struct GaussLegendre(Vec<(f64, f64)>);

impl GaussLegendre {
    pub fn new(count: usize) -> Self {
        let n = count as f64;
        // The Legendre polynomial of degree `count`, and its slope.
        let legendre = |x: f64| {
            let (lower, value) = (1..count).fold((1.0, x), |(lower, value), k| {
                let k = k as f64;
                (value, ((2.0 * k + 1.0) * x * value - k * lower) / (k + 1.0))
            });
            (value, n * (lower - x * value) / (1.0 - x * x))
        };
        let node = |k: usize| {
            let guess = (PI * (k as f64 + 0.75) / (n + 0.5)).cos();
            let root = (0..6).fold(guess, |x, _| {
                let (value, slope) = legendre(x);
                x - value / slope
            });
            ((1.0 - root) / 2.0, ((1.0 - root * root) * legendre(root).1.powi(2)).recip())
        };
        Self((0..count).map(node).collect())
    }

    /// The ascending nodes between two points, with their weights.
    pub fn between(&self, from: f64, to: f64) -> impl Iterator<Item = (f64, f64)> + '_ {
        self.0.iter().map(move |(x, weight)| (from + (to - from) * x, (to - from) * weight))
    }
}

/// The polynomial that is 1 at the node `own` and 0 at the others, at a point.
pub(crate) fn lagrange(nodes: &[f64], own: f64, at: f64) -> f64 {
    nodes.iter().filter(|&&other| other != own).map(|other| (at - other) / (own - other)).product()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_near;

    #[test]
    fn is_exact_up_to_its_degree() {
        for count in [1, 2, 7, 64] {
            let power = 2 * count as i32 - 1;
            let rule = GaussLegendre::new(count);
            let sum: f64 = rule.between(0.0, 2.0).map(|(x, w)| w * (x / 2.0).powi(power)).sum();
            assert_near(sum, 1.0 / count as f64, 1e-14);
        }
    }
}
