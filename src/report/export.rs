//! Tables as CSV, in which a user's text stays text.

use crate::data::decimal::shifted_text;
use crate::data::panel::Panel;
use crate::data::read::is_code;
use crate::data::table::{Cell, Column, Format, Table};
use crate::error::{Result, error};

/// Without line breaks or other control characters.
pub(crate) fn one_line(text: &str) -> String {
    let is_control =
        |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}' | '\u{fffe}' | '\u{ffff}');
    text.replace(is_control, " ")
}

/// A spreadsheet takes text that starts with one of these for a formula.
fn not_a_formula(text: &str) -> String {
    let is_risky =
        text.trim_start().starts_with(['=', '+', '-', '@', '\'']) || text.starts_with(['\t', '\r']);
    if is_risky { format!("'{text}") } else { text.to_owned() }
}

/// A number such as -99 is written with an exponent, so that it is not taken for a missing value.
fn exact_text(number: f64, places: i32) -> String {
    let text = shifted_text(number, places);
    if text.parse().is_ok_and(is_code) { text + "e0" } else { text }
}

impl Panel {
    /// The heading of every column names its unit, so that the file reads back as it was.
    pub fn to_csv(&self, as_decimals: bool) -> Result<String> {
        let mut table = self.whole_table();
        for column in
            table.columns.iter_mut().skip(1).filter(|c| c.format == Format::Plain && !as_decimals)
        {
            column.name.push_str(" (raw)");
        }
        // Under a bare name, a column of empty cells would be left out.
        let is_empty = |column: &&mut Column| column.cells.iter().all(|cell| *cell == Cell::Empty);
        for column in table.columns.iter_mut().filter(|_| as_decimals).filter(is_empty) {
            column.cells.fill("NA".into());
        }
        table.to_csv(as_decimals)
    }
}

impl Table {
    /// For a format that has no place for notes: each becomes a last row.
    pub fn with_notes_as_rows(mut self) -> Self {
        for note in std::mem::take(&mut self.notes) {
            self.columns.iter_mut().skip(1).for_each(|column| column.cells.push(Cell::Empty));
            self.columns[0].cells.push(format!("Note: {note}").into());
        }
        self
    }

    /// With every digit, in the printed units or as stored.
    pub fn to_csv(&self, as_decimals: bool) -> Result<String> {
        let text = |column: &Column, row: usize| match &column.cells[row] {
            Cell::Number(number) => {
                exact_text(*number, if as_decimals { 0 } else { column.format.places() })
            }
            Cell::Text(text) => not_a_formula(text),
            other => column.format.cell(other),
        };
        let heading = |column: &Column| {
            not_a_formula(&if as_decimals { column.name.clone() } else { column.heading() })
        };
        let mut writer = csv::Writer::from_writer(Vec::new());
        let mut write =
            |cells: Vec<String>| writer.write_record(cells).map_err(|cause| error!("{cause}"));
        write(self.columns.iter().map(heading).collect())?;
        (0..self.rows())
            .try_for_each(|row| write(self.columns.iter().map(|c| text(c, row)).collect()))?;
        let bytes = writer.into_inner().map_err(|cause| error!("{cause}"))?;
        Ok(String::from_utf8_lossy(&bytes).into_owned())
    }
}
