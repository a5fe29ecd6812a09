//! The formulas of a sample's quotes, which are written once and serve every value of the parameters.
//!
//! The affine columns share one formula. The others have one for each set of them that some date
//! holds. A bond's payments draw nearer each day, so every date with bonds has its own.

use std::collections::HashMap;
use std::sync::OnceLock;

use super::observations::Observations;
use super::subsample::Subsample;
use crate::error::{Result, ensure};
use crate::math::formula::Formula;
use crate::model::affine::Model;
use crate::model::coefficients::Coefficients;
use crate::model::measurement::leaf::Leaf;
use crate::model::measurement::{Measurement, Prices};

/// The parts of sums that all formulas together may have: 800 MB.
const MAX_PARTS: usize = 50_000_000;

/// A formula, with the column of each of its outputs.
#[derive(Default)]
pub(super) struct Group {
    pub columns: Vec<usize>,
    pub formula: Formula,
}

#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    /// The cells that have a value.
    Filter,
    /// Every cell, except those of bonds that are not quoted.
    Values,
}

pub(crate) struct Formulas {
    pub(super) leaves: Vec<Leaf>,
    pub(super) affine: Group,
    groups: Vec<Group>,
    /// By date, its position among the groups. It is empty if every column is affine.
    by_date: Vec<Option<usize>>,
    /// By date, the lower bound if it is dated, and otherwise zero.
    floors: Vec<f64>,
    /// The linearisations of each date, or zero if every column is affine.
    pub passes: usize,
    /// Shared by all the filters of a search.
    pub(super) subsample: OnceLock<Subsample>,
}

impl Formulas {
    pub fn new(model: &Model, sample: &Observations) -> Result<Self> {
        Self::write(model, sample, Purpose::Filter)
    }

    fn write(model: &Model, sample: &Observations, purpose: Purpose) -> Result<Self> {
        let (columns, independent) = (&sample.columns, model.beyond_the_bound()?);
        let fresh = || Prices::new(model.bound.is_some(), independent.clone(), model.real_curve());
        let group = |prices: &mut Prices, members: Vec<usize>, row: usize| {
            let (date, quoted) = (sample.dates[row], sample.row(row));
            let outputs = members.iter().map(|&j| match purpose {
                Purpose::Filter => columns[j].write_cell(prices, date, quoted[j]),
                Purpose::Values => columns[j].write(prices, date),
            });
            let outputs = outputs.collect();
            Group { formula: prices.finish(outputs), columns: members }
        };
        let is_bond = |j: usize| columns[j].bond.is_some();
        let mut prices = fresh();
        let mut affine =
            group(&mut prices, (0..columns.len()).filter(|&j| !is_bond(j)).collect(), 0);
        if !affine.formula.is_affine() {
            let is_affine = |&j: &usize| group(&mut fresh(), vec![j], 0).formula.is_affine();
            prices = fresh();
            affine = group(&mut prices, affine.columns.into_iter().filter(is_affine).collect(), 0);
        }

        let others: Vec<usize> =
            (0..columns.len()).filter(|j| affine.columns.binary_search(j).is_err()).collect();
        let rows = if others.is_empty() { 0 } else { sample.dates.len() };
        let (mut groups, mut by_date, mut known, mut parts) = (vec![], vec![], HashMap::new(), 0);
        for row in 0..rows {
            let is_wanted = |&j: &usize| {
                !sample.row(row)[j].is_nan() || purpose == Purpose::Values && !is_bond(j)
            };
            let members: Vec<usize> = others.iter().copied().filter(is_wanted).collect();
            if members.is_empty() || known.contains_key(&members) {
                by_date.push(known.get(&members).copied());
                continue;
            }
            for column in members.iter().map(|&j| &columns[j]) {
                column.check_payments(sample.dates[row])?;
            }
            if !members.iter().copied().any(is_bond) {
                known.insert(members.clone(), groups.len());
            }
            by_date.push(Some(groups.len()));
            groups.push(group(&mut prices, members, row));
            parts += groups[groups.len() - 1].formula.parts.len();
            ensure!(
                parts <= MAX_PARTS,
                "the quotes need more than {} million terms; use fewer dates, bonds or maturities",
                MAX_PARTS / 1_000_000
            );
        }
        Ok(Self {
            leaves: prices.leaves,
            affine,
            passes: if groups.is_empty() { 0 } else { model.passes },
            groups,
            by_date,
            subsample: OnceLock::new(),
            floors: model.dated_floors(&sample.dates)?,
        })
    }

    /// The quotes of a date that are not affine, if it has any, and its floor.
    #[inline]
    pub(super) fn on(&self, date: usize) -> Option<(&Group, f64)> {
        self.by_date.get(date)?.map(|group| (&self.groups[group], self.floors[date]))
    }

    /// How many terms the filter must hold.
    pub(super) fn extended_terms(&self) -> usize {
        if self.passes == 0 { 0 } else { self.leaves.len() }
    }
}

impl Observations {
    /// By column and then date, what [`Measurement::write`] gives at each date's state. It is NaN
    /// where a bond is not quoted. The filter's formulas serve if they are all affine.
    pub fn values_at<'s>(
        &self,
        (model, coefficients): (&Model, &Coefficients),
        filtered: &Formulas,
        states: impl Iterator<Item = &'s [f64]>,
    ) -> Result<Vec<Vec<f64>>> {
        let is_affine = filtered.affine.columns.len() == self.columns.len();
        let written =
            (!is_affine).then(|| Formulas::write(model, self, Purpose::Values)).transpose()?;
        let formulas = written.as_ref().unwrap_or(filtered);
        let terms = coefficients.terms(&formulas.leaves)?;
        let lines =
            formulas.affine.formula.lines(&terms, coefficients.p.size()).unwrap_or_default();
        let blank = |_: &Measurement| vec![f64::NAN; self.dates.len()];
        let mut values: Vec<Vec<f64>> = self.columns.iter().map(blank).collect();
        for (date, state) in states.enumerate() {
            let affine = formulas.affine.columns.iter().zip(&lines);
            affine.for_each(|(&column, line)| values[column][date] = line.at(state));
            if let Some((group, floor)) = formulas.on(date) {
                let found = group.columns.iter().zip(group.formula.values(&terms, floor, state));
                found.for_each(|(&column, value)| values[column][date] = value);
            }
        }
        Ok(values)
    }
}
