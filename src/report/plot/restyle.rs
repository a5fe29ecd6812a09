//! The changes that any plot takes.

use super::chart::{Chart, Limits, Plot, TOO_LARGE, Trace};
use super::look::Place;
use super::picture::scene::Rgb;
use super::shading::Span;
use super::wording;
use crate::error::{Result, ensure};
use crate::words;

fn checked(limits: Limits) -> Result<Limits> {
    ensure!(limits.iter().flatten().all(|end| end.abs() < TOO_LARGE), "the range is too large");
    if let [Some(from), Some(to)] = limits {
        ensure!(from < to, "the first end must lie below the second");
        ensure!(to - from > 1e-10 * to.abs().max(1e-20), "the ends are too close to tell apart");
    }
    Ok(limits)
}

impl Trace {
    /// By its name, or by the words in the legend.
    fn is_called(&self, name: &str) -> bool {
        !name.is_empty() && (self.name == name || self.label.eq_ignore_ascii_case(name))
    }
}

impl Plot {
    /// Gives all charts one value, or each its own.
    fn for_charts<T: Clone>(&mut self, values: &[T], set: fn(&mut Chart, T)) -> Result<()> {
        ensure!(
            [1, self.charts.len()].contains(&values.len()),
            "give one for all charts or one for each; the plot has {}",
            words::count(self.charts.len(), "chart")
        );
        let pairs = self.charts.iter_mut().zip(values.iter().cycle());
        pairs.for_each(|(chart, value)| set(chart, value.clone()));
        Ok(())
    }

    fn check_series(&self, name: &str) -> Result<()> {
        let traces = || self.charts.iter().flat_map(|chart| &chart.traces);
        let mut bands = self.charts.iter().flat_map(Chart::bands_in_legend);
        if traces().any(|trace| trace.is_called(name)) || bands.any(|band| band.label == name) {
            return Ok(());
        }
        let names: std::collections::BTreeSet<_> = traces().map(|trace| &trace.name).collect();
        Err(words::unknown("series", name, names.into_iter().filter(|name| !name.is_empty())))
    }

    pub fn titled(mut self, title: &str) -> Self {
        self.set_title(title.to_owned());
        self
    }

    pub fn set_title(&mut self, title: String) {
        match &mut self.charts[..] {
            [only] => only.title = title,
            _ => self.title = title,
        }
    }

    /// The figure then has no title of its own.
    pub fn set_chart_titles(&mut self, titles: &[String]) -> Result<()> {
        self.title.clear();
        self.for_charts(titles, |chart, title| chart.title = title)
    }

    /// One label for all leaves dates bare, if some chart has other things on its axis.
    pub fn set_x_labels(&mut self, labels: &[String]) -> Result<()> {
        let spares_dates = labels.len() == 1 && self.charts.iter().any(|chart| !chart.is_dated);
        self.for_charts(labels, |chart, label| chart.x_label = label)?;
        let spared = self.charts.iter_mut().filter(|chart| spares_dates && chart.is_dated);
        spared.for_each(|chart| chart.x_label.clear());
        Ok(())
    }

    pub fn set_y_labels(&mut self, labels: &[String]) -> Result<()> {
        self.for_charts(labels, |chart, label| chart.y_label = label)
    }

    pub fn set_x_range(&mut self, span: Span) -> Result<()> {
        for (limits, chart) in span.on(&self.charts)?.into_iter().zip(&mut self.charts) {
            chart.x_limits = checked(limits.unwrap_or(chart.x_limits))?;
        }
        Ok(())
    }

    pub fn set_y_ranges(&mut self, ranges: &[Limits]) -> Result<()> {
        ranges.iter().try_for_each(|&limits| checked(limits).map(drop))?;
        self.for_charts(ranges, |chart, limits| chart.y_limits = limits)
    }

    /// Of the colour scale of each heat map.
    pub fn set_scale(&mut self, label: Option<&str>, [from, to]: Limits) -> Result<()> {
        for map in self.charts.iter_mut().filter_map(|chart| chart.heat_map.as_mut()) {
            map.range = (from.unwrap_or(map.range.0), to.unwrap_or(map.range.1));
            checked([Some(map.range.0), Some(map.range.1)])?;
            map.label = label.unwrap_or(&map.label).to_owned();
        }
        Ok(())
    }

    /// In place of what was shaded before.
    pub fn set_shading(&mut self, spans: &[Span]) -> Result<()> {
        self.charts.iter_mut().for_each(|chart| chart.shaded.clear());
        for span in spans {
            for (limits, chart) in span.on(&self.charts)?.into_iter().zip(&mut self.charts) {
                let ends = |[from, to]: Limits| (from.unwrap_or(f64::MIN), to.unwrap_or(f64::MAX));
                chart.shaded.extend(limits.map(ends));
            }
        }
        Ok(())
    }

    /// From pairs of a series and its new label.
    pub fn set_labels(&mut self, labels: &[(String, String)]) -> Result<()> {
        labels.iter().try_for_each(|(name, _)| self.check_series(name))?;
        for chart in &mut self.charts {
            for trace in &mut chart.traces {
                let exact = labels.iter().find(|(name, _)| *name == trace.name);
                let new = exact.or_else(|| labels.iter().find(|(name, _)| trace.is_called(name)));
                let names_axis =
                    trace.label.is_empty() && chart.y_label == wording::label(&trace.name);
                let old = if names_axis { &mut chart.y_label } else { &mut trace.label };
                *old = new.map_or(&*old, |(_, label)| label).clone();
            }
            for band in &mut chart.bands {
                let new = labels.iter().find(|(name, _)| *name == band.label);
                band.label = new.map_or(&band.label, |(_, label)| label).clone();
            }
        }
        Ok(())
    }

    /// Keeps the bands of these series, or else all, and draws them in one chart.
    pub fn keep_bands(&mut self, series: Option<&[String]>) -> Result<()> {
        series.into_iter().flatten().try_for_each(|name| self.check_series(name))?;
        for Chart { traces, bands, stays_whole, .. } in &mut self.charts {
            let is_kept = |trace: &&Trace| series.into_iter().flatten().any(|n| trace.is_called(n));
            let kept: Vec<usize> = traces.iter().filter(is_kept).map(|t| t.colour).collect();
            bands.retain(|band| series.is_none() || kept.contains(&band.colour));
            *stays_whole = true;
        }
        Ok(())
    }

    pub fn set_legend(&mut self, place: Place) {
        self.charts.iter_mut().for_each(|chart| chart.legend = place);
    }

    pub fn set_colours(&mut self, colours: &[Rgb]) {
        self.charts.iter_mut().for_each(|chart| chart.colours = colours.to_vec());
    }

    /// A warning, if the ranges leave a chart empty or nearly so.
    pub fn hidden_by_ranges(&self) -> Option<String> {
        let is_limited = |chart: &&Chart| [chart.x_limits, chart.y_limits] != [[None; 2]; 2];
        let mut limited = self.charts.iter().filter(is_limited);
        let empty = limited.find(|chart| {
            let mut unlimited = (*chart).clone();
            unlimited.y_limits = [None; 2];
            let (window, whole) = (chart.window(), unlimited.window().y);
            // Decimals on an axis in percent leave a sliver.
            let is_sliver = window.y.1 - window.y.0 < 0.01 * (whole.1 - whole.0);
            is_sliver || chart.points_within(window).is_empty()
        })?;
        Some(format!(
            "the ranges hide all or nearly all of a chart's data; `y_range` is in the units of the axis ({})",
            empty.y_label
        ))
    }
}
