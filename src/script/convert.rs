//! Script values to Rust values and back, with errors in the user's terms.

use rhai::{Array, Dynamic, EvalAltResult, FnPtr, Map, Position};

use super::in_place;
use super::kinds::{held, kind_of, wrap};
use crate::data::date::{Date, date_text, parse_date};
use crate::data::table::Cell;
use crate::error::{Error, Result, ensure, error};
use crate::model::expr::Expr;
use crate::report::held::Held;
use crate::report::result::Report;
use crate::words::{self, with_article};

const LONGEST_QUOTE: usize = 80;

pub(super) type Outcome<T> = Result<T, Box<EvalAltResult>>;

impl From<Error> for Box<EvalAltResult> {
    fn from(error: Error) -> Self {
        // A script can catch a runtime error, but not a termination.
        Box::new(if error.is_interrupted() {
            EvalAltResult::ErrorTerminated(Dynamic::UNIT, Position::NONE)
        } else {
            EvalAltResult::ErrorRuntime(error.to_string().into(), Position::NONE)
        })
    }
}

pub(super) trait FromScript: Sized {
    fn from_script(value: &Dynamic) -> Result<Self>;
}

pub(super) trait ToScript {
    /// The name of the type, if it is one of ours.
    const TYPE: Option<&'static str> = None;

    fn to_script(self) -> Dynamic;
}

/// A value as a message should mention it.
pub(super) fn describe(value: &Dynamic) -> String {
    match kind_of(value) {
        Some(kind) => with_article(kind.name),
        None if value.is_unit() => "a missing value".into(),
        None if value.is_string() => {
            format!("the text {:?}", console::truncate_str(&value.to_string(), LONGEST_QUOTE, "…"))
        }
        None if value.is_int() || value.is_float() || value.is_bool() => value.to_string(),
        None if value.is::<FnPtr>() => "a function".into(),
        None if value.is_char() => "a character".into(),
        None if value.type_name().contains([':', '=']) => "a range".into(),
        None => with_article(value.type_name()),
    }
}

pub(super) fn expected(wanted: &str, value: &Dynamic) -> Error {
    Error::misuse(format!("expected {wanted}, found {}", describe(value)))
}

impl<T: Report> FromScript for T {
    fn from_script(value: &Dynamic) -> Result<Self> {
        let found = held(value).and_then(|held| held.get().cloned());
        found.ok_or_else(|| expected(&with_article(T::NAME), value))
    }
}

impl FromScript for Dynamic {
    fn from_script(value: &Dynamic) -> Result<Self> {
        Ok(value.flatten_clone())
    }
}

/// A number of either kind, finite or not.
pub(super) fn as_number(value: &Dynamic) -> Option<f64> {
    value.as_float().ok().or_else(|| value.as_int().ok().map(|whole| whole as f64))
}

impl FromScript for f64 {
    fn from_script(value: &Dynamic) -> Result<Self> {
        let number = as_number(value).ok_or_else(|| expected("a number", value))?;
        ensure!(number.is_finite(), "expected a finite number, found {number}");
        Ok(number)
    }
}

impl FromScript for i64 {
    fn from_script(value: &Dynamic) -> Result<Self> {
        let whole = value.as_float().ok().filter(|x| x.fract() == 0.0 && x.abs() < 9e15);
        let whole = value.as_int().ok().or(whole.map(|x| x as Self));
        whole.ok_or_else(|| expected("a whole number", value))
    }
}

impl FromScript for usize {
    fn from_script(value: &Dynamic) -> Result<Self> {
        let count = Self::try_from(i64::from_script(value)?);
        count.map_err(|_| expected("a whole number that is not negative", value))
    }
}

impl FromScript for bool {
    fn from_script(value: &Dynamic) -> Result<Self> {
        value.as_bool().map_err(|_| expected("true or false", value))
    }
}

impl FromScript for String {
    fn from_script(value: &Dynamic) -> Result<Self> {
        let text =
            value.as_immutable_string_ref().map_err(|_| expected("text in quotes", value))?;
        Ok(text.to_string())
    }
}

impl FromScript for Date {
    fn from_script(value: &Dynamic) -> Result<Self> {
        parse_date(&String::from_script(value)?)
    }
}

/// `()` is `None`.
impl<T: FromScript> FromScript for Option<T> {
    fn from_script(value: &Dynamic) -> Result<Self> {
        (!value.is_unit()).then(|| T::from_script(value)).transpose()
    }
}

impl<T: FromScript> FromScript for Vec<T> {
    fn from_script(value: &Dynamic) -> Result<Self> {
        let array = value.as_array_ref().map_err(|_| expected("an array", value))?;
        let item =
            |(i, item)| T::from_script(item).map_err(|error| error.at(format!("element {i}")));
        array.iter().enumerate().map(item).collect()
    }
}

/// An array, or a single value that stands for an array of one.
pub(super) struct Several<T>(pub Vec<T>);

impl<T: FromScript> FromScript for Several<T> {
    fn from_script(value: &Dynamic) -> Result<Self> {
        Ok(Self(if value.is_array() {
            Vec::from_script(value)?
        } else {
            vec![T::from_script(value)?]
        }))
    }
}

/// A map, in the order of its keys.
pub(super) struct Named<T>(pub Vec<(String, T)>);

impl<T: FromScript> FromScript for Named<T> {
    fn from_script(value: &Dynamic) -> Result<Self> {
        let map =
            value.as_map_ref().map_err(|_| expected("a map such as #{ name: value }", value))?;
        let entries = map.iter().map(|(key, item)| {
            let item = in_place::check(item).and_then(|()| T::from_script(item));
            Ok((key.to_string(), item.map_err(|error| error.at(format!("`{key}`")))?))
        });
        entries.collect::<Result<_>>().map(Self)
    }
}

/// A number or an expression.
pub(super) struct Term(pub Expr);

impl FromScript for Term {
    fn from_script(value: &Dynamic) -> Result<Self> {
        match as_number(value) {
            Some(number) => Expr::from(number).checked().map(Self),
            None => Expr::from_script(value)
                .map(Self)
                .map_err(|_| expected("a number or an expression", value)),
        }
    }
}

/// A trailing map whose keys have been checked.
#[derive(Default)]
pub(super) struct Options(pub Vec<(String, Dynamic)>);

impl Options {
    pub fn new(value: &Dynamic, known: &[&str]) -> Result<Self> {
        let Named(entries) = Named::<Dynamic>::from_script(value)?;
        match entries.iter().find(|(key, _)| !known.contains(&key.as_str())) {
            Some((key, _)) => Err(words::unknown("option", key, known)),
            None => Ok(Self(entries)),
        }
    }

    /// An option given as `()` counts as left out, so that scripts can pass theirs on.
    #[inline(never)]
    pub fn get<T: FromScript>(&self, key: &str) -> Result<Option<T>> {
        let value = self.0.iter().find(|(name, value)| name == key && !value.is_unit());
        let converted = value.map(|(_, value)| T::from_script(value)).transpose();
        converted.map_err(|error| error.at(format!("`{key}`")))
    }

    /// An array, or one value that stands for it.
    pub fn list<T: FromScript>(&self, key: &str) -> Result<Option<Vec<T>>> {
        Ok(self.get(key)?.map(|Several(all)| all))
    }

    pub fn require<T: FromScript>(&self, key: &str) -> Result<T> {
        self.get(key)?.ok_or_else(|| error!("`{key}` must be given"))
    }

    pub fn choice<T: Copy>(&self, key: &str, choices: &[(&str, T)]) -> Result<Option<T>> {
        let name = self.get::<String>(key)?;
        name.map(|name| words::choose(&format!("`{key}` setting"), &name, choices)).transpose()
    }
}

impl<T: Report> ToScript for T {
    const TYPE: Option<&'static str> = Some(T::NAME);

    fn to_script(self) -> Dynamic {
        wrap(Held::new(self))
    }
}

/// A property's value, with warnings that it would not inherit.
pub(super) struct Warned<T, W>(pub T, pub W);

impl<T: Report, W: IntoIterator<Item = String>> ToScript for Warned<T, W> {
    const TYPE: Option<&'static str> = Some(T::NAME);

    fn to_script(self) -> Dynamic {
        wrap(Held::new(self.0).carrying(self.1))
    }
}

macro_rules! to_script {
    ($($rust:ty: |$value:pat_param| $script:expr;)*) => {
        $(impl ToScript for $rust {
            fn to_script(self) -> Dynamic {
                let $value = self;
                $script
            }
        })*
    };
}

to_script! {
    Dynamic: |value| value;
    (): |()| Dynamic::UNIT;
    bool: |value| value.into();
    f64: |value| value.into();
    usize: |value| (value as i64).into();
    String: |value| value.into();
    &str: |value| value.into();
    Date: |value| date_text(value).into();
    &Cell: |cell| match cell {
        Cell::Empty => Dynamic::UNIT,
        Cell::Text(text) => text.as_str().into(),
        Cell::Integer(number) => (*number).into(),
        Cell::Number(number) => (*number).into(),
    };
}

impl<T: ToScript> ToScript for Option<T> {
    fn to_script(self) -> Dynamic {
        self.map_or(Dynamic::UNIT, T::to_script)
    }
}

impl<T: ToScript> ToScript for Vec<T> {
    fn to_script(self) -> Dynamic {
        array(self)
    }
}

pub(super) fn array<T: ToScript>(items: impl IntoIterator<Item = T>) -> Dynamic {
    items.into_iter().map(T::to_script).collect::<Array>().into()
}

pub(super) fn map<K: AsRef<str>, T: ToScript>(
    entries: impl IntoIterator<Item = (K, T)>,
) -> Dynamic {
    // Collecting would compile a sort and a bulk insertion for each caller.
    let mut map = Map::new();
    for (key, value) in entries {
        map.insert(key.as_ref().into(), value.to_script());
    }
    map.into()
}
