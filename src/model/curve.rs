//! A curve or an observed series of a model, and the columns in which its data come.
//!
//! A column of a curve is known by its maturity, and one of a survey by its horizon. The one column of
//! a series has `None` for that, and so have bonds.

use std::fmt::Display;
use std::sync::Arc;

use super::expr::Expr;
use super::measurement::Kind;
use crate::data::maturity::Maturity;
use crate::data::panel::{Panel, RISK_FREE};
use crate::error::{Result, ensure};
use crate::instruments::contract::Contracts;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Curve {
    pub name: String,
    /// The short rate, or a credit curve's short spread over it, or the real rate, or the series.
    pub rate: Option<Expr>,
    pub is_real: bool,
    /// How its data are quoted.
    pub kind: Kind,
    /// The bonds that its data may hold instead.
    pub bonds: Contracts,
    /// The standard deviation of every measurement error; `None` gives each column its own.
    pub noise: Option<Expr>,
    /// In years, if the model comes from a fit with data for this curve.
    pub longest_fitted: Option<f64>,
}

impl Curve {
    pub fn new(name: &str, rate: Option<Expr>, kind: Kind) -> Self {
        Self {
            name: name.to_owned(),
            rate,
            is_real: false,
            kind,
            bonds: Arc::default(),
            noise: None,
            longest_fitted: None,
        }
    }

    /// Whether its equation prices bonds.
    pub fn is_priced(&self) -> bool {
        self.kind.convention().is_some()
    }

    /// Whether its rates are over those of the risk-free curve.
    pub fn is_spread(&self) -> bool {
        self.is_priced() && !self.is_real && self.name != RISK_FREE
    }

    pub fn has_maturities(&self) -> bool {
        !matches!(self.kind, Kind::Observed)
    }

    /// What it is, unless it is the risk-free curve.
    pub fn noun(&self) -> &'static str {
        match self.kind {
            Kind::Observed => "an observed series",
            Kind::Survey(_) => "a survey",
            _ if self.is_real => "the real curve",
            _ => "a credit curve",
        }
    }

    /// Those that it has where curves are observed at these maturities.
    pub fn columns<T: Copy>(&self, maturities: &[T]) -> Vec<Option<T>> {
        if self.has_maturities() {
            maturities.iter().copied().map(Some).collect()
        } else {
            vec![None]
        }
    }

    /// Those of its data.
    pub fn columns_in(&self, data: &Panel) -> Result<Vec<Option<Maturity>>> {
        let name = &self.name;
        if self.has_maturities() {
            let maturities = data.maturities().map_err(|e| e.at(format!("the data for `{name}`")));
            return Ok(self.columns(&maturities?));
        }
        ensure!(
            data.columns().len() == 1,
            "the data for the series `{name}` must have one column; choose it with .select(...)"
        );
        Ok(vec![None])
    }

    /// The one that has this label.
    pub fn column_of(&self, label: &str) -> Option<Option<Maturity>> {
        // All bonds of a curve share the label of a column without a maturity.
        if label == self.name && !matches!(self.kind, Kind::Survey(_)) {
            return Some(None);
        }
        Maturity::parse(label.strip_prefix(&self.label(""))?)
            .filter(|_| self.has_maturities())
            .map(Some)
    }

    pub fn column_label(&self, column: Option<impl Display>) -> String {
        column.map_or_else(|| self.name.clone(), |maturity| self.label(maturity))
    }

    /// `10y` on the risk-free curve, `BBB_10y` on others.
    pub fn label(&self, maturity: impl Display) -> String {
        match self.name.as_str() {
            RISK_FREE => maturity.to_string(),
            name => format!("{name}_{maturity}"),
        }
    }
}
