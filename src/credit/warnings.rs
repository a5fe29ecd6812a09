//! Where a portfolio may not be what its owner meant.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::dynamics::{Dynamics, Scope};
use super::holding::Holding;
use super::marginals::KnownHazard;
use super::portfolio::{Driver, Portfolio};
use super::terms::{Discount, Loss};
use crate::error::Result;
use crate::model::coefficients::Coefficients;
use crate::words;

/// The warning for labels that differ only in case, spaces or punctuation.
fn look_alikes<'a>(kind: &str, labels: impl Iterator<Item = &'a String>) -> Option<String> {
    let alike = words::look_alikes(labels.map(String::as_str));
    (!alike.is_empty()).then(|| format!("these count as different {kind}: {}", words::list(alike)))
}

impl Portfolio {
    pub fn warnings(&self) -> Vec<String> {
        let sectors = self.holdings.iter().filter_map(|holding| holding.bond.sector.as_ref());
        let mut warnings = Vec::new();
        if let Driver::Factors(dynamics @ Dynamics { model, state, .. }) = &self.driver {
            warnings.extend(self.unstated_spread());
            warnings.extend(self.unlike_quotes());
            if let Ok(coefficients) = Coefficients::of(model) {
                let classes = model.credit_curves().into_iter();
                warnings.extend(
                    classes.flat_map(|class| self.of_class(dynamics, &coefficients, class)),
                );
            }
            warnings.extend(state.warning(model, "state"));
        }
        warnings.extend(self.curve_warnings());
        warnings.extend(self.discount_warnings());
        warnings.extend(self.repeated_names());
        warnings.extend(look_alikes("issuers", self.issuers.keys()));
        warnings.extend(look_alikes("sectors", sectors));
        warnings.extend(self.idle_copies());
        warnings
    }

    fn discount_warnings(&self) -> Vec<String> {
        let years = self.horizon().unwrap_or_default();
        match &self.discount {
            // The pool's own short rate has no state but the pool's.
            Discount::Model(model, _)
                if self.dynamics().is_ok_and(|own| Arc::ptr_eq(model, &own.model)) =>
            {
                Vec::from_iter(model.extrapolation(0, &[years]))
            }
            given => given.warnings(years),
        }
    }

    /// To a credit curve, which gives its probabilities whatever the spread means.
    fn is_matched(&self, holding: &Holding) -> bool {
        self.recovery_of_curve(holding).is_some()
    }

    fn unstated_spread(&self) -> Option<String> {
        let recovers = self.holdings.iter().any(|holding| {
            holding.bond.recovery > 0.0
                && !self.is_matched(holding)
                && self.quoted_terms(holding.class).is_none()
        });
        (recovers && self.stated_spread_is.is_none()).then(|| {
            "the pool has a recovery but no `spread_is`, so it takes the spread as the intensity \
             and loses less than the spread pays for, unlike a single name; give the portfolio \
             #{ spread_is: \"loss_rate\" } for a model of bond spreads, or else \"intensity\""
                .to_owned()
        })
    }

    fn unlike_quotes(&self) -> Option<String> {
        let spread_is = self.spread_is();
        let differs = |holding: &Holding| {
            self.quoted_terms(holding.class).is_some_and(|(quoted, recovery)| {
                !self.is_matched(holding)
                    && quoted.scale(recovery).ok() != spread_is.scale(holding.bond.recovery).ok()
            })
        };
        self.named(differs).map(|names| {
            format!(
                "with this `recovery` and `spread_is`, these have another intensity than in the \
                 default swaps that quote their class: {names}"
            )
        })
    }

    /// What one name of the class would be warned of, over the years in which the pool holds it.
    fn of_class(
        &self,
        dynamics: &Dynamics,
        coefficients: &Coefficients,
        class: usize,
    ) -> Vec<String> {
        let held = self.on_class(class);
        let Some(last) = held.max_by(|a, b| self.maturity_of(a).total_cmp(&self.maturity_of(b)))
        else {
            return Vec::new();
        };
        let years = match (self.loss, self.maturity) {
            (Loss::Par, Some(horizon)) => self.maturity_of(last).min(horizon),
            _ => self.maturity_of(last),
        };
        self.single_name(dynamics, class, last.bond.recovery).curve_warnings(coefficients, &[years])
    }

    /// The names of the holdings that meet a condition, if any do.
    fn named(&self, meets: impl Fn(&Holding) -> bool) -> Option<String> {
        let held = self.holdings.iter().filter(|holding| meets(holding));
        let names: BTreeSet<&str> = held.map(|own| self.label_of(own)).collect();
        (!names.is_empty()).then(|| words::list(names))
    }

    fn curve_warnings(&self) -> Vec<String> {
        let horizon = self.horizon().unwrap_or_default();
        let missing = self.named(|holding| self.curves.is_some() && holding.curve.is_none());
        let missing = missing.map(|names| {
            format!(
                "these have no curve among `curves`, and so default as their class does: {names}"
            )
        });
        // An issuer's junior bonds recover less than its curve assumes.
        let cohorts = self.cohorts();
        let differs = |own: &Holding| {
            self.recovery_of_curve(own)
                .is_some_and(|theirs| (theirs - own.bond.recovery).abs() > 1e-9)
        };
        let mixed = cohorts.iter().filter(|cohort| !cohort.has_one_recovery());
        let mixed: BTreeSet<_> = mixed.map(|cohort| &cohort.holding.issuer).collect();
        let other = self.named(|own| differs(own) && !mixed.contains(&own.issuer)).map(|names| {
            format!(
                "these have another recovery than their credit curves, and so do not lose what \
                     their spreads pay for: {names}. Leave `recovery` out to take each curve's"
            )
        });
        let beyond = self.holdings.iter().find_map(|holding| {
            let warning =
                holding.curve.as_ref()?.extrapolation(self.maturity_of(holding).min(horizon))?;
            Some(format!("for the credit curve of `{}`, {warning}", self.label_of(holding)))
        });
        [missing, other, beyond].into_iter().flatten().collect()
    }

    /// About its losses, but not about correlations that are implied on it.
    pub(super) fn model_warning(&self) -> Result<Option<String>> {
        let dynamics = match &self.driver {
            Driver::Factors(dynamics) => dynamics,
            Driver::Copula(copula) => {
                let unstated = copula.classes.iter().any(|class| class.correlation.is_none());
                let warning = "the copula has no `correlation`, so its names default independently";
                return Ok(unstated.then(|| warning.to_owned()));
            }
        };
        let (coefficients, horizon) = (Coefficients::of(&dynamics.model)?, self.horizon()?);
        let mut negative = BTreeSet::new();
        for cohort in self.cohorts().iter().filter(|cohort| cohort.holding.curve.is_some()) {
            let (holding, scale) = (cohort.holding, self.spread_is().scale(cohort.recovery())?);
            let floor = coefficients.rates[holding.class].scaled(scale).floor(&coefficients.q);
            let years = cohort.maturity().min(horizon);
            let known = KnownHazard::of((dynamics, &coefficients), (holding, scale), years)?;
            if known.zip(floor).is_some_and(|(known, floor)| floor + known.lowest() < -1e-10) {
                negative.insert(self.label_of(holding));
            }
        }
        Ok((!negative.is_empty()).then(|| {
            format!(
                "the intensities of these names can be negative, as the model's own are above their \
                 credit curves: {}. Use a lower state, or lower long-run levels",
                words::list(negative)
            )
        }))
    }

    /// A name is only a label, so holdings that share one may have been meant to share an issuer.
    fn repeated_names(&self) -> Option<String> {
        let mut seen: BTreeSet<&String> = self.issuers.keys().collect();
        let named = self.holdings.iter().filter(|holding| holding.issuer.is_none());
        let names = named.filter_map(|holding| holding.name.as_ref());
        let repeated: BTreeSet<&String> = names.filter(|name| !seen.insert(name)).collect();
        (!repeated.is_empty()).then(|| {
            format!(
                "holdings that share only a `name` default independently: {}. For bonds that \
                 default together, give `issuer`, or read the file with \
                 #{{ columns: #{{ issuer: \"<its heading>\" }} }}",
                words::list(repeated)
            )
        })
    }

    fn idle_copies(&self) -> Option<String> {
        let Driver::Factors(Dynamics { model, scopes, .. }) = &self.driver else {
            let has_own = self.holdings.iter().any(|holding| holding.bond.own_factor);
            let has_sectors =
                self.holdings.iter().any(|h| h.bond.sector != self.holdings[0].bond.sector);
            return (has_own || has_sectors).then(|| {
                "a copula has one common factor, so `sector` is only a label and `own_factor` changes nothing".into()
            });
        };
        let has_sectors = self.holdings.iter().any(|holding| holding.bond.sector.is_some());
        if scopes.contains(&Scope::Sector) && !has_sectors && !self.holdings.is_empty() {
            return Some(
                "`factors` gives each sector a copy, but no holding has a `sector`".into(),
            );
        }
        let owns_none = |&class: &usize| {
            let copied = [Scope::Sector, Scope::Class(class)];
            self.is_split(class) && !scopes.iter().any(|scope| copied.contains(scope))
        };
        let idle = model.credit_curves().into_iter().filter(owns_none);
        let idle: Vec<&str> = idle.map(|class| self.class_name(class)).collect();
        (!idle.is_empty()).then(|| {
            format!(
                "`sector` and `own_factor` diversify nothing in {}, which share all their factors \
                 with other curves",
                words::list(idle)
            )
        })
    }
}
