//! The time that passes from one date of a sample to the next.

use std::collections::BTreeMap;
use std::fmt;

use jiff::ToSpan;
use jiff::civil::Weekday;

use super::date::{Date, days_between};
use crate::error::{Result, ensure};
use crate::math::statistics::median;

const DAYS_PER_YEAR: f64 = 365.25;

/// A longer gap in daily data is a hole in the sample, not a run of holidays.
const LONGEST_HOLIDAY: i64 = 14;

/// How far a gap may be from a whole number of months, in days.
const MONTH_SLACK: f64 = 12.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Frequency {
    BusinessDaily,
    Weekly,
    Monthly,
    Quarterly,
    Irregular,
}

impl Frequency {
    pub const NAMES: [(&str, Self); 4] = [
        ("daily", Self::BusinessDaily),
        ("weekly", Self::Weekly),
        ("monthly", Self::Monthly),
        ("quarterly", Self::Quarterly),
    ];

    /// `count` dates from `first`, or on a daily calendar from the first weekday.
    pub fn dates(self, first: Date, count: usize) -> Result<Vec<Date>> {
        let step = match self {
            Self::BusinessDaily | Self::Irregular => 1.days(),
            Self::Weekly => 7.days(),
            Self::Monthly => 1.months(),
            Self::Quarterly => 3.months(),
        };
        let dates =
            first.series(step).filter(|&date| self != Self::BusinessDaily || is_weekday(date));
        let dates: Vec<Date> = dates.take(count).collect();
        ensure!(
            dates.len() == count,
            "{count} {self} periods from {first} would pass the year 9999"
        );
        Ok(dates)
    }

    /// The frequency of ascending dates.
    pub fn of(dates: &[Date]) -> Self {
        let days: Vec<i64> = gaps(dates).map(|(a, b)| days_between(a, b)).collect();
        let months: Vec<i64> = gaps(dates).map(|(a, b)| months_between(a, b)).collect();
        let whole_months = days.iter().zip(&months).all(|(&days, &months)| {
            months > 0 && (days as f64 - months as f64 * DAYS_PER_YEAR / 12.0).abs() < MONTH_SLACK
        });
        match (most_common(&days), most_common(&months)) {
            (Some(1), _) if dates.iter().all(|&date| is_weekday(date)) => Self::BusinessDaily,
            (Some(7), _) if days.iter().all(|&gap| gap >= 4) => Self::Weekly,
            (_, Some(1)) if whole_months => Self::Monthly,
            (_, Some(3)) if whole_months && months.iter().all(|m| m % 3 == 0) => Self::Quarterly,
            _ => Self::Irregular,
        }
    }

    /// The date that would come after `date`, if the calendar is regular.
    pub fn next(self, date: Date) -> Option<Date> {
        (self != Self::Irregular).then(|| self.dates(date, 2).ok().map(|dates| dates[1]))?
    }

    fn periods_per_year(self) -> f64 {
        match self {
            Self::BusinessDaily => 250.0,
            Self::Weekly => 52.0,
            Self::Monthly => 12.0,
            Self::Quarterly => 4.0,
            Self::Irregular => DAYS_PER_YEAR,
        }
    }

    fn periods_between(self, earlier: Date, later: Date) -> i64 {
        let days = days_between(earlier, later);
        match self {
            Self::BusinessDaily if days <= LONGEST_HOLIDAY => 1,
            Self::BusinessDaily => (days as f64 * 250.0 / DAYS_PER_YEAR).round() as i64,
            Self::Weekly => (days + 3) / 7,
            Self::Monthly => months_between(earlier, later),
            Self::Quarterly => months_between(earlier, later) / 3,
            Self::Irregular => days,
        }
    }
}

/// A frequency, and the user's own length of one period if they gave one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Calendar {
    pub frequency: Frequency,
    pub dt: Option<f64>,
}

impl Calendar {
    /// The years in one period; on irregular dates, the typical step.
    pub fn period(self, dates: &[Date]) -> f64 {
        let typical = median(&self.steps(dates)).filter(|_| self.frequency == Frequency::Irregular);
        self.dt.or(typical).unwrap_or(self.frequency.periods_per_year().recip())
    }

    /// The periods from the first date to each. On irregular dates, each row is one.
    pub fn clock(self, dates: &[Date]) -> Vec<usize> {
        let periods = gaps(dates).map(|(earlier, later)| match self.frequency {
            Frequency::Irregular => 1,
            regular => regular.periods_between(earlier, later) as usize,
        });
        let elapsed = periods.scan(0, |total, periods| {
            *total += periods;
            Some(*total)
        });
        std::iter::once(0).chain(elapsed).collect()
    }

    /// The years from each date to the next.
    pub fn steps(self, dates: &[Date]) -> Vec<f64> {
        let step = |(earlier, later)| {
            let periods = self.frequency.periods_between(earlier, later) as f64;
            match (self.dt, self.frequency) {
                (Some(dt), Frequency::Irregular) => dt,
                (Some(dt), _) => periods * dt,
                (None, frequency) => periods / frequency.periods_per_year(),
            }
        };
        gaps(dates).map(step).collect()
    }
}

impl fmt::Display for Frequency {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::BusinessDaily => "business-daily",
            Self::Weekly => "weekly",
            Self::Monthly => "monthly",
            Self::Quarterly => "quarterly",
            Self::Irregular => "irregular",
        })
    }
}

impl fmt::Display for Calendar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.dt, self.frequency) {
            (Some(dt), frequency) => write!(f, "{frequency}, dt = {dt:.6} as given"),
            (None, Frequency::Irregular) => write!(f, "dt = actual days / {DAYS_PER_YEAR}"),
            (None, frequency) => write!(f, "{frequency}, dt = 1/{}", frequency.periods_per_year()),
        }
    }
}

fn gaps(dates: &[Date]) -> impl Iterator<Item = (Date, Date)> + '_ {
    dates.windows(2).map(|pair| (pair[0], pair[1]))
}

fn months_between(earlier: Date, later: Date) -> i64 {
    12 * i64::from(later.year() - earlier.year()) + i64::from(later.month() - earlier.month())
}

fn is_weekday(date: Date) -> bool {
    !matches!(date.weekday(), Weekday::Saturday | Weekday::Sunday)
}

/// The smallest of the most common values.
fn most_common(values: &[i64]) -> Option<i64> {
    let mut counts = BTreeMap::new();
    for &value in values {
        *counts.entry(value).or_insert(0usize) += 1;
    }
    counts.into_iter().rev().max_by_key(|&(_, count)| count).map(|(value, _)| value)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn steps(dates: &str, dt: Option<f64>) -> Vec<f64> {
        let dates: Vec<Date> = dates.split(' ').map(|date| date.parse().unwrap()).collect();
        Calendar { frequency: Frequency::of(&dates), dt }.steps(&dates)
    }

    #[test]
    fn a_weekend_or_holiday_is_one_business_day_but_a_hole_is_not() {
        let dates = "2024-03-26 2024-03-27 2024-03-28 2024-04-01 2025-04-01";
        assert_eq!(steps(dates, None), [0.004, 0.004, 0.004, 1.0]);
    }

    #[test]
    fn skipped_periods_count() {
        let weeks = "2024-03-08 2024-03-15 2024-03-22 2024-03-28 2024-04-12";
        assert_eq!(steps(weeks, None), [1.0, 1.0, 1.0, 2.0].map(|k| k / 52.0));
        assert_eq!(steps(weeks, Some(0.5)), [0.5, 0.5, 0.5, 1.0]);
        let months = "1970-01-30 1970-02-27 1970-03-31 1970-06-30";
        assert_eq!(steps(months, None), [1.0 / 12.0, 1.0 / 12.0, 0.25]);
        assert_eq!(steps("2000-01-01 2000-04-01 2000-07-01 2001-01-01", None), [0.25, 0.25, 0.5]);
    }

    #[test]
    fn anything_else_takes_actual_days() {
        let fortnights = "2024-03-01 2024-03-15 2024-03-29";
        assert_eq!(steps(fortnights, None), [14.0 / 365.25; 2]);
        assert_eq!(steps(fortnights, Some(0.1)), [0.1; 2]);
        assert_eq!(steps("2024-03-01 2024-03-02 2024-03-03", None), [1.0 / 365.25; 2]);
    }
}
