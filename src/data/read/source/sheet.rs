//! A worksheet's cells as a person sees them.

use std::collections::BTreeMap;

use calamine::{Data, Dimensions};

use crate::data::decimal::shifted_text;
use crate::data::read::grid::{Content, Grid, MAX_CELLS, Origin};
use crate::data::read::numbers::is_code;
use crate::error::{Result, ensure};

/// Row and column, from zero.
pub(super) type Position = (u32, u32);

/// The units that a number format shows.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Shown {
    #[default]
    Plain,
    /// The number is a decimal, shown times 100.
    Percent,
    /// The number is shown as it is, followed by `bp`.
    BasisPoints,
    /// With an exponent, as no code for a missing value is.
    Scientific,
}

impl Shown {
    /// A percent sign in quotes or brackets, or after `\`, `_` or `*`, only decorates or pads.
    pub fn by(format: &str) -> Self {
        let mut codes = format.chars();
        while let Some(code) = codes.next() {
            match code {
                '%' => return Self::Percent,
                '\\' | '_' | '*' => _ = codes.next(),
                '"' => _ = codes.find(|&c| c == '"'),
                '[' => _ = codes.find(|&c| c == ']'),
                _ => {}
            }
        }
        let text = format.to_lowercase().replace('\\', "");
        let mut words = text.split(|c: char| !c.is_alphabetic());
        if words.any(|word| ["bp", "bps"].contains(&word)) {
            Self::BasisPoints
        } else if text.contains("0e+0") {
            Self::Scientific
        } else {
            Self::Plain
        }
    }

    fn text(self, number: f64) -> String {
        match self {
            Self::Scientific if is_code(number) => format!("{number}e0"),
            Self::Plain | Self::Scientific => number.to_string(),
            Self::Percent => shifted_text(number, 2) + "%",
            Self::BasisPoints => format!("{number}bp"),
        }
    }
}

#[derive(Default)]
pub(super) struct Sheet {
    cells: BTreeMap<Position, (String, Content)>,
}

impl Sheet {
    pub fn put(&mut self, position: Position, value: &Data, shown: Shown) {
        let text = match value {
            Data::Empty => return,
            Data::Float(number) => shown.text(*number),
            Data::Int(number) => shown.text(*number as f64),
            Data::DateTime(moment)
                if moment.is_datetime() && (1.0..3e6).contains(&moment.as_f64()) =>
            {
                match moment.to_ymd_hms_milli() {
                    (year, month, day, 0, 0, ..) => format!("{year:04}-{month:02}-{day:02}"),
                    (year, month, day, hour, minute, ..) => {
                        format!("{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}")
                    }
                }
            }
            Data::DateTime(_) => "a time".to_owned(),
            other => other.to_string(),
        };
        let is_number = matches!(value, Data::Float(_) | Data::Int(_));
        self.cells
            .insert(position, (text, if is_number { Content::Number } else { Content::Text }));
    }

    /// Marks the formulas that have no value. A program that cannot calculate either writes none,
    /// or writes zero for all and asks for the workbook to be calculated when it is opened.
    pub fn mark_uncalculated(
        &mut self,
        formulas: Vec<(Position, String)>,
        asks_to_calculate: bool,
    ) {
        let is_zero = |at: &Position| {
            self.cells
                .get(at)
                .is_none_or(|(text, _)| ["0", "0%", "0bp", "a time"].contains(&text.as_str()))
        };
        let are_stand_ins = asks_to_calculate && formulas.iter().all(|(at, _)| is_zero(at));
        for (at, formula) in formulas {
            if are_stand_ins || !self.cells.contains_key(&at) {
                self.cells.insert(at, (format!("={formula}"), Content::Uncalculated));
            }
        }
    }

    /// A merged cell's value fills its range. Text that is alone on its row is a title, and stays
    /// one cell.
    pub fn fill_merged(&mut self, ranges: &[Dimensions]) -> Result<()> {
        let last_row = self.cells.last_key_value().map_or(0, |(at, _)| at.0);
        let mut filled = 0;
        for &Dimensions { start, end } in ranges {
            let Some(cell) = self.cells.get(&start).cloned() else { continue };
            let is_alone = self.cells.range((start.0, 0)..=(start.0, u32::MAX)).nth(1).is_none();
            if is_alone && cell.1 == Content::Text {
                continue;
            }
            for row in start.0..=end.0.min(last_row) {
                filled += 1 + end.1.saturating_sub(start.1) as usize;
                ensure!(
                    filled <= MAX_CELLS,
                    "the merged cells cover more than the limit of {} million cells",
                    MAX_CELLS / 1_000_000
                );
                self.cells.extend((start.1..=end.1).map(|column| ((row, column), cell.clone())));
            }
        }
        Ok(())
    }

    pub fn into_grid(self) -> Result<Grid> {
        let (mut grid, mut last) = (Grid::new(Origin::Sheet), None::<Position>);
        for ((row, column), (text, content)) in self.cells {
            if text.trim().is_empty() {
                continue;
            }
            let filled = match last.replace((row, column)) {
                Some((last_row, last_column)) if last_row == row => last_column + 1,
                before => {
                    grid.start_row(row as usize + 1, before.is_some_and(|at| at.0 + 1 < row));
                    0
                }
            };
            (filled..column).try_for_each(|_| grid.push("", Content::Text))?;
            grid.push(&text, content)?;
        }
        Ok(grid)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_bare_percent_sign_scales() {
        for format in ["0.00%", "0%;[Red]-0%", "\"x\"0.0%", "0.00_ %"] {
            assert_eq!(Shown::by(format), Shown::Percent, "{format}");
        }
        for format in ["0.00_%_);\\(0.00\\)_%", "0.00\\%", "0.00\" %\"", "0*%", "[$%-409]0.00"] {
            assert_eq!(Shown::by(format), Shown::Plain, "{format}");
        }
        assert_eq!(["0\" bp\"", "0\\ \\b\\p\\s"].map(Shown::by), [Shown::BasisPoints; 2]);
        assert_eq!(Shown::by("\"GBP\" 0.00"), Shown::Plain);
    }
}
