//! A portfolio laid out for simulation: which factors are drawn once, and which for each group.

use std::collections::BTreeMap;

use super::own_root::OwnRoot;
use super::portfolio::{Holding, Portfolio};
use super::terms::Loss;
use super::valuation::{Payments, Tabulated};
use crate::error::{Result, bail, ensure};
use crate::math::process::{Linear, Process, spread_out};
use crate::math::sampler::{Role, Sampler, short_steps_per_year};
use crate::model::coefficients::Coefficients;
use crate::model::simulation::Measure;

const FEWEST_STEPS_PER_YEAR: f64 = 24.0;
const MAX_STEPS: usize = 100_000;

/// Each pair of a class and a recovery rate may need tables of its own.
const MAX_KINDS: usize = 2000;

pub(super) struct Plan {
    pub horizon: f64,
    pub steps: usize,
    /// Of the factors that are drawn once for all names.
    pub shared: Sampler,
    /// By curve; `None` where the class's own factors are among the shared ones, or it has no name.
    pub copiers: Vec<Option<Sampler>>,
    pub groups: Vec<Group>,
    pub discount: Tabulated,
    /// What the lots' valuations point to.
    pub risks: Vec<Tabulated>,
}

/// Holdings whose hazard is driven by the same path of factors.
pub(super) struct Group {
    pub class: usize,
    pub own: Own,
    /// The short spread, without any factor that is integrated out.
    pub constant: f64,
    pub loadings: Vec<(usize, f64)>,
    pub lots: Vec<Lot>,
}

pub(super) enum Own {
    /// Nothing to draw: the class has no other group, or no factors of its own.
    Shared,
    /// One copy of the class's own factors for the group.
    Copied,
    /// One copy for each name.
    CopiedByName,
    /// One copy for each name, integrated out; with their hazard at each step, in units of spread.
    Integrated(Vec<OwnRoot>, Vec<f64>),
}

pub(super) struct Lot {
    /// The names' positions in the portfolio.
    pub names: std::ops::Range<usize>,
    /// The intensity for each unit of short spread.
    pub scale: f64,
    pub maturity: f64,
    /// Where a default loses market value: the payments, and the position of their table.
    pub valuation: Option<(Payments, usize)>,
}

/// For each curve, the factors that must be copied: its own, if it has more than one group.
fn copied_factors(portfolio: &Portfolio) -> Result<Vec<Vec<bool>>> {
    let model = &portfolio.model;
    let of_class = |class: usize| match portfolio.is_split(class) {
        true => model.own_factors(class, &portfolio.common),
        false => Ok(vec![false; model.factors.len()]),
    };
    (0..model.curves.len()).map(of_class).collect()
}

/// Whether a spread is non-negative, and each of the `own` factors a root that stands alone.
fn can_integrate(process: &Process, spread: &Linear, own: &[bool]) -> bool {
    let stands_alone = |k: usize| (0..own.len()).all(|j| j == k || !process.links(j, k));
    spread.floor(process).is_some_and(|floor| floor >= 0.0)
        && (0..own.len()).all(|k| !own[k] || spread.loadings[k].value() > 0.0 && stands_alone(k))
}

impl Plan {
    /// `integrates` allows the factors of single names to be integrated out.
    pub fn new(
        portfolio: &Portfolio,
        steps_per_year: Option<usize>,
        integrates: bool,
    ) -> Result<Self> {
        let (model, horizon) = (&portfolio.model, portfolio.horizon()?);
        let coefficients = Coefficients::of(model)?;
        let (process, size) = (coefficients.process(portfolio.measure), model.factors.len());
        let copied = copied_factors(portfolio)?;
        let owner = |k: usize| copied.iter().position(|own| own[k]);

        let is_loaded = |k: usize| {
            portfolio.holdings.iter().any(|h| !coefficients.rates[h.class].loadings[k].is_zero())
        };
        let needed = spread_out((0..size).map(is_loaded).collect(), |j, i| {
            // Copies move together through the shared shocks that they are correlated with.
            process.feeds(j, i)
                || coefficients.q.feeds(j, i)
                || owner(i).is_some() && process.links(j, i)
        });
        for (a, b) in (0..size).flat_map(|a| (0..a).map(move |b| (a, b))) {
            if owner(a).zip(owner(b)).is_some_and(|(x, y)| x != y) && process.links(a, b) {
                let names = model.factor_names();
                bail!(
                    "the factors `{}` and `{}` belong to two classes but are correlated, so their \
                     copies cannot be independent; name one of them in `common`",
                    names[b],
                    names[a]
                );
            }
        }
        let prices = portfolio.measure == Measure::Q || portfolio.loss == Loss::MarketValue;
        if let Some(offset) =
            coefficients.offset.as_ref().filter(|offset| prices && needed[offset.factor])
        {
            bail!(
                "the spreads depend on `{}`, whose drift matches a curve and so varies with time; \
                 use the model as it was fitted, and give the curve as `discount`",
                model.factors[offset.factor].name
            );
        }

        let moving: Vec<usize> = (0..size).filter(|&k| needed[k]).collect();
        let enough = || short_steps_per_year(&process, &moving).clamp(FEWEST_STEPS_PER_YEAR, 365.0);
        let steps = (horizon * steps_per_year.map_or_else(enough, |steps| steps as f64) - 1e-9)
            .ceil()
            .max(1.0) as usize;
        ensure!(
            steps_per_year != Some(0) && steps <= MAX_STEPS,
            "`steps_per_year` must be positive, and give {MAX_STEPS} steps at most"
        );
        let sampler = |class: Option<usize>| {
            let role = |k: usize| match owner(k) {
                _ if !needed[k] => Role::Ignored,
                own if own == class => Role::Drawn,
                None => Role::Given,
                Some(_) => Role::Ignored,
            };
            Sampler::with_roles(
                &process,
                horizon / steps as f64,
                &(0..size).map(role).collect::<Vec<_>>(),
            )
        };
        let copier =
            |class: usize| copied[class].contains(&true).then(|| sampler(Some(class))).transpose();
        let longest = portfolio
            .holdings
            .iter()
            .map(|holding| portfolio.maturity_of(holding))
            .fold(horizon, f64::max);
        let mut plan = Self {
            horizon,
            steps,
            shared: sampler(None)?,
            copiers: (0..copied.len()).map(copier).collect::<Result<_>>()?,
            groups: Vec::new(),
            discount: Tabulated::of_discount(&portfolio.discount, longest)?,
            risks: Vec::new(),
        };

        let (mut groups, mut risks, mut first) = (BTreeMap::new(), BTreeMap::new(), 0);
        for holding in &portfolio.holdings {
            let (class, bond, spread) =
                (holding.class, &holding.bond, &coefficients.rates[holding.class]);
            let scale = portfolio.spread_is.scale(bond.recovery)?;
            let valuation = match portfolio.loss {
                Loss::Par => None,
                Loss::MarketValue => {
                    let loss_rate = scale * (1.0 - bond.recovery);
                    let next = plan.risks.len();
                    let risk = *risks.entry((class, (loss_rate as f32).to_bits())).or_insert(next);
                    if risk == next {
                        plan.risks.push(Tabulated::of_loss_rate(
                            &coefficients,
                            spread.scaled(loss_rate),
                            longest,
                        )?);
                    }
                    Some((
                        Payments::new(portfolio, holding, &plan.discount, &plan.risks[risk])?,
                        risk,
                    ))
                }
            };
            let is_integrated =
                integrates && bond.own_factor && can_integrate(&process, spread, &copied[class]);
            let sector = bond.sector.as_ref().filter(|_| !bond.own_factor);
            let next = plan.groups.len();
            let group = *groups
                .entry((class, bond.own_factor, sector, is_integrated.then(|| scale.to_bits())))
                .or_insert(next);
            if group == next {
                let integrated = is_integrated.then_some((&process, scale));
                plan.groups.push(plan.group(
                    portfolio,
                    holding,
                    (spread, &copied[class]),
                    integrated,
                )?);
            }
            ensure!(
                plan.risks
                    .len()
                    .max(groups.keys().filter(|key| group == next && key.3.is_some()).count())
                    <= MAX_KINDS,
                "a portfolio may have {MAX_KINDS} pairs of class and recovery at most; round the recovery rates"
            );
            let names = first..first + holding.count;
            first = names.end;
            plan.groups[group].lots.push(Lot {
                names,
                scale,
                maturity: portfolio.maturity_of(holding),
                valuation,
            });
        }
        Ok(plan)
    }

    fn group(
        &self,
        portfolio: &Portfolio,
        holding: &Holding,
        (spread, copied): (&Linear, &[bool]),
        integrated: Option<(&Process, f64)>,
    ) -> Result<Group> {
        let loadings =
            spread.loadings.iter().map(|b| b.value()).enumerate().filter(|&(_, b)| b != 0.0);
        let (apart, loadings): (Vec<_>, Vec<_>) =
            loadings.partition(|&(k, _)| integrated.is_some() && copied[k]);
        let own = match integrated {
            _ if !copied.contains(&true) => Own::Shared,
            Some((process, scale)) => {
                let root = |&(k, b): &(usize, f64)| {
                    OwnRoot::new(process, (k, portfolio.state[k]), scale * b, self.horizon)
                };
                let roots: Vec<OwnRoot> = apart.iter().map(root).collect::<Result<_>>()?;
                let hazard = |step: usize| {
                    let time = self.horizon * step as f64 / self.steps as f64;
                    roots.iter().map(|root| root.cumulative_hazard(time)).sum::<f64>() / scale
                };
                let hazards = (0..=self.steps).map(hazard).collect();
                Own::Integrated(roots, hazards)
            }
            None if holding.bond.own_factor => Own::CopiedByName,
            None => Own::Copied,
        };
        Ok(Group {
            class: holding.class,
            own,
            constant: spread.constant.value(),
            loadings,
            lots: Vec::new(),
        })
    }
}
