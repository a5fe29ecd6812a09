//! A copula, as it is saved.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::swaps::SavedCreditCurve;
use crate::credit::copula::model::{Class, Copula, Marginal, Tails};
use crate::error::Result;

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum SavedMarginal {
    Flat(f64),
    Curve(Box<SavedCreditCurve>),
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct SavedCopula {
    /// Name, law of the time of default, and correlation.
    classes: Vec<(String, SavedMarginal, Option<f64>)>,
    common_df: Option<f64>,
    own_df: Option<f64>,
}

impl SavedCopula {
    pub fn new(Copula { classes, tails }: &Copula) -> Self {
        let class = |Class { name, marginal, correlation }: &Class| {
            let marginal = match marginal {
                Marginal::Flat(rate) => SavedMarginal::Flat(*rate),
                Marginal::Curve(curve) => SavedMarginal::Curve(SavedCreditCurve::new(curve).into()),
            };
            (name.clone(), marginal, *correlation)
        };
        Self {
            classes: classes.iter().map(class).collect(),
            common_df: tails.factor,
            own_df: tails.own,
        }
    }

    pub fn restore(self) -> Result<Copula> {
        let class = |(name, marginal, correlation)| {
            let marginal = match marginal {
                SavedMarginal::Flat(rate) => Marginal::Flat(rate),
                SavedMarginal::Curve(curve) => Marginal::Curve(Arc::new(curve.restore()?)),
            };
            Ok(Class { name, marginal, correlation })
        };
        let classes = self.classes.into_iter().map(class).collect::<Result<_>>()?;
        Copula::new(classes, Tails { factor: self.common_df, own: self.own_df })
    }
}
