//! The number of events of a Cox process: a Poisson process whose rate is a square-root factor.
//!
//! Its generating function is the Laplace transform of the integrated factor,
//!
//! ```text
//! Σ Pr(k events) z^k = E[exp(-rate (1 - z) ∫ X dt)],
//! ```
//!
//! so a Fourier transform on the unit circle gives every probability to rounding error. The right side
//! is in closed form, with exponential jumps too (Duffie and Gârleanu, 2001).

use std::f64::consts::TAU;
use std::sync::LazyLock;

use nalgebra::Complex;

use crate::error::{Result, ensure};
use crate::math::process::Process;
use crate::math::quadrature::GaussLegendre;

type Number = Complex<f64>;

const MAX_POINTS: usize = 1 << 20;

static RULE: LazyLock<GaussLegendre> = LazyLock::new(|| GaussLegendre::new(10));

/// Smaller probabilities are rounding error.
const NEGLIGIBLE: f64 = 1e-16;

/// A tail is cut where it has fallen by `exp(-DEPTH)`.
const DEPTH: f64 = 32.0;

/// `dX = (drift - speed X) dt + sqrt(variance X) dW + dJ`.
#[derive(Clone, Copy)]
pub(super) struct SquareRoot {
    pub start: f64,
    pub drift: f64,
    pub speed: f64,
    pub variance: f64,
    pub jump_rate: f64,
    pub jump_size: f64,
}

/// `(1 - exp(-z)) / z`.
fn mean_decay(z: Number) -> Number {
    match z.norm_sqr() {
        ..0.25 => (2..20).rev().fold(Number::from(1.0), |sum, k| 1.0 - z * sum / f64::from(k)),
        _ => (1.0 - (-z).exp()) / z,
    }
}

/// `-ln(1 - z) / z`.
fn log_ratio(z: Number) -> Number {
    match z.norm_sqr() {
        ..0.01 => (1..18).rev().fold(Number::from(0.0), |sum, k| sum * z + f64::from(k).recip()),
        _ => -(1.0 - z).ln() / z,
    }
}

impl SquareRoot {
    /// A factor that stands alone.
    pub fn of(process: &Process, factor: usize, start: f64) -> Self {
        let (own, jump) = ((factor, factor), process.jump_of(factor));
        Self {
            start,
            drift: process.drift[factor].value(),
            speed: process.speed[own].value(),
            variance: process.roots.iter().map(|root| root.slope[own].value()).sum(),
            jump_rate: jump.map_or(0.0, |jump| jump.rate.value()),
            jump_size: jump.map_or(0.0, |jump| jump.size.value()),
        }
    }

    /// `-ln E[exp(-s ∫ X dt)]`, for `s` with a non-negative real part.
    fn exponent(&self, s: Number, time: f64) -> Number {
        let gamma = (self.speed * self.speed + 2.0 * self.variance * s).sqrt();
        let (half_gap, ratio) = ((gamma - self.speed) / 2.0, 2.0 * s / (gamma + self.speed));
        let decay = |time: f64| time * mean_decay(gamma * time);
        let loading = |decayed: Number| s * decayed / (1.0 - half_gap * decayed);
        let (decayed, reach) = (decay(time), gamma.norm_sqr().sqrt() * time);
        // The closed form cancels at a short reach, which matters only if its terms are large. It
        // may leave the logarithm's branch at a negative speed.
        let is_precise = reach >= 1.0 || (self.drift * time * ratio).norm_sqr() < 100.0;
        let integral = if self.speed >= 0.0 && is_precise {
            ratio * (time - decayed * log_ratio(self.variance * ratio * decayed / 2.0))
        } else {
            let panels = reach.ceil().clamp(1.0, 200.0);
            let edge = |k: usize| time * k as f64 / panels;
            let nodes = (0..panels as usize).flat_map(|k| RULE.between(edge(k), edge(k + 1)));
            nodes.map(|(at, weight)| weight * loading(decay(at))).sum()
        };
        let (at_end, jump) = (loading(decayed), self.jump_size * s);
        let diffusion = self.drift * integral + self.start * at_end;
        if self.jump_rate == 0.0 || jump == Number::from(0.0) {
            return diffusion;
        }
        // With `d` the decayed time, jumps add their rate times the integral of
        // `jump d / (1 - bend d)`. That takes `-ln(1 - bend d)`, on the branch that `integral` is on.
        let bend = half_gap - jump;
        let log =
            half_gap * time - self.variance * integral / 2.0 - (1.0 + self.jump_size * at_end).ln();
        let bent =
            if log.norm_sqr() < 0.25 { decayed * log_ratio(bend * decayed) } else { log / bend };
        diffusion + self.jump_rate * jump * (time - bent) / (gamma - bend)
    }

    /// The probability of no event by `time`, at `rate` times the factor.
    pub fn survival(&self, rate: f64, time: f64) -> f64 {
        (-self.exponent(Number::from(rate), time).re).exp()
    }

    /// The probability of each number of events by `time`, at `rate` times the factor. Jumps give
    /// that law a long tail, of which only so much is needed: the caller must weigh a count `n` by
    /// `exp(-n fading)` or less, apart from a constant. The last entry may then hold all that is left.
    pub fn event_counts(&self, rate: f64, time: f64, fading: f64) -> Result<Vec<f64>> {
        let mean = |factor: &Self| rate * factor.exponent(Number::from(1e-8), time).re * 1e8;
        let enough = |count: f64| (count.min(2.0 * MAX_POINTS as f64) as usize).next_power_of_two();
        let (mut of_a_jump, mut most) = (0.0, usize::MAX);
        if self.jump_rate > 0.0 {
            of_a_jump = mean(&Self { start: self.jump_size, drift: 0.0, jump_rate: 0.0, ..*self });
            most = enough(DEPTH / fading);
        }
        let mut points = enough(4.0 * mean(self) + 32.0 + DEPTH * of_a_jump).min(most);
        loop {
            ensure!(points <= MAX_POINTS, "the intensities are too large, or explode");
            if points == most {
                let mut chances = self.coefficients((rate, time), points, DEPTH / points as f64);
                chances.push(1.0 - chances.iter().sum::<f64>());
                return Ok(chances);
            }
            let mut chances = self.coefficients((rate, time), points, 0.0);
            // What lies beyond the last point folds back on the first, so the top must be empty.
            if chances[points * 3 / 4..].iter().sum::<f64>().abs() < 1e-13 {
                let last = chances.iter().rposition(|&chance| chance > NEGLIGIBLE);
                chances.truncate(last.map_or(1, |last| last + 1));
                return Ok(chances);
            }
            points *= 2;
        }
    }

    /// Of the generating function, from its values on a circle of radius `exp(-damping)`. Damping
    /// shrinks what folds back, and makes rounding errors grow as `exp(n damping)`.
    fn coefficients(&self, (rate, time): (f64, f64), points: usize, damping: f64) -> Vec<f64> {
        let transform = |k: usize| {
            let z = Number::new(-damping, TAU * k as f64 / points as f64).exp();
            (-self.exponent(rate * (1.0 - z), time)).exp()
        };
        let mut values: Vec<Number> = (0..=points / 2).map(transform).collect();
        values.extend_from_within(1..points / 2);
        values[points / 2 + 1..].reverse();
        values[points / 2 + 1..].iter_mut().for_each(|value| *value = value.conj());
        let undamped =
            |(n, value): (usize, Number)| value.re / points as f64 * (n as f64 * damping).exp();
        fourier(&values).into_iter().enumerate().map(undamped).collect()
    }
}

/// The discrete Fourier transform of a power of two of values.
fn fourier(values: &[Number]) -> Vec<Number> {
    let size = values.len();
    let shift = usize::BITS - size.ilog2();
    let mut result: Vec<Number> = (0..size).map(|k| values[k.reverse_bits() >> shift]).collect();
    let turns: Vec<Number> =
        (0..size / 2).map(|k| (-Number::i() * TAU * k as f64 / size as f64).exp()).collect();
    for half in (0..size.ilog2()).map(|level| 1 << level) {
        for block in result.chunks_mut(2 * half) {
            let (low, high) = block.split_at_mut(half);
            for ((a, b), turn) in
                low.iter_mut().zip(high).zip(turns.iter().step_by(size / (2 * half)))
            {
                (*a, *b) = (*a + *b * turn, *a - *b * turn);
            }
        }
    }
    result
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::math::process::Linear;
    use crate::math::riccati::{MAX_STEPS, Riccati};
    use crate::testing::{assert_near, jumping, line, seeded, square_root};

    proptest! {
        #![proptest_config(seeded(48))]
        #[test]
        fn the_probabilities_give_back_the_riccati_transform(
            speed in -0.4..3.0f64, sigma in prop_oneof![Just(0.0), 0.0..0.4f64],
            rate in 0.5..100.0f64, time in 0.05..5.0f64, spared in 0.0..1.0f64,
            jump_rate in prop_oneof![Just(0.0), 0.0..1.0f64], jump_size in prop_oneof![0.0..0.05f64, 0.05..20.0f64],
        ) {
            let process = jumping(square_root(&[speed], &[0.003], &[sigma]), 0, jump_rate, jump_size);
            let chances = SquareRoot::of(&process, 0, 0.01).event_counts(rate, time, 1.0 - spared).unwrap();
            prop_assert!((0..).zip(&chances).all(|(n, chance)| chance * spared.powi(n) > -1e-14));
            assert_near(chances.iter().sum(), 1.0, 1e-12);
            let rates = [line(0.0, &[rate * (1.0 - spared)])];
            let riccati = Riccati::solve(&process, &rates, &Linear::zero(1), (time, MAX_STEPS)).unwrap();
            let generated = chances.iter().rev().fold(0.0, |sum, chance| sum * spared + chance);
            assert_near(generated, (-riccati.at(0, time).at(&[0.01])).exp(), 1e-12);
        }
    }
}
