//! Pictures of forecasts, simulations and other studies.

use super::chart::{Chart, Mark, Plot, date_position};
use super::gaps::DAY;
use super::of_data::{MATURITY_AXIS, history};
use super::wording::{label, words};
use crate::data::header::curve_and_maturity;
use crate::data::panel::{RISK_FREE, Unit};
use crate::data::table::Format;
use crate::error::{Result, ensure};
use crate::estimate::estimated::Estimated;
use crate::estimate::fit::Fit;
use crate::math::statistics::{mean, quantile, root_mean_square};
use crate::model::coefficients::Coefficients;
use crate::model::simulation::Scenarios;
use crate::study::accuracy::{Backtest, Case};
use crate::study::forecast::Forecast;
use crate::study::simulation::Simulation;
use crate::study::specification::Specification;

/// The probabilities that the shades of a fan hold.
const FAN: [f64; 3] = [0.5, 0.7, 0.9];
const FAN_LABEL: &str = "50%, 70% and 90% bands";

const FORECAST_STEPS: u32 = 60;

/// A fan chart shows this many times its horizon of the past.
const HISTORY: f64 = 4.0;

/// One path, the mean and a fan, from the paths' values at each time.
pub(super) fn fan_chart(
    name: &str,
    axis: &str,
    format: Format,
    samples: &[(f64, Vec<f64>)],
) -> Chart {
    let mut chart = Chart::new(format!("Simulated {}", words(name)), Some(axis), format);
    let along = |value: fn(&[f64]) -> Option<f64>| {
        samples.iter().filter_map(move |(t, s)| Some((*t, value(s)?)))
    };
    chart.add(Some("One path"), (Mark::Line, 0), along(|sample| sample.first().copied()));
    chart.add(Some("mean"), (Mark::Line, 1), along(mean));
    for level in FAN {
        let tail = 0.5 - level / 2.0;
        let edges =
            |(t, s): &(f64, Vec<f64>)| Some((*t, quantile(s, tail)?, quantile(s, 1.0 - tail)?));
        chart.add_band((level == FAN[0]).then_some(FAN_LABEL), 1, samples.iter().filter_map(edges));
    }
    chart
}

impl Plot {
    /// A fan chart for each series, up to the longest horizon.
    pub fn of_forecast(forecast: &Forecast, series: &[String]) -> Result<Self> {
        let (paths, percent) = (&forecast.paths, Format::from(Unit::Percent));
        let longest = forecast.horizons.iter().copied().fold(1.0, f64::max);
        let even = (0..=FORECAST_STEPS).map(|k| longest * f64::from(k) / f64::from(FORECAST_STEPS));
        let given =
            forecast.scenario.paths.iter().flat_map(|path| &path.values).map(|value| value.0);
        let given: Vec<f64> = given.filter(|&horizon| horizon <= longest).collect();
        // Between two given periods the fan swells, which no date of the data would show.
        let is_clear = |horizon: &f64| {
            *horizon == 0.0 || given.iter().all(|known| (known - horizon).abs() >= 1.0)
        };
        let mut horizons: Vec<f64> = even.filter(is_clear).chain(given.iter().copied()).collect();
        horizons.sort_by(f64::total_cmp);
        horizons.dedup();
        let predictions = forecast.at(series, &horizons)?;
        let past: Vec<f64> = paths.filtered.dates()[..=paths.last_row]
            .iter()
            .map(|&date| date_position(date))
            .collect();
        let (origin, period) = (past[past.len() - 1], paths.period * 365.25 * DAY);
        let future: Vec<f64> = horizons.iter().map(|horizon| origin + horizon * period).collect();
        let coefficients = Coefficients::of(&paths.model)?;

        let what = if forecast.scenario.paths.is_empty() { "forecast" } else { "scenario" };
        let charts = series.iter().enumerate().map(|(s, name)| {
            let target = paths.target(&coefficients, name)?;
            let fitted = paths.fitted.column(&target.label).map(|column| column.values.to_vec());
            let mut values = fitted.unwrap_or_else(|_| paths.along(&target.signal));
            let residuals = paths.residuals.column(&target.label).ok();
            if let Some(residuals) = residuals {
                values
                    .iter_mut()
                    .zip(residuals.values.iter())
                    .for_each(|(value, residual)| *value += residual);
            }
            let mut chart = Chart::new(format!("{}: {what}", label(&target.label)), None, percent);
            let recent = past
                .iter()
                .copied()
                .zip(values)
                .filter(|&(x, _)| x >= origin - HISTORY * longest * period);
            chart.add(
                Some(if residuals.is_some() { "data" } else { "filtered" }),
                (Mark::Line, 0),
                recent,
            );
            chart.add(
                Some(what),
                (Mark::Line, 1),
                future.iter().zip(&predictions).map(|(&x, p)| (x, p[s].mean)),
            );
            for level in FAN {
                let edges = predictions.iter().map(|p| p[s].interval(level));
                let edges = edges.collect::<Result<Vec<_>>>()?;
                let edges = future.iter().zip(edges).map(|(&x, (low, high))| (x, low, high));
                chart.add_band((level == FAN[0]).then_some(FAN_LABEL), 1, edges);
            }
            Ok(chart)
        });
        Self::new(&paths.model.name, charts.collect::<Result<_>>()?)
    }

    pub fn of_scenarios(scenarios: &Scenarios) -> Result<Self> {
        let charts = scenarios.factors.iter().enumerate().map(|(k, name)| {
            let sample = |(step, &time)| Ok((time, scenarios.across(k, step)?));
            let samples: Result<Vec<_>> = scenarios.times.iter().enumerate().map(sample).collect();
            Ok(fan_chart(name, "Years", Unit::Percent.into(), &samples?))
        });
        Self::new(&scenarios.title, charts.collect::<Result<_>>()?)
    }

    pub fn of_simulation(simulation: &Simulation) -> Result<Self> {
        let curves = simulation.data.iter().flat_map(|(curve, panel)| {
            history(&format!("Simulated {} curve", words(curve)), panel)
        });
        Self::new(
            &simulation.title,
            history("Simulated factors", &simulation.factors).into_iter().chain(curves).collect(),
        )
    }

    /// Each contender's RMSE against maturity, for each horizon of one curve; by default the first.
    pub fn of_backtest(study: &Backtest, curve: Option<&str>) -> Result<Self> {
        let columns = study.actual.columns().iter().enumerate();
        let columns: Vec<_> = columns
            .filter_map(|(j, c)| {
                curve_and_maturity(&c.name)
                    .map(|(curve, m)| (curve.unwrap_or(RISK_FREE), (j, m.years())))
            })
            .collect();
        ensure!(
            !columns.is_empty(),
            "this backtest has no fixed maturities to set side by side; plot its .errors(series, horizon)"
        );
        let curve = curve.or(columns.first().map(|first| first.0)).unwrap_or_default();
        crate::words::choose("curve", curve, &columns)?;
        let bp = Format::from(Unit::BasisPoints);
        let charts = study.horizons.iter().enumerate().map(|(horizon, periods)| {
            let mut chart = Chart::new(
                format!("RMSE at horizon {periods}: {} curve", words(curve)),
                Some(MATURITY_AXIS),
                bp,
            );
            for (k, contender) in study.contenders.iter().enumerate() {
                let own = columns.iter().filter(|(name, _)| *name == curve);
                let points = own.filter_map(|&(_, (series, years))| {
                    Some((years, root_mean_square(&study.errors(k, Case { series, horizon }))?))
                });
                let mark = if k + 1 == study.contenders.len() { Mark::Dashes } else { Mark::Line };
                chart.add_dotted(&contender.name, (mark, k), points);
            }
            chart
        });
        Self::new("Forecast errors", charts.collect())
    }

    /// AIC and BIC along the path, each above its lowest value.
    pub fn of_specification(search: &Specification) -> Result<Self> {
        let mut chart =
            Chart::new("Specification search", Some("Parameters dropped"), Format::Plain);
        chart.y_label = "Criterion less its minimum".into();
        for (k, (name, score)) in
            [("AIC", Fit::aic as fn(&Fit) -> f64), ("BIC", Fit::bic)].into_iter().enumerate()
        {
            let lowest = search.fits.iter().map(score).fold(f64::INFINITY, f64::min);
            let points = search
                .fits
                .iter()
                .enumerate()
                .map(|(step, fit)| (step as f64, score(fit) - lowest));
            chart.add_dotted(name, (Mark::Line, k), points);
        }
        Self::new("", vec![chart])
    }
}
