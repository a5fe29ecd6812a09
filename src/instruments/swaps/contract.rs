//! A standard default swap, and what it is worth on a credit curve.

use std::sync::Arc;

use super::credit_curve::{BASIS_POINT, CreditCurve, Market};
use super::dates::{Dates, Roll, Term, staleness};
use super::discounting::Discounting;
use super::legs::Pricer;
use super::quote::{Quote, USUAL_RECOVERY, check_coupon, check_recovery};
use crate::data::date::Date;
use crate::error::{Result, ensure, error};
use crate::instruments::day_count::years_between;
use crate::words::percent;

#[derive(Clone, Debug)]
pub(crate) struct Terms {
    pub coupon: f64,
    /// Negative for protection sold.
    pub notional: f64,
    /// These two are otherwise the credit curve's.
    pub recovery: Option<f64>,
    pub discount: Option<Discounting>,
    pub holidays: Vec<Date>,
}

/// It is valued on its trade date.
#[derive(Clone, Debug)]
pub(crate) struct Cds {
    pub dates: Dates,
    pub terms: Terms,
}

/// The figures of a contract on one curve. Amounts are the holder's.
pub(crate) struct Valuation {
    pub recovery: f64,
    /// What the buyer pays at settlement, before accrued premium, as a share of the notional.
    pub upfront: f64,
    pub par_spread: f64,
    /// The upfront of a coupon of 1 less.
    pub annuity: f64,
    /// Without accrued premium, at the trade date.
    pub value: f64,
    /// The loss is paid, and the contract's value is gone. Accrued premium is owed either way.
    pub jump_to_default: f64,
}

impl Cds {
    pub fn new(dates: Dates, terms: Terms) -> Result<Self> {
        check_coupon(terms.coupon)?;
        terms.recovery.map(check_recovery).transpose()?;
        ensure!(terms.notional.abs() < 1e18, "`notional` must lie within ±1e18");
        Ok(Self { dates, terms })
    }

    /// What the seller pays back at settlement, as the buyer will pay a whole coupon.
    pub fn accrued(&self) -> f64 {
        self.premium(self.dates.accrued_days())
    }

    pub fn premium(&self, days: i64) -> f64 {
        self.terms.notional * self.terms.coupon * days as f64 / 360.0
    }

    /// The flat intensity by which the market converts between spreads and upfronts.
    pub fn flat_curve(&self, quote: Quote, usual: Option<&CreditCurve>) -> Result<CreditCurve> {
        let date = self.dates.trade;
        let market = Market {
            date,
            discount: self.discount(usual)?,
            roll: Roll::on(date),
            holidays: self.terms.holidays.clone(),
        };
        let quotes = [(Term::Until(self.dates.maturity), quote)];
        CreditCurve::bootstrap(None, Arc::new(market), self.recovery(usual), &quotes)
    }

    /// `usual` is the curve that the upfront comes from, if any.
    pub fn quoted_spread(&self, upfront: f64, usual: Option<&CreditCurve>) -> Result<f64> {
        let quote = Quote::Upfront { upfront, coupon: self.terms.coupon };
        Ok(self.flat_curve(quote, usual)?.pillars[0].par_spread)
    }

    fn recovery(&self, curve: Option<&CreditCurve>) -> f64 {
        self.terms.recovery.or(curve.map(|curve| curve.recovery)).unwrap_or(USUAL_RECOVERY)
    }

    pub fn discount(&self, curve: Option<&CreditCurve>) -> Result<Discounting> {
        let of_curve = |curve: &CreditCurve| {
            let Discounting { forwards, description } = &curve.market.discount;
            let forwards = forwards.after(years_between(curve.date(), self.dates.trade));
            Discounting { forwards, description: description.clone() }
        };
        self.terms.discount.clone().or_else(|| curve.map(of_curve)).ok_or_else(|| {
            error!("to convert a quote, give the contract `discount`: a rate, a curve or a model")
        })
    }

    /// An earlier curve is taken given that the name has survived since.
    pub fn valuation(&self, curve: &CreditCurve) -> Result<Valuation> {
        let (date, Dates { trade, maturity, .. }) = (curve.date(), &self.dates);
        ensure!(
            date <= *trade,
            "the credit curve is dated {date}, after the trade date {trade}; an older contract is \
             worth the same as cds(\"{date}\", \"{maturity}\", ...) with its coupon"
        );
        let (discount, recovery) = (self.discount(Some(curve))?, self.recovery(Some(curve)));
        let pricer = Pricer::new(&self.dates, &discount.forwards);
        let legs = pricer.legs(&curve.intensity.after(years_between(date, *trade)));
        let (upfront, notional) = (legs.upfront(self.terms.coupon, recovery), self.terms.notional);
        let value = notional * upfront * pricer.to_settlement;
        ensure!(value.is_finite(), "the discount factors overflow");
        Ok(Valuation {
            recovery,
            upfront,
            par_spread: legs.par_spread(recovery),
            annuity: legs.annuity,
            value,
            jump_to_default: notional * (1.0 - recovery) - value,
        })
    }

    /// The gain in value if the par spreads of some pillars rise by a basis point.
    pub fn cs01(&self, curve: &CreditCurve, is_bumped: impl Fn(usize) -> bool) -> Result<f64> {
        let bumped = curve.bumped_where(BASIS_POINT, is_bumped)?;
        Ok(self.valuation(&bumped)?.value - self.valuation(curve)?.value)
    }

    /// About figures on this curve.
    pub fn warnings(&self, curve: &CreditCurve) -> Vec<String> {
        let differs = self.terms.recovery.filter(|&own| (own - curve.recovery).abs() > 1e-12);
        let fixed_recovery = differs.map(|own| {
            format!(
                "the contract pays as if recovery were {}, but the curve's intensity rests on {}; \
                 leave out the contract's `recovery` to take the curve's",
                percent(own),
                percent(curve.recovery)
            )
        });
        let beyond = curve.extrapolation(years_between(curve.date(), self.dates.maturity));
        let stale = staleness("credit curve", curve.date(), self.dates.trade);
        [fixed_recovery, beyond, stale].into_iter().flatten().collect()
    }
}
