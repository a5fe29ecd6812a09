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

use super::matrix::{Matrix, packed};
use super::process::{Linear, Process, Root, add_roots};
use super::tape::Var;
use super::tape::flow::{Inflow, flow};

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

    /// The Taylor series of the moment equations.
    fn series(process: &Process, rates: &[Linear], span: f64) -> Self {
        let at = Layout { size: process.size(), roots: process.roots.len() };
        let mut start = vec![0.0; at.integral(rates.len())];
        start[Layout::ONE] = 1.0;
        (0..at.size).for_each(|i| start[at.transition(i, i)] = 1.0);
        // A Gaussian covariance starts at order 1 of the series; the variance of an integral, and
        // the covariance of a root that starts at zero with what it feeds, at order 3.
        let lead = if rates.is_empty() && process.roots.is_empty() { 1 } else { 3 };
        let order = lead + terms_needed(2.0 * process.speed.norm() * span);
        let z = flow(at.equations(process, rates), &start, span, order);

        let vector = |first: usize| z[first..first + at.size].to_vec();
        let covariance = |k: usize| Matrix::from_fn(at.size, |i, j| z[at.covariance(k, i, j)]);
        let root =
            |(k, root): (usize, &Root)| Root { factor: root.factor, slope: covariance(k + 1) };
        let integral = |k: usize| {
            let [constant, variance, loadings, joint] = at.parts_of_integral(k);
            let mean = Linear { constant: z[constant], loadings: vector(loadings) };
            Integral { mean, variance: z[variance], covariance: vector(joint) }
        };
        Self {
            transition: Matrix::from_fn(at.size, |i, j| z[at.transition(i, j)]),
            shift: vector(at.shift(0)),
            covariance: covariance(0),
            roots: process.roots.iter().enumerate().map(root).collect(),
            integrals: (0..rates.len()).map(integral).collect(),
        }
    }
}

/// Where each moment lies in one vector of unknowns.
#[derive(Clone, Copy)]
struct Layout {
    size: usize,
    roots: usize,
}

impl Layout {
    /// An unknown that stays 1, and so makes the equations linear.
    const ONE: usize = 0;

    fn shift(self, i: usize) -> usize {
        1 + i
    }

    fn transition(self, i: usize, j: usize) -> usize {
        self.shift(self.size) + i * self.size + j
    }

    /// Matrix 0 is the covariance, and the others are the roots' slopes.
    fn covariance(self, matrix: usize, i: usize, j: usize) -> usize {
        self.transition(self.size, 0) + matrix * packed(self.size, 0) + packed(i, j)
    }

    fn integral(self, k: usize) -> usize {
        self.covariance(1 + self.roots, 0, 0) + k * (2 + 2 * self.size)
    }

    /// The constant of its mean, its variance, its first loading, and its covariance with the first factor.
    fn parts_of_integral(self, k: usize) -> [usize; 4] {
        [0, 1, 2, 2 + self.size].map(|offset| self.integral(k) + offset)
    }

    /// The time derivative of each moment.
    fn equations(self, process: &Process, rates: &[Linear]) -> Vec<Inflow> {
        let (all, mut inflows) = (0..self.size, Vec::with_capacity(12 * self.size * self.size));
        let mut add = |target: usize, weight: Var, source: usize| {
            if !weight.is_zero() {
                inflows.push(Inflow { target, source, weight });
            }
        };
        for i in all.clone() {
            add(self.shift(i), process.drift[i], Self::ONE);
            for j in 0..=i {
                add(self.covariance(0, i, j), process.covariance[(i, j)], Self::ONE);
                for Root { factor, slope } in
                    process.roots.iter().filter(|r| !r.slope[(i, j)].is_zero())
                {
                    add(self.covariance(0, i, j), slope[(i, j)], self.shift(*factor));
                    for (k, from) in process.roots.iter().enumerate() {
                        add(
                            self.covariance(k + 1, i, j),
                            slope[(i, j)],
                            self.transition(*factor, from.factor),
                        );
                    }
                }
            }
            for k in all.clone().filter(|&k| !process.speed[(i, k)].is_zero()) {
                let pull = -process.speed[(i, k)];
                add(self.shift(i), pull, self.shift(k));
                for j in all.clone() {
                    add(self.transition(i, j), pull, self.transition(k, j));
                    let both = if i == j { pull * 2.0 } else { pull };
                    (0..=self.roots).for_each(|m| {
                        add(self.covariance(m, i, j), both, self.covariance(m, k, j))
                    });
                }
            }
        }
        for (r, rate) in rates.iter().enumerate() {
            let [constant, variance, loadings, joint] = self.parts_of_integral(r);
            add(constant, rate.constant, Self::ONE);
            for i in all.clone() {
                add(constant, process.drift[i], loadings + i);
                add(variance, rate.loadings[i] * 2.0, joint + i);
                add(loadings + i, rate.loadings[i], Self::ONE);
                for k in all.clone() {
                    add(loadings + i, -process.speed[(k, i)], loadings + k);
                    add(joint + i, -process.speed[(i, k)], joint + k);
                    add(joint + i, rate.loadings[k], self.covariance(0, i, k));
                }
            }
        }
        inflows
    }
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
