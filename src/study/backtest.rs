//! Forecasts made as they could have been at the time, from models refitted at each origin.

use super::accuracy::{Backtest, Contender};
use crate::data::calendar::{Calendar, dates_with_values};
use crate::data::combine::Keep;
use crate::data::date::Date;
use crate::data::panel::{Panel, Series, Unit};
use crate::error::{Result, ensure};
use crate::estimate::fit::maximise;
use crate::estimate::likelihood::Problem;
use crate::estimate::optimiser::Stop;
use crate::estimate::paths::Paths;
use crate::estimate::search::SearchOptions;
use crate::filter::alignment::aligned;
use crate::filter::observations::Observations;
use crate::model::affine::Model;
use crate::model::coefficients::Coefficients;
use crate::model::measurement::Measurement;
use crate::progress::progress_bar;
use crate::words;

/// The first origins of blocks of this length form one chain of warm starts, and each block then
/// continues on its own. No result depends on the number of threads.
const BLOCK: usize = 8;

/// The search among optima is repeated when this share of the sample is new.
const RENEWAL: f64 = 0.25;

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

/// What all the models share.
struct Study<'a> {
    design: &'a Design,
    dates: Vec<Date>,
    calendar: Calendar,
    /// The rows of the origins.
    origins: Vec<usize>,
    /// By origin and horizon: the row to forecast, if the data reach it, and the years until then.
    targets: Vec<Vec<Option<(usize, f64)>>>,
    labels: Vec<String>,
}

/// One model at one origin.
#[derive(Clone)]
struct Outcome {
    model: Model,
    converged: bool,
    /// By horizon, then series; NaN where there is no target.
    forecasts: Vec<Vec<f64>>,
}

pub(crate) fn backtest(entries: &[Entry], design: &Design) -> Result<Backtest> {
    ensure!(!entries.is_empty(), "there is no model to test");
    ensure!(
        !design.horizons.is_empty() && !design.horizons.contains(&0),
        "`horizons` must be positive numbers of periods"
    );
    ensure!(design.window != Some(0), "`window` must be positive");
    let entries = entries.iter().map(|(model, data)| Ok((model.clone(), aligned(model, data)?)));
    let entries: Vec<Entry> = entries.collect::<Result<_>>()?;
    let panels: Vec<&Panel> =
        entries.iter().flat_map(|(_, data)| data.iter().map(|(_, panel)| panel)).collect();
    let (rows, dates) = (Panel::dates_of(&panels, Keep::Union)?, dates_with_values(&panels));
    ensure!(!dates.is_empty(), "the sample is empty: it has no observed value");
    // A blank row is neither an origin nor a target.
    let calendar = Calendar::of_panels(&panels, &rows, design.dt)
        .of_rows(dates.iter().map(|date| rows.partition_point(|row| row < date)));
    let samples = entries.iter().map(|(model, data)| {
        let data = data.iter().map(|(curve, panel)| Ok((curve.clone(), panel.on_dates(&dates)?)));
        let sample =
            Observations::on_calendar(model, &data.collect::<Result<Vec<_>>>()?, calendar.clone())?;
        sample.check_bound(model).map(|()| sample)
    });
    let samples: Vec<Observations> = samples.collect::<Result<_>>()?;
    let actual = actual_values(&samples, design.series.as_deref())?;
    let labels = actual.columns().iter().map(|column| column.name.clone()).collect();
    let study = Study::new(design, dates, calendar, labels)?;

    let progress = progress_bar("backtest", entries.len() * study.origins.len());
    let mut contenders = Vec::new();
    for ((model, _), sample) in entries.iter().zip(&samples) {
        let outcomes =
            study.run(model, sample, &|| progress.inc(1)).map_err(|error| error.at(&model.name))?;
        let unconverged =
            study.origins.iter().zip(&outcomes).filter(|(_, outcome)| !outcome.converged);
        let copies = contenders
            .iter()
            .filter(|other: &&Contender| other.name.starts_with(&model.name))
            .count();
        let is_taken = contenders.iter().any(|other| other.name == model.name);
        contenders.push(Contender {
            name: if is_taken {
                format!("{} ({})", model.name, copies + 1)
            } else {
                model.name.clone()
            },
            unconverged: unconverged.map(|(&row, _)| study.dates[row]).collect(),
            forecasts: outcomes.into_iter().map(|outcome| outcome.forecasts).collect(),
        });
    }
    let targets = study
        .targets
        .iter()
        .map(|row| row.iter().map(|target| target.map(|(row, _)| row)).collect());
    let clock = study.calendar.clock();
    Ok(Backtest::new(
        actual,
        clock,
        study.origins.clone(),
        targets.collect(),
        (design.horizons.clone(), design.window),
        contenders,
    ))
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

impl<'a> Study<'a> {
    fn new(
        design: &'a Design,
        dates: Vec<Date>,
        calendar: Calendar,
        labels: Vec<String>,
    ) -> Result<Self> {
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
        Ok(Self { design, dates, calendar, origins, targets, labels })
    }

    fn run(
        &self,
        model: &Model,
        whole: &Observations,
        tick: &(dyn Fn() + Sync),
    ) -> Result<Vec<Outcome>> {
        let once = SearchOptions { starts: Some(1), ..self.design.search.clone() };
        let rest_of_block = |first: usize, head: Outcome| {
            let mut outcomes = vec![head];
            for origin in first + 1..self.origins.len().min(first + BLOCK) {
                outcomes.push(self.refit(
                    &outcomes[outcomes.len() - 1].model,
                    whole,
                    origin,
                    &once,
                )?);
                tick();
            }
            Ok(outcomes)
        };
        let mut blocks: Vec<Result<Vec<Outcome>>> =
            vec![Ok(Vec::new()); self.origins.len().div_ceil(BLOCK)];
        // Each block sets off as soon as its head is known.
        rayon::scope(|scope| -> Result<()> {
            let (mut start, mut searched) = (model.clone(), None);
            for (origin, block) in (0..).step_by(BLOCK).zip(&mut blocks) {
                let row: usize = self.origins[origin];
                let size = self.design.window.unwrap_or(row + 1) as f64;
                let is_due =
                    searched.is_none_or(|earlier: usize| (row - earlier) as f64 >= RENEWAL * size);
                searched = if is_due { Some(row) } else { searched };
                let head = self.refit(
                    &start,
                    whole,
                    origin,
                    if is_due { &self.design.search } else { &once },
                )?;
                tick();
                start = head.model.clone();
                scope.spawn(move |_| *block = rest_of_block(origin, head));
            }
            Ok(())
        })?;
        Ok(blocks.into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
    }

    /// The data are cut off at the origin before anything is computed from them.
    fn refit(
        &self,
        start: &Model,
        whole: &Observations,
        origin: usize,
        search: &SearchOptions,
    ) -> Result<Outcome> {
        let row = self.origins[origin];
        let rows: Vec<usize> = (self.design.window.map_or(0, |w| row + 1 - w)..=row).collect();
        let attempt = || -> Result<Outcome> {
            let observations = whole.of_rows(start, &rows)?;
            let (model, found) = maximise(start, &observations, search)?;
            let paths = Paths::of(&Problem::new(&model, &observations)?)?;
            let coefficients = Coefficients::of(&paths.model)?;
            let targets: Vec<_> = self
                .labels
                .iter()
                .map(|label| paths.target(&coefficients, label))
                .collect::<Result<_>>()?;
            // Another model's data may have set the origin.
            let stale = self.calendar.years_between(rows[paths.last_row], row);
            let forecasts = self.targets[origin].iter().map(|target| match target {
                Some((_, years)) => Ok(paths
                    .predict(&coefficients, &targets, stale + years, false)?
                    .iter()
                    .map(|p| p.mean)
                    .collect()),
                None => Ok(vec![f64::NAN; targets.len()]),
            });
            Ok(Outcome {
                forecasts: forecasts.collect::<Result<_>>()?,
                converged: found.best.stop == Stop::Converged,
                model,
            })
        };
        attempt().map_err(|error| error.at(format!("at the origin {}", self.dates[row])))
    }
}
