//! Decompositions and the exponential, from `nalgebra`:
//!
//! ```text
//! A = L L',    A = Q R,    A V = V Λ,    A = U S V',    exp A = Σ Aᵏ / k!
//! ```
//!
//! Each eigenvector and singular vector has length 1, and its largest entry is positive.

use nalgebra::{Complex, DMatrix, Dyn, SVD};

use super::named::NamedMatrix;
use super::names::Axis::{Columns, Rows};
use super::names::Names;
use crate::error::{Error, Result, bail, ensure, error};
use crate::interrupt::Interrupt;
use crate::math::spectrum::{eigenvalues, leading_eigen};

/// What counts as rounding error, as a share of the entries' size.
const ROUNDING: f64 = 1e-10;

/// Beyond this norm the powers in the exponential's approximation overflow.
const MAX_EXPONENT: f64 = 1e9;

/// Each eigenvector of a matrix that is not symmetric takes a decomposition of its own.
const MAX_UNSYMMETRIC: usize = 200;

fn no_convergence() -> Error {
    error!("the decomposition did not converge")
}

/// By descending singular value.
fn svd(matrix: DMatrix<f64>, with_vectors: bool) -> Result<SVD<f64, Dyn, Dyn>> {
    let found = matrix.try_svd_unordered(with_vectors, with_vectors, 5.0 * f64::EPSILON, 100_000);
    let mut found = found
        .filter(|found| found.singular_values.iter().all(|value| value.is_finite()))
        .ok_or_else(no_convergence)?;
    found.sort_by_singular_values();
    Ok(found)
}

/// For each column, the sign of its largest entry. Of two that differ by rounding, the first counts.
fn signs(vectors: &DMatrix<f64>) -> Vec<f64> {
    let sign = |column: &[f64]| {
        let larger = |a: f64, &b: &f64| if b.abs() > a.abs() + ROUNDING { b } else { a };
        column.iter().fold(0.0, larger).signum()
    };
    vectors.as_slice().chunks(vectors.nrows()).map(sign).collect()
}

fn signed(mut vectors: DMatrix<f64>, signs: &[f64]) -> DMatrix<f64> {
    vectors.column_iter_mut().zip(signs).for_each(|(mut column, &sign)| column *= sign);
    vectors
}

impl NamedMatrix {
    fn check_decomposable(&self) -> Result<()> {
        self.check_square().and_then(|()| self.check_order())
    }

    /// The first cell that differs from its mirror image by more than rounding.
    fn asymmetry(&self) -> Option<(usize, usize)> {
        let a = self.values();
        let differs = |&(i, j): &(usize, usize)| {
            let size = a[(i, i)].abs().sqrt() * a[(j, j)].abs().sqrt() + a[(i, j)].abs();
            (a[(i, j)] - a[(j, i)]).abs() > ROUNDING * size
        };
        (0..a.nrows()).flat_map(|i| (0..i).map(move |j| (i, j))).find(differs)
    }

    /// The lower factor.
    pub fn cholesky(&self) -> Result<Self> {
        self.check_decomposable()?;
        if let Some((i, j)) = self.asymmetry() {
            bail!("the matrix is not symmetric: its cells ({i}, {j}) and ({j}, {i}) differ");
        }
        let factor = self.values().clone().cholesky().map(|factor| factor.unpack());
        let is_regular = |factor: &DMatrix<f64>| {
            let share = |k: usize| factor[(k, k)].powi(2) / self.values()[(k, k)];
            (0..factor.nrows()).all(|k| share(k) > 4.0 * f64::EPSILON)
        };
        self.with_values(factor.filter(is_regular).ok_or_else(|| {
            error!("the matrix is not positive definite: an eigenvalue is zero or negative")
        })?)
    }

    /// `Q` has orthonormal columns, and `R` is upper triangular.
    pub fn qr(&self) -> Result<[Self; 2]> {
        self.check_order()?;
        let (q, r) = self.values().clone().qr().unpack();
        Ok([
            Self::labelled(q, self.names(Rows), Names::NONE)?,
            Self::labelled(r, Names::NONE, self.names(Columns))?,
        ])
    }

    /// By descending real part.
    pub fn eigenvalues(&self) -> Result<Vec<Complex<f64>>> {
        self.check_decomposable()?;
        if self.asymmetry().is_none() {
            let found =
                leading_eigen(self.values(), self.count(Rows)).ok_or_else(no_convergence)?;
            return Ok(found.0.into_iter().map(Complex::from).collect());
        }
        // Balancing keeps the small eigenvalues of a matrix whose rows differ in their units.
        let mut balanced = self.values() / self.values().amax();
        if balanced.iter().all(|x| *x == 0.0 || x.abs() > 1e-100) {
            nalgebra::linalg::balancing::balance_parlett_reinsch(&mut balanced);
        }
        let mut values = eigenvalues(&balanced).ok_or_else(no_convergence)?;
        values.sort_by(|a, b| b.re.total_cmp(&a.re));
        Ok(values.into_iter().map(|value| value * self.values().amax()).collect())
    }

    /// The largest eigenvalues, which must all be real, and their eigenvectors as columns.
    pub fn eigen(&self, count: Option<usize>, interrupt: &Interrupt) -> Result<[Self; 2]> {
        self.check_decomposable()?;
        let (size, count) = (self.count(Rows), count.unwrap_or(self.count(Rows)));
        ensure!((1..=size).contains(&count), "`count` must lie between 1 and {size}");
        let (values, vectors) = match self.asymmetry() {
            None => leading_eigen(self.values(), count).ok_or_else(no_convergence)?,
            Some(_) => self.real_eigen(interrupt)?,
        };
        let signs = signs(&vectors);
        let vectors = signed(vectors.columns(0, count).into_owned(), &signs);
        let vectors = Self::labelled(vectors, self.names(Rows), Names::NONE)?;
        Ok([Self::vector(values[..count].to_vec())?, vectors])
    }

    /// The eigenvectors of `λ` are the last right singular vectors of `A - λ I`.
    fn real_eigen(&self, interrupt: &Interrupt) -> Result<(Vec<f64>, DMatrix<f64>)> {
        let (a, size) = (self.values(), self.count(Rows));
        ensure!(size <= MAX_UNSYMMETRIC, "without symmetry, the limit is {MAX_UNSYMMETRIC} rows");
        let (values, small) = (self.eigenvalues()?, ROUNDING * a.amax());
        ensure!(
            values.iter().all(|value| value.im.abs() <= small),
            "some eigenvalues are complex; .eigenvalues() gives them, but no vectors"
        );
        let values: Vec<f64> = values.iter().map(|value| value.re).collect();
        let mut vectors = Vec::new();
        let defective = || error!("an eigenvalue is repeated, and has too few eigenvectors");
        for same in values.chunk_by(|a, b| a - b <= 1e-3 * small) {
            interrupt.check()?;
            let found = svd(a - DMatrix::identity(size, size) * same[0], true)?;
            let first = size - same.len();
            let rows = found.v_t.filter(|_| found.singular_values[first] <= small);
            vectors
                .extend(rows.ok_or_else(defective)?.transpose().as_slice()[first * size..].iter());
        }
        let vectors = DMatrix::from_vec(size, size, vectors);
        // Rounding splits a repeated eigenvalue by the root of the precision.
        let is_basis = svd(vectors.clone(), false)?.singular_values.min() > 1e-7;
        is_basis.then_some((values, vectors)).ok_or_else(defective)
    }

    pub fn singular_values(&self) -> Result<Self> {
        self.check_order()?;
        Self::vector(svd(self.values().clone(), false)?.singular_values.as_slice().to_vec())
    }

    /// The singular values above the rounding error of the largest.
    pub fn rank(&self) -> Result<usize> {
        let (values, size) = (self.singular_values()?, self.count(Rows).max(self.count(Columns)));
        let least = values.cells()[0] * size as f64 * f64::EPSILON;
        Ok(values.cells().iter().filter(|&&value| value > least).count())
    }

    /// `U`, the diagonal of `S`, and `V`.
    pub fn svd(&self) -> Result<[Self; 3]> {
        self.check_order()?;
        let found = svd(self.values().clone(), true)?;
        let (u, v) = found.u.zip(found.v_t.map(|v| v.transpose())).ok_or_else(no_convergence)?;
        let signs = signs(&v);
        Ok([
            Self::labelled(signed(u, &signs), self.names(Rows), Names::NONE)?,
            Self::vector(found.singular_values.as_slice().to_vec())?,
            Self::labelled(signed(v, &signs), self.names(Columns), Names::NONE)?,
        ])
    }

    /// By scaling and squaring (Al-Mohy and Higham, 2009).
    pub fn exponential(&self) -> Result<Self> {
        self.check_decomposable()?;
        let norm = self.values().one_norm();
        ensure!(norm <= MAX_EXPONENT, "the matrix's norm is {norm:e}, above {MAX_EXPONENT:e}");
        self.with_values(self.values().exp())
    }
}
