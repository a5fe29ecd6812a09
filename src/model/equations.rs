//! A model's equations as matrices of expressions in the parameters alone.

use super::affine::{Dynamics, Jumps, Model};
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
    /// Of the factors' shocks, per year, where every square-root factor is zero.
    pub covariance: Vec<Expr>,
    /// Each square-root factor, with what one unit of it adds to the covariance.
    pub roots: Vec<(usize, Vec<Expr>)>,
    /// Of the Brownian motions.
    pub correlation: Vec<Expr>,
    pub q: Drift,
    /// For each curve, the constant and then the loadings of its short rate or short spread, or of
    /// a directly observed series itself.
    pub rates: Vec<Vec<Expr>>,
    /// Each with the position of its factor.
    pub jumps: Vec<(usize, Jumps)>,
    /// The lower bound, or zero if that is dated.
    pub bound: Option<Expr>,
    /// Each factor that never reverts under P, and its mean on the first date.
    pub unit_roots: Vec<(usize, Expr)>,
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
        let rates = model.curves.iter().map(|curve| {
            let form = AffineForm::of(&curve.rate.clone().unwrap_or_else(|| 0.0.into()))?;
            let loadings = names.iter().map(|name| form.coefficient(name));
            Ok(std::iter::once(form.constant.clone()).chain(loadings).collect())
        });
        let pairs = || model.factors.iter().flat_map(|a| model.factors.iter().map(move |b| (a, b)));
        let covariance: Vec<AffineForm> =
            pairs().map(|(a, b)| model.covariance(a, b)).collect::<Result<_>>()?;
        let root =
            |k: usize| (k, covariance.iter().map(|form| form.coefficient(names[k])).collect());
        let jumps = |k: usize| Some((k, model.jumps_of(names[k])?.clone()));
        let p = drift(|factor| &factor.p)?;
        Ok(Self {
            unit_roots: model.unit_roots(&p.speed),
            jumps: (0..names.len()).filter_map(jumps).collect(),
            p,
            covariance: covariance.iter().map(|form| form.constant.clone()).collect(),
            roots: model.root_factors().into_iter().map(root).collect(),
            correlation: pairs().map(|(a, b)| model.correlation(&a.name, &b.name)).collect(),
            q: drift(|factor| &factor.q)?,
            rates: rates.collect::<Result<_>>()?,
            bound: model.bound.as_ref().map(|bound| bound.level.clone()),
        })
    }

    /// The constant covariance, and then each root's slope.
    pub fn covariances(&self) -> impl Iterator<Item = &Vec<Expr>> {
        std::iter::once(&self.covariance).chain(self.roots.iter().map(|(_, slope)| slope))
    }

    /// Every entry, in the order of the fields.
    pub fn entries(&self) -> impl Iterator<Item = &Expr> {
        let (p, q) = (&self.p, &self.q);
        [&p.speed, &p.constant]
            .into_iter()
            .chain(self.covariances())
            .chain([&self.correlation, &q.speed, &q.constant])
            .chain(&self.rates)
            .flatten()
            .chain(self.jumps.iter().flat_map(|(_, jumps)| jumps.terms()))
            .chain(&self.bound)
            .chain(self.first_means())
    }

    /// Of the factors with a unit root.
    pub fn first_means(&self) -> impl Iterator<Item = &Expr> {
        self.unit_roots.iter().map(|(_, mean)| mean)
    }
}
