//! A factor model as the source of a portfolio's defaults, and whose each factor is.

use std::sync::Arc;

use crate::error::{Result, ensure};
use crate::math::process::reachable;
use crate::model::affine::Model;
use crate::model::coefficients::Coefficients;
use crate::model::state::State;

/// Who shares one copy of a factor.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Scope {
    Common,
    /// The names of a sector, whatever their class.
    Sector,
    /// The names of this class in one sector, unless they have `own_factor`.
    Class(usize),
    Name,
}

impl Scope {
    pub const NAMES: [(&str, Self); 3] =
        [("common", Self::Common), ("sector", Self::Sector), ("name", Self::Name)];

    /// The copies of a deeper factor are drawn given those of the others.
    pub fn depth(self) -> usize {
        match self {
            Self::Common => 0,
            Self::Sector => 1,
            Self::Class(_) => 2,
            Self::Name => 3,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Dynamics {
    pub model: Arc<Model>,
    pub state: State,
    /// By factor.
    pub scopes: Vec<Scope>,
}

impl Dynamics {
    /// A factor that is not `stated` belongs to a class if it reaches no other curve, and is
    /// otherwise common.
    pub fn new(model: Arc<Model>, state: State, stated: &[(String, Scope)]) -> Result<Self> {
        let classes = model.credit_curves();
        ensure!(
            !classes.is_empty(),
            "the model `{}` has no credit curve; add .credit(...)",
            model.name
        );
        let coefficients = Coefficients::of(&model)?;
        let wide = stated.iter().filter(|(_, scope)| *scope != Scope::Name);
        let wide: Vec<String> = wide.map(|(name, _)| name.clone()).collect();
        let mut scopes = vec![Scope::Common; model.factors.len()];
        for &class in &classes {
            let own = scopes.iter_mut().zip(model.own_factors(class, &wide)?);
            own.filter(|pair| pair.1).for_each(|(scope, _)| *scope = Scope::Class(class));
        }
        for (name, scope) in stated {
            ensure!(
                stated.iter().all(|other| other.0 != *name || other.1 == *scope),
                "the factor `{name}` is in `common`, but `factors` says otherwise"
            );
            scopes[model.factor_index(name)?] = *scope;
        }

        let feeds = |j: usize, i: usize| coefficients.p.feeds(j, i) || coefficients.q.feeds(j, i);
        let is_loaded = |k: usize| {
            classes.iter().any(|&class| !coefficients.rates[class].loadings[k].is_zero())
        };
        let used = reachable((0..scopes.len()).map(is_loaded).collect(), feeds);
        for (i, target) in model.factor_names().into_iter().enumerate().filter(|&(i, _)| used[i]) {
            for (j, source) in model.factor_names().into_iter().enumerate() {
                ensure!(
                    !feeds(j, i) || scopes[j].depth() <= scopes[i].depth(),
                    "the factor `{target}` depends on `{source}`, which fewer names share; give \
                     both the same setting in `factors`"
                );
            }
        }
        Ok(Self { model, state, scopes })
    }

    /// The names of the factors with this scope.
    pub fn factors_of(&self, scope: Scope) -> Vec<&str> {
        let factors = self.model.factor_names().into_iter().zip(&self.scopes);
        factors.filter(|pair| *pair.1 == scope).map(|pair| pair.0).collect()
    }
}
