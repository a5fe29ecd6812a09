//! What a tranche or basket gains when spreads, recoveries or the correlation rise.
//!
//! Each figure is the difference of two values at one coupon. A simulation draws both from the same
//! random numbers. An exact copula gives those of all single names in one pass.

use std::collections::BTreeMap;
use std::sync::Arc;

use rayon::prelude::*;

use super::cohort::Cohort;
use super::copula::names::Name;
use super::exact_law::ExactLaw;
use super::exact_legs;
use super::holding::Holding;
use super::losses::Losses;
use super::monte_carlo::SimulatedDefaults;
use super::portfolio::{Driver, Portfolio};
use super::swap::{Contract, Swap};
use crate::data::table::{Format, Table};
use crate::error::{Result, ensure};
use crate::instruments::step_curve::StepCurve;
use crate::instruments::swaps::credit_curve::BASIS_POINT;
use crate::instruments::swaps::quote::basis_points;
use crate::interrupt::Interrupt;
use crate::math::monte_carlo::Figure;

/// The rise of a recovery or a correlation.
const POINT: f64 = 0.01;

/// Whose spreads move together.
#[derive(Clone, Copy)]
pub(crate) enum By {
    Name,
    Class,
    Sector,
}

impl By {
    pub const NAMES: [(&str, Self); 3] =
        [("name", Self::Name), ("class", Self::Class), ("sector", Self::Sector)];
}

/// In money, to the buyer of protection.
#[derive(Clone)]
pub(crate) struct Sensitivities {
    pub title: String,
    /// To all spreads at once.
    pub cs01: Figure,
    pub recovery: Option<Figure>,
    pub correlation: Option<Figure>,
    /// Of each group's spreads.
    pub table: Table,
    pub warnings: Vec<String>,
}

impl Sensitivities {
    pub fn figures(&self) -> [(&'static str, Option<Figure>); 3] {
        [("cs01", Some(self.cs01)), ("recovery", self.recovery), ("correlation", self.correlation)]
    }
}

/// Cohorts whose spreads move together.
struct Group {
    label: String,
    cohorts: Vec<usize>,
}

fn groups(portfolio: &Portfolio, cohorts: &[Cohort], by: By) -> Vec<Group> {
    let (mut groups, mut places) = (Vec::<Group>::new(), BTreeMap::new());
    for (k, Cohort { holding, .. }) in cohorts.iter().enumerate() {
        let (label, own) = match by {
            By::Name => (holding.key().unwrap_or(portfolio.class_of(holding)), k),
            By::Class => (portfolio.class_of(holding), 0),
            By::Sector => (holding.bond.sector.as_deref().unwrap_or("no sector"), 0),
        };
        let place = *places.entry((label, own)).or_insert_with(|| {
            groups.push(Group { label: label.to_owned(), cohorts: Vec::new() });
            groups.len() - 1
        });
        groups[place].cohorts.push(k);
    }
    groups
}

impl Portfolio {
    /// With each holding changed, given the recovery of its name.
    fn changed(&self, change: impl Fn(&mut Holding, f64) -> Result<()> + Sync) -> Result<Self> {
        let mut recoveries = vec![0.0; self.holdings.len()];
        for cohort in self.cohorts() {
            cohort.positions.iter().for_each(|own| recoveries[own.holding] = cohort.recovery());
        }
        let mut changed = self.clone();
        let each = changed.holdings.par_iter_mut().zip(recoveries).map(|(holding, recovery)| {
            let place = holding.key().unwrap_or(self.class_of(holding)).to_owned();
            change(holding, recovery).map_err(|error| error.at(format!("`{place}`")))
        });
        each.collect::<Vec<_>>().into_iter().collect::<Result<()>>()?;
        Ok(changed)
    }

    fn with_wider_spreads(&self, by: f64) -> Result<Self> {
        self.changed(|holding, recovery| {
            match &mut holding.curve {
                Some(curve) => *curve = Arc::new(curve.bumped(by)?),
                None if recovery < 1.0 => holding.bump += by / (1.0 - recovery),
                None => {}
            }
            Ok(())
        })
    }

    fn with_higher_recoveries(&self) -> Result<Self> {
        self.changed(|holding, _| {
            holding.bond.recovery += POINT;
            ensure!(holding.bond.recovery < 1.0, "it would recover everything");
            if let Some(curve) = &mut holding.curve {
                *curve = Arc::new(curve.with_recovery(curve.recovery + POINT)?);
            }
            Ok(())
        })
    }
}

/// Contracts at fixed coupons, valued as one result was.
struct Valuer<'a> {
    losses: &'a Losses,
    swaps: Vec<&'a Swap>,
    coupons: Vec<f64>,
    /// By contract and path, on the result's own pool.
    values: Vec<Vec<f64>>,
    interrupt: &'a Interrupt,
}

impl<'a> Valuer<'a> {
    fn new(
        losses: &'a Losses,
        contracts: &[Contract],
        swaps: &'a [Swap],
        interrupt: &'a Interrupt,
    ) -> Result<Self> {
        let (swaps, coupons, values) = (swaps.iter().collect(), Vec::new(), Vec::new());
        let mut valuer = Self { losses, swaps, coupons, values, interrupt };
        let legs = valuer.legs(&losses.portfolio, losses.events().ok())?;
        let fair = |[protection, annuity]: &[Vec<f64>; 2]| {
            protection.iter().sum::<f64>() / annuity.iter().sum::<f64>()
        };
        valuer.coupons = contracts
            .iter()
            .zip(&legs)
            .map(|(own, legs)| own.coupon.unwrap_or(fair(legs)))
            .collect();
        valuer.values = valuer.values(legs);
        Ok(valuer)
    }

    /// By contract, the protection and the annuity on each path. An exact result has one.
    fn legs(
        &self,
        pool: &Portfolio,
        events: Option<&SimulatedDefaults>,
    ) -> Result<Vec<[Vec<f64>; 2]>> {
        if let Some(events) = events {
            let legs = self.swaps.iter().map(|swap| swap.simulated(events));
            return Ok(legs.map(|[_, protection, annuity]| [protection, annuity]).collect());
        }
        let legs = exact_legs::legs(
            pool,
            &self.swaps,
            |amount| ExactLaw::new(pool, amount),
            self.interrupt,
        )?;
        let in_money = legs.iter().zip(&self.swaps).map(|(legs, swap)| {
            [legs.protection, legs.annuity].map(|leg| vec![leg * swap.notional])
        });
        Ok(in_money.collect())
    }

    fn values(&self, legs: Vec<[Vec<f64>; 2]>) -> Vec<Vec<f64>> {
        let values = legs.iter().zip(&self.coupons).map(|([protection, annuity], coupon)| {
            protection
                .iter()
                .zip(annuity)
                .map(|(protection, annuity)| protection - coupon * annuity)
                .collect()
        });
        values.collect()
    }

    /// By contract: the change in value on another pool, times `scale`.
    fn gains(&self, pool: &Portfolio, scale: f64) -> Result<Vec<Figure>> {
        let again = |events: &SimulatedDefaults| {
            SimulatedDefaults::simulate(pool, &events.settings, self.interrupt)
        };
        let events = self.losses.events().ok().map(again).transpose()?;
        let values = self.values(self.legs(pool, events.as_ref())?);
        let gains = values.iter().zip(&self.values).map(|(new, old)| {
            let gains: Vec<f64> =
                new.iter().zip(old).map(|(new, old)| scale * (new - old)).collect();
            events
                .as_ref()
                .map_or(Figure::exact(gains[0]), |events| Figure::mean_of(&gains, events.run))
        });
        Ok(gains.collect())
    }

    /// By group and contract, as each group in turn takes its spreads from `wider`.
    fn gains_by_group(
        &self,
        groups: &[Group],
        wider: &Portfolio,
        scale: f64,
    ) -> Result<Vec<Vec<Figure>>> {
        let pool = &*self.losses.portfolio;
        let cohorts = pool.cohorts();
        let only_name = |group: &Group| match group.cohorts[..] {
            [only] if cohorts[only].names == 1 => Some(only),
            _ => None,
        };
        let mut at_once = None;
        if let (Driver::Copula(copula), Err(_)) = (&pool.driver, self.losses.events())
            && groups.iter().any(|group| only_name(group).is_some())
            && self.swaps.iter().all(|swap| exact_legs::uneven_basket(pool, swap).is_none())
        {
            let (names, hazards) = (copula.names(pool)?, wider.hazards(&[])?);
            let mut others = vec![None; names.len()];
            for k in groups.iter().filter_map(only_name) {
                others[k] = Some(Name { hazards: hazards[k].clone(), ..names[k].clone() });
            }
            let contracts = (&self.swaps[..], &self.coupons[..]);
            at_once = Some(exact_legs::gains(pool, contracts, (&names, &others), self.interrupt)?);
        }
        let gains = |group: &Group| {
            if let Some((gains, k)) = at_once.as_ref().zip(only_name(group)) {
                return Ok(gains[k].iter().map(|gain| Figure::exact(scale * gain)).collect());
            }
            let mut moved = pool.clone();
            for position in group.cohorts.iter().flat_map(|&k| &cohorts[k].positions) {
                moved.holdings[position.holding] = wider.holdings[position.holding].clone();
            }
            self.gains(&moved, scale)
        };
        groups.iter().map(gains).collect()
    }

    /// At the top of its range the correlation falls instead.
    fn gains_from_correlation(&self) -> Result<Option<Vec<Figure>>> {
        let pool = &*self.losses.portfolio;
        let Driver::Copula(copula) = &pool.driver else { return Ok(None) };
        let moved = [1.0, -1.0]
            .into_iter()
            .find_map(|sign| Some((copula.bumped(sign * POINT).ok()?, sign)));
        let gains = moved.map(|(copula, sign)| {
            self.gains(
                &Portfolio { driver: Driver::Copula(Arc::new(copula)), ..pool.clone() },
                sign,
            )
        });
        gains.transpose()
    }
}

/// What protection of 1 on a name gains, if it was bought at par on the contract's own schedule.
fn gain_of_name(swap: &Swap, recovery: f64, hazards: [&StepCurve; 2]) -> f64 {
    let [before, after] = hazards.map(|hazards| {
        let each = swap.schedule.times.iter().enumerate();
        each.fold((0.0, swap.schedule.annuity), |sum, (period, &time)| {
            let (weights, defaulted) = (swap.schedule.weights(period), 1.0 - hazards.decay(time));
            (sum.0 + (1.0 - recovery) * weights.0 * defaulted, sum.1 + weights.1 * defaulted)
        })
    });
    after.0 - before.0 / before.1 * after.1
}

/// Where the errors of a simulation hide most of the figures.
fn noise(figures: &[Figure]) -> Option<String> {
    let unclear = figures.iter().filter(|cs01| cs01.value.abs() <= 4.0 * cs01.error).count();
    (2 * unclear > figures.len()).then(|| {
        "most of the cs01s are within four errors of zero; use more `paths`, a larger `bump`, or .exact()".to_owned()
    })
}

impl Losses {
    /// `bump` is the rise of a spread, whose effect is scaled to one basis point.
    pub fn sensitivities(
        &self,
        contracts: &[Contract],
        (by, bump): (By, f64),
        interrupt: &Interrupt,
    ) -> Result<Vec<Sensitivities>> {
        ensure!(
            (1e-7..=0.1).contains(&bump),
            "`bump` is a spread from 1e-7 to 0.1, as 0.001 for 10 bp, not {bump}"
        );
        let (pool, scale) = (&*self.portfolio, BASIS_POINT / bump);
        let (swaps, cohorts) = (Swap::all(pool, contracts)?, pool.cohorts());
        let (valuer, groups) =
            (Valuer::new(self, contracts, &swaps, interrupt)?, groups(pool, &cohorts, by));
        let wider = pool.with_wider_spreads(bump)?;
        let by_group = valuer.gains_by_group(&groups, &wider, scale)?;
        let all =
            if groups.len() == 1 { by_group[0].clone() } else { valuer.gains(&wider, scale)? };
        let (recovery, no_recovery) = match pool.with_higher_recoveries() {
            Ok(higher) => (Some(valuer.gains(&higher, 1.0)?), None),
            Err(error) => (None, Some(format!("there is no sensitivity to recovery: {error}"))),
        };
        let correlation = valuer.gains_from_correlation()?;
        let times: Vec<f64> = swaps.iter().flat_map(|swap| swap.schedule.times.clone()).collect();
        let (hazards, wider_hazards) = (pool.hazards(&times)?, wider.hazards(&times)?);

        let sum = |group: &Group, term: &dyn Fn(usize) -> f64| -> f64 {
            group.cohorts.iter().map(|&k| cohorts[k].names as f64 * term(k)).sum()
        };
        let result = |(j, swap): (usize, &Swap)| {
            let cs01s: Vec<Figure> = by_group.iter().map(|gains| gains[j]).collect();
            let hedges = groups.iter().zip(&cs01s).map(|(group, cs01)| {
                let own = |k: usize| {
                    gain_of_name(swap, cohorts[k].recovery(), [&hazards[k], &wider_hazards[k]])
                };
                let mean = sum(group, &|k| cohorts[k].gross_notional() * own(k))
                    / sum(group, &|k| cohorts[k].gross_notional());
                (mean > 0.0).then(|| cs01.value / (scale * mean))
            });
            let mut table = Table::new(format!("Sensitivities: {}", swap.title))
                .with(
                    By::NAMES[by as usize].0,
                    Format::Plain,
                    groups.iter().map(|group| group.label.as_str()),
                )
                .with(
                    "count",
                    Format::Plain,
                    groups.iter().map(|group| sum(group, &|_| 1.0) as usize),
                )
                .with(
                    "notional",
                    Format::Plain,
                    groups.iter().map(|group| sum(group, &|k| cohorts[k].notional())),
                )
                .with("cs01", Format::Plain, cs01s.iter().map(|cs01| cs01.value));
            if self.loss.is_simulated() {
                table =
                    table.with("cs01_error", Format::Plain, cs01s.iter().map(|cs01| cs01.error));
            }
            let note = format!(
                "Figures are gains in money to the buyer of protection on {}, at a coupon of {}. cs01 is \
                 for 1 bp on the row's default swap spreads, from a rise of {}; hedge is the notional \
                 of their swaps with the same cs01.",
                (swap.notional * 1e6).round() / 1e6,
                basis_points(valuer.coupons[j]),
                basis_points(bump)
            );
            let table = table.with("hedge", Format::Plain, hedges).with_notes([note]);
            let noise = noise(&cs01s).filter(|_| self.loss.is_simulated());
            Sensitivities {
                title: swap.title.clone(),
                cs01: all[j],
                recovery: recovery.as_ref().map(|gains| gains[j]),
                correlation: correlation.as_ref().map(|gains| gains[j]),
                table: table.with_notes(swap.assumptions()).with_notes(&*self.assumptions),
                warnings: noise.into_iter().chain(no_recovery.clone()).collect(),
            }
        };
        Ok(swaps.iter().enumerate().map(result).collect())
    }
}
