//! Gaussian kernel estimates of the density, and Stanton's (1997) of the drift and volatility.
//!
//! Each value `x`, with the change `Δx` over the time `Δt` after it, has the weight `w = φ((x - level) /
//! bandwidth)`. To first order,
//!
//! ```text
//! density = Σ w / (n bandwidth),   drift = Σ w Δx / Σ w Δt,   vol² = Σ w (Δx - drift Δt)² / Σ w Δt.
//! ```

use std::f64::consts::FRAC_2_SQRT_PI;

use super::sample::Sample;
use crate::data::panel::Unit;
use crate::data::table::{Format, Table};
use crate::error::{Result, ensure, error};
use crate::interrupt::Interrupt;
use crate::math::normal;
use crate::math::statistics::standard_deviation;
use crate::words::count;

/// The integral of the squared kernel.
const ROUGHNESS: f64 = FRAC_2_SQRT_PI / 4.0;

/// By order: the weights of the rates of change over one, two and three periods. They cancel the
/// terms of a Taylor series in the length of the period.
const EXTRAPOLATION: [&[f64]; 3] = [&[1.0], &[2.0, -1.0], &[3.0, -3.0, 1.0]];

/// Prigent, Renault and Scaillet's multiple of sd n^(-1/5).
pub(crate) const PAPER_FACTOR: f64 = 3.0;

const DEFAULT_LEVELS: usize = 41;
const MAX_LEVELS: usize = 10_000;
const FEWEST_VALUES: usize = 20;

/// A level must lie within this many bandwidths of some observation,
const REACH: f64 = 3.0;
/// and its drift and volatility must rest on this many changes, in effect.
const FEWEST_CHANGES: f64 = 3.0;

#[derive(Clone, Debug)]
pub(crate) struct KernelOptions {
    /// `None` for an even grid over the data.
    pub levels: Option<Vec<f64>>,
    /// `None` for the density alone.
    pub order: Option<usize>,
    pub bandwidth: Option<f64>,
    pub bandwidth_factor: f64,
    pub confidence: f64,
}

impl Default for KernelOptions {
    fn default() -> Self {
        Self {
            levels: None,
            order: Some(1),
            bandwidth: None,
            bandwidth_factor: PAPER_FACTOR,
            confidence: 0.95,
        }
    }
}

/// An estimate with its pointwise band.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Banded {
    pub value: f64,
    pub lower: f64,
    pub upper: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Quantity {
    Density,
    Drift,
    Volatility,
}

impl Quantity {
    pub const NAMES: [(&str, Self); 3] =
        [("density", Self::Density), ("drift", Self::Drift), ("volatility", Self::Volatility)];
}

#[derive(Clone, Debug)]
pub(crate) struct KernelEstimate {
    pub sample: Sample,
    pub order: Option<usize>,
    pub bandwidth: f64,
    pub confidence: f64,
    pub levels: Vec<f64>,
    /// By level, then by [`Quantity`]. `None` where the data give no estimate.
    pub estimates: Vec<[Option<Banded>; 3]>,
}

impl KernelEstimate {
    pub fn new(sample: &Sample, options: &KernelOptions, interrupt: &Interrupt) -> Result<Self> {
        let &KernelOptions { order, confidence, .. } = options;
        let (values, name) = (sample.values(), &sample.series().name);
        ensure!(
            values.len() >= FEWEST_VALUES,
            "the series `{name}` is too short: it has {}, and a kernel estimate needs {FEWEST_VALUES}",
            count(values.len(), "value")
        );
        ensure!(order.is_none_or(|order| (1..=3).contains(&order)), "`order` must be 1, 2 or 3");
        let z = normal::half_width(confidence)
            .ok_or_else(|| error!("`confidence` must lie between 0 and 1, as in 0.95"))?;
        let (n, sd) = (values.len() as f64, standard_deviation(values).unwrap_or_default());
        let bandwidth = options.bandwidth.unwrap_or(options.bandwidth_factor * sd * n.powf(-0.2));
        ensure!(
            (1e-6 * sd..=100.0 * sd).contains(&bandwidth),
            "the bandwidth must be positive and in the units of the series, whose standard \
             deviation is {sd:.6}; it is {bandwidth}"
        );
        let (low, high) =
            values.iter().fold((f64::MAX, f64::MIN), |(a, b), &x| (a.min(x), b.max(x)));
        let grid = |k: usize| low + (high - low) * k as f64 / (DEFAULT_LEVELS - 1) as f64;
        let levels =
            options.levels.clone().unwrap_or_else(|| (0..DEFAULT_LEVELS).map(grid).collect());
        ensure!((1..=MAX_LEVELS).contains(&levels.len()), "give from 1 to {MAX_LEVELS} `levels`");

        let estimate = |&level: &f64| {
            interrupt.check()?;
            let kernel = |x: &f64| normal::density((x - level) / bandwidth);
            let weights: Vec<f64> = values.iter().map(kernel).collect();
            let is_near = values.iter().any(|x| (x - level).abs() <= REACH * bandwidth);
            ensure!(
                is_near || options.levels.is_none(),
                "the level {level} is far outside the data: no value of `{name}` lies within {REACH} \
                 bandwidths of it. The series runs from {low:.6} to {high:.6}{}",
                if sample.series().unit == Unit::Plain { "" } else { ", in decimals" }
            );
            let density = weights.iter().sum::<f64>() / (n * bandwidth);
            let error = (ROUGHNESS * density / (n * bandwidth)).sqrt();
            let [drift, volatility] = order
                .filter(|_| is_near)
                .map_or([None; 2], |order| stanton(sample, &weights, order));
            let band = |(value, error): (f64, f64), floor: f64| Banded {
                value,
                lower: (value - z * error).max(floor),
                upper: value + z * error,
            };
            Ok([
                Some(band((density, error), 0.0)),
                drift.map(|drift| band(drift, f64::NEG_INFINITY)),
                volatility.map(|volatility| band(volatility, 0.0)),
            ])
        };
        let estimates = levels.iter().map(estimate).collect::<Result<_>>()?;
        Ok(Self { sample: sample.clone(), order, bandwidth, confidence, levels, estimates })
    }

    pub fn quantities(&self) -> &'static [(&'static str, Quantity)] {
        &Quantity::NAMES[..if self.order.is_some() { 3 } else { 1 }]
    }

    /// Why some cells are empty, if any are.
    pub fn warning(&self) -> Option<String> {
        let empty = self.estimates.iter().filter(|row| row.iter().any(Option::is_none)).count();
        (self.order.is_some() && empty > 0).then(|| {
            format!(
                "estimates are missing at {}: too few changes start nearby, or their variance \
                 does not come out positive; a wider bandwidth or a lower order helps",
                count(empty, "level")
            )
        })
    }

    pub fn table(&self) -> Table {
        let (format, name) = (Format::from(self.sample.series().unit), &self.sample.series().name);
        let title = match self.order {
            Some(order) => format!("Kernel estimates of order {order} for {name}"),
            None => format!("Kernel density of {name}"),
        };
        let mut table = Table::new(format!("{title}, {}", self.sample.panel.span())).with(
            "level",
            format,
            self.levels.iter().copied(),
        );
        for &(name, quantity) in self.quantities() {
            let format = if quantity == Quantity::Density { Format::Plain } else { format };
            let cells = |part: fn(Banded) -> f64| {
                self.estimates.iter().map(move |row| row[quantity as usize].map(part))
            };
            table = table
                .with(name, format, cells(|band| band.value))
                .with(&format!("{name}_lower"), format, cells(|band| band.lower))
                .with(&format!("{name}_upper"), format, cells(|band| band.upper));
        }
        table
    }
}

/// The drift and the volatility, each with its standard error, from each row's kernel weight.
fn stanton(sample: &Sample, weights: &[f64], order: usize) -> [Option<(f64, f64)>; 2] {
    let (values, mix) = (sample.values(), EXTRAPOLATION[order - 1]);
    // The weight, change and time of each run of periods that crosses no hole.
    let runs = |periods: usize| {
        let rows = (0..values.len() - periods)
            .filter(move |&row| !(row..row + periods).any(|row| sample.is_hole(row)));
        rows.map(move |row| {
            let time: f64 = sample.steps[row..row + periods].iter().sum();
            (weights[row], values[row + periods] - values[row], time)
        })
    };
    let sum = |periods: usize, term: &dyn Fn(f64, f64, f64) -> f64| -> f64 {
        runs(periods).map(|(weight, change, time)| term(weight, change, time)).sum()
    };
    // The mean and variance of the change, for each unit of time.
    let rates: Vec<(f64, f64)> = (1..=order)
        .map(|periods| {
            let time = sum(periods, &|w, _, t| w * t);
            let drift = sum(periods, &|w, change, _| w * change) / time;
            (drift, sum(periods, &|w, change, t| w * (change - drift * t).powi(2)) / time)
        })
        .collect();
    let drift: f64 = mix.iter().zip(&rates).map(|(weight, rate)| weight * rate.0).sum();
    let variance: f64 = mix.iter().zip(&rates).map(|(weight, rate)| weight * rate.1).sum();

    let (mass, squares) = (sum(1, &|w, _, _| w), sum(1, &|w, _, _| w * w));
    if !(mass * mass / squares >= FEWEST_CHANGES && drift.is_finite()) {
        return [None; 2];
    }
    let ((first_drift, first_variance), time) = (rates[0], sum(1, &|w, _, t| w * t) / mass);
    let excess = |change: f64, t: f64| (change - first_drift * t).powi(2) / t - first_variance;
    let variance_of_squares = sum(1, &|w, change, t| w * excess(change, t).powi(2)) / mass;
    let [alone, in_pairs] = overlap(weights, mix);
    let of_drift = alone * first_variance / time;
    let of_variance = alone * variance_of_squares + 4.0 * in_pairs * first_variance.powi(2);
    let error = |spread: f64| (ROUGHNESS / mass * spread).sqrt();
    [
        Some((drift, error(of_drift))),
        (variance > 0.0).then(|| (variance.sqrt(), error(of_variance) / (2.0 * variance.sqrt()))),
    ]
}

/// Runs of several periods share their shocks. This gives the sum of the squared total weights of
/// single shocks, and of products of two shocks, relative to that of the first order.
fn overlap(weights: &[f64], mix: &[f64]) -> [f64; 2] {
    let by_age = |age: usize| (age..mix.len()).map(|k| mix[k] / (k + 1) as f64).sum::<f64>();
    let by_age: Vec<f64> = (0..mix.len()).map(by_age).collect();
    let rows = 0..weights.len() - 1;
    let squares = |apart: usize| -> f64 {
        let total = |row: usize| {
            (apart..mix.len().min(row + 1)).map(|age| by_age[age] * weights[row - age]).sum::<f64>()
        };
        rows.clone().map(|row| total(row).powi(2)).sum()
    };
    let first: f64 = weights[rows.clone()].iter().map(|weight| weight * weight).sum();
    [squares(0) / first, (1..mix.len()).map(squares).sum::<f64>() / first]
}
