//! One column's measurement: a kind of quote on one curve, at a maturity or of a bond.

use std::sync::Arc;

use super::bond;
use super::kind::Kind;
use super::leaf::{Key, NOW, Outlook};
use super::prices::Prices;
use super::signal::Signal;
use crate::data::date::Date;
use crate::data::maturity::Maturity;
use crate::data::panel::Panel;
use crate::error::{Result, ensure};
use crate::instruments::contract::Contract;
use crate::math::formula::Node;
use crate::model::affine::Model;
use crate::model::coefficients::Coefficients;

#[derive(Clone, Debug)]
pub(crate) struct Measurement {
    /// The position of its curve, series or survey in the model.
    pub curve: usize,
    /// A survey's is its horizon.
    pub maturity: Option<Maturity>,
    /// `10y` on the risk-free curve, `BBB_10y` on others, or the name of the series.
    pub label: String,
    /// Within its curve's own panel.
    pub name: String,
    pub bond: Option<Arc<Contract>>,
    /// The curve, kind and years of what is quoted. A survey's are those of what it forecasts.
    subject: (usize, Kind, Option<f64>),
    outlook: Outlook,
}

impl Measurement {
    pub fn new(model: &Model, curve: usize, maturity: Option<Maturity>) -> Result<Self> {
        let own = &model.curves[curve];
        let label = own.column_label(maturity);
        let ((subject, quoted), outlook) = match &own.kind {
            Kind::Survey(survey) => {
                let horizon = maturity.map_or(0.0, Maturity::years);
                let from = survey.average_from.unwrap_or(horizon);
                ensure!(
                    from <= horizon,
                    "the horizon of `{label}` lies before its average's `start`"
                );
                (model.surveyed(survey)?, (Key(from), Key(horizon)))
            }
            _ => ((curve, maturity), NOW),
        };
        Ok(Self {
            curve,
            maturity,
            name: maturity.map_or_else(|| label.clone(), |maturity| maturity.to_string()),
            label,
            bond: None,
            subject: (subject, model.curves[subject].kind.clone(), quoted.map(Maturity::years)),
            outlook,
        })
    }

    /// Of each column of a curve's data.
    pub fn of_columns(model: &Model, curve: usize, data: &Panel) -> Result<Vec<Self>> {
        let bonds = data.columns().iter().map(|column| Self::of_bond(model, curve, &column.name));
        let bonds: Option<Vec<Self>> = bonds.collect();
        model.check_quotable(curve, bonds.is_some())?;
        let maturities = || model.curves[curve].columns_in(data);
        bonds.map_or_else(
            || maturities()?.into_iter().map(|m| Self::new(model, curve, m)).collect(),
            Ok,
        )
    }

    /// Of one of a curve's bonds.
    pub fn of_bond(model: &Model, curve: usize, name: &str) -> Option<Self> {
        let own = &model.curves[curve];
        Some(Self {
            curve,
            maturity: None,
            label: own.label(name),
            name: name.to_owned(),
            bond: Some(own.bonds.get(name)?.clone()),
            subject: (curve, own.kind.clone(), None),
            outlook: NOW,
        })
    }

    pub fn labelled(self, label: &str) -> Self {
        Self { label: label.to_owned(), ..self }
    }

    /// The credit curve or series that it quotes or forecasts, or zero for the risk-free curve.
    pub fn subject(&self) -> usize {
        self.subject.0
    }

    /// For a bond, the time to its last payment.
    pub fn maturity_on(&self, date: Date) -> Option<Maturity> {
        let Some(contract) = &self.bond else { return self.maturity };
        Maturity::from_years(contract.payments(date).last()?.0)
    }

    pub fn check_payments(&self, date: Date) -> Result<()> {
        ensure!(
            self.bond.as_ref().is_none_or(|contract| !contract.payments(date).is_empty()),
            "the bond `{}` has no cash flow after {date}",
            self.name
        );
        Ok(())
    }

    /// Writes the quote on a date. That of a bond is its price.
    pub fn write(&self, prices: &mut Prices, date: Date) -> Node {
        let (curve, kind, years) = &self.subject;
        prices.outlook = self.outlook;
        match &self.bond {
            Some(contract) => bond::price(prices, *curve, &contract.payments(date)),
            None => kind.quote(prices, *curve, *years),
        }
    }

    /// Writes what the filter sets against the value `quoted`.
    pub fn write_cell(&self, prices: &mut Prices, date: Date, quoted: f64) -> Node {
        let node = self.write(prices, date);
        let Some(contract) = &self.bond else { return node };
        bond::cell(prices, node, &contract.payments(date), quoted)
    }

    /// What the data show, given the value of what [`write`](Self::write) wrote and an error. It is
    /// NaN for a bond that has matured.
    pub fn shown(&self, date: Date, value: f64, error: f64) -> f64 {
        let Some(contract) = self.bond.as_ref().filter(|_| !value.is_nan()) else {
            return value + error;
        };
        bond::quoted_yield(&contract.payments(date), value, error).unwrap_or(f64::NAN)
    }

    /// Of many columns on one date, from one solution for their prices. They may overflow.
    pub fn signal(columns: &[&Self], coefficients: &Coefficients, date: Date) -> Result<Signal> {
        coefficients.signal(|prices| columns.iter().map(|c| c.write(prices, date)).collect())
    }
}
