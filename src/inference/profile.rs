//! The profile likelihood of one parameter, and the interval that it gives (Venzon and Moolgavkar,
//! 1988).
//!
//! With `l(v)` the highest log-likelihood at which the parameter is `v`, the interval is where
//!
//! ```text
//! r(v) = sqrt(2 (max l - l(v))) ≤ the normal quantile.
//! ```
//!
//! `r` is nearly linear on each side of the estimate, so it sets the steps and a secant finds the
//! ends. Each ascent starts from its neighbour's result.

use super::scatter::Level;
use super::varied::Varied;
use crate::data::table::{Format, Table};
use crate::error::{Result, ensure};
use crate::estimate::optimiser::{Solution, Stop};
use crate::estimate::uncertainty::Precision;
use crate::interrupt::Interrupt;
use crate::words::{self, count};

/// From the estimate to each end, if the likelihood is quadratic.
const STEPS: f64 = 5.5;

/// On each side, failures included.
const MAX_STEPS: usize = 24;
const SECANT_STEPS: usize = 12;
const MAX_VALUES: usize = 1000;

/// A log-likelihood that is higher by this is another point than the fit's.
const HIGHER: f64 = 0.02;

#[derive(Clone, Debug)]
pub(crate) struct Profile {
    pub model: String,
    pub parameter: String,
    /// The highest point's value and log-likelihood.
    pub top: (f64, f64),
    /// Each value with its log-likelihood, ascending.
    pub points: Vec<(f64, f64)>,
    pub level: Level,
    /// `None` where the likelihood never falls that far.
    pub ends: [Option<f64>; 2],
    pub warnings: Vec<String>,
}

/// Climbs from a start, with the parameter held.
type Climb<'a> = &'a dyn Fn(&[f64]) -> Result<Solution>;

struct Walk<'a> {
    climb: Climb<'a>,
    position: usize,
    /// The first is the top.
    found: Vec<Solution>,
}

impl Walk<'_> {
    /// The profile's `r` at a value.
    fn visit(&mut self, value: f64) -> Result<f64> {
        let k = self.position;
        let distance = |solution: &&Solution| (solution.point[k] - value).abs();
        let nearest = self.found.iter().min_by(|a, b| distance(a).total_cmp(&distance(b)));
        let mut start = nearest.unwrap_or(&self.found[0]).point.clone();
        start[k] = value;
        let solution = (self.climb)(&start)?;
        let root = (2.0 * (self.found[0].value - solution.value)).max(0.0).sqrt();
        self.found.push(solution);
        Ok(root)
    }

    /// Where `r` reaches `target` on the way to a bound, or that bound if it comes first.
    fn end(&mut self, mut step: f64, bound: f64, target: f64) -> Result<Option<f64>> {
        let mut inside = (self.found[0].point[self.position], 0.0);
        for _ in 0..MAX_STEPS {
            if inside.0 == bound {
                return Ok(Some(bound));
            }
            let value = if step.abs() < (bound - inside.0).abs() { inside.0 + step } else { bound };
            match self.visit(value) {
                Ok(root) if root >= target => {
                    return self.crossing(inside, (value, root), target).map(Some);
                }
                Ok(root) => {
                    let growth = (target / STEPS / (root - inside.1).abs()).clamp(0.3, 2.0);
                    (step, inside) = ((value - inside.0) * growth, (value, root));
                }
                Err(error) if error.is_interrupted() => return Err(error),
                Err(_) => step = (value - inside.0) * 0.7,
            }
        }
        Ok(None)
    }

    /// By false position. Halving the end that stays keeps it fast where `r` is curved.
    fn crossing(&mut self, inside: (f64, f64), outside: (f64, f64), target: f64) -> Result<f64> {
        let (mut old, mut new) = ((inside.0, inside.1 - target), (outside.0, outside.1 - target));
        let first = self.found.len();
        for _ in 0..SECANT_STEPS {
            let value = new.0 - new.1 * (new.0 - old.0) / (new.1 - old.1);
            let gap = self.visit(value)? - target;
            old = if gap * new.1 < 0.0 { new } else { (old.0, old.1 / 2.0) };
            new = (value, gap);
            if gap.abs() < 1e-4 {
                break;
            }
        }
        self.found.drain(first..self.found.len() - 1);
        Ok(new.0)
    }
}

impl Profile {
    /// With `values`, those are the points that it shows.
    pub fn new(
        fit: &impl Varied,
        name: &str,
        values: Option<&[f64]>,
        level: Level,
        interrupt: &Interrupt,
    ) -> Result<Self> {
        let estimates = fit.estimates();
        let positions: Vec<_> = estimates.iter().map(|e| e.name.as_str()).zip(0..).collect();
        let position = words::choose("parameter", name, &positions)?;
        let estimate = &estimates[position];
        ensure!(
            !matches!(estimate.precision, Precision::Fixed | Precision::NoData),
            "`{name}` was not estimated, so it has no profile"
        );
        ensure!(
            values.is_none_or(|values| (1..=MAX_VALUES).contains(&values.len())),
            "give between 1 and {MAX_VALUES} `values`"
        );
        let top =
            fit.climb(&estimates.iter().map(|e| e.value).collect::<Vec<_>>(), None, interrupt)?;
        let (centre, highest) = (top.point[position], top.value);
        let climb = |start: &[f64]| fit.climb(start, Some(position), interrupt);
        let mut walk = Walk { climb: &climb, position, found: vec![top] };

        let scale = estimate.precision.standard_error().unwrap_or(0.1 * centre.abs().max(1e-3));
        let (step, (lower, upper)) = (scale * level.half_width / STEPS, fit.bounds(position)?);
        let ends =
            [walk.end(-step, lower, level.half_width)?, walk.end(step, upper, level.half_width)?];
        let first_shown = if values.is_some() { walk.found.len() } else { 0 };
        for &value in values.unwrap_or_default() {
            walk.visit(value).map_err(|error| error.at(format!("at {name} = {value}")))?;
        }
        let mut points: Vec<_> =
            walk.found[first_shown..].iter().map(|s| (s.point[position], s.value)).collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));

        let stalled = walk.found.iter().filter(|solution| solution.stop != Stop::Converged).count();
        let better = walk
            .found
            .iter()
            .max_by(|a, b| a.value.total_cmp(&b.value))
            .filter(|s| s.value > highest + HIGHER);
        let open = ["below", "above"].into_iter().zip(ends).filter(|(_, end)| end.is_none());
        let warnings = [
            (highest > fit.loglik() + HIGHER).then(|| {
                format!(
                    "the estimates are {:.2} below the maximum of the likelihood, and the profile is that around the maximum",
                    highest - fit.loglik()
                )
            }),
            better.map(|solution| {
                format!(
                    "the likelihood is {:.2} higher at {name} = {}, so the fit is not the best; fit again from there",
                    solution.value - highest,
                    solution.point[position]
                )
            }),
            (stalled > 0).then(|| {
                format!("the fits at {} did not converge, so the interval may be too narrow", count(stalled, "point"))
            }),
            fit.quasi_likelihood().then(|| "the interval of a quasi-likelihood is only approximate".into()),
        ];
        let open = open.map(|(side, _)| {
            format!(
                "the data set no limit to `{name}` {side} its estimate, as far as the model reaches"
            )
        });
        let warnings = warnings.into_iter().flatten().chain(open).collect();
        Ok(Self {
            model: fit.name().to_owned(),
            parameter: name.to_owned(),
            top: (centre, highest),
            points,
            level,
            ends,
            warnings,
        })
    }

    /// The log-likelihood at the ends of the interval.
    pub fn threshold(&self) -> f64 {
        self.top.1 - self.level.half_width.powi(2) / 2.0
    }

    pub fn table(&self) -> Table {
        let statistics = self.points.iter().map(|point| 2.0 * (self.top.1 - point.1));
        Table::new(format!("{}. Profile likelihood of {}", self.model, self.parameter))
            .with("value", Format::Plain, self.points.iter().map(|point| point.0))
            .with("loglik", Format::Decimals(3), self.points.iter().map(|point| point.1))
            .with("statistic", Format::Decimals(3), statistics)
    }
}
