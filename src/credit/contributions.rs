//! What each group of holdings adds to a pool's expected shortfall.
//!
//! With the pool's loss `L`, its quantile `q` at the level `a`, and the group's own loss `G`, that is
//!
//! ```text
//! E[G weight] / (1 - a),   weight = 1 where L > q, and 0 where L < q.
//! ```

use std::collections::BTreeMap;

use super::holding::Holding;
use super::losses::Losses;
use crate::data::table::{Format, Table};
use crate::error::{Result, ensure};
use crate::interrupt::Interrupt;
use crate::math::monte_carlo::Figure;

#[derive(Clone, Copy)]
pub(crate) enum Grouping {
    Class,
    Sector,
    Both,
}

impl Grouping {
    pub const NAMES: [(&str, Self); 3] =
        [("class", Self::Class), ("sector", Self::Sector), ("both", Self::Both)];
}

impl Losses {
    /// Each group's mean discounted loss, and its mean in the tail of the pool's. The latter add up
    /// to the pool's expected shortfall.
    pub fn contributions(
        &self,
        level: f64,
        grouping: Grouping,
        interrupt: &Interrupt,
    ) -> Result<Table> {
        let (events, portfolio) = (self.events()?, &self.portfolio);
        let (totals, threshold) = (self.pv_loss.by_path()?, self.pv_loss.tail_threshold(level)?);
        let shortfall = self.pv_loss.expected_shortfall(level)?.value;
        ensure!(shortfall > 0.0, "no path has a loss");
        // Paths at the threshold fill what those beyond it leave of the tail.
        let count = |is: fn(&f64, &f64) -> bool| {
            totals.iter().filter(|total| is(total, &threshold)).count() as f64
        };
        let tie = ((1.0 - level) * totals.len() as f64 - count(f64::gt)) / count(f64::eq);
        let weight = |total: f64| if total == threshold { tie } else { f64::from(total > threshold) } / (1.0 - level);

        let label = |holding: &Holding| {
            let (class, sector) = (
                portfolio.class_of(holding),
                holding.bond.sector.as_deref().unwrap_or("no sector"),
            );
            match grouping {
                Grouping::Class => class.to_owned(),
                Grouping::Sector => sector.to_owned(),
                Grouping::Both => format!("{class}, {sector}"),
            }
        };
        let (mut groups, mut positions): (Vec<(String, f64)>, BTreeMap<String, usize>) =
            Default::default();
        let mut group_of = Vec::new();
        for holding in &portfolio.holdings {
            let group = *positions.entry(label(holding)).or_insert_with_key(|label| {
                groups.push((label.clone(), 0.0));
                groups.len() - 1
            });
            groups[group].1 += holding.notional();
            group_of.push(group);
        }
        let figures = (0..groups.len()).map(|group| {
            interrupt.check()?;
            let own = events.sums(|default| {
                f64::from(group_of[default.holding] == group) * default.loss * default.discount
            });
            let in_tail = |offset: f64| {
                let terms: Vec<f64> = own
                    .iter()
                    .zip(totals)
                    .map(|(own, &total)| (own - offset) * weight(total))
                    .collect();
                Figure::mean_of(&terms, events.run)
            };
            // The threshold moves with the sample, which takes the group's part of it out of the error.
            let value = in_tail(0.0).value;
            Ok((
                Figure::mean_of(&own, events.run),
                Figure { value, ..in_tail(value * threshold / shortfall) },
            ))
        });
        let figures: Vec<(Figure, Figure)> = figures.collect::<Result<_>>()?;
        let title = format!(
            "Contributions to the expected shortfall of the discounted loss, at {}%",
            (level * 1e6).round() / 1e4
        );
        let table = Table::new(title)
            .with("group", Format::Plain, groups.iter().map(|group| group.0.as_str()))
            .with("notional", Format::Plain, groups.iter().map(|group| group.1))
            .with("mean", Format::Plain, figures.iter().map(|pair| pair.0.value))
            .with("mean_error", Format::Plain, figures.iter().map(|pair| pair.0.error))
            .with("shortfall", Format::Plain, figures.iter().map(|pair| pair.1.value))
            .with("shortfall_error", Format::Plain, figures.iter().map(|pair| pair.1.error))
            .with("share", Format::Percent(1), figures.iter().map(|pair| pair.1.value / shortfall));
        Ok(table.with_notes(&*self.assumptions))
    }
}
