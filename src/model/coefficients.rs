//! A model's equations as numbers, at any values of its parameters.

use std::collections::BTreeMap;

use nalgebra::{Complex, DMatrix};

use super::affine::Model;
use super::bound::{Bound, DatedBound};
use super::equations::Equations;
use super::expr::Expr;
use super::matching::{Offset, Target};
use super::measure::Measure;
use super::parameter::Parameter;
use super::program::{Binding, Program};
use crate::error::{Error, Result, bail, ensure, error};
use crate::math::matrix::Matrix;
use crate::math::moments::Moments;
use crate::math::process::{Linear, Process, Root};
use crate::math::riccati::{MAX_STEPS, MAX_TRIAL_STEPS};
use crate::math::spectrum::eigenvalues;
use crate::math::stationary::stationary_law;
use crate::math::tape::Var;

pub(crate) struct Coefficients {
    pub p: Process,
    /// Its covariance is zero for a model without the no-arbitrage term.
    pub q: Process,
    /// By curve: the short rate, a short spread or an observed series.
    pub rates: Vec<Linear>,
    pub(super) real_curve: Option<usize>,
    pub bound: Option<Bound<Var>>,
    pub(super) convexity: bool,
    /// Of a model that matches a curve.
    pub offset: Option<Offset>,
    /// By credit curve, if it is matched. Its rate above is without the shift that follows from this.
    pub targets: BTreeMap<usize, Target>,
    /// The variance of each column's measurement error.
    pub noise: Vec<Var>,
    /// Of the Riccati equations.
    pub(super) max_steps: usize,
    pub(super) initial_horizon: Option<f64>,
    /// Each factor with a unit root, and its mean on the first date.
    pub(super) unit_roots: Vec<(usize, Var)>,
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
    factors: Vec<String>,
    correlated: bool,
    real_curve: Option<usize>,
    dated_bound: Option<DatedBound>,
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
            factors: model.factors.iter().map(|factor| factor.name.clone()).collect(),
            real_curve: model.real_curve(),
            correlated: !model.correlations.is_empty(),
            dated_bound: model.bound.as_ref().and_then(|bound| bound.dated.clone()),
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
        let n = self.factors.len();
        let mut values = values.into_iter();
        let mut take = |count: usize| -> Vec<Var> { values.by_ref().take(count).collect() };
        let mut p = Process {
            speed: Matrix::from_rows(n, take(n * n)),
            drift: take(n),
            covariance: Matrix::from_rows(n, take(n * n)),
            roots: self
                .equations
                .roots
                .iter()
                .map(|&(factor, _)| Root { factor, slope: Matrix::from_rows(n, take(n * n)) })
                .collect(),
            jumps: Vec::new(),
        };
        let correlation = Matrix::from_rows(n, take(n * n));
        let mut q = Process {
            speed: Matrix::from_rows(n, take(n * n)),
            drift: take(n),
            covariance: Matrix::zeros(n),
            roots: Vec::new(),
            jumps: Vec::new(),
        };
        if self.convexity {
            (q.covariance, q.roots) = (p.covariance.clone(), p.roots.clone());
        }
        let rates = (0..self.equations.rates.len())
            .map(|_| Linear { constant: take(1)[0], loadings: take(n) })
            .collect();
        [p.jumps, q.jumps] = self.equations.jumps_at(&take(4 * self.equations.jumps.len()))?;
        let level = take(self.equations.bound.iter().len()).pop();
        let unit_roots =
            self.equations.unit_roots.iter().map(|root| (root.0, take(1)[0])).collect();
        let noise = take(self.noise.len());

        let matrices = std::iter::once(&p.covariance).chain(p.roots.iter().map(|root| &root.slope));
        let variances =
            self.equations.covariances().zip(matrices).flat_map(|(exprs, matrix)| {
                (0..n).map(move |i| (&exprs[i * n + i], matrix[(i, i)]))
            });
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
        self.check_inflows(&p, &q)?;
        Ok(Coefficients {
            p,
            q,
            rates,
            real_curve: self.real_curve,
            unit_roots,
            bound: level.map(|level| Bound { level, dated: self.dated_bound.clone() }),
            convexity: self.convexity,
            offset: None,
            targets: BTreeMap::new(),
            noise,
            max_steps: MAX_TRIAL_STEPS,
            initial_horizon: self.initial_horizon,
        })
    }

    /// Fails where a drift would push a square-root factor from zero to below it.
    fn check_inflows(&self, p: &Process, q: &Process) -> Result<()> {
        let n = self.factors.len();
        for (measure, process, written) in
            [("P", p, &self.equations.p), ("Q", q, &self.equations.q)]
        {
            for &Root { factor: i, .. } in &p.roots {
                let term = match (0..n).find(|&j| j != i && process.speed[(i, j)].value() > 0.0) {
                    Some(j) => -written.speed[i * n + j].clone() * Expr::factor(&self.factors[j]),
                    None if process.drift[i].value() < 0.0 => written.constant[i].clone(),
                    None => continue,
                };
                bail!(
                    "the square-root factor `{}` would turn negative: the term `{term}` of its drift \
                     under {measure} is negative at these values",
                    self.factors[i]
                );
            }
        }
        Ok(())
    }
}

impl Coefficients {
    /// At the model's own values.
    pub fn of(model: &Model) -> Result<Self> {
        let plain =
            Self { max_steps: MAX_STEPS, ..Compiled::new(model, &[], Vec::new())?.evaluate(&[])? };
        let offset = model.matched.as_ref().map(|matched| matched.solve(model, &plain));
        Ok(Self { offset: offset.transpose()?, targets: model.targets(&plain)?, ..plain })
    }

    /// The factors keep their shocks under Q even where yields ignore them.
    pub fn process(&self, measure: Measure) -> Process {
        let own = if measure == Measure::P { &self.p } else { &self.q };
        Process {
            covariance: self.p.covariance.clone(),
            roots: self.p.roots.clone(),
            ..own.clone()
        }
    }

    /// Of K^P, slowest first.
    pub fn eigenvalues(&self) -> Result<Vec<Complex<f64>>> {
        eigenvalues(&self.p.speed.values())
            .ok_or_else(|| error!("K^P has no computable eigenvalues"))
    }

    /// The long-run law of the factors under P.
    pub fn stationary_law(&self) -> Result<Moments> {
        stationary_law(&self.p).ok_or_else(|| not_stationary(&self.p))
    }
}

pub(super) fn not_stationary(process: &Process) -> Error {
    match eigenvalues(&process.speed.values()) {
        Some(values) => error!(
            "the factors are not stationary under P: every eigenvalue of K^P needs a positive real \
             part, but the smallest is {:.4}",
            values[0].re + 0.0
        ),
        None => error!("K^P has no computable eigenvalues"),
    }
}
