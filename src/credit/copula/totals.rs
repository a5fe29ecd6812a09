//! The exact law of what a copula's defaults add up to.
//!
//! Given the common factor the names are independent, so that law is a [convolution](super::lattice),
//! which is then averaged over the factor.

use super::latent::{Latent, factor_nodes};
use super::lattice::{Expected, Term, Window, common_unit, on_grid, repeated};
use super::names::Name;
use crate::credit::cohort::Amount;
use crate::credit::portfolio::Portfolio;
use crate::error::{Result, ensure};
use crate::instruments::step_curve::StepCurve;
use crate::interrupt::Interrupt;
use crate::math::lanes::{LANES, Lanes};

const MAX_TERMS: usize = 2000;

/// The grid has the amounts' common unit if that takes no more points than the first, and else the
/// second. A large pool has at least the third for each name.
const EXACT_POINTS: usize = 20_000;
const ROUNDED_POINTS: usize = 8192;
const POINTS_PER_NAME: usize = 16;

/// A smaller probability is dropped.
const NEGLIGIBLE: f64 = 1e-18;

pub(crate) struct Totals {
    unit: f64,
    is_rounded: bool,
    names: usize,
    /// The least and the greatest total, in units.
    range: (isize, isize),
    members: Vec<Member>,
}

/// One term of the sum: a name, or several that are alike and take a single step.
#[derive(Clone)]
struct Member {
    cohort: usize,
    count: usize,
    name: Name,
    /// Ascending times, each with what a default takes between the time before and it.
    stages: Vec<(f64, Vec<(isize, f64)>)>,
}

/// A function of the total, which changes no more beyond `cap`.
pub(crate) struct Payoff<'a> {
    pub cap: f64,
    pub value: Box<dyn Fn(f64) -> f64 + 'a>,
}

impl Member {
    fn thresholds(&self, hazards: &StepCurve, time: f64) -> Vec<f64> {
        let hazards = self.stages.iter().map(|stage| hazards.integral(stage.0.min(time)));
        hazards.map(|hazard| self.name.latent.threshold(hazard)).collect()
    }

    /// The law given the factor.
    fn set_term(&self, thresholds: &[f64], factors: &[f64; LANES], term: &mut Term) {
        term.clear();
        let mut earlier = Lanes::ZERO;
        for ((_, steps), &threshold) in self.stages.iter().zip(thresholds) {
            let chance = Lanes(factors.map(|factor| self.name.latent.chance(threshold, factor)));
            if self.count > 1 {
                return *term = repeated(self.count, chance, steps[0].0);
            }
            term.extend(steps.iter().map(|&(step, share)| (step, (chance - earlier) * share)));
            earlier = chance;
        }
        term.push((0, -earlier + 1.0));
    }

    /// Sets the change in the probability of each of a term's steps, if it becomes `other`.
    fn set_changes(&self, term: &mut Term, other: &Term, changes: &mut Vec<Lanes>) {
        changes.clear();
        if self.count == 1 {
            return changes.extend(other.iter().zip(&*term).map(|(new, old)| new.1 - old.1));
        }
        // Two binomial laws reach different counts.
        let chance = |term: &Term, step| term.iter().find(|own| own.0 == step).map(|own| own.1);
        let further = other.iter().filter(|own| chance(term, own.0).is_none());
        term.extend(Vec::from_iter(further.map(|own| (own.0, Lanes::ZERO))));
        changes
            .extend(term.iter().map(|&(step, old)| chance(other, step).unwrap_or_default() - old));
    }

    /// The least and the greatest step.
    fn range(&self) -> (isize, isize) {
        let steps = self.stages.iter().flat_map(|stage| &stage.1);
        let steps = steps.map(|&(step, _)| step * self.count as isize);
        steps.fold((0, 0), |(least, most), step| (step.min(least), step.max(most)))
    }
}

impl Totals {
    /// `names` has one for each cohort.
    pub fn new(portfolio: &Portfolio, names: &[Name], amount: Amount) -> Result<Self> {
        let (cohorts, horizon) = (portfolio.cohorts(), portfolio.horizon()?);
        let stages: Vec<_> = cohorts.iter().map(|cohort| cohort.stages(amount, horizon)).collect();
        let largest = |stages: &[(f64, f64)]| stages.iter().fold(0.0, |top, s| s.1.abs().max(top));
        let span: f64 = cohorts.iter().zip(&stages).map(|(c, s)| c.names as f64 * largest(s)).sum();
        let finest = |points: usize| span / points.max(POINTS_PER_NAME * portfolio.names()) as f64;
        let common = common_unit(stages.iter().flatten().map(|stage| stage.1));
        let unit = if common >= finest(EXACT_POINTS) { common } else { finest(ROUNDED_POINTS) };

        let mut members = Vec::new();
        for (cohort, (name, stages)) in names.iter().zip(stages).enumerate() {
            let stages: Vec<_> =
                stages.iter().map(|&(until, amount)| (until, on_grid(amount / unit))).collect();
            let (all, is_simple) =
                (cohorts[cohort].names, stages.len() == 1 && stages[0].1.len() == 1);
            let (count, terms) = if is_simple { (all, 1) } else { (1, all) };
            ensure!(
                members.len() + terms <= MAX_TERMS,
                "only .simulate(...) serves here: more than {MAX_TERMS} names differ"
            );
            let member = Member { cohort, count, name: name.clone(), stages };
            members.extend(std::iter::repeat_n(member, terms));
        }
        let range = members.iter().map(Member::range).fold((0, 0), |a, b| (a.0 + b.0, a.1 + b.1));
        Ok(Self { unit, is_rounded: unit != common, names: portfolio.names(), range, members })
    }

    pub(super) fn name(&self, cohort: usize) -> &Name {
        &self.members[self.members.partition_point(|member| member.cohort < cohort)].name
    }

    /// The grid's step, if the amounts do not lie on it.
    pub fn rounding(&self) -> Option<f64> {
        self.is_rounded.then_some(self.unit)
    }

    /// A short position can bring a total back from beyond a cap, so then there is none.
    fn highest(&self, cap: f64) -> isize {
        let (least, most) = self.range;
        if least < 0 { most } else { most.min((cap / self.unit).ceil() as isize) }
    }

    /// Values of the factor, and their weights. `thresholds` has sets of one entry for each member.
    fn nodes(&self, thresholds: &[&[Vec<f64>]]) -> Vec<([f64; LANES], Lanes)> {
        let mut all: Vec<(&Latent, f64)> = Vec::new();
        for (member, own) in thresholds.iter().flat_map(|set| self.members.iter().zip(*set)) {
            all.extend(own.iter().map(|&threshold| (&*member.name.latent, threshold)));
        }
        let lanes = |nodes: &[(f64, f64)]| {
            let nodes: [_; LANES] = std::array::from_fn(|k| *nodes.get(k).unwrap_or(&(0.0, 0.0)));
            (nodes.map(|node| node.0), Lanes(nodes.map(|node| node.1)))
        };
        factor_nodes(&all, self.names).chunks(LANES).map(lanes).collect()
    }

    fn thresholds(&self, time: f64) -> Vec<Vec<f64>> {
        self.members.iter().map(|member| member.thresholds(&member.name.hazards, time)).collect()
    }

    /// Ascending totals with their probabilities. Those beyond `cap` may be lumped together.
    pub fn law(&self, time: f64, cap: f64, interrupt: &Interrupt) -> Result<Vec<(f64, f64)>> {
        let (thresholds, lowest, highest) =
            (self.thresholds(time), self.range.0, self.highest(cap));
        let mut chances = vec![0.0; (highest - lowest) as usize + 1];
        let (mut next, mut term) = (Window::at_zero(), Term::new());
        for (factors, weight) in self.nodes(&[&thresholds]) {
            interrupt.check()?;
            let mut sum = Window::at_zero();
            for (member, thresholds) in self.members.iter().zip(&thresholds) {
                member.set_term(thresholds, &factors, &mut term);
                next.set_sum(&sum, &term, highest, floor(weight));
                std::mem::swap(&mut sum, &mut next);
            }
            let own = chances[(sum.first - lowest) as usize..].iter_mut();
            own.zip(&sum.chances).for_each(|(total, &chance)| *total += (weight * chance).sum());
        }
        Ok((lowest..).map(|point| point as f64 * self.unit).zip(chances).collect())
    }

    /// By cohort and then by payoff: what its expectation at `time` gains if that cohort alone has
    /// the hazard that `other` gives, up to the time that it gives. That is exact for one name.
    pub fn gains<'a>(
        &self,
        (time, payoffs): (f64, &[Payoff]),
        other: impl Fn(usize) -> Option<(&'a StepCurve, f64)>,
        interrupt: &Interrupt,
    ) -> Result<Vec<Vec<f64>>> {
        let (members, lowest) = (&self.members, self.range.0);
        let moved = |member: &Member| {
            other(member.cohort).map_or(Vec::new(), |(own, time)| member.thresholds(own, time))
        };
        let (thresholds, moved) =
            (self.thresholds(time), Vec::from_iter(members.iter().map(moved)));
        let on_grid = |payoff: &Payoff| -> Vec<Lanes> {
            (lowest..=self.highest(payoff.cap))
                .map(|k| Lanes::splat((payoff.value)(k as f64 * self.unit)))
                .collect()
        };
        let highest = self.highest(payoffs.iter().fold(0.0, |top, payoff| payoff.cap.max(top)));
        let payoffs: Vec<Vec<Lanes>> = payoffs.iter().map(on_grid).collect();
        let margin = members.iter().map(Member::range).fold(0, |top, r| top.max(-r.0).max(r.1));

        let mut gains = vec![vec![0.0; payoffs.len()]; members[members.len() - 1].cohort + 1];
        let (mut terms, mut other) = (vec![Term::new(); members.len()], Term::new());
        let mut changes = vec![Vec::new(); members.len()];
        let (mut sums, mut expected) =
            (vec![Window::at_zero(); members.len() + 1], Expected::default());
        for (factors, weight) in self.nodes(&[&thresholds, &moved]) {
            interrupt.check()?;
            for (k, member) in members.iter().enumerate() {
                member.set_term(&thresholds[k], &factors, &mut terms[k]);
                let (before, after) = sums.split_at_mut(k + 1);
                after[0].set_sum(&before[k], &terms[k], highest, floor(weight));
                if !moved[k].is_empty() {
                    member.set_term(&moved[k], &factors, &mut other);
                    member.set_changes(&mut terms[k], &other, &mut changes[k]);
                }
            }
            let first = sums.iter().fold(0, |least, sum| sum.first.min(least)) - margin;
            let last = sums.iter().fold(0, |most, sum| sum.last().max(most)) + margin;
            let first = first.max(lowest);
            for (j, payoff) in payoffs.iter().enumerate() {
                let end = payoff.len().min((last - lowest) as usize + 1);
                expected.reset(first, &payoff[(first - lowest) as usize..end], margin as usize);
                for (k, member) in members.iter().enumerate().rev() {
                    let gain = expected.step_back(&terms[k], &sums[k], &changes[k]);
                    gains[member.cohort][j] += (weight * gain).sum();
                }
            }
        }
        Ok(gains)
    }
}

/// Of a probability given values of the factor with these weights.
fn floor(weights: Lanes) -> f64 {
    (NEGLIGIBLE / weights.sum()).min(1e-9)
}
