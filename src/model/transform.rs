//! Expected discount factors along a model's paths, at any rates.

use super::coefficients::Coefficients;
use super::matching::Offset;
use super::measure::Measure;
use crate::error::Result;
use crate::math::process::{Linear, Process};
use crate::math::riccati::Riccati;
use crate::math::tape::Var;

/// `-ln E[exp(-∫ rate dt - payoff)]` as a function of today's state, for each of several rates.
pub(crate) struct Transform {
    riccati: Riccati,
    /// A matched drift, and the response to a jump in it.
    offset: Option<(Offset, Riccati)>,
}

impl Coefficients {
    /// Good for times up to `horizon`.
    pub fn transform(
        &self,
        measure: Measure,
        rates: &[Linear],
        payoff: &Linear,
        horizon: f64,
    ) -> Result<Transform> {
        let dynamics = match measure {
            Measure::P => (&self.p, None),
            Measure::Q => (&self.q, self.offset.as_ref()),
        };
        Transform::new(dynamics, rates, payoff, (horizon, self.max_steps))
    }
}

impl Transform {
    pub(super) fn new(
        (process, offset): (&Process, Option<&Offset>),
        rates: &[Linear],
        payoff: &Linear,
        (horizon, max_steps): (f64, usize),
    ) -> Result<Self> {
        let offset = offset.map(|offset| {
            Offset::response(offset.factor, process, rates, payoff, horizon)
                .map(|found| (offset.clone(), found))
        });
        Ok(Self {
            riccati: Riccati::solve(process, rates, payoff, (horizon, max_steps))?,
            offset: offset.transpose()?,
        })
    }

    fn with_offset(
        &self,
        line: Linear,
        time: f64,
        effect: impl Fn(&Riccati, f64) -> Var,
    ) -> Linear {
        let Some((offset, response)) = &self.offset else { return line };
        let past = offset.jumps.iter().take_while(|jump| jump.0 < time);
        let terms =
            past.map(|&(start, jump)| (Var::constant(jump), effect(response, time - start)));
        Linear { constant: line.constant.plus_dot(terms), ..line }
    }

    pub fn at(&self, rate: usize, time: f64) -> Linear {
        self.with_offset(self.riccati.at(rate, time), time, |response, since| {
            response.constant_at(rate, since)
        })
    }

    /// The derivative in time: a forward rate.
    pub fn slope_at(&self, rate: usize, time: f64) -> Linear {
        self.with_offset(self.riccati.slope_at(rate, time), time, |response, since| {
            response.slope_at(rate, since).constant
        })
    }
}
