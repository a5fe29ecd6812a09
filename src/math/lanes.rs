//! Four numbers at once, with vector instructions that are chosen when the program runs.
//!
//! [`Lanes`] is a plain array. Within [`vectorised`], the compiler turns its arithmetic into AVX2 on
//! a processor that has it. No multiplication is fused with an addition, so the choice changes no digit.
//!
//! The exponential has no branch. It splits off a power of two, and sums a series:
//!
//! ```text
//! exp(k ln 2 + r) = 2^k Σ r^n / n!.
//! ```

pub(crate) mod vector;

use std::f64::consts::LOG2_E;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};

pub(crate) const LANES: usize = 4;

/// The first part has so few digits that its product with any exponent is exact.
const LN_2: [f64; 2] = [0.693_145_751_953_125, 1.428_606_820_309_417_3e-6];

/// A sum with this number holds the nearest integer in its last bits.
const ROUNDER: f64 = (3u64 << 51) as f64;

/// Runs `work` with the widest vectors that we use. Only what is inlined into it gains, so mark
/// the closure, and each function that it calls, `#[inline(always)]`.
#[inline(always)]
pub(crate) fn vectorised<R>(work: impl FnOnce() -> R) -> R {
    pulp::Arch::new().dispatch(work)
}

/// As [`std::array::from_fn`], which the compiler does not always inline.
#[inline(always)]
pub(crate) fn array<T: Copy + Default, const N: usize>(
    mut entry: impl FnMut(usize) -> T,
) -> [T; N] {
    let mut entries = [T::default(); N];
    for (i, own) in entries.iter_mut().enumerate() {
        *own = entry(i);
    }
    entries
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(align(32))]
pub(crate) struct Lanes(pub [f64; LANES]);

impl Lanes {
    pub const ZERO: Self = Self::splat(0.0);

    #[inline(always)]
    pub const fn splat(value: f64) -> Self {
        Self([value; LANES])
    }

    #[inline(always)]
    pub fn from_fn(mut lane: impl FnMut(usize) -> f64) -> Self {
        Self([lane(0), lane(1), lane(2), lane(3)])
    }

    #[inline(always)]
    pub fn map(self, function: impl Fn(f64) -> f64) -> Self {
        Self::from_fn(|k| function(self.0[k]))
    }

    #[inline(always)]
    pub fn zip(self, other: Self, function: impl Fn(f64, f64) -> f64) -> Self {
        Self::from_fn(|k| function(self.0[k], other.0[k]))
    }

    #[inline(always)]
    pub fn sum(self) -> f64 {
        (self.0[0] + self.0[2]) + (self.0[1] + self.0[3])
    }

    /// The highest coefficient comes first.
    #[inline(always)]
    pub fn polynomial<const N: usize>(self, coefficients: [f64; N]) -> Self {
        let mut sum = Self::splat(coefficients[0]);
        for &coefficient in &coefficients[1..] {
            sum = sum * self + coefficient;
        }
        sum
    }

    /// Arguments beyond ±708 count as that.
    #[inline(always)]
    pub fn exp(self) -> Self {
        let x = self.map(|x| x.clamp(-708.0, 708.0));
        let rounded = x * LOG2_E + ROUNDER;
        let k = rounded - ROUNDER;
        let r = x - k * LN_2[0] - k * LN_2[1];
        // Two short chains finish sooner than one long one.
        let square = r * r;
        let even = square
            .polynomial([479_001_600.0, 3_628_800.0, 40_320.0, 720.0, 24.0, 2.0].map(f64::recip));
        let odd = square.polynomial(
            [6_227_020_800.0, 39_916_800.0, 362_880.0, 5040.0, 120.0, 6.0].map(f64::recip),
        );
        let power = rounded.map(|k| f64::from_bits(k.to_bits().wrapping_add(1023) << 52));
        ((even + odd * r) * square + r + 1.0) * power
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident) => {
        impl $trait for Lanes {
            type Output = Self;
            #[inline(always)]
            fn $method(self, Self(b): Self) -> Self {
                let a = self.0;
                Self([
                    a[0].$method(b[0]),
                    a[1].$method(b[1]),
                    a[2].$method(b[2]),
                    a[3].$method(b[3]),
                ])
            }
        }

        impl $trait<f64> for Lanes {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.$method(Self::splat(other))
            }
        }
    };
}

operator!(Add, add);
operator!(Sub, sub);
operator!(Mul, mul);
operator!(Div, div);

impl Neg for Lanes {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        self.map(Neg::neg)
    }
}

impl AddAssign for Lanes {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl SubAssign for Lanes {
    #[inline(always)]
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(2000))]

        #[test]
        fn exp_matches_the_standard_one_with_or_without_vectors(x in -700.0..700.0f64) {
            let arguments = Lanes([x, x / 100.0, x / 1e4, x / 1e9]);
            let powers = arguments.exp();
            for k in 0..LANES {
                prop_assert!((powers.0[k] / arguments.0[k].exp() - 1.0).abs() < 5e-16);
            }
            prop_assert_eq!(vectorised(#[inline(always)] || arguments.exp()), powers);
        }
    }
}
