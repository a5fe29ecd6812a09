//! A value for each date and column, with those of four consecutive dates side by side.

use std::ops::Range;

use crate::math::lanes::{LANES, Lanes};

#[derive(Clone, Debug)]
pub(crate) struct Blocks {
    width: usize,
    /// By block of dates, then column.
    values: Vec<Lanes>,
}

/// One date's values.
#[derive(Clone, Copy)]
pub(super) struct Row<'a>(&'a [Lanes], usize);

impl std::ops::Index<usize> for Row<'_> {
    type Output = f64;
    #[inline(always)]
    fn index(&self, column: usize) -> &f64 {
        &self.0[column].0[self.1 % LANES]
    }
}

impl Blocks {
    pub(super) fn zeros(dates: usize, width: usize) -> Self {
        Self { width, values: vec![Lanes::ZERO; dates.div_ceil(LANES) * width] }
    }

    /// `cells` are by date, then column.
    pub(super) fn of(cells: &[f64], width: usize) -> Self {
        let mut blocks = Self::zeros(cells.len() / width, width);
        for (date, row) in cells.chunks(width).enumerate() {
            row.iter().enumerate().for_each(|(column, &value)| blocks.set(date, column, value));
        }
        blocks
    }

    #[inline(always)]
    pub(super) fn block(&self, block: usize) -> &[Lanes] {
        &self.values[block * self.width..][..self.width]
    }

    #[inline(always)]
    pub(super) fn column(
        &self,
        column: usize,
        blocks: Range<usize>,
    ) -> impl Iterator<Item = &Lanes> {
        let own = &self.values[blocks.start * self.width..blocks.end * self.width];
        own.chunks_exact(self.width).map(move |block| &block[column])
    }

    #[inline(always)]
    pub(super) fn column_mut(
        &mut self,
        column: usize,
        blocks: Range<usize>,
    ) -> impl Iterator<Item = &mut Lanes> {
        let own = &mut self.values[blocks.start * self.width..blocks.end * self.width];
        own.chunks_exact_mut(self.width).map(move |block| &mut block[column])
    }

    #[inline(always)]
    pub(super) fn row(&self, date: usize) -> Row<'_> {
        Row(self.block(date / LANES), date % LANES)
    }

    #[inline(always)]
    pub(super) fn set(&mut self, date: usize, column: usize, value: f64) {
        self.values[date / LANES * self.width + column].0[date % LANES] = value;
    }
}
