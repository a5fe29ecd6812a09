//! The credit curve that a model matches, as it is saved. The shift is solved anew from it.

use serde::{Deserialize, Serialize};

use crate::data::date::parse_date;
use crate::data::maturity::MAX_YEARS;
use crate::error::{Result, ensure};
use crate::instruments::step_curve::StepCurve;
use crate::instruments::swaps::quote::check_recovery;
use crate::model::affine::Model;
use crate::model::matching::CreditMatch;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct SavedShift {
    curve: String,
    date: String,
    knots: Vec<f64>,
    intensities: Vec<f64>,
    recovery: f64,
    longest: f64,
    state: Vec<(String, f64)>,
    elapsed: f64,
}

impl SavedShift {
    pub fn new(curve: &str, matched: &CreditMatch) -> Self {
        Self {
            curve: curve.to_owned(),
            date: matched.date.to_string(),
            knots: matched.hazards.knots().to_vec(),
            intensities: matched.hazards.rates().to_vec(),
            recovery: matched.recovery,
            longest: matched.longest,
            state: matched.state.clone(),
            elapsed: matched.elapsed,
        }
    }

    pub fn restore(self, mut model: Model) -> Result<Model> {
        let Self { curve, date, knots, intensities, recovery, longest, state, elapsed } = self;
        model.credit_curve(&curve)?;
        check_recovery(recovery)?;
        ensure!(
            [longest, elapsed].iter().all(|years| (0.0..=MAX_YEARS).contains(years)),
            "the times of the match of `{curve}` must lie between 0 and {MAX_YEARS} years"
        );
        let (hazards, date) = (StepCurve::new(&knots, &intensities)?, parse_date(&date)?);
        model
            .shifts
            .insert(curve, CreditMatch { hazards, recovery, date, longest, state, elapsed }.into());
        Ok(model)
    }
}
