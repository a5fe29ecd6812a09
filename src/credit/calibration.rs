//! The parameters at which a pool's model comes nearest to quoted tranches.
//!
//! They minimise `Σ (weight miss)²`, where `miss = (model - quote) / |quote|`. Relative misses let a
//! senior tranche of a few basis points count as much as the equity.

use super::dynamics::Dynamics;
use super::portfolio::Portfolio;
use super::swap::Swap;
use super::tranche_quote::TrancheQuote;
use crate::error::{Result, ensure};
use crate::estimate::minimum::{Goal, Minimum, Problem, Unknown, minimise};
use crate::estimate::search::SearchOptions;
use crate::interrupt::Interrupt;
use crate::model::equations::Equations;
use crate::model::expr::Expr;
use crate::model::measure::Measure;
use crate::model::state::{Origin, State};
use crate::words;

/// A greater miss gets a warning.
const LARGE_MISS: f64 = 0.05;

#[derive(Clone)]
pub(crate) struct Calibration {
    /// On the calibrated model, at its state.
    pub portfolio: Portfolio,
    pub quotes: Vec<TrancheQuote>,
    pub weights: Vec<f64>,
    /// The model's figure for each quote.
    pub modelled: Vec<f64>,
    pub minimum: Minimum,
    /// Whole sentences.
    pub assumptions: Vec<String>,
}

impl TrancheQuote {
    /// An upfront may be near zero, so it counts as at least a year's coupon.
    fn size(&self) -> f64 {
        self.quoted().abs().max(self.coupon())
    }

    fn miss(&self, modelled: f64) -> f64 {
        (modelled - self.quoted()) / self.size()
    }
}

impl Portfolio {
    /// `free` names parameters, and factors whose starting values may move.
    pub fn calibrate(
        &self,
        (quotes, weights): (Vec<TrancheQuote>, Option<Vec<f64>>),
        free: Option<Vec<String>>,
        options: &SearchOptions,
    ) -> Result<Calibration> {
        let dynamics = self.dynamics().map_err(|error| {
            error.with_note("a copula's correlations come from .implied_correlations(quotes)")
        })?;
        let weights = weights.unwrap_or_else(|| vec![1.0; quotes.len()]);
        check_quotes(&quotes, &weights)?;
        let free = free.map_or_else(|| self.bearing_parameters(dynamics), Ok)?;
        let unknowns = unknowns(dynamics, &free)?;
        // A pool that has no exact law says so before any search.
        self.quoted_figures(&quotes, &options.interrupt)?;

        let residuals = |point: &[f64]| {
            let figures = self.at(&free, point)?.quoted_figures(&quotes, &options.interrupt)?;
            let each = quotes.iter().zip(figures).zip(&weights);
            Ok(each.map(|((quote, figure), weight)| weight * quote.miss(figure)).collect())
        };
        let minimum = minimise(&Problem::new(Goal::Squares, unknowns, &residuals)?, options)?;
        let portfolio = self.at(&free, &minimum.point())?;
        let modelled = portfolio.quoted_figures(&quotes, &options.interrupt)?;
        let mut assumptions = portfolio.assumptions();
        for quote in &quotes {
            let legs = Swap::new(&portfolio, &quote.contract)?.assumptions();
            assumptions
                .extend(Vec::from_iter(legs.into_iter().filter(|own| !assumptions.contains(own))));
        }
        Ok(Calibration { portfolio, quotes, weights, modelled, minimum, assumptions })
    }

    fn quoted_figures(&self, quotes: &[TrancheQuote], interrupt: &Interrupt) -> Result<Vec<f64>> {
        let contracts: Vec<_> = quotes.iter().map(|quote| quote.contract).collect();
        let legs = self.exact_legs(&contracts, interrupt)?;
        Ok(quotes.iter().zip(&legs).map(|(quote, legs)| quote.modelled(legs)).collect())
    }

    /// With these values of parameters and factors. A pool that starts at its model's long-run mean
    /// goes on doing so.
    fn at(&self, names: &[String], point: &[f64]) -> Result<Self> {
        let Dynamics { model, state, .. } = self.dynamics()?;
        let values = names.iter().cloned().zip(point.iter().copied());
        let (starts, parameters): (Vec<_>, Vec<_>) =
            values.partition(|(name, _)| model.factor_index(name).is_ok());
        let model = model.at(&parameters)?;
        let mut state = match state.origin {
            Origin::LongRunMean if starts.is_empty() => State::default_of(&model, "state")?,
            _ => state.clone(),
        };
        for (name, value) in starts {
            (state.values[model.factor_index(&name)?], state.origin) = (value, Origin::Given);
        }
        self.with_model(model, state)
    }

    /// Those that are not held, and on which the names' defaults depend.
    fn bearing_parameters(&self, Dynamics { model, state, .. }: &Dynamics) -> Result<Vec<String>> {
        let mut used = model.as_ref().clone();
        if self.measure == Measure::Q && state.origin != Origin::LongRunMean {
            used.factors.iter_mut().for_each(|factor| factor.p = factor.q.clone());
            used.jumps.iter_mut().for_each(|jumps| jumps.p = jumps.q.clone());
        }
        let classes: Vec<usize> = self.holdings.iter().map(|holding| holding.class).collect();
        let equations = Equations::of(&used)?;
        let entries = equations.reaching(&used, &classes).1;
        let bearing: Vec<&String> =
            entries.into_iter().flat_map(Expr::parameters).map(|p| &p.name).collect();
        let names = model.parameters().into_iter().map(|parameter| parameter.name);
        Ok(names.filter(|name| bearing.contains(&name) && !model.fixed.contains(name)).collect())
    }
}

fn check_quotes(quotes: &[TrancheQuote], weights: &[f64]) -> Result<()> {
    ensure!(
        weights.len() == quotes.len() && weights.iter().all(|weight| (0.0..=1e6).contains(weight)),
        "`weights` must hold a number from 0 to a million for each of the {}",
        words::count(quotes.len(), "quote")
    );
    ensure!(weights.iter().any(|&weight| weight > 0.0), "give at least one quote with a weight");
    for quote in quotes {
        quote.check()?;
        ensure!(
            quote.size() > 0.0,
            "the tranche {} is quoted at nothing, so it has no relative miss; leave it out",
            quote.label()
        );
    }
    Ok(())
}

fn unknowns(Dynamics { model, state, .. }: &Dynamics, names: &[String]) -> Result<Vec<Unknown>> {
    ensure!(!names.is_empty(), "nothing is free to move; name parameters or factors in `free`");
    let unknown = |(place, name): (usize, &String)| {
        ensure!(!names[..place].contains(name), "`{name}` is named twice");
        if let Ok(k) = model.factor_index(name) {
            ensure!(
                !model.is_matched(),
                "`{name}` must stay where the model matches its curve; free only parameters"
            );
            let lowest = if model.root_factors().contains(&k) { 0.0 } else { f64::NEG_INFINITY };
            let (start, bounds) = (state.values[k], (lowest, f64::INFINITY));
            return Ok(Unknown { name: name.clone(), start, bounds });
        }
        let parameter = model.parameter(name)?;
        let (start, bounds) = (model.value(&parameter), (parameter.lower, parameter.upper));
        Ok(Unknown { name: name.clone(), start, bounds })
    };
    let all = names.iter().enumerate().map(unknown).collect::<Result<_>>();
    all.map_err(|error| error.at("`free`"))
}

impl Calibration {
    pub fn misses(&self) -> Vec<f64> {
        self.quotes.iter().zip(&self.modelled).map(|(quote, &own)| quote.miss(own)).collect()
    }

    pub fn warnings(&self) -> Vec<String> {
        let each = self.quotes.iter().zip(self.misses());
        let large = each.filter(|(_, miss)| miss.abs() > LARGE_MISS);
        let large: Vec<String> = large
            .map(|(quote, miss)| format!("{} by {:+.0}%", quote.label(), 100.0 * miss))
            .collect();
        let missed = (!large.is_empty())
            .then(|| format!("the calibrated model misses the quotes of {}", words::list(large)));
        let shifts = self.portfolio.dynamics().map(|own| own.model.shift_warnings());
        let others =
            [self.minimum.warnings(), shifts.unwrap_or_default(), self.portfolio.warnings()];
        missed.into_iter().chain(others.concat()).collect()
    }
}
