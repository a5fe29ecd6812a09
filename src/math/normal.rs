//! The standard normal law.
//!
//! Its tail is half an incomplete gamma function, `Φ(-x) = Q(1/2, x²/2) / 2`, which keeps every digit.
//! Inner loops read Taylor series from a table instead. With Hermite's polynomials `He`,
//!
//! ```text
//! the k-th derivative of Φ = (-1)^(k-1) He_(k-1)(x) φ(x).
//! ```

use std::f64::consts::{SQRT_2, TAU};
use std::sync::LazyLock;

use statrs::function::erf::erfc_inv;
use statrs::function::gamma::gamma_ur;

/// The table has points at this spacing, so many on each side of zero.
const SPACING: f64 = 1.0 / 32.0;
const REACH: usize = 272;

static TAYLOR: LazyLock<Vec<[f64; 7]>> = LazyLock::new(|| {
    let series = |point: usize| {
        let x = (point as f64 - REACH as f64) * SPACING;
        let mut terms = [cdf(x); 7];
        terms[1] = density(x);
        for k in 2..terms.len() {
            let order = k as f64;
            terms[k] = -(x * terms[k - 1] + (order - 2.0) / (order - 1.0) * terms[k - 2]) / order;
        }
        terms
    };
    (0..=2 * REACH).map(series).collect()
});

pub(crate) fn density(x: f64) -> f64 {
    (-0.5 * x * x).exp() / TAU.sqrt()
}

pub(crate) fn cdf(x: f64) -> f64 {
    let tail = match 0.5 * x * x {
        0.0 => 0.5,
        1e3.. => 0.0,
        half_square => gamma_ur(0.5, half_square) / 2.0,
    };
    if x < 0.0 { tail } else { 1.0 - tail }
}

/// The [`cdf`] and the [`density`] within about 10⁻¹³, many times as fast. Tails below 10⁻¹⁷ are zero.
#[inline(always)]
pub(crate) fn tabulated(x: f64) -> (f64, f64) {
    let place = x / SPACING + (REACH as f64 + 0.5);
    match TAYLOR.get(place as i32 as usize).filter(|_| place >= 0.0) {
        Some([lower @ .., last]) => {
            let offset = x - f64::from(place as i32 - REACH as i32) * SPACING;
            let horner = |(value, slope), term| (value * offset + term, slope * offset + value);
            lower.iter().copied().rfold((*last, 0.0), horner)
        }
        None => (f64::from(x > 0.0), 0.0),
    }
}

pub(crate) fn quantile(probability: f64) -> f64 {
    -SQRT_2 * erfc_inv(2.0 * probability)
}

/// The distance on either side of zero that holds `probability`, if that lies between 0 and 1.
pub(crate) fn half_width(probability: f64) -> Option<f64> {
    let width = (probability > 0.0 && probability < 1.0).then(|| quantile(0.5 + probability / 2.0));
    width.filter(|width| width.is_finite())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_near;

    #[test]
    fn agrees_with_scipy() {
        for (x, known) in [(-1.2, 0.115_069_670_221_708_28), (-7.0, 1.279_812_543_885_835e-12)] {
            assert_near(cdf(x) / known, 1.0, 1e-13);
            assert_near(quantile(known), x, 1e-12);
        }
    }

    #[test]
    fn the_table_follows_the_law_into_its_tails() {
        for x in (-840..900).map(|k| f64::from(k) * 0.010_07) {
            assert_near(tabulated(x).0 / cdf(x), 1.0, 1e-9);
            assert_near(tabulated(x).0, cdf(x), 1e-13);
            assert_near(tabulated(x).1, density(x), 2e-13);
        }
        let ends = [f64::NEG_INFINITY, -1e300, 1e300, f64::INFINITY];
        assert_eq!(ends.map(|x| tabulated(x).0), [0.0, 0.0, 1.0, 1.0]);
        assert_eq!(ends.map(cdf), [0.0, 0.0, 1.0, 1.0]);
    }
}
