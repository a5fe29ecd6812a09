//! Doubly stochastic defaults along one path of the factors.
//!
//! A name defaults when its integrated intensity first passes an exponential barrier of its own.
//! The integral is by trapezoids, and the time of default is interpolated within its step.

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;

use super::events::Event;
use super::own_root::OwnRoot;
use super::plan::{Group, Lot, Own, Plan};
use crate::math::sampler::{Sampler, Scratch};

pub(super) type Generator = Xoshiro256PlusPlus;

/// The uniform numbers behind the barriers: one for each name, in a fixed order.
pub(super) struct Barriers {
    pub random: Generator,
    pub is_mirrored: bool,
}

/// The working space of one path, which the next one overwrites.
pub(super) struct Walker<'a> {
    plan: &'a Plan,
    size: usize,
    /// By step, then factor. Copies take turns in the places of their class's factors.
    states: Vec<f64>,
    /// The present group's integrated spread at each step, and the highest of those.
    integrals: Vec<f64>,
    highest: f64,
    at_default: Vec<f64>,
    scratch: Scratch,
    /// Summed over names: the steps that ended with a negative intensity.
    pub negative_steps: usize,
}

impl<'a> Walker<'a> {
    pub fn new(plan: &'a Plan, start: &[f64]) -> Self {
        Self {
            plan,
            size: start.len(),
            states: start.repeat(plan.steps + 1),
            integrals: vec![0.0; plan.steps + 1],
            highest: 0.0,
            at_default: start.to_vec(),
            scratch: Scratch::default(),
            negative_steps: 0,
        }
    }

    /// Appends the defaults of a new path in order of time. `false` if the factors overflow.
    pub fn walk(
        &mut self,
        random: &mut Generator,
        barriers: &mut Barriers,
        events: &mut Vec<Event>,
    ) -> bool {
        let (plan, first) = (self.plan, events.len());
        self.draw(&plan.shared, random);
        for group in &plan.groups {
            let copier = plan.copiers[group.class].as_ref();
            if let (Own::Copied, Some(copier)) = (&group.own, copier) {
                self.draw(copier, random);
            }
            let by_name = copier.filter(|_| matches!(group.own, Own::CopiedByName));
            let mut negative = if by_name.is_none() { self.integrate(group) } else { 0 };
            for lot in &group.lots {
                let mut chance = self.chance(lot);
                for name in lot.names.clone() {
                    if let Some(copier) = by_name {
                        self.draw(copier, random);
                        negative = self.integrate(group);
                        chance = self.chance(lot);
                    }
                    self.negative_steps += negative;
                    let uniform: f64 = barriers.random.random();
                    let uniform = if barriers.is_mirrored { 1.0 - uniform } else { uniform };
                    if uniform < chance {
                        events.extend(self.default(
                            group,
                            lot,
                            name,
                            -(-uniform).ln_1p() / lot.scale,
                            random,
                        ));
                    }
                }
            }
            if !self.integrals[plan.steps].is_finite() {
                return false;
            }
        }
        events[first..].sort_unstable_by_key(|event| (event.tick, event.name));
        events[first..].iter().all(|event| event.value.is_finite())
    }

    fn draw(&mut self, sampler: &Sampler, random: &mut Generator) {
        for step in 0..self.plan.steps {
            let (from, to) =
                self.states[step * self.size..][..2 * self.size].split_at_mut(self.size);
            sampler.step(from, to, &mut self.scratch, random);
        }
    }

    /// Returns the number of steps that end with a negative spread.
    fn integrate(&mut self, group: &Group) -> usize {
        let half_step = 0.5 * self.plan.horizon / self.plan.steps as f64;
        let mut spreads = self.states.chunks_exact(self.size).map(|state| group.spread(state));
        let (mut last, mut total, mut negative) = (spreads.next().unwrap_or_default(), 0.0, 0);
        for (integral, spread) in self.integrals[1..].iter_mut().zip(spreads) {
            total += half_step * (last + spread);
            (*integral, last) = (total, spread);
            negative += usize::from(spread < 0.0);
        }
        if let Own::Integrated(_, hazards) = &group.own {
            self.integrals.iter_mut().zip(hazards).for_each(|(integral, own)| *integral += own);
        }
        self.highest = match negative {
            0 => self.integrals[self.plan.steps].max(0.0),
            _ => self.integrals.iter().copied().fold(0.0, f64::max),
        };
        negative
    }

    /// Of a default by the horizon, on this path.
    fn chance(&self, lot: &Lot) -> f64 {
        -(-lot.scale * self.highest).exp_m1()
    }

    /// `None` if the bond is repaid first.
    fn default(
        &mut self,
        group: &Group,
        lot: &Lot,
        name: usize,
        barrier: f64,
        random: &mut Generator,
    ) -> Option<Event> {
        let step = self.integrals[1..].iter().position(|&integral| integral > barrier)?;
        let share =
            (barrier - self.integrals[step]) / (self.integrals[step + 1] - self.integrals[step]);
        let elapsed = (step as f64 + share) / self.plan.steps as f64;
        let time = elapsed * self.plan.horizon;
        if time > lot.maturity {
            return None;
        }
        let Some((payments, risk)) = &lot.valuation else {
            return Some(Event::new(elapsed, name, 1.0));
        };
        let (before, after) = self.states[step * self.size..].split_at(self.size);
        for ((value, a), b) in self.at_default.iter_mut().zip(before).zip(after) {
            *value = a + share * (b - a);
        }
        if let Own::Integrated(roots, _) = &group.own {
            self.draw_integrated(roots, lot.scale * group.spread(&self.at_default), time, random);
        }
        let value =
            payments.value_at(time, &self.at_default, &self.plan.discount, &self.plan.risks[*risk]);
        Some(Event::new(elapsed, name, value))
    }

    /// Each source of hazard causes the default in proportion to its rate.
    fn draw_integrated(
        &mut self,
        roots: &[OwnRoot],
        other_hazard: f64,
        time: f64,
        random: &mut Generator,
    ) {
        let total =
            other_hazard + roots.iter().map(|root| root.given_survival(time).hazard).sum::<f64>();
        let mut cause = random.random::<f64>() * total;
        for root in roots {
            let law = root.given_survival(time);
            self.at_default[root.factor] = law.draw((0.0..law.hazard).contains(&cause), random);
            cause -= law.hazard;
        }
    }
}

impl Group {
    #[inline]
    fn spread(&self, state: &[f64]) -> f64 {
        self.loadings.iter().fold(self.constant, |sum, &(k, loading)| sum + loading * state[k])
    }
}
