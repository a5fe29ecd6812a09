//! Default risk: survival, bonds and default swaps of one name, and the losses of portfolios.

mod assumptions;
mod cohort;
mod cox_process;
mod default_times;
pub(crate) mod distribution;
mod exact;
mod factor_copies;
pub(crate) mod histogram;
mod holdings;
mod idiosyncratic;
mod intensities;
pub(crate) mod losses;
mod market_value;
pub(crate) mod monte_carlo;
pub(crate) mod obligor;
pub(crate) mod portfolio;
pub(crate) mod quotes;
pub(crate) mod single_name;
mod tabulated;
pub(crate) mod terms;
pub(crate) mod tranche;
