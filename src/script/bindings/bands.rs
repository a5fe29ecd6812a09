//! Term premia, expected rates, factors and impulse responses, with their bands.

use super::models::price;
use super::options::{maturities, maturity_at};
use crate::data::date::Date;
use crate::data::maturity::Maturity;
use crate::data::panel::Panel;
use crate::data::table::Table;
use crate::error::{Result, ensure, error};
use crate::estimate::fit::Fit;
use crate::estimate::paths::Paths;
use crate::inference::scatter::Level;
use crate::inference::situations::Sources;
use crate::inference::variants::Method;
use crate::interrupt::Interrupt;
use crate::model::affine::Model;
use crate::model::responses::Span;
use crate::model::state::State;
use crate::report::result::Report;
use crate::script::convert::{Named, Options};
use crate::script::registry::{Call, Registry};
use crate::study::premium::{Banded, History};
use crate::study::response::Impulse;

pub(super) const DRAW_OPTIONS: [&str; 2] = ["draws", "seed"];
pub(super) const BAND_OPTIONS: [&str; 5] = ["level", "parameters", "smoothed", "draws", "seed"];
pub(super) const SPAN_OPTIONS: [&str; 2] = ["curve", "start"];
const IMPULSE_OPTIONS: [&str; 4] = ["size", "years", "maturities", "curve"];

/// The filtered sample of a value, and the value itself if it is a fit.
pub(super) type Parts<T> = fn(&T) -> (&Paths, Option<&Fit>);

pub(super) fn method(options: &Options) -> Result<Method> {
    let count = options.get("draws")?;
    ensure!(count.is_some() || options.get::<usize>("seed")?.is_none(), "`seed` goes with `draws`");
    let seed = options.seed()?;
    Ok(count.map_or(Method::Delta, |count| Method::Draws { count, seed }))
}

/// `by_default` says whether a fit's parameters count as uncertain unless the options say.
pub(super) fn sources<'a>(
    (paths, fit): (&'a Paths, Option<&'a Fit>),
    options: &Options,
    by_default: bool,
    call: &'a Call,
) -> Result<Sources<'a>> {
    let wanted = options.get::<bool>("parameters")?;
    ensure!(
        fit.is_some() || wanted != Some(true),
        "`parameters` needs a fit: a model that has only filtered its data has no standard errors"
    );
    let fit = fit.filter(|_| wanted.unwrap_or(by_default));
    Ok(Sources { paths, fit, method: method(options)?, interrupt: &call.host.interrupt })
}

/// Any option that only a band has asks for one.
fn level(options: &Options) -> Result<Option<Level>> {
    let is_implied =
        options.get::<bool>("parameters")?.is_some() || method(options)? != Method::Delta;
    Ok(options.get("level")?.map(Level::new).transpose()?.or(is_implied.then(Level::default)))
}

pub(super) fn along_sample(
    parts: (&Paths, Option<&Fit>),
    options: &Options,
    call: &Call,
    make: impl Fn(&History) -> Result<Banded>,
) -> Result<Panel> {
    let (sources, is_smoothed) =
        (sources(parts, options, true, call)?, options.get("smoothed")?.unwrap_or(false));
    let (panel, warnings) = make(&History { sources, is_smoothed, level: level(options)? })?;
    let has_band = panel.columns().iter().any(|column| column.name.ends_with("lower"));
    let is_narrow = has_band && parts.1.is_none() && options.get::<bool>("parameters")?.is_none();
    call.warn(is_narrow.then(|| {
        "the band takes the parameters as known, as nothing was estimated; `parameters: false` says so".into()
    }));
    call.warn(warnings);
    Ok(panel)
}

fn histories<T: Report>(registry: &mut Registry, parts: Parts<T>) {
    for (name, is_premium) in [("expected_short_rate", false), ("term_premium", true)] {
        registry.method(&format!("{name}(maturity, options?)"), move |owner: &T, call| {
            let years = maturity_at(call, 0)?;
            let (model, options) = (
                &parts(owner).0.model,
                call.options(&[&SPAN_OPTIONS[..], &BAND_OPTIONS].concat())?,
            );
            let span = Span::new(options.curve(model)?, options.years("start")?, years)?;
            call.warn(model.extrapolation(span.curve, &[years]));
            along_sample(parts(owner), &options, call, |history| match is_premium {
                true => history.term_premium(span),
                false => history.expected_short_rate(span),
            })
        });
    }
    registry.method("factor_bands(options?)", move |owner: &T, call| {
        along_sample(parts(owner), &call.options(&BAND_OPTIONS)?, call, |history| history.factors())
    });
    registry.method("shadow_rate_band(options?)", move |owner: &T, call| {
        along_sample(parts(owner), &call.options(&BAND_OPTIONS)?, call, |history| {
            history.shadow_rate()
        })
    });
    registry.property("shadow_rate", move |owner: &T| {
        let (paths, interrupt) = (parts(owner).0, &Interrupt::default());
        let sources = Sources { paths, fit: None, method: Method::Delta, interrupt };
        Ok(History { sources, is_smoothed: false, level: None }.shadow_rate()?.0)
    });
}

/// Gives `respond` the impulse that the call describes.
fn with_impulse(
    model: &Model,
    options: &Options,
    call: &Call,
    respond: impl Fn(&Impulse) -> Result<Table>,
) -> Result<Table> {
    let yields: Vec<(usize, Maturity)> =
        match options.get("maturities")? {
            Some(given) => {
                let (curve, maturities) = (options.curve(model)?, maturities(given)?);
                call.warn(model.extrapolation(
                    curve,
                    &maturities.iter().map(|m| m.years()).collect::<Vec<_>>(),
                ));
                maturities.into_iter().map(|maturity| (curve, maturity)).collect()
            }
            None => Vec::new(),
        };
    ensure!(
        !yields.is_empty() || options.get::<String>("curve")?.is_none(),
        "`curve` needs `maturities`"
    );
    let (shock, years) = (call.arg::<String>(0)?, options.years("years")?.unwrap_or(10.0));
    respond(&Impulse::new(model, &shock, options.get("size")?, years, &yields)?)
}

fn responses(registry: &mut Registry) {
    registry.method("impulse_response(factor, options?)", |model: &Model, call| {
        let options = call.options(&[&IMPULSE_OPTIONS[..], &["state"]].concat())?;
        let state = options.get::<Named<f64>>("state")?.map(|Named(state)| State::given(model, &state)).transpose()?;
        with_impulse(model, &options, call, |impulse| {
            if !impulse.depends_on_state() {
                return impulse.table(&vec![0.0; model.factors.len()]);
            }
            let state = state.as_ref().ok_or_else(|| {
                error!("above a lower bound the response of a yield depends on the factors; give a `state`, or ask the fit")
            })?;
            Ok(impulse.table(&state.values)?.with_notes([state.describe(model)]))
        })
    });
    registry.method("impulse_response(factor, options?)", |fit: &Fit, call| {
        let options =
            call.options(&[&IMPULSE_OPTIONS[..], &["date", "level"], &DRAW_OPTIONS].concat())?;
        let date = options.get::<Date>("date")?;
        let (model, state) = fit.paths.on(date)?;
        let row = fit
            .paths
            .filtered
            .dates()
            .partition_point(|&known| known <= date.unwrap_or(fit.paths.last_date()))
            - 1;
        with_impulse(&model, &options, call, |impulse| {
            let (table, warnings) = match level(&options)? {
                Some(level) => impulse.with_bands(
                    &sources((&fit.paths, Some(fit)), &options, true, call)?,
                    row,
                    level,
                )?,
                None => (impulse.table(&state.values)?, Vec::new()),
            };
            call.warn(warnings);
            Ok(table.with_notes(impulse.depends_on_state().then(|| state.describe(&model))))
        })
    });
}

pub(super) fn register(registry: &mut Registry) {
    histories::<Fit>(registry, |fit| (&fit.paths, Some(fit)));
    histories::<Paths>(registry, |paths| (paths, None));
    responses(registry);
    for (name, is_premium) in [("expected_short_rate", false), ("term_premium", true)] {
        registry.method(
            &format!("{name}(maturity, state, options?)"),
            move |model: &Model, call| {
                let options = call.options(&SPAN_OPTIONS)?;
                let (curve, start) = (options.curve(model)?, options.years("start")?);
                price((model, curve), call, 0, |coefficients, years, state| {
                    let span = Span::new(curve, start, years)?;
                    let expected =
                        coefficients.expectation_between(curve, span.from, years)?.value(state);
                    let value = if is_premium {
                        coefficients.forward_over(span)?.value(state) - expected
                    } else {
                        expected
                    };
                    ensure!(value.is_finite(), "the model overflows at this state");
                    Ok(value)
                })
            },
        );
    }
    registry.method("half_lives()", |model: &Model, _| model.half_lives());
}
