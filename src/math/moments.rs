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

mod layout;
mod spans;

use nalgebra::DVector;

use self::spans::Spans;
use super::matrix::Matrix;
use super::process::{Linear, Process, Root, add_roots};
use super::tape::Var;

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

/// The integral of a linear function of the process from 0 to `t`. Its covariance holds only without
/// roots.
#[derive(Clone, Debug)]
pub(crate) struct Integral {
    /// As a function of `X(0)`.
    pub mean: Linear,
    /// With `X(t)`.
    pub covariance: Vec<Var>,
}

impl Moments {
    /// The entries are not finite where the process overflows.
    pub fn over(process: &Process, rates: &[Linear], span: f64) -> Self {
        let spans = Spans { process: &process.as_diffusion(), rates };
        Self::of(&spans, &spans.over(span))
    }

    /// For ascending `spans`.
    pub fn over_each(process: &Process, rates: &[Linear], spans: &[f64]) -> Vec<Self> {
        let all = Spans { process: &process.as_diffusion(), rates };
        all.over_each(spans).iter().map(|law| Self::of(&all, law)).collect()
    }

    pub fn shift_values(&self) -> DVector<f64> {
        DVector::from_iterator(self.shift.len(), self.shift.iter().map(|entry| entry.value()))
    }

    pub fn covariance_at(&self, state: &[Var]) -> Matrix {
        add_roots(&self.covariance, &self.roots, |k| state[k])
    }

    fn of(spans: &Spans, z: &[Var]) -> Self {
        let at = spans.layout();
        let vector = |first: usize| z[first..first + at.size].to_vec();
        let covariance = |k: usize| Matrix::from_fn(at.size, |i, j| z[at.covariance(k, i, j)]);
        let root =
            |(k, root): (usize, &Root)| Root { factor: root.factor, slope: covariance(k + 1) };
        let integral = |k: usize| {
            let [constant, _, loadings, joint] = at.parts_of_integral(k);
            let mean = Linear { constant: z[constant], loadings: vector(loadings) };
            Integral { mean, covariance: vector(joint) }
        };
        Self {
            transition: Matrix::from_fn(at.size, |i, j| z[at.transition(i, j)]),
            shift: vector(at.shift(0)),
            covariance: covariance(0),
            roots: spans.process.roots.iter().enumerate().map(root).collect(),
            integrals: (0..spans.rates.len()).map(integral).collect(),
        }
    }
}

/// `-ln E[exp(-I)] = E[I] - Var[I] / 2` for the integral `I` of a rate along a Gaussian process, by the
/// positions of the rate and of the span.
pub(crate) fn gaussian_exponents(
    process: &Process,
    rates: &[Linear],
    spans: &[f64],
) -> impl Fn(usize, usize) -> Linear {
    let all = Spans { process, rates };
    let (at, laws) = (all.layout(), all.over_each(spans));
    move |rate, span| {
        let ([constant, variance, loadings, _], z) = (at.parts_of_integral(rate), &laws[span]);
        Linear {
            constant: z[constant] - z[variance] * 0.5,
            loadings: z[loadings..][..at.size].to_vec(),
        }
    }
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
            let law = Moments::over(
                &process(&[speed], &[drift], &[variance]),
                &[line(0.01, &[1.0])],
                span,
            );
            // Without a mean, the exponent is minus half the integral's variance.
            let centred = process(&[speed], &[0.0], &[variance]);
            let exponent =
                gaussian_exponents(&centred, &[line(0.0, &[1.0])], &[span])(0, 0).constant;
            let once = -(-speed * span).exp_m1() / speed;
            let twice = -(-2.0 * speed * span).exp_m1() / (2.0 * speed);
            let integral = &law.integrals[0];
            let pairs = [
                (law.shift[0], drift * once),
                (law.covariance[(0, 0)], variance * twice),
                (integral.mean.loadings[0], once),
                (integral.mean.constant, 0.01 * span + drift * (span - once) / speed),
                (exponent * -2.0, variance * (span - 2.0 * once + twice) / speed.powi(2)),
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
        let (process, rates) = (process(&[0.0], &[0.5], &[2.0]), [line(0.0, &[1.0])]);
        let law = Moments::over(&process, &rates, 3.0);
        let exponent = gaussian_exponents(&process, &rates, &[3.0])(0, 0).constant;
        assert_near(law.covariance[(0, 0)].value(), 6.0, 1e-14);
        assert_near(law.integrals[0].mean.constant.value(), 2.25, 1e-14);
        assert_near(exponent.value(), 2.25 - 18.0 / 2.0, 1e-14);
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
