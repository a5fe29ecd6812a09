//! Copulas, which portfolios take as their model.

use std::sync::Arc;

use rhai::Dynamic;

use crate::credit::copula::model::{Class, Copula, Marginal, Tails};
use crate::error::{Result, ensure};
use crate::instruments::swaps::credit_curve::CreditCurve;
use crate::instruments::swaps::credit_curves::CreditCurves;
use crate::script::convert::{FromScript, Named, as_number, expected};
use crate::script::registry::{Call, Registry};
use crate::words;

impl FromScript for Marginal {
    fn from_script(value: &Dynamic) -> Result<Self> {
        if as_number(value).is_some() {
            return f64::from_script(value).map(Self::Flat);
        }
        let curve = CreditCurve::from_script(value).map(|curve| Self::Curve(Arc::new(curve)));
        curve.map_err(|_| expected("an intensity or a credit curve", value))
    }
}

/// By class.
struct Marginals(Vec<(String, Marginal)>);

impl FromScript for Marginals {
    fn from_script(value: &Dynamic) -> Result<Self> {
        if let Ok(curves) = CreditCurves::from_script(value) {
            let own = |(name, curve): (&str, &CreditCurve)| {
                (name.to_owned(), Marginal::Curve(Arc::new(curve.clone())))
            };
            return Ok(Self(curves.iter().map(own).collect()));
        } else if !value.is_map() {
            return Err(expected("credit curves, or a map by class such as #{ A: 0.01 }", value));
        }
        Named::from_script(value).map(|Named(all)| Self(all))
    }
}

fn new_copula(call: &Call) -> Result<Copula> {
    let (Marginals(marginals), options) =
        (call.arg(0)?, call.options(&["correlation", "common_df", "own_df"])?);
    let is_by_class = options.get::<Dynamic>("correlation")?.is_some_and(|given| given.is_map());
    let (common, by_class) = match is_by_class {
        true => (None, options.require::<Named<f64>>("correlation")?.0),
        false => (options.get("correlation")?, Vec::new()),
    };
    let classes = || marginals.iter().map(|class| &class.0);
    if let Some((stray, _)) = by_class.iter().find(|own| !classes().any(|name| *name == own.0)) {
        return Err(words::unknown("class", stray, classes()).at("`correlation`"));
    }
    let class = |(name, marginal): (String, Marginal)| {
        let own = by_class.iter().find(|own| own.0 == name).map(|own| own.1);
        ensure!(!is_by_class || own.is_some(), "`correlation` has no value for the class `{name}`");
        Ok(Class { name, marginal, correlation: own.or(common) })
    };
    let tails = Tails { factor: options.get("common_df")?, own: options.get("own_df")? };
    Copula::new(marginals.into_iter().map(class).collect::<Result<_>>()?, tails)
}

pub(super) fn register(registry: &mut Registry) {
    registry.function("gaussian_copula(classes, options?)", new_copula);
    registry.property("classes", |copula: &Copula| {
        Ok(Vec::from_iter(copula.classes.iter().map(|class| class.name.clone())))
    });
}
