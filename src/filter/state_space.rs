//! The equations of [`system`](super::system) in arrays of a fixed size, as the passes read them.
//!
//! [`StateSpace::zip`] alone knows where each entry lies. Values, adjoints and tangents all pass
//! through it.

use std::slice::from_mut;

use super::algebra::{Square, add_scaled, apply};
use super::observations::Observations;
use super::system::System;
use crate::math::tape::Var;

/// `y = intercept + design . x + error`, where the error has variance `noise`.
#[derive(Clone, Copy)]
pub(super) struct MeasurementEquation<T, const N: usize> {
    pub intercept: T,
    pub noise: T,
    pub design: [T; N],
}

/// A [term](crate::math::formula::Term) of the quotes that are not affine.
#[derive(Clone, Copy)]
pub(super) struct TermEquation<T, const N: usize> {
    pub constant: T,
    pub sd: T,
    pub loadings: [T; N],
}

/// `x' = shift + matrix x + shock`, where the shock has the given covariance.
#[derive(Clone, Copy)]
pub(super) struct Transition<T, const N: usize> {
    pub shift: [T; N],
    pub matrix: Square<T, N>,
    pub covariance: Square<T, N>,
}

/// Holds a system's values, or derivatives of the same shape. Factors beyond `factors` are zero.
pub(super) struct StateSpace<T, const N: usize> {
    pub factors: usize,
    pub measurements: Vec<MeasurementEquation<T, N>>,
    pub terms: Vec<TermEquation<T, N>>,
    pub transitions: Vec<Transition<T, N>>,
    /// The square-root factors.
    pub roots: Vec<usize>,
    /// By transition, then root: what a unit of that factor adds to the shock's covariance.
    pub slopes: Vec<Square<T, N>>,
}

impl<T: Copy + Default, const N: usize> StateSpace<T, N> {
    pub fn zeros(
        observations: &Observations,
        terms: usize,
        factors: usize,
        roots: &[usize],
    ) -> Self {
        let (zero, vector) = (T::default(), [T::default(); N]);
        let measurement = MeasurementEquation { intercept: zero, noise: zero, design: vector };
        let transition = Transition { shift: vector, matrix: [vector; N], covariance: [vector; N] };
        Self {
            factors,
            measurements: vec![measurement; observations.columns.len()],
            terms: vec![TermEquation { constant: zero, sd: zero, loadings: vector }; terms],
            transitions: vec![transition; observations.spans.len() + 1],
            roots: roots.to_vec(),
            slopes: vec![[vector; N]; (observations.spans.len() + 1) * roots.len()],
        }
    }

    /// Each root, with the position of its slope in a transition.
    #[inline(always)]
    pub fn slopes_of(&self, transition: usize) -> impl Iterator<Item = (usize, usize)> {
        self.roots.iter().copied().zip(transition * self.roots.len()..)
    }

    /// Visits each entry beside its counterpart in `system`. Every list of entries has this order.
    pub fn zip(&mut self, system: &System, mut visit: impl FnMut(&mut T, Var)) {
        let n = self.factors;
        let mut pair = |entries: &mut [T], sources: &[Var]| {
            entries.iter_mut().zip(sources).for_each(|(entry, &source)| visit(entry, source));
        };
        let columns = system.measurements.iter().zip(&system.noise);
        for (own, (line, &noise)) in self.measurements.iter_mut().zip(columns) {
            pair(from_mut(&mut own.intercept), &[line.constant]);
            pair(from_mut(&mut own.noise), &[noise]);
            pair(&mut own.design, &line.loadings);
        }
        for (own, term) in self.terms.iter_mut().zip(&system.terms) {
            pair(from_mut(&mut own.constant), &[term.line.constant]);
            pair(from_mut(&mut own.sd), &[term.sd]);
            pair(&mut own.loadings, &term.line.loadings);
        }
        for (own, step) in self.transitions.iter_mut().zip(&system.transitions) {
            pair(&mut own.shift, &step.shift);
            let rows = step.transition.entries().chunks(n);
            own.matrix.iter_mut().zip(rows).for_each(|(own, row)| pair(own, row));
            let rows = step.covariance.entries().chunks(n);
            own.covariance.iter_mut().zip(rows).for_each(|(own, row)| pair(own, row));
        }
        // The first date's law has no earlier state, so its slopes stay zero.
        let roots = system.transitions[1..].iter().flat_map(|step| &step.roots);
        for (own, root) in self.slopes[self.roots.len()..].iter_mut().zip(roots) {
            let rows = root.slope.entries().chunks(n);
            own.iter_mut().zip(rows).for_each(|(own, row)| pair(own, row));
        }
    }
}

impl<const N: usize> Transition<f64, N> {
    #[inline(always)]
    pub fn predict(&self, state: &[f64; N]) -> [f64; N] {
        let mut next = apply(&self.matrix, state);
        add_scaled(&mut next, 1.0, &self.shift);
        next
    }
}
