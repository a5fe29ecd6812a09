//! Linear least squares in a few columns, by Gram-Schmidt.

use crate::math::dense::dot;
use crate::math::lanes::{Lanes, array, vectorised};

const MAX_COLUMNS: usize = 4;

/// A column is left out if less than this share of it is new. Its coefficient would be so large
/// that the curve could not be evaluated accurately.
pub(super) const INDEPENDENT: f64 = 1e-7;

pub(super) type Coordinates = [f64; MAX_COLUMNS];

/// The factors Q and R of the columns. One that is left out is zero in Q and gets no coefficient.
pub(super) struct Qr {
    pub units: Vec<Vec<f64>>,
    /// Each column's coordinates along the units.
    columns: Vec<Coordinates>,
}

#[inline(always)]
fn remove(units: &[Vec<f64>], vector: &mut [f64]) -> Coordinates {
    let mut coordinates = Coordinates::default();
    for (unit, along) in units.iter().zip(&mut coordinates) {
        *along = dot(unit, vector);
        let ((cells, rest), (units, last)) = (vector.as_chunks_mut(), unit.as_chunks());
        for (cells, &unit) in cells.iter_mut().zip(units) {
            *cells = (Lanes(*cells) - Lanes(unit) * *along).0;
        }
        rest.iter_mut().zip(last).for_each(|(x, u)| *x -= *along * u);
    }
    coordinates
}

impl Qr {
    pub fn of(mut units: Vec<Vec<f64>>) -> Self {
        let mut columns = Vec::with_capacity(units.len());
        vectorised(
            #[inline(always)]
            || {
                for j in 0..units.len() {
                    let (earlier, later) = units.split_at_mut(j);
                    let column = &mut later[0];
                    let whole = dot(column, column).sqrt();
                    // A second pass keeps the units orthogonal when the columns are nearly dependent.
                    let (first, second) = (remove(earlier, column), remove(earlier, column));
                    let mut coordinates: Coordinates = array(|i| first[i] + second[i]);
                    let length = dot(column, column).sqrt();
                    coordinates[j] =
                        if length > INDEPENDENT * whole { length } else { f64::INFINITY };
                    let scale = coordinates[j].recip();
                    for x in column {
                        *x = if scale > 0.0 { *x * scale } else { 0.0 };
                    }
                    columns.push(coordinates);
                }
            },
        );
        Self { units, columns }
    }

    pub fn leaves_out(&self) -> bool {
        self.columns.iter().enumerate().any(|(j, column)| column[j] == f64::INFINITY)
    }

    /// Leaves the part of the vector that the columns cannot give, and returns Q' times it.
    pub fn remove_from(&self, vector: &mut [f64]) -> Coordinates {
        vectorised(
            #[inline(always)]
            || remove(&self.units, vector),
        )
    }

    /// Solves R x = `coordinates`.
    pub fn coefficients(&self, mut coordinates: Coordinates) -> Coordinates {
        for (j, column) in self.columns.iter().enumerate().rev() {
            coordinates[j] /= column[j];
            (0..j).for_each(|i| coordinates[i] -= column[i] * coordinates[j]);
        }
        coordinates
    }

    /// Solves R' x = `products`.
    pub fn dual(&self, mut products: Coordinates) -> Coordinates {
        for (j, column) in self.columns.iter().enumerate() {
            products[j] = (products[j] - dot(&column[..j], &products[..j])) / column[j];
        }
        products
    }
}
