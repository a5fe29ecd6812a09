//! A system in arrays of fixed size, and the little algebra that the passes share.

use std::array::from_fn;

use super::observations::Observations;

pub(super) type Square<T, const N: usize> = [[T; N]; N];

/// `y = intercept + design . x + error`, where the error has variance `noise`.
#[derive(Clone, Copy)]
pub(super) struct Measurement<T, const N: usize> {
    pub intercept: T,
    pub noise: T,
    pub design: [T; N],
}

/// `x' = shift + matrix x + shock`, where the shock has the given covariance.
#[derive(Clone, Copy)]
pub(super) struct Transition<T, const N: usize> {
    pub shift: [T; N],
    pub matrix: Square<T, N>,
    pub covariance: Square<T, N>,
}

/// Holds a system's values, or derivatives of the same shape. Factors beyond `factors` are zero.
pub(super) struct Padded<T, const N: usize> {
    pub factors: usize,
    pub measurements: Vec<Measurement<T, N>>,
    pub transitions: Vec<Transition<T, N>>,
    /// The square-root factors.
    pub roots: Vec<usize>,
    /// By transition, then root: what a unit of that factor adds to the shock's covariance.
    pub slopes: Vec<Square<T, N>>,
}

impl<T: Copy + Default, const N: usize> Padded<T, N> {
    pub fn zeros(observations: &Observations, factors: usize, roots: &[usize]) -> Self {
        let (zero, vector) = (T::default(), [T::default(); N]);
        let measurement = Measurement { intercept: zero, noise: zero, design: vector };
        let transition = Transition { shift: vector, matrix: [vector; N], covariance: [vector; N] };
        Self {
            factors,
            measurements: vec![measurement; observations.columns.len()],
            transitions: vec![transition; observations.spans.len() + 1],
            roots: roots.to_vec(),
            slopes: vec![[vector; N]; (observations.spans.len() + 1) * roots.len()],
        }
    }

    /// Each root, with the position of its slope in a transition.
    #[inline(always)]
    pub fn slopes_of(&self, transition: usize) -> impl Iterator<Item = (usize, usize)> {
        self.roots.iter().copied().zip(transition * self.roots.len()..)
    }

    /// Visits the entries in the order of the flat layout.
    fn each(&mut self, mut visit: impl FnMut(usize, &mut T)) {
        let (n, mut position) = (self.factors, 0);
        let mut visit_all = |entries: &mut [T]| {
            for entry in entries {
                visit(position, entry);
                position += 1;
            }
        };
        for measurement in &mut self.measurements {
            visit_all(std::slice::from_mut(&mut measurement.intercept));
            visit_all(std::slice::from_mut(&mut measurement.noise));
            visit_all(&mut measurement.design[..n]);
        }
        for Transition { shift, matrix, covariance } in &mut self.transitions {
            visit_all(&mut shift[..n]);
            let rows = matrix[..n].iter_mut().chain(&mut covariance[..n]);
            rows.for_each(|row| visit_all(&mut row[..n]));
        }
        for slope in &mut self.slopes {
            slope[..n].iter_mut().for_each(|row| visit_all(&mut row[..n]));
        }
    }

    pub fn load(&mut self, flat: &[T]) {
        self.each(|position, entry| *entry = flat[position]);
    }

    pub fn store(&mut self, flat: &mut [T]) {
        self.each(|position, entry| flat[position] = *entry);
    }

    pub fn clear(&mut self) {
        self.each(|_, entry| *entry = T::default());
    }
}

#[inline(always)]
pub(super) fn dot<const N: usize>(a: &[f64; N], b: &[f64; N]) -> f64 {
    (1..N).fold(a[0] * b[0], |sum, i| sum + a[i] * b[i])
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

impl<const N: usize> Transition<f64, N> {
    #[inline(always)]
    pub fn predict(&self, state: &[f64; N]) -> [f64; N] {
        from_fn(|i| self.shift[i] + dot(&self.matrix[i], state))
    }
}
