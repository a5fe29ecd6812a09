//! A model's long-run moments, and how closely it follows its data.

use super::options::{all_years, maturities_at};
use crate::error::Result;
use crate::estimate::fit::Fit;
use crate::estimate::paths::Paths;
use crate::model::affine::Model;
use crate::model::measure::Measure;
use crate::report::result::Report;
use crate::script::convert::{Options, map};
use crate::script::registry::{Call, Registry};
use crate::study::performance::Selection;

const SELECTION_OPTIONS: [&str; 3] = ["curve", "first", "last"];

fn selection(options: &Options) -> Result<Selection> {
    let (first, last) = options.span()?;
    Ok(Selection { curve: options.get("curve")?, first, last })
}

/// Once, for the first curve whose data end far before the maturities.
fn warn_if_far(model: &Model, call: &Call) -> Result<()> {
    let years = maturities_at(call, 0)?;
    call.warn((0..model.curves.len()).find_map(|curve| model.extrapolation(curve, &years)));
    Ok(())
}

pub(super) fn register(registry: &mut Registry) {
    registry.method("long_run_levels(options?)", |model: &Model, call| {
        model.long_run_levels(call.options(&["measure"])?.measure(Measure::P)?)
    });
    registry.method("curve_volatilities(maturities, options?)", |model: &Model, call| {
        warn_if_far(model, call)?;
        model.curve_volatilities(
            &all_years(call.arg(0)?)?,
            call.options(&["measure"])?.measure(Measure::P)?,
        )
    });
    registry.method("curve_correlations(maturities, options?)", |model: &Model, call| {
        let options = call.options(&["measure", "common"])?;
        let common = options.list("common")?.unwrap_or_default();
        warn_if_far(model, call)?;
        model.curve_correlations(&all_years(call.arg(0)?)?, options.measure(Measure::P)?, &common)
    });
    registry.property("feller_ratios", |model: &Model| Ok(map(model.feller_ratios()?)));
    of_paths::<Fit>(registry, |fit| &fit.paths);
    of_paths::<Paths>(registry, |paths| paths);
}

fn of_paths<T: Report>(registry: &mut Registry, of: fn(&T) -> &Paths) {
    registry.method("deviations(options?)", move |owner: &T, call| {
        of(owner).deviations(&selection(&call.options(&SELECTION_OPTIONS)?)?)
    });
    registry.method("titman_torous(options?)", move |owner: &T, call| {
        let options = call.options(&[&SELECTION_OPTIONS[..], &["trim"]].concat())?;
        of(owner).titman_torous(&selection(&options)?, options.get("trim")?.unwrap_or(0.0))
    });
    registry.method("factor_correlations(options?)", move |owner: &T, call| {
        of(owner).factor_correlations(&selection(&call.options(&SELECTION_OPTIONS)?)?)
    });
    registry.property("reversion_levels", move |owner: &T| of(owner).reversion_levels());
    registry
        .property("truncations", move |owner: &T| Ok(map(of(owner).truncations.iter().cloned())));
}
