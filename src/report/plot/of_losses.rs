//! Pictures of loss distributions and other probability laws.

use super::chart::{Chart, INK, Mark, Plot};
use crate::credit::distribution::Distribution;
use crate::credit::histogram::SHOWN_LEVEL;
use crate::credit::losses::Losses;
use crate::data::table::Format;
use crate::error::Result;
use crate::words::years;

const PERCENT: Format = Format::Percent(2);

/// The difference of two distribution functions is drawn through this many points.
const POINTS: u32 = 200;

/// From each bar's two ends and height.
fn add_bars(chart: &mut Chart, bars: impl Iterator<Item = (f64, f64, f64)>) {
    let outline: Vec<(f64, f64)> = bars.flat_map(|(from, to, y)| [(from, y), (to, y)]).collect();
    chart.add_band(None, 0, outline.iter().map(|&(x, y)| (x, 0.0, y)));
    chart.add(None, (Mark::Line, 0), outline);
}

fn histogram(law: &Distribution) -> Result<Chart> {
    let mut chart = Chart::new("", Some(&law.title), PERCENT);
    chart.y_label = "Probability (%)".into();
    add_bars(&mut chart, law.histogram()?.iter().map(|bin| (bin.from, bin.to, bin.chance.value)));
    Ok(chart)
}

impl Plot {
    /// A density, or the probabilities of whole numbers as bars.
    pub fn of_law(title: &str, is_discrete: bool, points: &[(f64, f64)]) -> Result<Self> {
        let mut chart = Chart::new(title, Some("x"), Format::Plain);
        chart.y_label = if is_discrete { "Probability" } else { "Density" }.into();
        if is_discrete {
            add_bars(&mut chart, points.iter().map(|&(x, y)| (x - 0.5, x + 0.5, y)));
        } else {
            chart.add(None, (Mark::Line, 0), points.iter().copied());
        }
        Self::new("", vec![chart])
    }

    pub fn of_distribution(law: &Distribution) -> Result<Self> {
        Self::new("", vec![histogram(law)?])
    }

    pub fn of_losses(losses: &Losses) -> Result<Self> {
        let money = if losses.pv_loss.is_simulated() { &losses.pv_loss } else { &losses.loss };
        let title = format!(
            "Losses over {} under {:?}",
            years((losses.horizon * 1e4).round() / 1e4),
            losses.portfolio.measure
        );
        Self::new(&title, vec![histogram(&losses.defaults)?, histogram(money)?])
    }

    /// Schirm's figure 5. The band is two standard errors wide on each side, for independent samples.
    pub fn of_difference(first: &Distribution, second: &Distribution) -> Result<Self> {
        let lowest = first.at_level(1.0 - SHOWN_LEVEL)?.min(second.at_level(1.0 - SHOWN_LEVEL)?);
        let highest = first.at_level(SHOWN_LEVEL)?.max(second.at_level(SHOWN_LEVEL)?);
        let point = |k: u32| {
            let x = lowest + (highest - lowest) * f64::from(k) / f64::from(POINTS);
            let (a, b) = (first.cdf(x)?, second.cdf(x)?);
            Ok((x, a.value - b.value, a.error.hypot(b.error)))
        };
        let points: Vec<(f64, f64, f64)> = (0..=POINTS).map(point).collect::<Result<_>>()?;
        let mut chart =
            Chart::new("Difference of two distribution functions", Some(&first.title), PERCENT);
        chart.y_label = "Percentage points".into();
        if points.iter().any(|point| point.2 > 0.0) {
            let edges = points.iter().map(|&(x, y, error)| (x, y - 2.0 * error, y + 2.0 * error));
            chart.add_band(Some("Two standard errors"), 0, edges);
        }
        chart.add(None, (Mark::Line, 0), points.iter().map(|&(x, y, _)| (x, y)));
        chart.add(None, (Mark::Dashes, INK), [(lowest, 0.0), (highest, 0.0)]);
        Self::new("", vec![chart])
    }
}
