//! The Riccati equations in closed form, where a rate depends on independent square-root factors alone
//! (Cox, Ingersoll and Ross, 1985).
//!
//! Each loading solves `B' = ρ - κ B - s B² / 2`. With `γ = sqrt(κ² + 2 s ρ)`,
//!
//! ```text
//! w = (1 - exp(-γ t)) / γ,   z = s ρ w / (γ + κ),
//! B = ρ w / (1 - z),   ∫ B = 2 ρ (t + w ln(1 - z) / z) / (γ + κ).
//! ```
//!
//! This arrangement holds as `s` falls to zero. Where `γ + κ` is small it loses digits, and the series
//! takes over.

use crate::math::process::{Linear, Process};
use crate::math::tape::Var;

/// Of `γ + κ`.
const LEAST_SUM: f64 = 0.01;

struct Factor {
    index: usize,
    /// `ρ`.
    weight: Var,
    gamma: Var,
    /// `z / w`.
    bend: Var,
    /// What multiplies the bracket of `∫ B` in the constant.
    scale: Var,
}

/// The solution for one rate, without a payoff.
pub(crate) struct Uncoupled {
    size: usize,
    constant: Var,
    factors: Vec<Factor>,
}

/// `-ln(1 - z) / z`.
fn log_ratio(z: Var) -> Var {
    let x = z.value();
    let value = if x == 0.0 { 1.0 } else { -(-x).ln_1p() / x };
    let slope = match x.abs() < 1e-3 {
        true => 0.5 + x * (2.0 / 3.0 + x * (0.75 + x * 0.8)),
        false => ((1.0 - x).recip() - value) / x,
    };
    z.unary(value, slope)
}

impl Uncoupled {
    /// `None` unless the closed form applies and is accurate.
    pub fn new(process: &Process, rate: &Linear) -> Option<Self> {
        let size = process.size();
        let factor = |k: usize| {
            let own = process.roots.iter().find(|root| root.factor == k)?.slope[(k, k)];
            let is_linked = |j: usize| j != k && (process.feeds(j, k) || process.correlates(j, k));
            let has_more = process.jump_of(k).is_some() || !process.covariance[(k, k)].is_zero();
            let (weight, speed) = (rate.loadings[k], process.speed[(k, k)]);
            if has_more || (0..size).any(is_linked) || weight.value() < 0.0 {
                return None;
            }
            let spread = own * weight;
            let gamma = (speed * speed + spread * 2.0).sqrt();
            let sum = gamma + speed;
            (sum.value() > LEAST_SUM).then(|| Factor {
                index: k,
                weight,
                gamma,
                bend: spread / sum,
                scale: process.drift[k] * weight * 2.0 / sum,
            })
        };
        let factors = (0..size).filter(|&k| !rate.loadings[k].is_zero()).map(factor);
        Some(Self { size, constant: rate.constant, factors: factors.collect::<Option<_>>()? })
    }

    /// As [`Riccati::at`](super::Riccati::at).
    pub fn at(&self, time: f64) -> Linear {
        let mut line = Linear { constant: self.constant * time, ..Linear::zero(self.size) };
        for &Factor { index, weight, gamma, bend, scale } in &self.factors {
            let change = (-gamma.value() * time).exp_m1();
            let value = -change / gamma.value();
            let w = gamma.unary(value, (time * (1.0 + change) - value) / gamma.value());
            let z = bend * w;
            line.loadings[index] = weight * w / (Var::ONE - z);
            line.constant =
                line.constant.plus_dot([(scale, Var::constant(time) - w * log_ratio(z))]);
        }
        line
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::math::matrix::Matrix;
    use crate::math::process::Root;
    use crate::math::riccati::{MAX_STEPS, Riccati};
    use crate::math::tape::Tape;
    use crate::testing::{jumping, line, process, seeded, square_root};

    proptest! {
        #![proptest_config(seeded(128))]

        #[test]
        fn values_and_derivatives_are_those_of_the_series(
            speed in -0.3..6.0f64,
            variance in prop_oneof![Just(0.0), 0.0..1e-4f64, 0.0..0.3f64],
            weight in prop_oneof![Just(0.0), 0.0..2.0f64],
            time in 0.01..30.0f64,
        ) {
            let mut tape = Tape::default();
            let both = tape.record(&[speed, 0.02, variance, weight], |x| {
                let one = |entry: Var| Matrix::from_rows(1, vec![entry]);
                let roots = vec![Root { factor: 0, slope: one(x[2]) }];
                let (speed, covariance) = (one(x[0]), one(Var::ZERO));
                let process = Process { speed, drift: vec![x[1]], covariance, roots, jumps: vec![] };
                let rates = [Linear { constant: Var::constant(0.01), loadings: vec![x[3]] }];
                let closed = Uncoupled::new(&process, &rates[0])?.at(time);
                let series = Riccati::solve(&process, &rates, &Linear::zero(1), (time, MAX_STEPS));
                let series = series.unwrap().at(0, time);
                Some([(closed.constant, series.constant), (closed.loadings[0], series.loadings[0])])
            });
            prop_assert!(both.is_some() || speed < LEAST_SUM);
            for (closed, series) in both.into_iter().flatten() {
                prop_assert!((closed.value() - series.value()).abs() < 1e-11 * (1.0 + series.value()));
                let slopes = &tape.push_forward(&[closed, series], 4)[0];
                for (a, b) in slopes[0].0.into_iter().zip(slopes[1].0) {
                    prop_assert!((a - b).abs() < 1e-8 * (1.0 + b.abs()), "{a} against {b}");
                }
            }
        }
    }

    #[test]
    fn leaves_all_else_to_the_series() {
        let (root, rate) = (square_root(&[0.5], &[0.01], &[0.1]), line(0.0, &[1.0]));
        let coupled = square_root(&[0.5, -0.1, 0.0, 0.5], &[0.01; 2], &[0.1; 2]);
        assert!(Uncoupled::new(&root, &rate).is_some());
        assert!(Uncoupled::new(&root, &line(0.0, &[-1.0])).is_none());
        assert!(Uncoupled::new(&jumping(root, 0, 1.0, 0.01), &rate).is_none());
        assert!(Uncoupled::new(&process(&[0.5], &[0.01], &[1e-4]), &rate).is_none());
        assert!(Uncoupled::new(&coupled, &line(0.0, &[1.0, 0.0])).is_none());
    }
}
