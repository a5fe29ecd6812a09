//! Sums, products and statistics of matrices. Only a number pairs with a matrix of another shape.

use nalgebra::DMatrix;

use super::named::{NamedMatrix, check_size};
use super::names::Axis::{Columns, Rows};
use super::names::{Axis, Names};
use crate::error::{Result, ensure};
use crate::interrupt::Interrupt;
use crate::math::dense::{dot, product, scatter};
use crate::math::statistics::mean;

impl NamedMatrix {
    pub fn identity(size: usize) -> Result<Self> {
        check_size(size, size)?;
        Self::new(DMatrix::identity(size, size))
    }

    /// Without `columns`, a vector.
    pub fn filled(value: f64, rows: usize, columns: Option<usize>) -> Result<Self> {
        check_size(rows, columns.unwrap_or(1))?;
        let values = DMatrix::repeat(rows, columns.unwrap_or(1), value);
        Ok(Self::new(values)?.vector_if(columns.is_none()))
    }

    pub fn cells(&self) -> &[f64] {
        self.values().as_slice()
    }

    pub fn map(&self, function: &dyn Fn(f64) -> f64) -> Result<Self> {
        self.with_values(self.values().map(function))
    }

    pub fn try_map(&self, function: &dyn Fn(f64) -> Result<f64>) -> Result<Self> {
        let cells = self.cells().iter().map(|&x| function(x)).collect::<Result<_>>()?;
        self.with_values(DMatrix::from_vec(self.count(Rows), self.count(Columns), cells))
    }

    /// Cell by cell. `verb` names the operation in an error.
    pub fn zip(
        &self,
        other: &Self,
        verb: &str,
        function: impl Fn(f64, f64) -> f64,
    ) -> Result<Self> {
        ensure!(
            self.values().shape() == other.values().shape(),
            "cannot {verb} a {} and a {} cell by cell, as their shapes differ",
            self.shape(),
            other.shape()
        );
        let names = |axis| self.names(axis).paired(other.names(axis));
        let cells = self.cells().iter().zip(other.cells()).map(|(&a, &b)| function(a, b));
        let values = DMatrix::from_vec(self.count(Rows), self.count(Columns), cells.collect());
        let result = Self::labelled(values, names(Rows)?, names(Columns)?)?;
        Ok(result.vector_if(self.is_vector() || other.is_vector()))
    }

    pub fn product(&self, other: &Self) -> Result<Self> {
        ensure!(
            self.count(Columns) == other.count(Rows),
            "cannot multiply a {} by a {}: `*` is the matrix product, which needs as many columns on \
             its left as rows on its right{}",
            self.shape(),
            other.shape(),
            if self.values().shape() == other.values().shape() {
                "; a.times(b) works cell by cell"
            } else {
                ""
            }
        );
        check_size(self.count(Rows), other.count(Columns))?;
        self.names(Columns).paired(other.names(Rows))?;
        let values = product(self.values(), other.values());
        let result = Self::labelled(values, self.names(Rows), other.names(Columns))?;
        Ok(result.vector_if(other.is_vector()))
    }

    /// By repeated squaring.
    pub fn power(&self, exponent: i64, interrupt: &Interrupt) -> Result<Self> {
        self.check_square()?;
        let base = if exponent < 0 { self.inverse()? } else { self.clone() };
        let mut result = base.with_values(DMatrix::identity(self.count(Rows), self.count(Rows)))?;
        let times = exponent.unsigned_abs();
        for bit in (0..u64::BITS - times.leading_zeros()).rev() {
            interrupt.check()?;
            result = result.product(&result)?;
            if times >> bit & 1 == 1 {
                result = result.product(&base)?;
            }
        }
        Ok(result)
    }

    pub fn transpose(&self) -> Result<Self> {
        Self::labelled(self.values().transpose(), self.names(Columns), self.names(Rows))
    }

    pub fn kronecker(&self, other: &Self) -> Result<Self> {
        let size = |axis| self.count(axis) * other.count(axis);
        check_size(size(Rows), size(Columns))?;
        let result = Self::new(self.values().kronecker(other.values()))?;
        Ok(result.vector_if(self.is_vector() && other.is_vector()))
    }

    /// The sum of the products of the cells.
    pub fn dot(&self, other: &Self) -> Result<f64> {
        Ok(self.zip(other, "multiply", |a, b| a * b)?.values().sum())
    }

    pub fn trace(&self) -> Result<f64> {
        self.check_square()?;
        Ok(self.values().trace())
    }

    /// The Euclidean or Frobenius norm, whose squares cannot overflow or vanish.
    pub fn norm(&self) -> f64 {
        match dot(self.cells(), self.cells()) {
            squares @ 1e-280..f64::INFINITY => squares.sqrt(),
            _ => self.cells().iter().fold(0.0, |norm, &x| x.hypot(norm)),
        }
    }

    /// A vector with one figure for each row, or for each column.
    pub fn along(&self, axis: Axis, statistic: fn(&[f64]) -> f64) -> Result<Self> {
        let lines = if axis == Rows { &self.transpose()? } else { self };
        let figures = lines.cells().chunks(lines.count(Rows)).map(statistic).collect();
        let values = DMatrix::from_vec(self.count(axis), 1, figures);
        Ok(Self::labelled(values, self.names(axis), Names::NONE)?.vector_if(true))
    }

    /// Down each column.
    pub fn cumulative_sum(&self) -> Result<Self> {
        let mut sums = self.values().clone();
        for column in sums.as_mut_slice().chunks_mut(self.count(Rows)) {
            (1..column.len()).for_each(|i| column[i] += column[i - 1]);
        }
        self.with_values(sums)
    }

    /// Each column less its mean.
    pub fn centred(&self) -> Result<Self> {
        let mut values = self.values().clone();
        for column in values.as_mut_slice().chunks_mut(self.count(Rows)) {
            let mean = mean(column).unwrap_or_default();
            column.iter_mut().for_each(|x| *x -= mean);
        }
        self.with_values(values)
    }

    /// Between the columns, with divisor `rows - 1`.
    pub fn covariance(&self) -> Result<Self> {
        ensure!(
            self.count(Rows) > 1,
            "a covariance needs two rows, but this is a {}",
            self.shape()
        );
        let (rows, size) = self.values().shape();
        check_size(size, size)?;
        let means: Vec<f64> = self.cells().chunks(rows).filter_map(mean).collect();
        let values = scatter(self.values(), &means) / (rows - 1) as f64;
        Self::labelled(values, self.names(Columns), self.names(Columns))
    }
}
