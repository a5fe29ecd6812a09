//! Minima and probability laws as they are saved.

use serde::{Deserialize, Serialize};

use super::fit::{SavedEstimate, SavedStop};
use crate::error::Result;
use crate::estimate::minimum::{Minimum, Rival};
use crate::estimate::optimiser::Stop;
use crate::math::law::{Family, Law};
use crate::words;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SavedRival {
    value: f64,
    starts: usize,
    point: Vec<f64>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct SavedMinimum {
    estimates: Vec<SavedEstimate>,
    value: f64,
    residuals: Option<Vec<f64>>,
    #[serde(with = "SavedStop")]
    stop: Stop,
    iterations: usize,
    evaluations: usize,
    starts: usize,
    starts_agreeing: usize,
    rivals: Vec<SavedRival>,
    kinks: Vec<String>,
}

impl SavedMinimum {
    pub fn new(minimum: &Minimum) -> Self {
        let Minimum { value, stop, iterations, evaluations, starts, starts_agreeing, .. } =
            *minimum;
        let rival = |Rival { value, starts, point }| SavedRival { value, starts, point };
        Self {
            estimates: minimum.estimates.iter().map(Into::into).collect(),
            residuals: minimum.residuals.clone(),
            rivals: minimum.rivals.iter().cloned().map(rival).collect(),
            kinks: minimum.kinks.clone(),
            value,
            stop,
            iterations,
            evaluations,
            starts,
            starts_agreeing,
        }
    }

    pub fn restore(self) -> Result<Minimum> {
        let Self { value, stop, iterations, evaluations, starts, starts_agreeing, .. } = self;
        let rival = |SavedRival { value, starts, point }| Rival { value, starts, point };
        Ok(Minimum {
            estimates: self.estimates.into_iter().map(Into::into).collect(),
            residuals: self.residuals,
            rivals: self.rivals.into_iter().map(rival).collect(),
            kinks: self.kinks,
            value,
            stop,
            iterations,
            evaluations,
            starts,
            starts_agreeing,
        })
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct SavedLaw {
    name: String,
    parameters: Vec<f64>,
}

impl SavedLaw {
    pub fn new(law: &Law) -> Self {
        Self { name: law.names().0.to_owned(), parameters: law.parameters.clone() }
    }

    pub fn restore(self) -> Result<Law> {
        let families = Family::ALL.map(|(family, name, _)| (name, family));
        Law::new(words::choose("law", &self.name, &families)?, self.parameters)
    }
}
