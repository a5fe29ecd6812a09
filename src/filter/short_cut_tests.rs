//! The steady state and the collapse against the filter that takes every cell of every date.

use jiff::ToSpan;
use nalgebra::{DMatrix, DVector};
use proptest::prelude::*;
use rand::RngExt;

use super::Filter;
use super::kalman::Kalman;
use super::observations::Observations;
use super::system::System;
use crate::data::panel::{Panel, Series, Unit};
use crate::estimate::likelihood::Problem;
use crate::estimate::optimiser::Objective;
use crate::math::random::stream;
use crate::model::affine::{Dynamics, Model, Truncation};
use crate::model::expr::{Expr, Unary};
use crate::model::parameter::Parameter;
use crate::testing::seeded;

/// Three factors, of which the last may be in no yield, and 14 columns, of which two may be almost exact.
/// One column starts late, and one date is empty.
fn case(seed: u64, truncation: Option<Truncation>) -> (Model, Observations) {
    let mut random = stream(seed, 0);
    let (mut model, mut rate) = (Model::new("wide"), Expr::from(-0.001));
    for (name, speed) in [("a", 0.2), ("b", 0.9), ("c", 2.5)] {
        let is_priced = name != "c" || random.random_bool(0.7);
        let mut parameter = |kind: &str, typical: f64| -> Expr {
            let value = typical * random.random_range(0.7..1.4);
            Parameter::new(&format!("{kind}_{name}"), value, 0.0, 9.0).unwrap().into()
        };
        let x = Expr::factor(name);
        let inflow = parameter("inflow", 0.003 * speed);
        let [p, q] = ["p", "q"].map(|kind| inflow.clone() - parameter(kind, speed) * x.clone());
        let vol = match truncation {
            Some(_) => parameter("sd", 0.1) * Expr::unary(Unary::Sqrt, x.clone()),
            None => parameter("sd", 0.01),
        };
        let vol = vec![(name.to_owned(), vol)];
        model = model.with_dynamics(Dynamics { name: name.into(), p, q, vol }).unwrap();
        rate = if is_priced { rate + x } else { rate };
    }
    let exact = [("noise_1y".to_owned(), 0.0), ("noise_9y".to_owned(), 1e-5)];
    let mut model = model.with_short_rate(rate).unwrap().at(&exact[..seed as usize % 3]).unwrap();
    model.truncation = truncation.unwrap_or_default();

    let weeks = 0..random.random_range(120..128i64);
    let dates: Vec<_> = weeks.clone().map(|w| jiff::civil::date(2001, 1, 5) + w.weeks()).collect();
    let columns = (1..=14).map(|years| {
        let values = weeks.clone().map(|week| match week {
            ..9 if years == 4 => f64::NAN,
            30 => f64::NAN,
            _ => 0.005 + 0.004 * (week as f64 / 5.0).sin() + random.random_range(-2e-4..2e-4),
        });
        Series::new(&format!("{years}y"), Unit::Percent, values.collect::<Vec<_>>())
    });
    let panel = Panel::new(dates, columns.collect()).unwrap();
    let sample = Observations::new(&model, &[("riskfree".into(), panel)], None).unwrap();
    (model, sample)
}

/// The log-likelihood, gradient, information and smoothed factors.
fn results(
    model: &Model,
    sample: &Observations,
) -> (f64, DVector<f64>, DMatrix<f64>, DMatrix<f64>) {
    let problem = Problem::new(model, sample).unwrap();
    let mut likelihood = problem.likelihood();
    let value = likelihood.value(&problem.point()).unwrap();
    assert_eq!(value, problem.loglik().unwrap());
    let gradient = DVector::from_vec(likelihood.gradient());
    (value, gradient, likelihood.information(), likelihood.filter.smoothed())
}

proptest! {
    #![proptest_config(seeded(18))]

    #[test]
    fn change_no_result(seed: u64, rule in 0..3usize) {
        let (model, sample) = case(seed, [None, Some(Truncation::Zero), Some(Truncation::Prediction)][rule]);
        let plain = Observations { repeats: vec![false; sample.dates.len()], ..sample.clone() };
        let (fast, slow) = (results(&model, &sample), results(&model, &plain));
        prop_assert!((fast.0 - slow.0).abs() < 1e-10 * slow.0.abs(), "{} against {}", fast.0, slow.0);
        for k in 0..slow.1.len() {
            let scale = slow.2[(k, k)].sqrt() + slow.1[k].abs();
            prop_assert!((fast.1[k] - slow.1[k]).abs() <= 1e-7 * scale + 1e-9, "{k}: {} against {}", fast.1[k], slow.1[k]);
            prop_assert!((fast.2[(k, k)] - slow.2[(k, k)]).abs() <= 1e-7 * slow.2[(k, k)] + 1e-9);
        }
        prop_assert!((fast.3 - slow.3).amax() < 1e-10);
    }
}

#[test]
fn are_taken_in_these_cases() {
    let taken = |seed: u64, truncation| {
        let (model, sample) = case(seed, truncation);
        let problem = Problem::new(&model, &sample).unwrap();
        let mut filter = Kalman::<3>::new(&sample, &problem.formulas, &model);
        let coefficients = problem.coefficients(&problem.point()).unwrap();
        filter.run(System::new(coefficients, &sample, &problem.formulas).unwrap()).unwrap();
        (filter.collapsed.len(), filter.segments.iter().any(|segment| segment.blocks().is_some()))
    };
    assert!((0..6).all(|seed| taken(seed, Some(Truncation::Zero)).0 > 100));
    assert!((0..12).any(|seed| matches!(taken(seed, None), (1.., true))));
}

#[test]
fn the_information_in_some_coordinates_is_a_part_of_the_whole() {
    let (model, sample) = case(1, None);
    let problem = Problem::new(&model, &sample).unwrap();
    let mut likelihood = problem.likelihood();
    likelihood.value(&problem.point()).unwrap();
    let (whole, some) = (likelihood.information(), vec![1, 2, 7, 11, 12]);
    likelihood.moving = some.clone();
    let kept = |i: usize, j: usize| f64::from(some.contains(&i) && some.contains(&j));
    let expected = whole.map_with_location(|i, j, entry| entry * kept(i, j));
    assert_eq!(likelihood.information(), expected);
}
