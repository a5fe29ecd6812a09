//! One name of a model's credit curve, with the terms that its figures rest on.

use super::obligor::Obligor;
use super::terms::{Discount, SpreadIs};
use crate::data::table::{Format, Table};
use crate::error::Result;
use crate::interrupt::Interrupt;
use crate::model::affine::Model;
use crate::model::coefficients::Coefficients;
use crate::model::measure::Measure;
use crate::model::state::State;
use crate::words::{count, percent, years};

#[derive(Clone, Copy)]
pub(crate) struct SingleName<'a> {
    pub model: &'a Model,
    pub curve: usize,
    pub state: &'a State,
    pub recovery: f64,
    pub spread_is: SpreadIs,
    /// Of probabilities. Prices are under Q.
    pub measure: Measure,
    /// `None` for the model's own short rate.
    pub discount: Option<&'a Discount>,
}

/// A default swap's premiums in a year, and whether they accrue: those of the curve's quotes, if any.
pub(crate) fn usual_premiums(model: &Model, curve: usize) -> (usize, bool) {
    model.swap_terms(curve).map_or((4, true), |terms| (terms.frequency, terms.accrual))
}

impl<'a> SingleName<'a> {
    pub fn obligor(&self, coefficients: &'a Coefficients) -> Result<Obligor<'a>> {
        let terms = (self.recovery, self.spread_is);
        Obligor::new(coefficients, (self.curve, &self.state.values), terms, self.discount)
    }

    /// About figures at these maturities.
    pub fn warnings(&self, coefficients: &Coefficients, maturities: &[f64]) -> Vec<String> {
        let longest = maturities.iter().copied().fold(0.0, f64::max);
        let mut warnings = self.curve_warnings(coefficients, maturities);
        warnings.extend(self.state.warning(self.model, "state"));
        warnings.extend(self.discount.into_iter().flat_map(|discount| discount.warnings(longest)));
        warnings
    }

    pub(super) fn curve_warnings(
        &self,
        coefficients: &Coefficients,
        maturities: &[f64],
    ) -> Vec<String> {
        // A model that has no figure there says so when it is asked for one.
        let falling = self.falling_probability(coefficients, maturities).ok().flatten();
        let others = [
            self.negative_shift(coefficients, maturities),
            self.model.extrapolation(self.curve, maturities),
        ];
        falling.into_iter().chain(others.into_iter().flatten()).collect()
    }

    /// The model itself warns of its short spread, over the years of the curve's quotes.
    fn negative_shift(&self, coefficients: &Coefficients, maturities: &[f64]) -> Option<String> {
        let (matched, scale) =
            (self.model.shift_of(self.curve)?, self.spread_is.scale(self.recovery).ok()?);
        let longest = maturities.iter().copied().fold(0.0, f64::max);
        let is_new = scale != 1.0 || matched.elapsed + longest > matched.longest;
        self.model.negative_shift(coefficients, (self.curve, scale), longest).filter(|_| is_new)
    }

    fn falling_probability(
        &self,
        coefficients: &Coefficients,
        maturities: &[f64],
    ) -> Result<Option<String>> {
        let obligor = self.obligor(coefficients)?;
        let Some(time) = obligor.first_negative_hazard(self.measure, maturities)? else {
            return Ok(None);
        };
        let exceeds_one = |&&maturity: &&f64| {
            obligor.survival_exponent(self.measure, maturity).is_ok_and(|exponent| exponent < 0.0)
        };
        let excess = maturities.iter().find(exceeds_one).map(|&maturity| {
            format!(", and the survival probability over {} exceeds 1", years(maturity))
        });
        Ok(Some(format!(
            "the default probability of `{}` falls with maturity at {}{}, because the model's \
             intensity is often negative",
            self.model.curves[self.curve].name,
            years((time * 100.0).round() / 100.0),
            excess.unwrap_or_default()
        )))
    }

    /// The spread, the probabilities, and a default swap's premium if there is a curve to discount it.
    pub fn table(&self, maturities: &[f64], interrupt: &Interrupt) -> Result<Table> {
        let coefficients = Coefficients::of(self.model)?;
        let obligor = self.obligor(&coefficients)?;
        let column = |figure: &dyn Fn(f64) -> Result<f64>| -> Result<Vec<f64>> {
            maturities.iter().map(|&years| interrupt.check().and_then(|()| figure(years))).collect()
        };
        let spreads =
            column(&|years| coefficients.curve_value(self.curve, years, &self.state.values))?;
        let exponents = column(&|years| obligor.survival_exponent(self.measure, years))?;
        let name = &self.model.curves[self.curve].name;
        let mut table =
            Table::new(format!("One name of {name}, with probabilities under {:?}", self.measure))
                .with("maturity", Format::Plain, maturities.iter().copied())
                .with("spread", Format::BasisPoints(2), spreads)
                .with("survival", Format::Percent(3), exponents.iter().map(|x| (-x).exp()))
                .with(
                    "default_probability",
                    Format::Percent(3),
                    exponents.iter().map(|x| -(-x).exp_m1()),
                );
        let mut assumptions = vec![
            format!("Recovery is {}.", percent(self.recovery)),
            self.spread_is.describe(),
            self.state.describe(self.model),
        ];
        assumptions.extend(self.model.describe_shift(self.curve));
        if self.discount.is_some() || self.model.has_short_rate() {
            let (frequency, accrual) = usual_premiums(self.model, self.curve);
            let premiums =
                column(&|years| Ok(obligor.swap_legs(years, frequency, accrual)?.fair_premium()))?;
            table = table.with("cds_spread", Format::BasisPoints(2), premiums);
            let dates = if frequency == 4 {
                "quarterly".into()
            } else {
                format!("{} a year", count(frequency, "time"))
            };
            let at_default = if accrual { " and at default" } else { "" };
            assumptions.push(format!("Swaps are priced under Q, and pay {dates}{at_default}."));
            assumptions.extend(self.discount.map(Discount::describe));
        } else {
            assumptions.push("With `discount`, the table also prices default swaps.".into());
        }
        Ok(table.with_notes(assumptions))
    }
}
