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
use super::matching::Target;
use super::transform::Transform;
use crate::error::Result;
use crate::instruments::step_curve::StepCurve;
use crate::math::process::Linear;

/// The even steps of a shift's path, and the years before and after a knot that it adds.
const POINTS: u32 = 120;
const MOMENT: f64 = 1e-9;

impl Target {
    pub fn today(coefficients: &Coefficients, hazards: StepCurve, state: &[f64]) -> Self {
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
        let until = |time: f64| hazards.integral(time) - self.unshifted.at(0, time).at(state);
        until(elapsed + time) - if *elapsed > 0.0 { until(*elapsed) } else { 0.0 }
    }

    /// At a knot, that of the span which ends there.
    pub fn rate(&self, time: f64) -> f64 {
        let Target { hazards, state, elapsed, .. } = &self.target;
        let time = elapsed + time;
        hazards.rate(time) - self.unshifted.slope_at(0, time).at(state)
    }

    /// The ascending times before the horizon at which it may jump.
    pub fn knots(&self) -> Vec<f64> {
        let times = self.target.hazards.knots().iter().map(|knot| knot - self.target.elapsed);
        times.filter(|&time| time > 0.0 && time < self.horizon).collect()
    }

    /// Its values at ascending times up to the horizon: even ones, and both sides of each knot.
    pub fn path(&self) -> Vec<(f64, f64)> {
        let even = (0..=POINTS).map(|k| self.horizon * f64::from(k) / f64::from(POINTS));
        let beside = self.knots().into_iter().flat_map(|knot| [knot - MOMENT, knot + MOMENT]);
        let mut times: Vec<f64> = even.chain(beside).map(|t| t.clamp(0.0, self.horizon)).collect();
        times.sort_by(f64::total_cmp);
        times.into_iter().map(|time| (time, self.rate(time))).collect()
    }

    /// The time at which it is lowest, and its value then.
    pub fn lowest(&self) -> (f64, f64) {
        self.path().into_iter().min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default()
    }
}

impl Coefficients {
    /// Of an intensity that is `scale` times a curve's short spread, if the curve is matched.
    pub fn shift(&self, curve: usize, scale: f64, horizon: f64) -> Result<Option<Shift>> {
        let shift = |target| Shift::new(self, &self.rates[curve].scaled(scale), target, horizon);
        self.targets.get(&curve).map(shift).transpose()
    }
}
