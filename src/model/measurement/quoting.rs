//! Telling a model how a curve's data are quoted.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::cds::Cds;
use super::kind::Kind;
use crate::error::{Result, ensure};
use crate::instruments::contract::{Contract, Contracts};
use crate::model::affine::Model;

impl Model {
    pub fn quoted(&self, name: &str, kind: Kind) -> Result<Self> {
        let curve = self.priced_curve(name)?;
        ensure!(
            self.curves[curve].is_spread() || !matches!(kind, Kind::Cds(_)),
            "a risk-free curve never defaults, so it has no default swaps; quote a credit curve"
        );
        let mut model = self.clone();
        model.curves[curve].kind = kind;
        Ok(model)
    }

    /// The terms of the default swaps in which a curve is quoted, if it is.
    pub fn swap_terms(&self, curve: usize) -> Option<&Cds> {
        if let Kind::Cds(terms) = &self.curves[curve].kind { Some(terms) } else { None }
    }

    /// Lets columns of these names be a curve's bonds. What it knew of them on other dates stays.
    pub fn with_bonds(&self, name: &str, bonds: Vec<(String, Contract)>) -> Result<Self> {
        let (curve, mut model) = (self.priced_curve(name)?, self.clone());
        let known = Arc::make_mut(&mut model.curves[curve].bonds);
        for (id, contract) in bonds {
            let merged = known.get(&id).map(|earlier| earlier.updated(&contract));
            known.insert(id, Arc::new(merged.unwrap_or(contract)));
        }
        Ok(model)
    }

    /// By curve, where it knows any.
    pub fn bonds(&self) -> BTreeMap<String, Contracts> {
        let curves = self.curves.iter().filter(|curve| !curve.bonds.is_empty());
        curves.map(|curve| (curve.name.clone(), curve.bonds.clone())).collect()
    }

    /// Whether the data of this name are rates on a curve, or forecasts of them.
    pub fn holds_rates(&self, name: &str) -> bool {
        self.observable(name).is_ok_and(|k| self.curves[self.subject_of(k)].is_priced())
    }

    /// The curve itself, or the one that a survey forecasts.
    pub fn subject_of(&self, curve: usize) -> usize {
        match &self.curves[curve].kind {
            Kind::Survey(survey) => self.surveyed(survey).map_or(curve, |subject| subject.0),
            _ => curve,
        }
    }

    /// Fails where a credit curve's quotes are discounted by a short rate that the model lacks.
    pub fn check_quotable(&self, curve: usize, are_bonds: bool) -> Result<()> {
        let own = &self.curves[curve];
        let advice = match own.kind {
            Kind::Cds(_) if !are_bonds => "give .quoted(...) a `discount`, or add",
            _ => "add",
        };
        ensure!(
            self.has_short_rate() || own.is_real || !are_bonds && !own.kind.needs_short_rate(),
            "the quotes of `{}` depend on risk-free rates, and the model `{}` has none; {advice} \
             .short_rate(...), which may be a number",
            own.name,
            self.name
        );
        Ok(())
    }
}
