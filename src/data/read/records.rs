//! Files with one thing a row, whose columns are found by their names.
//!
//! A reader declares its [`Field`]s. The decimal mark and the order of day and month are each
//! decided once, from all the cells of those fields.

use std::path::Path;

use super::dates::{DateOrder, is_open, next_year, parse_day};
use super::grid::Grid;
use super::numbers::{Evidence, Notation, is_missing, is_number, stated_units, without_currency};
use super::record_layout::{RecordLayout, Wanted};
use super::units::{Units, split_name};
use super::{ReadOptions, Sought, read_bytes, read_grid};
use crate::data::date::Date;
use crate::data::table::{Cell, Column, Format};
use crate::error::{Error, Result, bail, error};
use crate::words;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Text,
    /// Text that makes its row a record, even one without any number.
    Key,
    Number,
    Date,
}

/// A column that a reader knows. Names match whatever their case, spaces, punctuation and remarks
/// in brackets. If a file has several of them, the first listed wins.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Field {
    pub name: &'static str,
    pub kind: Kind,
    pub aliases: &'static [&'static str],
}

impl Field {
    pub const fn new(name: &'static str, kind: Kind, aliases: &'static [&'static str]) -> Self {
        Self { name, kind, aliases }
    }
}

/// At least one row.
pub(crate) struct Records {
    grid: Grid,
    layout: RecordLayout,
    missing: Vec<String>,
    notation: Notation,
    order: DateOrder,
    next_year: i32,
    /// About what was left out.
    pub warnings: Vec<String>,
}

/// One row. A cell is `None` if it is missing, or if the file lacks its column.
#[derive(Clone, Copy)]
pub(crate) struct Record<'a> {
    records: &'a Records,
    row: usize,
}

impl Records {
    /// `headings` pairs a field's name with the user's own heading for it. Of the options, `sheet`,
    /// `encoding`, `header`, `date_order`, `decimal` and `missing` apply.
    pub fn read(
        path: &Path,
        fields: &[Field],
        headings: &[(String, String)],
        options: &ReadOptions,
    ) -> Result<Self> {
        let records = Self::parse(&read_bytes(path)?, fields, headings, options);
        records.map_err(|error| error.at(path.display()))
    }

    pub fn parse(
        bytes: &[u8],
        fields: &[Field],
        headings: &[(String, String)],
        options: &ReadOptions,
    ) -> Result<Self> {
        let wanted = Wanted { fields, headings };
        let sought = Sought {
            name: &format!(
                "columns such as {}",
                words::list(fields.iter().take(3).map(|f| f.name))
            ),
            in_sheet: &|grid| wanted.header(grid).map_or(0, |(_, named)| named),
            in_text: &|grid| wanted.fit_of_separator(grid),
        };
        let grid = read_grid(bytes, options, &sought)?;
        let mut warnings = Vec::new();
        let layout = RecordLayout::find(&grid, wanted, options, &mut warnings)?;
        if grid.guessed_encoding {
            warnings
                .push("text was read as Windows-1252; if it looks wrong, set `encoding`".into());
        }
        let (missing, notation, order) = (options.missing.clone(), Notation::PLAIN, DateOrder::Dmy);
        let mut records =
            Self { grid, layout, missing, notation, order, next_year: next_year(), warnings };
        records.notation = match options.decimal {
            Some(decimal) => Notation { decimal, grouped: true },
            None => records.evidence(&records.columns_of(Kind::Number)).settle(&records.grid)?,
        };
        records.order = options.date_order.map_or_else(|| records.date_order(), Ok)?;
        Ok(records)
    }

    pub fn rows(&self) -> impl ExactSizeIterator<Item = Record<'_>> {
        self.layout.rows.iter().map(|&row| Record { records: self, row })
    }

    pub fn has(&self, field: &Field) -> bool {
        self.column(field).is_some()
    }

    /// The error for a file that lacks the field.
    pub fn lacks(&self, field: &Field) -> Error {
        let (name, found) = (field.name, words::list(&self.layout.names));
        error!(
            "there is no column `{name}` among {found}; name yours with #{{ columns: #{{ {name}: \"...\" }} }}"
        )
    }

    pub fn heading(&self, field: &Field) -> Option<&str> {
        Some(&self.layout.names[self.column(field)?])
    }

    /// The units that the field's heading states, as in `coupon (%)`.
    pub fn stated_units(&self, field: &Field) -> Option<Units> {
        split_name(self.heading(field)?).1
    }

    /// The named columns that are no field: numbers as written if all their cells are, else text.
    pub fn further_columns(&self) -> Vec<Column> {
        let is_field = |j: usize| self.layout.columns.iter().any(|&(_, column)| column == j);
        let named = self.layout.names.iter().enumerate();
        let further = named.filter(|&(j, name)| !name.is_empty() && !is_field(j));
        let column = |(j, name): (usize, &String)| {
            // Such a column may be the only one that separates thousands.
            let notation = Notation { grouped: true, ..self.notation };
            let is_code = |cell: &str| matches!(cell.as_bytes(), [b'0', b'0'..=b'9', ..]);
            let number = |record: Record| match record.cell(j) {
                Some(cell) if is_code(cell) => None,
                Some(_) => record.parsed(j, notation, 0).map(Cell::Number),
                None => Some(Cell::Empty),
            };
            let cells = self.rows().map(number).collect::<Option<_>>();
            let cells = cells.unwrap_or_else(|| self.rows().map(|r| r.cell(j).into()).collect());
            Column { name: name.clone(), format: Format::Plain, cells }
        };
        further.map(column).collect()
    }

    fn column(&self, field: &Field) -> Option<usize> {
        let found = self.layout.columns.iter().find(|(known, _)| known.name == field.name);
        found.map(|&(_, column)| column)
    }

    fn columns_of(&self, kind: Kind) -> Vec<usize> {
        let columns = self.layout.columns.iter().filter(|(field, _)| field.kind == kind);
        columns.map(|&(_, column)| column).collect()
    }

    fn evidence(&self, columns: &[usize]) -> Evidence<'_> {
        let mut evidence = Evidence::default();
        for record in self.rows() {
            let written = columns.iter().filter(|&&j| !self.grid.is_typed(record.row, j));
            written
                .filter_map(|&j| record.cell(j))
                .for_each(|cell| evidence.add(without_currency(cell)));
        }
        evidence
    }

    /// The one order that fits every date. If none does, the one that fits the most, under which
    /// the others fail when they are read.
    fn date_order(&self) -> Result<DateOrder> {
        let columns = self.columns_of(Kind::Date);
        let cells =
            self.rows().flat_map(|r| columns.iter().filter_map(move |&j| Some((r, r.cell(j)?))));
        let open: Vec<(Record, &str)> = cells.filter(|(_, cell)| is_open(cell)).collect();
        let read = |cell: &str, order: DateOrder| parse_day(cell, order, self.next_year);
        let fits = DateOrder::NAMES
            .map(|(_, order)| open.iter().filter(|(_, cell)| read(cell, order).is_some()).count());
        let best = (0..fits.len()).rev().max_by_key(|&i| fits[i]).unwrap_or_default();
        let (name, order) = DateOrder::NAMES[best];
        for rival in (best + 1..fits.len()).filter(|&i| fits[i] == open.len()) {
            let (other_name, other) = DateOrder::NAMES[rival];
            for (record, cell) in &open {
                if let (Some(date), Some(or)) = (read(cell, order), read(cell, other))
                    && date != or
                {
                    bail!(
                        "{}: `{cell}` could be {date} or {or}; say which with #{{ date_order: \"{name}\" }} or \"{other_name}\"",
                        record.place()
                    );
                }
            }
        }
        Ok(order)
    }
}

impl<'a> Record<'a> {
    /// "line 7", or "row 7" in a workbook.
    pub fn place(self) -> String {
        self.records.grid.place(self.row)
    }

    /// Puts the line and the column in front of a fault in the field's cell.
    pub fn fault(self, field: &Field, cause: Error) -> Error {
        let heading = self.records.heading(field);
        cause.at(format!("{}, column `{}`", self.place(), heading.unwrap_or(field.name)))
    }

    pub fn text(self, field: &Field) -> Option<&'a str> {
        self.cell(self.records.column(field)?)
    }

    /// As written: `4.5%` and `$4.5` are 4.5.
    pub fn number(self, field: &Field) -> Result<Option<f64>> {
        self.scaled(field, 0)
    }

    /// The units written in the cell, as in `4.5%`.
    pub fn stated_units(self, field: &Field) -> Option<Units> {
        self.text(field).and_then(stated_units)
    }

    /// As a decimal. A cell that states no units is in the given ones.
    pub fn rate(self, field: &Field, units: Units) -> Result<Option<f64>> {
        self.scaled(field, -self.stated_units(field).unwrap_or(units).places())
    }

    /// A two-digit year is the latest that is not after next year.
    pub fn date(self, field: &Field) -> Result<Option<Date>> {
        self.date_until(field, self.records.next_year)
    }

    /// A two-digit year is the latest that is not after `latest_year`.
    pub fn date_until(self, field: &Field, latest_year: i32) -> Result<Option<Date>> {
        let Some(cell) = self.text(field) else { return Ok(None) };
        let read = |order| parse_day(cell, order, latest_year);
        let refusal = || match DateOrder::NAMES.iter().any(|&(_, order)| read(order).is_some()) {
            true => error!("`{cell}` is not a date in the file's order of day and month"),
            false if is_number(cell) => {
                error!("`{cell}` is a number, not a date such as 2006-08-04")
            }
            false => error!("`{cell}` is not a date with a day, month and year"),
        };
        read(self.records.order).map(Some).ok_or_else(|| self.fault(field, refusal()))
    }

    fn cell(self, column: usize) -> Option<&'a str> {
        let cell = self.records.grid.cell(self.row, column);
        (!is_missing(cell, &self.records.missing)).then_some(cell)
    }

    fn parsed(self, column: usize, notation: Notation, places: i32) -> Option<f64> {
        let is_typed = self.records.grid.is_typed(self.row, column);
        let notation = if is_typed { Notation::PLAIN } else { notation };
        notation.parse(without_currency(self.cell(column)?), places, &mut String::new())
    }

    fn scaled(self, field: &Field, places: i32) -> Result<Option<f64>> {
        let (Some(column), Some(cell)) = (self.records.column(field), self.text(field)) else {
            return Ok(None);
        };
        let notation = self.records.notation;
        let number = self.parsed(column, notation, places);
        number.map(Some).ok_or_else(|| self.fault(field, notation.refusal(cell)))
    }
}
