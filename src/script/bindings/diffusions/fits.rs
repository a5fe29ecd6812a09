//! Fitting a process to a series.

use super::processes::{JUMP_OPTIONS, jump_law};
use super::source::sample;
use crate::diffusion::fit::SeriesFit;
use crate::diffusion::process::{Law, Process};
use crate::error::Result;
use crate::estimate::estimated::Estimated;
use crate::estimate::uncertainty::ErrorKind;
use crate::parts::job::Resampled;
use crate::report::plot::Plot;
use crate::script::bindings::estimates;
use crate::script::bindings::fits::{SEARCH_OPTIONS, search_options};
use crate::script::bindings::parts::bootstrap;
use crate::script::bindings::plots::plots;
use crate::script::convert::Options;
use crate::script::registry::{Call, Registry};
use crate::script::warnings::as_kept;

fn fit_options(call: &Call, own: &[&str]) -> Result<Options> {
    call.options(&[own, &SEARCH_OPTIONS, &["errors", "dt"]].concat())
}

fn fit(process: &Process, call: &Call, options: &Options) -> Result<SeriesFit> {
    let errors = options.choice("errors", &ErrorKind::NAMES)?.unwrap_or_default();
    SeriesFit::new(process, sample(call, options)?, &search_options(call, options)?, errors)
}

pub(super) fn register(registry: &mut Registry) {
    registry.method("fit(series, options?)", |process: &Process, call| {
        fit(process, call, &fit_options(call, &[])?)
    });
    registry.function("fit_ou(series, options?)", |call| {
        fit(&Process::new(Law::Ou)?, call, &fit_options(call, &[])?)
    });
    registry.function("fit_jump_ou(series, options?)", |call| {
        let options = fit_options(call, &JUMP_OPTIONS)?;
        fit(&Process::new(jump_law(&options)?)?, call, &options)
    });

    estimates::register::<SeriesFit>(registry);
    registry.property("loglik", |fit: &SeriesFit| Ok(fit.loglik()));
    registry.property("level_loglik", |fit: &SeriesFit| Ok(fit.level_loglik()));
    registry.property("model", |fit: &SeriesFit| Ok(fit.process.clone()));
    registry.property("data", |fit: &SeriesFit| Ok(as_kept(fit.sample.panel.clone())));
    registry.property("fitted", SeriesFit::fitted);
    registry.property("residuals", SeriesFit::residuals);
    registry.property("standardised_residuals", SeriesFit::standardised_residuals);
    registry.property("jump_probabilities", SeriesFit::jump_probabilities);
    registry.method("bootstrap(options?)", |fit: &SeriesFit, call| {
        bootstrap(Resampled::SeriesFit(fit.clone().into()), call)
    });
    plots(registry, &["show"], |fit: &SeriesFit, options| {
        Plot::of_series_fit(fit, options.list("show")?)
    });
}
