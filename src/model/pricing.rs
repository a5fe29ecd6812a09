//! Zero-coupon prices, yields and forward rates at any state.

use super::affine::Model;
use super::coefficients::Coefficients;
use crate::data::maturity::MAX_YEARS;
use crate::data::table::{Format, Table};
use crate::error::{Result, ensure, error};
use crate::math::flow::{Flow, Integral, Linear};
use crate::math::tape::Var;
use crate::words;

/// A credit curve is quoted as its spread over the risk-free curve.
pub(super) fn quoted(curve: usize, of_curve: impl Fn(usize) -> Linear) -> Linear {
    let own = of_curve(curve);
    if curve == 0 {
        return own;
    }
    let base = of_curve(0);
    let loadings = own.loadings.iter().zip(&base.loadings).map(|(&a, &b)| a - b).collect();
    Linear { constant: own.constant - base.constant, loadings }
}

/// A curve's zero yield or spread as a function of the state. A Gaussian integral `I` of the short
/// rate discounts by `exp(-E[I] + Var[I] / 2)`; the variance is the no-arbitrage term.
pub(crate) fn curve_loadings(flow: &Flow, curve: usize, maturity: f64) -> Linear {
    quoted(curve, |k| {
        let Integral { mean, variance, .. } = &flow.integrals[k];
        Linear { constant: mean.constant - *variance * 0.5, loadings: mean.loadings.clone() }
            .scaled(maturity.recip())
    })
}

impl Model {
    /// The values of a state given by name, in the order of the factors.
    pub fn state(&self, named: &[(String, f64)]) -> Result<Vec<f64>> {
        let factors = self.factor_names();
        if let Some((name, _)) = named.iter().find(|(name, _)| !factors.contains(&name.as_str())) {
            return Err(words::unknown("factor", name, factors));
        }
        let value = |factor: &&str| {
            let found = named.iter().find(|(name, _)| name == factor).map(|&(_, value)| value);
            found.ok_or_else(|| error!("the state has no value for the factor `{factor}`"))
        };
        factors.iter().map(value).collect()
    }

    /// Each yield's constant and its loading on each factor.
    pub fn loading_table(&self, curve: usize, maturities: &[f64]) -> Result<Table> {
        let coefficients = Coefficients::of(self)?;
        let rows = maturities.iter().map(|&maturity| coefficients.loadings(curve, maturity));
        let rows: Vec<Linear> = rows.collect::<Result<_>>()?;
        let table =
            Table::new(format!("Loadings of the {} curve: {}", self.curves[curve].name, self.name))
                .with("maturity", Format::Plain, maturities.iter().copied())
                .with(
                    "constant",
                    Format::BasisPoints(2),
                    rows.iter().map(|row| row.constant.value()),
                );
        Ok(self.factor_names().iter().enumerate().fold(table, |table, (k, name)| {
            table.with(name, Format::Decimals(4), rows.iter().map(|row| row.loadings[k].value()))
        }))
    }
}

impl Coefficients {
    fn flow(&self, maturity: f64) -> Result<Flow> {
        ensure!(
            (0.0..=MAX_YEARS).contains(&maturity),
            "a maturity must lie between 0 and {MAX_YEARS} years, not {maturity}"
        );
        Ok(Flow::over(&self.q, &self.rates, maturity))
    }

    /// The yield or spread as a function of the state; at maturity zero, the short one.
    pub fn loadings(&self, curve: usize, maturity: f64) -> Result<Linear> {
        let flow = self.flow(maturity)?;
        let loadings = match maturity {
            ..1e-100 => quoted(curve, |k| self.rates[k].clone()),
            _ => curve_loadings(&flow, curve, maturity),
        };
        finite(loadings.at(&vec![1.0; loadings.loadings.len()]), maturity)?;
        Ok(loadings)
    }

    pub fn curve_value(&self, curve: usize, maturity: f64, state: &[f64]) -> Result<f64> {
        finite(self.loadings(curve, maturity)?.at(state), maturity)
    }

    pub fn zero_yield(&self, maturity: f64, state: &[f64]) -> Result<f64> {
        self.curve_value(0, maturity, state)
    }

    pub fn zero_price(&self, maturity: f64, state: &[f64]) -> Result<f64> {
        finite((-self.zero_yield(maturity, state)? * maturity).exp(), maturity)
    }

    /// The instantaneous forward rate: the expected short rate under Q, less its covariance with
    /// the integral up to that date.
    pub fn forward_rate(&self, maturity: f64, state: &[f64]) -> Result<f64> {
        let (flow, rate) = (self.flow(maturity)?, &self.rates[0]);
        let state: Vec<Var> = state.iter().map(|&x| Var::constant(x)).collect();
        let expected = Var::dot(&rate.loadings, &flow.transition.affine(&flow.shift, &state));
        let covariance = Var::dot(&rate.loadings, &flow.integrals[0].covariance);
        finite((rate.constant + expected - covariance).value(), maturity)
    }
}

fn finite(value: f64, maturity: f64) -> Result<f64> {
    ensure!(
        value.is_finite(),
        "the model overflows at a maturity of {maturity} years: it explodes under Q"
    );
    Ok(value)
}
