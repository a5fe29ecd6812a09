//! Default risk: survival, bonds and default swaps of one name, and the losses of portfolios.

mod defaults;
pub(crate) mod distribution;
pub(crate) mod events;
mod exact;
pub(crate) mod histogram;
mod hits;
mod holdings;
pub(crate) mod losses;
pub(crate) mod obligor;
mod own_root;
mod plan;
pub(crate) mod portfolio;
pub(crate) mod terms;
pub(crate) mod tranche;
mod valuation;
