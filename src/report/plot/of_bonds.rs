//! Coupon bonds and static curves, as pictures.

use super::chart::{Chart, Mark, Plot};
use super::of_data::{MATURITY_AXIS, history};
use super::wording::words;
use crate::bonds::curve::{Curve, Point};
use crate::bonds::history::History;
use crate::bonds::panels::Sampling;
use crate::bonds::quotes::Bonds;
use crate::data::maturity::Maturity;
use crate::data::shape::Shape;
use crate::data::table::Format;
use crate::error::Result;

const RATE: Format = Format::Percent(3);
const STEPS: usize = 200;
/// For a curve without data.
const USUAL_SPAN: (f64, f64) = (0.0, 30.0);

fn ascending(points: impl Iterator<Item = (f64, f64)>) -> Vec<(f64, f64)> {
    let mut points: Vec<_> = points.collect();
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    points
}

/// Over the maturities of the data, outside which a curve may be wild, unless an end is given.
fn line(
    curve: &Curve,
    longest: Option<f64>,
    rate: fn(&Shape, f64) -> f64,
) -> Result<Vec<(f64, f64)>> {
    let (first, last) = curve.fit.as_ref().map_or(USUAL_SPAN, |fit| fit.maturities());
    let last = longest.unwrap_or(last);
    let first = if first < last { first } else { 0.0 };
    let years = (0..=STEPS).map(|i| first + (last - first) * (i as f64 / STEPS as f64));
    years.map(|years| Ok((years, curve.at(years.min(last), rate)?))).collect()
}

impl Plot {
    /// Yields to maturity by class.
    pub fn of_bonds(bonds: &Bonds) -> Result<Self> {
        let title = format!("Yields to maturity, {}", bonds.span());
        let mut chart = Chart::new(title, Some(MATURITY_AXIS), RATE);
        for (k, class) in bonds.classes().into_iter().enumerate() {
            let own = bonds.quotes().iter().filter(|quote| quote.class == class);
            chart.add(Some(class), (Mark::Points, k), ascending(own.map(|q| (q.years(), q.ytm))));
        }
        Self::new("", vec![chart])
    }

    /// A coupon bond's yield does not lie on the zero curve even if it is priced exactly, so the
    /// fitted yields are drawn too.
    pub fn of_curve(curve: &Curve, longest: Option<f64>) -> Result<Self> {
        let mut chart = Chart::new(curve.title(), Some(MATURITY_AXIS), RATE);
        chart.add(Some("zero yield"), (Mark::Line, 0), line(curve, longest, Shape::zero_yield)?);
        let forward = line(curve, longest, Shape::forward_rate)?;
        chart.add(Some("forward rate"), (Mark::Line, 3), forward);
        let Some(fit) = &curve.fit else { return Self::new("", vec![chart]) };
        let points = |value: fn(&Point) -> f64| {
            let shown =
                fit.points.iter().filter(|point| longest.is_none_or(|end| point.years <= end));
            ascending(shown.map(|point| (point.years, value(point))))
        };
        if fit.has_prices() {
            chart.add(
                Some("fitted yield to maturity"),
                (Mark::Points, 2),
                points(|point| point.fitted_ytm),
            );
        }
        let label = if fit.has_prices() { "quoted yield to maturity" } else { "quoted" };
        chart.add(Some(label), (Mark::Points, 1), points(|point| point.ytm));
        Self::new("", vec![chart])
    }

    /// Each class's zero yields through time; if there is one date, the classes' curves.
    pub fn of_history(curves: &History, maturities: Vec<Maturity>) -> Result<Self> {
        if let [date] = curves.dates[..] {
            let mut chart = Chart::new(format!("Zero yields on {date}"), Some(MATURITY_AXIS), RATE);
            for (k, (class, outcomes)) in curves.classes.iter().enumerate() {
                for curve in outcomes.iter().flatten() {
                    chart.add(Some(class), (Mark::Line, k), line(curve, None, Shape::zero_yield)?);
                }
            }
            return Self::new("", vec![chart]);
        }
        let mut sampling = Sampling { maturities, extrapolate: Some(false), warnings: Vec::new() };
        let mut charts = Vec::new();
        for class in curves.class_names() {
            let yields = curves.zero_yields(Some(class), &mut sampling)?;
            charts.extend(history(&format!("Zero yields of {}", words(class)), &yields));
        }
        Self::new("", charts)
    }
}
