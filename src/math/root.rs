//! The root of a function of one number, by Chandrupatla's (1997) method.
//!
//! Each step keeps a change of sign. It interpolates x as a quadratic in f through the last three
//! points where that is monotone, and bisects otherwise.

/// To full precision, between two points that are given with their values. `None` unless those
/// differ in sign, or if the function is not a number on the way.
pub(crate) fn root_between(
    mut f: impl FnMut(f64) -> f64,
    (mut a, mut fa): (f64, f64),
    (mut b, mut fb): (f64, f64),
) -> Option<f64> {
    if fa == 0.0 || fb == 0.0 {
        return Some(if fa == 0.0 { a } else { b });
    }
    if fa.signum() != -fb.signum() {
        return None;
    }
    let (floor, mut share) = (1e-3 * f64::EPSILON * (b - a).abs(), 0.5);
    loop {
        let x = a + share * (b - a);
        let fx = Some(f(x)).filter(|fx| !fx.is_nan())?;
        // `a` is the newest point, `b` lies across the root, and `c` has just been dropped.
        let (c, fc) = if fx.signum() == fa.signum() { (a, fa) } else { (b, fb) };
        if fx.signum() != fa.signum() {
            (b, fb) = (a, fa);
        }
        (a, fa) = (x, fx);
        let best = if fa.abs() < fb.abs() { a } else { b };
        let margin = (4.0 * f64::EPSILON * best.abs() + floor) / (b - a).abs();
        if fa == 0.0 || margin >= 0.5 {
            return Some(best);
        }
        let (place, height) = ((a - b) / (c - b), (fa - fb) / (fc - fb));
        let is_monotone = height * height < place && (1.0 - height).powi(2) < 1.0 - place;
        let interpolated =
            fa / (fb - fa) * fc / (fb - fc) + (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb);
        share = if is_monotone { interpolated.clamp(margin, 1.0 - margin) } else { 0.5 };
    }
}

/// The root of a rising function, sought from `start` by steps that grow from `step` to `reach`.
pub(crate) fn rising_root(
    mut f: impl FnMut(f64) -> f64,
    start: f64,
    step: f64,
    reach: f64,
) -> Option<f64> {
    let mut near = (start, f(start));
    let direction = -near.1.signum();
    let steps = std::iter::successors(Some(step), |step| Some(4.0 * step));
    for step in steps.take_while(|&step| step <= reach) {
        let x = start + direction * step;
        let far = (x, f(x));
        if near.1 * far.1 <= 0.0 {
            return root_between(f, near, far);
        }
        near = far;
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_near;

    #[test]
    fn a_smooth_root_takes_few_steps() {
        let mut calls = 0;
        let counted = |x: f64| {
            calls += 1;
            x.exp() - 5.0
        };
        assert_near(rising_root(counted, 0.0, 1.0, 10.0).unwrap(), 5f64.ln(), 2e-15);
        assert!(calls < 15, "{calls}");
    }

    #[test]
    fn a_jump_is_found_and_no_change_of_sign_is_no_root() {
        let step = |x: f64| if x < 0.0 { -1.0 } else { 2.0 };
        assert_near(root_between(step, (-1.0, -1.0), (3.0, 2.0)).unwrap(), 0.0, 1e-17);
        assert_eq!(root_between(step, (1.0, 2.0), (3.0, 2.0)), None);
        assert_eq!(root_between(|_| f64::NAN, (0.0, -1.0), (1.0, 1.0)), None);
        assert_eq!(rising_root(f64::exp, 0.0, 1.0, 100.0), None);
    }
}
