//! The likelihood of the Ornstein-Uhlenbeck laws, with its exact gradient.
//!
//! As in section 5.3 of Prigent, Renault and Scaillet, a jump does not decay within its own step.
//! Each component has the variance of the Brownian part alone.

use std::f64::consts::TAU;

use nalgebra::DMatrix;

use super::mixture::{Posterior, posteriors};
use super::process::Law;
use super::reverting::{Reverting, decayed_time, decayed_time_slope};
use super::sample::Sample;
use crate::error::{Result, ensure};
use crate::estimate::optimiser::Objective;

/// kappa, theta, sigma, intensity and two jump sizes.
const MOST: usize = 6;

/// The changes over steps of one length, which share their mixture.
struct Group {
    time: f64,
    rows: Vec<usize>,
    /// At the last values: each change less what mean reversion explains,
    shocks: Vec<f64>,
    /// and what that tells of the jumps.
    posteriors: Vec<Posterior>,
}

pub(super) struct Exact {
    law: Law,
    /// In logs where the law is.
    sample: Sample,
    groups: Vec<Group>,
    last: Reverting,
    parameters: usize,
}

impl Exact {
    pub fn new(law: &Law, sample: &Sample) -> Self {
        let mut rows: Vec<usize> = (0..sample.steps.len()).collect();
        rows.sort_by(|&a, &b| sample.steps[a].total_cmp(&sample.steps[b]));
        let groups = rows.chunk_by(|&a, &b| sample.steps[a] == sample.steps[b]).map(|rows| Group {
            time: sample.steps[rows[0]],
            rows: rows.to_vec(),
            shocks: Vec::new(),
            posteriors: Vec::new(),
        });
        let (law, groups) = (law.clone(), groups.collect());
        Self { law, sample: sample.clone(), groups, last: Reverting::default(), parameters: 0 }
    }

    /// The chance that each step held a jump, given its change, at the last values.
    pub fn jump_probabilities(&self) -> Vec<f64> {
        let mut probabilities = vec![0.0; self.sample.steps.len()];
        for Group { time, rows, shocks, posteriors } in &self.groups {
            let variance = self.last.variance(*time);
            for ((&row, shock), posterior) in rows.iter().zip(shocks).zip(posteriors) {
                let calm = -self.last.intensity * time - 0.5 * shock * shock / variance;
                let chance = 1.0 - (calm - posterior.peak).exp() / posterior.total;
                probabilities[row] = chance.clamp(0.0, 1.0);
            }
        }
        probabilities
    }

    /// The gradient of each row's term: the mean, given the change, of the gradient that would
    /// hold if the jumps were seen.
    #[inline]
    fn each_score(&self, mut visit: impl FnMut(usize, [f64; MOST])) {
        let (law, values) = (&self.last, self.sample.values());
        let has_two_sizes = self.parameters == MOST;
        for &Group { time, ref rows, ref posteriors, .. } in &self.groups {
            let (pull, precision) = (law.pull(time), law.variance(time).recip());
            let mean_by_kappa = time * (1.0 - pull);
            let log_sd_by_kappa =
                decayed_time_slope(2.0 * law.kappa, time) / decayed_time(2.0 * law.kappa, time);
            let (per_sigma, per_jump) = (law.sigma.recip(), law.intensity.max(1e-300).recip());
            for (&row, posterior) in rows.iter().zip(posteriors) {
                let by_mean = posterior.error * precision;
                let by_log_sd = posterior.error_squared * precision - 1.0;
                let [up, down] = posterior.by_size.map(|moment| moment * precision);
                let score = [
                    by_mean * (law.theta - values[row]) * mean_by_kappa
                        + by_log_sd * log_sd_by_kappa,
                    by_mean * pull,
                    by_log_sd * per_sigma,
                    posterior.jumps * per_jump - time,
                    if has_two_sizes { up } else { up + down },
                    down,
                ];
                visit(row, score);
            }
        }
    }
}

impl Objective for Exact {
    fn value(&mut self, values: &[f64]) -> Result<f64> {
        let law = Reverting::new(&self.law, values);
        (self.last, self.parameters) = (law, values.len());
        ensure!(law.sigma > 0.0, "a likelihood needs a positive `sigma`");
        let mut loglik = 0.0;
        for Group { time, rows, shocks, posteriors: found } in &mut self.groups {
            let (levels, pull) = (self.sample.values(), law.pull(*time));
            let shock =
                |&row: &usize| levels[row + 1] - levels[row] - (law.theta - levels[row]) * pull;
            shocks.clear();
            shocks.extend(rows.iter().map(shock));
            posteriors(&law, values.len() == MOST, *time, shocks, found)?;
            // No total exceeds the number of components, so one logarithm serves for many.
            for chunk in found.chunks(32) {
                let (peaks, product) = chunk
                    .iter()
                    .fold((0.0, 1.0), |(sum, product), p| (sum + p.peak, product * p.total));
                loglik += peaks + f64::ln(product);
            }
            loglik -= 0.5 * rows.len() as f64 * (TAU * law.variance(*time)).ln();
        }
        ensure!(loglik.is_finite(), "the data are impossible at these values");
        Ok(loglik)
    }

    fn gradient(&mut self) -> Vec<f64> {
        let mut sums = [0.0; MOST];
        self.each_score(|_, score| (0..MOST).for_each(|k| sums[k] += score[k]));
        sums[..self.parameters].to_vec()
    }

    /// The outer product of the scores, as a mixture's information has no closed form.
    fn information(&mut self) -> DMatrix<f64> {
        let mut sums = [[0.0; MOST]; MOST];
        self.each_score(|_, score| {
            for (row, factor) in sums.iter_mut().zip(score) {
                (0..MOST).for_each(|k| row[k] += factor * score[k]);
            }
        });
        DMatrix::from_fn(self.parameters, self.parameters, |i, j| sums[i][j])
    }

    fn scores(&mut self) -> DMatrix<f64> {
        let mut scores = DMatrix::zeros(self.sample.steps.len(), self.parameters);
        self.each_score(|row, score| {
            (0..self.parameters).for_each(|k| scores[(row, k)] = score[k])
        });
        scores
    }
}
