//! The long-run law of a model: levels, the term structures of volatility and correlation, and how
//! near its square-root factors come to zero.

use nalgebra::{DMatrix, DVector};

use super::affine::Model;
use super::coefficients::Coefficients;
use super::equations::Equations;
use super::simulation::Measure;
use crate::data::table::{Format, Table};
use crate::error::{Result, ensure, error};
use crate::math::flow::Flow;
use crate::math::matrix::Matrix;
use crate::math::process::{Linear, Process, spread_out};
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
fn covariance_with_copy(process: &Process, law: &Flow, own: &[bool]) -> Option<DMatrix<f64>> {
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
    Some(
        stationary_law(&Process { covariance, roots: Vec::new(), ..process.clone() })?
            .covariance
            .values(),
    )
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
            .map(|marked| spread_out(marked, |j, i| equations.feeds(j, i)));
        Ok(reaching
            .into_iter()
            .zip(shared)
            .map(|(reaches, is_shared)| reaches && !is_shared)
            .collect())
    }

    /// Under P.
    pub fn long_run_mean(&self) -> Result<Vec<f64>> {
        let (coefficients, law) = self.long_run(Measure::P)?;
        // Rounding must not take a square-root factor below zero.
        let floor = |k: usize| if coefficients.p.is_root(k) { 0.0 } else { f64::NEG_INFINITY };
        Ok(law.shift.iter().enumerate().map(|(k, mean)| mean.value().max(floor(k))).collect())
    }

    fn long_run(&self, measure: Measure) -> Result<(Coefficients, Flow)> {
        let coefficients = Coefficients::of(self)?;
        let law = match measure {
            Measure::P => coefficients.stationary_law()?,
            Measure::Q => {
                ensure!(
                    self.matched.is_none(),
                    "a model that matches a curve has no long-run law under Q"
                );
                stationary_law(&coefficients.process(measure))
                    .ok_or_else(|| error!("the factors are not stationary under Q"))?
            }
        };
        Ok((coefficients, law))
    }

    /// The long-run mean and standard deviation of each factor, short rate and short spread.
    pub fn long_run_levels(&self, measure: Measure) -> Result<Table> {
        let (coefficients, law) = self.long_run(measure)?;
        let size = self.factors.len();
        let mut rows: Vec<(String, Linear)> =
            (0..size).map(|k| (self.factors[k].name.clone(), Linear::unit(size, k))).collect();
        for k in self.priced_curves() {
            let name =
                if k == 0 { "short_rate".to_owned() } else { self.curves[k].label("short_spread") };
            rows.push((name, coefficients.rates[k].clone()));
        }
        let (mean, variance) = (law.shift_values(), law.covariance.values());
        Ok(Table::new(format!("Long-run levels under {measure:?}: {}", self.name))
            .with("series", Format::Plain, rows.iter().map(|row| row.0.as_str()))
            .with("mean", Format::Percent(3), rows.iter().map(|row| row.1.at(mean.as_slice())))
            .with(
                "sd",
                Format::Percent(3),
                rows.iter().map(|row| covariance(&row.1, &variance, &row.1).max(0.0).sqrt()),
            ))
    }

    /// The long-run standard deviation of each curve at each maturity (Schirm, equation 12).
    pub fn curve_volatilities(&self, maturities: &[f64], measure: Measure) -> Result<Table> {
        let (coefficients, law) = self.long_run(measure)?;
        let variance = law.covariance.values();
        let mut table = Table::new(format!("Long-run standard deviations under {measure:?}")).with(
            "maturity",
            Format::Plain,
            maturities.iter().copied(),
        );
        for curve in self.priced_curves() {
            let lines = coefficients.loadings_at(curve, maturities)?;
            let deviations =
                lines.iter().map(|line| covariance(line, &variance, line).max(0.0).sqrt());
            table = table.with(&self.curves[curve].name, Format::BasisPoints(2), deviations);
        }
        Ok(table)
    }

    /// The long-run correlation of each pair of curves at each maturity (Schirm, equations 10 and
    /// 13). A class pairs with itself as two obligors, each with a copy of its own factors.
    pub fn curve_correlations(
        &self,
        maturities: &[f64],
        measure: Measure,
        common: &[String],
    ) -> Result<Table> {
        let (coefficients, law) = self.long_run(measure)?;
        let (variance, curves) = (law.covariance.values(), self.priced_curves());
        ensure!(!self.credit_curves().is_empty(), "the model `{}` has no credit curve", self.name);
        let lines: Vec<Vec<Linear>> = curves
            .iter()
            .map(|&curve| coefficients.loadings_at(curve, maturities))
            .collect::<Result<_>>()?;
        let mut table = Table::new(format!("Long-run correlations under {measure:?}")).with(
            "maturity",
            Format::Plain,
            maturities.iter().copied(),
        );
        for (a, b) in (0..curves.len()).flat_map(|a| (a..curves.len()).map(move |b| (a, b))) {
            let joint = match (curves[a], a == b) {
                (0, true) => continue,
                (curve, true) => {
                    let own = self.own_factors(curve, common)?;
                    covariance_with_copy(&coefficients.process(measure), &law, &own)
                        .ok_or_else(|| error!("the factors have no joint law with their copies"))?
                }
                _ => variance.clone(),
            };
            let correlations = lines[a].iter().zip(&lines[b]).map(|(x, y)| {
                let scale = (covariance(x, &variance, x) * covariance(y, &variance, y)).sqrt();
                (scale > 0.0).then(|| covariance(x, &joint, y) / scale)
            });
            let name = format!("{}_{}", self.curves[curves[a]].name, self.curves[curves[b]].name);
            table = table.with(&name, Format::Decimals(4), correlations);
        }
        let note =
            "A class with itself: two obligors, each with its own copy of the class's factors.";
        Ok(Table { notes: vec![note.into()], ..table })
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
