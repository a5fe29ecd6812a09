//! The integral of any function, also up to a singular end or to infinity.
//!
//! On each interval the function is a sum `Σ c_k T_k` of 17 Chebyshev polynomials, whose integral is
//! that of Clenshaw and Curtis (1960), and whose last coefficients bound its error. The worst interval
//! is halved until the errors are small. The nodes include the ends, so no kink or jump can hide
//! between two intervals. A peak can hide between two nodes, so each stretch starts as 16 intervals,
//! whose nodes are less than a hundredth of it apart.
//!
//! Towards an end that cannot be evaluated, the integral is a series over intervals that halve or
//! double. A power of the distance makes that series geometric, so Wynn's (1956) rule finds its limit:
//!
//! ```text
//! ε(k + 1, n) = ε(k - 1, n + 1) + 1 / (ε(k, n + 1) - ε(k, n)),   ε(0, n) = the sum of n terms.
//! ```

use std::f64::consts::PI;
use std::sync::LazyLock;

use crate::error::{Error, Result, ensure, error};

const DEGREE: usize = 16;
const MAX_INTERVALS: usize = 2000;

/// Of a series: the most terms, and those that Wynn's rule reads.
const MAX_TERMS: usize = 70;
const RECENT_TERMS: usize = 11;

/// A tail may be cut off far away, so it is followed for this many doublings unless it vanishes.
const FEWEST_DOUBLINGS: usize = 40;

/// A smaller integral has no digits to speak of.
const UNDERFLOW: f64 = 1e-290;

/// The intervals with which a stretch starts, and with which it does if the function seems to be zero.
const PARTS: [u8; 2] = [16, 64];
/// Moves their edges off round numbers, at which a function such as `sin(x) / x` has no value.
const OFFSET: f64 = 0.1 * std::f64::consts::SQRT_2;

/// `cos(π k / DEGREE)` for a whole turn.
static COSINES: LazyLock<[f64; 2 * DEGREE]> =
    LazyLock::new(|| std::array::from_fn(|k| (PI * k as f64 / DEGREE as f64).cos()));

#[derive(Clone, Copy, Default)]
pub(crate) struct Integral {
    pub value: f64,
    /// The integral of the absolute value, roughly. The tolerance is a share of it.
    pub size: f64,
}

impl std::ops::Add for Integral {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self { value: self.value + other.value, size: self.size + other.size }
    }
}

struct Interval {
    ends: (f64, f64),
    integral: Integral,
    error: f64,
}

struct Integrator<'a> {
    function: &'a dyn Fn(f64) -> Result<f64>,
    tolerance: f64,
    parts: u8,
}

/// Either limit may be infinite.
pub(crate) fn integrate(
    function: &dyn Fn(f64) -> Result<f64>,
    (from, to): (f64, f64),
    tolerance: f64,
) -> Result<Integral> {
    ensure!(!from.is_nan() && !to.is_nan(), "a limit is NaN");
    ensure!((1e-14..=0.1).contains(&tolerance), "`tolerance` must lie between 1e-14 and 0.1");
    if from >= to {
        let back = (from > to).then(|| integrate(function, (to, from), tolerance)).transpose()?;
        return Ok(back.map(|back| Integral { value: -back.value, ..back }).unwrap_or_default());
    }
    for parts in PARTS {
        let whole = Integrator { function, tolerance, parts }.over(from, to)?;
        ensure!(whole.size.is_finite(), "the integral is too large a number");
        if whole.size > UNDERFLOW {
            return Ok(whole);
        }
    }
    Ok(Integral::default())
}

impl Integrator<'_> {
    /// An endless range is followed outwards from zero, or from its one end.
    fn over(&self, from: f64, to: f64) -> Result<Integral> {
        if from.is_finite() && to.is_finite() {
            return self.between(from, to);
        }
        let centre = 0f64.clamp(from, to);
        let side = |end: f64| match end.is_finite() {
            true => self.between(end.min(centre), end.max(centre)),
            false => {
                let step = (1.0 + 1e-3 * centre.abs()).copysign(end);
                let near = self.between(centre.min(centre + step), centre.max(centre + step))?;
                self.series(near, end, FEWEST_DOUBLINGS, &|k| centre + step * 2f64.powi(k))
            }
        };
        Ok(side(from)? + side(to)?)
    }

    fn at(&self, x: f64) -> Result<f64> {
        let y = (self.function)(x).map_err(|error| error.at(format!("at {x}")))?;
        ensure!(
            y.is_finite(),
            "at {x}: the function gave {y}; if it is singular there, split the range"
        );
        Ok(y)
    }

    fn interval(&self, ends @ (from, to): (f64, f64)) -> Result<Interval> {
        let (middle, half) = (from.midpoint(to), to / 2.0 - from / 2.0);
        let mut values = [0.0; DEGREE + 1];
        for (j, value) in values.iter_mut().enumerate() {
            *value = match j {
                0 => self.at(to)? / 2.0,
                DEGREE => self.at(from)? / 2.0,
                _ => self.at((middle + half * COSINES[j]).clamp(from, to))?,
            };
        }
        let coefficient = |k: usize| {
            let terms = values.iter().enumerate().map(|(j, y)| y * COSINES[j * k % (2 * DEGREE)]);
            terms.sum::<f64>() * if k.is_multiple_of(DEGREE) { 1.0 } else { 2.0 } / DEGREE as f64
        };
        let area = |k: usize| 2.0 * coefficient(k) / (1.0 - (k * k) as f64);
        let value = half * (0..=DEGREE).step_by(2).map(area).sum::<f64>();
        let size = 2.0 * half * values.iter().map(|y| y.abs()).sum::<f64>() / DEGREE as f64;
        let error = half * (DEGREE - 3..=DEGREE).map(|k| coefficient(k).abs()).sum::<f64>();
        Ok(Interval { ends, integral: Integral { value, size }, error })
    }

    /// `earlier` is the size of the rest of the integral. The inner error is a point near which the
    /// function is too rough.
    fn refined(&self, (from, to): (f64, f64), earlier: f64) -> Result<Result<Integral, f64>> {
        let edge = |k: u8| {
            let share = ((f64::from(k) + OFFSET) / f64::from(self.parts)).min(1.0);
            if k == 0 { from } else { (from * (1.0 - share) + to * share).clamp(from, to) }
        };
        let first = (0..self.parts).map(|k| self.interval((edge(k), edge(k + 1))));
        let mut all = first.collect::<Result<Vec<_>>>()?;
        loop {
            let whole = all.iter().fold(Integral::default(), |sum, part| sum + part.integral);
            let allowed = self.tolerance * (whole.size + earlier) + UNDERFLOW;
            if all.iter().map(|part| part.error).sum::<f64>() <= allowed {
                return Ok(Ok(whole));
            }
            let worst = (0..all.len()).max_by(|&a, &b| all[a].error.total_cmp(&all[b].error));
            let (from, to) = all.swap_remove(worst.unwrap_or_default()).ends;
            let middle = from.midpoint(to);
            if all.len() >= MAX_INTERVALS || middle == from || middle == to {
                return Ok(Err(middle));
            }
            all.extend([self.interval((from, middle))?, self.interval((middle, to))?]);
        }
    }

    fn too_rough(&self, point: f64) -> Error {
        error!(
            "cannot reach the tolerance {:e} near {point}, where the function is singular, noisy or \
             oscillates; split the range there, or give a larger `tolerance`",
            self.tolerance
        )
    }

    /// Between finite ends, which may be singular.
    fn between(&self, from: f64, to: f64) -> Result<Integral> {
        if from == to {
            return Ok(Integral::default());
        }
        let mut is_singular = [from, to].map(|end| self.at(end).is_err());
        if is_singular == [false; 2] {
            match self.refined((from, to), 0.0)? {
                Ok(integral) => return Ok(integral),
                // Rounding may leave a singular end finite, as with 1 / cos(π / 2).
                Err(point) => {
                    is_singular = [from, to].map(|end| (point - end).abs() < 1e-9 * (to - from));
                    if is_singular == [false; 2] {
                        return Err(self.too_rough(point));
                    }
                }
            }
        }
        let middle = from.midpoint(to);
        let half = |end: f64, is_singular: bool| match is_singular {
            true => {
                let edge = |k: i32| end + (middle - end) * 0.5f64.powi(k);
                self.series(Integral::default(), end, RECENT_TERMS, &edge)
            }
            false => self.piece(end, middle, 0.0),
        };
        Ok(half(from, is_singular[0])? + half(to, is_singular[1])?)
    }

    fn piece(&self, a: f64, b: f64, earlier: f64) -> Result<Integral> {
        self.refined((a.min(b), a.max(b)), earlier)?.map_err(|point| self.too_rough(point))
    }

    /// Completes `sum` if the function fails far out, between two points, but has vanished by then.
    /// A model gives no prices beyond some maturity, and `exp(x)` times a density overflows.
    fn faded(&self, sum: Integral, from: f64, to: f64) -> Option<Integral> {
        let (last, _) = (0..10).fold((from, to), |(good, bad): (f64, f64), _| {
            let middle = good.midpoint(bad);
            if self.at(middle).is_ok() { (middle, bad) } else { (good, middle) }
        });
        let whole = sum + self.piece(from, last, sum.size).ok()?;
        let rest = (self.at(last).ok()? * last).abs();
        (self.at(to).is_err() && rest < self.tolerance * whole.size).then_some(whole)
    }

    /// Adds to `sum` the intervals between the edges, which lead to `end`.
    fn series(
        &self,
        mut sum: Integral,
        end: f64,
        fewest: usize,
        edge: &dyn Fn(i32) -> f64,
    ) -> Result<Integral> {
        let (mut sums, mut sizes, mut limits) = (Vec::new(), Vec::new(), Vec::new());
        for k in (0..MAX_TERMS as i32).take_while(|&k| edge(k + 1) != end) {
            let term = match self.piece(edge(k), edge(k + 1), sum.size) {
                Err(error) if end.is_infinite() => {
                    return self.faded(sum, edge(k), edge(k + 1)).ok_or(error);
                }
                term => term?,
            };
            sum = sum + term;
            sums.push(sum.value);
            sizes.push(term.size);
            limits.push(limit(&sums[sums.len().saturating_sub(RECENT_TERMS)..]));
            let (&[.., before, last], &[.., a, b, c]) = (&sizes[..], &limits[..]) else { continue };
            let allowed = self.tolerance * sum.size;
            if before + last < 1e-3 * allowed {
                return Ok(sum);
            }
            // The rule would also give a sum to a series that grows.
            let is_settled = (c - b).abs() + (c - a).abs() < allowed && last < 0.999 * before;
            if is_settled && sums.len() >= fewest {
                return Ok(Integral { value: c, size: sum.size + (c - sum.value).abs() });
            }
        }
        ensure!(
            sum.size <= UNDERFLOW,
            "the integral does not converge towards {end}, or too slowly"
        );
        Ok(sum)
    }
}

/// Of the even columns of Wynn's table, the last entry that is nearest to the one before it.
fn limit(sums: &[f64]) -> f64 {
    let (mut before, mut column) = (vec![0.0; sums.len() + 1], sums.to_vec());
    let (mut best, mut is_even) = ((f64::INFINITY, sums[sums.len() - 1]), true);
    while let [.., previous, last] = column[..] {
        if is_even && (last - previous).abs() < best.0 {
            best = ((last - previous).abs(), last);
        }
        let next = column.windows(2).zip(&before[1..]).map(|(e, old)| old + (e[1] - e[0]).recip());
        let next = next.collect();
        (before, is_even) = (std::mem::replace(&mut column, next), !is_even);
    }
    best.1
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{assert_near, seeded};

    const INFINITY: f64 = f64::INFINITY;

    fn area(function: impl Fn(f64) -> f64, from: f64, to: f64) -> Result<f64> {
        integrate(&|x| Ok(function(x)), (from, to), 1e-10).map(|integral| integral.value)
    }

    #[test]
    #[rustfmt::skip]
    fn known_integrals() {
        type Case = (fn(f64) -> f64, f64, f64, f64);
        let cases: [Case; 20] = [
            (|x| x.sin() / x, -1.0, 1.0, 1.892166140734366),
            (|x| (-x * x).exp(), -1000.0, 3000.0, PI.sqrt()),
            (|x| (-0.05 * x).exp() / 20.0 + 0.0 * (1000.0 - x).sqrt(), 0.0, INFINITY, 1.0),
            (|x| x.sin(), PI, 0.0, -2.0),
            (|x| x.ln(), 0.0, 1.0, -1.0),
            (|x| x.ln() / x.sqrt(), 0.0, 1.0, -4.0),
            (|x| x.ln() * (1.0 - x).ln(), 0.0, 1.0, 2.0 - PI * PI / 6.0),
            (|x| (1.0 - x * x).sqrt().recip(), -1.0, 1.0, PI),
            (|x| x.tan().sqrt(), 0.0, PI / 2.0, PI / 2f64.sqrt()),
            (|x| (1.0 - x).powf(-0.9), 0.0, 1.0, 10.0),
            (|x| (1.0 - x.cos()) / (x * x), 0.0, 1.0, 0.4863853762353227),
            (|x| (-x).exp() / x.sqrt(), 0.0, INFINITY, PI.sqrt()),
            (|x| (1.0 + x * x).recip(), -INFINITY, INFINITY, PI),
            (|x| x.powf(-1.1), 1.0, INFINITY, 10.0),
            (|x| x.exp(), -INFINITY, 2.0, 2f64.exp()),
            (|x| (-x / 1e6).exp(), 0.0, INFINITY, 1e6),
            (|x| (-x * 1e6).exp(), 0.0, INFINITY, 1e-6),
            (|x| (-(x - 100.0).powi(2)).exp(), -INFINITY, INFINITY, PI.sqrt()),
            (|x| x.exp() * (-x * x / 2.0).exp(), -INFINITY, INFINITY, (2.0 * PI * 1f64.exp()).sqrt()),
            (|x| (50.0 * x).cos() * (-x).exp(), 0.0, INFINITY, 1.0 / 2501.0),
        ];
        for (k, (function, from, to, exact)) in cases.into_iter().enumerate() {
            let Integral { value, size } = integrate(&|x| Ok(function(x)), (from, to), 1e-10).unwrap();
            assert!((value - exact).abs() < 1e-10 * size && size < 2.0 * exact.abs().max(1.0), "{k}: {value}");
        }
    }

    #[test]
    fn an_integral_that_does_not_exist_is_refused() {
        assert!(area(f64::recip, 0.0, 1.0).is_err() && area(f64::recip, 1.0, INFINITY).is_err());
        assert!(area(|x| x.powi(-2), 0.0, 1.0).is_err() && area(f64::sin, 0.0, INFINITY).is_err());
        assert!(area(|x| (x - 0.3).recip(), 0.0, 1.0).is_err());
        assert!(area(|x| x / (1.0 + x * x), -INFINITY, INFINITY).is_err());
    }

    proptest! {
        #![proptest_config(seeded(100))]
        #[test]
        fn a_kink_or_a_jump_is_found_anywhere(strike in 0.0..8.0f64) {
            let call = area(|x| (x - strike).max(0.0) * (-x).exp(), 0.0, INFINITY)?;
            let digital = area(|x| f64::from(x > strike) * (-x).exp(), 0.0, INFINITY)?;
            assert_near(call * strike.exp(), 1.0, 1e-9);
            assert_near(digital * strike.exp(), 1.0, 1e-9);
        }

        #[test]
        fn a_peak_or_a_pulse_on_a_hundredth_of_the_range_is_found_anywhere(place in 0.02..0.98f64) {
            let peak = |x: f64| 1.0 + crate::math::normal::density((x - place) / 1e-3) / 1e-3;
            let pulse = |x: f64| 1.0 + 100.0 * f64::from((x - place).abs() < 0.005);
            assert_near(area(peak, 0.0, 1.0)?, 2.0, 1e-9);
            assert_near(area(pulse, 0.0, 1.0)?, 2.0, 1e-9);
        }
    }
}
