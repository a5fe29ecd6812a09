//! What one place in a table of estimates shows, and to how many digits.

use crate::data::table::Format;
use crate::estimate::estimated::Estimate;
use crate::estimate::uncertainty::Precision;
use crate::math::statistics::chi_square_tail;
use crate::report::document::exhibit::{Entry, Figure};

/// Beyond these, an exponent reads better.
const MOST_DECIMALS: f64 = 8.0;
const LARGEST: f64 = 1e9;

/// Each earns a star.
const LEVELS: [f64; 3] = [0.1, 0.05, 0.01];

#[derive(Clone, Copy, Debug)]
pub(super) enum Shown {
    /// The model has no such parameter.
    Absent,
    /// The model's equations have this number in its place.
    Restricted(f64),
    /// With the reason why it has no error, unless its kind of fit never gives one.
    Bare(f64, Option<&'static str>),
    /// The p-value is that of zero.
    Estimated { value: f64, error: f64, p_value: Option<f64> },
}

impl From<&Estimate> for Shown {
    fn from(&Estimate { value, precision, .. }: &Estimate) -> Self {
        let reason = match precision {
            Precision::StandardError(error) => return Self::normal(value, error),
            Precision::Fixed => "fixed",
            Precision::OnBound => "on its bound",
            Precision::NotIdentified => "not identified",
            Precision::NoData => "no data",
            Precision::Unavailable => "no error",
        };
        Self::Bare(value, Some(reason))
    }
}

impl Shown {
    /// An estimate whose law is normal.
    pub fn normal(value: f64, error: f64) -> Self {
        let statistic = Some((value / error).powi(2)).filter(|square| square.is_finite());
        Self::Estimated { value, error, p_value: statistic.and_then(|x| chi_square_tail(x, 1)) }
    }

    /// Its value, its error, and why it lacks either.
    pub fn parts(self) -> (Option<f64>, Option<f64>, Option<&'static str>) {
        match self {
            Self::Absent => (None, None, None),
            Self::Restricted(value) => (Some(value), None, Some("restricted")),
            Self::Bare(value, reason) => (Some(value), None, reason),
            Self::Estimated { value, error, .. } => (Some(value), Some(error), None),
        }
    }

    /// For three digits of the estimate and two of its error; `None` if it is better set alone.
    pub fn decimals(self) -> Option<u8> {
        let Self::Estimated { value, error, .. } = self else { return None };
        let size = value.abs().max(error);
        let needed = (2.0 - size.log10().floor()).max(1.0 - error.log10().floor());
        (needed <= MOST_DECIMALS && size < LARGEST).then_some(needed.max(0.0) as u8)
    }

    /// The value, and what stands beneath it.
    pub fn entries(self, format: Format, has_stars: bool) -> [Entry; 2] {
        match self {
            Self::Absent => [Entry::Text("–".into()), Entry::Empty],
            Self::Restricted(value) => [Entry::number(value, Format::Plain), Entry::Empty],
            Self::Bare(value, reason) => [
                Entry::number(value, format),
                reason.map_or(Entry::Empty, |r| Entry::Text(r.into())),
            ],
            Self::Estimated { value, error, p_value } => {
                let passed = |&&level: &&f64| has_stars && p_value.is_some_and(|p| p < level);
                let mark = "*".repeat(LEVELS.iter().filter(passed).count());
                let figures = [
                    Figure { mark, ..Figure::new(value, format) },
                    Figure { is_error: true, ..Figure::new(error, format) },
                ];
                figures.map(Entry::Figure)
            }
        }
    }
}
