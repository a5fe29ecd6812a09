//! What every kind of fit has: estimates, their errors, and a verdict on the search.
//!
//! With `k` free parameters and `n` dates,
//!
//! ```text
//! AIC = 2 k - 2 l   (Akaike, 1974),     BIC = k ln n - 2 l   (Schwarz, 1978).
//! ```

use nalgebra::DMatrix;

use super::optimiser::Stop;
use super::search::Search;
use super::uncertainty::{ErrorKind, Precision};
use crate::data::table::{Format, Table};
use crate::error::Result;
use crate::interrupt::Interrupt;
use crate::words::{self, count};

/// A fit warns where a sandwich error is this many times the OPG error.
const DISAGREEMENT: f64 = 2.0;

#[derive(Clone, Debug)]
pub(crate) struct Estimate {
    pub name: String,
    pub value: f64,
    pub precision: Precision,
    /// Of an OPG error: about how many times as large the sandwich error is.
    pub sandwich_ratio: Option<f64>,
}

/// A model at the maximum of its likelihood.
pub(crate) trait Estimated {
    /// Of the model.
    fn name(&self) -> &str;
    fn loglik(&self) -> f64;
    /// Held parameters too.
    fn estimates(&self) -> &[Estimate];
    /// In the order of the estimates.
    fn covariance(&self) -> Option<&DMatrix<f64>>;
    fn error_kind(&self) -> ErrorKind;
    fn search(&self) -> &Search;
    /// The number of dates that the likelihood sums over.
    fn sample_size(&self) -> usize;
    /// The warnings that only this kind of model can have.
    fn own_warnings(&self) -> Vec<String>;

    /// The same fit with another kind of standard error.
    fn with_errors(&self, error_kind: ErrorKind, interrupt: &Interrupt) -> Result<Self>
    where
        Self: Sized;

    /// The fit at one of the optima that the search found, of which 0 is the highest.
    fn at_optimum(&self, rank: usize, interrupt: &Interrupt) -> Result<Self>
    where
        Self: Sized;

    /// Whether the likelihood is that of a law which only approximates the model's.
    fn quasi_likelihood(&self) -> bool {
        false
    }

    /// What the estimates are measured in.
    fn units(&self) -> String {
        "decimals and years".into()
    }

    fn converged(&self) -> bool {
        self.search().best.stop == Stop::Converged
    }

    /// The names of the parameters that have no standard error for the given reason.
    fn names_with(&self, precision: Precision) -> Vec<&str> {
        let matching = self.estimates().iter().filter(|estimate| estimate.precision == precision);
        matching.map(|estimate| estimate.name.as_str()).collect()
    }

    /// Those on a bound count; held ones do not.
    fn free_parameters(&self) -> usize {
        let is_held = |e: &&Estimate| matches!(e.precision, Precision::Fixed | Precision::NoData);
        self.estimates().iter().filter(|estimate| !is_held(estimate)).count()
    }

    fn aic(&self) -> f64 {
        2.0 * self.free_parameters() as f64 - 2.0 * self.loglik()
    }

    fn bic(&self) -> f64 {
        (self.sample_size() as f64).ln() * self.free_parameters() as f64 - 2.0 * self.loglik()
    }

    /// Whether the search converged, and how well the starts agree, in one sentence.
    fn verdict(&self) -> String {
        let Search { best, starts, rank, .. } = self.search();
        let (agreeing, lower) = (self.search().agreeing(), self.search().lower_values());
        let cause = match best.stop {
            Stop::Converged if *starts == 1 => {
                return "Converged from one start; rival optima were not searched.".into();
            }
            Stop::Converged if *rank > 0 => {
                return format!(
                    "Converged. This is optimum {rank}, which {agreeing} of {starts} starts reached."
                );
            }
            Stop::Converged => {
                let gap = lower.first().map(|value| best.value - value);
                let next = gap.map(|gap| format!("; the next best is {gap:.2} lower"));
                let next = next.unwrap_or_default();
                return format!(
                    "Converged. {agreeing} of {starts} starts reached this optimum{next}."
                );
            }
            Stop::IterationLimit => {
                format!("stopped at the limit of {}", count(best.iterations, "iteration"))
            }
            Stop::Stalled => "found no step uphill, though the slope is not zero".into(),
        };
        format!(
            "NOT CONVERGED: the optimiser {cause}. Do not rely on these estimates. If some are \
             extreme, the data cannot tell them apart: hold one with .fix(...)."
        )
    }

    /// What a user must know before using the numbers.
    fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        if !self.converged() {
            warnings.push(self.verdict());
        }
        warnings
            .extend(about(&self.names_with(Precision::NotIdentified), "the data do not identify"));
        let kind = self.error_kind();
        warnings.extend(about(
            &self.names_with(Precision::Unavailable),
            &format!("the likelihood's curvature gives no {kind} standard error for"),
        ));
        warnings.extend(self.own_warnings());
        let search @ Search { starts, rank, optima, .. } = self.search();
        let gap = optima[0].value - search.best.value;
        if *rank > 0 && gap > 0.0 {
            warnings.push(format!("this is not the best optimum: optimum 0 is {gap:.2} higher"));
        } else if self.converged() && *starts > 1 && search.agreeing() == 1 {
            warnings.push(format!(
                "only one of {starts} starts reached the best optimum, so a higher one may exist; \
                 try more `starts`"
            ));
        }
        warnings.extend(self.understated_errors());
        warnings
    }

    /// A warning where the data contradict the likelihood that OPG errors rest on. It concerns only
    /// what uses the errors.
    fn understated_errors(&self) -> Option<String> {
        let small = self.estimates().iter().filter(|e| e.sandwich_ratio >= Some(DISAGREEMENT));
        let names = words::list(small.map(|estimate| &estimate.name));
        (self.converged() && !names.is_empty()).then(|| {
            format!(
                "the OPG errors of {names} are too small: sandwich errors are about twice as large, \
                 or more. Use .with_errors(\"sandwich\"), or \"hac\" to allow for serial correlation too"
            )
        })
    }

    /// The same, as it reads away from the fit.
    fn error_caveat(&self) -> Option<String> {
        Some(format!("{}: {}", self.name(), self.understated_errors()?))
    }

    fn parameter_table(&self) -> Table {
        let each = || self.estimates().iter();
        let note = |estimate: &Estimate| match estimate.precision {
            Precision::StandardError(_) => None,
            Precision::Fixed => Some("fixed"),
            Precision::OnBound => Some("on its bound"),
            Precision::NotIdentified => Some("not identified"),
            Precision::NoData => Some("no data"),
            Precision::Unavailable => Some("no standard error"),
        };
        Table::new(format!(
            "Estimates in {}, with {} standard errors",
            self.units(),
            self.error_kind()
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

/// A warning about some names, if there are any.
pub(crate) fn about(names: &[impl AsRef<str>], problem: &str) -> Option<String> {
    (!names.is_empty()).then(|| format!("{problem}: {}", words::list(names)))
}
