//! What the unit tests share.

use proptest::test_runner::{Config, RngSeed};

use crate::math::flow::Process;
use crate::math::matrix::Matrix;
use crate::math::tape::Var;

/// The same cases on every run.
pub(crate) fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

#[track_caller]
pub(crate) fn assert_near(actual: f64, expected: f64, tolerance: f64) {
    assert!(
        (actual - expected).abs() <= tolerance,
        "{actual} is not within {tolerance} of {expected}"
    );
}

/// Matrices are given by rows.
pub(crate) fn process(speed: &[f64], drift: &[f64], covariance: &[f64]) -> Process {
    let constants = |values: &[f64]| values.iter().map(|&x| Var::constant(x)).collect();
    Process {
        speed: Matrix::from_rows(drift.len(), constants(speed)),
        drift: constants(drift),
        covariance: Matrix::from_rows(drift.len(), constants(covariance)),
    }
}
