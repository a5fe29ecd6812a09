//! A calibration as each quote's miss, and the values that it found.

use std::fmt;

use super::result::{Maker, Report};
use crate::credit::calibration::Calibration;
use crate::credit::tranche_quote::TrancheQuote;
use crate::data::table::{Format, Table};
use crate::estimate::uncertainty::Precision;

impl Calibration {
    fn quote_table(&self) -> Table {
        let quotes = || self.quotes.iter();
        let unit = |quote: &TrancheQuote| match quote.upfront {
            Some(_) => "upfront",
            None => "running",
        };
        let mut table =
            Table::new(format!("{} calibrated to tranches", self.portfolio.model_name()))
                .with("tranche", Format::Plain, quotes().map(TrancheQuote::label))
                .with("quoted_as", Format::Plain, quotes().map(unit))
                .with("quote", Format::Percent(4), quotes().map(TrancheQuote::quoted))
                .with("fitted", Format::Percent(4), self.modelled.iter().copied())
                .with("miss", Format::Percent(2), self.misses());
        let maturities = quotes().map(|quote| quote.contract.maturity);
        if maturities.clone().any(|maturity| maturity != self.quotes[0].contract.maturity) {
            let horizon = self.portfolio.horizon().ok();
            table =
                table.with("maturity", Format::Decimals(2), maturities.map(|own| own.or(horizon)));
        }
        if self.weights.iter().any(|&weight| weight != 1.0) {
            table = table.with("weight", Format::Plain, self.weights.iter().copied());
        }
        table.with_notes(["A miss is a share of its quote."]).with_notes(&self.assumptions)
    }

    fn value_table(&self) -> Table {
        let estimates = || self.minimum.estimates.iter();
        let note = |precision: Precision| match precision {
            Precision::OnBound => Some("on its bound"),
            Precision::NotIdentified => Some("not identified"),
            _ => None,
        };
        Table::new("")
            .with("calibrated", Format::Plain, estimates().map(|each| each.name.as_str()))
            .with("value", Format::Plain, self.values.iter().map(|each| each.1))
            .with("note", Format::Plain, estimates().map(|each| note(each.precision)))
    }
}

impl Report for Calibration {
    const NAME: &'static str = "calibration";
    const TABLE: Maker<Self, Table> = Some(|calibration| Ok(calibration.quote_table()));
    const WARNINGS: fn(&Self) -> Vec<String> = Self::warnings;

    fn write(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}\n{}", self.quote_table(), self.value_table())?;
        // Any other verdict is among the warnings.
        if self.minimum.converged() { write!(f, "\n{}", self.minimum.verdict()) } else { Ok(()) }
    }
}
