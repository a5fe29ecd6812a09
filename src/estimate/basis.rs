//! Fits that rest on another: carried forward to later data, corrected for bias, or both.
//!
//! They have values and paths of their own. Their standard errors, covariance and search are those
//! of the maximum-likelihood fit that they come from.

use std::sync::Arc;

use super::correction::Correction;
use super::estimated::Estimate;
use super::fit::{Basis, Fit};
use super::likelihood::Problem;
use super::paths::Paths;
use crate::error::{Result, bail, ensure};

impl Fit {
    /// The maximum-likelihood fit behind this one, which may be itself.
    pub fn source(&self) -> &Self {
        self.basis.as_ref().map_or(self, |basis| &basis.fit)
    }

    pub fn correction(&self) -> Option<&Correction> {
        self.basis.as_ref()?.correction.as_ref()
    }

    /// Whether it has data that its estimates have not seen.
    pub fn is_carried(&self) -> bool {
        self.observations.values() != self.source().observations.values()
    }

    /// With these paths and the values of their model.
    pub fn with_paths(&self, paths: Paths, correction: Option<Correction>) -> Result<Self> {
        let source = self.source();
        let parameters = Problem::new(&paths.model, &paths.observations)?.parameters.clone();
        let estimate = |name: &str| source.estimates.iter().find(|estimate| estimate.name == name);
        if let Some(new) = parameters.iter().find(|p| estimate(&p.name).is_none()) {
            bail!("the fit has no estimate of `{}`; add #{{ refit: true }}", new.name);
        }
        ensure!(
            parameters.iter().map(|p| &p.name).eq(source.estimates.iter().map(|e| &e.name)),
            "the estimates are not those of the model"
        );
        let estimates = source.estimates.iter().zip(&parameters).map(|(estimate, parameter)| {
            Estimate { value: paths.model.value(parameter), ..estimate.clone() }
        });
        Ok(Self {
            estimates: estimates.collect(),
            observations: paths.observations.clone(),
            basis: Some(Arc::new(Basis { fit: source.clone(), correction })),
            paths,
            ..source.clone()
        })
    }

    /// Fails unless the likelihood is at a maximum, which `purpose` needs.
    pub fn check_maximum(&self, purpose: &str) -> Result<()> {
        let name = &self.model().name;
        ensure!(
            self.correction().is_none(),
            "{purpose} needs a maximum of the likelihood, which `{name}` is not; use the uncorrected fit"
        );
        ensure!(
            !self.is_carried(),
            "{purpose} needs a maximum of the likelihood, but `{name}` was carried forward at its old \
             estimates; update it with #{{ refit: true }}"
        );
        Ok(())
    }
}
