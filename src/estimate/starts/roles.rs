//! The part that each free parameter plays in an affine model, read from its equations:
//!
//! ```text
//! dX = (c - K X) dt + shocks,  under P and under Q;     rate = δ₀ + δ . X.
//! ```
//!
//! The diagonal of K^Q holds the speeds, which shape the loadings of yields. Its other entries and
//! δ are the links by which a factor reaches a rate. [`Coupled`] factors are the exception. Nothing
//! here depends on a parameter's name.

use super::coupled::Coupled;
use crate::estimate::likelihood::Problem;
use crate::model::expr::Expr;
use crate::model::measurement::Measurement;

const NEWTON_STEPS: usize = 8;

/// A coordinate that sets a factor's speed under Q: the speed itself, a price of risk in
/// `kappa + lambda`, a time constant in `1 / tau`, and so on.
pub(super) struct Speed {
    pub factor: usize,
    pub coordinate: usize,
}

impl Speed {
    pub fn at(&self, problem: &Problem, point: &[f64]) -> Option<f64> {
        Some(problem.coefficients(point).ok()?.q.speed[(self.factor, self.factor)].value())
    }

    /// Brings the speed as near to `target` as Newton's method can within the bounds.
    pub fn steer(&self, problem: &Problem, point: &mut [f64], target: f64) {
        let k = self.coordinate;
        let (lower, upper) = problem.coordinates()[k].bounds();
        for _ in 0..NEWTON_STEPS {
            let is_off = |speed: &f64| (speed - target).abs() > 0.01 * target.abs();
            let Some(speed) = self.at(problem, point).filter(is_off) else { return };
            let (x, nudge) = (point[k], if point[k] < upper { 1e-6 } else { -1e-6 });
            point[k] = x + nudge;
            let change =
                self.at(problem, point).map(|next| nudge * (target - speed) / (next - speed));
            let change = change.filter(|change| change.is_finite()).unwrap_or_default();
            point[k] = x + change.clamp(0.9 * (lower - x), 0.9 * (upper - x));
        }
    }
}

/// A coordinate that is the noise variance of some columns.
pub(super) struct Noise {
    pub coordinate: usize,
    pub columns: Vec<usize>,
    /// Of its first column.
    pub curve: usize,
    bounds: (f64, f64),
}

impl Noise {
    pub fn set(&self, point: &mut [f64], variance: f64) {
        point[self.coordinate] = variance.clamp(self.bounds.0, self.bounds.1);
    }
}

/// All are positions among the coordinates.
pub(super) struct Roles {
    pub speeds: Vec<Speed>,
    pub coupled: Option<Coupled>,
    pub links: Vec<usize>,
    /// Those that set how the shocks of two factors move together, and may have either sign.
    pub correlations: Vec<usize>,
    /// Those that only shift the mean of the data.
    pub means: Vec<usize>,
    pub noises: Vec<Noise>,
    /// For each factor that has any, those in its dynamics and in its links to others.
    pub by_factor: Vec<Vec<usize>>,
    /// The most columns that can be fitted exactly: one for each factor that they depend on.
    pub exact_columns: usize,
}

impl Roles {
    pub fn new(problem: &Problem, first: &[f64]) -> Self {
        let (equations, size) = (&problem.compiled.equations, problem.model.factors.len());
        let (mut speeds, noises, coupled) =
            (speeds(problem), noises(problem), Coupled::of(problem));
        let links_of = |factor: usize| {
            let others = (0..size).filter(move |&other| other != factor);
            let drifts = others.map(move |other| &equations.q.speed[other * size + factor]);
            drifts.chain(equations.rates.iter().map(move |rate| &rate[1 + factor]))
        };
        let diagonal = problem.coordinates_in(equations.q.speed.iter().step_by(size + 1));
        let mut links = problem.coordinates_in((0..size).flat_map(links_of));
        links.retain(|k| !diagonal.contains(k));
        if let Some(Coupled { factors, coordinates }) = &coupled {
            speeds.retain(|speed| !factors.contains(&speed.factor));
            links.retain(|k| !coordinates.contains(k));
        }

        let matrices = equations.covariances().chain([&equations.correlation]);
        let crossed =
            matrices.flat_map(|m| m.iter().enumerate()).filter(|(i, _)| i % (size + 1) != 0);
        let mut correlations = problem.coordinates_in(crossed.map(|(_, entry)| entry));
        correlations.retain(|&k| problem.coordinates()[k].bounds().0 < 0.0);

        let by_factor = (0..size).map(|factor| {
            let matrices = [&equations.p.speed, &equations.q.speed].into_iter();
            let rows =
                matrices.chain([&equations.correlation]).flat_map(|m| &m[factor * size..][..size]);
            let variances = equations.covariances().map(|matrix| &matrix[factor * (size + 1)]);
            let constants = [&equations.p.constant[factor], &equations.q.constant[factor]];
            problem.coordinates_in(rows.chain(variances).chain(constants).chain(links_of(factor)))
        });

        let sample = problem.observations;
        let own = noises.iter().filter(|noise| noise.columns.len() == 1);
        let own: Vec<_> = own.map(|noise| &sample.columns[noise.columns[0]]).collect();
        let signal = problem
            .coefficients(first)
            .and_then(|c| Measurement::signal(&own, &c, sample.dates[0]));
        let is_loaded = |&factor: &usize| signal.as_ref().is_ok_and(|s| s.depends_on(factor, size));
        Self {
            speeds,
            coupled,
            links,
            correlations,
            means: problem.means(),
            by_factor: by_factor.filter(|coordinates| !coordinates.is_empty()).collect(),
            exact_columns: (0..size).filter(is_loaded).count().max(1),
            noises,
        }
    }

    pub fn noises_by_curve(&self) -> impl Iterator<Item = &[Noise]> {
        self.noises.chunk_by(|a, b| a.curve == b.curve)
    }

    /// Those of a single column.
    pub fn own_noises(&self) -> impl Iterator<Item = &Noise> {
        self.noises.iter().filter(|noise| noise.columns.len() == 1)
    }

    /// Whether there is more than one way to choose the exact columns.
    pub fn has_choice_of_columns(&self) -> bool {
        self.own_noises().count() > self.exact_columns
    }

    pub fn is_noise(&self, k: usize) -> bool {
        self.noises.iter().any(|noise| noise.coordinate == k)
    }

    pub fn is_speed(&self, k: usize) -> bool {
        self.speeds.iter().any(|speed| speed.coordinate == k)
            || self.coupled.as_ref().is_some_and(|coupled| coupled.coordinates.contains(&k))
    }
}

/// One for each factor whose speed is free and not that of an earlier one. A coordinate that leaves
/// the speed under P alone is preferred.
fn speeds(problem: &Problem) -> Vec<Speed> {
    let (equations, size) = (&problem.compiled.equations, problem.model.factors.len());
    let under_p = problem.coordinates_in(&equations.p.speed);
    let mut speeds: Vec<Speed> = Vec::new();
    for (factor, entry) in equations.q.speed.iter().step_by(size + 1).enumerate() {
        let mut candidates = problem.coordinates_in([entry]);
        candidates.retain(|&k| speeds.iter().all(|speed| speed.coordinate != k));
        let chosen = candidates.into_iter().min_by_key(|k| under_p.contains(k));
        speeds.extend(chosen.map(|coordinate| Speed { factor, coordinate }));
    }
    speeds
}

/// In the order of the curves.
pub(super) fn noises(problem: &Problem) -> Vec<Noise> {
    let squared = problem.coordinates().iter().enumerate().filter(|(_, c)| c.squared);
    let noises = squared.filter_map(|(k, coordinate)| {
        let (all, own) =
            (&problem.compiled.noise, Expr::from(coordinate.parameter.clone()).squared());
        let columns: Vec<usize> = (0..all.len()).filter(|&column| all[column] == own).collect();
        let curve = problem.observations.columns[*columns.first()?].curve;
        Some(Noise { coordinate: k, columns, curve, bounds: coordinate.bounds() })
    });
    let mut noises: Vec<Noise> = noises.collect();
    noises.sort_by_key(|noise| noise.curve);
    noises
}
