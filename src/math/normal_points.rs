//! Evenly spread points that stand for a standard normal vector, in place of random draws.
//!
//! They are Halton's (1960) sequence through the normal quantile, each with its mirror image, and
//! then scaled so that their mean is exactly zero and their covariance exactly the identity.

use nalgebra::DMatrix;

use super::normal::quantile;

/// Enough for quantiles.
pub(crate) const PAIRS: usize = 2048;

/// A point in each column. The first coordinates are spread most evenly.
pub(crate) fn normal_points(dimension: usize, pairs: usize) -> DMatrix<f64> {
    let primes = (2usize..).filter(|&n| (2..n).all(|divisor| n % divisor != 0));
    let primes: Vec<usize> = primes.take(dimension).collect();
    let half =
        DMatrix::from_fn(dimension, pairs, |i, k| quantile(radical_inverse(k + 1, primes[i])));
    let root = (&half * half.transpose() / pairs as f64).cholesky().map(|root| root.unpack());
    let half = root.and_then(|root| root.solve_lower_triangular(&half)).unwrap_or(half);
    DMatrix::from_fn(dimension, 2 * pairs, |i, k| match k.checked_sub(pairs) {
        Some(first) => -half[(i, first)],
        None => half[(i, k)],
    })
}

/// The digits of `index` in the base, mirrored about the point.
fn radical_inverse(mut index: usize, base: usize) -> f64 {
    let (mut value, mut place) = (0.0, 1.0);
    while index > 0 {
        place /= base as f64;
        value += place * (index % base) as f64;
        index /= base;
    }
    value
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_near;

    #[test]
    fn have_the_moments_of_a_normal_vector() {
        let points = normal_points(25, PAIRS);
        let count = points.ncols() as f64;
        assert!((&points * points.transpose() / count - DMatrix::identity(25, 25)).amax() < 1e-12);
        let positive: f64 = points.column_iter().map(|x| (x[0] + x[2] - 1.0).max(0.0)).sum();
        assert_near(positive / count, 0.199_641_228, 2e-3);
    }
}
