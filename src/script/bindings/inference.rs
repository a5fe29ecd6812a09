//! Errors of derived figures, tests, matrices and diagnostics.

use nalgebra::DMatrix;
use rhai::Dynamic;

use super::bands::{DRAW_OPTIONS, method};
use crate::data::date::Date;
use crate::data::matrix::{Axis, NamedMatrix};
use crate::data::panel::Panel;
use crate::data::table::Table;
use crate::diffusion::fit::SeriesFit;
use crate::error::{Result, ensure};
use crate::estimate::estimated::Estimated;
use crate::estimate::fit::Fit;
use crate::estimate::paths::Paths;
use crate::inference::derived::{Derived, Figures, Shape};
use crate::inference::diagnostics::{LAGS, diagnostics};
use crate::inference::law::Law;
use crate::inference::profile::Profile;
use crate::inference::scatter::Level;
use crate::inference::situations::{Situation, Sources};
use crate::inference::variants::{Method, Variants};
use crate::inference::varied::Varied;
use crate::inference::wald::WaldTest;
use crate::model::affine::Model;
use crate::model::measure::Measure;
use crate::report::result::Report;
use crate::script::convert::{
    FromScript, Named, Options, Several, ToScript, as_number, expected, map,
};
use crate::script::registry::{Call, Registry};
use crate::script::warnings::as_kept;
use crate::words;

/// Of an interval for a parameter or a function of parameters.
const LEVEL: f64 = 0.95;

fn level(options: &Options) -> Result<Level> {
    Level::new(options.get("level")?.unwrap_or(LEVEL))
}

impl FromScript for Figures {
    fn from_script(value: &Dynamic) -> Result<Self> {
        let (shape, (names, values)) = if as_number(value).is_some() {
            (Shape::Number, (vec!["value".to_owned()], vec![f64::from_script(value)?]))
        } else if value.is_array() {
            let numbered = Vec::<f64>::from_script(value)?.into_iter().enumerate();
            (Shape::Array, numbered.map(|(k, x)| (k.to_string(), x)).unzip())
        } else if value.is_map() {
            (Shape::Map, Named::<f64>::from_script(value)?.0.into_iter().unzip())
        } else {
            let wanted = |_| expected("a number, an array, a map or a matrix", value);
            return NamedMatrix::from_script(value).map_err(wanted).and_then(Self::of_matrix);
        };
        Ok(Self { shape, names, values })
    }
}

/// One number for each figure, in the shape that the function gave.
fn shaped(derived: &Derived, values: Vec<f64>) -> Result<Dynamic> {
    Ok(match &derived.shape {
        Shape::Number => values[0].to_script(),
        Shape::Array => values.to_script(),
        Shape::Map => map(derived.names.iter().zip(values)),
        Shape::Matrix(like) => {
            let (rows, columns) = (like.count(Axis::Rows), like.count(Axis::Columns));
            like.with_values(DMatrix::from_row_slice(rows, columns, &values))?.to_script()
        }
    })
}

/// Of the closure in the first argument, which takes the model alone.
fn of_model<T: Varied<Model: Report>>(
    fit: &T,
    call: &Call,
    method: Method,
    level: Level,
) -> Result<Derived> {
    let closure = call.closure(0)?;
    let variants = Variants::new(&Law::of(fit)?, 0, method, &call.host.interrupt, &|values, _| {
        fit.model_at(values)
    })?;
    let mut figures = variants.members.iter().map(|model| closure.call([as_kept(model.clone())]));
    Derived::new(fit.name(), &variants.plan, level, &mut figures)
}

fn derive(fit: &Fit, call: &Call) -> Result<Derived> {
    let options = call.options(&[&["level", "date"][..], &DRAW_OPTIONS].concat())?;
    let (closure, method, date) =
        (call.closure(0)?, method(&options)?, options.get::<Date>("date")?);
    if closure.takes(as_kept(fit.model().clone())) {
        ensure!(date.is_none(), "`date` goes with a closure of the model and the state");
        return of_model(fit, call, method, level(&options)?);
    }
    let (paths, roots) = (&fit.paths, fit.model().root_factors());
    let row = row(paths, date)?;
    let sources = Sources { paths, fit: Some(fit), method, interrupt: &call.host.interrupt };
    let (variants, date) = (sources.situations(row..row + 1, false)?, paths.filtered.dates()[row]);
    let mut figures = variants.members.iter().map(|Situation { model, states }| {
        let values = states
            .iter()
            .enumerate()
            .map(|(k, &x)| if roots.contains(&k) { x.max(0.0) } else { x });
        closure.call([
            as_kept(model.clone().on_date(date)),
            map(model.factor_names().into_iter().zip(values)),
        ])
    });
    let mut derived = Derived::new(fit.name(), &variants.plan, level(&options)?, &mut figures)?;
    derived.notes.push(format!("They allow for the uncertainty of the state on {date}."));
    Ok(derived)
}

fn wald_test<T: Varied<Model: Report>>(fit: &T, call: &Call) -> Result<WaldTest> {
    let (given, level) = (call.arg::<Dynamic>(0)?, Level::default());
    if !given.is_string() && !given.is_array() {
        return WaldTest::new(&of_model(fit, call, Method::Delta, level)?);
    }
    let Several(names) = call.arg::<Several<String>>(0)?;
    ensure!(!names.is_empty(), "name at least one parameter");
    let known: Vec<_> =
        fit.estimates().iter().map(|estimate| estimate.name.as_str()).zip(0..).collect();
    let places = names
        .iter()
        .map(|name| words::choose("parameter", name, &known))
        .collect::<Result<Vec<usize>>>()?;
    let pick =
        |values: &[f64], _: &[f64]| Ok(places.iter().map(|&k| values[k]).collect::<Vec<_>>());
    let Variants { members, plan } =
        Variants::new(&Law::of(fit)?, 0, Method::Delta, &call.host.interrupt, &pick)?;
    let mut figures = members
        .into_iter()
        .map(|values| Ok(Figures { shape: Shape::Array, names: names.clone(), values }));
    WaldTest::new(&Derived::new(fit.name(), &plan, level, &mut figures)?)
}

fn tests<T: Varied<Model: Report> + Report>(registry: &mut Registry) {
    registry.method("wald_test(restrictions)", wald_test::<T>);
    registry.method("profile(parameter, options?)", |fit: &T, call| {
        let options = call.options(&["level", "values"])?;
        let (name, values) = (call.arg::<String>(0)?, options.list::<f64>("values")?);
        Profile::new(fit, &name, values.as_deref(), level(&options)?, &call.host.interrupt)
    });
}

fn matrices<T: Report>(registry: &mut Registry, of: fn(&T) -> &Model) {
    for (letter, measure) in [("p", Measure::P), ("q", Measure::Q)] {
        registry.property(&format!("k{letter}"), move |x: &T| of(x).speed_matrix(measure));
        registry
            .property(&format!("constant_{letter}"), move |x: &T| of(x).drift_constants(measure));
    }
    registry.property("volatility", move |x: &T| of(x).volatility_matrix());
}

/// That of a date, or else the last with data.
fn row(paths: &Paths, date: Option<Date>) -> Result<usize> {
    date.map_or(Ok(paths.last_row), |date| paths.filtered.row_of(date))
}

fn tested(name: &str, innovations: &Panel, call: &Call) -> Result<Table> {
    diagnostics(name, innovations, call.options(&["lags"])?.get("lags")?.unwrap_or(LAGS))
}

fn filtering<T: Report>(registry: &mut Registry, of: fn(&T) -> &Paths) {
    registry.property("system", move |x: &T| {
        let matrices = of(x).system()?.into_iter().map(|(name, matrix)| (name, matrix.to_script()));
        Ok(map(matrices.chain([("dt", of(x).period.to_script())])))
    });
    registry.property("innovations", move |x: &T| of(x).innovations());
    registry.property("standardised_innovations", move |x: &T| of(x).standardised_innovations());
    registry.method("innovation_covariance(date?)", move |x: &T, call| {
        of(x).innovation_covariance(row(of(x), call.optional(0)?)?)
    });
    for (name, is_smoothed) in [("factor", false), ("smoothed", true)] {
        registry.method(&format!("{name}_covariance(date?)"), move |x: &T, call| {
            let row = row(of(x), call.optional(0)?)?;
            of(x).model.by_factors(of(x).factor_covariances(is_smoothed)?.swap_remove(row))
        });
    }
    registry.method("diagnostics(options?)", move |x: &T, call| {
        tested(&of(x).model.name, &of(x).standardised_innovations()?, call)
    });
}

pub(super) fn register(registry: &mut Registry) {
    registry.method("derive(function, options?)", derive);
    registry.method("derive(function, options?)", |fit: &SeriesFit, call| {
        let options = call.options(&[&["level"][..], &DRAW_OPTIONS].concat())?;
        of_model(fit, call, method(&options)?, level(&options)?)
    });
    registry.property("value", |x: &Derived| shaped(x, x.scatter.centre.clone()));
    registry.property("error", |x: &Derived| shaped(x, x.standard_errors()));
    registry.property("lower", |x: &Derived| {
        shaped(x, x.intervals().iter().map(|i| i.lower).collect())
    });
    registry.property("upper", |x: &Derived| {
        shaped(x, x.intervals().iter().map(|i| i.upper).collect())
    });
    registry.property("covariance", |x: &Derived| {
        NamedMatrix::named(x.scatter.covariance(), &x.names, &x.names)
    });
    tests::<Fit>(registry);
    tests::<SeriesFit>(registry);
    matrices::<Model>(registry, |model| model);
    matrices::<Fit>(registry, Fit::model);
    filtering::<Fit>(registry, |fit| &fit.paths);
    filtering::<Paths>(registry, |paths| paths);
    registry.method("diagnostics(options?)", |fit: &SeriesFit, call| {
        tested(fit.name(), &fit.standardised_residuals()?, call)
    });
}
