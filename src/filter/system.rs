//! The state-space form of a model on a sample (Harvey, 1989, chapter 3).
//!
//! ```text
//! y_tj = d_j + z_j . x_t + e_tj,   Var(e_tj) = h_j,
//! x_t = c + T x_{t-1} + u_t,       Var(u_t) = Q + Σ G_k x_{t-1,k}.
//! ```
//!
//! Each column `j` has its measurement, and each length of time step its exact `c`, `T`, `Q` and
//! `G`. The sum is over square-root factors. With those, `u` is not normal and the filter gives a
//! quasi-likelihood (Duan and Simonato, 1995).

use super::formulas::Formulas;
use super::observations::Observations;
use crate::error::Result;
use crate::math::formula::Term;
use crate::math::moments::Moments;
use crate::math::process::Linear;
use crate::math::tape::Var;
use crate::model::coefficients::Coefficients;

/// Its entries carry their derivatives with respect to the parameters.
#[derive(Default)]
pub(crate) struct System {
    /// By column. That of a quote which is not affine is zero, and comes from the terms on each date.
    pub(super) measurements: Vec<Linear>,
    pub(super) noise: Vec<Var>,
    pub(super) terms: Vec<Term>,
    /// The law of the first date, and then that of each distinct time step.
    pub(super) transitions: Vec<Moments>,
}

impl System {
    pub fn new(
        coefficients: Coefficients,
        observations: &Observations,
        formulas: &Formulas,
    ) -> Result<Self> {
        let initial = coefficients.initial_law()?;
        let (mut terms, factors) = (coefficients.terms(&formulas.leaves)?, coefficients.p.size());
        let mut lines = formulas.affine.formula.lines(&terms, factors).into_iter().flatten();
        let line = |column: usize| {
            formulas.affine.columns.binary_search(&column).ok().and_then(|_| lines.next())
        };
        let columns = (0..observations.columns.len()).map(line);
        let measurements =
            columns.map(|line| line.unwrap_or_else(|| Linear::zero(factors))).collect();
        terms.truncate(formulas.extended_terms());
        let mut transitions = Moments::over_each(&coefficients.p, &[], &observations.spans);
        transitions.insert(0, initial);
        Ok(Self { measurements, noise: coefficients.noise, terms, transitions })
    }
}
