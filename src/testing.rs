//! What the unit tests share.

use proptest::test_runner::{Config, RngSeed};

use crate::math::matrix::Matrix;
use crate::math::process::{Jump, Linear, Process, Root};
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
        roots: Vec::new(),
        jumps: Vec::new(),
    }
}

/// Square-root factors with independent shocks.
pub(crate) fn square_root(speed: &[f64], drift: &[f64], sigma: &[f64]) -> Process {
    let size = drift.len();
    let root = |factor: usize| {
        let entry = |i, j| {
            Var::constant(if (i, j) == (factor, factor) { sigma[factor].powi(2) } else { 0.0 })
        };
        Root { factor, slope: Matrix::from_fn(size, entry) }
    };
    Process {
        roots: (0..size).map(root).collect(),
        ..process(speed, drift, &vec![0.0; size * size])
    }
}

pub(crate) fn jumping(mut process: Process, factor: usize, rate: f64, size: f64) -> Process {
    process.jumps.push(Jump { factor, rate: Var::constant(rate), size: Var::constant(size) });
    process
}

pub(crate) fn line(constant: f64, loadings: &[f64]) -> Linear {
    Linear {
        constant: Var::constant(constant),
        loadings: loadings.iter().map(|&b| Var::constant(b)).collect(),
    }
}
