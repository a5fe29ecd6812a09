//! The model language: expressions, parameters, affine models and their prices.

mod admissibility;
pub(crate) mod affine;
pub(crate) mod affine_form;
mod calibration;
mod checks;
pub(crate) mod coefficients;
pub(crate) mod curve;
pub(crate) mod equations;
pub(crate) mod expr;
mod fitted_range;
pub(crate) mod matching;
pub(crate) mod measure;
pub(crate) mod measurement;
pub(crate) mod moments;
pub(crate) mod parameter;
pub(crate) mod pattern;
pub(crate) mod pricing;
mod pricing_speeds;
pub(crate) mod program;
mod reach;
mod responses;
pub(crate) mod shift;
pub(crate) mod simulation;
pub(crate) mod state;
pub(crate) mod transform;
pub(crate) mod values;
mod volatility;
