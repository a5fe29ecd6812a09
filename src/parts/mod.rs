//! Work that divides: portfolio simulations, bootstraps and backtests.
//!
//! A job is a row of pieces, each of which depends only on the job and on its own number. A part
//! does a run of them. The undivided job does them all and ends in the same way, so the parts
//! together give its result bit for bit.

pub(crate) mod combination;
mod difference;
pub(crate) mod job;
pub(crate) mod part;
