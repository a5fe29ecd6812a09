//! Forecasts as observations (Kim and Orphanides, 2012). A column is a horizon `h`, and its quote is
//!
//! ```text
//! E[quote at t + h | X_t],   or the average of that from `start` to h,
//! ```
//!
//! under P. That is exact for zero and forward rates, with a lower bound too. A par yield or a swap's
//! spread is taken at the expected zero rates, since it is all but linear in them.

use crate::data::maturity::Maturity;

/// The series that is the short rate itself.
pub(crate) const SHORT_RATE: &str = "short_rate";

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Survey {
    /// What is forecast, such as `3m`, `BBB_5y`, `short_rate` or an observed series.
    pub series: String,
    /// For a forecast of an average, the years from now at which that starts.
    pub average_from: Option<f64>,
}

impl Survey {
    pub fn describe(&self) -> String {
        let series = &self.series;
        match self.average_from.map(Maturity::from_years) {
            None => format!("{series}, expected at each horizon"),
            Some(None) => format!("{series}, expected on average until each horizon"),
            Some(Some(start)) => {
                format!("{series}, expected on average from {start} ahead until each horizon")
            }
        }
    }
}
