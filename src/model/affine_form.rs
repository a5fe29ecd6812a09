//! Splitting an expression into a constant and one coefficient for each factor.

use std::collections::BTreeMap;

use super::expr::{Expr, Node, Unary};
use crate::error::{Result, bail};
use crate::math::operator::Binary;

/// `constant + sum of coefficient * factor`, where neither holds a factor.
pub(crate) struct AffineForm {
    pub constant: Expr,
    coefficients: BTreeMap<String, Expr>,
}

impl AffineForm {
    /// Fails, naming the term, if `expr` is not affine in the factors.
    pub fn of(expr: &Expr) -> Result<Self> {
        Ok(match expr.node() {
            _ if !expr.has_factor() => {
                Self { constant: expr.clone(), coefficients: BTreeMap::new() }
            }
            Node::Factor(name) => {
                Self { constant: 0.0.into(), coefficients: [(name.clone(), 1.0.into())].into() }
            }
            Node::Unary(Unary::Negate, x) => Self::of(x)?.map(|term| -term),
            Node::Binary(Binary::Add, a, b) => Self::of(a)?.plus(Self::of(b)?),
            Node::Binary(Binary::Subtract, a, b) => Self::of(a)?.plus(Self::of(b)?.map(|t| -t)),
            Node::Binary(Binary::Multiply, a, b) if !a.has_factor() => {
                Self::of(b)?.map(|term| a.clone() * term)
            }
            Node::Binary(operation @ (Binary::Multiply | Binary::Divide), a, b)
                if !b.has_factor() =>
            {
                Self::of(a)?.map(|term| Expr::binary(*operation, term, b.clone()))
            }
            _ => bail!("the term `{expr}` is not affine in the factors"),
        })
    }

    pub fn coefficient(&self, factor: &str) -> Expr {
        self.coefficients.get(factor).cloned().unwrap_or_else(|| 0.0.into())
    }

    /// Those with a coefficient that is not a plain zero.
    pub fn factors(&self) -> impl Iterator<Item = &str> {
        self.coefficients.iter().filter(|(_, term)| !term.is_zero()).map(|(name, _)| name.as_str())
    }

    fn map(self, change: impl Fn(Expr) -> Expr) -> Self {
        let coefficients = self.coefficients.into_iter().map(|(name, term)| (name, change(term)));
        Self { coefficients: coefficients.collect(), constant: change(self.constant) }
    }

    fn plus(mut self, other: Self) -> Self {
        for (name, term) in other.coefficients {
            let sum = self.coefficient(&name) + term;
            self.coefficients.insert(name, sum);
        }
        Self { constant: self.constant + other.constant, ..self }
    }
}
