//! Portfolios and their losses as text.

use std::fmt;

use super::layout::Layout;
use super::number::significant;
use super::plot::Plot;
use super::result::{Figures, Maker, Report, Warns};
use crate::credit::copula::model::Copula;
use crate::credit::distribution::Distribution;
use crate::credit::dynamics::Scope;
use crate::credit::holding::Holding;
use crate::credit::losses::Losses;
use crate::credit::portfolio::Portfolio;
use crate::credit::sensitivities::Sensitivities;
use crate::credit::terms::Loss;
use crate::credit::tranche::Price;
use crate::data::table::{Format, Table};
use crate::words::{self, count};

/// A portfolio, a copula and sensitivities print this many rows.
const SHOWN: usize = 20;

fn write_first_rows(mut table: Table, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let hidden = table.rows().saturating_sub(SHOWN);
    if hidden > 0 && !Layout::current().is_whole {
        table.columns.iter_mut().for_each(|column| column.cells.truncate(SHOWN));
        table.notes.insert(0, format!("And {hidden} more; .table has them all."));
    }
    write!(f, "{table}")
}

impl Portfolio {
    pub fn table(&self) -> Table {
        let each = || self.holdings.iter();
        let mut size = count(self.names(), "name");
        if self.bonds() != self.names() {
            size += &format!(" and {}", count(self.bonds(), "bond"));
        }
        let title = format!(
            "Portfolio of {size} with a notional of {}, on {}",
            self.notional(),
            self.model_name()
        );
        let mut table = Table::new(title)
            .with("class", Format::Plain, each().map(|holding| self.class_of(holding)))
            .with("count", Format::Plain, each().map(|holding| holding.count))
            .with("notional", Format::Plain, each().map(|holding| holding.bond.notional))
            .with("coupon", Format::Percent(3), each().map(|holding| holding.bond.coupon))
            .with("frequency", Format::Plain, each().map(|holding| holding.bond.frequency))
            .with("maturity", Format::Plain, each().map(|holding| self.maturity_of(holding)))
            .with("recovery", Format::Percent(1), each().map(|holding| holding.bond.recovery))
            .with("sector", Format::Plain, each().map(|holding| holding.bond.sector.as_deref()))
            .with(
                "own_factor",
                Format::Plain,
                each().map(|holding| if holding.bond.own_factor { "yes" } else { "no" }),
            );
        if each().any(|holding| holding.label().is_some()) {
            table = table.with("name", Format::Plain, each().map(Holding::label));
        }
        if !self.issuers.is_empty() {
            let issuers = each().map(|holding| holding.issuer.as_deref());
            table = table.with("issuer", Format::Plain, issuers);
        }
        table.with_notes(self.dependence()).with_notes(self.assumptions())
    }

    /// What ties the names together.
    fn dependence(&self) -> Vec<String> {
        let mut notes = Vec::from_iter(
            self.dynamics().map(|_| format!("The factors move under {:?}.", self.measure)),
        );
        if self.bonds() != self.names() {
            notes.push("The bonds of one issuer default together, and count as one name.".into());
        }
        let Ok(dynamics) = self.dynamics() else { return notes };
        for (scope, owner) in
            [(Scope::Sector, "sector, whatever the class,"), (Scope::Name, "name")]
        {
            if let own @ [_, ..] = &dynamics.factors_of(scope)[..] {
                notes.push(format!("Each {owner} has a copy of: {}.", words::list(own)));
            }
        }
        for class in
            dynamics.model.credit_curves().into_iter().filter(|&class| self.is_split(class))
        {
            let own = dynamics.factors_of(Scope::Class(class));
            let own = if own.is_empty() { "no factor".to_owned() } else { words::list(own) };
            notes.push(format!(
                "In class {}, sectors and names with own_factor have copies of: {own}.",
                self.class_name(class)
            ));
        }
        if self.loss == Loss::MarketValue {
            notes.push("An empty coupon is the par rate.".into());
        }
        notes
    }
}

impl Report for Portfolio {
    const NAME: &'static str = "portfolio";
    const TABLE: Maker<Self, Table> = Some(|portfolio| Ok(portfolio.table()));
    const WARNINGS: fn(&Self) -> Vec<String> = Self::warnings;
    const WARNS: Warns = Warns::WhenUsed;

    fn write(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut table = self.table();
        if self.holdings.iter().all(|holding| holding.name.is_none()) {
            // It would only repeat the issuers.
            table.columns.retain(|column| column.name != "name");
        }
        write_first_rows(table, f)
    }
}

impl Report for Copula {
    const NAME: &'static str = "copula";
    const TABLE: Maker<Self, Table> = Some(|copula| Ok(copula.table()));

    fn write(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_first_rows(self.table(), f)
    }
}

impl Report for Losses {
    const NAME: &'static str = "losses";
    const TABLE: Maker<Self, Table> = Some(|losses| Ok(losses.table()));
    const PLOT: Maker<Self, Plot> = Some(Plot::of_losses);
    const WARNINGS: fn(&Self) -> Vec<String> = |losses| losses.warnings.clone();
}

impl Report for Distribution {
    const NAME: &'static str = "distribution";
    const TABLE: Maker<Self, Table> = Some(|law| Ok(law.table()));
}

impl Report for Price {
    const NAME: &'static str = "tranche";
    const TABLE: Maker<Self, Table> = Some(|price| Ok(price.table()));
    const WARNINGS: fn(&Self) -> Vec<String> = |price| price.warnings.clone();
    const SUBJECT: Option<fn(&Self) -> String> = Some(|price| price.title.clone());
}

impl Sensitivities {
    /// With the figures of the whole pool as its first note.
    fn whole_table(&self) -> Table {
        let causes = ["1 bp on all spreads", "1 point of recovery", "1 point of correlation"];
        let gains = self.figures().into_iter().zip(causes).filter_map(|((_, figure), cause)| {
            let (value, error) = (significant(figure?.value), figure?.error);
            let error =
                if error > 0.0 { format!(" ± {}", significant(error)) } else { String::new() };
            Some(format!("{value}{error} from {cause}"))
        });
        let mut table = self.table.clone();
        table.notes.insert(0, format!("The contract gains {}.", words::list(gains)));
        table
    }
}

impl Report for Sensitivities {
    const NAME: &'static str = "sensitivities";
    const TABLE: Maker<Self, Table> = Some(|own| Ok(own.whole_table()));
    const FIGURES: Figures<Self> = &[
        ("cs01", |own| own.cs01.value.into()),
        ("recovery", |own| own.recovery.map(|figure| figure.value).into()),
        ("correlation", |own| own.correlation.map(|figure| figure.value).into()),
    ];
    const WARNINGS: fn(&Self) -> Vec<String> = |own| own.warnings.clone();
    const SUBJECT: Option<fn(&Self) -> String> = Some(|own| own.title.clone());

    fn write(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_first_rows(self.whole_table(), f)
    }
}
