//! What every drawing of a chart shares: its ranges, and the entries of its legend.

use super::chart::{Band, Chart, Limits, Trace};
use super::clip::Window;
use super::gaps::DAY;
use super::look::Place;
use super::picture::scene::Point;
use super::ticks::Scale;

const ALL: (f64, f64) = (f64::MIN, f64::MAX);

/// With a margin, and with some width even if all values are equal.
fn range(values: &[f64], [from, to]: Limits, margin: f64, least: f64) -> (f64, f64) {
    let extreme = |pick: fn(f64, f64) -> f64| values.iter().copied().reduce(pick);
    let low = from.or(extreme(f64::min)).unwrap_or_default().min(to.unwrap_or(f64::MAX));
    let high = to.or(extreme(f64::max)).unwrap_or_default().max(low);
    let room = if high - low > 1e-9 * high.abs().max(1e-3) {
        margin * (high - low)
    } else {
        least.max(1e-6 * high.abs())
    };
    // Probabilities and the like stand on their zero.
    let bottom = if low == 0.0 && high > 0.0 { low } else { low - room };
    (from.unwrap_or(bottom), to.unwrap_or(high + room))
}

impl Chart {
    /// The points of everything drawn, cut to a window.
    pub(super) fn points_within(&self, window: Window) -> Vec<Point> {
        let edges = self.bands.iter().flat_map(Band::edges).flat_map(<[_; 2]>::from);
        let mut lines: Vec<Vec<Point>> = edges.collect();
        lines.extend(self.traces.iter().flat_map(|trace| trace.pieces.iter().cloned()));
        let mut points = window.lines(&lines).concat();
        points.extend(self.heat_map.iter().flat_map(|map| map.corners()));
        points
    }

    /// The vertical range suits what the horizontal one shows.
    pub(super) fn window(&self) -> Window {
        let xs: Vec<f64> =
            self.points_within(Window { x: ALL, y: ALL }).iter().map(|p| p.0).collect();
        let margin = if self.traces.iter().any(|trace| trace.has_markers) { 0.02 } else { 0.0 };
        let x = range(&xs, self.x_limits, margin, if self.is_dated { DAY } else { 1.0 });
        let ys: Vec<f64> = self.points_within(Window { x, y: ALL }).iter().map(|p| p.1).collect();
        let margin = if self.heat_map.is_some() { 0.0 } else { 0.04 };
        Window { x, y: range(&ys, self.y_limits, margin, 1.0) }
    }

    pub(super) fn x_scale(&self) -> Scale {
        let points = || self.traces.iter().flat_map(Trace::points);
        // The bars of a histogram of counts begin half a step below zero.
        let offset = if points().any(|p| p.0 == -0.5) { 0.5 } else { 0.0 };
        let is_whole = points().all(|p| (p.0 + offset).fract() == 0.0);
        match self.is_dated {
            true => Scale::Dates,
            false if is_whole && self.x_limits == [None; 2] => Scale::Counts,
            false => Scale::Numbers,
        }
    }

    /// Whether the series follow one another, as maturities and dates do.
    pub(super) fn is_ordered(&self) -> bool {
        self.traces.iter().all(|trace| trace.name.contains(|c: char| c.is_ascii_digit()))
    }

    /// The positions of the traces in the legend. Of more than `most`, it shows evenly spaced ones,
    /// the last among them.
    pub(super) fn in_legend(&self, most: usize) -> Vec<usize> {
        let is_shown =
            |k: &usize| self.legend != Place::Nowhere && !self.traces[*k].label.is_empty();
        let all: Vec<usize> = (0..self.traces.len()).filter(is_shown).collect();
        let stride = all.len().div_ceil(most).max(1);
        (0..all.len()).filter(|k| k % stride == 0 || k + 1 == all.len()).map(|k| all[k]).collect()
    }

    pub(super) fn bands_in_legend(&self) -> impl Iterator<Item = &Band> {
        self.bands.iter().filter(|band| self.legend != Place::Nowhere && !band.label.is_empty())
    }
}
