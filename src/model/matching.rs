//! The curves that a model matches, and the term in time that a zero curve adds to a drift under Q.

use crate::data::date::Date;
use crate::data::zero_curve::ZeroCurve;
use crate::error::Result;
use crate::instruments::step_curve::StepCurve;
use crate::math::matrix::Matrix;
use crate::math::process::{Linear, Process};
use crate::math::riccati::{MAX_STEPS, Riccati};
use crate::math::tape::Var;

/// What the model is to match. The steps follow from it at any parameter values.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Match {
    pub curve: ZeroCurve,
    /// On the curve's date.
    pub state: Vec<(String, f64)>,
    pub factor: String,
    /// The years since the curve's date.
    pub elapsed: f64,
}

/// A credit curve that a short spread is to match. The shift follows from it at any parameter values.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct CreditMatch {
    pub hazards: StepCurve,
    /// At which the curve was bootstrapped.
    pub recovery: f64,
    pub date: Date,
    /// The years from that date to the longest quote's maturity.
    pub longest: f64,
    /// On the curve's date.
    pub state: Vec<(String, f64)>,
    /// The years since then.
    pub elapsed: f64,
}

/// What is added to one factor's drift under Q.
#[derive(Clone, Debug)]
pub(crate) struct Offset {
    pub factor: usize,
    /// Ascending times from now, each with the jump that the offset takes then.
    pub jumps: Vec<(f64, f64)>,
}

/// The probabilities of survival that an intensity is to have.
#[derive(Clone, Debug)]
pub(crate) struct Target {
    pub hazards: StepCurve,
    /// On the curve's date, as is the `offset` of a drift that matches a zero curve.
    pub state: Vec<f64>,
    pub offset: Option<Offset>,
    /// The years since that date.
    pub elapsed: f64,
}

impl Offset {
    /// The integral of the factor's loading, which is the response to a jump of one.
    pub fn response(
        factor: usize,
        process: &Process,
        rates: &[Linear],
        payoff: &Linear,
        horizon: f64,
    ) -> Result<Riccati> {
        let size = process.size();
        let drift = (0..size).map(|k| Var::constant(f64::from(k == factor))).collect();
        let unit = Process {
            drift,
            covariance: Matrix::zeros(size),
            jumps: Vec::new(),
            ..process.clone()
        };
        let bare = |line: &Linear| Linear { constant: Var::ZERO, ..line.clone() };
        Riccati::solve(
            &unit,
            &rates.iter().map(bare).collect::<Vec<_>>(),
            &bare(payoff),
            (horizon, MAX_STEPS),
        )
    }

    pub fn at(&self, time: f64) -> f64 {
        self.jumps.iter().take_while(|jump| jump.0 <= time).map(|jump| jump.1).sum()
    }
}
