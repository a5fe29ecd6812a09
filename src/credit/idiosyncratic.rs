//! A square-root factor that one name has to itself, integrated out rather than simulated.
//!
//! Its part of the name's hazard is then a known curve. Given survival until a default, the factor
//! has the noncentral chi-square law of the forward measure, weighted by the factor's own size if
//! the factor caused the default.

use rand::{Rng, RngExt};

use super::tabulated::Tabulated;
use crate::error::Result;
use crate::math::process::{Linear, Process};
use crate::math::random::NoncentralGamma;
use crate::math::riccati::{MAX_STEPS, Riccati};

pub(super) struct Idiosyncratic {
    pub factor: usize,
    /// Of the intensity.
    loading: f64,
    /// By time: the cumulative hazard; then the two parts of the factor's mean given survival, from
    /// its drift and from its start; and the scale of its law.
    table: Tabulated,
}

/// A factor's law at one time, given survival.
#[derive(Clone, Copy)]
pub(super) struct GivenSurvival {
    /// What the factor adds to the name's hazard rate.
    pub hazard: f64,
    inflow: f64,
    own: f64,
    scale: f64,
}

impl Idiosyncratic {
    /// The factor must stand alone, and its loading be positive.
    pub fn new(
        process: &Process,
        (factor, start): (usize, f64),
        loading: f64,
        horizon: f64,
    ) -> Result<Self> {
        let (size, times) = (process.size(), Tabulated::times(horizon));
        let rates = [Linear::unit(size, factor).scaled(loading)];
        let riccati = Riccati::solve(
            process,
            &rates,
            &Linear::zero(size),
            (times[times.len() - 1], MAX_STEPS),
        )?;
        let variance =
            process.roots.iter().map(|root| root.slope[(factor, factor)].value()).sum::<f64>();
        let row = |&time: &f64| {
            let (line, slope) = (riccati.at(0, time), riccati.slope_at(0, time));
            let b = line.loadings[factor].value();
            let from_start = slope.loadings[factor].value().max(0.0) * start;
            [
                line.constant.value() + b * start,
                slope.constant.value() / loading,
                from_start / loading,
                variance * b / (2.0 * loading),
            ]
        };
        Ok(Self { factor, loading, table: Tabulated::new(4, times.iter().flat_map(row).collect()) })
    }

    pub fn cumulative_hazard(&self, time: f64) -> f64 {
        self.table.first_at(time)
    }

    pub fn given_survival(&self, time: f64) -> GivenSurvival {
        let mut row = self.table.at(time).skip(1);
        let [inflow, own, scale] = [(); 3].map(|()| row.next().unwrap_or_default());
        GivenSurvival { hazard: self.loading * (inflow + own), inflow, own, scale }
    }
}

impl GivenSurvival {
    pub fn draw(self, is_cause: bool, random: &mut impl Rng) -> f64 {
        let Self { inflow, own, scale, .. } = self;
        if scale <= 1e-30 * (inflow + own) {
            return inflow + own;
        }
        // Weighting by size adds one to the gamma law's shape, and through the Poisson count one more.
        let extra = if is_cause {
            1.0 + f64::from(random.random::<f64>() * (inflow + own) < own)
        } else {
            0.0
        };
        scale * NoncentralGamma::new(inflow / scale + extra).draw(own / scale, random)
    }
}
