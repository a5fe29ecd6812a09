//! Bond quotes from files as people have them.

mod doubts;
mod fields;
mod flows;
mod row;

use std::collections::HashMap;
use std::fmt;
use std::path::Path;

use self::doubts::{Doubts, alike};
use self::fields::{ASK, BID, CLEAN, COUPON, DATE, DIRTY, ID, MATURITY, OF_QUOTES, PRICE};
use self::flows::FlowFile;
use self::row::Reader;
use super::day_count::DayCount;
use super::quotes::{Bonds, Quote, flagged};
use super::schedule::PRINCIPAL;
use crate::data::date::Date;
use crate::data::read::records::{Field, Record, Records};
use crate::data::read::{Duplicates, ReadOptions, Units};
use crate::data::table::{Column, Format};
use crate::error::{Result, bail, ensure, error};
use crate::interrupt::Interrupt;

const MAX_FLOWS: usize = 20_000_000;
const MAX_BUSINESS_DAYS: usize = 30;

/// Coupons in percent are not all this small, and coupons in decimals are.
const LARGEST_DECIMAL: f64 = 0.2;

pub(crate) enum Source {
    File(String),
    /// A script's table, as CSV.
    Table(String),
}

impl Source {
    fn records(
        &self,
        fields: &[Field],
        headings: &[(String, String)],
        options: &ReadOptions,
    ) -> Result<Records> {
        match self {
            Self::File(path) => Records::read(Path::new(path), fields, headings, options),
            Self::Table(text) => {
                let options = ReadOptions { decimal: Some('.'), encoding: None, ..options.clone() };
                Records::parse(text.as_bytes(), fields, headings, &options).map_err(|e| e.at(self))
            }
        }
    }
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if let Self::File(path) = self { path } else { "the table" })
    }
}

/// Where a file has a column for one of these, its cells come first.
#[derive(Default)]
pub(crate) struct BondOptions {
    pub file: ReadOptions,
    /// The file's own headings, by the name of the field.
    pub headings: Vec<(String, String)>,
    pub cash_flows: Option<Source>,
    pub flow_headings: Vec<(String, String)>,
    pub date: Option<Date>,
    pub class: Option<String>,
    pub frequency: Option<u8>,
    pub day_count: DayCount,
    pub end_of_month: bool,
    /// In business days.
    pub settlement_lag: usize,
    pub ex_dividend_days: usize,
    pub holidays: Vec<Date>,
    /// The principal for which prices and payments are quoted.
    pub face: Option<f64>,
    /// Whether a plain price, a bid and an ask include accrued interest.
    pub is_dirty: bool,
    pub drops_matured: bool,
    pub interrupt: Interrupt,
}

impl BondOptions {
    /// Turns the file's money into money per 100.
    fn scale(&self) -> f64 {
        self.face.map_or(1.0, |face| PRINCIPAL / face)
    }

    /// Shares the user's headings between the quotes and the cash flows.
    pub fn with_headings(self, given: Vec<(String, String)>) -> Self {
        let is_of_flows = |name: &str| [fields::PAY_DATE.name, fields::AMOUNT.name].contains(&name);
        let (flow_headings, headings) = given.into_iter().partition(|(name, _)| is_of_flows(name));
        Self { headings, flow_headings, ..self }
    }
}

/// The latest year that two digits stand for in a date of payment. The years just past stay in the
/// past, so that a matured bond is seen as one.
fn latest_year(quoted: Date) -> i32 {
    i32::from(quoted.year()) + 69
}

fn needed<T>(record: Record, field: &Field, value: Option<T>) -> Result<T> {
    value.ok_or_else(|| record.fault(field, error!("the value is missing")))
}

/// Also returns warnings about what was left out or looks wrong.
pub(crate) fn read_bonds(source: &Source, options: &BondOptions) -> Result<(Bonds, Vec<String>)> {
    ensure!(options.face.is_none_or(|face| face > 0.0), "`face` must be positive");
    ensure!(
        options.settlement_lag.max(options.ex_dividend_days) <= MAX_BUSINESS_DAYS,
        "`settlement_lag` and `ex_dividend_days` may be {MAX_BUSINESS_DAYS} business days at most"
    );
    ensure!(
        options.ex_dividend_days == 0 || options.cash_flows.is_none(),
        "`ex_dividend_days` is for payments built from the terms; `cash_flows` lists what the buyer gets"
    );
    let records = source.records(&OF_QUOTES, &options.headings, &options.file)?;
    let at_source = |error: crate::Error| error.at(source);
    check_columns(&records, options).map_err(at_source)?;
    let units = coupon_units(&records, options).map_err(at_source)?;
    let mut warnings = Vec::new();
    let first = records.rows().find_map(|record| record.date(&DATE).ok()?).or(options.date);
    let read_flows =
        |flows| FlowFile::read(flows, options, first.unwrap_or_default(), &mut warnings);
    let flows = options.cash_flows.as_ref().map(read_flows).transpose()?;
    let mut reader = Reader { options, flows, units, doubts: Doubts::default() };
    let bonds = assemble(&records, &mut reader).map_err(at_source)?;
    let own = records
        .warnings
        .iter()
        .cloned()
        .chain(reader.doubts.warnings())
        .chain(alike(&bonds.classes()));
    warnings.extend(own.map(|warning| format!("{source}: {warning}")));
    Ok((bonds, warnings))
}

fn check_columns(records: &Records, options: &BondOptions) -> Result<()> {
    let terms = if options.cash_flows.is_some() { &[ID][..] } else { &[COUPON, MATURITY] };
    if let Some(field) = terms.iter().find(|field| !records.has(field)) {
        return Err(records.lacks(field));
    }
    let has_price = [CLEAN, DIRTY, PRICE].iter().any(|field| records.has(field));
    match (has_price, records.has(&BID), records.has(&ASK)) {
        (false, false, false) => return Err(records.lacks(&PRICE)),
        (false, bid, ask) if bid != ask => {
            return Err(records.lacks(if bid { &ASK } else { &BID }));
        }
        _ => {}
    }
    match (records.has(&DATE), options.date) {
        (true, Some(_)) => bail!("the file has dates of its own; choose one with .on(date)"),
        (false, None) if !records.has(&fields::SETTLEMENT) => {
            bail!(
                "the quotes have no column of dates; give theirs, as in #{{ date: \"2012-09-19\" }}"
            )
        }
        _ => Ok(()),
    }
}

/// Percent, unless the values make that doubtful.
fn coupon_units(records: &Records, options: &BondOptions) -> Result<Units> {
    if let Some(units) = options.file.units.or(records.stated_units(&COUPON)) {
        return Ok(units);
    }
    let mut largest: f64 = 0.0;
    for record in records.rows().filter(|record| record.stated_units(&COUPON).is_none()) {
        largest = largest.max(record.number(&COUPON)?.unwrap_or_default());
    }
    ensure!(
        largest == 0.0 || largest >= LARGEST_DECIMAL,
        "no coupon exceeds {largest}, which looks like decimals rather than percent; \
         say which with #{{ units: \"decimal\" }} or #{{ units: \"percent\" }}"
    );
    Ok(Units::Percent)
}

fn assemble(records: &Records, reader: &mut Reader) -> Result<Bonds> {
    let mut quotes: Vec<Option<Quote>> = Vec::new();
    let mut seen: HashMap<(Date, String), (usize, Record)> = HashMap::new();
    let mut payments = 0;
    for (row, record) in records.rows().enumerate() {
        reader.options.interrupt.check()?;
        quotes.push(reader.quote(record)?);
        let Some(Quote { id, date, flows, .. }) = &quotes[row] else { continue };
        payments += flows.len();
        ensure!(
            payments <= MAX_FLOWS,
            "the quotes have more than the limit of {} million payments",
            MAX_FLOWS / 1_000_000
        );
        match (seen.insert((*date, id.clone()), (row, record)), reader.options.file.duplicates) {
            (None, _) => {}
            (Some(_), Some(Duplicates::First)) => quotes[row] = None,
            (Some((earlier, _)), Some(Duplicates::Last)) => quotes[earlier] = None,
            (Some((_, earlier)), None) => bail!(
                "{} and {} both quote `{id}` on {date}; keep one with #{{ duplicates: \"first\" }} or \"last\"",
                earlier.place(),
                record.place()
            ),
        }
    }
    let kept: Vec<bool> = quotes.iter().map(Option::is_some).collect();
    let quotes: Vec<Quote> = quotes.into_iter().flatten().collect();
    ensure!(!quotes.is_empty(), "no row has a price for a bond that is still to mature");
    let mut further: Vec<Column> = Vec::new();
    for Column { mut name, format, cells } in records.further_columns() {
        while Bonds::is_own_column(&name) || further.iter().any(|column| column.name == name) {
            name.insert_str(0, "file_");
        }
        further.push(Column { name, format, cells: flagged(&cells, &kept) });
    }
    // The width of the market is a usual measure of liquidity.
    for field in [BID, ASK].iter().filter(|field| records.has(field)) {
        let scaled =
            |record: Record| Ok(record.number(field)?.map(|x| x * reader.options.scale()).into());
        let cells: Vec<_> = records.rows().map(scaled).collect::<Result<_>>()?;
        let format = Format::Decimals(3);
        further.push(Column { name: field.name.to_owned(), format, cells: flagged(&cells, &kept) });
    }
    Ok(Bonds::new(quotes, further))
}
