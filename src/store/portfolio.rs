//! A portfolio with all that its defaults depend on, as a part of its simulation keeps it.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::copula::SavedCopula;
use super::data::SavedZeroCurve;
use super::model::SavedModel;
use super::swaps::{SavedCreditCurve, SavedCreditCurves};
use crate::credit::dynamics::{Dynamics, Scope};
use crate::credit::holding::{Bond, Holding};
use crate::credit::portfolio::{Driver, Portfolio};
use crate::credit::terms::{Discount, Loss, SpreadIs};
use crate::data::date::parse_date;
use crate::error::{Result, bail, ensure, error};
use crate::model::affine::Model;
use crate::model::measure::Measure;
use crate::model::state::{Origin, State};
use crate::words::choose;

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum SavedOrigin {
    Given,
    LastDate(String),
    Filtered(String),
    LongRunMean,
    InitialMean,
    MatchedCurve,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SavedState {
    values: Vec<(String, f64)>,
    origin: SavedOrigin,
}

impl SavedState {
    fn new(state: &State, model: &Model) -> Self {
        let names = model.factor_names().into_iter().map(str::to_owned);
        let origin = match state.origin {
            Origin::Given => SavedOrigin::Given,
            Origin::LastDate(date) => SavedOrigin::LastDate(date.to_string()),
            Origin::Filtered(date) => SavedOrigin::Filtered(date.to_string()),
            Origin::LongRunMean => SavedOrigin::LongRunMean,
            Origin::InitialMean => SavedOrigin::InitialMean,
            Origin::MatchedCurve => SavedOrigin::MatchedCurve,
        };
        Self { values: names.zip(state.values.iter().copied()).collect(), origin }
    }

    fn restore(self, model: &Model) -> Result<State> {
        let origin = match self.origin {
            SavedOrigin::Given => Origin::Given,
            SavedOrigin::LastDate(date) => Origin::LastDate(parse_date(&date)?),
            SavedOrigin::Filtered(date) => Origin::Filtered(parse_date(&date)?),
            SavedOrigin::LongRunMean => Origin::LongRunMean,
            SavedOrigin::InitialMean => Origin::InitialMean,
            SavedOrigin::MatchedCurve => Origin::MatchedCurve,
        };
        // A filter may leave a square-root factor below zero, which a given state cannot be.
        let names = self.values.iter().map(|(name, _)| name.as_str());
        ensure!(names.eq(model.factor_names()), "the state is not that of the model");
        Ok(State { values: self.values.into_iter().map(|(_, value)| value).collect(), origin })
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum SavedScope {
    Common,
    Sector,
    Class(String),
    Name,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
enum SavedDriver {
    Dynamics { model: Box<SavedModel>, state: SavedState, factors: Vec<(String, SavedScope)> },
    Copula { model: SavedCopula },
}

impl SavedDriver {
    fn new(driver: &Driver) -> Self {
        let Dynamics { model, state, scopes } = match driver {
            Driver::Factors(dynamics) => dynamics,
            Driver::Copula(copula) => return Self::Copula { model: SavedCopula::new(copula) },
        };
        let scopes = scopes.iter().map(|scope| match *scope {
            Scope::Common => SavedScope::Common,
            Scope::Sector => SavedScope::Sector,
            Scope::Class(class) => SavedScope::Class(model.curves[class].name.clone()),
            Scope::Name => SavedScope::Name,
        });
        Self::Dynamics {
            model: SavedModel::new(model).into(),
            state: SavedState::new(state, model),
            factors: model.factor_names().into_iter().map(str::to_owned).zip(scopes).collect(),
        }
    }

    fn restore(self) -> Result<Driver> {
        let (model, state, factors) = match self {
            Self::Dynamics { model, state, factors } => (model.restore()?, state, factors),
            Self::Copula { model } => return Ok(Driver::Copula(Arc::new(model.restore()?))),
        };
        let scope = |(factor, scope)| {
            let scope = match scope {
                SavedScope::Common => Scope::Common,
                SavedScope::Sector => Scope::Sector,
                SavedScope::Class(class) => Scope::Class(model.credit_curve(&class)?),
                SavedScope::Name => Scope::Name,
            };
            Ok((factor, scope))
        };
        let scopes = factors.into_iter().map(scope).collect::<Result<Vec<_>>>()?;
        let state = state.restore(&model)?;
        Dynamics::new(Arc::new(model), state, &scopes).map(Driver::Factors)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
enum SavedDiscount {
    Curve {
        curve: SavedZeroCurve,
        longest_fitted: Option<f64>,
        date: Option<String>,
    },
    /// No equations stand for the portfolio's own.
    ShortRate {
        equations: Option<Box<SavedModel>>,
        state: SavedState,
    },
}

impl SavedDiscount {
    fn new(pool: &Portfolio) -> Self {
        match &pool.discount {
            Discount::Curve { curve, longest_fitted, date } => Self::Curve {
                curve: curve.into(),
                longest_fitted: *longest_fitted,
                date: date.map(|date| date.to_string()),
            },
            Discount::Model(model, state) => {
                let is_own = pool.dynamics().is_ok_and(|own| Arc::ptr_eq(model, &own.model));
                let equations = (!is_own).then(|| SavedModel::new(model).into());
                Self::ShortRate { equations, state: SavedState::new(state, model) }
            }
        }
    }

    fn restore(self, driver: &Driver) -> Result<Discount> {
        match self {
            Self::Curve { curve, longest_fitted, date } => {
                let date = date.as_deref().map(parse_date).transpose()?;
                Ok(Discount::Curve { curve: curve.restore()?, longest_fitted, date })
            }
            Self::ShortRate { equations, state } => {
                let model = match (equations, driver) {
                    (Some(saved), _) => Arc::new(saved.restore()?),
                    (None, Driver::Factors(own)) => own.model.clone(),
                    (None, Driver::Copula(_)) => bail!("a copula has no short rate"),
                };
                let state = state.restore(&model)?;
                Ok(Discount::Model(model, state))
            }
        }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Bond", deny_unknown_fields)]
struct SavedBond {
    notional: f64,
    coupon: Option<f64>,
    frequency: usize,
    maturity: Option<f64>,
    recovery: f64,
    sector: Option<String>,
    own_factor: bool,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SavedHolding {
    class: String,
    count: usize,
    name: Option<String>,
    issuer: Option<String>,
    #[serde(with = "SavedBond")]
    bond: Bond,
    curve: Option<SavedOwnCurve>,
}

/// Holdings that share a curve are simulated as one group, so they must share it again.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum SavedOwnCurve {
    New(Box<SavedCreditCurve>),
    /// That of an earlier holding.
    SameAs(usize),
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct SavedPortfolio {
    driver: SavedDriver,
    date: Option<String>,
    maturity: Option<f64>,
    discount: SavedDiscount,
    measure: String,
    loss: String,
    spread_is: Option<String>,
    #[serde(with = "SavedBond")]
    usual: Bond,
    states_recovery: bool,
    curves: Option<SavedCreditCurves>,
    holdings: Vec<SavedHolding>,
}

/// The word by which a script chooses the value.
fn word<T: PartialEq>(value: T, choices: &[(&str, T)]) -> String {
    choices.iter().find(|choice| choice.1 == value).map_or("", |choice| choice.0).to_owned()
}

impl SavedPortfolio {
    pub fn new(pool: &Portfolio) -> Self {
        let mut first_with = BTreeMap::new();
        let holding = |(position, holding): (usize, &Holding)| SavedHolding {
            class: pool.class_of(holding).to_owned(),
            count: holding.count,
            name: holding.name.clone(),
            issuer: holding.issuer.clone(),
            bond: holding.bond.clone(),
            curve: holding.curve.as_ref().map(|curve| {
                match *first_with.entry(Arc::as_ptr(curve)).or_insert(position) {
                    first if first < position => SavedOwnCurve::SameAs(first),
                    _ => SavedOwnCurve::New(SavedCreditCurve::new(curve).into()),
                }
            }),
        };
        Self {
            driver: SavedDriver::new(&pool.driver),
            date: pool.date.map(|date| date.to_string()),
            maturity: pool.maturity,
            discount: SavedDiscount::new(pool),
            measure: word(pool.measure, &Measure::NAMES),
            loss: word(pool.loss, &Loss::NAMES),
            spread_is: pool.stated_spread_is.map(|stated| word(stated, &SpreadIs::NAMES)),
            usual: pool.usual.clone(),
            states_recovery: pool.states_recovery,
            curves: pool.curves.as_ref().map(SavedCreditCurves::new),
            holdings: pool.holdings.iter().enumerate().map(holding).collect(),
        }
    }

    /// Builds the portfolio as a script would, so that it passes the same checks.
    pub fn restore(self) -> Result<Portfolio> {
        let driver = self.driver.restore()?;
        let stated = self.spread_is.map(|word| choose("`spread_is`", &word, &SpreadIs::NAMES));
        let empty = Portfolio {
            date: self.date.as_deref().map(parse_date).transpose()?,
            maturity: self.maturity,
            discount: self.discount.restore(&driver)?,
            measure: choose("measure", &self.measure, &Measure::NAMES)?,
            loss: choose("`loss`", &self.loss, &Loss::NAMES)?,
            stated_spread_is: stated.transpose()?,
            usual: self.usual,
            states_recovery: self.states_recovery,
            curves: self.curves.map(SavedCreditCurves::restore).transpose()?,
            holdings: Vec::new(),
            issuers: BTreeMap::new(),
            reading: None,
            driver,
        };
        let mut pool = empty.checked()?;
        for SavedHolding { class, count, name, issuer, bond, curve } in self.holdings {
            let curve = curve.map(|curve| match curve {
                SavedOwnCurve::New(saved) => saved.restore().map(Arc::new),
                SavedOwnCurve::SameAs(first) => {
                    let curve = pool.holdings.get(first).and_then(|first| first.curve.clone());
                    curve.ok_or_else(|| error!("the holding {first} has no curve to share"))
                }
            });
            let (class, curve) = (pool.class(&class)?, curve.transpose()?);
            pool.add(Holding { class, count, name, issuer, bond, curve, bump: 0.0 })?;
        }
        pool.sized()
    }
}
