//! The Ornstein-Uhlenbeck process with jumps, at given values: equations 7 and 8 of Prigent,
//! Renault and Scaillet.
//!
//! ```text
//! dx = kappa (theta - x) dt + sigma dW + dJ.
//! ```
//!
//! Jumps come at the rate `intensity`, and are `up` or `-down` with equal probability.

use std::sync::LazyLock;

use nalgebra::Complex;

use super::process::{INTENSITY, JUMP, KAPPA, Law, Process, SIGMA, THETA};
use crate::error::Result;
use crate::math::quadrature::GaussLegendre;

static RULE: LazyLock<GaussLegendre> = LazyLock::new(|| GaussLegendre::new(16));

/// [`RULE`] integrates an exponential to full precision over this many units of its exponent.
const PANEL: f64 = 8.0;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Reverting {
    pub kappa: f64,
    pub theta: f64,
    pub sigma: f64,
    pub intensity: f64,
    /// Both sizes are positive.
    pub up: f64,
    pub down: f64,
    pub same_sign: bool,
}

/// The integral of `exp(-rate s)` for `s` up to `time`, which may be infinite.
pub(super) fn decayed_time(rate: f64, time: f64) -> f64 {
    if (rate * time).abs() < 1e-100 { time } else { -(-rate * time).exp_m1() / rate }
}

/// Its derivative in the rate.
pub(super) fn decayed_time_slope(rate: f64, time: f64) -> f64 {
    let x = rate * time;
    if x.abs() < 1e-4 {
        time * time * (x / 3.0 - x * x / 8.0 - 0.5)
    } else {
        (time * (-x).exp() - decayed_time(rate, time)) / rate
    }
}

impl Process {
    /// `None` for a diffusion of expressions.
    pub(super) fn reverting(&self) -> Result<Option<Reverting>> {
        let values = self.values()?;
        Ok((!matches!(self.law, Law::Euler { .. })).then(|| Reverting::new(&self.law, &values)))
    }
}

impl Reverting {
    pub fn new(law: &Law, values: &[f64]) -> Self {
        let (kappa, theta, sigma) = (values[KAPPA], values[THETA], values[SIGMA]);
        let diffusion = Self { kappa, theta, sigma, ..Self::default() };
        law.jumps().map_or(diffusion, |jumps| Self {
            intensity: values[INTENSITY],
            up: values[JUMP],
            down: values[values.len() - 1],
            same_sign: jumps.same_sign,
            ..diffusion
        })
    }

    pub fn has_jumps(&self) -> bool {
        self.intensity > 0.0 && self.up.max(self.down) > 0.0
    }

    /// The share of the distance to theta that a span of time closes.
    pub fn pull(&self, time: f64) -> f64 {
        -(-self.kappa * time).exp_m1()
    }

    /// Of the Brownian part alone.
    pub fn variance(&self, time: f64) -> f64 {
        self.sigma * self.sigma * decayed_time(2.0 * self.kappa, time)
    }

    /// The mean of a function of one jump.
    pub fn over_jumps(&self, function: impl Fn(f64) -> f64) -> f64 {
        (function(self.up) + function(-self.down)) / 2.0
    }

    /// What the jumps add to a cumulant of the state after `time`.
    pub fn jump_cumulant(&self, order: i32, time: f64) -> f64 {
        let moment = self.over_jumps(|size| size.powi(order));
        self.intensity * moment * decayed_time(f64::from(order) * self.kappa, time)
    }

    /// The pieces into which [`jump_exponent`](Self::jump_exponent) cuts its integral.
    pub fn panels(&self, size: f64, time: f64) -> f64 {
        (size * self.up.max(self.down) * self.pull(time).abs() / PANEL).floor() + 1.0
    }

    /// The log of E exp(z J), where J is what remains of all the jumps within `time`.
    pub fn jump_exponent(&self, z: Complex<f64>, time: f64) -> Complex<f64> {
        if !self.has_jumps() {
            return 0.0.into();
        }
        // In terms of the share of a jump that remains, the integrand has no singularity.
        let (pull, panels) = (self.pull(time), self.panels(z.norm(), time));
        let nodes = (0..panels as usize)
            .flat_map(|k| RULE.between(k as f64 / panels, (k + 1) as f64 / panels));
        let terms = nodes.map(|(x, weight)| {
            let remains = 1.0 - x * pull;
            let transform = (z * (self.up * remains)).exp() + (z * (-self.down * remains)).exp();
            (transform / 2.0 - 1.0) * (weight / remains)
        });
        terms.sum::<Complex<f64>>() * (self.intensity * decayed_time(self.kappa, time))
    }
}
