//! A discount curve bootstrapped from deposits and swaps, as ISDA's standard model builds it.
//!
//! Every contract starts on the spot date. With the discount factor P, a rate r that is paid on
//! the dates t₁ … tₙ satisfies
//!
//! ```text
//! r Σ accrual(tᵢ₋₁, tᵢ) P(tᵢ) = P(spot) - P(tₙ)
//! ```
//!
//! since one curve both discounts and sets the floating rate. A deposit pays once. The forward
//! rate is constant between maturities, and each quote in turn sets the step that ends at its own.

use jiff::ToSpan;

use super::dates::{LONGEST_YEARS, check_year};
use super::discounting::Discounting;
use crate::data::date::Date;
use crate::data::extrapolation::far_beyond;
use crate::data::maturity::Maturity;
use crate::data::zero_curve::ZeroCurve;
use crate::error::{Result, bail, ensure, error};
use crate::instruments::business_days::{business_days_after, following, modified_following};
use crate::instruments::day_count::{DayCount, years_between};
use crate::instruments::schedule::Schedule;
use crate::instruments::step_curve::StepCurve;
use crate::math::root::rising_root;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Instrument {
    Deposit,
    Swap,
    OvernightSwap,
}

impl Instrument {
    pub const NAMES: [(&str, Self); 3] =
        [("deposit", Self::Deposit), ("swap", Self::Swap), ("overnight swap", Self::OvernightSwap)];

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct RateQuote {
    pub instrument: Instrument,
    pub tenor: Maturity,
    pub rate: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Conventions {
    /// Of the swaps' fixed leg.
    pub frequency: u8,
    pub day_count: DayCount,
    pub deposit_day_count: DayCount,
    /// Business days to the spot date.
    pub settlement_lag: usize,
    pub holidays: Vec<Date>,
}

impl Conventions {
    /// Those of the US dollar.
    pub fn usual(is_overnight: bool) -> Self {
        Self {
            frequency: if is_overnight { 1 } else { 2 },
            day_count: if is_overnight { DayCount::Actual360 } else { DayCount::Thirty360 },
            deposit_day_count: DayCount::Actual360,
            settlement_lag: 2,
            holidays: Vec::new(),
        }
    }

    /// They count back from the maturity, so that only the first period may be short.
    fn payment_dates(&self, spot: Date, quote: RateQuote) -> Result<Vec<Date>> {
        let years = quote.tenor.years();
        ensure!(years <= LONGEST_YEARS.into(), "a tenor is {LONGEST_YEARS} years at most");
        let whole = |count: f64| {
            Some(count.round() as i64).filter(|&n| n > 0 && (count - n as f64).abs() < 1e-9)
        };
        let Some(months) = whole(12.0 * years) else {
            let days = whole(52.0 * years).map(|weeks| 7 * weeks).or(whole(365.0 * years));
            let Some(days @ 1..=365) = days else {
                bail!("a tenor is whole months, or else days or weeks within a year")
            };
            return Ok(vec![following(spot + days.days(), &self.holidays)]);
        };
        let step = match quote.instrument {
            Instrument::Deposit => months as usize,
            _ => 12 / usize::from(self.frequency),
        };
        let dates = (1..=months).rev().step_by(step).map(|months| spot + months.months());
        let mut dates: Vec<Date> = dates.map(|d| modified_following(d, &self.holidays)).collect();
        dates.reverse();
        Ok(dates)
    }

    fn accrual(&self, instrument: Instrument, start: Date, end: Date) -> f64 {
        let count = match instrument {
            Instrument::Deposit => self.deposit_day_count,
            _ => self.day_count,
        };
        let years = |count: DayCount| count.years(Schedule::new(end, 1, false), start, end);
        match count {
            // Swaps use the bond basis, which has no rule for February.
            DayCount::Thirty360 => {
                years(DayCount::ThirtyE360) + f64::from(end.day() == 31 && start.day() < 30) / 360.0
            }
            DayCount::ActualActual => years(DayCount::ActualActualIsda),
            count => years(count),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct SwapCurve {
    pub date: Date,
    pub spot: Date,
    pub conventions: Conventions,
    /// Each with its maturity, ascending. There is at least one.
    pub quotes: Vec<(RateQuote, Date)>,
    /// In years of 365 days from the curve's date.
    pub forwards: StepCurve,
}

impl SwapCurve {
    pub fn bootstrap(date: Date, quotes: &[RateQuote], conventions: Conventions) -> Result<Self> {
        check_year(date)?;
        ensure!(!quotes.is_empty(), "give rates by tenor as `deposits`, `swaps` or `overnight`");
        let has = |instrument| quotes.iter().any(|quote| quote.instrument == instrument);
        ensure!(
            !(has(Instrument::Swap) && has(Instrument::OvernightSwap)),
            "`swaps` and `overnight` lie on different curves; give one of them"
        );
        let (lag, frequency) = (conventions.settlement_lag, conventions.frequency);
        ensure!(lag <= 30, "`settlement_lag` is from 0 to 30 business days, not {lag}");
        ensure!([1, 2, 4, 12].contains(&frequency), "`frequency` is 1, 2, 4 or 12");
        let spot = business_days_after(date, lag as i32, &conventions.holidays);
        let mut quotes = quotes.to_vec();
        quotes.sort_by(|a, b| a.tenor.years().total_cmp(&b.tenor.years()));
        let forwards = StepCurve::flat(0.0);
        let mut curve = Self { date, spot, conventions, quotes: Vec::new(), forwards };
        for quote in quotes {
            let place = format!("the {} {}", quote.tenor, quote.instrument.name());
            curve.extend(quote).map_err(|error| error.at(place))?;
        }
        Ok(curve)
    }

    fn extend(&mut self, quote: RateQuote) -> Result<()> {
        ZeroCurve::flat(quote.rate)?;
        let dates = self.conventions.payment_dates(self.spot, quote)?;
        let (date, maturity) = (self.date, dates[dates.len() - 1]);
        let time = |later: Date| years_between(date, later);
        ensure!(maturity > self.spot, "`holidays` leave no business day on which it could end");
        if let Some(&(RateQuote { instrument, tenor, .. }, last)) = self.quotes.last() {
            let other = instrument.name();
            ensure!(last < maturity, "it does not end after the {tenor} {other}; give only one");
            self.forwards.push(time(last), 0.0);
        }
        let coupon = |(&start, &end): (&Date, &Date)| {
            (time(end), quote.rate * self.conventions.accrual(quote.instrument, start, end))
        };
        let starts = std::iter::once(&self.spot).chain(&dates);
        let principal = [(time(self.spot), -1.0), (time(maturity), 1.0)];
        let payments: Vec<_> = starts.zip(&dates).map(coupon).chain(principal).collect();
        let borrowers_value = |forward: f64| {
            self.forwards.set_last_rate(forward);
            -payments.iter().map(|&(time, amount)| amount * self.forwards.decay(time)).sum::<f64>()
        };
        let forward = rising_root(borrowers_value, quote.rate, 0.01, 3.0).ok_or_else(|| {
            error!("no forward rate gives {} after the shorter quotes; check them", quote.rate)
        })?;
        self.forwards.set_last_rate(forward);
        self.quotes.push((quote, maturity));
        Ok(())
    }

    /// The years to each quote's maturity.
    pub fn times(&self) -> impl Iterator<Item = f64> + Clone {
        self.quotes.iter().map(|&(_, maturity)| years_between(self.date, maturity))
    }

    pub fn longest(&self) -> f64 {
        self.times().fold(0.0, f64::max)
    }

    pub fn extrapolation(&self, years: f64) -> Option<String> {
        far_beyond([years], self.longest())
    }

    /// Continuously compounded.
    pub fn zero_yield(&self, years: f64) -> f64 {
        if years > 0.0 { self.forwards.integral(years) / years } else { self.forwards.rate(0.0) }
    }

    pub fn zero_curve(&self) -> ZeroCurve {
        ZeroCurve::Points(self.times().map(|years| (years, self.zero_yield(years))).collect())
    }

    /// For a trade on the curve's date or later.
    pub fn discounting(&self, trade: Date) -> Result<Discounting> {
        let date = self.date;
        ensure!(date <= trade, "the swap curve is dated {date}, after the trade date {trade}");
        Ok(Discounting {
            forwards: self.forwards.after(years_between(date, trade)),
            description: format!("Discounting is by the swap curve of {date}."),
        })
    }
}
