//! Seeded random streams, and the laws drawn from them.
//!
//! Half a noncentral chi-square variable is `Gamma(a + N)`, with `N` Poisson of mean `λ` (Johnson
//! and Kotz, 1970). For `a ≥ 1/2` that is `(Z / √2 + √λ)² + Gamma(a - 1/2)`, with `Z` normal. Our
//! own way to a smaller `a` is to take the first arrivals one by one: each adds one to `a` and
//! takes an exponential variable from `λ`. So no count is ever drawn.

use rand::rngs::ChaCha12Rng;
use rand::{Rng, RngExt, SeedableRng};
use rand_distr::{Exp1, Gamma, StandardNormal};

/// ChaCha with 12 rounds (Bernstein, 2008). It is named because `rand` may change its default
/// generator, and a seed must give the same numbers in every release.
pub(crate) type Stream = ChaCha12Rng;

/// One stream for each start, path or replication, so that no result depends on the order of work.
pub(crate) fn stream(seed: u64, index: usize) -> Stream {
    let mut key = [0; 32];
    key[..8].copy_from_slice(&seed.to_le_bytes());
    key[8..16].copy_from_slice(&(index as u64).to_le_bytes());
    Stream::from_seed(key)
}

#[inline]
pub(crate) fn normal(random: &mut impl Rng) -> f64 {
    random.sample(StandardNormal)
}

/// A gamma law whose shape is a constant plus a Poisson count: half a noncentral chi-square one.
#[derive(Clone, Copy)]
pub(crate) struct NoncentralGamma {
    pub shape: f64,
    /// The law if there is no arrival, and if there is only one. `None` for a shape of zero.
    few: [Option<Gamma<f64>>; 2],
    /// The arrivals taken one by one: enough for a central shape of one, which needs no power.
    singly: usize,
    central: Option<Gamma<f64>>,
}

impl NoncentralGamma {
    #[inline]
    pub fn new(shape: f64) -> Self {
        let singly = (1.5 - shape).ceil().clamp(0.0, 2.0) as usize;
        let law = |shape: f64| Gamma::new(shape, 1.0).ok();
        let few = |count: usize| if count < singly { law(shape + count as f64) } else { None };
        Self { shape, few: [few(0), few(1)], singly, central: law(shape + singly as f64 - 0.5) }
    }

    /// `arrivals` is the mean of the Poisson count.
    #[inline]
    pub fn draw<R: Rng>(&self, arrivals: f64, random: &mut R) -> f64 {
        self.draw_with(arrivals, |random| normal(random), random)
    }

    /// `shock` gives the normal variable, which may be correlated with others.
    #[inline]
    pub fn draw_with<R: Rng>(
        &self,
        mut arrivals: f64,
        shock: impl FnOnce(&mut R) -> f64,
        random: &mut R,
    ) -> f64 {
        for law in &self.few[..self.singly] {
            arrivals -= random.sample::<f64, _>(Exp1);
            if arrivals < 0.0 {
                return law.as_ref().map_or(0.0, |law| random.sample(law));
            }
        }
        let shifted = shock(random) * std::f64::consts::FRAC_1_SQRT_2 + arrivals.sqrt();
        shifted * shifted + self.central.as_ref().map_or(0.0, |law| random.sample(law))
    }
}
