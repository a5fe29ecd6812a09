//! The law of the number of defaults, without simulation.
//!
//! A factor that drives `n` names acts as a Poisson process of hits at `n` times its rate, each on a
//! name drawn at random; a hit on a living name is its default. Given the law of the number of hits,
//! the law of the survivors is a sum of non-negative terms, so no digits cancel. Independent factors
//! act one after another.

use std::collections::BTreeMap;

use super::hits::Driver;
use super::obligor::Obligor;
use super::portfolio::Portfolio;
use super::terms::Loss;
use crate::error::{Result, bail, ensure};
use crate::interrupt::Interrupt;
use crate::model::coefficients::Coefficients;
use crate::model::simulation::Measure;

const MAX_NAMES: usize = 2000;

/// Of the joint law of the survivors in each tier.
const MAX_STATES: usize = 200_000;

pub(super) struct Exact {
    /// What each default loses.
    pub unit_loss: f64,
    common: Vec<Driver>,
    tiers: Vec<Tier>,
}

/// Names with the same loadings on the common factors.
struct Tier {
    loadings: Vec<f64>,
    groups: Vec<Group>,
}

/// `copies` independent sets of `size` names. Each set has its own factors, with these loadings.
struct Group {
    size: usize,
    copies: usize,
    own: Vec<(Driver, f64)>,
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
        driver: &Driver,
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
        for chance in driver.hits(rate, time)? {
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

impl Exact {
    /// Fails, with the reason, unless every default loses the same and the factors are independent
    /// square-root ones.
    pub fn new(portfolio: &Portfolio) -> Result<Self> {
        Self::plan(portfolio, portfolio.horizon()?)
            .map_err(|error| error.at("only .simulate(...) serves here"))
    }

    fn plan(portfolio: &Portfolio, horizon: f64) -> Result<Self> {
        let (model, first) = (&portfolio.model, &portfolio.holdings[0].bond);
        ensure!(portfolio.loss == Loss::Par, "the loss is of market value, not of par");
        ensure!(portfolio.names() <= MAX_NAMES, "there are more than {MAX_NAMES} names");
        let coefficients = Coefficients::of(model)?;
        let (process, size) = (coefficients.process(portfolio.measure), model.factors.len());
        let scale = portfolio.spread_is.scale(first.recovery)?;
        let unit_loss = first.notional * (1.0 - first.recovery);
        let driver = |k: usize| Driver {
            start: portfolio.state[k],
            drift: process.drift[k].value(),
            speed: process.speed[(k, k)].value(),
            variance: process.roots.iter().map(|root| root.slope[(k, k)].value()).sum(),
        };

        let mut sets: BTreeMap<_, usize> = BTreeMap::new();
        for holding in &portfolio.holdings {
            let bond = &holding.bond;
            let loss = bond.notional * (1.0 - bond.recovery);
            ensure!(
                (loss - unit_loss).abs() <= 1e-12 * unit_loss,
                "the names differ in what a default loses"
            );
            ensure!(
                portfolio.spread_is.scale(bond.recovery)? == scale,
                "the intensities depend on recoveries that differ"
            );
            ensure!(
                portfolio.maturity_of(holding) >= horizon,
                "some bonds mature before the others"
            );
            *sets
                .entry((
                    holding.class,
                    bond.own_factor,
                    bond.sector.as_ref().filter(|_| !bond.own_factor),
                ))
                .or_default() += holding.count;
        }
        let mut tiers: Vec<Tier> = Vec::new();
        let is_used =
            |k: usize| sets.keys().any(|key| coefficients.rates[key.0].loadings[k].value() != 0.0);
        for k in (0..size).filter(|&k| is_used(k)) {
            let name = &model.factors[k].name;
            ensure!(process.is_root(k), "the factor `{name}` is Gaussian");
            if let Some(j) = (0..size)
                .find(|&j| j != k && (process.feeds(j, k) || is_used(j) && process.links(j, k)))
            {
                bail!("the factor `{name}` depends on `{}`", model.factors[j].name);
            }
            let varies = coefficients.offset.as_ref().is_some_and(|offset| offset.factor == k);
            ensure!(
                !varies || portfolio.measure == Measure::P,
                "the drift of `{name}` varies with time"
            );
        }
        for (&(class, own_factor, _), &count) in &sets {
            let (spread, is_own) = (
                coefficients.rates[class].scaled(scale),
                model.own_factors(class, &portfolio.common)?,
            );
            ensure!(
                spread.floor(&process).is_some_and(|floor| floor >= 0.0),
                "the spread of `{}` can be negative",
                model.curves[class].name
            );
            let loading = |k: usize| spread.loadings[k].value();
            let own = (0..size).filter(|&k| is_own[k]).map(|k| (driver(k), loading(k)));
            let own = own.chain([(Driver::CONSTANT, spread.constant.value())]).collect();
            let group = if own_factor {
                Group { size: 1, copies: count, own }
            } else {
                Group { size: count, copies: 1, own }
            };
            let loadings: Vec<f64> =
                (0..size).map(|k| if is_own[k] { 0.0 } else { loading(k) }).collect();
            match tiers.iter_mut().find(|tier| tier.loadings == loadings) {
                Some(tier) => tier.groups.push(group),
                None => tiers.push(Tier { loadings, groups: vec![group] }),
            }
        }
        let names =
            |tier: &Tier| tier.groups.iter().map(|group| group.size * group.copies).sum::<usize>();
        ensure!(
            tiers.iter().fold(1usize, |states, tier| states.saturating_mul(names(tier) + 1))
                <= MAX_STATES,
            "too many classes of this size load differently on the common factors"
        );
        Ok(Self { unit_loss, common: (0..size).map(driver).collect(), tiers })
    }

    /// The probability of each number of defaults by `time`.
    pub fn counts(&self, time: f64, interrupt: &Interrupt) -> Result<Vec<f64>> {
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
            all.expose(
                driver,
                &self.tiers.iter().map(|tier| tier.loadings[k]).collect::<Vec<_>>(),
                time,
                interrupt,
            )?;
        }
        let names: usize = all.sizes.iter().sum();
        let mut defaults = vec![names; all.chances.len()];
        for tier in 0..all.sizes.len() {
            defaults.iter_mut().zip(all.counts(tier).1).for_each(|(count, alive)| *count -= alive);
        }
        let mut counts = vec![0.0; names + 1];
        defaults.into_iter().zip(&all.chances).for_each(|(count, chance)| counts[count] += chance);
        Ok(counts.into_iter().map(|chance| chance.max(0.0)).collect())
    }

    /// Of a portfolio that [`new`](Self::new) accepts.
    pub fn mean_pv_loss(portfolio: &Portfolio) -> Result<f64> {
        let coefficients = Coefficients::of(&portfolio.model)?;
        let (bond, mut total) = (&portfolio.holdings[0].bond, 0.0);
        for class in portfolio.model.credit_curves() {
            let held = portfolio.holdings.iter().filter(|holding| holding.class == class);
            if let names @ 1.. = held.map(|holding| holding.count).sum::<usize>() {
                let terms = (bond.recovery, portfolio.spread_is);
                let obligor = Obligor::new(
                    &coefficients,
                    (class, &portfolio.state),
                    terms,
                    Some(&portfolio.discount),
                )?;
                total += names as f64
                    * bond.notional
                    * obligor.expected_loss(portfolio.measure, portfolio.horizon()?)?;
            }
        }
        Ok(total)
    }
}
