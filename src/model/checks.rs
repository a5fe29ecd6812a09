//! What must hold of a model as a whole.

use std::collections::BTreeMap;

use super::affine::Model;
use super::expr::{Expr, Node};
use super::parameter::Parameter;
use crate::data::panel::RISK_FREE;
use crate::error::{Result, bail, ensure};
use crate::words;

impl Model {
    /// Fails unless the model has a curve, and admissible dynamics for every factor that it mentions.
    pub fn check_complete(&self) -> Result<()> {
        let name = &self.name;
        ensure!(!self.factors.is_empty(), "the model `{name}` has no factor; add .dynamics(...)");
        let shocks = self.factors.iter().flat_map(|factor| factor.vol.iter().map(|(on, _)| on));
        let mut mentioned: Vec<&String> =
            shocks.chain(self.correlations.iter().flat_map(|c| &c.factors)).collect();
        for expr in self.expressions() {
            expr.leaves(&mut |leaf| {
                if let Node::Factor(factor) = leaf {
                    mentioned.push(factor);
                }
            });
        }
        let known = self.factor_names();
        if let Some(factor) = mentioned.iter().find(|factor| !known.contains(&factor.as_str())) {
            bail!(
                "the model `{name}` uses the factor `{factor}` but gives dynamics only for {}",
                words::list(known)
            );
        }
        if self.curves.len() == 1 {
            self.priced_curve(RISK_FREE)?;
        }
        ensure!(
            self.convexity || self.jumps.is_empty(),
            "a model with jumps cannot leave out the no-arbitrage term; use .convexity(true)"
        );
        self.check_bound()?;
        self.check_admissible()
    }

    /// Checks that one name is one thing, and forgets the values of parameters that have gone.
    pub(super) fn revised(mut self) -> Result<Self> {
        let mut seen: BTreeMap<&str, &Parameter> = BTreeMap::new();
        for parameter in self.expressions().flat_map(Expr::parameters) {
            let first = *seen.entry(&parameter.name).or_insert(parameter);
            let describe = |p: &Parameter| {
                format!("start {} ({})", p.start, p.range().unwrap_or_else(|| "unbounded".into()))
            };
            ensure!(
                describe(first) == describe(parameter),
                "`{}` is declared twice, with {} and with {}; one name is one parameter",
                parameter.name,
                describe(first),
                describe(parameter)
            );
        }
        if let Some(name) = self.factor_names().iter().find(|name| seen.contains_key(*name)) {
            bail!("`{name}` names both a factor and a parameter");
        }
        for (name, value) in std::mem::take(&mut self.values) {
            if let Ok(parameter) = self.parameter(&name) {
                parameter.check(value)?;
                self.values.insert(name, value);
            }
        }
        let order: Vec<String> = self.factors.iter().map(|factor| factor.name.clone()).collect();
        for factor in &mut self.factors {
            factor.vol.sort_by_key(|(shock, _)| order.iter().position(|name| name == shock));
        }
        self.fixed.retain(|name| self.values.contains_key(name));
        Ok(self)
    }
}
