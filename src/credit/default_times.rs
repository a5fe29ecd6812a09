//! Doubly stochastic defaults along a batch of paths of the factors.
//!
//! A name defaults when its integrated intensity first passes an exponential barrier of its own.
//! The integral is by trapezoids, and the time of default is interpolated within its step.

use rand::RngExt;

use super::idiosyncratic::{GivenSurvival, Idiosyncratic};
use super::intensities::{Group, Intensities, Names};
use super::records::{Generator, Path, Record, Sampling};
use crate::math::lanes::{array, vectorised};
use crate::math::sampler::{Across, Batch, Sampler, Scratch, WIDTH};

/// The working space of one batch, which the next one overwrites.
pub(super) struct PathSampler<'a> {
    pool: &'a Intensities,
    size: usize,
    steps: usize,
    /// By step, then factor. Copies take turns in the places of their class's factors.
    states: Vec<Across>,
    /// The present group's integrated spread at each step, and the highest of those.
    integrals: Vec<Across>,
    highest: Across,
    /// The number of its steps that end with a negative spread.
    negative: Across,
    at_default: Vec<f64>,
    /// Of the factors that are integrated out, at that default.
    laws: Vec<GivenSurvival>,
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
            states: start.iter().map(|&value| [value; WIDTH]).collect::<Vec<_>>().repeat(steps + 1),
            integrals: vec![[0.0; WIDTH]; steps + 1],
            highest: [0.0; WIDTH],
            negative: [0.0; WIDTH],
            at_default: start.to_vec(),
            laws: Vec::new(),
            scratch: Scratch::default(),
            negative_steps: 0,
        }
    }

    fn draw(&mut self, sampler: Option<&Sampler>, batch: &mut Batch) {
        if let Some(sampler) = sampler {
            sampler.walk(&mut self.states, self.size, &mut self.scratch, batch);
        }
    }

    #[inline(always)]
    fn integrate(&mut self, group: &Group) {
        let half_step = 0.5 * self.pool.factors.horizon / self.steps as f64;
        let mut last = group.spread(&self.states);
        let [mut total, mut highest, mut negative] = [[0.0; WIDTH]; 3];
        for step in 1..=self.steps {
            let spread = group.spread(&self.states[step * self.size..]);
            let own = group.integrals.get(step).copied().unwrap_or_default();
            let integral = &mut self.integrals[step];
            for p in 0..WIDTH {
                total[p] += half_step * (last[p] + spread[p]);
                (integral[p], last[p]) = (total[p] + own, spread[p]);
                highest[p] = if integral[p] > highest[p] { integral[p] } else { highest[p] };
                negative[p] += if spread[p] < 0.0 { 1.0 } else { 0.0 };
            }
        }
        (self.highest, self.negative) = (highest, negative);
    }

    /// On each path, the number of steps with a negative intensity.
    #[inline(always)]
    fn falls(&self, names: &Names) -> Across {
        let Some(known) = &names.known else { return self.negative };
        let mut falls = [0.0; WIDTH];
        if known.ever_falls || self.negative != falls {
            for ([a, b], [c, d]) in
                self.integrals.array_windows().zip(known.integrals.array_windows())
            {
                falls = array(|p| falls[p] + if b[p] + d < a[p] + c { 1.0 } else { 0.0 });
            }
        }
        array(|p| if known.ever_falls || self.negative[p] > 0.0 { falls[p] } else { 0.0 })
    }

    /// Tries the barriers of some names that share their integrals. `firsts` are their first positions.
    fn expose(
        &mut self,
        (group, names): (&Group, &Names),
        firsts: impl ExactSizeIterator<Item = usize> + Clone,
        paths: &mut [Path],
        records: &mut [Vec<Record>],
    ) {
        let falls = vectorised(
            #[inline(always)]
            || self.falls(names),
        );
        let known = names.known.as_ref().map_or(0.0, |known| known.highest);
        for (p, (path, records)) in paths.iter_mut().zip(records).enumerate() {
            self.negative_steps += firsts.len() * falls[p] as usize;
            // No chance of default is above this, so few barriers need their logarithm.
            let most = names.scale * (self.highest[p] + known);
            for first in firsts.clone() {
                let uniform = path.barriers.next_uniform();
                if uniform < most {
                    let barrier = -(-uniform).ln_1p() / names.scale;
                    if let Some(passage) = self.passage((names, p), barrier, falls[p] == 0.0) {
                        self.default(
                            (group, names, first),
                            (p, passage),
                            &mut path.random,
                            records,
                        );
                    }
                }
            }
        }
    }

    /// The step in which a path's integral first passes the barrier, and the share of it before that.
    fn passage(
        &self,
        (names, p): (&Names, usize),
        barrier: f64,
        rises: bool,
    ) -> Option<(usize, f64)> {
        let integral = |step: usize| self.integrals[step][p] + names.known_at(step);
        let step = match rises {
            true if integral(self.steps) <= barrier => return None,
            true => {
                let (mut first, mut count) = (0, self.steps);
                while count > 1 {
                    let middle = first + count / 2;
                    first =
                        std::hint::select_unpredictable(integral(middle) > barrier, first, middle);
                    count -= count / 2;
                }
                first
            }
            false => (0..self.steps).find(|&step| integral(step + 1) > barrier)?,
        };
        Some((step, (barrier - integral(step)) / (integral(step + 1) - integral(step))))
    }

    /// Records each bond that is not yet repaid, of the name whose positions begin at `first`.
    fn default(
        &mut self,
        (group, names, first): (&Group, &Names, usize),
        (p, (step, share)): (usize, (usize, f64)),
        random: &mut Generator,
        records: &mut Vec<Record>,
    ) {
        let elapsed = (step as f64 + share) / self.steps as f64;
        let time = elapsed * self.pool.factors.horizon;
        let outstanding = || (first..).zip(&names.bonds).filter(|(_, bond)| time <= bond.maturity);
        if outstanding().any(|(_, bond)| bond.payments.is_some()) {
            let (before, after) = self.states[step * self.size..].split_at(self.size);
            for ((value, a), b) in self.at_default.iter_mut().zip(before).zip(after) {
                *value = a[p] + share * (b[p] - a[p]);
            }
            if !group.integrated.is_empty() {
                let shift = (names.known_at(step + 1) - names.known_at(step)) * self.steps as f64
                    / self.pool.factors.horizon;
                let [spread] = group.spread(self.at_default.as_chunks().0);
                self.draw_integrated(
                    &group.integrated,
                    names.scale * (spread + shift),
                    time,
                    random,
                );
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
        self.laws.clear();
        self.laws.extend(factors.iter().map(|own| own.given_survival(time)));
        let total = other_hazard + self.laws.iter().map(|law| law.hazard).sum::<f64>();
        let mut cause = random.random::<f64>() * total;
        for (own, law) in factors.iter().zip(&self.laws) {
            self.at_default[own.factor] = law.draw((0.0..law.hazard).contains(&cause), random);
            cause -= law.hazard;
        }
    }
}

impl Sampling for PathSampler<'_> {
    fn sample(&mut self, paths: &mut [Path], records: &mut [Vec<Record>]) -> bool {
        let (pool, batch) =
            (self.pool, &mut Batch::new(paths.iter_mut().map(|path| &mut path.random)));
        self.draw(pool.shared.as_ref(), batch);
        for (k, group) in pool.groups.iter().enumerate() {
            let before = pool.groups[..k].last().filter(|before| before.sector == group.sector);
            if before.is_none() {
                self.draw(pool.by_sector.as_ref(), batch);
            }
            if before.is_none_or(|before| before.owner != group.owner) {
                self.draw(group.once.as_deref(), batch);
            }
            if group.by_name.is_none() {
                vectorised(
                    #[inline(always)]
                    || self.integrate(group),
                );
            }
            for names in &group.members {
                let firsts = names.positions.clone().step_by(names.bonds.len());
                if group.by_name.is_none() {
                    self.expose((group, names), firsts, paths, records);
                    continue;
                }
                for first in firsts {
                    self.draw(group.by_name.as_deref(), batch);
                    vectorised(
                        #[inline(always)]
                        || self.integrate(group),
                    );
                    self.expose((group, names), std::iter::once(first), paths, records);
                }
            }
            if !self.integrals[self.steps][..paths.len()].iter().all(|total| total.is_finite()) {
                return false;
            }
        }
        records.iter().flatten().all(|record| record.value.is_finite())
    }

    fn negative_steps(&self) -> usize {
        self.negative_steps
    }
}
