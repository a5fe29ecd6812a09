//! Factors that never revert under P, as the level of Christensen and Rudebusch (2015).
//!
//! Such a factor has no stationary law, so a sample starts from an initial horizon. Its mean on the
//! first date is a parameter `m`, and the others have the means at which they would rest:
//!
//! ```text
//! K X = c,  with the row of each such factor replaced by  x = m.
//! ```
//!
//! Where the drifts have terms `k (θ - x)`, `m` is that `θ`. The likelihood is then the limit of the
//! stationary one as the factor's speed falls to zero.

use std::borrow::Cow;

use super::affine::Model;
use super::coefficients::{Coefficients, not_stationary};
use super::expr::{Expr, Node};
use super::parameter::Parameter;
use super::program::{Binding, Program};
use crate::error::{Result, error};
use crate::math::matrix::Matrix;
use crate::math::moments::Moments;
use crate::math::operator::Binary;
use crate::math::process::{Process, reachable};
use crate::math::spectrum::eigenvalues;
use crate::math::stationary::stationary_law;
use crate::math::tape::Var;

const PREFIX: &str = "initial_";

const ROUNDING: f64 = 1e-12;
const ADVICE: &str =
    "For a unit root, hold the factor's own speed at 0 and give the model an `initial_horizon`";

impl Model {
    /// Each factor that does not feed itself under P, even through others, with its mean on the
    /// first date. `speed` is K^P by rows.
    pub(super) fn unit_roots(&self, speed: &[Expr]) -> Vec<(usize, Expr)> {
        if self.initial_horizon.is_none() {
            return Vec::new();
        }
        let size = self.factors.len();
        let is_zero: Vec<bool> = speed.iter().map(|entry| self.is_held_at_zero(entry)).collect();
        let feeds = |j: usize, i: usize| !is_zero[i * size + j];
        let reverts = |i: usize| reachable((0..size).map(|j| feeds(j, i)).collect(), feeds)[i];
        (0..size).filter(|&i| !reverts(i)).map(|i| (i, self.first_mean(i).into())).collect()
    }

    /// The factors' mean on the first date of a sample, if a unit root leaves them no long-run mean.
    pub fn initial_mean(&self) -> Option<Vec<f64>> {
        let own = Coefficients::of(self).ok().filter(|own| !own.unit_roots.is_empty())?;
        Some(own.initial_law().ok()?.shift_values().data.into())
    }

    fn is_held_at_zero(&self, entry: &Expr) -> bool {
        let value = || {
            let bind = |parameter: &Parameter| Binding::Value(self.value(parameter));
            Program::compile(std::iter::once(entry), bind).run(&[])[0].value()
        };
        entry.parameters().into_iter().all(|p| self.fixed.contains(&p.name)) && value() == 0.0
    }

    fn first_mean(&self, factor: usize) -> Parameter {
        let name = &self.factors[factor].name;
        let own = self.initial_value_of(factor);
        let written = self.factors.iter().find_map(|other| centre(&other.p, name));
        self.declared(&own.name).or(written).cloned().unwrap_or(own)
    }

    /// The parameter of a name such as `initial_level`.
    pub(super) fn initial_value(&self, name: &str) -> Option<Parameter> {
        Some(self.initial_value_of(self.factor_index(name.strip_prefix(PREFIX)?).ok()?))
    }

    fn initial_value_of(&self, factor: usize) -> Parameter {
        let lower = if self.root_factors().contains(&factor) { 0.0 } else { f64::NEG_INFINITY };
        let name = format!("{PREFIX}{}", self.factors[factor].name);
        Parameter::automatic(name, 0.01, lower)
    }
}

/// The `θ` of a term `k (θ - factor)` or `k (factor - θ)`.
pub(crate) fn centre<'a>(drift: &'a Expr, factor: &str) -> Option<&'a Parameter> {
    let distance = |expr: &'a Expr| match expr.node() {
        Node::Binary(Binary::Subtract, a, b) => match (a.node(), b.node()) {
            (Node::Parameter(centre), Node::Factor(name))
            | (Node::Factor(name), Node::Parameter(centre)) => (name == factor).then_some(centre),
            _ => None,
        },
        _ => None,
    };
    match drift.node() {
        Node::Binary(operation, a, b) => [a, b].into_iter().find_map(|part| {
            distance(part)
                .filter(|_| *operation == Binary::Multiply)
                .or_else(|| centre(part, factor))
        }),
        Node::Unary(_, inner) => centre(inner, factor),
        _ => None,
    }
}

impl Coefficients {
    /// The law of the factors on the first date of a sample.
    pub fn initial_law(&self) -> Result<Moments> {
        let tied = self.tied();
        let law = stationary_law(&tied).ok_or_else(|| match self.slowest() {
            Some(speed) if speed.abs() < ROUNDING => error!("{}. {ADVICE}", not_stationary(&tied)),
            _ => not_stationary(&tied),
        })?;
        let Some(years) = self.initial_horizon else { return Ok(law) };
        Ok(Moments {
            covariance: Moments::over(&self.p, &[], years).covariance_at(&law.shift),
            ..law
        })
    }

    /// The least real part among the eigenvalues of K^P that have to be positive.
    pub fn slowest(&self) -> Option<f64> {
        let mut speed = self.p.speed.values();
        for &(factor, _) in self.unit_roots.iter().rev() {
            speed = speed.remove_row(factor).remove_column(factor);
        }
        if speed.is_empty() { Some(f64::INFINITY) } else { Some(eigenvalues(&speed)?[0].re) }
    }

    /// The process in which each factor with a unit root reverts to its first mean. The other
    /// eigenvalues stay as they are.
    fn tied(&self) -> Cow<'_, Process> {
        let process = self.p.as_diffusion();
        if self.unit_roots.is_empty() {
            return process;
        }
        let mean = |i: usize| self.unit_roots.iter().find(|root| root.0 == i).map(|root| root.1);
        let speed = |i: usize, j: usize| match mean(i) {
            Some(_) => Var::constant(f64::from(i == j)),
            None => process.speed[(i, j)],
        };
        Cow::Owned(Process {
            speed: Matrix::from_fn(process.size(), speed),
            drift: (0..process.size()).map(|i| mean(i).unwrap_or(process.drift[i])).collect(),
            ..Process::clone(&process)
        })
    }
}
