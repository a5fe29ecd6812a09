//! A portfolio's names as a copula sees them.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::latent::Latent;
use super::model::Copula;
use crate::credit::portfolio::Portfolio;
use crate::error::Result;
use crate::instruments::step_curve::StepCurve;

/// Stands for each name of one cohort.
#[derive(Clone)]
pub(crate) struct Name {
    pub hazards: StepCurve,
    pub latent: Arc<Latent>,
}

impl Copula {
    /// By cohort.
    pub(in crate::credit) fn names(&self, portfolio: &Portfolio) -> Result<Vec<Name>> {
        let mut latents = BTreeMap::new();
        let cohorts = portfolio.cohorts();
        let names = cohorts.iter().zip(portfolio.hazards(&[])?).map(|(cohort, hazards)| {
            let correlation = self.classes[cohort.holding.class].correlation.unwrap_or_default();
            let new = || Arc::new(Latent::new(self.tails, correlation));
            Name {
                hazards,
                latent: latents.entry(correlation.to_bits()).or_insert_with(new).clone(),
            }
        });
        Ok(names.collect())
    }
}
