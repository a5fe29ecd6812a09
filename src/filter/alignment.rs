//! Putting directly observed series and surveys on the dates of the curves, by a rule of our own.
//!
//! Each value moves to the first date of the curves that is not before it, so that the series
//! changes neither the time step nor the sample. Of several values the latest stays; one with no
//! date within a period is left out. A period that the curves skip has a date too.

use crate::data::calendar::{Calendar, DAYS_PER_YEAR, dates_with_values};
use crate::data::combine::Keep;
use crate::data::date::{Date, days_between};
use crate::data::panel::{Panel, Series};
use crate::error::{Result, error};
use crate::model::affine::Model;
use crate::model::curve::Curve;

pub(crate) fn aligned(model: &Model, data: &[(String, Panel)]) -> Result<Vec<(String, Panel)>> {
    let movable = |name: &str| model.curves.iter().find(|c| c.name == name && !c.is_priced());
    let curves: Vec<&Panel> =
        data.iter().filter(|(name, _)| movable(name).is_none()).map(|pair| &pair.1).collect();
    if curves.is_empty() || curves.len() == data.len() {
        return Ok(data.to_vec());
    }
    let rows = Panel::dates_of(&curves, Keep::Union)?;
    let calendar = Calendar::of_panels(&curves, &rows, None);
    let dates = calendar.every_period(&rows, &dates_with_values(&curves));
    let period = (calendar.period * DAYS_PER_YEAR).round() as i64;
    let entry = |(name, panel): &(String, Panel)| {
        let moved = movable(name).map(|curve| moved(curve, panel, &dates, period));
        Ok((name.clone(), moved.unwrap_or_else(|| Ok(panel.clone()))?))
    };
    data.iter().map(entry).collect()
}

fn moved(curve: &Curve, panel: &Panel, dates: &[Date], period: i64) -> Result<Panel> {
    curve.columns_in(panel)?;
    let moved = |series: &Series| {
        let mut values = vec![f64::NAN; dates.len()];
        for (row, &date) in panel.dates().iter().enumerate() {
            let next = dates.partition_point(|&known| known < date);
            // Within the sample, a holiday may lengthen a period by some days.
            let reach = if next == 0 { period - 1 } else { period + 4 };
            if let Some(value) = series.get(row)
                && dates.get(next).is_some_and(|&later| days_between(date, later) <= reach)
            {
                values[next] = value;
            }
        }
        series.with_values(values)
    };
    let (name, first, last) = (&curve.name, dates[0], dates[dates.len() - 1]);
    Panel::new(dates, panel.columns().iter().map(moved).collect())?.drop_missing(true).map_err(|_| {
        error!("the series `{name}` has no value from {first} to {last}, where the curves are observed")
    })
}
