//! Fits as they are saved: a filtered result, with its estimates, errors and verdict.

use serde::{Deserialize, Serialize};

use super::calendar::SavedCalendar;
use super::correction::SavedCorrection;
use super::data::SavedPanels;
use super::filtered::SavedFiltered;
use super::model::SavedModel;
use super::search::{SavedCovariance, SavedOptima, restore_covariance, saved_covariance};
use crate::error::{Result, ensure};
use crate::estimate::estimated::Estimate;
use crate::estimate::fit::Fit;
use crate::estimate::likelihood::Problem;
use crate::estimate::optimiser::{Solution, Stop};
use crate::estimate::search::Search;
use crate::estimate::uncertainty::{ErrorKind, Precision};

#[derive(Serialize, Deserialize)]
#[serde(remote = "Precision", rename_all = "snake_case")]
enum SavedPrecision {
    StandardError(f64),
    Fixed,
    OnBound,
    NotIdentified,
    NoData,
    Unavailable,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "ErrorKind", rename_all = "snake_case")]
pub(super) enum SavedErrorKind {
    Opg,
    Hessian,
    Sandwich,
    Hac { lags: Option<usize> },
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Stop", rename_all = "snake_case")]
pub(super) enum SavedStop {
    Converged,
    IterationLimit,
    Stalled,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct SavedEstimate {
    name: String,
    value: f64,
    #[serde(with = "SavedPrecision")]
    precision: Precision,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    sandwich_ratio: Option<f64>,
}

impl From<&Estimate> for SavedEstimate {
    fn from(Estimate { name, value, precision, sandwich_ratio }: &Estimate) -> Self {
        Self {
            name: name.clone(),
            value: *value,
            precision: *precision,
            sandwich_ratio: *sandwich_ratio,
        }
    }
}

impl From<SavedEstimate> for Estimate {
    fn from(SavedEstimate { name, value, precision, sandwich_ratio }: SavedEstimate) -> Self {
        Self { name, value, precision, sandwich_ratio }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct SavedFit {
    loglik: f64,
    #[serde(with = "SavedStop")]
    stop: Stop,
    iterations: usize,
    starts: usize,
    starts_agreeing: usize,
    rival_logliks: Vec<f64>,
    too_fast: bool,
    loglik_set_aside: Option<f64>,
    #[serde(default)]
    optima: Option<SavedOptima>,
    #[serde(with = "SavedErrorKind")]
    errors: ErrorKind,
    estimates: Vec<SavedEstimate>,
    #[serde(default)]
    covariance: Option<SavedCovariance>,
    model: SavedModel,
    dt: Option<f64>,
    #[serde(default)]
    calendar: Option<SavedCalendar>,
    data: SavedPanels,
    /// The fit that this one was carried forward from, or corrects.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    source: Option<Box<SavedFit>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    correction: Option<SavedCorrection>,
}

impl SavedFit {
    pub fn new(fit: &Fit) -> Self {
        let search = &fit.search;
        let SavedFiltered { loglik, model, dt, calendar, data } = SavedFiltered::new(&fit.paths);
        Self {
            loglik,
            stop: search.best.stop,
            iterations: search.best.iterations,
            starts: search.starts,
            starts_agreeing: search.agreeing(),
            rival_logliks: search.lower_values(),
            too_fast: search.is_spurious,
            loglik_set_aside: search.set_aside(),
            optima: Some(SavedOptima::new(search)),
            errors: fit.error_kind,
            estimates: fit.estimates.iter().map(Into::into).collect(),
            covariance: saved_covariance(fit),
            model,
            dt,
            calendar,
            data,
            source: fit.basis.as_ref().map(|basis| Box::new(Self::new(&basis.fit))),
            correction: fit.correction().map(Into::into),
        }
    }

    pub fn restore(self) -> Result<Fit> {
        let Self { loglik, model, dt, calendar, data, .. } = self;
        let paths = SavedFiltered { loglik, model, dt, calendar, data }.restore()?;
        let problem = Problem::new(&paths.model, &paths.observations)?;
        let in_model = problem.parameters.iter().map(|p| (&p.name, paths.model.value(p)));
        ensure!(
            in_model.eq(self.estimates.iter().map(|e| (&e.name, e.value))),
            "the estimates are not those of the model"
        );
        if let Some(source) = self.source {
            return source.restore()?.with_paths(paths, self.correction.map(Into::into));
        }
        let point = self.estimates.iter().map(|estimate| estimate.value).collect();
        let best = Solution {
            point,
            value: loglik,
            stop: self.stop,
            iterations: self.iterations,
            curvature: None,
        };
        let outline = || SavedOptima::outline(&best, self.starts_agreeing, self.rival_logliks);
        let optima = self.optima.unwrap_or_else(outline);
        let search = optima.restore(best, self.starts, self.loglik_set_aside)?;
        let fit = Fit {
            estimates: self.estimates.into_iter().map(Into::into).collect(),
            covariance: None,
            error_kind: self.errors,
            search: Search { is_spurious: self.too_fast, ..search },
            observations: paths.observations.clone(),
            paths,
            basis: None,
        };
        Ok(Fit { covariance: restore_covariance(self.covariance, &fit)?, ..fit })
    }
}
