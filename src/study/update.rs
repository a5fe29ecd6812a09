//! Carrying a fit forward to new data.

use std::sync::Arc;

use crate::data::calendar::{Calendar, Frequency, dates_with_values};
use crate::data::panel::{Panel, Series};
use crate::error::{Result, bail, ensure};
use crate::estimate::fit::Fit;
use crate::estimate::likelihood::Problem;
use crate::estimate::optimiser::Objective;
use crate::estimate::paths::Paths;
use crate::estimate::search::SearchOptions;
use crate::filter::observations::{Observations, check_units};
use crate::model::affine::Model;
use crate::words::{self, count};

/// A loss of log-likelihood as from one error of ten standard deviations, and of two in every value.
const SURPRISE: f64 = 50.0;
const SURPRISE_PER_VALUE: f64 = 2.0;

/// A fit's sample and what has come since.
pub(crate) struct Extended {
    /// The fit's own, which now also knows any new bonds.
    pub model: Model,
    pub observations: Observations,
    pub warnings: Vec<String>,
}

impl Extended {
    /// Each curve, series or survey may be left out, and may have its new values on other dates.
    pub fn new(model: Model, fitted: &Paths, new: &[(String, Panel)]) -> Result<Self> {
        let old = &*fitted.observations;
        let mut data = old.data.clone();
        for (name, later) in new {
            let curve =
                &model.curves[model.observable(name).map_err(|e| e.at("the data's key"))?];
            let Some((_, panel)) = data.iter_mut().find(|(known, _)| known == name) else {
                bail!("the fit has no data for `{name}`; fit the model again to add them");
            };
            if model.holds_rates(name) {
                check_units(name, later)?;
            }
            let place = format!("the new data for `{name}`");
            let later = match curve.bonds.is_empty() {
                true => with_columns_of(panel, later).map_err(|error| error.at(&place))?,
                false => later.clone(),
            };
            *panel = appended(panel, &later).map_err(|error| error.at(&place))?;
        }
        let joined = Observations::new(&model, &data, old.calendar.dt)?;
        let observations = match joined.dates.starts_with(&old.dates) {
            true => Observations::on_calendar(&model, &joined.data, continued(old, &joined))?,
            false => joined,
        };

        ensure!(
            observations.values() > old.values(),
            "the new data add no value to the sample; a series or survey counts only once the curves \
             have reached its date"
        );
        let unused =
            data.iter().zip(&observations.data).filter_map(|((name, given), (_, used))| {
                let lost = count(
                    values(given).checked_sub(values(used)).filter(|&lost| lost > 0)?,
                    "new value",
                );
                Some(format!("{lost} of `{name}` found no date of the curves, and had no effect"))
            });
        let surprise = surprise_warning(fitted, &Problem::new(&model, &observations)?)?;
        let warnings = unused.chain(spacing_warning(old, &observations)).chain(surprise).collect();
        Ok(Self { model, observations, warnings })
    }
}

fn values(panel: &Panel) -> usize {
    panel.columns().iter().map(|column| column.present().len()).sum()
}

/// About new values that are far less likely than the old ones were, as those in other units are.
fn surprise_warning(fitted: &Paths, whole: &Problem) -> Result<Option<String>> {
    let (old, all) = (fitted.observations.values() as f64, whole.observations.values() as f64);
    let shortfall = fitted.loglik * all / old - whole.likelihood().value(&whole.point())?;
    Ok((shortfall > SURPRISE + SURPRISE_PER_VALUE * (all - old)).then(|| {
        format!(
            "the new data are far from what the fit expected, with a log-likelihood {shortfall:.0} \
             lower than usual; check their units and kind of quote"
        )
    }))
}

/// About new dates that do not continue a regular calendar.
fn spacing_warning(old: &Observations, whole: &Observations) -> Option<String> {
    let last = old.dates[old.last_row_with_data()];
    let rows = whole.rows_with_data().filter(|&row| whole.dates[row] >= last);
    let (later, period) = (whole.calendar.of_rows(rows), old.calendar.period);
    if old.calendar.frequency == Frequency::Irregular {
        None
    } else if later.steps.iter().any(|&step| step < period / 2.0) {
        Some(format!(
            "the fit's data are {}, but the new ones are closer together; .resample(...) thins them",
            old.calendar.frequency
        ))
    } else {
        (later.long_steps > 0)
            .then(|| "the new data skip some periods, which count as missing".into())
    }
}

/// The later panel, if it has the same columns.
fn with_columns_of(earlier: &Panel, later: &Panel) -> Result<Panel> {
    let names = |panel: &Panel| panel.columns().iter().map(|c| c.name.clone()).collect::<Vec<_>>();
    let (own, given) = (names(earlier), names(later));
    // An observed series is known by its key, whatever its column is called.
    if let ([old], [new]) = (earlier.columns(), later.columns())
        && old.maturity.is_none()
    {
        return later.with_columns(vec![old.with_values(new.values.clone())]);
    }
    ensure!(
        own == given,
        "the columns differ: the fit has {}, and these have {}; a column may be empty, but not absent",
        words::list(&own),
        words::list(&given)
    );
    Ok(later.clone())
}

/// Rows without a value overlap nothing.
fn appended(earlier: &Panel, later: &Panel) -> Result<Panel> {
    let (old, new) = (dates_with_values(&[earlier]), dates_with_values(&[later]));
    let (Some(last), Some(first)) = (old.last(), new.first()) else { return Ok(earlier.clone()) };
    ensure!(
        last < first,
        "the dates overlap: they begin on {first}, and the fit has values until {last}; \
         choose the later ones with .between(...), or fit again if old values were revised"
    );
    let kept = earlier.dates().iter().filter(|&date| date < first);
    let dates: Vec<_> =
        kept.chain(later.dates().iter().filter(|&date| date >= first)).copied().collect();
    let (earlier, later) = (earlier.on_dates(&dates)?, later.on_dates(&dates)?);
    let mut columns = earlier.columns().to_vec();
    for column in later.columns() {
        match columns.iter_mut().find(|known| known.name == column.name) {
            Some(known) => *known = merged(known, column),
            None => columns.push(column.clone()),
        }
    }
    Panel::new(dates, columns)
}

fn merged(earlier: &Series, later: &Series) -> Series {
    let values = (0..earlier.values.len()).map(|row| later.get(row).unwrap_or(earlier.values[row]));
    earlier.with_values(values.collect::<Vec<_>>())
}

/// The old dates keep their steps, even where the whole would be measured in another way.
fn continued(old: &Observations, joined: &Observations) -> Calendar {
    let Calendar { frequency, dt, period, ref steps, .. } = old.calendar;
    let later = &joined.calendar.steps[steps.len()..];
    let whole = Calendar::new(frequency, dt, period, [steps, later].concat());
    if joined.calendar.has_steps_of(&whole) { joined.calendar.clone() } else { whole }
}

impl Fit {
    /// At its estimates.
    pub fn carried(&self, sample: &Extended) -> Result<Self> {
        let paths = Paths::of(&Problem::new(&sample.model, &sample.observations)?)?;
        self.with_paths(paths, self.correction().cloned())
    }

    /// From its estimates. A corrected fit is corrected again, with the same random numbers.
    pub fn refitted(&self, sample: Extended, search: &SearchOptions) -> Result<Self> {
        let Model { name, values, .. } = self.source().model().clone();
        let model = Model { name, values, ..sample.model };
        let fit = Self::new(&model, Arc::new(sample.observations), search, self.error_kind)?;
        match self.correction() {
            Some(correction) => fit.bias_corrected(correction.options, &search.interrupt),
            None => Ok(fit),
        }
    }
}
