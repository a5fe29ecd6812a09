//! Excel workbooks, old and new, and the choice of a sheet.

use std::io::Cursor;

use calamine::{Data, Reader, SheetType, SheetVisible, Xls, XlsError, Xlsx};

use super::archive::mentions;
use super::formats::{damaged, protected};
use super::sheet::{Sheet, Shown};
use super::sought::Sought;
use super::xls_formats::CellFormats;
use crate::data::date::Date;
use crate::data::read::grid::Grid;
use crate::data::read::options::ReadOptions;
use crate::data::reading::{GIVEN, Reading};
use crate::error::{Result, bail, ensure};
use crate::words;

/// The comment on a workbook that `save` wrote.
pub(crate) const SIGNATURE: &str = "Saved by spreadlab";

/// Day zero of the workbooks of older Macs.
const ORIGIN_1904: Date = jiff::civil::date(1904, 1, 1);

pub(super) fn xlsx(
    bytes: &[u8],
    options: &ReadOptions,
    sought: &Sought,
    reading: &mut Reading,
) -> Result<Grid> {
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let origin = book.has_1904_epoch().then_some(ORIGIN_1904);
    let asks_to_calculate = mentions(bytes, "xl/workbook.xml", "fullCalcOnLoad=\"1\"");
    let sheets = book.sheets_metadata().to_vec();
    let read = |index: usize| xlsx_sheet(&mut book, &sheets[index].name, asks_to_calculate);
    let mut grid = choose(&sheets, options, sought, reading, read)?;
    grid.date_origin = origin;
    grid.is_our_sheet = mentions(bytes, "docProps/core.xml", SIGNATURE);
    Ok(grid)
}

/// Cell by cell, so that a stray cell far away costs nothing.
fn xlsx_sheet(book: &mut Xlsx<Cursor<&[u8]>>, name: &str, asks_to_calculate: bool) -> Result<Grid> {
    let (mut sheet, mut formulas) = (Sheet::default(), Vec::new());
    let mut cells = book.worksheet_cells_reader(name).map_err(damaged)?;
    let formats = cells.styles().iter().map(|style| style.number_format.as_ref());
    let shown: Vec<Shown> =
        formats.map(|f| f.map_or(Shown::Plain, |f| Shown::by(&f.format_code))).collect();
    while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
        let value = Data::from(cell.get_value().clone());
        sheet.put(cell.get_position(), &value, shown.get(style).copied().unwrap_or_default());
    }
    drop(cells);
    let mut cells = book.worksheet_cells_reader(name).map_err(damaged)?;
    while let Some(cell) = cells.next_formula().map_err(damaged)? {
        if !cell.get_value().is_empty() {
            formulas.push((cell.get_position(), cell.get_value().clone()));
        }
    }
    drop(cells);
    sheet.mark_uncalculated(formulas, asks_to_calculate);
    sheet.fill_merged(&book.merge_cells_by_sheet_name(name).map_err(damaged)?)?;
    sheet.into_grid()
}

pub(super) fn xls(
    bytes: &[u8],
    options: &ReadOptions,
    sought: &Sought,
    reading: &mut Reading,
) -> Result<Grid> {
    let formats = CellFormats::new(bytes)?;
    let mut book = Xls::new(Cursor::new(bytes)).map_err(|cause| {
        if matches!(cause, XlsError::Password) { protected() } else { damaged(cause) }
    })?;
    let origin = book.has_1904_epoch().then_some(ORIGIN_1904);
    let sheets = book.sheets_metadata().to_vec();
    let mut grid = choose(&sheets, options, sought, reading, |index| {
        let (name, shown) = (&sheets[index].name, formats.of_sheet(index));
        let range = book.worksheet_range(name).map_err(damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        let mut sheet = Sheet::default();
        for (row, column, value) in range.used_cells() {
            let position = (top + row as u32, left + column as u32);
            sheet.put(position, value, shown.get(&position).copied().unwrap_or_default());
        }
        sheet.fill_merged(&book.merge_cells_by_sheet_name(name).map_err(damaged)?)?;
        sheet.into_grid()
    })?;
    grid.date_origin = origin;
    Ok(grid)
}

/// The named sheet, or the one that fits best.
fn choose(
    sheets: &[calamine::Sheet],
    options: &ReadOptions,
    sought: &Sought,
    reading: &mut Reading,
    mut read: impl FnMut(usize) -> Result<Grid>,
) -> Result<Grid> {
    ensure!(options.separator.is_none(), "`separator` is for text files, and this is a workbook");
    let worksheets: Vec<usize> =
        (0..sheets.len()).filter(|&index| sheets[index].typ == SheetType::WorkSheet).collect();
    let name = |index: usize| sheets[index].name.as_str();
    let is_hidden = |index: usize| sheets[index].visible != SheetVisible::Visible;
    let (chosen, grid) = match &options.sheet {
        Some(wanted) => {
            let found =
                worksheets.iter().find(|&&i| name(i).trim().eq_ignore_ascii_case(wanted.trim()));
            let known = worksheets.iter().map(|&index| name(index));
            let &index = found.ok_or_else(|| words::unknown("sheet", wanted, known))?;
            reading.choose("sheet", name(index), GIVEN);
            (index, read(index)?)
        }
        None => {
            let mut fitting = Vec::new();
            for &index in &worksheets {
                let grid = read(index)?;
                match (sought.in_sheet)(&grid) {
                    0 if worksheets.len() == 1 => grid.check_calculated(|_, _| true)?,
                    0 => {}
                    fit => fitting.push((fit, index, grid)),
                }
            }
            // A hidden sheet is mostly an old copy, so it counts only where no other comes near it.
            let best = |fitting: &[(usize, usize, Grid)]| fitting.iter().map(|sheet| sheet.0).max();
            let of_all = best(&fitting).unwrap_or_default();
            if fitting.iter().any(|&(fit, index, _)| !is_hidden(index) && 2 * fit > of_all) {
                fitting.retain(|&(_, index, _)| !is_hidden(index));
            }
            let highest = best(&fitting);
            fitting.retain(|sheet| Some(sheet.0) == highest);
            let quoted: Vec<String> =
                fitting.iter().map(|sheet| format!("{:?}", name(sheet.1))).collect();
            let Some((_, index, grid)) = fitting.pop() else {
                bail!("no sheet has {}", sought.name)
            };
            ensure!(
                fitting.is_empty(),
                "several sheets hold {}: {}; choose one with #{{ sheet: {} }}",
                sought.name,
                words::list(&quoted),
                quoted[0]
            );
            if is_hidden(index) {
                reading.warn(format!("the sheet {} was read, though it is hidden", quoted[0]));
            }
            reading.choose("sheet", name(index), &format!("it has {}", sought.name));
            (index, grid)
        }
    };
    for &index in worksheets.iter().filter(|&&index| index != chosen) {
        let reason = if is_hidden(index) { "a hidden sheet" } else { "another sheet" };
        reading.leave_out(format!("sheet {}", index + 1), name(index), reason);
    }
    Ok(grid)
}
