//! Panels, [`records`] and curves from files as people have them.
//!
//! Bytes become a [`grid`] of cells ([`source`]), in which a reader finds its table. Three rules
//! hold for every reader:
//!
//! 1. A cell that is not empty is data, a heading, or reported as left out ([`ledger`]).
//! 2. Each decision is taken from all the evidence at once ([`dates`], [`numbers`], [`units`]), and
//!    goes into a [`Reading`](super::reading::Reading) with its reason.
//! 3. Each guess has an option. Where two readings fit, the error names the one that chooses.

mod curve;
mod dates;
mod grid;
mod ledger;
mod magnitudes;
mod mentions;
mod months;
mod numbers;
mod options;
mod panel;
pub(crate) mod records;
mod series;
mod source;
mod spelling;
mod survey;
mod units;
mod vocabulary;

pub(crate) use self::curve::read_curve;
#[cfg(feature = "python")]
pub(crate) use self::magnitudes::stated::doubts_about_units;
pub(crate) use self::numbers::is_code;
pub(crate) use self::options::{Duplicates, Maturities, ReadOptions};
pub(crate) use self::panel::{parse_panel, read_panel};
pub(crate) use self::source::{SIGNATURE, decode_text, read_bytes};
pub(crate) use self::spelling::DateOrder;
pub(crate) use self::survey::read_survey;
pub(crate) use self::units::Units;
