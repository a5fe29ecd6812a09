//! The law of a fit's estimates in large samples: `θ = estimates + R u`, where `u` is standard
//! normal and `R R'` is their covariance (Hamilton, 1994).
//!
//! A parameter `σ` that was estimated as its square is normal in that square. Near zero, the error
//! of `σ` itself is far too large to draw from.

use nalgebra::{DMatrix, DVector};

use super::varied::Varied;
use crate::error::{Result, error};
use crate::estimate::estimated::{Estimate, Estimated};
use crate::estimate::uncertainty::{ErrorKind, Precision};
use crate::math::spectrum::symmetric_eigen;

/// An eigenvalue of a correlation matrix below this is rounding error.
const ROUNDING: f64 = 1e-14;

/// The default has no parameter, and so stands for a model that is taken as known.
#[derive(Default)]
pub(crate) struct Law {
    pub estimates: Vec<Estimate>,
    pub kind: ErrorKind,
    /// The columns of `R`.
    pub directions: Vec<DVector<f64>>,
    /// Along these the likelihood does not change.
    pub flat: Vec<DVector<f64>>,
    /// A warning if the errors are not to be trusted.
    pub caveat: Option<String>,
    squared: Vec<usize>,
}

pub(crate) fn covariance_of(fit: &dyn Estimated) -> Result<&DMatrix<f64>> {
    fit.covariance().ok_or_else(|| {
        let kind = fit.error_kind();
        error!("the likelihood's curvature gives no {kind} covariance; .with_errors(kind) tries another kind")
    })
}

/// `R` with `R R' = covariance`, which may be singular and have entries of very different sizes.
/// A direction without variance has a column of zeros.
pub(crate) fn root(covariance: &DMatrix<f64>) -> DMatrix<f64> {
    let size = covariance.nrows();
    let scales = covariance.diagonal().map(|variance| variance.max(0.0).sqrt());
    let correlation = DMatrix::from_fn(size, size, |i, j| match scales[i] * scales[j] {
        0.0 => 0.0,
        scale => (covariance[(i, j)] / scale).clamp(-1.0, 1.0),
    });
    let Some(eigen) = symmetric_eigen(correlation) else { return DMatrix::zeros(size, size) };
    let lengths = eigen.eigenvalues.map(|value| if value > ROUNDING { value.sqrt() } else { 0.0 });
    DMatrix::from_fn(size, size, |i, d| scales[i] * eigen.eigenvectors[(i, d)] * lengths[d])
}

impl Law {
    pub fn of(fit: &impl Varied) -> Result<Self> {
        let columns = |matrix: &DMatrix<f64>| -> Vec<DVector<f64>> {
            matrix.column_iter().filter(|column| column.amax() > 0.0).map(Into::into).collect()
        };
        let (estimates, mut flat) = (fit.estimates().to_vec(), columns(&fit.ridges()?));
        for (k, Estimate { value, precision, .. }) in estimates.iter().enumerate() {
            let size = value.abs().max(0.01);
            // One that is on no ridge has no effect on the likelihood at all.
            if *precision == Precision::NotIdentified
                && flat.iter().all(|d| d[k].abs() < 1e-12 * size)
            {
                flat.push(DVector::from_fn(
                    estimates.len(),
                    |i, _| if i == k { size } else { 0.0 },
                ));
            }
        }
        let directions = columns(&root(covariance_of(fit)?));
        Ok(Self {
            estimates,
            kind: fit.error_kind(),
            directions,
            flat,
            caveat: fit.error_caveat(),
            squared: fit.squared()?,
        })
    }

    pub fn values(&self) -> Vec<f64> {
        self.estimates.iter().map(|estimate| estimate.value).collect()
    }

    /// The values after a move by `shift`. One whose square would be negative is NaN.
    pub fn moved(&self, shift: &DVector<f64>) -> Vec<f64> {
        let value = |(k, (from, by)): (usize, (f64, &f64))| match *by {
            0.0 => from,
            _ if self.squared.contains(&k) => (from * (from + 2.0 * by)).sqrt().copysign(from),
            _ => from + by,
        };
        self.values().into_iter().zip(shift).enumerate().map(value).collect()
    }

    /// The multiple of a direction for a central difference. It is small also beside each
    /// parameter's own size, which a wide error may exceed many times.
    pub fn step(&self, direction: &DVector<f64>) -> f64 {
        let shares = self.estimates.iter().zip(direction).map(|(e, d)| (e.value / d).abs());
        1e-4 * shares.fold(10.0, f64::min).max(0.01)
    }
}
