//! Pictures of results, described apart from how they are drawn.
//!
//! The `of_` files turn a result into charts, and `restyle` applies a user's options. `terminal`
//! prints them. `figure` lays them out as a scene of paths and text, which `picture` writes as SVG,
//! PNG or PDF.

mod axes;
mod chart;
mod clip;
mod figure;
mod gaps;
mod heat_map;
mod look;
mod of_bonds;
mod of_data;
mod of_diffusions;
mod of_inference;
mod of_losses;
mod of_models;
mod of_studies;
mod of_swaps;
mod overlap;
mod pens;
mod picture;
mod restyle;
mod shading;
mod terminal;
mod ticks;
mod wording;

pub(crate) use self::chart::{Limits, Plot};
pub(crate) use self::look::{Length, Place, Style, parse_colour};
pub(crate) use self::of_models::View;
pub(crate) use self::picture::fonts::Font;
pub(crate) use self::shading::{End, Span};
