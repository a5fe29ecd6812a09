//! The augmented Dickey-Fuller test. Its statistic is the t ratio of `b` in
//!
//! ```text
//! Δy(t) = constant + trend t + b y(t - 1) + Σ c_j Δy(t - j) + error.
//! ```

use super::sample::Sample;
use crate::data::panel::{Series, Unit};
use crate::error::{Result, ensure};
use crate::estimate::regression::{Errors, Regression, ols};
use crate::interrupt::Interrupt;
use crate::math::normal;
use crate::words::count;

const MAX_LAGS: usize = 250;

/// The regression must keep this many more changes than it has coefficients.
const SPARE: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Trend {
    None,
    Constant,
    Linear,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Lags {
    Given(usize),
    Aic,
    Bic,
}

/// MacKinnon's response surfaces for one series, as statsmodels tabulates them.
struct Surfaces {
    /// Polynomials in the statistic for the normal quantile of its p-value (1994), below and above
    /// `joint`. They turn back outside `range`.
    lower: [f64; 3],
    upper: [f64; 4],
    joint: f64,
    range: (f64, f64),
    /// Polynomials in one over the sample size for the 1%, 5% and 10% critical values (2010).
    critical: [[f64; 4]; 3],
}

impl Trend {
    pub const NAMES: [(&str, Self); 3] =
        [("constant", Self::Constant), ("none", Self::None), ("linear", Self::Linear)];

    fn surfaces(self) -> Surfaces {
        match self {
            Self::None => Surfaces {
                lower: [0.6344, 1.2378, 0.032496],
                upper: [0.4797, 0.93557, -0.06999, 0.033066],
                joint: -1.04,
                range: (-19.04, f64::INFINITY),
                critical: [
                    [-2.56574, -2.2358, -3.627, 0.0],
                    [-1.941, -0.2686, -3.365, 31.223],
                    [-1.61682, 0.2656, -2.714, 25.364],
                ],
            },
            Self::Constant => Surfaces {
                lower: [2.1659, 1.4412, 0.038269],
                upper: [1.7339, 0.93202, -0.12745, -0.010368],
                joint: -1.61,
                range: (-18.83, 2.74),
                critical: [
                    [-3.43035, -6.5393, -16.786, -79.433],
                    [-2.86154, -2.8903, -4.234, -40.04],
                    [-2.56677, -1.5384, -2.809, 0.0],
                ],
            },
            Self::Linear => Surfaces {
                lower: [3.2512, 1.6047, 0.049588],
                upper: [2.5261, 0.61654, -0.37956, -0.060285],
                joint: -2.89,
                range: (-16.18, 0.7),
                critical: [
                    [-3.95877, -9.0531, -28.428, -134.155],
                    [-3.41049, -4.3904, -9.036, -45.374],
                    [-3.12705, -2.5856, -3.925, -22.38],
                ],
            },
        }
    }
}

fn polynomial(coefficients: &[f64], x: f64) -> f64 {
    coefficients.iter().rev().fold(0.0, |sum, coefficient| sum * x + coefficient)
}

#[derive(Clone, Debug)]
pub(crate) struct DickeyFuller {
    pub series: String,
    pub trend: Trend,
    pub lags: usize,
    /// The changes in the regression.
    pub observations: usize,
    /// The changes that skip periods, which are left out.
    pub holes: usize,
    pub statistic: f64,
    pub p_value: f64,
    /// At 1%, 5% and 10%.
    pub critical_values: [f64; 3],
}

/// Whether each change is usable: it has `lags` earlier ones, and none of them crosses a hole.
fn usable(sample: &Sample, lags: usize) -> Vec<bool> {
    let unbroken = (0..sample.steps.len()).scan(0, |run, row| {
        *run = if sample.is_hole(row) { 0 } else { *run + 1 };
        Some(*run)
    });
    unbroken.map(|run: usize| run > lags).collect()
}

/// Of each change on the level before it and on earlier changes. It keeps the changes that are
/// usable with `longest` lags.
fn regression(sample: &Sample, trend: Trend, lags: usize, longest: usize) -> Result<Regression> {
    let (changes, kept) = (sample.changes().collect::<Vec<f64>>(), usable(sample, longest));
    let (rows, needed) = (kept.iter().filter(|is| **is).count(), longest + 3 + SPARE);
    ensure!(
        rows >= needed,
        "the series `{}` is too short: with {} it has {}, and the test needs {needed}",
        sample.series().name,
        count(longest, "lag"),
        count(rows, "usable change")
    );
    let column = |value: &dyn Fn(usize) -> f64| -> Vec<f64> {
        (0..changes.len()).map(|row| if kept[row] { value(row) } else { f64::NAN }).collect()
    };
    let named =
        |name: &str, value: &dyn Fn(usize) -> f64| Series::named(name, Unit::Plain, column(value));
    let mut regressors = vec![named("level", &|row| sample.values()[row])];
    regressors
        .extend((1..=lags).map(|lag| named(&format!("change_{lag}"), &|row| changes[row - lag])));
    if trend == Trend::Linear {
        let clock = sample.calendar.clock();
        regressors.push(named("trend", &|row| clock[row]));
    }
    let explained = sample.by_change("change", Unit::Plain, column(&|row| changes[row]))?;
    ols(&explained, &explained.with_columns(regressors)?, trend != Trend::None, Errors::Classical)
}

/// Schwert's limit for an unbroken series with as many usable changes. Each lag costs a change
/// after every hole, so the lags must also leave half of those, and two for each lag.
fn most_lags(sample: &Sample) -> usize {
    let rows = |lags: usize| usable(sample, lags).into_iter().filter(|&is| is).count();
    let all = rows(0);
    let is_allowed = |&lags: &usize| {
        let rows = rows(lags);
        let schwert = (12.0 * ((rows + lags + 1) as f64 / 100.0).powf(0.25)).ceil() as usize;
        lags <= schwert && 2 * rows >= all && rows >= 2 * lags + 3 + SPARE
    };
    (1..=MAX_LAGS).take_while(is_allowed).count()
}

/// Among the lags up to the limit, all fitted to the same rows.
fn best_lags(sample: &Sample, trend: Trend, rule: Lags, interrupt: &Interrupt) -> Result<usize> {
    let longest = most_lags(sample);
    let mut best = (f64::INFINITY, 0);
    for lags in 0..=longest {
        interrupt.check()?;
        let residuals = regression(sample, trend, lags, longest)?.residuals;
        let (rows, values) = (residuals.rows() as f64, &residuals.columns()[0].values);
        let penalty = if rule == Lags::Aic { 2.0 } else { rows.ln() };
        let score = rows * values.iter().map(|x| x * x).sum::<f64>().ln() + penalty * lags as f64;
        if score < best.0 {
            best = (score, lags);
        }
    }
    Ok(best.1)
}

pub(crate) fn dickey_fuller(
    sample: &Sample,
    trend: Trend,
    lags: Lags,
    interrupt: &Interrupt,
) -> Result<DickeyFuller> {
    let lags = match lags {
        Lags::Given(lags) => lags,
        rule => best_lags(sample, trend, rule, interrupt)?,
    };
    ensure!(lags <= MAX_LAGS, "`lags` may be {MAX_LAGS} at most");
    let fit = regression(sample, trend, lags, lags)?;
    let (series, level) = (sample.series().name.clone(), usize::from(fit.has_constant));
    ensure!(
        fit.residuals.columns()[0].values.iter().any(|x| x.abs() > 100.0 * sample.rounding()),
        "each value of `{series}` follows exactly from those before, so there is nothing to test"
    );
    let statistic = fit.coefficients[level] / fit.standard_errors()[level];
    let Surfaces { lower, upper, joint, range, critical } = trend.surfaces();
    let quantile = polynomial(
        if statistic <= joint { &lower } else { &upper },
        statistic.clamp(range.0, range.1),
    );
    let observations = fit.residuals.rows();
    Ok(DickeyFuller {
        series,
        trend,
        lags,
        observations,
        holes: sample.calendar.long_steps,
        statistic,
        p_value: if statistic > range.1 { 1.0 } else { normal::cdf(quantile) },
        critical_values: critical
            .map(|surface| polynomial(&surface, (observations as f64).recip())),
    })
}
