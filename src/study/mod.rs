//! What is done with fits: simulated samples, bootstraps, specification searches, forecasts and
//! backtests.

pub(crate) mod accuracy;
pub(crate) mod backtest;
mod bias;
pub(crate) mod bootstrap;
mod breakeven;
mod conditional;
mod diebold_mariano;
pub(crate) mod forecast;
pub(crate) mod given;
pub(crate) mod lift_off;
pub(crate) mod performance;
pub(crate) mod prediction;
pub(crate) mod premium;
pub(crate) mod response;
pub(crate) mod revision;

pub(crate) mod simulation;
pub(crate) mod specification;
mod target;
pub(crate) mod update;
