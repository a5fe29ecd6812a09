//! Estimates over their errors, as papers print them.

mod likelihoods;
mod restrictions;
mod shown;
pub(crate) mod side_by_side;
mod source;
mod speeds;
pub(crate) mod table;
