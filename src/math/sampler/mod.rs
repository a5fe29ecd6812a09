//! Steps of an affine process: those of its diffusion, plus what is left of each jump.

mod continuous;
mod jumps;

use rand::Rng;

use self::continuous::Continuous;
pub(crate) use self::continuous::{Role, short_steps_per_year};
use self::jumps::Jumps;
use super::moments::Moments;
use super::process::{Jump, Process};
use crate::error::Result;

pub(crate) struct Sampler {
    continuous: Continuous,
    jumps: Vec<Jumps>,
}

/// Working space, to be kept between steps.
#[derive(Default)]
pub(crate) struct Scratch(continuous::Scratch);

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
        self.continuous.step(from, to, &mut scratch.0, random);
        for jumps in &self.jumps {
            jumps.add(to, &mut scratch.0, random);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::process::Linear;
    use crate::math::random::stream;
    use crate::math::riccati::{MAX_STEPS, Riccati};
    use crate::math::statistics::{mean, standard_deviation};
    use crate::testing::{jumping, line, process, square_root};

    /// Compares the law of one step with its Laplace transform, which is known exactly.
    fn check(process: &Process, from: &[f64], span: f64, payoffs: &[Linear]) {
        let (sampler, mut random) = (Sampler::new(process, span).unwrap(), stream(3, 0));
        let mut scratch = Scratch::default();
        let mut draw = || {
            let mut to = vec![0.0; from.len()];
            sampler.step(from, &mut to, &mut scratch, &mut random);
            assert!(process.roots.iter().all(|root| to[root.factor] >= 0.0));
            to
        };
        let draws: Vec<Vec<f64>> = (0..40_000).map(|_| draw()).collect();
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
