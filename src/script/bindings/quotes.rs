//! How a model's data are quoted, its lower bound and its surveys.

use rhai::Dynamic;

use super::discounting::starting_point;
use super::models::price;
use super::panels::ColumnName;
use crate::credit::terms::SpreadIs;
use crate::data::date::Date;
use crate::data::panel::Panel;
use crate::data::rates::Compounding;
use crate::error::{Result, ensure, error};
use crate::estimate::fit::Fit;
use crate::estimate::paths::Paths;
use crate::model::affine::Model;
use crate::model::bound::Bound;
use crate::model::measure::Measure;
use crate::model::measurement::Kind;
use crate::model::measurement::cds::Cds;
use crate::model::measurement::convention::Convention;
use crate::model::measurement::forward::Forward;
use crate::model::measurement::par::Par;
use crate::model::measurement::survey::Survey;
use crate::model::measurement::zero_rate::ZeroRate;
use crate::model::state::State;
use crate::report::result::Report;
use crate::script::convert::{FromScript, Options, Term, ToScript, array, expected, map};
use crate::script::registry::{Call, Registry};
use crate::study::lift_off::{LiftOff, LiftOffOptions};
use crate::words;

type Reader = fn(&Options) -> Result<Kind>;

/// Each kind of quote, with its options and how they are read.
const KINDS: [(&str, (&[&str], Reader)); 4] = [
    ("zero", (&["compounding"], |o| Ok(Kind::Zero(ZeroRate { compounding: compounding(o)? })))),
    ("par", (&["frequency"], |options| Par::new(options.frequency(2)?).map(Kind::Par))),
    ("forward", (&["tenor", "compounding"], |options| forward(options).map(Kind::Forward))),
    ("cds", (&["recovery", "discount", "frequency", "accrual", "spread_is"], cds)),
];

const LIFT_OFF_OPTIONS: [&str; 5] = ["threshold", "measure", "level", "paths", "seed"];

fn compounding(options: &Options) -> Result<Option<Compounding>> {
    let others = Compounding::NAMES.map(|(name, how)| (name, Some(how)));
    let choices = [&[("continuous", None)][..], &others].concat();
    Ok(options.choice("compounding", &choices)?.flatten())
}

fn forward(options: &Options) -> Result<Forward> {
    Forward::new(options.years("tenor")?.unwrap_or(0.0), compounding(options)?)
}

fn cds(options: &Options) -> Result<Kind> {
    let terms = Cds {
        recovery: options.get("recovery")?.unwrap_or(0.4),
        is_intensity: options.choice("spread_is", &SpreadIs::NAMES)? == Some(SpreadIs::Intensity),
        frequency: options.frequency(4)?,
        accrual: options.get("accrual")?.unwrap_or(true),
        discount: options.get("discount")?,
    };
    terms.checked().map(Kind::Cds)
}

fn quoted(model: &Model, call: &Call) -> Result<Model> {
    let name = call.arg::<String>(1)?;
    let (own, read) = words::choose("kind of quote", &name, &KINDS)?;
    let mut all: Vec<&str> = KINDS.iter().flat_map(|kind| kind.1.0).copied().collect();
    all.sort_unstable();
    all.dedup();
    let options = call.options(&all)?;
    if let Some(key) = options.given().find(|key| !own.contains(key)) {
        return Err(error!("\"{name}\" quotes have no `{key}`; they take {}", words::list(own)));
    }
    model.quoted(&call.arg::<String>(0)?, read(&options)?)
}

fn bound(value: &Dynamic) -> Result<Option<Bound>> {
    match (Panel::from_script(value), Term::from_script(value)) {
        _ if value.is_unit() => Ok(None),
        (Ok(panel), _) => Bound::of_series(&panel).map(Some),
        (_, Ok(Term(level))) => Bound::at(level).map(Some),
        _ => Err(expected("a number, a parameter, or a panel of one dated series", value)),
    }
}

/// At each maturity of a call `(maturity, state, options)`.
fn rates(model: &Model, call: &Call, options: &Options, how: &dyn Convention) -> Result<Dynamic> {
    let curve = options.curve(model)?;
    ensure!(
        model.has_short_rate() || !how.needs_short_rate(),
        "the model `{}` has no short rate, on which these rates depend",
        model.name
    );
    price((model, curve), call, 0, |coefficients, years, state| {
        coefficients.quote(how, curve, years, state)
    })
}

pub(super) fn register(registry: &mut Registry) {
    registry.method("quoted(curve, kind, options?)", quoted);
    registry.method("lower_bound(bound)", |model: &Model, call| {
        let bound = bound(&call.arg(0)?)?;
        call.warn(bound.as_ref().and_then(Bound::warning));
        model.with_lower_bound(bound)
    });
    registry.method("survey(name, series, options?)", |model: &Model, call| {
        let options = call.options(&["average", "start"])?;
        let (start, is_average) = (options.years("start")?, options.get::<bool>("average")?);
        ensure!(start.is_none() || is_average != Some(false), "`start` belongs to an average");
        let average_from = start.or((is_average == Some(true)).then_some(0.0));
        let ColumnName(series) = call.arg(1)?;
        model.with_survey(&call.arg::<String>(0)?, Survey { series, average_from })
    });
    registry.property("surveys", |model: &Model| {
        let surveys = model.curves.iter().filter(|curve| matches!(curve.kind, Kind::Survey(_)));
        Ok(array(surveys.map(|survey| survey.name.as_str())))
    });
    registry.method("par_rate(maturity, state, options?)", |model: &Model, call| {
        let options = call.options(&["frequency", "curve"])?;
        rates(model, call, &options, &Par::new(options.frequency(2)?)?)
    });
    registry.method("forward_rate(maturity, state, options?)", |model: &Model, call| {
        let options = call.options(&["tenor", "compounding", "curve"])?;
        rates(model, call, &options, &forward(&options)?)
    });

    registry.method("lift_off(options?)", |model: &Model, call| {
        let (source, options) = (
            model.clone().to_script(),
            call.options(&[&["state"][..], &LIFT_OFF_OPTIONS].concat())?,
        );
        let start = starting_point(&source, &options, "state")?;
        let (model, state) = start.ok_or_else(|| expected("a model", &source))?;
        call.warn(state.warning(&model, "state"));
        lift_off(&model, state, call, &options)
    });
    registry.property("errors", |lift_off: &LiftOff| {
        Ok(map(lift_off.simulated().map(|(name, figure)| (name, figure.error))))
    });
    at_the_bound::<Fit>(registry, |fit| &fit.paths);
    at_the_bound::<Paths>(registry, |paths| paths);
}

fn at_the_bound<T: Report>(registry: &mut Registry, of: fn(&T) -> &Paths) {
    registry.method("lift_off(options?)", move |owner: &T, call| {
        let options = call.options(&[&["date"][..], &LIFT_OFF_OPTIONS].concat())?;
        let (model, state) = of(owner).on(options.get::<Date>("date")?)?;
        lift_off(&model, state, call, &options)
    });
}

fn lift_off(model: &Model, state: State, call: &Call, options: &Options) -> Result<LiftOff> {
    let settings = LiftOffOptions {
        state,
        threshold: options.get("threshold")?.unwrap_or(0.0),
        measure: options.measure(Measure::P)?,
        level: options.get("level")?.unwrap_or(0.9),
        paths: options.get("paths")?.unwrap_or(10_000),
        seed: options.seed()?,
    };
    LiftOff::new(model, &settings, &call.host.interrupt)
}
