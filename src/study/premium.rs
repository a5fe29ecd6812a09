//! Term premia, expected rates, shadow rates and factors along a sample, with bands.
//!
//! Over the span from `a` to `b`,
//!
//! ```text
//! term premium = the average forward rate - the average short rate expected under P.
//! ```
//!
//! From `a = 0` that forward rate is the zero yield. Convexity is part of the premium.

use crate::data::panel::{Panel, Series, Unit};
use crate::error::{Result, ensure};
use crate::estimate::paths::Paths;
use crate::inference::scatter::Level;
use crate::inference::situations::Sources;
use crate::math::process::Linear;
use crate::model::coefficients::Coefficients;
use crate::model::measurement::Signal;
use crate::model::responses::Span;

/// A panel along a sample, as a script asks for it.
pub(crate) struct History<'a> {
    pub sources: Sources<'a>,
    pub is_smoothed: bool,
    /// `None` leaves out the band.
    pub level: Option<Level>,
}

/// With the warnings of its band.
pub(crate) type Banded = (Panel, Vec<String>);

const PREMIUM: [&str; 3] = ["fitted", "expected_short_rate", "term_premium"];

impl Paths {
    /// On each date, a yield or spread at these factors, the average short one expected under P, and
    /// their difference.
    pub(super) fn split(&self, span: Span, factors: &Panel) -> Result<Vec<Series>> {
        let coefficients = Coefficients::of(&self.model)?;
        let fitted = along(factors, &coefficients.forward_over(span)?);
        let expected =
            along(factors, &coefficients.expectation_between(span.curve, span.from, span.to)?);
        let premium: Vec<f64> =
            fitted.iter().zip(&expected).map(|(whole, part)| whole - part).collect();
        let columns = PREMIUM.into_iter().zip([fitted, expected, premium]);
        Ok(columns.map(|(name, values)| Series::named(name, Unit::Percent, values)).collect())
    }

    /// A function of the state, at the filtered factors of each date.
    pub fn along(&self, signal: &Signal) -> Vec<f64> {
        along(&self.filtered, signal)
    }
}

pub(super) fn along(factors: &Panel, signal: &Signal) -> Vec<f64> {
    let state =
        |row: usize| factors.columns().iter().map(|path| path.values[row]).collect::<Vec<_>>();
    factors
        .dates()
        .iter()
        .enumerate()
        .map(|(row, &date)| signal.value_on(date, &state(row)))
        .collect()
}

impl History<'_> {
    pub(super) fn factor_panel(&self) -> &Panel {
        let paths = self.sources.paths;
        if self.is_smoothed { &paths.smoothed } else { &paths.filtered }
    }

    pub(super) fn panel(&self, columns: Vec<Series>, warnings: Vec<String>) -> Result<Banded> {
        Ok((self.factor_panel().with_columns(columns)?, warnings))
    }

    pub fn term_premium(&self, span: Span) -> Result<Banded> {
        let mut columns = self.sources.paths.split(span, self.factor_panel())?;
        let Some(level) = self.level else { return self.panel(columns, Vec::new()) };
        let bands =
            self.sources.bands(&|c| Ok(vec![c.premium_over(span)?]), self.is_smoothed, level)?;
        columns.extend(bands.columns(&PREMIUM[2..]).into_iter().skip(1));
        self.panel(columns, bands.warnings)
    }

    pub fn expected_short_rate(&self, span: Span) -> Result<Banded> {
        let (paths, Span { curve, from, to }) = (self.sources.paths, span);
        let Some(level) = self.level else {
            return self.panel(vec![paths.split(span, self.factor_panel())?.remove(1)], Vec::new());
        };
        let expected = |c: &Coefficients| Ok(vec![c.expectation_between(curve, from, to)?]);
        let mut bands = self.sources.bands(&expected, self.is_smoothed, level)?;
        if let Some(bound) = Coefficients::of(&paths.model)?.bound.filter(|_| curve == 0) {
            let floor = |date| {
                bound.level.value() + bound.dated.as_ref().map_or(0.0, |dated| dated.on(date))
            };
            bands.keep_above(0, paths.filtered.dates(), floor);
        }
        self.panel(bands.columns(&PREMIUM[1..2]), bands.warnings)
    }

    pub fn shadow_rate(&self) -> Result<Banded> {
        let model = &self.sources.paths.model;
        ensure!(
            model.bound.is_some(),
            "the model `{}` has no lower bound, and so no shadow rate; add .lower_bound(0)",
            model.name
        );
        let rate = |c: &Coefficients| Ok(vec![c.rates[0].clone().into()]);
        let bands = self.sources.bands(&rate, self.is_smoothed, self.level.unwrap_or_default())?;
        self.panel(bands.columns(&["shadow_rate"]), bands.warnings)
    }

    pub fn factors(&self) -> Result<Banded> {
        let (model, dates) = (&self.sources.paths.model, self.factor_panel().dates());
        let size = model.factors.len();
        let factors =
            |_: &Coefficients| Ok((0..size).map(|k| Linear::unit(size, k).into()).collect());
        let mut bands =
            self.sources.bands(&factors, self.is_smoothed, self.level.unwrap_or_default())?;
        model.root_factors().into_iter().for_each(|k| bands.keep_above(k, dates, |_| 0.0));
        self.panel(bands.columns(&model.factor_names()), bands.warnings)
    }
}
