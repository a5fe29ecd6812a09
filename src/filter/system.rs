//! The state-space form of a model on a sample.

use super::observations::Observations;
use crate::error::{Result, ensure};
use crate::math::flow::{Flow, Linear};
use crate::math::tape::Var;
use crate::model::coefficients::Coefficients;
use crate::model::pricing::curve_loadings;

/// Each column's value as a function of the factors.
pub(crate) fn measurements(
    coefficients: &Coefficients,
    observations: &Observations,
) -> Vec<Linear> {
    let mut maturities: Vec<f64> =
        observations.columns.iter().map(|c| c.maturity.years()).collect();
    maturities.sort_unstable_by(f64::total_cmp);
    maturities.dedup();
    let flows = Flow::over_each(&coefficients.q, &coefficients.rates, &maturities);
    let measurement = observations.columns.iter().map(|column| {
        let years = column.maturity.years();
        let flow = &flows[maturities.partition_point(|&maturity| maturity < years)];
        curve_loadings(flow, column.curve, years)
    });
    measurement.collect()
}

/// The system as one list. First, for each column: intercept, noise variance and loadings. Then,
/// for the stationary law and for each time step: shift, transition matrix and covariance.
pub(crate) fn build(coefficients: &Coefficients, observations: &Observations) -> Result<Vec<Var>> {
    let initial = coefficients.initial_law()?;
    let mut system = Vec::new();
    for (measurement, &noise) in
        measurements(coefficients, observations).iter().zip(&coefficients.noise)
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
    ensure!(
        system.iter().all(|entry| entry.value().is_finite()),
        "the model's yields overflow at these parameter values: it explodes under Q"
    );
    Ok(system)
}
