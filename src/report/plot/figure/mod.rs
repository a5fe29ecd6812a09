//! A plot laid out on paper. Text is measured first, and the frames take the room that is left.

mod axis;
mod canvas;
mod cell;
mod contents;
mod legend;

use self::canvas::Canvas;
use self::cell::Cell;
use self::legend::{Legend, entries};
use super::chart::Plot;
use super::look::{CM, Length, Place};
use super::picture::scene::{Rect, Scene};
use super::picture::text::Typesetter;
use crate::error::Result;
use crate::words;

const DPI: f64 = 300.0;
/// Charts stand side by side only if each can be this wide, unless `charts_per_row` says otherwise.
const NARROWEST: f64 = 5.0 * CM;
/// Text that lacks room shrinks, down to this size in points. Journals ask for 6 or more.
const SMALLEST_TEXT: f64 = 3.0;
const SMALL_TEXT: f64 = 6.0;

// In ems.
const EDGE: f64 = 0.25;
const GUTTER: f64 = 1.2;
const SMALLEST_FRAME: (f64, f64) = (6.0, 3.5);

fn largest(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(0.0, f64::max)
}

impl Plot {
    fn width(&self) -> f64 {
        self.look.width.unwrap_or(Length::USUAL_WIDTH).0
    }

    fn columns(&self) -> usize {
        let count = self.charts.len();
        let usual = match count {
            4.. => 2,
            _ if self.is_across => count,
            _ => 1,
        };
        let fitting = usual.min((self.width() / NARROWEST) as usize);
        self.look.charts_per_row.unwrap_or(fitting).clamp(1, count)
    }

    fn font_size(&self) -> f64 {
        self.look.font_size.unwrap_or(match self.width() / self.columns() as f64 / CM {
            ..9.5 => 8.0,
            ..15.0 => 9.0,
            _ => 10.0,
        })
    }

    /// Returns the figure's height.
    fn draw(&self, canvas: &mut Canvas) -> f64 {
        let (em, columns, edge) = (canvas.em, self.columns(), EDGE * canvas.em);
        let (inner, middle) = (self.width() - 2.0 * edge, self.width() / 2.0);
        let pitch = (inner + GUTTER * em) / columns as f64;
        let cell_width = pitch - GUTTER * em;

        // Charts with the same legend share one.
        let mut keys: Vec<_> = self.charts.iter().map(|chart| entries(chart, canvas)).collect();
        let is_shared = keys.len() > 1
            && keys.iter().all(|own| *own == keys[0])
            && self.charts.iter().all(|chart| chart.legend == Place::Below);
        let legend = Legend::new(canvas, if is_shared { &keys[0] } else { &[] }, inner, usize::MAX);
        keys.iter_mut().filter(|_| is_shared).for_each(Vec::clear);
        let title = canvas.block(&self.title, 1.2, inner);
        let note = canvas.block(self.look.note.as_deref().unwrap_or_default(), 0.9, inner);
        let charts = self.charts.iter().zip(keys);
        let cells: Vec<Cell> =
            charts.map(|(chart, keys)| Cell::new(canvas, chart, keys, cell_width)).collect();

        // The frames of a row have one top and bottom, and those of a column one left and right.
        let room = |row: &[Cell]| {
            (largest(row.iter().map(|c| c.above(em))), largest(row.iter().map(|c| c.below(em))))
        };
        let rows: Vec<(f64, f64)> = cells.chunks(columns).map(room).collect();
        let (count, space) = (rows.len() as f64, 0.6 * em);
        let text = 2.0 * edge
            + title.height_with(space)
            + rows.iter().map(|(above, below)| above + below + GUTTER * em).sum::<f64>()
            - GUTTER * em
            + legend.height_with(space)
            + note.height_with(space);
        let height = match self.look.height {
            Some(Length(whole)) => (whole - text) / count,
            None if rows.len() > 1 => (0.48 * cell_width).clamp(9.0 * em, 14.0 * em),
            None => (0.48 * cell_width).max(13.0 * em).min(cell_width),
        };
        canvas.is_crowded |= height < SMALLEST_FRAME.1 * em;
        let height = height.max(em);
        let sides: Vec<_> = cells.iter().map(|cell| cell.sides(canvas, height)).collect();
        let margins: Vec<[f64; 2]> =
            cells.iter().zip(&sides).map(|(c, own)| c.margins(canvas, own, cell_width)).collect();

        canvas.write(&title, (middle, edge), 0.5, false);
        let mut y = edge + title.height_with(space);
        for (row, (above, below)) in rows.into_iter().enumerate() {
            for k in (row * columns..cells.len()).take(columns) {
                let column = || margins.iter().skip(k % columns).step_by(columns);
                let [left, right] = [0, 1].map(|side| largest(column().map(|own| own[side])));
                let (x, width) = (edge + (k % columns) as f64 * pitch, cell_width - left - right);
                canvas.is_crowded |= width < SMALLEST_FRAME.0 * em;
                let frame = Rect { left: x + left, top: y + above, width: width.max(em), height };
                cells[k].draw(canvas, &sides[k], frame, (x, x + cell_width));
            }
            y += above + height + below + GUTTER * em;
        }
        y += space - GUTTER * em;
        legend.draw(canvas, (middle - legend.width / 2.0, y));
        canvas.write(&note, (edge, y + legend.height_with(space)), 0.0, false);
        self.look.height.map_or(text + count * height, |whole| whole.0)
    }

    /// With what its reader should be told.
    fn scene(&self) -> (Scene, Vec<String>) {
        let plot = self.untangled();
        let (style, mut em) = (self.look.style.unwrap_or_default(), plot.font_size());
        let (mut setter, mut warnings) = (Typesetter::new(self.look.font), Vec::new());
        let scene = loop {
            let (items, setter) = (Vec::new(), &mut setter);
            let mut canvas = Canvas { items, setter, style, em, is_crowded: false };
            let height = plot.draw(&mut canvas);
            if !canvas.is_crowded || 0.9 * em < SMALLEST_TEXT {
                break Scene { width: plot.width(), height, items: canvas.items };
            }
            em *= 0.9;
        };
        if em < self.look.font_size.unwrap_or(SMALL_TEXT) {
            warnings.push(format!(
                "the figure is too small for its text, which has shrunk to {em:.1} pt; \
                 raise `width` or `height`, or draw less"
            ));
        }
        if !setter.missing.is_empty() {
            warnings.push(format!(
                "no installed font has {}, so the figure shows boxes; install one that does, \
                 such as one of the Noto fonts, and start again",
                words::list(
                    setter.missing.iter().map(|c| format!("{c} (U+{:04X})", u32::from(*c)))
                )
            ));
        }
        (scene, warnings)
    }

    pub fn to_svg(&self) -> String {
        self.scene().0.to_svg()
    }

    pub fn to_png(&self) -> Result<Vec<u8>> {
        self.scene().0.to_png(self.look.dpi.unwrap_or(DPI))
    }

    pub fn to_pdf(&self) -> Result<Vec<u8>> {
        self.scene().0.to_pdf()
    }

    /// Of text that has no font or no room.
    pub fn picture_warnings(&self) -> Vec<String> {
        self.scene().1
    }
}
