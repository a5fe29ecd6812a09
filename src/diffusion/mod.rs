//! Models of one series: kernel estimates, diffusions, jumps and options on the level.

pub(crate) mod bootstrap;
mod collapse;
pub(crate) mod compare;
mod coordinates;
mod euler;
mod exact;
pub(crate) mod fit;
mod floor;
pub(crate) mod kernel;
mod likelihood;
mod mixture;
pub(crate) mod options;
pub(crate) mod paths;
mod problem;
pub(crate) mod process;
mod reverting;
pub(crate) mod sample;
mod search;
mod starts;
pub(crate) mod stationary;
pub(crate) mod stepper;
pub(crate) mod unit_root;
mod varied;
