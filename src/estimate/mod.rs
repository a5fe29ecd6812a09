//! Maximum likelihood: the optimiser, its starts, standard errors and tests between fits.

mod basis;
pub(crate) mod compare;
pub(crate) mod correction;
pub(crate) mod estimated;
pub(crate) mod fit;
pub(crate) mod likelihood;
mod long_run;
pub(crate) mod minimum;
pub(crate) mod optimiser;
pub(crate) mod paths;
pub(crate) mod prepared;
pub(crate) mod regression;
mod reparametrisation;
pub(crate) mod search;
mod starts;
pub(crate) mod uncertainty;
