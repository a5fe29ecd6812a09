//! Bands that overlap cannot be told apart, so each then gets a chart of its own.

use std::borrow::Cow;

use super::chart::{Band, Chart, FAINT, MAX_CHARTS, Plot, Trace};

/// The share of one band's points at which it meets another.
fn overlap(band: &Band, other: &Band) -> f64 {
    let (own, other) = (band.pieces.concat(), other.pieces.concat());
    let meets = |&&(x, low, high): &&(f64, f64, f64)| {
        let there = other.get(other.partition_point(|point| point.0 < x));
        there.is_some_and(|there| there.0 == x && there.1 < high && low < there.2)
    };
    own.iter().filter(meets).count() as f64 / own.len().max(1) as f64
}

impl Chart {
    /// Whether, on average, a band meets more than one band of another series.
    fn is_muddled(&self) -> bool {
        let met = |band: &Band| {
            let others = self.bands.iter().filter(|other| other.colour != band.colour);
            others.map(|other| overlap(band, other)).sum::<f64>()
        };
        let count = self.bands.len();
        !self.stays_whole
            && count <= MAX_CHARTS
            && self.bands.iter().map(met).sum::<f64>() > count as f64
    }

    /// A chart for each series, on the same scale and with the others in the background.
    fn apart(&self) -> Vec<Self> {
        let window = self.window();
        let alone = |own: &Trace| {
            let mut chart = self.clone();
            chart.title.clone_from(&own.label);
            chart.y_limits = [Some(window.y.0), Some(window.y.1)];
            chart.x_limits = [Some(window.x.0), Some(window.x.1)];
            chart.bands.retain(|band| band.colour == own.colour);
            chart.bands.iter_mut().for_each(|band| band.colour = 0);
            chart.traces.retain(|trace| trace.colour != own.colour);
            for (k, other) in chart.traces.iter_mut().enumerate() {
                other.colour = FAINT;
                other.label = if k == 0 { "The other series" } else { "" }.to_owned();
            }
            chart.traces.push(Trace { label: String::new(), colour: 0, ..own.clone() });
            chart
        };
        self.traces.iter().map(alone).collect()
    }
}

impl Plot {
    /// The plot as it is drawn.
    pub(super) fn untangled(&self) -> Cow<'_, Self> {
        let mut plot = Cow::Borrowed(self);
        for (k, chart) in self.charts.iter().enumerate().rev() {
            if plot.charts.len() - 1 + chart.traces.len() > MAX_CHARTS || !chart.is_muddled() {
                continue;
            }
            let mut parts = chart.apart();
            if self.charts.len() == 1 {
                plot.to_mut().title.clone_from(&chart.title);
            } else if !chart.title.is_empty() {
                parts
                    .iter_mut()
                    .for_each(|part| part.title.insert_str(0, &format!("{}: ", chart.title)));
            }
            plot.to_mut().charts.splice(k..=k, parts);
        }
        plot
    }
}
