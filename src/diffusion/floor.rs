//! The level at which a diffusion's volatility vanishes, and steps that stay at or above it.
//!
//! An Euler step can overshoot that level, where the process itself cannot. So near it, the height
//! y above it follows the square-root process
//!
//! dy = (inflow − speed y) dt + √(variance y) dW
//!
//! that has the same drift and volatility at the start of the step, and the same drift at the
//! floor. Its law is noncentral chi-square (Cox, Ingersoll and Ross), and exact for their model.

use super::euler::{DRIFT, VOL, coefficients};
use super::process::Process;
use super::reverting::decayed_time;
use super::sample::Sample;
use crate::error::{Result, ensure};
use crate::math::random::{NoncentralGamma, Stream};
use crate::model::program::{Columns, WIDTH};
use crate::words::count;

/// A level on either side of zero that tells how the volatility leaves it.
const NEAR_ZERO: f64 = 1e-6;

/// The lowest level at which a floor is sought.
const LOWEST: f64 = -1e6;

/// An Euler step serves if the floor is so many of its standard deviations away.
const FAR: f64 = 10.0;

/// At a typical height, one step may have this variance relative to the height's square,
const MOST_VARIANCE: f64 = 0.002;
/// and the drift may take this share of the height.
const MOST_PULL: f64 = 0.02;

#[derive(Clone, Copy)]
pub(super) struct Floor {
    level: f64,
    /// The drift there. If it is negative, a path that reaches the floor stays on it.
    inflow: f64,
    /// The steps that each unit of time needs.
    pub pace: f64,
}

impl Process {
    /// Zero, or the level below `spot` at which a root in the volatility loses its value.
    pub(super) fn floor(&self, spot: f64) -> Option<Floor> {
        let mut columns = self.columns()?;
        let mut at = |level: f64| coefficients(&mut columns, &[level])[0];
        let level = if at(0.0).1 == 0.0 && at(NEAR_ZERO).1.abs() > 0.0 {
            // A volatility such as sigma s is smooth at zero, and the drift may lead through it.
            let passes = at(0.0).0 < 0.0 && at(NEAR_ZERO).1 * at(-NEAR_ZERO).1 < 0.0;
            (!passes).then_some(0.0)?
        } else {
            edge(&mut |level| at(level).1, spot)?
        };
        let inflow = at(level).0;
        let typical = self.long_run_mean().ok().flatten().map_or(spot, |mean| mean.max(spot));
        let ((drift, vol), height) = (at(typical), typical - level);
        let pull = (drift - if inflow.is_finite() { inflow } else { 0.0 }) / height;
        let pace = ((vol / height).powi(2) / MOST_VARIANCE).max(pull.abs() / MOST_PULL);
        Some(Floor { level, inflow, pace })
    }

    /// A warning about paths from `spot` that the floor changes or cannot hold.
    pub fn floor_warning(&self, spot: f64) -> Option<String> {
        let Floor { level, inflow, .. } = self.floor(spot)?;
        let vanishes = format!("the volatility of `{}` vanishes at {level:.6}", self.name);
        if spot < level {
            return Some(format!("{vanishes}, but the paths start below that, at {spot:.6}"));
        }
        (inflow < 0.0).then(|| {
            format!(
                "{vanishes}, where its drift is negative, so a path that gets there stays there"
            )
        })
    }

    /// A warning about values that no path from above the floor reaches.
    pub(super) fn values_below_floor(&self, sample: &Sample) -> Option<String> {
        let floor = self.floor(sample.values()[0])?.level;
        let rows = sample.dates().iter().zip(sample.values());
        let below: Vec<_> = rows.filter(|&(_, &value)| value < floor).collect();
        let (first, _) = below.first()?;
        let side = if floor == 0.0 { "negative".into() } else { format!("below {floor:.6}") };
        Some(format!(
            "`{}` is {side} on {} from {first}, which this model rules out, as its volatility \
             vanishes on the way; use fit_ou or a gamma of 0, or add a constant to the series",
            sample.series().name,
            count(below.len(), "date")
        ))
    }
}

/// By bisection, the lowest level at which the volatility has a value, if that value is zero.
fn edge(vol: &mut dyn FnMut(f64) -> f64, spot: f64) -> Option<f64> {
    let (mut below, mut above) = (LOWEST, spot);
    if !vol(below).is_nan() || vol(above).is_nan() {
        return None;
    }
    for _ in 0..100 {
        let middle = below.midpoint(above);
        *(if vol(middle).is_nan() { &mut below } else { &mut above }) = middle;
    }
    let just_above = above + NEAR_ZERO.max(1e-3 * above.abs());
    (vol(above).abs() < 0.1 * vol(just_above).abs()).then_some(above)
}

impl Floor {
    /// Whether a state is at or above it. One that starts below takes Euler steps.
    pub fn holds(self, state: f64) -> bool {
        state >= self.level
    }

    /// Moves the states that it holds, each with its standard normal shock and its own stream.
    pub fn step(
        self,
        columns: &mut Columns,
        states: &mut [f64],
        (shocks, streams): (&[f64], &mut [Stream]),
        time: f64,
    ) -> Result<()> {
        // On the floor itself the coefficients say nothing, so take them where the inflow leads.
        let least = if self.inflow.is_finite() { self.inflow.max(0.0) * time / 2.0 } else { 0.0 };
        let mut levels = [0.0; WIDTH];
        levels.iter_mut().zip(&*states).for_each(|(at, x)| *at = x.max(self.level + least));
        columns.run(&levels[..states.len()]);
        let (drifts, vols, root) = (columns.output(DRIFT), columns.output(VOL), time.sqrt());
        for (i, state) in states.iter_mut().enumerate() {
            let (drift, vol, height) = (drifts[i], vols[i], levels[i] - self.level);
            if !self.holds(*state) || height == 0.0 {
                continue;
            }
            ensure!(
                (drift + vol).is_finite(),
                "a path reaches the level {state:.3e}, where the drift or volatility has no value"
            );
            if FAR * (vol.abs() * root + drift.abs() * time) < height {
                *state += drift * time + vol * root * shocks[i];
                continue;
            }
            let inflow = if self.inflow.is_finite() { self.inflow } else { drift }.max(0.0);
            let speed = (inflow - drift) / height;
            let span = decayed_time(speed, time);
            let (own, added) = ((*state - self.level) * (-speed * time).exp(), inflow * span);
            let scale = vol * (vol / height) * span / 2.0;
            let drawn = if scale > 1e-30 * (own + added) && scale.is_finite() {
                let (law, shock) = (NoncentralGamma::new(added / scale), shocks[i] * vol.signum());
                scale * law.draw_with(own / scale, |_| shock, &mut streams[i])
            } else {
                own + added
            };
            *state = self.level + drawn;
        }
        Ok(())
    }
}
