//! Default swaps under ISDA's standard model, and the curves that they are priced on.
//!
//! Time is actual days over 365 from a curve's date, or from a contract's trade date.

pub(crate) mod contract;
pub(crate) mod credit_curve;
pub(crate) mod credit_curves;
pub(crate) mod dates;
pub(crate) mod discounting;
pub(crate) mod legs;
pub(crate) mod quote;
pub(crate) mod swap_curve;
