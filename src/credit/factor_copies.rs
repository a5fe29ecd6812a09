//! Which factors a simulation draws once for all names, and which it copies.
//!
//! Each sector, each group of a class and each name may have copies of some factors. A copy is drawn
//! given the shocks of the factors that more names share.

use super::dynamics::{Dynamics, Scope};
use super::holding::Holding;
use super::portfolio::Portfolio;
use super::terms::Loss;
use crate::error::{Result, bail, ensure};
use crate::math::process::{Process, reachable};
use crate::math::sampler::{Role, Sampler, short_steps_per_year};
use crate::model::coefficients::Coefficients;
use crate::model::measure::Measure;

const FEWEST_STEPS_PER_YEAR: f64 = 24.0;
const MAX_STEPS: usize = 100_000;

/// The factors on an even grid of times.
pub(super) struct Factors {
    pub process: Process,
    pub horizon: f64,
    pub steps: usize,
    /// By factor. One of which the pool would have only one copy is common.
    pub scopes: Vec<Scope>,
    /// For each factor, whether a name's intensity depends on it.
    needed: Vec<bool>,
}

impl Factors {
    pub fn new(
        portfolio: &Portfolio,
        coefficients: &Coefficients,
        steps_per_year: Option<usize>,
    ) -> Result<Self> {
        let (process, horizon) = (coefficients.process(portfolio.measure), portfolio.horizon()?);
        let scopes = scopes(portfolio, &process)?;
        let is_loaded = |k: usize| {
            portfolio.holdings.iter().any(|h| !coefficients.rates[h.class].loadings[k].is_zero())
        };
        let needed = reachable((0..process.size()).map(is_loaded).collect(), |j, i| {
            // Copies move together through the shared shocks that they are correlated with.
            let ties_copies = scopes[i] != Scope::Common && process.links(j, i);
            process.feeds(j, i) || coefficients.q.feeds(j, i) || ties_copies
        });
        check_constant_drifts(portfolio, coefficients, &needed)?;
        let steps = steps(&process, &needed, horizon, steps_per_year)?;
        Ok(Self { process, horizon, steps, scopes, needed })
    }

    /// Of each step's end, after a zero.
    pub fn times(&self) -> impl Iterator<Item = f64> {
        (0..=self.steps).map(|step| self.horizon * step as f64 / self.steps as f64)
    }

    /// For each factor, who shares the holding's copy of it, or `None` if it has no use for one.
    pub fn seen_by(&self, holding: &Holding, coefficients: &Coefficients) -> Vec<Option<Scope>> {
        let spread = &coefficients.rates[holding.class];
        let sources = [&self.process, &coefficients.q].map(|process| process.sources(spread));
        let seen = |(k, &scope): (usize, &Scope)| match scope {
            Scope::Class(class) if class != holding.class => None,
            Scope::Name if !sources.iter().any(|reaches| reaches[k]) => None,
            _ => Some(holding.scope(scope)),
        };
        self.scopes.iter().enumerate().map(seen).collect()
    }

    /// Draws one step of the factors with one scope, if there are any, given those of lesser depth.
    pub fn sampler(&self, scopes: &[Option<Scope>], drawn: Scope) -> Result<Option<Sampler>> {
        let role = |(&scope, &is_needed): (&Option<Scope>, &bool)| match scope.filter(|_| is_needed)
        {
            Some(scope) if scope == drawn => Role::Drawn,
            Some(scope) if scope.depth() < drawn.depth() => Role::Given,
            _ => Role::Ignored,
        };
        let roles: Vec<Role> = scopes.iter().zip(&self.needed).map(role).collect();
        let sampler =
            || Sampler::with_roles(&self.process, self.horizon / self.steps as f64, &roles);
        roles.contains(&Role::Drawn).then(sampler).transpose()
    }
}

/// Fails if the copies of two classes could not be drawn apart.
fn scopes(portfolio: &Portfolio, process: &Process) -> Result<Vec<Scope>> {
    let (Dynamics { model, scopes, .. }, size) = (portfolio.dynamics()?, process.size());
    let holdings = &portfolio.holdings;
    let has_sectors = scopes.contains(&Scope::Sector)
        && holdings.iter().any(|holding| holding.bond.sector != holdings[0].bond.sector);
    let in_this_pool = |&scope: &Scope| match scope {
        Scope::Sector if !has_sectors => Scope::Common,
        Scope::Class(class) if !has_sectors && !portfolio.is_split(class) => Scope::Common,
        _ => scope,
    };
    let scopes: Vec<Scope> = scopes.iter().map(in_this_pool).collect();
    for (a, b) in (0..size).flat_map(|a| (0..a).map(move |b| (a, b))) {
        let are_apart = scopes[a] != scopes[b] && scopes[a].depth() == scopes[b].depth();
        ensure!(
            !(are_apart && process.links(a, b)),
            "the factors `{}` and `{}` belong to two classes but are correlated, so their copies \
             cannot be independent; name one of them in `common`",
            model.factors[b].name,
            model.factors[a].name
        );
    }
    for shared in process.jumps.iter().map(|jump| jump.factor) {
        let is_deeper = |k: usize| scopes[k].depth() > scopes[shared].depth();
        if let Some(own) = (0..size).find(|&k| is_deeper(k) && process.correlates(shared, k)) {
            let [shared, own] = [shared, own].map(|k| &model.factors[k].name);
            bail!(
                "`{own}` cannot be copied, as its shocks are correlated with those of `{shared}`, \
                 which jumps; name it in `common`, or give the jumps a factor of their own"
            );
        }
    }
    Ok(scopes)
}

fn check_constant_drifts(
    portfolio: &Portfolio,
    coefficients: &Coefficients,
    needed: &[bool],
) -> Result<()> {
    let uses_q = portfolio.measure == Measure::Q || portfolio.loss == Loss::MarketValue;
    match &coefficients.offset {
        Some(offset) if uses_q && needed[offset.factor] => bail!(
            "the spreads depend on `{}`, whose drift matches a curve and so varies with time; use \
             the model as it was fitted, and give the curve as `discount`",
            portfolio.dynamics()?.model.factors[offset.factor].name
        ),
        _ => Ok(()),
    }
}

/// By default, enough for the fastest factor.
fn steps(
    process: &Process,
    needed: &[bool],
    horizon: f64,
    per_year: Option<usize>,
) -> Result<usize> {
    let moving: Vec<usize> = (0..needed.len()).filter(|&k| needed[k]).collect();
    let enough = || short_steps_per_year(process, &moving).clamp(FEWEST_STEPS_PER_YEAR, 365.0);
    let steps = (horizon * per_year.map_or_else(enough, |steps| steps as f64) - 1e-9).ceil();
    ensure!(
        per_year != Some(0) && steps <= MAX_STEPS as f64,
        "`steps_per_year` must be positive, and give {MAX_STEPS} steps at most"
    );
    Ok(steps.max(1.0) as usize)
}
