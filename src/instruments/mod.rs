//! Contracts: what they pay and when, and how their markets turn a price into a yield.
//!
//! A [`bond`] pays on the dates of a [`schedule`], and earns interest by a [`day_count`]. Nothing
//! here knows a file or a model.

pub(crate) mod bond;
pub(crate) mod business_days;
pub(crate) mod contract;
pub(crate) mod day_count;
pub(crate) mod market_yield;
pub(crate) mod payments;
pub(crate) mod quotation;
pub(crate) mod schedule;
pub(crate) mod step_curve;
pub(crate) mod swaps;
