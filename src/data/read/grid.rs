//! The cells of a file or sheet, as text.

use super::MAX_BYTES;
use crate::error::{Result, ensure};

/// For a file, and for the panel made from it.
pub(super) const MAX_CELLS: usize = 20_000_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Origin {
    Delimited(u8),
    /// Cells are separated by runs of spaces, so an empty one cannot be seen.
    Spaces,
    Sheet,
}

/// Rows may differ in length. Rows without any content are not kept.
pub(super) struct Grid {
    pub origin: Origin,
    pub guessed_encoding: bool,
    text: String,
    /// Where each cell ends in `text`, after a leading zero.
    ends: Vec<u32>,
    /// Whether a cell is a workbook's own number, whose decimal mark is always a point.
    typed: Vec<bool>,
    /// Each row's line in the file, and the index of its first cell.
    rows: Vec<(usize, usize)>,
}

impl Grid {
    pub fn new(origin: Origin) -> Self {
        let (text, ends, typed, rows) = (String::new(), vec![0], Vec::new(), Vec::new());
        Self { origin, guessed_encoding: false, text, ends, typed, rows }
    }

    pub fn start_row(&mut self, line: usize) {
        self.rows.push((line, self.typed.len()));
    }

    pub fn push(&mut self, cell: &str, typed: bool) -> Result<()> {
        ensure!(
            self.typed.len() < MAX_CELLS && (self.text.len() + cell.len()) as u64 <= MAX_BYTES,
            "the table is larger than the limit of {} million cells and {} MB",
            MAX_CELLS / 1_000_000,
            MAX_BYTES >> 20
        );
        self.text.push_str(unwrapped(cell));
        self.ends.push(self.text.len() as u32);
        self.typed.push(typed);
        Ok(())
    }

    pub fn rows(&self) -> usize {
        self.rows.len()
    }

    pub fn width(&self, row: usize) -> usize {
        self.rows.get(row + 1).map_or(self.typed.len(), |next| next.1) - self.rows[row].1
    }

    /// Empty beyond the end of the row.
    #[inline]
    pub fn cell(&self, row: usize, column: usize) -> &str {
        if column >= self.width(row) {
            return "";
        }
        let index = self.rows[row].1 + column;
        &self.text[self.ends[index] as usize..self.ends[index + 1] as usize]
    }

    pub fn cells(&self, row: usize) -> impl Iterator<Item = &str> {
        (0..self.width(row)).map(move |column| self.cell(row, column))
    }

    pub fn is_typed(&self, row: usize, column: usize) -> bool {
        column < self.width(row) && self.typed[self.rows[row].1 + column]
    }

    /// Each column of the given rows as a grid of one row. Reading down a column of a large grid
    /// would miss the processor's cache at every cell.
    pub fn columns(&self, rows: &[usize], count: usize) -> Result<Vec<Self>> {
        let mut columns: Vec<Self> = (0..count).map(|_| Self::new(self.origin)).collect();
        columns.iter_mut().for_each(|column| column.start_row(0));
        for &row in rows {
            for (j, column) in columns.iter_mut().enumerate() {
                column.push(self.cell(row, j), self.is_typed(row, j))?;
            }
        }
        Ok(columns)
    }

    pub fn line(&self, row: usize) -> usize {
        self.rows[row].0
    }

    /// "line 7", or "row 7" in a workbook.
    pub fn place(&self, row: usize) -> String {
        format!("{} {}", if self.origin == Origin::Sheet { "row" } else { "line" }, self.line(row))
    }
}

/// Without spaces, invisible marks, or what spreadsheets add to keep a cell as text.
fn unwrapped(cell: &str) -> &str {
    if let [b'0'..=b'9' | b'-', .., b'0'..=b'9'] = cell.as_bytes() {
        return cell;
    }
    let is_blank = |c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}');
    let cell = cell.trim_matches(is_blank);
    let within = |open: &str, close: char| cell.strip_prefix(open)?.strip_suffix(close);
    let inner = within("=\"", '"').or_else(|| within("\"", '"')).or_else(|| within("'", '\''));
    inner.or_else(|| cell.strip_prefix('\'')).map_or(cell, str::trim)
}
