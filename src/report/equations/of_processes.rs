//! The law of one series as its equations.

use super::set::{EquationSet, d, dt, equal, restrictions, section};
use crate::diffusion::process::{Law, Process};
use crate::model::expr::{Expr, Node, Unary};
use crate::report::document::exhibit::Equation;
use crate::report::notation::expr::{Notation, sum};
use crate::report::notation::math::{Atom, Math};
use crate::report::notation::parse::symbol;
use crate::report::notation::symbols::symbols_of;

impl Process {
    pub fn equation_set(&self) -> EquationSet {
        let level = self.level_name();
        let names: Vec<&str> = self.names().chain([level]).collect();
        let notation = Notation(symbols_of(&names, &self.all_symbols()));
        let state = match self.law.in_logs() {
            true => Expr::unary(Unary::Log, Expr::factor(level)),
            false => Expr::factor(level),
        };
        let own = |k: usize| Expr::from(self.settings[k].parameter.clone());
        let (drift, vol) = match &self.law {
            Law::Euler { drift, vol } => (drift.clone(), vol.clone()),
            _ => (own(0) * (own(1) - state.clone()), own(2)),
        };
        let terms = [(drift, dt()), (vol, d(symbol("W_t")))].into_iter();
        let terms =
            terms.filter(|(term, _)| !term.is_zero()).map(|(term, by)| notation.times(&term, by));
        let jumps = self.law.jumps().map(|_| d(symbol("J_t")));
        let gap =
            Math(Vec::from_iter(matches!(state.node(), Node::Unary(..)).then_some(Atom::Space)));
        let motion = equal(d(gap + notation.formula(&state)), sum(terms.chain(jumps)));

        let (mut of_jumps, mut notes) = (Vec::new(), Vec::new());
        if let Some(jumps) = self.law.jumps() {
            let (up, down) =
                if jumps.asymmetric { ("jump_up", "jump_down") } else { ("jump", "jump") };
            let sizes = notation.symbol(up)
                + symbol(",")
                + Atom::Space
                + symbol("-")
                + notation.symbol(down);
            of_jumps = vec![
                equal(Math::word("rate") + symbol("(J_t)"), notation.symbol("intensity")),
                Equation(
                    symbol("Δ") + symbol("J_t"),
                    Math::from(Atom::Operator('∈')) + sizes.between('{', '}'),
                ),
            ];
            notes.extend(
                jumps.same_sign.then(|| "The jumps of one period share their sign.".to_owned()),
            );
        }
        if matches!(self.law, Law::Euler { .. }) {
            notes.push("It is taken in Euler steps.".into());
        }
        let held =
            self.settings.iter().map(|own| (&own.parameter, own.value.filter(|_| own.fixed)));
        let sections = vec![
            section("The series follows", [motion]),
            section("Jumps go up and down with equal chances:", of_jumps),
            restrictions(&notation, &held.collect::<Vec<_>>()),
        ];
        EquationSet::new(&self.name, sections, notes)
    }
}
