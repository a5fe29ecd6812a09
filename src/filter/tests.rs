//! The filter against the joint normal law of the whole sample, and its derivatives against finite
//! differences, on random models with gaps, uneven steps and zero noise.

use jiff::ToSpan;
use nalgebra::{DMatrix, DVector};
use proptest::prelude::*;
use rand::rngs::ChaCha12Rng;
use rand::{RngExt, SeedableRng};

use super::Filter;
use super::kalman::Kalman;
use super::observations::Observations;
use super::system::System;
use crate::data::calendar::Frequency;
use crate::data::maturity::Maturity;
use crate::data::panel::{Panel, Series, Unit};
use crate::estimate::likelihood::Problem;
use crate::estimate::optimiser::Objective;
use crate::math::random::stream;
use crate::model::affine::{Dynamics, Model};
use crate::model::expr::Expr;
use crate::model::measure::Measure;
use crate::model::parameter::Parameter;
use crate::study::simulation::{Draw, complete_layout, simulate};
use crate::testing::seeded;

const MATURITIES: [&str; 4] = ["3m", "2y", "5y", "130m"];

/// Every coefficient is a parameter, and the 2-year yield has no noise.
fn random_model(size: usize, random: &mut ChaCha12Rng) -> Model {
    let mut parameter = |name: String, low: f64, high: f64| -> Expr {
        Parameter::new(&name, random.random_range(low..high), -9.0, 9.0).unwrap().into()
    };
    let x = |i: usize| Expr::factor(&format!("x{i}"));
    let (mut model, mut rate) = (Model::new("random"), parameter("r0".into(), 0.0, 0.02));
    for i in 0..size {
        let mut drift = |measure: &str| {
            let own = parameter(format!("{measure}{i}"), 0.3, 2.0) * x(i);
            let cross = parameter(format!("{measure}x{i}"), -0.25, 0.25) * x((i + 1) % size);
            parameter(format!("{measure}c{i}"), -0.01, 0.01) - own - cross
        };
        let (p, q, name) = (drift("p"), drift("q"), format!("x{i}"));
        let vol = vec![(name.clone(), parameter(format!("s{i}"), 0.005, 0.02))];
        model = model.with_dynamics(Dynamics { name, p, q, vol }).unwrap();
        rate = rate + parameter(format!("d{i}"), 0.5, 1.5) * x(i);
    }
    if size > 1 {
        model = model.with_correlation("x0", "x1", parameter("rho".into(), -0.8, 0.8)).unwrap();
    }
    model.with_short_rate(rate).unwrap().at(&[("noise_2y".into(), 0.0)]).unwrap()
}

/// Simulated noise on weekly dates: ragged at first, then complete for long enough to settle, then
/// with a skipped week and an empty date.
fn random_sample(model: &Model, random: &mut ChaCha12Rng) -> Observations {
    let weeks: Vec<i64> = (0..70).filter(|week| ![3, 60].contains(week)).collect();
    let dates: Vec<_> = weeks.iter().map(|w| jiff::civil::date(2001, 1, 5) + w.weeks()).collect();
    let columns = MATURITIES.map(|name| {
        let value = |&week: &i64| match week {
            65 => f64::NAN,
            ..6 if random.random_bool(0.4) => f64::NAN,
            _ => 0.02 + random.random_range(-0.002..0.002),
        };
        Series::new(name, Unit::Percent, weeks.iter().map(value).collect::<Vec<_>>())
    });
    let panel = Panel::new(dates, columns.into()).unwrap();
    Observations::new(model, &[("riskfree".into(), panel)], None).unwrap()
}

/// All states and all observed cells as one normal vector, with no recursion.
struct Joint {
    state_mean: DVector<f64>,
    /// Of the states with the cells.
    cross: DMatrix<f64>,
    covariance: DMatrix<f64>,
    errors: DVector<f64>,
    /// The date of each cell.
    dates: Vec<usize>,
}

impl Joint {
    fn new(problem: &Problem, point: &[f64]) -> Self {
        let (sample, n) = (problem.observations, problem.model.factors.len());
        let coefficients = problem.coefficients(point).unwrap();
        let (speed, law) = (coefficients.p.speed.values(), coefficients.stationary_law().unwrap());
        let time = |t: usize| (sample.dates[t] - sample.dates[0]).get_days() as f64 / 7.0 / 52.0;
        let length = sample.dates.len();
        let mut states = DMatrix::zeros(length * n, length * n);
        for (t, s) in (0..length).flat_map(|t| (0..=t).map(move |s| (t, s))) {
            let block = (&speed * (time(s) - time(t))).exp() * law.covariance.values();
            states.view_mut((t * n, s * n), (n, n)).copy_from(&block);
            states.view_mut((s * n, t * n), (n, n)).copy_from(&block.transpose());
        }
        let state_mean = DVector::from_fn(length * n, |k, _| law.shift[k % n].value());

        let all = (0..length).flat_map(|t| (0..sample.columns.len()).map(move |j| (t, j)));
        let cells: Vec<_> = all.filter(|&(t, j)| !sample.row(t)[j].is_nan()).collect();
        let lines: Vec<_> = sample
            .columns
            .iter()
            .map(|c| coefficients.loadings(0, c.maturity.unwrap().years()).unwrap())
            .collect();
        let design = DMatrix::from_fn(cells.len(), length * n, |c, k| {
            if k / n == cells[c].0 { lines[cells[c].1].loadings[k % n].value() } else { 0.0 }
        });
        let per_cell = |f: &dyn Fn(usize, usize) -> f64| {
            DVector::from_iterator(cells.len(), cells.iter().map(|&(t, j)| f(t, j)))
        };
        let noise = DMatrix::from_diagonal(&per_cell(&|_, j| coefficients.noise[j].value()));
        let cross = states * design.transpose();
        Self {
            errors: per_cell(&|t, j| sample.row(t)[j] - lines[j].constant.value())
                - &design * &state_mean,
            covariance: design * &cross + noise,
            dates: cells.iter().map(|cell| cell.0).collect(),
            state_mean,
            cross,
        }
    }

    /// The log density of the cells before date `end`, and the mean of all states given them.
    fn before(&self, end: usize) -> (f64, DVector<f64>) {
        let k = self.dates.partition_point(|&t| t < end);
        let factor = self.covariance.view((0, 0), (k, k)).into_owned().cholesky().unwrap();
        let weights = factor.solve(&self.errors.rows(0, k));
        let constant = k as f64 * std::f64::consts::TAU.ln();
        let density =
            -0.5 * (constant + factor.ln_determinant() + weights.dot(&self.errors.rows(0, k)));
        (density, &self.state_mean + self.cross.columns(0, k) * weights)
    }
}

/// Central differences, with steps of a thousandth of a standard error; one-sided at zero noise.
fn slope(function: impl Fn(&[f64]) -> f64, point: &[f64], k: usize, information: f64) -> f64 {
    let step = (1e-3 / information.sqrt()).min(1e-4);
    let at = |shift: f64| {
        let mut moved = point.to_vec();
        moved[k] += shift;
        function(&moved)
    };
    match point[k] {
        0.0 => (4.0 * at(step) - at(2.0 * step) - 3.0 * at(0.0)) / (2.0 * step),
        _ => (at(step) - at(-step)) / (2.0 * step),
    }
}

fn case(size: usize, seed: u64) -> (Model, Observations) {
    let mut random = ChaCha12Rng::seed_from_u64(seed);
    let model = random_model(size, &mut random);
    let sample = random_sample(&model, &mut random);
    (model, sample)
}

proptest! {
    #![proptest_config(seeded(10))]

    #[test]
    fn filter_and_smoother_match_the_joint_law(size in 1..10usize, seed: u64) {
        let (model, sample) = case(size, seed);
        let problem = Problem::new(&model, &sample).unwrap();
        let (joint, mut likelihood) = (Joint::new(&problem, &problem.point()), problem.likelihood());
        let (density, smoothed) = joint.before(sample.dates.len());
        prop_assert!((likelihood.value(&problem.point()).unwrap() - density).abs() < 1e-6);
        let flat = |states: DMatrix<f64>| DVector::from_column_slice(states.transpose().as_slice());
        prop_assert!((flat(likelihood.filter.smoothed()) - smoothed).amax() < 1e-10);
        let filtered = flat(likelihood.filter.filtered()) - joint.before(41).1;
        prop_assert!(filtered.rows(40 * size, size).amax() < 1e-10);
    }

    #[test]
    fn gradient_and_scores_match_finite_differences(size in 1..8usize, seed: u64) {
        let (model, sample) = case(size, seed);
        let problem = Problem::new(&model, &sample).unwrap();
        let (point, mut likelihood) = (problem.point(), problem.likelihood());
        likelihood.value(&point).unwrap();
        let (gradient, scores) = (likelihood.gradient(), likelihood.scores());
        let information = likelihood.information();
        for (k, &exact) in gradient.iter().enumerate() {
            let scale = information[(k, k)].sqrt() + exact.abs();
            let whole = slope(|x| problem.likelihood().value(x).unwrap(), &point, k, information[(k, k)]);
            prop_assert!((exact - whole).abs() < 1e-5 * scale, "{k}: {exact} against {whole}");
            prop_assert!((exact - scores.column(k).sum()).abs() < 1e-9 * scale);
        }
        // The scores of the first dates add up to the gradient of their own likelihood.
        let k = seed as usize % point.len();
        let early = slope(|x| Joint::new(&problem, x).before(9).0, &point, k, information[(k, k)]);
        let scale = information[(k, k)].sqrt() + early.abs();
        prop_assert!((scores.column(k).rows(0, 9).sum() - early).abs() < 1e-5 * scale);
    }
}

#[test]
fn information_about_the_mean_is_that_of_the_joint_law() {
    // The likelihood is exactly quadratic in the constants of the drifts.
    let (model, sample) = case(2, 5);
    let problem = Problem::new(&model, &sample).unwrap();
    let (point, mut likelihood) = (problem.point(), problem.likelihood());
    likelihood.value(&point).unwrap();
    let information = likelihood.information();
    let joint = Joint::new(&problem, &point);
    let moved = |k: usize| {
        let mut point = point.clone();
        point[k] += 1.0;
        Joint::new(&problem, &point).errors - &joint.errors
    };
    let position = |name: &str| problem.coordinates().iter().position(|c| c.parameter.name == name);
    let (a, b) = (position("pc0").unwrap(), position("qc1").unwrap());
    let factor = joint.covariance.clone().cholesky().unwrap();
    for (i, j) in [(a, a), (a, b), (b, b)] {
        let expected = moved(i).dot(&factor.solve(&moved(j)));
        assert!((information[(i, j)] / expected - 1.0).abs() < 1e-7);
    }
}

#[test]
fn the_rough_information_has_the_exact_ones_scales_and_never_invites_a_long_step() {
    let model = random_model(2, &mut ChaCha12Rng::seed_from_u64(2));
    let dates = Frequency::Weekly.dates(jiff::civil::date(2001, 1, 5), 1500).unwrap();
    let maturities = MATURITIES.map(|label| Maturity::parse(label).unwrap());
    let layout =
        Observations::new(&model, &complete_layout(&model, &dates, &maturities).unwrap(), None)
            .unwrap();
    let draw =
        Draw { measure: Measure::P, state: None, with_noise: true, interrupt: Default::default() };
    let drawn =
        simulate(&Problem::new(&model, &layout).unwrap(), &draw, &mut stream(1, 0)).unwrap();
    let sample = Observations::new(&model, &drawn.data, None).unwrap();
    let problem = Problem::new(&model, &sample).unwrap();
    let mut likelihood = problem.likelihood();
    likelihood.value(&problem.point()).unwrap();
    // The ridge stands in for the directions that this model leaves unidentified.
    let (exact, rough) = (likelihood.information(), likelihood.rough_information());
    let ridge = DMatrix::from_diagonal(&(exact.diagonal() * 1e-6));
    let root = (&exact + &ridge).cholesky().unwrap().l().try_inverse().unwrap();
    let ratios = (&root * (&rough + ridge) * root.transpose()).symmetric_eigenvalues();
    assert!(ratios.min() > 1.0 / 3.0, "{ratios}");
    let scales = rough.diagonal().component_div(&exact.diagonal());
    assert!(scales.max() < 3.0 && scales.max() > 1.001, "{scales}");
}

#[test]
fn reusing_the_settled_gain_changes_nothing_and_nothing_is_allocated() {
    let (model, sample) = case(2, 1);
    let problem = Problem::new(&model, &sample).unwrap();
    let plain = Observations { repeats: vec![false; sample.dates.len()], ..sample.clone() };
    let [fast, slow] = [&sample, &plain].map(|sample| {
        let mut filter = Kalman::<2>::new(sample, &problem.formulas, &model);
        let reserved = (filter.segments.capacity(), filter.gains.capacity());
        let coefficients = problem.coefficients(&problem.point()).unwrap();
        let system = System::new(coefficients, sample, &problem.formulas).unwrap();
        let (loglik, mut adjoint) = (filter.run(system).unwrap(), Vec::new());
        filter.backward();
        filter.adjoint.zip(&filter.source, |entry, _| adjoint.push(*entry));
        assert_eq!(reserved, (filter.segments.capacity(), filter.gains.capacity()));
        (loglik, DVector::from_vec(adjoint), filter.segments.len())
    });
    assert!(fast.2 < slow.2, "the filter never settled");
    assert!((fast.0 - slow.0).abs() < 1e-9);
    assert!(fast.1.iter().zip(&slow.1).all(|(a, b)| (a - b).abs() <= 1e-8 * b.abs()));
}
