//! What turns a credit curve into defaults and prices: recovery, discounting and payment dates.

use std::sync::Arc;

use crate::data::date::Date;
use crate::data::extrapolation::far_beyond;
use crate::data::zero_curve::ZeroCurve;
use crate::error::{Result, ensure};
use crate::instruments::payments::check_frequency;
use crate::model::affine::Model;
use crate::model::coefficients::Coefficients;
use crate::model::state::State;
use crate::words::percent;

/// What the short spread of a credit curve stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum SpreadIs {
    /// The intensity times the loss given default, as in the model's bond prices.
    LossRate,
    Intensity,
}

/// What a default takes, before recovery.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Loss {
    Par,
    /// The bond's price just before, with accrued interest.
    MarketValue,
}

impl SpreadIs {
    pub const NAMES: [(&str, Self); 2] =
        [("loss_rate", Self::LossRate), ("intensity", Self::Intensity)];

    pub fn describe(self) -> String {
        let (name, intensity) = match self {
            Self::LossRate => ("loss_rate", "the short spread over 1 - recovery"),
            Self::Intensity => ("intensity", "the short spread itself"),
        };
        format!("The intensity is {intensity} (spread_is: \"{name}\").")
    }

    /// The intensity for each unit of short spread.
    pub fn scale(self, recovery: f64) -> Result<f64> {
        ensure!(
            (0.0..=1.0).contains(&recovery),
            "`recovery` must lie between 0 and 1, not {recovery}"
        );
        ensure!(
            self == Self::Intensity || recovery < 1.0,
            "a `recovery` of 1 leaves no loss that a spread could pay for"
        );
        Ok(if self == Self::Intensity { 1.0 } else { (1.0 - recovery).recip() })
    }
}

impl Loss {
    pub const NAMES: [(&str, Self); 2] = [("par", Self::Par), ("market_value", Self::MarketValue)];
}

/// Risk-free rates that are independent of the credit model.
#[derive(Clone, Debug)]
pub(crate) enum Discount {
    /// With the longest maturity in its data, if it was fitted.
    Curve {
        curve: ZeroCurve,
        longest_fitted: Option<f64>,
        /// If it is a swap curve.
        date: Option<Date>,
    },
    Model(Arc<Model>, State),
}

impl Discount {
    pub fn describe(&self) -> String {
        let rates = match self {
            Self::Curve { curve: ZeroCurve::Flat(rate), .. } => {
                format!("a flat {}", percent(*rate))
            }
            Self::Curve { date: Some(date), .. } => format!("the swap curve of {date}"),
            Self::Curve { .. } => "the given zero curve".to_owned(),
            Self::Model(model, state) => {
                format!("the zero curve of the model `{}` at {}", model.name, state.origin)
            }
        };
        format!("Discounting is by {rates}.")
    }

    /// About discounting over so many years.
    pub fn warnings(&self, years: f64) -> Vec<String> {
        match self {
            Self::Curve { longest_fitted, .. } => {
                let warning = longest_fitted.and_then(|longest| far_beyond([years], longest));
                Vec::from_iter(warning.map(|warning| format!("for `discount`, {warning}")))
            }
            Self::Model(model, state) => {
                let start = state.warning(model, "discount_state");
                start.into_iter().chain(model.extrapolation(0, &[years])).collect()
            }
        }
    }

    pub fn factors(&self, times: &[f64]) -> Result<Vec<f64>> {
        let exponents: Vec<f64> = match self {
            Self::Curve { curve, .. } => times.iter().map(|&time| curve.exponent(time)).collect(),
            Self::Model(model, state) => {
                let yields = Coefficients::of(model)?.zero_rates(0, times)?.values(&state.values);
                yields.iter().zip(times).map(|(rate, time)| rate * time).collect()
            }
        };
        ensure!(exponents.iter().all(|x| x.abs() < 300.0), "the discount factors overflow");
        Ok(exponents.into_iter().map(|exponent| (-exponent).exp()).collect())
    }
}

/// Ascending times of payment, counted back from the maturity, so that only the first period may
/// be short.
pub(crate) fn payment_times(maturity: f64, frequency: usize) -> Result<Vec<f64>> {
    check_frequency(frequency)?;
    ensure!(
        maturity > 0.0 && maturity <= 200.0,
        "a maturity must be above 0 and at most 200 years, not {maturity}"
    );
    let periods = (maturity * frequency as f64 - 1e-9).ceil().max(1.0) as usize;
    Ok((0..periods).rev().map(|back| maturity - back as f64 / frequency as f64).collect())
}
