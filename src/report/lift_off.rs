//! The time to lift-off as a table.

use super::result::{Figures, Maker, Report};
use crate::data::table::{Format, Table};
use crate::math::monte_carlo::Figure;
use crate::study::lift_off::LiftOff;

impl LiftOff {
    pub fn simulated(&self) -> [(&'static str, Figure); 4] {
        [("mean", self.mean), ("median", self.median), ("lower", self.lower), ("upper", self.upper)]
    }

    fn table(&self) -> Table {
        let rows =
            self.simulated().map(|(name, figure)| (name, Some(figure.value), Some(figure.error)));
        let rows = [&rows[..], &[("expected_path", self.expected_path, None)]].concat();
        Table::new(&self.title)
            .with("figure", Format::Plain, rows.iter().map(|row| row.0))
            .with("years", Format::Decimals(2), rows.iter().map(|row| row.1))
            .with("error", Format::Decimals(2), rows.iter().map(|row| row.2))
            .with_notes(self.notes.clone())
    }
}

impl Report for LiftOff {
    const NAME: &'static str = "lift_off";
    const TABLE: Maker<Self, Table> = Some(|lift_off| Ok(lift_off.table()));
    const FIGURES: Figures<Self> = &[
        ("mean", |lift_off| lift_off.mean.value.into()),
        ("median", |lift_off| lift_off.median.value.into()),
        ("lower", |lift_off| lift_off.lower.value.into()),
        ("upper", |lift_off| lift_off.upper.value.into()),
        ("expected_path", |lift_off| lift_off.expected_path.into()),
    ];
    const WARNINGS: fn(&Self) -> Vec<String> = |lift_off| Vec::from_iter(lift_off.warning());
}
