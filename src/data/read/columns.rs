//! Which series a table holds, wide or long, and what they are called.

use std::collections::{BTreeMap, HashMap};

use super::ReadOptions;
use super::dates::{Shape, shape};
use super::grid::Grid;
use super::layout::{Layout, stated_maturity_unit};
use super::numbers::{is_missing, is_number};
use super::units::{Units, split_name};
use crate::data::header::{bare_maturity, curve_and_maturity, maturity_of};
use crate::error::{Result, bail, ensure, error};
use crate::words;

/// A series before its numbers are read.
pub(super) struct Source {
    pub name: String,
    pub column: usize,
    /// For a long table, the positions of its own rows among the rows of data.
    pub rows: Option<Vec<usize>>,
    pub stated: Option<Units>,
}

pub(super) struct Table<'a> {
    pub grid: &'a Grid,
    pub layout: &'a Layout,
    /// See [`Grid::columns`].
    pub columns: Vec<Grid>,
    pub options: &'a ReadOptions,
}

fn is_maturity_heading(name: &str) -> bool {
    let name = name.to_lowercase();
    ["maturit", "tenor", "laufzeit"].iter().any(|word| name.starts_with(word))
        || ["term", "ttm", "tau", "years", "months"].contains(&name.as_str())
}

impl Table<'_> {
    fn cells(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        (0..self.layout.rows.len()).map(move |position| self.columns[column].cell(0, position))
    }

    pub(super) fn positions<'s>(&self, source: &'s Source) -> impl Iterator<Item = usize> + 's {
        let count = source.rows.as_ref().map_or(self.layout.rows.len(), Vec::len);
        (0..count).map(|i| source.rows.as_ref().map_or(i, |rows| rows[i]))
    }

    pub(super) fn sources(
        &self,
        dates_repeat: bool,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<Source>> {
        let names = &self.layout.names;
        let (mut values, mut keys) = (Vec::new(), Vec::new());
        for column in (0..names.len()).filter(|&column| column != self.layout.date_column) {
            let name = split_name(&names[column]).0;
            let mut present =
                self.cells(column).filter(|cell| !is_missing(cell, &self.options.missing));
            let is_blank = self.cells(column).all(str::is_empty);
            if curve_and_maturity(name).is_some() || is_number(name) {
                values.push(column);
            } else if is_blank
                || self.is_index(column)
                || present.clone().next().is_some()
                    && present.clone().all(|c| shape(c) == Shape::Date)
            {
                continue;
            } else if is_maturity_heading(name) && (dates_repeat || !present.clone().any(is_number))
                || present.clone().next().is_some() && !present.any(is_number)
            {
                keys.push(column);
            } else {
                values.push(column);
            }
        }
        if let Some(wanted) = &self.options.columns {
            let known = || values.iter().map(|&column| &names[column]);
            let find = |name: &String| {
                let maturity = maturity_of(name);
                let matches = |known: &str| {
                    split_name(known).0 == name
                        || known == name
                        || maturity.is_some() && maturity_of(split_name(known).0) == maturity
                };
                let exact = known().position(|known| known == name);
                exact
                    .or_else(|| known().position(|known| matches(known)))
                    .map(|i| values[i])
                    .ok_or_else(|| words::unknown("column", name, known()))
            };
            values = wanted.iter().map(find).collect::<Result<_>>()?;
        }
        if let (true, Some(&column)) = (values.is_empty(), keys.last()) {
            // Reading it as numbers names its first faulty cell.
            return self.wide(&[column]);
        }
        let has_maturities = keys.iter().any(|&column| is_maturity_heading(&names[column]));
        if has_maturities || dates_repeat && !keys.is_empty() && values.len() == 1 {
            return self.long(&keys, &values);
        }
        if !keys.is_empty() && self.options.columns.is_none() {
            warnings.push(format!(
                "columns of text were left out: {}",
                words::list(keys.iter().map(|&c| &names[c]))
            ));
        }
        self.wide(&values)
    }

    /// The row numbers that R and pandas write before the dates.
    fn is_index(&self, column: usize) -> bool {
        let is_whole = |cell: &str| cell.parse::<u32>().is_ok();
        column < self.layout.date_column
            && self.layout.names[column].is_empty()
            && self.cells(column).all(is_whole)
    }

    fn bare(&self, number: &str, stated_unit: Option<f64>) -> Result<String> {
        let per_year = self.options.maturity_unit.or(stated_unit).ok_or_else(|| {
            error!("the maturity `{number}` has no unit; give it with #{{ maturity_unit: \"months\" }} or \"years\"")
        })?;
        let maturity = bare_maturity(number, per_year)
            .ok_or_else(|| error!("`{number}` is not a maturity"))?;
        Ok(maturity.to_string())
    }

    fn wide(&self, columns: &[usize]) -> Result<Vec<Source>> {
        let headers: Vec<(&str, Option<Units>)> =
            columns.iter().map(|&c| split_name(&self.layout.names[c])).collect();
        let mut claims: HashMap<String, usize> = HashMap::new();
        headers.iter().for_each(|(name, _)| *claims.entry(label(name)).or_default() += 1);
        let sources = columns.iter().zip(headers).map(|(&column, (name, units))| {
            ensure!(!name.is_empty(), "column {} has values but no name in the header", column + 1);
            let name = match label(name) {
                _ if is_number(name) => self.bare(name, self.layout.maturity_unit)?,
                // Two series of one maturity, such as a nominal and a real yield, keep their names.
                label if claims[&label] > 1 => name.to_owned(),
                label => label,
            };
            Ok(Source {
                stated: units.or_else(|| self.units_above(column)),
                name,
                column,
                rows: None,
            })
        });
        sources.collect()
    }

    /// One series for each combination of the key columns.
    fn long(&self, keys: &[usize], values: &[usize]) -> Result<Vec<Source>> {
        let names = &self.layout.names;
        let &[column] = values else {
            let listed = words::list(values.iter().map(|&column| &names[column]));
            bail!(
                "a table with a row for each date and maturity needs one column of values; choose among {listed} with #{{ columns: [...] }}"
            );
        };
        let is_maturity = |key: usize| {
            is_maturity_heading(&names[key]) || self.cells(key).all(|c| maturity_of(c).is_some())
        };
        let varies = |key: usize| {
            self.cells(key).any(|cell| cell != self.grid.cell(self.layout.rows[0], key))
        };
        let mut used: Vec<usize> =
            keys.iter().copied().filter(|&key| is_maturity(key) || varies(key)).collect();
        if used.is_empty() {
            return self.wide(values);
        }
        used.sort_by_cached_key(|&key| is_maturity(key));

        let mut groups: BTreeMap<Vec<&str>, Vec<usize>> = BTreeMap::new();
        for (position, &row) in self.layout.rows.iter().enumerate() {
            groups
                .entry(used.iter().map(|&key| self.grid.cell(row, key)).collect())
                .or_default()
                .push(position);
        }
        let mut series: BTreeMap<String, Vec<usize>> = BTreeMap::new();
        for (cells, positions) in groups {
            let parts = cells.iter().zip(&used).map(|(&cell, &key)| match is_number(cell) {
                true => self.bare(cell, stated_maturity_unit(&names[key])),
                false if cell.is_empty() => bail!("`{}` is empty", names[key]),
                false => Ok(label(cell)),
            });
            let place = self.grid.place(self.layout.rows[positions[0]]);
            let name =
                parts.collect::<Result<Vec<_>>>().map_err(|error| error.at(place))?.join("_");
            series.entry(name).or_default().extend(positions);
        }
        let stated = split_name(&names[column]).1.or_else(|| self.units_above(column));
        let sources = series.into_iter().map(|(name, mut rows)| {
            rows.sort_unstable();
            Source { name, column, rows: Some(rows), stated }
        });
        Ok(sources.collect())
    }

    /// From a row of units above the data.
    fn units_above(&self, column: usize) -> Option<Units> {
        let first = self.layout.rows[0];
        (first.saturating_sub(100)..first)
            .rev()
            .find_map(|row| Units::stated_by(self.grid.cell(row, column)))
    }
}

/// A maturity's one label; `AG_2y` for `AG_2 yrs`; any other name as it is.
pub(super) fn label(name: &str) -> String {
    match (maturity_of(name), curve_and_maturity(name)) {
        (Some(maturity), _) => maturity.to_string(),
        (None, Some((Some(curve), maturity))) if name[curve.len()..].starts_with('_') => {
            format!("{curve}_{maturity}")
        }
        _ => name.to_owned(),
    }
}
