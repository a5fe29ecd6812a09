//! Doubly stochastic defaults along one path of the factors.
//!
//! A name defaults when its integrated intensity first passes an exponential barrier of its own.
//! The integral is by trapezoids, and the time of default is interpolated within its step.

use rand::RngExt;

use super::idiosyncratic::Idiosyncratic;
use super::intensities::{Group, Intensities, Names};
use super::records::{Barriers, Generator, Record, Sampling};
use crate::math::sampler::{Sampler, Scratch};

/// The working space of one path, which the next one overwrites.
pub(super) struct PathSampler<'a> {
    pool: &'a Intensities,
    size: usize,
    steps: usize,
    /// By step, then factor. Copies take turns in the places of their class's factors.
    states: Vec<f64>,
    /// The present group's integrated spread at each step, and the highest of those.
    integrals: Vec<f64>,
    highest: f64,
    at_default: Vec<f64>,
    scratch: Scratch,
    negative_steps: usize,
}

impl<'a> PathSampler<'a> {
    pub fn new(pool: &'a Intensities, start: &[f64]) -> Self {
        let steps = pool.factors.steps;
        Self {
            pool,
            steps,
            size: start.len(),
            states: start.repeat(steps + 1),
            integrals: vec![0.0; steps + 1],
            highest: 0.0,
            at_default: start.to_vec(),
            scratch: Scratch::default(),
            negative_steps: 0,
        }
    }

    fn draw(&mut self, sampler: Option<&Sampler>, random: &mut Generator) {
        let Some(sampler) = sampler else { return };
        for step in 0..self.steps {
            let (from, to) =
                self.states[step * self.size..][..2 * self.size].split_at_mut(self.size);
            sampler.step(from, to, &mut self.scratch, random);
        }
    }

    /// Returns the number of steps that end with a negative spread.
    fn integrate(&mut self, group: &Group) -> usize {
        let half_step = 0.5 * self.pool.factors.horizon / self.steps as f64;
        let mut spreads = self.states.chunks_exact(self.size).map(|state| group.spread(state));
        let (mut last, mut total, mut negative) = (spreads.next().unwrap_or_default(), 0.0, 0);
        for (integral, spread) in self.integrals[1..].iter_mut().zip(spreads) {
            total += half_step * (last + spread);
            (*integral, last) = (total, spread);
            negative += usize::from(spread < 0.0);
        }
        self.integrals
            .iter_mut()
            .zip(&group.integrals)
            .for_each(|(integral, own)| *integral += own);
        self.highest = match negative {
            0 => self.integrals[self.steps].max(0.0),
            _ => self.integrals.iter().copied().fold(0.0, f64::max),
        };
        negative
    }

    /// On this path: the chance of a default by the horizon, or more where a known part of the
    /// intensity is negative; and the steps with a negative intensity, given those of the spread.
    fn risk(&self, names: &Names, negative: usize) -> (f64, usize) {
        let chance = |highest: f64| -(-names.scale * highest).exp_m1();
        let Some(known) = &names.known else { return (chance(self.highest), negative) };
        let steps = self.integrals.array_windows().zip(known.integrals.array_windows());
        let falls = || steps.filter(|([a, b], [c, d])| *b + *d < *a + *c).count();
        let negative = if known.ever_falls || negative > 0 { falls() } else { 0 };
        (chance(self.highest + known.highest), negative)
    }

    /// Records each bond that is not yet repaid, of the name whose positions begin at `first`.
    fn default(
        &mut self,
        (group, names, first): (&Group, &Names, usize),
        barrier: f64,
        random: &mut Generator,
        records: &mut Vec<Record>,
    ) {
        let known = |step: usize| names.known.as_ref().map_or(0.0, |known| known.integrals[step]);
        let integral = |step: usize| self.integrals[step] + known(step);
        let Some(step) = (0..self.steps).find(|&step| integral(step + 1) > barrier) else { return };
        let share = (barrier - integral(step)) / (integral(step + 1) - integral(step));
        let elapsed = (step as f64 + share) / self.steps as f64;
        let time = elapsed * self.pool.factors.horizon;
        let outstanding = || (first..).zip(&names.bonds).filter(|(_, bond)| time <= bond.maturity);
        if outstanding().any(|(_, bond)| bond.payments.is_some()) {
            let (before, after) = self.states[step * self.size..].split_at(self.size);
            for ((value, a), b) in self.at_default.iter_mut().zip(before).zip(after) {
                *value = a + share * (b - a);
            }
            if !group.integrated.is_empty() {
                let shift =
                    (known(step + 1) - known(step)) * self.steps as f64 / self.pool.factors.horizon;
                let other_hazard = names.scale * (group.spread(&self.at_default) + shift);
                self.draw_integrated(&group.integrated, other_hazard, time, random);
            }
        }
        for (position, bond) in outstanding() {
            let value = bond.payments.as_ref().map_or(1.0, |payments| {
                payments.value_at(time, &self.at_default, &self.pool.discount)
            });
            records.push(Record::new(elapsed, position, value));
        }
    }

    /// Each source of hazard causes the default in proportion to its rate.
    fn draw_integrated(
        &mut self,
        factors: &[Idiosyncratic],
        other_hazard: f64,
        time: f64,
        random: &mut Generator,
    ) {
        let total =
            other_hazard + factors.iter().map(|own| own.given_survival(time).hazard).sum::<f64>();
        let mut cause = random.random::<f64>() * total;
        for own in factors {
            let law = own.given_survival(time);
            self.at_default[own.factor] = law.draw((0.0..law.hazard).contains(&cause), random);
            cause -= law.hazard;
        }
    }
}

impl Sampling for PathSampler<'_> {
    fn sample(
        &mut self,
        random: &mut Generator,
        barriers: &mut Barriers,
        records: &mut Vec<Record>,
    ) -> bool {
        let (pool, first) = (self.pool, records.len());
        self.draw(pool.shared.as_ref(), random);
        for (k, group) in pool.groups.iter().enumerate() {
            if k == 0 || group.sector != pool.groups[k - 1].sector {
                self.draw(pool.by_sector.as_ref(), random);
            }
            self.draw(group.once.as_deref(), random);
            let negative = if group.by_name.is_none() { self.integrate(group) } else { 0 };
            for names in &group.members {
                let mut risk = self.risk(names, negative);
                for position in names.positions.clone().step_by(names.bonds.len()) {
                    if group.by_name.is_some() {
                        self.draw(group.by_name.as_deref(), random);
                        let negative = self.integrate(group);
                        risk = self.risk(names, negative);
                    }
                    self.negative_steps += risk.1;
                    let uniform = barriers.next_uniform();
                    if uniform < risk.0 {
                        let barrier = -(-uniform).ln_1p() / names.scale;
                        self.default((group, names, position), barrier, random, records);
                    }
                }
            }
            if !self.integrals[self.steps].is_finite() {
                return false;
            }
        }
        records[first..].iter().all(|record| record.value.is_finite())
    }

    fn negative_steps(&self) -> usize {
        self.negative_steps
    }
}
