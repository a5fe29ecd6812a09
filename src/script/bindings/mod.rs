//! Native functions, by topic. Each converts its arguments, calls the library and returns.

mod basics;
mod expressions;
mod files;
mod fits;
mod models;
mod panels;
mod plots;
mod shaping;
mod statistics;
mod tables;

use super::registry::Registry;

pub(super) fn register(registry: &mut Registry) {
    basics::register(registry);
    tables::register(registry);
    panels::register(registry);
    expressions::register(registry);
    models::register(registry);
    fits::register(registry);
    shaping::register(registry);
    statistics::register(registry);
    plots::register(registry);
    files::register(registry);
}
