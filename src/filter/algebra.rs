//! Products of vectors and matrices of a fixed size, which the compiler unrolls. They are plain loops,
//! since a closure may stay outside the [vectorised](crate::math::lanes::vectorised) code that calls it.

pub(super) type Square<T, const N: usize> = [[T; N]; N];

pub(super) fn identity<const N: usize>() -> Square<f64, N> {
    std::array::from_fn(|i| std::array::from_fn(|j| f64::from(i == j)))
}

#[inline(always)]
pub(super) fn dot<const N: usize>(a: &[f64; N], b: &[f64; N]) -> f64 {
    let mut sum = a[0] * b[0];
    for i in 1..N {
        sum += a[i] * b[i];
    }
    sum
}

/// `vector += scale * direction`.
#[inline(always)]
pub(super) fn add_scaled<const N: usize>(vector: &mut [f64; N], scale: f64, direction: &[f64; N]) {
    for i in 0..N {
        vector[i] += scale * direction[i];
    }
}

/// `matrix += scale * other`.
#[inline(always)]
pub(super) fn add_matrix<const N: usize>(
    matrix: &mut Square<f64, N>,
    scale: f64,
    other: &Square<f64, N>,
) {
    for i in 0..N {
        add_scaled(&mut matrix[i], scale, &other[i]);
    }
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
    let mut product = [0.0; N];
    for i in 0..N {
        product[i] = dot(&matrix[i], vector);
    }
    product
}

/// `matrix' vector`. For a symmetric matrix this is [`apply`], and suits vector instructions better.
#[inline(always)]
pub(super) fn combine<const N: usize>(matrix: &Square<f64, N>, vector: &[f64; N]) -> [f64; N] {
    let mut sum = [0.0; N];
    for j in 0..N {
        sum[j] = vector[0] * matrix[0][j];
    }
    for i in 1..N {
        add_scaled(&mut sum, vector[i], &matrix[i]);
    }
    sum
}

#[inline(always)]
pub(super) fn transpose<const N: usize>(matrix: &Square<f64, N>) -> Square<f64, N> {
    let mut turned = [[0.0; N]; N];
    for i in 0..N {
        for j in 0..N {
            turned[i][j] = matrix[j][i];
        }
    }
    turned
}

#[inline(always)]
pub(super) fn times<const N: usize>(a: &Square<f64, N>, b: &Square<f64, N>) -> Square<f64, N> {
    let mut product = [[0.0; N]; N];
    for i in 0..N {
        product[i] = combine(b, &a[i]);
    }
    product
}

/// `outer inner outer'` for a symmetric `inner`; exactly symmetric.
#[inline(always)]
pub(super) fn sandwich<const N: usize>(
    outer: &Square<f64, N>,
    inner: &Square<f64, N>,
) -> Square<f64, N> {
    let mut product = times(&times(outer, inner), &transpose(outer));
    for i in 1..N {
        let (above, rest) = product.split_at_mut(i);
        for (row, &entry) in above.iter_mut().zip(&rest[0]) {
            row[i] = entry;
        }
    }
    product
}
