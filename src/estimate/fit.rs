//! An affine model estimated on a sample: the parameters with the highest likelihood, their
//! covariance, and how they were found.
//!
//! A parameter `σ` that the optimiser sees as its square has, by the delta method,
//!
//! ```text
//! error(σ) = error(σ²) / 2σ.
//! ```

use std::sync::Arc;

use nalgebra::DMatrix;

use super::correction::Correction;
use super::estimated::{Estimate, Estimated, about};
use super::likelihood::Problem;
use super::paths::Paths;
use super::search::{Search, SearchOptions, search};
use super::starts::Starts;
use super::uncertainty::{ErrorKind, Precision, Uncertainty, uncertainty};
use crate::error::{Result, ensure};
use crate::filter::observations::Observations;
use crate::interrupt::Interrupt;
use crate::model::affine::Model;
use crate::words::{self, count};

const TOO_FAST: &str = "an eigenvalue too fast to see between two dates, which only mimics noise";

/// From this share of truncated dates, the speeds under P can be off by more than their errors.
const OFTEN: f64 = 0.05;
const OFTEN_TRUNCATED: &str = "the speeds under P are probably biased upwards (.bootstrap() shows by \
    how much), as these factors were truncated on over 5% of the dates";

#[derive(Clone, Debug)]
pub(crate) struct Fit {
    pub observations: Arc<Observations>,
    /// Held parameters too.
    pub estimates: Vec<Estimate>,
    /// In the order of the estimates; see [`Uncertainty`].
    pub covariance: Option<DMatrix<f64>>,
    pub error_kind: ErrorKind,
    pub search: Search,
    pub paths: Paths,
    /// Unless the estimates are the maximum on this very sample.
    pub basis: Option<Arc<Basis>>,
}

/// The maximum-likelihood fit that another was carried forward from, or corrects.
#[derive(Debug)]
pub(crate) struct Basis {
    pub fit: Fit,
    pub correction: Option<Correction>,
}

/// The model at its estimates, without their errors.
pub(crate) fn maximise(
    model: &Model,
    observations: &Observations,
    options: &SearchOptions,
) -> Result<(Model, Search)> {
    Problem::new(model, observations)?.maximise(options)
}

impl Problem<'_> {
    pub fn maximise(&self, options: &SearchOptions) -> Result<(Model, Search)> {
        let (dates, free) = (self.observations.dates_with_data(), self.coordinates().len());
        ensure!(
            dates > free,
            "the sample is too short: it has {} with data, and a fit needs more dates than its {}",
            count(dates, "date"),
            count(free, "free parameter")
        );
        let starts = Starts::new(self, options)?;
        let search = search(&starts, &starts.first(), options)?;
        Ok((with_values(self, &search.best.point), search))
    }
}

/// The model with its free parameters set, from the values of all.
fn with_values(problem: &Problem, values: &[f64]) -> Model {
    let mut model = problem.model.clone();
    for (parameter, &value) in problem.parameters.iter().zip(values) {
        if problem.position(parameter).is_some() {
            model.values.insert(parameter.name.clone(), value);
        }
    }
    model
}

impl Fit {
    /// Fails if the sample is too short or the starting values are outside the model. A search
    /// that does not converge is no failure: see [`Estimated::converged`].
    pub fn new(
        model: &Model,
        observations: Arc<Observations>,
        options: &SearchOptions,
        error_kind: ErrorKind,
    ) -> Result<Self> {
        let problem = Problem::new(model, &observations)?;
        let (model, search) = problem.maximise(options)?;
        let problem = problem.at(&model);
        let (estimates, covariance, error_kind) =
            estimates(&problem, error_kind, &options.interrupt)?;
        let paths = Paths::of(&problem)?;
        Ok(Self { observations, estimates, covariance, error_kind, search, paths, basis: None })
    }

    /// At its estimates.
    pub fn model(&self) -> &Model {
        &self.paths.model
    }
}

impl Estimated for Fit {
    fn name(&self) -> &str {
        &self.model().name
    }

    fn loglik(&self) -> f64 {
        self.paths.loglik
    }

    fn estimates(&self) -> &[Estimate] {
        &self.estimates
    }

    fn covariance(&self) -> Option<&DMatrix<f64>> {
        self.covariance.as_ref()
    }

    fn with_errors(&self, error_kind: ErrorKind, interrupt: &Interrupt) -> Result<Self> {
        if let Some(Basis { fit, correction }) = self.basis.as_deref() {
            let source = fit.with_errors(error_kind, interrupt)?;
            return source.with_paths(self.paths.clone(), correction.clone());
        }
        let problem = Problem::new(self.model(), &self.observations)?;
        let (estimates, covariance, error_kind) = estimates(&problem, error_kind, interrupt)?;
        Ok(Self { estimates, covariance, error_kind, ..self.clone() })
    }

    fn at_optimum(&self, rank: usize, interrupt: &Interrupt) -> Result<Self> {
        self.check_maximum("choosing an optimum")?;
        let problem = Problem::new(self.model(), &self.observations)?;
        let model = with_values(&problem, self.search.parameters_of(rank)?);
        let once = SearchOptions::one_start(interrupt);
        let fit = Self::new(&model, self.observations.clone(), &once, self.error_kind)?;
        let search = self.search.at_rank(rank, fit.search.best);
        Ok(Self { search: Search { is_spurious: fit.search.is_spurious, ..search }, ..fit })
    }

    fn error_kind(&self) -> ErrorKind {
        self.error_kind
    }

    fn search(&self) -> &Search {
        &self.search
    }

    fn sample_size(&self) -> usize {
        self.observations.dates_with_data()
    }

    fn quasi_likelihood(&self) -> bool {
        !self.model().is_gaussian()
    }

    fn own_warnings(&self) -> Vec<String> {
        let is_observed =
            |&k: &usize| self.observations.columns.iter().any(|column| column.curve == k);
        let unobserved = self.model().observables().into_iter().filter(|k| !is_observed(k));
        let unobserved = words::list(unobserved.map(|k| &self.model().curves[k].name));
        let is_used =
            |name: &&String| self.estimates.iter().any(|estimate| estimate.name == **name);
        let idle: Vec<&String> = self.model().fixed.iter().filter(|name| !is_used(name)).collect();
        let dates = self.observations.dates.len() as f64;
        let often =
            self.paths.truncations.iter().filter(|&&(_, count)| count as f64 > OFTEN * dates);
        let often: Vec<&String> = often.map(|(name, _)| name).collect();
        let warnings = [
            self.paths.load_warning.clone(),
            about(
                &self.names_with(Precision::NoData),
                &format!("there are no data for {unobserved}, so these were not estimated"),
            ),
            about(
                &self.observations.curves_apart(),
                "these curves share no date with another, so check their calendars",
            ),
            about(&self.observations.empty, "columns without any value were left out"),
            (!self.converged() && self.observations.columns.len() == 1).then(|| {
                "one series cannot tell the drift under Q from that under P; fix the prices of risk, or add maturities".to_owned()
            }),
            self.paths.negative_data.clone(),
            about(&often, OFTEN_TRUNCATED),
            about(&idle, "the data have no column for the fixed"),
            self.search.is_spurious.then(|| format!("K^P cannot be interpreted: it has {TOO_FAST}")),
            self.search.set_aside().map(|value| {
                let gap = value - self.source().loglik();
                format!("an optimum {gap:.2} higher was set aside: its K^P has {TOO_FAST}")
            }),
        ];
        let of_correction = self.correction().into_iter().flat_map(Correction::warnings);
        warnings.into_iter().flatten().chain(of_correction).collect()
    }
}

impl ErrorKind {
    /// OPG errors hold only for a true likelihood.
    pub fn default_for(model: &Model) -> Self {
        if model.is_gaussian() { Self::Opg } else { Self::Sandwich }
    }
}

/// The model's own values, each with its precision; their covariance; and its kind, with any lags.
fn estimates(
    problem: &Problem,
    kind: ErrorKind,
    interrupt: &Interrupt,
) -> Result<(Vec<Estimate>, Option<DMatrix<f64>>, ErrorKind)> {
    let (model, point, bounds) = (problem.model, problem.point(), problem.bounds());
    let sources = problem.parameters.iter().map(|parameter| {
        let k = problem.position(parameter)?;
        Some((k, if problem.coordinates()[k].squared { 2.0 * model.value(parameter) } else { 1.0 }))
    });
    let Uncertainty { precisions, covariance, kind, sandwich_ratios } =
        uncertainty(&mut problem.likelihood(), &point, &bounds, kind, interrupt)?
            .of_parameters(&sources.collect::<Vec<_>>());
    let estimates = problem.parameters.iter().zip(precisions).zip(sandwich_ratios);
    let estimates = estimates.map(|((parameter, precision), sandwich_ratio)| {
        let lacks_data = precision == Precision::Fixed && !model.fixed.contains(&parameter.name);
        let precision = if lacks_data { Precision::NoData } else { precision };
        Estimate {
            name: parameter.name.clone(),
            value: model.value(parameter),
            precision,
            sandwich_ratio,
        }
    });
    Ok((estimates.collect(), covariance, kind))
}
