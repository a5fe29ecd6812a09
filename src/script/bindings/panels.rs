//! Slicing panels and reading their values.

use rhai::Dynamic;

use super::options::Period;
use crate::data::maturity::Maturity;
use crate::data::panel::Panel;
use crate::data::par::par_to_zero;
use crate::error::Result;
use crate::script::convert::{FromScript, Several, array, as_number, expected, map};
use crate::script::registry::Registry;

/// A column's name, or its maturity in years.
pub(super) struct ColumnName(pub String);

impl FromScript for ColumnName {
    fn from_script(value: &Dynamic) -> Result<Self> {
        let maturity = as_number(value).and_then(Maturity::from_years).map(|m| m.to_string());
        let name = maturity.or_else(|| String::from_script(value).ok());
        name.map(Self).ok_or_else(|| expected("a column name or a maturity in years", value))
    }
}

pub(super) fn names(Several(columns): Several<ColumnName>) -> Vec<String> {
    columns.into_iter().map(|ColumnName(name)| name).collect()
}

pub(super) fn register(registry: &mut Registry) {
    registry.property("rows", |panel: &Panel| Ok(panel.rows()));
    registry.property("dates", |panel: &Panel| Ok(panel.dates().to_vec()));
    registry.property("columns", |panel: &Panel| {
        Ok(array(panel.columns().iter().map(|c| c.name.as_str())))
    });
    registry.property("maturities", |panel: &Panel| {
        Ok(array(panel.columns().iter().filter_map(|column| column.maturity).map(Maturity::years)))
    });

    registry.method("between(first, last)", |panel: &Panel, call| {
        panel.between(call.arg::<Period>(0)?.first, call.arg::<Period>(1)?.last)
    });
    registry.method("select(columns)", |panel: &Panel, call| panel.select(&names(call.arg(0)?)));
    registry.method("without(columns)", |panel: &Panel, call| panel.without(&names(call.arg(0)?)));
    registry.method("value(date, column)", |panel: &Panel, call| {
        Ok(panel.column(&call.arg::<ColumnName>(1)?.0)?.get(panel.row_of(call.arg(0)?)?))
    });
    registry.method("column(name)", |panel: &Panel, call| {
        let column = panel.column(&call.arg::<ColumnName>(0)?.0)?;
        Ok(array((0..panel.rows()).map(|row| column.get(row))))
    });
    registry.method("row(date)", |panel: &Panel, call| {
        let row = panel.row_of(call.arg(0)?)?;
        Ok(map(panel.columns().iter().map(|c| (&c.name, c.get(row)))))
    });
    registry.method("par_to_zero(options?)", |panel: &Panel, call| {
        par_to_zero(panel, call.options(&["frequency"])?.frequency(2)?, &call.host.interrupt)
    });
}
