//! Sample moments and tail probabilities. `None` stands for a figure that the sample cannot give.
//!
//! Central moments are `m_k = Σ (x - mean)^k / n`. The quantile `p` lies at the position
//! `p (n - 1)` among the sorted values: definition 7 of Hyndman and Fan (1996). The laws come from
//! `statrs`.

use statrs::distribution::{ChiSquared, ContinuousCDF, FisherSnedecor, Gamma};

use super::root::root_between;

pub(crate) fn mean(values: &[f64]) -> Option<f64> {
    // Measuring from the first value makes the mean of a constant series exact.
    let first = values.first()?;
    Some(first + values.iter().map(|x| x - first).sum::<f64>() / values.len() as f64)
}

pub(crate) fn root_mean_square(values: &[f64]) -> Option<f64> {
    let squares = values.iter().map(|x| x * x).sum::<f64>();
    (!values.is_empty()).then(|| (squares / values.len() as f64).sqrt())
}

fn central_moment(values: &[f64], order: i32) -> Option<f64> {
    let mean = mean(values)?;
    Some(values.iter().map(|x| (x - mean).powi(order)).sum::<f64>() / values.len() as f64)
}

/// With divisor `n - 1`.
pub(crate) fn standard_deviation(values: &[f64]) -> Option<f64> {
    let n = values.len() as f64;
    central_moment(values, 2).filter(|_| n > 1.0).map(|m| (m * n / (n - 1.0)).sqrt())
}

/// Skewness for order 3 and kurtosis (3 for a normal law) for order 4, with divisor `n`.
pub(crate) fn standardised_moment(values: &[f64], order: i32) -> Option<f64> {
    let variance = central_moment(values, 2).filter(|&variance| variance > 0.0)?;
    Some(central_moment(values, order)? / variance.sqrt().powi(order))
}

pub(crate) fn median(values: &[f64]) -> Option<f64> {
    quantile(values, 0.5)
}

/// Interpolates linearly between the order statistics.
pub(crate) fn quantile(values: &[f64], probability: f64) -> Option<f64> {
    let position = probability * values.len().checked_sub(1)? as f64;
    let mut values = values.to_vec();
    let (_, &mut below, above) = values.select_nth_unstable_by(position as usize, f64::total_cmp);
    let next = above.iter().copied().reduce(f64::min).unwrap_or(below);
    Some(below + position.fract() * (next - below))
}

/// Of the gamma law with this mean and standard deviation. `None` if it is all but normal.
pub(crate) fn gamma_quantile(mean: f64, sd: f64, probability: f64) -> Option<f64> {
    let shape = Some((mean / sd).powi(2)).filter(|&shape| mean > 0.0 && shape < 1e6)?;
    let law = Gamma::new(shape, 1.0).ok()?;
    // The logarithm reaches the tiny quantiles of a small shape, down to those that underflow.
    let miss = |log: f64| law.cdf(log.exp()) - probability;
    let log = root_between(miss, (-700.0, miss(-700.0)), (20.0, miss(20.0)));
    Some(log.map_or(0.0, f64::exp) * mean / shape)
}

/// The chance that a chi-square variable exceeds `statistic`.
pub(crate) fn chi_square_tail(statistic: f64, degrees: usize) -> Option<f64> {
    ChiSquared::new(degrees as f64).ok().map(|law| law.sf(statistic))
}

/// The chance that an F variable exceeds `statistic`. With one numerator degree of freedom and a
/// squared t statistic, this is the two-sided p-value of that t.
pub(crate) fn f_tail(statistic: f64, numerator: usize, denominator: usize) -> Option<f64> {
    let law = FisherSnedecor::new(numerator as f64, denominator as f64).ok()?;
    (0.0..f64::MAX / 1e9).contains(&statistic).then(|| law.sf(statistic))
}

/// Over the positions at which neither series is NaN.
pub(crate) fn correlation(first: &[f64], second: &[f64]) -> Option<f64> {
    let pairs = first.iter().zip(second).filter(|(a, b)| !a.is_nan() && !b.is_nan());
    let (a, b): (Vec<f64>, Vec<f64>) = pairs.unzip();
    let (mean_a, mean_b) = (mean(&a)?, mean(&b)?);
    let covariance =
        a.iter().zip(&b).map(|(a, b)| (a - mean_a) * (b - mean_b)).sum::<f64>() / a.len() as f64;
    let ratio = covariance / (central_moment(&a, 2)? * central_moment(&b, 2)?).sqrt();
    ratio.is_finite().then(|| ratio.clamp(-1.0, 1.0))
}

/// The usual estimator, around the mean of the whole series. NaN marks a gap; the pairs that it
/// breaks are left out, and the rest scaled up for them.
pub(crate) fn autocorrelation(values: &[f64], lag: usize) -> Option<f64> {
    let present: Vec<f64> = values.iter().copied().filter(|value| !value.is_nan()).collect();
    let (mean, variance) = (mean(&present)?, central_moment(&present, 2)?);
    let products = values.iter().zip(values.get(lag..)?).map(|(a, b)| (a - mean) * (b - mean));
    let products: Vec<f64> = products.filter(|product| !product.is_nan()).collect();
    let ratio = products.iter().sum::<f64>() / (products.len() + lag) as f64 / variance;
    (ratio.is_finite() && !products.is_empty()).then_some(ratio)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_near;

    #[test]
    fn moments_of_a_bernoulli_sample() {
        let values = [0.0, 0.0, 0.0, 1.0];
        assert_eq!(standard_deviation(&values), Some(0.5));
        assert_near(standardised_moment(&values, 3).unwrap(), 2.0 / 3f64.sqrt(), 1e-14);
        assert_near(standardised_moment(&values, 4).unwrap(), 7.0 / 3.0, 1e-14);
    }

    #[test]
    fn degenerate_samples_give_no_figure() {
        assert_eq!(mean(&[]), None);
        assert_eq!(standard_deviation(&[1.0]), None);
        assert_eq!(standardised_moment(&[0.1; 7], 3), None);
    }

    #[test]
    fn p_value_of_christensen_and_lopez_table_5() {
        assert_near(chi_square_tail(2.14, 4).unwrap(), 0.71003, 5e-6);
    }

    #[test]
    fn gamma_quantiles_are_those_of_the_exponential_law_and_may_underflow() {
        for probability in [1e-9, 0.05, 0.5, 0.999] {
            let known = -2.0 * f64::ln_1p(-probability);
            assert_near(gamma_quantile(2.0, 2.0, probability).unwrap() / known, 1.0, 1e-12);
        }
        assert_eq!(gamma_quantile(1.0, 100.0, 0.05), Some(0.0));
    }
}
