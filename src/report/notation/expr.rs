//! A model's expressions as formulas, with the brackets that they need and no others.

use std::collections::BTreeMap;

use super::math::{Atom, Math, Script};
use crate::math::operator::Binary;
use crate::model::expr::{Expr, Node, Unary};

/// A line cannot break within a fraction or under a root, so a wider one is written in line.
const WIDEST: f64 = 30.0;

const MINUS: Atom = Atom::Sign('−');

/// The symbol of each parameter and factor.
pub(crate) struct Notation(pub BTreeMap<String, Math>);

/// To eight digits, which hides the rounding error of the script's arithmetic.
pub(crate) fn number(value: f64) -> Math {
    let size: f64 = format!("{:.7e}", value.abs()).parse().unwrap_or(value.abs());
    let sign = Math(Vec::from_iter((value < 0.0).then_some(MINUS)));
    let scientific = format!("{size:e}");
    match scientific.split_once('e').filter(|_| size != 0.0 && !(1e-6..1e9).contains(&size)) {
        Some((digits, exponent)) => {
            (sign + Math::word(digits) + Atom::Operator('×') + Math::word("10"))
                .with(Script::Above, number(exponent.parse().unwrap_or_default()))
        }
        None => sign + Math::word(&size.to_string()),
    }
}

fn is_negative(math: &Math) -> bool {
    math.0.first() == Some(&MINUS)
}

/// Without terms it is zero.
pub(crate) fn sum(terms: impl IntoIterator<Item = Math>) -> Math {
    let plus = |all: Math, mut term: Math| match is_negative(&term) {
        true => all + Atom::Operator('−') + Math(term.0.split_off(1)),
        false => all + Atom::Operator('+') + term,
    };
    terms.into_iter().reduce(plus).unwrap_or_else(|| number(0.0))
}

fn is_sum(expr: &Expr) -> bool {
    matches!(expr.node(), Node::Binary(Binary::Add | Binary::Subtract, ..))
}

impl Notation {
    pub fn symbol(&self, name: &str) -> Math {
        self.0.get(name).cloned().unwrap_or_else(|| Math::word(name))
    }

    /// At the time t. One that has only a name is X, with that name above.
    pub fn factor(&self, name: &str) -> Math {
        let own = match self.symbol(name) {
            word if matches!(word.0[..], [Atom::Word(_)]) => {
                Math::from(Atom::Letter('X')).with(Script::Above, word)
            }
            symbol => symbol,
        };
        own.with(Script::Below, Atom::Letter('t').into())
    }

    pub fn formula(&self, expr: &Expr) -> Math {
        match expr.node() {
            Node::Number(value) => number(*value),
            Node::Parameter(parameter) => self.symbol(&parameter.name),
            Node::Factor(name) => self.factor(name),
            Node::Unary(Unary::Negate, x) => Math::from(MINUS) + self.after_sign(x),
            Node::Unary(Unary::Abs, x) => self.formula(x).between('|', '|'),
            Node::Unary(Unary::Sqrt, x) => match self.formula(x) {
                short if short.width() <= WIDEST => Atom::Root(short).into(),
                long => long.bracketed().with(Script::Above, Math::word("0.5")),
            },
            Node::Unary(function, x) => Math::word(function.symbol()) + self.formula(x).bracketed(),
            Node::Binary(Binary::Add, a, b) => sum([self.formula(a), self.formula(b)]),
            Node::Binary(Binary::Subtract, a, b) => {
                self.formula(a) + Atom::Operator('−') + self.after_sign(b)
            }
            Node::Binary(Binary::Multiply, a, b) => self.times(a, self.after_sign(b)),
            Node::Binary(Binary::Divide, a, b) => match [a, b].map(|x| self.formula(x)) {
                [top, bottom] if top.width().max(bottom.width()) <= WIDEST => {
                    Atom::Fraction(top, bottom).into()
                }
                [top, bottom] => (top.as_unit() + Atom::Sign('/') + bottom.as_unit()).bracketed(),
            },
            Node::Binary(Binary::Power, a, b) => {
                let base = self.formula(a);
                let is_closed = match (a.node(), &base.0[..]) {
                    (Node::Unary(Unary::Abs, _), _) | (_, [Atom::Letter(_) | Atom::Word(_)]) => {
                        true
                    }
                    (_, [Atom::Letter(_), Atom::Scripts { above, .. }]) => above.is_empty(),
                    _ => false,
                };
                if is_closed { base } else { base.bracketed() }.with(Script::Above, self.formula(b))
            }
        }
    }

    /// The product of an expression and what follows it.
    pub fn times(&self, coefficient: &Expr, next: Math) -> Math {
        let left = match coefficient.number() {
            Some(1.0) => return next,
            Some(-1.0) => return Math::from(MINUS) + next,
            _ if is_sum(coefficient) => self.formula(coefficient).bracketed(),
            _ => self.formula(coefficient),
        };
        // Side by side, two numbers would read as one, and a number and a fraction as their sum.
        let needs_dot = match next.0.first() {
            Some(Atom::Word(text)) => text.starts_with(|c: char| c.is_ascii_digit()),
            other => matches!(other, Some(Atom::Fraction(..))),
        };
        left + if needs_dot { Atom::Operator('·') } else { Atom::Space } + next
    }

    /// As it stands after a minus, or as the second term of a product.
    fn after_sign(&self, expr: &Expr) -> Math {
        let math = self.formula(expr);
        if is_sum(expr) || is_negative(&math) { math.bracketed() } else { math }
    }
}
