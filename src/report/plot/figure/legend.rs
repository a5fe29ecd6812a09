//! A legend: keys and their words, in as many columns as there is room for.

use super::canvas::{Block, Canvas};
use crate::report::plot::chart::{Chart, Mark};
use crate::report::plot::pens::Pen;
use crate::report::plot::picture::scene::{Point, Rect, Rgb};

/// Of series on a ramp of colours, the legend names only this many.
const ON_A_RAMP: usize = 12;

// In ems.
const KEY: f64 = 2.0;
const INDENT: f64 = KEY + 0.5;
const GUTTER: f64 = 1.2;

#[derive(Clone, PartialEq)]
pub(super) struct Entry {
    label: String,
    line: Option<Pen>,
    marker: Option<Pen>,
    /// Their colour, and how many lie within each other.
    bands: (Rgb, usize),
}

pub(super) fn entries(chart: &Chart, canvas: &Canvas) -> Vec<Entry> {
    let pens = chart.pens(canvas.style);
    let bands = |colour: usize| {
        (chart.colour(&pens, colour), chart.bands.iter().filter(|b| b.colour == colour).count())
    };
    let shown = chart.in_legend(if chart.has_ramp(canvas.style) { ON_A_RAMP } else { usize::MAX });
    let series = shown.into_iter().map(|k| {
        let trace = &chart.traces[k];
        let has_own_entry = chart.bands_in_legend().any(|band| band.colour == trace.colour);
        Entry {
            label: trace.label.clone(),
            line: (trace.mark != Mark::Points).then_some(pens[k]),
            marker: trace.has_markers.then_some(pens[k]),
            bands: if has_own_entry { Default::default() } else { bands(trace.colour) },
        }
    });
    let shades = chart.bands_in_legend().map(|band| Entry {
        label: band.label.clone(),
        line: None,
        marker: None,
        bands: bands(band.colour),
    });
    series.chain(shades).collect()
}

#[derive(Default)]
pub(super) struct Legend {
    /// Each with its top left.
    placed: Vec<(Entry, Block, Point)>,
    pub width: f64,
    pub height: f64,
}

impl Legend {
    /// In the fewest rows that fit the room, and in `most` columns at most.
    pub fn new(canvas: &mut Canvas, entries: &[Entry], room: f64, most: usize) -> Self {
        let (em, count) = (canvas.em, entries.len());
        let blocks: Vec<Block> = entries
            .iter()
            .map(|entry| canvas.block(&entry.label, 1.0, room - INDENT * em))
            .collect();
        let widths = |columns: usize| -> Vec<f64> {
            let widest =
                |k| blocks.iter().skip(k).step_by(columns).map(Block::width).fold(0.0, f64::max);
            (0..columns).map(|k| widest(k) + (INDENT + GUTTER) * em).collect()
        };
        let total = |columns: usize| widths(columns).iter().sum::<f64>() - GUTTER * em;
        let mut choices = (1..=count).map(|rows| count.div_ceil(rows));
        let columns = choices.find(|&n| n <= most && total(n) <= room).unwrap_or(1);

        let mut legend = Self { width: total(columns), ..Self::default() };
        for (entries, blocks) in entries.chunks(columns).zip(blocks.chunks(columns)) {
            let mut left = 0.0;
            for ((entry, block), width) in entries.iter().zip(blocks).zip(widths(columns)) {
                legend.placed.push((entry.clone(), block.clone(), (left, legend.height)));
                left += width;
            }
            legend.height += blocks.iter().map(Block::height).fold(0.0, f64::max);
        }
        legend
    }

    /// With some space beside it, unless it is empty.
    pub fn height_with(&self, space: f64) -> f64 {
        if self.placed.is_empty() { 0.0 } else { self.height + space }
    }

    pub fn draw(&self, canvas: &mut Canvas, corner: Point) {
        let em = canvas.em;
        for (entry, block, (x, y)) in &self.placed {
            let (left, top) = (corner.0 + x, corner.1 + y);
            let (middle, (colour, count)) = (top + 0.65 * em, entry.bands);
            for k in 0..count {
                let height = 0.9 * em * (k + 1) as f64 / count as f64;
                let key = Rect { left, top: middle - height / 2.0, width: KEY * em, height };
                let (colour, opacity) = canvas.band_paint(colour);
                canvas.areas(vec![key.outline()], colour, opacity);
            }
            if let Some(pen) = entry.line {
                canvas.lines(
                    vec![vec![(left, middle), (left + KEY * em, middle)]],
                    canvas.stroke(pen),
                );
            }
            if let Some(pen) = entry.marker {
                canvas.markers(&[(left + KEY * em / 2.0, middle)], pen);
            }
            canvas.write(block, (left + INDENT * em, top), 0.0, false);
        }
    }
}
