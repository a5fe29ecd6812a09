//! The zero curves of Nelson and Siegel (1987) and Svensson (1994).

use crate::error::{Result, ensure};
use crate::words;

/// `z(t) = beta0 + beta1 f(t / tau1) + beta2 g(t / tau1) + beta3 g(t / tau2)`, where
/// `f(x) = (1 - exp(-x)) / x` and `g(x) = f(x) - exp(-x)`. Rates are continuously compounded
/// decimals, and times are years.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Shape {
    /// `beta0`, the rate at an infinite maturity.
    pub level: f64,
    /// `beta1`, the short rate less the level.
    pub slope: f64,
    /// `beta2` and `tau1`, which is also the slope's decay time.
    pub hump: Hump,
    /// Svensson's `beta3` and `tau2`.
    pub second_hump: Option<Hump>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Hump {
    pub size: f64,
    pub decay: f64,
}

/// `f(x)` and `exp(-x)`: the slope's loadings in the zero yield and in the forward rate.
pub(crate) fn slope_loadings(x: f64) -> (f64, f64) {
    // Above 1/8 the subtraction loses three bits at most, and `exp` is the faster function.
    let lost = if x < 0.125 { -(-x).exp_m1() } else { 1.0 - (-x).exp() };
    (if x == 0.0 { 1.0 } else { lost / x }, 1.0 - lost)
}

impl Shape {
    const NAMES: [&str; 6] = ["beta0", "beta1", "beta2", "beta3", "tau1", "tau2"];

    /// The reverse of [`parameters`](Self::parameters).
    pub fn from_parameters(given: &[(String, f64)]) -> Result<Self> {
        if let Some((name, _)) = given.iter().find(|(name, _)| !Self::NAMES.contains(&&**name)) {
            return Err(words::unknown("parameter", name, Self::NAMES));
        }
        let find = |name: &str| given.iter().find(|(key, _)| key == name).map(|&(_, value)| value);
        let need = |name: &str| {
            let value = find(name).unwrap_or(f64::NAN);
            ensure!(value.is_finite(), "`{name}` must be given");
            ensure!(value > 0.0 || name.starts_with("beta"), "`{name}` must be positive");
            Ok(value)
        };
        let hump =
            |size, decay| -> Result<Hump> { Ok(Hump { size: need(size)?, decay: need(decay)? }) };
        Ok(Self {
            level: need("beta0")?,
            slope: need("beta1")?,
            hump: hump("beta2", "tau1")?,
            second_hump: find("beta3")
                .or(find("tau2"))
                .map(|_| hump("beta3", "tau2"))
                .transpose()?,
        })
    }

    /// The betas and then the decay times, by name.
    pub fn parameters(&self) -> Vec<(&'static str, f64)> {
        let (size, decay) = self.second_hump.map(|hump| (hump.size, hump.decay)).unzip();
        let Self { level, slope, hump, .. } = *self;
        let values = [Some(level), Some(slope), Some(hump.size), size, Some(hump.decay), decay];
        Self::NAMES
            .into_iter()
            .zip(values)
            .filter_map(|(name, value)| Some((name, value?)))
            .collect()
    }

    pub fn humps(&self) -> impl Iterator<Item = Hump> {
        std::iter::once(self.hump).chain(self.second_hump)
    }

    pub fn zero_yield(&self, maturity: f64) -> f64 {
        let humps = self.humps().map(|Hump { size, decay }| {
            let (mean, last) = slope_loadings(maturity / decay);
            size * (mean - last)
        });
        self.level + self.slope * slope_loadings(maturity / self.hump.decay).0 + humps.sum::<f64>()
    }

    /// The instantaneous one.
    pub fn forward_rate(&self, maturity: f64) -> f64 {
        let humps = self
            .humps()
            .map(|Hump { size, decay }| size * maturity / decay * (-maturity / decay).exp());
        self.level + self.slope * (-maturity / self.hump.decay).exp() + humps.sum::<f64>()
    }

    pub fn zero_price(&self, maturity: f64) -> f64 {
        (-maturity * self.zero_yield(maturity)).exp()
    }
}
