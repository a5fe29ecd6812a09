//! The values of the factors from which a result starts, and where they came from.

use std::fmt;

use super::affine::Model;
use crate::data::date::Date;
use crate::error::{Result, ensure, error};
use crate::words;

#[derive(Clone, Debug)]
pub(crate) struct State {
    /// In the order of the factors.
    pub values: Vec<f64>,
    pub origin: Origin,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Origin {
    Given,
    /// Of a fit's sample.
    LastDate(Date),
    /// On an earlier date of it.
    Filtered(Date),
    LongRunMean,
    /// Of a model with a unit root.
    InitialMean,
    MatchedCurve,
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Given => f.write_str("the given state"),
            Self::LastDate(date) => write!(f, "the fit's last date, {date}"),
            Self::Filtered(date) => write!(f, "their filtered values of {date}"),
            Self::LongRunMean => f.write_str("the long-run mean"),
            Self::InitialMean => f.write_str("the mean of a sample's first date"),
            Self::MatchedCurve => f.write_str("the state of the matched curve"),
        }
    }
}

impl State {
    pub fn given(model: &Model, named: &[(String, f64)]) -> Result<Self> {
        Ok(Self { values: model.state(named)?, origin: Origin::Given })
    }

    /// That of a matched curve, or else the long-run mean. The option `key` would give another.
    pub fn default_of(model: &Model, key: &str) -> Result<Self> {
        let credit = model.shifts.values().map(|matched| (&matched.state, matched.elapsed));
        let matches: Vec<_> =
            model.matched.iter().map(|m| (&m.state, m.elapsed)).chain(credit).collect();
        if let Some(&(state, _)) = matches.first() {
            for &(other, elapsed) in &matches {
                ensure!(elapsed == 0.0, "give a `{key}`: the model's curve lies in its past");
                ensure!(
                    other == state,
                    "give a `{key}`: the model's curves are matched at different ones"
                );
            }
            return Ok(Self { values: model.state(state)?, origin: Origin::MatchedCurve });
        }
        if let Some(values) = model.initial_mean() {
            return Ok(Self { values, origin: Origin::InitialMean });
        }
        let mean = model.long_run_mean();
        let values = mean.map_err(|error| error.at(format!("give a `{key}` to start from")))?;
        Ok(Self { values, origin: Origin::LongRunMean })
    }

    pub fn describe(&self, model: &Model) -> String {
        let factors = model.factor_names().into_iter().zip(&self.values);
        let values = factors.map(|(name, value)| format!("{name} {:.3}%", value * 100.0));
        format!("The factors start at {}: {}.", self.origin, words::list(values))
    }

    /// A fit's model is easily taken for the fit, but has left its last date behind.
    pub fn warning(&self, model: &Model, key: &str) -> Option<String> {
        let mean = match self.origin {
            Origin::LongRunMean => "long-run mean",
            Origin::InitialMean => "first date's mean",
            _ => return None,
        };
        model.is_fitted().then(|| {
            format!(
                "the fitted model `{}` starts at its {mean}, not at the last date of its \
                 data; give the fit itself, or set `{key}`",
                model.name
            )
        })
    }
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
        let state: Vec<f64> = factors.iter().map(value).collect::<Result<_>>()?;
        for k in self.root_factors() {
            ensure!(
                state[k] >= 0.0,
                "the square-root factor `{}` cannot be negative, as {} is",
                factors[k],
                state[k]
            );
        }
        Ok(state)
    }
}
