//! Factors that feed each other under Q, as in a companion form or a full K^Q.
//!
//! Their speeds are not on the diagonal of K^Q. They are the eigenvalues `λ` of their block, and may
//! be complex. A start gets other speeds by Gauss-Newton steps on the coefficients of
//!
//! ```text
//! det(z + K^Q) = Π (z + λ),
//! ```
//!
//! which unlike the eigenvalues are smooth where two of them meet.

use nalgebra::{Complex, DMatrix, DVector};

use crate::estimate::likelihood::Problem;
use crate::math::process::reachable;
use crate::math::spectrum::eigenvalues;

const NEWTON_STEPS: usize = 8;
const NUDGE: f64 = 1e-6;

/// A real eigenvalue, or with a positive imaginary part a conjugate pair.
pub(super) type Root = Complex<f64>;

pub(super) struct Coupled {
    pub factors: Vec<usize>,
    /// Those that set the block and leave K^P alone.
    pub coordinates: Vec<usize>,
}

impl Coupled {
    /// `None` if some order of the factors makes K^Q triangular, or the block is not free.
    pub fn of(problem: &Problem) -> Option<Self> {
        let (equations, size) = (&problem.compiled.equations, problem.model.factors.len());
        let entry = |i: usize, j: usize| &equations.q.speed[i * size + j];
        let feeds = |j: usize, i: usize| i != j && !entry(i, j).is_zero();
        let feeds_itself =
            |&i: &usize| reachable((0..size).map(|j| feeds(j, i)).collect(), feeds)[i];
        let factors: Vec<usize> = (0..size).filter(feeds_itself).collect();
        let block = factors.iter().flat_map(|&i| factors.iter().map(move |&j| entry(i, j)));
        let under_p = problem.coordinates_in(&equations.p.speed);
        let mut coordinates = problem.coordinates_in(block);
        coordinates.retain(|k| !under_p.contains(k));
        (!coordinates.is_empty()).then_some(Self { factors, coordinates })
    }

    pub fn roots(&self, problem: &Problem, point: &[f64]) -> Option<Vec<Root>> {
        let speed = problem.coefficients(point).ok()?.q.speed.values();
        let values = eigenvalues(&speed.select_rows(&self.factors).select_columns(&self.factors))?;
        Some(values.into_iter().filter(|value| value.im >= 0.0).collect())
    }

    /// Brings the eigenvalues as near to `roots` as the parameters allow.
    pub fn steer(&self, problem: &Problem, point: &mut Vec<f64>, roots: &[Root]) {
        let target = polynomial(roots);
        let gap = |point: &[f64]| {
            let own = polynomial(&self.roots(problem, point)?);
            (own.len() == target.len()).then(|| &target - own)
        };
        for _ in 0..NEWTON_STEPS {
            match self.nearer(problem, point, &gap) {
                Some(next) => *point = next,
                None => return,
            }
        }
    }

    /// One step, if it halves the gap.
    fn nearer(
        &self,
        problem: &Problem,
        point: &[f64],
        gap: &dyn Fn(&[f64]) -> Option<DVector<f64>>,
    ) -> Option<Vec<f64>> {
        let here = gap(point).filter(|gap| gap.norm() > NUDGE)?;
        let slope = |&k: &usize| {
            let mut nudged = point.to_vec();
            nudged[k] += NUDGE;
            Some((&here - gap(&nudged)?) / NUDGE)
        };
        let slopes: Vec<_> = self.coordinates.iter().map(slope).collect::<Option<_>>()?;
        let slopes = DMatrix::from_columns(&slopes);
        // The shortest step that closes the gap; the ridge allows for too few parameters.
        let ridge = DMatrix::identity(here.len(), here.len()) * 1e-10;
        let weights = (&slopes * slopes.transpose() + ridge).cholesky()?.solve(&here);
        let mut next = point.to_vec();
        for (&k, change) in self.coordinates.iter().zip(slopes.tr_mul(&weights).iter()) {
            let (lower, upper) = problem.coordinates()[k].bounds();
            next[k] = (next[k] + change).clamp(lower, upper);
        }
        (gap(&next)?.norm() < 0.5 * here.norm()).then_some(next)
    }
}

/// The coefficients of `Π (z + λ)`, from the highest power down.
fn polynomial(roots: &[Root]) -> DVector<f64> {
    let mut coefficients = vec![Complex::from(1.0)];
    let conjugates = roots.iter().filter(|root| root.im > 0.0).map(|root| root.conj());
    for root in roots.iter().copied().chain(conjugates) {
        coefficients.push(Complex::from(0.0));
        for m in (1..coefficients.len()).rev() {
            coefficients[m] = coefficients[m] + root * coefficients[m - 1];
        }
    }
    DVector::from_iterator(coefficients.len(), coefficients.iter().map(|c| c.re))
}
