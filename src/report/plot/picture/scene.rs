//! What a picture consists of. Lengths are in points, from the top left.

use std::rc::Rc;

use super::text::Line;

pub(crate) type Point = (f64, f64);
pub(crate) type Rgb = [u8; 3];

pub(crate) fn rgb(hex: u32) -> Rgb {
    let [_, red, green, blue] = hex.to_be_bytes();
    [red, green, blue]
}

/// The colour at a share of the way through two or more evenly spaced ones.
pub(crate) fn blend(stops: &[Rgb], share: f64) -> Rgb {
    let place = share * (stops.len() - 1) as f64;
    let k = (place as usize).min(stops.len() - 2);
    let mix = |a: u8, b: u8| f64::from(a) + (place - k as f64) * (f64::from(b) - f64::from(a));
    [0, 1, 2].map(|channel| mix(stops[k][channel], stops[k + 1][channel]).round() as u8)
}

/// Ends and corners are round, so that a line of one point is a dot.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Stroke {
    pub colour: Rgb,
    pub width: f64,
    /// Ink and space in turn, in widths.
    pub dashes: &'static [f64],
}

impl Stroke {
    pub fn solid(colour: Rgb, width: f64) -> Self {
        Self { colour, width, dashes: &[] }
    }

    pub(super) fn dash_lengths(&self) -> impl Iterator<Item = f32> {
        self.dashes.iter().map(|share| (share * self.width) as f32)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Rect {
    pub left: f64,
    pub top: f64,
    pub width: f64,
    pub height: f64,
}

impl Rect {
    pub fn right(self) -> f64 {
        self.left + self.width
    }

    pub fn bottom(self) -> f64 {
        self.top + self.height
    }

    /// It ends where it began.
    pub fn outline(self) -> Vec<Point> {
        let (left, top, right, bottom) = (self.left, self.top, self.right(), self.bottom());
        vec![(left, top), (right, top), (right, bottom), (left, bottom), (left, top)]
    }
}

pub(crate) struct Text {
    pub line: Rc<Line>,
    /// A point of the baseline,
    pub at: Point,
    /// and how far along the text it is: 0, a half or 1.
    pub anchor: f64,
    pub size: f64,
    /// It then reads upwards.
    pub is_turned: bool,
}

impl Text {
    /// The matrix from a glyph's own space, in ems with y upwards, to the scene.
    pub(super) fn placing(&self, (x, y): Point) -> [f32; 6] {
        let (size, at) = (self.size, self.at);
        let (along, up) = ((x - self.anchor * self.line.width) * size, y * size);
        let matrix = match self.is_turned {
            true => [0.0, -size, -size, 0.0, at.0 - up, at.1 - along],
            false => [size, 0.0, 0.0, -size, at.0 + along, at.1 - up],
        };
        matrix.map(|entry| entry as f32)
    }
}

pub(crate) struct Image {
    pub place: Rect,
    pub columns: usize,
    /// By rows, from the top.
    pub pixels: Vec<Rgb>,
}

impl Image {
    pub(super) fn rows(&self) -> usize {
        self.pixels.len() / self.columns
    }
}

pub(crate) enum Item {
    Lines(Vec<Vec<Point>>, Stroke),
    /// Outlines, their colour and its opacity.
    Areas(Vec<Vec<Point>>, Rgb, f64),
    /// In black.
    Text(Text),
    Image(Image),
}

/// Later items cover earlier ones. The ground is white.
pub(crate) struct Scene {
    pub width: f64,
    pub height: f64,
    pub items: Vec<Item>,
}
