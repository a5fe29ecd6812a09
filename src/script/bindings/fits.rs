//! Likelihoods, fits and tests between fits.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use rhai::Dynamic;

use crate::bonds::quotes::Bonds;
use crate::data::panel::Panel;
use crate::error::{Result, bail};
use crate::estimate::fit::Fit;
use crate::estimate::likelihood::Problem;
use crate::estimate::paths::Paths;
use crate::estimate::prepared::Prepared;
use crate::estimate::search::SearchOptions;
use crate::estimate::uncertainty::ErrorKind;
use crate::filter::observations::Observations;
use crate::instruments::contract::Contracts;
use crate::model::affine::{Model, Truncation};
use crate::report::result::Report;
use crate::script::convert::{FromScript, Named, Options, ToScript, expected, map};
use crate::script::registry::{Call, Registry};
use crate::script::warnings::as_kept;
use crate::study::backtest::Entry;
use crate::words;

/// The options of everything that runs a model over data.
pub(super) const SAMPLE_OPTIONS: [&str; 4] = ["dt", "initial_horizon", "truncation", "passes"];

/// The further options of everything that estimates.
pub(super) const SEARCH_OPTIONS: [&str; 3] = ["starts", "seed", "max_iterations"];

/// The data of one curve, or a map of them by curve. The model comes to know any bonds among them.
pub(super) fn curves(model: &Model, data: &Dynamic) -> Result<Entry> {
    model.check_complete()?;
    unchecked_curves(model, data)
}

fn unchecked_curves(model: &Model, data: &Dynamic) -> Result<Entry> {
    let names: Vec<&str> =
        model.observables().into_iter().map(|k| model.curves[k].name.as_str()).collect();
    let is_one = Panel::from_script(data).is_ok() || Bonds::from_script(data).is_ok();
    match (is_one, &names[..]) {
        (true, [only]) => named_curves(model, &[((*only).to_owned(), data.clone())]),
        (true, [first, ..]) => bail!(
            "the model has the curves {}, so give a map of panels such as #{{ {first}: panel }}; \
             .split() makes one from columns such as BBB_5y",
            words::list(&names),
        ),
        (false, _) if data.is_map() => named_curves(model, &Named::from_script(data)?.0),
        _ => Err(expected("a panel from read_panel(path), or a map of panels", data)),
    }
}

pub(super) fn named_curves(model: &Model, data: &[(String, Dynamic)]) -> Result<Entry> {
    let (mut model, mut panels) = (model.clone(), Vec::new());
    for (curve, given) in data {
        let panel;
        (model, panel) = match Bonds::from_script(given) {
            Ok(bonds) => bonds.as_data(&model, curve)?,
            Err(_) => (model, Panel::from_script(given).map_err(|e| e.at(format!("`{curve}`")))?),
        };
        panels.push((curve.clone(), panel));
    }
    Ok((model, panels))
}

/// The reverse: a map of panels, or of bond sets where the data were those.
pub(super) fn as_given(data: &[(String, Panel)], bonds: &BTreeMap<String, Contracts>) -> Dynamic {
    let given = |(curve, panel): &(String, Panel)| {
        let set = bonds.get(curve).and_then(|known| Bonds::behind(curve, panel, known));
        (curve.clone(), set.map_or_else(|| panel.clone().to_script(), ToScript::to_script))
    };
    map(data.iter().map(given)).to_script()
}

/// The model as the sample's options change it.
pub(super) fn for_sample(model: &Model, options: &Options) -> Result<Model> {
    with_sample_options(model.clone(), options)
}

fn with_sample_options(mut model: Model, options: &Options) -> Result<Model> {
    model.truncation =
        options.choice("truncation", &Truncation::NAMES)?.unwrap_or(model.truncation);
    if let Some(passes) = options.get("passes")? {
        model = model.with_passes(passes)?;
    }
    match options.get("initial_horizon")? {
        None => Ok(model),
        years => model.with_initial_horizon(years),
    }
}

/// The model as the options change it, and the data laid out for it.
pub(super) fn sample(
    model: &Model,
    data: &Dynamic,
    options: &Options,
) -> Result<(Model, Observations)> {
    let (model, data) = curves(&for_sample(model, options)?, data)?;
    let observations = Observations::new(&model, &data, options.get("dt")?)?;
    Ok((model, observations))
}

pub(super) fn search_options(call: &Call, options: &Options) -> Result<SearchOptions> {
    let defaults = SearchOptions::default();
    Ok(SearchOptions {
        starts: options.get("starts")?,
        seed: options.seed()?,
        max_iterations: options.get("max_iterations")?.unwrap_or(defaults.max_iterations),
        interrupt: call.host.interrupt.clone(),
        ..defaults
    })
}

/// What the last call prepared.
type Kept = Mutex<Option<Arc<Prepared>>>;

/// Works on the data with the model's own values.
fn at_own_values<R>(
    model: &Model,
    call: &Call,
    kept: &Kept,
    work: impl Fn(&Problem) -> Result<R>,
) -> Result<R> {
    let (given, options) = (call.arg(0)?, call.options(&SAMPLE_OPTIONS)?);
    // A model is checked when it is prepared. If it is incomplete, that is the error to give.
    let (model, data) = unchecked_curves(model, &given).or_else(|_| curves(model, &given))?;
    let (model, dt) = (with_sample_options(model, &options)?, options.get("dt")?);
    let kept = || kept.lock().unwrap_or_else(PoisonError::into_inner);
    let last = kept().clone().filter(|last| last.serves(&model, &data, dt));
    let prepared = last.map_or_else(|| Prepared::new(&model, data, dt).map(Arc::new), Ok)?;
    *kept() = prepared.is_worth_keeping().then(|| prepared.clone());
    let problem = prepared.problem(&model);
    call.warn(problem.unset_noise());
    work(&problem)
}

pub(super) fn register(registry: &mut Registry) {
    let (for_loglik, for_filter) = (Kept::default(), Kept::default());
    registry.method("loglik(data, options?)", move |model: &Model, call| {
        at_own_values(model, call, &for_loglik, |problem| {
            call.warn(problem.negative_data());
            problem.loglik()
        })
    });
    registry.method("filter(data, options?)", move |model: &Model, call| {
        at_own_values(model, call, &for_filter, Paths::of)
    });
    registry.method("fit(data, options?)", |model: &Model, call| {
        let options =
            call.options(&[&SEARCH_OPTIONS[..], &["errors"], &SAMPLE_OPTIONS].concat())?;
        let errors =
            options.choice("errors", &ErrorKind::NAMES)?.unwrap_or(ErrorKind::default_for(model));
        let (model, observations) = sample(model, &call.arg(0)?, &options)?;
        let search = SearchOptions { shows_progress: true, ..search_options(call, &options)? };
        Fit::new(&model, Arc::new(observations), &search, errors)
    });
    super::estimates::register::<Fit>(registry);
    paths::<Fit>(registry, |fit| &fit.paths);
    paths::<Paths>(registry, |paths| paths);
}

/// What a fit has in common with a model that has only filtered its data.
fn paths<T: Report>(registry: &mut Registry, of: fn(&T) -> &Paths) {
    registry.property("data", move |x: &T| {
        Ok(as_kept(as_given(&of(x).observations.data, &of(x).model.bonds())))
    });
    registry.property("model", move |x: &T| Ok(of(x).model.clone()));
    registry.property("loglik", move |x: &T| Ok(of(x).loglik));
    registry.property("factors", move |x: &T| Ok(of(x).filtered.clone()));
    registry.property("smoothed_factors", move |x: &T| Ok(of(x).smoothed.clone()));
    registry.property("state", move |x: &T| Ok(map(of(x).last_state())));
    registry.property("fitted", move |x: &T| Ok(of(x).fitted.clone()));
    registry.property("residuals", move |x: &T| Ok(of(x).residuals.clone()));
    registry.property("residual_table", move |x: &T| of(x).residual_table());
    registry.property("rmse", move |x: &T| Ok(of(x).rmse()));
}
