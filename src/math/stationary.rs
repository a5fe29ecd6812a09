//! The long-run law of an affine process, by its first two moments.
//!
//! They are the rest points of the equations in [`moments`](super::moments):
//!
//! ```text
//! K m = c,   K V + V K^T = S(m).
//! ```
//!
//! The second is Lyapunov's equation, solved as a linear system in the lower triangle of `V`. His
//! theorem (Lyapunov, 1892) also tells whether the law exists.

use nalgebra::{DMatrix, DVector};

use super::matrix::{Matrix, packed};
use super::moments::Moments;
use super::process::Process;
use super::tape::Var;

/// The moments after an infinite span, whatever the start. `None` unless every eigenvalue of the
/// speed matrix has a positive real part.
pub(crate) fn stationary_law(process: &Process) -> Option<Moments> {
    let process = process.as_diffusion();
    let (speed, size) = (&process.speed, process.speed.size());
    let pairs: Vec<(usize, usize)> = (0..size).flat_map(|i| (0..=i).map(move |j| (i, j))).collect();

    let mut entries = vec![Var::ZERO; pairs.len() * pairs.len()];
    for (row, &(i, j)) in entries.chunks_mut(pairs.len()).zip(&pairs) {
        for k in 0..size {
            row[packed(k, j)] = row[packed(k, j)] + speed[(i, k)];
            row[packed(i, k)] = row[packed(i, k)] + speed[(j, k)];
        }
    }
    let lyapunov = Matrix::from_rows(pairs.len(), entries);
    let inverse = invert(&lyapunov)?;

    // Lyapunov's theorem: the eigenvalue condition holds exactly when unit shocks have a positive
    // definite long-run covariance. That is cheaper than the eigenvalues themselves.
    let unit = DVector::from_iterator(pairs.len(), pairs.iter().map(|(i, j)| f64::from(i == j)));
    let response = &inverse * unit;
    DMatrix::from_fn(size, size, |i, j| response[packed(i, j)]).cholesky()?;

    let mean = speed.solve_with(&invert(speed)?, &process.drift);
    let shocks = process.covariance_at(&mean);
    let shocks: Vec<Var> = pairs.iter().map(|&pair| shocks[pair]).collect();
    let covariance = lyapunov.solve_with(&inverse, &shocks);
    Some(Moments {
        transition: Matrix::zeros(size),
        shift: mean,
        covariance: Matrix::symmetric(size, |i, j| covariance[packed(i, j)]),
        roots: Vec::new(),
        integrals: Vec::new(),
    })
}

/// `None` for a matrix that is singular to working precision.
fn invert(matrix: &Matrix) -> Option<DMatrix<f64>> {
    let inverse = matrix.values().lu().try_inverse()?;
    (inverse.norm() * matrix.norm() < 1e14).then_some(inverse)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::math::spectrum::eigenvalues;
    use crate::testing::{process, seeded};

    #[test]
    fn is_the_limit_of_the_flow_even_with_a_zero_on_the_diagonal() {
        let process = process(&[0.0, -0.9, 1.4, 0.6], &[0.1, -0.3], &[2.0, -0.5, -0.5, 1.0]);
        let (law, far) = (stationary_law(&process).unwrap(), Moments::over(&process, &[], 200.0));
        assert!((law.covariance.values() - far.covariance.values()).amax() < 1e-11);
        for (a, b) in law.shift.iter().zip(&far.shift) {
            assert!((a.value() - b.value()).abs() < 1e-12);
        }
    }

    #[test]
    fn unit_roots_have_no_law() {
        for speed in [[0.0, 0.0, 0.0, 1.0], [0.1, 0.3, 0.2, 0.6], [0.0, 1.0, -1.0, 0.0]] {
            assert!(stationary_law(&process(&speed, &[0.0; 2], &[1.0, 0.0, 0.0, 1.0])).is_none());
        }
    }

    proptest! {
        #![proptest_config(seeded(256))]
        #[test]
        fn exists_exactly_when_the_eigenvalues_say_so(
            speed in prop::array::uniform9(-1.0..2.0f64)
        ) {
            let process = process(&speed, &[0.0; 3], &[0.0; 9]);
            let slowest = eigenvalues(&process.speed.values()).unwrap()[0].re;
            prop_assert_eq!(stationary_law(&process).is_some(), slowest > 0.0);
        }
    }
}
