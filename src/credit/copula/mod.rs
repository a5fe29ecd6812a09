//! One-factor copulas: default times with given laws, tied together by one random number.

pub(super) mod basket;
pub(super) mod draws;
pub(super) mod latent;
mod lattice;
pub(crate) mod model;
pub(super) mod names;
pub(super) mod totals;
