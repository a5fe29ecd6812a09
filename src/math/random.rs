//! Seeded random streams, and the laws drawn from them.

use rand::rngs::StdRng;
use rand::{Rng, RngExt, SeedableRng};
use rand_distr::{Exp1, Gamma, StandardNormal};

/// One stream for each start, path or replication, so that no result depends on the order of work.
pub(crate) fn stream(seed: u64, index: usize) -> StdRng {
    let mut key = [0; 32];
    key[..8].copy_from_slice(&seed.to_le_bytes());
    key[8..16].copy_from_slice(&(index as u64).to_le_bytes());
    StdRng::from_seed(key)
}

#[inline]
pub(crate) fn normal(random: &mut impl Rng) -> f64 {
    random.sample(StandardNormal)
}

/// With unit scale. A shape of zero gives zero.
#[inline]
fn gamma(shape: f64, random: &mut impl Rng) -> f64 {
    Gamma::new(shape, 1.0).map_or(0.0, |law| random.sample(law))
}

/// A gamma variable whose shape is `shape` plus a Poisson count with mean `arrivals`: half a
/// noncentral chi-square one.
///
/// With a shape of one half or more, it is a shifted normal squared plus a central gamma variable.
/// Taking the first arrivals one by one raises any shape that far, so no count is ever drawn.
#[inline]
pub(crate) fn noncentral_gamma(mut shape: f64, mut arrivals: f64, random: &mut impl Rng) -> f64 {
    // A central part with a shape below one would cost a power.
    while shape < 1.5 {
        arrivals -= random.sample::<f64, _>(Exp1);
        if arrivals < 0.0 {
            return gamma(shape, random);
        }
        shape += 1.0;
    }
    (normal(random) * std::f64::consts::FRAC_1_SQRT_2 + arrivals.sqrt()).powi(2)
        + gamma(shape - 0.5, random)
}
