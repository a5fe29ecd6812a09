//! Plots, their charts, and what is drawn in those.

use super::gaps::{DAY, pieces};
use super::heat_map::HeatMap;
use super::look::{Look, Place};
use super::picture::scene::{Point, Rgb};
use super::wording;
use crate::data::date::{Date, days_between};
use crate::data::table::Format;
use crate::error::{Result, ensure};

pub(super) const MAX_CHARTS: usize = 24;
const MAX_TRACES: usize = 1000;
/// No axis reaches this far.
pub(super) const TOO_LARGE: f64 = 1e100;

/// In place of a colour's number: black, for a line that the series are set against,
pub(super) const INK: usize = usize::MAX;
/// and a light grey, for the background.
pub(super) const FAINT: usize = usize::MAX - 1;

/// The ends of an axis, where a user has set them.
pub(crate) type Limits = [Option<f64>; 2];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Mark {
    Line,
    Dashes,
    Points,
}

/// One series.
#[derive(Clone, Debug)]
pub(crate) struct Trace {
    /// As scripts know it.
    pub name: String,
    /// If empty, it stays out of the legend.
    pub label: String,
    pub mark: Mark,
    pub has_markers: bool,
    pub colour: usize,
    /// The stretches between its gaps, by ascending x, in the units of the axes.
    pub pieces: Vec<Vec<Point>>,
}

/// A shaded range. It belongs to the trace of its colour.
#[derive(Clone, Debug)]
pub(crate) struct Band {
    /// If empty, it has no entry of its own in the legend.
    pub label: String,
    pub colour: usize,
    /// Of x, lower and upper.
    pub pieces: Vec<Vec<(f64, f64, f64)>>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Chart {
    pub title: String,
    /// Then x is a [`date_position`].
    pub is_dated: bool,
    pub x_label: String,
    pub y_label: String,
    pub x_limits: Limits,
    pub y_limits: Limits,
    pub traces: Vec<Trace>,
    pub bands: Vec<Band>,
    pub heat_map: Option<HeatMap>,
    /// Stretches of x, such as recessions.
    pub shaded: Vec<(f64, f64)>,
    pub legend: Place,
    /// The user's own, in the order of the series.
    pub colours: Vec<Rgb>,
    /// However much its bands overlap.
    pub stays_whole: bool,
    /// From stored values to those of the vertical axis.
    scale: f64,
}

/// One chart, or several in a grid.
#[derive(Clone, Debug)]
pub(crate) struct Plot {
    pub(super) charts: Vec<Chart>,
    /// Of a grid.
    pub(super) title: String,
    /// Whether a few charts stand side by side, rather than one below the other.
    pub(super) is_across: bool,
    pub look: Look,
}

/// Seconds since 1970.
pub(crate) fn date_position(date: Date) -> f64 {
    days_between(jiff::civil::date(1970, 1, 1), date) as f64 * DAY
}

impl Format {
    pub(super) fn axis_label(self) -> &'static str {
        match self {
            Self::Percent(_) => "Percent",
            Self::BasisPoints(_) => "Basis points",
            Self::Plain | Self::Decimals(_) | Self::PValue => "Value",
        }
    }
}

impl Trace {
    pub(super) fn points(&self) -> impl Iterator<Item = Point> {
        self.pieces.iter().flatten().copied()
    }
}

impl Band {
    /// The lower and the upper edge of each piece.
    pub(super) fn edges(&self) -> impl Iterator<Item = (Vec<Point>, Vec<Point>)> {
        let pieces = self.pieces.iter();
        pieces.map(|piece| piece.iter().map(|&(x, low, high)| ((x, low), (x, high))).unzip())
    }
}

impl Chart {
    /// Without an `x_label`, the axis holds dates. Values given to [`add`](Self::add) are stored
    /// ones; the axis shows them as they print.
    pub(super) fn new(title: impl Into<String>, x_label: Option<&str>, format: Format) -> Self {
        Self {
            title: title.into(),
            is_dated: x_label.is_none(),
            x_label: x_label.unwrap_or_default().to_owned(),
            y_label: format.axis_label().into(),
            scale: format.scale(),
            ..Self::default()
        }
    }

    /// NaN is a missing value.
    pub(super) fn add(
        &mut self,
        name: Option<&str>,
        (mark, colour): (Mark, usize),
        points: impl IntoIterator<Item = Point>,
    ) {
        let points: Vec<_> = points.into_iter().map(|(x, y)| (x, y * self.scale)).collect();
        self.add_trace(name.unwrap_or_default(), (mark, colour), &points);
    }

    fn add_trace(&mut self, name: &str, (mark, colour): (Mark, usize), points: &[Point]) {
        let pieces = pieces(points, self.is_dated, |&(x, y)| (x, !y.is_nan()));
        let (name, label) = (name.to_owned(), wording::label(name));
        let has_markers = mark == Mark::Points;
        self.traces.push(Trace { name, label, mark, has_markers, colour, pieces });
    }

    /// A line with a marker at each point that has a value.
    pub(super) fn add_dotted(
        &mut self,
        name: &str,
        style: (Mark, usize),
        points: impl Iterator<Item = Point>,
    ) {
        self.add(Some(name), style, points.filter(|(_, y)| !y.is_nan()));
        let last = self.traces.len() - 1;
        self.traces[last].has_markers = true;
    }

    /// From x, lower and upper. Where an edge is missing or endless, the band has a gap.
    pub(super) fn add_band(
        &mut self,
        label: Option<&str>,
        colour: usize,
        points: impl IntoIterator<Item = (f64, f64, f64)>,
    ) {
        let scaled = |(x, low, high)| (x, low * self.scale, high * self.scale);
        let points: Vec<(f64, f64, f64)> = points.into_iter().map(scaled).collect();
        let pieces = pieces(&points, self.is_dated, |p| (p.0, p.1.abs() + p.2.abs() < TOO_LARGE));
        self.bands.push(Band { label: label.unwrap_or_default().to_owned(), colour, pieces });
    }
}

impl Plot {
    pub(super) fn new(title: &str, mut charts: Vec<Chart>) -> Result<Self> {
        charts.iter_mut().for_each(|chart| chart.traces.retain(|trace| !trace.pieces.is_empty()));
        charts.retain(|chart| !chart.traces.is_empty() || chart.heat_map.is_some());
        ensure!(!charts.is_empty(), "there is no number to plot");
        ensure!(
            charts.len() <= MAX_CHARTS,
            "a plot holds {MAX_CHARTS} charts at most; choose fewer series"
        );
        ensure!(
            charts.iter().all(|chart| chart.traces.len() <= MAX_TRACES),
            "a chart holds {MAX_TRACES} series at most; choose fewer"
        );
        let is_drawable = |(x, y): Point| x.abs().max(y.abs()) < TOO_LARGE;
        ensure!(
            charts.iter().flat_map(|chart| &chart.traces).flat_map(Trace::points).all(is_drawable),
            "the numbers are too large to plot"
        );
        // A lone chart stands without the grid's title.
        let title = if charts.len() > 1 { title.to_owned() } else { String::new() };
        Ok(Self { charts, title, is_across: false, look: Look::default() })
    }

    /// The charts of several plots in one figure. Sizes are chosen afresh.
    pub fn side_by_side(plots: &[Self]) -> Result<Self> {
        let charts = plots.iter().flat_map(|plot| plot.charts.iter().cloned());
        let looks = || plots.iter().map(|plot| &plot.look);
        let mut notes: Vec<String> = looks().filter_map(|look| look.note.clone()).collect();
        notes.dedup();
        let look = Look {
            style: looks().find_map(|look| look.style),
            font: looks().find_map(|look| look.font),
            note: Some(notes.join(" ")),
            ..Look::default()
        };
        Ok(Self { is_across: true, look, ..Self::new("", charts.collect())? })
    }
}
