//! The names of a matrix's rows or columns.

use std::collections::HashSet;
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use crate::data::maturity::Maturity;
use crate::error::{Result, bail, ensure, error};
use crate::words::{self, count};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Axis {
    Rows,
    Columns,
}

impl Axis {
    pub fn other(self) -> Self {
        if self == Self::Rows { Self::Columns } else { Self::Rows }
    }
}

impl fmt::Display for Axis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Self::Rows { "row" } else { "column" })
    }
}

/// One row or column.
#[derive(Clone, Debug)]
pub(crate) enum Place {
    /// From 0, and from the end if negative.
    Position(i64),
    Name(String),
}

/// None at all, or a different one for each.
///
/// They are a range of a shared list, so that a lag copies no dates.
#[derive(Clone, Debug, Default)]
pub(crate) struct Names(Option<(Arc<[String]>, Range<usize>)>);

impl PartialEq for Names {
    fn eq(&self, other: &Self) -> bool {
        self.get().map(std::ptr::from_ref) == other.get().map(std::ptr::from_ref)
            || self.get() == other.get()
    }
}

impl Names {
    pub(super) const NONE: &'static Self = &Self(None);

    pub(super) fn new(axis: Axis, names: &[String]) -> Result<Self> {
        let mut seen = HashSet::with_capacity(names.len());
        match names.iter().find(|name| !seen.insert(*name)) {
            Some(name) => bail!("the {axis} `{name}` appears twice"),
            None => Ok(Self::distinct(names.into())),
        }
    }

    /// Of names that are known to differ.
    pub(super) fn distinct(names: Arc<[String]>) -> Self {
        let all = 0..names.len();
        Self(Some((names, all)))
    }

    /// None at all, unless they differ.
    pub(super) fn if_distinct(names: Option<Vec<String>>) -> Self {
        names.and_then(|names| Self::new(Axis::Rows, &names).ok()).unwrap_or_default()
    }

    pub fn get(&self) -> Option<&[String]> {
        self.0.as_ref().map(|(all, range)| &all[range.clone()])
    }

    pub(super) fn part(&self, part: Range<usize>) -> Self {
        Self(self.0.clone().map(|(all, own)| (all, own.start + part.start..own.start + part.end)))
    }

    /// The name, or else the position.
    pub fn label(&self, position: usize) -> String {
        self.get().map_or_else(|| position.to_string(), |names| names[position].clone())
    }

    /// The position of a place among `size` rows or columns.
    pub(super) fn find(&self, place: &Place, axis: Axis, size: usize) -> Result<usize> {
        match (place, self.get()) {
            (&Place::Position(k), _) => {
                let position = usize::try_from(if k < 0 { k + size as i64 } else { k }).ok();
                position.filter(|&position| position < size).ok_or_else(|| {
                    let all = count(size, &axis.to_string());
                    error!("there is no {axis} {k} in {all}; they count from 0, and -1 is the last")
                })
            }
            (Place::Name(name), None) => bail!("there is no {axis} `{name}`: they have no names"),
            (Place::Name(name), Some(names)) => {
                let find = |name: &str| names.iter().position(|known| known == name);
                let found = find(name).or_else(|| find(&Maturity::parse(name)?.to_string()));
                found.ok_or_else(|| words::unknown(&axis.to_string(), name, names))
            }
        }
    }

    /// The names for places that are paired by position: these, or else the other's. The same
    /// names in another order are a mistake, while other names may be lagged dates.
    pub(super) fn paired<'a>(&'a self, other: &'a Self) -> Result<&'a Self> {
        let (Some(own), Some(theirs)) = (self.get(), other.get()) else {
            return Ok(if self.0.is_some() { self } else { other });
        };
        let is_shuffled = || {
            let known: HashSet<&String> = own.iter().collect();
            theirs.iter().all(|name| known.contains(name))
        };
        ensure!(
            self == other
                || !theirs.contains(&own[0])
                || !own.contains(&theirs[0])
                || !is_shuffled(),
            "the names come in another order: {} against {}; .slice(names) reorders rows",
            words::list(own),
            words::list(theirs)
        );
        Ok(self)
    }
}
