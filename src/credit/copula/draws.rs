//! The defaults of one simulated path of a copula.

use super::model::Copula;
use super::names::Name;
use crate::credit::portfolio::Portfolio;
use crate::credit::records::{Path, Record, Sampling};
use crate::error::Result;
use crate::instruments::step_curve::StepCurve;

pub(crate) struct Draws {
    horizon: f64,
    cohorts: Vec<Cohort>,
}

struct Cohort {
    names: usize,
    name: Name,
    /// Of each name's bonds, the last time at which any counts, and the threshold then.
    maturities: Vec<f64>,
    end: f64,
    threshold: f64,
}

/// When the cumulative hazard reaches the barrier. Rounding must not take that beyond `end`.
fn passage(hazards: &StepCurve, barrier: f64, end: f64) -> f64 {
    let mut time = 0.0;
    while time < end {
        let (rate, until) = hazards.step_after(time);
        let reached = time + (barrier - hazards.integral(time)) / rate;
        if rate > 0.0 && reached <= until {
            return reached.min(end);
        }
        time = until;
    }
    end
}

impl Draws {
    pub fn new(portfolio: &Portfolio, copula: &Copula) -> Result<Self> {
        let horizon = portfolio.horizon()?;
        let cohorts = portfolio.cohorts().into_iter().zip(copula.names(portfolio)?);
        let cohorts = cohorts.map(|(cohort, name)| {
            let maturities = cohort.positions.iter().map(|position| position.maturity).collect();
            let end = cohort.maturity().min(horizon);
            let threshold = name.latent.threshold(name.hazards.integral(end));
            Cohort { names: cohort.names, maturities, end, threshold, name }
        });
        Ok(Self { horizon, cohorts: cohorts.collect() })
    }

    fn draw(&self, Path { random, barriers }: &mut Path, records: &mut Vec<Record>) {
        let (factor, mut first) = (self.cohorts[0].name.latent.draw_factor(random), 0);
        for Cohort { names, name, maturities, end, threshold } in &self.cohorts {
            let chance = name.latent.chance(*threshold, factor);
            for _ in 0..*names {
                let uniform = barriers.next_uniform();
                if uniform < chance {
                    let time = passage(&name.hazards, name.latent.barrier(factor, uniform), *end);
                    let outstanding = (first..).zip(maturities).filter(|bond| time <= *bond.1);
                    let record = |(position, _)| Record::new(time / self.horizon, position, 1.0);
                    records.extend(outstanding.map(record));
                }
                first += maturities.len();
            }
        }
    }
}

impl Sampling for &Draws {
    fn sample(&mut self, paths: &mut [Path], records: &mut [Vec<Record>]) -> bool {
        paths.iter_mut().zip(records).for_each(|(path, records)| self.draw(path, records));
        true
    }
}
