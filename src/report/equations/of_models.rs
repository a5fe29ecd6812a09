//! An affine model as its equations: the factors, the rates, the noise and the restrictions.

use super::set::{EquationSet, d, dt, equal, restrictions, section};
use crate::model::affine::{Correlation, Dynamics, JumpLaw, Model};
use crate::model::curve::Curve;
use crate::model::expr::Expr;
use crate::model::measurement::Kind;
use crate::report::document::exhibit::{Equation, Section};
use crate::report::notation::expr::{Notation, sum};
use crate::report::notation::math::{Atom, Math, Script};
use crate::report::notation::parse::symbol;
use crate::report::notation::symbols::symbols_of;

struct Writer<'a> {
    model: &'a Model,
    notation: Notation,
}

impl Model {
    pub fn equation_set(&self) -> EquationSet {
        let (parameters, factors) = (self.parameters(), self.factor_names());
        let names: Vec<&str> = parameters.iter().map(|p| p.name.as_str()).chain(factors).collect();
        let writer = Writer { model: self, notation: Notation(symbols_of(&names, &self.symbols)) };
        // The noise of each column is an estimate like any other, and no part of the equations.
        let written = parameters
            .iter()
            .filter(|p| self.declared(&p.name).is_some() || self.fixed.contains(&p.name));
        let held: Vec<_> =
            written.map(|p| (p, self.fixed.contains(&p.name).then(|| self.value(p)))).collect();
        let mut sections = writer.dynamics();
        sections.extend(writer.curves());
        sections.push(restrictions(&writer.notation, &held));
        EquationSet::new(&self.name, sections, writer.notes())
    }
}

impl Writer<'_> {
    /// A process such as `W` that belongs to one factor, under one measure.
    fn own(&self, letter: &str, factor: &str, measure: &str) -> Math {
        let index = match self.model.factors.len() {
            1 => symbol("t"),
            _ => self.notation.symbol(factor) + symbol(",t"),
        };
        symbol(letter).with(Script::Below, index).with(Script::Above, Math::letter_or_word(measure))
    }

    /// The first of these letters that no parameter or factor has.
    fn unused(&self, letters: &[&str]) -> Math {
        let is_free = |math: &Math| self.notation.0.values().all(|taken| taken != math);
        letters.iter().map(|text| symbol(text)).find(is_free).unwrap_or_else(|| symbol("z"))
    }

    fn motion(&self, factor: &Dynamics, drift: &Expr, measure: &str) -> Equation {
        let (notation, name) = (&self.notation, &factor.name);
        let matched =
            self.model.matched.as_ref().filter(|own| measure == "Q" && own.factor == *name);
        let drift = match matched {
            Some(_) => {
                let terms = (!drift.is_zero()).then(|| notation.formula(drift));
                Some(
                    sum(terms.into_iter().chain([symbol("φ(t)")])).bracketed() + Atom::Space + dt(),
                )
            }
            None => (!drift.is_zero()).then(|| notation.times(drift, dt())),
        };
        let shocks = factor.vol.iter().filter(|(_, vol)| !vol.is_zero());
        let shocks = shocks.map(|(on, vol)| notation.times(vol, d(self.own("W", on, measure))));
        let jumps = self.model.jumps_of(name).map(|_| d(self.own("J", name, measure)));
        equal(d(notation.factor(name)), sum(drift.into_iter().chain(shocks).chain(jumps)))
    }

    fn dynamics(&self) -> Vec<Section> {
        let (model, notation) = (self.model, &self.notation);
        let correlation = |Correlation { factors: [a, b], value }: &Correlation| {
            let product = d(self.own("W", a, "")) + Atom::Space + d(self.own("W", b, ""));
            equal(product, notation.times(value, dt()))
        };
        let jumps = model.jumps.iter().flat_map(|own| {
            let laws = match own.p == own.q {
                true => vec![("", &own.p)],
                false => vec![("P", &own.p), ("Q", &own.q)],
            };
            laws.into_iter().flat_map(move |(measure, JumpLaw { rate, size })| {
                [("rate", rate), ("mean", size)].map(|(word, term)| {
                    let left = Math::word(word) + self.own("J", &own.factor, measure).bracketed();
                    equal(left, notation.formula(term))
                })
            })
        });
        vec![
            section(
                "Under the real-world measure P, the factors follow",
                model.factors.iter().map(|x| self.motion(x, &x.p, "P")),
            ),
            section(
                "Under the pricing measure Q, they follow",
                model.factors.iter().map(|x| self.motion(x, &x.q, "Q")),
            ),
            section(
                "The Brownian motions are independent, except that",
                model.correlations.iter().map(correlation),
            ),
            section(
                "The jumps have exponential sizes. Their rate a year and their mean size are",
                jumps,
            ),
        ]
    }

    /// `None` where the rate is a factor that has its letter already.
    fn short_rate(&self, rate: &Expr) -> Option<Equation> {
        let (notation, at_t) = (&self.notation, |math: Math| math.with(Script::Below, symbol("t")));
        let right = notation.formula(rate);
        let right = match &self.model.bound {
            None if right == at_t(symbol("r")) => return None,
            None => right,
            Some(bound) => {
                let level = match bound.dated {
                    Some(_) => at_t(symbol("underline{r}")),
                    None => notation.formula(&bound.level),
                };
                Math::word("max") + (level + symbol(",") + Atom::Space + right).bracketed()
            }
        };
        Some(equal(at_t(self.unused(&["r", "i", "r^{short}"])), right))
    }

    fn curves(&self) -> Vec<Section> {
        let (model, notation) = (self.model, &self.notation);
        let labelled =
            |letter: &str, name: &str| symbol(letter).with(Script::Above, Math::word(name));
        let rates = |keep: fn(&Curve) -> bool| {
            let all = model.curves.iter().enumerate().filter(move |(_, curve)| keep(curve));
            all.filter_map(|(k, curve)| Some((k, curve, curve.rate.as_ref()?)))
        };
        let spreads = rates(Curve::is_spread).map(|(k, curve, rate)| {
            let shift = model.shift_of(k).map(|_| labelled("ψ", &curve.name) + symbol("(t)"));
            equal(
                labelled("s_t", &curve.name),
                sum([notation.formula(rate)].into_iter().chain(shift)),
            )
        });
        let real = rates(|curve| curve.is_real)
            .map(|(_, _, rate)| equal(labelled("r_t", "real"), notation.formula(rate)));
        let observed = rates(|curve| !curve.has_maturities())
            .map(|(_, curve, rate)| equal(labelled("y_t", &curve.name), notation.formula(rate)));
        let noise = rates(|_| true).map(|(k, curve, _)| {
            let name = if k == 0 { Math::default() } else { Math::word(&curve.name) };
            let mut error = symbol("ε_t").with(Script::Above, name.clone());
            let mut own = symbol("σ^ε").with(Script::Below, name);
            if curve.has_maturities() {
                (error, own) = (error + symbol("(τ)"), own.with(Script::Below, symbol("τ")));
            }
            let level = curve.noise.as_ref().map_or(own, |noise| notation.formula(noise));
            equal(Math::word("sd") + error.bracketed(), level)
        });
        let short_rate = model.curves[0].rate.as_ref().and_then(|rate| self.short_rate(rate));
        vec![
            section("The short rate is", short_rate),
            section("The real short rate is", real),
            section("The short spreads over the risk-free rate are", spreads),
            section("The observed series are, before their errors,", observed),
            section(
                "The errors of measurement ε, at any maturity τ, are independent and normal, with",
                noise,
            ),
        ]
    }

    fn notes(&self) -> Vec<String> {
        let model = self.model;
        let is_plain = |rate: &Expr| self.short_rate(rate).is_none();
        let factor = model.curves[0].rate.as_ref().filter(|rate| is_plain(rate));
        let dated = model.bound.as_ref().filter(|bound| bound.dated.is_some());
        let quotes = model.curves.iter().filter_map(|curve| match &curve.kind {
            Kind::Survey(survey) => {
                Some(format!("The survey {} is {}.", curve.name, survey.describe()))
            }
            kind => {
                let quotes = kind.convention()?.describe(curve.is_spread())?;
                Some(format!("The data of {} are {quotes}.", curve.name))
            }
        });
        let notes = factor.map(|_| "The short rate is the factor r.".to_owned()).into_iter();
        let notes =
            notes.chain(dated.map(|bound| format!("The lower bound is {}.", bound.describe())));
        notes.chain(quotes).chain(model.conventions()).collect()
    }
}
