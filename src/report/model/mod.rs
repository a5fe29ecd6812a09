//! A model as its equations and parameter values.

mod scenarios;
mod tables;

use std::fmt;

use super::notation::symbols::Given;
use super::result::{Maker, Report, Warns};
use crate::data::panel::RISK_FREE;
use crate::data::table::{Format, Table};
use crate::model::affine::{DEFAULT_PASSES, Dynamics, JumpLaw, Model, Truncation};
use crate::model::equations::Equations;
use crate::model::expr::{Expr, Node};
use crate::model::measurement::Kind;
use crate::words;

/// The drift in brackets unless it is a single name or number.
fn equation(factor: &Dynamics, drift: &Expr, jumps: Option<&JumpLaw>) -> String {
    let drift = match drift.node() {
        _ if drift.is_zero() => None,
        Node::Unary(..) | Node::Binary(..) => Some(format!("({drift}) dt")),
        _ => Some(format!("{drift} dt")),
    };
    let shocks = factor.vol.iter().filter(|(_, vol)| !vol.is_zero());
    let shocks = shocks.map(|(shock, vol)| format!("{} dW_{shock}", vol.as_coefficient()));
    let terms: Vec<String> = drift
        .into_iter()
        .chain(shocks)
        .chain(jumps.map(|_| format!("dJ_{}", factor.name)))
        .collect();
    let sum = if terms.is_empty() { "0".to_owned() } else { terms.join(" + ") };
    let law = jumps.map(|JumpLaw { rate, size }| {
        format!("\n    J_{}: exponential jumps, at the rate {rate} and of mean {size}", factor.name)
    });
    format!("d {} = {sum}{}", factor.name, law.unwrap_or_default())
}

impl Model {
    fn write_equations(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.factors.is_empty() {
            let jumps = |x: &Dynamics| self.jumps_of(&x.name);
            f.write_str("\nUnder P:")?;
            self.factors
                .iter()
                .try_for_each(|x| write!(f, "\n  {}", equation(x, &x.p, jumps(x).map(|j| &j.p))))?;
            f.write_str("\nUnder Q:")?;
            self.factors
                .iter()
                .try_for_each(|x| write!(f, "\n  {}", equation(x, &x.q, jumps(x).map(|j| &j.q))))?;
        }
        for correlation in &self.correlations {
            let [first, second] = &correlation.factors;
            write!(f, "\nCorrelation of dW_{first} and dW_{second}: {}", correlation.value)?;
        }
        for curve in &self.curves {
            let Some(rate) = &curve.rate else { continue };
            let (noise, scope) = match &curve.noise {
                Some(noise) => (noise.to_string(), " in every column"),
                None => (curve.noise_pattern(), ", one for each column"),
            };
            let (name, scope) = (&curve.name, if curve.has_maturities() { scope } else { "" });
            match &curve.kind {
                Kind::Observed => write!(f, "\nObserved series {name}: {rate}")?,
                Kind::Survey(survey) => write!(f, "\nSurvey {name}: {}", survey.describe())?,
                _ if curve.is_real => write!(f, "\nReal short rate: {rate}")?,
                _ if name != RISK_FREE => write!(f, "\nShort spread of {name}: {rate}")?,
                _ => match &self.bound {
                    Some(bound) => {
                        write!(f, "\nShadow rate: {rate}\n  Lower bound: {}", bound.describe())?
                    }
                    None => write!(f, "\nShort rate: {rate}")?,
                },
            }
            if let Some(quotes) =
                curve.kind.convention().and_then(|how| how.describe(curve.is_spread()))
            {
                write!(f, "\n  Quoted as {quotes}")?;
            }
            write!(f, "\n  Noise: {noise}{scope}")?;
            if curve.noise.is_none() && !curve.bonds.is_empty() {
                write!(f, "; noise_{name} for all bonds")?;
            }
        }
        self.conventions().iter().try_for_each(|sentence| write!(f, "\n{sentence}"))
    }

    /// What the equations do not show, in sentences.
    pub(super) fn conventions(&self) -> Vec<String> {
        let mut all = Vec::from_iter(self.matched.as_ref().map(|matched| {
            let ago = match matched.elapsed {
                0.0 => String::new(),
                years => format!(" of {years} years ago"),
            };
            format!(
                "Under Q the drift of {} has a further term in time, which matches a zero curve{ago}.",
                matched.factor
            )
        }));
        all.extend((0..self.curves.len()).filter_map(|curve| self.describe_shift(curve)));
        if self.truncation == Truncation::Prediction {
            all.push(
                "A filtered square-root factor that would turn negative keeps its prediction."
                    .into(),
            );
        }
        if self.passes != DEFAULT_PASSES {
            all.push(format!("The extended filter takes {}.", self.describe_passes()));
        }
        if let Some(years) = self.initial_horizon {
            all.push(format!("The first date's covariance is that of {years} years."));
        }
        for (factor, mean) in Equations::of(self).iter().flat_map(|own| &own.unit_roots) {
            let name = &self.factors[*factor].name;
            all.push(format!(
                "Under P {name} has a unit root, and its mean on the first date is {mean}."
            ));
        }
        if !self.convexity {
            all.push("Yields leave out the no-arbitrage term.".into());
        }
        all
    }

    pub fn describe_passes(&self) -> String {
        format!("{} pass{}", self.passes, if self.passes == 1 { "" } else { "es" })
    }

    /// Names the factors that break the Feller condition, if any do.
    pub fn feller_note(&self) -> Option<String> {
        let ratios = self.feller_ratios().ok()?.into_iter().filter(|&(_, ratio)| ratio < 1.0);
        let broken: Vec<String> =
            ratios.map(|(name, ratio)| format!("{name} ({ratio:.2})")).collect();
        (!broken.is_empty()).then(|| {
            format!("The Feller ratio is below 1, so these factors can touch zero: {}. Prices and simulations allow for that.", words::list(broken))
        })
    }

    pub fn parameter_table(&self) -> Table {
        let parameters = self.parameters();
        let notes = parameters.iter().map(|parameter| {
            if self.fixed.contains(&parameter.name) {
                Some("fixed".to_owned())
            } else {
                parameter.range()
            }
        });
        Table::new(&self.name)
            .with("parameter", Format::Plain, parameters.iter().map(|p| p.name.as_str()))
            .with("value", Format::Plain, parameters.iter().map(|p| self.value(p)))
            .with("note", Format::Plain, notes)
    }
}

impl Report for Model {
    const NAME: &'static str = "model";
    const EXPORT: Maker<Self, Table> = Some(|model| Ok(model.parameter_table()));
    const SYMBOLS: fn(&Self) -> Given = |model| model.symbols.clone();
    const WARNINGS: fn(&Self) -> Vec<String> = Self::shift_warnings;

    fn write(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)?;
        self.write_equations(f)?;
        let table = Table { title: String::new(), ..self.parameter_table() };
        if table.rows() > 0 {
            write!(f, "\n{table}")?;
        }
        self.feller_note().map_or(Ok(()), |note| write!(f, "\nNote: {note}"))
    }
}

impl Report for Expr {
    const NAME: &'static str = "expression";
    const WARNS: Warns = Warns::Never;

    fn write(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self}")
    }
}
