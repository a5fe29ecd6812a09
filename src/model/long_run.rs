//! The long-run law of a model: levels, the term structures of volatility and correlation, and how
//! near its square-root factors come to zero.

use nalgebra::{DMatrix, DVector};

use super::affine::Model;
use super::coefficients::Coefficients;
use super::equations::Equations;
use super::measure::Measure;
use crate::error::{Result, ensure, error};
use crate::math::matrix::Matrix;
use crate::math::moments::Moments;
use crate::math::process::{Linear, Process, reachable};
use crate::math::stationary::stationary_law;
use crate::math::tape::Var;

/// A factor of this name is shared by all obligors, even where only one class has it.
const COMMON: &str = "common";

fn loadings(line: &Linear) -> DVector<f64> {
    DVector::from_iterator(line.loadings.len(), line.loadings.iter().map(|b| b.value()))
}

fn covariance(a: &Linear, matrix: &DMatrix<f64>, b: &Linear) -> f64 {
    loadings(a).dot(&(matrix * loadings(b)))
}

/// The long-run covariance of the factors with a second set, which shares all but the `own` ones.
/// The copies of those have shocks that are independent, given the shared shocks.
fn covariance_with_copy(process: &Process, law: &Moments, own: &[bool]) -> Option<DMatrix<f64>> {
    let size = process.size();
    let shocks = process.covariance_at(&law.shift).values();
    let shared: Vec<usize> = (0..size).filter(|&i| !own[i]).collect();
    let with_shared = shocks.select_columns(&shared);
    let through_shared = match shared[..] {
        [] => DMatrix::zeros(size, size),
        _ => {
            let among = with_shared.select_rows(&shared);
            let tiny = 1e-14 * among.amax();
            &with_shared * among.pseudo_inverse(tiny).ok()? * with_shared.transpose()
        }
    };
    let covariance = Matrix::symmetric(size, |i, j| Var::constant(through_shared[(i, j)]));
    let jumps = process.jumps.iter().copied().filter(|jump| !own[jump.factor]).collect();
    Some(
        stationary_law(&Process { covariance, roots: Vec::new(), jumps, ..process.clone() })?
            .covariance
            .values(),
    )
}

/// The stationary law of a model's factors under one measure.
pub(crate) struct LongRun {
    pub coefficients: Coefficients,
    measure: Measure,
    law: Moments,
}

impl LongRun {
    pub fn of(model: &Model, measure: Measure) -> Result<Self> {
        let coefficients = Coefficients::of(model)?;
        let law = match measure {
            Measure::P => coefficients.stationary_law()?,
            Measure::Q => {
                ensure!(
                    model.matched.is_none(),
                    "a model that matches a curve has no long-run law under Q"
                );
                stationary_law(&coefficients.process(measure))
                    .ok_or_else(|| error!("the factors are not stationary under Q"))?
            }
        };
        Ok(Self { coefficients, measure, law })
    }

    pub fn mean(&self, line: &Linear) -> f64 {
        line.at(self.law.shift_values().as_slice())
    }

    /// The standard deviation (Schirm, equation 12).
    pub fn sd(&self, line: &Linear) -> f64 {
        covariance(line, &self.law.covariance.values(), line).max(0.0).sqrt()
    }

    /// Of each of the `first` functions with its partner among the `second`, which see copies of
    /// any `copied` factors (Schirm, equations 10 and 13). `None` where one of them is constant.
    pub fn correlations(
        &self,
        [first, second]: [&[Linear]; 2],
        copied: Option<&[bool]>,
    ) -> Result<Vec<Option<f64>>> {
        let variance = self.law.covariance.values();
        let joint = match copied {
            Some(own) => {
                covariance_with_copy(&self.coefficients.process(self.measure), &self.law, own)
                    .ok_or_else(|| error!("the factors have no joint law with their copies"))?
            }
            None => variance.clone(),
        };
        let correlation = |(x, y): (&Linear, &Linear)| {
            let scale = (covariance(x, &variance, x) * covariance(y, &variance, y)).sqrt();
            (scale > 0.0).then(|| covariance(x, &joint, y) / scale)
        };
        Ok(first.iter().zip(second).map(correlation).collect())
    }
}

impl Model {
    /// For each factor, whether it belongs to this credit curve alone: it reaches no other curve,
    /// and none of the `common` factors.
    pub fn own_factors(&self, curve: usize, common: &[String]) -> Result<Vec<bool>> {
        let equations = Equations::of(self)?;
        let mut shared: Vec<bool> =
            self.factors.iter().map(|factor| factor.name == COMMON).collect();
        for name in common {
            shared[self.factor_index(name)?] = true;
        }
        for other in (0..self.curves.len()).filter(|&other| other != curve) {
            shared.iter_mut().zip(equations.loaded(other)).for_each(|(mark, loads)| *mark |= loads);
        }
        let [shared, reaching] = [shared, equations.loaded(curve)]
            .map(|marked| reachable(marked, |j, i| equations.feeds(j, i)));
        Ok(reaching
            .into_iter()
            .zip(shared)
            .map(|(reaches, is_shared)| reaches && !is_shared)
            .collect())
    }

    /// Under P.
    pub fn long_run_mean(&self) -> Result<Vec<f64>> {
        let LongRun { coefficients, law, .. } = LongRun::of(self, Measure::P)?;
        // Rounding must not take a square-root factor below zero.
        let floor = |k: usize| if coefficients.p.is_root(k) { 0.0 } else { f64::NEG_INFINITY };
        Ok(law.shift.iter().enumerate().map(|(k, mean)| mean.value().max(floor(k))).collect())
    }

    /// For each square-root factor with a volatility, twice its drift at zero over its variance per
    /// unit: the lower of the values under P and Q. Other factors stand at their long-run means.
    pub fn feller_ratios(&self) -> Result<Vec<(&str, f64)>> {
        let coefficients = Coefficients::of(self)?;
        let means = coefficients
            .stationary_law()
            .map_or_else(|_| vec![Var::ZERO; self.factors.len()], |law| law.shift);
        let ratios = coefficients.p.roots.iter().map(|root| {
            let k = root.factor;
            let at_zero = |process: &Process| {
                let others = (0..means.len())
                    .filter(|&j| j != k)
                    .map(|j| (-process.speed[(k, j)], means[j]));
                process.drift[k].plus_dot(others).value()
            };
            let inflow = at_zero(&coefficients.p).min(at_zero(&coefficients.q));
            (self.factors[k].name.as_str(), 2.0 * inflow / root.slope[(k, k)].value())
        });
        Ok(ratios.filter(|(_, ratio)| ratio.is_finite()).collect())
    }
}
