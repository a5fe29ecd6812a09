//! Pictures of results, described apart from how they are drawn.

mod axes;
mod chart;
mod of_bonds;
mod of_data;
mod of_diffusions;
mod of_inference;
mod of_losses;
mod of_models;
mod of_studies;
mod of_swaps;
mod picture;
mod terminal;

pub(crate) use self::chart::Plot;
pub(crate) use self::of_models::View;
