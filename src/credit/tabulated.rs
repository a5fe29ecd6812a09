//! Functions of time that a simulation looks up rather than computes.

use crate::error::{Result, ensure};

const MAX_TABLES: usize = 2000;

/// Linear interpolation at this spacing misses a price by less than 10⁻⁶ for speeds up to 2.
pub(super) const POINTS_PER_YEAR: f64 = 96.0;

/// Functions of time on an even grid.
#[derive(Clone)]
pub(super) struct Tabulated {
    width: usize,
    /// The last point that has another after it.
    last: u32,
    values: Vec<f64>,
}

impl Tabulated {
    /// The times at which to give values, to serve up to `horizon`.
    pub fn times(horizon: f64) -> Vec<f64> {
        (0..(horizon * POINTS_PER_YEAR) as usize + 2).map(|k| k as f64 / POINTS_PER_YEAR).collect()
    }

    /// `values` runs by time, then function.
    pub fn new(width: usize, values: Vec<f64>) -> Self {
        Self { width, last: (values.len() / width - 2) as u32, values }
    }

    #[inline(always)]
    pub fn at(&self, time: f64) -> impl Iterator<Item = f64> {
        let position = time * POINTS_PER_YEAR;
        let point = (position as u32).min(self.last);
        let share = position - f64::from(point);
        let (before, after) =
            self.values[point as usize * self.width..][..2 * self.width].split_at(self.width);
        before.iter().zip(after).map(move |(a, b)| a + share * (b - a))
    }

    #[inline]
    pub fn first_at(&self, time: f64) -> f64 {
        self.at(time).next().unwrap_or_default()
    }
}

/// Each pair of a class and a recovery rate may need a table of its own.
pub(super) fn check_table_count(tables: usize) -> Result<()> {
    ensure!(
        tables <= MAX_TABLES,
        "a portfolio may have {MAX_TABLES} pairs of class and recovery at most; round the recovery rates"
    );
    Ok(())
}
