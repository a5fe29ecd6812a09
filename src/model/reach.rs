//! Which factors and parameters bear on which curves, whatever the parameters' values.

use std::sync::Arc;

use super::affine::Model;
use super::equations::Equations;
use super::expr::Expr;
use crate::error::{Result, ensure};
use crate::math::process::reachable;

impl Equations {
    fn size(&self) -> usize {
        self.p.constant.len()
    }

    /// Whether `source` enters the drift or the volatility of `target`.
    pub fn feeds(&self, source: usize, target: usize) -> bool {
        let n = self.size();
        let scales = |(root, slope): &(usize, Vec<Expr>)| {
            *root == source && !slope[target * (n + 1)].is_zero()
        };
        [&self.p, &self.q].iter().any(|drift| !drift.speed[target * n + source].is_zero())
            || self.roots.iter().any(scales)
    }

    fn feeds_or_correlates(&self, source: usize, target: usize) -> bool {
        let entry = target * self.size() + source;
        self.feeds(source, target) || self.covariances().any(|matrix| !matrix[entry].is_zero())
    }

    /// The factors that stand in a curve's own equation.
    pub fn loaded(&self, curve: usize) -> Vec<bool> {
        self.rates[curve][1..].iter().map(|loading| !loading.is_zero()).collect()
    }

    /// Whether a spread and the short rate depend on each other.
    pub fn meets_short_rate(&self, curve: usize) -> bool {
        let linked = reachable(self.loaded(curve), |j, i| {
            self.feeds_or_correlates(j, i) || self.feeds(i, j)
        });
        self.loaded(0).into_iter().zip(linked).any(|(rate, own)| rate && own)
    }

    /// The curves whose equations shape `curve`: itself, what it forecasts if it is a survey, and for
    /// a spread the short rate too, unless the two are independent and its quotes need no discounting.
    fn shaping(&self, model: &Model, curve: usize) -> Vec<usize> {
        let subject = model.subject_of(curve);
        let own = &model.curves[subject];
        let is_discounted = own.kind.needs_short_rate() || !own.bonds.is_empty();
        let needs_rate = model.credit_curves().contains(&subject)
            && (is_discounted || self.meets_short_rate(subject));
        [curve, subject].into_iter().chain(needs_rate.then_some(0)).collect()
    }

    /// The factors that the curves depend on, and the entries that bear on them.
    pub fn reaching(&self, model: &Model, curves: &[usize]) -> (Vec<bool>, Vec<&Expr>) {
        let n = self.size();
        let curves: Vec<usize> =
            curves.iter().flat_map(|&curve| self.shaping(model, curve)).collect();
        let loaded = (0..n).map(|i| curves.iter().any(|&curve| self.loaded(curve)[i])).collect();
        let factors = reachable(loaded, |j, i| self.feeds(j, i));
        let mut entries: Vec<&Expr> = curves.iter().flat_map(|&curve| &self.rates[curve]).collect();
        for i in (0..n).filter(|&i| factors[i]) {
            entries.extend([&self.p.constant[i], &self.q.constant[i]]);
            for matrix in self.covariances().chain([&self.p.speed, &self.q.speed]) {
                entries.extend((0..n).filter(|&j| factors[j]).map(|j| &matrix[i * n + j]));
            }
        }
        let jumps = self.jumps.iter().filter(|(factor, _)| factors[*factor]);
        entries.extend(jumps.flat_map(|(_, jumps)| jumps.terms()));
        entries.extend(self.unit_roots.iter().filter(|root| factors[root.0]).map(|root| &root.1));
        entries.extend(self.bound.iter().filter(|_| curves.contains(&0)));
        (factors, entries)
    }
}

impl Model {
    /// The model of some of its curves and observed series, without the factors that they do not
    /// need. It keeps the short rate wherever that shapes a spread.
    pub fn only(&self, names: &[String]) -> Result<Self> {
        self.check_complete()?;
        ensure!(!names.is_empty(), "name at least one curve");
        let equations = Equations::of(self)?;
        let named: Vec<usize> =
            names.iter().map(|name| self.observable(name)).collect::<Result<_>>()?;
        let kept: Vec<usize> = named.iter().flat_map(|&k| equations.shaping(self, k)).collect();
        let drives = |j: usize, i: usize| {
            self.factors[i].vol.iter().any(|(shock, _)| *shock == self.factors[j].name)
        };
        let needed = reachable(equations.reaching(self, &named).0, |j, i| {
            drives(j, i) || equations.feeds(j, i)
        });

        let mut model = self.clone();
        model.factors = self
            .factors
            .iter()
            .zip(needed)
            .filter(|pair| pair.1)
            .map(|pair| pair.0.clone())
            .collect();
        let factors = &model.factors;
        model
            .correlations
            .retain(|c| c.factors.iter().all(|name| factors.iter().any(|f| f.name == *name)));
        let is_kept = |name: &String| factors.iter().any(|factor| factor.name == *name);
        model.jumps.retain(|jumps| is_kept(&jumps.factor));
        model.shifts.retain(|name, _| kept.iter().any(|&k| self.curves[k].name == *name));
        let states = model.shifts.values_mut().map(|matched| &mut Arc::make_mut(matched).state);
        for state in states.chain(model.matched.as_mut().map(|m| &mut Arc::make_mut(m).state)) {
            state.retain(|(name, _)| is_kept(name));
        }
        model.curves = (0..self.curves.len())
            .filter(|k| *k == 0 || kept.contains(k))
            .map(|k| self.curves[k].clone())
            .collect();
        if !kept.contains(&0) {
            (model.curves[0].rate, model.curves[0].noise, model.matched) = (None, None, None);
            model.bound = None;
        }
        model.revised()
    }
}
