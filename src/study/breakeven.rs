//! Breakeven inflation along a sample, split into expected inflation and its risk premium.

use super::premium::{Banded, History, along};
use crate::data::panel::{Series, Unit};
use crate::error::Result;
use crate::model::coefficients::Coefficients;
use crate::model::responses::Span;

const PARTS: [&str; 3] = ["fitted", "expected_inflation", "inflation_premium"];

impl History<'_> {
    /// Over a span of the real curve. Both parts have a band.
    pub fn breakeven(&self, span: Span, with_convexity: bool) -> Result<Banded> {
        let signals = |c: &Coefficients| c.breakeven(span, with_convexity);
        let own = signals(&Coefficients::of(&self.sources.paths.model)?)?;
        let column =
            |(name, signal)| Series::named(name, Unit::Percent, along(self.factor_panel(), signal));
        let mut columns: Vec<Series> = PARTS.into_iter().zip(&own).map(column).collect();
        let Some(level) = self.level else { return self.panel(columns, Vec::new()) };
        let bands =
            self.sources.bands(&|c| Ok(signals(c)?[1..].to_vec()), self.is_smoothed, level)?;
        columns.splice(1.., bands.columns(&PARTS[1..]));
        self.panel(columns, bands.warnings)
    }
}
