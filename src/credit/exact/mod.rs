//! The law of what a factor model's defaults add up to, without simulation.
//!
//! Independent factors act on the [survivors](super::survivors) one after another: first each name's
//! own, then the copies that a class or a sector shares, and last the common ones. Names that the
//! remaining factors treat alike need only be counted, so they merge into one tier on the way.

mod gains;

use std::collections::BTreeMap;

use super::cohort::Amount;
use super::cox_process::SquareRoot;
use super::dynamics::{Dynamics, Scope};
use super::holding::Holding;
use super::marginals::KnownHazard;
use super::portfolio::Portfolio;
use super::survivors::Survivors;
use super::terms::Loss;
use crate::error::{Result, bail, ensure};
use crate::interrupt::Interrupt;
use crate::math::process::Process;
use crate::model::affine::Model;
use crate::model::coefficients::Coefficients;
use crate::model::measure::Measure;

const MAX_NAMES: usize = 2000;

/// Of the joint law of the survivors in each tier.
const MAX_STATES: usize = 200_000;

/// A negative shift of an intensity may leave this much negative probability.
const TOLERATED: f64 = 1e-6;

/// The [depth](Scope::depth) of the factors that no two names share.
const OWN: usize = 3;

const ONLY_SIMULATE: &str = "only .simulate(...) serves here";

pub(super) struct Exact {
    factors: Vec<SquareRoot>,
    kinds: Vec<Kind>,
    /// By cohort.
    kind_of: Vec<usize>,
    pool: Part,
}

/// Names that are alike in every way.
struct Kind {
    names: usize,
    /// What each default adds.
    amount: f64,
    /// By depth: factors, with their loadings in the intensity.
    loadings: [Vec<(usize, f64)>; OWN + 1],
    /// The rest of the intensity.
    constant: f64,
    known: Option<KnownHazard>,
}

/// Names that are independent of the others, but for the factors of a lesser depth.
struct Part {
    /// One kind that stands for each tier, and the tier's size.
    tiers: Vec<(usize, usize)>,
    /// Those that act on it as a whole, with their loadings by tier.
    factors: BTreeMap<usize, Vec<f64>>,
    /// With the tier that each of their tiers joins. There are none if it is one kind.
    parts: Vec<(Part, Vec<usize>)>,
}

impl Kind {
    fn is_like(&self, other: &Self, depth: usize) -> bool {
        self.amount == other.amount && self.loadings[..=depth] == other.loadings[..=depth]
    }
}

impl Part {
    fn empty(&self) -> Survivors {
        Survivors::empty(self.tiers.iter().map(|tier| tier.1).collect())
    }

    /// Of kinds that share their copies of the factors at this depth. Each has its first holding.
    fn new(kinds: &[Kind], members: &[(usize, &Holding)], depth: usize) -> Result<Self> {
        let mut whole = Self { tiers: Vec::new(), factors: BTreeMap::new(), parts: Vec::new() };
        for part in Self::within(kinds, members, depth + 1)? {
            let places = part.tiers.iter().map(|&(kind, size)| {
                let is_like = |tier: &(usize, usize)| kinds[tier.0].is_like(&kinds[kind], depth);
                let place = whole.tiers.iter().position(is_like).unwrap_or(whole.tiers.len());
                whole.tiers.resize(whole.tiers.len().max(place + 1), (kind, 0));
                whole.tiers[place].1 += size;
                place
            });
            let places = places.collect();
            whole.parts.push((part, places));
        }
        ensure!(
            whole.tiers.iter().fold(1usize, |states, tier| states.saturating_mul(tier.1 + 1))
                <= MAX_STATES,
            "too many names differ in what a default loses, or in their loadings on the common factors"
        );
        for (tier, &(kind, _)) in whole.tiers.iter().enumerate() {
            for &(factor, loading) in &kinds[kind].loadings[depth] {
                whole.factors.entry(factor).or_insert(vec![0.0; whole.tiers.len()])[tier] = loading;
            }
        }
        Ok(whole)
    }

    /// The parts into which the factors of this depth, or else deeper ones, divide the kinds.
    fn within(kinds: &[Kind], members: &[(usize, &Holding)], depth: usize) -> Result<Vec<Self>> {
        if depth == OWN {
            let alone = |&(kind, _): &(usize, _)| Self {
                tiers: vec![(kind, kinds[kind].names)],
                factors: BTreeMap::new(),
                parts: Vec::new(),
            };
            return Ok(members.iter().map(alone).collect());
        }
        let mut sets: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for &(kind, holding) in members {
            let class = (depth > Scope::Sector.depth()).then(|| holding.group());
            let is_moved = !kinds[kind].loadings[depth].is_empty();
            sets.entry((&holding.bond.sector, class, is_moved)).or_default().push((kind, holding));
        }
        let mut parts = Vec::new();
        for ((.., is_moved), set) in sets {
            match is_moved {
                true => parts.push(Self::new(kinds, &set, depth)?),
                false => parts.extend(Self::within(kinds, &set, depth + 1)?),
            }
        }
        Ok(parts)
    }
}

/// Fails unless the names' spreads are non-negative sums of independent square-root factors.
fn check_factors(
    (portfolio, model): (&Portfolio, &Model),
    coefficients: &Coefficients,
    process: &Process,
) -> Result<()> {
    let size = process.size();
    let spreads = || portfolio.holdings.iter().map(|h| (h, &coefficients.rates[h.class]));
    let is_used = |k: usize| spreads().any(|(_, spread)| spread.loadings[k].value() != 0.0);
    for k in (0..size).filter(|&k| is_used(k)) {
        let name = &model.factors[k].name;
        ensure!(process.is_root(k), "the factor `{name}` is Gaussian");
        let moves_it = |j: usize| process.feeds(j, k) || process.links(j, k) && is_used(j);
        if let Some(j) = (0..size).find(|&j| j != k && moves_it(j)) {
            bail!("the factor `{name}` depends on `{}`", model.factors[j].name);
        }
        let varies = coefficients.offset.as_ref().is_some_and(|offset| offset.factor == k);
        ensure!(
            !varies || portfolio.measure == Measure::P,
            "the drift of `{name}` varies with time"
        );
    }
    for (holding, spread) in spreads() {
        ensure!(
            spread.floor(process).is_some_and(|floor| floor >= 0.0),
            "the spread of `{}` can be negative",
            portfolio.class_of(holding)
        );
    }
    Ok(())
}

impl Exact {
    /// Fails, with the reason, unless defaults lose a few amounts of par and the factors are
    /// independent square-root ones.
    pub fn new(portfolio: &Portfolio, dynamics: &Dynamics, amount: Amount) -> Result<Self> {
        Self::until(portfolio.horizon()?, portfolio, dynamics, amount)
            .map_err(|error| error.at(ONLY_SIMULATE))
    }

    fn until(
        horizon: f64,
        portfolio: &Portfolio,
        dynamics: &Dynamics,
        amount: Amount,
    ) -> Result<Self> {
        ensure!(portfolio.loss == Loss::Par, "the loss is of market value, not of par");
        ensure!(portfolio.names() <= MAX_NAMES, "there are more than {MAX_NAMES} names");
        ensure!(
            portfolio.holdings.iter().all(|holding| portfolio.maturity_of(holding) >= horizon),
            "some bonds mature before the others"
        );
        let coefficients = Coefficients::of(&dynamics.model)?;
        let process = coefficients.process(portfolio.measure);
        check_factors((portfolio, &dynamics.model), &coefficients, &process)?;

        let (mut kinds, mut members, mut places) =
            (Vec::<Kind>::new(), Vec::new(), BTreeMap::new());
        let mut kind_of = Vec::new();
        for cohort in portfolio.cohorts() {
            let (holding, scale) =
                (cohort.holding, portfolio.spread_is().scale(cohort.recovery())?);
            // Amounts that differ by a rounding error are the same.
            let own = cohort.amount(amount, horizon);
            let is_same = |seen: &f64| (own - seen).abs() <= 1e-12 * seen.abs();
            let amount = kinds.iter().map(|kind| kind.amount).find(is_same).unwrap_or(own);
            let key =
                (holding.group(), &holding.bond.sector, holding.intensity(scale), amount.to_bits());
            let place = *places.entry(key).or_insert(kinds.len());
            if place == kinds.len() {
                let intensity = coefficients.rates[holding.class].scaled(scale);
                let mut loadings: [Vec<_>; OWN + 1] = Default::default();
                let all = intensity.loadings.iter().map(|loading| loading.value()).enumerate();
                for (k, loading) in all.filter(|&(_, loading)| loading != 0.0) {
                    loadings[holding.scope(dynamics.scopes[k]).depth()].push((k, loading));
                }
                let known = KnownHazard::of((dynamics, &coefficients), (holding, scale), horizon)?;
                kinds.push(Kind {
                    names: 0,
                    amount,
                    loadings,
                    constant: intensity.constant.value(),
                    known,
                });
                members.push((place, holding));
            }
            kinds[place].names += cohort.names;
            kind_of.push(place);
        }
        let factor = |(k, &start): (usize, &f64)| SquareRoot::of(&process, k, start);
        let factors = dynamics.state.values.iter().enumerate().map(factor).collect();
        Ok(Self { factors, pool: Part::new(&kinds, &members, 0)?, kinds, kind_of })
    }

    /// Of all that no other name shares.
    fn own_survival(&self, kind: usize, time: f64) -> f64 {
        let Kind { loadings, constant, known, .. } = &self.kinds[kind];
        let hazard = constant * time + known.as_ref().map_or(0.0, |known| known.integral(time));
        let own = loadings[OWN].iter().map(|&(k, loading)| self.factors[k].survival(loading, time));
        own.product::<f64>() * (-hazard).exp()
    }

    fn survivors(&self, part: &Part, time: f64, interrupt: &Interrupt) -> Result<Survivors> {
        interrupt.check()?;
        if part.parts.is_empty() {
            let (kind, names) = part.tiers[0];
            return Ok(Survivors::independent(names, self.own_survival(kind, time)));
        }
        let mut all = part.empty();
        for (inner, tiers) in &part.parts {
            all.join(&self.survivors(inner, time, interrupt)?, tiers);
        }
        for (&k, loadings) in &part.factors {
            all.expose(&self.factors[k], loadings, time, interrupt)?;
        }
        Ok(all)
    }

    /// In each state of the whole pool's survivors.
    fn totals(&self) -> Vec<f64> {
        self.pool.tiers.iter().fold(vec![0.0], |totals, &(kind, size)| {
            let own = (0..=size).rev().map(|dead| dead as f64 * self.kinds[kind].amount);
            own.flat_map(|own| totals.iter().map(move |total| total + own)).collect()
        })
    }

    /// Ascending totals with their probabilities.
    pub fn law(&self, time: f64, interrupt: &Interrupt) -> Result<Vec<(f64, f64)>> {
        let chances = self.survivors(&self.pool, time, interrupt)?.chances;
        let mut atoms: Vec<(f64, f64)> = self.totals().into_iter().zip(chances).collect();
        atoms.sort_by(|a, b| a.0.total_cmp(&b.0));
        atoms.dedup_by(|later, earlier| {
            let is_same = later.0 - earlier.0 <= 1e-13 * earlier.0.abs();
            earlier.1 += if is_same { later.1 } else { 0.0 };
            is_same
        });
        ensure!(
            atoms.iter().map(|atom| atom.1.abs() - atom.1).sum::<f64>() <= 2.0 * TOLERATED,
            "{ONLY_SIMULATE}: matching the credit curves makes intensities negative too often, as \
             the model's own are above them. Use a lower state, or lower long-run levels"
        );
        Ok(atoms.into_iter().map(|(total, chance)| (total, chance.max(0.0))).collect())
    }
}
