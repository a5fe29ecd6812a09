//! How values print.

mod bonds;
mod credit;
mod diffusions;
mod export;
mod fit;
mod model;
pub(crate) mod number;
mod panel;
pub(crate) mod plot;
mod regression;
mod study;
mod table;
