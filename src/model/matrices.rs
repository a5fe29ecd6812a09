//! A model's equations as the matrices that papers print.
//!
//! ```text
//! dX = (c - K X) dt + Σ sqrt(S(X)) dW,
//! ```
//!
//! where the Brownian motions `W` are independent, and `S` is diagonal: the identity for Gaussian
//! factors, and otherwise what stands under each square root.

use nalgebra::DMatrix;

use super::affine::Model;
use super::coefficients::Coefficients;
use super::expr::Expr;
use super::measure::Measure;
use super::program::{Binding, Program};
use super::volatility::Volatility;
use crate::data::matrix::{Axis, NamedMatrix};
use crate::error::{Result, ensure};

impl Model {
    pub fn factor_labels(&self) -> Vec<String> {
        self.factors.iter().map(|factor| factor.name.clone()).collect()
    }

    /// With a row and a column for each factor.
    pub fn by_factors(&self, values: DMatrix<f64>) -> Result<NamedMatrix> {
        // Adding zero turns a negative zero, which would print its sign, into zero.
        NamedMatrix::named(values.add_scalar(0.0), &self.factor_labels(), &self.factor_labels())
    }

    /// With an entry for each factor.
    pub fn by_factor(&self, values: &[f64]) -> Result<NamedMatrix> {
        NamedMatrix::vector(values.to_vec())?.with_names(Axis::Rows, &self.factor_labels())
    }

    /// `K`.
    pub fn speed_matrix(&self, measure: Measure) -> Result<NamedMatrix> {
        self.by_factors(Coefficients::of(self)?.process(measure).speed.values())
    }

    /// `c`.
    pub fn drift_constants(&self, measure: Measure) -> Result<NamedMatrix> {
        ensure!(
            measure == Measure::P || self.matched.is_none(),
            "a model that matches a curve has no constant drift under Q; see .theta_path"
        );
        let drift = Coefficients::of(self)?.process(measure).drift;
        self.by_factor(&drift.iter().map(|entry| entry.value()).collect::<Vec<_>>())
    }

    /// `Σ`: the volatilities as written, times the Cholesky factor of any correlations.
    pub fn volatility_matrix(&self) -> Result<NamedMatrix> {
        // This refuses values at which the correlations are impossible.
        Coefficients::of(self)?;
        let (size, mut exprs) = (self.factors.len(), Vec::new());
        for row in &self.factors {
            for column in &self.factors {
                let term = row.vol.iter().find(|(shock, _)| *shock == column.name);
                let scale = term.map(|(_, term)| Volatility::of(term)).transpose()?;
                exprs.push(scale.map_or_else(|| Expr::from(0.0), |volatility| volatility.scale));
                exprs.push(self.correlation(&row.name, &column.name));
            }
        }
        let values =
            Program::compile(exprs.iter(), |parameter| Binding::Value(self.value(parameter)))
                .run(&[]);
        let [written, mut rest] = [0, 1].map(|part| {
            DMatrix::from_fn(size, size, |i, j| values[2 * (i * size + j) + part].value())
        });
        // A Cholesky factor that admits correlations of exactly one.
        let mut mixing = DMatrix::zeros(size, size);
        for k in 0..size {
            if rest[(k, k)] > 1e-12 {
                let column = rest.column(k) / rest[(k, k)].sqrt();
                rest -= &column * column.transpose();
                mixing.view_mut((k, k), (size - k, 1)).copy_from(&column.rows(k, size - k));
            }
        }
        self.by_factors(written * mixing)
    }
}
