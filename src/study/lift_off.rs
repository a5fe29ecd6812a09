//! When the shadow rate first rises above the lower bound (Bauer and Rudebusch, 2016), by simulation.
//!
//! Paths take exact weekly steps. Between two points that lie `a` and `b` below the threshold, the rate
//! has crossed it with the probability of a Brownian bridge, `exp(-2 a b / variance of the step)`.

use rand::RngExt;
use rayon::prelude::*;

use crate::error::{Result, ensure, error};
use crate::inference::scatter::Level;
use crate::interrupt::Interrupt;
use crate::math::moments::Moments;
use crate::math::monte_carlo::Figure;
use crate::math::random::stream;
use crate::math::sampler::{Sampler, Scratch};
use crate::math::tape::Var;
use crate::model::affine::Model;
use crate::model::coefficients::Coefficients;
use crate::model::measure::Measure;
use crate::model::state::State;
use crate::words::percent;

const STEP: f64 = 1.0 / 52.0;

/// A path that has not lifted off by then counts as doing so then.
const YEARS: f64 = 50.0;

const MAX_PATHS: usize = 1_000_000;

pub(crate) struct LiftOffOptions {
    pub state: State,
    /// Above the bound.
    pub threshold: f64,
    pub measure: Measure,
    pub level: f64,
    pub paths: usize,
    pub seed: u64,
}

/// In years.
#[derive(Clone, Debug)]
pub(crate) struct LiftOff {
    pub title: String,
    pub mean: Figure,
    pub median: Figure,
    pub lower: Figure,
    pub upper: Figure,
    /// When the expected shadow rate crosses, if it does.
    pub expected_path: Option<f64>,
    /// The share of paths that never lift off.
    late: f64,
    pub notes: Vec<String>,
}

impl LiftOff {
    pub fn new(model: &Model, options: &LiftOffOptions, interrupt: &Interrupt) -> Result<Self> {
        let &LiftOffOptions { ref state, threshold, measure, level, paths, seed } = options;
        let coefficients = Coefficients::of(model)?;
        let bound = coefficients.lower_bound().ok_or_else(|| {
            error!(
                "the model `{}` has no lower bound to lift off from; add .lower_bound(0)",
                model.name
            )
        })?;
        ensure!(
            (0.0..=0.1).contains(&threshold),
            "`threshold` is a rate from 0 to 0.1 above the bound, as 0.0025 for 25 bp"
        );
        let [lower, upper] = Level::new(level)?.ends();
        ensure!((100..=MAX_PATHS).contains(&paths), "`paths` must lie between 100 and {MAX_PATHS}");

        let (process, rate) = (coefficients.process(measure), &coefficients.rates[0]);
        let (sampler, law) = (Sampler::new(&process, STEP)?, Moments::over(&process, &[], STEP));
        let none = vec![Var::ZERO; process.size()];
        let variance = Var::dot(&rate.loadings, &law.covariance.affine(&none, &rate.loadings));
        let gap = |state: &[f64]| bound + threshold - rate.at(state);
        let steps = (YEARS / STEP).round() as usize;
        let crossing = |index: usize| -> Result<f64> {
            let (mut random, mut scratch) = (stream(seed, index), Scratch::default());
            let (mut now, mut next) = (state.values.clone(), state.values.clone());
            interrupt.check()?;
            if gap(&now) <= 0.0 {
                return Ok(0.0);
            }
            let crosses = |_: &usize| {
                sampler.step(&now, &mut next, &mut scratch, &mut random);
                let product = gap(&now) * gap(&next);
                std::mem::swap(&mut now, &mut next);
                product <= 0.0 || random.random::<f64>() < (-2.0 * product / variance.value()).exp()
            };
            Ok((0..steps).find(crosses).map_or(YEARS, |step| (step as f64 + 0.5) * STEP))
        };
        let times: Vec<f64> = (0..paths).into_par_iter().map(crossing).collect::<Result<_>>()?;

        let start: Vec<Var> = state.values.iter().map(|&x| Var::constant(x)).collect();
        let means =
            std::iter::successors(Some(start), |x| Some(law.transition.affine(&law.shift, x)));
        let gaps = means.take(steps).map(|x| gap(&x.iter().map(|x| x.value()).collect::<Vec<_>>()));
        let gaps: Vec<f64> = gaps.collect();
        let expected_path = gaps.iter().position(|&gap| gap <= 0.0).map(|k| match k {
            0 => 0.0,
            _ => (k as f64 + gaps[k] / (gaps[k - 1] - gaps[k])) * STEP,
        });
        Ok(Self {
            title: format!(
                "Years until the shadow rate first passes {}, under {measure:?}: {}",
                percent(((bound + threshold) * 1e5).round() / 1e5),
                model.name
            ),
            mean: Figure::mean_of(&times, 1),
            median: Figure::quantile_of(&times, 0.5),
            lower: Figure::quantile_of(&times, lower),
            upper: Figure::quantile_of(&times, upper),
            expected_path,
            late: times.iter().filter(|&&time| time == YEARS).count() as f64 / paths as f64,
            notes: vec![
                state.describe(model),
                format!(
                    "Of {paths} paths, {} lie between lower and upper. The state and the parameters \
                     are taken as known.",
                    percent(level)
                ),
            ],
        })
    }

    pub fn warning(&self) -> Option<String> {
        (self.late > 0.001).then(|| {
            format!(
                "{:.1}% of the paths stay at the bound for {YEARS} years, and count as lifting off \
                 then; the mean is too low",
                self.late * 100.0
            )
        })
    }
}
