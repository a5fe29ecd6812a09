//! The law of a quote, given the mean `m` and covariance `V` of the factors.
//!
//! An affine quote `a + b . X` has the mean `a + b . m` and the variance `b' V b`. Any other is taken
//! at [evenly spread points](crate::math::normal_points) of the normal law. Its quantiles set the sorted
//! values against those of the nearest affine quote, whose law is known, which removes most of the
//! error of the points.

use nalgebra::{DMatrix, DVector};

use crate::error::{Result, bail, ensure};
use crate::math::statistics::{gamma_quantile, normal_half_width};

/// Quantiles are kept at this many normal scores, which reach this far on both sides.
const SCORES: usize = 57;
const REACH: f64 = 3.5;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Prediction {
    pub mean: f64,
    pub sd: f64,
    /// The least value possible, where only square-root factors count.
    floor: Option<f64>,
    quantiles: Option<[f64; SCORES]>,
}

/// The factors at each point, which has a coordinate for each and then one for the noise.
pub(super) fn states_at(
    points: &DMatrix<f64>,
    mean: &DVector<f64>,
    covariance: &DMatrix<f64>,
) -> DMatrix<f64> {
    let axes = covariance.clone().symmetric_eigen();
    let mut order: Vec<usize> = (0..mean.len()).collect();
    order.sort_by(|&a, &b| axes.eigenvalues[b].total_cmp(&axes.eigenvalues[a]));
    let root = DMatrix::from_fn(mean.len(), mean.len(), |i, k| {
        axes.eigenvectors[(i, order[k])] * axes.eigenvalues[order[k]].max(0.0).sqrt()
    });
    let mut states = root * points.rows(0, mean.len());
    states.column_iter_mut().for_each(|mut state| state += mean);
    states
}

impl Prediction {
    pub fn of_moments(mean: f64, sd: f64, floor: Option<f64>) -> Self {
        Self { mean, sd, floor, quantiles: None }
    }

    /// From the quote at each of the points.
    pub(super) fn of_values(
        values: DVector<f64>,
        points: &DMatrix<f64>,
        floor: Option<f64>,
    ) -> Self {
        let (mean, count) = (values.mean(), values.len());
        let slope = points * values.add_scalar(-mean);
        let direction = slope.try_normalize(0.0).filter(|_| floor.is_none());
        let quantiles = direction.map(|direction| {
            let [scores, sorted] =
                [points.tr_mul(&direction), values.clone()].map(|mut entries| {
                    entries.as_mut_slice().sort_by(f64::total_cmp);
                    entries
                });
            std::array::from_fn(|k| {
                let score = REACH * (2.0 * k as f64 / (SCORES - 1) as f64 - 1.0);
                let next = scores.as_slice().partition_point(|&s| s < score).clamp(1, count - 1);
                let share = (score - scores[next - 1]) / (scores[next] - scores[next - 1]);
                between(sorted[next - 1], sorted[next], share)
            })
        });
        Self { mean, sd: values.variance().sqrt(), floor, quantiles }
    }

    /// From the quantiles, or else of a normal law, or above a floor of a gamma law with the same
    /// mean and variance.
    pub fn interval(self, level: f64) -> Result<(f64, f64)> {
        let Some(width) = normal_half_width(level) else {
            bail!("`level` must lie between 0 and 1, as 0.9 does")
        };
        if let Some(quantiles) = self.quantiles {
            ensure!(level <= 0.999, "`level` may be 0.999 at most where quotes are not affine");
            let at = |score: f64| {
                let place = (score / REACH + 1.0) * (SCORES - 1) as f64 / 2.0;
                between(quantiles[place as usize], quantiles[place as usize + 1], place.fract())
            };
            return Ok((at(-width), at(width)));
        }
        let skewed = self.floor.and_then(|floor| {
            let at = |probability: f64| {
                Some(floor + gamma_quantile(self.mean - floor, self.sd, probability)?)
            };
            at(0.5 - level / 2.0).zip(at(0.5 + level / 2.0))
        });
        Ok(skewed.unwrap_or((self.mean - width * self.sd, self.mean + width * self.sd)))
    }
}

fn between(low: f64, high: f64, share: f64) -> f64 {
    if share > 0.0 { low + (high - low) * share.min(1.0) } else { low }
}
