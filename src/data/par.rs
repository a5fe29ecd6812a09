//! Zero rates from par yields.
//!
//! On each date the log discount factor is a natural cubic spline through zero and the quoted
//! maturities, so forward rates are smooth. Newton's method finds the spline that prices every
//! quoted bond at par. Coupons count back from maturity and a short first period accrues pro rata,
//! so a quote shorter than one period is a simple rate, as a bill's is.

use std::collections::HashMap;

use nalgebra::{DMatrix, DVector};

use super::panel::Panel;
use crate::error::{Result, ensure, error};
use crate::interrupt::Interrupt;
use crate::math::spline::Spline;

const MAX_MATURITIES: usize = 400;

/// Continuously compounded zero rates at the maturities of a panel of par yields that pay
/// `frequency` coupons a year. Missing cells stay missing.
pub(crate) fn par_to_zero(panel: &Panel, frequency: usize, interrupt: &Interrupt) -> Result<Panel> {
    ensure!(
        [1, 2, 4, 12].contains(&frequency),
        "`frequency` is the number of coupons a year: 1, 2, 4 or 12, not {frequency}"
    );
    let maturities = panel.maturities()?;
    ensure!(maturities.len() <= MAX_MATURITIES, "this takes {MAX_MATURITIES} maturities at most");
    let columns = panel.columns();
    let mut zeros = vec![vec![f64::NAN; panel.rows()]; columns.len()];
    let mut bond_sets: HashMap<Vec<usize>, ParBonds> = HashMap::new();
    for (row, date) in panel.dates().iter().enumerate() {
        interrupt.check()?;
        let (quoted, yields): (Vec<usize>, Vec<f64>) =
            columns.iter().enumerate().filter_map(|(j, c)| Some((j, c.get(row)?))).unzip();
        if quoted.is_empty() {
            continue;
        }
        let bonds = bond_sets.entry(quoted.clone()).or_insert_with(|| {
            ParBonds::new(quoted.iter().map(|&j| maturities[j].years()).collect(), frequency)
        });
        let rates = bonds.zero_rates(&yields).ok_or_else(|| {
            error!("on {date} no discount curve prices these par yields; check that row's values")
        })?;
        quoted.iter().zip(rates).for_each(|(&j, rate)| zeros[j][row] = rate);
    }
    panel.with_columns(columns.iter().zip(zeros).map(|(c, values)| c.with_values(values)).collect())
}

struct Coupon {
    accrual: f64,
    /// The spline at the coupon's date is these weights times its values at the maturities.
    weights: DVector<f64>,
}

/// One bond for each quoted maturity.
struct ParBonds {
    maturities: Vec<f64>,
    coupons: Vec<Vec<Coupon>>,
}

impl ParBonds {
    fn new(maturities: Vec<f64>, frequency: usize) -> Self {
        let size = maturities.len();
        let knots = [&[0.0], maturities.as_slice()].concat();
        let units: Vec<Vec<f64>> =
            (1..=size).map(|k| (0..=size).map(|i| f64::from(i == k)).collect()).collect();
        let basis: Vec<Spline> = units.iter().map(|unit| Spline::new(&knots, unit)).collect();
        let period = 1.0 / frequency as f64;
        let coupons_of = |&maturity: &f64| {
            let times = (0..).map(|k| maturity - f64::from(k) * period);
            let coupon = |time: f64| Coupon {
                accrual: time.min(period),
                weights: DVector::from_fn(size, |k, _| basis[k].at(time)),
            };
            times.take_while(|&time| time > 1e-9).map(coupon).collect()
        };
        Self { coupons: maturities.iter().map(coupons_of).collect(), maturities }
    }

    fn zero_rates(&self, yields: &[f64]) -> Option<Vec<f64>> {
        let size = yields.len();
        // Minus the log discount factor at each maturity.
        let mut exponents = DVector::from_fn(size, |k, _| yields[k].ln_1p() * self.maturities[k]);
        for _ in 0..50 {
            let mut excess = exponents.map(|exponent| (-exponent).exp_m1());
            let mut slopes = DMatrix::from_diagonal(&exponents.map(|exponent| (-exponent).exp()));
            for (k, coupons) in self.coupons.iter().enumerate() {
                for Coupon { accrual, weights } in coupons {
                    let value = yields[k] * accrual * (-weights.dot(&exponents)).exp();
                    excess[k] += value;
                    slopes.column_mut(k).axpy(value, weights, 1.0);
                }
            }
            let step = slopes.transpose().lu().solve(&excess)?;
            exponents += &step;
            if step.iter().all(|change| change.abs() < 1e-12) {
                return Some(exponents.iter().zip(&self.maturities).map(|(e, t)| e / t).collect());
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{assert_near, seeded};

    #[test]
    fn a_flat_curve_only_changes_its_compounding() {
        let rates = ParBonds::new(vec![0.5, 2.0, 30.0], 2).zero_rates(&[0.08; 3]).unwrap();
        rates.iter().for_each(|&rate| assert_near(rate, 2.0 * 1.04f64.ln(), 1e-14));
    }

    #[test]
    fn a_quote_at_every_coupon_date_gives_the_textbook_bootstrap() {
        let rates = ParBonds::new(vec![0.25, 1.0, 2.0], 1).zero_rates(&[0.04, 0.05, 0.06]).unwrap();
        assert_near(rates[0], 4.0 * 1.01f64.ln(), 1e-14);
        assert_near(rates[2], -((1.0 - 0.06 / 1.05) / 1.06f64).ln() / 2.0, 1e-14);
    }

    #[test]
    fn impossible_quotes_have_no_curve() {
        assert_eq!(ParBonds::new(vec![1.0, 2.0], 1).zero_rates(&[0.0, 1.5]), None);
    }

    proptest! {
        #![proptest_config(seeded(64))]
        #[test]
        fn recovers_a_nelson_siegel_curve_within_a_third_of_a_basis_point(
            level in -0.01..0.14, slope in -0.05..0.03, hump in -0.05..0.05, decay in 0.2..0.9f64,
        ) {
            let zero = |t: f64| -> f64 {
                let loading = -(-decay * t).exp_m1() / (decay * t);
                level + slope * loading + hump * (loading - (-decay * t).exp())
            };
            let discount = |t: f64| (-zero(t) * t).exp();
            let maturities = vec![0.5, 1.0, 2.0, 3.0, 5.0, 7.0, 10.0];
            let par = |&t: &f64| {
                let annuity: f64 = (1..=(2.0 * t) as u32).map(|k| discount(k as f64 / 2.0)).sum();
                2.0 * (1.0 - discount(t)) / annuity
            };
            let yields: Vec<f64> = maturities.iter().map(par).collect();
            let rates = ParBonds::new(maturities.clone(), 2).zero_rates(&yields).unwrap();
            for (rate, t) in rates.iter().zip(maturities) {
                prop_assert!((rate - zero(t)).abs() < 0.33e-4, "{t}: {rate} {}", zero(t));
            }
        }
    }
}
