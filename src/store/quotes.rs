//! As they are saved: how a curve is quoted, its bonds, and a model's lower bound.

use serde::{Deserialize, Serialize};

use super::data::SavedZeroCurve;
use super::expr::{Declarations, SavedExpr, tokens};
use crate::data::date::{Date, parse_date};
use crate::data::rates::Compounding;
use crate::error::{Result, ensure};
use crate::instruments::contract::{Contract, Contracts};
use crate::model::affine::Model;
use crate::model::bound::Bound;
use crate::model::measurement::Kind;
use crate::model::measurement::cds::Cds;
use crate::model::measurement::forward::Forward;
use crate::model::measurement::par::Par;
use crate::model::measurement::survey::Survey;
use crate::model::measurement::zero_rate::ZeroRate;
use crate::words;

type Dated = Vec<(String, f64)>;

fn dated(values: &[(Date, f64)]) -> Dated {
    values.iter().map(|(date, value)| (date.to_string(), *value)).collect()
}

fn restore_dated(values: &Dated) -> Result<Vec<(Date, f64)>> {
    values.iter().map(|(date, value)| Ok((parse_date(date)?, *value))).collect()
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub(super) enum SavedKind {
    Zero {
        compounding: String,
    },
    Forward {
        tenor: f64,
        compounding: Option<String>,
    },
    Par {
        frequency: usize,
    },
    Cds {
        recovery: f64,
        is_intensity: bool,
        frequency: usize,
        accrual: bool,
        discount: Option<SavedZeroCurve>,
    },
    Survey {
        series: String,
        average_from: Option<f64>,
    },
}

impl SavedKind {
    /// `None` for continuous zero rates and for an observed series.
    pub fn new(kind: &Kind) -> Option<Self> {
        Some(match kind.clone() {
            Kind::Observed => return None,
            Kind::Zero(zero) => Self::Zero { compounding: zero.compounding?.name().into() },
            Kind::Forward(Forward { tenor, compounding }) => {
                Self::Forward { tenor, compounding: compounding.map(|how| how.name().into()) }
            }
            Kind::Par(Par { frequency }) => Self::Par { frequency },
            Kind::Cds(Cds { recovery, is_intensity, frequency, accrual, discount }) => {
                let discount = discount.as_ref().map(Into::into);
                Self::Cds { recovery, is_intensity, frequency, accrual, discount }
            }
            Kind::Survey(Survey { series, average_from }) => Self::Survey { series, average_from },
        })
    }

    /// Gives the model's curve of that name this kind, or adds the survey.
    pub fn restore(self, model: &Model, name: &str) -> Result<Model> {
        let how = |name: String| words::choose("compounding", &name, &Compounding::NAMES);
        let kind = match self {
            Self::Zero { compounding } => {
                Kind::Zero(ZeroRate { compounding: Some(how(compounding)?) })
            }
            Self::Forward { tenor, compounding } => {
                Kind::Forward(Forward::new(tenor, compounding.map(how).transpose()?)?)
            }
            Self::Par { frequency } => Kind::Par(Par::new(frequency)?),
            Self::Cds { recovery, is_intensity, frequency, accrual, discount } => {
                let discount = discount.map(SavedZeroCurve::restore).transpose()?;
                Kind::Cds(Cds { recovery, is_intensity, frequency, accrual, discount }.checked()?)
            }
            Self::Survey { series, average_from } => {
                return model.with_survey(name, Survey { series, average_from });
            }
        };
        model.quoted(name, kind)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct SavedContract {
    id: String,
    /// Each list of payments, after the date of quotation from which it holds.
    schedules: Vec<(String, Dated)>,
    settlements: Vec<(String, String)>,
}

impl SavedContract {
    pub fn all(contracts: &Contracts) -> Vec<Self> {
        contracts.iter().map(|(id, contract)| Self::new(id, contract)).collect()
    }

    fn new(id: &str, contract: &Contract) -> Self {
        let (schedules, settlements) = (contract.schedules.iter(), contract.settlements.iter());
        Self {
            id: id.to_owned(),
            schedules: schedules.map(|(date, flows)| (date.to_string(), dated(flows))).collect(),
            settlements: settlements.map(|(a, b)| (a.to_string(), b.to_string())).collect(),
        }
    }

    pub fn restore(self) -> Result<(String, Contract)> {
        let mut contract = Contract::default();
        for (date, flows) in &self.schedules {
            let flows = restore_dated(flows)?;
            ensure!(
                flows.is_sorted_by_key(|flow| flow.0) && flows.iter().all(|flow| flow.1 > 0.0),
                "the cash flows of `{}` must be positive, and in the order of their dates",
                self.id
            );
            contract.schedules.insert(parse_date(date)?, flows.into());
        }
        for (date, settlement) in &self.settlements {
            contract.settlements.insert(parse_date(date)?, parse_date(settlement)?);
        }
        Ok((self.id, contract))
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub(super) enum SavedBound {
    Level(SavedExpr),
    Dated { changes: Dated, today: String },
}

impl SavedBound {
    pub fn new(bound: &Bound) -> Self {
        match &bound.dated {
            Some(own) => Self::Dated { changes: dated(&own.changes), today: own.today.to_string() },
            None => Self::Level(tokens(&bound.level)),
        }
    }

    pub fn restore(&self, parameters: &Declarations) -> Result<Bound> {
        match self {
            Self::Level(level) => Bound::at(parameters.expr(level)?),
            Self::Dated { changes, today } => {
                Bound::dated(restore_dated(changes)?, Some(parse_date(today)?))
            }
        }
    }
}
