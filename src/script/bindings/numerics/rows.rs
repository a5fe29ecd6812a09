//! Panels and tables, row by row.

use std::collections::BTreeMap;

use rhai::{Dynamic, FnPtr};

use crate::data::calendar::Frequency;
use crate::data::matrix::NamedMatrix;
use crate::data::panel::{Panel, Series, Unit, check_size};
use crate::data::read::Duplicates;
use crate::data::rolling::STATISTICS;
use crate::data::table::{Cell, Column, Format, Table};
use crate::error::{Result, ensure};
use crate::script::convert::{FromScript, Named, Several, ToScript, map};
use crate::script::registry::{Call, Registry};
use crate::words::{self, count};

pub(super) fn register(registry: &mut Registry) {
    panels(registry);
    tables(registry);
}

fn panels(registry: &mut Registry) {
    registry.property("frequency", |panel: &Panel| Ok(Frequency::of(panel.dates()).to_string()));
    registry.method("append(others, options?)", |panel: &Panel, call| {
        let duplicates = call.options(&["duplicates"])?.choice("duplicates", &Duplicates::NAMES)?;
        let Several(others) = call.arg::<Several<Panel>>(0)?;
        let panels: Vec<&Panel> = std::iter::once(panel).chain(&others).collect();
        let (whole, partial) = Panel::append(&panels, duplicates)?;
        let lacking = || format!("append: not every panel has {}", words::list(&partial));
        call.warn((!partial.is_empty()).then(lacking));
        Ok(whole)
    });
    registry.method("rolling(window, statistic, options?)", |panel: &Panel, call| {
        let (window, interrupt) = (call.arg(0)?, &call.host.interrupt);
        let sizes = (window, call.options(&["min_count"])?.get("min_count")?.unwrap_or(window));
        if let Ok(closure) = call.closure(1) {
            let statistic = |values: &[f64]| closure.call([values.to_vec().to_script()]);
            return panel.rolling(sizes, &statistic, interrupt);
        }
        let statistic = words::choose("statistic", &call.arg::<String>(1)?, &STATISTICS)?;
        panel.rolling(sizes, &|values| Ok(statistic(values)), interrupt)
    });
    registry.method("map(change, options?)", map_rows);
}

/// What a closure makes of a row: values by name, or one without.
struct RowValues(Vec<(Option<String>, f64)>);

impl FromScript for RowValues {
    fn from_script(value: &Dynamic) -> Result<Self> {
        if !value.is_map() {
            return Ok(Self(Option::from_script(value)?.map(|x| (None, x)).into_iter().collect()));
        }
        let Named(cells) = Named::<Option<f64>>::from_script(value)?;
        Ok(Self(cells.into_iter().map(|(name, x)| (Some(name), x.unwrap_or(f64::NAN))).collect()))
    }
}

fn map_rows(panel: &Panel, call: &Call) -> Result<Panel> {
    let (change, options) = (call.closure(0)?, call.options(&["name", "shown_in"])?);
    let (unnamed, unit) = (options.get("name")?.unwrap_or("value".to_owned()), options.unit()?);
    let mut columns = BTreeMap::<String, Vec<f64>>::new();
    for (row, date) in panel.dates().iter().enumerate() {
        let cells = map(panel.columns().iter().map(|column| (&column.name, column.get(row))));
        let RowValues(values) =
            change.call_offering(cells, date.to_script()).map_err(|e| e.at(date))?;
        for (name, value) in values {
            check_size(panel.rows(), columns.len())?;
            let column = columns.entry(name.unwrap_or_else(|| unnamed.clone()));
            column.or_insert_with(|| vec![f64::NAN; panel.rows()])[row] = value;
        }
    }
    ensure!(!columns.is_empty(), "the closure gave no value on any date");
    let series =
        |(name, values): (String, _)| Series::new(&name, unit.unwrap_or(Unit::Plain), values);
    panel.with_columns(columns.into_iter().map(series).collect())
}

/// One row, as a map by column.
pub(in crate::script::bindings) fn record(table: &Table, row: usize) -> Dynamic {
    map(table.columns.iter().map(|column| (&column.name, &column.cells[row])))
}

/// What the closure at `position` gives for each row.
fn each_row<T: FromScript>(table: &Table, call: &Call, position: usize) -> Result<Vec<T>> {
    let closure = call.closure(position)?;
    let result = |row: usize| {
        let result = closure.call_offering(record(table, row), row.to_script());
        result.map_err(|error| error.at(format!("row {row}")))
    };
    (0..table.rows()).map(result).collect()
}

fn tables(registry: &mut Registry) {
    registry.method("row_at(index)", |table: &Table, call| {
        let (given, rows) = (call.arg::<i64>(0)?, table.rows() as i64);
        ensure!(
            (-rows..rows).contains(&given),
            "there is no row {given} in {}; they count from 0, and -1 is the last",
            count(table.rows(), "row")
        );
        Ok(record(table, given.rem_euclid(rows) as usize))
    });
    registry.method("filter(test)", |table: &Table, call| {
        let passes = each_row::<bool>(table, call, 0)?;
        Ok(table.take_rows(&(0..table.rows()).filter(|&row| passes[row]).collect::<Vec<_>>()))
    });
    registry.method("sort_by(key, options?)", |table: &Table, call| {
        let descending = call.options(&["descending"])?.get("descending")?.unwrap_or(false);
        let keys = if call.arg::<FnPtr>(0).is_ok() {
            vec![each_row(table, call, 0)?]
        } else {
            let Several(names) = call.arg::<Several<String>>(0)?;
            names.iter().map(|name| Ok(table.column(name)?.cells.clone())).collect::<Result<_>>()?
        };
        Ok(table.sorted(&keys, descending))
    });
    registry.method("with_column(name, values, options?)", |table: &Table, call| {
        let format = call.options(&["shown_in"])?.unit()?.map_or(Format::Plain, Format::from);
        let cells: Vec<Cell> = match (call.arg::<FnPtr>(1), call.arg::<NamedMatrix>(1)) {
            (Ok(_), _) => each_row(table, call, 1)?,
            (_, Ok(matrix)) => matrix.to_vector()?.cells().iter().map(|&x| x.into()).collect(),
            _ => call.arg::<Vec<Cell>>(1)?,
        };
        // An integer would print and export as it is, under a heading that names the unit.
        let scaled = |cell: Cell| match cell.number() {
            Some(number) if format.unit().is_some() => number.into(),
            _ => cell,
        };
        let cells = cells.into_iter().map(scaled).collect();
        table.replacing(Column { name: call.arg(0)?, format, cells })
    });
    registry.method("select(columns)", |table: &Table, call| {
        table.select(&call.arg::<Several<String>>(0)?.0)
    });
    registry.method("without(columns)", |table: &Table, call| {
        table.without(&call.arg::<Several<String>>(0)?.0)
    });
}
