//! Native functions, by topic. Each converts its arguments, calls the library and returns.

mod bands;
mod basics;
mod bonds;
mod comparisons;
mod copulas;
mod credit;
mod diffusions;
mod estimates;
mod expressions;
mod files;
mod fits;
mod forecasts;
mod inference;
mod matching;
mod models;
mod numerics;
mod options;
mod panels;
mod performance;
mod plots;
mod portfolios;
mod premia;
mod quotes;
mod results;
mod saving;
mod shaping;
mod simulations;
mod statistics;
mod studies;
mod swaps;
mod tables;
mod tranches;

use super::registry::Registry;

pub(super) fn register(registry: &mut Registry) {
    basics::register(registry);
    tables::register(registry);
    panels::register(registry);
    expressions::register(registry);
    models::register(registry);
    fits::register(registry);
    quotes::register(registry);
    comparisons::register(registry);
    diffusions::register(registry);
    bonds::register(registry);
    shaping::register(registry);
    statistics::register(registry);
    numerics::register(registry);
    simulations::register(registry);
    forecasts::register(registry);
    bands::register(registry);
    inference::register(registry);
    premia::register(registry);
    studies::register(registry);
    performance::register(registry);
    credit::register(registry);
    matching::register(registry);
    swaps::register(registry);
    copulas::register(registry);
    portfolios::register(registry);
    tranches::register(registry);
    plots::register(registry);
    files::register(registry);
    saving::register(registry);
    results::register(registry);
}
