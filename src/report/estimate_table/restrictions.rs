//! Whether a model restricts a parameter of another, or merely lacks it.
//!
//! It restricts it if its equations have a number in each place where the other's have the parameter.

use std::collections::BTreeMap;

use crate::model::affine::Model;
use crate::model::equations::Equations;
use crate::model::expr::{Expr, Node};

/// Each entry of a model's equations, by its kind and the names of its row and column.
#[derive(Default)]
pub(super) struct Places(BTreeMap<(&'static str, String, String), Expr>);

impl Places {
    pub fn of(model: &Model) -> Self {
        let Ok(equations) = Equations::of(model) else { return Self::default() };
        let (mut places, names) = (BTreeMap::new(), model.factor_names());
        let mut put = |kind, row: &str, column: &str, entry: &Expr| {
            places.insert((kind, row.to_owned(), column.to_owned()), entry.clone());
        };
        let zero = Expr::from(0.0);
        for (i, row) in model.factors.iter().enumerate() {
            put("constant p", &row.name, "", &equations.p.constant[i]);
            put("constant q", &row.name, "", &equations.q.constant[i]);
            for (j, &column) in names.iter().enumerate() {
                let (k, vol) = (i * names.len() + j, row.vol.iter().find(|(on, _)| on == column));
                put("speed p", &row.name, column, &equations.p.speed[k]);
                put("speed q", &row.name, column, &equations.q.speed[k]);
                put("correlation", &row.name, column, &equations.correlation[k]);
                put("volatility", &row.name, column, vol.map_or(&zero, |(_, vol)| vol));
            }
        }
        for k in model.observables() {
            for (column, entry) in std::iter::once(&"").chain(&names).zip(&equations.rates[k]) {
                put("rate", &model.curves[k].name, column, entry);
            }
        }
        if let Some(bound) = model.bound.as_ref().filter(|bound| bound.dated.is_none()) {
            put("bound", "", "", &bound.level);
        }
        Self(places)
    }

    /// The number that this model has for a parameter of the other.
    pub fn restriction(&self, parameter: &str, other: &Self) -> Option<f64> {
        let is_it =
            |entry: &Expr| matches!(entry.node(), Node::Parameter(p) if p.name == parameter);
        let places = other.0.iter().filter(|(_, entry)| is_it(entry));
        let mut numbers = places.map(|(place, _)| self.0.get(place)?.number());
        let first = numbers.next()??;
        numbers.all(|number| number == Some(first)).then_some(first + 0.0)
    }
}
