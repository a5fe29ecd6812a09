//! A pool of defaultable bonds, as its owner describes it.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::obligor::Obligor;
use super::terms::{Discount, Loss, SpreadIs, check_coupon, payment_times};
use crate::error::{Result, ensure, error};
use crate::model::affine::Model;
use crate::model::coefficients::Coefficients;
use crate::model::simulation::Measure;
use crate::words;

pub(crate) const MAX_NAMES: usize = 65_000;

/// What may differ from name to name.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Bond {
    pub notional: f64,
    /// `None` for the rate that prices the bond at par.
    pub coupon: Option<f64>,
    pub frequency: usize,
    /// `None` for the portfolio's.
    pub maturity: Option<f64>,
    pub recovery: f64,
    /// Names of one class and sector share a copy of the class's own factors,
    pub sector: Option<String>,
    /// unless each has its own.
    pub own_factor: bool,
}

impl Default for Bond {
    fn default() -> Self {
        Self {
            notional: 1.0,
            coupon: None,
            frequency: 4,
            maturity: None,
            recovery: 0.0,
            sector: None,
            own_factor: false,
        }
    }
}

/// Names that are alike.
#[derive(Clone, Debug)]
pub(crate) struct Holding {
    /// The position of their curve in the model.
    pub class: usize,
    pub count: usize,
    pub name: Option<String>,
    pub bond: Bond,
}

#[derive(Clone, Debug)]
pub(crate) struct Portfolio {
    pub model: Arc<Model>,
    pub state: Vec<f64>,
    /// `None` for that of the longest bond.
    pub maturity: Option<f64>,
    pub discount: Discount,
    pub measure: Measure,
    pub loss: Loss,
    pub spread_is: SpreadIs,
    /// Factors that are never copied.
    pub common: Vec<String>,
    /// The terms of a bond where its holding gives none.
    pub usual: Bond,
    pub holdings: Vec<Holding>,
}

impl Portfolio {
    /// Fails unless the model and the usual terms can serve.
    pub fn checked(self) -> Result<Self> {
        let first = self.model.credit_curves().first().copied();
        let first = first.ok_or_else(|| {
            error!("the model `{}` has no credit curve; add .credit(...)", self.model.name)
        })?;
        Coefficients::of(&self.model)?;
        self.model.own_factors(first, &self.common)?;
        self.maturity.map(|maturity| payment_times(maturity, 1)).transpose()?;
        self.check(&self.usual)?;
        Ok(self)
    }

    fn check(&self, bond: &Bond) -> Result<()> {
        ensure!(
            bond.notional > 0.0 && bond.notional < 1e18,
            "`notional` must be positive and below 1e18, not {}",
            bond.notional
        );
        bond.coupon.map(check_coupon).transpose()?;
        payment_times(bond.maturity.unwrap_or(1.0), bond.frequency)?;
        self.spread_is.scale(bond.recovery).map(drop)
    }

    pub fn add(
        &mut self,
        class: &str,
        count: usize,
        name: Option<String>,
        bond: Bond,
    ) -> Result<()> {
        let class = self.model.credit_curve(class)?;
        ensure!(count > 0, "`count` must be at least 1");
        self.check(&bond)?;
        ensure!(
            bond.maturity.or(self.maturity).is_some(),
            "give a `maturity`, to the portfolio or to these bonds"
        );
        self.holdings.push(Holding { class, count, name, bond });
        Ok(())
    }

    /// Fails if there are too many.
    pub fn sized(self) -> Result<Self> {
        let names =
            self.holdings.iter().fold(0usize, |sum, holding| sum.saturating_add(holding.count));
        ensure!(names <= MAX_NAMES, "a portfolio may hold {MAX_NAMES} names at most");
        Ok(self)
    }

    pub fn names(&self) -> usize {
        self.holdings.iter().map(|holding| holding.count).sum()
    }

    pub fn notional(&self) -> f64 {
        self.holdings.iter().map(|holding| holding.count as f64 * holding.bond.notional).sum()
    }

    /// The years over which defaults count.
    pub fn horizon(&self) -> Result<f64> {
        ensure!(!self.holdings.is_empty(), "the portfolio is empty; use .add(class, count)");
        let longest =
            || self.holdings.iter().filter_map(|holding| holding.bond.maturity).fold(0.0, f64::max);
        Ok(self.maturity.unwrap_or_else(longest))
    }

    pub fn maturity_of(&self, holding: &Holding) -> f64 {
        holding.bond.maturity.or(self.maturity).unwrap_or_default()
    }

    pub fn class_of(&self, holding: &Holding) -> &str {
        &self.model.curves[holding.class].name
    }

    /// Warnings about sectors that may not do what their author meant.
    pub fn warnings(&self) -> Result<Vec<String>> {
        let mut spellings: BTreeMap<String, BTreeSet<&String>> = BTreeMap::new();
        for sector in self.holdings.iter().filter_map(|holding| holding.bond.sector.as_ref()) {
            spellings.entry(sector.trim().to_lowercase()).or_default().insert(sector);
        }
        let alike = spellings.values().filter(|alike| alike.len() > 1);
        let alike =
            alike.map(|alike| format!("these count as different sectors: {}", words::list(alike)));
        Ok(alike.chain(self.idle_copies()?).collect())
    }

    fn idle_copies(&self) -> Result<Option<String>> {
        let mut idle = Vec::new();
        for class in self.model.credit_curves() {
            if self.is_split(class) && !self.model.own_factors(class, &self.common)?.contains(&true)
            {
                idle.push(&self.model.curves[class].name);
            }
        }
        Ok((!idle.is_empty()).then(|| {
            format!("`sector` and `own_factor` diversify nothing in {}, which share all their factors with other curves", words::list(idle))
        }))
    }

    /// Whether a class's names fall into more than one group.
    pub fn is_split(&self, class: usize) -> bool {
        let mut held = self.holdings.iter().filter(|holding| holding.class == class).peekable();
        let sector = held.peek().map(|first| &first.bond.sector);
        held.any(|holding| holding.bond.own_factor || Some(&holding.bond.sector) != sector)
    }

    /// What the model's own survival probabilities add up to.
    pub fn expected_defaults(&self) -> Result<f64> {
        let (coefficients, horizon) = (Coefficients::of(&self.model)?, self.horizon()?);
        let expected = self.holdings.iter().map(|holding| {
            let terms = (holding.bond.recovery, self.spread_is);
            let obligor = Obligor::new(&coefficients, (holding.class, &self.state), terms, None)?;
            let exponent =
                obligor.survival_exponent(self.measure, self.maturity_of(holding).min(horizon))?;
            Ok(-(-exponent).exp_m1() * holding.count as f64)
        });
        expected.sum()
    }
}
