//! The model language: expressions, parameters, affine models and their prices.

pub(crate) mod affine;
pub(crate) mod affine_form;
pub(crate) mod coefficients;
pub(crate) mod equations;
pub(crate) mod expr;
pub(crate) mod parameter;
pub(crate) mod pattern;
pub(crate) mod pricing;
pub(crate) mod program;
mod responses;
pub(crate) mod simulation;
pub(crate) mod values;
