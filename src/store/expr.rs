//! Expressions as they are saved, with their parameters declared once beside them.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::error::{Result, bail, error};
use crate::math::operator::Binary;
use crate::model::expr::{Expr, Node, Unary};
use crate::model::parameter::Parameter;
use crate::words;

/// An expression is a list of these, each operator after its operands.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Token {
    Number(f64),
    Param(String),
    Factor(String),
    Unary(String),
    Binary(String),
}

pub(super) type SavedExpr = Vec<Token>;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SavedParameter {
    start: f64,
    /// `null` for no bound.
    lower: Option<f64>,
    upper: Option<f64>,
    automatic: bool,
}

#[derive(Serialize, Deserialize)]
#[serde(transparent)]
pub(super) struct Declarations(BTreeMap<String, SavedParameter>);

pub(super) fn tokens(expr: &Expr) -> SavedExpr {
    let (operands, last) = match expr.node() {
        Node::Number(value) => (vec![], Token::Number(*value)),
        Node::Parameter(parameter) => (vec![], Token::Param(parameter.name.clone())),
        Node::Factor(name) => (vec![], Token::Factor(name.clone())),
        Node::Unary(operation, x) => (vec![x], Token::Unary(operation.symbol().into())),
        Node::Binary(operation, a, b) => (vec![a, b], Token::Binary(operation.symbol().into())),
    };
    operands.into_iter().flat_map(tokens).chain([last]).collect()
}

impl Declarations {
    pub fn of<'a>(exprs: impl Iterator<Item = &'a Expr>) -> Self {
        let declared = exprs.flat_map(Expr::parameters).map(|parameter| {
            let Parameter { name, start, lower, upper, automatic } = parameter.clone();
            let finite = |bound: f64| bound.is_finite().then_some(bound);
            (name, SavedParameter { start, lower: finite(lower), upper: finite(upper), automatic })
        });
        Self(declared.collect())
    }

    fn parameter(&self, name: &str) -> Result<Parameter> {
        let saved =
            self.0.get(name).ok_or_else(|| error!("the parameter `{name}` is not declared"))?;
        let (lower, upper) =
            (saved.lower.unwrap_or(f64::NEG_INFINITY), saved.upper.unwrap_or(f64::INFINITY));
        Ok(Parameter {
            automatic: saved.automatic,
            ..Parameter::new(name, saved.start, lower, upper)?
        })
    }

    pub fn expr(&self, tokens: &[Token]) -> Result<Expr> {
        let mut stack: Vec<Expr> = Vec::new();
        for token in tokens {
            let mut operand = || stack.pop().ok_or_else(|| error!("an operator lacks its operand"));
            let expr = match token {
                Token::Number(value) => Expr::from(*value),
                Token::Param(name) => self.parameter(name)?.into(),
                Token::Factor(name) => Expr::factor(name),
                Token::Unary(symbol) => Expr::unary(
                    words::choose("function", symbol, &Unary::ALL.map(|f| (f.symbol(), f)))?,
                    operand()?,
                ),
                Token::Binary(symbol) => {
                    let (right, left) = (operand()?, operand()?);
                    Expr::binary(
                        words::choose("operator", symbol, &Binary::ALL.map(|f| (f.symbol(), f)))?,
                        left,
                        right,
                    )
                }
            };
            stack.push(expr.checked()?);
        }
        let Ok([expr]) = <[Expr; 1]>::try_from(stack) else { bail!("an expression is incomplete") };
        Ok(expr)
    }
}
