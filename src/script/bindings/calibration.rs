//! Calibrating a pool's model to tranche quotes.

use super::fits::search_options;
use super::tranches::{TERMS, tranche_quotes};
use crate::credit::calibration::{Calibration, CalibrationOptions};
use crate::credit::portfolio::Portfolio;
use crate::script::convert::map;
use crate::script::registry::Registry;

const OPTIONS: [&str; 6] = ["free", "weights", "anchor", "starts", "seed", "max_iterations"];

pub(super) fn register(registry: &mut Registry) {
    registry.method("calibrate(quotes, options?)", |pool: &Portfolio, call| {
        let options = call.options(&[&OPTIONS[..], &TERMS].concat())?;
        let quotes = tranche_quotes(pool, &call.arg(0)?, &options)?;
        let mut search = search_options(call, &options)?;
        // Each start takes hundreds of exact laws.
        search.starts.get_or_insert(1);
        let (free, weights) = (options.list("free")?, options.list("weights")?);
        let anchor = options.get("anchor")?.unwrap_or(0.002);
        pool.calibrate(quotes, CalibrationOptions { free, weights, anchor, search })
    });
    registry.property("portfolio", |own: &Calibration| Ok(own.portfolio.clone()));
    registry.property("model", |own: &Calibration| {
        Ok(own.portfolio.dynamics()?.model.as_ref().clone())
    });
    registry.property("state", |own: &Calibration| {
        let dynamics = own.portfolio.dynamics()?;
        Ok(map(dynamics
            .model
            .factor_names()
            .into_iter()
            .zip(dynamics.state.values.iter().copied())))
    });
    registry.property("params", |own: &Calibration| Ok(map(own.values.clone())));
    registry.property("misses", |own: &Calibration| Ok(own.misses()));
    registry.property("converged", |own: &Calibration| Ok(own.minimum.converged()));
}
