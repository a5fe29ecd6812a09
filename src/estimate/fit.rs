//! A model estimated on a sample.

use std::sync::Arc;

use super::likelihood::Problem;
use super::optimiser::Stop;
use super::paths::Paths;
use super::search::{Search, SearchOptions, search};
use super::uncertainty::{ErrorKind, Precision, precisions};
use crate::data::table::{Format, Table};
use crate::error::{Result, ensure};
use crate::filter::observations::Observations;
use crate::interrupt::Interrupt;
use crate::model::affine::Model;
use crate::words::{self, count};

const TOO_FAST: &str = "an eigenvalue too fast to see between two dates, which only mimics noise";

#[derive(Clone, Debug)]
pub(crate) struct Estimate {
    pub name: String,
    pub value: f64,
    pub precision: Precision,
}

#[derive(Clone, Debug)]
pub(crate) struct Fit {
    /// At its estimates.
    pub model: Model,
    pub observations: Arc<Observations>,
    /// Held parameters too.
    pub estimates: Vec<Estimate>,
    pub error_kind: ErrorKind,
    pub search: Search,
    pub paths: Paths,
}

/// The model at its estimates, without their errors.
pub(crate) fn maximise(
    model: &Model,
    observations: &Observations,
    options: &SearchOptions,
) -> Result<(Model, Search)> {
    let problem = Problem::new(model, observations)?;
    let (dates, free) = (observations.dates_with_data(), problem.coordinates().len());
    ensure!(
        dates > free,
        "the sample is too short: it has {} with data, and a fit needs more dates than its {}",
        count(dates, "date"),
        count(free, "free parameter")
    );
    let search = search(&problem, options)?;
    let mut model = model.clone();
    for (coordinate, &x) in problem.coordinates().iter().zip(&search.best.point) {
        model.values.insert(coordinate.parameter.name.clone(), coordinate.decode(x));
    }
    Ok((model, search))
}

impl Fit {
    /// Fails if the sample is too short or the starting values are outside the model. A search
    /// that does not converge is no failure: see [`Fit::converged`].
    pub fn new(
        model: &Model,
        observations: Arc<Observations>,
        options: &SearchOptions,
        error_kind: ErrorKind,
    ) -> Result<Self> {
        let (model, search) = maximise(model, &observations, options)?;
        let problem = Problem::new(&model, &observations)?;
        let estimates = estimates(&problem, error_kind, &options.interrupt)?;
        let paths = Paths::of(&problem)?;
        Ok(Self { model, observations, estimates, error_kind, search, paths })
    }

    /// The same fit with another kind of standard error.
    pub fn with_errors(&self, error_kind: ErrorKind, interrupt: &Interrupt) -> Result<Self> {
        let problem = Problem::new(&self.model, &self.observations)?;
        let estimates = estimates(&problem, error_kind, interrupt)?;
        Ok(Self { estimates, error_kind, ..self.clone() })
    }

    pub fn loglik(&self) -> f64 {
        self.paths.loglik
    }

    pub fn converged(&self) -> bool {
        self.search.best.stop == Stop::Converged
    }

    /// The names of the parameters that have no standard error for the given reason.
    pub fn names_with(&self, precision: Precision) -> Vec<&str> {
        let matching = self.estimates.iter().filter(|estimate| estimate.precision == precision);
        matching.map(|estimate| estimate.name.as_str()).collect()
    }

    /// Those on a bound count; held ones do not.
    pub fn free_parameters(&self) -> usize {
        self.estimates
            .iter()
            .filter(|e| !matches!(e.precision, Precision::Fixed | Precision::NoData))
            .count()
    }

    pub fn aic(&self) -> f64 {
        2.0 * self.free_parameters() as f64 - 2.0 * self.loglik()
    }

    /// The sample size is the number of dates with data.
    pub fn bic(&self) -> f64 {
        let dates = self.observations.dates_with_data() as f64;
        dates.ln() * self.free_parameters() as f64 - 2.0 * self.loglik()
    }

    /// Whether the search converged, and how well the starts agree, in one sentence.
    pub fn verdict(&self) -> String {
        let Search { best, starts, agreeing, rivals, .. } = &self.search;
        let cause = match best.stop {
            Stop::Converged if *starts == 1 => {
                return "Converged from one start; rival optima were not searched.".into();
            }
            Stop::Converged => {
                let gap = rivals.first().map(|rival| best.value - rival);
                let rival = gap.map(|gap| format!("; the next best is {gap:.2} lower"));
                let rival = rival.unwrap_or_default();
                return format!(
                    "Converged. {agreeing} of {starts} starts reached this optimum{rival}."
                );
            }
            Stop::IterationLimit => {
                format!("stopped at the limit of {}", count(best.iterations, "iteration"))
            }
            Stop::Stalled => "found no step uphill, though the slope is not zero".into(),
        };
        format!("NOT CONVERGED: the optimiser {cause}. Do not rely on these estimates.")
    }

    /// What a user must know before using the numbers.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        let mut about = |names: &[&str], problem: &str| {
            if !names.is_empty() {
                warnings.push(format!("{problem}: {}", words::list(names)));
            }
        };
        about(&self.names_with(Precision::NotIdentified), "the data do not identify");
        let is_observed =
            |&k: &usize| self.observations.columns.iter().any(|column| column.curve == k);
        let unobserved = self.model.priced_curves().into_iter().filter(|k| !is_observed(k));
        let unobserved = words::list(unobserved.map(|k| &self.model.curves[k].name));
        about(
            &self.names_with(Precision::NoData),
            &format!("there are no data for {unobserved}, so these were not estimated"),
        );
        about(
            &self.observations.curves_apart(),
            "these curves share no date with another, so check their calendars",
        );
        let kind = self.error_kind;
        about(
            &self.names_with(Precision::Unavailable),
            &format!("the likelihood's curvature gives no {kind} standard error for"),
        );
        let empty: Vec<&str> = self.observations.empty.iter().map(String::as_str).collect();
        about(&empty, "columns without any value were left out");
        let is_used = |name: &&str| self.estimates.iter().any(|estimate| estimate.name == *name);
        let idle: Vec<&str> =
            self.model.fixed.iter().map(String::as_str).filter(|n| !is_used(n)).collect();
        about(&idle, "the data have no column for the fixed");
        if self.search.too_fast {
            warnings.push(format!("K^P cannot be interpreted: it has {TOO_FAST}"));
        }
        if let Some(gap) = self.search.set_aside.map(|value| value - self.loglik()) {
            warnings
                .push(format!("an optimum {gap:.2} higher was set aside: its K^P has {TOO_FAST}"));
        }
        if !self.converged() {
            warnings.insert(0, self.verdict());
        } else if self.search.starts > 1 && self.search.agreeing == 1 {
            warnings.push(format!(
                "only one of {} starts reached the best optimum, so a higher one may exist; \
                 try more `starts`",
                self.search.starts
            ));
        }
        warnings
    }

    pub fn parameter_table(&self) -> Table {
        let each = || self.estimates.iter();
        let note = |estimate: &Estimate| match estimate.precision {
            Precision::StandardError(_) => None,
            Precision::Fixed => Some("fixed"),
            Precision::OnBound => Some("on its bound"),
            Precision::NotIdentified => Some("not identified"),
            Precision::NoData => Some("no data"),
            Precision::Unavailable => Some("no standard error"),
        };
        Table::new(format!(
            "Estimates in decimals and years, with {} standard errors",
            self.error_kind
        ))
        .with("parameter", Format::Plain, each().map(|e| e.name.as_str()))
        .with("estimate", Format::Plain, each().map(|e| e.value))
        .with("error", Format::Plain, each().map(|e| e.precision.standard_error()))
        .with(
            "t",
            Format::Decimals(2),
            each().map(|e| Some(e.value / e.precision.standard_error()?)),
        )
        .with("note", Format::Plain, each().map(note))
    }
}

/// The model's own values, each with its precision.
fn estimates(problem: &Problem, kind: ErrorKind, interrupt: &Interrupt) -> Result<Vec<Estimate>> {
    let (point, bounds) = (problem.point(), problem.bounds());
    let found = precisions(&mut problem.likelihood(), &point, &bounds, kind, interrupt)?;
    let estimates = problem.parameters.iter().map(|parameter| {
        let value = problem.model.value(parameter);
        let mut free = problem.coordinates().iter().zip(&found);
        let precision = match free.find(|(c, _)| c.parameter.name == parameter.name) {
            None if problem.model.fixed.contains(&parameter.name) => Precision::Fixed,
            None => Precision::NoData,
            Some((coordinate, Precision::StandardError(error))) if coordinate.squared => {
                Precision::StandardError(error / (2.0 * value))
            }
            Some((_, precision)) => *precision,
        };
        Estimate { name: parameter.name.clone(), value, precision }
    });
    Ok(estimates.collect())
}
