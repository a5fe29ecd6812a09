//! A pool of defaultable bonds, as its owner describes it.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::copula::model::Copula;
use super::dynamics::Dynamics;
use super::holding::{Bond, Holding};
use super::terms::{Discount, Loss, SpreadIs, payment_times};
use crate::data::date::Date;
use crate::data::reading::Reading;
use crate::error::{Result, bail, ensure, error};
use crate::instruments::day_count::years_between;
use crate::instruments::swaps::credit_curve::CreditCurve;
use crate::instruments::swaps::credit_curves::CreditCurves;
use crate::instruments::swaps::quote::check_coupon;
use crate::model::affine::Model;
use crate::model::measure::Measure;
use crate::model::state::{Origin, State};

const MAX_BONDS: usize = 65_000;

/// Where the defaults come from.
#[derive(Clone, Debug)]
pub(crate) enum Driver {
    Factors(Dynamics),
    Copula(Arc<Copula>),
}

#[derive(Clone, Debug)]
pub(crate) struct Portfolio {
    pub driver: Driver,
    /// The day from which its years count.
    pub date: Option<Date>,
    /// `None` for that of the longest bond.
    pub maturity: Option<f64>,
    pub discount: Discount,
    pub measure: Measure,
    pub loss: Loss,
    pub stated_spread_is: Option<SpreadIs>,
    /// The terms of a bond where its holding gives none.
    pub usual: Bond,
    /// Unless the usual recovery was stated, a name takes that of its credit curve, or of the
    /// default swaps that quote its class.
    pub states_recovery: bool,
    /// Where holdings find their own curves.
    pub curves: Option<CreditCurves>,
    pub holdings: Vec<Holding>,
    /// The place of each issuer's first holding.
    pub issuers: BTreeMap<String, usize>,
    /// Of the file that was added last.
    pub reading: Option<Arc<Reading>>,
}

/// Of 365 days, as a credit curve counts them.
pub(crate) fn years_until(today: Option<Date>, maturity: Date) -> Result<f64> {
    let today = today.ok_or_else(|| {
        error!("`{maturity}` is not a time to maturity until the portfolio has a `date`")
    })?;
    ensure!(
        maturity > today,
        "the maturity {maturity} must lie after the portfolio's date {today}"
    );
    Ok(years_between(today, maturity))
}

impl Portfolio {
    /// Fails unless the model and the usual terms can serve.
    pub fn checked(self) -> Result<Self> {
        self.maturity.map(|maturity| payment_times(maturity, 1)).transpose()?;
        self.check(&self.usual)?;
        if let Driver::Copula(_) = self.driver {
            ensure!(
                self.loss == Loss::Par,
                "a copula gives no prices of bonds, so a default loses \"par\""
            );
        }
        Ok(self)
    }

    pub fn dynamics(&self) -> Result<&Dynamics> {
        match &self.driver {
            Driver::Factors(dynamics) => Ok(dynamics),
            Driver::Copula(_) => bail!("this needs a portfolio on a factor model, not on a copula"),
        }
    }

    /// On its own factor model at other parameter values.
    pub fn with_model(&self, model: Model, state: State) -> Result<Self> {
        let dynamics = Dynamics { model: Arc::new(model), state, ..self.dynamics()?.clone() };
        Ok(Self { driver: Driver::Factors(dynamics), ..self.clone() })
    }

    /// Its date, unless that is only the last of its fit's sample.
    pub(super) fn own_date(&self) -> Option<Date> {
        let origin = self.dynamics().ok().map(|dynamics| dynamics.state.origin);
        self.date.filter(|&date| origin != Some(Origin::LastDate(date)))
    }

    pub fn model_name(&self) -> &str {
        match &self.driver {
            Driver::Factors(dynamics) => &dynamics.model.name,
            Driver::Copula(copula) => copula.tails.name(),
        }
    }

    pub fn class(&self, name: &str) -> Result<usize> {
        match &self.driver {
            Driver::Factors(dynamics) => dynamics.model.credit_curve(name),
            Driver::Copula(copula) => copula.class(name),
        }
    }

    /// That of a name whose class is not given: the one named after it, or the only one.
    pub fn implied_class(&self, key: Option<&str>) -> Option<usize> {
        let all: Vec<usize> = match &self.driver {
            Driver::Factors(dynamics) => dynamics.model.credit_curves(),
            Driver::Copula(copula) => (0..copula.classes.len()).collect(),
        };
        let named = all.iter().find(|&&class| Some(self.class_name(class)) == key);
        named.or(all.first().filter(|_| all.len() == 1)).copied()
    }

    /// That of the holding's own credit curve, or else of the one that its class matches.
    pub(super) fn recovery_of_curve(&self, holding: &Holding) -> Option<f64> {
        let matched = || Some(self.dynamics().ok()?.model.shift_of(holding.class)?.recovery);
        holding.curve.as_ref().map(|curve| curve.recovery).or_else(matched)
    }

    /// One bond on the usual terms. Without a `curve` it takes its issuer's, or that of its issuer or
    /// name among the portfolio's, or else that of its class in a copula.
    pub fn holding(
        &self,
        class: usize,
        (name, issuer): (Option<String>, Option<String>),
        curve: Option<Arc<CreditCurve>>,
    ) -> Holding {
        let mut holding =
            Holding { class, count: 1, name, issuer, bond: self.usual.clone(), curve, bump: 0.0 };
        let of_issuer =
            || self.holdings[*self.issuers.get(holding.issuer.as_ref()?)?].curve.clone();
        let listed = || {
            let mut curves = self.curves.as_ref()?.iter();
            curves.find(|own| Some(own.0) == holding.key()).map(|own| Arc::new(own.1.clone()))
        };
        let of_class = || match &self.driver {
            Driver::Copula(copula) => copula.classes[class].curve().cloned(),
            Driver::Factors(_) => None,
        };
        holding.curve = holding.curve.clone().or_else(of_issuer).or_else(listed).or_else(of_class);
        let quoted = self.quoted_terms(class).map(|terms| terms.1);
        let recovery = self.recovery_of_curve(&holding).or(quoted);
        holding.bond.recovery =
            recovery.filter(|_| !self.states_recovery).unwrap_or(self.usual.recovery);
        holding
    }

    /// By default as in the default swaps that quote the model's classes, and else the intensity, as
    /// in Schirm.
    pub fn spread_is(&self) -> SpreadIs {
        self.stated_spread_is.or_else(|| self.quoted_spread_is()).unwrap_or(SpreadIs::Intensity)
    }

    /// If all the classes are quoted in default swaps that agree on it.
    fn quoted_spread_is(&self) -> Option<SpreadIs> {
        let classes = self.dynamics().ok()?.model.credit_curves();
        let mut each =
            classes.into_iter().map(|class| self.quoted_terms(class).map(|terms| terms.0));
        each.next()?.filter(|&first| each.all(|other| other == Some(first)))
    }

    /// What the spread means and the recovery, if the class is quoted in default swaps.
    pub(super) fn quoted_terms(&self, class: usize) -> Option<(SpreadIs, f64)> {
        let terms = self.dynamics().ok()?.model.swap_terms(class)?;
        Some((
            if terms.is_intensity { SpreadIs::Intensity } else { SpreadIs::LossRate },
            terms.recovery,
        ))
    }

    fn check(&self, bond: &Bond) -> Result<()> {
        ensure!(
            bond.notional != 0.0 && bond.notional.abs() < 1e18,
            "`notional` must be positive, or negative for a short position, and below 1e18, not {}",
            bond.notional
        );
        bond.coupon.map(check_coupon).transpose()?;
        payment_times(bond.maturity.unwrap_or(1.0), bond.frequency)?;
        self.spread_is().scale(bond.recovery).map(drop)
    }

    pub fn add(&mut self, holding: Holding) -> Result<()> {
        ensure!(holding.count > 0, "`count` must be at least 1");
        self.check(&holding.bond)?;
        ensure!(
            holding.bond.maturity.or(self.maturity).is_some(),
            "give a `maturity`, to the portfolio or to these bonds"
        );
        if let Some(curve) = &holding.curve {
            let (date, today) = (curve.date(), *self.date.get_or_insert(curve.date()));
            ensure!(
                date == today,
                "the credit curve is dated {date}, but the portfolio {today}; give the portfolio \
                 the curves' `date`"
            );
            ensure!(
                self.measure == Measure::Q || self.dynamics().is_ok(),
                "a credit curve gives probabilities under Q, and a copula has no others"
            );
        }
        if let Some(issuer) = &holding.issuer {
            ensure!(!issuer.trim().is_empty(), "`issuer` is empty; leave it out instead");
            let first = *self.issuers.entry(issuer.clone()).or_insert(self.holdings.len());
            self.check_same_risk(issuer, self.holdings.get(first).unwrap_or(&holding), &holding)?;
        }
        self.holdings.push(holding);
        Ok(())
    }

    /// An issuer has one intensity, so its holdings must agree on all that sets it.
    fn check_same_risk(&self, issuer: &str, first: &Holding, later: &Holding) -> Result<()> {
        let risk = |holding: &Holding| {
            let sector = holding.bond.sector.as_ref();
            [
                ("class", format!("`{}`", self.class_of(holding))),
                ("`sector`", sector.map_or("none".to_owned(), |sector| format!("`{sector}`"))),
                ("`own_factor`", holding.bond.own_factor.to_string()),
            ]
        };
        for ((term, before), (_, now)) in risk(first).into_iter().zip(risk(later)) {
            ensure!(
                before == now,
                "the issuer `{issuer}` has the {term} {now} here but {before} in an earlier \
                 holding; its bonds default together, so give them all the same, and tell junior \
                 bonds apart by their `recovery`"
            );
        }
        let [before, now] =
            [first, later].map(|own| own.curve.as_ref().map(|curve| &curve.intensity));
        ensure!(
            before == now,
            "the issuer `{issuer}` has another `curve` here than in an earlier holding; its bonds \
             default together, so give them all the same"
        );
        Ok(())
    }

    /// Fails if there are too many.
    pub fn sized(self) -> Result<Self> {
        ensure!(self.bonds() <= MAX_BONDS, "a portfolio may hold {MAX_BONDS} bonds at most");
        Ok(self)
    }

    pub fn bonds(&self) -> usize {
        self.holdings.iter().fold(0, |sum, holding| sum.saturating_add(holding.count))
    }

    /// An issuer counts once.
    pub fn names(&self) -> usize {
        let others = self.holdings.iter().filter(|holding| holding.issuer.is_none());
        self.issuers.len() + others.map(|holding| holding.count).sum::<usize>()
    }

    /// Of the long positions.
    pub fn notional(&self) -> f64 {
        self.holdings.iter().fold(0.0, |sum, holding| sum + holding.notional().max(0.0))
    }

    pub fn has_shorts(&self) -> bool {
        self.holdings.iter().any(|holding| holding.bond.notional < 0.0)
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
        self.class_name(holding.class)
    }

    /// Its issuer or name, or else its class.
    pub(super) fn label_of<'a>(&'a self, holding: &'a Holding) -> &'a str {
        holding.key().unwrap_or(self.class_of(holding))
    }

    pub fn class_name(&self, class: usize) -> &str {
        match &self.driver {
            Driver::Factors(dynamics) => &dynamics.model.curves[class].name,
            Driver::Copula(copula) => &copula.classes[class].name,
        }
    }

    /// Whether a class's names fall into more than one group.
    pub fn is_split(&self, class: usize) -> bool {
        let mut held = self.holdings.iter().filter(|holding| holding.class == class).peekable();
        let sector = held.peek().map(|first| &first.bond.sector);
        held.any(|holding| holding.bond.own_factor || Some(&holding.bond.sector) != sector)
    }
}
