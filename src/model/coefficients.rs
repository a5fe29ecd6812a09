//! A model's equations as numbers, at any values of its parameters.

use nalgebra::{Complex, DMatrix};

use super::affine::Model;
use super::equations::Equations;
use super::expr::Expr;
use super::parameter::Parameter;
use super::program::{Binding, Program};
use crate::error::{Error, Result, bail, ensure, error};
use crate::math::flow::{Flow, Linear, Process};
use crate::math::matrix::Matrix;
use crate::math::spectrum::eigenvalues;
use crate::math::stationary::stationary_law;
use crate::math::tape::Var;

pub(crate) struct Coefficients {
    pub p: Process,
    /// Its covariance is zero for a model without the no-arbitrage term.
    pub q: Process,
    /// The short rate, and then that rate plus each credit curve's short spread.
    pub rates: Vec<Linear>,
    /// The variance of each column's measurement error.
    pub noise: Vec<Var>,
    initial_horizon: Option<f64>,
}

/// A parameter as the optimiser sees it.
///
/// One that enters the model only through its square, as noise levels do, is handled as that
/// square. The likelihood then has a slope at zero, so zero is an ordinary bound that can be
/// reached and left.
#[derive(Clone, Debug)]
pub(crate) struct Coordinate {
    pub parameter: Parameter,
    pub squared: bool,
}

impl Coordinate {
    pub fn encode(&self, value: f64) -> f64 {
        if self.squared { value * value } else { value }
    }

    pub fn decode(&self, coordinate: f64) -> f64 {
        let value = if self.squared { coordinate.sqrt() } else { coordinate };
        value.clamp(self.parameter.lower, self.parameter.upper)
    }

    pub fn bounds(&self) -> (f64, f64) {
        let Parameter { lower, upper, .. } = self.parameter;
        (self.encode(if self.squared { lower.max(0.0) } else { lower }), self.encode(upper))
    }
}

/// A model compiled once, as a function of its free parameters.
pub(crate) struct Compiled {
    pub coordinates: Vec<Coordinate>,
    pub equations: Equations,
    /// The variance of each column's measurement error.
    pub noise: Vec<Expr>,
    program: Program,
    size: usize,
    correlated: bool,
    convexity: bool,
    initial_horizon: Option<f64>,
}

impl Compiled {
    /// `noise` holds standard deviations. Parameters that are not `free` keep the model's values.
    pub fn new(model: &Model, noise: &[Expr], free: Vec<Parameter>) -> Result<Self> {
        model.check_complete()?;
        let equations = Equations::of(model)?;
        let noise: Vec<Expr> = noise.iter().map(Expr::squared).collect();
        let mut program = Program::compile(equations.entries().chain(&noise), |parameter| {
            let input = free.iter().position(|candidate| candidate.name == parameter.name);
            input.map_or_else(|| Binding::Value(model.value(parameter)), Binding::Input)
        });
        let coordinates = free.into_iter().enumerate().map(|(input, parameter)| {
            let reaches_every_square = parameter.upper >= -parameter.lower;
            let squared = reaches_every_square && program.take_square_as_input(input);
            Coordinate { parameter, squared }
        });
        Ok(Self {
            coordinates: coordinates.collect(),
            equations,
            noise,
            program,
            size: model.factors.len(),
            correlated: !model.correlations.is_empty(),
            convexity: model.convexity,
            initial_horizon: model.initial_horizon,
        })
    }

    /// Fails where the values do not make a model.
    pub fn evaluate(&self, point: &[Var]) -> Result<Coefficients> {
        let values = self.program.run(point);
        let mut entries = self.equations.entries().chain(&self.noise).zip(&values);
        if let Some((expr, value)) = entries.find(|(_, value)| !value.value().is_finite()) {
            bail!("the coefficient `{expr}` is {} at these parameter values", value.value());
        }
        let n = self.size;
        let mut values = values.into_iter();
        let mut take = |count: usize| -> Vec<Var> { values.by_ref().take(count).collect() };
        let p = Process {
            speed: Matrix::from_rows(n, take(n * n)),
            drift: take(n),
            covariance: Matrix::from_rows(n, take(n * n)),
        };
        let correlation = Matrix::from_rows(n, take(n * n));
        let mut q = Process {
            speed: Matrix::from_rows(n, take(n * n)),
            drift: take(n),
            covariance: Matrix::zeros(n),
        };
        if self.convexity {
            q.covariance = p.covariance.clone();
        }
        let rates = (0..self.equations.rates.len())
            .map(|_| Linear { constant: take(1)[0], loadings: take(n) })
            .collect();
        let noise = take(self.noise.len());

        let variances =
            (0..n).map(|i| (&self.equations.covariance[i * n + i], p.covariance[(i, i)]));
        for (expr, variance) in variances.chain(self.noise.iter().zip(noise.iter().copied())) {
            ensure!(
                variance.value() >= -1e-18,
                "the variance `{expr}` is negative at these values"
            );
        }
        if self.correlated {
            // The ridge admits correlations of exactly one.
            let ridged = correlation.values() + DMatrix::identity(n, n) * 1e-12;
            ensure!(
                ridged.cholesky().is_some(),
                "the correlations are impossible: each must lie between -1 and 1, \
                 and together they must form a positive semidefinite matrix"
            );
        }
        Ok(Coefficients { p, q, rates, noise, initial_horizon: self.initial_horizon })
    }
}

impl Coefficients {
    /// At the model's own values.
    pub fn of(model: &Model) -> Result<Self> {
        Compiled::new(model, &[], Vec::new())?.evaluate(&[])
    }

    /// Of K^P, slowest first.
    pub fn eigenvalues(&self) -> Result<Vec<Complex<f64>>> {
        eigenvalues(&self.p.speed.values())
            .ok_or_else(|| error!("K^P has no computable eigenvalues"))
    }

    /// The long-run law of the factors under P.
    pub fn stationary_law(&self) -> Result<Flow> {
        stationary_law(&self.p).ok_or_else(|| self.not_stationary())
    }

    /// The law of the factors on the first date of a sample.
    pub fn initial_law(&self) -> Result<Flow> {
        let law = self.stationary_law()?;
        Ok(match self.initial_horizon {
            Some(years) => Flow { covariance: Flow::over(&self.p, &[], years).covariance, ..law },
            None => law,
        })
    }

    fn not_stationary(&self) -> Error {
        match self.eigenvalues() {
            Ok(values) => error!(
                "the factors are not stationary under P: every eigenvalue of K^P needs a \
                 positive real part, but the smallest is {:.4}",
                values[0].re + 0.0
            ),
            Err(error) => error,
        }
    }
}
