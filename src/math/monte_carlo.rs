//! Means and quantiles of simulated draws, with their standard errors.
//!
//! Of `n` draws in `R` independent runs, let `s_r` be the sum of one run's deviations from the
//! mean. The error is `sqrt(R / (R - 1) * Σ s_r²) / n`: that of clustered data (Liang and Zeger,
//! 1986), which for runs of one draw is the usual `sd / sqrt(n)`.
//!
//! The number of draws below the quantile `p` is binomial. So that quantile's error is a quarter of
//! the distance between the quantiles `p ± 2 sqrt(p (1 - p) / n)`.

use super::statistics::quantile;
use crate::error::Result;

/// Of the quantile of so many draws at a probability. `at` gives their quantile at any other.
pub(crate) fn quantile_error(
    probability: f64,
    draws: usize,
    at: impl Fn(f64) -> Result<f64>,
) -> Result<f64> {
    let reach = 2.0 * (probability * (1.0 - probability) / draws as f64).sqrt();
    Ok((at((probability + reach).min(1.0))? - at((probability - reach).max(0.0))?) / 4.0)
}

/// A number with its Monte Carlo standard error, which is zero if the number is exact.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Figure {
    pub value: f64,
    pub error: f64,
}

impl Figure {
    pub fn exact(value: f64) -> Self {
        Self { value, error: 0.0 }
    }

    /// The mean of draws that come in independent runs of the given length.
    pub fn mean_of(draws: &[f64], run: usize) -> Self {
        let (count, runs) = (draws.len() as f64, draws.len().div_ceil(run) as f64);
        let value = draws.iter().sum::<f64>() / count;
        let squares =
            draws.chunks(run).map(|run| run.iter().map(|x| x - value).sum::<f64>().powi(2));
        Self { value, error: (squares.sum::<f64>() * runs / (runs - 1.0)).sqrt() / count }
    }

    /// Of independent draws, of which there is at least one.
    pub fn quantile_of(draws: &[f64], probability: f64) -> Self {
        let at = |probability: f64| quantile(draws, probability).unwrap_or_default();
        let error = quantile_error(probability, draws.len(), |other| Ok(at(other)));
        Self { value: at(probability), error: error.unwrap_or_default() }
    }

    pub fn scaled(self, factor: f64) -> Self {
        Self { value: self.value * factor, error: self.error * factor.abs() }
    }
}
