//! Quadrature over time for functions that grow as its root, as an option's value does.
//!
//! ```text
//! ∫ f(t) dt = ∫ f(u²) 2u du,
//! ```
//!
//! by Gauss-Legendre in `u`, on panels whose edges are the usual maturities. The edges are the same
//! for every integral, so that a yield does not depend on which others are asked for.

use std::sync::LazyLock;

use super::quadrature::{GaussLegendre, lagrange};

const NODES: usize = 6;

/// In years. Later edges lie half as far again as the last.
const EDGES: [f64; 13] =
    [0.0, 1.0 / 12.0, 0.25, 0.5, 1.0, 2.0, 3.0, 5.0, 7.0, 10.0, 15.0, 20.0, 30.0];

static RULE: LazyLock<GaussLegendre> = LazyLock::new(|| GaussLegendre::new(NODES));

fn edges() -> impl Iterator<Item = f64> {
    let later = std::iter::successors(Some(45.0), |edge| Some(edge * 1.5));
    EDGES.into_iter().chain(later)
}

/// The span cut at the edges within it.
pub(crate) fn panels(from: f64, to: f64) -> Vec<(f64, f64)> {
    let inner = edges().skip_while(|&edge| edge <= from).take_while(|&edge| edge < to);
    let ends: Vec<f64> = [from].into_iter().chain(inner).chain([to]).collect();
    ends.windows(2).map(|pair| (pair[0], pair[1])).collect()
}

/// The edges on both sides of a positive time; it may lie on the second.
pub(crate) fn panel_of(time: f64) -> (f64, f64) {
    let mut pairs = edges().zip(edges().skip(1));
    pairs.find(|&(_, end)| end >= time).unwrap_or_default()
}

/// The times and weights of one panel.
pub(crate) fn nodes((from, to): (f64, f64)) -> Vec<(f64, f64)> {
    RULE.between(from.sqrt(), to.sqrt()).map(|(root, w)| (root * root, 2.0 * root * w)).collect()
}

/// The same times, weighted to integrate only as far as `end`, by interpolating between them.
pub(crate) fn nodes_until((from, to): (f64, f64), end: f64) -> Vec<(f64, f64)> {
    let roots: Vec<f64> = RULE.between(from.sqrt(), to.sqrt()).map(|node| node.0).collect();
    let weight = |own: f64| -> f64 {
        RULE.between(from.sqrt(), end.sqrt())
            .map(|(u, w)| 2.0 * u * w * lagrange(&roots, own, u))
            .sum()
    };
    roots.iter().map(|&root| (root * root, weight(root))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_near;

    #[test]
    fn integrates_powers_of_the_root_of_time() {
        let integral = |nodes: Vec<(f64, f64)>| -> f64 {
            nodes.iter().map(|(time, weight)| weight * time.powf(1.5)).sum()
        };
        for end in [0.01, 0.25, 4.3, 77.0] {
            let whole: f64 = panels(0.0, end).into_iter().map(nodes).map(integral).sum();
            assert_near(whole / end.powf(2.5), 0.4, 1e-14);
            let panel = panel_of(end);
            let rest = integral(nodes_until(panel, end));
            assert_near((0.4 * panel.0.powf(2.5) + rest) / end.powf(2.5), 0.4, 1e-13);
        }
    }
}
