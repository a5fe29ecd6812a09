//! Panels from CSV files: a header, then a date and its values on each line.

use std::path::Path;

use super::date::{Date, parse_date};
use super::panel::{Panel, Series, Unit};
use crate::error::{Result, bail, ensure, error};
use crate::math::statistics::median;
use crate::words::count;

const MISSING: [&str; 8] = ["", ".", "-", "na", "nan", "nd", "n/a", "#n/a"];

/// Rates in percent are not all this small, and rates in decimals are.
const LARGEST_DECIMAL: f64 = 0.3;
/// Rates in percent are not typically this large.
const LARGEST_TYPICAL_PERCENT: f64 = 25.0;

/// How a file writes its numbers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Units {
    Percent,
    Decimal,
    BasisPoints,
    Raw,
}

impl Units {
    pub const NAMES: [(&str, Self); 4] = [
        ("percent", Self::Percent),
        ("decimal", Self::Decimal),
        ("bp", Self::BasisPoints),
        ("raw", Self::Raw),
    ];

    fn series(self, name: &str, values: &[f64]) -> Series {
        let (divisor, unit) = match self {
            Self::Percent => (100.0, Unit::Percent),
            Self::Decimal => (1.0, Unit::Percent),
            Self::BasisPoints => (1e4, Unit::Percent),
            Self::Raw => (1.0, Unit::Plain),
        };
        Series::new(name, unit, values.iter().map(|value| value / divisor).collect::<Vec<_>>())
    }
}

pub(crate) fn read_panel(path: &Path, units: Option<Units>) -> Result<Panel> {
    let bytes = std::fs::read(path).map_err(|e| error!("cannot read {}: {e}", path.display()))?;
    parse_panel(&bytes, units).map_err(|error| error.at(path.display()))
}

pub(crate) fn parse_panel(bytes: &[u8], units: Option<Units>) -> Result<Panel> {
    let text = str::from_utf8(bytes).map_err(|_| error!("the file is not UTF-8 text"))?;
    let mut builder = csv::ReaderBuilder::new();
    let mut reader = builder.flexible(true).trim(csv::Trim::All).from_reader(text.as_bytes());
    let header = reader.headers().map_err(|error| error!("{error}"))?.clone();
    ensure!(!header.is_empty(), "the file is empty");
    ensure!(
        header.len() > 1 && parse_date(&header[0]).is_err(),
        "the first line must be a header with commas, such as date,3m,1y,10y"
    );

    let mut rows: Vec<(Date, u64, Vec<f64>)> = Vec::new();
    for record in reader.records() {
        let record = record.map_err(|error| error!("{error}"))?;
        let line = record.position().map_or(0, csv::Position::line);
        if record.iter().all(str::is_empty) {
            continue;
        }
        ensure!(
            record.len() == header.len(),
            "line {line} has {}, but the header has {}",
            count(record.len(), "cell"),
            header.len()
        );
        let date = parse_date(&record[0]).map_err(|error| error.at(format!("line {line}")))?;
        let values = record.iter().zip(&header).skip(1).map(|(cell, name)| {
            parse_cell(cell).map_err(|error| error.at(format!("line {line}, column `{name}`")))
        });
        rows.push((date, line, values.collect::<Result<_>>()?));
    }
    ensure!(!rows.is_empty(), "the sample is empty: the file has a header but no rows");
    rows.sort_by_key(|row| row.0);
    if let Some(pair) = rows.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        bail!("lines {} and {} both hold the date {}", pair[0].1, pair[1].1, pair[0].0);
    }

    let units = units.map_or_else(|| confirm_percent(rows.iter().flat_map(|row| &row.2)), Ok)?;
    let columns =
        header.iter().skip(1).enumerate().map(|(j, name)| {
            units.series(name, &rows.iter().map(|row| row.2[j]).collect::<Vec<_>>())
        });
    Panel::new(rows.iter().map(|row| row.0).collect::<Vec<_>>(), columns.collect())
}

fn parse_cell(cell: &str) -> Result<f64> {
    match cell.parse::<f64>() {
        Ok(value) if value.is_finite() => Ok(value),
        _ if MISSING.iter().any(|marker| marker.eq_ignore_ascii_case(cell)) => Ok(f64::NAN),
        _ => bail!("`{cell}` is not a number; leave the cell empty if the value is missing"),
    }
}

/// Files are read as percent, unless their values make that doubtful.
fn confirm_percent<'a>(values: impl Iterator<Item = &'a f64>) -> Result<Units> {
    let sizes: Vec<f64> = values.filter(|value| !value.is_nan()).map(|value| value.abs()).collect();
    let typical =
        median(&sizes).ok_or_else(|| error!("the sample is empty: every cell is missing"))?;
    let largest = sizes.iter().copied().fold(0.0, f64::max);
    ensure!(
        largest >= LARGEST_DECIMAL,
        "no value exceeds {largest}, which looks like decimals rather than percent; \
         say which with #{{ units: \"decimal\" }} or #{{ units: \"percent\" }}"
    );
    ensure!(
        typical <= LARGEST_TYPICAL_PERCENT,
        "a typical value is {typical}, which looks too large for percent; say what the values \
         are with #{{ units: \"bp\" }}, \"percent\", or \"raw\" if they are not rates"
    );
    Ok(Units::Percent)
}
