//! Fits of one series, as they are saved.

use serde::{Deserialize, Serialize};

use super::calendar::SavedCalendar;
use super::data::SavedPanel;
use super::filtered::load_warning;
use super::fit::{SavedErrorKind, SavedEstimate, SavedStop};
use super::process::SavedProcess;
use super::search::{SavedCovariance, SavedOptima, restore_covariance, saved_covariance};
use crate::diffusion::fit::SeriesFit;
use crate::diffusion::sample::Sample;
use crate::error::{Result, ensure};
use crate::estimate::estimated::Estimate;
use crate::estimate::optimiser::{Solution, Stop};
use crate::estimate::uncertainty::ErrorKind;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct SavedSeriesFit {
    loglik: f64,
    estimates: Vec<SavedEstimate>,
    #[serde(default)]
    covariance: Option<SavedCovariance>,
    #[serde(with = "SavedErrorKind")]
    errors: ErrorKind,
    search: SavedSearch,
    model: SavedProcess,
    dt: Option<f64>,
    #[serde(default)]
    calendar: Option<SavedCalendar>,
    data: SavedPanel,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SavedSearch {
    starts: usize,
    starts_agreeing: usize,
    rival_logliks: Vec<f64>,
    loglik_set_aside: Option<f64>,
    #[serde(default)]
    optima: Option<SavedOptima>,
    iterations: usize,
    #[serde(with = "SavedStop")]
    stop: Stop,
}

impl SavedSeriesFit {
    pub fn new(fit: &SeriesFit) -> Self {
        let SeriesFit { process, sample, estimates, error_kind, search, .. } = fit;
        Self {
            loglik: search.best.value,
            estimates: estimates.iter().map(Into::into).collect(),
            covariance: saved_covariance(fit),
            errors: *error_kind,
            search: SavedSearch {
                starts: search.starts,
                starts_agreeing: search.agreeing(),
                rival_logliks: search.lower_values(),
                loglik_set_aside: search.set_aside(),
                optima: Some(SavedOptima::new(search)),
                iterations: search.best.iterations,
                stop: search.best.stop,
            },
            model: SavedProcess::new(process),
            dt: sample.calendar.dt,
            calendar: Some(SavedCalendar::new(&sample.calendar)),
            data: SavedPanel::new(&sample.panel),
        }
    }

    pub fn restore(self) -> Result<SeriesFit> {
        let (process, sample) =
            (self.model.restore()?, Sample::new(&self.data.restore()?, self.dt)?);
        let calendar = SavedCalendar::restore(self.calendar, sample.dates(), self.dt)?;
        let sample = sample.on_calendar(calendar);
        let estimates: Vec<Estimate> = self.estimates.into_iter().map(Into::into).collect();
        let (point, loglik) = (process.values()?, process.loglik(&sample)?);
        let saved = estimates.iter().map(|estimate| (estimate.name.as_str(), &estimate.value));
        ensure!(saved.eq(process.names().zip(&point)), "the estimates are not those of the model");
        let SavedSearch { starts, starts_agreeing, iterations, stop, .. } = self.search;
        let best = Solution { point, value: self.loglik, stop, iterations, curvature: None };
        let outline = || SavedOptima::outline(&best, starts_agreeing, self.search.rival_logliks);
        let optima = self.search.optima.unwrap_or_else(outline);
        let search = optima.restore(best, starts, self.search.loglik_set_aside)?;
        let modelled = process.modelled(&sample)?;
        let fit = SeriesFit {
            process,
            sample,
            modelled,
            estimates,
            covariance: None,
            error_kind: self.errors,
            search,
            load_warning: load_warning(self.loglik, loglik)?,
        };
        Ok(SeriesFit { covariance: restore_covariance(self.covariance, &fit)?, ..fit })
    }
}
