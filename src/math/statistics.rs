//! Sample moments and tail probabilities. `None` stands for a figure that the sample cannot give.

use statrs::distribution::{ChiSquared, ContinuousCDF};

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
    let mut sorted = values.to_vec();
    sorted.sort_unstable_by(f64::total_cmp);
    let upper = sorted.get(sorted.len() / 2)?;
    Some((sorted[(sorted.len() - 1) / 2] + upper) / 2.0)
}

/// The chance that a chi-square variable exceeds `statistic`.
pub(crate) fn chi_square_tail(statistic: f64, degrees: usize) -> Option<f64> {
    ChiSquared::new(degrees as f64).ok().map(|law| law.sf(statistic))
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
}
