//! The default intensities of a portfolio's names, arranged for simulation.
//!
//! ```text
//! intensity = scale * (constant + loadings . X) + known(t)
//! ```
//!
//! The bracket is the short spread of the name's class, and `scale` is 1, or 1 / (1 - recovery) for
//! a loss rate. The last term matches a credit curve. Names that see the same path of `X` form a
//! group, whose spread is integrated once.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::ops::Range;
use std::sync::Arc;

use super::cohort::Cohort;
use super::dynamics::Scope;
use super::factor_copies::Factors;
use super::idiosyncratic::Idiosyncratic;
use super::marginals::KnownHazard;
use super::market_value::{Payments, Valuation};
use super::portfolio::Portfolio;
use super::tabulated::{Tabulated, check_table_count};
use super::terms::Loss;
use crate::error::Result;
use crate::math::lanes::array;
use crate::math::process::{Linear, Process};
use crate::math::sampler::Sampler;
use crate::model::coefficients::Coefficients;

pub(super) struct Intensities {
    pub factors: Factors,
    /// Of the factors that are drawn once for all names, and once for each sector.
    pub shared: Option<Sampler>,
    pub by_sector: Option<Sampler>,
    /// Those that share a copy of any factor follow each other.
    pub groups: Vec<Group>,
    pub discount: Tabulated,
}

pub(super) struct Group {
    pub sector: Option<String>,
    /// Groups of one owner differ only in their scale, and share the copy that `once` draws.
    pub owner: usize,
    /// Of the factors of which the group has one copy, and each name one.
    pub once: Option<Arc<Sampler>>,
    pub by_name: Option<Arc<Sampler>>,
    /// Each name's copies may be integrated out instead. That leaves a known integral of the spread
    /// at each step.
    pub integrated: Vec<Idiosyncratic>,
    pub integrals: Vec<f64>,
    /// The short spread, without any factor that is integrated out.
    pub constant: f64,
    pub loadings: Vec<(usize, f64)>,
    pub members: Vec<Names>,
}

/// The known part of an intensity, over its scale.
pub(super) struct Known {
    /// At each step, and the highest of those.
    pub integrals: Vec<f64>,
    pub highest: f64,
    pub ever_falls: bool,
}

/// A cohort, as a simulation needs it.
pub(super) struct Names {
    /// The portfolio's positions are numbered by name, and within a name by bond.
    pub positions: Range<usize>,
    pub scale: f64,
    pub known: Option<Arc<Known>>,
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
        let dynamics = portfolio.dynamics()?;
        let coefficients = Coefficients::of(&dynamics.model)?;
        let factors = Factors::new(portfolio, &coefficients, steps_per_year)?;
        let all: Vec<Option<Scope>> = factors.scopes.iter().copied().map(Some).collect();
        let by_sector = factors.sampler(&all, Scope::Sector)?;
        let mut valuation = Valuation::new(portfolio, &coefficients)?;
        let (mut groups, mut places) = (Vec::<Group>::new(), BTreeMap::new());
        let (mut samplers, mut knowns, mut owners) =
            (BTreeMap::new(), BTreeMap::new(), BTreeMap::new());
        let (mut next_position, mut tables) = (0, 0);
        for cohort in portfolio.cohorts() {
            let mut names = Names::new(portfolio, &cohort, next_position, &mut valuation)?;
            next_position = names.positions.end;
            let (holding, spread) = (cohort.holding, &coefficients.rates[cohort.holding.class]);
            names.known = match knowns.entry(holding.intensity(names.scale)) {
                Entry::Occupied(known) => Option::clone(known.get()),
                Entry::Vacant(place) => {
                    let known = KnownHazard::of(
                        (dynamics, &coefficients),
                        (holding, names.scale),
                        factors.horizon,
                    )?;
                    place
                        .insert(known.map(|known| Known::new(&known, names.scale, &factors)))
                        .clone()
                }
            };
            let scopes = factors.seen_by(holding, &coefficients);
            let own: Vec<usize> =
                (0..scopes.len()).filter(|&k| scopes[k] == Some(Scope::Name)).collect();
            let is_integrated = integrates
                && (holding.bond.own_factor || !own.is_empty())
                && can_integrate(&factors.process, &own, spread, portfolio.loss);
            let sector = holding.bond.sector.as_ref().filter(|_| by_sector.is_some());
            // What is left of an integrated factor depends on the scale.
            let key = (holding.group(), sector, is_integrated.then(|| names.scale.to_bits()));
            let place = *places.entry(key).or_insert(groups.len());
            if place == groups.len() {
                let kind = (holding.class, holding.bond.own_factor);
                if let Entry::Vacant(place) = samplers.entry(kind) {
                    let sampler =
                        |scope| factors.sampler(&scopes, scope).map(|own| own.map(Arc::new));
                    place.insert([sampler(Scope::Class(holding.class))?, sampler(Scope::Name)?]);
                }
                let owner = *owners.entry(holding.group()).or_insert(place);
                let mut group =
                    Group::new((sector.cloned(), owner), samplers[&kind].clone(), spread);
                if is_integrated {
                    tables += 1;
                    check_table_count(tables)?;
                    group.integrate_out(&factors, &own, &dynamics.state.values, names.scale)?;
                }
                groups.push(group);
            }
            groups[place].members.push(names);
        }
        groups.sort_by(|a, b| (&a.sector, a.owner).cmp(&(&b.sector, b.owner)));
        let shared = factors.sampler(&all, Scope::Common)?;
        Ok(Self { shared, by_sector, factors, groups, discount: valuation.discount })
    }
}

/// Whether a name's own factors are all square-root ones that stand alone in a spread that is never
/// negative. A market value needs their law at a default, which jumps would change.
fn can_integrate(process: &Process, own: &[usize], spread: &Linear, loss: Loss) -> bool {
    let stands_alone = |k: usize| (0..process.size()).all(|j| j == k || !process.links(j, k));
    let is_known = |k: usize| loss == Loss::Par || process.jump_of(k).is_none();
    spread.floor(process).is_some_and(|floor| floor >= 0.0)
        && own.iter().all(|&k| spread.loadings[k].value() > 0.0 && stands_alone(k) && is_known(k))
}

impl Known {
    fn new(hazard: &KnownHazard, scale: f64, grid: &Factors) -> Arc<Self> {
        let integrals: Vec<f64> = grid.times().map(|time| hazard.integral(time) / scale).collect();
        let highest = integrals.iter().copied().fold(0.0, f64::max);
        Arc::new(Self { highest, ever_falls: !integrals.is_sorted(), integrals })
    }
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
            known: None,
            bonds: bonds.collect::<Result<_>>()?,
        })
    }

    /// The integral of the known part, up to the end of so many steps.
    #[inline]
    pub fn known_at(&self, step: usize) -> f64 {
        self.known.as_ref().map_or(0.0, |known| known.integrals[step])
    }
}

impl Group {
    fn new(
        (sector, owner): (Option<String>, usize),
        [once, by_name]: [Option<Arc<Sampler>>; 2],
        spread: &Linear,
    ) -> Self {
        let loadings = spread.loadings.iter().map(|loading| loading.value()).enumerate();
        Self {
            sector,
            owner,
            once,
            by_name,
            integrated: Vec::new(),
            integrals: Vec::new(),
            constant: spread.constant.value(),
            loadings: loadings.filter(|&(_, loading)| loading != 0.0).collect(),
            members: Vec::new(),
        }
    }

    /// Takes the copied factors out of the spread, and puts their known hazard in their place.
    fn integrate_out(
        &mut self,
        grid: &Factors,
        own: &[usize],
        state: &[f64],
        scale: f64,
    ) -> Result<()> {
        let copied = self.loadings.extract_if(.., |(k, _)| own.contains(k));
        let integrated = |(k, loading): (usize, f64)| {
            Idiosyncratic::new(&grid.process, (k, state[k]), scale * loading, grid.horizon)
        };
        let factors: Vec<Idiosyncratic> = copied.map(integrated).collect::<Result<_>>()?;
        let integral = |time: f64| {
            factors.iter().map(|factor| factor.cumulative_hazard(time)).sum::<f64>() / scale
        };
        if !factors.is_empty() {
            self.integrals = grid.times().map(integral).collect();
            (self.integrated, self.by_name) = (factors, None);
        }
        Ok(())
    }

    /// On each of `N` paths.
    #[inline(always)]
    pub fn spread<const N: usize>(&self, state: &[[f64; N]]) -> [f64; N] {
        let mut sum = [self.constant; N];
        for &(k, loading) in &self.loadings {
            sum = array(|p| sum[p] + loading * state[k][p]);
        }
        sum
    }
}
