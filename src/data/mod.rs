//! Panels of dated series, tables of results, and how they are read and described.

pub(crate) mod calendar;
pub(crate) mod combine;
pub(crate) mod date;
pub(crate) mod decimal;
pub(crate) mod describe;
pub(crate) mod extrapolation;
pub(crate) mod header;
pub(crate) mod matrix;
pub(crate) mod maturity;
pub(crate) mod panel;
pub(crate) mod par;
pub(crate) mod rates;
pub(crate) mod read;
pub(crate) mod reading;
pub(crate) mod rolling;
pub(crate) mod shape;
pub(crate) mod table;
mod table_rows;
pub(crate) mod transform;
pub(crate) mod zero_curve;
