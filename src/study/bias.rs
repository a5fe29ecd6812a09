//! Correcting the speeds under P for small-sample bias (Bauer, Rudebusch and Wu, 2012).
//!
//! Estimates `k̂` of persistent factors revert too fast. The corrected `k` is the one whose simulated
//! samples give our estimate on average:
//!
//! ```text
//! k = k̂ - bias(k),   bias(k) = E_k[estimate] - k.
//! ```
//!
//! The bias changes slowly with `k`, so a few rounds of that equation settle it, and the later rounds
//! pool their samples. In each round the other parameters are fitted to the data again, given `k`.
//! A sample has the dates, gaps and first state of the data, and is estimated as they were, except
//! that noise levels are held. So the bias is small where surveys or prices reveal the speeds.

use nalgebra::{DMatrix, DVector};
use rayon::prelude::*;

use super::simulation::{Draw, simulate};
use crate::error::{Result, ensure};
use crate::estimate::correction::{Correction, CorrectionOptions};
use crate::estimate::estimated::Estimated;
use crate::estimate::fit::{Fit, maximise};
use crate::estimate::likelihood::Problem;
use crate::estimate::optimiser::Stop;
use crate::estimate::paths::Paths;
use crate::estimate::search::SearchOptions;
use crate::estimate::uncertainty::Precision;
use crate::filter::observations::Observations;
use crate::interrupt::Interrupt;
use crate::math::random::stream;
use crate::model::affine::Model;
use crate::model::measure::Measure;
use crate::progress::progress_bar;
use crate::words;

/// The tenths of the replications that are done after each round,
const ROUNDS: [usize; 5] = [1, 2, 4, 7, 10];
/// of which so many only bring the speeds near.
const WARM_UP: usize = 2;

const REPLICATIONS: std::ops::RangeInclusive<usize> = 20..=100_000;
const MAX_ITERATIONS: usize = 200;

const PROJECTIONS: usize = 50;
const NUDGE: f64 = 1e-7;

impl Fit {
    pub fn bias_corrected(
        &self,
        options: CorrectionOptions,
        interrupt: &Interrupt,
    ) -> Result<Self> {
        ensure!(
            REPLICATIONS.contains(&options.replications),
            "`replications` must lie between {} and {}",
            REPLICATIONS.start(),
            REPLICATIONS.end()
        );
        ensure!(options.min_speed >= 1e-6, "`min_speed` is a rate per year of at least 0.000001");
        ensure!(self.converged(), "the fit did not converge, so there is no estimate to correct");
        let (corrected, correction) = correct(self.source(), options, interrupt)?;
        let mut model = self.model().clone();
        model.values = corrected.values;
        model.name = format!("{}, bias-corrected", self.source().name());
        self.with_paths(Paths::of(&Problem::new(&model, &self.observations)?)?, Some(correction))
    }
}

fn correct(
    fit: &Fit,
    options: CorrectionOptions,
    interrupt: &Interrupt,
) -> Result<(Model, Correction)> {
    let held = with_noise_held(fit)?;
    let speeds = Speeds::new(&held, fit)?;
    let search =
        SearchOptions { max_iterations: MAX_ITERATIONS, ..SearchOptions::one_start(interrupt) };
    let rows: Vec<usize> = fit.observations.rows_with_data().collect();
    let layout = fit.observations.of_rows(&held, &rows)?;
    let first = fit.paths.smoothed.columns().iter().map(|path| path.values[rows[0]]).collect();
    let draw = Draw {
        measure: Measure::P,
        state: Some(first),
        with_noise: true,
        interrupt: interrupt.clone(),
    };

    let progress = progress_bar("bias correction", options.replications);
    let (mut model, mut errors, mut done) = (held.clone(), Vec::new(), 0);
    let mut correction = Correction { options, errors: Vec::new(), failed: 0, is_limited: false };
    for (round, tenths) in ROUNDS.into_iter().enumerate() {
        let problem = Problem::new(&model, &layout)?;
        let error = |index: usize| -> Result<Option<DVector<f64>>> {
            let sample = simulate(&problem, &draw, &mut stream(options.seed, index))?;
            let sample = Observations::on_calendar(&model, &sample.data, layout.calendar.clone())?;
            let found = maximise(&model, &sample, &search).ok();
            interrupt.check()?;
            progress.inc(1);
            // An ascent that stalls at the edge of stationarity has still found the estimate.
            let found = found.filter(|(_, search)| search.best.stop != Stop::IterationLimit);
            Ok(found.map(|(estimated, _)| speeds.of(&estimated) - speeds.of(&model)))
        };
        let indices = done..options.replications * tenths / 10;
        done = indices.end;
        let outcomes: Vec<_> = indices.into_par_iter().map(error).collect::<Result<_>>()?;
        correction.failed += outcomes.iter().filter(|outcome| outcome.is_none()).count();
        if round <= WARM_UP {
            errors.clear();
        }
        errors.extend(outcomes.into_iter().flatten());
        ensure!(errors.len() > 1, "too few of the simulated samples could be fitted");

        let (bias, covariance) = mean_and_covariance(&errors);
        let (wanted, variances) = (speeds.of(&held) - bias, covariance.diagonal());
        let allowed = speeds.nearest_stationary(wanted.clone(), &covariance, options.min_speed);
        correction.is_limited = allowed != wanted;
        let error = |variance: &f64| (variance / errors.len() as f64).sqrt();
        correction.errors = speeds.names().into_iter().zip(variances.iter().map(error)).collect();
        model = speeds.refitted_at(&allowed, &model, interrupt)?;
    }
    Ok((model, correction))
}

/// The noise levels say next to nothing about the speeds, and take many of an ascent's steps.
fn with_noise_held(fit: &Fit) -> Result<Model> {
    let problem = Problem::new(fit.model(), &fit.observations)?;
    let in_equations = problem.coordinates_in(problem.compiled.equations.entries());
    let others = (0..problem.coordinates().len()).filter(|k| !in_equations.contains(k));
    let names: Vec<String> =
        others.map(|k| problem.coordinates()[k].parameter.name.clone()).collect();
    fit.model().fix(&names)
}

fn mean_and_covariance(draws: &[DVector<f64>]) -> (DVector<f64>, DMatrix<f64>) {
    let mut draws = DMatrix::from_columns(draws);
    let mean = draws.column_mean();
    draws.column_iter_mut().for_each(|mut draw| draw -= &mean);
    let covariance = &draws * draws.transpose() / (draws.ncols() - 1) as f64;
    (mean, covariance)
}

/// The free parameters of K^P, in the problem of the data at the estimates.
struct Speeds<'a> {
    problem: Problem<'a>,
    coordinates: Vec<usize>,
}

impl<'a> Speeds<'a> {
    fn new(model: &'a Model, fit: &'a Fit) -> Result<Self> {
        let problem = Problem::new(model, &fit.observations)?;
        let coordinates = problem.coordinates_in(&problem.compiled.equations.p.speed);
        ensure!(
            !coordinates.is_empty(),
            "K^P has no free parameter, so there is nothing to correct"
        );
        let speeds = Self { problem, coordinates };
        let mut unknown = speeds.names();
        unknown.retain(|name| fit.names_with(Precision::NotIdentified).contains(&name.as_str()));
        ensure!(
            unknown.is_empty(),
            "the data do not identify {}, so their bias is unknown",
            words::list(&unknown)
        );
        Ok(speeds)
    }

    fn names(&self) -> Vec<String> {
        let name = |&k: &usize| self.problem.coordinates()[k].parameter.name.clone();
        self.coordinates.iter().map(name).collect()
    }

    fn of(&self, model: &Model) -> DVector<f64> {
        let value = |&k: &usize| model.value(&self.problem.coordinates()[k].parameter);
        DVector::from_iterator(self.coordinates.len(), self.coordinates.iter().map(value))
    }

    fn within_bounds(&self, mut values: DVector<f64>) -> DVector<f64> {
        for (value, &k) in values.iter_mut().zip(&self.coordinates) {
            let parameter = &self.problem.coordinates()[k].parameter;
            *value = value.clamp(parameter.lower, parameter.upper);
        }
        values
    }

    /// The least real part of an eigenvalue of K^P.
    fn slowest(&self, values: &DVector<f64>) -> f64 {
        let mut point = self.problem.point();
        for (&value, &k) in values.iter().zip(&self.coordinates) {
            point[k] = self.problem.coordinates()[k].encode(value);
        }
        self.problem
            .coefficients(&point)
            .ok()
            .and_then(|c| c.slowest())
            .unwrap_or(f64::NEG_INFINITY)
    }

    /// Raises only the eigenvalues that are too slow, by Newton steps that are the shortest in the
    /// metric of the estimates. Whatever is then still missing comes from shrinking the whole
    /// correction (Kilian, 1998).
    fn nearest_stationary(
        &self,
        wanted: DVector<f64>,
        covariance: &DMatrix<f64>,
        min_speed: f64,
    ) -> DVector<f64> {
        let estimate = self.of(self.problem.model);
        let floor = min_speed.min(self.slowest(&estimate));
        let is_allowed = |values: &DVector<f64>| self.slowest(values) >= floor * (1.0 - 1e-4);
        let mut values = self.within_bounds(wanted);
        for _ in 0..PROJECTIONS {
            let slowest = self.slowest(&values);
            let slope = DVector::from_fn(values.len(), |i, _| {
                let mut nudged = values.clone();
                nudged[i] += NUDGE;
                (self.slowest(&nudged) - slowest) / NUDGE
            });
            let direction = covariance * &slope;
            let step = &direction * ((floor - slowest) / slope.dot(&direction));
            if is_allowed(&values) || !step.iter().all(|change| change.is_finite()) {
                break;
            }
            values = self.within_bounds(values + step);
        }
        if is_allowed(&values) {
            return values;
        }
        let mut shrunk = (1..1000).map(|k| values.lerp(&estimate, f64::from(k) / 1000.0));
        shrunk.find(is_allowed).unwrap_or_else(|| estimate.clone())
    }

    /// The model at these speeds, with its other parameters at their best for the data.
    fn refitted_at(
        &self,
        values: &DVector<f64>,
        from: &Model,
        interrupt: &Interrupt,
    ) -> Result<Model> {
        let names = self.names();
        let values: Vec<(String, f64)> =
            names.iter().cloned().zip(values.iter().copied()).collect();
        let given = from.at(&values)?.fix(&names)?;
        let (model, search) =
            maximise(&given, self.problem.observations, &SearchOptions::one_start(interrupt))?;
        ensure!(
            search.best.stop == Stop::Converged,
            "the other parameters found no maximum at the corrected speeds; try a higher `min_speed`"
        );
        model.free(&names)
    }
}
