//! The law of the factors ahead, given the values that some series will take (Waggoner and Zha,
//! 1999; Bańbura, Giannone and Lenza, 2015).
//!
//! The conditions are future data for a filter and a smoother, so the time is linear in their
//! number. One that is not affine is linearised at the smoothed state until that settles. Square-root
//! factors have their exact variances, which makes the result the best linear forecast.
//!
//! The conditions' squared standardised innovations sum to a chi-square variable, which says how
//! far the scenario lies from what the model expects.

use std::fmt;
use std::rc::Rc;

use nalgebra::DVector;

use crate::error::{Error, Result, ensure, error};
use crate::filter::record::{Motion, StateLaw, Step, Update, smoothed};
use crate::math::process::Process;
use crate::math::statistics::chi_square_tail;
use crate::model::measurement::Signal;

/// Times closer than this many years are one.
pub(super) const SAME_TIME: f64 = 1e-7;

/// A condition is met within this.
const MET: f64 = 1e-9;

/// A condition with less than this share of its variance left is settled by the others.
const SETTLED: f64 = 1e-11;

/// The most standard deviations by which a factor's point of linearisation moves in one round.
const REACH: f64 = 2.0;
const MAX_ROUNDS: usize = 200;

/// After this many rounds, the point moves only half way, so that it cannot cycle.
const FULL_ROUNDS: usize = 20;

/// A scenario gets a warning below this p-value, or beyond so many standard deviations.
const UNLIKELY: f64 = 0.001;
const FAR: f64 = 4.0;

pub(super) struct Condition {
    pub series: String,
    /// In periods, for messages.
    pub horizon: f64,
    pub years: f64,
    pub value: f64,
    pub signal: Rc<Signal>,
    /// The same without a lower bound. At the bound a quote has no slope to lead away from it, so
    /// this gives the first point.
    pub guide: Option<Rc<Signal>>,
    /// The variance of the value around the signal.
    pub noise: f64,
}

impl Condition {
    pub fn unmet(&self, cause: &str) -> Error {
        let horizon = (self.horizon * 100.0).round() / 100.0;
        error!(
            "the model cannot meet `{}` = {} at horizon {horizon}: {cause}",
            self.series, self.value
        )
    }
}

/// How surprising the conditions are.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Surprise {
    pub statistic: f64,
    pub df: usize,
    /// In standard deviations, of the value that is furthest from its plain forecast. A smooth path
    /// may end far away by small shocks, which the statistic overlooks.
    pub furthest: f64,
}

impl Surprise {
    pub fn p_value(self) -> f64 {
        chi_square_tail(self.statistic.min(1e100), self.df).unwrap_or(1.0)
    }

    pub fn warning(self) -> Option<String> {
        (self.p_value() < UNLIKELY || self.furthest > FAR).then(|| {
            "the model finds this scenario very unlikely, so its answer rests on shocks that it \
             does not expect"
                .into()
        })
    }
}

impl fmt::Display for Surprise {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (p_value, furthest) = (self.p_value(), self.furthest);
        write!(
            f,
            "Its shocks have a p-value of {p_value:.4}, and its furthest value is {furthest:.1} standard deviations from the plain forecast."
        )
    }
}

/// One of the times, with the exact move to it from the one before.
struct Leg<'a> {
    motion: Motion,
    /// Without any condition.
    free: StateLaw,
    conditions: Vec<&'a Condition>,
}

/// The law at each of the `years`. `names` are those of the factors.
pub(super) fn conditional_laws(
    (process, names): (&Process, &[&str]),
    start: &StateLaw,
    conditions: &[Condition],
    years: &[f64],
) -> Result<(Vec<StateLaw>, Surprise)> {
    let mut times: Vec<f64> =
        conditions.iter().map(|c| c.years).chain(years.iter().copied()).collect();
    times.sort_by(f64::total_cmp);
    times.dedup_by(|later, kept| *later - *kept < SAME_TIME);
    let position = |time: f64| times.partition_point(|&known| known <= time) - 1;
    let mut legs = legs(process, start, &times)?;
    conditions
        .iter()
        .for_each(|condition| legs[position(condition.years)].conditions.push(condition));

    let mut points: Vec<DVector<f64>> = legs.iter().map(|leg| leg.free.mean.clone()).collect();
    if conditions.iter().any(|condition| condition.guide.is_some()) {
        let (steps, _) = filter(&legs, start, &points, |c| c.guide.as_ref().unwrap_or(&c.signal))?;
        points = smoothed(&steps).into_iter().map(|law| law.mean).collect();
    }
    let mut round = 0;
    loop {
        round += 1;
        let (steps, surprise) = filter(&legs, start, &points, |condition| &condition.signal)?;
        let laws = smoothed(&steps);
        let mut places = legs.iter().zip(&points).zip(&laws);
        let unsettled = places.clone().find_map(|((leg, point), law)| {
            leg.conditions
                .iter()
                .find(|condition| !is_linear_between(&condition.signal, point, &law.mean))
        });
        let Some(unsettled) = unsettled else {
            places.try_for_each(|((leg, _), law)| check_roots(leg, law, (process, names)))?;
            return Ok((
                years.iter().map(|&time| laws[position(time)].clone()).collect(),
                surprise,
            ));
        };
        if round == MAX_ROUNDS {
            return Err(unsettled.unmet(
                "no state of the factors was found that gives it along with the other values",
            ));
        }
        let reach = |((leg, point), law): ((&Leg, &DVector<f64>), &StateLaw)| {
            let sds = leg.free.covariance.diagonal().map(f64::sqrt);
            (&law.mean - point).component_div(&sds).iter().fold(0.0, |most, x| x.abs().max(most))
        };
        let longest = places.map(reach).fold(0.0, f64::max);
        let share = (REACH / longest).min(if round < FULL_ROUNDS { 1.0 } else { 0.5 });
        points
            .iter_mut()
            .zip(&laws)
            .for_each(|(point, law)| point.axpy(share, &law.mean, 1.0 - share));
    }
}

fn legs<'a>(process: &Process, start: &StateLaw, times: &[f64]) -> Result<Vec<Leg<'a>>> {
    let (mut legs, mut free, mut before) = (Vec::new(), start.clone(), 0.0);
    for &time in times {
        let motion = Motion::over(process, time - before, &free.mean);
        free = free.after(&motion);
        ensure!(
            free.covariance.iter().all(|x| x.is_finite()),
            "the forecast overflows: the model explodes under P"
        );
        legs.push(Leg { motion, free: free.clone(), conditions: Vec::new() });
        before = time;
    }
    Ok(legs)
}

/// Takes in the conditions, each linearised at its time's point.
fn filter(
    legs: &[Leg],
    start: &StateLaw,
    points: &[DVector<f64>],
    signal: fn(&Condition) -> &Rc<Signal>,
) -> Result<(Vec<Step>, Surprise)> {
    let (mut steps, mut law, mut surprise) = (Vec::new(), start.clone(), Surprise::default());
    for (leg, point) in legs.iter().zip(points) {
        law = law.after(&leg.motion);
        let (predicted, mut updates) = (law.covariance.clone(), Vec::new());
        for (column, condition) in leg.conditions.iter().enumerate() {
            let (signal, value, noise) = (signal(condition), condition.value, condition.noise);
            let design = signal.slope(point.as_slice());
            let innovation =
                value - signal.value(point.as_slice()) - design.dot(&(&law.mean - point));
            let joint = &law.covariance * &design;
            let variance = design.dot(&joint) + noise;
            if variance <= SETTLED * design.map(|z| z * z).dot(&predicted.diagonal()).max(1e-200) {
                if innovation.abs() <= MET {
                    continue;
                }
                return Err(condition.unmet(match updates.len() {
                    0 => "no shock moves it there",
                    _ => {
                        "the other values of that horizon leave it no freedom. Give fewer series, \
                          or set `exact: false` to take the values as data with noise"
                    }
                }));
            }
            let gain = &joint / variance;
            law.covariance -= &joint * joint.transpose() / variance;
            let gap = innovation + design.dot(&(&law.mean - &leg.free.mean));
            let distance =
                gap.abs() / (design.dot(&(&leg.free.covariance * &design)) + noise).sqrt();
            law.mean += &gain * innovation;
            surprise = Surprise {
                furthest: surprise.furthest.max(distance),
                statistic: surprise.statistic + innovation * innovation / variance,
                df: surprise.df + 1,
            };
            updates.push(Update { column, design, noise, innovation, variance, gain });
        }
        steps.push(Step {
            transition: leg.motion.transition.clone(),
            predicted,
            updates,
            filtered: law.clone(),
        });
    }
    Ok((steps, surprise))
}

/// Whether linearising at `to` would give what linearising at `from` gave.
fn is_linear_between(signal: &Signal, from: &DVector<f64>, to: &DVector<f64>) -> bool {
    let slope = signal.slope(from.as_slice());
    let curvature =
        signal.value(to.as_slice()) - signal.value(from.as_slice()) - slope.dot(&(to - from));
    curvature.abs() <= MET && (signal.slope(to.as_slice()) - &slope).amax() <= 1e-9 * slope.amax()
}

fn check_roots(leg: &Leg, law: &StateLaw, (process, names): (&Process, &[&str])) -> Result<()> {
    let negative = process.roots.iter().find(|root| law.mean[root.factor] < -MET);
    match negative.zip(leg.conditions.last()) {
        Some((root, condition)) => {
            let name = names[root.factor];
            Err(condition.unmet(&format!("the square-root factor `{name}` would turn negative")))
        }
        None => Ok(()),
    }
}
