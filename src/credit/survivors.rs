//! The joint law of the numbers of survivors in some tiers of names.
//!
//! A factor that drives `n` names acts as a [Cox process](super::cox_process) at `n` times its rate.
//! Each event falls on a name drawn at random, which defaults if it is alive. With `T` the matrix that
//! takes the law of the survivors through one event,
//!
//! ```text
//! law after = Σ Pr(k events) T^k law before.
//! ```
//!
//! No term is negative, so no digits cancel.

use super::cox_process::SquareRoot;
use crate::error::Result;
use crate::interrupt::Interrupt;

/// Dropping smaller probabilities saves work, and keeps the arithmetic off subnormal numbers.
const NEGLIGIBLE: f64 = 1e-40;

/// The first tier's count varies fastest.
pub(super) struct Survivors {
    pub sizes: Vec<usize>,
    pub chances: Vec<f64>,
}

/// What one factor does to them.
struct Events {
    /// The probability of each number.
    counts: Vec<f64>,
    /// For each tier: its stride, and the chance in each state that an event falls on a living name of it.
    defaulting: Vec<(usize, Vec<f64>)>,
}

impl Survivors {
    /// Tiers of these sizes, whose names are yet to be [joined](Self::join).
    pub fn empty(sizes: Vec<usize>) -> Self {
        Self { sizes, chances: vec![1.0] }
    }

    /// Of independent names that each survive with this chance.
    pub fn independent(names: usize, chance: f64) -> Self {
        let (mut all, one) = (
            Self::empty(vec![names]),
            Self { sizes: vec![1], chances: vec![1.0 - chance, chance] },
        );
        (0..names).for_each(|_| all.join(&one, &[0]));
        all
    }

    /// The distance between neighbouring counts of a tier.
    fn stride(&self, tier: usize) -> usize {
        self.sizes[..tier].iter().map(|size| size + 1).product()
    }

    /// A tier's count in each state.
    fn counts(&self, tier: usize) -> impl Iterator<Item = usize> + use<> {
        let (stride, size) = (self.stride(tier), self.sizes[tier]);
        (0..self.chances.len()).map(move |state| state / stride % (size + 1))
    }

    /// By how much each state of other names moves a state here, if their tiers join the given ones.
    pub fn shifts(&self, other: &Self, tiers: &[usize]) -> Vec<usize> {
        let mut shifts = vec![0; other.chances.len()];
        for (own, &tier) in tiers.iter().enumerate() {
            let stride = self.stride(tier);
            shifts
                .iter_mut()
                .zip(other.counts(own))
                .for_each(|(shift, alive)| *shift += stride * alive);
        }
        shifts
    }

    /// Takes in independent names, each of whose tiers joins the given one.
    pub fn join(&mut self, other: &Self, tiers: &[usize]) {
        let shifts = self.shifts(other, tiers);
        let mut sum = vec![0.0; self.chances.len() + shifts[shifts.len() - 1]];
        for (shift, chance) in shifts.into_iter().zip(&other.chances) {
            sum[shift..]
                .iter_mut()
                .zip(&self.chances)
                .for_each(|(entry, own)| *entry += chance * own);
        }
        self.chances = sum;
    }

    /// Of a factor until `time`, with a loading for each tier.
    fn events(&self, driver: &SquareRoot, loadings: &[f64], time: f64) -> Result<Events> {
        let rate: f64 =
            loadings.iter().zip(&self.sizes).map(|(loading, &size)| loading * size as f64).sum();
        let defaulting = |tier: usize| {
            let shares = self.counts(tier).map(|alive| loadings[tier] * alive as f64 / rate);
            (self.stride(tier), shares.collect::<Vec<_>>())
        };
        let defaulting = (0..self.sizes.len()).map(defaulting).collect();
        // With each event, so much of the chance fades that a name of the safest tier is alive.
        let fading =
            loadings.iter().copied().filter(|&loading| loading > 0.0).fold(rate, f64::min) / rate;
        Ok(Events { counts: driver.event_counts(rate, time, fading)?, defaulting })
    }

    /// Turns functions of the survivors after a factor has acted into their expectations before it.
    pub fn expect(
        &self,
        functions: &mut [Vec<f64>],
        driver: &SquareRoot,
        loadings: &[f64],
        time: f64,
        interrupt: &Interrupt,
    ) -> Result<()> {
        let (Events { counts, defaulting }, mut later) =
            (self.events(driver, loadings, time)?, Vec::new());
        for mean in functions {
            let mut after_events = std::mem::replace(mean, vec![0.0; self.chances.len()]);
            for chance in &counts {
                interrupt.check()?;
                mean.iter_mut().zip(&after_events).for_each(|(sum, value)| *sum += chance * value);
                later.clone_from(&after_events);
                for (stride, shares) in &defaulting {
                    let falls = later.iter().zip(&later[*stride..]).zip(&shares[*stride..]);
                    for (value, ((dead, alive), share)) in
                        after_events[*stride..].iter_mut().zip(falls)
                    {
                        *value += share * (dead - alive);
                    }
                }
                after_events
                    .iter_mut()
                    .filter(|value| value.abs() < NEGLIGIBLE)
                    .for_each(|value| *value = 0.0);
            }
        }
        Ok(())
    }

    /// Lets a factor act until `time`, with a loading for each tier.
    pub fn expose(
        &mut self,
        driver: &SquareRoot,
        loadings: &[f64],
        time: f64,
        interrupt: &Interrupt,
    ) -> Result<()> {
        let Events { counts, defaulting } = self.events(driver, loadings, time)?;
        let none = vec![0.0; self.chances.len()];
        let (mut after_events, mut before) =
            (std::mem::replace(&mut self.chances, none), Vec::new());
        for chance in counts {
            interrupt.check()?;
            // Events only lower the counts, so the last states stay empty once they are.
            let last = after_events.iter().rposition(|mass| mass.abs() > NEGLIGIBLE);
            after_events.truncate(last.map_or(0, |last| last + 1));
            for (mass, sum) in after_events.iter_mut().zip(&mut self.chances) {
                *mass = if mass.abs() > NEGLIGIBLE { *mass } else { 0.0 };
                *sum += chance * *mass;
            }
            before.clone_from(&after_events);
            for (stride, shares) in &defaulting {
                let moved = |from: usize| {
                    before.iter().zip(shares).skip(from).map(|(mass, share)| mass * share)
                };
                after_events.iter_mut().zip(moved(0)).for_each(|(mass, moved)| *mass -= moved);
                after_events
                    .iter_mut()
                    .zip(moved(*stride))
                    .for_each(|(mass, moved)| *mass += moved);
            }
        }
        Ok(())
    }
}
