//! The Riccati equations of an affine process (Duffie and Kan, 1996), by Taylor series.
//!
//! For a linear `rate` and a linear `terminal` payoff, `-ln E[exp(-∫ rate dt - terminal(X_t))]` is
//! `a(t) + B(t) . X_0`, where
//!
//! ```text
//! B_i' = rate_i - (speed' B)_i - B' slope_i B / 2,   a' = rate_0 + drift . B - B' covariance B / 2.
//! ```
//!
//! The jumps of factor `i` add `rate size B_i / (1 + size B_i)` to `a'` (Duffie, Pan and Singleton,
//! 2000). The right sides are products and quotients, so each term of the series follows exactly from the earlier ones,
//! and the last two terms set the step (after Jorba and Zou, 2005). Nothing is divided by a speed
//! or a volatility, and each step's polynomial gives every time in it. Our own addition is to hold
//! a loading that has reached its limit, so that a fast factor does not shorten every step.

pub(crate) mod uncoupled;

use super::process::{Jump, Linear, Process};
use super::tape::Var;
use crate::error::{Result, ensure};

const ORDER: usize = 20;

/// The last terms of a step, relative to the size of the solution.
const TOLERANCE: f64 = 1e-15;

/// The largest norm of speed times step. It keeps the derivatives accurate also along a loading
/// whose value is zero, which the tolerance cannot see.
const REACH: f64 = 3.5;

/// A loading and its derivatives have reached their limits after this many of its time constants.
const SETTLING: f64 = 42.0;

/// The steps that a price may take, and the fewer that a likelihood may.
pub(crate) const MAX_STEPS: usize = 20_000;
pub(crate) const MAX_TRIAL_STEPS: usize = 300;

type Series = [Var; ORDER + 1];

/// The right side of one unknown. The loadings come first, and `a` last.
#[derive(Default)]
struct Equation {
    constant: Var,
    linear: Vec<(usize, Var)>,
    /// By position among the system's products.
    quadratic: Vec<(usize, Var)>,
    /// The time from which it has been held, having reached its limit.
    settled: Option<f64>,
}

/// The equations of one rate, without the terms that are zero at any parameter values.
struct System {
    equations: Vec<Equation>,
    products: Vec<(usize, usize)>,
    jumps: Vec<Jump>,
}

/// The solutions for several rates. They share their steps, so what two rates have in common
/// cancels exactly.
pub(crate) struct Riccati {
    size: usize,
    starts: Vec<f64>,
    /// By step, then rate, then unknown.
    steps: Vec<Vec<Vec<Series>>>,
}

impl System {
    fn new(process: &Process, rate: &Linear, terminal: &Linear) -> Self {
        let size = process.size();
        let (by_rate, by_payoff) = (process.sources(rate), process.sources(terminal));
        let active: Vec<usize> = (0..size).filter(|&i| by_rate[i] || by_payoff[i]).collect();
        let mut products = Vec::new();
        let equation = |i: usize| {
            let mut equation = Equation::default();
            let matrix = if i == size {
                equation.constant = rate.constant;
                equation.linear.extend(active.iter().map(|&j| (j, process.drift[j])));
                Some(&process.covariance)
            } else {
                equation.constant = rate.loadings[i];
                equation.linear.extend(active.iter().map(|&j| (j, -process.speed[(j, i)])));
                process.roots.iter().find(|root| root.factor == i).map(|root| &root.slope)
            };
            equation.linear.retain(|(_, weight)| !weight.is_zero());
            let pairs = active.iter().flat_map(|&j| active.iter().map(move |&k| (j, k)));
            for (j, k) in pairs.filter(|(j, k)| k <= j) {
                let Some(entry) = matrix.map(|m| m[(j, k)]).filter(|entry| !entry.is_zero()) else {
                    continue;
                };
                let position =
                    products.iter().position(|&pair| pair == (j, k)).unwrap_or_else(|| {
                        products.push((j, k));
                        products.len() - 1
                    });
                equation.quadratic.push((position, entry * if j == k { -0.5 } else { -1.0 }));
            }
            equation
        };
        let counts = |jump: &Jump| active.contains(&jump.factor) && !jump.rate.is_zero();
        let jumps = process.jumps.iter().copied().filter(counts).collect();
        Self { equations: (0..=size).map(equation).collect(), products, jumps }
    }

    /// The fastest linear rate among the loadings that still move.
    fn speed(&self) -> f64 {
        let moving = |&&(j, _): &&(usize, Var)| self.equations[j].settled.is_none();
        let loadings = &self.equations[..self.equations.len() - 1];
        let sum = |equation: &Equation| {
            equation.linear.iter().filter(moving).map(|term| term.1.value().abs()).sum()
        };
        loadings.iter().map(sum).fold(0.0, f64::max)
    }

    /// Holds each loading that depends on held ones alone, and has had the time to reach its limit.
    fn settle(&mut self, series: &[Series], time: f64) {
        for i in 0..self.equations.len() - 1 {
            let equation = &self.equations[i];
            let value = |j: usize| series[j][0].value();
            let linear = equation.linear.iter().map(|&(j, weight)| (j, weight.value()));
            let quadratic = equation.quadratic.iter().flat_map(|&(p, weight)| {
                let (j, k) = self.products[p];
                [(j, weight.value() * value(k)), (k, weight.value() * value(j))]
            });
            let (mut rate, mut since) = (0.0, Some(0.0));
            for (j, slope) in linear.chain(quadratic) {
                match j == i {
                    true => rate -= slope,
                    false => {
                        since =
                            since.zip(self.equations[j].settled).map(|(a, b): (f64, f64)| a.max(b))
                    }
                }
            }
            let is_still = series[i][1].value().abs() <= 1e-14 * (rate * value(i)).abs();
            if equation.settled.is_none()
                && is_still
                && since.is_some_and(|since| (time - since) * rate > SETTLING)
            {
                self.equations[i] = Equation { settled: Some(time), ..Equation::default() };
            }
        }
    }

    /// The series of each unknown, and then of each jump's quotient, which also limits the step.
    fn expand(&self, from: &[Var]) -> Vec<Series> {
        let mut series = vec![[Var::ZERO; ORDER + 1]; from.len()];
        series.iter_mut().zip(from).for_each(|(terms, &value)| terms[0] = value);
        let mut products = vec![Var::ZERO; self.products.len()];
        for order in 0..ORDER {
            for (product, &(j, k)) in products.iter_mut().zip(&self.products) {
                let term = |m: usize| (series[j][m], series[k][order - m]);
                *product = match (j == k, order % 2) {
                    (false, _) => Var::ZERO.plus_dot((0..=order).map(term)),
                    (true, odd) => (Var::ZERO.plus_dot((0..order.div_ceil(2)).map(term)) * 2.0)
                        .plus_dot((odd == 0).then(|| term(order / 2))),
                };
            }
            for (i, equation) in self.equations.iter().enumerate() {
                let linear = equation.linear.iter().map(|&(j, weight)| (weight, series[j][order]));
                let quadratic = equation.quadratic.iter().map(|&(p, weight)| (weight, products[p]));
                let constant = if order == 0 { equation.constant } else { Var::ZERO };
                series[i][order + 1] =
                    constant.plus_dot(linear.chain(quadratic)) * (1.0 / (order + 1) as f64);
            }
        }
        for jump in &self.jumps {
            let (quotient, a) = (quotient(&series[jump.factor], jump.size), from.len() - 1);
            for order in 1..=ORDER {
                let weight = jump.rate * jump.size * (1.0 / order as f64);
                series[a][order] = series[a][order].plus_dot([(weight, quotient[order - 1])]);
            }
            series.push(quotient);
        }
        series
    }
}

/// `B / (1 + size B)`. It is not finite where the jumps have no expectation.
fn quotient(loading: &Series, size: Var) -> Series {
    let (mut terms, divisor) = ([Var::ZERO; ORDER + 1], Var::ONE + size * loading[0]);
    if divisor.value() <= 0.0 {
        return [Var::constant(f64::INFINITY); ORDER + 1];
    }
    for order in 0..=ORDER {
        let earlier = Var::ZERO.plus_dot((0..order).map(|m| (terms[m], loading[order - m])));
        terms[order] = (loading[order] - size * earlier) / divisor;
    }
    terms
}

/// The longest step over which the last two terms stay within the tolerance of the leading one, or
/// of the next, as the leading one may be passing through zero.
fn safe_step(series: &Series) -> f64 {
    let size = |k: usize| series[k].value().abs();
    let Some(lead) = (0..ORDER / 2).find(|&k| size(k) > 0.0) else { return f64::INFINITY };
    let against =
        |k: usize, last: usize| (TOLERANCE * size(k) / size(last)).powf(1.0 / (last - k) as f64);
    let step = |last: usize| against(lead, last).max(against(lead + 1, last));
    step(ORDER - 1).min(step(ORDER))
}

fn sum(series: &Series, time: f64) -> Var {
    let powers = std::iter::successors(Some(time), |power| Some(power * time));
    series[0].plus_dot(series[1..].iter().copied().zip(powers.map(Var::constant)))
}

impl Riccati {
    /// Solves up to `horizon` for each rate, with the same payoff. Fails where the expectation is
    /// infinite.
    pub fn solve(
        process: &Process,
        rates: &[Linear],
        terminal: &Linear,
        (horizon, max_steps): (f64, usize),
    ) -> Result<Self> {
        let mut systems: Vec<System> =
            rates.iter().map(|rate| System::new(process, rate, terminal)).collect();
        let size = process.size();
        let first: Vec<Var> =
            terminal.loadings.iter().copied().chain([terminal.constant]).collect();
        let mut values = vec![first; rates.len()];
        let mut solution = Self { size, starts: Vec::new(), steps: Vec::new() };
        let mut time = 0.0;
        loop {
            let series: Vec<Vec<Series>> =
                systems.iter().zip(&values).map(|(system, from)| system.expand(from)).collect();
            let longest = REACH / systems.iter().map(System::speed).fold(0.0, f64::max);
            let each = || series.iter().flatten();
            let step = each().map(safe_step).fold(longest, f64::min);
            ensure!(
                each().all(|terms| terms[ORDER].value().is_finite()) && step > 1e-10 * time,
                "the model explodes at a maturity of {time:.4} years, beyond which it has no prices"
            );
            ensure!(
                solution.steps.len() < max_steps,
                "the factors move too fast to price a maturity of {horizon} years"
            );
            if time + step < horizon {
                values = series
                    .iter()
                    .map(|all| all[..=size].iter().map(|terms| sum(terms, step)).collect())
                    .collect();
            }
            systems
                .iter_mut()
                .zip(&series)
                .for_each(|(system, series)| system.settle(series, time));
            solution.starts.push(time);
            solution.steps.push(series);
            time += step;
            if time >= horizon {
                return Ok(solution);
            }
        }
    }

    fn locate(&self, rate: usize, time: f64) -> (&[Series], f64) {
        let step = self.starts.partition_point(|&start| start < time).saturating_sub(1);
        (&self.steps[step][rate], time - self.starts[step])
    }

    fn line(&self, series: &[Series], value: impl Fn(&Series) -> Var) -> Linear {
        Linear {
            constant: value(&series[self.size]),
            loadings: series[..self.size].iter().map(value).collect(),
        }
    }

    /// `a + B . X` for one of the rates, at a time up to the horizon.
    pub fn at(&self, rate: usize, time: f64) -> Linear {
        let (series, within) = self.locate(rate, time);
        self.line(series, |terms| sum(terms, within))
    }

    /// `a` alone.
    pub fn constant_at(&self, rate: usize, time: f64) -> Var {
        let (series, within) = self.locate(rate, time);
        sum(&series[self.size], within)
    }

    /// The derivative of [`at`](Self::at) in time.
    pub fn slope_at(&self, rate: usize, time: f64) -> Linear {
        let (series, within) = self.locate(rate, time);
        self.line(series, |terms| {
            let weight = |k: usize| Var::constant(k as f64 * within.powi(k as i32 - 1));
            Var::ZERO.plus_dot((1..=ORDER).map(|k| (terms[k], weight(k))))
        })
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::math::moments::gaussian_exponents;
    use crate::testing::{assert_near, jumping, line, process, seeded, square_root};

    proptest! {
        #![proptest_config(seeded(64))]

        #[test]
        fn one_root_matches_the_formula_of_cox_ingersoll_and_ross(
            speed in prop_oneof![-1.0..8.0f64, 8.0..1e3f64], drift in 0.0..0.05f64, sigma in prop_oneof![0.02..0.8f64, 0.8..50.0f64], time in 0.01..40.0f64,
        ) {
            let process = square_root(&[speed], &[drift], &[sigma]);
            let found = Riccati::solve(&process, &[line(0.0, &[1.0])], &Linear::zero(1), (40.0, MAX_TRIAL_STEPS)).unwrap().at(0, time);
            let gamma = (speed * speed + 2.0 * sigma * sigma).sqrt();
            let (decay, excess) = ((-gamma * time).exp(), 2.0 * sigma * sigma / (gamma + speed));
            let denominator = gamma + speed + excess * decay;
            let a = drift / sigma.powi(2) * (excess * time + 2.0 * (excess * (decay - 1.0) / (2.0 * gamma)).ln_1p());
            assert_near(found.loadings[0].value() * denominator / (2.0 * (1.0 - decay)), 1.0, 1e-11);
            assert_near(found.constant.value(), a, 1e-11 * (1.0 + a));
        }

        #[test]
        fn jumps_up_and_down_add_their_closed_form(
            speed in 0.05..30.0f64, rate in 0.0..20.0f64, size in prop_oneof![-0.04..0.1f64, 0.1..50.0f64], time in 0.01..30.0f64,
        ) {
            let process = jumping(process(&[speed], &[0.0], &[0.0]), 0, rate, size);
            let found = Riccati::solve(&process, &[line(0.0, &[1.0])], &Linear::zero(1), (30.0, MAX_TRIAL_STEPS)).unwrap();
            let loading = -(-speed * time).exp_m1() / speed;
            let a = rate * (size * time - (size * loading).ln_1p()) / (speed + size);
            assert_near(found.constant_at(0, time).value(), a, 1e-12 * (1.0 + a.abs()));
        }

        #[test]
        fn gaussian_factors_match_their_flow(speed in prop::array::uniform4(-0.1..1.5f64)) {
            let speed = [speed[0] + 0.5, -speed[1], speed[2], speed[3] + 0.5];
            let process = process(&speed, &[0.01, -0.02], &[1e-4, -5e-5, -5e-5, 4e-4]);
            let rates = [line(0.01, &[1.0, 0.5])];
            let found = Riccati::solve(&process, &rates, &Linear::zero(2), (30.0, MAX_STEPS)).unwrap().at(0, 30.0);
            let exponent = gaussian_exponents(&process, &rates, &[30.0])(0, 0);
            let state = [0.03, -0.01];
            assert_near(found.at(&state), exponent.at(&state), 1e-13);
        }
    }

    #[test]
    fn jumps_down_explode_where_the_loading_reaches_their_scale() {
        let process = jumping(process(&[0.0], &[0.0], &[0.0]), 0, 1e-6, -0.25);
        let solve = |payoff: f64| {
            let rates = [line(0.0, &[1.0])];
            Riccati::solve(&process, &rates, &line(0.0, &[payoff]), (5.0, MAX_STEPS))
        };
        assert!(solve(0.0).err().unwrap().to_string().contains("explodes at a maturity of 4.0000"));
        assert!(solve(4.5).err().unwrap().to_string().contains("explodes at a maturity of 0.0000"));
    }

    #[test]
    fn a_negative_rate_explodes_where_the_tangent_does() {
        // B' = -1 - B² has the solution -tan(t).
        let process = square_root(&[0.0], &[0.0], &[2f64.sqrt()]);
        let solve = |horizon| {
            Riccati::solve(&process, &[line(0.0, &[-1.0])], &Linear::zero(1), (horizon, MAX_STEPS))
        };
        assert_near(solve(1.5).unwrap().at(0, 1.5).loadings[0].value(), -1.5f64.tan(), 1e-11);
        assert!(solve(1.6).err().unwrap().to_string().contains("explodes at a maturity of 1.5708"));
    }
}
