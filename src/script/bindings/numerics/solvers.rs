//! Roots, integrals and minima of closures.

use rhai::Dynamic;

use super::arguments::AnyMatrix;
use crate::error::{Result, bail, ensure};
use crate::estimate::minimum::{Goal, Minimum, Problem, Unknown, minimise};
use crate::estimate::search::SearchOptions;
use crate::estimate::uncertainty::Precision;
use crate::math::bracket::find_root;
use crate::math::integral::integrate;
use crate::script::bindings::fits::{SEARCH_OPTIONS, search_options};
use crate::script::bindings::options::AnyNumber;
use crate::script::convert::{FromScript, Named, array, as_number, expected, map};
use crate::script::registry::{Call, Registry};
use crate::words;

/// `[lower, upper]`, with `()` for no bound.
struct Bounds(f64, f64);

impl FromScript for Bounds {
    fn from_script(value: &Dynamic) -> Result<Self> {
        let or = |bound: &Option<AnyNumber>, none: f64| bound.as_ref().map_or(none, |x| x.0);
        match Vec::from_script(value).as_deref() {
            Ok([lower, upper]) => Ok(Self(or(lower, f64::NEG_INFINITY), or(upper, f64::INFINITY))),
            _ => Err(expected("[lower, upper], with () for no bound", value)),
        }
    }
}

pub(super) fn register(registry: &mut Registry) {
    registry.function("find_root(function, from, to)", |call| {
        let closure = call.closure(0)?;
        let function = |x: f64| {
            closure.forget_warnings();
            closure.call([x.into()]).map(|AnyNumber(y)| y)
        };
        let root = find_root(&function, call.arg(1)?, call.arg(2)?)?;
        let jump = || format!("find_root: the function jumps over zero at {}", root.point);
        call.warn(root.is_jump.then(jump));
        Ok(root.point)
    });
    registry.function("integrate(function, from, to, options?)", |call| {
        let (closure, AnyNumber(from), AnyNumber(to)) =
            (call.closure(0)?, call.arg(1)?, call.arg(2)?);
        let tolerance = call.options(&["tolerance"])?.get("tolerance")?.unwrap_or(1e-10);
        let function = |x: f64| closure.call([x.into()]).map(|AnyNumber(y)| y);
        let integral = integrate(&function, (from, to), tolerance)?;
        call.warn((integral.size == 0.0 && from != to).then(|| {
            "integrate: the function was zero at every point tried; if it has a narrow peak, \
             split the range there"
                .to_owned()
        }));
        Ok(integral.value)
    });
    registry.function("minimize(function, start, options?)", |call| minimum(Goal::Value, call));
    registry
        .function("least_squares(residuals, start, options?)", |call| minimum(Goal::Squares, call));
    results(registry);
}

fn unknowns(start: Vec<(String, f64)>, bounds: &[(String, Bounds)]) -> Result<Vec<Unknown>> {
    let names = || start.iter().map(|(name, _)| name);
    if let Some((stray, _)) = bounds.iter().find(|(name, _)| names().all(|known| known != name)) {
        return Err(words::unknown("parameter", stray, names()).at("`bounds`"));
    }
    let unknown = |(name, start): (String, f64)| {
        let own = bounds.iter().find(|(bounded, _)| *bounded == name);
        let bounds = own.map_or((f64::NEG_INFINITY, f64::INFINITY), |(_, b)| (b.0, b.1));
        Unknown { name, start, bounds }
    };
    Ok(start.into_iter().map(unknown).collect())
}

fn minimum(goal: Goal, call: &Call) -> Result<Minimum> {
    let (closure, Named(start)) = (call.closure(0)?, call.arg::<Named<f64>>(1)?);
    let options = call.options(&[&["bounds"][..], &SEARCH_OPTIONS].concat())?;
    let bounds = options.get("bounds")?.map_or(Vec::new(), |Named(bounds)| bounds);
    let search = SearchOptions { shows_progress: true, ..search_options(call, &options)? };
    let names: Vec<String> = start.iter().map(|(name, _)| name.clone()).collect();
    let function = |point: &[f64]| {
        closure.forget_warnings();
        let parameters = [map(names.iter().zip(point.iter().copied()))];
        match goal {
            Goal::Value => closure.call(parameters).map(|AnyNumber(value)| vec![value]),
            Goal::Squares => closure.call(parameters).map(|Residuals(all)| all),
        }
    };
    let found = minimise(&Problem::new(goal, unknowns(start, &bounds)?, &function)?, &search)?;
    // The warnings that count are those at the minimum.
    function(&found.point()).map(|_| found)
}

/// A number, an array, or all the cells of a matrix.
struct Residuals(Vec<f64>);

impl FromScript for Residuals {
    fn from_script(value: &Dynamic) -> Result<Self> {
        Ok(Self(match as_number(value) {
            Some(number) => vec![number],
            None if value.is_array() => Vec::from_script(value)?,
            None => AnyMatrix::from_script(value)?.0.cells().to_vec(),
        }))
    }
}

fn results(registry: &mut Registry) {
    registry.property("params", |found: &Minimum| {
        Ok(map(found.estimates.iter().map(|e| (&e.name, e.value))))
    });
    registry.property("errors", |found: &Minimum| {
        ensure!(found.residuals.is_some(), "only least_squares gives standard errors");
        Ok(map(found.estimates.iter().map(|e| (&e.name, e.precision.standard_error()))))
    });
    registry.property("residuals", |found: &Minimum| match &found.residuals {
        Some(residuals) => Ok(residuals.clone()),
        None => bail!("only least_squares has residuals"),
    });
    registry.property("converged", |found: &Minimum| Ok(found.converged()));
    registry.property("param_table", |found: &Minimum| Ok(found.param_table()));
    registry.property("optima", |found: &Minimum| Ok(found.optima_table()));
    for (name, precision) in
        [("on_bound", Precision::OnBound), ("unidentified", Precision::NotIdentified)]
    {
        registry.property(name, move |found: &Minimum| Ok(array(found.names_with(precision))));
    }
}
