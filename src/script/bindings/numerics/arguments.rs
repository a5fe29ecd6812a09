//! What serves as a matrix, or as some of its rows.

use std::ops::{Range, RangeInclusive};

use rhai::Dynamic;

use crate::data::matrix::{Block, NamedMatrix, Place, Selection};
use crate::data::panel::Panel;
use crate::data::table::Table;
use crate::error::Result;
use crate::script::convert::{FromScript, Several, as_number, expected};
use crate::script::kinds::holds;

/// A matrix, a panel, a table, an array of rows, or an array of numbers for a vector.
pub(super) struct AnyMatrix(pub NamedMatrix);

/// An array of numbers, or a vector.
struct Numbers(Vec<f64>);

impl FromScript for Numbers {
    fn from_script(value: &Dynamic) -> Result<Self> {
        Ok(Self(match holds::<NamedMatrix>(value) {
            true => NamedMatrix::from_script(value)?.to_vector()?.cells().to_vec(),
            false => Vec::from_script(value)?,
        }))
    }
}

impl FromScript for AnyMatrix {
    fn from_script(value: &Dynamic) -> Result<Self> {
        let is_flat = |items: &[Dynamic]| items.first().and_then(as_number).is_some();
        let matrix = match value.as_array_ref().map(|items| is_flat(&items)) {
            Ok(true) => NamedMatrix::vector(Vec::from_script(value)?),
            Ok(false) => {
                let rows = Vec::<Numbers>::from_script(value)?.into_iter().map(|row| row.0);
                NamedMatrix::from_rows(&rows.collect::<Vec<_>>())
            }
            _ if holds::<NamedMatrix>(value) => NamedMatrix::from_script(value),
            _ if holds::<Panel>(value) => NamedMatrix::from_panel(&Panel::from_script(value)?),
            _ if holds::<Table>(value) => NamedMatrix::from_table(&Table::from_script(value)?),
            _ => Err(expected("a matrix, an array, a panel or a table", value)),
        };
        matrix.map(Self)
    }
}

impl FromScript for Block {
    fn from_script(value: &Dynamic) -> Result<Self> {
        match as_number(value) {
            Some(_) => f64::from_script(value).map(Self::Number),
            None => Ok(Self::Matrix(AnyMatrix::from_script(value)?.0)),
        }
    }
}

impl FromScript for Place {
    fn from_script(value: &Dynamic) -> Result<Self> {
        let position = i64::from_script(value).map(Self::Position);
        let place = position.or_else(|_| String::from_script(value).map(Self::Name));
        place.map_err(|_| expected("a position or a name", value))
    }
}

impl FromScript for Selection {
    fn from_script(value: &Dynamic) -> Result<Self> {
        // Rhai ends an open range such as `1..` at the largest integer.
        let closed = |end: i64| Some(end).filter(|&end| end < i64::MAX);
        Ok(if value.is_unit() {
            Self::All
        } else if let Some(range) = value.read_lock::<Range<i64>>() {
            Self::Span(range.start, closed(range.end))
        } else if let Some(range) = value.read_lock::<RangeInclusive<i64>>() {
            let last = closed(*range.end()).filter(|&last| last != -1);
            Self::Span(*range.start(), last.map(|last| last + 1))
        } else {
            Self::List(Several::from_script(value)?.0)
        })
    }
}
