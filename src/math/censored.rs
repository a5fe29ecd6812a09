//! The positive part of a normal variable `Y` with mean `m` and standard deviation `s`, which is the
//! value of an option in Bachelier's model. With `z = m / s`,
//!
//! ```text
//! E[max(Y, 0)] = m Φ(z) + s φ(z),   with the derivatives Φ(z) in m and φ(z) in s.
//! ```
//!
//! The tail of `Φ` is `φ` times a rational function, so one exponential serves both. The coefficients
//! are those of Hart and others (1968, number 5666).

const NUMERATOR: [f64; 7] = [
    3.526_249_659_989_11e-2,
    0.700_383_064_443_688,
    6.373_962_203_531_65,
    33.912_866_078_383,
    112.079_291_497_871,
    221.213_596_169_931,
    220.206_867_912_376,
];
const DENOMINATOR: [f64; 8] = [
    8.838_834_764_831_84e-2,
    1.755_667_163_182_64,
    16.064_177_579_207,
    86.780_732_202_946_1,
    296.564_248_779_674,
    637.333_633_378_831,
    793.826_512_519_948,
    440.413_735_824_752,
];

/// `1 / sqrt(2π)`.
const PEAK: f64 = 0.398_942_280_401_432_7;

/// Beyond this many standard deviations, the tail is lost in rounding error.
const FAR: f64 = 8.5;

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
        if z.abs() > FAR {
            return Self { mean: mean.max(0.0), chance: f64::from(z > 0.0), density: 0.0, z };
        }
        let polynomial = |terms: &[f64]| terms[1..].iter().fold(terms[0], |p, c| p * z.abs() + c);
        let bell = (-0.5 * z * z).exp();
        let tail = bell * (polynomial(&NUMERATOR) / polynomial(&DENOMINATOR));
        let (chance, density) = (if z > 0.0 { 1.0 - tail } else { tail }, bell * PEAK);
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
                let density = |y: f64| PEAK / sd * (-0.5 * ((y - mean) / sd).powi(2)).exp();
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
