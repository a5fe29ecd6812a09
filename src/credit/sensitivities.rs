//! What a tranche or basket gains when spreads, recoveries or the correlation rise.

use std::collections::BTreeMap;

use super::cohort::Cohort;
use super::losses::Losses;
use super::portfolio::Portfolio;
use super::revaluation::{Group, Valuer};
use super::swap::{Contract, Swap};
use crate::data::table::{Format, Table};
use crate::error::{Result, ensure};
use crate::instruments::step_curve::StepCurve;
use crate::instruments::swaps::credit_curve::BASIS_POINT;
use crate::instruments::swaps::quote::basis_points;
use crate::interrupt::Interrupt;
use crate::math::monte_carlo::Figure;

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

fn groups(portfolio: &Portfolio, cohorts: &[Cohort], by: By) -> Vec<Group> {
    let (mut groups, mut places) = (Vec::<Group>::new(), BTreeMap::new());
    for (k, Cohort { holding, .. }) in cohorts.iter().enumerate() {
        let (label, own) = match by {
            By::Name => (portfolio.label_of(holding), k),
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
        let times: Vec<f64> = swaps.iter().flat_map(|swap| swap.schedule.times.clone()).collect();
        let (hazards, wider_hazards) = (pool.hazards(&times)?, wider.hazards(&times)?);
        let by_group =
            valuer.gains_by_group(&groups, (&wider, [&hazards, &wider_hazards]), scale)?;
        let all =
            if groups.len() == 1 { by_group[0].clone() } else { valuer.gains(&wider, scale)? };
        let (recovery, no_recovery) = match pool.with_higher_recoveries() {
            Ok(higher) => (Some(valuer.gains(&higher, 1.0)?), None),
            Err(error) => (None, Some(format!("there is no sensitivity to recovery: {error}"))),
        };
        let correlation = valuer.gains_from_correlation()?;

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
