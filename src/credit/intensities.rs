//! The default intensities of a portfolio's names, arranged for simulation.
//!
//! ```text
//! intensity = scale * (constant + loadings . X)
//! ```
//!
//! The bracket is the short spread of the name's class, and `scale` is 1, or 1 / (1 - recovery) for
//! a loss rate. Names that see the same path of `X` form a group, whose spread is integrated once.

use std::collections::BTreeMap;
use std::ops::Range;

use super::cohort::Cohort;
use super::factor_copies::Factors;
use super::idiosyncratic::Idiosyncratic;
use super::market_value::{Payments, Valuation};
use super::portfolio::{Holding, Portfolio};
use super::tabulated::{Tabulated, check_table_count};
use super::terms::Loss;
use crate::error::Result;
use crate::math::process::Linear;
use crate::math::sampler::Sampler;
use crate::model::coefficients::Coefficients;

pub(super) struct Intensities {
    pub factors: Factors,
    /// Of the factors that are drawn once for all names.
    pub shared: Sampler,
    /// By class, if it has factors to copy.
    pub copiers: BTreeMap<usize, Sampler>,
    pub groups: Vec<Group>,
    pub discount: Tabulated,
}

pub(super) struct Group {
    pub class: usize,
    pub own: OwnFactors,
    /// The short spread, without any factor that is integrated out.
    pub constant: f64,
    pub loadings: Vec<(usize, f64)>,
    pub members: Vec<Names>,
}

/// How a group gets the own factors of its class.
pub(super) enum OwnFactors {
    /// With the shared ones: the class has no other group, or no factors of its own.
    Shared,
    CopiedOnce,
    CopiedByName,
    /// Each name's copies are integrated out, which leaves a known integral of the spread at each step.
    Integrated {
        factors: Vec<Idiosyncratic>,
        integrals: Vec<f64>,
    },
}

/// A cohort, as a simulation needs it.
pub(super) struct Names {
    /// The portfolio's positions are numbered by name, and within a name by bond.
    pub positions: Range<usize>,
    pub scale: f64,
    /// Of each name.
    pub bonds: Vec<Claim>,
}

pub(super) struct Claim {
    pub maturity: f64,
    /// `None` if a default loses par.
    pub payments: Option<Payments>,
}

impl Intensities {
    /// `integrates` allows the factors of single names to be integrated out.
    pub fn new(
        portfolio: &Portfolio,
        steps_per_year: Option<usize>,
        integrates: bool,
    ) -> Result<Self> {
        let coefficients = Coefficients::of(&portfolio.model)?;
        let factors = Factors::new(portfolio, &coefficients, steps_per_year)?;
        let mut valuation = Valuation::new(portfolio, &coefficients)?;
        let (mut groups, mut places) = (Vec::new(), BTreeMap::new());
        let (mut next_position, mut tables) = (0, 0);
        for cohort in portfolio.cohorts() {
            let names = Names::new(portfolio, &cohort, next_position, &mut valuation)?;
            next_position = names.positions.end;
            let (holding, spread) = (cohort.holding, &coefficients.rates[cohort.holding.class]);
            let is_integrated =
                integrates && can_integrate(&factors, holding, spread, portfolio.loss);
            // What is left of an integrated factor depends on the scale.
            let key = (holding.group(), is_integrated.then(|| names.scale.to_bits()));
            let place = *places.entry(key).or_insert(groups.len());
            if place == groups.len() {
                let mut group = Group::new(&factors, holding, spread);
                if is_integrated {
                    tables += 1;
                    check_table_count(tables)?;
                    group.integrate_out(&factors, &portfolio.state.values, names.scale)?;
                }
                groups.push(group);
            }
            groups[place].members.push(names);
        }
        let copier = |&class: &usize| Ok((class, factors.sampler(Some(class))?));
        Ok(Self {
            shared: factors.sampler(None)?,
            copiers: factors.owners.iter().flatten().map(copier).collect::<Result<_>>()?,
            factors,
            groups,
            discount: valuation.discount,
        })
    }
}

/// Whether each name has its own factors, all of them square-root ones that stand alone in a spread
/// that is never negative. A market value needs their law at a default, which jumps would change.
fn can_integrate(factors: &Factors, holding: &Holding, spread: &Linear, loss: Loss) -> bool {
    let (process, size) = (&factors.process, factors.process.size());
    let stands_alone = |k: usize| (0..size).all(|j| j == k || !process.links(j, k));
    let is_known = |k: usize| loss == Loss::Par || process.jump_of(k).is_none();
    let mut own = (0..size).filter(|&k| factors.owners[k] == Some(holding.class));
    holding.bond.own_factor
        && spread.floor(process).is_some_and(|floor| floor >= 0.0)
        && own.all(|k| spread.loadings[k].value() > 0.0 && stands_alone(k) && is_known(k))
}

impl Names {
    fn new(
        portfolio: &Portfolio,
        cohort: &Cohort,
        first: usize,
        valuation: &mut Valuation,
    ) -> Result<Self> {
        let scale = portfolio.spread_is().scale(cohort.recovery())?;
        let bonds = cohort.positions.iter().map(|position| {
            let payments = valuation.payments(&portfolio.holdings[position.holding], scale)?;
            Ok(Claim { maturity: position.maturity, payments })
        });
        Ok(Self {
            positions: first..first + cohort.names * cohort.positions.len(),
            scale,
            bonds: bonds.collect::<Result<_>>()?,
        })
    }
}

impl Group {
    fn new(factors: &Factors, holding: &Holding, spread: &Linear) -> Self {
        let own = match holding.bond.own_factor {
            _ if !factors.owners.contains(&Some(holding.class)) => OwnFactors::Shared,
            true => OwnFactors::CopiedByName,
            false => OwnFactors::CopiedOnce,
        };
        let loadings = spread.loadings.iter().map(|loading| loading.value()).enumerate();
        Self {
            class: holding.class,
            own,
            constant: spread.constant.value(),
            loadings: loadings.filter(|&(_, loading)| loading != 0.0).collect(),
            members: Vec::new(),
        }
    }

    /// Takes the copied factors out of the spread, and puts their known hazard in their place.
    fn integrate_out(&mut self, grid: &Factors, state: &[f64], scale: f64) -> Result<()> {
        let copied = self.loadings.extract_if(.., |(k, _)| grid.owners[*k].is_some());
        let integrated = |(k, loading): (usize, f64)| {
            Idiosyncratic::new(&grid.process, (k, state[k]), scale * loading, grid.horizon)
        };
        let factors: Vec<Idiosyncratic> = copied.map(integrated).collect::<Result<_>>()?;
        let integral = |step: usize| {
            let time = grid.horizon * step as f64 / grid.steps as f64;
            factors.iter().map(|factor| factor.cumulative_hazard(time)).sum::<f64>() / scale
        };
        if !factors.is_empty() {
            let integrals = (0..=grid.steps).map(integral).collect();
            self.own = OwnFactors::Integrated { factors, integrals };
        }
        Ok(())
    }

    #[inline]
    pub fn spread(&self, state: &[f64]) -> f64 {
        self.loadings.iter().fold(self.constant, |sum, &(k, loading)| sum + loading * state[k])
    }
}
