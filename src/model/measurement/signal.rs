//! Quotes without their noise, as functions of the factors.

use nalgebra::DVector;

use super::prices::Prices;
use crate::data::date::Date;
use crate::error::Result;
use crate::math::formula::{Formula, Node, Step, Term};
use crate::math::process::{Linear, Process};
use crate::model::bound::DatedBound;
use crate::model::coefficients::Coefficients;

/// One quote, or several that share their work.
#[derive(Clone)]
pub(crate) struct Signal {
    formula: Formula,
    terms: Vec<Term>,
    dated_bound: Option<DatedBound>,
}

impl From<Linear> for Signal {
    fn from(line: Linear) -> Self {
        let formula = Formula { steps: vec![Step::Line(0)], parts: Vec::new(), outputs: vec![0] };
        Self { formula, terms: vec![line.into()], dated_bound: None }
    }
}

impl Coefficients {
    /// Of the quotes that `write` gives. They may overflow.
    pub fn signal(&self, write: impl FnOnce(&mut Prices) -> Vec<Node>) -> Result<Signal> {
        let mut prices = Prices::new(self.bound.is_some(), Vec::new(), self.real_curve);
        prices.shifted = self.targets.keys().copied().collect();
        let outputs = write(&mut prices);
        Ok(Signal {
            terms: self.terms(&prices.leaves)?,
            formula: prices.finish(outputs),
            dated_bound: self.bound.as_ref().and_then(|bound| bound.dated.clone()),
        })
    }
}

impl Signal {
    /// A dated bound stands where it does on `date`, or else where the model has it now.
    fn floor_on(&self, date: Option<Date>) -> f64 {
        self.dated_bound.as_ref().map_or(0.0, |bound| bound.on(date.unwrap_or(bound.today)))
    }

    /// Of the first quote.
    pub fn value(&self, state: &[f64]) -> f64 {
        self.values(state)[0]
    }

    /// The same on a past date, which matters where the lower bound is dated.
    pub fn value_on(&self, date: Date, state: &[f64]) -> f64 {
        self.formula.values(&self.terms, self.floor_on(Some(date)), state)[0]
    }

    pub fn values(&self, state: &[f64]) -> Vec<f64> {
        self.formula.values(&self.terms, self.floor_on(None), state)
    }

    /// The derivative of the first quote with respect to each factor.
    pub fn slope(&self, state: &[f64]) -> DVector<f64> {
        self.formula.slope(&self.terms, self.floor_on(None), state, 0).into()
    }

    /// Each quote as a line, if they are all affine.
    pub fn lines(&self, factors: usize) -> Option<Vec<Linear>> {
        self.formula.lines(&self.terms, factors)
    }

    pub fn depends_on(&self, factor: usize, factors: usize) -> bool {
        let of_terms = || self.terms.iter().map(|term| term.line.clone()).collect();
        let lines: Vec<Linear> = self.lines(factors).unwrap_or_else(of_terms);
        lines.iter().any(|line| line.loadings[factor].value() != 0.0)
    }

    /// The lowest value of the first quote, where only square-root factors raise it.
    pub fn floor(&self, process: &Process) -> Option<f64> {
        match self.lines(process.size()) {
            Some(lines) => lines[0].floor(process),
            None => {
                let rises = self.terms.iter().all(|term| term.line.floor(process).is_some());
                rises.then(|| self.value(&vec![0.0; process.size()]))
            }
        }
    }
}
