//! The law of the number of defaults and of the loss, without simulation.
//!
//! A factor that drives `n` names acts as a Poisson process of hits at `n` times its rate, each on a
//! name drawn at random; a hit on a living name is its default. Given the law of the number of hits,
//! the law of the survivors is a sum of non-negative terms, so no digits cancel. Independent factors
//! act one after another.

use std::collections::BTreeMap;

use super::cox_process::SquareRoot;
use super::portfolio::Portfolio;
use super::terms::Loss;
use crate::error::{Result, bail, ensure};
use crate::interrupt::Interrupt;
use crate::math::process::Process;
use crate::model::coefficients::Coefficients;
use crate::model::measure::Measure;

const MAX_NAMES: usize = 2000;

/// Of the joint law of the survivors in each tier.
const MAX_STATES: usize = 200_000;

pub(super) struct Exact {
    /// The factors that reach across groups.
    common: Vec<SquareRoot>,
    tiers: Vec<Tier>,
}

pub(super) struct Law {
    /// The probability of each number of defaults.
    pub counts: Vec<f64>,
    /// Ascending, each with its probability.
    pub losses: Vec<(f64, f64)>,
}

/// Names that lose the same in a default, and have the same loadings on the common factors.
struct Tier {
    loss: f64,
    loadings: BTreeMap<usize, f64>,
    groups: Vec<Group>,
}

/// Names of one class and sector that are alike to the exact law.
struct Kind {
    names: usize,
    loss: f64,
    /// The intensity for each unit of short spread.
    scale: f64,
}

/// `copies` independent sets of `size` names. Each set has its own factors, with these loadings.
struct Group {
    size: usize,
    copies: usize,
    own: Vec<(SquareRoot, f64)>,
}

/// The joint law of the survivors in some tiers, with the first tier's count varying fastest.
struct Survivors {
    sizes: Vec<usize>,
    chances: Vec<f64>,
}

impl Survivors {
    /// For one tier: the distance between neighbouring counts, and the count in each state.
    fn counts(&self, tier: usize) -> (usize, impl Iterator<Item = usize> + use<>) {
        let (stride, size) =
            (self.sizes[..tier].iter().map(|size| size + 1).product::<usize>(), self.sizes[tier]);
        (stride, (0..self.chances.len()).map(move |state| state / stride % (size + 1)))
    }

    fn expose(
        &mut self,
        driver: &SquareRoot,
        loadings: &[f64],
        time: f64,
        interrupt: &Interrupt,
    ) -> Result<()> {
        let rate: f64 =
            loadings.iter().zip(&self.sizes).map(|(loading, &size)| loading * size as f64).sum();
        if rate == 0.0 {
            return Ok(());
        }
        // For each tier, the chance in each state that a hit falls on one of its living names.
        let fatal = |tier: usize| {
            let (stride, counts) = self.counts(tier);
            (stride, counts.map(|alive| loadings[tier] * alive as f64 / rate).collect::<Vec<_>>())
        };
        let fatal: Vec<(usize, Vec<f64>)> = (0..self.sizes.len()).map(fatal).collect();
        let mut after_hits = vec![0.0; self.chances.len()];
        std::mem::swap(&mut after_hits, &mut self.chances);
        for chance in driver.event_counts(rate, time)? {
            interrupt.check()?;
            for state in 0..after_hits.len() {
                // Dropping what cannot matter keeps the arithmetic off subnormal numbers.
                let mass = if after_hits[state] > 1e-200 { after_hits[state] } else { 0.0 };
                self.chances[state] += chance * mass;
                after_hits[state] = mass;
                for (stride, shares) in fatal.iter().filter(|(_, shares)| shares[state] > 0.0) {
                    after_hits[state] -= mass * shares[state];
                    after_hits[state - stride] += mass * shares[state];
                }
            }
        }
        Ok(())
    }
}

fn convolved(a: &[f64], b: &[f64]) -> Vec<f64> {
    let mut sum = vec![0.0; a.len() + b.len() - 1];
    for (shift, &chance) in b.iter().enumerate() {
        sum[shift..].iter_mut().zip(a).for_each(|(entry, other)| *entry += chance * other);
    }
    sum
}

/// The names of each [`Holding::group`](super::portfolio::Holding::group).
type Kinds<'a> = BTreeMap<(usize, bool, Option<&'a str>), Vec<Kind>>;

fn kinds(portfolio: &Portfolio, horizon: f64) -> Result<Kinds<'_>> {
    let (mut kinds, mut losses) = (Kinds::new(), Vec::<f64>::new());
    for cohort in portfolio.cohorts() {
        ensure!(
            cohort.positions.iter().all(|position| position.maturity >= horizon),
            "some bonds mature before the others"
        );
        // Losses that differ by a rounding error are the same.
        let own: f64 = cohort.positions.iter().map(|position| position.loss_of_par()).sum();
        let loss =
            losses.iter().copied().find(|seen| (own - seen).abs() <= 1e-12 * seen).unwrap_or(own);
        losses.push(loss);
        let scale = portfolio.spread_is().scale(cohort.recovery())?;
        let known = kinds.entry(cohort.holding.group()).or_default();
        match known.iter_mut().find(|kind| (kind.loss, kind.scale) == (loss, scale)) {
            Some(kind) => kind.names += cohort.names,
            None => known.push(Kind { names: cohort.names, loss, scale }),
        }
    }
    Ok(kinds)
}

/// Fails unless the names' spreads are non-negative sums of independent square-root factors.
fn check_factors(
    portfolio: &Portfolio,
    coefficients: &Coefficients,
    process: &Process,
) -> Result<()> {
    let (model, size) = (&portfolio.model, process.size());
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
    pub fn new(portfolio: &Portfolio) -> Result<Self> {
        Self::in_tiers(portfolio, portfolio.horizon()?)
            .map_err(|error| error.at("only .simulate(...) serves here"))
    }

    fn in_tiers(portfolio: &Portfolio, horizon: f64) -> Result<Self> {
        ensure!(portfolio.loss == Loss::Par, "the loss is of market value, not of par");
        ensure!(portfolio.names() <= MAX_NAMES, "there are more than {MAX_NAMES} names");
        let (kinds, coefficients) =
            (kinds(portfolio, horizon)?, Coefficients::of(&portfolio.model)?);
        let process = coefficients.process(portfolio.measure);
        check_factors(portfolio, &coefficients, &process)?;
        let factor = |(k, &start): (usize, &f64)| SquareRoot::of(&process, k, start);
        let factors: Vec<SquareRoot> =
            portfolio.state.values.iter().enumerate().map(factor).collect();

        let mut exact = Self { common: factors.clone(), tiers: Vec::new() };
        for ((class, own_factor, _), kinds) in kinds {
            let is_own = portfolio.model.own_factors(class, &portfolio.common)?;
            // The copies that a sector's unlike names share are further common factors.
            let first_copy = (kinds.len() > 1 && !own_factor).then_some(exact.common.len());
            exact.common.extend(factors.iter().filter(|_| first_copy.is_some()));
            for Kind { names, loss, scale } in kinds {
                let spread = coefficients.rates[class].scaled(scale);
                let (mut loadings, mut own) = (BTreeMap::new(), Vec::new());
                let all = spread.loadings.iter().map(|loading| loading.value()).enumerate();
                for (k, loading) in all.filter(|&(_, loading)| loading != 0.0) {
                    match if is_own[k] { first_copy } else { Some(0) } {
                        Some(first) => loadings.extend([(first + k, loading)]),
                        None => own.push((factors[k], loading)),
                    }
                }
                own.push((SquareRoot::CONSTANT, spread.constant.value()));
                let (size, copies) = if own_factor { (1, names) } else { (names, 1) };
                exact.add(loss, loadings, Group { size, copies, own });
            }
        }
        let names =
            |tier: &Tier| tier.groups.iter().map(|group| group.size * group.copies).sum::<usize>();
        ensure!(
            exact.tiers.iter().fold(1usize, |states, tier| states.saturating_mul(names(tier) + 1))
                <= MAX_STATES,
            "too many names differ in what a default loses, or in their loadings on the common factors"
        );
        Ok(exact)
    }

    fn add(&mut self, loss: f64, loadings: BTreeMap<usize, f64>, group: Group) {
        match self.tiers.iter_mut().find(|tier| tier.loss == loss && tier.loadings == loadings) {
            Some(tier) => tier.groups.push(group),
            None => self.tiers.push(Tier { loss, loadings, groups: vec![group] }),
        }
    }

    /// What each default loses, if all lose the same.
    pub fn only_loss(&self) -> Option<f64> {
        Some(self.tiers[0].loss).filter(|&loss| self.tiers.iter().all(|tier| tier.loss == loss))
    }

    fn survivors(&self, time: f64, interrupt: &Interrupt) -> Result<Survivors> {
        let mut all = Survivors { sizes: Vec::new(), chances: vec![1.0] };
        for tier in &self.tiers {
            let mut of_tier = vec![1.0];
            for &Group { size, copies, ref own } in &tier.groups {
                let mut set = Survivors {
                    sizes: vec![size],
                    chances: (0..=size).map(|alive| f64::from(alive == size)).collect(),
                };
                own.iter().try_for_each(|(driver, loading)| {
                    set.expose(driver, &[*loading], time, interrupt)
                })?;
                of_tier = (0..copies).fold(of_tier, |sum, _| convolved(&sum, &set.chances));
            }
            all.sizes.push(of_tier.len() - 1);
            all.chances = of_tier
                .iter()
                .flat_map(|&own| all.chances.iter().map(move |other| own * other))
                .collect();
        }
        for (k, driver) in self.common.iter().enumerate() {
            let loading = |tier: &Tier| tier.loadings.get(&k).copied().unwrap_or_default();
            all.expose(
                driver,
                &self.tiers.iter().map(loading).collect::<Vec<_>>(),
                time,
                interrupt,
            )?;
        }
        Ok(all)
    }

    pub fn law(&self, time: f64, interrupt: &Interrupt) -> Result<Law> {
        let all = self.survivors(time, interrupt)?;
        let mut outcomes = vec![(0, 0.0); all.chances.len()];
        for (k, tier) in self.tiers.iter().enumerate() {
            for ((defaults, loss), alive) in outcomes.iter_mut().zip(all.counts(k).1) {
                *defaults += all.sizes[k] - alive;
                *loss += (all.sizes[k] - alive) as f64 * tier.loss;
            }
        }
        let outcomes = || outcomes.iter().zip(&all.chances);
        let mut counts = vec![0.0; all.sizes.iter().sum::<usize>() + 1];
        outcomes().for_each(|(&(defaults, _), chance)| counts[defaults] += chance);
        counts.iter_mut().for_each(|chance| *chance = f64::max(*chance, 0.0));
        let mut losses: Vec<(f64, f64)> = match self.only_loss() {
            Some(loss) => counts.iter().enumerate().map(|(k, &p)| (k as f64 * loss, p)).collect(),
            None => outcomes().map(|(&(_, loss), chance)| (loss, chance.max(0.0))).collect(),
        };
        losses.sort_by(|a, b| a.0.total_cmp(&b.0));
        Ok(Law { counts, losses })
    }

    /// Of a portfolio that [`new`](Self::new) accepts.
    pub fn mean_pv_loss(portfolio: &Portfolio) -> Result<f64> {
        let (coefficients, horizon) = (Coefficients::of(&portfolio.model)?, portfolio.horizon()?);
        let mut notionals: BTreeMap<(usize, u64), f64> = BTreeMap::new();
        for cohort in portfolio.cohorts() {
            let key = (cohort.holding.class, cohort.recovery().to_bits());
            *notionals.entry(key).or_default() += cohort.names as f64 * cohort.notional();
        }
        let losses = notionals.into_iter().map(|((class, recovery), notional)| {
            let name = portfolio.single_name(class, f64::from_bits(recovery));
            Ok(notional * name.obligor(&coefficients)?.expected_loss(portfolio.measure, horizon)?)
        });
        losses.sum()
    }
}
