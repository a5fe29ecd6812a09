//! Random variables for a batch of paths at once, by vector instructions.
//!
//! Every path has generators of its own, and takes from them what it would take alone, so it does not
//! depend on its neighbours. Shocks have single precision, and what is made of them double.
//!
//! Normal pairs are those of Box and Muller (1958). For `Gamma(a + Poisson(λ))` we take the first
//! arrival, as `math::random` does. With `E` exponential and `Z` normal, that leaves
//!
//! ```text
//! Gamma(a) if λ ≤ E,   and otherwise (Z / √2 + √(λ - E))² + Gamma(a + 1/2).
//! ```
//!
//! For `Gamma(s)`, Marsaglia and Tsang (2000) propose `d (1 + w)³`, with `d = s - 1/3` and
//! `w = Z / √(9d)`. It is accepted if an exponential variable exceeds
//!
//! ```text
//! 3d (w - w²/2 + w³/3 - ln(1 + w)).
//! ```
//!
//! A shape below one is raised by one, and the draw multiplied by `exp(-E / s)`. That `E` is the
//! excess in the test, as an exponential law has no memory. The few paths that are refused, one in
//! twenty at most, draw again one by one.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, RngExt, SeedableRng};
use rand_distr::Gamma;

use super::shocks::Shocks;
use super::single::{direction, exp, exponential, ln, series};
use crate::math::lanes::array;

/// The paths of a batch: enough that the processor has work while each result is on its way.
pub(crate) const WIDTH: usize = 32;

/// A number for each path.
pub(crate) type Across = [f64; WIDTH];

type Single = [f32; WIDTH];

pub(crate) struct Batch {
    /// The four words of xoshiro128++ (Blackman and Vigna, 2021), each for every path.
    words: [[u32; WIDTH]; 4],
    /// For what a path draws by itself.
    pub(super) own: [Xoshiro256PlusPlus; WIDTH],
    /// The second of each normal pair, until it is used.
    spare: Option<Across>,
}

impl Batch {
    /// From a generator for each path, of which there may be fewer than [`WIDTH`].
    pub fn new<'a, R: Rng + 'a>(generators: impl Iterator<Item = &'a mut R>) -> Self {
        let unused = Xoshiro256PlusPlus::seed_from_u64(0);
        let (mut words, mut own) = ([[1; WIDTH]; 4], std::array::from_fn(|_| unused.clone()));
        for (path, random) in generators.enumerate() {
            words.iter_mut().for_each(|word| word[path] = random.next_u32());
            own[path] = Xoshiro256PlusPlus::from_rng(random);
        }
        Self { words, own, spare: None }
    }

    #[inline(always)]
    fn bits(&mut self, path: usize) -> u32 {
        let [a, b, c, d] = &mut self.words;
        let (a, b, c, d) = (&mut a[path], &mut b[path], &mut c[path], &mut d[path]);
        let (bits, shifted) = (a.wrapping_add(*d).rotate_left(7).wrapping_add(*a), *b << 9);
        *c ^= *a;
        *d ^= *b;
        *b ^= *c;
        *a ^= *d;
        *c ^= shifted;
        *d = d.rotate_left(11);
        bits
    }

    #[inline(always)]
    fn exponentials(&mut self) -> Single {
        let mut draws = [0.0; WIDTH];
        for (path, draw) in draws.iter_mut().enumerate() {
            *draw = exponential(self.bits(path));
        }
        draws
    }

    /// Each has a variance of 1/2.
    #[inline(always)]
    fn normal_pairs(&mut self) -> [Single; 2] {
        let (mut first, mut second) = (self.exponentials(), [0.0; WIDTH]);
        for path in 0..WIDTH {
            let (radius, (across, up)) = (first[path].sqrt(), direction(self.bits(path)));
            (first[path], second[path]) = (radius * across, radius * up);
        }
        [first, second]
    }

    /// Of central laws, given a normal variable of variance 1/2 for each.
    #[inline(always)]
    fn central(&mut self, shapes: &Across, normals: &Single) -> Across {
        // Short loops, each in one precision, keep the vectors full and the processor busy.
        let size = |shape: f64| shape + if shape < 1.0 { 2.0 / 3.0 } else { -1.0 / 3.0 };
        let sizes: Across = array(|path| size(shapes[path]));
        let (d, s): (Single, Single) =
            (array(|path| sizes[path] as f32), array(|path| shapes[path] as f32));
        let w: Single = array(|path| normals[path] / (4.5 * d[path]).sqrt());
        let (mut excess, mut logs, mut shrinking) =
            (self.exponentials(), [0.0; WIDTH], [0.0; WIDTH]);
        for path in 0..WIDTH {
            logs[path] = ln(1.0 + w[path]);
        }
        for path in 0..WIDTH {
            excess[path] -= 3.0 * d[path] * beyond_cubic(w[path], logs[path]);
        }
        let mut refused = 0u32;
        for path in 0..WIDTH {
            refused |= u32::from(!((w[path] > -1.0) & (excess[path] >= 0.0))) << path;
        }
        let powers: Single = array(|path| -excess[path] / s[path]);
        for path in 0..WIDTH {
            shrinking[path] = exp(powers[path]);
        }
        let mut draws = [0.0; WIDTH];
        for path in 0..WIDTH {
            let (shape, root) = (shapes[path], 1.0 + f64::from(w[path]));
            let shrinking = if shape < 1.0 { f64::from(shrinking[path]) } else { 1.0 };
            draws[path] = sizes[path] * root * root * root * shrinking;
        }
        for path in flagged(refused) {
            draws[path] = again(shapes[path], &mut self.own[path]);
        }
        draws
    }
}

/// The paths whose bits are set.
#[inline(always)]
pub(super) fn flagged(mut flags: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let first = flags.trailing_zeros() as usize;
        flags &= flags.wrapping_sub(1);
        (first < WIDTH).then_some(first)
    })
}

/// `w - w²/2 + w³/3 - ln(1 + w)`, whose terms cancel near zero.
#[inline(always)]
fn beyond_cubic(w: f32, log: f32) -> f32 {
    let terms = [1.0 / 4.0, -1.0 / 5.0, 1.0 / 6.0, -1.0 / 7.0, 1.0 / 8.0, -1.0 / 9.0];
    let near = (w * w) * (w * w) * series(w, terms);
    let far = w * series(w, [1.0, -0.5, 1.0 / 3.0]) - log;
    if w.abs() < 0.125 { near } else { far }
}

#[inline(never)]
fn again(shape: f64, random: &mut Xoshiro256PlusPlus) -> f64 {
    let (raised, shrinking) = match shape < 1.0 {
        true => (shape + 1.0, exp(-exponential(random.next_u32()) / shape as f32)),
        false => (shape, 1.0),
    };
    Gamma::new(raised, 1.0).map_or(f64::NAN, |law| random.sample(law)) * f64::from(shrinking)
}

impl Shocks<WIDTH> for Batch {
    #[inline(always)]
    fn normals(&mut self) -> Across {
        if let Some(spare) = self.spare.take() {
            return spare;
        }
        let ([first, second], mut draws) = (self.normal_pairs(), [[0.0; WIDTH]; 2]);
        for path in 0..WIDTH {
            draws[0][path] = std::f64::consts::SQRT_2 * f64::from(first[path]);
            draws[1][path] = std::f64::consts::SQRT_2 * f64::from(second[path]);
        }
        self.spare = Some(draws[1]);
        draws[0]
    }

    #[inline(always)]
    fn gammas(&mut self, shapes: &Across, arrivals: &Across) -> Across {
        let (first, [normals, others]) = (self.exponentials(), self.normal_pairs());
        let (mut draws, mut central) = ([0.0; WIDTH], [0.0; WIDTH]);
        for path in 0..WIDTH {
            let left = arrivals[path] - f64::from(first[path]);
            let shifted = f64::from(normals[path]) + left.abs().sqrt();
            draws[path] = if left <= 0.0 { 0.0 } else { shifted * shifted };
            central[path] = shapes[path].abs() + if left <= 0.0 { 0.0 } else { 0.5 };
        }
        let central = self.central(&central, &others);
        for path in 0..WIDTH {
            draws[path] += central[path];
        }
        draws
    }
}

#[cfg(test)]
mod tests {
    use rand::rngs::Xoshiro128PlusPlus;
    use statrs::distribution::{ContinuousCDF, Normal};

    use super::*;
    use crate::math::random::{NoncentralGamma, stream};

    const DRAWS: usize = 2000 * WIDTH;

    fn batch() -> Batch {
        Batch::new((0..WIDTH).map(|path| stream(1, path)).collect::<Vec<_>>().iter_mut())
    }

    fn sorted(draws: impl Iterator<Item = f64>) -> Vec<f64> {
        let mut draws: Vec<f64> = draws.take(DRAWS).collect();
        draws.sort_unstable_by(f64::total_cmp);
        draws
    }

    fn share_up_to(draws: &[f64], x: f64) -> f64 {
        draws.partition_point(|&draw| draw <= x) as f64 / DRAWS as f64
    }

    /// Kolmogorov's statistic, at every hundredth draw. One in a thousand is above 1.95.
    fn distance(draws: &[f64], law: impl Fn(f64) -> f64) -> f64 {
        // Smaller draws may have been rounded to zero.
        let points = draws.iter().step_by(100).map(|&x| if x.abs() < 1e-30 { 1e-30 } else { x });
        points.map(|x| (share_up_to(draws, x) - law(x)).abs()).fold(0.0, f64::max)
            * (DRAWS as f64).sqrt()
    }

    #[test]
    fn each_path_has_the_published_generator() {
        let mut batch = batch();
        let seed = batch.words.map(|word| word[7].to_le_bytes());
        let mut plain = Xoshiro128PlusPlus::from_seed(seed.as_flattened().try_into().unwrap());
        assert!((0..100).all(|_| batch.bits(7) == plain.next_u32()));
    }

    #[test]
    fn normal_draws_have_their_law() {
        let mut batch = batch();
        let draws = sorted(std::iter::repeat_with(|| batch.normals()).flatten());
        assert!(distance(&draws, |x| Normal::standard().cdf(x)) < 1.95);
    }

    #[test]
    fn gamma_draws_have_the_law_of_the_plain_ones() {
        let (mut batch, mut random) = (batch(), Xoshiro256PlusPlus::seed_from_u64(2));
        let shapes = [0.0, 0.01, 0.18, 0.5, 1.0, 3.0, 1e4, 1e18];
        for (shape, arrivals) in shapes.into_iter().flat_map(|a| [0.0, 0.7, 40.0].map(|b| (a, b))) {
            let law = NoncentralGamma::new(shape);
            let plain = sorted(std::iter::repeat_with(|| law.draw(arrivals, &mut random)));
            let draws = sorted(
                std::iter::repeat_with(|| batch.gammas_of(&law, &[arrivals; WIDTH])).flatten(),
            );
            let distance = distance(&draws, |x| share_up_to(&plain, x)) / 2f64.sqrt();
            assert!(distance < 1.95, "{shape} and {arrivals}: {distance}");
        }
    }
}
