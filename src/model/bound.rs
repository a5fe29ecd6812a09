//! A lower bound on the short rate, as it is given.

use std::sync::Arc;

use super::expr::Expr;
use crate::data::date::Date;

/// The bound is the sum of both parts, of which one is zero.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Bound<Level = Expr> {
    pub level: Level,
    pub dated: Option<DatedBound>,
}

/// A bound that changes. On each date, prices take it to stay where it then is.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct DatedBound {
    /// At least one, ascending. Each value holds until the next.
    pub changes: Arc<[(Date, f64)]>,
    /// The date of prices and forecasts: the last of a sample, or else the last of the changes.
    pub today: Date,
}

impl DatedBound {
    /// Before the first date it has the first value.
    pub fn on(&self, date: Date) -> f64 {
        self.changes[self.changes.partition_point(|change| change.0 <= date).saturating_sub(1)].1
    }
}
