//! Script values as the tables that CSV files and documents hold.

use rhai::Dynamic;

use crate::data::table::{Cell, Format, Table};
use crate::error::{Result, bail};
use crate::report::document::exhibit::{Exhibit, GridKind};
use crate::report::estimate_table::table::EstimateTable;
use crate::script::convert::{FromScript, describe};
use crate::script::kinds::{held, holds};

fn cell(value: &Dynamic) -> Option<Cell> {
    let truth = || value.as_bool().ok().map(|truth| truth.to_string().into());
    Cell::from_script(value).ok().or_else(truth)
}

/// The entries of a map or the elements of an array, each with its key or position.
fn members(value: &Dynamic) -> Option<Vec<(Cell, Dynamic)>> {
    if let Ok(entries) = value.as_map_ref() {
        return Some(
            entries.iter().map(|(key, item)| (key.as_str().into(), item.clone())).collect(),
        );
    }
    Some(
        value
            .as_array_ref()
            .ok()?
            .iter()
            .cloned()
            .enumerate()
            .map(|(i, x)| (i.into(), x))
            .collect(),
    )
}

fn listing(members: Vec<(Cell, Cell)>, labels: &str) -> Table {
    let (names, cells): (Vec<Cell>, Vec<Cell>) = members.into_iter().unzip();
    Table::default().with(labels, Format::Plain, names).with("value", Format::Plain, cells)
}

/// A map or an array of numbers and text is a table too.
pub(super) fn table_of(value: &Dynamic) -> Result<Table> {
    if let Some(held) = held(value) {
        // Estimates must not travel without their warnings.
        let keeps_notes = holds::<EstimateTable>(value);
        return held.table().map(|all| if keeps_notes { all.with_notes_as_rows() } else { all });
    }
    let Some(members) = members(value) else {
        bail!("cannot save {}; save a panel, table, model, fit, test or plot", describe(value));
    };
    let cells = members.into_iter().map(|(name, item)| match cell(&item) {
        Some(cell) => Ok((name, cell)),
        None => bail!(
            "one table cannot hold {} at `{}`; save each part by itself, or the whole as .json",
            describe(&item),
            name.label()
        ),
    });
    Ok(listing(cells.collect::<Result<_>>()?, if value.is_map() { "name" } else { "position" }))
}

/// For a document, in which a map or an array of results is one table after another.
pub(super) fn exhibits_of(value: &Dynamic, has_symbols: Option<bool>) -> Result<Vec<Exhibit>> {
    let plain = |table: Table| Exhibit::of_table(&table, GridKind::Plain);
    let one = |value: &Dynamic| match held(value) {
        Some(held) => held.exhibit(has_symbols),
        None => table_of(value).map(plain),
    };
    let results = members(value).filter(|all| all.iter().any(|(_, item)| cell(item).is_none()));
    let Some(results) = results else { return Ok(vec![one(value)?]) };
    let (mut tables, mut simple) = (Vec::new(), Vec::new());
    for (name, item) in results {
        if let Some(cell) = cell(&item) {
            simple.push((name, cell));
            continue;
        }
        let table = one(&item).map_err(|e| e.at(format!("`{}`", name.label())))?;
        let title = match name {
            Cell::Text(key) if table.title.is_empty() => key,
            Cell::Text(key) => format!("{key}: {}", table.title),
            _ => table.title,
        };
        tables.push(Exhibit { title, ..table });
    }
    tables.extend((!simple.is_empty()).then(|| plain(listing(simple, "name"))));
    Ok(tables)
}
