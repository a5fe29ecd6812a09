//! One row of a file as a quote.

use super::doubts::{Doubt, Doubts};
use super::fields::{
    ACCRUED, ASK, BID, CLASS, CLEAN, COUPON, DATE, DAY_COUNT, DIRTY, FIRST_COUPON, FREQUENCY, ID,
    ISSUE, LAST_COUPON, MATURITY, PRICE, SETTLEMENT,
};
use super::flows::FlowFile;
use super::{BondOptions, latest_year, needed};
use crate::bonds::day_count::{DayCount, business_days_after, years_between};
use crate::bonds::payments::{Payment, implied_yield, value_and_duration};
use crate::bonds::quotes::Quote;
use crate::bonds::schedule::{Entitlement, PRINCIPAL, Terms, parse_frequency};
use crate::data::date::{Date, days_between};
use crate::data::read::Units;
use crate::data::read::records::{Field, Record};
use crate::error::{Result, bail, ensure, error};

/// The class of quotes that have none.
const NO_CLASS: &str = "bonds";
const MAX_YEARS: f64 = 200.0;
/// Prices outside this range are not per 100.
const PRICES: std::ops::Range<f64> = 2.5..400.0;
const YIELDS: std::ops::Range<f64> = -0.1..0.5;
/// Settlement and business-day rules move a date by no more days than this.
const SLACK_DAYS: i64 = 7;
/// What rounding can do to money per 100.
const ROUNDING: f64 = 0.011;

pub(super) struct Reader<'a> {
    pub options: &'a BondOptions,
    pub flows: Option<FlowFile>,
    /// Of a coupon that states none.
    pub units: Units,
    pub doubts: Doubts,
}

/// What a row says, with money per 100.
struct Row<'a> {
    record: Record<'a>,
    id: String,
    date: Date,
    settlement: Date,
    price: f64,
    is_dirty: bool,
    accrued: Option<f64>,
    coupon: Option<f64>,
    maturity: Option<Date>,
    frequency: Option<u8>,
    day_count: DayCount,
    /// Issue, first coupon and last coupon.
    dates: [Option<Date>; 3],
}

fn place(record: Record) -> String {
    record.text(&ID).map_or_else(|| record.place(), |id| format!("{}, `{id}`", record.place()))
}

fn worded<T>(record: Record, field: &Field, parse: fn(&str) -> Result<T>) -> Result<Option<T>> {
    record.text(field).map(parse).transpose().map_err(|error| record.fault(field, error))
}

impl Reader<'_> {
    /// `None` for a row that is left out.
    pub fn quote(&mut self, record: Record) -> Result<Option<Quote>> {
        let Some(row) = self.row(record)? else {
            self.doubts.add(Doubt::NoPrice, || place(record));
            return Ok(None);
        };
        self.complete(&row).map_err(|error| error.at(place(record)))
    }

    fn money(&self, record: Record, field: &Field) -> Result<Option<f64>> {
        Ok(record.number(field)?.map(|amount| amount * self.options.scale()))
    }

    /// The price, whether it is dirty, and the accrued interest that the row states or implies.
    fn price(&mut self, record: Record) -> Result<Option<(f64, bool, Option<f64>)>> {
        let money = |field| self.money(record, field);
        let (clean, dirty, accrued) = (money(&CLEAN)?, money(&DIRTY)?, money(&ACCRUED)?);
        let (plain, market) = (money(&PRICE)?, money(&BID)?.zip(money(&ASK)?));
        if let Some(dirty) = dirty {
            let implied = clean.map(|clean| dirty - clean);
            if implied.zip(accrued).is_some_and(|(a, b)| (a - b).abs() > ROUNDING) {
                self.doubts.add(Doubt::Inconsistent, || place(record));
            }
            return Ok(Some((dirty, true, accrued.or(implied))));
        }
        if let Some(price) = clean.or(plain) {
            return Ok(Some((price, clean.is_none() && self.options.is_dirty, accrued)));
        }
        let Some((bid, ask)) = market else { return Ok(None) };
        if bid > ask {
            self.doubts.add(Doubt::Crossed, || place(record));
        }
        // A side that is not quoted is often written as zero.
        ensure!(
            bid.min(ask) > 0.0 && bid.max(ask) < 2.0 * bid.min(ask),
            "{}: the bid {bid} and the ask {ask} are too far apart to give a price",
            place(record)
        );
        Ok(Some(((bid + ask) / 2.0, self.options.is_dirty, accrued)))
    }

    fn row<'a>(&mut self, record: Record<'a>) -> Result<Option<Row<'a>>> {
        let Some((price, is_dirty, accrued)) = self.price(record)? else { return Ok(None) };
        let options = self.options;
        let settlement = record.date(&SETTLEMENT)?;
        let date = needed(record, &DATE, record.date(&DATE)?.or(options.date).or(settlement))?;
        let lagged = || business_days_after(date, options.settlement_lag as i32, &options.holidays);
        let ahead = |field| record.date_until(field, latest_year(date));
        let begun = |field| record.date_until(field, i32::from(date.year()) + 5);
        Ok(Some(Row {
            record,
            id: record.text(&ID).map_or_else(|| record.place(), str::to_owned),
            date,
            settlement: settlement.unwrap_or_else(lagged),
            price,
            is_dirty,
            accrued,
            coupon: record.rate(&COUPON, self.units)?,
            maturity: ahead(&MATURITY)?,
            frequency: worded(record, &FREQUENCY, parse_frequency)?.or(options.frequency),
            day_count: worded(record, &DAY_COUNT, DayCount::parse)?.unwrap_or(options.day_count),
            dates: [begun(&ISSUE)?, begun(&FIRST_COUPON)?, ahead(&LAST_COUPON)?],
        }))
    }

    fn check(&self, row: &Row) -> Result<()> {
        let Row { price, date, settlement, .. } = *row;
        ensure!(price > 0.0, "the price must be positive, and is {price}");
        if self.options.face.is_none() && !PRICES.contains(&price) {
            let face = if price < PRICES.start { 1 } else { 1000 };
            bail!(
                "the price {price} looks like one per {face} of principal rather than per 100; \
                 say which with #{{ face: {face} }} or #{{ face: 100 }}"
            );
        }
        ensure!(date <= settlement, "it settles on {settlement}, before the quote on {date}");
        if let Some(coupon) = row.coupon {
            ensure!(
                (0.0..1.0).contains(&coupon),
                "a coupon of {}% is not possible",
                100.0 * coupon
            );
        }
        Ok(())
    }

    fn complete(&mut self, row: &Row) -> Result<Option<Quote>> {
        let Row { record, settlement, .. } = *row;
        let listed = self.flows.as_ref().map(|file| file.of_bond(&row.id, row.date));
        let last_listed = || Some(listed.as_ref()?.as_ref().ok()?.last()?.0);
        let Some(maturity) = row.maturity.or_else(last_listed) else {
            listed.transpose()?;
            bail!("the maturity is missing")
        };
        if maturity <= settlement {
            ensure!(
                self.options.drops_matured,
                "the bond has matured by {settlement}, on {maturity}; leave such rows out with #{{ matured: \"drop\" }}"
            );
            self.doubts.add(Doubt::Matured, || place(record));
            return Ok(None);
        }
        self.check(row)?;
        let end = maturity.max(last_listed().unwrap_or(maturity));
        ensure!(
            years_between(settlement, end) <= MAX_YEARS && end.year() < 9000,
            "it runs until {end}, beyond the limit of {MAX_YEARS} years"
        );
        let listed = listed.transpose()?;
        let terms = self.terms(row, maturity, listed.as_deref());
        let (flows, accrued) = match listed {
            Some(listed) => self.listed(row, &terms, listed)?,
            None => self.built(row, terms)?,
        };
        let dirty_price = match accrued {
            _ if row.is_dirty => row.price,
            Some(accrued) => row.price + accrued,
            None => bail!("a clean price needs the accrued interest or the coupon"),
        };
        let timed = |years: &dyn Fn(Date) -> f64| -> Vec<Payment> {
            flows.iter().map(|&(date, amount)| (years(date), amount)).collect()
        };
        let measures = |payments: Vec<Payment>| {
            let rate = implied_yield(&payments, dirty_price, 0.0)?;
            Some((rate, value_and_duration(&payments, rate).1))
        };
        let (ytm, duration) = measures(timed(&|date| years_between(settlement, date)))
            .ok_or_else(|| error!("no yield gives the dirty price {dirty_price}"))?;
        if !YIELDS.contains(&ytm) {
            self.doubts.add(Doubt::Yield, || format!("{}: {:.1}%", place(record), 100.0 * ytm));
        }
        let per_year = f64::from(terms.frequency);
        let market = measures(timed(&terms.market_years(settlement)))
            .map(|(rate, years)| {
                (per_year * (rate / per_year).exp_m1(), years * (-rate / per_year).exp())
            })
            .filter(|(rate, years)| rate.is_finite() && years.is_finite());
        let (market_ytm, modified_duration) = market.unzip();
        let class = record.text(&CLASS).or(self.options.class.as_deref()).unwrap_or(NO_CLASS);
        Ok(Some(Quote {
            id: row.id.clone(),
            class: class.to_owned(),
            date: row.date,
            settlement,
            issue: terms.issue,
            maturity,
            coupon: row.coupon,
            dirty_price,
            accrued,
            flows: flows.into(),
            ytm,
            duration,
            market_ytm,
            modified_duration,
        }))
    }

    fn terms(&self, row: &Row, maturity: Date, listed: Option<&[(Date, f64)]>) -> Terms {
        let [issue, first_coupon, last_coupon] = row.dates;
        Terms {
            coupon: row.coupon.unwrap_or_default(),
            frequency: row.frequency.or(listed.and_then(frequency_of)).unwrap_or(1),
            day_count: row.day_count,
            maturity,
            issue,
            first_coupon,
            last_coupon,
            end_of_month: self.options.end_of_month,
            ex_dividend_days: self.options.ex_dividend_days as i32,
        }
    }

    fn built(&mut self, row: &Row, terms: Terms) -> Result<Priced> {
        ensure!(row.coupon.is_some(), "the coupon is missing");
        let build = |terms: Terms| terms.entitlement(row.settlement, &self.options.holidays);
        let mut built = build(terms)?;
        let Some(stated) = row.accrued else {
            if row.frequency.is_none() && terms.coupon > 0.0 {
                self.doubts.add(Doubt::Frequency, || place(row.record));
            }
            return Ok((built.flows, Some(built.accrued)));
        };
        let gap = |built: &Entitlement| (built.accrued - stated).abs();
        // An issue date may be that of a later tranche, whose interest runs from the regular date.
        if terms.issue.is_some() && terms.first_coupon.is_none() {
            let regular = build(Terms { issue: None, ..terms })?;
            if gap(&regular) < gap(&built) {
                built = regular;
            }
        }
        if gap(&built) > ROUNDING + PRINCIPAL * terms.coupon * SLACK_DAYS as f64 / 365.0 {
            let (place, own) = (place(row.record), built.accrued);
            self.doubts.add(Doubt::Accrued, || format!("{place}: {stated:.4} against {own:.4}"));
        }
        Ok((built.flows, Some(stated)))
    }

    fn listed(&mut self, row: &Row, terms: &Terms, mut flows: Vec<(Date, f64)>) -> Result<Priced> {
        flows.retain(|&(date, _)| date > row.settlement);
        let Some(&(last, amount)) = flows.last() else {
            bail!("the cash flows list no payment for it after {}", row.settlement)
        };
        let total: f64 = flows.iter().map(|(_, amount)| amount).sum();
        ensure!(
            (row.price / 3.0..100.0 * PRINCIPAL).contains(&total),
            "its cash flows add up to {total:.4} and its price is {}; they must include the principal, \
             and be for the same amount of it as the price",
            row.price
        );
        if days_between(terms.maturity, last).abs() > SLACK_DAYS {
            let (place, maturity) = (place(row.record), terms.maturity);
            self.doubts.add(Doubt::LastDate, || format!("{place}: {last} against {maturity}"));
        }
        if amount < PRINCIPAL / 2.0 {
            self.doubts.add(Doubt::NoPrincipal, || format!("{}: {amount}", place(row.record)));
        }
        if row.accrued.is_some() || row.coupon.is_none() {
            return Ok((flows, row.accrued));
        }
        // A lone payment shows its frequency by its size.
        let coupons = PRINCIPAL * terms.coupon / (amount - PRINCIPAL);
        let by_size = [2, 4, 12].into_iter().find(|&n| (coupons / f64::from(n) - 1.0).abs() < 0.05);
        let by_size = by_size.filter(|_| row.frequency.is_none() && flows.len() == 1);
        let terms = Terms { frequency: by_size.unwrap_or(terms.frequency), ..*terms };
        Ok((flows, Some(terms.entitlement(row.settlement, &self.options.holidays)?.accrued)))
    }
}

/// The payments to come, and the accrued interest if it is known.
type Priced = (Vec<(Date, f64)>, Option<f64>);

/// From the gap between two payments in the middle, since the first and last may be odd.
fn frequency_of(flows: &[(Date, f64)]) -> Option<u8> {
    let middle = flows.len() / 2;
    let years = years_between(flows[middle.checked_sub(1)?].0, flows[middle].0);
    [1, 2, 4, 12].into_iter().find(|&n| (years * f64::from(n) - 1.0).abs() < 0.2)
}
