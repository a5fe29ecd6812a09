//! Dates as scripts write them.

pub(crate) use jiff::civil::Date;

use crate::error::{Result, error};

/// The first and last day of `2006`, `2006-08` or `2006-08-04`.
pub(crate) fn parse_period(text: &str) -> Result<(Date, Date)> {
    let parts: Vec<&str> = text.trim().split('-').collect();
    let digits = |part: &&str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    let period = || -> Option<(Date, Date)> {
        if parts.len() > 3 || parts[0].len() != 4 || !parts.iter().all(digits) {
            return None;
        }
        let part = |i: usize| parts.get(i).map_or(Some(1), |part| part.parse::<i8>().ok());
        let first = Date::new(parts[0].parse().ok()?, part(1)?, part(2)?).ok()?;
        Some((first, [first.last_of_year(), first.last_of_month(), first][parts.len() - 1]))
    };
    period().ok_or_else(|| not_a_date(text))
}

/// One day, written `2006-08-04`.
pub(crate) fn parse_date(text: &str) -> Result<Date> {
    match parse_period(text)? {
        (first, last) if first == last => Ok(first),
        _ => Err(not_a_date(text)),
    }
}

/// As `to_string`, in a fifth of the time.
pub(crate) fn date_text(date: Date) -> String {
    let (year, month, day) = (date.year(), i16::from(date.month()), i16::from(date.day()));
    if year < 0 {
        return date.to_string();
    }
    let digit = |number: i16| char::from(b'0' + (number % 10) as u8);
    let [a, b, c, d] = [year / 1000, year / 100, year / 10, year].map(digit);
    String::from_iter([
        a,
        b,
        c,
        d,
        '-',
        digit(month / 10),
        digit(month),
        '-',
        digit(day / 10),
        digit(day),
    ])
}

fn not_a_date(text: &str) -> crate::Error {
    error!("`{text}` is not a date; write year-month-day, as in 2006-08-04")
}

pub(crate) fn days_between(earlier: Date, later: Date) -> i64 {
    later.duration_since(earlier).as_hours() / 24
}

#[cfg(test)]
mod tests {
    use jiff::civil::date;

    use super::*;

    #[test]
    fn periods_cover_their_days() {
        assert_eq!(parse_period("2004").unwrap(), (date(2004, 1, 1), date(2004, 12, 31)));
        assert_eq!(parse_period("2004-02").unwrap(), (date(2004, 2, 1), date(2004, 2, 29)));
    }

    #[test]
    fn the_quick_text_is_the_usual_one() {
        for day in [date(2006, 8, 4), date(987, 12, 31), date(0, 1, 10), Date::MAX, Date::MIN] {
            assert_eq!(date_text(day), day.to_string());
        }
    }

    #[test]
    fn other_spellings_are_refused() {
        for text in ["", "2005-02-29", "04-02-03", "01/02/2004", "2004-1-1-1", "2004-", "2004"] {
            assert!(parse_date(text).is_err(), "{text}");
        }
    }
}
