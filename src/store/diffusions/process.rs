//! Processes as they are saved: the equation itself, so that a file needs no script.

use serde::{Deserialize, Serialize};

use crate::data::panel::Unit;
use crate::diffusion::process::{Jumps, Law, Process};
use crate::error::{Result, ensure, error};
use crate::model::expr::{Binary, Expr, Node, Unary};
use crate::model::parameter::Parameter;
use crate::words;

const UNITS: [(&str, Unit); 3] =
    [("percent", Unit::Percent), ("basis_points", Unit::BasisPoints), ("plain", Unit::Plain)];

/// An expression is a list of these, each operator after its operands.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Term {
    Number(f64),
    /// `null` stands for no bound.
    Param {
        name: String,
        start: f64,
        lower: Option<f64>,
        upper: Option<f64>,
    },
    Factor(String),
    Unary(String),
    Binary(String),
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
enum SavedLaw {
    Euler { drift: Vec<Term>, vol: Vec<Term> },
    Ou,
    LogOu,
    JumpOu { same_sign: bool, asymmetric: bool },
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(in crate::store) struct SavedProcess {
    name: String,
    law: SavedLaw,
    /// Of the parameters that have one.
    values: Vec<(String, f64)>,
    fixed: Vec<String>,
    prints_as: String,
    period: f64,
    in_years: bool,
}

fn flatten(expr: &Expr) -> Vec<Term> {
    let after =
        |operands: &[&Expr], last| operands.iter().flat_map(|x| flatten(x)).chain([last]).collect();
    match expr.node() {
        Node::Binary(operation, a, b) => after(&[a, b], Term::Binary(operation.symbol().into())),
        Node::Unary(function, x) => after(&[x], Term::Unary(function.symbol().into())),
        Node::Factor(name) => vec![Term::Factor(name.clone())],
        Node::Number(value) => vec![Term::Number(*value)],
        Node::Parameter(Parameter { name, start, lower, upper, .. }) => {
            let [lower, upper] = [*lower, *upper].map(|bound| bound.is_finite().then_some(bound));
            vec![Term::Param { name: name.clone(), start: *start, lower, upper }]
        }
    }
}

fn rebuild(terms: Vec<Term>) -> Result<Expr> {
    let (functions, operators) =
        (Unary::ALL.map(|f| (f.symbol(), f)), Binary::ALL.map(|f| (f.symbol(), f)));
    let (mut stack, incomplete) = (Vec::<Expr>::new(), || error!("an expression is incomplete"));
    for term in terms {
        let expr = match term {
            Term::Param { name, start, lower, upper } => {
                let (lower, upper) =
                    (lower.unwrap_or(f64::NEG_INFINITY), upper.unwrap_or(f64::INFINITY));
                Parameter::new(&name, start, lower, upper)?.into()
            }
            Term::Number(value) => value.into(),
            Term::Factor(name) => Expr::factor(&name),
            Term::Unary(symbol) => {
                let operand = stack.pop().ok_or_else(incomplete)?;
                Expr::unary(words::choose("function", &symbol, &functions)?, operand)
            }
            Term::Binary(symbol) => {
                let (right, left) = stack.pop().zip(stack.pop()).ok_or_else(incomplete)?;
                Expr::binary(words::choose("operator", &symbol, &operators)?, left, right)
            }
        };
        stack.push(expr.checked()?);
    }
    stack.pop().filter(|_| stack.is_empty()).ok_or_else(incomplete)
}

impl SavedProcess {
    pub fn new(process: &Process) -> Self {
        let law = match &process.law {
            Law::Euler { drift, vol } => {
                SavedLaw::Euler { drift: flatten(drift), vol: flatten(vol) }
            }
            Law::Ou => SavedLaw::Ou,
            Law::LogOu(None) => SavedLaw::LogOu,
            &Law::LogOu(Some(Jumps { same_sign, asymmetric })) => {
                SavedLaw::JumpOu { same_sign, asymmetric }
            }
        };
        let named = || process.names().map(str::to_owned).zip(&process.settings);
        let unit = UNITS.iter().find(|(_, unit)| *unit == process.unit);
        Self {
            name: process.name.clone(),
            law,
            values: named().filter_map(|(name, setting)| Some((name, setting.value?))).collect(),
            fixed: named().filter(|(_, setting)| setting.fixed).map(|(name, _)| name).collect(),
            prints_as: unit.map(|(name, _)| (*name).to_owned()).unwrap_or_default(),
            period: process.period,
            in_years: process.is_in_years,
        }
    }

    /// Builds the process as a script would, so that it passes the same checks.
    pub fn restore(self) -> Result<Process> {
        let law = match self.law {
            SavedLaw::Euler { drift, vol } => {
                Law::Euler { drift: rebuild(drift)?, vol: rebuild(vol)? }
            }
            SavedLaw::Ou => Law::Ou,
            SavedLaw::LogOu => Law::LogOu(None),
            SavedLaw::JumpOu { same_sign, asymmetric } => {
                Law::LogOu(Some(Jumps { same_sign, asymmetric }))
            }
        };
        ensure!(self.period > 0.0, "the period must be positive");
        Ok(Process {
            name: self.name,
            unit: words::choose("unit", &self.prints_as, &UNITS)?,
            period: self.period,
            is_in_years: self.in_years,
            ..Process::new(law)?.at(&self.values)?.holding(&self.fixed, true)?
        })
    }
}
