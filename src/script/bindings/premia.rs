//! What a note on term premia needs beyond a fit: real curves, bias correction and updates.

use rhai::Dynamic;

use super::bands::{BAND_OPTIONS, Parts, SPAN_OPTIONS, along_sample};
use super::fits::{SEARCH_OPTIONS, named_curves, search_options};
use super::forecasts::periods;
use super::models::price;
use super::options::maturity_at;
use super::panels::names;
use crate::error::{Result, bail, ensure};
use crate::estimate::correction::CorrectionOptions;
use crate::estimate::fit::Fit;
use crate::estimate::paths::Paths;
use crate::estimate::search::SearchOptions;
use crate::model::affine::Model;
use crate::model::responses::Span;
use crate::report::result::Report;
use crate::script::convert::{FromScript, Named, Options, Several, Term};
use crate::script::registry::{Call, Registry};
use crate::study::forecast::Forecast;
use crate::study::given::Scenario;
use crate::study::revision::Revision;
use crate::study::update::Extended;

pub(super) fn register(registry: &mut Registry) {
    real_curves(registry);
    breakevens::<Fit>(registry, |fit| (&fit.paths, Some(fit)));
    breakevens::<Paths>(registry, |paths| (paths, None));
    registry.method("bias_corrected(options?)", |fit: &Fit, call| {
        let (options, usual) =
            (call.options(&["replications", "seed", "min_speed"])?, CorrectionOptions::default());
        let options = CorrectionOptions {
            replications: options.get("replications")?.unwrap_or(usual.replications),
            seed: options.seed()?,
            min_speed: options.get("min_speed")?.unwrap_or(usual.min_speed),
        };
        fit.bias_corrected(options, &call.host.interrupt)
    });
    registry.property("correction", |fit: &Fit| Ok(fit.correction_table()));
    registry.method("update(data, options?)", update);
    changes(registry);
}

/// Whether expected inflation has its convexity, which a lower bound does not allow.
fn convexity(model: &Model, options: &Options, call: &Call) -> Result<bool> {
    let (given, is_bounded) = (options.get("convexity")?, model.bound.is_some());
    call.warn((is_bounded && given.is_none()).then(|| {
        "above a lower bound, expected inflation is a plain average, without convexity".to_owned()
    }));
    Ok(given.unwrap_or(!is_bounded))
}

fn real_curves(registry: &mut Registry) {
    registry.method("real_rate(rate)", |model: &Model, call| {
        model.with_real_rate(call.arg::<Term>(0)?.0)
    });
    registry.method("real_yield(maturity, state)", |model: &Model, call| {
        let real = model.required_real_curve()?;
        price((model, real), call, 0, |c, years, state| c.curve_value(real, years, state))
    });
    registry.method("expected_inflation(maturity, state, options?)", |model: &Model, call| {
        let real = model.inflation_curve()?;
        let convexity = convexity(model, &call.options(&["convexity"])?, call)?;
        price((model, real), call, 0, |coefficients, years, state| {
            Ok(coefficients.breakeven(Span::new(real, None, years)?, convexity)?[1].value(state))
        })
    });
}

fn breakevens<T: Report>(registry: &mut Registry, parts: Parts<T>) {
    registry.method("breakeven(maturity, options?)", move |owner: &T, call| {
        let options = call.options(&[&["start", "convexity"][..], &BAND_OPTIONS].concat())?;
        let model = &parts(owner).0.model;
        let years = maturity_at(call, 0)?;
        let span = Span::new(model.inflation_curve()?, options.years("start")?, years)?;
        call.warn([0, span.curve].into_iter().filter_map(|k| model.extrapolation(k, &[years])));
        let convexity = convexity(model, &options, call)?;
        along_sample(parts(owner), &options, call, |history| history.breakeven(span, convexity))
    });
}

fn update(fit: &Fit, call: &Call) -> Result<Fit> {
    let options = call.options(&[&["refit"][..], &SEARCH_OPTIONS].concat())?;
    let (data, model) = (call.arg::<Dynamic>(0)?, fit.model());
    let mut curves =
        fit.observations.data.iter().filter(|(name, _)| model.priced_curve(name).is_ok());
    let data = match (data.is_map(), curves.next(), curves.next(), &fit.observations.data[..]) {
        (false, Some((only, _)), None, _) | (false, _, _, [(only, _)]) => {
            vec![(only.clone(), data)]
        }
        _ => Named::from_script(&data).map_err(|error| error.at("with several curves, `data`"))?.0,
    };
    let (model, data) = named_curves(model, &data)?;
    let sample = Extended::new(model, &fit.paths, &data)?;
    call.warn(sample.warnings.clone());
    if options.get("refit")?.unwrap_or(false) {
        let search = search_options(call, &options)?;
        let search =
            SearchOptions { starts: search.starts.or(Some(1)), shows_progress: true, ..search };
        return fit.refitted(sample, &search);
    }
    if let Some(key) = options.any_of(&SEARCH_OPTIONS) {
        bail!("`{key}` needs `refit: true`");
    }
    fit.carried(&sample)
}

fn changes(registry: &mut Registry) {
    registry.method("premium_change(earlier, maturity, options?)", |fit: &Fit, call| {
        let years = maturity_at(call, 1)?;
        let options = call.options(&SPAN_OPTIONS)?;
        let span = Span::new(options.curve(fit.model())?, options.years("start")?, years)?;
        call.warn(fit.model().extrapolation(span.curve, &[years]));
        Revision::new(&call.arg::<Fit>(0)?.paths, &fit.paths)?.of_premium(span)
    });
    registry.method("forecast_change(earlier, horizons, options?)", |fit: &Fit, call| {
        let (paths, Several(horizons)) = (&fit.paths, call.arg::<Several<Dynamic>>(1)?);
        let horizons = horizons.iter().map(|horizon| periods(horizon, paths));
        let horizons: Vec<f64> = horizons.collect::<Result<_>>()?;
        let usual =
            || paths.usual_series(horizons.iter().copied().fold(0.0, f64::max) * paths.period);
        let series = call.options(&["series"])?.get("series")?.map_or_else(usual, names);
        ensure!(
            !series.is_empty() && !horizons.is_empty(),
            "give at least one horizon and one series"
        );
        let forecast = Forecast {
            paths: paths.clone(),
            series,
            horizons,
            level: 0.9,
            with_noise: false,
            scenario: Scenario::default(),
            variants: None,
            interrupt: call.host.interrupt.clone(),
        };
        call.warn(forecast.with_warnings(&forecast.series, &forecast.horizons)?.1);
        Revision::new(&call.arg::<Fit>(0)?.paths, paths)?.of_forecast(&forecast)
    });
}
