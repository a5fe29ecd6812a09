//! What a kind of result says of itself. Printing, plotting, saving and warning all follow from it.

use std::fmt;

use super::document::exhibit::Exhibit;
use super::notation::symbols::Given;
use super::plot::Plot;
use crate::data::table::{Cell, Table};
use crate::error::Result;

/// How a result makes an `R`, if it can.
pub(crate) type Maker<T, R> = Option<fn(&T) -> Result<R>>;

/// Numbers or texts, by name.
pub(crate) type Figures<T> = &'static [(&'static str, fn(&T) -> Cell)];

/// A type that scripts hold as a value. It is listed in `script/kinds.rs`.
pub(crate) trait Report: Clone + Send + Sync + 'static {
    /// As `type_of` and the manual give it.
    const NAME: &'static str;

    /// The property `.table`.
    const TABLE: Maker<Self, Table> = None;
    /// What saves as CSV or in a document. Without one, the figures do, as one row.
    const EXPORT: Maker<Self, Table> = Self::TABLE;
    /// How a document shows it, unless as that table.
    const EXHIBIT: Maker<Self, Exhibit> = None;
    /// Those that were given to the parameters in its table.
    const SYMBOLS: fn(&Self) -> Given = |_| Given::new();
    /// Each is a property, and so a key in JSON.
    const FIGURES: Figures<Self> = &[];
    /// What to do instead, where there is neither a table nor a figure to save.
    const SAVING_ADVICE: &'static str = "save a panel, table, model, fit, test or plot";

    /// What `plot` draws. A plot with options of its own is a binding.
    const PLOT: Maker<Self, Plot> = None;

    /// Only its own; those of its sources are added.
    const WARNINGS: fn(&Self) -> Vec<String> = |_| Vec::new();
    /// The one among them that its results do not inherit. Those that it concerns add it themselves.
    const NOT_INHERITED: fn(&Self) -> Option<String> = |_| None;
    /// Stands before each of its own warnings wherever that is shown away from it.
    const SUBJECT: Option<fn(&Self) -> String> = None;
    const WARNS: Warns = Warns::WithSources;

    /// The printout, without warnings. By default it is the table that saves.
    fn write(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match Self::EXPORT.map(|table| table(self)) {
            Some(Ok(table)) => write!(f, "{table}"),
            Some(Err(error)) => write!(f, "{error}"),
            None => f.write_str(Self::NAME),
        }
    }
}

/// Which warnings a kind of result has.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Warns {
    /// Its own, and those of every value that it was made from.
    WithSources,
    /// Only its own. A fit owes nothing to the fit whose estimates it started from.
    Alone,
    /// Only its own, which repeat those of its sources and so are not announced again.
    Restated,
    /// It is built in steps, so its own warnings are announced only with a result made from it.
    WhenUsed,
    /// It is no result, and has no `.warnings`.
    Never,
}
