//! Random changes to the dynamics, each aimed at a choice that no ascent revisits.
//!
//! Under Q a factor with the speed `κ` gives the yield of maturity `τ` the loading
//!
//! ```text
//! δ (1 - exp(-κ τ)) / (κ τ)
//! ```
//!
//! (Vasicek, 1977). Speeds of different orders give different shapes; two speeds cannot pass each
//! other without two loadings becoming one; and a link `δ` may reach the other sign only through
//! infinity.

use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom, index};

use super::coupled::Root;
use super::roles::{Roles, Speed};
use crate::estimate::likelihood::Problem;
use crate::math::random::Stream;

/// The speeds, per year, that bend a curve between a few months and a few decades.
const SPEEDS: (f64, f64) = (0.02, 3.0);

/// A speed below this may be drawn with a minus sign, which does not yet make long yields explode.
const SLOW: f64 = 0.15;

/// The most by which the log of a size changes: near an optimum, in a fresh draw, and in a fresh
/// draw of a speed or a link.
const NEAR: f64 = 0.6;
const AFAR: f64 = 1.0;
const FURTHER: f64 = 1.6;

/// The size of a fresh link that starts at zero, and of any other such parameter. That one only has
/// to leave a saddle point.
const LINK_SIZE: f64 = 0.5;
const NUDGE: f64 = 1e-3;

/// The chance that a fresh value takes the other sign, where it may.
const OTHER_SIGN: f64 = 0.4;

/// The chance that two fresh eigenvalues of coupled factors are a complex pair, and its widest angle.
const COMPLEX: f64 = 0.3;
const WIDEST_ANGLE: f64 = 1.7;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Move {
    /// Every parameter anew, on the scale of its first value.
    Scatter,
    /// The same, but the speeds owe nothing to their first values.
    ScatterWidely,
    /// All speeds and links, a little.
    Perturb,
    /// One speed anew.
    Speed,
    /// Two factors exchange their speeds.
    Exchange,
    /// One link changes its sign, and so do the correlations of its factor.
    Flip,
    /// All the parameters of one factor anew.
    Factor,
}

impl Move {
    pub fn applies_to(self, roles: &Roles) -> bool {
        match self {
            Self::Scatter | Self::ScatterWidely | Self::Perturb => true,
            Self::Speed => !roles.speeds.is_empty(),
            Self::Exchange => roles.speeds.len() > 1,
            Self::Flip => !roles.links.is_empty(),
            Self::Factor => roles.by_factor.len() > 1,
        }
    }
}

pub(super) struct Moves<'a> {
    pub problem: &'a Problem<'a>,
    pub roles: &'a Roles,
    pub first: &'a [f64],
    pub random: &'a mut Stream,
    /// From 1 down to 0, as draws fall outside the model.
    pub reach: f64,
}

impl Moves<'_> {
    pub fn apply(&mut self, chosen: Move, from: &[f64]) -> Option<Vec<f64>> {
        let (mut point, problem, roles) = (from.to_vec(), self.problem, self.roles);
        let speeds = roles.speeds.iter().map(|speed| speed.at(problem, from));
        let mut speeds: Vec<f64> = speeds.collect::<Option<_>>()?;
        match chosen {
            Move::Scatter | Move::ScatterWidely => {
                (0..point.len()).for_each(|k| point[k] = self.fresh(k));
                speeds.iter_mut().for_each(|speed| *speed *= self.scale(FURTHER));
                if chosen == Move::ScatterWidely && self.random.random_bool(self.reach) {
                    speeds = roles.speeds.iter().map(|speed| self.fresh_speed(speed)).collect();
                } else if self.random.random_bool(0.5 * self.reach) {
                    speeds.shuffle(self.random);
                }
            }
            Move::Perturb => {
                speeds.iter_mut().for_each(|speed| *speed *= self.scale(NEAR));
                roles.links.iter().for_each(|&k| point[k] *= self.scale(NEAR));
            }
            Move::Speed => {
                let i = self.random.random_range(0..speeds.len());
                speeds[i] = self.fresh_speed(&roles.speeds[i]);
            }
            Move::Exchange => {
                let pair = index::sample(self.random, speeds.len(), 2);
                speeds.swap(pair.index(0), pair.index(1));
            }
            Move::Flip => {
                let k = *roles.links.choose(self.random)?;
                let is_own =
                    |j| roles.by_factor.iter().any(|own| own.contains(&k) && own.contains(j));
                let mirrored = roles.correlations.iter().filter(|&j| is_own(j));
                mirrored.chain([&k]).for_each(|&j| point[j] = -from[j]);
            }
            Move::Factor => {
                let own = roles.by_factor.choose(self.random)?;
                own.iter().for_each(|&k| point[k] = self.fresh(k));
                for (speed, target) in roles.speeds.iter().zip(&mut speeds) {
                    if own.contains(&speed.coordinate) {
                        *target = self.fresh_speed(speed);
                    }
                }
            }
        }
        point.iter_mut().zip(problem.bounds()).for_each(|(x, (low, high))| *x = x.clamp(low, high));
        for (speed, target) in roles.speeds.iter().zip(speeds) {
            speed.steer(problem, &mut point, target);
        }
        if let Some(coupled) = &roles.coupled {
            let roots = self.moved_roots(chosen, coupled.roots(problem, from)?);
            coupled.steer(problem, &mut point, &roots);
        }
        Some(point)
    }

    /// The eigenvalues of coupled factors belong to none of them, so only their values can change.
    fn moved_roots(&mut self, chosen: Move, mut roots: Vec<Root>) -> Vec<Root> {
        let count = |roots: &[Root]| roots.len() + roots.iter().filter(|r| r.im > 0.0).count();
        let size = count(&roots);
        match chosen {
            Move::Scatter => roots.iter_mut().for_each(|root| *root *= self.scale(AFAR)),
            Move::Perturb => roots.iter_mut().for_each(|root| *root *= self.scale(NEAR)),
            Move::ScatterWidely => roots.clear(),
            Move::Speed | Move::Factor => {
                roots.swap_remove(self.random.random_range(0..roots.len()));
            }
            Move::Exchange | Move::Flip => {}
        }
        while count(&roots) < size {
            let is_pair = count(&roots) + 1 < size && self.random.random_bool(COMPLEX);
            let angle = if is_pair { self.random.random_range(0.1..WIDEST_ANGLE) } else { 0.0 };
            roots.push(Root::new(angle.cos(), angle.sin()) * self.speed_size());
        }
        roots
    }

    /// Uniform within the reach, on either side of zero.
    fn shift(&mut self) -> f64 {
        self.reach * self.random.random_range(-1.0..1.0)
    }

    fn scale(&mut self, most: f64) -> f64 {
        (most * self.shift()).exp()
    }

    fn sign(&mut self, k: usize) -> f64 {
        let may_be_negative = self.problem.coordinates()[k].bounds().0 < 0.0;
        if may_be_negative && self.random.random_bool(OTHER_SIGN * self.reach) { -1.0 } else { 1.0 }
    }

    fn speed_size(&mut self) -> f64 {
        self.random.random_range(SPEEDS.0.ln()..SPEEDS.1.ln()).exp()
    }

    fn fresh_speed(&mut self, speed: &Speed) -> f64 {
        let size = self.speed_size();
        if size < SLOW { size * self.sign(speed.coordinate) } else { size }
    }

    /// Speeds, means and noise levels are set afterwards.
    fn fresh(&mut self, k: usize) -> f64 {
        let (first, roles) = (self.first[k], self.roles);
        let (lower, upper) = self.problem.coordinates()[k].bounds();
        let is_link = roles.links.contains(&k);
        if roles.is_speed(k) || roles.means.contains(&k) || roles.is_noise(k) {
            first
        } else if lower < 0.0 && (upper - lower).is_finite() {
            let shift = self.shift();
            first + 0.9 * shift.abs() * (if shift < 0.0 { lower } else { upper } - first)
        } else if first == 0.0 {
            self.shift() * if is_link { LINK_SIZE } else { NUDGE }
        } else if is_link {
            first * self.scale(FURTHER) * self.sign(k)
        } else {
            first * self.scale(AFAR)
        }
    }
}
