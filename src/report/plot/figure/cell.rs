//! One chart in its cell of the grid: the frame, and the text around it.

use super::axis::{Axis, BENEATH};
use super::canvas::{BLACK, Block, Canvas, WHITE};
use super::contents::{Contents, image};
use super::legend::{Entry, Legend};
use crate::report::plot::chart::Chart;
use crate::report::plot::clip::Window;
use crate::report::plot::look::Place;
use crate::report::plot::picture::scene::Rect;

// In ems.
const SPACE: f64 = 0.45;
/// The width of a heat map's colour scale, and its distance from the frame.
const BAR: f64 = 0.8;

/// What is known once the cell's width is.
pub(super) struct Cell<'a> {
    chart: &'a Chart,
    window: Window,
    title: Block,
    x_label: Block,
    entries: Vec<Entry>,
    /// Empty, unless it stands below.
    legend: Legend,
}

/// A vertical axis, and its label.
pub(super) struct Upright(Axis, Block);

impl Upright {
    fn new(canvas: &mut Canvas, range: (f64, f64), label: &str, height: f64) -> Self {
        let label = canvas.block(label, 1.0, height + canvas.em);
        Self(Axis::vertical(canvas, range, height), label)
    }

    fn width(&self, em: f64) -> f64 {
        self.0.width(em) + self.1.height_with(SPACE * em)
    }
}

/// What is known once the frame's height is too: the y axis, and any colour scale.
pub(super) struct Sides(Upright, Option<Upright>);

impl<'a> Cell<'a> {
    pub fn new(canvas: &mut Canvas, chart: &'a Chart, entries: Vec<Entry>, width: f64) -> Self {
        let below = if chart.legend == Place::Below { &entries[..] } else { &[] };
        Self {
            chart,
            window: chart.window(),
            title: canvas.block(&chart.title, 1.1, width),
            x_label: canvas.block(&chart.x_label, 1.0, width),
            legend: Legend::new(canvas, below, width, usize::MAX),
            entries,
        }
    }

    /// The room that it needs above its frame,
    pub fn above(&self, em: f64) -> f64 {
        self.title.height_with(SPACE * em).max(0.6 * em)
    }

    /// and below.
    pub fn below(&self, em: f64) -> f64 {
        BENEATH * em + self.x_label.height_with(0.1 * em) + self.legend.height_with(SPACE * em)
    }

    pub fn sides(&self, canvas: &mut Canvas, height: f64) -> Sides {
        let map = self.chart.heat_map.as_ref();
        let scale = map.map(|map| Upright::new(canvas, map.range, &map.label, height));
        Sides(Upright::new(canvas, self.window.y, &self.chart.y_label, height), scale)
    }

    fn x_axis(&self, canvas: &mut Canvas, width: f64) -> Axis {
        Axis::horizontal(canvas, self.window.x, self.chart.x_scale(), width)
    }

    /// The room that it needs to the left of its frame and to the right, in a cell of this width.
    pub fn margins(&self, canvas: &mut Canvas, sides: &Sides, width: f64) -> [f64; 2] {
        let em = canvas.em;
        let scale = sides.1.as_ref().map_or(0.1 * em, |scale| 2.0 * BAR * em + scale.width(em));
        let mut margins = [sides.0.width(em), scale];
        // Wider margins may change the ticks, whose names then need other margins.
        for _ in 0..3 {
            let inner = (width - margins[0] - margins[1]).max(em);
            let overhang = self.x_axis(canvas, inner).overhang(inner);
            margins = [0, 1].map(|side| margins[side].max(overhang[side]));
        }
        margins
    }

    fn draw_scale(&self, canvas: &mut Canvas, Upright(axis, label): &Upright, frame: Rect) {
        let Some(map) = &self.chart.heat_map else { return };
        let (em, colour) = (canvas.em, map.scale(canvas.style, &self.chart.colours));
        let bar = Rect { left: frame.right() + BAR * em, width: BAR * em, ..frame };
        canvas.items.push(image(bar, |_, up| colour(up)));
        canvas.lines(vec![bar.outline()], canvas.rule(BLACK));
        axis.draw_beside(canvas, bar, false);
        let left = bar.right() + axis.width(em) + SPACE * em;
        canvas.write(label, (left, frame.top + frame.height / 2.0), 0.5, true);
    }

    fn draw_corner_legend(&self, canvas: &mut Canvas, frame: Rect) {
        let Place::Corner { is_top, is_left } = self.chart.legend else { return };
        let space = 0.3 * canvas.em;
        let columns = self.entries.len().div_ceil(6);
        let legend = Legend::new(canvas, &self.entries, frame.width - 4.0 * space, columns);
        let (width, height) = (legend.width + 2.0 * space, legend.height_with(space));
        let left = if is_left { frame.left + space } else { frame.right() - space - width };
        let top = if is_top { frame.top + space } else { frame.bottom() - space - height };
        canvas.is_crowded |= height + 2.0 * space > frame.height;
        canvas.areas(vec![Rect { left, top, width, height }.outline()], WHITE, 0.85);
        legend.draw(canvas, (left + space, top + space / 2.0));
    }

    /// `cell` is its left and right edge.
    pub fn draw(&self, canvas: &mut Canvas, sides: &Sides, frame: Rect, cell: (f64, f64)) {
        let (em, Upright(y_axis, y_label)) = (canvas.em, &sides.0);
        // On the frame's middle, as far as the cell allows.
        let centre = |width: f64| {
            (frame.left + frame.width / 2.0).min(cell.1 - width / 2.0).max(cell.0 + width / 2.0)
        };
        let top = frame.top - self.above(em);
        canvas.write(&self.title, (centre(self.title.width()), top), 0.5, false);
        Contents { chart: self.chart, window: self.window, frame }.draw(canvas, y_axis);
        canvas.lines(vec![frame.outline()], canvas.rule(BLACK));
        y_axis.draw_beside(canvas, frame, true);
        canvas.write(y_label, (cell.0, frame.top + frame.height / 2.0), 0.5, true);
        self.x_axis(canvas, frame.width).draw_beneath(canvas, frame);
        let top = frame.bottom() + (BENEATH + 0.1) * em;
        canvas.write(&self.x_label, (centre(self.x_label.width()), top), 0.5, false);
        if let Some(scale) = &sides.1 {
            self.draw_scale(canvas, scale, frame);
        }
        let left = centre(self.legend.width) - self.legend.width / 2.0;
        self.legend.draw(canvas, (left, frame.bottom() + self.below(em) - self.legend.height));
        self.draw_corner_legend(canvas, frame);
    }
}
