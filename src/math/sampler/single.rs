//! Functions in single precision, for random shocks. They have no branch and call no library, so a
//! loop over them becomes vector instructions, and gives the same bits on every processor.
//!
//! Each reduces its argument to a short range, where a Taylor series is good to about 10⁻⁷.

use std::f32::consts::{FRAC_1_SQRT_2, FRAC_PI_4, LN_2, LOG2_E};

const FRACTION_BITS: u32 = f32::MANTISSA_DIGITS - 1;

/// `c[0] + c[1] x + c[2] x² + ...`
#[inline(always)]
pub(super) fn series<const N: usize>(x: f32, c: [f32; N]) -> f32 {
    c[..N - 1].iter().rev().fold(c[N - 1], |sum, c| sum * x + c)
}

/// Of a positive number. With `m = (1 + s) / (1 - s)`, `ln m` is `2 artanh s`.
#[inline(always)]
pub(super) fn ln(x: f32) -> f32 {
    let power = x.to_bits().wrapping_sub(FRAC_1_SQRT_2.to_bits()).cast_signed() >> FRACTION_BITS;
    let m = f32::from_bits(x.to_bits().wrapping_sub(power.cast_unsigned() << FRACTION_BITS));
    let s = (m - 1.0) / (m + 1.0);
    power as f32 * LN_2 + s * series(s * s, [2.0, 2.0 / 3.0, 2.0 / 5.0, 2.0 / 7.0, 2.0 / 9.0])
}

/// Of a number up to 80. It is zero below -80, and for NaN.
#[inline(always)]
pub(super) fn exp(x: f32) -> f32 {
    // Adding this rounds to a whole number, which is left in the last bits.
    const ROUNDER: f32 = (3 << (FRACTION_BITS - 1)) as f32;
    let rounded = x * LOG2_E + ROUNDER;
    let rest = x - (rounded - ROUNDER) * LN_2;
    let terms = [1.0, 1.0, 0.5, 1.0 / 6.0, 1.0 / 24.0, 1.0 / 120.0, 1.0 / 720.0, 1.0 / 5040.0];
    let bits = series(rest, terms).to_bits().wrapping_add(rounded.to_bits() << FRACTION_BITS);
    if x > -80.0 { f32::from_bits(bits) } else { 0.0 }
}

/// The standard exponential variable that random bits stand for.
#[inline(always)]
pub(super) fn exponential(bits: u32) -> f32 {
    -ln(((bits >> 1).cast_signed() as f32 + 0.5) / 2f32.powi(31))
}

/// The point on the unit circle that random bits stand for. A quarter of the circle is doubled, and
/// the last bit chooses the half.
#[inline(always)]
pub(super) fn direction(bits: u32) -> (f32, f32) {
    let angle = (bits | 1).cast_signed() as f32 * (FRAC_PI_4 / 2f32.powi(31));
    let terms = [1.0, -1.0 / 6.0, 1.0 / 120.0, -1.0 / 5040.0, 1.0 / 362_880.0];
    let sine = angle * series(angle * angle, terms);
    let across = 1.0 - 2.0 * sine * sine;
    (f32::from_bits(across.to_bits() ^ bits << 31), 2.0 * sine * (1.0 - sine * sine).sqrt())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_near;

    #[test]
    fn each_agrees_with_double_precision() {
        for bits in (0..=u32::MAX).step_by(65_521).chain([1, 2, u32::MAX]) {
            let share = (f64::from(bits | 1)) / 2f64.powi(32);
            assert_near(exponential(bits).into(), -share.ln(), 2e-7 * (1.0 - share.ln()));

            let x = (-79.0 * share * share) as f32;
            assert_near(f64::from(exp(x)) / f64::from(x).exp(), 1.0, 2e-7 * f64::from(1.0 - x));

            let angle = f64::from(bits.cast_signed()) / 2f64.powi(32) * std::f64::consts::PI;
            let (across, up) = direction(bits);
            assert_near(across.into(), angle.cos() * if bits % 2 == 0 { 1.0 } else { -1.0 }, 4e-7);
            assert_near(up.into(), angle.sin(), 4e-7);
        }
        assert_eq!([0.0, -81.0, f32::NEG_INFINITY, f32::NAN].map(exp), [1.0, 0.0, 0.0, 0.0]);
    }
}
