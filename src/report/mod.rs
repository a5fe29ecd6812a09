//! How values print, plot and export, and which warnings they have.

mod basis;
mod bonds;
mod calibration;
mod credit;
mod diffusions;
pub(crate) mod estimates;
pub(crate) mod export;
mod fit;
pub(crate) mod held;
mod inference;
pub(crate) mod layout;
mod lift_off;
mod matrix;
mod model;
pub(crate) mod number;
mod numerics;
mod panel;
mod parts;
pub(crate) mod plot;
mod reading;
mod regression;
pub(crate) mod result;
mod study;
mod swaps;
mod table;
