//! The covariance of a sum of scores that are correlated over time (Newey and West, 1987).
//!
//! ```text
//! G = Σ_t Σ_u max(0, 1 - |t - u| / (L + 1)) s_t s_u'.
//! ```
//!
//! The lags `L` follow Andrews (1991), from an autoregression of each of the
//! `n` dates' scores with slope `ρ` and residual variance `σ²`:
//!
//! ```text
//! L = 1.1447 (α n)^(1/3),   α = Σ 4ρ²σ⁴ / ((1 - ρ)⁶ (1 + ρ)²)  /  Σ σ⁴ / (1 - ρ)⁴.
//! ```

use nalgebra::DMatrix;

/// A slope nearer to one would ask for endless lags.
const MAX_SLOPE: f64 = 0.97;

/// The scores of a date are in a row.
pub(super) fn long_run_covariance(scores: &DMatrix<f64>, lags: usize) -> DMatrix<f64> {
    let n = scores.nrows();
    (1..=lags.min(n - 1)).fold(scores.tr_mul(scores), |sum, lag| {
        let product = scores.rows(lag, n - lag).tr_mul(&scores.rows(0, n - lag));
        sum + (&product + product.transpose()) * (1.0 - lag as f64 / (lags as f64 + 1.0))
    })
}

/// At most a quarter of the dates.
pub(super) fn automatic_lags(scores: &DMatrix<f64>) -> usize {
    let (mut above, mut below) = (0.0, 0.0);
    for column in scores.column_iter().filter(|column| column.norm_squared() > 0.0) {
        let products: f64 = column.iter().zip(column.iter().skip(1)).map(|(a, b)| a * b).sum();
        let slope = (products / column.norm_squared()).clamp(-MAX_SLOPE, MAX_SLOPE);
        // Each column counts as if its variance were one.
        let weight = (1.0 - slope * slope).powi(2) / (1.0 - slope).powi(4);
        above += weight * (2.0 * slope / (1.0 - slope * slope)).powi(2);
        below += weight;
    }
    let lags = 1.1447 * (above / below * scores.nrows() as f64).cbrt();
    (lags as usize).min(scores.nrows() / 4)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::random::{normal, stream};

    #[test]
    fn has_the_weights_of_bartlett() {
        let mut random = stream(1, 0);
        let scores = DMatrix::from_fn(30, 2, |_, _| normal(&mut random));
        for lags in [0, 1, 7] {
            let weight =
                |t: usize, u: usize| (1.0 - t.abs_diff(u) as f64 / (lags + 1) as f64).max(0.0);
            let expected = scores.transpose() * DMatrix::from_fn(30, 30, weight) * &scores;
            assert!((long_run_covariance(&scores, lags) - expected).amax() < 1e-12);
        }
    }

    #[test]
    fn the_lags_of_an_autoregression_are_those_of_the_formula() {
        let (mut random, mut last) = (stream(2, 0), 0.0);
        let scores = DMatrix::from_fn(20_000, 1, |_, _| {
            last = 0.5 * last + normal(&mut random);
            last
        });
        // 1.1447 (16 / 9 × 20,000)^(1/3) = 37.6.
        assert!((36..=39).contains(&automatic_lags(&scores)));
    }
}
