//! The jumps of one factor within a step.
//!
//! The transform of an affine process is exponential in its start, so a jump begins a process of its
//! own that is simply added (Kawazu and Watanabe, 1971). That process has the same speeds and roots,
//! and no constant in its drift or covariance. It runs for the rest of the step, which is a uniform
//! share of it. We draw that share digit by digit in base 2, so a few fixed steps serve every jump.

use rand::{Rng, RngExt};
use rand_distr::Exp1;

use super::batch::{Across, Batch, flagged};
use super::continuous::{self, Continuous, Role, short_steps_per_year};
use crate::error::{Result, ensure};
use crate::math::matrix::Matrix;
use crate::math::process::{Jump, Process, reachable};
use crate::math::tape::Var;

/// A jump is dated to the middle of this share of a short step, which misses a mean by below 10⁻⁷.
const RESOLUTION: f64 = 0.01;
const MAX_DIGITS: f64 = 60.0;

const MAX_RATE: f64 = 1e4;
const MAX_IN_A_STEP: f64 = 1e5;

pub(super) struct Jumps {
    factor: usize,
    /// The mean number in a step.
    count: f64,
    size: f64,
    /// Over a half of the step, a quarter, and so on.
    halves: Vec<Continuous>,
}

#[derive(Default)]
pub(super) struct Scratch {
    /// What is left of a jump, before and after a part of the step.
    left: [Vec<[f64; 1]>; 2],
    continuous: continuous::Scratch<1>,
}

impl Jumps {
    pub fn new(process: &Process, jump: Jump, span: f64, roles: &[Role]) -> Result<Self> {
        let (size, rate) = (process.size(), jump.rate.value());
        ensure!(
            rate <= MAX_RATE && rate * span <= MAX_IN_A_STEP,
            "{rate} jumps a year are too many to simulate over {span} years"
        );
        let is_fed = |j: usize, i: usize| roles[j] == Role::Drawn && process.feeds(i, j);
        let reached = reachable((0..size).map(|k| k == jump.factor).collect(), is_fed);
        let moving: Vec<usize> = (0..size).filter(|&k| reached[k]).collect();
        let roles: Vec<Role> =
            reached.iter().map(|&moves| if moves { Role::Drawn } else { Role::Ignored }).collect();
        let bare = Process {
            drift: vec![Var::ZERO; size],
            covariance: Matrix::zeros(size),
            jumps: Vec::new(),
            ..process.clone()
        };
        let pieces = span * short_steps_per_year(process, &moving) / RESOLUTION;
        let digits = pieces.log2().ceil().clamp(0.0, MAX_DIGITS) as i32;
        let half = |k: i32| Continuous::new(&bare, span * 0.5f64.powi(k), &roles);
        Ok(Self {
            factor: jump.factor,
            count: rate * span,
            size: jump.size.value(),
            halves: (1..=digits + 1).map(half).collect::<Result<_>>()?,
        })
    }

    /// To the state at the step's end.
    #[inline]
    pub fn add(&self, state: &mut [f64], scratch: &mut Scratch, random: &mut impl Rng) {
        let mut arrival: f64 = random.sample(Exp1);
        while arrival < self.count {
            let left = self.one(state.len(), scratch, random);
            state.iter_mut().zip(left).for_each(|(value, [left])| *value += left);
            arrival += random.sample::<f64, _>(Exp1);
        }
    }

    /// The same for a batch. `waits` holds each path's time to its next jump, in mean gaps.
    #[inline(always)]
    pub fn add_across(
        &self,
        (state, waits): (&mut [Across], &mut Across),
        scratch: &mut Scratch,
        batch: &mut Batch,
    ) {
        let mut due = 0u32;
        for (path, wait) in waits.iter_mut().enumerate() {
            *wait -= self.count;
            due |= u32::from(*wait < 0.0) << path;
        }
        for path in flagged(due) {
            while waits[path] < 0.0 {
                let left = self.one(state.len(), scratch, &mut batch.own[path]);
                state.iter_mut().zip(left).for_each(|(values, [left])| values[path] += left);
                waits[path] += batch.own[path].sample::<f64, _>(Exp1);
            }
        }
    }

    /// What is left of a new jump at the step's end, in each of so many factors.
    #[inline(never)]
    fn one<'a>(
        &self,
        size: usize,
        scratch: &'a mut Scratch,
        random: &mut impl Rng,
    ) -> &'a [[f64; 1]] {
        for state in &mut scratch.left {
            state.clear();
            state.resize(size, [0.0]);
        }
        let [mut left, mut next] = scratch.left.each_mut();
        left[self.factor] = [self.size * random.sample::<f64, _>(Exp1)];
        for (k, half) in self.halves.iter().enumerate() {
            // The last digit is always one, for the middle of the finest piece.
            if k + 1 == self.halves.len() || random.random() {
                half.step((left, next), &mut scratch.continuous, random);
                std::mem::swap(&mut left, &mut next);
            }
        }
        left
    }
}
