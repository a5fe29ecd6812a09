//! How values print.

mod fit;
mod model;
pub(crate) mod number;
mod panel;
mod table;
