//! What a column of data measures.
//!
//! Each [`Kind`] of quote has a file of its own, in which it writes its formula from [`Prices`]. The
//! filter, fitted values, forecasts and simulated samples know only a column's [`Measurement`].

mod bond;
pub(crate) mod cds;
pub(crate) mod column;
pub(crate) mod convention;
pub(crate) mod forward;
pub(crate) mod kind;
pub(crate) mod leaf;
mod observed;
pub(crate) mod par;
pub(crate) mod prices;
mod quoting;
pub(crate) mod signal;
pub(crate) mod survey;
mod surveying;
mod terms;
pub(crate) mod zero_rate;

pub(crate) use self::column::Measurement;
pub(crate) use self::kind::Kind;
pub(crate) use self::prices::Prices;
pub(crate) use self::signal::Signal;
