//! Which fits of one series can be compared, and how one contains another.

use super::fit::SeriesFit;
use super::process::INTENSITY;
use crate::data::table::Table;
use crate::error::{Result, bail, ensure};
use crate::estimate::compare::{Comparable, SAME_LOGLIK, bounds_caveat, compare};
use crate::estimate::estimated::Estimated;
use crate::estimate::uncertainty::Precision;

const OFFER: &str = "lr_test(restricted, general, #{ bootstrap: 199 }) gives one by simulation";

impl SeriesFit {
    /// The log-likelihood as a density of the series itself, whether or not the model takes logs.
    pub fn level_loglik(&self) -> f64 {
        let logs = self.process.law.in_logs().then(|| self.modelled.values()[1..].iter().sum());
        self.loglik() - logs.unwrap_or(0.0)
    }

    fn models_the_same_as(&self, other: &Self) -> bool {
        self.modelled.difference(&other.modelled).is_none()
    }

    /// The parameters that this fit puts on a bound of `general`. `None` unless that gives the
    /// same likelihood at these estimates, with equal jump sizes and further parameters at zero.
    fn restrictions_on_bounds(&self, general: &Self) -> Option<Vec<String>> {
        let own = |name: &str| self.estimates.iter().find(|estimate| estimate.name == name);
        let (mut values, mut on_bounds) = (Vec::new(), Vec::new());
        for setting in &general.process.settings {
            let parameter = &setting.parameter;
            let is_size =
                general.process.law.jumps().is_some() && parameter.name.starts_with("jump");
            let estimate = own(&parameter.name).or_else(|| own("jump").filter(|_| is_size));
            let value = setting.value.filter(|_| setting.fixed).or(estimate.map(|e| e.value));
            let value = value.unwrap_or(0.0);
            parameter.check(value).ok()?;
            let is_restricted =
                !setting.fixed && estimate.is_none_or(|e| e.precision == Precision::Fixed);
            if is_restricted && [parameter.lower, parameter.upper].contains(&value) {
                on_bounds.push(parameter.name.clone());
            }
            values.push(value);
        }
        let loglik = general.problem().density().value(&values).ok()?;
        ((loglik - self.loglik()).abs() < SAME_LOGLIK).then_some(on_bounds)
    }
}

impl Comparable for SeriesFit {
    fn check_same_data(&self, other: &Self) -> Result<()> {
        match self.sample.difference(&other.sample) {
            Some(difference) if !self.models_the_same_as(other) => bail!(
                "`{}` and `{}` were fitted to different data, so their likelihoods cannot be \
                 compared: {difference}",
                self.name(),
                other.name()
            ),
            _ => Ok(()),
        }
    }

    fn nesting_caveat(&self, general: &Self) -> Result<Option<String>> {
        ensure!(
            self.models_the_same_as(general),
            "one model describes the level and the other its log, so neither contains the other; \
             `compare` gives their AIC, and `jumps: \"none\"` the model of the log without jumps"
        );
        let signs = |fit: &Self| fit.process.law.jumps().map(|jumps| jumps.same_sign);
        let is_calm = signs(self).is_none()
            || self.lacks_jumps() && self.estimates[INTENSITY].precision == Precision::Fixed;
        ensure!(
            is_calm || signs(general).is_none_or(|same| Some(same) == signs(self)),
            "jumps of the same sign and of independent signs are different models, and neither \
             contains the other; compare their AIC or BIC"
        );
        Ok(match self.restrictions_on_bounds(general) {
            Some(_) if is_calm && signs(general).is_some() => Some(format!(
                "the chi-square p-value does not hold: without jumps the intensity is on its bound \
                 and the jump size is not identified; {OFFER}"
            )),
            None => bounds_caveat(None),
            names => bounds_caveat(names).map(|caveat| format!("{caveat}; {OFFER}")),
        })
    }
}

/// Where some fits model the level and others its log, all are shown as densities of the level.
pub(crate) fn compare_series_fits(fits: &[SeriesFit]) -> Result<Table> {
    let is_mixed = fits.iter().any(|fit| !fit.models_the_same_as(&fits[0]));
    if !is_mixed {
        return compare(&fits.iter().collect::<Vec<_>>());
    }
    if let Some(other) = fits.iter().find(|fit| fit.sample.difference(&fits[0].sample).is_some()) {
        other.check_same_data(&fits[0])?;
        bail!(
            "to compare models of a level with models of its log, fit them all to the same panel"
        );
    }
    // The tests do not depend on the scale, so only the other columns are replaced.
    let shifted = |fit: &SeriesFit| fit.level_loglik() - fit.loglik();
    let mut table = compare(&fits.iter().collect::<Vec<_>>())?;
    for column in &mut table.columns {
        let weight = match column.name.as_str() {
            "loglik" => 1.0,
            "aic" | "bic" => -2.0,
            _ => continue,
        };
        for (cell, fit) in column.cells.iter_mut().zip(fits) {
            *cell = cell.number().map(|number| number + weight * shifted(fit)).into();
        }
    }
    let note = "Models of the log are shown by their likelihood of the level (.level_loglik).";
    table.notes.insert(0, note.into());
    Ok(table)
}
