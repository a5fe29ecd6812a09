//! Linear least squares in a few columns, by Gram-Schmidt.

use crate::math::dense::dot;

const MAX_COLUMNS: usize = 4;

/// A column is left out if less than this share of it is new. Its coefficient would be so large
/// that the curve could not be evaluated accurately.
pub(super) const INDEPENDENT: f64 = 1e-7;

pub(super) type Coordinates = [f64; MAX_COLUMNS];

/// The factors Q and R of the columns. One that is left out is zero in Q and gets no coefficient.
#[derive(Default)]
pub(super) struct Qr {
    units: Vec<Vec<f64>>,
    /// Each column's coordinates along the units.
    columns: Vec<Coordinates>,
}

impl Qr {
    pub fn of(columns: impl IntoIterator<Item = Vec<f64>>) -> Self {
        let mut qr = Self::default();
        for mut column in columns {
            let whole = dot(&column, &column).sqrt();
            let mut coordinates = qr.remove_from(&mut column);
            // A second pass keeps the units orthogonal when the columns are nearly dependent.
            coordinates.iter_mut().zip(qr.remove_from(&mut column)).for_each(|(a, b)| *a += b);
            let length = dot(&column, &column).sqrt();
            let is_new = length > INDEPENDENT * whole;
            column.iter_mut().for_each(|x| *x = if is_new { *x / length } else { 0.0 });
            coordinates[qr.units.len()] = if is_new { length } else { f64::INFINITY };
            qr.units.push(column);
            qr.columns.push(coordinates);
        }
        qr
    }

    /// Leaves the part of the vector that the columns cannot give, and returns Q' times it.
    pub fn remove_from(&self, vector: &mut [f64]) -> Coordinates {
        let mut coordinates = Coordinates::default();
        for (unit, along) in self.units.iter().zip(&mut coordinates) {
            *along = dot(unit, vector);
            vector.iter_mut().zip(unit).for_each(|(x, u)| *x -= *along * u);
        }
        coordinates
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
