//! Holdings from a file with one row for each bond, or for each set of like bonds.

use std::path::Path;
use std::sync::Arc;

use super::holding::{Bond, Holding};
use super::portfolio::{Driver, Portfolio, years_until};
use crate::data::date::Date;
use crate::data::header::unit_per_year;
use crate::data::maturity::Maturity;
use crate::data::read::records::{Field, Kind, Record, Records};
use crate::data::read::{ReadOptions, Units};
use crate::data::reading::{GIVEN, Reading};
use crate::error::{Result, bail, ensure, error};
use crate::words;

const CLASS: Field = Field::new("class", Kind::Key, &["rating", "curve"]);
const NAME: Field = Field::new("name", Kind::Key, &["id", "isin", "cusip"]);
const ISSUER: Field = Field::new(
    "issuer",
    Kind::Key,
    &[
        "obligor",
        "issuer id",
        "obligor id",
        "issuer name",
        "obligor name",
        "borrower",
        "company",
        "reference entity",
    ],
);
const COUNT: Field = Field::new("count", Kind::Amount, &["names"]);
const NOTIONAL: Field = Field::new(
    "notional",
    Kind::Amount,
    &["nominal", "face", "face value", "principal", "par", "exposure", "amount"],
);
const COUPON: Field = Field::new("coupon", Kind::Number, &["coupon rate"]);
const FREQUENCY: Field = Field::new("frequency", Kind::Number, &["coupon frequency"]);
const MATURITY: Field =
    Field::new("maturity", Kind::Number, &["years", "tenor", "years to maturity"]);
/// The same column, in a file that has dates in it.
const MATURITY_DATE: Field = Field::new(
    "maturity",
    Kind::Date,
    &["years", "tenor", "years to maturity", "maturity date", "redemption date", "end date"],
);
const RECOVERY: Field = Field::new("recovery", Kind::Number, &["recovery rate"]);
const SECTOR: Field = Field::new("sector", Kind::Text, &["industry"]);
const OWN_FACTOR: Field = Field::new("own_factor", Kind::Text, &[]);

const FIELDS: [Field; 11] = [
    CLASS, NOTIONAL, COUPON, MATURITY, RECOVERY, SECTOR, NAME, ISSUER, COUNT, FREQUENCY, OWN_FACTOR,
];

/// Coupons that all lie below this many percent are more likely decimals.
const SUSPECT_COUPON: f64 = 0.25;

/// The reader's own refusal would offer to skip the cell, which here would hide a term.
fn number(
    record: Record,
    field: &Field,
    wanted: &str,
    is_valid: fn(f64) -> bool,
) -> Result<Option<f64>> {
    let refusal = || {
        record.fault(field, error!("`{}` is not {wanted}", record.text(field).unwrap_or_default()))
    };
    record.number(field).ok().filter(|number| number.is_none_or(is_valid)).ok_or_else(refusal)
}

fn whole(record: Record, field: &Field) -> Result<Option<usize>> {
    let count = number(record, field, "a count", |x| x.fract() == 0.0 && (0.0..1e9).contains(&x))?;
    Ok(count.map(|count| count as usize))
}

/// How many of the file's bare maturities make a year: one, unless their heading names a unit.
fn maturities_per_year(records: &Records) -> f64 {
    let heading = records.heading(&MATURITY).unwrap_or_default().to_lowercase();
    heading.split(|c: char| !c.is_alphabetic()).find_map(unit_per_year).unwrap_or(1.0)
}

/// Text, or a number such as 20290620, that can only be meant as a date.
fn is_dated(record: Record) -> bool {
    let is_no_label =
        |text: &str| Maturity::parse(text).is_none() && text.contains(|c: char| c.is_ascii_digit());
    let is_span = record.number(&MATURITY).is_ok_and(|span| span.is_none_or(|span| span < 1e7));
    record.text(&MATURITY).is_some_and(is_no_label) && !is_span
}

fn maturity(record: Record, per_year: f64, today: Option<Date>) -> Result<Option<f64>> {
    if let Some(label) = record.text(&MATURITY).and_then(Maturity::parse) {
        return Ok(Some(label.years()));
    }
    // Two digits stand for a year from the recent past on.
    let latest = today.map_or(2099, |today| i32::from(today.year()) + 89);
    match record.date_until(&MATURITY, latest) {
        Ok(Some(date)) if is_dated(record) => {
            years_until(today, date).map(Some).map_err(|error| record.fault(&MATURITY, error))
        }
        _ => {
            let wanted = "a time to maturity, such as 5, 18m or 2030-06-20";
            Ok(number(record, &MATURITY, wanted, |_| true)?.map(|span| span / per_year))
        }
    }
}

fn bond(
    record: Record,
    usual: &Bond,
    [coupon, recovery]: [Units; 2],
    maturity: Option<f64>,
) -> Result<Bond> {
    let own_factor = match record.text(&OWN_FACTOR).map(str::to_lowercase).as_deref() {
        None => usual.own_factor,
        Some("true" | "yes" | "1") => true,
        Some("false" | "no" | "0") => false,
        Some(other) => {
            return Err(record.fault(&OWN_FACTOR, error!("`{other}` is not true or false")));
        }
    };
    let recovery = record.rate(&RECOVERY, recovery)?.unwrap_or(usual.recovery);
    if recovery > 1.0 {
        let cause = error!(
            "{recovery} is not between 0 and 1; for percent, set #{{ units: #{{ recovery: \"percent\" }} }}"
        );
        return Err(record.fault(&RECOVERY, cause));
    }
    Ok(Bond {
        notional: record.number(&NOTIONAL)?.unwrap_or(usual.notional),
        coupon: record.rate(&COUPON, coupon)?.or(usual.coupon),
        frequency: whole(record, &FREQUENCY)?.unwrap_or(usual.frequency),
        maturity: maturity.or(usual.maturity),
        recovery,
        sector: record.text(&SECTOR).map(str::to_owned).or_else(|| usual.sector.clone()),
        own_factor,
    })
}

/// Of the coupons and the recoveries: as the file or the options state, or else percent and decimals.
fn units(records: &Records, options: &ReadOptions, reading: &mut Reading) -> Result<[Units; 2]> {
    let rates = [COUPON.name, RECOVERY.name];
    if let Some((stray, _)) =
        options.column_units.iter().find(|(name, _)| !rates.contains(&name.as_str()))
    {
        return Err(words::unknown("column with units", stray, rates));
    }
    let stated = |field: &Field| {
        let own =
            options.column_units.iter().find(|(name, _)| name == field.name).map(|pair| pair.1);
        let in_heading = records.stated_units(field).map(|units| (units, "as the heading says"));
        own.map(|units| (units, GIVEN)).or(in_heading).or(options.units.map(|units| (units, GIVEN)))
    };
    let bare = records.rows().filter(|record| record.stated_units(&COUPON).is_none());
    let highest = bare
        .map(|record| record.number(&COUPON))
        .try_fold(0.0, |top, x| x.map(|x| x.unwrap_or(0.0).max(top)))?;
    if stated(&COUPON).is_none() && highest > 0.0 && highest < SUSPECT_COUPON {
        bail!(
            "the coupons look like decimals, but files are read as percent; set #{{ units: #{{ coupon: \"decimal\" }} }} or \"percent\""
        );
    }
    Ok([(COUPON, Units::Percent), (RECOVERY, Units::Decimal)].map(|(field, usual)| {
        let (units, reason) = stated(&field).unwrap_or((usual, "by default"));
        match records.rows().find_map(|record| record.stated_units(&field)) {
            Some(in_cells) => {
                reading.set_units(field.name, in_cells.name(), "units from the cells")
            }
            None => reading.set_units(field.name, units.name(), &format!("units {reason}")),
        }
        units
    }))
}

/// Enters the columns that are not used, and the gaps among the notionals, whose usual value is
/// unlikely to be meant.
fn report_omissions(records: &Records, reading: &mut Reading) {
    records.report_unused("no term of a holding", reading);
    let gaps =
        records.rows().filter(|record| records.has(&NOTIONAL) && record.text(&NOTIONAL).is_none());
    let gaps: Vec<String> = gaps.map(Record::place).collect();
    if !gaps.is_empty() {
        reading.warn(format!(
            "the pool's usual notional stands in for a missing one on {}",
            words::list(gaps)
        ));
    }
}

impl Portfolio {
    /// An empty cell takes the portfolio's usual term.
    pub fn with_file(
        &self,
        path: &Path,
        headings: &[(String, String)],
        options: &ReadOptions,
    ) -> Result<Self> {
        let mut records = Records::read(path, &FIELDS, headings, options)?;
        let seeks_dates = !records.has(&MATURITY) && self.own_date().is_some();
        if seeks_dates || self.date.is_some() && records.rows().any(is_dated) {
            let fields =
                FIELDS.map(|field| if field.name == MATURITY.name { MATURITY_DATE } else { field });
            records = Records::read(path, &fields, headings, options)?;
        }
        let mut reading = records.reading();
        let portfolio = self
            .with_records(&records, options, &mut reading)
            .map_err(|error| error.at(path.display()))?;
        report_omissions(&records, &mut reading);
        let mut added = records.rows().zip(&portfolio.holdings[self.holdings.len()..]);
        let several = added.find_map(|(record, Holding { issuer, count, .. })| {
            let issuer = issuer.as_ref().filter(|_| *count > 1)?;
            Some(format!(
                "{}: a count of {count} is that many bonds of the one issuer `{issuer}`; for that \
                 many names, leave the issuer empty",
                record.place()
            ))
        });
        reading.warnings.extend(several);
        Ok(Self { reading: Some(Arc::new(reading)), ..portfolio })
    }

    fn with_records(
        &self,
        records: &Records,
        options: &ReadOptions,
        reading: &mut Reading,
    ) -> Result<Self> {
        let implied =
            |record: Record| self.implied_class(record.text(&ISSUER).or(record.text(&NAME)));
        let has_classes =
            records.has(&CLASS) || records.rows().any(|record| implied(record).is_some());
        ensure!(has_classes, "{}", records.lacks(&CLASS));
        let (units, mut portfolio) = (units(records, options, reading)?, self.clone());
        let per_year = maturities_per_year(records);
        for record in records.rows() {
            let class = match record.text(&CLASS).map(|class| self.class(class)) {
                Some(Ok(class)) => class,
                // A copula of the issuers' own curves has no use for their ratings.
                Some(Err(error)) => {
                    let key = record.text(&ISSUER).or(record.text(&NAME));
                    let is_copula = matches!(self.driver, Driver::Copula(_));
                    let own = key.filter(|_| is_copula).and_then(|key| self.class(key).ok());
                    own.ok_or_else(|| error.at(record.place()))?
                }
                None => implied(record)
                    .ok_or_else(|| record.fault(&CLASS, error!("the class is missing")))?,
            };
            let [name, issuer] = [NAME, ISSUER].map(|field| record.text(&field).map(str::to_owned));
            let usual = self.holding(class, (name, issuer), None);
            let holding = Holding {
                count: whole(record, &COUNT)?.unwrap_or(1),
                bond: bond(record, &usual.bond, units, maturity(record, per_year, self.date)?)?,
                ..usual
            };
            portfolio.add(holding).map_err(|error| error.at(record.place()))?;
        }
        portfolio.sized()
    }
}
