//! A bond's coupons and accrued interest, from its terms.

use jiff::ToSpan;

use super::day_count::{DayCount, business_days_after, years_between};
use crate::data::date::{Date, days_between};
use crate::error::{Result, bail, ensure};

pub(crate) const PRINCIPAL: f64 = 100.0;
/// An odd coupon is for fewer years than this, and fewer than three regular periods.
const LONGEST_PERIOD: f64 = 2.0;

/// Coupons a year, from a number or a word.
pub(crate) fn parse_frequency(text: &str) -> Result<u8> {
    let word = text.to_lowercase().replace(['-', ' ', '_'], "");
    let number = word.replace(',', ".").parse::<f64>().ok();
    Ok(match (number, word.trim_end_matches("ly")) {
        // A bond without coupons has its yield compounded once a year.
        (Some(0.0 | 1.0), _) | (_, "a" | "annual" | "year" | "zero") => 1,
        (Some(2.0), _) | (_, "s" | "sa" | "semi" | "semiannual" | "halfyear") => 2,
        (Some(4.0), _) | (_, "q" | "quarter") => 4,
        (Some(12.0), _) | (_, "m" | "month") => 12,
        _ => bail!(
            "`{text}` is not a frequency; write 1, 2, 4 or 12, or annual, semiannual, quarterly or monthly"
        ),
    })
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Terms {
    /// A decimal rate a year.
    pub coupon: f64,
    pub frequency: u8,
    pub day_count: DayCount,
    pub maturity: Date,
    /// When interest begins to run.
    pub issue: Option<Date>,
    pub first_coupon: Option<Date>,
    /// The last one before maturity.
    pub last_coupon: Option<Date>,
    /// Whether regular dates at the end of a short month stand for the end of every month.
    pub end_of_month: bool,
    /// From this many business days before a coupon, it stays with the seller.
    pub ex_dividend_days: i32,
}

/// What a buyer gets, and pays on top of the clean price, per 100.
pub(super) struct Entitlement {
    pub flows: Vec<(Date, f64)>,
    pub accrued: f64,
}

/// The regular coupon dates, continued without end in both directions.
#[derive(Clone, Copy)]
struct Cycle {
    anchor: Date,
    months: i32,
    end_of_month: bool,
}

impl Cycle {
    fn date(self, index: i32) -> Date {
        let date = self.anchor.saturating_add((index * self.months).months());
        if self.end_of_month { date.last_of_month() } else { date }
    }

    /// The index of the last regular date that is not after `date`.
    fn index(self, date: Date) -> i32 {
        let month = |date: Date| 12 * i32::from(date.year()) + i32::from(date.month());
        let index = (month(date) - month(self.anchor)).div_euclid(self.months);
        index - i32::from(self.date(index) > date)
    }

    fn contains(self, date: Date) -> bool {
        self.date(self.index(date)) == date
    }

    /// Whole periods from the anchor, and the actual share of the one that has begun.
    fn position(self, date: Date) -> f64 {
        let index = self.index(date);
        let (start, end) = (self.date(index), self.date(index + 1));
        f64::from(index) + days_between(start, date) as f64 / days_between(start, end) as f64
    }
}

impl Terms {
    /// Counted back from the last regular coupon; forward from the first if maturity is off its dates.
    fn cycle(&self) -> Cycle {
        let months = 12 / i32::from(self.frequency);
        let from = |anchor: Date| {
            let cycle = Cycle { anchor, months, end_of_month: false };
            let is_end = self.end_of_month && anchor == anchor.last_of_month();
            let at_ends = Cycle { end_of_month: is_end, ..cycle };
            // A first coupon on 28 August shows that 28 February is not meant as the month's end.
            let is_refuted = self
                .first_coupon
                .is_some_and(|date| cycle.contains(date) && !at_ends.contains(date));
            if is_refuted { cycle } else { at_ends }
        };
        let backward = from(self.last_coupon.unwrap_or(self.maturity));
        match (self.first_coupon, self.last_coupon) {
            (Some(first), None) if !backward.contains(first) => from(first),
            _ => backward,
        }
    }

    fn years(&self, cycle: Cycle, start: Date, end: Date) -> f64 {
        let periods = || (cycle.position(end) - cycle.position(start)) / f64::from(self.frequency);
        self.day_count.years(start, end).unwrap_or_else(periods)
    }

    /// The years to each date as the market counts them in a yield: by coupon periods.
    pub fn market_years(&self, settlement: Date) -> impl Fn(Date) -> f64 {
        let (cycle, terms) = (self.cycle(), *self);
        let (start, index) = (cycle.position(settlement), cycle.index(settlement));
        let start = match self.day_count {
            DayCount::Thirty360 | DayCount::ThirtyE360 => {
                let run = self.years(cycle, cycle.date(index), settlement);
                f64::from(index) + run * f64::from(self.frequency)
            }
            _ => start,
        };
        move |date| (cycle.position(date) - start) / f64::from(terms.frequency)
    }

    fn check(&self, settlement: Date) -> Result<()> {
        let Self { maturity, issue, first_coupon, last_coupon, .. } = *self;
        let named =
            [("issue", issue), ("first coupon", first_coupon), ("last coupon", last_coupon)];
        let dates = named.into_iter().filter_map(|(name, date)| Some((name, date?)));
        let dates: Vec<_> = dates.chain([("maturity", maturity)]).collect();
        for pair in dates.windows(2) {
            let ((name, date), (next_name, next)) = (pair[0], pair[1]);
            ensure!(
                date < next || date == next && name != "issue",
                "the {name} date, {date}, must come before the {next_name} date, {next}"
            );
        }
        let longest = LONGEST_PERIOD.min(3.0 / f64::from(self.frequency));
        let to_come = first_coupon.filter(|&first| first > settlement);
        let odd = [("first", issue.zip(to_come)), ("last", last_coupon.zip(Some(maturity)))];
        for (name, (start, end)) in odd.into_iter().filter_map(|(name, span)| Some((name, span?))) {
            ensure!(
                years_between(start, end) < longest,
                "the {name} coupon period, from {start} to {end}, is too long to be one"
            );
        }
        if let Some(first) = first_coupon {
            ensure!(
                issue.is_some() || first <= settlement,
                "the first coupon, on {first}, is still to come, so the issue date is needed"
            );
            ensure!(
                self.cycle().contains(first),
                "the first coupon, on {first}, is not a whole number of periods before the last"
            );
        }
        Ok(())
    }

    /// `settlement` must come before maturity.
    pub fn entitlement(&self, settlement: Date, holidays: &[Date]) -> Result<Entitlement> {
        // Vendors also call the latest coupon that was paid the last one. On a regular date it says nothing.
        let regular = Self { first_coupon: None, last_coupon: None, ..*self }.cycle();
        if self.last_coupon.is_some_and(|last| regular.contains(last)) {
            return Self { last_coupon: None, ..*self }.entitlement(settlement, holidays);
        }
        self.check(settlement)?;
        let cycle = self.cycle();
        // A bond that is quoted before its issue has earned nothing yet.
        let held_from = self.issue.map_or(settlement, |issue| issue.max(settlement));
        let mut index = cycle.index(held_from);
        if let Some(last) = self.last_coupon.filter(|&last| last < self.maturity) {
            index = index.min(cycle.index(last));
        }
        let mut start = self.issue.map_or(cycle.date(index), |issue| issue.max(cycle.date(index)));
        if let (Some(first), Some(issue)) =
            (self.first_coupon.filter(|&d| d > held_from), self.issue)
        {
            (index, start) = (cycle.index(first) - 1, issue);
        }
        let is_coupon =
            |&date: &Date| date < self.maturity && self.last_coupon.is_none_or(|last| date <= last);
        let dates = (index + 1..).map(|index| cycle.date(index)).take_while(is_coupon);
        let interest = |start, end| PRINCIPAL * self.coupon * self.years(cycle, start, end);
        let mut accrued = interest(start, held_from);
        let mut flows = Vec::new();
        for (index, end) in (index..).zip(dates.chain([self.maturity])) {
            let is_regular = (start, end) == (cycle.date(index), cycle.date(index + 1));
            let amount = match is_regular && self.day_count != DayCount::Actual360 {
                true => PRINCIPAL * self.coupon / f64::from(self.frequency),
                false => interest(start, end),
            };
            flows.push((end, amount));
            start = end;
        }
        let next = flows[0].0;
        if settlement > business_days_after(next, -self.ex_dividend_days, holidays) {
            (accrued, flows[0].1) = (-interest(settlement, next), 0.0);
        }
        flows.iter_mut().rev().take(1).for_each(|(_, amount)| *amount += PRINCIPAL);
        flows.retain(|&(_, amount)| amount != 0.0);
        Ok(Entitlement { flows, accrued })
    }
}
