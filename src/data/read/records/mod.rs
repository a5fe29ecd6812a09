//! Files with one thing a row, whose columns are found by their names.
//!
//! A reader declares its [`Field`]s. The decimal mark and the order of day and month are each
//! decided once, from all the cells of those fields.

mod field;
mod layout;

use std::path::Path;

pub(crate) use self::field::{Field, Kind};
use self::layout::{RecordLayout, Wanted};
use super::dates::DateRules;
use super::grid::Grid;
use super::ledger::Ledger;
use super::numbers::{Evidence, Notation, is_missing, is_number, stated_units, without_currency};
use super::options::ReadOptions;
use super::source::{Sought, read_bytes, read_grid};
use super::spelling::{DateOrder, is_open, next_year, parse_day};
use super::units::{Units, split_name};
use crate::data::date::Date;
use crate::data::reading::{ColumnReading, GIVEN, Reading};
use crate::data::table::{Cell, Column, Format};
use crate::error::{Error, Result, bail, error};
use crate::words;

/// At least one row.
pub(crate) struct Records {
    grid: Grid,
    layout: RecordLayout,
    missing: Vec<String>,
    notation: Notation,
    order: DateOrder,
    origin: Option<Date>,
    next_year: i32,
    reading: Reading,
}

/// One row. A cell is `None` if it is missing, or if the file lacks its column.
#[derive(Clone, Copy)]
pub(crate) struct Record<'a> {
    records: &'a Records,
    row: usize,
}

impl Records {
    /// `headings` pairs a field's name with the user's own heading for it. The options about
    /// series and their units do not apply.
    pub fn read(
        path: &Path,
        fields: &[Field],
        headings: &[(String, String)],
        options: &ReadOptions,
    ) -> Result<Self> {
        let records = Self::parse(&read_bytes(path)?, fields, headings, options);
        let mut records = records.map_err(|error| error.at(path.display()))?;
        records.reading.source = path.display().to_string();
        Ok(records)
    }

    pub fn parse(
        bytes: &[u8],
        fields: &[Field],
        headings: &[(String, String)],
        options: &ReadOptions,
    ) -> Result<Self> {
        let wanted = Wanted::new(fields, headings);
        let sought = Sought {
            name: &format!(
                "columns such as {}",
                words::list(fields.iter().take(3).map(|f| f.name))
            ),
            in_sheet: &|grid| wanted.header(grid).map_or(0, |(_, named)| named),
            in_text: &|grid| wanted.fit_of_separator(grid),
        };
        let mut reading = Reading::new("the table");
        let grid = read_grid(bytes, options, &sought, &mut reading)?;
        let mut ledger = Ledger::new(&grid, reading);
        let layout = RecordLayout::find(&grid, &wanted, options, &mut ledger)?;
        let mut reading = ledger.close(layout.header, "is no record");
        if grid.guessed_encoding {
            reading.warn("text was read as Windows-1252; if it looks wrong, set `encoding`");
        }
        let mut records = Self {
            missing: options.missing.clone(),
            notation: Notation::PLAIN,
            order: DateOrder::Dmy,
            origin: options.date_origin.or(grid.date_origin),
            next_year: next_year(),
            reading: Reading::default(),

            grid,
            layout,
        };
        records.notation =
            records.evidence().settle(&records.grid, options.decimal, &mut reading)?;
        records.order = options.date_order.map_or_else(|| records.date_order(), Ok)?;
        records.report(headings, options, &mut reading);
        Ok(Self { reading, ..records })
    }

    /// The dates' rules, and what each field was found as.
    fn report(&self, headings: &[(String, String)], options: &ReadOptions, reading: &mut Reading) {
        let columns = self.columns_of(Kind::Date);
        let dates: Vec<&str> =
            self.rows().flat_map(|r| columns.iter().filter_map(move |&j| r.cell(j))).collect();
        if !dates.is_empty() {
            let given = DateRules { order: options.date_order, origin: options.date_origin };
            DateRules { order: Some(self.order), origin: self.origin }.report(
                given,
                dates.into_iter(),
                reading,
            );
        }
        let mut fields = self.layout.columns.clone();
        fields.sort_by_key(|&(_, column)| column);
        reading.columns.extend(fields.iter().map(|&(field, column)| {
            let is_given = headings.iter().any(|(name, _)| name == field.name);
            ColumnReading {
                name: field.name.into(),
                heading: self.layout.names[column].clone(),
                units: String::new(),
                reason: if is_given { GIVEN } else { "known by its heading" }.into(),
            }
        }));
    }

    /// How the file was read so far. A reader adds its own choices, and what it leaves out.
    pub fn reading(&self) -> Reading {
        self.reading.clone()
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

    /// Enters the further columns as left out, for a reader that has no use for them.
    pub fn report_unused(&self, reason: &str, reading: &mut Reading) {
        let unused: Vec<String> = self.further_columns().into_iter().map(|c| c.name).collect();
        unused.iter().for_each(|name| reading.leave_out("a column", name, reason));
        if !unused.is_empty() {
            reading.warn(format!("these columns are not used: {}", words::list(unused)));
        }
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

    fn evidence(&self) -> Evidence<'_> {
        let mut evidence = Evidence::default();
        for &(Field { kind, .. }, column) in &self.layout.columns {
            if matches!(kind, Kind::Number | Kind::Amount) {
                let written = self.rows().filter(|record| !self.grid.is_typed(record.row, column));
                let cells = written.filter_map(|record| record.cell(column)).map(without_currency);
                evidence.add_column(cells, kind == Kind::Amount);
            }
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
        let read =
            |cell: &str, order: DateOrder| parse_day(cell, order, self.origin, self.next_year);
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
        let read = |order| parse_day(cell, order, self.records.origin, latest_year);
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
        // Under a decimal comma, a point in an amount can only mark thousands.
        let Notation { decimal, grouped } = self.records.notation;
        let notation =
            Notation { decimal, grouped: grouped || field.kind == Kind::Amount && decimal == ',' };
        let number = self.parsed(column, notation, places);
        number.map(Some).ok_or_else(|| self.fault(field, notation.refusal(cell)))
    }
}
