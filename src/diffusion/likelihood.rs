//! A process's likelihood as a function of its free parameters.

use nalgebra::{DMatrix, DVector};

use super::euler::{Euler, coefficients};
use super::exact::Exact;
use super::process::{INTENSITY, JUMP, KAPPA, Law, Process, SIGMA, THETA};
use super::reverting::Reverting;
use super::sample::Sample;
use crate::error::Result;
use crate::estimate::optimiser::Objective;
use crate::math::statistics::mean;

/// Beyond this many jumps in one period, their sum is as good as normal.
pub(super) const MOST_JUMPS: f64 = 10.0;

/// In a model with jumps, the least Brownian shock, as a share of the typical change.
pub(super) const LEAST_DIFFUSION: f64 = 1e-4;

/// How the optimiser sees a parameter.
#[derive(Clone, Copy)]
enum Scale {
    Plain,
    Log,
    /// For theta: the drift at this level. Unlike theta, it stays finite as kappa passes zero.
    DriftAt(f64),
}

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

    /// In the free parameters themselves; `values` gives the others.
    pub fn likelihood(&self, values: &[f64]) -> Likelihood {
        let coordinates = self.free.iter().map(|&k| Coordinate {
            position: k,
            scale: Scale::Plain,
            limits: self.limits(k),
        });
        Likelihood {
            density: self.density(),
            values: values.to_vec(),
            coordinates: coordinates.collect(),
        }
    }

    /// In coordinates that make it nearly quadratic.
    pub fn straightened(&self, values: &[f64]) -> Likelihood {
        let mut likelihood = self.likelihood(values);
        let (law, multiplier) = (&self.process.law, self.process.scale_parameter());
        for Coordinate { position, scale, .. } in &mut likelihood.coordinates {
            *scale = match (law, *position) {
                (_, k) if Some(k) == multiplier => Scale::Log,
                (Law::Euler { .. }, _) | (_, KAPPA) => Scale::Plain,
                (_, THETA) if self.free[0] == KAPPA => {
                    Scale::DriftAt(mean(self.sample.values()).unwrap_or_default())
                }
                (_, THETA) => Scale::Plain,
                // One of two sizes may well be zero.
                (_, JUMP..) if law.jumps().is_some_and(|jumps| jumps.asymmetric) => Scale::Plain,
                _ => Scale::Log,
            };
        }
        likelihood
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

#[derive(Clone, Copy)]
struct Coordinate {
    position: usize,
    scale: Scale,
    limits: (f64, f64),
}

impl Coordinate {
    fn bounds(&self) -> (f64, f64) {
        let (lower, upper) = self.limits;
        match self.scale {
            Scale::Log => (lower.max(0.0).ln(), upper.ln()),
            Scale::Plain | Scale::DriftAt(_) => (lower, upper),
        }
    }
}

pub(super) struct Likelihood {
    density: Box<dyn Objective>,
    /// Of all the parameters, at the last point.
    values: Vec<f64>,
    coordinates: Vec<Coordinate>,
}

impl Likelihood {
    pub fn bounds(&self) -> Vec<(f64, f64)> {
        self.coordinates.iter().map(Coordinate::bounds).collect()
    }

    /// The nearest point within the bounds.
    pub fn encode(&self, values: &[f64]) -> Vec<f64> {
        let encoded = self.coordinates.iter().map(|coordinate| {
            let value = values[coordinate.position].clamp(coordinate.limits.0, coordinate.limits.1);
            match coordinate.scale {
                Scale::Plain => value,
                Scale::Log => value.ln(),
                Scale::DriftAt(level) => values[KAPPA] * (value - level),
            }
        });
        encoded.collect()
    }

    /// The values of all the parameters.
    pub fn decode(&self, point: &[f64]) -> Vec<f64> {
        let mut values = self.values.clone();
        for (coordinate, &x) in self.coordinates.iter().zip(point) {
            values[coordinate.position] = match coordinate.scale {
                Scale::Plain => x,
                Scale::Log if x <= coordinate.bounds().0 => coordinate.limits.0,
                Scale::Log if x >= coordinate.bounds().1 => coordinate.limits.1,
                Scale::Log => x.exp(),
                Scale::DriftAt(level) => level + x / values[KAPPA],
            };
        }
        values
    }

    fn positions(&self) -> Vec<usize> {
        self.coordinates.iter().map(|coordinate| coordinate.position).collect()
    }

    /// The derivatives of the free parameters, by row, in the coordinates.
    fn jacobian(&self) -> DMatrix<f64> {
        let mut jacobian = DMatrix::identity(self.coordinates.len(), self.coordinates.len());
        for (k, coordinate) in self.coordinates.iter().enumerate() {
            let value = self.values[coordinate.position];
            match coordinate.scale {
                Scale::Plain => {}
                Scale::Log => jacobian[(k, k)] = value,
                Scale::DriftAt(level) => {
                    jacobian[(k, k)] = self.values[KAPPA].recip();
                    jacobian[(k, KAPPA)] = (level - value) / self.values[KAPPA];
                }
            }
        }
        jacobian
    }
}

impl Objective for Likelihood {
    fn value(&mut self, point: &[f64]) -> Result<f64> {
        self.values = self.decode(point);
        self.density.value(&self.values)
    }

    fn gradient(&mut self) -> Vec<f64> {
        let free = DVector::from_vec(self.density.gradient()).select_rows(&self.positions());
        self.jacobian().tr_mul(&free).data.into()
    }

    fn information(&mut self) -> DMatrix<f64> {
        let (positions, jacobian) = (self.positions(), self.jacobian());
        let free = self.density.information().select_rows(&positions).select_columns(&positions);
        jacobian.tr_mul(&free) * jacobian
    }

    fn scores(&mut self) -> DMatrix<f64> {
        self.density.scores().select_columns(&self.positions()) * self.jacobian()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::data::panel::{Panel, Series, Unit};
    use crate::diffusion::process::Jumps;
    use crate::model::expr::{Binary, Expr, Unary};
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
            let mut likelihood = Problem::new(&process, &sample).straightened(values);
            let point = likelihood.encode(values);
            likelihood.value(&point).unwrap();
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
