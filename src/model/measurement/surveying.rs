//! Adding a survey to a model, and finding what it forecasts.

use super::kind::Kind;
use super::survey::{SHORT_RATE, Survey};
use crate::data::header::curve_and_maturity;
use crate::data::maturity::{MAX_YEARS, Maturity};
use crate::data::panel::RISK_FREE;
use crate::error::{Result, ensure};
use crate::model::affine::Model;
use crate::model::parameter::check_name;
use crate::words;

impl Model {
    /// Adds a survey, or replaces one that the model has.
    pub fn with_survey(&self, name: &str, survey: Survey) -> Result<Self> {
        check_name("survey", name)?;
        ensure!(
            name != RISK_FREE && curve_and_maturity(name).is_none(),
            "`{name}` cannot name a survey, as it names a curve or a column of one"
        );
        ensure!(
            survey.average_from.is_none_or(|start| (0.0..=MAX_YEARS).contains(&start)),
            "`start` must lie between 0 and {MAX_YEARS} years"
        );
        self.surveyed(&survey).map_err(|error| error.at(format!("the survey `{name}`")))?;
        self.with_curve(name, 0.0.into(), Kind::Survey(survey))
    }

    /// The curve or series that a survey forecasts, and the maturity.
    pub fn surveyed(&self, Survey { series, .. }: &Survey) -> Result<(usize, Option<Maturity>)> {
        if let Some(observed) = self.series(series) {
            return Ok((observed, None));
        }
        if let Some((curve, maturity)) = self.credit_column(series) {
            return Ok((curve, Some(maturity)));
        }
        match curve_and_maturity(series) {
            Some((curve, maturity)) => {
                Ok((self.priced_curve(curve.unwrap_or(RISK_FREE))?, Some(maturity)))
            }
            None if series == SHORT_RATE => Ok((self.priced_curve(RISK_FREE)?, None)),
            None => {
                let curves = self.observables().into_iter().map(|k| &self.curves[k]);
                let known = curves.filter_map(|curve| match curve.kind {
                    Kind::Survey(_) => None,
                    Kind::Observed => Some(curve.name.clone()),
                    _ => Some(curve.label("<maturity>")),
                });
                let short_rate = self.has_short_rate().then(|| SHORT_RATE.to_owned());
                Err(words::unknown("series", series, known.chain(short_rate)))
            }
        }
    }
}
