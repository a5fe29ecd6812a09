//! Affine jump-diffusions (Duffie, Pan and Singleton, 2000), and linear functions of their state.
//!
//! ```text
//! dX = (drift - speed X) dt + dM + dJ,   Cov(dM) = (covariance + Σ slope_k X_k) dt.
//! ```
//!
//! The sum is over the square-root factors, here called roots. `J` adds up jumps of exponential
//! size, which come at constant rates. A process with neither roots nor jumps is Gaussian.

use std::borrow::Cow;

use super::matrix::Matrix;
use super::tape::Var;

/// The factor of a root must depend on those of other roots alone, so that it stays non-negative.
#[derive(Clone, Debug)]
pub(crate) struct Process {
    pub speed: Matrix,
    pub drift: Vec<Var>,
    pub covariance: Matrix,
    pub roots: Vec<Root>,
    pub jumps: Vec<Jump>,
}

/// The jumps of one factor, which are independent of all else.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Jump {
    pub factor: usize,
    /// Their mean number in a year.
    pub rate: Var,
    /// Their mean size, which is negative for jumps down.
    pub size: Var,
}

/// How a covariance grows with one square-root factor.
#[derive(Clone, Debug)]
pub(crate) struct Root {
    pub factor: usize,
    pub slope: Matrix,
}

/// The function `constant + loadings . X`.
#[derive(Clone, Debug)]
pub(crate) struct Linear {
    pub constant: Var,
    pub loadings: Vec<Var>,
}

/// `base` plus each root's slope times the `weight` of its factor.
pub(crate) fn add_roots(base: &Matrix, roots: &[Root], weight: impl Fn(usize) -> Var) -> Matrix {
    Matrix::symmetric(base.size(), |i, j| {
        base[(i, j)].plus_dot(roots.iter().map(|root| (weight(root.factor), root.slope[(i, j)])))
    })
}

impl Process {
    pub fn size(&self) -> usize {
        self.drift.len()
    }

    pub fn is_root(&self, factor: usize) -> bool {
        self.roots.iter().any(|root| root.factor == factor)
    }

    pub fn jump_of(&self, factor: usize) -> Option<&Jump> {
        self.jumps.iter().find(|jump| jump.factor == factor)
    }

    /// The process without jumps that has the same first two moments: they add `rate size` to a
    /// drift, and `2 rate size²` to a variance.
    pub fn as_diffusion(&self) -> Cow<'_, Self> {
        if self.jumps.is_empty() {
            return Cow::Borrowed(self);
        }
        let (mut drift, mut variances) = (self.drift.clone(), vec![Var::ZERO; self.size()]);
        for &Jump { factor, rate, size } in &self.jumps {
            let mean = rate * size;
            drift[factor] = drift[factor] + mean;
            variances[factor] = variances[factor] + mean * size * 2.0;
        }
        let covariance = Matrix::symmetric(self.size(), |i, j| {
            self.covariance[(i, j)] + if i == j { variances[i] } else { Var::ZERO }
        });
        Cow::Owned(Self { drift, covariance, jumps: Vec::new(), ..self.clone() })
    }

    /// Of the shocks other than jumps, per unit of time.
    pub fn covariance_at(&self, state: &[Var]) -> Matrix {
        add_roots(&self.covariance, &self.roots, |k| state[k])
    }

    /// Whether factor `source` enters the drift or the volatility of factor `target`.
    pub fn feeds(&self, source: usize, target: usize) -> bool {
        let scales = |root: &Root| root.factor == source && !root.slope[(target, target)].is_zero();
        !self.speed[(target, source)].is_zero() || self.roots.iter().any(scales)
    }

    /// Whether one of two factors feeds the other, or their shocks are correlated.
    pub fn links(&self, a: usize, b: usize) -> bool {
        self.feeds(a, b) || self.feeds(b, a) || self.correlates(a, b)
    }

    pub fn correlates(&self, a: usize, b: usize) -> bool {
        let mut covariances = self.roots.iter().map(|root| &root.slope).chain([&self.covariance]);
        covariances.any(|matrix| !matrix[(a, b)].is_zero())
    }

    /// The factors that a function depends on, now or later.
    pub fn sources(&self, line: &Linear) -> Vec<bool> {
        reachable(line.loadings.iter().map(|b| !b.is_zero()).collect(), |j, i| self.feeds(j, i))
    }
}

/// Marks every `j` with `joins(j, i)` for some marked `i`, until there is no more.
pub(crate) fn reachable(mut marked: Vec<bool>, joins: impl Fn(usize, usize) -> bool) -> Vec<bool> {
    let size = marked.len();
    while let Some(j) =
        (0..size).find(|&j| !marked[j] && (0..size).any(|i| marked[i] && joins(j, i)))
    {
        marked[j] = true;
    }
    marked
}

impl Linear {
    pub fn zero(size: usize) -> Self {
        Self { constant: Var::ZERO, loadings: vec![Var::ZERO; size] }
    }

    /// One factor itself.
    pub fn unit(size: usize, factor: usize) -> Self {
        let loadings = (0..size).map(|k| Var::constant(f64::from(k == factor))).collect();
        Self { constant: Var::ZERO, loadings }
    }

    pub fn scaled(&self, factor: f64) -> Self {
        Self {
            constant: self.constant * factor,
            loadings: self.loadings.iter().map(|&b| b * factor).collect(),
        }
    }

    /// `self + factor * other`.
    pub fn plus(&self, factor: Var, other: &Self) -> Self {
        let add = |a: Var, b: Var| a.plus_dot([(factor, b)]);
        Self {
            constant: add(self.constant, other.constant),
            loadings: self.loadings.iter().zip(&other.loadings).map(|(&a, &b)| add(a, b)).collect(),
        }
    }

    pub fn at(&self, state: &[f64]) -> f64 {
        let terms = self.loadings.iter().zip(state).map(|(b, x)| b.value() * x);
        self.constant.value() + terms.sum::<f64>()
    }

    /// The lowest value that the function can take, if it has one.
    pub fn floor(&self, process: &Process) -> Option<f64> {
        let is_bounded =
            |(k, b): (usize, &Var)| b.value() == 0.0 || b.value() > 0.0 && process.is_root(k);
        self.loadings.iter().enumerate().all(is_bounded).then_some(self.constant.value())
    }
}
