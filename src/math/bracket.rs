//! The root of a function that may fail, jump or have a pole, between two given points.
//!
//! [`root_between`] closes in on a change of sign. How the function behaves across the last bracket
//! tells what that is: near a root it has shrunk, at a jump it has not, and at a pole it has grown.

use super::root::root_between;
use crate::error::{Result, ensure, error};

/// Each pass resolves 10⁻¹⁸ of its bracket, which is too coarse for a root very near zero.
const PASSES: usize = 3;

/// Across the last bracket, a continuous function changes by less than this share of its first size.
const JUMP: f64 = 1e-4;

pub(crate) struct Root {
    pub point: f64,
    /// Whether the function passes zero there by a jump.
    pub is_jump: bool,
}

/// To the last digits. An infinite value counts by its sign.
pub(crate) fn find_root(function: &dyn Fn(f64) -> Result<f64>, from: f64, to: f64) -> Result<Root> {
    ensure!((to - from).is_finite(), "the bracket is too wide");
    let at = |x: f64| {
        let y = function(x).map_err(|error| error.at(format!("at {x}")))?;
        ensure!(!y.is_nan(), "at {x}: the function gave NaN");
        Ok((x, y))
    };
    let mut ends = [at(from)?, at(to)?];
    let [(_, first), (_, second)] = ends;
    let (mut failure, mut point) = (None, from);
    for _ in 0..PASSES {
        let [a, b] = ends;
        let narrowing = |x: f64| match at(x) {
            Ok((x, y)) => {
                ends[usize::from((y < 0.0) != (first < 0.0))] = (x, y);
                y
            }
            Err(error) => {
                failure = Some(error);
                f64::NAN
            }
        };
        point = root_between(narrowing, a, b).ok_or_else(|| {
            failure.take().unwrap_or_else(|| error!(
                "the function has no sign change in the bracket: it is {first} at {from}, and {second} at {to}"
            ))
        })?;
        let width = (ends[0].0 - ends[1].0).abs();
        if ends.iter().any(|end| end.1 == 0.0) {
            return Ok(Root { point, is_jump: false });
        } else if width <= 8.0 * f64::EPSILON * point.abs() + 1e-280 {
            break;
        }
    }
    let finite = [first, second].into_iter().filter(|y| y.is_finite());
    let size = finite.map(f64::abs).reduce(f64::max).unwrap_or(1.0);
    let [below, above] = ends.map(|end| end.1.abs());
    ensure!(below.min(above) <= size, "the sign changes at {point} by a pole, not a root");
    Ok(Root { point, is_jump: below + above > JUMP * size })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{assert_near, seeded};

    proptest! {
        #![proptest_config(seeded(200))]
        #[test]
        fn finds_a_root_of_any_size_and_order(size in -30.0..3.0f64, power in 0.4..6.0f64) {
            let root = 10f64.powf(size);
            let function = |x: f64| Ok((x - root).signum() * (x - root).abs().powf(power));
            let found = find_root(&function, 2000.0, -1.0)?;
            prop_assert!((found.point / root - 1.0).abs() < 4e-15 && !found.is_jump);
        }
    }

    #[test]
    fn a_pole_and_a_jump_are_told_from_a_root() {
        assert!(find_root(&|x| Ok(x.tan()), 1.0, 2.0).is_err());
        assert!(find_root(&|x| Ok(1.0 / x), -1.0, 1.0).is_err());
        assert!(find_root(&|x| Ok(x.floor() - 0.5), 0.0, 3.0).unwrap().is_jump);
        assert_near(find_root(&|x| Ok(x.ln()), 0.0, 5.0).unwrap().point, 1.0, 2e-15);
    }
}
