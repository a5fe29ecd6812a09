//! A zero curve that is given, not modelled.

use super::maturity::Maturity;
use super::shape::Shape;
use crate::error::{Result, ensure};

/// Rates are continuously compounded.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum ZeroCurve {
    Flat(f64),
    /// Years and yields, ascending. The forward rate is constant between two of them, and beyond.
    Points(Vec<(f64, f64)>),
    Shape(Shape),
}

fn check_rate(rate: f64) -> Result<()> {
    ensure!(rate.abs() <= 1.0, "the rate {rate} is too large: rates are decimals, 0.05 for 5%");
    Ok(())
}

impl ZeroCurve {
    pub fn flat(rate: f64) -> Result<Self> {
        check_rate(rate).map(|()| Self::Flat(rate))
    }

    pub fn through(points: &[(Maturity, f64)]) -> Result<Self> {
        ensure!(!points.is_empty(), "a curve needs at least one yield");
        points
            .iter()
            .try_for_each(|&(maturity, rate)| check_rate(rate).map_err(|e| e.at(maturity)))?;
        let mut points: Vec<(f64, f64)> =
            points.iter().map(|(m, rate)| (m.years(), *rate)).collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        ensure!(points.windows(2).all(|pair| pair[0].0 < pair[1].0), "a maturity is given twice");
        Ok(Self::Points(points))
    }

    /// Minus the logarithm of the discount factor.
    pub fn exponent(&self, years: f64) -> f64 {
        match self {
            Self::Flat(rate) => rate * years,
            Self::Shape(shape) => shape.zero_yield(years) * years,
            Self::Points(points) => {
                let next = points.partition_point(|point| point.0 < years).min(points.len() - 1);
                let (from, early) = next.checked_sub(1).map_or((0.0, 0.0), |k| points[k]);
                let (to, late) = points[next];
                from * early + (to * late - from * early) * (years - from) / (to - from)
            }
        }
    }

    /// The maturities that pin the curve down for 50 years at least: its own and then every fifth
    /// year, or else a dense grid.
    pub fn knots(&self) -> Vec<f64> {
        match self {
            Self::Points(points) => {
                let last = points[points.len() - 1].0;
                let beyond = (1..=10).map(|k| f64::from(5 * k)).filter(|&years| years > last + 2.0);
                points.iter().map(|point| point.0).chain(beyond).collect()
            }
            _ => {
                let months = (1..6).chain((6..60).step_by(3)).chain((60..=600).step_by(12));
                months.map(|months| f64::from(months) / 12.0).collect()
            }
        }
    }
}
