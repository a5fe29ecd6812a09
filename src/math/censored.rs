//! The mean of a variable's positive part, which is the value of an option.
//!
//! For a normal `Y` with mean `m` and standard deviation `s` (Bachelier's model), and a lognormal `X`
//! with mean `F` whose logarithm has the standard deviation `s` (Black, 1976),
//!
//! ```text
//! E[max(Y, 0)]     = m Φ(z) + s φ(z),        z = m / s,
//! E[max(X - K, 0)] = F Φ(d) - K Φ(d - s),    d = ln(F / K) / s + s / 2.
//! ```
//!
//! The first has the derivatives `Φ(z)` in `m` and `φ(z)` in `s`.

use super::normal::{cdf, tabulated};

/// The second formula for a `sign` of 1, and the mean of `max(K - X, 0)` for -1.
pub(crate) fn black(sign: f64, mean: f64, strike: f64, sd: f64) -> f64 {
    let d = (mean / strike).ln() / sd + sd / 2.0;
    let chance = |d: f64| if d.is_nan() { 0.0 } else { cdf(sign * d) };
    (sign * (mean * chance(d) - strike * chance(d - sd))).max(0.0)
}

/// The positive part of a normal variable.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Censored {
    pub mean: f64,
    /// That the variable is positive: `Φ(z)`.
    pub chance: f64,
    /// `φ(z)`.
    pub density: f64,
    pub z: f64,
}

impl Censored {
    /// `sd` must be positive.
    #[inline(always)]
    pub fn new(mean: f64, sd: f64) -> Self {
        let z = mean / sd;
        let (chance, density) = tabulated(z);
        Self { mean: mean * chance + sd * density, chance, density, z }
    }

    /// The standard deviation of the positive part, given that of the variable.
    pub fn sd(&self, sd: f64) -> f64 {
        let Self { chance, density, z, .. } = *self;
        let miss = 1.0 - chance;
        let variance = z * z * chance * miss + z * density * (miss - chance) + chance;
        sd * (variance - density * density).max(0.0).sqrt()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::quadrature::GaussLegendre;
    use crate::testing::assert_near;

    #[test]
    fn agrees_with_integrals_of_the_density() {
        for step in -40..=40 {
            let (mean, sd) = (f64::from(step) / 2.0, 2.0);
            let moment = |power: i32| -> f64 {
                let density = |y: f64| crate::math::normal::density((y - mean) / sd) / sd;
                let rule = GaussLegendre::new(120);
                rule.between(0.0, 45.0).map(|(y, w)| w * y.powi(power) * density(y)).sum()
            };
            let censored = Censored::new(mean, sd);
            assert_near(censored.chance, moment(0), 1e-13);
            assert_near(censored.mean, moment(1), 1e-12);
            assert_near(censored.sd(sd).powi(2), moment(2) - moment(1).powi(2), 1e-10);
            assert!(censored.mean >= 0.0);
        }
    }
}
