//! Linear systems: `A x = b` by LU decomposition, and the least `|A x - b|` by QR.
//!
//! Rows and columns are first scaled by powers of two (Golub and Van Loan, 2013, section 3.5.2), so
//! that their units do not decide whether `A` counts as singular. It does when its condition number
//!
//! ```text
//! |A|₁ |A⁻¹|₁
//! ```
//!
//! is so large that rounding could leave the solution fewer than two digits.

use nalgebra::{DMatrix, Dyn, LU};

use super::named::{NamedMatrix, check_size};
use super::names::Axis::{Columns, Rows};
use crate::error::{Result, ensure, error};
use crate::math::dense::triangularised;

const MAX_CONDITION: f64 = 1e14;

/// The work of a decomposition grows with the cube of this, and Ctrl-C cannot stop it.
const MAX_ORDER: usize = 1000;

/// Scales each column to a largest entry near 1, and returns the factors.
fn scale_columns(matrix: &mut DMatrix<f64>) -> Vec<f64> {
    let rows = matrix.nrows();
    let scale = |column: &mut [f64]| {
        let largest = column.iter().fold(0.0, |largest, x| x.abs().max(largest));
        let factor = (-largest.log2().round()).clamp(-1000.0, 1000.0).exp2();
        column.iter_mut().for_each(|x| *x *= factor);
        factor
    };
    matrix.as_mut_slice().chunks_mut(rows).map(scale).collect()
}

fn scale_rows(mut matrix: DMatrix<f64>, factors: &[f64]) -> DMatrix<f64> {
    for column in matrix.as_mut_slice().chunks_mut(factors.len()) {
        column.iter_mut().zip(factors).for_each(|(x, factor)| *x *= factor);
    }
    matrix
}

/// `None` if the matrix is singular.
fn regular_lu(matrix: DMatrix<f64>) -> Option<LU<f64, Dyn, Dyn>> {
    let (norm, lu) = (matrix.one_norm(), matrix.lu());
    let inverse = lu.try_inverse().filter(|inverse| inverse.iter().all(|x| x.is_finite()))?;
    (norm * inverse.one_norm() < MAX_CONDITION).then_some(lu)
}

impl NamedMatrix {
    pub(super) fn check_square(&self) -> Result<()> {
        ensure!(self.values().is_square(), "this needs a square matrix, not a {}", self.shape());
        Ok(())
    }

    pub(super) fn check_order(&self) -> Result<()> {
        ensure!(
            self.count(Rows).min(self.count(Columns)) <= MAX_ORDER,
            "a {} is beyond the limit of {MAX_ORDER}×{MAX_ORDER} for a decomposition",
            self.shape()
        );
        Ok(())
    }

    fn check_system(&self, right: &Self) -> Result<()> {
        ensure!(
            self.count(Rows) == right.count(Rows),
            "a {} and a {} make no system, as they differ in their number of rows",
            self.shape(),
            right.shape()
        );
        self.names(Rows).paired(right.names(Rows))?;
        self.check_order()
    }

    fn solution(&self, right: &Self, values: DMatrix<f64>) -> Result<Self> {
        let solution = Self::labelled(values, self.names(Columns), right.names(Columns))?;
        Ok(solution.vector_if(right.is_vector()))
    }

    fn solved(&self, right: DMatrix<f64>) -> Result<DMatrix<f64>> {
        let mut scaled = self.values().transpose();
        let row_factors = scale_columns(&mut scaled);
        scaled.transpose_mut();
        let column_factors = scale_columns(&mut scaled);
        let solution = regular_lu(scaled).and_then(|lu| lu.solve(&scale_rows(right, &row_factors)));
        let solution = solution.ok_or_else(|| {
            error!("the {} is singular, or so nearly that rounding would decide", self.shape())
        })?;
        Ok(scale_rows(solution, &column_factors))
    }

    pub fn solve(&self, right: &Self) -> Result<Self> {
        self.check_system(right)?;
        self.check_square()
            .map_err(|error| error!("{error}; .least_squares(b) takes a tall one"))?;
        self.solution(right, self.solved(right.values().clone())?)
    }

    pub fn inverse(&self) -> Result<Self> {
        self.check_square().and_then(|()| self.check_order())?;
        let values = self.solved(DMatrix::identity(self.count(Rows), self.count(Rows)))?;
        Self::labelled(values, self.names(Columns), self.names(Rows))
    }

    pub fn determinant(&self) -> Result<f64> {
        self.check_square().and_then(|()| self.check_order())?;
        let lu = self.values().clone().lu();
        let (determinant, is_zero) = (lu.determinant(), !lu.is_invertible());
        ensure!(
            is_zero || determinant.is_normal(),
            "the determinant is too large or too small for a number; \
             the sum of .singular_values().log() is the logarithm of its size"
        );
        Ok(if is_zero { 0.0 } else { determinant })
    }

    pub fn least_squares(&self, right: &Self) -> Result<Self> {
        self.check_system(right)?;
        let shape = || self.shape();
        ensure!(self.count(Rows) >= self.count(Columns), "a {} has too few rows", shape());
        check_size(self.count(Columns), right.count(Columns))?;
        let mut scaled = self.values().clone();
        let factors = scale_columns(&mut scaled);
        let [r, turned] = triangularised(scaled, right.values().clone());
        let solution = regular_lu(r).and_then(|lu| lu.solve(&turned));
        let solution = solution.ok_or_else(|| {
            error!("the columns of the {} are collinear, so the problem is singular", shape())
        })?;
        self.solution(right, scale_rows(solution, &factors))
    }
}
