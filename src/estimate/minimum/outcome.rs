//! What a minimisation found, and how far to trust it.
//!
//! With `m` residuals `r`, whose Jacobian in the `n` unknowns that are not on a bound is `J`, the
//! covariance is that of nonlinear regression (Seber and Wild, 1989):
//!
//! ```text
//! (J'J)⁻¹ r'r / (m - n).
//! ```

use nalgebra::DMatrix;

use super::descent::{Descent, NOISY_TOLERANCE};
use super::problem::{Goal, Unknown};
use super::surface::{Scale, Surface, standardised};
use crate::estimate::estimated::{Estimate, about};
use crate::estimate::optimiser::Stop;
use crate::estimate::search::Search;
use crate::estimate::uncertainty::Precision;
use crate::math::spectrum::symmetric_eigen;
use crate::words::count;

/// An eigenvalue of the standardised curvature that is no more than the error of its differences.
const FLAT_SQUARES: f64 = 1e-13;
const FLAT_VALUE: f64 = 1e-8;

/// An unknown with more than this share of its square in flat directions is not determined.
const FLAT_SHARE: f64 = 1e-4;

/// A local minimum above the best.
#[derive(Clone, Debug)]
pub(crate) struct Rival {
    pub value: f64,
    pub starts: usize,
    pub point: Vec<f64>,
}

#[derive(Clone, Debug)]
pub(crate) struct Minimum {
    /// In the order of the unknowns. Only least squares has standard errors.
    pub estimates: Vec<Estimate>,
    /// Of the function, or the sum of squares.
    pub value: f64,
    pub residuals: Option<Vec<f64>>,
    pub stop: Stop,
    /// Of the last descent.
    pub iterations: usize,
    pub evaluations: usize,
    pub starts: usize,
    pub starts_agreeing: usize,
    /// Lowest first.
    pub rivals: Vec<Rival>,
    /// The unknowns in which the function is not smooth here.
    pub kinks: Vec<String>,
}

impl Minimum {
    pub(super) fn new(descent: &mut Descent, search: Option<(Search, Scale)>) -> Self {
        let surface = &mut descent.surface;
        let (precisions, spacings) =
            (precisions(surface, descent.stop == Stop::Converged), surface.spacings());
        let Surface { problem, point, outputs, scale, .. } = &*surface;
        let names = || problem.unknowns.iter().map(|unknown| unknown.name.clone());
        let estimates = names().zip(point).zip(precisions);
        let has_kink = |&(k, _): &(usize, String)| {
            let bend = surface.site().kink(k, spacings[k]).unwrap_or_default();
            bend * scale.rate(surface.level()) > 10.0 * NOISY_TOLERANCE
        };
        let rivals = search.iter().flat_map(|(search, scale)| {
            search.optima[1..].iter().map(|optimum| Rival {
                value: scale.value(optimum.value),
                starts: optimum.starts.unwrap_or(1),
                point: optimum.parameters.clone().unwrap_or_default(),
            })
        });
        Self {
            estimates: estimates
                .map(|((name, &value), precision)| Estimate {
                    name,
                    value,
                    precision,
                    sandwich_ratio: None,
                })
                .collect(),
            value: surface.level(),
            residuals: (problem.goal == Goal::Squares).then(|| outputs.as_slice().to_vec()),
            stop: descent.stop,
            iterations: descent.iterations,
            starts: search.as_ref().map_or(1, |(search, _)| search.starts),
            starts_agreeing: search.as_ref().map_or(1, |(search, _)| search.agreeing()),
            rivals: rivals.collect(),
            kinks: names().enumerate().filter(has_kink).map(|(_, name)| name).collect(),
            evaluations: problem.evaluations(),
        }
    }

    pub fn point(&self) -> Vec<f64> {
        self.estimates.iter().map(|estimate| estimate.value).collect()
    }

    pub fn converged(&self) -> bool {
        self.stop == Stop::Converged
    }

    pub fn names_with(&self, precision: Precision) -> Vec<&str> {
        let matching = self.estimates.iter().filter(|estimate| estimate.precision == precision);
        matching.map(|estimate| estimate.name.as_str()).collect()
    }

    pub fn verdict(&self) -> String {
        let Self { starts, starts_agreeing, .. } = self;
        let cause = match self.stop {
            Stop::Converged if *starts == 1 => {
                return "Converged from one start; rival minima were not searched.".into();
            }
            Stop::Converged => {
                return format!(
                    "Converged. {starts_agreeing} of {starts} starts reached this minimum."
                );
            }
            Stop::IterationLimit => {
                format!("stopped at the limit of {}", count(self.iterations, "iteration"))
            }
            Stop::Stalled => "found no step downhill, though the slope is not zero; the function \
                may be rough, fall without end, or fail nearby, where `bounds` would help"
                .into(),
        };
        format!("NOT CONVERGED: the optimiser {cause}. Do not rely on these values.")
    }

    pub fn warnings(&self) -> Vec<String> {
        let is_alone = self.converged() && self.starts > 1 && self.starts_agreeing == 1;
        let warnings = [
            (!self.converged()).then(|| self.verdict()),
            about(&self.names_with(Precision::NotIdentified), "other values would do as well for"),
            about(&self.kinks, "a lower point may exist, as the function has a kink here in"),
            is_alone.then(|| {
                format!(
                    "only one of {} starts reached this minimum, so a lower one may exist; \
                     try more `starts`",
                    self.starts
                )
            }),
        ];
        warnings.into_iter().flatten().collect()
    }
}

fn precisions(surface: &mut Surface, has_converged: bool) -> Vec<Precision> {
    let precision = |(unknown, &x): (&Unknown, &f64)| match unknown.bounds {
        (lower, upper) if lower == upper => Precision::Fixed,
        (lower, upper) if x == lower || x == upper => Precision::OnBound,
        _ => Precision::Unavailable,
    };
    let mut all: Vec<_> =
        surface.problem.unknowns.iter().zip(&surface.point).map(precision).collect();
    let free: Vec<usize> = (0..all.len()).filter(|&k| all[k] == Precision::Unavailable).collect();
    let spacings = surface.spacings();
    let block = |hessian: DMatrix<f64>| hessian.select_rows(&free).select_columns(&free);
    let hessian = block(surface.hessian(false));
    let sizes = hessian.diagonal().map(|entry| entry.abs().sqrt());
    let Some(eigen) = symmetric_eigen(standardised(&hessian, &sizes)) else { return all };

    let is_squares = surface.problem.goal == Goal::Squares;
    let least = if is_squares { FLAT_SQUARES } else { FLAT_VALUE };
    let (flat, curved): (Vec<usize>, Vec<usize>) =
        (0..free.len()).partition(|&j| eigen.eigenvalues[j].abs() < least);
    let degrees = surface.outputs.len().saturating_sub(curved.len());
    for (i, &k) in free.iter().enumerate() {
        let share = |&j: &usize| eigen.eigenvectors[(i, j)].powi(2);
        let is_flat = flat.iter().map(share).sum::<f64>() > FLAT_SHARE;
        // The curvature misses both a slope that fades towards infinity and a bowl like x⁴.
        let rises = |spacing: f64| surface.site().rise(k, 10.0 * spacing).is_none_or(|up| up > 0.0);
        let is_level = has_converged && !(rises(spacings[k]) && rises(-spacings[k]));
        if is_level || is_flat && sizes[i] > 0.0 {
            all[k] = Precision::NotIdentified;
        } else if is_squares && degrees > 0 && !is_flat {
            let inverse: f64 = curved.iter().map(|j| share(j) / eigen.eigenvalues[*j]).sum();
            let variance = 2.0 * inverse * surface.level() / degrees as f64;
            all[k] = Precision::StandardError(variance.sqrt() / sizes[i]);
        }
    }
    all
}
