//! Taking matrices apart, and putting them together.

use nalgebra::DMatrix;

use super::named::{NamedMatrix, check_size};
use super::names::Axis::{Columns, Rows};
use super::names::{Axis, Names, Place};
use crate::error::{Result, bail, ensure};
use crate::words::count;

/// Some rows, or some columns.
pub(crate) enum Selection {
    All,
    /// Up to but without the end, if there is one. Negative positions count from the back.
    Span(i64, Option<i64>),
    List(Vec<Place>),
}

/// A part of a stack.
pub(crate) enum Block {
    Matrix(NamedMatrix),
    /// Fills one row or column.
    Number(f64),
}

impl NamedMatrix {
    fn position(&self, axis: Axis, place: &Place) -> Result<usize> {
        self.names(axis).find(place, axis, self.count(axis))
    }

    /// A single row or column needs only one place.
    fn cell(&self, first: &Place, second: Option<&Place>) -> Result<(usize, usize)> {
        Ok(match (second, self.values().shape()) {
            (Some(column), _) => (self.position(Rows, first)?, self.position(Columns, column)?),
            (None, (_, 1)) => (self.position(Rows, first)?, 0),
            (None, (1, _)) => (0, self.position(Columns, first)?),
            (None, _) => bail!("a cell of a {} needs a row and a column", self.shape()),
        })
    }

    pub fn value(&self, first: &Place, second: Option<&Place>) -> Result<f64> {
        Ok(self.values()[self.cell(first, second)?])
    }

    pub fn with_value(&self, first: &Place, second: Option<&Place>, value: f64) -> Result<Self> {
        let mut values = self.values().clone();
        values[self.cell(first, second)?] = value;
        self.with_values(values)
    }

    /// One row or column, as a vector.
    pub fn line(&self, axis: Axis, place: &Place) -> Result<Self> {
        let (k, size) = (self.position(axis, place)?, self.count(axis.other()));
        let cell = |i, _| self.values()[if axis == Rows { (k, i) } else { (i, k) }];
        let values = DMatrix::from_fn(size, 1, cell);
        Ok(Self::labelled(values, self.names(axis.other()), Names::NONE)?.vector_if(true))
    }

    fn selected(&self, axis: Axis, selection: &Selection) -> Result<(Vec<usize>, Names)> {
        let size = self.count(axis);
        let positions: Vec<usize> = match *selection {
            Selection::All => return Ok(((0..size).collect(), self.names(axis).clone())),
            Selection::Span(start, end) => {
                let from_front = |k: i64| if k < 0 { k + size as i64 } else { k };
                let (first, after) = (from_front(start), end.map_or(size as i64, from_front));
                ensure!(
                    0 <= first && first < after && after <= size as i64,
                    "{start}..{} is empty or lies outside the {} of a {}",
                    end.map(|end| end.to_string()).unwrap_or_default(),
                    count(size, &axis.to_string()),
                    self.shape()
                );
                let span = first as usize..after as usize;
                return Ok((span.clone().collect(), self.names(axis).part(span)));
            }
            Selection::List(ref places) => {
                places.iter().map(|place| self.position(axis, place)).collect::<Result<_>>()?
            }
        };
        let pick = |names: &[String]| positions.iter().map(|&k| names[k].clone()).collect();
        let names = Names::if_distinct(self.names(axis).get().map(pick));
        Ok((positions, names))
    }

    pub fn slice(&self, rows: &Selection, columns: &Selection) -> Result<Self> {
        let is_span = !matches!(rows, Selection::List(_));
        let (rows, row_names) = self.selected(Rows, rows)?;
        let (columns, column_names) = self.selected(Columns, columns)?;
        check_size(rows.len(), columns.len())?;
        let (all, mut cells) = (self.cells(), Vec::with_capacity(rows.len() * columns.len()));
        for column in columns.iter().map(|j| &all[j * self.count(Rows)..]) {
            match is_span {
                true => cells.extend_from_slice(&column[rows[0]..][..rows.len()]),
                false => cells.extend(rows.iter().map(|&i| column[i])),
            }
        }
        let values = DMatrix::from_vec(rows.len(), columns.len(), cells);
        Ok(Self::labelled(values, &row_names, &column_names)?.vector_if(self.is_vector()))
    }

    /// The same cells, column after column. Without `columns`, a vector.
    pub fn reshape(&self, rows: usize, columns: Option<usize>) -> Result<Self> {
        let (width, cells) = (columns.unwrap_or(1), self.cells());
        ensure!(
            rows.checked_mul(width) == Some(cells.len()),
            "the cells of a {} do not fill a {rows}×{width} matrix",
            self.shape()
        );
        Ok(Self::new(DMatrix::from_column_slice(rows, width, cells))?.vector_if(columns.is_none()))
    }

    /// The diagonal of a square matrix, or the matrix that has a vector on its diagonal.
    pub fn diagonal(&self) -> Result<Self> {
        let (names, size) = (self.names(Rows), self.count(Rows));
        if self.is_vector() {
            check_size(size, size)?;
            return Self::labelled(DMatrix::from_diagonal(&self.values().column(0)), names, names);
        }
        self.check_square()?;
        let values = DMatrix::from_fn(size, 1, |i, _| self.values()[(i, i)]);
        Ok(Self::labelled(values, names, Names::NONE)?.vector_if(true))
    }

    /// Adds up the blocks' rows, one below the other, or their columns, side by side.
    pub fn stack(axis: Axis, blocks: &[Block]) -> Result<Self> {
        let (across, mut matrices) = (axis.other(), blocks.iter().filter_map(Block::matrix));
        let Some(first) = matrices.next() else { bail!("give at least one matrix or vector") };
        let (width, mut shared) = (first.count(across), first.names(across));
        for next in matrices {
            ensure!(
                next.count(across) == width,
                "cannot stack a {} and a {}, as they differ in their number of {across}s",
                first.shape(),
                next.shape()
            );
            shared = shared.paired(next.names(across))?;
        }
        let length = |block: &Block| block.matrix().map_or(1, |matrix| matrix.count(axis));
        let oriented = |along, across| if axis == Rows { (along, across) } else { (across, along) };
        let (rows, columns) = oriented(blocks.iter().map(length).sum(), width);
        check_size(rows, columns)?;

        let (mut values, mut offset) = (DMatrix::zeros(rows, columns), 0);
        for block in blocks {
            let mut room = values.view_mut(oriented(offset, 0), oriented(length(block), width));
            match block {
                Block::Matrix(matrix) => room.copy_from(matrix.values()),
                Block::Number(number) => room.fill(*number),
            }
            offset += length(block);
        }
        let names: Option<Vec<_>> = blocks.iter().map(|b| b.matrix()?.names(axis).get()).collect();
        let names = &Names::if_distinct(names.map(|names| names.concat()));
        Ok(match axis {
            Rows => Self::labelled(values, names, shared)?.vector_if(first.is_vector()),
            Columns => Self::labelled(values, shared, names)?,
        })
    }
}

impl Block {
    fn matrix(&self) -> Option<&NamedMatrix> {
        if let Self::Matrix(matrix) = self { Some(matrix) } else { None }
    }
}
