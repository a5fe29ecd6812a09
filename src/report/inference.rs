//! Derived figures, Wald tests and profile likelihoods as text.

use std::fmt;

use super::number::significant;
use super::plot::Plot;
use super::result::{Figures, Maker, Report};
use crate::data::table::{Format, Table};
use crate::inference::derived::Derived;
use crate::inference::profile::Profile;
use crate::inference::wald::WaldTest;
use crate::words::count;

impl Report for Derived {
    const NAME: &'static str = "derived";
    const TABLE: Maker<Self, Table> = Some(|derived| Ok(derived.table()));
    const WARNINGS: fn(&Self) -> Vec<String> = |derived| derived.scatter.warnings.clone();
}

impl Report for WaldTest {
    const NAME: &'static str = "wald_test";
    const FIGURES: Figures<Self> = &[
        ("statistic", |test| test.statistic.into()),
        ("df", |test| test.df.into()),
        ("p_value", |test| test.p_value.into()),
    ];
    const WARNINGS: fn(&Self) -> Vec<String> = |test| test.warnings.clone();

    fn write(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "Wald test in `{}`, with {} errors", self.model, self.errors)?;
        let (restrictions, p_value) =
            (count(self.df, "restriction"), Format::PValue.number(self.p_value));
        write!(f, "Statistic {:.2} for {restrictions}; p-value {p_value}", self.statistic)
    }
}

impl Report for Profile {
    const NAME: &'static str = "profile";
    const TABLE: Maker<Self, Table> = Some(|profile| {
        let [lower, upper] =
            profile.ends.map(|end| end.map_or_else(|| "no limit".into(), significant));
        let (level, top) = (profile.level, significant(profile.top.0));
        let note = format!(
            "The likelihood is highest at {top}. The {level} interval runs from {lower} to {upper}."
        );
        Ok(profile.table().with_notes([note]))
    });
    const FIGURES: Figures<Self> =
        &[("lower", |profile| profile.ends[0].into()), ("upper", |profile| profile.ends[1].into())];
    const PLOT: Maker<Self, Plot> = Some(Plot::of_profile);
    const WARNINGS: fn(&Self) -> Vec<String> = |profile| profile.warnings.clone();
}
