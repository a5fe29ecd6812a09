//! The likelihood of an affine model on a sample, as a function of its free parameters.
//!
//! With the filter's prediction error `v` of each observed cell, and its variance `f`,
//!
//! ```text
//! l = -Σ (ln 2π + ln f + v² / f) / 2
//! ```
//!
//! (Durbin and Koopman, 2012). The gradient is one pass back through the
//! filter and one through the tape that built the system.

use std::collections::HashSet;
use std::ops::Deref;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use nalgebra::DMatrix;

use super::optimiser::{Objective, Shape};
use crate::error::{Result, ensure};
use crate::filter::formulas::Formulas;
use crate::filter::observations::Observations;
use crate::filter::system::System;
use crate::filter::{Filter, Sensitivity, filter};
use crate::math::tape::{Tape, Var};
use crate::model::affine::{Model, Truncation};
use crate::model::coefficients::{Coefficients, Compiled, Coordinate};
use crate::model::equations::Equations;
use crate::model::expr::Expr;
use crate::model::measurement::Measurement;
use crate::model::parameter::Parameter;
use crate::model::values::DEFAULT_NOISE;
use crate::words;

const MAX_PARAMETERS: usize = 1000;

/// A model compiled for one sample. Threads share it, each with a [`Likelihood`] of its own.
pub(crate) struct Problem<'a> {
    pub model: &'a Model,
    pub observations: &'a Observations,
    pub(super) plan: Arc<Plan>,
}

/// The part of a problem that holds at any values of the free parameters.
pub(crate) struct Plan {
    /// Those that the model has on this sample, held ones too.
    pub parameters: Vec<Parameter>,
    pub compiled: Compiled,
    pub formulas: Formulas,
    /// The coordinates on the diagonals of K^P and K^Q.
    speeds: OnceLock<Vec<usize>>,
    /// The last point at which it was computed, and the result. The verdict on a maximum needs it there,
    /// and then the standard errors do.
    sensitivity: Mutex<Option<(Vec<f64>, Arc<Sensitivity>)>>,
}

impl Deref for Problem<'_> {
    type Target = Plan;
    fn deref(&self) -> &Plan {
        &self.plan
    }
}

impl<'a> Problem<'a> {
    pub fn new(model: &'a Model, observations: &'a Observations) -> Result<Self> {
        ensure!(
            !model.is_matched(),
            "a model that matches one date's curve prices bonds but cannot run through a sample; \
             fit first, and call .match_curve on the fit's model"
        );
        let noise: Vec<Expr> =
            observations.columns.iter().map(|c| model.noise(c.curve, c.maturity)).collect();
        let equations = model.check_complete().and_then(|()| Equations::of(model))?;
        let written = model.expressions().chain(equations.first_means());
        let declared: HashSet<&str> =
            written.flat_map(Expr::parameters).map(|p| p.name.as_str()).collect();
        let mut parameters = model.parameters();
        parameters.retain(|parameter| declared.contains(parameter.name.as_str()));
        let (column_noise, mut seen) = (noise.iter().flat_map(Expr::parameters), declared);
        parameters.extend(column_noise.filter(|p| seen.insert(p.name.as_str())).cloned());
        ensure!(
            parameters.len() <= MAX_PARAMETERS,
            "the model has {} parameters on this sample, and the limit is {MAX_PARAMETERS}; \
             .noise(...) lets columns share one noise level",
            parameters.len()
        );
        let informed = informed_parameters(model, &equations, observations, &noise);
        let free = parameters
            .iter()
            .filter(|p| !model.fixed.contains(&p.name) && informed.contains(&p.name))
            .cloned()
            .collect();
        let compiled = Compiled::new(model, &noise, free)?;
        let formulas = Formulas::new(model, observations)?;
        let plan = Arc::new(Plan {
            parameters,
            compiled,
            formulas,
            speeds: OnceLock::new(),
            sensitivity: Mutex::default(),
        });
        Ok(Self { model, observations, plan })
    }

    /// For the same model with other values of its free parameters.
    pub fn at<'m>(&self, model: &'m Model) -> Problem<'m>
    where
        'a: 'm,
    {
        Problem { model, observations: self.observations, plan: self.plan.clone() }
    }

    pub fn coordinates(&self) -> &[Coordinate] {
        &self.compiled.coordinates
    }

    /// Among the coordinates, unless the parameter is held.
    pub fn position(&self, parameter: &Parameter) -> Option<usize> {
        self.coordinates().iter().position(|c| c.parameter.name == parameter.name)
    }

    pub fn bounds(&self) -> Vec<(f64, f64)> {
        self.coordinates().iter().map(Coordinate::bounds).collect()
    }

    /// The model's own values.
    pub fn point(&self) -> Vec<f64> {
        self.coordinates().iter().map(|c| c.encode(self.model.value(&c.parameter))).collect()
    }

    /// Whether nobody has chosen a value for the parameter.
    pub fn is_automatic(&self, parameter: &Parameter) -> bool {
        parameter.automatic && !self.model.values.contains_key(&parameter.name)
    }

    /// The positions of the free parameters that appear in any of the expressions.
    pub fn coordinates_in<'e>(&self, exprs: impl IntoIterator<Item = &'e Expr>) -> Vec<usize> {
        let names: HashSet<&str> =
            exprs.into_iter().flat_map(Expr::parameters).map(|p| p.name.as_str()).collect();
        let is_used = |&k: &usize| names.contains(self.coordinates()[k].parameter.name.as_str());
        (0..self.coordinates().len()).filter(is_used).collect()
    }

    /// The coordinates that only shift the mean of the data.
    pub fn means(&self) -> Vec<usize> {
        let equations @ Equations { p, q, rates, .. } = &self.compiled.equations;
        let constants =
            p.constant.iter().chain(&q.constant).chain(rates.iter().map(|rate| &rate[0]));
        let matrices = [&p.speed, &q.speed].into_iter().chain(equations.covariances()).flatten();
        let others = self.coordinates_in(matrices.chain(rates.iter().flat_map(|rate| &rate[1..])));
        self.coordinates_in(constants.chain(equations.first_means()))
            .into_iter()
            .filter(|k| !others.contains(k))
            .collect()
    }

    /// A warning for anyone who uses the model's own values while some noise levels have none.
    pub fn unset_noise(&self) -> Option<String> {
        let noise = self.compiled.noise.iter().flat_map(Expr::parameters);
        let mut unset: Vec<&String> =
            noise.filter(|p| self.is_automatic(p)).map(|p| &p.name).collect();
        unset.dedup();
        let (names, level) = (words::list(&unset), DEFAULT_NOISE * 1e4);
        (!unset.is_empty()).then(|| format!("no value is set for {names}; using {level} bp"))
    }

    /// A warning where the data have values that the model can never give.
    pub fn negative_data(&self) -> Option<String> {
        if self.compiled.equations.roots.is_empty() {
            return self.observations.bound_warning(self.model);
        }
        let (coefficients, sample) = (self.coefficients(&self.point()).ok()?, self.observations);
        // On the first date on which the column is negative, if there is one.
        let floor = |j: usize| {
            let row = (0..sample.dates.len()).find(|&t| sample.row(t)[j] < 0.0)?;
            let (column, date) = (&sample.columns[j], sample.dates[row]);
            let signal = Measurement::signal(&[column], &coefficients, date).ok()?;
            Some(column.shown(date, signal.floor(&coefficients.p)?, 0.0))
        };
        let is_out_of_reach = |&j: &usize| floor(j).is_some_and(|floor| floor >= 0.0);
        let columns: Vec<usize> = (0..sample.columns.len()).filter(is_out_of_reach).collect();
        let cells = (0..sample.dates.len()).flat_map(|t| columns.iter().map(move |&j| (t, j)));
        let negative: Vec<(usize, usize)> =
            cells.filter(|&(t, j)| sample.row(t)[j] < 0.0).collect();
        let &(t, j) =
            negative.iter().min_by(|a, b| sample.row(a.0)[a.1].total_cmp(&sample.row(b.0)[b.1]))?;
        Some(format!(
            "the data have {} below zero (down to {:.1} bp, in `{}` on {}), where square-root factors \
             cannot go. The model can only take them for noise, which makes a poor fit if they are many. \
             In that case add a negative constant to the short rate or spread, or use Gaussian factors",
            words::count(negative.len(), "value"),
            sample.row(t)[j] * 1e4,
            sample.columns[j].label,
            sample.dates[t]
        ))
    }

    /// The model's coefficients, without derivatives.
    pub fn coefficients(&self, point: &[f64]) -> Result<Coefficients> {
        self.compiled.evaluate(&point.iter().map(|&x| Var::constant(x)).collect::<Vec<_>>())
    }

    /// Whether a combination of the factors dies out, or turns more than half a cycle, between two
    /// dates. A free K^P can use one to imitate correlated shocks or noise.
    pub fn is_too_fast(&self, point: &[f64]) -> bool {
        let step = self.observations.shortest_step();
        let eigenvalues =
            self.coefficients(point).and_then(|c| c.eigenvalues()).unwrap_or_default();
        eigenvalues.iter().any(|value| value.re.hypot(value.im) * step > std::f64::consts::PI)
    }

    pub fn likelihood(&self) -> Likelihood<'_> {
        Likelihood {
            problem: self,
            filter: filter(self.observations, &self.formulas, self.model),
            tape: Tape::default(),
            moving: (0..self.coordinates().len()).collect(),
            point: Vec::new(),
            is_held: false,
        }
    }

    /// At the model's own values, without a record for derivatives.
    pub fn loglik(&self) -> Result<f64> {
        let system =
            System::new(self.coefficients(&self.point())?, self.observations, &self.formulas)?;
        filter(self.observations, &self.formulas, self.model).run(system)
    }
}

/// The parameters that can reach an observed curve or its noise.
fn informed_parameters(
    model: &Model,
    equations: &Equations,
    observations: &Observations,
    noise: &[Expr],
) -> HashSet<String> {
    let mut curves: Vec<usize> = observations.columns.iter().map(|column| column.curve).collect();
    curves.dedup();
    let exprs = equations.reaching(model, &curves).1.into_iter().chain(noise);
    // With every curve observed, a parameter that reaches none is simply not identified.
    let all = model.observables().len() == curves.len();
    let exprs = exprs.chain(model.expressions().filter(|_| all));
    exprs.flat_map(Expr::parameters).map(|parameter| parameter.name.clone()).collect()
}

pub(crate) struct Likelihood<'a> {
    problem: &'a Problem<'a>,
    pub filter: Box<dyn Filter + 'a>,
    tape: Tape,
    /// The coordinates in which the information and scores are wanted. In the others they are zero.
    pub moving: Vec<usize>,
    /// The last one.
    point: Vec<f64>,
    is_held: bool,
}

impl Likelihood<'_> {
    /// The problem's last result serves only at the very same point, so it changes no digit.
    fn sensitivity(&mut self) -> Arc<Sensitivity> {
        let is_usual = !self.is_held && self.moving.len() == self.point.len();
        let last = || self.problem.sensitivity.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, known)) =
            last().as_ref().filter(|(point, _)| is_usual && *point == self.point)
        {
            return known.clone();
        }
        let found = Arc::new(self.filter.sensitivity(&self.tape, &self.moving));
        if is_usual {
            *last() = Some((self.point.clone(), found.clone()));
        }
        found
    }
}

impl Objective for Likelihood<'_> {
    fn value(&mut self, point: &[f64]) -> Result<f64> {
        let (Plan { compiled, formulas, .. }, observations) =
            (&**self.problem, self.problem.observations);
        // A square is taken as a model will give it back, so that a fit's likelihood is its model's.
        let settled = |(c, &x): (&Coordinate, &f64)| {
            if c.squared && x > 0.0 { c.encode(x.sqrt()) } else { x }
        };
        self.point.clear();
        self.point.extend(compiled.coordinates.iter().zip(point).map(settled));
        let system = self
            .tape
            .record(&self.point, |x| System::new(compiled.evaluate(x)?, observations, formulas));
        self.filter.run(system?)
    }

    fn shape(&self) -> Shape {
        match self.problem.model.truncation {
            _ if self.problem.compiled.equations.roots.is_empty() => Shape::Smooth,
            Truncation::Zero => Shape::Kinks,
            Truncation::Prediction => Shape::Jumps,
        }
    }

    fn speeds(&self) -> &[usize] {
        let (Equations { p, q, .. }, size) =
            (&self.problem.compiled.equations, self.problem.model.factors.len());
        let diagonals =
            [&p.speed, &q.speed].into_iter().flat_map(|speed| speed.iter().step_by(size + 1));
        self.problem.speeds.get_or_init(|| self.problem.coordinates_in(diagonals))
    }

    fn hold_piece(&mut self, holds: bool) {
        self.is_held = holds;
        self.filter.hold_truncations(holds);
    }

    fn gradient(&mut self) -> Vec<f64> {
        self.filter.gradient(&self.tape)
    }

    fn information(&mut self) -> DMatrix<f64> {
        self.sensitivity().information.clone()
    }

    fn rough_information(&mut self) -> DMatrix<f64> {
        self.filter.approximate_information(&self.tape, &self.moving)
    }

    fn scores(&mut self) -> DMatrix<f64> {
        self.sensitivity().scores.clone()
    }
}
