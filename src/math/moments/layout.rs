//! All the [moments](super) as one vector of unknowns, and the linear equations that they solve.

use crate::math::matrix::packed;
use crate::math::process::{Linear, Process, Root};
use crate::math::tape::Var;
use crate::math::tape::flow::Inflow;

/// Where each moment lies in one vector of unknowns.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub size: usize,
    pub roots: usize,
}

impl Layout {
    /// An unknown that stays 1, and so makes the equations linear.
    pub const ONE: usize = 0;

    pub fn shift(self, i: usize) -> usize {
        1 + i
    }

    pub fn transition(self, i: usize, j: usize) -> usize {
        self.shift(self.size) + i * self.size + j
    }

    /// Matrix 0 is the covariance, and the others are the roots' slopes.
    pub fn covariance(self, matrix: usize, i: usize, j: usize) -> usize {
        self.transition(self.size, 0) + matrix * packed(self.size, 0) + packed(i, j)
    }

    pub fn integral(self, k: usize) -> usize {
        self.covariance(1 + self.roots, 0, 0) + k * (2 + 2 * self.size)
    }

    /// The constant of its mean, its variance, its first loading, and its covariance with the first factor.
    pub fn parts_of_integral(self, k: usize) -> [usize; 4] {
        [0, 1, 2, 2 + self.size].map(|offset| self.integral(k) + offset)
    }

    /// The time derivative of each moment.
    pub fn equations(self, process: &Process, rates: &[Linear]) -> Vec<Inflow> {
        let (all, mut inflows) = (0..self.size, Vec::with_capacity(12 * self.size * self.size));
        let mut add = |target: usize, weight: Var, source: usize| {
            if !weight.is_zero() {
                inflows.push(Inflow { target, source, weight });
            }
        };
        for i in all.clone() {
            add(self.shift(i), process.drift[i], Self::ONE);
            for j in 0..=i {
                add(self.covariance(0, i, j), process.covariance[(i, j)], Self::ONE);
                for Root { factor, slope } in
                    process.roots.iter().filter(|r| !r.slope[(i, j)].is_zero())
                {
                    add(self.covariance(0, i, j), slope[(i, j)], self.shift(*factor));
                    for (k, from) in process.roots.iter().enumerate() {
                        add(
                            self.covariance(k + 1, i, j),
                            slope[(i, j)],
                            self.transition(*factor, from.factor),
                        );
                    }
                }
            }
            for k in all.clone().filter(|&k| !process.speed[(i, k)].is_zero()) {
                let pull = -process.speed[(i, k)];
                add(self.shift(i), pull, self.shift(k));
                for j in all.clone() {
                    add(self.transition(i, j), pull, self.transition(k, j));
                    let both = if i == j { pull * 2.0 } else { pull };
                    (0..=self.roots).for_each(|m| {
                        add(self.covariance(m, i, j), both, self.covariance(m, k, j))
                    });
                }
            }
        }
        for (r, rate) in rates.iter().enumerate() {
            let [constant, variance, loadings, joint] = self.parts_of_integral(r);
            add(constant, rate.constant, Self::ONE);
            for i in all.clone() {
                add(constant, process.drift[i], loadings + i);
                add(variance, rate.loadings[i] * 2.0, joint + i);
                add(loadings + i, rate.loadings[i], Self::ONE);
                for k in all.clone() {
                    add(loadings + i, -process.speed[(k, i)], loadings + k);
                    add(joint + i, -process.speed[(i, k)], joint + k);
                    add(joint + i, rate.loadings[k], self.covariance(0, i, k));
                }
            }
        }
        inflows
    }
}
