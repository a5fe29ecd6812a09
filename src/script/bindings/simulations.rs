//! Simulated paths and samples, and the bootstrap.

use rhai::Dynamic;

use super::discounting::starting_point;
use super::fits::{as_given, curves};
use super::options::maturities;
use super::parts::bootstrap;
use crate::data::calendar::{Calendar, Frequency};
use crate::data::date::Date;
use crate::data::maturity::Maturity;
use crate::error::{Result, bail};
use crate::estimate::fit::Fit;
use crate::estimate::likelihood::Problem;
use crate::filter::observations::Observations;
use crate::math::random::stream;
use crate::math::statistics::standard_deviation;
use crate::model::affine::Model;
use crate::model::measure::Measure;
use crate::model::simulation::{ScenarioOptions, Scenarios};
use crate::model::state::State;
use crate::parts::job::Resampled;
use crate::script::convert::{Named, Options, ToScript, expected, map};
use crate::script::registry::{Call, Registry};
use crate::study::bootstrap::Bootstrap;
use crate::study::simulation::{Draw, Simulation, complete_layout, simulate};
use crate::words;

const DRAW_OPTIONS: [&str; 4] = ["seed", "measure", "state", "noise"];
const LAYOUT_OPTIONS: [&str; 4] = ["first", "periods", "frequency", "maturities"];

/// Those of Christensen and Lopez.
const USUAL_MATURITIES: [f64; 8] = [0.25, 0.5, 1.0, 2.0, 3.0, 5.0, 7.0, 10.0];

/// The state that the options give, or else the model's own, and where it comes from.
fn start(model: &Model, options: &Options) -> Result<(Vec<f64>, String)> {
    let state = match options.get::<Named<f64>>("state")? {
        Some(Named(given)) => State::given(model, &given).map_err(|error| error.at("`state`"))?,
        None => State::default_of(model, "state")?,
    };
    Ok((state.values, state.origin.to_string()))
}

fn sample(
    model: &Model,
    layout: &Observations,
    (state, origin): (Vec<f64>, String),
    call: &Call,
    options: &Options,
) -> Result<Simulation> {
    let problem = Problem::new(model, layout)?;
    let draw = Draw {
        measure: options.measure(Measure::P)?,
        state: Some(state),
        with_noise: options.get("noise")?.unwrap_or(true),
        interrupt: call.host.interrupt.clone(),
    };
    call.warn(problem.unset_noise().filter(|_| draw.with_noise));
    let drawn = simulate(&problem, &draw, &mut stream(options.seed()?, 0))?;
    Ok(Simulation { title: format!("{}, starting at {origin}", drawn.title), ..drawn })
}

/// The shape of the sample, and the model that knows any bonds in it.
fn layout(model: &Model, options: &Options) -> Result<(Model, Observations)> {
    model.check_complete()?;
    let dt = options.get("dt")?;
    if let Some(like) = options.get::<Dynamic>("like")? {
        if let Some(key) = options.any_of(&LAYOUT_OPTIONS) {
            bail!("`like` sets the dates and maturities, so leave out `{key}`");
        }
        let (model, data) = curves(model, &like)?;
        Observations::like(&model, &data, dt).map(|layout| (model, layout))
    } else {
        let frequency =
            options.choice("frequency", &Frequency::NAMES)?.unwrap_or(Frequency::Weekly);
        let first = options.get::<Date>("first")?.unwrap_or(jiff::civil::date(2000, 1, 7));
        let usual = || {
            Ok(USUAL_MATURITIES.iter().filter_map(|&years| Maturity::from_years(years)).collect())
        };
        let maturities = options.get("maturities")?.map_or_else(usual, maturities)?;
        let dates = frequency.dates(first, options.get("periods")?.unwrap_or(520))?;
        let data = complete_layout(model, &dates, &maturities)?;
        let calendar = Calendar::regular(frequency, dates.len(), dt);
        Ok((model.clone(), Observations::on_calendar(model, &data, calendar)?))
    }
}

pub(super) fn register(registry: &mut Registry) {
    registry.method("simulate(options?)", |model: &Model, call| {
        let options =
            call.options(&[&LAYOUT_OPTIONS[..], &["like", "dt"], &DRAW_OPTIONS].concat())?;
        let (model, layout) = layout(model, &options)?;
        sample(&model, &layout, start(&model, &options)?, call, &options)
    });
    registry.method("simulate(options?)", |fit: &Fit, call| {
        let options = call.options(&DRAW_OPTIONS)?;
        let first = fit.paths.smoothed.columns().iter().map(|path| path.values[0]).collect();
        let state = if options.get::<Dynamic>("state")?.is_some() {
            start(fit.model(), &options)?
        } else {
            (first, "the smoothed state of its first date".into())
        };
        sample(fit.model(), &fit.observations, state, call, &options)
    });
    registry.property("data", |simulation: &Simulation| {
        Ok(as_given(&simulation.data, &simulation.bonds))
    });
    registry.property("factors", |simulation: &Simulation| Ok(simulation.factors.clone()));
    scenarios(registry);
    bootstraps(registry);
}

/// Of a model or a fit.
fn simulate_paths(source: Dynamic, call: &Call) -> Result<Scenarios> {
    let options = call.options(&["years", "steps", "paths", "state", "measure", "seed"])?;
    let (model, state) = starting_point(&source, &options, "state")?
        .ok_or_else(|| expected("a model or a fit", &source))?;
    call.warn(state.warning(&model, "state"));
    let settings = ScenarioOptions {
        state,
        measure: options.measure(Measure::P)?,
        years: options.years("years")?.unwrap_or(1.0),
        steps: options.get("steps")?.unwrap_or(52),
        paths: options.get("paths")?.unwrap_or(1000),
        seed: options.seed()?,
    };
    Scenarios::new(&model, &settings, &call.host.interrupt)
}

fn scenarios(registry: &mut Registry) {
    let signature = "simulate_paths(options?)";
    registry
        .method(signature, |model: &Model, call| simulate_paths(model.clone().to_script(), call));
    registry.method(signature, |fit: &Fit, call| simulate_paths(fit.clone().to_script(), call));
    registry.property("times", |scenarios: &Scenarios| Ok(scenarios.times.clone()));
    registry.property("paths", |scenarios: &Scenarios| Ok(scenarios.paths()));
    registry.method("path(index)", |scenarios: &Scenarios, call| scenarios.path(call.arg(0)?));
    registry.method("values(factor, step?)", |scenarios: &Scenarios, call| {
        scenarios.across(
            scenarios.factor(&call.arg::<String>(0)?)?,
            call.optional(1)?.unwrap_or(scenarios.times.len() - 1),
        )
    });
}

fn bootstraps(registry: &mut Registry) {
    registry.method("bootstrap(options?)", |fit: &Fit, call| {
        bootstrap(Resampled::Fit(fit.clone().into()), call)
    });
    registry.property("failed", |study: &Bootstrap| Ok(study.failed));
    registry.property("errors", |study: &Bootstrap| {
        Ok(map(study.parameters.iter().map(|p| (&p.name, standard_deviation(&p.draws)))))
    });
    registry.method("draws(name)", |study: &Bootstrap, call| {
        let choices: Vec<_> =
            study.parameters.iter().map(|p| (p.name.as_str(), &p.draws)).collect();
        words::choose("free parameter", &call.arg::<String>(0)?, &choices).cloned()
    });
}
