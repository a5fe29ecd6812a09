//! Each kind of quote: the filter against one written with whole matrices, and its derivatives against
//! finite differences.

use jiff::ToSpan;
use jiff::civil::date;
use nalgebra::{DMatrix, DVector};
use rand::RngExt;

use super::observations::Observations;
use crate::data::date::Date;
use crate::data::panel::{Panel, Series, Unit};
use crate::data::rates::Compounding;
use crate::data::zero_curve::ZeroCurve;
use crate::estimate::likelihood::Problem;
use crate::estimate::optimiser::Objective;
use crate::instruments::contract::{Contract, Flows};
use crate::math::moments::Moments;
use crate::math::random::stream;
use crate::math::tape::Var;
use crate::model::affine::{Dynamics, Model};
use crate::model::bound::Bound;
use crate::model::expr::Expr;
use crate::model::measure::Measure;
use crate::model::measurement::cds::Cds;
use crate::model::measurement::forward::Forward;
use crate::model::measurement::par::Par;
use crate::model::measurement::survey::Survey;
use crate::model::measurement::zero_rate::ZeroRate;
use crate::model::measurement::{Kind, Prices};
use crate::model::parameter::Parameter;
use crate::study::simulation::{Draw, simulate};

const BONDS: [&str; 3] = ["short", "middle", "long"];

fn parameter(name: &str, value: f64) -> Expr {
    Parameter::new(name, value, -9.0, 9.0).unwrap().into()
}

/// The short rate lingers around zero. The spread loads on it, and on a factor of its own.
fn plain_model(has_roots: bool) -> Model {
    let (mut model, x) = (Model::new("quotes"), Expr::factor);
    for (name, speed, mean, sd) in
        [("a", 0.2, 0.01, 0.008), ("b", 0.9, 0.002, 0.01), ("c", 0.5, 0.03, 0.01)]
    {
        let named = |kind: &str, value: f64| parameter(&format!("{kind}_{name}"), value);
        let drift = |kind: &str, speed: f64| named(kind, speed) * (named("mean", mean) - x(name));
        let vol = match has_roots && name != "b" {
            true => named("sd", 5.0 * sd) * Expr::unary(crate::model::expr::Unary::Sqrt, x(name)),
            false => named("sd", sd),
        };
        let (p, q, vol) = (drift("p", 1.3 * speed), drift("q", speed), vec![(name.into(), vol)]);
        model = model.with_dynamics(Dynamics { name: name.into(), p, q, vol }).unwrap();
    }
    let model = model.with_short_rate(parameter("r0", -0.011) + x("a") + x("b")).unwrap();
    let model = model.with_credit("risky", x("c") + parameter("link", 0.3) * x("a")).unwrap();
    model.with_observed("growth", parameter("beta", 2.0) * x("b")).unwrap()
}

fn with_bonds(model: &Model, curve: &str) -> Model {
    let contract = |(id, years): (&str, i16)| {
        let paid = |year: i16| (date(2001 + year, 3, 10), if year == years { 104.0 } else { 4.0 });
        let (flows, mut contract): (Flows, _) =
            ((0..=years).map(paid).collect(), Contract::default());
        contract.add(date(2001, 1, 5), date(2001, 1, 9), &flows);
        (id.to_owned(), contract)
    };
    model.with_bonds(curve, BONDS.into_iter().zip([1, 3, 8]).map(contract).collect()).unwrap()
}

fn cases() -> Vec<(&'static str, Model)> {
    let (gaussian, roots) = (plain_model(false), plain_model(true));
    let bounded = gaussian.with_lower_bound(Bound::at(parameter("floor", -0.001)).ok()).unwrap();
    let steps = vec![(date(2000, 1, 1), 0.0), (date(2001, 3, 1), -0.002)];
    let both = |model: &Model, kind: Kind| {
        model.quoted("riskfree", kind.clone()).unwrap().quoted("risky", kind).unwrap()
    };
    let par = || Kind::Par(Par { frequency: 2 });
    let forward = |tenor, compounding| Kind::Forward(Forward { tenor, compounding });
    let swaps = |model: &Model, discount| {
        let terms =
            Cds { recovery: 0.4, is_intensity: false, frequency: 2, accrual: true, discount };
        model.quoted("risky", Kind::Cds(terms)).unwrap()
    };
    let surveyed = |model: &Model, average_from| {
        model.with_survey("ahead", Survey { series: "1y".into(), average_from }).unwrap()
    };
    let annual = Kind::Zero(ZeroRate { compounding: Some(Compounding::TimesAYear(1)) });
    vec![
        ("bound", bounded.clone()),
        ("dated bound", gaussian.with_lower_bound(Bound::dated(steps, None).ok()).unwrap()),
        ("annual", both(&gaussian, annual)),
        ("par", both(&gaussian, par())),
        ("par, bound", both(&bounded, par())),
        ("par, roots", both(&roots, par())),
        ("forward, roots", both(&roots, forward(0.0, None))),
        ("forward, bound", both(&bounded, forward(0.25, Some(Compounding::Simple)))),
        ("cds", swaps(&gaussian, None)),
        ("cds, bound", swaps(&bounded, None)),
        ("cds, roots", swaps(&roots, None)),
        ("cds, given rates", swaps(&roots, Some(ZeroCurve::Flat(0.02)))),
        ("bonds", with_bonds(&gaussian, "riskfree")),
        ("credit bonds, roots", with_bonds(&roots, "risky")),
        ("bonds, bound", with_bonds(&with_bonds(&bounded, "risky"), "riskfree")),
        ("survey", surveyed(&gaussian, Some(0.1))),
        ("survey, par", surveyed(&both(&gaussian, par()), None)),
        ("survey, bound", surveyed(&bounded, Some(0.1))),
    ]
}

/// Simulated, on weekly dates with one week skipped and a fifth of the cells missing.
fn sample(model: &Model) -> Observations {
    let mut random = stream(7, 0);
    let weeks = (0..25).filter(|&week| week != 6);
    let dates: Vec<Date> = weeks.map(|week| date(2001, 1, 5) + week.weeks()).collect();
    let mut column = |name: &&str| {
        let cells = dates.iter().map(|_| if random.random_bool(0.2) { f64::NAN } else { 0.0 });
        Series::new(name, Unit::Percent, cells.collect::<Vec<_>>())
    };
    let data = model.curves.iter().map(|curve| {
        let names = match (curve.has_maturities(), curve.bonds.is_empty()) {
            (false, _) => &["series"][..],
            (true, false) => &BONDS,
            (true, true) => &["2m", "14m", "4y"],
        };
        (
            curve.name.clone(),
            Panel::new(&dates[..], names.iter().map(&mut column).collect()).unwrap(),
        )
    });
    let layout = Observations::like(model, &data.collect::<Vec<_>>(), None).unwrap();
    let draw =
        Draw { measure: Measure::P, state: None, with_noise: true, interrupt: Default::default() };
    let drawn = simulate(&Problem::new(model, &layout).unwrap(), &draw, &mut random).unwrap();
    Observations::like(model, &drawn.data, None).unwrap()
}

type Law = (DVector<f64>, DMatrix<f64>);

/// What the filter with whole matrices leaves.
#[derive(Default)]
struct Dense {
    /// Of each cell: its date, its innovation given all earlier cells, and the variance of that.
    cells: Vec<(usize, f64, f64)>,
    /// By date: the transition into it, and the predicted and the filtered mean and covariance.
    dates: Vec<(DMatrix<f64>, [Law; 2])>,
}

impl Dense {
    fn new(problem: &Problem, values: &[f64]) -> Self {
        let (model, sample) = (problem.model, problem.observations);
        let (coefficients, mut dense) = (problem.coefficients(values).unwrap(), Self::default());
        let floors = model.dated_floors(&sample.dates).unwrap();
        let (mut mean, mut covariance) = (DVector::zeros(3), DMatrix::zeros(3, 3));
        for (t, &day) in sample.dates.iter().enumerate() {
            let law = match t {
                0 => coefficients.initial_law().unwrap(),
                _ => Moments::over(&coefficients.p, &[], sample.calendar.steps[t - 1]),
            };
            let state: Vec<Var> = mean.iter().map(|&x| Var::constant(x)).collect();
            let transition = law.transition.values();
            mean = law.shift_values() + &transition * mean;
            covariance = &transition * covariance * transition.transpose()
                + law.covariance_at(&state).values();
            let predicted = (mean.clone(), covariance.clone());

            let row = sample.row(t);
            let seen: Vec<usize> = (0..row.len()).filter(|&j| !row[j].is_nan()).collect();
            let mut prices = Prices::new(model.bound.is_some(), Vec::new(), None);
            let outputs =
                seen.iter().map(|&j| sample.columns[j].write_cell(&mut prices, day, row[j]));
            let outputs = outputs.collect();
            let (terms, formula) =
                (coefficients.terms(&prices.leaves).unwrap(), prices.finish(outputs));
            for pass in 1..=model.passes {
                let (point, count) = (mean.as_slice(), seen.len());
                let slopes: Vec<_> =
                    (0..count).map(|k| formula.slope(&terms, floors[t], point, k)).collect();
                let design = DMatrix::from_fn(count, 3, |k, i| slopes[k][i]);
                let fitted = formula.values(&terms, floors[t], point);
                let errors = DVector::from_fn(count, |k, _| row[seen[k]] - fitted[k])
                    - &design * (&predicted.0 - &mean);
                let noise = DVector::from_fn(count, |k, _| coefficients.noise[seen[k]].value());
                let variance =
                    &design * &predicted.1 * design.transpose() + DMatrix::from_diagonal(&noise);
                let root = variance.cholesky().unwrap();
                let gain = root.solve(&(&design * &predicted.1)).transpose();
                mean = &predicted.0 + &gain * &errors;
                covariance = &predicted.1 - gain * design * &predicted.1;
                let (lower, last) = (root.l(), if pass == model.passes { count } else { 0 });
                let scaled = lower.solve_lower_triangular(&errors).unwrap();
                dense.cells.extend(
                    (0..last).map(|k| (t, scaled[k] * lower[(k, k)], lower[(k, k)].powi(2))),
                );
            }
            dense.dates.push((transition, [predicted, (mean.clone(), covariance.clone())]));
        }
        dense
    }

    fn loglik(&self, dates: usize) -> f64 {
        let cells = self.cells.iter().filter(|cell| cell.0 < dates);
        cells.map(|(_, v, f)| -0.5 * ((std::f64::consts::TAU * f).ln() + v * v / f)).sum()
    }

    /// By the recursion of Rauch, Tung and Striebel.
    fn smoothed_start(&self) -> DVector<f64> {
        let last = self.dates[self.dates.len() - 1].1[1].0.clone();
        self.dates.windows(2).rev().fold(last, |later, pair| {
            let ((mean, covariance), (transition, [predicted, _])) = (&pair[0].1[1], &pair[1]);
            let surprise = predicted.1.clone().cholesky().unwrap().solve(&(later - &predicted.0));
            mean + covariance * transition.transpose() * surprise
        })
    }
}

#[test]
fn every_kind_is_filtered_and_smoothed_as_with_whole_matrices() {
    for ((name, model), passes) in cases().into_iter().zip([2, 1, 3].into_iter().cycle()) {
        let model = model.with_passes(passes).unwrap();
        let sample = sample(&model);
        let problem = Problem::new(&model, &sample).unwrap();
        let (dense, mut likelihood) =
            (Dense::new(&problem, &problem.point()), problem.likelihood());
        let gap = likelihood.value(&problem.point()).unwrap() - dense.loglik(usize::MAX);
        assert!(gap.abs() < 1e-7, "{name}: {gap}");
        let start = likelihood.filter.smoothed().row(0).transpose();
        assert!((start - dense.smoothed_start()).amax() < 1e-10, "{name}");
    }
}

#[test]
fn gradients_scores_and_information_of_every_kind_match_finite_differences() {
    for ((name, model), passes) in cases().into_iter().zip([3, 2, 1].into_iter().cycle()) {
        let model = model.with_passes(passes).unwrap();
        let sample = sample(&model);
        let problem = Problem::new(&model, &sample).unwrap();
        let (point, mut likelihood) = (problem.point(), problem.likelihood());
        likelihood.value(&point).unwrap();
        let (gradient, scores) = (likelihood.gradient(), likelihood.scores());
        let information = likelihood.information();
        for (k, &exact) in gradient.iter().enumerate() {
            let step = (2e-4 / information[(k, k)].sqrt()).min(1e-4);
            let moved = |shift: f64| {
                let mut moved = point.clone();
                moved[k] += shift;
                moved
            };
            let value = |shift: f64| problem.likelihood().value(&moved(shift)).unwrap();
            let (slope, scale) = (
                (value(step) - value(-step)) / (2.0 * step),
                information[(k, k)].sqrt() + exact.abs(),
            );
            assert!((exact - slope).abs() < 1e-5 * scale, "{name}, {k}: {exact} against {slope}");
            assert!((exact - scores.column(k).sum()).abs() < 1e-9 * scale, "{name}, {k}");
            if k % 7 != passes {
                continue;
            }
            let [up, down] = [step, -step].map(|shift| Dense::new(&problem, &moved(shift)));
            let early = (up.loglik(9) - down.loglik(9)) / (2.0 * step);
            assert!(
                (scores.column(k).rows(0, 9).sum() - early).abs() < 1e-5 * scale,
                "{name}, {k}"
            );
            let squares = up.cells.iter().zip(&down.cells).map(|(a, b)| {
                let f = (a.2 + b.2) / 2.0;
                ((a.1 - b.1).powi(2) / f + 0.5 * ((a.2 - b.2) / f).powi(2)) / (2.0 * step).powi(2)
            });
            assert!((squares.sum::<f64>() / information[(k, k)] - 1.0).abs() < 1e-4, "{name}, {k}");
        }
    }
}
