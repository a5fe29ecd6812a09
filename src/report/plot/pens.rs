//! How series are told apart: by colour on a screen, and by grey, dashes and markers in print.

use super::chart::{Chart, FAINT, INK, Mark, Trace};
use super::look::Style;
use super::picture::scene::{Rgb, Stroke, blend, rgb};

/// Okabe and Ito's colours, which readers with colour blindness can tell apart, and two more.
const COLOURS: [u32; 9] =
    [0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x777777, 0x7b3294, 0x8c6d31];
/// With more series than colours, a ramp keeps their order visible.
const RAMP: [u32; 5] = [0x3b1c7a, 0x1f6fc0, 0x12a07a, 0xd9a400, 0xc23b12];
const GREY_RAMP: [u32; 2] = [0x000000, 0xbbbbbb];

/// Ink and space in turn, in widths of the line. Its round ends add one width to each dash.
type Dashes = &'static [f64];
const SOLID: Dashes = &[];
const DASHED: Dashes = &[3.0, 2.6];
const DOTTED: Dashes = &[0.01, 2.0];
const MIXED: Dashes = &[5.0, 2.4, 0.01, 2.4];
const LONG: Dashes = &[7.0, 3.0];

/// A grey from black at 0, a relative width, and dashes.
type Ink = (u8, f64, Dashes);
const PRINT: [Ink; 9] = [
    (0, 1.0, SOLID),
    (150, 1.35, SOLID),
    (0, 0.85, DASHED),
    (0, 1.15, DOTTED),
    (95, 1.0, MIXED),
    (195, 2.0, SOLID),
    (130, 1.35, DASHED),
    (0, 0.7, LONG),
    (0, 0.45, SOLID),
];
/// Beneath a fit in black.
const DATA: [Ink; 3] = [(105, 1.4, SOLID), (160, 1.7, SOLID), (205, 2.0, SOLID)];
const MARKER_GREYS: [u8; 3] = [0, 90, 150];
/// More maturities than this make a thicket of dashes in print, and read better as a ramp.
const MOST_HISTORIES: usize = 5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Pen {
    /// Its width is relative to the figure's usual one.
    pub stroke: Stroke,
    /// The number of its marker's shape.
    pub shape: usize,
}

impl Chart {
    /// The numbers of the series' colours, in their order.
    fn palette(&self) -> Vec<usize> {
        let mut found = Vec::new();
        for trace in &self.traces {
            if trace.colour < FAINT && !found.contains(&trace.colour) {
                found.push(trace.colour);
            }
        }
        found
    }

    /// Too many series to tell apart. Those without an order first use dashes as well as colours.
    pub(super) fn has_ramp(&self, style: Style) -> bool {
        let most = match style {
            _ if !self.is_ordered() => 3 * COLOURS.len(),
            Style::Print if self.is_dated => MOST_HISTORIES,
            _ => COLOURS.len(),
        };
        self.palette().len() > most
    }

    /// Each trace takes the first ink that is free and suits it. Dashed ones choose first, and then
    /// those with one band, which are what a figure is about.
    fn inks(&self) -> Vec<Ink> {
        let has_fit = self.traces.iter().any(|t| t.colour == INK && !t.label.is_empty());
        let all: &[Ink] = if has_fit { &DATA } else { &PRINT };
        let (mut inks, mut free) = (vec![PRINT[0]; self.traces.len()], Vec::new());
        let mut order: Vec<usize> =
            (0..inks.len()).filter(|&k| self.traces[k].colour < FAINT).collect();
        let bands =
            |k: usize| self.bands.iter().filter(|b| b.colour == self.traces[k].colour).count();
        order.sort_by_key(|&k| (self.traces[k].mark != Mark::Dashes, bands(k) != 1));
        let (points, lines): (Vec<usize>, Vec<usize>) =
            order.into_iter().partition(|&k| self.traces[k].mark == Mark::Points);
        for (k, grey) in points.into_iter().zip(MARKER_GREYS.into_iter().cycle()) {
            inks[k].0 = grey;
        }
        for k in lines {
            let trace = &self.traces[k];
            // A grey line would vanish in its band.
            let has_band = bands(k) > 0;
            let suits = |&(grey, _, dashes): &Ink| {
                (grey == 0 || !has_band) && (trace.mark != Mark::Dashes || dashes != SOLID)
            };
            if free.is_empty() {
                free = all.to_vec();
            }
            inks[k] = free.remove(free.iter().position(suits).unwrap_or_default());
        }
        inks
    }

    /// One for each trace.
    pub(super) fn pens(&self, style: Style) -> Vec<Pen> {
        let (palette, has_ramp) = (self.palette(), self.has_ramp(style));
        let mut markers = 0;
        let pen = |(trace, ink): (&Trace, Ink)| {
            let own = if trace.mark == Mark::Dashes { DASHED } else { SOLID };
            let rank = palette.iter().position(|&colour| colour == trace.colour);
            let share = rank.unwrap_or_default() as f64 / (palette.len().max(2) - 1) as f64;
            // How often the colours have been used up.
            let round = rank.unwrap_or_default() / COLOURS.len();
            let (colour, width, dashes) = match style {
                _ if trace.colour == INK => ([0; 3], 0.6, own),
                _ if trace.colour == FAINT => ([155; 3], 0.5, own),
                Style::Screen if has_ramp => (blend(&RAMP.map(rgb), share), 0.8, own),
                Style::Print if has_ramp => (blend(&GREY_RAMP.map(rgb), share), 0.8, own),
                Style::Screen => {
                    (rgb(COLOURS[trace.colour % COLOURS.len()]), 1.0, [own, MIXED, DOTTED][round])
                }
                Style::Print => ([ink.0 + 22 * round as u8; 3], ink.1, ink.2),
            };
            let colour = rank.and_then(|k| self.colours.get(k)).copied().unwrap_or(colour);
            let shape = if style == Style::Print { markers } else { 0 };
            markers += usize::from(trace.has_markers);
            Pen { stroke: Stroke { colour, width, dashes }, shape }
        };
        self.traces.iter().zip(self.inks()).map(pen).collect()
    }

    /// That of the traces with this number, or else grey.
    pub(super) fn colour(&self, pens: &[Pen], number: usize) -> Rgb {
        let owner = self.traces.iter().position(|trace| trace.colour == number);
        owner.map_or([90; 3], |k| pens[k].stroke.colour)
    }
}
