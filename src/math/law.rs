//! The common probability laws, on the special functions of `statrs`.
//!
//! Each tail is computed by itself, so that a small one keeps its digits. With `P` the incomplete
//! gamma function and `I` the incomplete beta function (Abramowitz and Stegun, 1964):
//!
//! ```text
//! gamma:    Pr(X ≤ x) = P(a, x / scale)        Poisson:   Pr(X > k) = P(k + 1, mean)
//! F:        Pr(X ≤ x) = I(m x / (m x + n); m/2, n/2)      binomial:  Pr(X > k) = I(p; k + 1, n - k)
//! Student:  Pr(|X| ≤ x) = I(x² / (x² + n); 1/2, n/2)
//! ```
//!
//! A quantile is the least `x` whose `Pr(X ≤ x)` reaches the probability.

use std::f64::consts::PI;

use rand::RngExt;
use rand_distr::{Beta, Binomial, Distribution, FisherF, Gamma, Poisson, StudentT};
use statrs::function::beta::{beta_reg, ln_beta};
use statrs::function::gamma::{gamma_lr, gamma_ur, ln_gamma};

use super::integral::integrate;
use super::normal::cdf;
use super::random::{Stream, normal, stream};
use crate::error::{Result, ensure, error};

/// The logarithms of gamma functions cancel a digit for each power of ten in a shape.
const MAX_SHAPE: f64 = 1e7;

/// Beyond this in both shapes, the continued fraction of `statrs` ends too early.
const LARGE_SHAPE: f64 = 3000.0;

const MAX_DRAWS: usize = 10_000_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Family {
    Normal,
    LogNormal,
    Uniform,
    Student,
    ChiSquared,
    Fisher,
    Exponential,
    Gamma,
    Beta,
    Binomial,
    Poisson,
}

impl Family {
    /// Each with its name and those of its parameters.
    pub const ALL: [(Self, &str, &[&str]); 11] = [
        (Self::Normal, "normal", &["mean", "sd"]),
        (Self::LogNormal, "lognormal", &["log_mean", "log_sd"]),
        (Self::Uniform, "uniform", &["lower", "upper"]),
        (Self::Student, "student_t", &["df"]),
        (Self::ChiSquared, "chi_squared", &["df"]),
        (Self::Fisher, "fisher_f", &["numerator_df", "denominator_df"]),
        (Self::Exponential, "exponential", &["rate"]),
        (Self::Gamma, "gamma", &["shape", "scale"]),
        (Self::Beta, "beta", &["a", "b"]),
        (Self::Binomial, "binomial", &["trials", "probability"]),
        (Self::Poisson, "poisson", &["mean"]),
    ];
}

#[derive(Clone, Debug)]
pub(crate) struct Law {
    family: Family,
    pub parameters: Vec<f64>,
}

/// `Pr(X ≤ x)` and `Pr(X > x)`.
type Tails = (f64, f64);

fn gamma_tails(shape: f64, x: f64) -> Tails {
    match x {
        ..=0.0 => (0.0, 1.0),
        1e100.. => (1.0, 0.0),
        _ => (gamma_lr(shape, x), gamma_ur(shape, x)),
    }
}

fn normal_tails(z: f64) -> Tails {
    (cdf(z), cdf(-z))
}

/// `n ln x`, which is zero if `n` is.
fn power(n: f64, x: f64) -> f64 {
    if n == 0.0 { 0.0 } else { n * x.ln() }
}

/// At the point `x / (x + y)`, whose distance from 1 need not be rounded.
fn beta_tails(a: f64, b: f64, x: f64, y: f64) -> Tails {
    let (x, y) = ((1.0 + y / x).recip(), (1.0 + x / y).recip());
    let lower = |a: f64, b: f64, x: f64| {
        if a.min(b) < LARGE_SHAPE {
            return beta_reg(a, b, x);
        }
        let (scale, sd) = (ln_beta(a, b), (a * b / (a + b).powi(3)).sqrt());
        let density = |t: f64| Ok((power(a - 1.0, t) + power(b - 1.0, 1.0 - t) - scale).exp());
        let tail = integrate(&density, ((x - 10.0 * sd).max(0.0), x), 1e-7);
        tail.map_or(f64::NAN, |tail| tail.value)
    };
    if x * (a + b + 2.0) < a + 1.0 {
        let tail = lower(a, b, x);
        (tail, 1.0 - tail)
    } else {
        let tail = lower(b, a, y);
        (1.0 - tail, tail)
    }
}

impl Law {
    pub fn new(family: Family, parameters: Vec<f64>) -> Result<Self> {
        let law = Self { family, parameters };
        let (names, given) = (law.names().1, &law.parameters);
        ensure!(names.len() == given.len(), "the law has {} parameters", names.len());
        for (&name, &value) in names.iter().zip(given) {
            let (holds, demand) = match (family, name) {
                (Family::Normal, "mean") | (_, "log_mean" | "lower") => (true, ""),
                (_, "upper") => (value > given[0], "lie above `lower`"),
                (_, "sd" | "log_sd" | "rate" | "scale") => (value > 0.0, "be positive"),
                (_, "probability") => ((0.0..=1.0).contains(&value), "lie between 0 and 1"),
                (_, "trials") => (
                    value.fract() == 0.0 && (0.0..=MAX_SHAPE).contains(&value),
                    "be a whole number from 0 to 10 million",
                ),
                (_, "mean") => ((0.0..=MAX_SHAPE).contains(&value), "lie between 0 and 10 million"),
                _ => ((1e-300..=MAX_SHAPE).contains(&value), "be positive, and 10 million at most"),
            };
            ensure!(holds, "`{name}` must {demand}, but is {value}");
        }
        Ok(law)
    }

    /// Of the law, and of its parameters.
    pub fn names(&self) -> (&'static str, &'static [&'static str]) {
        let (_, name, parameters) = Family::ALL[self.family as usize];
        (name, parameters)
    }

    pub fn is_discrete(&self) -> bool {
        matches!(self.family, Family::Binomial | Family::Poisson)
    }

    /// With the special cases of the gamma law as that.
    fn form(&self) -> (Family, f64, f64) {
        let (a, b) = (self.parameters[0], self.parameters.get(1).copied().unwrap_or_default());
        match self.family {
            Family::ChiSquared => (Family::Gamma, a / 2.0, 2.0),
            Family::Exponential => (Family::Gamma, 1.0, a.recip()),
            family => (family, a, b),
        }
    }

    /// The least and the greatest value.
    fn support(&self) -> (f64, f64) {
        match self.form() {
            (Family::Normal | Family::Student, ..) => (f64::NEG_INFINITY, f64::INFINITY),
            (Family::Uniform, lower, upper) => (lower, upper),
            (Family::Beta, ..) => (0.0, 1.0),
            (Family::Binomial, _, 0.0) | (Family::Poisson, 0.0, _) => (0.0, 0.0),
            (Family::Binomial, n, p) => (if p == 1.0 { n } else { 0.0 }, n),
            _ => (0.0, f64::INFINITY),
        }
    }

    pub fn tails(&self, x: f64) -> Tails {
        let ((least, greatest), swapped) = (self.support(), |(a, b): Tails| (b, a));
        let k = x.floor();
        match self.form() {
            _ if x >= greatest => (1.0, 0.0),
            _ if x < least || x == least && !self.is_discrete() => (0.0, 1.0),
            (Family::Normal, mean, sd) => normal_tails((x - mean) / sd),
            (Family::LogNormal, mean, sd) => normal_tails((x.ln() - mean) / sd),
            (Family::Uniform, a, b) => ((x - a) / (b - a), (b - x) / (b - a)),
            (Family::Student, n, _) => {
                let (inside, outside) = beta_tails(0.5, n / 2.0, x * x, n);
                let tails = (outside / 2.0, 0.5 + inside / 2.0);
                if x < 0.0 { tails } else { swapped(tails) }
            }
            (Family::Fisher, m, n) => beta_tails(m / 2.0, n / 2.0, m * x, n),
            (Family::Beta, a, b) => beta_tails(a, b, x, 1.0 - x),
            (Family::Binomial, n, p) => swapped(beta_tails(k + 1.0, n - k, p, 1.0 - p)),
            (Family::Poisson, mean, _) => swapped(gamma_tails(k.min(1e15) + 1.0, mean)),
            (_, shape, scale) => gamma_tails(shape, x / scale),
        }
    }

    /// For a discrete law, the logarithm of the probability.
    pub fn log_density(&self, x: f64) -> f64 {
        let (least, greatest) = self.support();
        let gauss = |z: f64, sd: f64| -z * z / 2.0 - sd.ln() - (2.0 * PI).ln() / 2.0;
        let is_possible = (least..=greatest).contains(&x) && x.is_finite();
        match self.form() {
            _ if !is_possible || self.is_discrete() && x.fract() != 0.0 => f64::NEG_INFINITY,
            (Family::Normal, mean, sd) => gauss((x - mean) / sd, sd),
            (Family::LogNormal, ..) if x == 0.0 => f64::NEG_INFINITY,
            (Family::LogNormal, mean, sd) => gauss((x.ln() - mean) / sd, sd) - x.ln(),
            (Family::Uniform, a, b) => -(b - a).ln(),
            (Family::Student, n, _) => {
                -(n + 1.0) / 2.0 * (x * x / n).ln_1p() - n.ln() / 2.0 - ln_beta(0.5, n / 2.0)
            }
            (Family::Fisher, m, n) => {
                m / 2.0 * (m / n).ln() + power(m / 2.0 - 1.0, x)
                    - (m + n) / 2.0 * (m * x / n).ln_1p()
                    - ln_beta(m / 2.0, n / 2.0)
            }
            (Family::Beta, a, b) => power(a - 1.0, x) + power(b - 1.0, 1.0 - x) - ln_beta(a, b),
            (Family::Binomial, n, p) => {
                power(x, p) + power(n - x, 1.0 - p) - n.ln_1p() - ln_beta(x + 1.0, n - x + 1.0)
            }
            (Family::Poisson, mean, _) => power(x, mean) - mean - ln_gamma(x + 1.0),
            (_, shape, scale) => {
                power(shape - 1.0, x / scale) - x / scale - scale.ln() - ln_gamma(shape)
            }
        }
    }

    /// By bisection on the floating-point numbers in their order, which takes 64 steps.
    pub fn quantile(&self, probability: f64) -> Result<f64> {
        ensure!((0.0..=1.0).contains(&probability), "{probability} is not a probability");
        let (least, greatest) = self.support();
        match (self.form(), probability) {
            (_, 0.0) => return Ok(least),
            (_, 1.0) => return Ok(greatest),
            ((Family::Normal, mean, _), 0.5) => return Ok(mean),
            ((Family::Student, ..), 0.5) => return Ok(0.0),
            _ => {}
        }
        // Rounding must not lift the quantile of a step's own height to the next step.
        let (slack, rest) = (if self.is_discrete() { 1e-12 } else { 0.0 }, 1.0 - probability);
        let is_reached = |x: f64| match self.tails(x) {
            (lower, _) if probability <= 0.5 => lower >= probability * (1.0 - slack),
            (_, upper) => upper <= rest + slack * (rest + 1e-4),
        };
        let ordered = |bits: i64| if bits < 0 { bits ^ i64::MAX } else { bits };
        let number = |rank: i64| f64::from_bits(ordered(rank) as u64);
        let [mut below, mut above] = [least, greatest].map(|x| ordered(x.to_bits() as i64));
        if is_reached(least) {
            return Ok(least);
        }
        while above.abs_diff(below) > 1 {
            let middle = below.midpoint(above);
            if is_reached(number(middle)) { above = middle } else { below = middle }
        }
        Ok(number(above))
    }

    /// The mean and the variance. Each is `None` if it is not finite.
    pub fn moments(&self) -> [Option<f64>; 2] {
        let above = |n: f64, least: f64, moment: f64| if n > least { moment } else { f64::NAN };
        let moments = match self.form() {
            (Family::Normal, mean, sd) => [mean, sd * sd],
            (Family::LogNormal, m, s) => {
                [(m + s * s / 2.0).exp(), (s * s).exp_m1() * (2.0 * m + s * s).exp()]
            }
            (Family::Uniform, a, b) => [a.midpoint(b), (b - a).powi(2) / 12.0],
            (Family::Student, n, _) => [above(n, 1.0, 0.0), above(n, 2.0, n / (n - 2.0))],
            (Family::Fisher, m, n) => {
                let mean = above(n, 2.0, n / (n - 2.0));
                [mean, above(n, 4.0, 2.0 * mean * mean * (m + n - 2.0) / (m * (n - 4.0)))]
            }
            (Family::Beta, a, b) => [a / (a + b), a * b / (a + b).powi(2) / (a + b + 1.0)],
            (Family::Binomial, n, p) => [n * p, n * p * (1.0 - p)],
            (Family::Poisson, mean, _) => [mean, mean],
            (_, shape, scale) => [shape * scale, shape * scale * scale],
        };
        moments.map(|moment| moment.is_finite().then_some(moment))
    }

    /// A longer sample begins with a shorter one.
    pub fn sample(&self, count: usize, seed: u64) -> Result<Vec<f64>> {
        ensure!(count <= MAX_DRAWS, "a sample may have 10 million draws at most");
        type Draw = Box<dyn Fn(&mut Stream) -> f64>;
        fn of<E>(law: Result<impl Distribution<f64> + 'static, E>) -> Option<Draw> {
            law.ok().map(|law| Box::new(move |random: &mut Stream| law.sample(random)) as Draw)
        }
        let draw: Option<Draw> = match self.form() {
            (Family::Normal, mean, sd) => Some(Box::new(move |r| mean + sd * normal(r))),
            (Family::LogNormal, m, s) => Some(Box::new(move |r| (m + s * normal(r)).exp())),
            (Family::Uniform, a, b) => Some(Box::new(move |r| a + (b - a) * r.random::<f64>())),
            (Family::Student, n, _) => of(StudentT::new(n)),
            (Family::Fisher, m, n) => of(FisherF::new(m, n)),
            (Family::Beta, a, b) => of(Beta::new(a, b)),
            (Family::Binomial, n, p) => {
                of(Binomial::new(n as u64, p).map(|law| law.map(|k| k as f64)))
            }
            (Family::Poisson, 0.0, _) => Some(Box::new(|_| 0.0)),
            (Family::Poisson, mean, _) => of(Poisson::new(mean)),
            (_, shape, scale) => of(Gamma::new(shape, scale)),
        };
        let mut random = stream(seed, 0);
        let draws = draw.map(|draw| (0..count).map(|_| draw(&mut random)).collect::<Vec<_>>());
        draws
            .filter(|draws| draws.iter().all(|x| x.is_finite()))
            .ok_or_else(|| error!("the law's draws are too large for numbers"))
    }
}
