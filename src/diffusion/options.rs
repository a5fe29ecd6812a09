//! European options on the level, under the process's own law: there is no risk premium.
//!
//! Without jumps the level is [normal or lognormal](crate::math::censored). With `k = ln(forward /
//! strike)` and `M(z) = E[(level / forward)^z]`, which is `M₀` without jumps, they add (Lewis, 2001)
//!
//! ```text
//! strike / π ∫ Re(exp(z k) (M₀(z) - M(z))) / |z|² du,   z = 1/2 + i u,   u from 0 up.
//! ```

use std::f64::consts::{PI, TAU};

use nalgebra::Complex;

use super::process::Process;
use super::reverting::Reverting;
use crate::error::{Result, ensure, error};
use crate::interrupt::Interrupt;
use crate::math::censored::black;
use crate::math::normal;

/// The Fourier sum drops what is smaller than `exp(-DEPTH)`.
const DEPTH: f64 = 36.0;

/// The most pieces of quadrature in one price: a few seconds.
const MAX_WORK: f64 = 5e6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Right {
    Call,
    Put,
}

impl Right {
    fn sign(self) -> f64 {
        if self == Self::Call { 1.0 } else { -1.0 }
    }

    pub fn payoff(self, level: f64, strike: f64) -> f64 {
        (self.sign() * (level - strike)).max(0.0)
    }
}

/// At a continuously compounded rate.
pub(crate) fn discount(rate: f64, time: f64) -> Result<f64> {
    ensure!(rate.abs() <= 1.0, "`rate` is a decimal, so {rate} would be {}%", 100.0 * rate);
    Some((-rate * time).exp())
        .filter(|factor| factor.is_finite())
        .ok_or_else(|| error!("the discount factor overflows"))
}

/// The law of the level at one time.
pub(crate) struct Terminal {
    law: Reverting,
    in_logs: bool,
    expiry: f64,
    /// Of the state's normal part.
    variance: f64,
    /// The mean of the level.
    pub forward: f64,
}

impl Terminal {
    pub fn new(process: &Process, spot: f64, expiry: f64) -> Result<Self> {
        let law = process.reverting()?.ok_or_else(|| {
            error!(
                "`{}` has no formula for its law at a later time; simulate it, as in \
                 .simulate_paths(#{{ spot: ..., years: ... }}).call_price(#{{ strike: ... }})",
                process.name
            )
        })?;
        ensure!(expiry >= 0.0, "`expiry` must not be negative");
        let (state, in_logs) = (process.state(spot)?, process.law.in_logs());
        let (shift, variance) = ((law.theta - state) * law.pull(expiry), law.variance(expiry));
        let overflow = "the mean of the level overflows at this expiry";
        ensure!(law.panels(1.0, expiry) < 1e3, "{overflow}");
        let forward = match in_logs {
            true => {
                spot * (shift + variance / 2.0 + law.jump_exponent(1.0.into(), expiry).re).exp()
            }
            false => spot + shift,
        };
        ensure!(forward.is_finite() && variance.is_finite(), "{overflow}");
        Ok(Self { law, in_logs, expiry, variance, forward })
    }

    /// The mean payoff, not discounted.
    pub fn price(&self, right: Right, strike: f64, interrupt: &Interrupt) -> Result<f64> {
        let (forward, sd, sign) = (self.forward, self.variance.sqrt(), right.sign());
        let intrinsic = right.payoff(forward, strike);
        if self.expiry == 0.0 || self.in_logs && (strike <= 0.0 || forward == 0.0) {
            return Ok(intrinsic);
        }
        let without_jumps = if sd == 0.0 {
            intrinsic
        } else if self.in_logs {
            // As in Longstaff and Schwartz (1995).
            black(sign, forward, strike, sd)
        } else {
            let d = sign * (forward - strike) / sd;
            sd * (d * normal::cdf(d) + normal::density(d))
        };
        let premium =
            if self.law.has_jumps() { self.jump_premium(strike, interrupt)? } else { 0.0 };
        Ok((without_jumps + premium.max(0.0)).max(intrinsic))
    }

    /// What jumps add to a call or a put with the same forward: the difference of Lewis's (2001)
    /// integrals with and without them. That difference has no poles, so the trapezoid rule
    /// converges geometrically.
    fn jump_premium(&self, strike: f64, interrupt: &Interrupt) -> Result<f64> {
        let (law, moneyness) = (&self.law, (self.forward / strike).ln());
        let compensator = law.jump_exponent(1.0.into(), self.expiry).re;
        // Logs of E (level / forward)^z.
        let of_diffusion = |z: Complex<f64>| (z * z - z) * (self.variance / 2.0);
        let of_jumps = |z: Complex<f64>| law.jump_exponent(z, self.expiry) - z * compensator;

        // Chernoff's bound on the distance in logs beyond which options have no time value.
        let reach = |side: f64| {
            let bounds = (-2..10).map(|power| {
                let tilt = 2f64.powi(power);
                let z = Complex::from(0.5 + side * tilt);
                ((of_diffusion(z) + of_jumps(z)).re + DEPTH) / tilt
            });
            bounds.filter(|bound| bound.is_finite()).fold(f64::INFINITY, f64::min)
        };
        let reach = reach(1.0).max(reach(-1.0));
        if moneyness.abs() > reach {
            return Ok(0.0);
        }
        let (step, end) = (TAU / (reach + moneyness.abs()), (2.0 * DEPTH / self.variance).sqrt());
        ensure!(
            end / step * law.panels(end, self.expiry) < MAX_WORK,
            "`sigma` is too small beside the jumps for a Fourier price; \
             .simulate_paths(...).call_price(...) gives one by simulation"
        );
        let mut sum = 0.0;
        for node in 0..=(end / step) as usize {
            interrupt.check()?;
            let z = Complex::new(0.5, node as f64 * step);
            let common = of_diffusion(z) + z * moneyness;
            let difference = common.exp() - (common + of_jumps(z)).exp();
            sum += difference.re / z.norm_sqr() * if node == 0 { 0.5 } else { 1.0 };
        }
        Ok(strike * sum * step / PI)
    }
}
