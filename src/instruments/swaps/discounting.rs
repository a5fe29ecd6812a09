//! Discount factors as the standard model needs them: with forward rates that move in steps.

use super::dates::LONGEST_YEARS;
use crate::error::Result;
use crate::instruments::step_curve::StepCurve;

#[derive(Clone, Debug)]
pub(crate) struct Discounting {
    pub forwards: StepCurve,
    /// A sentence that says where they come from.
    pub description: String,
}

impl Discounting {
    /// Where a smooth curve is sampled: weekly, for so many years or 30. Its discount factors then
    /// differ from the steps' by about 10⁻⁶.
    pub fn grid(years: f64) -> Vec<f64> {
        let weeks = (years.clamp(30.0, f64::from(LONGEST_YEARS + 2)) * 365.0 / 7.0) as u32 + 2;
        (1..=weeks).map(|week| f64::from(7 * week) / 365.0).collect()
    }

    /// Through minus the logarithm of the discount factor at each of some ascending times.
    pub fn through(times: &[f64], exponents: &[f64], description: String) -> Result<Self> {
        let forward = |k: usize| match k {
            0 => exponents[0] / times[0],
            _ => (exponents[k] - exponents[k - 1]) / (times[k] - times[k - 1]),
        };
        let forwards: Vec<f64> = (0..times.len()).map(forward).collect();
        Ok(Self { forwards: StepCurve::new(&times[..times.len() - 1], &forwards)?, description })
    }
}
