//! Making tables, and reading values out of them.

use rhai::Dynamic;

use crate::data::table::{Cell, Format, Table};
use crate::error::{Result, ensure};
use crate::script::convert::{FromScript, ToScript, array};
use crate::script::registry::Registry;
use crate::words::count;

impl FromScript for Cell {
    fn from_script(value: &Dynamic) -> Result<Self> {
        match value.as_int() {
            Ok(whole) => Ok(Self::Integer(whole)),
            Err(_) if value.is_string() => Ok(Self::Text(value.to_string())),
            Err(_) => Option::<f64>::from_script(value).map(Self::from),
        }
    }
}

pub(super) fn register(registry: &mut Registry) {
    registry.function("table(columns, rows, options?)", |call| {
        let (names, rows) = (call.arg::<Vec<String>>(0)?, call.arg::<Vec<Vec<Cell>>>(1)?);
        ensure!(!names.is_empty(), "a table needs at least one column");
        for (i, row) in rows.iter().enumerate() {
            ensure!(
                row.len() == names.len(),
                "row {i} has {} for {}",
                count(row.len(), "cell"),
                count(names.len(), "column")
            );
        }
        let table =
            Table::new(call.options(&["title"])?.get::<String>("title")?.unwrap_or_default());
        let columns = names.iter().enumerate();
        Ok(columns.fold(table, |table, (j, name)| {
            table.with(name, Format::Plain, rows.iter().map(|row| row[j].clone()))
        }))
    });
    registry.property("rows", |table: &Table| Ok(table.rows()));
    registry.property("columns", |table: &Table| {
        Ok(array(table.columns.iter().map(|c| c.name.as_str())))
    });
    registry.method("column(name)", |table: &Table, call| {
        Ok(array(&table.column(&call.arg::<String>(0)?)?.cells))
    });
    registry.method("value(row, column)", |table: &Table, call| {
        Ok(table.value(&call.arg::<Cell>(0)?.label(), &call.arg::<String>(1)?)?.to_script())
    });
    registry.method("titled(title)", |table: &Table, call| {
        Ok(Table { title: call.arg(0)?, ..table.clone() })
    });
}
