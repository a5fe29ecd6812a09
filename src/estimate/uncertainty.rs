//! Standard errors that survive parameters on their bounds and parameters that are not identified.
//!
//! With the scores `s_t` of the dates, `G = Σ s_t s_t'` and `H` for minus the Hessian, the
//! covariance of the estimates is
//!
//! ```text
//! OPG: G⁻¹,   Hessian: H⁻¹,   sandwich: H⁻¹ G H⁻¹
//! ```
//!
//! (Hamilton, 1994). A quasi-likelihood's sandwich has the information for `H`
//! (Bollerslev and Wooldridge, 1992). HAC errors are the sandwich with the
//! [long-run covariance](super::long_run) of the scores for `G`.

use std::fmt;

use nalgebra::{DMatrix, DVector};

use super::long_run::{automatic_lags, long_run_covariance};
use super::optimiser::{Objective, Shape};
use crate::error::{Result, ensure};
use crate::interrupt::Interrupt;
use crate::math::spectrum::symmetric_eigen;
use crate::words::count;

/// An eigenvalue of the information's correlation form below this is a flat direction.
const FLAT: f64 = 1e-11;

/// A parameter with more than this share (squared) in the flat directions is not identified.
const INVOLVED: f64 = 1e-8;

/// Information this small, in units of the parameter's size or of 1, is rounding error.
const NO_INFORMATION: f64 = 1e-14;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum ErrorKind {
    /// The outer product of each date's gradient.
    #[default]
    Opg,
    Hessian,
    Sandwich,
    /// Allows for serial correlation. Without `lags`, the scores choose them.
    Hac {
        lags: Option<usize>,
    },
}

impl ErrorKind {
    pub const NAMES: [(&str, Self); 4] = [
        ("opg", Self::Opg),
        ("hessian", Self::Hessian),
        ("sandwich", Self::Sandwich),
        ("hac", Self::Hac { lags: None }),
    ];
}

impl fmt::Display for ErrorKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Opg => "OPG",
            Self::Hessian => "Hessian",
            Self::Sandwich => "sandwich",
            Self::Hac { lags: None } => "HAC",
            Self::Hac { lags: Some(lags) } => return write!(f, "HAC ({})", count(*lags, "lag")),
        })
    }
}

/// A standard error, or the reason why there is none.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Precision {
    StandardError(f64),
    Fixed,
    OnBound,
    NotIdentified,
    /// Only curves without data depend on it, so it keeps its value.
    NoData,
    /// The likelihood does not curve downwards here, or its curvature could not be measured.
    Unavailable,
}

impl Precision {
    pub fn standard_error(self) -> Option<f64> {
        if let Self::StandardError(error) = self { Some(error) } else { None }
    }
}

pub(crate) struct Uncertainty {
    pub precisions: Vec<Precision>,
    /// Zero for what is held or on a bound. Where parameters are not identified, it is right only
    /// for those functions of them that are. `None` if the curvature gives none.
    pub covariance: Option<DMatrix<f64>>,
    /// With the lags that were chosen.
    pub kind: ErrorKind,
    /// For each OPG error, how many times as large the sandwich error is. That has the information
    /// for `H`, and so costs nothing more.
    pub sandwich_ratios: Vec<Option<f64>>,
}

impl Uncertainty {
    /// From that of the coordinates to that of all the parameters. Each free parameter comes with
    /// its coordinate, and with the derivative of that coordinate by the parameter.
    pub fn of_parameters(&self, sources: &[Option<(usize, f64)>]) -> Self {
        let precisions = sources.iter().map(|&source| match source {
            None => Precision::Fixed,
            Some((k, slope)) => match self.precisions[k] {
                Precision::StandardError(error) => Precision::StandardError(error / slope.abs()),
                reason => reason,
            },
        });
        let entry = |matrix: &DMatrix<f64>, i: usize, j: usize| match (sources[i], sources[j]) {
            (Some((k, a)), Some((l, b))) if a * b != 0.0 => matrix[(k.min(l), k.max(l))] / (a * b),
            _ => 0.0,
        };
        let size = sources.len();
        let covariance = self.covariance.as_ref();
        let covariance = covariance.map(|c| DMatrix::from_fn(size, size, |i, j| entry(c, i, j)));
        let ratios = sources.iter().map(|&source| self.sandwich_ratios[source?.0]);
        Self {
            precisions: precisions.collect(),
            covariance,
            kind: self.kind,
            sandwich_ratios: ratios.collect(),
        }
    }
}

/// The directions in which the data do and do not identify a point. Coordinates on a bound have no
/// part in either.
pub(crate) struct Directions {
    /// `Unavailable` for each coordinate that can have an error.
    precisions: Vec<Precision>,
    /// Each column moves the coordinates by one standard error, as the information measures it.
    identified: DMatrix<f64>,
    /// Each column moves them by about as much as one alone could without a loss of likelihood.
    pub flat: DMatrix<f64>,
}

impl Directions {
    /// `None` if the information is not finite.
    fn of_information(information: &DMatrix<f64>, precisions: &[Precision]) -> Option<Self> {
        let mut precisions = precisions.to_vec();
        let inner: Vec<usize> =
            (0..precisions.len()).filter(|&k| precisions[k] == Precision::Unavailable).collect();
        let scales: Vec<f64> = inner.iter().map(|&k| information[(k, k)].sqrt().recip()).collect();
        let eigen = symmetric_eigen(DMatrix::from_fn(inner.len(), inner.len(), |i, j| {
            information[(inner[i], inner[j])] * scales[i] * scales[j]
        }))?;
        let (curved, flat): (Vec<usize>, Vec<usize>) =
            (0..inner.len()).partition(|&d| eigen.eigenvalues[d] > FLAT);
        let mut all = DMatrix::zeros(precisions.len(), inner.len());
        for (i, &k) in inner.iter().enumerate() {
            all.set_row(k, &(eigen.eigenvectors.row(i) * scales[i]));
            if flat.iter().map(|&d| eigen.eigenvectors[(i, d)].powi(2)).sum::<f64>() > INVOLVED {
                precisions[k] = Precision::NotIdentified;
            }
        }
        curved.iter().for_each(|&d| all.column_mut(d).unscale_mut(eigen.eigenvalues[d].sqrt()));
        Some(Self {
            precisions,
            identified: all.select_columns(&curved),
            flat: all.select_columns(&flat),
        })
    }

    pub fn at(objective: &mut dyn Objective, point: &[f64], bounds: &[(f64, f64)]) -> Result<Self> {
        objective.value(point)?;
        let information = objective.information();
        let precision = |(k, &(lower, upper)): (usize, &(f64, f64))| match point[k] {
            x if x <= lower || x >= upper => Precision::OnBound,
            x if information[(k, k)] * x.abs().max(1.0).powi(2) < NO_INFORMATION => {
                Precision::NotIdentified
            }
            _ => Precision::Unavailable,
        };
        let precisions: Vec<Precision> = bounds.iter().enumerate().map(precision).collect();
        let none = || DMatrix::zeros(point.len(), 0);
        Ok(Self::of_information(&information, &precisions).unwrap_or_else(|| Self {
            precisions,
            identified: none(),
            flat: none(),
        }))
    }
}

/// Of the coordinates of `point`.
///
/// Parameters on a bound are treated as held there. The information is then inverted on the
/// directions that the data identify, which gives the right error for every parameter that has
/// no part in a flat direction.
pub(crate) fn uncertainty(
    objective: &mut dyn Objective,
    point: &[f64],
    bounds: &[(f64, f64)],
    kind: ErrorKind,
    interrupt: &Interrupt,
) -> Result<Uncertainty> {
    let (size, mut sandwich_ratios) = (point.len(), vec![None; point.len()]);
    if size == 0 {
        let covariance = Some(DMatrix::zeros(0, 0));
        return Ok(Uncertainty { precisions: Vec::new(), covariance, kind, sandwich_ratios });
    }
    let Directions { mut precisions, identified: basis, .. } =
        Directions::at(objective, point, bounds)?;
    if basis.is_empty() {
        let is_known = !precisions.contains(&Precision::Unavailable);
        let covariance = is_known.then(|| DMatrix::zeros(size, size));
        return Ok(Uncertainty { precisions, covariance, kind, sandwich_ratios });
    }
    let scores = objective.scores() * &basis;
    let (kind, outer) = match kind {
        ErrorKind::Hac { lags } => {
            let (lags, dates) = (lags.unwrap_or_else(|| automatic_lags(&scores)), scores.nrows());
            ensure!(lags <= dates / 2, "`lags` may be {} at most, half of the dates", dates / 2);
            (ErrorKind::Hac { lags: Some(lags) }, long_run_covariance(&scores, lags))
        }
        _ => (kind, scores.transpose() * scores),
    };
    objective.hold_piece(true);
    let covariance = covariance_in(&basis, &outer, objective, (point, bounds), kind, interrupt);
    objective.hold_piece(false);
    let covariance = covariance?;
    for k in 0..size {
        let error = |matrix: &DMatrix<f64>| (basis.row(k) * matrix).dot(&basis.row(k)).sqrt();
        if precisions[k] == Precision::Unavailable
            && let Some(own) = covariance.as_ref().map(error).filter(|own| own.is_finite())
        {
            precisions[k] = Precision::StandardError(own);
            let ratio = (kind == ErrorKind::Opg).then(|| error(&outer) / own);
            sandwich_ratios[k] = ratio.filter(|ratio| ratio.is_finite());
        }
    }
    let covariance = covariance.map(|covariance| &basis * covariance * basis.transpose());
    let covariance = covariance.filter(|c| c.iter().all(|x| x.is_finite()));
    Ok(Uncertainty { precisions, covariance, kind, sandwich_ratios })
}

/// The covariance of the estimate in the coordinates of `basis`, where `G` is `outer`.
fn covariance_in(
    basis: &DMatrix<f64>,
    outer: &DMatrix<f64>,
    objective: &mut dyn Objective,
    (point, bounds): (&[f64], &[(f64, f64)]),
    kind: ErrorKind,
    interrupt: &Interrupt,
) -> Result<Option<DMatrix<f64>>> {
    let invert = |matrix: DMatrix<f64>| matrix.cholesky().map(|factor| factor.inverse());
    if kind == ErrorKind::Opg {
        return Ok(invert(outer.clone()));
    }
    // In these coordinates the information is the identity.
    if kind != ErrorKind::Hessian && objective.shape() != Shape::Smooth {
        return Ok(Some(outer.clone()));
    }
    let mut curvature = DMatrix::zeros(basis.ncols(), basis.ncols());
    for (d, direction) in basis.column_iter().enumerate() {
        interrupt.check()?;
        match gradient_change(objective, point, bounds, &direction.into()) {
            Some(change) => curvature.set_column(d, &-basis.tr_mul(&change)),
            None => return Ok(None),
        }
    }
    let inverse = invert((&curvature + curvature.transpose()) / 2.0);
    Ok(inverse.map(|h| if kind == ErrorKind::Hessian { h } else { &h * outer * &h }))
}

/// The Hessian times `direction`, by central differences of the exact gradient.
fn gradient_change(
    objective: &mut dyn Objective,
    point: &[f64],
    bounds: &[(f64, f64)],
    direction: &DVector<f64>,
) -> Option<DVector<f64>> {
    let mut gradient_at = |step: f64| {
        let moved: Vec<f64> =
            point.iter().zip(direction.iter()).map(|(x, d)| x + step * d).collect();
        let inside = moved.iter().zip(bounds).all(|(x, (lower, upper))| x >= lower && x <= upper);
        (inside && objective.value(&moved).is_ok()).then(|| DVector::from_vec(objective.gradient()))
    };
    [1e-4, 1e-5, 1e-6, 1e-7]
        .into_iter()
        .find_map(|step| Some((gradient_at(step)? - gradient_at(-step)?) / (2.0 * step)))
}
