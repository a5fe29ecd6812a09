//! Functions of the factors that are built from affine terms, as a list of steps.
//!
//! Each step gives one number, from a term or from earlier steps. The steps depend on no parameter;
//! only the terms do. So a formula is built once, and then serves every value of the parameters.

use std::borrow::Cow;
use std::ops::Range;

use super::censored::Censored;
use super::process::Linear;
use super::tape::Var;

/// The position of a step in its formula.
pub(crate) type Node = usize;

/// An affine function of the factors, about which a normal variable may be spread.
#[derive(Clone, Debug)]
pub(crate) struct Term {
    pub line: Linear,
    pub sd: Var,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Function {
    /// `exp(-x)`.
    Discount,
    Reciprocal,
}

impl Function {
    /// The value and the first two derivatives.
    #[inline(always)]
    pub fn at(self, x: f64) -> [f64; 3] {
        match self {
            Self::Discount => {
                let value = (-x).exp();
                [value, -value, value]
            }
            Self::Reciprocal => [x.recip(), -x.powi(-2), 2.0 * x.powi(-3)],
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Step {
    /// The line of the term at this position.
    Line(usize),
    /// The mean of the greater of a term's normal variable and the floor.
    Floored(usize),
    /// A constant plus these of the formula's weighted parts.
    Sum(f64, Range<usize>),
    Map(Function, Node),
    Product(Node, Node),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Formula {
    pub steps: Vec<Step>,
    pub parts: Vec<(Node, f64)>,
    pub outputs: Vec<Node>,
}

impl Formula {
    pub fn push(&mut self, step: Step) -> Node {
        self.steps.push(step);
        self.steps.len() - 1
    }

    pub fn sum(&mut self, constant: f64, parts: &[(Node, f64)]) -> Node {
        let first = self.parts.len();
        self.parts.extend(parts);
        self.push(Step::Sum(constant, first..self.parts.len()))
    }

    pub fn is_affine(&self) -> bool {
        self.steps.iter().all(|step| matches!(step, Step::Line(_) | Step::Sum(..)))
    }

    /// Each output as a line, if the formula is affine.
    pub fn lines(&self, terms: &[Term], factors: usize) -> Option<Vec<Linear>> {
        let mut lines: Vec<Cow<Linear>> = Vec::with_capacity(self.steps.len());
        for step in &self.steps {
            lines.push(match step {
                Step::Line(term) => Cow::Borrowed(&terms[*term].line),
                Step::Sum(constant, parts) => {
                    let parts = self.parts[parts.clone()].iter();
                    let parts = parts.map(|&(node, weight)| (&lines[node], Var::constant(weight)));
                    let constants = parts.clone().map(|(line, weight)| (line.constant, weight));
                    let loading = |k: usize| {
                        Var::ZERO.plus_dot(parts.clone().map(|(line, w)| (line.loadings[k], w)))
                    };
                    Cow::Owned(Linear {
                        constant: Var::constant(*constant).plus_dot(constants),
                        loadings: (0..factors).map(loading).collect(),
                    })
                }
                _ => return None,
            });
        }
        Some(self.outputs.iter().map(|&node| Linear::clone(&lines[node])).collect())
    }

    /// The value of every step.
    fn run(&self, terms: &[Term], floor: f64, state: &[f64]) -> Vec<f64> {
        let mut values: Vec<f64> = Vec::with_capacity(self.steps.len());
        for step in &self.steps {
            values.push(match *step {
                Step::Line(term) => terms[term].line.at(state),
                Step::Floored(term) => floor + terms[term].censored(floor, state).mean,
                Step::Sum(constant, ref parts) => {
                    let parts = self.parts[parts.clone()].iter();
                    constant + parts.map(|&(node, weight)| weight * values[node]).sum::<f64>()
                }
                Step::Map(function, node) => function.at(values[node])[0],
                Step::Product(a, b) => values[a] * values[b],
            });
        }
        values
    }

    pub fn values(&self, terms: &[Term], floor: f64, state: &[f64]) -> Vec<f64> {
        let values = self.run(terms, floor, state);
        self.outputs.iter().map(|&node| values[node]).collect()
    }

    /// The derivative of one output with respect to each factor.
    pub fn slope(&self, terms: &[Term], floor: f64, state: &[f64], output: usize) -> Vec<f64> {
        let values = self.run(terms, floor, state);
        let (mut by_step, mut slope) = (vec![0.0; values.len()], vec![0.0; state.len()]);
        let mut add = |term: usize, weight: f64| {
            let loadings = slope.iter_mut().zip(&terms[term].line.loadings);
            loadings.for_each(|(entry, loading)| *entry += weight * loading.value());
        };
        by_step[self.outputs[output]] = 1.0;
        for (node, step) in self.steps.iter().enumerate().rev() {
            let by_node = by_step[node];
            match *step {
                Step::Line(term) => add(term, by_node),
                Step::Floored(term) => {
                    add(term, by_node * terms[term].censored(floor, state).chance)
                }
                Step::Sum(_, ref parts) => {
                    let parts = self.parts[parts.clone()].iter();
                    parts.for_each(|&(part, weight)| by_step[part] += by_node * weight);
                }
                Step::Map(function, of) => by_step[of] += by_node * function.at(values[of])[1],
                Step::Product(a, b) => {
                    by_step[a] += by_node * values[b];
                    by_step[b] += by_node * values[a];
                }
            }
        }
        slope
    }
}

impl Term {
    fn censored(&self, floor: f64, state: &[f64]) -> Censored {
        Censored::new(self.line.at(state) - floor, self.sd.value())
    }
}

impl From<Linear> for Term {
    fn from(line: Linear) -> Self {
        Self { line, sd: Var::ZERO }
    }
}
