//! A fit's dynamics under P as papers print them: K^P with its errors, and beside it θ^P and Σ.
//!
//! ```text
//! dX = K^P (θ^P - X) dt + Σ dW.
//! ```
//!
//! An entry that is a function of parameters has its error from the delta method.

use super::shown::Shown;
use super::source::Source;
use super::table::{EstimateTable, Look};
use crate::error::Result;
use crate::estimate::estimated::Estimated;
use crate::estimate::fit::Fit;
use crate::estimate::uncertainty::Precision;
use crate::inference::law::Law;
use crate::inference::variants::{Method, Variants};
use crate::inference::varied::Varied;
use crate::interrupt::Interrupt;
use crate::model::affine::{Dynamics, Model};
use crate::model::equations::Equations;
use crate::model::expr::{Expr, Node};
use crate::model::program::{Binding, Program};
use crate::model::unit_roots::centre;
use crate::report::document::exhibit::Entry;
use crate::report::notation::parse::symbol;
use crate::report::notation::symbols::symbols_of;

fn value_of(model: &Model, expr: &Expr) -> f64 {
    let program = Program::compile(std::iter::once(expr), |p| Binding::Value(model.value(p)));
    program.run(&[])[0].value()
}

impl Model {
    /// The parameters `θ`, if the drift is written with them and they are its long-run means.
    fn written_means(&self) -> Option<Vec<Expr>> {
        let mean = |(factor, mean): (&Dynamics, f64)| {
            let own = self.factors.iter().find_map(|other| centre(&other.p, &factor.name))?;
            ((self.value(own) - mean).abs() < 1e-8).then(|| own.clone().into())
        };
        self.factors.iter().zip(self.long_run_mean().ok()?).map(mean).collect()
    }

    /// The diagonal of `Σ`, if the factors are Gaussian and it has nothing else.
    fn own_volatilities(&self) -> Option<Vec<Expr>> {
        let own = |factor: &Dynamics| match &factor.vol[..] {
            [(shock, vol)] if *shock == factor.name && !vol.has_factor() => Some(vol.clone()),
            _ => None,
        };
        self.correlations.is_empty().then(|| self.factors.iter().map(own).collect())?
    }
}

impl Fit {
    /// `warnings` are those that the fit has in a script.
    pub fn speed_table(
        &self,
        look: Look,
        warnings: Vec<String>,
        interrupt: &Interrupt,
    ) -> Result<EstimateTable> {
        let (model, names) = (self.model(), self.model().factor_names());
        let (speeds, symbols) = (Equations::of(model)?.p.speed, symbols_of(&names, &model.symbols));
        let factor = |&name: &&str| Entry::symbol(name, symbols[name].clone());
        let mut headings: Vec<Entry> = names.iter().map(factor).collect();
        let mut entries: Vec<Vec<Expr>> = speeds.chunks(names.len()).map(<[_]>::to_vec).collect();
        let further =
            [("theta", "θ^P", model.written_means()), ("sigma", "σ", model.own_volatilities())];
        for (name, text, column) in further {
            let Some(column) = column.filter(|_| !names.contains(&name)) else { continue };
            headings.push(Entry::symbol(name, symbol(text)));
            entries.iter_mut().zip(column).for_each(|(row, entry)| row.push(entry));
        }

        let variants = std::cell::LazyCell::new(|| {
            let make = |values: &[f64], _: &[f64]| self.model_at(values);
            Variants::new(&Law::of(self).ok()?, 0, Method::Delta, interrupt, &make).ok()
        });
        let error = |entry: &Expr| {
            let Variants { members, plan } = variants.as_ref()?;
            let figures: Vec<_> = members.iter().map(|own| vec![value_of(own, entry)]).collect();
            Some(plan.scatter(&figures).ok()?.sd(0)).filter(|&error| error > 0.0)
        };
        let shown = |entry: &Expr| self.shown(entry, &error);
        let rows: Vec<_> = entries.iter().map(|row| row.iter().map(shown).collect()).collect();
        interrupt.check()?;
        let source = Source::of_fit(self);
        let mut notes = vec![format!("Sample: {}.", self.paths.filtered.span())];
        notes.extend(source.notes);
        Ok(EstimateTable {
            title: format!("{}. Dynamics under P", self.name()),
            corner: Entry::symbol("K^P", symbol("K^P")),
            rows: names.iter().map(factor).zip(rows).collect(),
            headings,
            measures: Vec::new(),
            errors: format!(
                "Each row is the equation of one factor, with {} in parentheses.",
                source.errors.unwrap_or_default()
            ),
            notes: vec![notes.join(" ")],
            warnings,
            look,
            is_matrix: true,
        })
    }

    fn shown(&self, entry: &Expr, error: &dyn Fn(&Expr) -> Option<f64>) -> Shown {
        let names: Vec<&String> = entry.parameters().into_iter().map(|p| &p.name).collect();
        let mut involved = self.estimates.iter().filter(|estimate| names.contains(&&estimate.name));
        let value = value_of(self.model(), entry);
        match (entry.node(), involved.clone().next()) {
            (_, None) => Shown::Restricted(value + 0.0),
            (Node::Parameter(_), Some(estimate)) => estimate.into(),
            _ if involved.all(|e| e.precision == Precision::Fixed) => {
                Shown::Bare(value, Some("fixed"))
            }
            _ => error(entry)
                .map_or(Shown::Bare(value, Some("no error")), |e| Shown::normal(value, e)),
        }
    }
}
