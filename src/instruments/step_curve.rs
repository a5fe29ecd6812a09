//! A rate that is constant between knots: a default intensity, or a forward rate.
//!
//! With the rate r, `exp(-∫₀ᵗ r)` is the probability of survival to t, or the discount factor.

use crate::error::{Result, ensure};

/// Times are in years. A rate holds up to its knot, and the last one for ever.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct StepCurve {
    knots: Vec<f64>,
    rates: Vec<f64>,
    /// The integral up to the start of each step.
    opening: Vec<f64>,
}

impl StepCurve {
    pub fn flat(rate: f64) -> Self {
        Self { knots: Vec::new(), rates: vec![rate], opening: vec![0.0] }
    }

    /// There is one rate more than there are knots.
    pub fn new(knots: &[f64], rates: &[f64]) -> Result<Self> {
        ensure!(rates.len() == knots.len() + 1, "a curve needs one rate more than it has knots");
        ensure!(rates.iter().all(|rate| rate.is_finite()), "a rate of the curve is not finite");
        let mut curve = Self::flat(rates[0]);
        for (&knot, &rate) in knots.iter().zip(&rates[1..]) {
            let last = curve.start(curve.knots.len());
            ensure!(knot > last && knot.is_finite(), "the knots of a curve must ascend from 0");
            curve.push(knot, rate);
        }
        Ok(curve)
    }

    /// Begins a new step, after the last knot.
    pub fn push(&mut self, knot: f64, rate: f64) {
        self.opening.push(self.integral(knot));
        self.knots.push(knot);
        self.rates.push(rate);
    }

    pub fn set_last_rate(&mut self, rate: f64) {
        self.rates[self.knots.len()] = rate;
    }

    /// The times at which the rate changes.
    pub fn knots(&self) -> &[f64] {
        &self.knots
    }

    pub fn rates(&self) -> &[f64] {
        &self.rates
    }

    /// At a knot, that of the step which ends there.
    pub fn rate(&self, years: f64) -> f64 {
        self.rates[self.step(years)]
    }

    /// The rate just after this time, and when it ends.
    pub fn step_after(&self, years: f64) -> (f64, f64) {
        let step = self.knots.partition_point(|&knot| knot <= years);
        (self.rates[step], self.knots.get(step).copied().unwrap_or(f64::INFINITY))
    }

    pub fn integral(&self, years: f64) -> f64 {
        let step = self.step(years);
        self.opening[step] + self.rates[step] * (years - self.start(step))
    }

    /// The probability of survival, or the discount factor.
    pub fn decay(&self, years: f64) -> f64 {
        (-self.integral(years)).exp()
    }

    /// The same rates, with time counted from so many years on.
    pub fn after(&self, years: f64) -> Self {
        let passed = self.knots.partition_point(|&knot| knot <= years);
        let mut curve = Self::flat(self.rates[passed]);
        for (knot, &rate) in self.knots[passed..].iter().zip(&self.rates[passed + 1..]) {
            curve.push(knot - years, rate);
        }
        curve
    }

    fn step(&self, years: f64) -> usize {
        self.knots.partition_point(|&knot| knot < years)
    }

    fn start(&self, step: usize) -> f64 {
        step.checked_sub(1).map_or(0.0, |before| self.knots[before])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_near;

    #[test]
    fn steps_add_up_and_the_last_goes_on() {
        let curve = StepCurve::new(&[1.0, 3.0], &[0.01, 2.0, 0.03]).unwrap();
        assert_near(curve.integral(10.0), 0.01 + 4.0 + 0.21, 1e-15);
        assert_eq!((curve.rate(1.0), curve.step_after(1.0)), (0.01, (2.0, 3.0)));
        assert_near(curve.after(2.0).decay(3.0), curve.decay(5.0) / curve.decay(2.0), 1e-15);
        assert!(StepCurve::new(&[1.0, 1.0], &[0.0; 3]).is_err());
    }
}
