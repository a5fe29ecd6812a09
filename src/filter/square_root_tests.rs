//! The quasi-likelihood of square-root factors against a filter that takes each date as one block,
//! and its derivatives against finite differences.

use jiff::ToSpan;
use nalgebra::{DMatrix, DVector};
use proptest::prelude::*;
use rand::RngExt;

use super::observations::Observations;
use crate::data::panel::{Panel, Series, Unit};
use crate::estimate::likelihood::Problem;
use crate::estimate::optimiser::Objective;
use crate::math::moments::Moments;
use crate::math::random::stream;
use crate::math::tape::Var;
use crate::model::affine::{Dynamics, Model, Truncation};
use crate::model::expr::{Expr, Unary};
use crate::model::measurement::Measurement;
use crate::model::parameter::Parameter;
use crate::testing::seeded;

/// `u` feeds `s`, and scales the volatility of the Gaussian `g`. The data often lie below zero.
fn case(seed: u64, keeps_prediction: bool) -> (Model, Observations) {
    let mut random = stream(seed, 0);
    let mut parameter = |name: &str, typical: f64| -> Expr {
        Parameter::new(name, typical * random.random_range(0.7..1.4), 0.0, 9.0).unwrap().into()
    };
    let [s, u, g] = ["s", "u", "g"].map(Expr::factor);
    let mut model = Model::new("roots");
    let inflows =
        [parameter("b", 0.8) * u.clone(), parameter("c", 0.001), parameter("d", 0.05) * s.clone()];
    for ((name, under_root), inflow) in [("s", &s), ("u", &u), ("g", &u)].into_iter().zip(inflows) {
        let [p, q] = ["p", "q"]
            .map(|m| inflow.clone() - parameter(&format!("{m}_{name}"), 0.9) * Expr::factor(name));
        let sigma = parameter(&format!("sigma_{name}"), if name == "g" { 0.01 } else { 0.15 });
        let vol = vec![(name.to_owned(), sigma * Expr::unary(Unary::Sqrt, under_root.clone()))];
        model = model.with_dynamics(Dynamics { name: name.into(), p, q, vol }).unwrap();
    }
    let mut model = model.with_short_rate(s + g).unwrap();
    model.truncation = if keeps_prediction { Truncation::Prediction } else { Truncation::Zero };
    let dates: Vec<_> =
        (0..40).filter(|&w| w != 7).map(|w| jiff::civil::date(2001, 1, 5) + w.weeks()).collect();
    let columns = ["3m", "2y", "10y"].map(|name| {
        let mut value = |t: usize| match random.random_bool(0.1) {
            true => f64::NAN,
            false => 0.001 + 0.003 * (t as f64 / 3.0).sin() + random.random_range(-0.001..0.001),
        };
        Series::new(name, Unit::Percent, (0..dates.len()).map(&mut value).collect::<Vec<_>>())
    });
    let panel = Panel::new(dates, columns.into()).unwrap();
    let sample = Observations::new(&model, &[("riskfree".into(), panel)], None).unwrap();
    (model, sample)
}

/// The log-likelihood and the number of truncations.
fn textbook(problem: &Problem) -> (f64, usize) {
    let (sample, coefficients) =
        (problem.observations, problem.coefficients(&problem.point()).unwrap());
    let line =
        |c: &Measurement| coefficients.loadings(c.curve, c.maturity.unwrap().years()).unwrap();
    let (lines, law): (Vec<_>, _) =
        (sample.columns.iter().map(line).collect(), coefficients.initial_law().unwrap());
    let (mut state, mut covariance) = (law.shift_values(), law.covariance.values());
    let (mut total, mut truncations) = (0.0, 0);
    for date in 0..sample.dates.len() {
        if date > 0 {
            let law =
                Moments::over(&coefficients.p, &[], sample.spans[sample.transitions[date] - 1]);
            let shocks =
                law.covariance_at(&state.iter().map(|&x| Var::constant(x)).collect::<Vec<_>>());
            let transition = law.transition.values();
            covariance = &transition * covariance * transition.transpose() + shocks.values();
            state = law.shift_values() + transition * state;
        }
        let seen: Vec<usize> = (0..3).filter(|&j| !sample.row(date)[j].is_nan()).collect();
        let per_cell = |f: &dyn Fn(usize) -> f64| {
            DVector::from_iterator(seen.len(), seen.iter().map(|&j| f(j)))
        };
        let design = DMatrix::from_fn(seen.len(), 3, |i, k| lines[seen[i]].loadings[k].value());
        let innovation = per_cell(&|j| sample.row(date)[j] - lines[j].at(state.as_slice()));
        let noise = DMatrix::from_diagonal(&per_cell(&|j| coefficients.noise[j].value()));
        let variance = (&design * &covariance * design.transpose() + noise).cholesky().unwrap();
        let constant = seen.len() as f64 * std::f64::consts::TAU.ln();
        total -= 0.5
            * (constant + variance.ln_determinant() + innovation.dot(&variance.solve(&innovation)));
        let gain = variance.solve(&(&design * &covariance)).transpose();
        let (mut updated, mut shrunk) =
            (&state + &gain * innovation, &covariance - gain * design * &covariance);
        let cut: Vec<usize> = (0..2).filter(|&k| updated[k] < 0.0).collect();
        let keeps = problem.model.truncation == Truncation::Prediction;
        truncations += cut.len();
        cut.iter().for_each(|&k| updated[k] = if keeps { state[k] } else { 0.0 });
        let mixed = |is_kept: fn(bool, bool) -> bool| {
            DMatrix::from_fn(3, 3, |i, j| if keeps && is_kept(cut.contains(&i), cut.contains(&j)) { &covariance } else { &shrunk }[(i, j)])
        };
        let as_printed = mixed(|row, column| row || column);
        shrunk = if as_printed.clone().cholesky().is_some() {
            as_printed
        } else {
            mixed(|row, column| row && column)
        };
        (state, covariance) = (updated, shrunk);
    }
    (total, truncations)
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn matches_the_textbook_filter(seed: u64, keeps_prediction: bool) {
        let (model, sample) = case(seed, keeps_prediction);
        let problem = Problem::new(&model, &sample).unwrap();
        let ((expected, truncations), mut likelihood) = (textbook(&problem), problem.likelihood());
        prop_assert!((likelihood.value(&problem.point()).unwrap() - expected).abs() < 1e-8);
        prop_assert!(truncations > 0);
        prop_assert_eq!(likelihood.filter.truncations().iter().sum::<usize>(), truncations);
    }

    #[test]
    fn gradient_and_scores_match_finite_differences(seed: u64, keeps_prediction: bool) {
        let (model, sample) = case(seed, keeps_prediction);
        let problem = Problem::new(&model, &sample).unwrap();
        let (point, mut likelihood) = (problem.point(), problem.likelihood());
        likelihood.value(&point).unwrap();
        let (gradient, scores) = (likelihood.gradient(), likelihood.scores());
        likelihood.hold_piece(true);
        for (k, &exact) in gradient.iter().enumerate() {
            let mut at = |share: f64| {
                let mut moved = point.clone();
                moved[k] *= 1.0 + share;
                likelihood.value(&moved).unwrap()
            };
            let (expected, scale) = ((at(1e-5) - at(-1e-5)) / 2e-5, 1.0 + (exact * point[k]).abs());
            prop_assert!((exact * point[k] - expected).abs() < 1e-6 * scale, "{k}: {exact} against {expected}");
            prop_assert!(((exact - scores.column(k).sum()) * point[k]).abs() < 1e-9 * scale);
        }
    }
}
