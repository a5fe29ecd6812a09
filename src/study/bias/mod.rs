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
//! A sample has the dates and gaps of the data, and is estimated as they were, except that noise
//! levels are held. So the bias is small where surveys or prices reveal the speeds. It starts from the
//! factors of a random date, since near a unit root the stationary law reaches absurd rates.

mod speeds;

use nalgebra::{DMatrix, DVector};
use rand::RngExt;
use rayon::prelude::*;

use self::speeds::Speeds;
use super::simulation::{Draw, simulate};
use crate::error::{Result, ensure};
use crate::estimate::correction::{Correction, CorrectionOptions};
use crate::estimate::estimated::Estimated;
use crate::estimate::fit::Fit;
use crate::estimate::likelihood::Problem;
use crate::estimate::optimiser::{Optimiser, Stop};
use crate::estimate::paths::Paths;
use crate::filter::observations::Observations;
use crate::interrupt::Interrupt;
use crate::math::random::stream;
use crate::model::affine::Model;
use crate::model::measure::Measure;
use crate::progress::progress_bar;

/// The tenths of the replications that are done after each round,
const ROUNDS: [usize; 5] = [1, 2, 4, 7, 10];
/// of which so many only bring the speeds near.
const WARM_UP: usize = 2;

const REPLICATIONS: std::ops::RangeInclusive<usize> = 20..=100_000;

/// Of each replication's ascent, which then ends within about 0.02 standard errors of its top.
const TOLERANCE: f64 = 1e-4;
const MAX_ITERATIONS: usize = 200;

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
    let rows: Vec<usize> = fit.observations.rows_with_data().collect();
    let layout = fit.observations.of_rows(&held, &rows)?;

    let progress = progress_bar("bias correction", options.replications);
    let (mut model, mut errors, mut done) = (held.clone(), Vec::new(), 0);
    let mut correction = Correction { options, errors: Vec::new(), failed: 0, is_limited: false };
    for (round, tenths) in ROUNDS.into_iter().enumerate() {
        let problem = Problem::new(&model, &layout)?;
        let error = |index: usize| -> Result<Option<DVector<f64>>> {
            let mut random = stream(options.seed, index);
            let row = rows[random.random_range(0..rows.len())];
            let state = Some(fit.paths.smoothed.columns().iter().map(|x| x.values[row]).collect());
            let draw =
                Draw { measure: Measure::P, state, with_noise: true, interrupt: interrupt.clone() };
            let sample = simulate(&problem, &draw, &mut random)?;
            let sample = Observations::on_calendar(&model, &sample.data, layout.calendar.clone())?;
            let estimated = estimated(&Problem::new(&model, &sample)?, interrupt);
            interrupt.check()?;
            progress.inc(1);
            Ok(estimated.map(|estimated| speeds.of(&estimated) - speeds.of(&model)))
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

/// By one ascent from the truth. One that stalls at the edge of stationarity has found its estimate.
fn estimated(problem: &Problem, interrupt: &Interrupt) -> Option<Model> {
    let bounds = &problem.bounds();
    let ascent =
        Optimiser { bounds, tolerance: TOLERANCE, max_iterations: MAX_ITERATIONS, interrupt };
    let end = ascent.maximise(&mut problem.likelihood(), &problem.point()).ok()?;
    let values = problem
        .coordinates()
        .iter()
        .zip(end.point)
        .map(|(c, x)| (c.parameter.name.clone(), c.decode(x)));
    let mut model = problem.model.clone();
    model.values.extend(values);
    (end.stop != Stop::IterationLimit).then_some(model)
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
