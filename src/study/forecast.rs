//! Forecasts from the last date of a filtered sample, perhaps given a scenario.
//!
//! Uncertain parameters add the variance of the mean forecast by the delta method. With draws, each
//! has a forecast of its own, and gives one evenly spaced quantile of that.

use std::sync::Arc;

use nalgebra::DMatrix;
use rayon::prelude::*;

use super::conditional::{Surprise, conditional_laws};
use super::given::Scenario;
use super::prediction::Prediction;
use super::target::{Target, check_horizon};
use crate::data::table::{Format, Table};
use crate::error::{Result, bail, ensure};
use crate::estimate::paths::Paths;
use crate::filter::record::{Motion, StateLaw};
use crate::inference::scatter::MC_ERROR;
use crate::inference::situations::Sources;
use crate::inference::variants::{Method, Variants};
use crate::interrupt::Interrupt;
use crate::math::normal_points::PAIRS;
use crate::model::affine::Model;
use crate::model::coefficients::Coefficients;
use crate::model::state::{Origin, State};
use crate::words;

const MAX_ROWS: usize = 100_000;

/// Series times horizons times draws.
const MAX_FIGURES: usize = 50_000_000;

/// Of points, for each variant of a quote that is not affine.
const FEW_PAIRS: usize = 64;

/// A model, and the law of its factors on the last date.
pub(crate) type Start = (Model, StateLaw);

#[derive(Clone, Debug)]
pub(crate) struct Forecast {
    pub paths: Paths,
    /// The labels of what the table shows.
    pub series: Vec<String>,
    /// In periods of the sample.
    pub horizons: Vec<f64>,
    pub level: f64,
    pub with_noise: bool,
    pub scenario: Scenario,
    /// `None` takes the parameters as known.
    pub variants: Option<Arc<Variants<Start>>>,
    pub interrupt: Interrupt,
}

/// One variant's targets, and the law of its factors at each horizon.
struct Ahead {
    coefficients: Coefficients,
    targets: Vec<Target>,
    laws: Vec<StateLaw>,
    surprise: Surprise,
}

impl Sources<'_> {
    pub fn starts(&self) -> Result<Variants<Start>> {
        self.variants(0, &|model, filter, _| {
            let mean = filter.filtered().row(self.paths.last_row).transpose();
            Ok((model, StateLaw { mean, covariance: filter.last_covariance() }))
        })
    }
}

impl Forecast {
    fn ahead(
        &self,
        (model, start): (&Model, &StateLaw),
        series: &[String],
        years: &[f64],
    ) -> Result<Ahead> {
        let coefficients = Coefficients::of(model)?;
        let target = |name: &String| {
            let mut target = self.paths.target(&coefficients, name)?;
            if !self.with_noise || self.scenario.fixes(&target.label) {
                target.noise = 0.0;
            }
            Ok(target)
        };
        let targets = series.iter().map(target).collect::<Result<_>>()?;
        let (laws, surprise) = if self.scenario.paths.is_empty() {
            let law =
                |&years: &f64| start.after(&Motion::over(&coefficients.p, years, &start.mean));
            (years.iter().map(law).collect(), Surprise::default())
        } else {
            let conditions = self.scenario.conditions(&self.paths, (model, &coefficients))?;
            conditional_laws((&coefficients.p, &model.factor_names()), start, &conditions, years)?
        };
        Ok(Ahead { coefficients, targets, laws, surprise })
    }

    /// By horizon, then series, in one list.
    fn predict(
        &self,
        ahead: &Ahead,
        years: &[f64],
        points: &DMatrix<f64>,
    ) -> Result<Vec<Prediction>> {
        let mut all = Vec::new();
        for (law, &years) in ahead.laws.iter().zip(years) {
            self.interrupt.check()?;
            all.extend(self.paths.predict_from(
                &ahead.coefficients,
                &ahead.targets,
                (law, years),
                points,
                true,
            )?);
        }
        Ok(all)
    }

    /// For each variant: an outcome if it is a draw, and otherwise the mean forecasts.
    fn figures(
        &self,
        variants: &Variants<Start>,
        own: &Ahead,
        series: &[String],
        years: &[f64],
    ) -> Result<Vec<Vec<f64>>> {
        ensure!(
            variants.members.len() * series.len() * years.len() <= MAX_FIGURES,
            "series times horizons times draws may be 50 million at most"
        );
        let (few, draws) = (self.paths.points_for(&own.targets, FEW_PAIRS), &variants.plan.draws);
        let many = self.paths.points_for(&own.targets, draws.len().div_ceil(2).max(FEW_PAIRS));
        let figures = |(index, (model, start)): (usize, &Start)| -> Result<Vec<f64>> {
            let mut ahead = self
                .ahead((model, start), series, years)
                .map_err(|e| e.at("at other parameters"))?;
            if !draws.contains(&index) {
                // One set of points must serve both sides of a difference.
                ahead
                    .laws
                    .iter_mut()
                    .zip(&own.laws)
                    .for_each(|(law, own)| law.covariance.clone_from(&own.covariance));
                return Ok(self.predict(&ahead, years, &few)?.iter().map(|law| law.mean).collect());
            }
            // With Gaussian factors one point is an outcome, and saves finding the whole law.
            let draw = index - draws.start;
            let one = (!many.is_empty() && ahead.coefficients.p.roots.is_empty())
                .then(|| many.select_columns(&[draw]));
            let laws = self.predict(&ahead, years, one.as_ref().unwrap_or(&few))?;
            laws.iter().map(|law| law.quantile((draw as f64 + 0.5) / draws.len() as f64)).collect()
        };
        let each: Vec<_> = variants.members.par_iter().enumerate().map(figures).collect();
        each.into_iter().collect()
    }

    /// By horizon and then series, with what is to be said of them.
    fn compute(
        &self,
        series: &[String],
        horizons: &[f64],
    ) -> Result<(Vec<Prediction>, Surprise, Vec<String>)> {
        ensure!(
            series.len().saturating_mul(horizons.len()) <= MAX_ROWS,
            "series times horizons may be {MAX_ROWS} at most"
        );
        let years: Vec<f64> = horizons.iter().map(|horizon| horizon * self.paths.period).collect();
        years.iter().copied().try_for_each(check_horizon)?;
        let own = self.ahead((&self.paths.model, &self.paths.last_law()), series, &years)?;
        let mut predictions =
            self.predict(&own, &years, &self.paths.points_for(&own.targets, PAIRS))?;
        if let Some(k) = predictions.iter().position(|law| !(law.mean + law.sd).is_finite()) {
            let (target, years) = (&own.targets[k % series.len()], years[k / series.len()]);
            let cause =
                if target.is_bond() { "the bond has matured" } else { "the model overflows" };
            bail!(
                "`{}` has no forecast {} ahead: {cause}",
                target.label,
                words::years((years * 100.0).round() / 100.0)
            );
        }
        let mut warnings: Vec<String> =
            own.targets.iter().filter_map(|t| t.extrapolation.clone()).collect();
        warnings.extend(own.surprise.warning());
        if let Some(variants) = &self.variants {
            let figures = self.figures(variants, &own, series, &years)?;
            let scatter = variants.plan.scatter_with_shocks(&figures, &|k| predictions[k].sd)?;
            for (k, prediction) in predictions.iter_mut().enumerate() {
                *prediction = match scatter.is_drawn {
                    true => prediction.with_draws(scatter.draws(k).as_slice()),
                    false => prediction.widened(scatter.sd(k)),
                };
            }
            warnings.extend(scatter.warnings);
        }
        // The normal law of the factors meets a quote that is not affine only to first order.
        for (k, prediction) in predictions.iter_mut().enumerate() {
            let (target, horizon) = (&own.targets[k % series.len()], horizons[k / series.len()]);
            if let Some(value) = self.scenario.exact_value(&target.label, horizon) {
                *prediction = Prediction::of_moments(value, 0.0, None);
            }
        }
        Ok((predictions, own.surprise, warnings))
    }

    /// Of the named series, at any horizons in periods: by horizon, then series.
    pub fn at(&self, series: &[String], horizons: &[f64]) -> Result<Vec<Vec<Prediction>>> {
        Ok(self.with_warnings(series, horizons)?.0)
    }

    /// The same, with warnings about them.
    pub fn with_warnings(
        &self,
        series: &[String],
        horizons: &[f64],
    ) -> Result<(Vec<Vec<Prediction>>, Vec<String>)> {
        ensure!(
            !series.is_empty() && !horizons.is_empty(),
            "give at least one horizon and one series"
        );
        let (predictions, _, warnings) = self.compute(series, horizons)?;
        Ok((predictions.chunks(series.len()).map(Into::into).collect(), warnings))
    }

    /// How far the scenario lies from what the model expects.
    pub fn surprise(&self) -> Result<Surprise> {
        ensure!(
            !self.scenario.paths.is_empty(),
            "this forecast has no scenario; see the option `given`"
        );
        Ok(self.ahead((&self.paths.model, &self.paths.last_law()), &[], &[])?.surprise)
    }

    pub fn table(&self) -> Result<Table> {
        let (predictions, surprise, _) = self.compute(&self.series, &self.horizons)?;
        let pairs =
            (0..self.series.len()).flat_map(|s| (0..self.horizons.len()).map(move |h| (s, h)));
        let rows: Vec<Prediction> =
            pairs.clone().map(|(s, h)| predictions[h * self.series.len() + s]).collect();
        let intervals: Vec<(f64, f64)> =
            rows.iter().map(|row| row.interval(self.level)).collect::<Result<_>>()?;
        let origin = self.paths.last_date();
        let percent = Format::Percent(3);
        let mut table = Table::new(format!("Forecasts from {origin}: {}", self.paths.model.name))
            .with("series", Format::Plain, pairs.clone().map(|(s, _)| self.series[s].as_str()))
            .with("horizon", Format::Plain, pairs.clone().map(|(_, h)| self.horizons[h]))
            .with(
                "years",
                Format::Decimals(2),
                pairs.map(|(_, h)| self.horizons[h] * self.paths.period),
            )
            .with("mean", percent, rows.iter().map(|row| row.mean))
            .with("sd", percent, rows.iter().map(|row| row.sd))
            .with("lower", percent, intervals.iter().map(|interval| interval.0))
            .with("upper", percent, intervals.iter().map(|interval| interval.1));
        let plan = self.variants.as_ref().map(|variants| &variants.plan);
        if let Some(Method::Draws { count, .. }) = plan.map(|plan| plan.method) {
            let errors = rows.iter().map(|row| row.mc_error(self.level, count));
            table = table.with(MC_ERROR, percent, errors.collect::<Result<Vec<_>>>()?);
        }
        let parameters = plan.map_or_else(
            || "taking the parameters as known".into(),
            |plan| format!("allowing for the parameters by {}", plan.describe()),
        );
        let note = format!(
            "The intervals hold {}% probability, {parameters}.",
            (self.level * 1e4).round() / 100.0
        );
        let values = self.paths.last_state().into_iter().map(|(_, value)| value).collect();
        let start = State { values, origin: Origin::LastDate(origin) }.describe(&self.paths.model);
        let given = (!self.scenario.paths.is_empty())
            .then(|| format!("Given {}. {surprise}", self.scenario.describe()));
        Ok(table.with_notes([start, note]).with_notes(given))
    }
}
