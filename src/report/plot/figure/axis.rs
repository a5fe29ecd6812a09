//! An axis with its ticks and label, measured and drawn.

use super::canvas::{BLACK, Block, Canvas};
use crate::report::plot::picture::scene::Rect;
use crate::report::plot::ticks::{Scale, Tick, ticks};

// In ems.
const TICK: f64 = 0.3;
/// From the frame to the names of the ticks.
const CLEARANCE: f64 = 0.55;
/// The room beneath a frame for its ticks and their names.
pub(super) const BENEATH: f64 = 1.7;

pub(super) struct Axis {
    /// The share of the way along it, and the name.
    pub ticks: Vec<(f64, Block)>,
}

fn share(value: f64, (low, high): (f64, f64)) -> f64 {
    (value - low) / (high - low)
}

impl Axis {
    /// `needs` gives the distance between ticks for names of a width.
    fn new(
        canvas: &mut Canvas,
        (range, scale): ((f64, f64), Scale),
        length: f64,
        needs: impl Fn(f64) -> f64,
    ) -> Self {
        let mut named = |ticks: &[Tick]| -> Vec<(f64, Block)> {
            let name = |(x, name): &Tick| {
                (share(*x, range), canvas.tick_name(name, scale == Scale::Dates))
            };
            ticks.iter().map(name).collect()
        };
        let chosen = ticks(range, scale, &mut |ticks| {
            let all = named(ticks);
            let needed = needs(all.iter().map(|tick| tick.1.width()).fold(0.0, f64::max));
            all.array_windows().all(|[a, b]| (b.0 - a.0) * length >= needed)
        });
        Self { ticks: named(&chosen) }
    }

    pub fn horizontal(canvas: &mut Canvas, range: (f64, f64), scale: Scale, length: f64) -> Self {
        let em = canvas.em;
        Self::new(canvas, (range, scale), length, |width| (width + 1.1 * em).max(2.8 * em))
    }

    pub fn vertical(canvas: &mut Canvas, range: (f64, f64), length: f64) -> Self {
        let needed = (1.5 * canvas.em).max(length / 9.5);
        Self::new(canvas, (range, Scale::Numbers), length, |_| needed)
    }

    /// Of a vertical axis, without its label.
    pub fn width(&self, em: f64) -> f64 {
        self.ticks.iter().map(|tick| tick.1.width()).fold(0.0, f64::max) + CLEARANCE * em
    }

    /// How far the names of a horizontal axis reach beyond its two ends.
    pub fn overhang(&self, length: f64) -> [f64; 2] {
        [0.0, 1.0].map(|end: f64| {
            let beyond = |(at, name): &(f64, Block)| name.width() / 2.0 - (at - end).abs() * length;
            self.ticks.iter().map(beyond).fold(0.0, f64::max)
        })
    }

    pub fn draw_beneath(&self, canvas: &mut Canvas, frame: Rect) {
        let (em, y, mut marks) = (canvas.em, frame.bottom(), Vec::new());
        for (share, name) in &self.ticks {
            let x = frame.left + share * frame.width;
            marks.push(vec![(x, y), (x, y + TICK * em)]);
            canvas.write(name, (x, y + BENEATH * em - name.height()), 0.5, false);
        }
        canvas.lines(marks, canvas.rule(BLACK));
    }

    pub fn draw_beside(&self, canvas: &mut Canvas, frame: Rect, is_left: bool) {
        let (x, outward, anchor) =
            if is_left { (frame.left, -canvas.em, 1.0) } else { (frame.right(), canvas.em, 0.0) };
        let mut marks = Vec::new();
        for (share, name) in &self.ticks {
            let y = frame.bottom() - share * frame.height;
            marks.push(vec![(x, y), (x + TICK * outward, y)]);
            canvas.write(name, (x + CLEARANCE * outward, y - name.height() / 2.0), anchor, false);
        }
        canvas.lines(marks, canvas.rule(BLACK));
    }
}
