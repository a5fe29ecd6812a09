//! Whether units that were stated suit the size of the values.

use super::{Group, LARGEST_PERCENT, Size, Unstated};
use crate::data::header::curve_and_maturity;
use crate::data::panel::Panel;
use crate::data::read::units::Units;
use crate::words;

/// A warning for each curve or lone column that a file without units could not be read as.
pub(crate) fn doubts_about_units(panel: &Panel) -> Vec<String> {
    let Some(reading) = &panel.reading else { return Vec::new() };
    let mut warnings = Vec::new();
    for units in [Units::Percent, Units::Decimal, Units::BasisPoints] {
        let own = reading.columns.iter().filter(|column| column.units == units.name());
        let scale = 10f64.powi(units.places());
        let columns: Vec<Unstated> = own
            .filter_map(|column| panel.column(&column.name).ok())
            .map(|series| Unstated {
                name: &series.name,
                point: curve_and_maturity(&series.name)
                    .map(|(curve, maturity)| (curve.unwrap_or(""), maturity.years())),
                values: series.present().iter().map(|value| value * scale).collect(),
            })
            .collect();
        let groups = Group::all(columns.iter());
        let mut warn = |columns: &[&Unstated], size: Size, what: &str| {
            let names = words::list(columns.iter().map(|column| format!("`{}`", column.name)));
            warnings.push(format!(
                "a typical value of {names} is {:.4}, which looks too {what} for the units \"{}\"",
                size.typical,
                units.name()
            ));
        };
        for group in &groups {
            let columns: Vec<&Unstated> = group.columns.iter().map(|&(column, _)| column).collect();
            match units {
                Units::Percent => {
                    for doubt in group.doubts(&groups).iter().filter(|doubt| !doubt.is_slight) {
                        let what = if doubt.size.is_tiny() { "small" } else { "large" };
                        warn(&doubt.columns, doubt.size, what);
                    }
                }
                Units::BasisPoints if group.size.is_tiny() => warn(&columns, group.size, "small"),
                Units::Decimal => {
                    let is_large = |size: Size| 100.0 * size.typical > LARGEST_PERCENT;
                    let large = group.columns.iter().filter(|(_, size)| is_large(*size));
                    let large: Vec<&Unstated> = large.map(|&(column, _)| column).collect();
                    Size::of(&large).into_iter().for_each(|size| warn(&large, size, "large"));
                }
                _ => {}
            }
        }
    }
    warnings
}
