//! Maximum likelihood: the optimiser, its starts, standard errors and tests between fits.

pub(crate) mod compare;
pub(crate) mod estimated;
pub(crate) mod fit;
pub(crate) mod likelihood;
mod newton_step;
pub(crate) mod optimiser;
pub(crate) mod paths;
mod premiums;
mod products;
pub(crate) mod regression;
mod rivals;
mod rough;
mod rounds;
pub(crate) mod search;
mod starts;
pub(crate) mod uncertainty;
