//! Forecasts, term premiums and impulse responses.

use rhai::Dynamic;

use super::models::price;
use super::options::Years;
use super::panels::{ColumnName, names};
use super::plots::plots;
use super::shaping::maturities;
use crate::data::maturity::Maturity;
use crate::data::panel::RISK_FREE;
use crate::error::{Result, ensure};
use crate::estimate::fit::Fit;
use crate::estimate::paths::Paths;
use crate::model::affine::Model;
use crate::report::plot::Plot;
use crate::report::result::Report;
use crate::script::convert::{FromScript, Options, Several};
use crate::script::registry::{Call, Registry};
use crate::study::forecast::Forecast;
use crate::study::prediction::Prediction;

/// A number of periods, or a label such as `"6m"`.
fn periods(horizon: &Dynamic, paths: &Paths) -> Result<f64> {
    let Years(number) = Years::from_script(horizon)?;
    Ok(if horizon.is_string() { number / paths.period } else { number })
}

fn curve(model: &Model, options: &Options) -> Result<usize> {
    model.priced_curve(options.get::<String>("curve")?.as_deref().unwrap_or(RISK_FREE))
}

fn warn_if_far(model: &Model, curve: usize, maturities: &[Maturity], call: &Call) {
    let years: Vec<f64> = maturities.iter().map(|maturity| maturity.years()).collect();
    call.warn(model.extrapolation(curve, &years));
}

pub(super) fn register(registry: &mut Registry) {
    from_paths::<Fit>(registry, |fit| &fit.paths);
    from_paths::<Paths>(registry, |paths| paths);
    results(registry);

    for (name, is_premium) in [("expected_short_rate", false), ("term_premium", true)] {
        registry.method(
            &format!("{name}(maturity, state, options?)"),
            move |model: &Model, call| {
                let curve = curve(model, &call.options(&["curve"])?)?;
                price((model, curve), call, 0, |coefficients, years, state| {
                    let expected = coefficients.expectation(curve, years)?.value(state);
                    Ok(if is_premium {
                        coefficients.curve_value(curve, years, state)? - expected
                    } else {
                        expected
                    })
                })
            },
        );
    }
    registry.method("impulse_response(factor, options?)", |model: &Model, call| {
        let options = call.options(&["size", "years", "maturities", "curve"])?;
        let series = match options.get("maturities")? {
            Some(given) => {
                let curve = curve(model, &options)?;
                let maturities = maturities(given)?;
                warn_if_far(model, curve, &maturities, call);
                maturities.into_iter().map(|maturity| (curve, maturity)).collect()
            }
            None => Vec::new(),
        };
        ensure!(
            !series.is_empty() || options.get::<String>("curve")?.is_none(),
            "`curve` needs `maturities`"
        );
        model.impulse_response(
            &call.arg::<String>(0)?,
            options.get("size")?,
            options.years("years")?.unwrap_or(10.0),
            &series,
        )
    });
    registry.method("half_lives()", |model: &Model, _| model.half_lives());
}

fn from_paths<T: Report>(registry: &mut Registry, of: fn(&T) -> &Paths) {
    registry.method("forecast(horizons, options?)", move |owner: &T, call| {
        let (paths, options) = (of(owner), call.options(&["series", "level", "noise"])?);
        let Several(horizons) = call.arg::<Several<Dynamic>>(0)?;
        let horizons = horizons.iter().map(|horizon| periods(horizon, paths));
        let horizons: Vec<f64> = horizons.collect::<Result<_>>()?;
        let observed =
            || paths.usual_series(horizons.iter().copied().fold(0.0, f64::max) * paths.period);
        let forecast = Forecast {
            paths: paths.clone(),
            series: options.get("series")?.map_or_else(observed, names),
            horizons,
            level: options.get("level")?.unwrap_or(0.9),
            with_noise: options.get("noise")?.unwrap_or(true),
        };
        ensure!(forecast.table()?.rows() > 0, "give at least one horizon and one series");
        call.warn(forecast.warnings(&forecast.series)?);
        Ok(forecast)
    });
    registry.method("term_premium(maturity, options?)", move |owner: &T, call| {
        let maturity = maturities(Several(vec![call.arg(0)?]))?[0];
        let curve = curve(&of(owner).model, &call.options(&["curve"])?)?;
        warn_if_far(&of(owner).model, curve, &[maturity], call);
        of(owner).term_premium(curve, maturity)
    });
}

fn prediction(forecast: &Forecast, call: &Call) -> Result<Prediction> {
    let (ColumnName(series), horizon) = (call.arg(0)?, periods(&call.arg(1)?, &forecast.paths)?);
    let series = [series];
    if !forecast.series.contains(&series[0]) {
        call.warn(forecast.warnings(&series)?);
    }
    Ok(forecast.at(&series, &[horizon])?[0][0])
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
    plots(registry, &["series"], |forecast: &Forecast, options| {
        // Of many series, the first and the last stand for the rest.
        let few = || match &forecast.series[..] {
            [first, _, _, _, .., last] => vec![first.clone(), last.clone()],
            all => all.to_vec(),
        };
        Plot::of_forecast(forecast, &options.get("series")?.map_or_else(few, names))
    });
}
