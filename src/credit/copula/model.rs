//! A copula as its user describes it.

use std::sync::Arc;

use crate::data::date::Date;
use crate::data::table::{Format, Table};
use crate::error::{Result, ensure};
use crate::instruments::swaps::credit_curve::CreditCurve;
use crate::words::{self, percent};

const MAX_DEGREES: f64 = 1000.0;

/// The law of one name's time of default.
#[derive(Clone, Debug)]
pub(crate) enum Marginal {
    /// An intensity, or a loss rate if the portfolio says so.
    Flat(f64),
    Curve(Arc<CreditCurve>),
}

#[derive(Clone, Debug)]
pub(crate) struct Class {
    pub name: String,
    pub marginal: Marginal,
    /// Between two names of the class. `None` stands for zero, but was not chosen.
    pub correlation: Option<f64>,
}

/// Degrees of freedom of Student's t, or `None` for a normal law.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tails {
    pub factor: Option<f64>,
    pub own: Option<f64>,
}

#[derive(Clone, Debug)]
pub(crate) struct Copula {
    pub classes: Vec<Class>,
    pub tails: Tails,
}

impl Class {
    pub fn curve(&self) -> Option<&Arc<CreditCurve>> {
        match &self.marginal {
            Marginal::Curve(curve) => Some(curve),
            Marginal::Flat(_) => None,
        }
    }

    pub fn flat_rate(&self) -> Option<f64> {
        match self.marginal {
            Marginal::Flat(rate) => Some(rate),
            Marginal::Curve(_) => None,
        }
    }
}

impl Tails {
    pub fn name(self) -> &'static str {
        if self.factor.or(self.own).is_some() { "Student's t copula" } else { "Gaussian copula" }
    }

    /// A whole sentence, unless both laws are normal.
    pub fn describe(self) -> Option<String> {
        let [factor, own] = [self.factor, self.own].map(|degrees| match degrees {
            Some(degrees) => format!("Student's t with {degrees} degrees of freedom"),
            None => "normal".to_owned(),
        });
        let sentence = format!("The common factor is {factor}, and each name's own is {own}.");
        self.factor.or(self.own).map(|_| sentence)
    }
}

impl Copula {
    pub fn new(classes: Vec<Class>, tails: Tails) -> Result<Self> {
        ensure!(!classes.is_empty(), "give at least one class, as in #{{ A: 0.01 }}");
        for (key, degrees) in [("common_df", tails.factor), ("own_df", tails.own)] {
            ensure!(
                degrees.is_none_or(|degrees| degrees > 2.0 && degrees <= MAX_DEGREES),
                "`{key}` must be above 2, for a finite variance, and at most {MAX_DEGREES}; leave \
                 it out for a normal law"
            );
        }
        let copula = Self { classes, tails };
        for class in &copula.classes {
            let (name, correlation) = (&class.name, class.correlation.unwrap_or_default());
            ensure!(!name.trim().is_empty(), "every class needs a name");
            ensure!(
                (0.0..1.0).contains(&correlation),
                "`correlation` must be at least 0 and below 1, as 0.3 for 30%, not {correlation}"
            );
            let rate = class.flat_rate().unwrap_or_default();
            ensure!(
                (0.0..=1000.0).contains(&rate),
                "the intensity of `{name}` must lie between 0 and 1000 a year, as 0.01 for 1%, not {rate}"
            );
            if let Some((curve, first)) = class.curve().zip(copula.date()) {
                let date = curve.date();
                ensure!(
                    date == first,
                    "the curve of `{name}` is dated {date}, but another {first}"
                );
            }
        }
        Ok(copula)
    }

    /// Of its credit curves, if it has any.
    pub fn date(&self) -> Option<Date> {
        self.classes.iter().find_map(Class::curve).map(|curve| curve.date())
    }

    pub fn class(&self, name: &str) -> Result<usize> {
        let names = || self.classes.iter().map(|class| &class.name);
        names()
            .position(|known| known == name)
            .ok_or_else(|| words::unknown("class", name, names()))
    }

    pub fn correlations(&self) -> impl Iterator<Item = f64> + Clone {
        self.classes.iter().map(|class| class.correlation.unwrap_or_default())
    }

    /// With every correlation higher by so much.
    pub fn bumped(&self, by: f64) -> Result<Self> {
        let bump =
            |(class, old): (&Class, f64)| Class { correlation: Some(old + by), ..class.clone() };
        Self::new(self.classes.iter().zip(self.correlations()).map(bump).collect(), self.tails)
    }

    /// Whole sentences.
    pub fn describe(&self) -> Vec<String> {
        let [lowest, highest] = [f64::min, f64::max]
            .map(|extreme| percent(self.correlations().reduce(extreme).unwrap_or_default()));
        let range = if lowest == highest { lowest } else { format!("{lowest} to {highest}") };
        let name = self.tails.name();
        let first = format!("Defaults follow a one-factor {name} with a correlation of {range}.");
        [first].into_iter().chain(self.tails.describe()).collect()
    }

    pub fn table(&self) -> Table {
        let each = || self.classes.iter();
        let classes = self.classes.len();
        let noun = if self.classes.len() == 1 { "class" } else { "classes" };
        let mut table = Table::new(format!("{} of {classes} {noun}", self.tails.name()))
            .with("class", Format::Plain, each().map(|class| class.name.as_str()))
            .with("correlation", Format::Percent(2), each().map(|class| class.correlation));
        if each().any(|class| class.flat_rate().is_some()) {
            table = table.with("intensity", Format::BasisPoints(2), each().map(Class::flat_rate));
        }
        if let Some(date) = self.date() {
            let column = |figure: fn(&CreditCurve) -> f64| {
                each().map(move |class| class.curve().map(|curve| figure(curve)))
            };
            table = table
                .with("default_5y", Format::Percent(3), column(|curve| 1.0 - curve.survival(5.0)))
                .with("recovery", Format::Percent(1), column(|curve| curve.recovery))
                .with_notes([format!(
                    "default_5y is the probability of a default within 5 years, on the credit curve of {date}."
                )]);
        }
        table.with_notes(self.tails.describe())
    }
}
