//! The Wald test that some functions `g` of the parameters are all zero (Hamilton, 1994).
//!
//! ```text
//! W = g' V⁻ g,   chi-square with rank(V) degrees of freedom,
//! ```
//!
//! where `V` is the covariance of `g` by the delta method. A restriction that follows from the
//! others, or that the model imposes, lowers the rank.

use nalgebra::{DMatrix, DVector};

use super::derived::Derived;
use crate::error::{Result, bail, ensure};
use crate::math::spectrum::symmetric_eigen;
use crate::math::statistics::chi_square_tail;

/// An eigenvalue of the restrictions' correlation matrix below this is a dependence among them.
const DEPENDENT: f64 = 1e-12;

#[derive(Clone, Debug)]
pub(crate) struct WaldTest {
    pub model: String,
    /// The kind of standard error.
    pub errors: String,
    pub statistic: f64,
    pub df: usize,
    pub p_value: f64,
    pub warnings: Vec<String>,
}

impl WaldTest {
    pub fn new(restrictions: &Derived) -> Result<Self> {
        let Derived { scatter, names, .. } = restrictions;
        let (tested, known): (Vec<usize>, Vec<usize>) =
            (0..names.len()).partition(|&i| scatter.sd(i) > 0.0);
        let cause = "depends on no parameter that has a standard error";
        if let Some(&i) = known.iter().find(|&&i| scatter.centre[i] != 0.0) {
            bail!("the restriction `{}` cannot be tested: it {cause}, and is not zero", names[i]);
        }
        let (covariance, sd) = (scatter.covariance(), |i: usize| scatter.sd(tested[i]));
        let correlation = DMatrix::from_fn(tested.len(), tested.len(), |i, j| {
            covariance[(tested[i], tested[j])] / (sd(i) * sd(j))
        });
        let Some(eigen) = symmetric_eigen(correlation) else {
            bail!(
                "there is nothing to test: each restriction {cause}; lr_test can test one on a bound"
            )
        };
        let ratios = DVector::from_fn(tested.len(), |i, _| scatter.centre[tested[i]] / sd(i));
        let (mut statistic, mut df) = (0.0, 0);
        for (part, &variance) in eigen.eigenvectors.tr_mul(&ratios).iter().zip(&eigen.eigenvalues) {
            if variance > DEPENDENT {
                statistic += part * part / variance;
                df += 1;
            } else {
                ensure!(
                    part.abs() <= 1e-5 * ratios.amax(),
                    "the restrictions cannot be tested together: they move as one with the \
                     parameters, but are not zero at the same values. Leave out those that repeat others"
                );
            }
        }
        let mut warnings = scatter.warnings.clone();
        if df < names.len() {
            warnings.push(format!(
                "only {df} of the {} restrictions count: the rest follow from those, or hold already",
                names.len()
            ));
        }
        let p_value = chi_square_tail(statistic.min(1e100), df).unwrap_or(1.0);
        Ok(Self {
            model: restrictions.model.clone(),
            errors: restrictions.errors.clone(),
            statistic,
            df,
            p_value,
            warnings,
        })
    }
}
