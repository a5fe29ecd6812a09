//! The dates of a standard default swap.
//!
//! Contracts mature on the 20th of March, June, September or December. Premiums fall on those
//! days, or on the next business day. Protection starts the day after the trade, the buyer pays
//! the whole coupon that is then running, and cash settles three business days after the trade.

use std::fmt;

use jiff::ToSpan;
use jiff::civil::date;

use crate::data::date::{Date, days_between, parse_date};
use crate::data::maturity::Maturity;
use crate::error::{Result, ensure, error};
use crate::instruments::business_days::{business_days_after, following};
use crate::instruments::schedule::Schedule;

pub(crate) const LONGEST_YEARS: i16 = 100;

/// How often the maturity that a tenor stands for moves on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Roll {
    Quarterly,
    /// On 20 March and 20 September.
    Semiannual,
}

impl Roll {
    pub const NAMES: [(&str, Self); 2] =
        [("quarterly", Self::Quarterly), ("semiannual", Self::Semiannual)];

    /// The market's rule on that day.
    pub fn on(trade: Date) -> Self {
        if trade < date(2015, 12, 20) { Self::Quarterly } else { Self::Semiannual }
    }
}

/// How the end of a contract is given.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Term {
    Tenor(Maturity),
    Until(Date),
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Tenor(tenor) => tenor.fmt(f),
            Self::Until(date) => date.fmt(f),
        }
    }
}

impl Term {
    /// A tenor such as `5y`, or a date.
    pub fn parse(text: &str) -> Result<Self> {
        let term = Maturity::parse(text).map(Self::Tenor);
        term.or_else(|| parse_date(text).ok().map(Self::Until)).ok_or_else(|| {
            error!("`{text}` is neither a tenor such as 5y nor a date such as 2029-06-20")
        })
    }

    pub fn maturity(self, trade: Date, roll: Roll) -> Result<Date> {
        let tenor = match self {
            Self::Until(date) => return Ok(date),
            Self::Tenor(tenor) => tenor,
        };
        let quarters = 4.0 * tenor.years();
        ensure!(
            quarters.fract() == 0.0,
            "a standard tenor is a multiple of 3 months, and {tenor} is not; give a date instead"
        );
        let rolls = Schedule::new(date(2000, 3, 20), 4, false);
        let last = rolls.index(trade);
        let last = if roll == Roll::Semiannual { last - last.rem_euclid(2) } else { last };
        Ok(rolls.date(last + 1 + quarters as i32))
    }
}

/// A premium is earned from `start` until the day before `end`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Period {
    pub start: Date,
    pub end: Date,
    pub payment: Date,
}

impl Period {
    pub fn days(self) -> i64 {
        days_between(self.start, self.end)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Dates {
    pub trade: Date,
    pub maturity: Date,
    /// When the upfront is paid.
    pub settlement: Date,
    /// From the one that holds the day after the trade.
    pub periods: Vec<Period>,
}

/// So that no schedule runs off the calendar.
pub(crate) fn check_year(date: Date) -> Result<()> {
    ensure!((1800..=2500).contains(&date.year()), "{date} is not between 1800 and 2500");
    Ok(())
}

/// The warning for a curve that is more than a week older than the trade.
pub(crate) fn staleness(kind: &str, date: Date, trade: Date) -> Option<String> {
    (days_between(date, trade) > 7).then(|| {
        format!("the {kind} of {date} is older than the trade of {trade}, and is rolled forward")
    })
}

impl Dates {
    /// Premium dates count back from the maturity.
    pub fn new(trade: Date, maturity: Date, holidays: &[Date]) -> Result<Self> {
        check_year(trade)?;
        ensure!(maturity > trade, "the maturity {maturity} must lie after the trade date {trade}");
        ensure!(
            maturity.year() - trade.year() <= LONGEST_YEARS + 1,
            "the maturity {maturity} lies more than {LONGEST_YEARS} years after the trade"
        );
        let (rolls, first_day) = (Schedule::new(maturity, 4, false), trade + 1.day());
        // The last period includes the maturity itself.
        let (mut end, mut payment) = (maturity + 1.day(), following(maturity, holidays));
        let mut periods = Vec::new();
        while end > first_day {
            let start = following(rolls.date(-1 - periods.len() as i32), holidays);
            ensure!(start < end, "`holidays` leave no business day in the quarter before {end}");
            periods.push(Period { start, end, payment });
            (end, payment) = (start, start);
        }
        periods.reverse();
        Ok(Self { trade, maturity, settlement: business_days_after(trade, 3, holidays), periods })
    }

    /// Of the running period, up to and including the trade date.
    pub fn accrued_days(&self) -> i64 {
        days_between(self.periods[0].start, self.trade) + 1
    }
}
