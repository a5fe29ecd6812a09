//! Swap curves, credit curves and default swaps, as they are saved. A curve keeps its quotes and
//! conventions, and is bootstrapped again.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::data::date::{Date, parse_date};
use crate::data::maturity::Maturity;
use crate::error::{Result, error};
use crate::instruments::day_count::DayCount;
use crate::instruments::step_curve::StepCurve;
use crate::instruments::swaps::contract::{Cds, Terms};
use crate::instruments::swaps::credit_curve::{CreditCurve, Market, Pillar};
use crate::instruments::swaps::credit_curves::CreditCurves;
use crate::instruments::swaps::dates::{Dates, Roll, Term};
use crate::instruments::swaps::discounting::Discounting;
use crate::instruments::swaps::quote::{Quote, QuoteKind};
use crate::instruments::swaps::swap_curve::{Conventions, Instrument, RateQuote, SwapCurve};
use crate::words::choose;

fn written(dates: &[Date]) -> Vec<String> {
    dates.iter().map(Date::to_string).collect()
}

fn dates(written: &[String]) -> Result<Vec<Date>> {
    written.iter().map(|date| parse_date(date)).collect()
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct SavedSwapCurve {
    date: String,
    /// Instrument, tenor and rate.
    quotes: Vec<(String, String, f64)>,
    frequency: u8,
    day_count: String,
    deposit_day_count: String,
    settlement_lag: usize,
    holidays: Vec<String>,
}

impl SavedSwapCurve {
    pub fn new(curve: &SwapCurve) -> Self {
        let (conventions, quotes) = (&curve.conventions, curve.quotes.iter());
        let name = |count: DayCount| DayCount::NAMES[count as usize].0.to_owned();
        Self {
            date: curve.date.to_string(),
            quotes: quotes
                .map(|(quote, _)| {
                    (quote.instrument.name().into(), quote.tenor.to_string(), quote.rate)
                })
                .collect(),
            frequency: conventions.frequency,
            day_count: name(conventions.day_count),
            deposit_day_count: name(conventions.deposit_day_count),
            settlement_lag: conventions.settlement_lag,
            holidays: written(&conventions.holidays),
        }
    }

    pub fn restore(self) -> Result<SwapCurve> {
        let quote = |(instrument, tenor, rate): &(String, String, f64)| {
            Ok(RateQuote {
                instrument: choose("instrument", instrument, &Instrument::NAMES)?,
                tenor: Maturity::parse(tenor).ok_or_else(|| error!("`{tenor}` is not a tenor"))?,
                rate: *rate,
            })
        };
        let conventions = Conventions {
            frequency: self.frequency,
            day_count: DayCount::parse(&self.day_count)?,
            deposit_day_count: DayCount::parse(&self.deposit_day_count)?,
            settlement_lag: self.settlement_lag,
            holidays: dates(&self.holidays)?,
        };
        let quotes = self.quotes.iter().map(quote).collect::<Result<Vec<_>>>()?;
        SwapCurve::bootstrap(parse_date(&self.date)?, &quotes, conventions)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SavedDiscounting {
    description: String,
    knots: Vec<f64>,
    forwards: Vec<f64>,
}

impl SavedDiscounting {
    fn new(Discounting { forwards, description }: &Discounting) -> Self {
        let (knots, forwards) = (forwards.knots().to_vec(), forwards.rates().to_vec());
        Self { description: description.clone(), knots, forwards }
    }

    fn restore(self) -> Result<Discounting> {
        let forwards = StepCurve::new(&self.knots, &self.forwards)?;
        Ok(Discounting { forwards, description: self.description })
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SavedMarket {
    date: String,
    discount: SavedDiscounting,
    roll: String,
    holidays: Vec<String>,
}

impl SavedMarket {
    fn new(market: &Market) -> Self {
        Self {
            date: market.date.to_string(),
            discount: SavedDiscounting::new(&market.discount),
            roll: Roll::NAMES[market.roll as usize].0.into(),
            holidays: written(&market.holidays),
        }
    }

    fn restore(self) -> Result<Arc<Market>> {
        Ok(Arc::new(Market {
            date: parse_date(&self.date)?,
            discount: self.discount.restore()?,
            roll: choose("roll", &self.roll, &Roll::NAMES)?,
            holidays: dates(&self.holidays)?,
        }))
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SavedName {
    name: Option<String>,
    recovery: f64,
    /// Tenor, kind, number and coupon.
    quotes: Vec<(String, String, f64, Option<f64>)>,
}

impl SavedName {
    fn new(curve: &CreditCurve) -> Self {
        let quote = |pillar: &Pillar| {
            let (kind, number, coupon) = pillar.quote.parts();
            (pillar.term.to_string(), kind.name().into(), number, coupon)
        };
        let quotes = curve.pillars.iter().map(quote).collect();
        Self { name: curve.name.clone(), recovery: curve.recovery, quotes }
    }

    fn restore(self, market: &Arc<Market>) -> Result<CreditCurve> {
        let quote = |(term, kind, number, coupon): (String, String, _, _)| {
            let kind = choose("kind of quote", &kind, &QuoteKind::NAMES)?;
            Ok((Term::parse(&term)?, Quote::new(Some(kind), number, coupon)?))
        };
        let quotes = self.quotes.into_iter().map(quote).collect::<Result<Vec<_>>>()?;
        CreditCurve::bootstrap(self.name, market.clone(), self.recovery, &quotes)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct SavedCreditCurve {
    market: SavedMarket,
    curve: SavedName,
}

impl SavedCreditCurve {
    pub fn new(curve: &CreditCurve) -> Self {
        Self { market: SavedMarket::new(&curve.market), curve: SavedName::new(curve) }
    }

    pub fn restore(self) -> Result<CreditCurve> {
        self.curve.restore(&self.market.restore()?)
    }
}

/// Runs of names that share their market.
#[derive(Serialize, Deserialize)]
pub(crate) struct SavedCreditCurves(Vec<(SavedMarket, Vec<SavedName>)>);

impl SavedCreditCurves {
    pub fn new(curves: &CreditCurves) -> Self {
        let curves: Vec<&CreditCurve> = curves.iter().map(|(_, curve)| curve).collect();
        let runs = curves.chunk_by(|a, b| Arc::ptr_eq(&a.market, &b.market));
        let names = |run: &[&CreditCurve]| run.iter().copied().map(SavedName::new).collect();
        Self(runs.map(|run| (SavedMarket::new(&run[0].market), names(run))).collect())
    }

    pub fn restore(self) -> Result<CreditCurves> {
        let mut curves = Vec::new();
        for (market, names) in self.0 {
            let market = market.restore()?;
            for name in names {
                curves.push(name.restore(&market)?);
            }
        }
        CreditCurves::new(curves)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct SavedCds {
    date: String,
    maturity: String,
    coupon: f64,
    notional: f64,
    recovery: Option<f64>,
    discount: Option<SavedDiscounting>,
    holidays: Vec<String>,
}

impl SavedCds {
    pub fn new(Cds { dates, terms }: &Cds) -> Self {
        Self {
            date: dates.trade.to_string(),
            maturity: dates.maturity.to_string(),
            coupon: terms.coupon,
            notional: terms.notional,
            recovery: terms.recovery,
            discount: terms.discount.as_ref().map(SavedDiscounting::new),
            holidays: written(&terms.holidays),
        }
    }

    pub fn restore(self) -> Result<Cds> {
        let Self { date, maturity, coupon, notional, recovery, discount, holidays } = self;
        let discount = discount.map(SavedDiscounting::restore).transpose()?;
        let terms = Terms { coupon, notional, recovery, discount, holidays: dates(&holidays)? };
        Cds::new(Dates::new(parse_date(&date)?, parse_date(&maturity)?, &terms.holidays)?, terms)
    }
}
