//! Arithmetic on [`Lanes`] that is sure to use vector instructions.
//!
//! In a long expression the compiler often fails to see that the four lanes belong together. A
//! [`Vector`] carries the proof of what the processor has, and so names each instruction itself.

use std::ops::{Add, AddAssign, Mul, Sub, SubAssign};

use super::Lanes;

/// A set of instructions that this processor has. All sets give the same digits.
pub(crate) trait Simd: Copy {
    fn add(self, a: Lanes, b: Lanes) -> Lanes;
    fn sub(self, a: Lanes, b: Lanes) -> Lanes;
    fn mul(self, a: Lanes, b: Lanes) -> Lanes;

    /// Begins an expression.
    #[inline(always)]
    fn of(self, lanes: impl Into<Lanes>) -> Vector<Self> {
        Vector(lanes.into(), self)
    }

    /// `Σ lanes[i] values[i]`.
    #[inline(always)]
    fn mix<const N: usize>(self, lanes: &[Lanes; N], values: &[f64; N]) -> Vector<Self> {
        let mut sum = self.of(lanes[0]) * values[0];
        for i in 1..N {
            sum = sum + self.of(lanes[i]) * values[i];
        }
        sum
    }
}

/// Evaluates the body with the best [`Simd`]. Mark each function that it calls `#[inline(always)]`.
macro_rules! with_simd {
    (|$simd:ident| $body:expr) => {
        'chosen: {
            #[cfg(target_arch = "x86_64")]
            if let Some($simd) = pulp::x86::V3::try_new() {
                let result = $crate::math::lanes::vector::enter(
                    $simd,
                    #[inline(always)]
                    || $body,
                );
                break 'chosen result;
            }
            let $simd = $crate::math::lanes::vector::Portable;
            $body
        }
    };
}
pub(crate) use with_simd;

/// The bound `FnOnce` matters. Without it the closure is called through a shim, which may stay outside
/// the code that has the instructions, and each of them then becomes a call.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub(crate) fn enter<R>(simd: pulp::x86::V3, work: impl FnOnce() -> R) -> R {
    simd.vectorize(work)
}

/// Whatever the compiler makes of plain arrays.
#[derive(Clone, Copy)]
pub(crate) struct Portable;

#[derive(Clone, Copy)]
pub(crate) struct Vector<S>(pub Lanes, S);

impl From<f64> for Lanes {
    #[inline(always)]
    fn from(value: f64) -> Self {
        Self::splat(value)
    }
}

impl<S> From<Vector<S>> for Lanes {
    #[inline(always)]
    fn from(vector: Vector<S>) -> Self {
        vector.0
    }
}

macro_rules! operators {
    ($(($trait:ident, $method:ident, $avx:ident)),*) => {
        impl Simd for Portable {$(
            #[inline(always)]
            fn $method(self, a: Lanes, b: Lanes) -> Lanes {
                $trait::$method(a, b)
            }
        )*}

        #[cfg(target_arch = "x86_64")]
        impl Simd for pulp::x86::V3 {$(
            #[inline(always)]
            fn $method(self, a: Lanes, b: Lanes) -> Lanes {
                Lanes(pulp::cast(self.avx.$avx(pulp::cast(a.0), pulp::cast(b.0))))
            }
        )*}

        $(impl<S: Simd, Other: Into<Lanes>> $trait<Other> for Vector<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Other) -> Self {
                Self(self.1.$method(self.0, other.into()), self.1)
            }
        })*
    };
}

operators!((Add, add, _mm256_add_pd), (Sub, sub, _mm256_sub_pd), (Mul, mul, _mm256_mul_pd));

impl<S: Simd> AddAssign<Vector<S>> for Lanes {
    #[inline(always)]
    fn add_assign(&mut self, Vector(other, simd): Vector<S>) {
        *self = simd.add(*self, other);
    }
}

impl<S: Simd> SubAssign<Vector<S>> for Lanes {
    #[inline(always)]
    fn sub_assign(&mut self, Vector(other, simd): Vector<S>) {
        *self = simd.sub(*self, other);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_set_of_instructions_gives_the_same_digits() {
        fn work(simd: impl Simd, a: Lanes) -> Lanes {
            let mut sum = a;
            sum -= (simd.mix(&[a, a.exp()], &[0.3, -0.7]) - a) * a + 0.1;
            sum
        }
        let a = Lanes([0.1, -2.7, 1e-9, 33.3]);
        let plain = a - ((a * 0.3 + a.exp() * -0.7 - a) * a + 0.1);
        assert_eq!(work(Portable, a), plain);
        assert_eq!(with_simd!(|simd| work(simd, a)), plain);
    }
}
