//! A function `f` in the terms of a log-likelihood `l`, which the optimiser climbs:
//!
//! ```text
//! l = -f / unit                for any function,
//! l = -500 ln(1 + f / floor)   for a sum of squares.
//! ```
//!
//! `unit` and `floor` come from the function's own curvature, so that neither its units nor those of
//! the unknowns matter. The information is the Hessian with its negative eigenvalues turned, or for
//! squares at first `2 J'J`, as in Gauss-Newton. The factor 500 makes the optimiser go on to BFGS
//! once a step gains less than a tenth. Each slope over its unknown's reach
//! is added to the diagonal: this limits the steps, as in Levenberg-Marquardt, and ends at zero.

use nalgebra::{DMatrix, DVector};

use super::differences::{SPACING, Site};
use super::problem::{Goal, Problem};
use crate::error::Result;
use crate::estimate::optimiser::Objective;
use crate::math::spectrum::symmetric_eigen;

const WEIGHT_OF_SQUARES: f64 = 500.0;

/// In spacings: how far a step should go at most, and a spacing stays valid.
const REACH: f64 = 1000.0;
const VALIDITY: f64 = 30.0;

#[derive(Clone, Copy)]
pub(super) enum Scale {
    Unit(f64),
    Floor(f64),
}

impl Scale {
    pub fn size(self) -> f64 {
        let (Self::Unit(size) | Self::Floor(size)) = self;
        size
    }

    pub fn height(self, value: f64) -> f64 {
        match self {
            Self::Unit(unit) => -value / unit,
            Self::Floor(floor) => -WEIGHT_OF_SQUARES * (value / floor).ln_1p(),
        }
    }

    /// The inverse of [`height`](Self::height).
    pub fn value(self, height: f64) -> f64 {
        match self {
            Self::Unit(unit) => -height * unit,
            Self::Floor(floor) => floor * (-height / WEIGHT_OF_SQUARES).exp_m1(),
        }
    }

    /// How fast the height falls as the value rises.
    pub fn rate(self, value: f64) -> f64 {
        match self {
            Self::Unit(unit) => unit.recip(),
            Self::Floor(floor) => WEIGHT_OF_SQUARES / (value + floor),
        }
    }
}

pub(super) struct Surface<'a> {
    pub problem: &'a Problem<'a>,
    pub scale: Scale,
    /// The last at which the function succeeded.
    pub point: Vec<f64>,
    pub outputs: DVector<f64>,
    /// Each with the unknown's value where it was measured.
    spacings: Vec<Option<(f64, f64)>>,
    /// The derivatives that are known, and the point that they belong to.
    known: (Vec<f64>, Option<DMatrix<f64>>, Option<DMatrix<f64>>),
}

impl<'a> Surface<'a> {
    pub fn new(problem: &'a Problem<'a>, scale: Scale) -> Self {
        let (point, outputs) = (Vec::new(), DVector::zeros(0));
        let spacings = vec![None; problem.unknowns.len()];
        Self { problem, scale, point, outputs, spacings, known: Default::default() }
    }

    pub fn site(&self) -> Site<'_> {
        Site { problem: self.problem, point: &self.point, outputs: &self.outputs }
    }

    pub fn level(&self) -> f64 {
        self.problem.value(&self.outputs)
    }

    pub fn spacings(&mut self) -> Vec<f64> {
        for (k, &x) in self.point.iter().enumerate() {
            let is_valid = |(spacing, at): (f64, f64)| {
                (x - at).abs() <= VALIDITY * spacing && (x - at).abs() <= 0.7 * at.abs()
            };
            if !self.spacings[k].is_some_and(is_valid) {
                self.spacings[k] = Some((self.site().spacing(k), x));
            }
        }
        self.spacings.iter().flatten().map(|&(spacing, _)| spacing).collect()
    }

    /// Of the outputs, with a column for each unknown.
    pub fn jacobian(&mut self) -> DMatrix<f64> {
        if let (point, Some(jacobian), _) = &self.known
            && *point == self.point
        {
            return jacobian.clone();
        }
        let spacings = self.spacings().into_iter().enumerate();
        let columns: Vec<_> = spacings.map(|(k, spacing)| self.site().slopes(k, spacing)).collect();
        let jacobian = DMatrix::from_columns(&columns);
        self.known = (self.point.clone(), Some(jacobian.clone()), None);
        jacobian
    }

    /// The derivatives of the value by the outputs.
    fn weights(&self) -> DVector<f64> {
        match self.problem.goal {
            Goal::Value => DVector::repeat(1, 1.0),
            Goal::Squares => 2.0 * &self.outputs,
        }
    }

    fn slopes(&mut self) -> DVector<f64> {
        self.jacobian().tr_mul(&self.weights())
    }

    /// For squares, `is_exact` adds the curvature of the residuals.
    pub fn hessian(&mut self, is_exact: bool) -> DMatrix<f64> {
        let (jacobian, is_squares) = (self.jacobian(), self.problem.goal == Goal::Squares);
        let mut hessian = jacobian.tr_mul(&jacobian);
        if is_squares {
            hessian *= 2.0
        } else {
            hessian.fill(0.0)
        }
        if is_exact || !is_squares {
            let spacings = self.spacings();
            let known = self.known.2.take();
            let bend = known.unwrap_or_else(|| self.site().curvature(&self.weights(), &spacings));
            hessian += &*self.known.2.insert(bend);
        }
        hessian
    }

    /// Fits the scale to the function around the point. A `size` is the change in the value, by the
    /// parabola, as one unknown moves by its own size.
    pub fn rescale(&mut self) {
        let (hessian, slopes, spacings) = (self.hessian(false), self.slopes(), self.spacings());
        let size = |(k, length): (usize, f64)| match self.problem.goal {
            Goal::Value => (hessian[(k, k)].abs() * length + slopes[k].abs()) * length,
            Goal::Squares => hessian[(k, k)] * length * length,
        };
        let sizes = spacings.iter().map(|spacing| spacing / SPACING).enumerate().map(size);
        let sizes: Vec<f64> = sizes.filter(|size| size.is_normal()).collect();
        let least = sizes.iter().copied().reduce(f64::min).unwrap_or_default();
        let most = sizes.iter().copied().fold(0.0, f64::max);
        // With the optimiser's tolerance of 10⁻⁶, a gain that counts must stand out from rounding.
        let (level, usable) = (self.level().abs(), |size: f64| size.max(1e-150));
        self.scale = match self.problem.goal {
            Goal::Value => Scale::Unit(usable(
                (1e-4 * least).min(1e-2 * level).max(1e-8 * most).max(1e-7 * level),
            )),
            Goal::Squares => {
                Scale::Floor(usable((1e-12 * least).max(1e-18 * most).max(1e-30 * level)))
            }
        };
    }

    fn information_from(&mut self, is_exact: bool) -> DMatrix<f64> {
        let (mut hessian, slopes) = (self.hessian(is_exact), self.slopes());
        let spacings = self.spacings();
        let restraint =
            DVector::from_fn(slopes.len(), |k, _| slopes[k].abs() / (REACH * spacings[k]));
        let restraint = restraint.map(|entry| if entry.is_finite() { entry } else { 0.0 });
        if is_exact || self.problem.goal == Goal::Value {
            // On a bound, the curvature beyond it must not distort that of the others.
            for (k, unknown) in self.problem.unknowns.iter().enumerate() {
                let (lower, upper) = unknown.bounds;
                if self.point[k] == if slopes[k] > 0.0 { lower } else { upper } {
                    let own = hessian[(k, k)];
                    hessian.fill_row(k, 0.0);
                    hessian.fill_column(k, 0.0);
                    hessian[(k, k)] = own;
                }
            }
            let sizes = (hessian.diagonal().abs() + &restraint).map(f64::sqrt);
            hessian = turned_positive(&hessian, &sizes);
        }
        (hessian + DMatrix::from_diagonal(&restraint)) * self.scale.rate(self.level())
    }
}

/// With each row and column divided by its size, or zero if that is.
pub(super) fn standardised(matrix: &DMatrix<f64>, sizes: &DVector<f64>) -> DMatrix<f64> {
    matrix.map_with_location(
        |j, k, x| if sizes[j] * sizes[k] > 0.0 { x / sizes[j] / sizes[k] } else { 0.0 },
    )
}

fn turned_positive(hessian: &DMatrix<f64>, sizes: &DVector<f64>) -> DMatrix<f64> {
    let Some(mut eigen) = symmetric_eigen(standardised(hessian, sizes)) else {
        return DMatrix::zeros(sizes.len(), sizes.len());
    };
    eigen.eigenvalues = eigen.eigenvalues.abs();
    eigen.recompose().map_with_location(|j, k, x| x * sizes[j] * sizes[k])
}

impl Objective for Surface<'_> {
    fn value(&mut self, point: &[f64]) -> Result<f64> {
        if point != self.point {
            (self.outputs, self.point) = (self.problem.outputs(point)?, point.to_vec());
        }
        Ok(self.scale.height(self.level()))
    }

    fn gradient(&mut self) -> Vec<f64> {
        (self.slopes() * -self.scale.rate(self.level())).as_slice().to_vec()
    }

    fn information(&mut self) -> DMatrix<f64> {
        self.information_from(true)
    }

    fn rough_information(&mut self) -> DMatrix<f64> {
        self.information_from(false)
    }

    /// The whole function is one observation.
    fn scores(&mut self) -> DMatrix<f64> {
        DMatrix::from_vec(1, self.point.len(), self.gradient())
    }
}
