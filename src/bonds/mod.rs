//! Coupon bonds, their cash flows, and the static curves fitted to them.
//!
//! [`read`] makes [`quotes`] from a file, with payments from a [`schedule`]. [`fit`] finds the
//! [`shape`] of one [`curve`], and a [`history`] holds one for each date and class.

mod columns;
pub(crate) mod curve;
pub(crate) mod day_count;
mod diagnosis;
pub(crate) mod explain;
pub(crate) mod fit;
pub(crate) mod history;
pub(crate) mod panels;
mod payments;
pub(crate) mod quotes;
pub(crate) mod read;
pub(crate) mod residuals;
pub(crate) mod schedule;
