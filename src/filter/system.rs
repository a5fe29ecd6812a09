//! The state-space form of a model on a sample.

use super::observations::{Column, Observations};
use crate::data::maturity::Maturity;
use crate::error::{Result, ensure};
use crate::math::flow::Flow;
use crate::math::process::Linear;
use crate::math::tape::Var;
use crate::model::coefficients::Coefficients;

/// Each column's value as a function of the factors.
pub(crate) fn measurements(
    coefficients: &Coefficients,
    observations: &Observations,
) -> Result<Vec<Linear>> {
    let years = |column: &Column| column.maturity.map_or(0.0, Maturity::years);
    coefficients
        .quotes(&observations.columns.iter().map(|c| (c.curve, years(c))).collect::<Vec<_>>())
}

/// The system as one list. First, for each column: intercept, noise variance and loadings. Then,
/// for the stationary law and for each time step: shift, transition matrix and covariance.
/// Last, for each of those and each square-root factor, the slope of the covariance.
pub(crate) fn build(coefficients: &Coefficients, observations: &Observations) -> Result<Vec<Var>> {
    let initial = coefficients.initial_law()?;
    let mut system = Vec::new();
    for (measurement, &noise) in
        measurements(coefficients, observations)?.iter().zip(&coefficients.noise)
    {
        system.extend([measurement.constant, noise]);
        system.extend(&measurement.loadings);
    }
    let steps = Flow::over_each(&coefficients.p, &[], &observations.spans);
    for flow in std::iter::once(&initial).chain(&steps) {
        system.extend(&flow.shift);
        system.extend(flow.transition.entries());
        system.extend(flow.covariance.entries());
    }
    system
        .resize(system.len() + coefficients.p.roots.len() * initial.shift.len().pow(2), Var::ZERO);
    system.extend(steps.iter().flat_map(|flow| &flow.roots).flat_map(|root| root.slope.entries()));
    ensure!(
        system.iter().all(|entry| entry.value().is_finite()),
        "the model's yields overflow at these parameter values: it explodes under Q"
    );
    Ok(system)
}
