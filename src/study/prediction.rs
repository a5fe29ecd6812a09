//! The law of a quote, given the mean `m` and covariance `V` of the factors.
//!
//! An affine quote `a + b . X` has the mean `a + b . m` and the variance `b' V b`. Any other is taken
//! at [evenly spread points](crate::math::normal_points) of the normal law. Its quantiles set the sorted
//! values against those of the nearest affine quote, whose law is known, which removes most of the
//! error of the points.

use nalgebra::{DMatrix, DVector};

use crate::error::{Result, ensure, error};
use crate::inference::scatter::Level;
use crate::math::monte_carlo::quantile_error;
use crate::math::normal;
use crate::math::spectrum::leading_eigen;
use crate::math::statistics::{gamma_quantile, quantile, standard_deviation};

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
) -> Result<DMatrix<f64>> {
    let (variances, axes) = leading_eigen(covariance, mean.len())
        .ok_or_else(|| error!("the forecast overflows: the model explodes under P"))?;
    let root = axes.map_with_location(|_, k, entry| entry * variances[k].max(0.0).sqrt());
    let mut states = root * points.rows(0, mean.len());
    states.column_iter_mut().for_each(|mut state| state += mean);
    Ok(states)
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
                let score = score(k);
                let next = scores.as_slice().partition_point(|&s| s < score).clamp(1, count - 1);
                let share = (score - scores[next - 1]) / (scores[next] - scores[next - 1]);
                between(sorted[next - 1], sorted[next], share)
            })
        });
        Self { mean, sd: values.variance().sqrt(), floor, quantiles }
    }

    /// With this much more deviation, from a cause of its own. The law keeps its shape, and so any bound.
    pub(super) fn widened(self, extra: f64) -> Self {
        let sd = self.sd.hypot(extra);
        let stretched = |quantiles: [f64; SCORES]| {
            std::array::from_fn(|k| at_score(&quantiles, score(k) * sd / self.sd))
        };
        Self {
            sd,
            quantiles: self.quantiles.filter(|_| self.sd > 1e-3 * extra).map(stretched),
            ..self
        }
    }

    /// With the same mean, and otherwise the law of the draws.
    pub(super) fn with_draws(self, draws: &[f64]) -> Self {
        let at = |k: usize| quantile(draws, normal::cdf(score(k))).unwrap_or(self.mean);
        Self {
            sd: standard_deviation(draws).unwrap_or_default(),
            quantiles: Some(std::array::from_fn(at)),
            ..self
        }
    }

    pub(super) fn quantile(self, probability: f64) -> Result<f64> {
        let most = if self.quantiles.is_some() { 0.999 } else { 1.0 };
        let (lower, upper) = self.interval((2.0 * probability - 1.0).abs().clamp(1e-9, most))?;
        Ok(if probability < 0.5 { lower } else { upper })
    }

    /// Of the ends of an interval from so many draws.
    pub(super) fn mc_error(self, level: f64, draws: usize) -> Result<f64> {
        let error = |end: f64| quantile_error(end, draws, |other| self.quantile(other));
        let [low, high] = Level::new(level)?.ends().map(error);
        Ok(low?.max(high?))
    }

    /// From the quantiles, or else of a normal law, or above a floor of a gamma law with the same
    /// mean and variance.
    pub fn interval(self, level: f64) -> Result<(f64, f64)> {
        let width = Level::new(level)?.half_width;
        if let Some(quantiles) = self.quantiles {
            ensure!(
                level <= 0.999,
                "`level` may be 0.999 at most with draws, or where quotes are not affine"
            );
            return Ok((at_score(&quantiles, -width), at_score(&quantiles, width)));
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

fn score(position: usize) -> f64 {
    REACH * (2.0 * position as f64 / (SCORES - 1) as f64 - 1.0)
}

/// Beyond the last score, the quantiles go on as over the last standard deviation.
fn at_score(quantiles: &[f64; SCORES], score: f64) -> f64 {
    let inside = |score: f64| {
        let place = (score / REACH + 1.0) * (SCORES - 1) as f64 / 2.0;
        let below = (place as usize).min(SCORES - 2);
        between(quantiles[below], quantiles[below + 1], place - below as f64)
    };
    let edge = score.clamp(-REACH, REACH);
    inside(edge) + (score - edge).abs() * (inside(edge) - inside(edge - edge.signum()))
}

fn between(low: f64, high: f64, share: f64) -> f64 {
    if share > 0.0 { low + (high - low) * share.min(1.0) } else { low }
}
