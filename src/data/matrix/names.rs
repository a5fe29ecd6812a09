//! The names of a matrix's rows or columns.

use std::collections::HashSet;
use std::fmt;
use std::sync::Arc;

use crate::error::{Result, bail};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Axis {
    Rows,
    Columns,
}

impl fmt::Display for Axis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Self::Rows { "row" } else { "column" })
    }
}

/// None at all, or a different one for each.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Names(Option<Arc<[String]>>);

impl Names {
    pub(super) fn new(axis: Axis, names: &[String]) -> Result<Self> {
        let mut seen = HashSet::new();
        match names.iter().find(|name| !seen.insert(*name)) {
            Some(name) => bail!("the {axis} `{name}` appears twice"),
            None => Ok(Self(Some(names.into()))),
        }
    }

    pub fn get(&self) -> Option<&[String]> {
        self.0.as_deref()
    }

    /// The name, or else the position.
    pub fn label(&self, position: usize) -> String {
        self.get().map_or_else(|| position.to_string(), |names| names[position].clone())
    }
}
