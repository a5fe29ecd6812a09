//! Derivatives by finite differences, with steps that are fitted to the function.
//!
//! Each unknown gets a spacing `s` over which the function `y` changes by more than rounding, yet
//! is nearly a parabola (after Gill, Murray and Wright, 1981):
//!
//! ```text
//! |Δ³y| ≤ 0.1 max(|Δy|, |Δ²y|).
//! ```
//!
//! First derivatives take steps of `s / 1000`, and second ones of `s / 100`. Both are central, unless
//! one side lies beyond a bound or where the function fails.

use nalgebra::{DMatrix, DVector};

use super::problem::{Goal, Problem};

const SLOPE_STEP: f64 = 1e-3;
const CURVATURE_STEP: f64 = 0.01;

/// The first spacing to try, as a share of the unknown's size.
pub(super) const SPACING: f64 = 0.01;

/// The spacing changes by a factor of ten, at most this many times.
const TRIALS: usize = 14;

/// A smaller relative change is too near rounding to divide.
const FAINT: f64 = 1e-7;

#[derive(Clone, Copy, PartialEq)]
enum Change {
    Faint,
    Clear,
    Rough,
}

/// A point at which the function has been evaluated.
pub(super) struct Site<'a> {
    pub problem: &'a Problem<'a>,
    pub point: &'a [f64],
    pub outputs: &'a DVector<f64>,
}

impl Site<'_> {
    /// The change in the outputs after moving some unknowns.
    fn change(&self, moves: &[(usize, f64)]) -> Option<DVector<f64>> {
        let mut point = self.point.to_vec();
        moves.iter().for_each(|&(k, step)| point[k] += step);
        Some(self.problem.outputs(&point).ok()? - self.outputs)
    }

    /// The change in the value after moving one unknown.
    pub fn rise(&self, k: usize, step: f64) -> Option<f64> {
        let outputs = self.change(&[(k, step)])? + self.outputs;
        Some(self.problem.value(&outputs) - self.problem.value(self.outputs))
    }

    /// The nearest step that adding to the unknown does not round.
    fn exact(&self, k: usize, step: f64) -> f64 {
        (self.point[k] + step) - self.point[k]
    }

    fn judge(&self, k: usize, spacing: f64) -> Change {
        let side = |step: f64| {
            let change = |times: f64| self.change(&[(k, times * step)]);
            Some((step, change(3.0)?, change(2.0)?, change(1.0)?))
        };
        let Some((step, c, b, a)) = side(spacing).or_else(|| side(-spacing)) else {
            return Change::Rough;
        };
        let (second, third) = (&b - 2.0 * &a, &c - 3.0 * &b + 3.0 * &a);
        let rounding = 32.0 * f64::EPSILON * self.outputs.amax();
        let size = a.amax().max(second.amax());
        // A singularity close behind the point, as of a logarithm, is all but hidden ahead of it.
        let ((lower, upper), x) = (self.problem.unknowns[k].bounds, self.point[k]);
        let back = (-step).clamp(0.999 * (lower - x), 0.999 * (upper - x));
        let is_smooth_behind = |found: DVector<f64>| {
            let t = back / step;
            let miss = found - t * (&a + (t - 1.0) / 2.0 * &second);
            back == -step || miss.amax() <= 0.2 * t.abs() * size + rounding
        };
        if third.amax() > 0.1 * size + rounding
            || back != 0.0 && !self.change(&[(k, back)]).is_some_and(is_smooth_behind)
        {
            return Change::Rough;
        }
        let is_clear = c.iter().zip(self.outputs).any(|(change, y)| change.abs() > FAINT * y.abs());
        if is_clear { Change::Clear } else { Change::Faint }
    }

    pub fn spacing(&self, k: usize) -> f64 {
        let (size, typical) = (self.point[k].abs(), self.problem.unknowns[k].typical());
        // Mixed second differences need a step that suits the value, though each line is a parabola.
        let has_shrunk = self.problem.goal == Goal::Value
            && (1e-30..0.1).contains(&(size / typical))
            && self.rise(k, -self.point[k]).is_none_or(|rise| rise > 0.0);
        if has_shrunk && self.judge(k, SPACING * size) == Change::Clear {
            return SPACING * size;
        }
        let first = SPACING * size.max(typical);
        let verdict = self.judge(k, first);
        let mut spacing = first;
        for _ in 0..if verdict == Change::Clear { 0 } else { TRIALS } {
            let next = if verdict == Change::Rough { spacing / 10.0 } else { spacing * 10.0 };
            if next < 1e-10 * size {
                break;
            }
            match (verdict, self.judge(k, next)) {
                (_, Change::Clear) | (Change::Rough, Change::Faint) => return next,
                (Change::Faint, Change::Rough) => return spacing,
                _ => spacing = next,
            }
        }
        first
    }

    /// The outputs' slopes in one unknown. They are zero if it cannot move.
    pub fn slopes(&self, k: usize, spacing: f64) -> DVector<f64> {
        let step = self.exact(k, SLOPE_STEP * spacing);
        let one_sided = |near: DVector<f64>, step: f64| {
            Some((4.0 * near - self.change(&[(k, 2.0 * step)])?) / (2.0 * step))
        };
        let slopes = match (self.change(&[(k, step)]), self.change(&[(k, -step)])) {
            (Some(up), Some(down)) => {
                // In a narrow valley, the bias of a plain difference would move the minimum.
                let far = |sign: f64| self.change(&[(k, sign * 2.0 * step)]);
                let wide = (self.problem.goal == Goal::Value).then(|| Some(far(1.0)? - far(-1.0)?));
                Some(match wide.flatten() {
                    Some(wide) => (8.0 * (up - down) - wide) / (12.0 * step),
                    None => (up - down) / (2.0 * step),
                })
            }
            (Some(up), None) => one_sided(up, step),
            (None, down) => down.and_then(|down| one_sided(down, -step)),
        };
        slopes.filter(|_| step != 0.0).unwrap_or_else(|| DVector::zeros(self.outputs.len()))
    }

    /// The second derivatives of a weighted sum of the outputs.
    pub fn curvature(&self, weights: &DVector<f64>, spacings: &[f64]) -> DMatrix<f64> {
        let change = |moves: &[(usize, f64)]| Some(self.change(moves)?.dot(weights));
        let sides = |(k, spacing): (usize, &f64)| {
            [1.0, -1.0].map(|sign| {
                let step = self.exact(k, sign * CURVATURE_STEP * spacing);
                Some((step, change(&[(k, step)])?)).filter(|_| step != 0.0)
            })
        };
        let sides: Vec<_> = spacings.iter().enumerate().map(sides).collect();
        let entry = |j: usize, k: usize| {
            let corner = |&(a, b): &(usize, usize)| {
                let ((step_j, alone_j), (step_k, alone_k)) = (sides[j][a]?, sides[k][b]?);
                Some((change(&[(j, step_j), (k, step_k)])? - alone_j - alone_k) / (step_j * step_k))
            };
            // The errors of opposite corners cancel.
            [[(0, 0), (1, 1)], [(0, 1), (1, 0)]].iter().find_map(|opposite| {
                opposite.iter().filter_map(corner).reduce(|a, b| (a + b) / 2.0)
            })
        };
        let size = spacings.len();
        let lower = |j, k| if k <= j { entry(j, k).unwrap_or_default() } else { 0.0 };
        let mut curvature = DMatrix::from_fn(size, size, lower);
        curvature.fill_upper_triangle_with_lower_triangle();
        curvature
    }

    /// The second difference of the value, if it shrinks with the step and not with its square.
    pub fn kink(&self, k: usize, spacing: f64) -> Option<f64> {
        let bend = |step: f64| Some(self.rise(k, step)? + self.rise(k, -step)?);
        let (near, far) = (bend(0.01 * spacing)?, bend(0.1 * spacing)?);
        (far > 0.0 && near > 0.04 * far).then_some(near)
    }
}
