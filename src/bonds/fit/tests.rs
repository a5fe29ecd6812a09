//! The fast ways to price a cross-section, against the plain ones.

use proptest::prelude::*;

use super::observation::Observation;
use super::problem::Problem;
use super::{FitOptions, Target, search};
use crate::bonds::form::Form;
use crate::data::shape::{Hump, Shape};
use crate::instruments::payments::{Payment, coupon_times, implied_yield, value_and_duration};
use crate::testing::{assert_near, seeded};

fn svensson([level, slope, first, second]: [f64; 4], decays: [f64; 2]) -> Shape {
    let second_hump = Some(Hump { size: second, decay: decays[1] });
    Shape { level, slope, hump: Hump { size: first, decay: decays[0] }, second_hump }
}

fn usual() -> Shape {
    svensson([0.05, -0.02, 0.03, -0.02], [1.5, 8.0])
}

fn value(payments: &[Payment], shape: &Shape) -> f64 {
    payments.iter().map(|&(years, amount)| amount * shape.zero_price(years)).sum()
}

/// Semiannual bonds of up to 30 years, whose prices are a little off the usual curve.
fn problem(options: &FitOptions) -> Problem {
    let bond = |k: i32| {
        let (years, coupon) = (0.03 * f64::from(k * k) + 0.113, f64::from(1 + k % 4));
        let payment = |time| (time, if time == years { 100.0 + coupon } else { coupon });
        let mut payments: Vec<Payment> = coupon_times(years, 2.0).map(payment).collect();
        payments.reverse();
        let price = value(&payments, &usual()) + 0.01 * years * f64::from(k * k).sin().powi(3);
        let ytm = implied_yield(&payments, price, 0.05).unwrap();
        let duration = value_and_duration(&payments, ytm).1;
        Observation { payments, years, ytm, duration, price: Some(price) }
    };
    Problem::new((1..=31).map(bond).collect(), options, None)
}

fn errors(problem: &Problem, shape: &Shape) -> Vec<f64> {
    problem.tangent(problem.flows.times.iter().map(|&time| shape.zero_yield(time)).collect()).errors
}

proptest! {
    #![proptest_config(seeded(40))]
    #[test]
    fn errors_are_those_of_each_payment_priced_alone(
        betas in prop::array::uniform4(-0.1..0.15f64), logs in prop::array::uniform2(-3.0..3.4f64), near: bool,
    ) {
        let shape = svensson(if near { [0.04, 0.0, betas[2] / 9.0, 0.0] } else { betas }, logs.map(f64::exp));
        let options = FitOptions::new(Form::Svensson);
        let (prices, yields) = (problem(&options), problem(&FitOptions { target: Target::Yields, ..options }));
        prop_assert!(prices.flows.is_condensed && prices.flows.times.len() < 100 && prices.is_faithful(&shape, &prices.values(&shape)));
        let found = errors(&prices, &shape).into_iter().zip(errors(&yields, &shape));
        for (bond, (in_price, in_yield)) in prices.observations.iter().zip(found) {
            let value = value(&bond.payments, &shape);
            assert_near(in_price, value - bond.price.unwrap(), 1e-9 * value);
            assert_near(in_yield, implied_yield(&bond.payments, value, 0.0).unwrap() - bond.ytm, 1e-10);
        }
    }
}

#[test]
fn a_curve_that_swings_between_the_nodes_is_noticed() {
    let mut problem = problem(&FitOptions::new(Form::Svensson));
    let wild = Shape { slope: 500.0, hump: Hump { size: -500.0, decay: 0.1 }, ..usual() };
    let wild = Shape { second_hump: Some(Hump { size: 40.0, decay: 0.3 }), ..wild };
    problem
        .observations
        .iter_mut()
        .for_each(|bond| bond.price = Some(value(&bond.payments, &wild)));
    assert!(!problem.is_faithful(&wild, &problem.values(&wild)));
    problem.uncondense();
    assert!(errors(&problem, &wild).iter().all(|error| error.abs() < 1e-10));
}

#[test]
fn condensed_payments_give_the_same_optimum() {
    for (form, target, is_robust) in [
        (Form::NelsonSiegel, Target::Prices, true),
        (Form::NelsonSiegel, Target::Yields, false),
        (Form::Svensson, Target::Prices, false),
    ] {
        let options = FitOptions { target, is_robust, ..FitOptions::new(form) };
        let mut both = [problem(&options), problem(&options)];
        both[1].uncondense();
        let [fast, plain] =
            both.map(|own| search::estimate(&mut [own], &options).unwrap()[0].shape);
        for years in [0.2, 1.0, 5.0, 28.0] {
            assert_near(fast.zero_yield(years), plain.zero_yield(years), 1e-8);
        }
    }
}
