//! Models as they are saved: the equations themselves, so that a file needs no script.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::data::SavedZeroCurve;
use crate::data::panel::RISK_FREE;
use crate::error::{Result, bail, error};
use crate::model::affine::{Dynamics, Model, Truncation};
use crate::model::expr::{Binary, Expr, Node, Unary};
use crate::model::matching::Match;
use crate::model::parameter::Parameter;
use crate::words;

/// An expression is a list of these, each operator after its operands.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Token {
    Number(f64),
    Param(String),
    Factor(String),
    Unary(String),
    Binary(String),
}

type SavedExpr = Vec<Token>;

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
#[serde(deny_unknown_fields)]
struct SavedFactor {
    name: String,
    p: SavedExpr,
    q: SavedExpr,
    vol: Vec<(String, SavedExpr)>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SavedCurve {
    name: String,
    rate: Option<SavedExpr>,
    #[serde(default)]
    direct: bool,
    noise: Option<SavedExpr>,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum SavedTruncation {
    #[default]
    Zero,
    Prediction,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SavedMatch {
    curve: SavedZeroCurve,
    state: Vec<(String, f64)>,
    factor: String,
    elapsed: f64,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct SavedModel {
    name: String,
    values: BTreeMap<String, f64>,
    fixed: BTreeSet<String>,
    convexity: bool,
    initial_horizon: Option<f64>,
    parameters: BTreeMap<String, SavedParameter>,
    factors: Vec<SavedFactor>,
    correlations: Vec<(String, String, SavedExpr)>,
    curves: Vec<SavedCurve>,
    #[serde(default)]
    truncation: SavedTruncation,
    #[serde(default)]
    matched: Option<SavedMatch>,
}

fn tokens(expr: &Expr) -> SavedExpr {
    let (operands, last) = match expr.node() {
        Node::Number(value) => (vec![], Token::Number(*value)),
        Node::Parameter(parameter) => (vec![], Token::Param(parameter.name.clone())),
        Node::Factor(name) => (vec![], Token::Factor(name.clone())),
        Node::Unary(operation, x) => (vec![x], Token::Unary(operation.symbol().into())),
        Node::Binary(operation, a, b) => (vec![a, b], Token::Binary(operation.symbol().into())),
    };
    operands.into_iter().flat_map(tokens).chain([last]).collect()
}

impl From<&Model> for SavedModel {
    fn from(model: &Model) -> Self {
        let parameters = model.expressions().flat_map(Expr::parameters).map(|parameter| {
            let Parameter { name, start, lower, upper, automatic } = parameter.clone();
            let finite = |bound: f64| bound.is_finite().then_some(bound);
            (name, SavedParameter { start, lower: finite(lower), upper: finite(upper), automatic })
        });
        let factors = model.factors.iter().map(|factor| SavedFactor {
            name: factor.name.clone(),
            p: tokens(&factor.p),
            q: tokens(&factor.q),
            vol: factor
                .vol
                .iter()
                .map(|(shock, loading)| (shock.clone(), tokens(loading)))
                .collect(),
        });
        let correlations = model
            .correlations
            .iter()
            .map(|c| (c.factors[0].clone(), c.factors[1].clone(), tokens(&c.value)));
        let curves = model.curves.iter().map(|curve| SavedCurve {
            name: curve.name.clone(),
            rate: curve.rate.as_ref().map(tokens),
            direct: curve.is_direct,
            noise: curve.noise.as_ref().map(tokens),
        });
        Self {
            name: model.name.clone(),
            values: model.values.clone(),
            fixed: model.fixed.clone(),
            convexity: model.convexity,
            initial_horizon: model.initial_horizon,
            parameters: parameters.collect(),
            factors: factors.collect(),
            correlations: correlations.collect(),
            curves: curves.collect(),
            truncation: match model.truncation {
                Truncation::Zero => SavedTruncation::Zero,
                Truncation::Prediction => SavedTruncation::Prediction,
            },
            matched: model.matched.as_deref().map(|Match { curve, state, factor, elapsed }| {
                SavedMatch {
                    curve: curve.into(),
                    state: state.clone(),
                    factor: factor.clone(),
                    elapsed: *elapsed,
                }
            }),
        }
    }
}

impl SavedModel {
    /// Builds the model as a script would, so that it passes the same checks.
    pub fn restore(self) -> Result<Model> {
        let truncation = match self.truncation {
            SavedTruncation::Zero => Truncation::Zero,
            SavedTruncation::Prediction => Truncation::Prediction,
        };
        let mut model = Model { convexity: self.convexity, truncation, ..Model::new(&self.name) };
        for SavedFactor { name, p, q, vol } in &self.factors {
            let vol = vol.iter().map(|(shock, loading)| Ok((shock.clone(), self.expr(loading)?)));
            let vol = vol.collect::<Result<_>>()?;
            model = model.with_dynamics(Dynamics {
                name: name.clone(),
                p: self.expr(p)?,
                q: self.expr(q)?,
                vol,
            })?;
        }
        for (first, second, value) in &self.correlations {
            model = model.with_correlation(first, second, self.expr(value)?)?;
        }
        for SavedCurve { name, rate, direct, noise } in &self.curves {
            model = match rate {
                Some(value) if *direct => model.with_observed(name, self.expr(value)?)?,
                Some(rate) if name == RISK_FREE => model.with_short_rate(self.expr(rate)?)?,
                Some(spread) => model.with_credit(name, self.expr(spread)?)?,
                None => model,
            };
            if let Some(noise) = noise {
                model = model.with_noise(name, self.expr(noise)?)?;
            }
        }
        let (values, fixed): (Vec<_>, Vec<_>) =
            (self.values.into_iter().collect(), self.fixed.into_iter().collect());
        let model = model.with_initial_horizon(self.initial_horizon)?.at(&values)?.fix(&fixed)?;
        let Some(SavedMatch { curve, state, factor, elapsed }) = self.matched else {
            return Ok(model);
        };
        let matched = Match { curve: curve.restore()?, state, factor, elapsed: 0.0 };
        Model { matched: Some(matched.into()), ..model }.after(elapsed)
    }

    fn parameter(&self, name: &str) -> Result<Parameter> {
        let saved = self
            .parameters
            .get(name)
            .ok_or_else(|| error!("the parameter `{name}` is not declared"))?;
        let (lower, upper) =
            (saved.lower.unwrap_or(f64::NEG_INFINITY), saved.upper.unwrap_or(f64::INFINITY));
        Ok(Parameter {
            automatic: saved.automatic,
            ..Parameter::new(name, saved.start, lower, upper)?
        })
    }

    fn expr(&self, tokens: &[Token]) -> Result<Expr> {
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
