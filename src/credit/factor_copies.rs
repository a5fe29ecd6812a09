//! Which factors a simulation draws once for all names, and which it copies.
//!
//! A class's own factors reach its spread and no other curve. If the class falls into several
//! groups, each group has a copy of them, drawn given the shocks of the shared factors.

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
    /// For each factor, the class whose groups have copies of it.
    pub owners: Vec<Option<usize>>,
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
        let owners = owners(portfolio, &process)?;
        let is_loaded = |k: usize| {
            portfolio.holdings.iter().any(|h| !coefficients.rates[h.class].loadings[k].is_zero())
        };
        let needed = reachable((0..process.size()).map(is_loaded).collect(), |j, i| {
            // Copies move together through the shared shocks that they are correlated with.
            let ties_copies = owners[i].is_some() && process.links(j, i);
            process.feeds(j, i) || coefficients.q.feeds(j, i) || ties_copies
        });
        check_constant_drifts(portfolio, coefficients, &needed)?;
        let steps = steps(&process, &needed, horizon, steps_per_year)?;
        Ok(Self { process, horizon, steps, owners, needed })
    }

    /// Draws one step of a class's copied factors, or for `None` of the shared ones.
    pub fn sampler(&self, class: Option<usize>) -> Result<Sampler> {
        let role = |(&owner, &is_needed): (&Option<usize>, &bool)| match owner {
            _ if is_needed && owner == class => Role::Drawn,
            None if is_needed => Role::Given,
            _ => Role::Ignored,
        };
        let roles: Vec<Role> = self.owners.iter().zip(&self.needed).map(role).collect();
        Sampler::with_roles(&self.process, self.horizon / self.steps as f64, &roles)
    }
}

/// Fails if the copies of two classes could not be drawn apart.
fn owners(portfolio: &Portfolio, process: &Process) -> Result<Vec<Option<usize>>> {
    let (model, size) = (&portfolio.model, process.size());
    let mut owners = vec![None; size];
    for class in model.credit_curves().into_iter().filter(|&class| portfolio.is_split(class)) {
        let own = model.own_factors(class, &portfolio.common)?;
        (0..size).filter(|&k| own[k]).for_each(|k| owners[k] = Some(class));
    }
    for (a, b) in (0..size).flat_map(|a| (0..a).map(move |b| (a, b))) {
        let are_apart = owners[a].zip(owners[b]).is_some_and(|(x, y)| x != y);
        ensure!(
            !(are_apart && process.links(a, b)),
            "the factors `{}` and `{}` belong to two classes but are correlated, so their copies \
             cannot be independent; name one of them in `common`",
            model.factors[b].name,
            model.factors[a].name
        );
    }
    for shared in process.jumps.iter().map(|jump| jump.factor).filter(|&k| owners[k].is_none()) {
        if let Some(own) = (0..size).find(|&k| owners[k].is_some() && process.correlates(shared, k))
        {
            let [shared, own] = [shared, own].map(|k| &model.factors[k].name);
            bail!(
                "`{own}` cannot be copied, as its shocks are correlated with those of `{shared}`, \
                 which jumps; name it in `common`, or give the jumps a factor of their own"
            );
        }
    }
    Ok(owners)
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
            portfolio.model.factors[offset.factor].name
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
