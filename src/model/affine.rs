//! An affine term-structure model, as its author wrote it.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::affine_form::AffineForm;
use super::bound::Bound;
use super::curve::Curve;
use super::expr::Expr;
use super::matching::{CreditMatch, Match};
use super::measurement::Kind;
use super::parameter::check_name;
use super::volatility::Volatility;
use crate::data::maturity::Maturity;
use crate::data::panel::RISK_FREE;
use crate::error::{Result, bail, ensure};
use crate::words;

pub(crate) const MAX_FACTORS: usize = 24;
const MAX_CURVES: usize = 100;

/// One pass errs where the factors move far between two dates, or along the bound. A fourth hardly
/// changes the likelihood; `docs/validation.md` has the figures.
pub(crate) const DEFAULT_PASSES: usize = 3;
const MAX_PASSES: usize = 20;

/// `d name = drift dt + sum of vol * dW`, with one Brownian motion named after each factor.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Dynamics {
    pub name: String,
    pub p: Expr,
    pub q: Expr,
    /// The loading on the Brownian motion of each named factor.
    pub vol: Vec<(String, Expr)>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Correlation {
    pub factors: [String; 2],
    pub value: Expr,
}

/// Jumps of one factor, whose sizes are exponential.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Jumps {
    pub factor: String,
    pub p: JumpLaw,
    pub q: JumpLaw,
}

/// The mean number of jumps in a year, and their mean size.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct JumpLaw {
    pub rate: Expr,
    pub size: Expr,
}

impl Jumps {
    pub fn terms(&self) -> [&Expr; 4] {
        [&self.p.rate, &self.p.size, &self.q.rate, &self.q.size]
    }
}

/// What the filter does where an update makes a square-root factor negative.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Truncation {
    /// The factor is set to zero, and its covariances stay as updated.
    #[default]
    Zero,
    /// The factor and its covariances keep their predictions (Schirm, appendix B).
    Prediction,
}

impl Truncation {
    pub const NAMES: [(&str, Self); 2] = [("zero", Self::Zero), ("prediction", Self::Prediction)];
}

/// Equations, parameter values, and which of them are held. Methods return a changed copy.
#[derive(Clone, Debug)]
pub(crate) struct Model {
    pub name: String,
    pub factors: Vec<Dynamics>,
    pub correlations: Vec<Correlation>,
    pub jumps: Vec<Jumps>,
    /// The risk-free curve comes first.
    pub curves: Vec<Curve>,
    /// Whether yields carry the no-arbitrage term.
    pub convexity: bool,
    /// The years over which the first date's covariance builds up; `None` for the stationary one.
    pub initial_horizon: Option<f64>,
    pub truncation: Truncation,
    /// How often the filter linearises a date's quotes, where they are not affine.
    pub passes: usize,
    pub bound: Option<Bound>,
    /// A zero curve that a drift under Q is bent to match.
    pub matched: Option<Arc<Match>>,
    /// By name, the credit curves whose short spreads are shifted to match a given one.
    pub shifts: BTreeMap<String, Arc<CreditMatch>>,
    /// Values that replace the parameters' own starting values.
    pub values: BTreeMap<String, f64>,
    pub fixed: BTreeSet<String>,
    /// Of parameters and factors, for documents.
    pub symbols: BTreeMap<String, String>,
}

impl Model {
    pub fn new(name: &str) -> Self {
        Self {
            name: name.to_owned(),
            factors: Vec::new(),
            correlations: Vec::new(),
            jumps: Vec::new(),
            curves: vec![Curve::new(RISK_FREE, None, Kind::ZERO_RATES)],
            convexity: true,
            initial_horizon: None,
            truncation: Truncation::default(),
            passes: DEFAULT_PASSES,
            bound: None,
            matched: None,
            shifts: BTreeMap::new(),
            values: BTreeMap::new(),
            fixed: BTreeSet::new(),
            symbols: BTreeMap::new(),
        }
    }

    /// Adds a factor, or replaces the equations of one that the model has.
    pub fn with_dynamics(&self, dynamics: Dynamics) -> Result<Self> {
        let name = &dynamics.name;
        for (measure, drift) in [("P", &dynamics.p), ("Q", &dynamics.q)] {
            AffineForm::of(drift)
                .map_err(|error| error.at(format!("the drift of `{name}` under {measure}")))?;
        }
        for (_, vol) in &dynamics.vol {
            Volatility::of(vol).map_err(|error| error.at(format!("the volatility of `{name}`")))?;
        }
        let mut model = self.clone();
        match model.factors.iter_mut().find(|factor| factor.name == dynamics.name) {
            Some(factor) => *factor = dynamics,
            None => model.factors.push(dynamics),
        }
        ensure!(
            model.factors.len() <= MAX_FACTORS,
            "a model may have {MAX_FACTORS} factors at most"
        );
        model.revised()
    }

    pub fn with_correlation(&self, first: &str, second: &str, value: Expr) -> Result<Self> {
        ensure!(first != second, "a correlation needs two different factors, not `{first}` twice");
        ensure!(
            !value.has_factor(),
            "the correlation of `{first}` and `{second}`: the term `{value}` depends on a factor"
        );
        let mut factors = [first.to_owned(), second.to_owned()];
        factors.sort();
        let mut model = self.clone();
        model.correlations.retain(|correlation| correlation.factors != factors);
        model.correlations.push(Correlation { factors, value });
        model.revised()
    }

    pub fn with_short_rate(&self, rate: Expr) -> Result<Self> {
        AffineForm::of(&rate).map_err(|error| error.at("the short rate"))?;
        let mut model = self.clone();
        model.curves[0].rate = Some(rate);
        model.revised()
    }

    /// Adds a credit curve, or replaces the short spread of one that the model has.
    pub fn with_credit(&self, name: &str, spread: Expr) -> Result<Self> {
        check_name("curve", name)?;
        ensure!(name != RISK_FREE, "`{name}` cannot name a credit curve: it is the short rate's");
        AffineForm::of(&spread)
            .map_err(|error| error.at(format!("the short spread of `{name}`")))?;
        self.with_curve(name, spread, Kind::ZERO_RATES)
    }

    /// Adds a curve or series, or replaces its equation.
    pub(super) fn with_curve(&self, name: &str, rate: Expr, kind: Kind) -> Result<Self> {
        self.with_own_curve(Curve::new(name, Some(rate), kind))
    }

    pub(super) fn with_own_curve(&self, new: Curve) -> Result<Self> {
        let (mut model, name) = (self.clone(), new.name.clone());
        match model.curves.iter_mut().find(|curve| curve.name == name) {
            Some(curve) if curve.is_priced() && curve.noun() == new.noun() => curve.rate = new.rate,
            Some(curve) if curve.noun() == new.noun() => {
                (curve.rate, curve.kind) = (new.rate, new.kind)
            }
            Some(curve) => {
                let mut nouns = [curve.noun(), new.noun()];
                nouns.sort_unstable();
                bail!("`{name}` names both {} and {}", nouns[0], nouns[1])
            }
            None => model.curves.push(new),
        }
        ensure!(model.curves.len() <= MAX_CURVES, "a model may have {MAX_CURVES} curves at most");
        model.revised()
    }

    pub fn with_initial_horizon(&self, years: Option<f64>) -> Result<Self> {
        ensure!(
            years.is_none_or(|years| years > 0.0),
            "`initial_horizon` must be a positive number of years"
        );
        Ok(Self { initial_horizon: years, ..self.clone() })
    }

    pub fn with_passes(&self, passes: usize) -> Result<Self> {
        ensure!((1..=MAX_PASSES).contains(&passes), "`passes` must lie between 1 and {MAX_PASSES}");
        Ok(Self { passes, ..self.clone() })
    }

    /// The position of a curve that has its equation, or of an observed series.
    pub fn observable(&self, name: &str) -> Result<usize> {
        let index = self.curve_index(name)?;
        ensure!(
            self.curves[index].rate.is_some(),
            "the model `{}` has no short rate; add .short_rate(...)",
            self.name
        );
        Ok(index)
    }

    pub fn observables(&self) -> Vec<usize> {
        (0..self.curves.len()).filter(|&k| self.curves[k].rate.is_some()).collect()
    }

    pub fn has_short_rate(&self) -> bool {
        self.curves[0].rate.is_some()
    }

    pub fn priced_curve(&self, name: &str) -> Result<usize> {
        let index = self.observable(name)?;
        let curve = &self.curves[index];
        ensure!(curve.is_priced(), "`{name}` is {}, not a curve", curve.noun());
        Ok(index)
    }

    pub fn priced_curves(&self) -> Vec<usize> {
        self.observables().into_iter().filter(|&k| self.curves[k].is_priced()).collect()
    }

    /// The position of an observed series.
    pub fn series(&self, name: &str) -> Option<usize> {
        self.curves.iter().position(|curve| curve.name == name && !curve.has_maturities())
    }

    pub fn credit_curve(&self, name: &str) -> Result<usize> {
        let curves = self.credit_curves();
        ensure!(
            !curves.is_empty(),
            "the model `{}` has no credit curve; add .credit(...)",
            self.name
        );
        let choices: Vec<_> =
            curves.into_iter().map(|k| (self.curves[k].name.as_str(), k)).collect();
        words::choose("credit curve", name, &choices)
    }

    pub fn credit_curves(&self) -> Vec<usize> {
        self.priced_curves().into_iter().filter(|&k| self.curves[k].is_spread()).collect()
    }

    /// The credit curve and maturity of a label such as `BBB_5y`. Only the model knows that `X_5y`
    /// is no mere yield.
    pub fn credit_column(&self, label: &str) -> Option<(usize, Maturity)> {
        let (name, maturity) = label.rsplit_once('_')?;
        Some((self.credit_curve(name).ok()?, Maturity::parse(maturity)?))
    }

    pub fn with_noise(&self, curve: &str, noise: Expr) -> Result<Self> {
        ensure!(!noise.has_factor(), "the noise of `{curve}`: `{noise}` depends on a factor");
        ensure!(
            noise.number().is_none_or(|level| level >= 0.0),
            "the noise of `{curve}` is a standard deviation, so it cannot be {noise}"
        );
        let mut model = self.clone();
        model.curves[self.curve_index(curve)?].noise = Some(noise);
        model.revised()
    }

    fn curve_index(&self, name: &str) -> Result<usize> {
        let names = self.curves.iter().map(|curve| &curve.name);
        names
            .clone()
            .position(|known| known == name)
            .ok_or_else(|| words::unknown("curve", name, names))
    }

    pub fn factor_names(&self) -> Vec<&str> {
        self.factors.iter().map(|factor| factor.name.as_str()).collect()
    }

    pub fn factor_index(&self, name: &str) -> Result<usize> {
        let position = self.factors.iter().position(|factor| factor.name == name);
        position.ok_or_else(|| words::unknown("factor", name, self.factor_names()))
    }

    /// Every expression that the author wrote.
    pub fn expressions(&self) -> impl Iterator<Item = &Expr> {
        let dynamics = self.factors.iter().flat_map(|factor| {
            [&factor.p, &factor.q].into_iter().chain(factor.vol.iter().map(|(_, vol)| vol))
        });
        let dynamics = dynamics.chain(self.jumps.iter().flat_map(Jumps::terms));
        let curves = self.curves.iter().flat_map(|curve| curve.rate.iter().chain(&curve.noise));
        let curves = curves.chain(self.bound.as_ref().map(|bound| &bound.level));
        dynamics.chain(self.correlations.iter().map(|c| &c.value)).chain(curves)
    }
}
