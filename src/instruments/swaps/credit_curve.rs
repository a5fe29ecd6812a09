//! One name's default intensity, bootstrapped from the quotes of its default swaps.
//!
//! The intensity is constant between the swaps' maturities. Each quote in turn, from the shortest,
//! sets the step that ends at its maturity.

use std::sync::Arc;

use super::dates::{Dates, Roll, Term};
use super::discounting::Discounting;
use super::legs::Pricer;
use super::quote::{Quote, check_recovery};
use crate::data::date::Date;
use crate::data::extrapolation::far_beyond;
use crate::data::reading::Reading;
use crate::error::{Result, ensure};
use crate::instruments::day_count::years_between;
use crate::instruments::step_curve::StepCurve;
use crate::words;

pub(crate) const BASIS_POINT: f64 = 1e-4;

/// What all the quotes of a day share.
#[derive(Clone, Debug)]
pub(crate) struct Market {
    pub date: Date,
    pub discount: Discounting,
    pub roll: Roll,
    pub holidays: Vec<Date>,
}

/// One quoted swap.
#[derive(Clone, Debug)]
pub(crate) struct Pillar {
    pub term: Term,
    pub dates: Arc<Dates>,
    pub quote: Quote,
    pub par_spread: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct CreditCurve {
    pub name: Option<String>,
    pub market: Arc<Market>,
    pub recovery: f64,
    /// In years of 365 days from the curve's date, with a step for each pillar.
    pub intensity: StepCurve,
    /// By maturity, and at least one.
    pub pillars: Vec<Pillar>,
    /// Of a file that held only this curve.
    pub reading: Option<Arc<Reading>>,
}

impl CreditCurve {
    pub fn bootstrap(
        name: Option<String>,
        market: Arc<Market>,
        recovery: f64,
        quotes: &[(Term, Quote)],
    ) -> Result<Self> {
        ensure!(!quotes.is_empty(), "a credit curve needs at least one quote");
        let pillar = |&(term, quote): &(Term, Quote)| {
            let maturity = term.maturity(market.date, market.roll)?;
            let dates = Dates::new(market.date, maturity, &market.holidays);
            let dates = Arc::new(dates.map_err(|error| error.at(term))?);
            Ok(Pillar { term, dates, quote, par_spread: 0.0 })
        };
        let mut pillars = quotes.iter().map(pillar).collect::<Result<Vec<_>>>()?;
        pillars.sort_by_key(|pillar| pillar.dates.maturity);
        for [first, second] in pillars.array_windows() {
            let (one, other, maturity) = (first.term, second.term, first.dates.maturity);
            ensure!(maturity < second.dates.maturity, "{one} and {other} both end on {maturity}");
        }
        let intensity = StepCurve::flat(0.0);
        Self { name, market, recovery, intensity, pillars, reading: None }.fitted(false)
    }

    fn fitted(mut self, may_be_negative: bool) -> Result<Self> {
        check_recovery(self.recovery)?;
        let (mut intensity, mut last) = (StepCurve::flat(0.0), None);
        for pillar in &mut self.pillars {
            if let Some(knot) = last.replace(years_between(self.market.date, pillar.dates.maturity))
            {
                intensity.push(knot, 0.0);
            }
            let pricer = Pricer::new(&pillar.dates, &self.market.discount.forwards);
            let fit =
                pillar.quote.fit_last_step(&mut intensity, &pricer, self.recovery, may_be_negative);
            fit.map_err(|error| error.at(pillar.term))?;
            pillar.par_spread = match pillar.quote {
                Quote::ParSpread(spread) => spread,
                _ => pricer.legs(&intensity).par_spread(self.recovery),
            };
        }
        Ok(Self { intensity, ..self })
    }

    pub fn date(&self) -> Date {
        self.market.date
    }

    pub fn survival(&self, years: f64) -> f64 {
        self.intensity.decay(years)
    }

    /// The years to the longest quote's maturity.
    pub fn longest(&self) -> f64 {
        years_between(self.date(), self.pillars[self.pillars.len() - 1].dates.maturity)
    }

    /// The warning for a figure that rests on the last intensity long after its quote.
    pub fn extrapolation(&self, years: f64) -> Option<String> {
        far_beyond([years], self.longest())
    }

    /// With every par spread higher by so much, as a decimal.
    pub fn bumped(&self, by: f64) -> Result<Self> {
        self.bumped_where(by, |_| true)
    }

    /// With the par spreads of some pillars higher. Such a curve only serves a difference, so an
    /// intensity near zero may cross it.
    pub fn bumped_where(&self, by: f64, is_bumped: impl Fn(usize) -> bool) -> Result<Self> {
        let mut curve = self.clone();
        for (k, pillar) in curve.pillars.iter_mut().enumerate() {
            pillar.quote =
                Quote::ParSpread(pillar.par_spread + if is_bumped(k) { by } else { 0.0 });
        }
        curve.fitted(true).map_err(|error| error.at("with the spreads moved"))
    }

    /// As a market that could be: with one pillar's par spread moved or all, and no negative
    /// intensity.
    pub fn scenario(&self, by: f64, term: Option<Term>) -> Result<Self> {
        let position = |term: Term| {
            let maturity = term.maturity(self.date(), self.market.roll)?;
            let terms = self.pillars.iter().map(|pillar| pillar.term.to_string());
            let found = self.pillars.iter().position(|pillar| pillar.dates.maturity == maturity);
            found.ok_or_else(|| words::unknown("tenor", &term.to_string(), terms))
        };
        let only = term.map(position).transpose()?;
        self.bumped_where(by, |k| only.is_none_or(|only| k == only))?.fitted(false)
    }

    /// From the same quotes.
    pub fn with_recovery(&self, recovery: f64) -> Result<Self> {
        Self { recovery, ..self.clone() }.fitted(false)
    }
}
