//! Where a step's random variables come from: one path's generator, or a batch of paths.

use rand::Rng;

use crate::math::random::{NoncentralGamma, normal};

/// Independent variables for `N` paths.
pub(super) trait Shocks<const N: usize> {
    fn normals(&mut self) -> [f64; N];

    /// Of the laws `Gamma(shape + Poisson(arrivals))`. A negative shape asks for no draw.
    fn gammas(&mut self, shapes: &[f64; N], arrivals: &[f64; N]) -> [f64; N];

    /// The same for one shape, whose law is at hand.
    #[inline(always)]
    fn gammas_of(&mut self, law: &NoncentralGamma, arrivals: &[f64; N]) -> [f64; N] {
        self.gammas(&[law.shape; N], arrivals)
    }
}

impl<R: Rng> Shocks<1> for R {
    #[inline]
    fn normals(&mut self) -> [f64; 1] {
        [normal(self)]
    }

    #[inline]
    fn gammas(&mut self, &[shape]: &[f64; 1], arrivals: &[f64; 1]) -> [f64; 1] {
        if shape < 0.0 { [0.0] } else { self.gammas_of(&NoncentralGamma::new(shape), arrivals) }
    }

    #[inline]
    fn gammas_of(&mut self, law: &NoncentralGamma, &[arrivals]: &[f64; 1]) -> [f64; 1] {
        [law.draw(arrivals, self)]
    }
}
