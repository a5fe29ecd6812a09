//! What a backtest settles before any fit: the samples, the origins and what is to be forecast.

use crate::data::calendar::{Calendar, dates_with_values};
use crate::data::combine::Keep;
use crate::data::date::Date;
use crate::data::panel::{Panel, Series, Unit};
use crate::error::{Result, ensure};
use crate::estimate::search::SearchOptions;
use crate::filter::alignment::aligned;
use crate::filter::observations::Observations;
use crate::model::affine::Model;
use crate::model::measurement::Measurement;
use crate::words;

/// On uneven dates, a target may lie this many periods from its horizon: a half, and rounding.
const REACH: f64 = 0.500_001;

/// A model, with the curves of the data that it observes.
pub(crate) type Entry = (Model, Vec<(String, Panel)>);

pub(crate) struct Design {
    pub first: Date,
    pub last: Option<Date>,
    /// In periods of the calendar.
    pub horizons: Vec<usize>,
    /// The dates with data in each sample; `None` keeps all earlier ones.
    pub window: Option<usize>,
    /// `None` for every column that all the models observe.
    pub series: Option<Vec<String>>,
    pub dt: Option<f64>,
    pub search: SearchOptions,
}

/// By origin and horizon: the row to forecast, if the data reach it, and the years until then.
type Targets = Vec<Vec<Option<(usize, f64)>>>;

pub(crate) struct Layout<'a> {
    pub(super) design: &'a Design,
    /// Each model, with all its data.
    pub(super) samples: Vec<(&'a Model, Observations)>,
    /// The series to forecast.
    pub(super) actual: Panel,
    pub(super) dates: Vec<Date>,
    pub(super) calendar: Calendar,
    /// The rows of the origins.
    pub(super) origins: Vec<usize>,
    pub(super) targets: Targets,
}

impl<'a> Layout<'a> {
    pub fn new(entries: &'a [Entry], design: &'a Design) -> Result<Self> {
        ensure!(!entries.is_empty(), "there is no model to test");
        ensure!(
            !design.horizons.is_empty() && !design.horizons.contains(&0),
            "`horizons` must be positive numbers of periods"
        );
        ensure!(design.window != Some(0), "`window` must be positive");
        let models = entries.iter().map(|(model, _)| model);
        let entries =
            entries.iter().map(|(model, data)| Ok((model.clone(), aligned(model, data)?)));
        let entries: Vec<Entry> = entries.collect::<Result<_>>()?;
        let panels: Vec<&Panel> =
            entries.iter().flat_map(|(_, data)| data.iter().map(|(_, panel)| panel)).collect();
        let (rows, dates) = (Panel::dates_of(&panels, Keep::Union)?, dates_with_values(&panels));
        ensure!(!dates.is_empty(), "the sample is empty: it has no observed value");
        // A blank row is neither an origin nor a target.
        let calendar = Calendar::of_panels(&panels, &rows, design.dt)
            .of_rows(dates.iter().map(|date| rows.partition_point(|row| row < date)));
        let samples = entries.iter().map(|(model, data)| {
            let data =
                data.iter().map(|(curve, panel)| Ok((curve.clone(), panel.on_dates(&dates)?)));
            let sample = Observations::on_calendar(
                model,
                &data.collect::<Result<Vec<_>>>()?,
                calendar.clone(),
            )?;
            sample.check_bound(model).map(|()| sample)
        });
        let samples: Vec<Observations> = samples.collect::<Result<_>>()?;
        let actual = actual_values(&samples, design.series.as_deref())?;
        let (origins, targets) = origins_and_targets(design, &dates, &calendar)?;
        let samples = models.zip(samples).collect();
        Ok(Self { design, samples, actual, dates, calendar, origins, targets })
    }
}

/// The series to forecast, under their labels.
fn actual_values(samples: &[Observations], wanted: Option<&[String]>) -> Result<Panel> {
    let first = &samples[0];
    let is_shared = |label: &String| {
        samples.iter().all(|sample| sample.columns.iter().any(|c| c.label == *label))
    };
    // An observed series or a survey has its own frequency, so it is forecast only if asked for.
    let is_wanted = |column: &Measurement| {
        let is_on_curve =
            column.bond.is_some() || column.maturity.is_some() && column.subject() == column.curve;
        is_shared(&column.label) && (is_on_curve || wanted.is_some())
    };
    let shared = first.columns.iter().enumerate().filter(|(_, column)| is_wanted(column));
    let series = shared.map(|(j, column)| {
        Series::new(
            &column.label,
            Unit::Percent,
            (0..first.dates.len()).map(|t| first.row(t)[j]).collect::<Vec<_>>(),
        )
    });
    let series: Vec<Series> = series.collect();
    ensure!(!series.is_empty(), "the models observe no series in common");
    let panel = Panel::new(first.dates.as_slice(), series)?;
    wanted.map_or_else(|| Ok(panel.clone()), |names| panel.select(names))
}

/// The row nearest to a time on the clock, if one is within reach; of two, the later.
fn nearest(clock: &[f64], time: f64) -> Option<usize> {
    let (first, end) = (
        clock.partition_point(|&at| at < time - REACH),
        clock.partition_point(|&at| at <= time + REACH),
    );
    let distance = |&row: &usize| ((clock[row] - time).abs() * 1e6).round() as u64;
    (first..end).rev().min_by_key(distance)
}

fn origins_and_targets(
    design: &Design,
    dates: &[Date],
    calendar: &Calendar,
) -> Result<(Vec<usize>, Targets)> {
    let clock = calendar.clock();
    let target = |row: usize, horizon: usize| {
        let later = nearest(&clock, clock[row] + horizon as f64)?;
        Some((later, calendar.years_between(row, later)))
    };
    // Left open, the study ends where every horizon can still be checked.
    let longest = design.horizons.iter().copied().max().unwrap_or_default();
    let is_origin = |&row: &usize| match design.last {
        Some(last) => (design.first..=last).contains(&dates[row]),
        None => {
            dates[row] >= design.first
                && clock[row] + longest as f64 <= clock[clock.len() - 1] + REACH
        }
    };
    let origins: Vec<usize> = (0..dates.len()).filter(is_origin).collect();
    let targets: Vec<Vec<_>> = origins
        .iter()
        .map(|&row| design.horizons.iter().map(|&h| target(row, h)).collect())
        .collect();
    let unreached = design
        .horizons
        .iter()
        .enumerate()
        .filter(|&(h, _)| targets.iter().all(|row| row[h].is_none()));
    let unreached: Vec<String> = unreached.map(|(_, horizon)| horizon.to_string()).collect();
    ensure!(
        unreached.is_empty(),
        "no origin from {} has data at the horizon {}; the {} data run from {} to {}",
        design.first,
        words::list(&unreached),
        calendar.frequency,
        dates[0],
        dates[dates.len() - 1]
    );
    ensure!(
        design.window.is_none_or(|window| window <= origins[0] + 1),
        "`window` is longer than the {} up to the first origin",
        words::count(origins[0] + 1, "date")
    );
    Ok((origins, targets))
}
