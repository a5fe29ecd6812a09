//! Tests that standardised innovations are independent and standard normal (Durbin and Koopman,
//! 2012, section 2.12).
//!
//! For `n` values with autocorrelations `r_j`, skewness `S` and kurtosis `K`,
//!
//! ```text
//! Ljung and Box (1978):     n (n + 2) Σ r_j² / (n - j)      chi-square, one degree for each lag;
//! Jarque and Bera (1980):   n (S² / 6 + (K - 3)² / 24)      chi-square with two degrees;
//! variance ratio:           the squares' sum in the last third over that in the first, F;
//! McLeod and Li (1983):     the first of these on the squares.
//! ```
//!
//! Innovations are independent however far apart they are, so a series' gaps are simply closed.

use crate::data::panel::Panel;
use crate::data::table::{Format, Table};
use crate::error::{Result, ensure};
use crate::math::statistics::{
    autocorrelation, chi_square_tail, f_tail, mean, standard_deviation, standardised_moment,
};

pub(crate) const LAGS: usize = 12;

/// A shorter series is not tested.
const FEWEST: usize = 12;

/// A statistic and its p-value.
type Test = Option<(f64, f64)>;
type Tester<'a> = &'a dyn Fn(&[f64]) -> Test;

fn ljung_box(values: &[f64], lags: usize) -> Test {
    let n = Some(values.len()).filter(|&n| n >= 2 * lags)? as f64;
    let terms =
        (1..=lags).map(|lag| Some(autocorrelation(values, lag)?.powi(2) / (n - lag as f64)));
    let statistic = n * (n + 2.0) * terms.sum::<Option<f64>>()?;
    Some((statistic, chi_square_tail(statistic, lags)?))
}

fn jarque_bera(values: &[f64]) -> Test {
    let (skewness, kurtosis) = (standardised_moment(values, 3)?, standardised_moment(values, 4)?);
    let statistic =
        values.len() as f64 * (skewness.powi(2) / 6.0 + (kurtosis - 3.0).powi(2) / 24.0);
    Some((statistic, chi_square_tail(statistic, 2)?))
}

/// Two-sided.
fn variance_ratio(values: &[f64]) -> Test {
    let third = (values.len() + 1) / 3;
    let sum = |part: &[f64]| squares(part).iter().sum::<f64>();
    let ratio = sum(&values[values.len() - third..]) / sum(&values[..third]);
    let tail = f_tail(ratio, third, third)?;
    Some((ratio, 2.0 * tail.min(f_tail(ratio.recip(), third, third)?)))
}

pub(crate) fn squares(values: &[f64]) -> Vec<f64> {
    values.iter().map(|x| x * x).collect()
}

/// A row for each column of standardised innovations.
pub(crate) fn diagnostics(model: &str, innovations: &Panel, lags: usize) -> Result<Table> {
    ensure!((1..=1000).contains(&lags), "`lags` must lie between 1 and 1000");
    let samples: Vec<Vec<f64>> =
        innovations.columns().iter().map(|column| column.present()).collect();
    let each = |figure: fn(&[f64]) -> Option<f64>| samples.iter().map(move |sample| figure(sample));
    let two = Format::Decimals(2);
    let mut table = Table::new(format!("{model}. Standardised innovations"))
        .with(
            "series",
            Format::Plain,
            innovations.columns().iter().map(|column| column.name.as_str()),
        )
        .with("count", Format::Plain, samples.iter().map(Vec::len))
        .with("mean", two, each(mean))
        .with("sd", two, each(standard_deviation))
        .with("lag1", two, each(|sample| autocorrelation(sample, 1)))
        .with("skewness", two, each(|sample| standardised_moment(sample, 3)))
        .with("kurtosis", two, each(|sample| standardised_moment(sample, 4)));
    let tests: [(&str, Tester); 4] = [
        ("serial", &|sample| ljung_box(sample, lags)),
        ("normal", &jarque_bera),
        ("ratio", &variance_ratio),
        ("arch", &|sample| ljung_box(&squares(sample), lags)),
    ];
    for (name, test) in tests {
        let results: Vec<Test> =
            samples.iter().map(|sample| (sample.len() >= FEWEST).then(|| test(sample))?).collect();
        table = table
            .with(name, two, results.iter().map(|result| result.map(|(statistic, _)| statistic)))
            .with(
                &format!("p_{name}"),
                Format::PValue,
                results.iter().map(|result| result.map(|(_, p)| p)),
            );
    }
    Ok(table.with_notes([
        format!("serial: Ljung-Box test of {lags} lags. arch: the same on the squares. normal: Jarque-Bera test."),
        "ratio: the variance in the last third over that in the first. A small p-value speaks against the model.".into(),
    ]))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_near;

    /// The figures are those of `acorr_ljungbox`, `breakvar_heteroskedasticity_test` and SciPy's
    /// `jarque_bera`.
    #[test]
    fn the_tests_agree_with_statsmodels() {
        let value = |i: f64| (i * i).sin() * (1.0 + i / 100.0) + 0.3 * (i / 3.0).sin();
        let values: Vec<f64> = (1..=100).map(|i| value(f64::from(i))).collect();
        for (test, statistic, p_value) in [
            (ljung_box(&values, 12), 2.2272855577, 0.9989697034),
            (ljung_box(&squares(&values), 12), 22.4634419074, 0.0326423131),
            (variance_ratio(&values), 2.3657661464, 0.0155834702),
            (jarque_bera(&values), 5.8576401110, 0.0534600809),
        ] {
            assert_near(test.unwrap().0, statistic, 1e-9);
            assert_near(test.unwrap().1, p_value, 1e-9);
        }
    }
}
