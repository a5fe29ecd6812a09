//! Where a process settles, and how it moves at each level.
//!
//! In the long run, the state of an [Ornstein-Uhlenbeck process](super::reverting) has the cumulants
//!
//! ```text
//! intensity E[jump^n] / (n kappa),   plus theta for n = 1, and sigma² / (2 kappa) for n = 2.
//! ```

use std::f64::consts::{LN_2, PI, TAU};

use nalgebra::Complex;

use super::euler::coefficients;
use super::process::{Law, Process};
use super::reverting::Reverting;
use crate::error::{Result, bail, ensure};
use crate::math::operator::Binary;
use crate::model::expr::{Expr, Node, Unary};

const FOREVER: f64 = f64::INFINITY;

/// A spot this many stationary standard deviations from the mean is probably in other units.
const FAR: f64 = 8.0;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Moments {
    pub mean: f64,
    pub sd: f64,
    pub skewness: f64,
    /// 3 for a normal law.
    pub kurtosis: f64,
}

fn is_linear(expr: &Expr) -> bool {
    match expr.node() {
        _ if !expr.has_factor() => true,
        Node::Unary(Unary::Negate, x) => is_linear(x),
        Node::Binary(Binary::Add | Binary::Subtract, a, b) => is_linear(a) && is_linear(b),
        Node::Binary(Binary::Multiply | Binary::Divide, a, b) if !b.has_factor() => is_linear(a),
        Node::Binary(Binary::Multiply, a, b) if !a.has_factor() => is_linear(b),
        node => matches!(node, Node::Factor(_)),
    }
}

impl Reverting {
    /// Of the state: section 5.2 of Prigent, Renault and Scaillet, with two more cumulants.
    fn moments(&self) -> Moments {
        let cumulant = |order| self.jump_cumulant(order, FOREVER);
        let variance = self.variance(FOREVER) + cumulant(2);
        Moments {
            mean: self.theta + cumulant(1),
            sd: variance.sqrt(),
            skewness: cumulant(3) / variance.powf(1.5),
            kurtosis: 3.0 + cumulant(4) / variance.powi(2),
        }
    }

    /// The log of E exp(z (state - theta)).
    fn exponent(&self, z: Complex<f64>) -> Complex<f64> {
        z * z * (self.variance(FOREVER) / 2.0) + self.jump_exponent(z, FOREVER)
    }

    /// Of the state's exponential.
    fn level_moments(&self) -> Moments {
        let first = self.exponent(1.0.into()).re;
        // E (level / mean)^k - 1.
        let [second, third, fourth] =
            [2.0, 3.0, 4.0].map(|k: f64| (self.exponent(k.into()).re - k * first).exp_m1());
        let mean = (self.theta + first).exp();
        Moments {
            mean,
            sd: mean * second.sqrt(),
            skewness: (third - 3.0 * second) / second.powf(1.5),
            kurtosis: (fourth - 4.0 * third + 6.0 * second) / second.powi(2),
        }
    }

    /// Of the state, by Fourier inversion; `None` if that would take too long.
    fn density(&self, states: &[f64]) -> Option<Vec<f64>> {
        let Moments { mean, sd, .. } = self.moments();
        let furthest = states.iter().map(|state| (state - mean).abs()).filter(|x| x.is_finite());
        let step = TAU / (furthest.fold(0.0, f64::max) + 12.0 * sd + 6.0 * self.up.max(self.down));
        let end = 7.0 / self.variance(FOREVER).sqrt();
        (end / step * self.panels(end, FOREVER) < 1e5).then_some(())?;
        let nodes = (1..=(end / step) as usize).map(|k| Complex::new(0.0, k as f64 * step));
        let nodes: Vec<_> = nodes.map(|z| (z, self.exponent(z))).collect();
        let at = |state: &f64| {
            let terms =
                nodes.iter().map(|(z, exponent)| (exponent - z * (state - self.theta)).exp().re);
            (0.5 + terms.sum::<f64>()).max(0.0) * step / PI
        };
        Some(states.iter().map(at).collect())
    }
}

impl Process {
    /// The speed of a linear drift that pulls the state back, and where it pulls it to.
    fn reversion(&self) -> Result<Option<(f64, f64)>> {
        let found = match (self.reverting()?, &self.law) {
            (Some(law), _) => Some((law.kappa, law.moments().mean)),
            (_, Law::Euler { drift, .. }) if is_linear(drift) => {
                let ends = self.local_moments(&[0.0, 1.0])?;
                let speed = ends[0].0 - ends[1].0;
                Some((speed, ends[0].0 / speed))
            }
            _ => None,
        };
        Ok(found.filter(|&(speed, mean)| speed > 0.0 && mean.is_finite()))
    }

    /// The time in which the expected distance from the mean halves, in logs where the law is.
    pub fn half_life(&self) -> Result<Option<f64>> {
        Ok(self.reversion()?.map(|(speed, _)| LN_2 / speed))
    }

    /// Of the level.
    pub fn long_run_mean(&self) -> Result<Option<f64>> {
        if self.law.in_logs() {
            return Ok(self.stationary().ok().map(|[level, _]| level.mean));
        }
        Ok(self.reversion()?.map(|(_, mean)| mean))
    }

    /// The moments of the level, and of the state.
    pub fn stationary(&self) -> Result<[Moments; 2]> {
        let Some(law) = self.reverting()? else {
            bail!(
                "`{}` has no formula for its stationary moments; see .long_run_mean, or \
                 .simulate_paths(...) over a long time",
                self.name
            )
        };
        ensure!(law.kappa > 0.0, "kappa is not positive, so the process has no stationary law");
        let unbounded =
            "the stationary law is too wide or too narrow for its moments to be computed";
        ensure!(law.panels(4.0, FOREVER) < 1e3, "{unbounded}");
        let state = law.moments();
        let level = if self.law.in_logs() { law.level_moments() } else { state };
        ensure!((level.mean + level.sd + level.kurtosis).is_finite(), "{unbounded}");
        Ok([level, state])
    }

    /// A warning if a starting level looks like a mistake of units.
    pub fn spot_warning(&self, spot: f64) -> Option<String> {
        let [level, state] = self.stationary().ok()?;
        let distance = (self.state(spot).ok()? - state.mean).abs() / state.sd;
        (distance > FAR).then(|| {
            format!(
                "the spot {spot} is {distance:.0} standard deviations from the long-run mean of \
                 {:.6}; check its units",
                level.mean
            )
        })
    }

    /// The drift and volatility of the level at each of `levels`, jumps included: what kernel
    /// estimates measure. NaN where they have no value.
    pub fn local_moments(&self, levels: &[f64]) -> Result<Vec<(f64, f64)>> {
        let Some(law) = self.reverting()? else {
            let pairs = self.columns().map(|mut columns| coefficients(&mut columns, levels));
            return Ok(pairs
                .into_iter()
                .flatten()
                .map(|(drift, vol)| (drift, vol.abs()))
                .collect());
        };
        let of_jumps = |power| law.intensity * law.over_jumps(|size| size.exp_m1().powi(power));
        let at = |&level: &f64| match self.law.in_logs() {
            // Ito's lemma.
            true => (
                level
                    * (law.kappa * (law.theta - level.ln())
                        + law.sigma.powi(2) / 2.0
                        + of_jumps(1)),
                level * (law.sigma.powi(2) + of_jumps(2)).sqrt(),
            ),
            false => (law.kappa * (law.theta - level), law.sigma),
        };
        Ok(levels.iter().map(at).collect())
    }

    /// The stationary density of the level at ascending `levels`, if one can be found.
    pub fn stationary_density(&self, levels: &[f64]) -> Result<Option<Vec<f64>>> {
        let Some(law) = self.reverting()? else { return self.speed_density(levels) };
        if self.stationary().is_err() {
            return Ok(None);
        } else if !self.law.in_logs() {
            return Ok(law.density(levels));
        }
        let logs: Vec<f64> = levels.iter().map(|level| level.ln()).collect();
        let of_level =
            |(density, &level): (f64, &f64)| if level > 0.0 { density / level } else { 0.0 };
        Ok(law.density(&logs).map(|found| found.into_iter().zip(levels).map(of_level).collect()))
    }

    /// A diffusion's stationary density is proportional to exp(integral of 2 drift / vol²) / vol².
    /// It is integrated outwards from the middle of `levels`, as far as the volatility is positive.
    fn speed_density(&self, levels: &[f64]) -> Result<Option<Vec<f64>>> {
        const CELLS: usize = 20_000;
        let &[low, .., high] = levels else { return Ok(None) };
        let (middle, width) = ((low + high) / 2.0, 20.0 * (high - low) / CELLS as f64);
        let mut sides = Vec::new();
        for step in [-width, width] {
            let grid: Vec<f64> = (0..CELLS).map(|k| middle + step * (k as f64 + 0.5)).collect();
            let mut exponent = 0.0;
            let cells = self.local_moments(&grid)?.into_iter().map(|(drift, vol)| {
                let rise = 2.0 * drift / (vol * vol) * step;
                exponent += rise;
                (exponent - rise / 2.0).exp() / (vol * vol)
            });
            sides.push(cells.take_while(|density| density.is_normal()).collect::<Vec<f64>>());
        }
        let mass = sides.iter().flatten().sum::<f64>() * width;
        let escapes =
            |side: &Vec<f64>| side.last().is_none_or(|end| end * (high - low) > 1e-3 * mass);
        let at = |level: &f64| {
            let cell = ((level - middle).abs() / width) as usize;
            sides[usize::from(*level > middle)].get(cell).map_or(0.0, |density| density / mass)
        };
        Ok((mass.is_normal() && !sides.iter().any(escapes))
            .then(|| levels.iter().map(at).collect()))
    }
}

#[cfg(test)]
mod tests {
    use statrs::distribution::{Continuous, Gamma};

    use super::*;
    use crate::diffusion::process::Jumps;
    use crate::testing::assert_near;

    #[test]
    fn the_square_root_diffusion_settles_to_a_gamma_law() {
        let x = Expr::factor("x");
        let (drift, vol) = (Expr::from(2.0) - x.clone(), Expr::unary(Unary::Sqrt, x));
        let levels = [0.5, 1.0, 2.5, 5.0];
        let found = Process::new(Law::Euler { drift, vol }).unwrap().stationary_density(&levels);
        for (density, level) in found.unwrap().unwrap().into_iter().zip(levels) {
            assert_near(density / Gamma::new(4.0, 2.0).unwrap().pdf(level), 1.0, 0.01);
        }
    }

    #[test]
    fn the_density_with_jumps_has_its_moments_and_no_net_drift() {
        let law = Law::LogOu(Some(Jumps { same_sign: false, asymmetric: true }));
        let process = Process::new(law).unwrap().with_values(&[2.0, 0.1, 0.3, 3.0, 0.3, 0.1]);
        let levels: Vec<f64> = (0..1500).map(|k| f64::from(k) / 50.0).collect();
        let density = process.stationary_density(&levels).unwrap().unwrap();
        let mean = |f: &dyn Fn(f64) -> f64| -> f64 {
            levels.iter().zip(&density).skip(1).map(|(&x, p)| f(x) * p / 50.0).sum()
        };
        let [moments, _] = process.stationary().unwrap();
        let local = |x: f64| process.local_moments(&[x]).unwrap()[0];
        assert_near(mean(&|_| 1.0), 1.0, 1e-7);
        assert_near(mean(&|x| (x - moments.mean).powi(2)), moments.sd.powi(2), 1e-5);
        // Neither the level nor its square drifts on average.
        assert_near(mean(&|x| local(x).0), 0.0, 1e-5);
        assert_near(mean(&|x| 2.0 * x * local(x).0 + local(x).1.powi(2)), 0.0, 1e-4);
    }
}
