//! Further starts for a function of which only the bounds and one start are known.

use rand::RngExt;

use super::problem::{Problem, Unknown};
use super::surface::{Scale, Surface};
use crate::estimate::optimiser::Objective;
use crate::estimate::search::{Multistart, Restart};
use crate::math::random::{Stream, normal};

const FEWEST_STARTS: usize = 16;

/// Starts take turns at these spreads.
const SPREADS: [f64; 3] = [1.0, 0.3, 3.0];

/// A start at which the function fails is drawn again, each time nearer to its centre.
const DRAWS: i32 = 10;

pub(super) struct Landscape<'a> {
    pub problem: &'a Problem<'a>,
    pub scale: Scale,
}

/// Between two bounds, anywhere; beside one, at a multiple of the distance from it; and otherwise
/// at a multiple of the centre, perhaps a negative one, or a step away from it.
fn draw(unknown: &Unknown, centre: f64, spread: f64, random: &mut Stream) -> f64 {
    let ((lower, upper), shock) = (unknown.bounds, spread * normal(random));
    let distance = |gap: f64| shock.exp() * if gap > 0.0 { gap } else { unknown.typical() };
    let value = match (lower.is_finite(), upper.is_finite()) {
        (true, true) if spread >= 1.0 => random.random_range(lower / 2.0..=upper / 2.0) * 2.0,
        (true, _) => lower + distance(centre - lower),
        (_, true) => upper - distance(upper - centre),
        _ if centre != 0.0 && random.random() => {
            centre * shock.exp() * if random.random_ratio(1, 3) { -1.0 } else { 1.0 }
        }
        _ => centre + 2.0 * shock * centre.abs().max(unknown.typical()),
    };
    value.clamp(lower, upper)
}

impl Multistart for Landscape<'_> {
    fn objective(&self) -> Box<dyn Objective + '_> {
        Box::new(Surface::new(self.problem, self.scale))
    }

    fn bounds(&self) -> Vec<(f64, f64)> {
        self.problem.bounds()
    }

    fn parameters(&self, point: &[f64]) -> Vec<f64> {
        point.to_vec()
    }

    fn propose(&self, restart: &Restart, random: &mut Stream) -> Option<Vec<f64>> {
        let point = |attempt: i32| {
            let spread = SPREADS[restart.turn % SPREADS.len()] * 0.7f64.powi(attempt);
            let value = |(k, unknown): (usize, &Unknown)| {
                let centre = restart.parent.as_ref().map_or(unknown.start, |parent| parent[k]);
                draw(unknown, centre, spread, random)
            };
            self.problem.unknowns.iter().enumerate().map(value).collect::<Vec<f64>>()
        };
        (0..DRAWS).map(point).find(|point| self.problem.outputs(point).is_ok())
    }

    fn fewest_starts(&self) -> usize {
        FEWEST_STARTS
    }

    fn is_parallel(&self) -> bool {
        false
    }
}
