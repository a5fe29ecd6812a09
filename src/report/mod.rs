//! How values print.

mod bonds;
mod credit;
mod diffusions;
pub(crate) mod export;
mod fit;
pub(crate) mod layout;
mod model;
pub(crate) mod number;
mod panel;
pub(crate) mod plot;
mod regression;
mod study;
mod table;
