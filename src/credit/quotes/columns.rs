//! The columns of a file of default swap quotes, and the units of their numbers.

use crate::data::header::{bare_maturity, maturity_of, unit_per_year};
use crate::data::maturity::Maturity;
use crate::data::read::records::{Field, Kind, Record, Records};
use crate::data::read::{ReadOptions, Units};
use crate::data::reading::{GIVEN, Reading};
use crate::error::{Result, bail, ensure, error};
use crate::instruments::swaps::dates::{LONGEST_YEARS, Term};
use crate::words;

pub(super) const NAME: Field = Field::new(
    "name",
    Kind::Key,
    &["ticker", "reference entity", "entity", "issuer", "obligor", "company", "short name", "id"],
);
pub(super) const TENOR: Field = Field::new("tenor", Kind::Key, &["term", "years"]);
pub(super) const MATURITY: Field = Field::new("maturity", Kind::Date, &["maturity date"]);
pub(super) const SPREAD: Field = Field::new("spread", Kind::Number, &["cds spread", "mid"]);
pub(super) const PAR_SPREAD: Field = Field::new("par_spread", Kind::Number, &[]);
pub(super) const QUOTED_SPREAD: Field =
    Field::new("quoted_spread", Kind::Number, &["conventional spread", "conv spread"]);
pub(super) const UPFRONT: Field =
    Field::new("upfront", Kind::Number, &["points upfront", "points"]);
pub(super) const COUPON: Field = Field::new("coupon", Kind::Number, &["running coupon", "running"]);
pub(super) const RECOVERY: Field = Field::new("recovery", Kind::Number, &["recovery rate"]);
pub(super) const DATE: Field = Field::new("date", Kind::Date, &["trade date", "as of"]);

macro_rules! tenors {
    ($($months:literal)* ; $($years:literal)*) => {
        &[
            $(Field::new(concat!($months, "m"), Kind::Number,
                tenors!(@ $months "m" "mo" "month" "months")),)*
            $(Field::new(concat!($years, "y"), Kind::Number,
                tenors!(@ $years "y" "yr" "year" "years")),)*
        ]
    };
    (@ $count:literal $($unit:literal)*) => {
        &[$(
            concat!($count, $unit),
            concat!("spread", $count, $unit),
            concat!($count, $unit, "spread"),
            concat!("cds", $count, $unit),
        )*]
    };
}

/// A file with one row for each name has a column for each tenor.
pub(super) const TENORS: &[Field] =
    tenors!(3 6 9 12 18 24 36 48 60 84 120; 1 2 3 4 5 6 7 8 9 10 11 12 15 20 25 30);

pub(super) fn fields() -> Vec<Field> {
    let own =
        [NAME, TENOR, SPREAD, UPFRONT, COUPON, RECOVERY, DATE, MATURITY, PAR_SPREAD, QUOTED_SPREAD];
    [&own, TENORS].concat()
}

/// The tenor that a column of the file stands for.
pub(super) fn tenor_of(records: &Records, field: &Field) -> Result<Term> {
    // Headings match whatever their punctuation, so that `1.5y` would pass for `15y`.
    let heading = records.heading(field).unwrap_or_default();
    let has_fraction =
        |[a, b, c]: &[u8; 3]| a.is_ascii_digit() && matches!(b, b'.' | b',') && c.is_ascii_digit();
    ensure!(
        !heading.as_bytes().array_windows().any(has_fraction),
        "write the tenor of the column `{heading}` in whole months or years"
    );
    Term::parse(field.name)
}

/// The end of the contract that a row quotes.
pub(super) fn term_of(records: &Records, record: Record) -> Result<Term> {
    // A date leaves no doubt about the roll.
    let field = if record.text(&MATURITY).is_some() { &MATURITY } else { &TENOR };
    let text =
        record.text(field).ok_or_else(|| error!("{}: the tenor is missing", record.place()))?;
    let heading = records.heading(field).unwrap_or_default();
    let per_year = heading.split(|c: char| !c.is_alphabetic()).find_map(unit_per_year);
    let is_near = |tenor: &Maturity| tenor.years() <= LONGEST_YEARS.into();
    let bare = || bare_maturity(text, per_year.unwrap_or(1.0)).filter(is_near);
    match maturity_of(text).or_else(bare) {
        Some(tenor) => Ok(Term::Tenor(tenor)),
        None => match record.date_until(field, 2070) {
            Ok(Some(date)) => Ok(Term::Until(date)),
            _ => Term::parse(text).map_err(|error| record.fault(field, error)),
        },
    }
}

/// What a column of rates holds. Its name is the key in the option `units`.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Holds {
    Spread,
    Upfront,
    Coupon,
    Recovery,
}

impl Holds {
    const NAMES: [&str; 4] = ["spread", "upfront", "coupon", "recovery"];

    /// The market's units, unless the ascending sizes of the numbers speak against them.
    fn guess(self, sizes: &[f64]) -> Result<Units> {
        let median = sizes.get(sizes.len() / 2).copied().unwrap_or(f64::INFINITY);
        let largest = sizes.last().copied().unwrap_or(f64::INFINITY);
        let (usual, is_plausible) = match self {
            Self::Spread | Self::Coupon => (Units::BasisPoints, median >= 15.0),
            Self::Upfront => (Units::Percent, largest >= 1.0),
            Self::Recovery if sizes.first().is_some_and(|&least| least > 1.0) => {
                (Units::Percent, true)
            }
            Self::Recovery => (Units::Decimal, true),
        };
        let name = Self::NAMES[self as usize];
        ensure!(
            is_plausible,
            "a typical {name} is {median}, which is little in {}; say which it is with \
             #{{ units: #{{ {name}: \"percent\" }} }}, \"decimal\" or \"bp\"",
            usual.name()
        );
        Ok(usual)
    }
}

/// The units of each column of rates.
pub(super) struct ColumnUnits(Vec<(&'static str, Units)>);

impl ColumnUnits {
    /// `columns` are those that the file has.
    pub fn settle(
        records: &Records,
        columns: &[(Field, Holds)],
        options: &ReadOptions,
        reading: &mut Reading,
    ) -> Result<Self> {
        let is_stray = |name: &&String| !Holds::NAMES.contains(&name.as_str());
        if let Some(stray) = options.column_units.iter().map(|(name, _)| name).find(is_stray) {
            bail!("{}", words::unknown("column with units", stray, Holds::NAMES));
        }
        let has_spreads = columns.iter().any(|&(_, holds)| holds == Holds::Spread);
        let main = if has_spreads { Holds::Spread } else { Holds::Upfront };
        let stated = |&(field, holds): &(Field, Holds)| {
            let own =
                options.column_units.iter().find(|(name, _)| name == Holds::NAMES[holds as usize]);
            let in_heading =
                records.stated_units(&field).map(|units| (units, "as the heading says"));
            let for_quotes = options.units.filter(|_| holds == main).map(|units| (units, GIVEN));
            own.map(|&(_, units)| (units, GIVEN)).or(in_heading).or(for_quotes)
        };
        let guessed = |holds: Holds| -> Result<(Units, &str)> {
            let mut sizes = Vec::new();
            for (field, _) in columns.iter().filter(|c| c.1 == holds && stated(c).is_none()) {
                for record in records.rows().filter(|record| record.stated_units(field).is_none()) {
                    sizes.extend(record.number(field)?.map(f64::abs).filter(|&size| size > 0.0));
                }
            }
            sizes.sort_by(f64::total_cmp);
            Ok((holds.guess(&sizes)?, "as the market quotes such numbers"))
        };
        let mut settled = Vec::new();
        for alike in columns.chunk_by(|a, b| a.1 == b.1) {
            let usual = guessed(alike[0].1)?;
            for column @ (field, _) in alike {
                let (units, reason) = stated(column).unwrap_or(usual);
                let in_cells = records.rows().find_map(|record| record.stated_units(field));
                let shown = in_cells.map_or((units, reason), |units| (units, "from the cells"));
                reading.set_units(field.name, shown.0.name(), &format!("units {}", shown.1));
                settled.push((field.name, units));
            }
        }
        Ok(Self(settled))
    }

    /// As a decimal.
    pub fn rate(&self, record: Record, field: &Field) -> Result<Option<f64>> {
        let units = self.0.iter().find(|(name, _)| *name == field.name);
        units.map_or(Ok(None), |&(_, units)| record.rate(field, units))
    }
}
