//! Seeded random streams, and exact draws from a Gaussian flow.

use nalgebra::{DMatrix, DVector};
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;

use super::flow::Flow;

/// One stream for each start, path or replication, so that no result depends on the order of work.
pub(crate) fn stream(seed: u64, index: usize) -> StdRng {
    let mut key = [0; 32];
    key[..8].copy_from_slice(&seed.to_le_bytes());
    key[8..16].copy_from_slice(&(index as u64).to_le_bytes());
    StdRng::from_seed(key)
}

pub(crate) fn normal(random: &mut StdRng) -> f64 {
    random.sample(StandardNormal)
}

/// One step of a Gaussian process.
pub(crate) struct Sampler {
    transition: DMatrix<f64>,
    shift: DVector<f64>,
    root: DMatrix<f64>,
}

impl Sampler {
    pub fn new(flow: &Flow) -> Self {
        Self {
            transition: flow.transition.values(),
            shift: flow.shift_values(),
            root: square_root(flow.covariance.values()),
        }
    }

    pub fn step(&self, from: &[f64], to: &mut [f64], random: &mut StdRng) {
        for (i, next) in to.iter_mut().enumerate() {
            *next = self.shift[i]
                + from.iter().enumerate().map(|(j, x)| self.transition[(i, j)] * x).sum::<f64>();
        }
        for column in self.root.column_iter() {
            let shock = normal(random);
            to.iter_mut().zip(column.iter()).for_each(|(next, loading)| *next += loading * shock);
        }
    }
}

/// Cholesky's factor, with a zero column for each variable that the earlier ones determine.
fn square_root(covariance: DMatrix<f64>) -> DMatrix<f64> {
    let size = covariance.nrows();
    let (mut rest, mut root) = (covariance.clone(), DMatrix::zeros(size, size));
    for j in 0..size {
        if rest[(j, j)] > 1e-14 * covariance[(j, j)] {
            let column = rest.column(j) / rest[(j, j)].sqrt();
            rest.ger(-1.0, &column, &column, 1.0);
            root.set_column(j, &column);
        }
    }
    root
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_singular_covariance_has_a_root() {
        let covariance = DMatrix::from_row_slice(
            4,
            4,
            &[4., 0., 2., 2., 0., 0., 0., 0., 2., 0., 1., 1., 2., 0., 1., 10.],
        );
        let root = square_root(covariance.clone());
        assert!((&root * root.transpose() - covariance).amax() < 1e-14);
    }
}
