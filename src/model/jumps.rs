//! Jumps in a model's factors: adding them, and their rates and sizes as numbers.

use super::affine::{Jumps, Model};
use super::equations::Equations;
use crate::error::{Result, ensure};
use crate::math::process::Jump;
use crate::math::tape::Var;

impl Model {
    /// Gives a factor jumps, or replaces those that it has.
    pub fn with_jumps(&self, jumps: Jumps) -> Result<Self> {
        let name = &jumps.factor;
        self.factor_index(name)
            .map_err(|error| error.at("jumps need the factor's .dynamics first"))?;
        for term in jumps.terms() {
            ensure!(
                !term.has_factor(),
                "the jumps of `{name}`: their rate and size are constants, but `{term}` depends on a factor"
            );
        }
        for rate in [&jumps.p.rate, &jumps.q.rate] {
            ensure!(
                rate.number().is_none_or(|rate| rate >= 0.0),
                "the jumps of `{name}`: the rate is their number in a year, so it cannot be {rate}"
            );
        }
        let mut model = self.clone();
        model.jumps.retain(|known| known.factor != *name);
        if !(jumps.p.rate.is_zero() && jumps.q.rate.is_zero()) {
            model.jumps.push(jumps);
        }
        model.revised()
    }

    pub fn jumps_of(&self, factor: &str) -> Option<&Jumps> {
        self.jumps.iter().find(|jumps| jumps.factor == factor)
    }

    /// Whether the factors' law is normal, so that the filter gives a true likelihood.
    pub fn is_gaussian(&self) -> bool {
        self.root_factors().is_empty() && self.jumps.is_empty()
    }
}

impl Equations {
    /// Under P and under Q, from the values of each factor's [terms](Jumps::terms).
    pub(super) fn jumps_at(&self, values: &[Var]) -> Result<[Vec<Jump>; 2]> {
        let mut found = [Vec::new(), Vec::new()];
        for (&(factor, ref written), values) in self.jumps.iter().zip(values.chunks(4)) {
            let (name, is_root) = (&written.factor, self.roots.iter().any(|root| root.0 == factor));
            for (k, law) in [&written.p, &written.q].into_iter().enumerate() {
                let (rate, size) = (values[2 * k], values[2 * k + 1]);
                ensure!(
                    rate.value() >= 0.0,
                    "the rate `{}` of the jumps of `{name}` is negative at these values",
                    law.rate
                );
                ensure!(
                    size.value() >= 0.0 || !is_root,
                    "the square-root factor `{name}` would turn negative: the size `{}` of its \
                     jumps is negative at these values",
                    law.size
                );
                found[k].push(Jump { factor, rate, size });
            }
        }
        Ok(found)
    }
}

#[cfg(test)]
mod tests {
    use crate::math::moments::Moments;
    use crate::math::process::{Jump, Linear};
    use crate::math::riccati::{MAX_STEPS, Riccati};
    use crate::math::stationary::stationary_law;
    use crate::math::tape::{Tape, Var};
    use crate::testing::{assert_near, line, square_root};

    /// A price and the moments that the filter takes, at a rate, a size and a drift.
    fn figures(inputs: &[Var]) -> Vec<Var> {
        let mut process = square_root(&[1.0, -0.8, 0.0, 0.3], &[0.0, 0.0], &[0.2, 0.1]);
        process.jumps.push(Jump { factor: 1, rate: inputs[0], size: inputs[1] });
        process.drift[1] = inputs[2];
        let (rates, none) = ([line(0.0, &[1.0, 0.0])], Linear::zero(2));
        let price = Riccati::solve(&process, &rates, &none, (20.0, MAX_STEPS)).unwrap();
        let laws = [Moments::over(&process, &[], 0.7), stationary_law(&process).unwrap()];
        let moments = laws.iter().flat_map(|law| [law.shift[0], law.covariance[(0, 1)]]);
        moments.chain([price.constant_at(0, 20.0)]).collect()
    }

    #[test]
    fn derivatives_match_finite_differences_even_where_there_are_no_jumps() {
        for point in [[0.4, 0.05, 0.002], [0.0, 0.5, 0.002], [0.4, 0.0, 0.002]] {
            let mut tape = Tape::default();
            let outputs = tape.record(&point, figures);
            let tangents = tape.push_forward(&outputs, 3).remove(0);
            for input in 0..3 {
                let at = |step: f64| {
                    let mut moved = point;
                    moved[input] += step;
                    figures(&moved.map(Var::constant))
                };
                for ((up, down), tangent) in at(1e-6).iter().zip(at(-1e-6)).zip(&tangents) {
                    let slope = (up.value() - down.value()) / 2e-6;
                    assert_near(tangent.0[input], slope, 1e-7 * (1.0 + slope.abs()));
                }
            }
        }
    }
}
