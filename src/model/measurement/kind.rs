//! The kinds of quote.

use super::cds::Cds;
use super::convention::Convention;
use super::forward::Forward;
use super::leaf::Rate;
use super::par::Par;
use super::prices::Prices;
use super::survey::Survey;
use super::zero_rate::ZeroRate;
use crate::math::formula::Node;

/// How the data of a curve or series are quoted.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Kind {
    Zero(ZeroRate),
    Forward(Forward),
    Par(Par),
    Cds(Cds),
    /// A series that is its own equation.
    Observed,
    Survey(Survey),
}

impl Kind {
    pub const ZERO_RATES: Self = Self::Zero(ZeroRate { compounding: None });

    /// `None` unless the equation prices bonds.
    pub fn convention(&self) -> Option<&dyn Convention> {
        match self {
            Self::Zero(kind) => Some(kind),
            Self::Forward(kind) => Some(kind),
            Self::Par(kind) => Some(kind),
            Self::Cds(kind) => Some(kind),
            Self::Observed | Self::Survey(_) => None,
        }
    }

    pub fn needs_short_rate(&self) -> bool {
        self.convention().is_some_and(Convention::needs_short_rate)
    }

    /// Without a maturity, it is the curve's own equation.
    pub(super) fn quote(&self, prices: &mut Prices, curve: usize, years: Option<f64>) -> Node {
        match self.convention().zip(years) {
            Some((convention, years)) => convention.quote(prices, curve, years),
            None => prices.average(Rate::own(curve), 0.0, 0.0),
        }
    }
}
