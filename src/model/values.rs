//! The parameters of a model: finding them by name, setting them and holding them.

use std::collections::HashSet;

use super::affine::Model;
use super::curve::Curve;
use super::equations::Equations;
use super::expr::Expr;
use super::parameter::Parameter;
use crate::data::maturity::Maturity;
use crate::error::{Result, ensure};
use crate::words;

/// The noise of a column until it is set or estimated: 10 bp.
pub(crate) const DEFAULT_NOISE: f64 = 1e-3;

impl Curve {
    /// `noise_<maturity>`, `noise_BBB_<maturity>` or `noise_gdp`.
    pub fn noise_pattern(&self) -> String {
        format!("noise_{}", self.column_label(self.columns(&["<maturity>"])[0]))
    }

    fn column_noise(&self, maturity: Option<Maturity>) -> Parameter {
        Parameter::automatic(format!("noise_{}", self.column_label(maturity)), DEFAULT_NOISE, 0.0)
    }
}

impl Model {
    pub fn declared(&self, name: &str) -> Option<&Parameter> {
        self.expressions().flat_map(Expr::parameters).find(|parameter| parameter.name == name)
    }

    /// The curve and maturity of a default noise name such as `noise_3m`.
    fn noise_column(&self, name: &str) -> Option<(usize, Option<Maturity>)> {
        let mut curves = self.curves.iter().enumerate().filter(|(_, curve)| curve.noise.is_none());
        let label = name.strip_prefix("noise_")?;
        curves.find_map(|(k, curve)| Some((k, curve.column_of(label)?)))
    }

    /// The standard deviation of one column's measurement error.
    pub fn noise(&self, curve: usize, maturity: Option<Maturity>) -> Expr {
        let curve = &self.curves[curve];
        curve.noise.clone().unwrap_or_else(|| {
            let parameter = curve.column_noise(maturity);
            self.declared(&parameter.name).cloned().unwrap_or(parameter).into()
        })
    }

    /// A declared parameter, the default noise of any maturity, or the first mean of any factor.
    pub fn parameter(&self, name: &str) -> Result<Parameter> {
        match (self.declared(name), self.noise_column(name)) {
            (Some(parameter), _) => Ok(parameter.clone()),
            (None, Some((curve, maturity))) => Ok(self.curves[curve].column_noise(maturity)),
            (None, None) if let Some(parameter) = self.initial_value(name) => Ok(parameter),
            (None, None) => {
                let declared = self.parameters().into_iter().map(|parameter| parameter.name);
                let defaults = self.curves.iter().filter(|curve| curve.noise.is_none());
                let noise = defaults.map(Curve::noise_pattern);
                Err(words::unknown("parameter", name, declared.chain(noise)))
            }
        }
    }

    /// The declared parameters in the order of the papers' tables, then the column noise that has
    /// been given a value.
    pub fn parameters(&self) -> Vec<Parameter> {
        let equations = Equations::of(self);
        let ordered = equations.iter().flat_map(Equations::entries).chain(self.expressions());
        let mut columns: Vec<_> = self.values.keys().filter_map(|n| self.noise_column(n)).collect();
        let years = |maturity: Option<Maturity>| maturity.map_or(0.0, Maturity::years);
        columns.sort_by(|a, b| a.0.cmp(&b.0).then(years(a.1).total_cmp(&years(b.1))));
        let noise = columns.iter().map(|&(k, maturity)| self.curves[k].column_noise(maturity));
        let mut seen = HashSet::new();
        let all = ordered.flat_map(Expr::parameters).cloned().chain(noise);
        all.filter(|parameter| seen.insert(parameter.name.clone())).collect()
    }

    pub fn value(&self, parameter: &Parameter) -> f64 {
        self.values.get(&parameter.name).copied().unwrap_or(parameter.start)
    }

    pub fn equals_but_for_values(&self, other: &Self) -> bool {
        // Naming each field makes sure that a new one is not overlooked.
        let Self {
            name,
            factors,
            correlations,
            jumps,
            curves,
            convexity,
            initial_horizon,
            truncation,
            passes,
            bound,
            matched,
            shifts,
            values: _,
            fixed,
            symbols,
        } = other;
        (&self.name, &self.factors, &self.correlations, &self.jumps, &self.curves)
            == (name, factors, correlations, jumps, curves)
            && (&self.convexity, &self.initial_horizon, &self.truncation, &self.passes)
                == (convexity, initial_horizon, truncation, passes)
            && (&self.bound, &self.matched, &self.shifts, &self.fixed, &self.symbols)
                == (bound, matched, shifts, fixed, symbols)
    }

    /// Sets values, which are also where a fit starts.
    pub fn at(&self, values: &[(String, f64)]) -> Result<Self> {
        let mut model = self.clone();
        let mut seen = HashSet::new();
        for (name, value) in values {
            let parameter = self.parameter(name)?;
            parameter.check(*value)?;
            ensure!(seen.insert(parameter.name.clone()), "`{}` is given twice", parameter.name);
            model.values.insert(parameter.name, *value);
        }
        Ok(model)
    }

    /// Holds parameters at their present values.
    pub fn fix(&self, names: &[String]) -> Result<Self> {
        let mut model = self.clone();
        for name in names {
            let parameter = self.parameter(name)?;
            model.values.insert(parameter.name.clone(), self.value(&parameter));
            model.fixed.insert(parameter.name);
        }
        Ok(model)
    }

    /// Lets a fit move held parameters again.
    pub fn free(&self, names: &[String]) -> Result<Self> {
        let mut model = self.clone();
        for name in names {
            model.fixed.remove(&self.parameter(name)?.name);
        }
        Ok(model)
    }
}
