//! A sum of outer products `Σ v v'`, whose vectors arrive a few lanes at a time.

use nalgebra::DMatrix;

use crate::math::lanes::vector::{Simd, with_simd};
use crate::math::lanes::{LANES, Lanes};
use crate::math::matrix::packed;

/// The vectors that wait to be added together. More would not stay in the nearest cache.
const WAITING: usize = 48;

pub(super) struct OuterSum {
    /// The lower triangle, in blocks of four rows and columns.
    total: Vec<[Lanes; LANES]>,
    /// By group of lanes, then vector.
    pending: Vec<Lanes>,
    capacity: usize,
    committed: usize,
}

impl OuterSum {
    /// For vectors of so many groups of lanes, of which at most `batch` are committed at once.
    pub fn new(groups: usize, batch: usize) -> Self {
        let (total, capacity) =
            (vec![[Lanes::ZERO; LANES]; groups * (groups + 1) / 2], WAITING + batch);
        Self { total, pending: vec![Lanes::ZERO; groups * capacity], capacity, committed: 0 }
    }

    /// Room for one group's lanes of the next vectors.
    #[inline(always)]
    pub fn next(&mut self, group: usize) -> &mut [Lanes] {
        &mut self.pending[group * self.capacity + self.committed..]
    }

    /// Counts the first of those vectors.
    #[inline(always)]
    pub fn commit(&mut self, vectors: usize) {
        self.committed += vectors;
        if self.committed >= WAITING {
            self.flush();
        }
    }

    #[inline(never)]
    fn flush(&mut self) {
        let (count, mut blocks) = (std::mem::take(&mut self.committed), self.total.iter_mut());
        let groups = self.pending.chunks(self.capacity);
        with_simd!(|simd| for (i, rows) in groups.clone().enumerate() {
            for (columns, block) in groups.clone().take(i + 1).zip(&mut blocks) {
                let mut sums = *block;
                for (row, &column) in rows[..count].iter().zip(columns) {
                    for (sum, &entry) in sums.iter_mut().zip(&row.0) {
                        *sum += simd.of(column) * entry;
                    }
                }
                *block = sums;
            }
        })
    }

    /// Of the first `size` entries of the vectors.
    pub fn finish(mut self, size: usize) -> DMatrix<f64> {
        self.flush();
        DMatrix::from_fn(size, size, |i, j| {
            let (row, column) = (i.max(j), i.min(j));
            self.total[packed(row / LANES, column / LANES)][row % LANES].0[column % LANES]
        })
    }
}
