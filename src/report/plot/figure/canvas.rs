//! A scene being drawn, with text of one size.

use std::f64::consts::TAU;
use std::rc::Rc;

use crate::report::plot::look::Style;
use crate::report::plot::pens::Pen;
use crate::report::plot::picture::scene::{Item, Point, Rgb, Stroke, Text};
use crate::report::plot::picture::text::{Line, Typesetter};

/// From one baseline to the next, in ems.
const LEADING: f64 = 1.25;
/// From the middle of a digit to its baseline, in ems.
const HALF_DIGIT: f64 = 0.36;
pub(super) const BLACK: Rgb = [0; 3];
pub(super) const WHITE: Rgb = [255; 3];

/// The markers after the dot: corners, turn, and whether it is hollow.
const SHAPES: [(u32, f64, bool); 7] = [
    (4, 0.125, true),
    (3, 0.75, false),
    (16, 0.0, true),
    (4, 0.0, false),
    (3, 0.25, true),
    (4, 0.125, false),
    (4, 0.0, true),
];

/// Lines of text, one below the other.
#[derive(Clone)]
pub(super) struct Block {
    lines: Vec<Rc<Line>>,
    size: f64,
}

impl Block {
    pub fn width(&self) -> f64 {
        self.lines.iter().map(|line| line.width * self.size).fold(0.0, f64::max)
    }

    pub fn height(&self) -> f64 {
        self.lines.len() as f64 * LEADING * self.size
    }

    /// With some space beside it, unless it is empty.
    pub fn height_with(&self, space: f64) -> f64 {
        if self.lines.is_empty() { 0.0 } else { self.height() + space }
    }
}

pub(super) struct Canvas<'a> {
    pub items: Vec<Item>,
    pub setter: &'a mut Typesetter,
    pub style: Style,
    /// The size of ordinary text, in points. Margins and lines scale with it.
    pub em: f64,
    /// Whether something has lacked room.
    pub is_crowded: bool,
}

impl Canvas<'_> {
    /// Wrapped to a width, at a multiple of the ordinary size.
    pub fn block(&mut self, text: &str, scale: f64, room: f64) -> Block {
        let size = scale * self.em;
        let block = Block { lines: self.setter.wrap(text, room / size), size };
        self.is_crowded |= block.width() > room + 0.1 * size;
        block
    }

    /// `at` is on the top of the block, `anchor` of the way along it. A turned block has its top at
    /// the left.
    pub fn write(&mut self, block: &Block, at: Point, anchor: f64, is_turned: bool) {
        for (k, line) in block.lines.iter().enumerate() {
            let down = ((k as f64 + 0.5) * LEADING + HALF_DIGIT) * block.size;
            let at = if is_turned { (at.0 + down, at.1) } else { (at.0, at.1 + down) };
            let (line, size) = (line.clone(), block.size);
            self.items.push(Item::Text(Text { line, at, anchor, size, is_turned }));
        }
    }

    /// A number's name, with a true minus sign.
    pub fn tick_name(&mut self, name: &str, is_date: bool) -> Block {
        let name = if is_date { name.to_owned() } else { name.replace('-', "−") };
        Block { lines: vec![self.setter.line(&name)], size: self.em }
    }

    pub fn lines(&mut self, mut lines: Vec<Vec<Point>>, stroke: Stroke) {
        lines.retain(|line| !line.is_empty());
        self.items.extend((!lines.is_empty()).then_some(Item::Lines(lines, stroke)));
    }

    pub fn areas(&mut self, mut areas: Vec<Vec<Point>>, colour: Rgb, opacity: f64) {
        areas.retain(|outline| outline.len() > 2);
        self.items.extend((!areas.is_empty()).then_some(Item::Areas(areas, colour, opacity)));
    }

    /// For frames and ticks.
    pub fn rule(&self, colour: Rgb) -> Stroke {
        Stroke::solid(colour, 0.06 * self.em)
    }

    pub fn stroke(&self, pen: Pen) -> Stroke {
        Stroke { width: 0.115 * self.em * pen.stroke.width, ..pen.stroke }
    }

    /// Many markers are drawn smaller.
    pub fn markers(&mut self, points: &[Point], pen: Pen) {
        let radius = self.em * if points.len() > 60 { 0.13 } else { 0.2 };
        let (colour, shape) = (pen.stroke.colour, pen.shape % (SHAPES.len() + 1));
        let Some((corners, turn, is_hollow)) = shape.checked_sub(1).map(|k| SHAPES[k]) else {
            let dots = points.iter().map(|&point| vec![point]).collect();
            return self.lines(dots, Stroke::solid(colour, 2.0 * radius));
        };
        let reach = radius * (1.0 + 1.5 / f64::from(corners));
        let outline = |&(x, y): &Point| {
            let angles = (0..=corners).map(|k| TAU * (turn + f64::from(k) / f64::from(corners)));
            angles.map(|angle| (x + reach * angle.cos(), y + reach * angle.sin())).collect()
        };
        let outlines: Vec<Vec<Point>> = points.iter().map(outline).collect();
        if is_hollow {
            self.lines(outlines, self.rule(colour.map(|level| level / 3 * 2)));
        } else {
            self.areas(outlines, colour, 1.0);
        }
    }

    /// The colour and opacity of the band of a series in this colour.
    pub fn band_paint(&self, colour: Rgb) -> (Rgb, f64) {
        if self.style == Style::Print { (BLACK, 0.17) } else { (colour, 0.2) }
    }
}
