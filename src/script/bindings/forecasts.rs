//! Forecasts and scenarios.

use std::sync::Arc;

use rhai::Dynamic;

use super::bands::{DRAW_OPTIONS, Parts, method, sources};
use super::options::Years;
use super::panels::{ColumnName, names};
use super::plots::plots;
use crate::data::panel::Panel;
use crate::error::{Result, ensure};
use crate::estimate::fit::Fit;
use crate::estimate::paths::Paths;
use crate::inference::variants::Method;
use crate::report::plot::Plot;
use crate::report::result::Report;
use crate::script::convert::{FromScript, Named, Options, Several, as_number, expected};
use crate::script::registry::{Call, Registry};
use crate::study::forecast::Forecast;
use crate::study::given::{GivenPath, Scenario};
use crate::study::prediction::Prediction;

/// A number of periods, or a label such as `"6m"`.
pub(super) fn periods(horizon: &Dynamic, paths: &Paths) -> Result<f64> {
    let Years(number) = Years::from_script(horizon)?;
    Ok(if horizon.is_string() { number / paths.period } else { number })
}

/// A number that holds until the `last` horizon, an array by period, or a map by horizon.
fn given_path(series: &str, path: &Dynamic, paths: &Paths, last: f64) -> Result<GivenPath> {
    let values = if path.is_array() {
        let cells = Vec::<Option<f64>>::from_script(path)?.into_iter().zip(1..);
        cells.filter_map(|(value, period)| Some((f64::from(period), value?))).collect()
    } else if path.is_map() {
        let dated = Named::<f64>::from_script(path)?.0.into_iter().map(|(key, value)| {
            let horizon = key.parse::<f64>().map_or_else(|_| key.into(), Dynamic::from);
            Ok((periods(&horizon, paths)?, value))
        });
        dated.collect::<Result<_>>()?
    } else if as_number(path).is_some() {
        return GivenPath::held(series, f64::from_script(path)?, last);
    } else {
        return Err(expected("a number, an array by period or a map by horizon", path));
    };
    Ok(GivenPath { series: series.to_owned(), values })
}

fn scenario(paths: &Paths, options: &Options, last: f64) -> Result<Scenario> {
    let is_exact = options.get::<bool>("exact")?;
    let Some(given) = options.get::<Dynamic>("given")? else {
        ensure!(is_exact.is_none(), "`exact` goes with `given`");
        return Ok(Scenario::default());
    };
    let all = match Panel::from_script(&given) {
        Ok(panel) => GivenPath::of_panel(paths, &panel),
        Err(_) => Named::<Dynamic>::from_script(&given).and_then(|Named(entries)| {
            let path = |(series, path): &(String, Dynamic)| {
                given_path(series, path, paths, last)
                    .map_err(|error| error.at(format!("`{series}`")))
            };
            entries.iter().map(path).collect()
        }),
    };
    all.and_then(|all| Scenario::new(paths, all, is_exact.unwrap_or(true)))
        .map_err(|error| error.at("`given`"))
}

pub(super) fn register(registry: &mut Registry) {
    from_paths::<Fit>(registry, |fit| (&fit.paths, Some(fit)));
    from_paths::<Paths>(registry, |paths| (paths, None));
    results(registry);
}

fn from_paths<T: Report>(registry: &mut Registry, parts: Parts<T>) {
    registry.method("forecast(horizons, options?)", move |owner: &T, call| {
        let own = ["series", "level", "noise", "given", "exact", "parameters"];
        let (paths, options) = (parts(owner).0, call.options(&[&own[..], &DRAW_OPTIONS].concat())?);
        let Several(horizons) = call.arg::<Several<Dynamic>>(0)?;
        let horizons = horizons.iter().map(|horizon| periods(horizon, paths));
        let horizons: Vec<f64> = horizons.collect::<Result<_>>()?;
        let (last, is_drawn) =
            (horizons.iter().copied().fold(0.0, f64::max), method(&options)? != Method::Delta);
        let sources = sources(parts(owner), &options, is_drawn, call)?;
        ensure!(
            !is_drawn || sources.fit.is_some(),
            "`draws` are of a fit's parameters; the rest needs none"
        );
        let forecast = Forecast {
            paths: paths.clone(),
            series: options
                .get("series")?
                .map_or_else(|| paths.usual_series(last * paths.period), names),
            horizons,
            level: options.get("level")?.unwrap_or(0.9),
            with_noise: options.get("noise")?.unwrap_or(true),
            scenario: scenario(paths, &options, last)?,
            variants: sources.fit.map(|_| sources.starts()).transpose()?.map(Arc::new),
            interrupt: call.host.interrupt.clone(),
        };
        let (predictions, warnings) =
            forecast.with_warnings(&forecast.series, &forecast.horizons)?;
        predictions.iter().flatten().try_for_each(|law| law.interval(forecast.level).map(drop))?;
        call.warn(warnings);
        Ok(forecast)
    });
}

fn prediction(forecast: &Forecast, call: &Call) -> Result<Prediction> {
    let (ColumnName(series), horizon) = (call.arg(0)?, periods(&call.arg(1)?, &forecast.paths)?);
    let is_new = !forecast.series.contains(&series);
    let (predictions, warnings) = forecast.with_warnings(&[series], &[horizon])?;
    call.warn(warnings.into_iter().filter(|_| is_new));
    Ok(predictions[0][0])
}

fn results(registry: &mut Registry) {
    registry.method("mean(series, horizon)", |forecast: &Forecast, call| {
        Ok(prediction(forecast, call)?.mean)
    });
    registry.method("sd(series, horizon)", |forecast: &Forecast, call| {
        Ok(prediction(forecast, call)?.sd)
    });
    registry.method("interval(series, horizon, level?)", |forecast: &Forecast, call| {
        let (lower, upper) =
            prediction(forecast, call)?.interval(call.optional(2)?.unwrap_or(forecast.level))?;
        Ok(vec![lower, upper])
    });
    registry.property("p_value", |forecast: &Forecast| Ok(forecast.surprise()?.p_value()));
    plots(registry, &["series"], |forecast: &Forecast, options| {
        // Of many series, the first and the last stand for the rest.
        let few = || match &forecast.series[..] {
            [first, _, _, _, .., last] => vec![first.clone(), last.clone()],
            all => all.to_vec(),
        };
        Plot::of_forecast(forecast, &options.get("series")?.map_or_else(few, names))
    });
}
