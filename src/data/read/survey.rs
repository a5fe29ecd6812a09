//! The Survey of Professional Forecasters, as the Philadelphia Fed publishes its means and medians.
//!
//! A row is a year and a quarter. A column is a variable's name with an ending that gives the
//! horizon. The survey closes in the middle of its quarter, and a forecast is of a later quarter's
//! average, so the horizons are whole quarters.

use std::path::Path;

use super::options::{Duplicates, Maturities, ReadOptions};
use super::panel::parse_panel;
use super::source::read_bytes;
use crate::data::date::Date;
use crate::data::panel::{Panel, Series};
use crate::data::reading::{GIVEN, Reading};
use crate::error::{Result, bail, ensure, error};
use crate::words;

/// What the ending of a heading means.
#[derive(Clone, Copy)]
enum Horizon {
    /// With the column's label.
    Ahead(&'static str),
    /// With the label of its end, and advice. Each such column is a variable of its own.
    Average(&'static str, &'static str),
    /// With the reason.
    LeftOut(&'static str),
}

const FROM_NOW: &str = "an average, for .survey with #{ average: true }";
const FROM_FIVE_YEARS: &str = "an average, for .survey with #{ start: 5 }";
const CALENDAR_YEAR: Horizon = Horizon::LeftOut("a calendar year has no fixed horizon");

/// The first that fits counts.
const ENDINGS: [(&str, Horizon); 15] = [
    ("10YR", Horizon::Average("10y", FROM_NOW)),
    ("5YR", Horizon::Average("5y", FROM_NOW)),
    ("1YR", Horizon::Average("1y", FROM_NOW)),
    ("10", Horizon::Average("10y", FROM_NOW)),
    ("F5", Horizon::Average("10y", FROM_FIVE_YEARS)),
    ("1", Horizon::LeftOut("the quarter before the survey is no forecast")),
    ("2", Horizon::LeftOut("the survey's own quarter is half over")),
    ("3", Horizon::Ahead("3m")),
    ("4", Horizon::Ahead("6m")),
    ("5", Horizon::Ahead("9m")),
    ("6", Horizon::Ahead("1y")),
    ("A", CALENDAR_YEAR),
    ("B", CALENDAR_YEAR),
    ("C", CALENDAR_YEAR),
    ("D", CALENDAR_YEAR),
];

/// The variable that a heading names, and its horizon.
fn meaning(heading: &str) -> Option<(String, Horizon)> {
    let heading = heading.to_uppercase();
    ENDINGS.into_iter().find_map(|(ending, horizon)| {
        let stem =
            heading.strip_suffix(ending).filter(|stem| stem.contains(char::is_alphabetic))?;
        let is_average = matches!(horizon, Horizon::Average(..));
        Some((if is_average { &heading } else { stem }.to_owned(), horizon))
    })
}

/// One variable's forecasts, with a column for each horizon.
pub(crate) fn read_survey(
    path: &Path,
    variable: Option<&str>,
    options: ReadOptions,
) -> Result<Panel> {
    let (bytes, source) = (read_bytes(path)?, path.display().to_string());
    let options = ReadOptions { maturities: Maturities::NotGuessed, ..options };
    let forecasters = ReadOptions {
        columns: Some(vec!["ID".into()]),
        duplicates: Some(Duplicates::First),
        ..options.clone()
    };
    let whole = parse_panel(&bytes, &source, &options).map_err(|error| {
        match parse_panel(&bytes, &source, &forecasters) {
            Ok(_) => error!(
                "{source}: the file has a row for each forecaster; take that of the means or medians"
            ),
            Err(_) => error,
        }
    })?;
    by_horizon(&whole, variable).map_err(|error| error.at(source))
}

fn by_horizon(whole: &Panel, variable: Option<&str>) -> Result<Panel> {
    let mut reading = whole.reading.as_deref().cloned().unwrap_or_default();
    let variable = chosen(whole, variable, &mut reading)?;
    let mut columns: Vec<Series> = Vec::new();
    for column in whole.columns() {
        let horizon = meaning(&column.name).filter(|(own, _)| *own == variable).map(|own| own.1);
        let (label, meaning) = match horizon {
            Some(Horizon::Ahead(label)) => (label, "a forecast that far ahead"),
            Some(Horizon::Average(label, advice)) => (label, advice),
            Some(Horizon::LeftOut(reason)) => ("", reason),
            None => ("", "it is no forecast of the chosen variable"),
        };
        let listed = reading.columns.iter().position(|listed| listed.name == column.name);
        if label.is_empty() {
            listed.map(|k| reading.columns.remove(k));
            reading.leave_out(format!("column {}", column.name), &column.name, meaning);
            continue;
        }
        if let Some(listed) = listed.map(|k| &mut reading.columns[k]) {
            (listed.name, listed.reason) = (label.into(), format!("{meaning}; {}", listed.reason));
        }
        columns.push(column.renamed(label).also_known_as(Some(&column.name)));
    }
    let dates: Vec<Date> = whole.dates().iter().copied().map(mid_quarter).collect::<Result<_>>()?;
    reading.choose("dates", "the 15th of each quarter's second month", "the survey closes then");
    let panel = Panel::new(dates, columns)?.drop_missing(true);
    Ok(panel.map_err(|_| error!("the file has no value of `{variable}`"))?.read_as(reading))
}

/// The variable that was asked for, or else the only one.
fn chosen(whole: &Panel, asked: Option<&str>, reading: &mut Reading) -> Result<String> {
    let headings = whole.columns().iter().map(|column| &column.name);
    let meanings = headings.clone().filter_map(|heading| meaning(heading));
    let usable = meanings.filter(|(_, horizon)| !matches!(horizon, Horizon::LeftOut(_)));
    let mut variables: Vec<String> = usable.map(|(variable, _)| variable).collect();
    variables.sort();
    variables.dedup();
    let (variable, reason) = match (asked.map(str::to_uppercase), &variables[..]) {
        (_, []) => bail!(
            "no column is named as the Philadelphia Fed's forecasts are, such as TBILL3 or BILL10; \
             the file has {}. read_panel(path, #{{ maturities: [...] }}) gives any columns their horizons",
            words::list(headings)
        ),
        (Some(asked), _) if variables.contains(&asked) => (asked, GIVEN),
        (Some(asked), _) => return Err(words::unknown("series", &asked, &variables)),
        (None, [only]) => (only.clone(), "the file has no other"),
        (None, [first, ..]) => bail!(
            "the file has forecasts of {}; choose one with #{{ series: {first:?} }}",
            words::list(&variables)
        ),
    };
    reading.choose("series", &variable, reason);
    Ok(variable)
}

/// From the first day of a quarter, which is how a year and a quarter are read.
fn mid_quarter(start: Date) -> Result<Date> {
    ensure!(
        start.day() == 1 && start.month() % 3 == 1,
        "the rows must be quarters, as in columns YEAR and QUARTER, but one is dated {start}; \
         read_panel(path, #{{ maturities: [...] }}) keeps a file's own dates"
    );
    Date::new(start.year(), start.month() + 1, 15).map_err(|error| error!("{error}"))
}
