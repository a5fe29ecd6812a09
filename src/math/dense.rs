//! Products and least squares for the shapes that samples have: many rows and few columns.
//!
//! `nalgebra` is fast only on products that are large every way. Here the vector instructions run
//! down the columns. Least squares is by Householder's reflections (Golub and Van Loan, 2013, section
//! 5.3.3), which are applied to the right-hand side as they are found, so `Q` is never formed.

use nalgebra::DMatrix;

use super::lanes::vector::{Simd, with_simd};
use super::lanes::{LANES, Lanes, array, vectorised};

/// A product with a side no longer than this is thin.
const THIN: usize = 8;
/// The cells of a piece that is to stay in the processor's first cache, and in its second.
const CACHED: [usize; 2] = [1 << 12, 1 << 15];
/// The rows of a product that are summed together.
const STRIP: usize = 4 * LANES;
/// So many columns are multiplied with so many others in one pass.
const TILE: usize = 3;

#[inline(always)]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<LANES>(), b.as_chunks::<LANES>());
    let mut sums = Lanes::ZERO;
    for (&a, &b) in a.iter().zip(b) {
        sums += Lanes(a) * Lanes(b);
    }
    a_rest.iter().zip(b_rest).fold(sums.sum(), |sum, (a, b)| sum + a * b)
}

pub(crate) fn are_finite(values: &[f64]) -> bool {
    // A loop that never ends early is several times as fast.
    vectorised(
        #[inline(always)]
        || values.iter().fold(0u64, |faults, x| faults | u64::from(!x.is_finite())) == 0,
    )
}

pub(crate) fn product(a: &DMatrix<f64>, b: &DMatrix<f64>) -> DMatrix<f64> {
    let ((rows, inner), columns) = (a.shape(), b.ncols());
    if rows < STRIP || inner.min(columns) > THIN {
        return a * b;
    }
    let (mut cells, height) =
        (vec![0.0; rows * columns], (CACHED[0] / inner + 1).next_multiple_of(STRIP));
    vectorised(
        #[inline(always)]
        || {
            for top in (0..rows).step_by(height) {
                for (out, weights) in cells.chunks_mut(rows).zip(b.as_slice().chunks(inner)) {
                    // The last strip overlaps the one before it.
                    for first in (top..rows.min(top + height)).step_by(STRIP) {
                        let (first, mut sums) = (first.min(rows - STRIP), [0.0; STRIP]);
                        for (k, weight) in weights.iter().enumerate() {
                            let strip = &a.as_slice()[k * rows + first..][..STRIP];
                            sums = array(|i| sums[i] + strip[i] * weight);
                        }
                        out[first..][..STRIP].copy_from_slice(&sums);
                    }
                }
            }
        },
    );
    DMatrix::from_vec(rows, columns, cells)
}

/// The sums of products of the columns, each less its centre.
pub(crate) fn scatter(matrix: &DMatrix<f64>, centres: &[f64]) -> DMatrix<f64> {
    let (rows, columns) = matrix.shape();
    let (size, mut piece) = (columns.next_multiple_of(TILE), Vec::new());
    let (mut sums, most) = (DMatrix::<f64>::zeros(size, size), (CACHED[1] / size).max(8 * STRIP));
    for top in (0..rows).step_by(most) {
        let height = most.min(rows - top);
        let length = height.div_ceil(LANES);
        piece.clear();
        piece.reserve(size * length);
        for (column, &centre) in matrix.as_slice().chunks(rows).zip(centres) {
            let (whole, rest) = column[top..][..height].as_chunks();
            piece.extend(whole.iter().map(|&cells| Lanes(cells) - centre));
            let last = Lanes::from_fn(|k| rest.get(k).map_or(0.0, |cell| cell - centre));
            piece.extend((!rest.is_empty()).then_some(last));
        }
        piece.resize(size * length, Lanes::ZERO);
        let tile = |first: usize| array(|k| &piece[(first + k) * length..][..length]);
        for (i, j) in
            (0..size).step_by(TILE).flat_map(|i| (0..=i).step_by(TILE).map(move |j| (i, j)))
        {
            for (k, products) in dots(tile(i), tile(j)).into_iter().enumerate() {
                (0..TILE).for_each(|l| sums[(i + k, j + l)] += products[l].sum());
            }
        }
    }
    DMatrix::from_fn(columns, columns, |i, j| sums[(i.max(j), i.min(j))])
}

/// Of each of some columns with each of some others.
fn dots(left: [&[Lanes]; TILE], right: [&[Lanes]; TILE]) -> [[Lanes; TILE]; TILE] {
    with_simd!(|simd| {
        let (length, mut sums) = (left[0].len(), [[Lanes::ZERO; TILE]; TILE]);
        let left: [_; TILE] = array(|k| &left[k][..length]);
        let right: [_; TILE] = array(|k| &right[k][..length]);
        for row in 0..length {
            for (sums, left) in sums.iter_mut().zip(left) {
                for (sum, right) in sums.iter_mut().zip(right) {
                    *sum += simd.of(left[row]) * right[row];
                }
            }
        }
        sums
    })
}

/// `R` and `Q' b` of `a = Q R`, where `R` is square. The squares of `a` must not overflow.
pub(crate) fn triangularised(mut a: DMatrix<f64>, mut b: DMatrix<f64>) -> [DMatrix<f64>; 2] {
    let (rows, columns) = a.shape();
    vectorised(
        #[inline(always)]
        || {
            for k in 0..columns {
                let (own, later) = a.as_mut_slice()[k * rows..].split_at_mut(rows);
                let mirror = &mut own[k..];
                let length = dot(mirror, mirror).sqrt().copysign(mirror[0]);
                if length == 0.0 {
                    continue;
                }
                mirror[0] += length;
                for column in later.chunks_mut(rows).chain(b.as_mut_slice().chunks_mut(rows)) {
                    let share = dot(mirror, &column[k..]) / length / mirror[0];
                    for (cell, along) in column[k..].iter_mut().zip(&*mirror) {
                        *cell -= share * along;
                    }
                }
                mirror[0] = -length;
            }
        },
    );
    [a.rows(0, columns).upper_triangle(), b.rows(0, columns).into_owned()]
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::math::random::{normal, stream};
    use crate::testing::seeded;

    fn drawn(rows: usize, columns: usize) -> DMatrix<f64> {
        let mut random = stream(rows as u64, columns);
        DMatrix::from_fn(rows, columns, |_, _| normal(&mut random))
    }

    proptest! {
        #![proptest_config(seeded(40))]
        #[test]
        fn each_agrees_with_nalgebra(rows in 12..90usize, inner in 1..12usize, columns in 1..12usize) {
            let (a, b, right) = (drawn(rows, inner), drawn(inner, columns), drawn(rows, 13));
            prop_assert!((product(&a, &b) - &a * &b).amax() < 1e-13);
            let centred = a.add_scalar(-0.3);
            prop_assert!((scatter(&a, &vec![0.3; inner]) - centred.tr_mul(&centred)).amax() < 1e-12);
            let [r, turned] = triangularised(a.clone(), right.clone());
            let errors = right - &a * r.solve_upper_triangular(&turned).unwrap();
            prop_assert!(a.tr_mul(&errors).amax() < 1e-11);
        }
    }

    #[test]
    fn long_matrices_are_taken_in_pieces() {
        let (a, b) = (drawn(44_003, 2), drawn(2, 3));
        assert!((product(&a, &b) - &a * &b).amax() < 1e-14);
        assert!((scatter(&a, &[0.0; 2]) - a.tr_mul(&a)).amax() < 1e-8);
    }
}
