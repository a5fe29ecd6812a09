//! When a tranche or basket pays protection and premiums.
//!
//! With the discount factor `D`, a period from `s` to `t` and its middle `m`:
//!
//! ```text
//!                          protection   premium, on the notional N
//! Schirm (2003)            D(t)         (t - s) D(t) N(s)
//! Hull and White (2004)    D(m)         (t - s) D(t) N(t) + (m - s) D(m) (N(s) - N(t))
//! ```
//!
//! ISDA's legs are the second, on the dates and with the day count of a standard default swap.

use jiff::ToSpan;

use super::terms::{Discount, payment_times};
use crate::data::date::Date;
use crate::error::{Result, ensure, error};
use crate::instruments::day_count::years_between;
use crate::instruments::swaps::dates::{Dates, check_year};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Convention {
    PeriodEnd,
    Market,
    Isda,
}

impl Convention {
    pub const NAMES: [(&str, Self); 3] =
        [("period_end", Self::PeriodEnd), ("market", Self::Market), ("isda", Self::Isda)];
}

/// The values of a contract's payments, for a notional of 1.
pub(super) struct Schedule {
    /// The ends of the periods.
    pub times: Vec<f64>,
    /// By period, with a zero after the last: the value of protection for a loss in it, and that
    /// of the premiums of 1 a year which a write-down in it cancels.
    pub protection: Vec<f64>,
    pub cancelled: Vec<f64>,
    /// Of all those premiums.
    pub annuity: f64,
    /// A whole sentence.
    pub description: String,
}

/// In years from now. A premium is earned between the first two.
struct Period {
    opens: f64,
    closes: f64,
    paid: f64,
}

const MIDDLE: &str = "Defaults fall in the middle of a period, and pay protection and accrued \
                      premium then. The premium is on the notional left at a period's end";

impl Schedule {
    /// `today` is the portfolio's date.
    pub fn new(
        convention: Convention,
        (maturity, frequency): (f64, usize),
        (discount, today): (&Discount, Option<Date>),
    ) -> Result<Self> {
        let times = payment_times(maturity, frequency)?;
        let spans = [0.0].iter().chain(&times).zip(&times);
        let periods: Vec<Period> =
            spans.map(|(&opens, &closes)| Period { opens, closes, paid: closes }).collect();
        match convention {
            Convention::PeriodEnd => {
                let mut schedule = Self::of(&periods, 1.0, discount, |period| period.closes)?;
                schedule.description = "Both legs pay at the end of each period, the premium on \
                                        the notional left at its start."
                    .into();
                Ok(schedule)
            }
            Convention::Market => {
                let description = format!("{MIDDLE} (legs: \"market\").");
                Ok(Self { description, ..Self::of(&periods, 1.0, discount, middle)? })
            }
            Convention::Isda => {
                ensure!(frequency == 4, "ISDA's legs are quarterly; leave `frequency` out");
                let today =
                    today.ok_or_else(|| error!("ISDA's legs need the portfolio's `date`"))?;
                check_year(today)?;
                let end = today + ((maturity * 365.0 + 1e-6) as i64).days();
                Self::dated(&Dates::new(today, end, &[])?, discount)
            }
        }
    }

    /// `rate` is the premium that a year earns, and `default` the time at which a period's losses
    /// are paid, with the premium that they have earned.
    fn of(
        periods: &[Period],
        rate: f64,
        discount: &Discount,
        default: fn(&Period) -> f64,
    ) -> Result<Self> {
        let factors = |time: fn(&Period) -> f64| {
            discount.factors(&periods.iter().map(time).collect::<Vec<_>>())
        };
        let (at_payment, mut protection) = (factors(|period| period.paid)?, factors(default)?);
        let (mut cancelled, mut annuity) = (vec![0.0; periods.len() + 1], 0.0);
        for (k, period) in periods.iter().enumerate().rev() {
            annuity += rate * (period.closes - period.opens) * at_payment[k];
            cancelled[k] = annuity - rate * (default(period) - period.opens) * protection[k];
        }
        protection.push(0.0);
        let times = periods.iter().map(|period| period.closes).collect();
        Ok(Self { times, protection, cancelled, annuity, description: String::new() })
    }

    /// Values are clean, and as paid when cash settles. A date stands for the end of its day.
    fn dated(dates: &Dates, discount: &Discount) -> Result<Self> {
        let years = |date: Date| years_between(dates.trade, date);
        let periods = dates.periods.iter().map(|period| Period {
            opens: years(period.start - 1.day()),
            closes: years(period.end - 1.day()),
            paid: years(period.payment),
        });
        let mut schedule = Self::of(&periods.collect::<Vec<_>>(), 365.0 / 360.0, discount, middle)?;
        let to_settlement = discount.factors(&[years(dates.settlement)])?[0];
        let values = schedule.protection.iter_mut().chain(&mut schedule.cancelled);
        values.for_each(|value| *value /= to_settlement);
        let description = format!(
            "{MIDDLE}, by actual/360 until {}; the upfront is clean (legs: \"isda\").",
            dates.maturity
        );
        let annuity = schedule.annuity / to_settlement - dates.accrued_days() as f64 / 360.0;
        Ok(Self { annuity, description, ..schedule })
    }

    pub fn maturity(&self) -> f64 {
        self.times[self.times.len() - 1]
    }

    /// What the protection and the annuity gain from a loss and a write-down that stand at the end
    /// of one period. Summed over the periods, that gives both legs.
    pub fn weights(&self, period: usize) -> (f64, f64) {
        let step = |values: &[f64]| values[period] - values[period + 1];
        (step(&self.protection), -step(&self.cancelled))
    }
}

/// Of what is left of the period.
fn middle(period: &Period) -> f64 {
    (period.opens.max(0.0) + period.closes) / 2.0
}
