//! Filtering and sorting a table's rows, and choosing its columns.

use std::cmp::Ordering;

use super::table::{Cell, Column, Table};
use crate::error::{Result, ensure};
use crate::words::count;

/// Numbers come before text, and missing cells last in either direction.
fn order(a: &Cell, b: &Cell, descending: bool) -> Ordering {
    let number = |cell: &Cell| cell.number().filter(|x| !x.is_nan());
    let ascending = match (a, b, number(a), number(b)) {
        (.., Some(a), Some(b)) => (a + 0.0).total_cmp(&(b + 0.0)),
        (Cell::Text(a), Cell::Text(b), ..) => a.cmp(b),
        _ => {
            let rank = |cell| (number(cell).is_none(), !matches!(cell, &Cell::Text(_)));
            return rank(a).cmp(&rank(b));
        }
    };
    if descending { ascending.reverse() } else { ascending }
}

impl Table {
    /// These rows, in this order.
    pub fn take_rows(&self, rows: &[usize]) -> Self {
        let part = |Column { name, format, cells }: &Column| Column {
            name: name.clone(),
            format: *format,
            cells: rows.iter().map(|&row| cells[row].clone()).collect(),
        };
        Self { columns: self.columns.iter().map(part).collect(), ..self.clone() }
    }

    /// Each key has a cell for each row, and decides only where those before it are equal.
    pub fn sorted(&self, keys: &[Vec<Cell>], descending: bool) -> Self {
        let mut rows: Vec<usize> = (0..self.rows()).collect();
        rows.sort_by(|&a, &b| {
            let mut orders = keys.iter().map(|key| order(&key[a], &key[b], descending));
            orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
        });
        self.take_rows(&rows)
    }

    /// In the place of the column of its name, or else last.
    pub fn replacing(&self, column: Column) -> Result<Self> {
        let (found, wanted) = (count(column.cells.len(), "value"), count(self.rows(), "row"));
        ensure!(column.cells.len() == self.rows(), "`{}` has {found} for {wanted}", column.name);
        let mut table = self.clone();
        match table.columns.iter_mut().find(|old| old.name == column.name) {
            Some(old) => *old = column,
            None => table.columns.push(column),
        }
        Ok(table)
    }

    pub fn select(&self, names: &[String]) -> Result<Self> {
        ensure!(!names.is_empty(), "a table needs at least one column");
        let mut columns: Vec<Column> = Vec::new();
        for name in names {
            ensure!(columns.iter().all(|c| c.name != *name), "the column `{name}` appears twice");
            columns.push(self.column(name)?.clone());
        }
        Ok(Self { columns, ..self.clone() })
    }

    pub fn without(&self, names: &[String]) -> Result<Self> {
        names.iter().try_for_each(|name| self.column(name).map(drop))?;
        let kept = self.columns.iter().map(|c| c.name.clone()).filter(|name| !names.contains(name));
        self.select(&kept.collect::<Vec<_>>())
    }
}
