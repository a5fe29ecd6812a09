//! The further starts of an affine model.
//!
//! Each is made in three steps: a move changes the dynamics, the means return to the level of the
//! data, and the noise levels say what the factors are to explain. The moves take turns, as in
//! variable neighbourhood search (Mladenović and Hansen, 1997).

use rand::RngExt;

use super::first::{in_stages, partial_climb};
use super::moves::{Move, Moves};
use super::noise::NoiseLevels;
use super::roles::Roles;
use crate::estimate::likelihood::{Likelihood, Problem};
use crate::estimate::optimiser::{Objective, Shape};
use crate::interrupt::Interrupt;
use crate::math::random::Stream;

const FRESH_MOVES: [Move; 2] = [Move::Scatter, Move::ScatterWidely];
const MOVES: [(Move, Noise); 6] = [
    (Move::Exchange, Noise::Kept),
    (Move::Flip, Noise::Kept),
    (Move::Perturb, Noise::Redrawn),
    (Move::Factor, Noise::Redrawn),
    (Move::Speed, Noise::Redrawn),
    (Move::Exchange, Noise::Redrawn),
];

/// The chance that redrawn noise neglects a curve, and else that it makes some columns exact.
const NEGLECT: f64 = 0.5;
const CHOOSE_EXACT: f64 = 0.33;

/// A move that leaves the model is drawn again this often, each time with this share of the reach.
const ATTEMPTS: i32 = 30;
const SHRINKAGE: f64 = 0.85;

/// The steps in which the rest adapts to a choice that a free ascent would undo at once.
const SETTLING_STEPS: usize = 10;

#[derive(Clone, Copy)]
enum Noise {
    /// An optimum often has a twin with the same residuals, and other roles for its factors.
    Kept,
    Redrawn,
}

pub(super) struct Proposal<'a> {
    pub problem: &'a Problem<'a>,
    pub roles: &'a Roles,
    pub first: &'a [f64],
    pub likelihood: Likelihood<'a>,
    pub random: &'a mut Stream,
    pub interrupt: &'a Interrupt,
}

impl<'a> Proposal<'a> {
    /// `None` if no draw lies inside the model.
    pub fn fresh(&mut self, turn: usize) -> Option<Vec<f64>> {
        let point = self.moved(FRESH_MOVES[turn % FRESH_MOVES.len()], self.first)?;
        Some(self.with_noise_redrawn(point))
    }

    /// Every other turn only exchanges an exact column, while any exchange is left.
    pub fn near(&mut self, optimum: &[f64], mut turn: usize) -> Option<Vec<f64>> {
        if self.roles.has_choice_of_columns() {
            if turn.is_multiple_of(2)
                && let Some(start) = self.noise().exchange_an_exact_column(optimum, turn / 2)
            {
                return Some(start);
            }
            turn /= 2;
        }
        let roles = self.roles;
        let mut moves = MOVES.into_iter().filter(|(chosen, _)| chosen.applies_to(roles)).cycle();
        let (chosen, noise) = moves.nth(turn)?;
        let point = self.moved(chosen, optimum)?;
        Some(match noise {
            Noise::Kept => self.with_noise_kept(point),
            Noise::Redrawn => self.with_noise_redrawn(point),
        })
    }

    fn moved(&mut self, chosen: Move, from: &[f64]) -> Option<Vec<f64>> {
        let Self { problem, roles, first, .. } = *self;
        (0..ATTEMPTS).find_map(|attempt| {
            let reach = SHRINKAGE.powi(attempt);
            let mut moves = Moves { problem, roles, first, random: self.random, reach };
            moves.apply(chosen, from).filter(|point| self.likelihood.value(point).is_ok())
        })
    }

    fn with_noise_kept(&mut self, point: Vec<f64>) -> Vec<f64> {
        let (roles, point) = (self.roles, self.centred(point));
        let is_held = |k: usize| roles.is_speed(k) || roles.links.contains(&k) || roles.is_noise(k);
        self.settled(point, &|k| !is_held(k), SETTLING_STEPS)
    }

    fn with_noise_redrawn(&mut self, mut point: Vec<f64>) -> Vec<f64> {
        let roles = self.roles;
        self.noise().equalise(&mut point);
        point = self.centred(point);
        self.noise().equalise(&mut point);
        if let Some(coupled) = &roles.coupled {
            let Self { problem, interrupt, .. } = *self;
            point = in_stages(problem, &mut self.likelihood, point, coupled, &|_| true, interrupt);
        }
        if roles.noises_by_curve().count() > 1 && self.random.random_bool(NEGLECT) {
            self.noise().neglect_a_curve(&mut point);
            self.settled(point, &|k| !roles.is_noise(k), SETTLING_STEPS)
        } else if roles.has_choice_of_columns() && self.random.random_bool(CHOOSE_EXACT) {
            self.noise().choose_exact_columns(&point).unwrap_or(point)
        } else {
            point
        }
    }

    /// Means enter a Gaussian likelihood quadratically, so there one step finds them.
    fn centred(&mut self, point: Vec<f64>) -> Vec<f64> {
        let (roles, is_smooth) = (self.roles, self.likelihood.shape() == Shape::Smooth);
        self.settled(point, &|k| roles.means.contains(&k), if is_smooth { 1 } else { 2 })
    }

    fn noise(&mut self) -> NoiseLevels<'_, 'a> {
        NoiseLevels { roles: self.roles, likelihood: &mut self.likelihood, random: self.random }
    }

    fn settled(
        &mut self,
        point: Vec<f64>,
        is_free: &dyn Fn(usize) -> bool,
        steps: usize,
    ) -> Vec<f64> {
        partial_climb(self.problem, &mut self.likelihood, point, is_free, steps, self.interrupt)
    }
}
