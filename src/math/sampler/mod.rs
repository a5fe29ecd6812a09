//! Steps of an affine process: those of its diffusion, plus what is left of each jump.

mod batch;
mod continuous;
mod jumps;
mod shocks;
mod single;

use rand::{Rng, RngExt};
use rand_distr::Exp1;

pub(crate) use self::batch::{Across, Batch, WIDTH};
use self::continuous::Continuous;
pub(crate) use self::continuous::{Role, short_steps_per_year};
use self::jumps::Jumps;
use super::lanes::vectorised;
use super::moments::Moments;
use super::process::{Jump, Process};
use crate::error::Result;

pub(crate) struct Sampler {
    continuous: Continuous,
    jumps: Vec<Jumps>,
}

/// Working space, to be kept between steps.
#[derive(Default)]
pub(crate) struct Scratch {
    one: continuous::Scratch<1>,
    batch: continuous::Scratch<WIDTH>,
    jumps: jumps::Scratch,
}

impl Sampler {
    pub fn new(process: &Process, span: f64) -> Result<Self> {
        Self::with_roles(process, span, &vec![Role::Drawn; process.size()])
    }

    /// No drawn or given factor may depend on an ignored one, nor a given one on a drawn one. A
    /// block with given factors takes the span in one step, so that must be short. A given factor
    /// that jumps may not share its shocks with a drawn one.
    pub fn with_roles(process: &Process, span: f64, roles: &[Role]) -> Result<Self> {
        let of_role = |role: Role| {
            process.jumps.iter().copied().filter(move |jump| roles[jump.factor] == role)
        };
        let between = Process { jumps: of_role(Role::Given).collect(), ..process.clone() };
        let jumps = |jump: Jump| Jumps::new(process, jump, span, roles);
        Ok(Self {
            continuous: Continuous::new(&between, span, roles)?,
            jumps: of_role(Role::Drawn).map(jumps).collect::<Result<_>>()?,
        })
    }

    /// One draw from a law that forgets its start, with square-root factors from a gamma law.
    pub fn of_law(process: &Process, law: &Moments) -> Self {
        Self { continuous: Continuous::of_law(process, law), jumps: Vec::new() }
    }

    /// Sets the drawn factors in `to`, and reads the given ones there.
    pub fn step(&self, from: &[f64], to: &mut [f64], scratch: &mut Scratch, random: &mut impl Rng) {
        self.continuous.step((from.as_chunks().0, to.as_chunks_mut().0), &mut scratch.one, random);
        for jumps in &self.jumps {
            jumps.add(to, &mut scratch.jumps, random);
        }
    }

    /// Takes a batch of paths through all its steps. `states` runs by step, and then by each of `size`
    /// factors. It begins with the start.
    pub fn walk(
        &self,
        states: &mut [Across],
        size: usize,
        scratch: &mut Scratch,
        batch: &mut Batch,
    ) {
        let first_waits = |_| batch.own.each_mut().map(|random| random.sample(Exp1));
        let mut waits: Vec<Across> = self.jumps.iter().map(first_waits).collect();
        vectorised(
            #[inline(always)]
            || {
                for step in 0..states.len() / size - 1 {
                    let (from, to) = states[step * size..][..2 * size].split_at_mut(size);
                    self.continuous.step((from, to), &mut scratch.batch, batch);
                    for (jumps, waits) in self.jumps.iter().zip(&mut waits) {
                        jumps.add_across((to, waits), &mut scratch.jumps, batch);
                    }
                }
            },
        );
    }
}

#[cfg(test)]
mod tests {
    use std::ops::Range;

    use super::*;
    use crate::math::process::Linear;
    use crate::math::random::stream;
    use crate::math::riccati::{MAX_STEPS, Riccati};
    use crate::math::statistics::{mean, standard_deviation};
    use crate::testing::{jumping, line, process, square_root};

    const DRAWS: usize = 40_000;

    fn singly(sampler: &Sampler, from: &[f64]) -> Vec<Vec<f64>> {
        let (mut random, mut scratch) = (stream(3, 0), Scratch::default());
        let draw = |_| {
            let mut to = vec![0.0; from.len()];
            sampler.step(from, &mut to, &mut scratch, &mut random);
            to
        };
        (0..DRAWS).map(draw).collect()
    }

    /// The ends of the paths with these numbers, which form one batch.
    fn walked(sampler: &Sampler, from: &[f64], steps: usize, paths: Range<usize>) -> Vec<Vec<f64>> {
        let mut streams: Vec<_> = paths.map(|path| stream(3, path)).collect();
        let mut states = from.iter().map(|&x| [x; WIDTH]).collect::<Vec<_>>().repeat(steps + 1);
        let (scratch, batch) = (&mut Scratch::default(), &mut Batch::new(streams.iter_mut()));
        sampler.walk(&mut states, from.len(), scratch, batch);
        let end = |path| states[steps * from.len()..].iter().map(|values| values[path]).collect();
        (0..streams.len()).map(end).collect()
    }

    /// Compares the law at the span's end with its Laplace transform, which is known exactly: after one
    /// step of single paths, and after two of batches.
    fn check(process: &Process, from: &[f64], span: f64, payoffs: &[Linear]) {
        let [whole, half] = [span, span / 2.0].map(|span| Sampler::new(process, span).unwrap());
        let batches = (0..DRAWS)
            .step_by(WIDTH)
            .flat_map(|first| walked(&half, from, 2, first..first + WIDTH));
        let batches: Vec<_> = batches.collect();
        assert_eq!(
            walked(&half, from, 2, 29..34),
            batches[29..34],
            "a path depends on its neighbours"
        );
        for draws in [singly(&whole, from), batches] {
            assert!(draws.iter().all(|to| process.roots.iter().all(|root| to[root.factor] >= 0.0)));
            compare(process, (from, span), &draws, payoffs);
        }
    }

    fn compare(
        process: &Process,
        (from, span): (&[f64], f64),
        draws: &[Vec<f64>],
        payoffs: &[Linear],
    ) {
        for payoff in payoffs {
            let values: Vec<f64> = draws.iter().map(|state| (-payoff.at(state)).exp()).collect();
            let exact =
                Riccati::solve(process, &[Linear::zero(from.len())], payoff, (span, MAX_STEPS))
                    .unwrap();
            let gap = mean(&values).unwrap() - (-exact.at(0, span).at(from)).exp();
            let error = standard_deviation(&values).unwrap() / 200.0;
            assert!(gap.abs() <= 3.5 * error + 1e-12, "off by {gap} with an error of {error}");
        }
    }

    #[test]
    fn a_lone_root_is_exact_on_both_sides_of_the_feller_bound() {
        let payoffs = [10.0, 200.0, 1e5].map(|size| line(0.0, &[size]));
        for (drift, from, span) in [
            (0.0024, 0.0088, 0.02),
            (0.0024, 1e-5, 3.0),
            (0.0, 0.004, 1.0),
            (0.011, 0.0, 1.0),
            (0.05, 0.01, 0.5),
        ] {
            check(
                &square_root(&[0.27], &[drift], &[0.164]),
                &[from],
                span,
                &payoffs[..if drift < 0.005 { 3 } else { 2 }],
            );
        }
        check(&square_root(&[0.3], &[0.01], &[0.0]), &[0.02], 2.0, &payoffs[..1]);
    }

    #[test]
    fn coupled_roots_below_the_feller_bound_have_no_visible_bias() {
        let process = square_root(&[1.0, -1.0, 0.0, 0.2], &[0.0, 0.001], &[0.2, 0.12]);
        let payoffs =
            [[50.0, 0.0], [0.0, 50.0], [100.0, 100.0], [600.0, 0.0]].map(|b| line(0.0, &b));
        check(&process, &[0.004, 0.005], 2.0, &payoffs);
    }

    #[test]
    fn jumps_fade_and_diffuse_from_the_moment_that_they_come() {
        let lone = jumping(square_root(&[1.5], &[0.002], &[0.3]), 0, 0.8, 0.05);
        check(&lone, &[0.004], 2.0, &[5.0, 50.0, 1e3].map(|size| line(0.0, &[size])));

        let payoffs = [[8.0, 0.0], [0.0, 8.0], [10.0, 10.0]].map(|b| line(0.0, &b));
        let speed = [1.0, -1.0, 0.0, 0.5];
        let roots = jumping(square_root(&speed, &[0.0, 0.001], &[0.2, 0.12]), 1, 1.0, 0.04);
        check(&roots, &[0.004, 0.005], 1.0, &payoffs);
        let gaussian = process(&speed, &[0.0, 0.01], &[4e-4, 1e-4, 1e-4, 1e-4]);
        check(&jumping(jumping(gaussian, 0, 3.0, -0.01), 1, 0.5, 0.06), &[0.0; 2], 3.0, &payoffs);
    }

    #[test]
    fn gaussian_shocks_may_be_perfectly_correlated() {
        let process = process(&[0.5, 0.0, 0.0, 0.5], &[0.01, 0.0], &[4e-4, 2e-4, 2e-4, 1e-4]);
        check(&process, &[0.0, 0.01], 3.0, &[line(0.0, &[20.0, 10.0]), line(0.0, &[1.0, -2.0])]);
    }
}
