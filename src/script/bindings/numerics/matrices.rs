//! Making matrices, and reading their parts.

use std::any::TypeId;

use rhai::Dynamic;

use super::arguments::AnyMatrix;
use crate::data::matrix::Axis::{Columns, Rows};
use crate::data::matrix::{Block, NamedMatrix, Place, Selection};
use crate::data::panel::{Panel, Unit};
use crate::data::table::Table;
use crate::error::{Result, ensure, error};
use crate::script::convert::{FromScript, Named, ToScript, map};
use crate::script::kinds::{Kind, held};
use crate::script::registry::{Call, Registry};
use crate::script::warnings;

pub(super) fn register(registry: &mut Registry) {
    making(registry);
    converting(registry);
    parts(registry);
}

fn making(registry: &mut Registry) {
    registry.function("matrix(values, options?)", |call| {
        let (AnyMatrix(matrix), options) =
            (call.arg(0)?, call.options(&["row_names", "column_names"])?);
        ensure!(
            !matrix.is_vector() || !call.arg::<Dynamic>(0)?.is_array(),
            "a matrix is an array of rows, as in [[1, 2], [3, 4]]; vector([1, 2]) makes a vector"
        );
        let (rows, columns) = (options.list("row_names")?, options.list("column_names")?);
        matrix.vector_if(false).renamed(rows.as_deref(), columns.as_deref())
    });
    registry.function("vector(values, options?)", |call| {
        let names = call.options(&["names"])?.list::<String>("names")?;
        if call.arg::<Dynamic>(0)?.is_map() {
            return vector_of_map(call.arg::<Named<f64>>(0)?.0, names);
        }
        call.arg::<AnyMatrix>(0)?.0.to_vector()?.renamed(names.as_deref(), None)
    });
    registry.function("identity(size)", |call| NamedMatrix::identity(call.arg(0)?));
    for (name, value) in [("zeros", 0.0), ("ones", 1.0)] {
        registry.function(&format!("{name}(rows, columns?)"), move |call| {
            NamedMatrix::filled(value, call.arg(0)?, call.optional(1)?)
        });
    }
    registry.function("diagonal(values)", |call| call.arg::<AnyMatrix>(0)?.0.diagonal());
    for (name, axis) in [("vstack", Rows), ("hstack", Columns)] {
        registry.function(&format!("{name}(blocks)"), move |call| {
            NamedMatrix::stack(axis, &call.arg::<Vec<Block>>(0)?)
        });
    }
}

/// A map's values have names already, so `order` only chooses among them.
fn vector_of_map(entries: Vec<(String, f64)>, order: Option<Vec<String>>) -> Result<NamedMatrix> {
    let (keys, values): (Vec<_>, _) = entries.into_iter().unzip();
    let vector = NamedMatrix::vector(values)?.with_names(Rows, &keys)?;
    let Some(order) = order else { return Ok(vector) };
    let rows = Selection::List(order.iter().cloned().map(Place::Name).collect());
    vector.slice(&rows, &Selection::All)?.with_names(Rows, &order)
}

fn converting(registry: &mut Registry) {
    registry.method("to_matrix()", |panel: &Panel, _| NamedMatrix::from_panel(panel));
    registry.method("to_matrix()", |table: &Table, _| NamedMatrix::from_table(table));
    registry.method("to_array()", |matrix: &NamedMatrix, _| Ok(to_array(matrix)));
    registry.method("to_map()", |matrix: &NamedMatrix, _| {
        let vector = matrix.to_vector()?;
        let names = vector.names(Rows).get().ok_or_else(|| error!("the vector has no names"))?;
        Ok(map(names.iter().zip(vector.cells().iter().copied())))
    });
    registry.method("to_panel(options?)", |matrix: &NamedMatrix, call| {
        let options = call.options(&["dates", "shown_in"])?;
        let dates = match options.get::<Panel>("dates") {
            Ok(panel) => panel.map(|panel| panel.dates().to_vec()),
            Err(_) => options.get("dates")?,
        };
        matrix.to_panel(dates, options.unit()?.unwrap_or(Unit::Plain))
    });
}

pub(in crate::script::bindings) fn to_array(matrix: &NamedMatrix) -> Dynamic {
    if matrix.is_vector() {
        matrix.cells().to_vec().to_script()
    } else {
        matrix.to_rows().to_script()
    }
}

fn parts(registry: &mut Registry) {
    for axis in [Rows, Columns] {
        registry.property(&format!("{axis}s"), move |matrix: &NamedMatrix| Ok(matrix.count(axis)));
        registry.property(&format!("{axis}_names"), move |matrix: &NamedMatrix| {
            Ok(matrix.names(axis).get().map(<[String]>::to_vec))
        });
        registry.method(&format!("{axis}({axis})"), move |matrix: &NamedMatrix, call| {
            matrix.line(axis, &call.arg(0)?)
        });
    }
    registry.method("len()", |matrix: &NamedMatrix, _| Ok(matrix.count(Rows)));
    registry.method("value(row, column?)", |matrix: &NamedMatrix, call| {
        matrix.value(&call.arg(0)?, call.optional(1)?.as_ref())
    });
    registry.method("with_value(row, column, value?)", with_value);
    registry.method("slice(rows, columns?)", |matrix: &NamedMatrix, call| {
        matrix.slice(&call.arg(0)?, &call.optional(1)?.unwrap_or(Selection::All))
    });
    registry.method("reshape(rows, columns?)", |matrix: &NamedMatrix, call| {
        matrix.reshape(call.arg(0)?, call.optional(1)?)
    });
    // An index of text would also catch each unknown property, and lose its hint.
    let types = [Kind::of::<NamedMatrix>().id, TypeId::of::<i64>()];
    registry.engine.register_raw_fn("index$get$", types, |_, values| {
        let (matrix, row) = (NamedMatrix::from_script(values[0])?, Place::from_script(values[1])?);
        if matrix.is_vector() {
            return Ok(matrix.value(&row, None)?.to_script());
        }
        let row = matrix.line(Rows, &row)?.to_script();
        Ok(held(values[0]).into_iter().fold(row, |row, owner| warnings::of_property(row, &owner)))
    });
}

/// A vector's cell has no column.
fn with_value(matrix: &NamedMatrix, call: &Call) -> Result<NamedMatrix> {
    let column = (call.count() == 3).then(|| call.arg(1)).transpose()?;
    matrix.with_value(&call.arg(0)?, column.as_ref(), call.arg(call.count() - 1)?)
}
