//! What any model draws for a simulated path, and how its defaults are stored.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::math::random::stream;

pub(super) type Generator = Xoshiro256PlusPlus;

/// A time of default is kept to this share of the horizon, rounded up: 40 minutes in 5 years.
const TICKS: u16 = 65_520;

/// The default of one position, as it is stored.
#[derive(Clone, Copy)]
pub(super) struct Record {
    pub tick: u16,
    /// Positions are numbered by name, and within a name by bond.
    pub position: u16,
    /// Of the bond, for each unit of notional.
    pub value: f32,
}

impl Record {
    /// `elapsed` is the share of the horizon that has passed.
    pub fn new(elapsed: f64, position: usize, value: f64) -> Self {
        Self {
            tick: ((elapsed * f64::from(TICKS)).ceil() as u16).clamp(1, TICKS),
            position: position as u16,
            value: value as f32,
        }
    }

    pub fn elapsed(self) -> f64 {
        f64::from(self.tick) / f64::from(TICKS)
    }
}

/// The uniform numbers behind the barriers: one for each name, in a fixed order.
pub(super) struct Barriers {
    pub random: Generator,
    pub is_mirrored: bool,
}

impl Barriers {
    #[inline]
    pub fn next_uniform(&mut self) -> f64 {
        let uniform: f64 = self.random.random();
        if self.is_mirrored { 1.0 - uniform } else { uniform }
    }
}

/// One simulated path, while it is drawn.
pub(super) struct Path {
    pub random: Generator,
    pub barriers: Barriers,
}

impl Path {
    /// Paths come in runs that share their barriers, the second as a mirror image.
    pub fn new(seed: u64, number: usize, run: usize) -> Self {
        let (mut seeds, is_mirrored) = (stream(seed, number / run), !number.is_multiple_of(run));
        let [uniforms, first, second] = [(); 3].map(|()| Generator::from_rng(&mut seeds));
        let barriers = Barriers { random: uniforms, is_mirrored };
        Self { random: if is_mirrored { second } else { first }, barriers }
    }
}

pub(super) trait Sampling {
    /// Appends the defaults of each path to a list of its own. They are no more than a batch.
    /// `false` if the factors overflow.
    fn sample(&mut self, paths: &mut [Path], records: &mut [Vec<Record>]) -> bool;

    /// Summed over names and paths so far: the steps that ended with a negative intensity.
    fn negative_steps(&self) -> usize {
        0
    }
}
