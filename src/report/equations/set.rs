//! A set of equations as a result, and what models and processes both write.

use std::fmt;

use crate::model::parameter::Parameter;
use crate::report::document::exhibit::{Body, Equation, Exhibit, Section};
use crate::report::document::{latex, printout};
use crate::report::notation::expr::{Notation, number};
use crate::report::notation::math::{Atom, Math};
use crate::report::notation::parse::symbol;
use crate::report::result::{Maker, Report};

#[derive(Clone)]
pub(crate) struct EquationSet(Exhibit);

impl Report for EquationSet {
    const NAME: &'static str = "equation_set";
    const EXHIBIT: Maker<Self, Exhibit> = Some(|equations| Ok(equations.0.clone()));
    const SAVING_ADVICE: &'static str = "equations save as .tex, .md or .html";

    fn write(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let latex = latex::document(std::slice::from_ref(&self.0), &latex::Style::default());
        printout::write(f, latex.trim_end(), || self.0.clone())
    }
}

impl EquationSet {
    pub(super) fn new(title: &str, mut sections: Vec<Section>, notes: Vec<String>) -> Self {
        sections.retain(|section| !section.equations.is_empty());
        Self(Exhibit { title: title.to_owned(), body: Body::Equations(sections), notes })
    }
}

pub(super) fn section(lead: &str, equations: impl IntoIterator<Item = Equation>) -> Section {
    Section { lead: lead.to_owned(), equations: equations.into_iter().collect() }
}

pub(super) fn equal(left: Math, right: Math) -> Equation {
    Equation(left, Math::from(Atom::Operator('=')) + right)
}

pub(super) fn d(math: Math) -> Math {
    symbol("d") + math
}

pub(super) fn dt() -> Math {
    d(symbol("t"))
}

/// The limits of the free parameters, and the values of the held ones.
pub(super) fn restrictions(notation: &Notation, all: &[(&Parameter, Option<f64>)]) -> Section {
    let mut groups: Vec<(Math, Vec<Math>)> = Vec::new();
    for &(Parameter { name, lower, upper, .. }, held) in all {
        let relation = |sign, math| Math::from(Atom::Operator(sign)) + math;
        let condition = match (held, lower.is_finite(), upper.is_finite()) {
            (Some(value), ..) => relation('=', number(value)),
            (_, true, true) => {
                relation('∈', (number(*lower) + symbol(",") + number(*upper)).between('[', ']'))
            }
            (_, true, false) => relation('≥', number(*lower)),
            (_, false, true) => relation('≤', number(*upper)),
            (_, false, false) => continue,
        };
        let has_room = |names: &[Math]| names.iter().map(Math::width).sum::<f64>() < 20.0;
        match groups.iter_mut().find(|(known, names)| *known == condition && has_room(names)) {
            Some((_, names)) => names.push(notation.symbol(name)),
            None => groups.push((condition, vec![notation.symbol(name)])),
        }
    }
    let comma = symbol(",") + Atom::Space;
    let equation = |(condition, names)| Equation(Math::joined(names, &comma), condition);
    section("The parameters satisfy", groups.into_iter().map(equation))
}
