//! The exact first two moments of an affine process, and of integrals along it, over any span.
//!
//! For `dX = (c - K X) dt + dM`, whose shocks have the affine covariance `S(X)`, the mean `m` and
//! the covariance `V` given `X(0)` solve linear equations (Fisher and Gilles, 1996):
//!
//! ```text
//! m' = c - K m,   V' = S(m) - K V - V K^T.
//! ```
//!
//! They are summed as a Taylor series over a short span, which is doubled up to the one asked for:
//! the scaling and squaring of a matrix exponential (Moler and Van Loan, 1978). Nothing is divided
//! by a speed or by a difference of speeds, so zero and equal speeds are ordinary inputs.
//! Jumps enter by their mean and variance.

use nalgebra::DVector;

use super::matrix::Matrix;
use super::process::{Linear, Process, Root, add_roots};
use super::tape::Var;

/// The series is summed where the norm of speed times span is below this.
const SHORT_SPAN: f64 = 0.25;

/// Given `X(0) = x`, `X(t)` has mean `shift + transition x`. Its covariance is `covariance`
/// plus what the roots add at `x`.
#[derive(Clone, Debug)]
pub(crate) struct Moments {
    pub transition: Matrix,
    pub shift: Vec<Var>,
    pub covariance: Matrix,
    pub roots: Vec<Root>,
    pub integrals: Vec<Integral>,
}

/// The law of the integral of a linear function of the process from 0 to `t`. Its second
/// moments hold only without roots.
#[derive(Clone, Debug)]
pub(crate) struct Integral {
    /// As a function of `X(0)`.
    pub mean: Linear,
    pub variance: Var,
    /// With `X(t)`.
    pub covariance: Vec<Var>,
}

impl Moments {
    /// The entries are not finite where the process overflows.
    pub fn over(process: &Process, rates: &[Linear], span: f64) -> Self {
        let process = &*process.as_diffusion();
        let reach = process.speed.norm() * span;
        let doublings = (reach / SHORT_SPAN).log2().ceil().clamp(0.0, 1000.0) as i32;
        let mut law = Self::series(process, rates, span * 0.5f64.powi(doublings));
        for _ in 0..doublings {
            law = law.then(&law);
        }
        law
    }

    /// For ascending `spans`. Each extends the one before it, and on a usual grid of
    /// maturities or time steps the extension is already known.
    pub fn over_each(process: &Process, rates: &[Linear], spans: &[f64]) -> Vec<Self> {
        let mut laws: Vec<Self> = Vec::with_capacity(spans.len());
        for (i, &span) in spans.iter().enumerate() {
            let is_sum = |a: usize, b: usize| (spans[a] + spans[b] - span).abs() <= 4e-16 * span;
            let mut recent = (i.saturating_sub(2)..i).rev();
            let parts = recent.find_map(|a| (0..=a).find(|&b| is_sum(a, b)).map(|b| (a, b)));
            laws.push(match (parts, laws.last()) {
                (Some((a, b)), _) => laws[a].then(&laws[b]),
                (None, Some(last)) => last.then(&Self::over(process, rates, span - spans[i - 1])),
                (None, None) => Self::over(process, rates, span),
            });
        }
        laws
    }

    pub fn shift_values(&self) -> DVector<f64> {
        DVector::from_iterator(self.shift.len(), self.shift.iter().map(|entry| entry.value()))
    }

    pub fn covariance_at(&self, state: &[Var]) -> Matrix {
        add_roots(&self.covariance, &self.roots, |k| state[k])
    }

    /// Over this span followed by that of `next`.
    fn then(&self, next: &Self) -> Self {
        let carry = |earlier: &Matrix, later: &Matrix| {
            let carried = next.transition.times(earlier);
            Matrix::symmetric(carried.size(), |i, j| {
                later[(i, j)].plus_dot(carried.row(i).zip(next.transition.row(j)))
            })
        };
        let roots = self.roots.iter().map(|&Root { factor, ref slope }| {
            let later = add_roots(&Matrix::zeros(slope.size()), &next.roots, |k| {
                self.transition[(k, factor)]
            });
            Root { factor, slope: carry(slope, &later) }
        });
        let integrals = self.integrals.iter().zip(&next.integrals).map(|(first, second)| {
            let loadings = &second.mean.loadings;
            let joint = self.covariance.affine(&first.covariance, loadings);
            let with = |vector: &[Var], start: Var| {
                start.plus_dot(loadings.iter().copied().zip(vector.iter().copied()))
            };
            Integral {
                mean: Linear {
                    constant: with(&self.shift, first.mean.constant + second.mean.constant),
                    loadings: self.transition.affine_transposed(&first.mean.loadings, loadings),
                },
                variance: with(&joint, with(&first.covariance, first.variance + second.variance)),
                covariance: next.transition.affine(&second.covariance, &joint),
            }
        });
        Self {
            transition: next.transition.times(&self.transition),
            shift: next.transition.affine(&next.shift, &self.shift),
            covariance: match next.roots[..] {
                [] => carry(&self.covariance, &next.covariance),
                _ => carry(&self.covariance, &next.covariance_at(&self.shift)),
            },
            roots: roots.collect(),
            integrals: integrals.collect(),
        }
    }

    /// The Taylor series of the moment equations, by Horner's rule.
    fn series(process: &Process, rates: &[Linear], span: f64) -> Self {
        let size = process.speed.size();
        let none = vec![Var::ZERO; size];
        let unmoved =
            Integral { mean: Linear::zero(size), variance: Var::ZERO, covariance: none.clone() };
        let still = |root: &Root| Root { factor: root.factor, slope: Matrix::zeros(size) };
        let mut law = Self {
            transition: Matrix::from_fn(size, identity),
            shift: none,
            covariance: Matrix::zeros(size),
            roots: process.roots.iter().map(still).collect(),
            integrals: vec![unmoved; rates.len()],
        };
        let pull = Matrix::from_fn(size, |i, j| -process.speed[(i, j)]);
        // A Gaussian covariance starts at order 1 of the series; the variance of an integral, and
        // the covariance of a root that starts at zero with what it feeds, at order 3.
        let lead = if rates.is_empty() && process.roots.is_empty() { 1 } else { 3 };
        for order in (1..=lead + terms_needed(2.0 * pull.norm() * span)).rev() {
            law = law.horner_step(process, &pull, rates, span / f64::from(order));
        }
        law
    }

    /// The moments over no time, plus `step` times the time derivative at `self`.
    fn horner_step(&self, process: &Process, pull: &Matrix, rates: &[Linear], step: f64) -> Self {
        let size = pull.size();
        let scaled = |mut vector: Vec<Var>| {
            vector.iter_mut().for_each(|entry| *entry = *entry * step);
            vector
        };
        let integrals = self.integrals.iter().zip(rates).map(|(integral, rate)| {
            let loadings = &integral.mean.loadings;
            let covariance = (0..size).map(|i| {
                let pulled = pull.row(i).zip(integral.covariance.iter().copied());
                let fed = self.covariance.row(i).zip(rate.loadings.iter().copied());
                Var::ZERO.plus_dot(pulled).plus_dot(fed) * step
            });
            Integral {
                mean: Linear {
                    constant: (rate.constant + Var::dot(&process.drift, loadings)) * step,
                    loadings: scaled(pull.affine_transposed(&rate.loadings, loadings)),
                },
                variance: Var::dot(&rate.loadings, &integral.covariance) * (2.0 * step),
                covariance: covariance.collect(),
            }
        });
        let grown = |covariance: &Matrix, shocks: &Matrix| {
            let pulled = pull.times(covariance);
            Matrix::symmetric(size, |i, j| {
                let both = [(Var::ONE, pulled[(i, j)]), (Var::ONE, pulled[(j, i)])];
                shocks[(i, j)].plus_dot(both) * step
            })
        };
        let roots = self.roots.iter().map(|&Root { factor, ref slope }| {
            let shocks =
                add_roots(&Matrix::zeros(size), &process.roots, |k| self.transition[(k, factor)]);
            Root { factor, slope: grown(slope, &shocks) }
        });
        Self {
            transition: Matrix::from_fn(size, |i, j| {
                let change = Var::ZERO.plus_dot(pull.row(i).zip(self.transition.column(j)));
                identity(i, j) + change * step
            }),
            shift: scaled(pull.affine(&process.drift, &self.shift)),
            covariance: match process.roots[..] {
                [] => grown(&self.covariance, &process.covariance),
                _ => grown(&self.covariance, &process.covariance_at(&self.shift)),
            },
            roots: roots.collect(),
            integrals: integrals.collect(),
        }
    }
}

fn identity(i: usize, j: usize) -> Var {
    if i == j { Var::ONE } else { Var::ZERO }
}

/// The first order at which the exponential series of `x` falls below rounding error.
fn terms_needed(x: f64) -> u32 {
    let mut term = 1.0;
    (1..20)
        .find(|&order| {
            term *= x / f64::from(order + 1);
            term < 1e-16
        })
        .unwrap_or(20)
}

#[cfg(test)]
mod tests {
    use nalgebra::DMatrix;

    use super::*;
    use crate::testing::{assert_near, line, process, square_root};

    #[test]
    fn one_factor_matches_the_closed_form() {
        for (speed, span) in [(0.3, 7.0), (40.0, 30.0), (-0.2, 10.0), (2.0, 0.004)] {
            let (drift, variance) = (0.02, 1e-4);
            let process = process(&[speed], &[drift], &[variance]);
            let law = Moments::over(&process, &[line(0.01, &[1.0])], span);
            let once = -(-speed * span).exp_m1() / speed;
            let twice = -(-2.0 * speed * span).exp_m1() / (2.0 * speed);
            let integral = &law.integrals[0];
            let pairs = [
                (law.shift[0], drift * once),
                (law.covariance[(0, 0)], variance * twice),
                (integral.mean.loadings[0], once),
                (integral.mean.constant, 0.01 * span + drift * (span - once) / speed),
                (integral.variance, variance * (span - 2.0 * once + twice) / speed.powi(2)),
            ];
            for (actual, expected) in pairs {
                assert_near(actual.value() / expected, 1.0, 1e-10);
            }
        }
    }

    #[test]
    fn a_root_has_the_conditional_variance_of_cox_ingersoll_and_ross() {
        let (speed, mean, sigma, from) = (1.5, 0.004, 0.2, 0.01);
        for span in [0.02, 3.0] {
            let law = Moments::over(&square_root(&[speed], &[speed * mean], &[sigma]), &[], span);
            let decay = f64::exp(-speed * span);
            let expected =
                sigma * sigma / speed * (1.0 - decay) * (from * decay + mean * (1.0 - decay) / 2.0);
            assert_near(
                law.covariance_at(&[Var::constant(from)])[(0, 0)].value() / expected,
                1.0,
                1e-13,
            );
        }
    }

    #[test]
    fn zero_speed_is_brownian_motion() {
        let law = Moments::over(&process(&[0.0], &[0.5], &[2.0]), &[line(0.0, &[1.0])], 3.0);
        assert_near(law.covariance[(0, 0)].value(), 6.0, 1e-14);
        assert_near(law.integrals[0].mean.constant.value(), 2.25, 1e-14);
        assert_near(law.integrals[0].variance.value(), 18.0, 1e-14);
    }

    #[test]
    fn coupled_factors_match_van_loans_block_exponential() {
        let (speed, covariance) = ([0.0, -0.9, 1.4, 0.6], [2.0, -0.5, -0.5, 1.0]);
        let process = process(&speed, &[0.0, 0.0], &covariance);
        let (k, s) = (process.speed.values(), process.covariance.values());
        let spans = [0.25, 0.5, 1.0, 1.3, 2.0, 3.0];
        for (law, span) in Moments::over_each(&process, &[], &spans).iter().zip(spans) {
            let mut block = DMatrix::zeros(4, 4);
            block.view_mut((0, 0), (2, 2)).copy_from(&k);
            block.view_mut((0, 2), (2, 2)).copy_from(&s);
            block.view_mut((2, 2), (2, 2)).copy_from(&-k.transpose());
            let exponential = (block * span).exp();
            let transition = exponential.view((2, 2), (2, 2)).transpose();
            let covariance = &transition * exponential.view((0, 2), (2, 2));
            assert!((law.transition.values() - transition).amax() < 1e-13);
            assert!((law.covariance.values() - covariance).amax() < 1e-12);
        }
    }
}
