//! A process's likelihood as a function of its free parameters.

use nalgebra::{DMatrix, DVector};

use super::coordinates::Coordinates;
use super::euler::{Euler, coefficients};
use super::exact::Exact;
use super::process::{INTENSITY, JUMP, Process, SIGMA};
use super::reverting::Reverting;
use super::sample::Sample;
use crate::error::Result;
use crate::estimate::optimiser::Objective;

/// Beyond this many jumps in one period, their sum is as good as normal.
const MOST_JUMPS: f64 = 10.0;

/// In a model with jumps, the least Brownian shock, as a share of the typical change.
pub(super) const LEAST_DIFFUSION: f64 = 1e-4;

/// A process and the quantity that it models.
pub(super) struct Problem<'a> {
    pub process: &'a Process,
    /// In logs where the process is.
    pub sample: &'a Sample,
    pub free: Vec<usize>,
    /// The root mean square of the changes, scaled to one unit of time.
    pub volatility: f64,
}

impl<'a> Problem<'a> {
    pub fn new(process: &'a Process, sample: &'a Sample) -> Self {
        let squares: f64 = sample.changes().map(|change| change * change).sum();
        let volatility = (squares / sample.steps.iter().sum::<f64>()).sqrt();
        Self { process, sample, free: process.free(), volatility }
    }

    /// Of all the parameters.
    pub fn density(&self) -> Box<dyn Objective> {
        match self.process.columns() {
            Some(columns) => Box::new(Euler::new(columns, self.sample)),
            None => Box::new(Exact::new(&self.process.law, self.sample)),
        }
    }

    /// Where the search keeps a parameter.
    pub fn limits(&self, k: usize) -> (f64, f64) {
        let (parameter, period) = (&self.process.settings[k].parameter, self.sample.period);
        match (self.process.law.jumps(), k) {
            (Some(_), SIGMA) => (LEAST_DIFFUSION * self.volatility, f64::INFINITY),
            (Some(_), INTENSITY) => {
                (1e-3 / (period * self.sample.steps.len() as f64), MOST_JUMPS / period)
            }
            (Some(jumps), JUMP) if !jumps.asymmetric => {
                (1e-3 * self.volatility * period.sqrt(), f64::INFINITY)
            }
            _ => (parameter.lower, parameter.upper),
        }
    }

    /// `values` gives the parameters that are not free.
    pub fn likelihood(&self, coordinates: Coordinates, values: &[f64]) -> Likelihood {
        let (values, jacobian) = (values.to_vec(), DMatrix::zeros(0, 0));
        Likelihood {
            density: self.density(),
            free: self.free.clone(),
            coordinates,
            values,
            jacobian,
        }
    }

    /// The mean of each change, and its standard deviation.
    pub fn step_moments(&self, values: &[f64]) -> Vec<(f64, f64)> {
        let (levels, times) = (self.sample.values(), self.sample.steps.iter());
        if let Some(mut columns) = self.process.columns() {
            columns.set(values);
            let steps = coefficients(&mut columns, levels).into_iter().zip(times);
            return steps
                .map(|((drift, vol), time)| (drift * time, vol.abs() * time.sqrt()))
                .collect();
        }
        let law = Reverting::new(&self.process.law, values);
        let (size, square) = (law.over_jumps(|x| x), law.over_jumps(|x| x * x));
        let moments = levels.iter().zip(times).map(|(level, &time)| {
            let rate = law.intensity * time;
            let shared_sign =
                if law.same_sign { rate * rate * (square - size * size) } else { 0.0 };
            let variance = law.variance(time) + rate * square + shared_sign;
            ((law.theta - level) * law.pull(time) + rate * size, variance.sqrt())
        });
        moments.collect()
    }
}

pub(super) struct Likelihood {
    density: Box<dyn Objective>,
    free: Vec<usize>,
    pub coordinates: Coordinates,
    /// Of all the parameters, at the last point.
    values: Vec<f64>,
    /// There, the derivatives of the free parameters, by row, in the coordinates.
    jacobian: DMatrix<f64>,
}

impl Objective for Likelihood {
    fn value(&mut self, point: &[f64]) -> Result<f64> {
        self.jacobian = self.coordinates.decode(point, &mut self.values);
        self.density.value(&self.values)
    }

    fn gradient(&mut self) -> Vec<f64> {
        let free = DVector::from_vec(self.density.gradient()).select_rows(&self.free);
        self.jacobian.tr_mul(&free).data.into()
    }

    fn information(&mut self) -> DMatrix<f64> {
        let free = self.density.information().select_rows(&self.free).select_columns(&self.free);
        self.jacobian.tr_mul(&free) * &self.jacobian
    }

    fn scores(&mut self) -> DMatrix<f64> {
        self.density.scores().select_columns(&self.free) * &self.jacobian
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::data::panel::{Panel, Series, Unit};
    use crate::diffusion::process::{Jumps, Law};
    use crate::math::operator::Binary;
    use crate::model::expr::{Expr, Unary};
    use crate::model::parameter::Parameter;
    use crate::testing::seeded;

    /// Uses every operation.
    fn expressions() -> Law {
        let [a, b, c, d] = ["a", "b", "c", "d"]
            .map(|name| Expr::from(Parameter::new(name, 1.0, 0.0, 9.0).unwrap()));
        let (x, f) = (Expr::factor("x"), Expr::unary);
        let drift = f(Unary::Exp, -(a.clone() * x.clone())) / b.clone()
            - f(Unary::Log, b.squared() + x.clone());
        let power =
            Expr::binary(Binary::Power, f(Unary::Abs, x.clone() - a * 9.0.into()), d.clone());
        Law::Euler { drift, vol: c * power * f(Unary::Sqrt, d + x) }
    }

    proptest! {
        #![proptest_config(seeded(120))]
        #[test]
        fn gradients_agree_with_differences(
            kind in 0..6usize,
            values in prop::array::uniform6(0.3..1.5f64),
            levels in prop::collection::vec(0.5..2.0f64, 70),
        ) {
            let law = match kind {
                0 => expressions(),
                1 => Law::Ou,
                _ => Law::LogOu(Some(Jumps { same_sign: kind % 2 == 0, asymmetric: kind > 3 })),
            };
            let dates: Vec<_> = (0..70).map(|k| jiff::civil::date(1900 + k, 1 + (k * k % 7) as i8, 1)).collect();
            let panel = Panel::new(dates, vec![Series::named("x", Unit::Plain, levels)]).unwrap();
            let (process, sample) = (Process::new(law).unwrap(), Sample::new(&panel, None).unwrap());
            let values = &values[..process.settings.len()];
            let problem = Problem::new(&process, &sample);
            let mut likelihood = problem.likelihood(Coordinates::straightened(&problem), values);
            let point = likelihood.coordinates.encode(values);
            likelihood.value(&point).unwrap();
            prop_assert!(likelihood.values.iter().zip(values).all(|(a, b)| (a - b).abs() < 1e-12));
            let (gradient, scores) = (likelihood.gradient(), likelihood.scores());
            for (k, slope) in gradient.into_iter().enumerate() {
                let mut at = |step: f64| {
                    let mut moved = point.clone();
                    moved[k] += step;
                    likelihood.value(&moved).unwrap()
                };
                let difference = (at(1e-5) - at(-1e-5)) / 2e-5;
                prop_assert!((slope - difference).abs() < 1e-6 * (1.0 + slope.abs()), "{k}: {slope} {difference}");
                prop_assert!((slope - scores.column(k).sum()).abs() < 1e-9 * (1.0 + slope.abs()));
            }
        }
    }
}
