//! Quotes of bonds, and the static curves fitted to them.
//!
//! [`read`] makes [`quotes`] from a file. [`fit`] finds one [`curve`], and a [`history`] holds one
//! for each date and class.

mod as_data;
mod columns;
pub(crate) mod curve;
mod diagnostics;
pub(crate) mod fit;
pub(crate) mod form;
pub(crate) mod history;
pub(crate) mod panels;
pub(crate) mod quotes;
pub(crate) mod read;
pub(crate) mod residual_regression;
pub(crate) mod residuals;
