//! A function of time that is added to an intensity, so that a name has given probabilities of
//! survival (Brigo and Mercurio, 2001).
//!
//! ```text
//! ∫ shift dt = -ln S(t) + ln E[exp(-∫ intensity dt)],
//! ```
//!
//! where `S` is the given curve, and the expectation is under Q from the state on the curve's date.
//! The shift is solved for each intensity anew, so `S` holds whatever multiple of a spread that is.

use super::coefficients::Coefficients;
use super::matching::Offset;
use super::transform::Transform;
use crate::data::zero_curve::ZeroCurve;
use crate::error::Result;
use crate::math::process::Linear;

/// Half the span over which a hazard rate is read from its integral, in years.
const MOMENT: f64 = 1e-6;

/// The lowest shift is looked for at this many even times, and beside each knot.
const POINTS: u32 = 120;

/// The probabilities of survival that an intensity is to have.
#[derive(Clone, Debug)]
pub(crate) struct Target {
    /// Its exponent is minus the logarithm of the probability.
    pub hazards: ZeroCurve,
    /// On the curve's date, as is the `offset` of a drift that matches a zero curve.
    pub state: Vec<f64>,
    pub offset: Option<Offset>,
    /// The years since that date.
    pub elapsed: f64,
}

impl Target {
    pub fn today(coefficients: &Coefficients, hazards: ZeroCurve, state: &[f64]) -> Self {
        Self { hazards, state: state.to_vec(), offset: coefficients.offset.clone(), elapsed: 0.0 }
    }
}

/// Its times are years from now.
pub(crate) struct Shift {
    target: Target,
    unshifted: Transform,
    horizon: f64,
}

impl Shift {
    /// Good for times up to `horizon`.
    pub fn new(
        coefficients: &Coefficients,
        intensity: &Linear,
        target: &Target,
        horizon: f64,
    ) -> Result<Self> {
        let unshifted = Transform::new(
            (&coefficients.q, target.offset.as_ref()),
            std::slice::from_ref(intensity),
            &Linear::zero(target.state.len()),
            (target.elapsed + horizon, coefficients.max_steps),
        )?;
        Ok(Self { target: target.clone(), unshifted, horizon })
    }

    /// From now until `time`.
    pub fn integral(&self, time: f64) -> f64 {
        let Target { hazards, state, elapsed, .. } = &self.target;
        let until = |time: f64| hazards.exponent(time) - self.unshifted.at(0, time).at(state);
        until(elapsed + time) - if *elapsed > 0.0 { until(*elapsed) } else { 0.0 }
    }

    /// At a knot, that of the span which ends there.
    pub fn rate(&self, time: f64) -> f64 {
        let Target { hazards, state, elapsed, .. } = &self.target;
        let time = elapsed + time;
        hazard_rate(hazards, time) - self.unshifted.slope_at(0, time).at(state)
    }

    /// The ascending times before the horizon at which it may jump.
    pub fn knots(&self) -> Vec<f64> {
        let ZeroCurve::Points(points) = &self.target.hazards else { return Vec::new() };
        let times = points.iter().map(|point| point.0 - self.target.elapsed);
        times.filter(|&time| time > 0.0 && time < self.horizon).collect()
    }

    /// The time at which it is lowest, and its value then.
    pub fn lowest(&self) -> (f64, f64) {
        let even = (1..=POINTS).map(|k| self.horizon * f64::from(k) / f64::from(POINTS));
        let beside = self.knots().into_iter().flat_map(|knot| [knot, knot + MOMENT]);
        let values = even.chain(beside).map(|time| (time, self.rate(time)));
        values.fold((0.0, self.rate(0.0)), |low, next| if next.1 < low.1 { next } else { low })
    }
}

fn hazard_rate(hazards: &ZeroCurve, time: f64) -> f64 {
    let (from, to) = match hazards {
        ZeroCurve::Points(points) => {
            let next = points.partition_point(|point| point.0 < time).min(points.len() - 1);
            (next.checked_sub(1).map_or(0.0, |k| points[k].0), points[next].0)
        }
        _ => ((time - MOMENT).max(0.0), time + MOMENT),
    };
    (hazards.exponent(to) - hazards.exponent(from)) / (to - from)
}

impl Coefficients {
    /// Of an intensity that is `scale` times a curve's short spread, if the curve is matched.
    pub fn shift(&self, _curve: usize, _scale: f64, _horizon: f64) -> Result<Option<Shift>> {
        Ok(None)
    }
}
