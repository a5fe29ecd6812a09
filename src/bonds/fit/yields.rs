//! The yields of bonds at prices near their quotes.
//!
//! At a yield `δ` above the quoted one, a bond of maturity `T` is worth a power series in `x = δ T`:
//!
//! ```text
//! Σ c_k x^k,   c_k = Σ amount exp(-yield t) (-t / T)^k / k!.
//! ```
//!
//! Newton's method on it prices no payment again.

use super::observation::Observation;
use crate::instruments::payments::{implied_yield, value_and_duration};
use crate::math::lanes::{LANES, Lanes, vectorised};

/// These reach rounding error for `|x| ≤ 1`.
const TERMS: usize = 18;
const MAX_STEPS: usize = 8;
/// The step after one of this size would be rounding error.
const LAST_STEP: f64 = 1e-8;

/// The coefficients for each lane's worth of bonds.
pub(super) struct Yields(Vec<[Lanes; TERMS]>);

impl Yields {
    pub fn new(bonds: &[Observation]) -> Self {
        let group = |bonds: &[Observation]| {
            let mut series = [Lanes::ZERO; TERMS];
            for lane in 0..LANES {
                let bond = &bonds[lane.min(bonds.len() - 1)];
                for &(years, amount) in &bond.payments {
                    let (mut term, ratio) =
                        (amount * (-bond.ytm * years).exp(), -years / bond.years);
                    for (k, coefficients) in series.iter_mut().enumerate() {
                        coefficients.0[lane] += term;
                        term *= ratio / (k + 1) as f64;
                    }
                }
            }
            series
        };
        Self(bonds.chunks(LANES).map(group).collect())
    }

    /// For each bond: the yield at its value less the quoted one, and the slope of that in the value.
    pub fn errors(&self, bonds: &[Observation], values: &[f64]) -> Vec<(f64, f64)> {
        let mut errors = Vec::with_capacity(bonds.len());
        for ((series, bonds), values) in
            self.0.iter().zip(bonds.chunks(LANES)).zip(values.chunks(LANES))
        {
            let wanted = Lanes::from_fn(|lane| values[lane.min(values.len() - 1)]);
            let [x, slope, step] = vectorised(
                #[inline(always)]
                || solve(series, wanted),
            );
            errors.extend(bonds.iter().enumerate().map(|(lane, bond)| {
                match x.0[lane].abs() <= 1.0 && step.0[lane].abs() < LAST_STEP {
                    true => (x.0[lane] / bond.years, (slope.0[lane] * bond.years).recip()),
                    false => far_error(bond, values[lane]),
                }
            }));
        }
        errors
    }
}

/// Returns `x`, the slope of the series, and the last step.
#[inline(always)]
fn solve(series: &[Lanes; TERMS], wanted: Lanes) -> [Lanes; 3] {
    let mut step = (wanted - series[0]) / series[1];
    let (mut x, mut slope) = (step, series[1]);
    for _ in 0..MAX_STEPS {
        let mut value = Lanes::ZERO;
        slope = Lanes::ZERO;
        for &coefficient in series.iter().rev() {
            (value, slope) = (value * x + coefficient, slope * x + value);
        }
        step = (wanted - value) / slope;
        x += step;
        if step.0.iter().all(|step| step.abs() < LAST_STEP) {
            break;
        }
    }
    [x, slope, step]
}

/// The same at any value.
fn far_error(bond: &Observation, value: f64) -> (f64, f64) {
    let rate = implied_yield(&bond.payments, value, bond.ytm).unwrap_or(f64::NAN);
    let duration = value_and_duration(&bond.payments, rate).1;
    (rate - bond.ytm, -(value * duration).recip())
}
