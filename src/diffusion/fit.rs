//! A process estimated on one series.

use nalgebra::DMatrix;

use super::collapse::{ADVICE, MANY_ZEROS};
use super::coordinates::Coordinates;
use super::exact::Exact;
use super::problem::Problem;
use super::process::{INTENSITY, Process};
use super::reverting::decayed_time;
use super::sample::Sample;
use super::search::{climb, search};
use crate::data::panel::{Panel, Unit};
use crate::error::{Result, ensure};
use crate::estimate::estimated::{Estimate, Estimated};
use crate::estimate::optimiser::{Objective, TOLERANCE};
use crate::estimate::search::{Search, SearchOptions};
use crate::estimate::uncertainty::{ErrorKind, Precision, uncertainty};
use crate::interrupt::Interrupt;

/// Samples without any jumps often fit a little better with more than this many in a period.
const CROWDED: f64 = 2.0;

#[derive(Clone, Debug)]
pub(crate) struct SeriesFit {
    /// At its estimates.
    pub process: Process,
    pub sample: Sample,
    /// The quantity whose density the likelihood is: the sample, or its log.
    pub modelled: Sample,
    /// Held parameters too.
    pub estimates: Vec<Estimate>,
    /// In the order of the estimates.
    pub covariance: Option<DMatrix<f64>>,
    pub error_kind: ErrorKind,
    pub search: Search,
    /// How the likelihood differs from the saved one, for a fit that was loaded.
    pub load_warning: Option<String>,
}

impl Process {
    /// At the process's own values, given the first observation.
    pub fn loglik(&self, sample: &Sample) -> Result<f64> {
        Problem::new(self, &self.modelled(sample)?).density().value(&self.values()?)
    }
}

impl SeriesFit {
    /// Fails if the series is too short or the likelihood has no maximum. A search that does not
    /// converge is no failure: see [`Estimated::converged`].
    pub fn new(
        process: &Process,
        sample: Sample,
        options: &SearchOptions,
        error_kind: ErrorKind,
    ) -> Result<Self> {
        let modelled = process.modelled(&sample)?;
        let search = search(process, &modelled, options)?;
        let (unit, period) = (sample.series().unit, sample.period);
        let is_in_years = sample.is_in_years();
        let process =
            Process { unit, period, is_in_years, ..process.with_values(&search.best.point) };
        Self {
            process,
            sample,
            modelled,
            estimates: Vec::new(),
            covariance: None,
            error_kind,
            search,
            load_warning: None,
        }
        .with_errors(error_kind, &options.interrupt)
    }

    pub(super) fn problem(&self) -> Problem<'_> {
        Problem::new(&self.process, &self.modelled)
    }

    /// Whether the law has jumps, but at an intensity of zero.
    pub(super) fn lacks_jumps(&self) -> bool {
        self.process.law.jumps().is_some() && self.search.best.point[INTENSITY] == 0.0
    }

    /// A figure for each change, from the value before it, the change, its mean and its standard
    /// deviation.
    fn by_change(&self, unit: Unit, figure: fn(f64, f64, f64, f64) -> f64) -> Result<Panel> {
        let moments = self.problem().step_moments(&self.search.best.point);
        let steps = self.modelled.values().iter().zip(self.modelled.changes()).zip(moments);
        let values = steps.map(|((&from, change), (mean, sd))| figure(from, change, mean, sd));
        self.sample.by_change(&self.sample.series().name, unit, values.collect())
    }

    /// The mean of the modelled quantity, given the date before.
    pub fn fitted(&self) -> Result<Panel> {
        self.by_change(self.modelled.series().unit, |from, _, mean, _| from + mean)
    }

    pub fn residuals(&self) -> Result<Panel> {
        let is_rate = self.modelled.series().unit != Unit::Plain;
        let unit = if is_rate { Unit::BasisPoints } else { Unit::Plain };
        self.by_change(unit, |_, change, mean, _| change - mean)
    }

    pub fn standardised_residuals(&self) -> Result<Panel> {
        self.by_change(Unit::Plain, |_, change, mean, sd| (change - mean) / sd)
    }

    /// The chance of at least one jump since the date before, given the change.
    pub fn jump_probabilities(&self) -> Result<Panel> {
        ensure!(
            self.process.law.jumps().is_some(),
            "`{}` has no jumps; see fit_jump_ou",
            self.name()
        );
        let mut density = Exact::new(&self.process.law, &self.modelled);
        density.value(&self.search.best.point)?;
        self.sample.by_change("probability", Unit::Plain, density.jump_probabilities())
    }

    fn decay_warning(&self, kappa: f64) -> Option<String> {
        let period = self.sample.period;
        let lost = 1.0 - decayed_time(kappa, period) / period;
        (self.process.law.jumps().is_some() && !self.lacks_jumps() && lost > 0.1).then(|| {
            format!(
                "a jump fades by {:.0}% within its own period, which the likelihood ignores, so \
                 its size is understated by about as much",
                100.0 * lost
            )
        })
    }

    fn jump_warning(&self) -> Option<String> {
        self.process.law.jumps()?;
        let Estimate { value, precision, .. } = self.estimates[INTENSITY];
        match value * self.sample.period {
            _ if precision == Precision::Fixed => None,
            0.0 => Some("the data show no jumps: the likelihood is highest without them".into()),
            rate => (rate > CROWDED).then(|| {
                format!(
                    "at {rate:.1} jumps a period, jumps can hardly be told from diffusion; test \
                     them against `jumps: \"none\"` with a bootstrap"
                )
            }),
        }
    }
}

impl Estimated for SeriesFit {
    fn name(&self) -> &str {
        &self.process.name
    }

    fn loglik(&self) -> f64 {
        self.search.best.value
    }

    fn sample_size(&self) -> usize {
        self.sample.steps.len()
    }

    fn search(&self) -> &Search {
        &self.search
    }

    fn error_kind(&self) -> ErrorKind {
        self.error_kind
    }

    fn estimates(&self) -> &[Estimate] {
        &self.estimates
    }

    fn covariance(&self) -> Option<&DMatrix<f64>> {
        self.covariance.as_ref()
    }

    fn with_errors(&self, error_kind: ErrorKind, interrupt: &Interrupt) -> Result<Self> {
        let (problem, values) = (self.problem(), &self.search.best.point);
        let mut likelihood = problem.likelihood(Coordinates::plain(&problem), values);
        let point: Vec<f64> = problem.free.iter().map(|&k| values[k]).collect();
        let bounds = likelihood.coordinates.bounds();
        let source = |k: usize| Some((problem.free.iter().position(|&free| free == k)?, 1.0));
        let mut found = uncertainty(&mut likelihood, &point, &bounds, error_kind, interrupt)?
            .of_parameters(&(0..values.len()).map(source).collect::<Vec<_>>());
        if self.lacks_jumps() {
            let sizes =
                found.precisions[INTENSITY + 1..].iter_mut().filter(|p| **p != Precision::Fixed);
            sizes.for_each(|precision| *precision = Precision::NotIdentified);
        }
        let estimates =
            self.process.names().zip(values).zip(found.precisions).zip(found.sandwich_ratios);
        let estimates = estimates.map(|(((name, &value), precision), sandwich_ratio)| Estimate {
            name: name.to_owned(),
            value,
            precision,
            sandwich_ratio,
        });
        let (estimates, covariance) = (estimates.collect(), found.covariance);
        Ok(Self { estimates, covariance, error_kind: found.kind, ..self.clone() })
    }

    fn at_optimum(&self, rank: usize, interrupt: &Interrupt) -> Result<Self> {
        let (start, once) = (self.search.parameters_of(rank)?, SearchOptions::one_start(interrupt));
        let best = climb(&self.problem(), start, TOLERANCE, &once)?;
        let (process, search) =
            (self.process.with_values(&best.point), self.search.at_rank(rank, best));
        Self { process, search, ..self.clone() }.with_errors(self.error_kind, interrupt)
    }

    fn units(&self) -> String {
        let is_rate = self.sample.series().unit != Unit::Plain;
        format!(
            "{}{} and {}",
            if self.process.law.in_logs() { "logs of " } else { "" },
            if is_rate { "decimals" } else { "the series' own units" },
            if self.process.is_in_years { "years" } else { "the time unit of `dt`" }
        )
    }

    fn own_warnings(&self) -> Vec<String> {
        let zeros = self.sample.unchanged();
        let kappa = self.process.reverting().ok().flatten().map(|law| law.kappa);
        let warnings = [
            self.load_warning.clone(),
            kappa.filter(|&kappa| kappa < 0.0).map(|_| {
                "kappa is negative: in this sample the series does not revert to a mean".into()
            }),
            self.process.values_below_floor(&self.sample),
            self.jump_warning(),
            kappa.and_then(|kappa| self.decay_warning(kappa)),
            self.search.set_aside().map(|value| {
                format!(
                    "a point {:.2} higher was set aside: there the volatility collapses onto \
                     unchanged quotes, their rounding or single dates",
                    value - self.loglik()
                )
            }),
            (zeros >= MANY_ZEROS).then(|| {
                format!(
                    "{:.0}% of the changes are exactly zero, which the model cannot describe. {ADVICE}",
                    100.0 * zeros
                )
            }),
        ];
        warnings.into_iter().flatten().collect()
    }
}
