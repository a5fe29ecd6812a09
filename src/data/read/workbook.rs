//! Excel workbooks, old and new.

use std::fmt::Display;
use std::io::{Cursor, Read};

use calamine::{Data, Reader, Xls, Xlsx};

use super::grid::{Grid, Origin};
use super::{MAX_BYTES, Sought};
use crate::data::decimal::shifted_text;
use crate::error::{Error, Result, bail, ensure, error};
use crate::words;

const ZIP: &[u8] = b"PK\x03\x04";
const COMPOUND_FILE: &[u8] = b"\xD0\xCF\x11\xE0";

pub(super) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP) || bytes.starts_with(COMPOUND_FILE)
}

fn damaged(cause: impl Display) -> Error {
    error!("the file is damaged, or is not an xlsx or xls workbook: {cause}")
}

/// The named sheet, or the one that fits best.
pub(super) fn read(bytes: &[u8], sheet: Option<&str>, sought: &Sought) -> Result<Grid> {
    if bytes.starts_with(ZIP) {
        check_unpacked_size(bytes)?;
        let mut book = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
        choose(worksheets(&book), sheet, sought, |name| xlsx_sheet(&mut book, name))
    } else {
        let mut book = Xls::new(Cursor::new(bytes)).map_err(damaged)?;
        choose(worksheets(&book), sheet, sought, |name| {
            let range = book.worksheet_range(name).map_err(damaged)?;
            let (top, left) = range.start().unwrap_or_default();
            let mut sheet = Sheet::new();
            for (row, column, value) in range.used_cells() {
                sheet.put((top + row as u32, left + column as u32), value, false)?;
            }
            Ok(sheet.grid)
        })
    }
}

fn worksheets<'a>(book: &impl Reader<Cursor<&'a [u8]>>) -> Vec<String> {
    let sheets = book.sheets_metadata().iter().filter(|s| s.typ == calamine::SheetType::WorkSheet);
    sheets.map(|sheet| sheet.name.clone()).collect()
}

fn choose(
    names: Vec<String>,
    wanted: Option<&str>,
    sought: &Sought,
    mut read: impl FnMut(&str) -> Result<Grid>,
) -> Result<Grid> {
    if let Some(wanted) = wanted {
        let found = names.iter().find(|name| name.trim().eq_ignore_ascii_case(wanted.trim()));
        return read(found.ok_or_else(|| words::unknown("sheet", wanted, &names))?);
    }
    let (mut first, mut best, mut fitting) = (None, 1, Vec::new());
    for name in &names {
        let grid = read(name)?;
        let fit = (sought.in_sheet)(&grid);
        if fit > best {
            (first, best, fitting) = (None, fit, Vec::new());
        }
        if fit == best {
            fitting.push(format!("{name:?}"));
            first.get_or_insert(grid);
        }
    }
    match (first, &fitting[..]) {
        (Some(grid), [_]) => Ok(grid),
        (None, _) => bail!("no sheet has {}", sought.name),
        _ => bail!(
            "several sheets hold {}: {}; choose one with #{{ sheet: {} }}",
            sought.name,
            words::list(&fitting),
            fitting[0]
        ),
    }
}

/// The sizes that an archive states are checked first, and then the true ones.
fn check_unpacked_size(bytes: &[u8]) -> Result<()> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut total =
        archive.decompressed_size().filter(|&size| size > MAX_BYTES.into()).map_or(0, |_| u64::MAX);
    for index in 0..archive.len() {
        if total <= MAX_BYTES {
            let mut entry = archive.by_index(index).map_err(damaged)?.take(MAX_BYTES + 1 - total);
            total += std::io::copy(&mut entry, &mut std::io::sink()).map_err(damaged)?;
        }
    }
    ensure!(
        total <= MAX_BYTES,
        "unpacked, the workbook is larger than the limit of {} MB",
        MAX_BYTES >> 20
    );
    Ok(())
}

/// Cell by cell, so that a stray cell far away costs nothing.
fn xlsx_sheet(book: &mut Xlsx<Cursor<&[u8]>>, name: &str) -> Result<Grid> {
    let mut cells = book.worksheet_cells_reader(name).map_err(damaged)?;
    let formats = cells.styles().iter().map(|style| style.number_format.as_ref());
    let percent: Vec<bool> =
        formats.map(|f| f.is_some_and(|f| shows_percent(&f.format_code))).collect();
    let mut sheet = Sheet::new();
    while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
        let value = Data::from(cell.get_value().clone());
        sheet.put(cell.get_position(), &value, percent.get(style) == Some(&true))?;
    }
    Ok(sheet.grid)
}

/// A percent sign in quotes or after a backslash is only decoration, and scales nothing.
fn shows_percent(format: &str) -> bool {
    format.replace("\\%", "").split('"').step_by(2).any(|code| code.contains('%'))
}

struct Sheet {
    grid: Grid,
    last: Option<(u32, u32)>,
}

impl Sheet {
    fn new() -> Self {
        Self { grid: Grid::new(Origin::Sheet), last: None }
    }

    /// Cells come in reading order.
    fn put(&mut self, (row, column): (u32, u32), value: &Data, percent: bool) -> Result<()> {
        let text = match value {
            Data::Float(number) if percent => shifted_text(*number, 2) + "%",
            Data::DateTime(moment)
                if moment.is_datetime() && (1.0..3e6).contains(&moment.as_f64()) =>
            {
                let (year, month, day, ..) = moment.to_ymd_hms_milli();
                format!("{year:04}-{month:02}-{day:02}")
            }
            Data::DateTime(_) => "a time".to_owned(),
            other => other.to_string(),
        };
        if text.trim().is_empty() {
            return Ok(());
        }
        ensure!(
            self.last < Some((row, column)),
            "the workbook is damaged: its cells are out of order"
        );
        let filled = match self.last.replace((row, column)) {
            Some((last_row, last_column)) if last_row == row => last_column + 1,
            _ => {
                self.grid.start_row(row as usize + 1);
                0
            }
        };
        (filled..column).try_for_each(|_| self.grid.push("", false))?;
        self.grid.push(&text, matches!(value, Data::Float(_) | Data::Int(_)))
    }
}
