//! What lies within a chart's frame: shading, bands, lines and markers, or a heat map.

use super::axis::Axis;
use super::canvas::{Canvas, WHITE};
use crate::report::plot::chart::{Chart, Mark};
use crate::report::plot::clip::Window;
use crate::report::plot::heat_map::HeatMap;
use crate::report::plot::look::Style;
use crate::report::plot::picture::scene::{Image, Item, Point, Rect, Rgb};

const SHADE: Rgb = [236; 3];
const GRID: Rgb = [232; 3];
const ZERO: Rgb = [140; 3];

/// A line with more values than this to a point of width is drawn thinner.
const DENSE: f64 = 1.8;

/// Of a heat map: 288 to the inch, up to a limit on each side.
const PIXELS_PER_POINT: f64 = 4.0;
const MOST_PIXELS: [f64; 2] = [2400.0, 480.0];

/// An image whose colour is a function of the shares of its width and height.
pub(super) fn image(place: Rect, colour: impl Fn(f64, f64) -> Rgb) -> Item {
    let count = |length: f64, most: f64| (length * PIXELS_PER_POINT).clamp(1.0, most) as usize;
    let (columns, rows) = (count(place.width, MOST_PIXELS[0]), count(place.height, MOST_PIXELS[1]));
    let middle = |k: usize, count: usize| (k as f64 + 0.5) / count as f64;
    let pixel = |k: usize| colour(middle(k % columns, columns), 1.0 - middle(k / columns, rows));
    Item::Image(Image { place, columns, pixels: (0..rows * columns).map(pixel).collect() })
}

pub(super) struct Contents<'a> {
    pub chart: &'a Chart,
    pub window: Window,
    pub frame: Rect,
}

impl Contents<'_> {
    fn place(&self, (x, y): Point) -> Point {
        let share =
            |value: f64, (low, high): (f64, f64)| ((value - low) / (high - low)).clamp(0.0, 1.0);
        let Self { window, frame, .. } = self;
        (
            frame.left + share(x, window.x) * frame.width,
            frame.bottom() - share(y, window.y) * frame.height,
        )
    }

    fn placed(&self, points: &[Point]) -> Vec<Point> {
        points.iter().map(|&point| self.place(point)).collect()
    }

    /// Behind the data; a heat map would hide it, and has a strip along its top instead.
    fn shade(&self, canvas: &mut Canvas) {
        let (frame, (first, last), strip) = (self.frame, self.window.x, 0.35 * canvas.em);
        let (top, height, colour) = match self.chart.heat_map {
            Some(_) => (frame.top - strip, strip, ZERO),
            None => (frame.top, frame.height, SHADE),
        };
        let shown = self.chart.shaded.iter().filter(|(from, to)| *to >= first && *from <= last);
        let outline = |&(from, to): &(f64, f64)| {
            let (left, right) = (self.place((from, 0.0)).0, self.place((to, 0.0)).0);
            // Even one day stays visible.
            Rect { left, top, width: (right - left).max(0.5), height }.outline()
        };
        canvas.areas(shown.map(outline).collect(), colour, 1.0);
    }

    fn heat_map(&self, canvas: &mut Canvas, map: &HeatMap) {
        let (scale, Window { x, y }) = (map.scale(canvas.style, &self.chart.colours), self.window);
        canvas.items.push(image(self.frame, |across, up| {
            let value = map.value(x.0 + across * (x.1 - x.0), y.0 + up * (y.1 - y.0));
            value.map_or(WHITE, |value| scale(map.share(value)))
        }));
    }

    pub fn draw(&self, canvas: &mut Canvas, y_axis: &Axis) {
        let Self { chart, window, frame } = *self;
        if let Some(map) = &chart.heat_map {
            self.shade(canvas);
            return self.heat_map(canvas, map);
        }
        let across = |y: f64| vec![(frame.left, y), (frame.right(), y)];
        if canvas.style == Style::Screen {
            let grid =
                y_axis.ticks.iter().map(|tick| across(frame.bottom() - tick.0 * frame.height));
            canvas.lines(grid.collect(), canvas.rule(GRID));
        }
        self.shade(canvas);
        if window.y.0 < 0.0 && window.y.1 > 0.0 {
            canvas.lines(vec![across(self.place((0.0, 0.0)).1)], canvas.rule(ZERO));
        }

        let pens = chart.pens(canvas.style);
        for band in &chart.bands {
            let outline = |(mut lower, upper): (Vec<Point>, Vec<Point>)| {
                // The band of a lone point is a narrow bar.
                if let ([(x, low)], [(_, high)]) = (&lower[..], &upper[..]) {
                    let half = (window.x.1 - window.x.0) * 0.15 * canvas.em / frame.width;
                    let (left, right) = (x - half, x + half);
                    lower = vec![(left, *low), (right, *low), (right, *high), (left, *high)];
                } else {
                    lower.extend(upper.into_iter().rev());
                }
                self.placed(&window.area(lower))
            };
            let outlines = band.edges().map(outline).collect();
            let (colour, opacity) = canvas.band_paint(chart.colour(&pens, band.colour));
            canvas.areas(outlines, colour, opacity);
        }
        for (trace, &pen) in chart.traces.iter().zip(&pens) {
            if trace.mark != Mark::Points {
                let lines = window.lines(&trace.pieces).into_iter().filter(|line| line.len() > 1);
                let lines: Vec<Vec<Point>> = lines.map(|line| self.placed(&line)).collect();
                let mut stroke = canvas.stroke(pen);
                if lines.iter().map(Vec::len).sum::<usize>() as f64 > DENSE * frame.width {
                    stroke.width *= 0.75;
                }
                canvas.lines(lines, stroke);
            }
            // A value between two gaps would otherwise not be seen.
            let marked = trace.pieces.iter().filter(|piece| trace.has_markers || piece.len() == 1);
            let points: Vec<Point> =
                marked.flatten().copied().filter(|&p| window.holds(p)).collect();
            canvas.markers(&self.placed(&points), pen);
        }
    }
}
