//! Reading values out of result tables.

use crate::data::table::Table;
use crate::script::convert::array;
use crate::script::registry::Registry;

pub(super) fn register(registry: &mut Registry) {
    registry.property("rows", |table: &Table| Ok(table.rows()));
    registry.property("columns", |table: &Table| {
        Ok(array(table.columns.iter().map(|c| c.name.as_str())))
    });
    registry.method("column(name)", |table: &Table, call| {
        Ok(array(&table.column(&call.arg::<String>(0)?)?.cells))
    });
    registry.method("value(row, column)", |table: &Table, call| {
        let row = call.arg::<rhai::Dynamic>(0)?.to_string();
        Ok(crate::script::convert::ToScript::to_script(table.value(&row, &call.arg::<String>(1)?)?))
    });
}
