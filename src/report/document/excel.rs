//! Tables as a workbook. Numbers keep every digit and dates are dates; no cell is a formula.

use rust_xlsxwriter::{
    DocProperties, ExcelDateTime, Format as Style, FormatAlign, FormatBorder, FormatScript,
    Workbook, Worksheet, XlsxError,
};

use super::exhibit::{Align, Body, Entry, Exhibit, Figure, Grid, GridKind, Join};
use crate::data::date::{Date, parse_date};
use crate::data::decimal::shifted_text;
use crate::data::read::{SIGNATURE, is_code};
use crate::data::table::Format;
use crate::error::{Result, bail, ensure, error};
use crate::interrupt::Interrupt;
use crate::report::notation::math::{Math, Run, Script};

/// Excel's limits, less some rows for a title and notes.
const MOST_ROWS: usize = 1_048_000;
const MOST_COLUMNS: usize = 16_384;

/// Of a column, in digits.
const WIDEST: f64 = 60.0;

/// Excel has no dates before 1900, and miscounts the first two months.
const FIRST_DATE: Date = jiff::civil::date(1900, 3, 1);

type Written = Result<(), XlsxError>;

fn refusal(cause: XlsxError) -> crate::Error {
    error!("a workbook cannot hold this: {cause}")
}

/// A sheet for each table. The notes of panels, which programs read, get a sheet of their own.
pub(crate) fn workbook(exhibits: &[Exhibit], interrupt: &Interrupt) -> Result<Vec<u8>> {
    let (mut book, mut apart) = (Workbook::new(), Vec::new());
    book.set_properties(&DocProperties::new().set_comment(SIGNATURE));
    for (k, Exhibit { title, body, notes }) in exhibits.iter().enumerate() {
        let Body::Grid(grid) = body else { bail!("equations save as .tex, .md or .html") };
        ensure!(
            grid.rows.len() <= MOST_ROWS && grid.heads.len() <= MOST_COLUMNS,
            "a sheet holds {MOST_ROWS} rows and {MOST_COLUMNS} columns at most; save this as .csv"
        );
        let sheet = book.add_worksheet();
        sheet.set_name(sheet_name(title, k, exhibits.len())).map_err(refusal)?;
        if grid.kind == GridKind::Panel {
            apart.extend(notes.iter().map(|note| format!("{}: {note}", sheet.name())));
            write_grid(sheet, grid, 0, interrupt)?;
            continue;
        }
        let top = u32::from(!title.is_empty());
        write_text(sheet, (0, 0), title, Style::new().set_bold()).map_err(refusal)?;
        write_grid(sheet, grid, top, interrupt)?;
        write_notes(sheet, top + grid.rows.len() as u32 + 2, notes).map_err(refusal)?;
    }
    if !apart.is_empty() {
        let sheet = book.add_worksheet().set_name("Notes").map_err(refusal)?;
        write_notes(sheet, 0, &apart).map_err(refusal)?;
    }
    book.save_to_buffer().map_err(refusal)
}

/// Among several, its number and the first words of its title.
fn sheet_name(title: &str, position: usize, count: usize) -> String {
    if count == 1 {
        return "Table".into();
    }
    let words = title.chars().take_while(|&c| c.is_alphanumeric() || " _-".contains(c)).take(24);
    format!("{} {}", position + 1, words.collect::<String>()).trim().to_owned()
}

fn write_notes(sheet: &mut Worksheet, top: u32, notes: &[String]) -> Written {
    (top..).zip(notes).try_for_each(|(row, note)| write_text(sheet, (row, 0), note, Style::new()))
}

fn write_grid(sheet: &mut Worksheet, grid: &Grid, top: u32, interrupt: &Interrupt) -> Result<()> {
    let is_panel = grid.kind == GridKind::Panel;
    for (j, head) in grid.heads.iter().enumerate() {
        interrupt.check()?;
        let style = Style::new().set_align(match head.align {
            Align::Left => FormatAlign::Left,
            Align::Centre => FormatAlign::Center,
            Align::Right => FormatAlign::Right,
        });
        let heading = match is_panel && j > 0 && !head.has_unit {
            true => Entry::Text(head.entry.text() + " (raw)"),
            false => head.entry.clone(),
        };
        let ruled = style.clone().set_border_top(FormatBorder::Thin);
        let bold = ruled.clone().set_bold().set_border_bottom(FormatBorder::Thin);
        let width = grid.width(j).max(heading.width()).min(WIDEST) + 3.0;
        sheet.set_column_width(j as u16, width).map_err(refusal)?;
        write(sheet, (top, j as u16), &heading, bold, false).map_err(refusal)?;
        for (i, row) in grid.rows.iter().enumerate() {
            let mut style = if row.join == Join::Rule { ruled.clone() } else { style.clone() };
            if i + 1 == grid.rows.len() && !is_panel {
                style = style.set_border_bottom(FormatBorder::Thin);
            }
            let place = (top + 1 + i as u32, j as u16);
            write(sheet, place, &row.entries[j], style, is_panel).map_err(refusal)?;
        }
    }
    sheet.set_freeze_panes(top + 1, 0).map(drop).map_err(refusal)
}

fn write(
    sheet: &mut Worksheet,
    (row, column): (u32, u16),
    entry: &Entry,
    style: Style,
    is_data: bool,
) -> Written {
    match entry {
        Entry::Empty => sheet.write_blank(row, column, &style),
        Entry::Text(text) if let Some(date) = date_of(text) => {
            sheet.write_datetime_with_format(row, column, date, &style.set_num_format("yyyy-mm-dd"))
        }
        Entry::Symbol { math, .. } => return write_formula(sheet, (row, column), math, style),
        Entry::Integer(number) => {
            sheet.write_number_with_format(row, column, *number as f64, &style)
        }
        Entry::Figure(figure) if let Some(value) = in_printed_units(figure) => {
            // An exponent tells the reader that a number such as -99 is no code for a missing value.
            let code = if is_data && is_code(value) { "0.00000E+00".into() } else { code(figure) };
            sheet.write_number_with_format(row, column, value, &style.set_num_format(code))
        }
        other => return write_text(sheet, (row, column), &other.text(), style),
    }
    .map(drop)
}

/// With the prefix, text that looks like a formula stays text even when the cell is edited.
fn write_text(
    sheet: &mut Worksheet,
    (row, column): (u32, u16),
    text: &str,
    style: Style,
) -> Written {
    let is_risky = text.trim_start().starts_with(['=', '+', '-', '@']);
    let style = if is_risky { style.set_quote_prefix() } else { style };
    let text = text.replace(['\u{fffe}', '\u{ffff}'], " ");
    sheet.write_string_with_format(row, column, text, &style).map(drop)
}

fn write_formula(sheet: &mut Worksheet, place: (u32, u16), math: &Math, style: Style) -> Written {
    let font = |run: &Run| {
        let font = if run.is_italic { Style::new().set_italic() } else { Style::new() };
        match run.within.first() {
            Some(Script::Below) => font.set_font_script(FormatScript::Subscript),
            Some(Script::Above) => font.set_font_script(FormatScript::Superscript),
            None => font,
        }
    };
    let runs = math.runs().into_iter().filter(|run| !run.text.is_empty());
    let runs: Vec<(Style, String)> = runs.map(|run| (font(&run), run.text)).collect();
    let runs: Vec<(&Style, &str)> = runs.iter().map(|(font, text)| (font, text.as_str())).collect();
    match runs.is_empty() {
        true => Ok(()),
        false => sheet.write_rich_string_with_format(place.0, place.1, &runs, &style).map(drop),
    }
}

fn date_of(text: &str) -> Option<ExcelDateTime> {
    let date =
        parse_date(text).ok().filter(|date| *date >= FIRST_DATE && date.to_string() == text)?;
    ExcelDateTime::from_ymd(date.year() as u16, date.month() as u8, date.day() as u8).ok()
}

/// `None` unless it is finite.
fn in_printed_units(figure: &Figure) -> Option<f64> {
    shifted_text(figure.value, figure.format.places()).parse().ok().filter(|x: &f64| x.is_finite())
}

/// The number format, which also draws the brackets and the mark.
fn code(Figure { format, is_error, mark, .. }: &Figure) -> String {
    let digits = match *format {
        Format::Plain => "General".to_owned(),
        Format::PValue => "0.00000".to_owned(),
        Format::Decimals(decimals) | Format::Percent(decimals) | Format::BasisPoints(decimals) => {
            format!("{:.*}", usize::from(decimals), 0.0)
        }
    };
    match (is_error, mark.as_str()) {
        (true, _) => format!("\\({digits}\\)"),
        (false, "") => digits,
        (false, mark) => format!("{digits}\" {mark}\""),
    }
}
