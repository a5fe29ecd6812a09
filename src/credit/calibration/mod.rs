//! The parameters at which a pool's model comes nearest to quoted tranches.
//!
//! ```text
//! minimise Σ (weight miss)² + Σ (anchor move)²,   miss = (model - quote) / |quote|.
//! ```
//!
//! Relative misses let a senior tranche of a few basis points count as much as the equity. A move is
//! a parameter's change from its start, in logarithms if it is positive. A few quotes leave valleys
//! that run to infinity, as where a speed, a volatility and a jump size grow together. Logarithms
//! straighten those, and the small second sum ends them (Tikhonov, 1963).

mod free;

use self::free::Free;
use super::dynamics::Dynamics;
use super::portfolio::{Driver, Portfolio};
use super::swap::Swap;
use super::tranche_quote::TrancheQuote;
use crate::error::{Result, ensure};
use crate::estimate::minimum::{Goal, Minimum, Problem, minimise};
use crate::estimate::search::SearchOptions;
use crate::interrupt::Interrupt;
use crate::model::equations::Equations;
use crate::model::expr::Expr;
use crate::model::measure::Measure;
use crate::model::state::{Origin, State};
use crate::words;

/// A greater miss gets a warning.
const LARGE_MISS: f64 = 0.05;

pub(crate) struct CalibrationOptions {
    /// Parameters, and factors whose starting values may move.
    pub free: Option<Vec<String>>,
    pub weights: Option<Vec<f64>>,
    /// The miss that counts as much as a move of 1.
    pub anchor: f64,
    pub search: SearchOptions,
}

#[derive(Clone)]
pub(crate) struct Calibration {
    /// On the calibrated model, at its state.
    pub portfolio: Portfolio,
    pub quotes: Vec<TrancheQuote>,
    pub weights: Vec<f64>,
    /// The model's figure for each quote.
    pub modelled: Vec<f64>,
    /// Of all that was free.
    pub values: Vec<(String, f64)>,
    /// In their moves.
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
    pub fn calibrate(
        &self,
        quotes: Vec<TrancheQuote>,
        options: CalibrationOptions,
    ) -> Result<Calibration> {
        let CalibrationOptions { free, weights, anchor, search: options } = options;
        ensure!(
            matches!(self.driver, Driver::Factors(_)),
            "this is for a factor model; a copula's correlations come from .implied_correlations(quotes)"
        );
        ensure!((0.0..=1.0).contains(&anchor), "`anchor` must lie between 0 and 1, not {anchor}");
        let weights = weights.unwrap_or_else(|| vec![1.0; quotes.len()]);
        check_quotes(&quotes, &weights)?;
        let contracts: Vec<_> = quotes.iter().map(|quote| quote.contract).collect();
        let swaps = Swap::all(self, &contracts)?;
        let free = self.free(free).map_err(|error| error.at("`free`"))?;
        self.quoted_figures(&quotes, &options.interrupt)
            .map_err(|error| error.at("calibrating needs the pool's .exact() prices"))?;

        let values =
            |moves: &[f64]| Vec::from_iter(free.iter().zip(moves).map(|(own, &by)| own.after(by)));
        let residuals = |moves: &[f64]| {
            let figures = self.at(&values(moves))?.quoted_figures(&quotes, &options.interrupt)?;
            let each = quotes.iter().zip(figures).zip(&weights);
            let misses = each.map(|((quote, figure), weight)| weight * quote.miss(figure));
            Ok(misses.chain(moves.iter().map(|moved| anchor * moved)).collect())
        };
        let unknowns = free.iter().map(Free::unknown).collect();
        let minimum = minimise(&Problem::new(Goal::Squares, unknowns, &residuals)?, &options)?;
        let values = values(&minimum.point());
        let portfolio = self.at(&values)?;
        let modelled = portfolio.quoted_figures(&quotes, &options.interrupt)?;
        let mut assumptions = portfolio.assumptions();
        assumptions.extend((anchor > 0.0).then(|| {
            let miss = words::percent(anchor);
            format!("Moving a value from its start by a factor of e counts as a miss of {miss} (anchor).")
        }));
        for sentence in swaps.iter().flat_map(Swap::assumptions) {
            if !assumptions.contains(&sentence) {
                assumptions.push(sentence);
            }
        }
        Ok(Calibration { portfolio, quotes, weights, modelled, values, minimum, assumptions })
    }

    fn quoted_figures(&self, quotes: &[TrancheQuote], interrupt: &Interrupt) -> Result<Vec<f64>> {
        let contracts: Vec<_> = quotes.iter().map(|quote| quote.contract).collect();
        let legs = self.exact_legs(&contracts, interrupt)?;
        Ok(quotes.iter().zip(&legs).map(|(quote, legs)| quote.modelled(legs)).collect())
    }

    /// With these values of parameters and factors. A pool that starts at its model's long-run mean
    /// goes on doing so.
    fn at(&self, values: &[(String, f64)]) -> Result<Self> {
        let Dynamics { model, state, .. } = self.dynamics()?;
        let (starts, parameters): (Vec<_>, Vec<_>) =
            values.iter().cloned().partition(|(name, _)| model.factor_index(name).is_ok());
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

    fn free(&self, names: Option<Vec<String>>) -> Result<Vec<Free>> {
        let dynamics = self.dynamics()?;
        let names = names.map_or_else(|| self.bearing_parameters(dynamics), Ok)?;
        ensure!(!names.is_empty(), "nothing may move; name some parameters or factors");
        let each = |(place, name): (usize, &String)| {
            ensure!(!names[..place].contains(name), "`{name}` is named twice");
            Free::new(dynamics, name)
        };
        names.iter().enumerate().map(each).collect()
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
        let of_names = Vec::from_iter(self.portfolio.model_warning().ok().flatten());
        let others = [
            self.minimum.warnings(),
            shifts.unwrap_or_default(),
            self.portfolio.warnings(),
            of_names,
        ];
        missed.into_iter().chain(others.concat()).collect()
    }
}
