//! Arithmetic on numbers, parameters and factors, kept as a tree.

use std::fmt;
use std::ops::{Add, Div, Mul, Neg, Sub};
use std::sync::Arc;

use super::parameter::Parameter;
use crate::error::{Result, ensure};
use crate::math::operator::Binary;
use crate::math::tape::Var;

/// Bounds the recursion over a tree, and the cost of one that a loop keeps doubling.
const MAX_NODES: usize = 2000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Unary {
    Negate,
    Exp,
    Log,
    Sqrt,
    Abs,
}

#[derive(Debug, PartialEq)]
pub(crate) enum Node {
    Number(f64),
    Parameter(Parameter),
    Factor(String),
    Unary(Unary, Expr),
    Binary(Binary, Expr, Expr),
}

#[derive(Clone, Debug)]
pub(crate) struct Expr {
    node: Arc<Node>,
    nodes: usize,
    has_factor: bool,
}

impl Unary {
    pub const ALL: [Self; 5] = [Self::Negate, Self::Exp, Self::Log, Self::Sqrt, Self::Abs];

    pub fn symbol(self) -> &'static str {
        match self {
            Self::Negate => "-",
            Self::Exp => "exp",
            Self::Log => "log",
            Self::Sqrt => "sqrt",
            Self::Abs => "abs",
        }
    }

    pub fn apply(self, x: Var) -> Var {
        match self {
            Self::Negate => -x,
            Self::Exp => x.exp(),
            Self::Log => x.ln(),
            Self::Sqrt => x.sqrt(),
            Self::Abs if x.value() < 0.0 => -x,
            Self::Abs => x,
        }
    }
}

impl Expr {
    fn new(node: Node) -> Self {
        let (below, has_factor) = match &node {
            Node::Number(_) | Node::Parameter(_) => (0, false),
            Node::Factor(_) => (0, true),
            Node::Unary(_, x) => (x.nodes, x.has_factor),
            Node::Binary(_, a, b) => (a.nodes + b.nodes, a.has_factor || b.has_factor),
        };
        Self { node: Arc::new(node), nodes: below + 1, has_factor }
    }

    pub fn factor(name: &str) -> Self {
        Self::new(Node::Factor(name.to_owned()))
    }

    pub fn unary(operation: Unary, x: Self) -> Self {
        match (operation, x.node()) {
            (_, Node::Number(x)) => operation.apply(Var::constant(*x)).value().into(),
            (Unary::Negate, Node::Unary(Unary::Negate, inner)) => inner.clone(),
            _ => Self::new(Node::Unary(operation, x)),
        }
    }

    /// Drops zeros and ones, so that a restricted matrix leaves no trace in the equations.
    pub fn binary(operation: Binary, a: Self, b: Self) -> Self {
        use Binary::{Add, Divide, Multiply, Power, Subtract};
        match (operation, a.number(), b.number()) {
            (_, Some(a), Some(b)) => {
                operation.apply(Var::constant(a), Var::constant(b)).value().into()
            }
            (Add, Some(0.0), _) | (Multiply, Some(1.0), _) | (Multiply, _, Some(0.0)) => b,
            (Add | Subtract, _, Some(0.0)) | (Multiply | Divide | Power, _, Some(1.0)) => a,
            (Multiply | Divide, Some(0.0), _) => a,
            (Subtract, Some(0.0), _) | (Multiply, Some(-1.0), _) => -b,
            (Multiply, _, Some(-1.0)) => -a,
            _ => Self::new(Node::Binary(operation, a, b)),
        }
    }

    /// Refuses a tree that is too large, or that has just become a number that is not finite.
    pub fn checked(self) -> Result<Self> {
        ensure!(self.nodes <= MAX_NODES, "an expression may have at most {MAX_NODES} terms");
        ensure!(
            self.number().is_none_or(f64::is_finite),
            "an expression needs finite numbers, not {self}"
        );
        Ok(self)
    }

    pub fn node(&self) -> &Node {
        &self.node
    }

    pub fn number(&self) -> Option<f64> {
        if let Node::Number(value) = self.node() { Some(*value) } else { None }
    }

    pub fn is_zero(&self) -> bool {
        self.number() == Some(0.0)
    }

    pub fn has_factor(&self) -> bool {
        self.has_factor
    }

    /// Calls `visit` on each number, parameter and factor, from left to right.
    pub fn leaves<'a>(&'a self, visit: &mut impl FnMut(&'a Node)) {
        match self.node() {
            Node::Unary(_, x) => x.leaves(visit),
            Node::Binary(_, a, b) => {
                a.leaves(visit);
                b.leaves(visit);
            }
            leaf => visit(leaf),
        }
    }

    /// With repeats.
    pub fn parameters(&self) -> Vec<&Parameter> {
        let mut found = Vec::new();
        self.leaves(&mut |leaf| {
            if let Node::Parameter(parameter) = leaf {
                found.push(parameter);
            }
        });
        found
    }

    /// The square, taken factor by factor so that a standard deviation shows up as a variance.
    pub fn squared(&self) -> Self {
        match self.node() {
            Node::Unary(Unary::Negate, x) => x.squared(),
            Node::Unary(Unary::Sqrt, x) => x.clone(),
            Node::Binary(operation @ (Binary::Multiply | Binary::Divide), a, b) => {
                Self::binary(*operation, a.squared(), b.squared())
            }
            _ => Self::binary(Binary::Power, self.clone(), 2.0.into()),
        }
    }

    /// How tightly the outermost operation binds when printed.
    fn precedence(&self) -> u8 {
        match self.node() {
            Node::Binary(Binary::Add | Binary::Subtract, ..) => 1,
            Node::Binary(Binary::Multiply | Binary::Divide, ..) => 2,
            Node::Unary(Unary::Negate, _) => 2,
            Node::Number(value) if *value < 0.0 => 2,
            Node::Binary(Binary::Power, ..) => 3,
            _ => 4,
        }
    }

    fn within(&self, precedence: u8) -> String {
        if self.precedence() < precedence { format!("({self})") } else { self.to_string() }
    }

    /// The text of the expression as a factor of a product.
    pub fn as_coefficient(&self) -> String {
        self.within(2)
    }
}

impl PartialEq for Expr {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.node, &other.node) || self.node == other.node
    }
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.node() {
            // Adding zero turns -0 into 0.
            Node::Number(value) => write!(f, "{}", value + 0.0),
            Node::Parameter(Parameter { name, .. }) | Node::Factor(name) => {
                match name.contains(' ') {
                    true => write!(f, "\"{name}\""),
                    false => f.write_str(name),
                }
            }
            Node::Unary(Unary::Negate, x) => write!(f, "-{}", x.within(4)),
            Node::Unary(function, x) => write!(f, "{}({x})", function.symbol()),
            Node::Binary(operation, a, b) => {
                let (left, right) = match operation {
                    Binary::Add => (1, 1),
                    Binary::Subtract => (1, 2),
                    Binary::Multiply | Binary::Divide => (2, 3),
                    Binary::Power => (4, 4),
                };
                write!(f, "{} {} {}", a.within(left), operation.symbol(), b.within(right))
            }
        }
    }
}

impl From<f64> for Expr {
    fn from(value: f64) -> Self {
        Self::new(Node::Number(value))
    }
}

impl From<Parameter> for Expr {
    fn from(parameter: Parameter) -> Self {
        Self::new(Node::Parameter(parameter))
    }
}

impl Neg for Expr {
    type Output = Self;
    fn neg(self) -> Self {
        Self::unary(Unary::Negate, self)
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident, $operation:expr) => {
        impl $trait for Expr {
            type Output = Self;
            fn $method(self, other: Self) -> Self {
                Self::binary($operation, self, other)
            }
        }
    };
}

operator!(Add, add, Binary::Add);
operator!(Sub, sub, Binary::Subtract);
operator!(Mul, mul, Binary::Multiply);
operator!(Div, div, Binary::Divide);
