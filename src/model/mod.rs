//! The model language: expressions, parameters, affine models and their prices.

pub(crate) mod affine;
pub(crate) mod affine_form;
mod checks;
pub(crate) mod coefficients;
pub(crate) mod equations;
pub(crate) mod expr;
pub(crate) mod matching;
mod moments;
pub(crate) mod parameter;
pub(crate) mod pattern;
pub(crate) mod pricing;
pub(crate) mod program;
mod reach;
mod responses;
pub(crate) mod simulation;
pub(crate) mod transform;
pub(crate) mod values;
mod volatility;
