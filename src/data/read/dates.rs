//! Dates in their usual spellings. A month, quarter or year is dated at its first day.

use jiff::ToSpan;

use crate::data::date::{Date, days_between};
use crate::error::{Error, Result, bail, error};

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] =
    ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum DateOrder {
    Dmy,
    Mdy,
    Ymd,
}

impl DateOrder {
    pub const NAMES: [(&str, Self); 3] =
        [("dmy", Self::Dmy), ("mdy", Self::Mdy), ("ymd", Self::Ymd)];
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shape {
    /// Spelt like a date, valid or not.
    Date,
    /// A number that could be a year, a month, a day or an Excel serial.
    Number,
    Other,
}

/// A run of digits: its value and its length.
type Digits = (i32, usize);

#[derive(Clone, Copy)]
enum Spelling {
    /// Year, month and day.
    Known(Digits, i32, i32),
    /// A year and the month with which a month, quarter or year begins.
    Period(Digits, i32),
    /// Three numbers in an order that the column must show.
    Open([Digits; 3]),
    /// Days since the end of 1899.
    Serial(i32),
}

pub(super) fn shape(cell: &str) -> Shape {
    match spelling(cell) {
        None => Shape::Other,
        Some(_) if cell.parse::<f64>().is_ok() => Shape::Number,
        Some(_) => Shape::Date,
    }
}

/// Cuts off ` 14:30:00` or `T00:00:00Z`.
fn without_time(cell: &str) -> &str {
    let hour =
        cell.find(':').map(|colon| cell[..colon].trim_end_matches(|c: char| c.is_ascii_digit()));
    hour.and_then(|before| before.strip_suffix([' ', 'T', 't']))
        .map_or(cell, |date| date.trim_end_matches([' ', ',']))
}

fn spelling(cell: &str) -> Option<Spelling> {
    let cell = without_time(cell);
    let is_value = || cell.find('.').is_some_and(|point| point < 4) && cell.parse::<f64>().is_ok();
    if cell.len() > 40 || is_value() || !cell.starts_with(|c: char| c.is_ascii_alphanumeric()) {
        return None;
    }
    let (mut numbers, mut month, mut marker) = (Vec::<Digits>::new(), None, None);
    let mut rest = cell;
    while let Some(first) = rest.chars().next() {
        let same_kind =
            |c: char| c.is_ascii_digit() == first.is_ascii_digit() && c.is_ascii_alphanumeric();
        let length = rest.find(|c| !same_kind(c)).unwrap_or(rest.len());
        let word = rest[..length].to_ascii_lowercase();
        let named =
            |names: &[&str]| names.iter().position(|name| length >= 3 && name.starts_with(&word));
        match word.as_str() {
            "" if "-/.,:'_ \u{a0}\u{2013}\u{2010}\u{2011}".contains(first) => {}
            _ if first.is_ascii_digit() => numbers.push((word.parse().ok()?, length)),
            "q" | "m" => marker = Some(word == "q"),
            "st" | "nd" | "rd" | "th" => {}
            _ if named(&WEEKDAYS).is_some() => {}
            _ => month = Some(named(&MONTHS).filter(|_| month.is_none())? as i32 + 1),
        }
        rest = &rest[length.max(first.len_utf8())..];
    }
    let is_year = |digits: Digits| matches!(digits.1, 2 | 4);
    let is_decimal = cell.contains(['.', ',', ' ', '\'', '\u{a0}']);
    Some(match (&numbers[..], month, marker) {
        (
            &[year @ (_, 4), (period, 1 | 2)]
            | &[(period, 1), year @ (_, 2 | 4)]
            | &[year @ (_, 2), (period, 1)],
            None,
            Some(is_quarter),
        ) => Spelling::Period(year, if is_quarter { 3 * period - 2 } else { period }),
        (_, _, Some(_)) => return None,
        (&[year], Some(month), _) if is_year(year) => Spelling::Period(year, month),
        (&[year @ (_, 4), (day, 1 | 2)], Some(month), _) => Spelling::Known(year, month, day),
        (&[(day, 1 | 2), year], Some(month), _) if is_year(year) => {
            Spelling::Known(year, month, day)
        }
        (_, Some(_), _) => return None,
        (&[year @ (_, 4), (month, 1 | 2), (day, 1 | 2)], ..) if !cell.contains(',') => {
            Spelling::Known(year, month, day)
        }
        (&[a @ (_, 1 | 2), b @ (_, 1 | 2), year], ..)
            if is_year(year)
                && !cell.contains([',', ':'])
                && (!cell.contains(' ') || cell.contains(". ")) =>
        {
            Spelling::Open([a, b, year])
        }
        (&[year @ (_, 4), (month, 1 | 2)] | &[(month, 1 | 2), year @ (_, 4)], ..)
            if !is_decimal =>
        {
            Spelling::Period(year, month)
        }
        (&[number] | &[number, (0, _)], ..) | (&[number @ (_, 5), _], ..)
            if cell.parse::<f64>().is_ok() =>
        {
            compact(number)?
        }
        _ => return None,
    })
}

fn compact((number, length): Digits) -> Option<Spelling> {
    let is_year = |year: i32| (1600..2200).contains(&year);
    Some(match length {
        4 if is_year(number) => Spelling::Period((number, 4), 1),
        5 if number < 80_000 => Spelling::Serial(number),
        6 if is_year(number / 100) => Spelling::Period((number / 100, 4), number % 100),
        8 if is_year(number / 10_000) => {
            Spelling::Known((number / 10_000, 4), number / 100 % 100, number % 100)
        }
        _ => return None,
    })
}

impl Spelling {
    /// A two-digit year is the latest that is not after `latest_year`.
    fn date(self, order: DateOrder, latest_year: i32) -> Option<Date> {
        let (year, month, day) = match (self, order) {
            (Self::Serial(days), _) => {
                return jiff::civil::date(1899, 12, 30).checked_add(days.days()).ok();
            }
            (Self::Known(year, month, day), _) => (year, month, day),
            (Self::Period(year, month), _) => (year, month, 1),
            (Self::Open([day, month, year]), DateOrder::Dmy)
            | (Self::Open([month, day, year]), DateOrder::Mdy)
            | (Self::Open([year @ (_, 2), month, day]), DateOrder::Ymd) => (year, month.0, day.0),
            (Self::Open(_), DateOrder::Ymd) => return None,
        };
        let year =
            if year.1 == 2 { latest_year - (latest_year - year.0).rem_euclid(100) } else { year.0 };
        Date::new(year.try_into().ok()?, month.try_into().ok()?, day.try_into().ok()?).ok()
    }

    fn has_short_year(self) -> bool {
        matches!(self, Self::Known((_, 2), ..) | Self::Period((_, 2), _) | Self::Open([.., (_, 2)]))
    }
}

/// The latest year that two digits stand for in a date of the past.
pub(super) fn next_year() -> i32 {
    i32::from(jiff::tz::TimeZone::UTC.to_datetime(jiff::Timestamp::now()).year()) + 1
}

/// One day; a month or a year is none.
pub(super) fn parse_day(cell: &str, order: DateOrder, latest_year: i32) -> Option<Date> {
    spelling(cell).filter(|read| !matches!(read, Spelling::Period(..)))?.date(order, latest_year)
}

/// Whether the order of day and month matters to the cell.
pub(super) fn is_open(cell: &str) -> bool {
    matches!(spelling(cell), Some(Spelling::Open(_)))
}

/// Reads a whole column in the one order of day and month that fits all of it. `place` names the
/// line of a cell.
pub(super) fn parse_column(
    cells: &[&str],
    order: Option<DateOrder>,
    place: impl Fn(usize) -> String,
) -> Result<Vec<Date>> {
    let not_a_date = |i: usize| -> Error { error!("{}: `{}` is not a date", place(i), cells[i]) };
    let spelt =
        cells.iter().enumerate().map(|(i, cell)| spelling(cell).ok_or_else(|| not_a_date(i)));
    let spellings: Vec<Spelling> = spelt.collect::<Result<_>>()?;
    let next_year = next_year();
    let read = |order: DateOrder| -> Result<Vec<Date>, usize> {
        spellings
            .iter()
            .enumerate()
            .map(|(i, spelling)| spelling.date(order, next_year).ok_or(i))
            .collect()
    };
    let orders =
        DateOrder::NAMES.into_iter().filter(|(_, known)| order.is_none_or(|order| order == *known));
    let attempts: Vec<_> = orders.map(|(name, order)| (name, read(order))).collect();
    let mut readings: Vec<(&str, &Vec<Date>)> =
        attempts.iter().filter_map(|(name, dates)| Some((*name, dates.as_ref().ok()?))).collect();

    // Any day of this century can pass for a year, but the years would then jump about.
    let is_ordered = |dates: &[Date]| dates.is_sorted() || dates.iter().rev().is_sorted();
    if readings.iter().any(|(_, dates)| is_ordered(dates)) {
        readings.retain(|(name, dates)| *name != "ymd" || is_ordered(dates));
    }
    let Some(&(name, dates)) = readings.first() else {
        // The order that lasts longest is the likeliest, so its first failure is the fault.
        let failures = attempts.iter().filter_map(|(_, dates)| dates.as_ref().err());
        let fault = failures.max().copied().unwrap_or_default();
        let mixed = DateOrder::NAMES
            .iter()
            .any(|(_, order)| spellings[fault].date(*order, next_year).is_some());
        let hint = if mixed { " in the column's order of day and month" } else { "" };
        bail!("{}{hint}", not_a_date(fault));
    };
    for (other_name, other) in &readings[1..] {
        if let Some(i) = (0..dates.len()).find(|&i| dates[i] != other[i]) {
            bail!(
                "{}: `{}` could be {} or {}; say which with #{{ date_order: \"{name}\" }} or \"{other_name}\"",
                place(i),
                cells[i],
                dates[i],
                other[i]
            );
        }
    }
    let leaps = |&i: &usize| days_between(dates[i - 1], dates[i]).abs() > 70 * 365;
    let is_numeric = |i: usize| shape(cells[i]) == Shape::Number;
    if let Some(i) = (1..dates.len()).find(|i| spellings[*i].has_short_year() && leaps(i)) {
        bail!(
            "{}: the century of `{}` is unclear; write years with four digits",
            place(i),
            cells[i]
        );
    }
    // A cut-off date such as `2024` must not pass for the first of January.
    let is_period = |i: usize| is_numeric(i) && matches!(cells[i].len(), 4 | 6);
    match (0..cells.len()).find(|&i| is_period(i)) {
        Some(i) if !(0..cells.len()).all(|j| is_period(j) && cells[j].len() == cells[i].len()) => {
            Err(not_a_date(i))
        }
        _ => Ok(dates.clone()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn column(cells: &[&str]) -> Result<String> {
        Ok(parse_column(cells, None, |i| format!("line {i}"))?[0].to_string())
    }

    #[test]
    fn the_usual_spellings() {
        let days = [
            "2004-09-16",
            "2004/9/16",
            "20040916",
            "16.09.2004",
            "9/16/2004",
            "9/16/04",
            "16-Sep-04",
            "16 September 2004",
            "Sept. 16th, 2004",
            "Thu, 16 Sep 2004",
            "16SEP2004",
            "2004-09-16T23:00:00Z",
            "9/16/2004 12:00:00 AM",
            "38246",
            "38246.5",
        ];
        for cell in days {
            assert_eq!(column(&[cell]).unwrap(), "2004-09-16", "{cell}");
        }
        for cell in [
            "1972-07",
            "1972M07",
            "197207",
            "07/1972",
            "Jul-72",
            "1972 July",
            "1972:07",
            "1972Q3",
            "Q3 1972",
            "3Q72",
        ] {
            assert_eq!(column(&[cell]).unwrap(), "1972-07-01", "{cell}");
        }
    }

    #[test]
    fn values_and_words_are_not_dates() {
        for cell in [
            "4.2005",
            "1,234,567",
            "3m",
            "10",
            "-1972",
            "Date",
            "May",
            "1 2 2004",
            "12:30:45",
            "4,5",
        ] {
            assert!(shape(cell) == Shape::Other, "{cell}");
        }
    }

    #[test]
    fn the_whole_column_decides_the_order() {
        assert_eq!(column(&["01/02/2024", "13/02/2024"]).unwrap(), "2024-02-01");
        assert_eq!(column(&["1/2/62", "1/13/62"]).unwrap(), "1962-01-02");
        assert_eq!(column(&["15/01/24", "31/01/24", "01/02/24"]).unwrap(), "2024-01-15");
        let refusals = [
            (&["01/02/2024", "01/03/2024"][..], "date_order"),
            (&["13/02/2024", "02/14/2024"], "line 1"),
            (&["2024-01-05", "2024"], "line 1"),
            (&["2024Q5"], "not a date"),
        ];
        for (cells, cause) in refusals {
            assert!(column(cells).unwrap_err().to_string().contains(cause), "{cells:?}");
        }
    }
}
