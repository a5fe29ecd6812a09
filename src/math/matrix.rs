//! Small square matrices and vectors of differentiable numbers.
//!
//! A linear system is solved in plain numbers for `x0`, and then takes one step of iterative
//! refinement (Wilkinson, 1963) on the tape: `x = x0 + A^-1 (b - A x0)`. That step has the exact
//! differential `dx = A^-1 (db - dA x)`, so the elimination itself is never recorded.

use std::ops::Index;

use nalgebra::{DMatrix, DVector};

use super::tape::Var;

/// Where an entry of a symmetric matrix lies in its lower triangle, by rows.
pub(crate) fn packed(i: usize, j: usize) -> usize {
    let (row, column) = (i.max(j), i.min(j));
    row * (row + 1) / 2 + column
}

/// A square matrix, stored by rows.
#[derive(Clone, Debug)]
pub(crate) struct Matrix {
    size: usize,
    entries: Vec<Var>,
}

impl Matrix {
    pub fn from_rows(size: usize, entries: Vec<Var>) -> Self {
        assert_eq!(entries.len(), size * size);
        Self { size, entries }
    }

    pub fn from_fn(size: usize, mut entry: impl FnMut(usize, usize) -> Var) -> Self {
        let mut entries = Vec::with_capacity(size * size);
        for i in 0..size {
            entries.extend((0..size).map(|j| entry(i, j)));
        }
        Self { size, entries }
    }

    /// Calls `entry` on the lower triangle only.
    pub fn symmetric(size: usize, mut entry: impl FnMut(usize, usize) -> Var) -> Self {
        let mut entries = vec![Var::ZERO; size * size];
        for i in 0..size {
            for j in 0..=i {
                entries[i * size + j] = entry(i, j);
                entries[j * size + i] = entries[i * size + j];
            }
        }
        Self { size, entries }
    }

    pub fn zeros(size: usize) -> Self {
        Self { size, entries: vec![Var::ZERO; size * size] }
    }

    pub fn size(&self) -> usize {
        self.size
    }

    pub fn entries(&self) -> &[Var] {
        &self.entries
    }

    #[inline]
    pub fn row(&self, i: usize) -> impl Iterator<Item = Var> + '_ {
        self.entries[i * self.size..][..self.size].iter().copied()
    }

    #[inline]
    pub fn column(&self, j: usize) -> impl Iterator<Item = Var> + '_ {
        (0..self.size).map(move |i| self[(i, j)])
    }

    /// `offset + self * vector`.
    pub fn affine(&self, offset: &[Var], vector: &[Var]) -> Vec<Var> {
        let entry = |i: usize| offset[i].plus_dot(self.row(i).zip(vector.iter().copied()));
        (0..self.size).map(entry).collect()
    }

    /// `offset + self' * vector`.
    pub fn affine_transposed(&self, offset: &[Var], vector: &[Var]) -> Vec<Var> {
        let entry = |j: usize| offset[j].plus_dot(self.column(j).zip(vector.iter().copied()));
        (0..self.size).map(entry).collect()
    }

    pub fn values(&self) -> DMatrix<f64> {
        DMatrix::from_fn(self.size, self.size, |i, j| self[(i, j)].value())
    }

    /// The Frobenius norm, which bounds the growth of both the matrix and its transpose.
    pub fn norm(&self) -> f64 {
        self.entries.iter().map(|entry| entry.value().powi(2)).sum::<f64>().sqrt()
    }

    /// Solves `self * x = right`, given the inverse of the matrix's values.
    pub fn solve_with(&self, inverse: &DMatrix<f64>, right: &[Var]) -> Vec<Var> {
        let guess = inverse * DVector::from_iterator(self.size, right.iter().map(|r| r.value()));
        let negated: Vec<Var> = guess.iter().map(|&x| Var::constant(-x)).collect();
        let residual = self.affine(right, &negated);
        (0..self.size)
            .map(|i| {
                let row = (0..self.size).map(|j| (Var::constant(inverse[(i, j)]), residual[j]));
                Var::constant(guess[i]).plus_dot(row)
            })
            .collect()
    }
}

impl Index<(usize, usize)> for Matrix {
    type Output = Var;
    #[inline]
    fn index(&self, (i, j): (usize, usize)) -> &Var {
        &self.entries[i * self.size + j]
    }
}
