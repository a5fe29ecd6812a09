//! Eigenvalues, `A v = λ v`, by `nalgebra`'s QR iteration (Francis, 1961) with a bounded count.
//!
//! A few eigenvalues of a symmetric matrix come faster by subspace iteration (Golub and Van Loan,
//! 2013): `Q` becomes an orthonormal basis of `A Q`, and the small `Q' A Q` is decomposed.

use nalgebra::{Complex, DMatrix, Dyn, SymmetricEigen};

use super::random::{normal, stream};

const MAX_ITERATIONS: usize = 10_000;

/// Subspace iteration carries this many vectors more than are wanted, and gives up after this many steps.
const SPARE_VECTORS: usize = 5;
const SUBSPACE_STEPS: usize = 12;

/// The eigenvalues of a square matrix, by ascending real part. `None` if an entry is not finite.
pub(crate) fn eigenvalues(matrix: &DMatrix<f64>) -> Option<Vec<Complex<f64>>> {
    if !matrix.iter().all(|entry| entry.is_finite()) {
        return None;
    }
    // The QR iteration cycles on some structured matrices; a shift breaks the structure.
    let size = matrix.nrows();
    let mut values = [0.0, 0.37, -1.61].into_iter().find_map(|shift| {
        let shift = shift * if matrix.amax() > 0.0 { matrix.amax() } else { 1.0 };
        let shifted = matrix + DMatrix::identity(size, size) * shift;
        let values = shifted.try_schur(f64::EPSILON, MAX_ITERATIONS)?.complex_eigenvalues();
        let finite = values.iter().all(|value| value.re.is_finite() && value.im.is_finite());
        finite.then(|| values.iter().map(|value| value - shift).collect::<Vec<_>>())
    })?;
    values.sort_by(|a, b| a.re.total_cmp(&b.re).then(b.im.total_cmp(&a.im)));
    Some(values)
}

/// The eigenvalues and eigenvectors of a symmetric matrix. `None` if an entry is not finite.
pub(crate) fn symmetric_eigen(matrix: DMatrix<f64>) -> Option<SymmetricEigen<f64, Dyn>> {
    let usable = !matrix.is_empty() && matrix.iter().all(|entry| entry.is_finite());
    usable.then(|| matrix.try_symmetric_eigen(f64::EPSILON, MAX_ITERATIONS)).flatten()
}

/// The `count` largest eigenvalues of a symmetric matrix, in descending order, and their vectors.
pub(crate) fn leading_eigen(
    matrix: &DMatrix<f64>,
    count: usize,
) -> Option<(Vec<f64>, DMatrix<f64>)> {
    let is_few = 4 * (count + SPARE_VECTORS) < matrix.nrows();
    is_few.then(|| by_subspace(matrix, count)).flatten().or_else(|| largest(matrix.clone(), count))
}

fn largest(matrix: DMatrix<f64>, count: usize) -> Option<(Vec<f64>, DMatrix<f64>)> {
    let SymmetricEigen { eigenvalues, eigenvectors } = symmetric_eigen(matrix)?;
    let mut order: Vec<usize> = (0..eigenvalues.len()).collect();
    order.sort_by(|&a, &b| eigenvalues[b].total_cmp(&eigenvalues[a]));
    order.truncate(count);
    Some((order.iter().map(|&k| eigenvalues[k]).collect(), eigenvectors.select_columns(&order)))
}

/// It finds those of the largest size, which are the largest only if they are positive.
fn by_subspace(matrix: &DMatrix<f64>, count: usize) -> Option<(Vec<f64>, DMatrix<f64>)> {
    let mut random = stream(0, 0);
    let start = DMatrix::from_fn(matrix.nrows(), count + SPARE_VECTORS, |_, _| normal(&mut random));
    let mut image = matrix * start;
    for _ in 0..SUBSPACE_STEPS {
        let basis = image.qr().q();
        image = matrix * &basis;
        let (values, weights) = largest(basis.transpose() * &image, count)?;
        let vectors = basis * &weights;
        let scaled = vectors.map_with_location(|_, k, x| x * values[k]);
        let rounding = 8.0 * f64::EPSILON * values[0];
        if values[count - 1] > rounding && (&image * weights - scaled).amax() <= rounding {
            return Some((values, vectors));
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cyclic_permutation_has_the_roots_of_unity() {
        let cycle = DMatrix::from_fn(4, 4, |i, j| f64::from((i + 1) % 4 == j));
        let values = eigenvalues(&cycle).unwrap();
        assert!((values[0].re + 1.0).abs() < 1e-12 && (values[3].re - 1.0).abs() < 1e-12);
        assert!((values[1].im.abs() - 1.0).abs() < 1e-12);
    }

    #[test]
    fn a_few_eigenvalues_are_those_of_the_whole_decomposition() {
        let mut random = stream(1, 0);
        let basis = DMatrix::from_fn(50, 50, |_, _| normal(&mut random)).qr().q();
        // Falling fast, with a repeated value; falling slowly; and mostly negative.
        type Spectrum = fn(i32) -> f64;
        let spectra: [(Spectrum, bool); 3] = [
            (|k| 0.05f64.powi(k.max(1)), true),
            (|k| 0.99f64.powi(k), false),
            (|k| if k < 3 { 1e-9 / f64::from(k + 1) } else { -0.5f64.powi(k) }, false),
        ];
        for (value, is_quick) in spectra {
            let matrix = basis.map_with_location(|_, k, x| x * value(k as i32)) * basis.transpose();
            assert_eq!(by_subspace(&matrix, 3).is_some(), is_quick);
            let (values, vectors) = leading_eigen(&matrix, 3).unwrap();
            assert!(values.iter().zip(0..).all(|(found, k)| (found - value(k)).abs() < 1e-14));
            let scaled = vectors.map_with_location(|_, k, x| x * values[k]);
            assert!((matrix * &vectors - scaled).amax() < 1e-14);
            assert!((vectors.tr_mul(&vectors) - DMatrix::identity(3, 3)).amax() < 1e-14);
        }
    }

    #[test]
    fn the_zero_matrix_has_zero_eigenvalues() {
        let values = eigenvalues(&DMatrix::zeros(3, 3)).unwrap();
        assert!(values.iter().all(|value| value.re == 0.0 && value.im == 0.0));
    }
}
