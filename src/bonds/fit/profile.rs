//! The best betas at given decay times, and how their cost changes with those times.

use nalgebra::{Matrix2, Vector2};

use super::gram_schmidt::{Coordinates, Qr};
use super::problem::{Problem, Tangent};
use crate::data::shape::{Hump, Shape};
use crate::math::dense::dot;
use crate::math::lanes::{Lanes, array, vectorised};

const MAX_STEPS: usize = 200;
const MAX_HALVINGS: usize = 30;
/// Of the cost: a gain that is not worth another step,
pub(super) const SMALL_GAIN: f64 = 1e-11;
/// and one that rounding may hide when the betas are large.
const HIDDEN_GAIN: f64 = 1e-6;

/// The series of `(exp(x) - 1) / x`, highest power first.
const MEAN_DECAY: [f64; 10] = {
    let (mut series, mut k) = ([1.0; 10], 9);
    while k > 0 {
        series[k - 1] = series[k] / (11 - k) as f64;
        k -= 1;
    }
    series
};

/// The loadings of one decay time at the times of the payments, which fill whole lanes.
pub(super) struct Loadings {
    pub slope: Vec<f64>,
    pub hump: Vec<f64>,
}

impl Loadings {
    pub fn new(times: &[f64], decay: f64) -> Self {
        let (mut slope, mut hump) = (vec![0.0; times.len()], vec![0.0; times.len()]);
        let rate = decay.recip();
        vectorised(
            #[inline(always)]
            || {
                let outputs = slope.as_chunks_mut().0.iter_mut().zip(hump.as_chunks_mut().0);
                for ((slope, hump), &times) in outputs.zip(times.as_chunks().0) {
                    let x = Lanes(times) * rate;
                    let last = (-x).exp();
                    // Above 1/8 the subtraction loses three bits at most.
                    let (near, far) = ((-x).polynomial(MEAN_DECAY), (-last + 1.0) / x);
                    *slope = array(|k| if x.0[k] < 0.125 { near.0[k] } else { far.0[k] });
                    *hump = (Lanes(*slope) - last).0;
                }
            },
        );
        Self { slope, hump }
    }
}

/// Zero yields as `offset` plus a combination of `columns`, of which the humps come last. The errors'
/// responses to them form a basis too.
pub(super) struct Basis {
    offset: Vec<f64>,
    columns: Vec<Vec<f64>>,
}

impl Basis {
    /// A fixed short rate `r` makes the slope `r` less the level.
    pub fn new(short_rate: Option<f64>, level: Vec<f64>, slope: &[f64], humps: &[&[f64]]) -> Self {
        let mut columns = Vec::with_capacity(2 + humps.len());
        match short_rate {
            Some(_) => columns.push(level.iter().zip(slope).map(|(one, f)| one - f).collect()),
            None => columns.extend([level, slope.to_vec()]),
        }
        columns.extend(humps.iter().map(|hump| hump.to_vec()));
        let rate = short_rate.unwrap_or_default();
        Self { offset: slope.iter().map(|f| rate * f).collect(), columns }
    }

    fn zeros(&self, betas: &Coordinates) -> Vec<f64> {
        let mut zeros = self.offset.clone();
        for (column, beta) in self.columns.iter().zip(betas) {
            zeros.iter_mut().zip(column).for_each(|(zero, loading)| *zero += beta * loading);
        }
        zeros
    }

    /// The best curve if the errors followed their tangent, which is at `betas`, or else at any curve.
    fn step(&self, problem: &Problem, tangent: &Tangent, betas: Option<Coordinates>) -> Step {
        let to_offset = || self.offset.iter().zip(&tangent.zeros).map(|(a, b)| a - b).collect();
        let to_offset: Option<Vec<f64>> = betas.is_none().then(to_offset);
        let changes: Vec<&[f64]> =
            self.columns.iter().chain(&to_offset).map(Vec::as_slice).collect();
        let mut columns = problem.all_responses(tangent, &changes);
        let offset = to_offset.and_then(|_| columns.pop()).unwrap_or_default();
        let step =
            Self { offset, columns }.regress(tangent.errors.clone(), betas.unwrap_or_default());
        // A column that is left out must give up its beta, which only the longer way can do.
        if betas.is_some() && step.qr.leaves_out() {
            self.step(problem, tangent, None)
        } else {
            step
        }
    }

    /// Of a basis of responses: its best combination, given the errors at `betas` without the offset.
    pub fn regress(self, mut errors: Vec<f64>, betas: Coordinates) -> Step {
        errors.iter_mut().zip(&self.offset).for_each(|(error, change)| *error += change);
        let qr = Qr::of(self.columns);
        let changes = qr.coefficients(qr.remove_from(&mut errors));
        Step { betas: array(|j| betas[j] - changes[j]), qr, errors }
    }
}

pub(super) struct Step {
    pub qr: Qr,
    betas: Coordinates,
    pub errors: Vec<f64>,
}

/// The best curve with given decay times. Derivatives are in the logs of those times.
pub(super) struct Profile {
    pub shape: Shape,
    pub tangent: Tangent,
    pub gradient: Vector2<f64>,
    pub hessian: Matrix2<f64>,
    pub converged: bool,
}

impl Profile {
    /// By Gauss-Newton steps from the curve of `near`, which may have other decay times.
    pub fn new(problem: &Problem, decays: &[f64], near: &Tangent) -> Self {
        let loadings: Vec<_> =
            decays.iter().map(|&tau| Loadings::new(&problem.flows.times, tau)).collect();
        let humps: Vec<&[f64]> = loadings.iter().map(|own| &own.hump[..]).collect();
        let level = vec![1.0; problem.flows.times.len()];
        let basis = Basis::new(problem.short_rate, level, &loadings[0].slope, &humps);
        let mut betas = basis.step(problem, near, None).betas;
        let mut tangent = problem.tangent(basis.zeros(&betas));
        if tangent.cost > 4.0 * near.cost + problem.negligible {
            let flat = [problem.typical_yield, 0.0, 0.0, 0.0];
            let at_flat = problem.tangent(basis.zeros(&flat));
            if at_flat.cost < tangent.cost {
                (betas, tangent) = (flat, at_flat);
            }
        }
        let mut step = basis.step(problem, &tangent, Some(betas));
        let mut converged = false;
        for _ in 0..MAX_STEPS {
            let gain = tangent.cost - dot(&step.errors, &step.errors);
            converged = gain <= SMALL_GAIN * tangent.cost + problem.negligible;
            if converged {
                break;
            }
            let is_hidden = gain <= HIDDEN_GAIN * tangent.cost + 1e12 * problem.negligible;
            let mut shares = std::iter::successors(Some(1.0), |share| Some(share / 2.0))
                .take(if is_hidden { 2 } else { MAX_HALVINGS });
            let better = shares.find_map(|share| {
                let trial = std::array::from_fn(|j| betas[j] + share * (step.betas[j] - betas[j]));
                let there = problem.tangent(basis.zeros(&trial));
                (there.cost < tangent.cost).then_some((trial, there))
            });
            converged = is_hidden;
            let Some(better) = better else { break };
            (betas, tangent) = better;
            step = basis.step(problem, &tangent, Some(betas));
        }
        let shape = shape_of(&betas, decays, problem.short_rate);
        let (gradient, hessian) = derivatives(problem, &tangent, &step, &loadings, decays);
        Self { shape, tangent, gradient, hessian, converged }
    }
}

fn shape_of(betas: &Coordinates, decays: &[f64], short_rate: Option<f64>) -> Shape {
    let sizes = &betas[first_hump(short_rate)..];
    Shape {
        level: betas[0],
        slope: short_rate.map_or(betas[1], |rate| rate - betas[0]),
        hump: Hump { size: sizes[0], decay: decays[0] },
        second_hump: decays.get(1).map(|&decay| Hump { size: sizes[1], decay }),
    }
}

fn first_hump(short_rate: Option<f64>) -> usize {
    if short_rate.is_some() { 1 } else { 2 }
}

/// Of the cost with the betas kept at their best (variable projection), along the tangent.
///
/// With `x = t / tau` and `h = x exp(-x)`, the derivatives in `ln tau` are `f' = g`, `g' = g - h` and
/// `g'' = g - x h`, and the errors are orthogonal to `g`. The terms in the errors cannot be left out:
/// Nelson-Siegel optima often have `beta2 = 0`, where they are all the curvature there is.
fn derivatives(
    problem: &Problem,
    tangent: &Tangent,
    step: &Step,
    loadings: &[Loadings],
    decays: &[f64],
) -> (Vector2<f64>, Matrix2<f64>) {
    let shape = shape_of(&step.betas, decays, problem.short_rate);
    let (mut gradient, mut hessian) = (Vector2::zeros(), Matrix2::zeros());
    let mut parts = Vec::new();
    for (k, (Hump { size, decay }, own)) in shape.humps().zip(loadings).enumerate() {
        let slope = if k == 0 { shape.slope } else { 0.0 };
        let rate = decay.recip();
        let times_x = |(value, time): (f64, &f64)| value * time * rate;
        let decayed = own.slope.iter().zip(&own.hump).map(|(f, g)| f - g);
        let h: Vec<f64> = decayed.zip(&problem.flows.times).map(times_x).collect();
        let xh: Vec<f64> = h.iter().copied().zip(&problem.flows.times).map(times_x).collect();
        let [g, h, xh] = problem.responses(tangent, [&own.hump, &h, &xh]);
        let along_h = dot(&step.errors, &h);
        gradient[k] = -size * along_h;
        hessian[(k, k)] = -slope * along_h - size * dot(&step.errors, &xh);

        let mut outside: Vec<f64> =
            g.iter().zip(&h).map(|(g, h)| (slope + size) * g - size * h).collect();
        let inside = step.qr.remove_from(&mut outside);
        let mut products = Coordinates::default();
        products[first_hump(problem.short_rate) + k] = -along_h;
        parts.push((outside, inside, step.qr.dual(products)));
    }
    for (k, (outside, inside, dual)) in parts.iter().enumerate() {
        for (l, other) in parts.iter().enumerate() {
            hessian[(k, l)] += dot(outside, &other.0)
                - dot(inside, &other.2)
                - dot(dual, &other.1)
                - dot(dual, &other.2);
        }
    }
    (2.0 * gradient, 2.0 * hessian)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bonds::fit::{FitOptions, zero_observations};
    use crate::bonds::form::Form;
    use crate::testing::assert_near;

    #[test]
    fn derivatives_agree_with_differences() {
        let years = [0.25, 0.5, 1.0, 2.0, 3.0, 5.0, 7.0, 10.0, 20.0, 30.0];
        let yields = [3.1, 3.4, 3.3, 3.9, 3.8, 4.4, 4.3, 4.9, 5.2, 4.8];
        for short_rate in [None, Some(3.0)] {
            let options = FitOptions::new(Form::Svensson);
            let problem = Problem::new(zero_observations(&years, &yields), &options, short_rate);
            let flat = problem.tangent(vec![4.0; problem.flows.times.len()]);
            let at =
                |logs: Vector2<f64>| Profile::new(&problem, logs.map(f64::exp).as_slice(), &flat);
            let (centre, width) = (Vector2::new(0.3, 2.0), 1e-5);
            for k in 0..2 {
                let [up, down] = [width, -width].map(|by| at(centre + Vector2::ith(k, by)));
                let slope = (up.tangent.cost - down.tangent.cost) / (2.0 * width);
                assert_near(at(centre).gradient[k], slope, 1e-8);
                let curvature = (up.gradient - down.gradient) / (2.0 * width);
                assert_near((at(centre).hessian.column(k) - curvature).norm(), 0.0, 1e-7);
            }
        }
    }
}
