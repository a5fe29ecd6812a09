//! Ordinary least squares, with robust errors and F-tests.
//!
//! ```text
//! b = (X'X)⁻¹ X'y,   var b = (X'X)⁻¹ S (X'X)⁻¹,
//! ```
//!
//! where `S` estimates the variance of `X'e`: classically, by White (1980), by Newey and West
//! (1987), or from sums over clusters.

use std::ops::Deref;

use nalgebra::{DMatrix, DVector};

use super::long_run::long_run_covariance;
use crate::data::combine::Keep;
use crate::data::date::Date;
use crate::data::panel::{Panel, Series};
use crate::data::table::{Format, Table};
use crate::error::{Result, bail, ensure, error};
use crate::math::statistics::{f_tail, mean};
use crate::words::{self, count};

pub(crate) const CONSTANT: &str = "constant";

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Errors {
    Classical,
    /// White's, scaled by n / (n - k).
    Robust,
    /// Bartlett weights over this many lags, scaled likewise. `None` takes the usual rule.
    NeweyWest(Option<usize>),
}

impl Errors {
    pub const NAMES: [(&str, Self); 3] = [
        ("classical", Self::Classical),
        ("robust", Self::Robust),
        ("newey_west", Self::NeweyWest(None)),
    ];
}

/// What a regression is run on, whatever its rows stand for.
pub(crate) struct Sample<'a> {
    pub explained: &'a str,
    pub observed: DVector<f64>,
    pub names: Vec<String>,
    pub design: DMatrix<f64>,
    /// Whether the first regressor is the constant.
    pub has_constant: bool,
}

/// Groups of rows within which the errors may be correlated.
pub(crate) struct Clusters {
    /// What one group is, such as "bond".
    pub name: &'static str,
    pub count: usize,
    pub of_row: Vec<usize>,
}

#[derive(Clone, Debug)]
pub(crate) struct LeastSquares {
    pub names: Vec<String>,
    pub coefficients: DVector<f64>,
    covariance: DMatrix<f64>,
    pub errors: Errors,
    pub r_squared: f64,
    pub has_constant: bool,
    pub observations: usize,
    clusters: Option<(&'static str, usize)>,
}

/// Least squares over dates.
#[derive(Clone, Debug)]
pub(crate) struct Regression {
    estimates: LeastSquares,
    pub fitted: Panel,
    pub residuals: Panel,
}

#[derive(Clone, Debug)]
pub(crate) struct FTest {
    pub statistic: f64,
    pub df: usize,
    pub residual_df: usize,
    pub p_value: f64,
}

/// Regresses the one column of `y` on the columns of `x`, over the dates on which all have values.
pub(crate) fn ols(y: &Panel, x: &Panel, has_constant: bool, errors: Errors) -> Result<Regression> {
    let [explained] = y.columns() else {
        bail!("`y` must have one column; choose it with .select(...)")
    };
    x.check_width()?;
    let complete = [&y.drop_missing(false)?, &x.drop_missing(false)?];
    let dates: Vec<Date> = Panel::dates_of(&complete, Keep::Common)?;
    let (y, x) = (y.on_dates(&dates)?, x.on_dates(&dates)?);
    let constant =
        has_constant.then(|| Series::named(CONSTANT, explained.unit, vec![1.0; dates.len()]));
    let regressors: Vec<&Series> = constant.iter().chain(x.columns()).collect();
    let (n, k) = (dates.len(), regressors.len());
    ensure!(
        n > k,
        "the sample is too short: {} for {}",
        count(n, "complete date"),
        count(k, "coefficient")
    );
    ensure!(
        !has_constant || x.column(CONSTANT).is_err(),
        "rename the column `{CONSTANT}`, or set `constant: false`"
    );

    let design = DMatrix::from_fn(n, k, |t, j| regressors[j].values[t]);
    let observed = DVector::from_column_slice(&y.columns()[0].values);
    let names = regressors.iter().map(|column| column.name.clone()).collect();
    let sample = Sample { explained: &explained.name, observed, names, design, has_constant };
    let estimates = LeastSquares::new(&sample, errors, None)?;
    let fitted = &sample.design * &estimates.coefficients;
    let panel =
        |values: &DVector<f64>| y.with_columns(vec![explained.with_values(values.as_slice())]);
    Ok(Regression {
        estimates,
        residuals: panel(&(&sample.observed - &fitted))?,
        fitted: panel(&fitted)?,
    })
}

impl Deref for Regression {
    type Target = LeastSquares;

    fn deref(&self) -> &LeastSquares {
        &self.estimates
    }
}

impl Regression {
    pub fn table(&self) -> Table {
        let (name, sample) = (&self.fitted.columns()[0].name, count(self.fitted.rows(), "date"));
        self.coefficient_table(&format!("{name}, {} ({sample})", self.fitted.span()))
    }
}

/// The Bartlett-weighted sum of products of each date's regressors times its residual.
fn long_run_sum(mut scores: DMatrix<f64>, residuals: &DVector<f64>, lags: usize) -> DMatrix<f64> {
    scores.column_iter_mut().for_each(|mut column| column.component_mul_assign(residuals));
    long_run_covariance(&scores, lags)
}

/// The sum of products of each cluster's total score. With the n / (n - k) of all errors, the factor
/// makes the usual G / (G - 1) (n - 1) / (n - k).
fn clustered_sum(q: &DMatrix<f64>, residuals: &DVector<f64>, clusters: &Clusters) -> DMatrix<f64> {
    let mut totals = DMatrix::<f64>::zeros(clusters.count, q.ncols());
    for (row, &cluster) in clusters.of_row.iter().enumerate() {
        (0..q.ncols()).for_each(|j| totals[(cluster, j)] += q[(row, j)] * residuals[row]);
    }
    let (groups, n) = (clusters.count as f64, q.nrows() as f64);
    totals.tr_mul(&totals) * (groups / (groups - 1.0) * (n - 1.0) / n)
}

impl LeastSquares {
    /// The sample must have more rows than regressors. `clusters`, two or more, override `errors`.
    pub fn new(sample: &Sample, errors: Errors, clusters: Option<&Clusters>) -> Result<Self> {
        let Sample { explained, observed, names, design, has_constant } = sample;
        let (n, k) = design.shape();
        let (q, r) = design.clone().qr().unpack();
        if let Some(j) = (0..k).find(|&j| r[(j, j)].abs() <= 1e-10 * design.column(j).norm()) {
            bail!("the regressor `{}` is a combination of those before it", names[j]);
        }
        let inverse = r
            .solve_upper_triangular(&DMatrix::identity(k, k))
            .ok_or_else(|| error!("the regressors are collinear"))?;
        let coefficients = &inverse * q.tr_mul(observed);
        let residuals = observed - design * &coefficients;
        let centre =
            if *has_constant { mean(observed.as_slice()).unwrap_or_default() } else { 0.0 };
        let total = observed.add_scalar(-centre).norm_squared();
        ensure!(total > 0.0 && total.is_finite(), "`{explained}` does not vary, or is too large");

        let errors = match errors {
            Errors::NeweyWest(None) => {
                Errors::NeweyWest(Some((4.0 * (n as f64 / 100.0).powf(2.0 / 9.0)) as usize))
            }
            given => given,
        };
        let middle = match (errors, clusters) {
            (_, Some(clusters)) => clustered_sum(&q, &residuals, clusters),
            (Errors::Classical, _) => {
                DMatrix::identity(k, k) * (residuals.norm_squared() / n as f64)
            }
            (Errors::Robust, _) => long_run_sum(q, &residuals, 0),
            (Errors::NeweyWest(lags), _) => long_run_sum(q, &residuals, lags.unwrap_or_default()),
        };
        Ok(Self {
            names: names.clone(),
            covariance: &inverse * middle * inverse.transpose() * (n as f64 / (n - k) as f64),
            r_squared: 1.0 - residuals.norm_squared() / total,
            coefficients,
            errors,
            has_constant: *has_constant,
            observations: n,
            clusters: clusters.map(|clusters| (clusters.name, clusters.count)),
        })
    }

    /// The degrees of freedom of the tests.
    pub fn residual_df(&self) -> usize {
        self.clusters.map_or(self.observations - self.names.len(), |(_, count)| count - 1)
    }

    pub fn standard_errors(&self) -> Vec<f64> {
        self.covariance.diagonal().iter().map(|variance| variance.max(0.0).sqrt()).collect()
    }

    pub fn adjusted_r_squared(&self) -> f64 {
        let total_df = self.observations - usize::from(self.has_constant);
        1.0 - (1.0 - self.r_squared) * total_df as f64
            / (self.observations - self.names.len()) as f64
    }

    /// The Wald test that the named coefficients have the given values, with this regression's
    /// kind of errors.
    pub fn f_test(&self, hypothesis: &[(String, f64)]) -> Result<FTest> {
        ensure!(!hypothesis.is_empty(), "name at least one coefficient");
        let position = |(name, _): &(String, f64)| {
            self.names
                .iter()
                .position(|known| known == name)
                .ok_or_else(|| words::unknown("coefficient", name, &self.names))
        };
        let tested: Vec<usize> = hypothesis.iter().map(position).collect::<Result<_>>()?;
        let gaps =
            DVector::from_fn(tested.len(), |i, _| self.coefficients[tested[i]] - hypothesis[i].1);
        let covariance = self.covariance.select_rows(&tested).select_columns(&tested);
        let no_test = || {
            error!("the coefficients have no joint error: the fit is exact, or a name is repeated")
        };
        let statistic = gaps.dot(&covariance.cholesky().ok_or_else(no_test)?.solve(&gaps))
            / tested.len() as f64;
        let (df, residual_df) = (tested.len(), self.residual_df());
        Ok(FTest {
            statistic,
            df,
            residual_df,
            p_value: f_tail(statistic, df, residual_df).ok_or_else(no_test)?,
        })
    }

    /// That every coefficient but the constant is zero.
    pub fn overall_test(&self) -> Result<FTest> {
        let slopes = self.names.iter().skip(usize::from(self.has_constant));
        self.f_test(&slopes.map(|name| (name.clone(), 0.0)).collect::<Vec<_>>())
    }

    /// The kind of errors.
    pub fn error_words(&self) -> String {
        match (self.errors, self.clusters) {
            (_, Some((name, _))) => format!("errors clustered by {name}"),
            (Errors::Classical, _) => "classical errors".to_owned(),
            (Errors::Robust, _) => "White's errors".to_owned(),
            (Errors::NeweyWest(lags), _) => {
                format!("Newey-West errors ({})", count(lags.unwrap_or_default(), "lag"))
            }
        }
    }

    /// `sample` completes the title "Least squares for".
    pub fn coefficient_table(&self, sample: &str) -> Table {
        let errors = self.standard_errors();
        let t: Vec<Option<f64>> =
            self.coefficients.iter().zip(&errors).map(|(b, &e)| (e > 0.0).then(|| b / e)).collect();
        Table::new(format!("Least squares for {sample}, with {}", self.error_words()))
            .with("parameter", Format::Plain, self.names.iter().map(String::as_str))
            .with("estimate", Format::Plain, self.coefficients.iter().copied())
            .with("error", Format::Plain, errors)
            .with("t", Format::Decimals(2), t.iter().copied())
            .with(
                "p_value",
                Format::PValue,
                t.iter().map(|t| f_tail((*t)?.powi(2), 1, self.residual_df())),
            )
    }
}
