//! Products of vectors and matrices of a fixed size, which the compiler unrolls.

use std::array::from_fn;

use crate::math::tape::Lanes;

pub(super) type Square<T, const N: usize> = [[T; N]; N];

#[inline(always)]
pub(super) fn dot<const N: usize>(a: &[f64; N], b: &[f64; N]) -> f64 {
    (1..N).fold(a[0] * b[0], |sum, i| sum + a[i] * b[i])
}

#[inline(always)]
pub(super) fn mix<const N: usize>(tangents: &[Lanes; N], values: &[f64; N]) -> Lanes {
    (1..N).fold(tangents[0] * values[0], |sum, i| sum + tangents[i] * values[i])
}

/// `vector += scale * direction`.
#[inline(always)]
pub(super) fn add_scaled<const N: usize>(vector: &mut [f64; N], scale: f64, direction: &[f64; N]) {
    vector.iter_mut().zip(direction).for_each(|(entry, d)| *entry += scale * d);
}

/// `matrix += scale * other`.
#[inline(always)]
pub(super) fn add_matrix<const N: usize>(
    matrix: &mut Square<f64, N>,
    scale: f64,
    other: &Square<f64, N>,
) {
    matrix.iter_mut().zip(other).for_each(|(row, more)| add_scaled(row, scale, more));
}

/// `matrix += scale * vector vector'`, which keeps a symmetric matrix exactly symmetric.
#[inline(always)]
pub(super) fn add_outer<const N: usize>(
    matrix: &mut Square<f64, N>,
    scale: f64,
    vector: &[f64; N],
) {
    for i in 0..N {
        for j in 0..N {
            matrix[i][j] += vector[i] * vector[j] * scale;
        }
    }
}

#[inline(always)]
pub(super) fn apply<const N: usize>(matrix: &Square<f64, N>, vector: &[f64; N]) -> [f64; N] {
    from_fn(|i| dot(&matrix[i], vector))
}

#[inline(always)]
pub(super) fn transpose<const N: usize>(matrix: &Square<f64, N>) -> Square<f64, N> {
    from_fn(|i| from_fn(|j| matrix[j][i]))
}

/// `a b'`.
#[inline(always)]
pub(super) fn times_transposed<const N: usize>(
    a: &Square<f64, N>,
    b: &Square<f64, N>,
) -> Square<f64, N> {
    from_fn(|i| apply(b, &a[i]))
}

/// `outer inner outer'` for a symmetric `inner`; exactly symmetric.
#[inline(always)]
pub(super) fn sandwich<const N: usize>(
    outer: &Square<f64, N>,
    inner: &Square<f64, N>,
) -> Square<f64, N> {
    let half = times_transposed(outer, inner);
    from_fn(|i| from_fn(|j| dot(&half[i.max(j)], &outer[i.min(j)])))
}
