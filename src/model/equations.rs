//! A model's equations as matrices of expressions in the parameters alone.

use super::affine::{Dynamics, Model};
use super::affine_form::AffineForm;
use super::expr::Expr;
use crate::error::Result;

/// `drift = constant - speed X`. Matrices are stored by rows.
pub(crate) struct Drift {
    pub speed: Vec<Expr>,
    pub constant: Vec<Expr>,
}

pub(crate) struct Equations {
    pub p: Drift,
    /// Of the factors' shocks, per year.
    pub covariance: Vec<Expr>,
    /// Of the Brownian motions.
    pub correlation: Vec<Expr>,
    pub q: Drift,
    /// For each curve, the constant and then the loadings of the rate that discounts its bonds.
    pub rates: Vec<Vec<Expr>>,
}

impl Equations {
    pub fn of(model: &Model) -> Result<Self> {
        let names = model.factor_names();
        let drift = |pick: fn(&Dynamics) -> &Expr| -> Result<Drift> {
            let mut drift = Drift { speed: Vec::new(), constant: Vec::new() };
            for factor in &model.factors {
                let form = AffineForm::of(pick(factor))?;
                drift.speed.extend(names.iter().map(|name| -form.coefficient(name)));
                drift.constant.push(form.constant);
            }
            Ok(drift)
        };
        let rate = |k: usize| model.curves[k].rate.clone().unwrap_or_else(|| 0.0.into());
        let rates = (0..model.curves.len()).map(|k| {
            let form = AffineForm::of(&if k == 0 { rate(0) } else { rate(0) + rate(k) })?;
            let loadings = names.iter().map(|name| form.coefficient(name));
            Ok(std::iter::once(form.constant.clone()).chain(loadings).collect())
        });
        let pairs = || model.factors.iter().flat_map(|a| model.factors.iter().map(move |b| (a, b)));
        Ok(Self {
            p: drift(|factor| &factor.p)?,
            covariance: pairs().map(|(a, b)| covariance(model, a, b)).collect(),
            correlation: pairs().map(|(a, b)| correlation(model, &a.name, &b.name)).collect(),
            q: drift(|factor| &factor.q)?,
            rates: rates.collect::<Result<_>>()?,
        })
    }

    /// Every entry, in the order of the fields.
    pub fn entries(&self) -> impl Iterator<Item = &Expr> {
        let (p, q) = (&self.p, &self.q);
        [&p.speed, &p.constant, &self.covariance, &self.correlation, &q.speed, &q.constant]
            .into_iter()
            .chain(&self.rates)
            .flatten()
    }
}

fn correlation(model: &Model, first: &str, second: &str) -> Expr {
    let pair = [first.min(second), first.max(second)];
    match model.correlations.iter().find(|correlation| correlation.factors == pair) {
        Some(correlation) => correlation.value.clone(),
        None => f64::from(first == second).into(),
    }
}

fn covariance(model: &Model, first: &Dynamics, second: &Dynamics) -> Expr {
    let mut total = Expr::from(0.0);
    for (shock_a, a) in &first.vol {
        for (shock_b, b) in &second.vol {
            let product = if first.name == second.name && shock_a == shock_b {
                a.squared()
            } else {
                a.clone() * b.clone() * correlation(model, shock_a, shock_b)
            };
            total = total + product;
        }
    }
    total
}
