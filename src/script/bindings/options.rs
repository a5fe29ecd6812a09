//! Arguments and options that mean the same in every topic.

use rhai::Dynamic;

use crate::data::date::{Date, parse_period};
use crate::data::maturity::Maturity;
use crate::data::panel::{RISK_FREE, Unit};
use crate::error::{Result, ensure, error};
use crate::instruments::schedule::parse_frequency;
use crate::model::affine::Model;
use crate::model::measure::Measure;
use crate::script::convert::{FromScript, Options, Several, ToScript, as_number, expected};
use crate::script::registry::Call;

/// The units in which values may print.
pub(super) const UNITS: [(&str, Unit); 3] =
    [("percent", Unit::Percent), ("bp", Unit::BasisPoints), ("raw", Unit::Plain)];

/// A number that may be infinite or NaN, for the library to judge.
pub(super) struct AnyNumber(pub f64);

impl FromScript for AnyNumber {
    fn from_script(value: &Dynamic) -> Result<Self> {
        as_number(value).map(Self).ok_or_else(|| expected("a number", value))
    }
}

/// A number of years, or a label such as `"3m"`.
pub(super) struct Years(pub f64);

impl FromScript for Years {
    fn from_script(value: &Dynamic) -> Result<Self> {
        if !value.is_string() {
            return f64::from_script(value).map(Self);
        }
        let maturity = Maturity::parse(&value.to_string()).map(|maturity| Self(maturity.years()));
        maturity.ok_or_else(|| expected("years, or a label such as \"3m\"", value))
    }
}

/// The maturities of a table's rows or a panel's columns.
pub(super) fn all_years(Several(given): Several<Years>) -> Result<Vec<f64>> {
    const MOST: usize = 10_000;
    ensure!(given.len() <= MOST, "give {MOST} maturities at most");
    Ok(given.into_iter().map(|Years(years)| years).collect())
}

fn maturity(years: f64) -> Result<Maturity> {
    Maturity::from_years(years).ok_or_else(|| error!("{years} years is not a maturity"))
}

pub(super) fn maturities(given: Several<Years>) -> Result<Vec<Maturity>> {
    all_years(given)?.into_iter().map(maturity).collect()
}

/// The years of an argument that is one positive maturity.
pub(super) fn maturity_at(call: &Call, position: usize) -> Result<f64> {
    maturity(call.arg::<Years>(position)?.0).map(Maturity::years)
}

/// The years of an argument that is one maturity or an array of any length.
pub(super) fn maturities_at(call: &Call, position: usize) -> Result<Vec<f64>> {
    Ok(call.arg::<Several<Years>>(position)?.0.into_iter().map(|Years(years)| years).collect())
}

/// One item that gets one result, or an array that gets an array.
pub(super) struct Each<T> {
    items: Vec<T>,
    is_array: bool,
}

impl<T: FromScript> FromScript for Each<T> {
    fn from_script(value: &Dynamic) -> Result<Self> {
        Ok(Self { items: Several::from_script(value)?.0, is_array: value.is_array() })
    }
}

impl<T> Each<T> {
    pub fn answer<R: ToScript>(
        self,
        call: &Call,
        result: impl Fn(T) -> Result<R>,
    ) -> Result<Dynamic> {
        let each = |item| call.host.interrupt.check().and_then(|()| result(item)).map(R::to_script);
        let mut results = self.items.into_iter().map(each).collect::<Result<Vec<_>>>()?;
        Ok(if self.is_array { results.into() } else { results.swap_remove(0) })
    }
}

/// A day, a month, a quarter or a year, by its first and last day. A year needs no quotes.
pub(super) struct Period {
    pub first: Date,
    pub last: Date,
}

impl FromScript for Period {
    fn from_script(value: &Dynamic) -> Result<Self> {
        let text =
            value.as_int().map(|year| year.to_string()).or_else(|_| String::from_script(value));
        let text = text
            .map_err(|_| expected("a date such as \"2006-08-04\", \"2006-08\" or 2006", value))?;
        parse_period(&text).map(|(first, last)| Self { first, last })
    }
}

impl Options {
    /// The keys that have a value. One that is `()` counts as left out.
    pub(super) fn given(&self) -> impl Iterator<Item = &str> {
        self.0.iter().filter(|(_, value)| !value.is_unit()).map(|(key, _)| key.as_str())
    }

    /// The first of these keys that has a value.
    pub(super) fn any_of(&self, keys: &[&str]) -> Option<&str> {
        self.given().find(|key| keys.contains(key))
    }

    /// The option `curve`, which is the risk-free one by default.
    pub(super) fn curve(&self, model: &Model) -> Result<usize> {
        model.priced_curve(self.get::<String>("curve")?.as_deref().unwrap_or(RISK_FREE))
    }

    /// The option `shown_in`.
    pub(super) fn unit(&self) -> Result<Option<Unit>> {
        self.choice("shown_in", &UNITS)
    }

    /// The options `first` and `last`.
    pub(super) fn span(&self) -> Result<(Option<Date>, Option<Date>)> {
        let (first, last) = (self.get::<Period>("first")?, self.get::<Period>("last")?);
        Ok((first.map(|period| period.first), last.map(|period| period.last)))
    }

    pub(super) fn years(&self, key: &str) -> Result<Option<f64>> {
        Ok(self.get::<Years>(key)?.map(|Years(years)| years))
    }

    /// Payments in a year, as a number or a word such as `"quarterly"`.
    pub(super) fn frequency(&self, default: usize) -> Result<usize> {
        match self.get::<String>("frequency") {
            Ok(Some(word)) => {
                parse_frequency(&word).map(usize::from).map_err(|e| error!("`frequency`: {e}"))
            }
            _ => Ok(self.get("frequency")?.unwrap_or(default)),
        }
    }

    pub(super) fn seed(&self) -> Result<u64> {
        Ok(self.get::<usize>("seed")?.unwrap_or(0) as u64)
    }

    pub(super) fn measure(&self, default: Measure) -> Result<Measure> {
        Ok(self.choice("measure", &Measure::NAMES)?.unwrap_or(default))
    }
}
