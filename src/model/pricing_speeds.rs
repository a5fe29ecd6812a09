//! The speeds at which the factors behind prices revert under Q: the eigenvalues of their block of
//! K^Q. No rotation of the factors changes them (Joslin, Singleton and Zhu, 2011).

use nalgebra::Complex;

use super::affine::Model;
use super::coefficients::Coefficients;
use super::equations::Equations;
use crate::error::{Result, error};
use crate::math::process::reachable;
use crate::math::spectrum::eigenvalues;

impl Model {
    /// Slowest first. A factor that no price depends on has no drift under Q that means anything.
    pub fn q_eigenvalues(&self) -> Result<Vec<Complex<f64>>> {
        let (speed, size) = (Coefficients::of(self)?.q.speed.values(), self.factors.len());
        let equations = Equations::of(self)?;
        let loaded: Vec<_> =
            self.priced_curves().into_iter().map(|k| equations.loaded(k)).collect();
        let scales = |j: usize, i: usize| {
            equations
                .roots
                .iter()
                .any(|(root, slope)| *root == j && !slope[i * (size + 1)].is_zero())
        };
        let is_priced =
            reachable((0..size).map(|i| loaded.iter().any(|curve| curve[i])).collect(), |j, i| {
                !equations.q.speed[i * size + j].is_zero() || scales(j, i)
            });
        let priced: Vec<usize> = (0..size).filter(|&i| is_priced[i]).collect();
        if priced.is_empty() {
            return Ok(Vec::new());
        }
        eigenvalues(&speed.select_rows(&priced).select_columns(&priced))
            .ok_or_else(|| error!("K^Q has no computable eigenvalues"))
    }

    /// The same, unless they can all be read off the diagonal of K^Q.
    pub fn coupled_speeds(&self) -> Option<Vec<Complex<f64>>> {
        let (values, diagonal) =
            (self.q_eigenvalues().ok()?, Coefficients::of(self).ok()?.q.speed.values().diagonal());
        let is_plain = |value: &Complex<f64>| {
            diagonal.iter().any(|speed| (value.re - speed).abs() < 1e-4 && value.im.abs() < 1e-4)
        };
        (!values.iter().all(is_plain)).then_some(values)
    }
}
