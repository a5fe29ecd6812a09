//! The cells of a file or sheet, as text.

use crate::data::date::Date;
use crate::error::{Result, bail, ensure};

/// For a file, and for the unpacked content of an archive.
pub(super) const MAX_BYTES: u64 = 256 << 20;

/// For a file, and for the panel made from it.
pub(super) const MAX_CELLS: usize = 20_000_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Origin {
    Delimited(u8),
    /// Cells are separated by runs of spaces, so an empty one cannot be seen.
    Spaces,
    Sheet,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Content {
    Text,
    /// A workbook's own number, whose decimal mark is always a point.
    Number,
    /// A formula whose value the workbook does not hold.
    Uncalculated,
}

#[derive(Clone, Copy)]
struct Row {
    line: usize,
    first_cell: usize,
    follows_blank: bool,
}

/// Rows may differ in length. Rows without any content are not kept.
pub(super) struct Grid {
    pub origin: Origin,
    pub guessed_encoding: bool,
    /// Whether the text stops without a line break, as a download that was cut off does.
    pub ends_abruptly: bool,
    /// The day from which a workbook counts its dates, unless it is the usual one.
    pub date_origin: Option<Date>,
    /// Whether it is a sheet of a workbook that `save` wrote.
    pub is_our_sheet: bool,
    /// Whether the rows are the file's columns.
    is_transposed: bool,
    text: String,
    /// Where each cell ends in `text`, after a leading zero.
    ends: Vec<u32>,
    contents: Vec<Content>,
    rows: Vec<Row>,
}

impl Grid {
    pub fn new(origin: Origin) -> Self {
        Self {
            origin,
            guessed_encoding: false,
            ends_abruptly: false,
            date_origin: None,
            is_our_sheet: false,
            is_transposed: false,
            text: String::new(),
            ends: vec![0],
            contents: Vec::new(),
            rows: Vec::new(),
        }
    }

    pub fn start_row(&mut self, line: usize, follows_blank: bool) {
        self.rows.push(Row { line, first_cell: self.contents.len(), follows_blank });
    }

    pub fn push(&mut self, cell: &str, content: Content) -> Result<()> {
        ensure!(
            self.contents.len() < MAX_CELLS && (self.text.len() + cell.len()) as u64 <= MAX_BYTES,
            "the table is larger than the limit of {} million cells and {} MB",
            MAX_CELLS / 1_000_000,
            MAX_BYTES >> 20
        );
        self.text.push_str(unwrapped(cell));
        self.ends.push(self.text.len() as u32);
        self.contents.push(content);
        Ok(())
    }

    pub fn rows(&self) -> usize {
        self.rows.len()
    }

    /// The number of cells, empty ones too.
    pub fn size(&self) -> usize {
        self.contents.len()
    }

    pub fn width(&self, row: usize) -> usize {
        let end = self.rows.get(row + 1).map_or(self.size(), |next| next.first_cell);
        end - self.rows[row].first_cell
    }

    /// The cell's place among all cells; `None` beyond the end of the row.
    #[inline]
    pub fn index(&self, row: usize, column: usize) -> Option<usize> {
        (column < self.width(row)).then(|| self.rows[row].first_cell + column)
    }

    /// Empty beyond the end of the row.
    #[inline]
    pub fn cell(&self, row: usize, column: usize) -> &str {
        let text =
            |index: usize| &self.text[self.ends[index] as usize..self.ends[index + 1] as usize];
        self.index(row, column).map_or("", text)
    }

    pub fn cells(&self, row: usize) -> impl Iterator<Item = &str> + Clone {
        (0..self.width(row)).map(move |column| self.cell(row, column))
    }

    /// The row's cells with single spaces, up to the last that is not empty.
    pub fn headings(&self, row: usize) -> Vec<String> {
        let tidy = |cell: &str| cell.split_whitespace().collect::<Vec<_>>().join(" ");
        let mut names: Vec<String> = self.cells(row).map(tidy).collect();
        while names.last().is_some_and(String::is_empty) {
            names.pop();
        }
        names
    }

    fn content(&self, row: usize, column: usize) -> Content {
        self.index(row, column).map_or(Content::Text, |index| self.contents[index])
    }

    pub fn is_typed(&self, row: usize, column: usize) -> bool {
        self.content(row, column) == Content::Number
    }

    /// Fails at the first of the wanted cells that is a formula without a value.
    pub fn check_calculated(&self, is_wanted: impl Fn(usize, usize) -> bool) -> Result<()> {
        let rows = (0..self.rows()).filter(|_| self.origin == Origin::Sheet);
        let mut cells = rows.flat_map(|row| (0..self.width(row)).map(move |column| (row, column)));
        match cells.find(|&(i, j)| self.content(i, j) == Content::Uncalculated && is_wanted(i, j)) {
            Some((row, column)) => bail!(
                "{}, {}: the formula `{}` has no value, because the workbook was never calculated; \
                 open it in a spreadsheet program and save it",
                self.place(row),
                self.column_place(column),
                self.cell(row, column)
            ),
            None => Ok(()),
        }
    }

    /// Each column of the given rows as a grid of one row. Reading down a column of a large grid
    /// would miss the processor's cache at every cell.
    pub fn columns(&self, rows: &[usize], wanted: &[usize]) -> Result<Vec<Self>> {
        let mut columns: Vec<Self> = wanted.iter().map(|_| Self::new(self.origin)).collect();
        columns.iter_mut().for_each(|column| column.start_row(0, false));
        for &row in rows {
            for (&j, column) in wanted.iter().zip(&mut columns) {
                column.push(self.cell(row, j), self.content(row, j))?;
            }
        }
        Ok(columns)
    }

    /// Row `j` holds the cells of column `j`, each in the column that is its line less one.
    pub fn transposed(&self) -> Result<Self> {
        let Self { origin, guessed_encoding, date_origin, .. } = *self;
        let mut grid =
            Self { guessed_encoding, date_origin, is_transposed: true, ..Self::new(origin) };
        let widest = (0..self.rows()).map(|row| self.width(row)).max().unwrap_or_default();
        ensure!(widest.saturating_mul(self.rows()) <= MAX_CELLS, "the table is too large");
        for column in (0..widest).filter(|&j| (0..self.rows()).any(|i| !self.cell(i, j).is_empty()))
        {
            grid.start_row(column + 1, false);
            let start = grid.size();
            for row in 0..self.rows() {
                (grid.size() - start + 1..self.line(row))
                    .try_for_each(|_| grid.push("", Content::Text))?;
                grid.push(self.cell(row, column), self.content(row, column))?;
            }
        }
        Ok(grid)
    }

    pub fn line(&self, row: usize) -> usize {
        self.rows[row].line
    }

    pub fn row_on(&self, line: usize) -> Result<usize> {
        let row = self.rows.binary_search_by_key(&line, |row| row.line);
        row.map_err(|_| crate::error::error!("`header`: line {line} is empty"))
    }

    pub fn follows_blank(&self, row: usize) -> bool {
        self.rows[row].follows_blank
    }

    /// What the file calls a row and a column of this grid.
    fn nouns(&self) -> [&'static str; 2] {
        let row = if self.origin == Origin::Sheet { "row" } else { "line" };
        if self.is_transposed { ["column", row] } else { [row, "column"] }
    }

    /// "line 7", or "row 7" in a workbook.
    pub fn place(&self, row: usize) -> String {
        format!("{} {}", self.nouns()[0], self.line(row))
    }

    /// "lines 7 to 9".
    pub fn span(&self, first: usize, last: usize) -> String {
        match first == last {
            true => self.place(first),
            false => format!("{}s {} to {}", self.nouns()[0], self.line(first), self.line(last)),
        }
    }

    /// "column 3".
    pub fn column_place(&self, column: usize) -> String {
        format!("{} {}", self.nouns()[1], column + 1)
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
