//! Prices of risk that add to a speed, as `lambda` does in `kappa + lambda`.
//!
//! The loadings depend on the sum, which is often small beside its parts. So starts are drawn with
//! the sum in the place of the price of risk.

use super::likelihood::Problem;

/// Each factor that has such a price of risk, with its coordinate.
pub(super) struct Premiums<'a> {
    problem: &'a Problem<'a>,
    pairs: Vec<(usize, usize)>,
    /// The speeds under P that they add to.
    pub bases: Vec<usize>,
}

impl<'a> Premiums<'a> {
    pub fn of(problem: &'a Problem<'a>) -> Self {
        let (equations, size) = (&problem.compiled.equations, problem.model.factors.len());
        let (under_p, bounds) = (problem.coordinates_in(&equations.p.speed), problem.bounds());
        let mut premiums = Self { problem, pairs: Vec::new(), bases: Vec::new() };
        for factor in 0..size {
            let used = problem.coordinates_in([&equations.q.speed[factor * (size + 1)]]);
            let (bases, own): (Vec<usize>, Vec<usize>) =
                used.into_iter().partition(|k| under_p.contains(k));
            if let ([_, ..], [k]) = (&bases[..], &own[..])
                && bounds[*k] == (f64::NEG_INFINITY, f64::INFINITY)
                && premiums.pairs.iter().all(|pair| pair.1 != *k)
            {
                premiums.pairs.push((factor, *k));
                premiums.bases.extend(bases);
            }
        }
        premiums
    }

    /// The point with each price of risk replaced by its factor's speed under Q.
    pub fn as_sums(&self, point: &[f64]) -> Vec<f64> {
        let mut sums = point.to_vec();
        if let Some(Ok(coefficients)) =
            (!self.pairs.is_empty()).then(|| self.problem.coefficients(point))
        {
            self.pairs
                .iter()
                .for_each(|&(factor, k)| sums[k] = coefficients.q.speed[(factor, factor)].value());
        }
        sums
    }

    /// Undoes [`as_sums`](Self::as_sums), exactly where the speed is linear in the price of risk.
    pub fn as_parts(&self, sums: &[f64]) -> Vec<f64> {
        let mut point = sums.to_vec();
        let [at_zero, at_one] = [0.0, 1.0].map(|value| {
            self.pairs.iter().for_each(|&(_, k)| point[k] = value);
            self.as_sums(&point)
        });
        self.pairs
            .iter()
            .for_each(|&(_, k)| point[k] = (sums[k] - at_zero[k]) / (at_one[k] - at_zero[k]));
        point
    }
}
