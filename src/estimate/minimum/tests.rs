//! Hard problems with known answers, most from Moré, Garbow and Hillstrom (1981).

use proptest::prelude::*;

use super::*;
use crate::error::ensure;
use crate::estimate::uncertainty::Precision;
use crate::testing::{assert_near, seeded};

const FREE: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);

fn run(
    goal: Goal,
    start: &[f64],
    bounds: &[(f64, f64)],
    starts: Option<usize>,
    function: &(dyn Fn(&[f64]) -> Vec<f64> + Sync),
) -> Minimum {
    let unknown = |(k, &start): (usize, &f64)| Unknown {
        name: format!("x{k}"),
        start,
        bounds: bounds.get(k).copied().unwrap_or(FREE),
    };
    let checked = |x: &[f64]| {
        assert!(bounds.iter().zip(x).all(|(bounds, x)| (bounds.0..=bounds.1).contains(x)));
        let outputs = function(x);
        ensure!(outputs.iter().all(|y| y.is_finite()), "outside");
        Ok(outputs)
    };
    let problem = Problem::new(goal, start.iter().enumerate().map(unknown).collect(), &checked);
    minimise(&problem.unwrap(), &SearchOptions { starts, ..SearchOptions::default() }).unwrap()
}

#[track_caller]
fn assert_at(found: &Minimum, expected: &[f64], tolerance: f64) {
    let is_near =
        |(x, y): (&f64, &f64)| (x - y).abs() <= tolerance * if *y == 0.0 { 1.0 } else { y.abs() };
    assert!(found.converged() && found.point().iter().zip(expected).all(is_near), "{found:?}");
}

type Residuals = fn(&[f64]) -> Vec<f64>;

fn meyer(x: &[f64]) -> Vec<f64> {
    let data = [
        34780, 28610, 23650, 19630, 16370, 13720, 11540, 9744, 8261, 7030, 6005, 5147, 4427, 3820,
        3307, 2872,
    ];
    let fitted = |i: u8| x[0] * (x[1] / (50.0 + 5.0 * f64::from(i) + x[2])).exp();
    (0..).zip(data).map(|(i, y)| fitted(i) - f64::from(y)).collect()
}

/// Residuals, a start, and the least sum of squares that it leads to.
#[rustfmt::skip]
const CLASSICS: [(Residuals, &[f64], f64); 10] = [
    (|x| vec![10.0 * (x[1] - x[0] * x[0]), 1.0 - x[0]], &[-1.2, 1.0], 0.0),
    (|x| vec![1e4 * x[0] * x[1] - 1.0, (-x[0]).exp() + (-x[1]).exp() - 1.0001], &[0.0, 1.0], 0.0),
    (|x| vec![x[0] - 1e6, x[1] - 2e-6, x[0] * x[1] - 2.0], &[1.0, 1.0], 0.0),
    (|x| [1.5, 2.25, 2.625].iter().zip(1..).map(|(y, i)| y - x[0] * (1.0 - x[1].powi(i))).collect(), &[1.0, 1.0], 0.0),
    (|x| vec![x[0] + 10.0 * x[1], 5f64.sqrt() * (x[2] - x[3]), (x[1] - 2.0 * x[2]).powi(2), 10f64.sqrt() * (x[0] - x[3]).powi(2)], &[3.0, -1.0, 0.0, 1.0], 0.0),
    (|x| (1..=10).map(|i| f64::from(i) / 10.0).map(|t| (-t * x[0]).exp() - (-t * x[1]).exp() - x[2] * ((-t).exp() - (-10.0 * t).exp())).collect(), &[0.0, 10.0, 20.0], 0.0),
    (|x| vec![x[0] - 13.0 + ((5.0 - x[1]) * x[1] - 2.0) * x[1], x[0] - 29.0 + ((x[1] + 1.0) * x[1] - 14.0) * x[1]], &[0.5, -2.0], 48.98425368),
    (|x| (1..=10).map(f64::from).map(|i| 2.0 + 2.0 * i - (i * x[0]).exp() - (i * x[1]).exp()).collect(), &[0.3, 0.4], 124.3621824),
    (|x| (1..=20).map(|i| f64::from(i) / 5.0).map(|t| (x[0] + t * x[1] - t.exp()).powi(2) + (x[2] + x[3] * t.sin() - t.cos()).powi(2)).collect(), &[25.0, 5.0, -5.0, -1.0], 85822.20163),
    (meyer, &[0.02, 4000.0, 250.0], 87.94585517),
];

#[test]
fn the_classic_problems_are_solved_from_one_start_in_both_ways() {
    for (k, (residuals, start, least)) in CLASSICS.into_iter().enumerate() {
        let squares = |x: &[f64]| vec![residuals(x).iter().map(|r| r * r).sum()];
        let by_value = run(Goal::Value, start, &[], Some(1), &squares);
        for found in [run(Goal::Squares, start, &[], Some(1), &residuals), by_value] {
            assert!(
                found.converged() && found.value <= least * (1.0 + 1e-8) + 1e-15,
                "{k}: {found:?}"
            );
        }
    }
}

#[test]
fn standard_errors_are_those_that_nist_certifies_for_mgh10() {
    let found = run(Goal::Squares, &[0.02, 4000.0, 250.0], &[], None, &meyer);
    assert_at(&found, &[5.6096364710e-3, 6.1813463463e3, 3.4522363462e2], 1e-6);
    for (estimate, error) in
        found.estimates.iter().zip([1.5687892471e-4, 23.309021107, 0.78486103508])
    {
        assert_near(estimate.precision.standard_error().unwrap() / error, 1.0, 1e-5);
    }
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn units_change_nothing(powers in prop::array::uniform3(-12..12), offset in 0..3) {
        let [a, b, unit] = powers.map(|power| 10f64.powi(power));
        let residuals = |x: &[f64]| CLASSICS[0].0(&[x[0] / a, x[1] / b]);
        let scaled = |x: &[f64]| residuals(x).iter().map(|r| unit * r).collect();
        let value = |x: &[f64]| {
            vec![unit * (residuals(x).iter().map(|r| r * r).sum::<f64>() - 50.0 * f64::from(offset))]
        };
        assert_at(&run(Goal::Squares, &[-1.2 * a, b], &[], Some(1), &scaled), &[a, b], 1e-9);
        assert_at(&run(Goal::Value, &[-1.2 * a, b], &[], Some(1), &value), &[a, b], 1e-5);
    }

    #[test]
    fn a_start_may_have_the_wrong_size(powers in prop::array::uniform2(-8..8), start in 0..2) {
        let ([a, b], start) = (powers.map(|power| 10f64.powi(power)), [f64::from(start); 2]);
        let residuals = |x: &[f64]| vec![x[0] / a - 3.0, x[1] / b + 2.0, x[0] / a + x[1] / b - 1.0];
        let value = |x: &[f64]| vec![1.0 + residuals(x).iter().map(|r| r * r).sum::<f64>()];
        assert_at(&run(Goal::Squares, &start, &[], Some(1), &residuals), &[3.0 * a, -2.0 * b], 1e-9);
        assert_at(&run(Goal::Value, &start, &[], Some(1), &value), &[3.0 * a, -2.0 * b], 1e-6);
    }
}

#[test]
fn bounds_are_reached_left_and_never_crossed() {
    let (valley, start) = (CLASSICS[0].0, [0.0, 0.0]);
    let found = run(Goal::Squares, &start, &[(0.0, 0.5), (0.0, 9.0)], None, &valley);
    assert_at(&found, &[0.5, 0.25], 1e-7);
    assert_eq!(found.names_with(Precision::OnBound), ["x0"]);
    let held = run(Goal::Squares, &[2.0, 0.0], &[(2.0, 2.0)], None, &valley);
    assert_at(&held, &[2.0, 4.0], 1e-7);
    let plane = |x: &[f64]| vec![x[0] - 1e-3 * x[1]];
    assert_at(
        &run(Goal::Value, &start, &[(-1.0, 1.0), (0.0, 1e4)], Some(1), &plane),
        &[-1.0, 1e4],
        0.0,
    );
    let steep = |x: &[f64]| vec![x[0].sqrt() + (x[1] - 1.0).powi(2)];
    assert_at(&run(Goal::Value, &[1.0, 0.0], &[(0.0, 5.0)], Some(1), &steep), &[0.0, 1.0], 1e-6);
}

#[test]
fn a_dip_just_inside_a_bound_is_found() {
    for (slope, side) in [(1e3, 1.0), (1e5, 1.0), (1e5, -1.0), (1e8, 1.0)] {
        let dip = |x: &[f64]| vec![slope * side * x[0] - (side * x[0]).sqrt()];
        let bounds = [if side > 0.0 { (0.0, FREE.1) } else { (FREE.0, 0.0) }];
        for (start, starts) in [(side, Some(1)), (0.0, Some(1)), (side, None)] {
            let found = run(Goal::Value, &[start], &bounds, starts, &dip);
            assert_at(&found, &[side * 0.25 / slope.powi(2)], 1e-5);
        }
    }
}

#[test]
fn a_region_where_the_function_fails_is_avoided() {
    let barrier = |x: &[f64]| vec![1e7 * x[0] - x[0].ln() + x[1] - (x[1] - x[0]).ln()];
    let least = 1.0 / (1e7 + 1.0);
    assert_at(&run(Goal::Value, &[1.0, 3.0], &[], Some(1), &barrier), &[least, 1.0 + least], 1e-6);
    let edge = run(Goal::Value, &[1.0], &[], Some(1), &|x| vec![x[0] + 0.0 * (x[0] - 0.5).sqrt()]);
    assert!(!edge.converged() && edge.value < 0.501, "{edge:?}");
}

#[test]
fn a_saddle_or_a_summit_is_left() {
    let saddle = |x: &[f64]| vec![x[0] * x[1] + (x[0].powi(4) + x[1].powi(4)) / 4.0];
    assert_near(run(Goal::Value, &[0.0, 0.0], &[], Some(1), &saddle).value, -0.5, 1e-12);
    assert!(run(Goal::Squares, &[0.0], &[], Some(1), &|x| vec![x[0] * x[0] - 2.0]).value < 1e-24);
}

#[test]
fn the_search_passes_a_local_minimum_and_lists_it() {
    let found = run(Goal::Squares, CLASSICS[6].1, &[], None, &CLASSICS[6].0);
    assert_at(&found, &[5.0, 4.0], 1e-10);
    assert_near(found.rivals[0].value, CLASSICS[6].2, 1e-4);
}

#[test]
fn noise_in_the_function_does_not_prevent_convergence() {
    let noisy = |x: &[f64]| {
        let noise = 1e-11 * (1e13 * (x[0] + 2.0 * x[1])).sin();
        CLASSICS[0].0(x).iter().map(|r| r + noise).collect()
    };
    assert_at(&run(Goal::Squares, &[-1.2, 1.0], &[], Some(1), &noisy), &[1.0, 1.0], 1e-8);
}

#[test]
fn what_is_no_smooth_minimum_is_not_passed_off_as_one() {
    assert!(!run(Goal::Value, &[1.0], &[], Some(2), &|x| vec![x[0]]).converged());
    let ridge = |x: &[f64]| vec![10.0 * (x[1] - x[0] * x[0]).abs() + (1.0 - x[0]).abs()];
    let found = run(Goal::Value, &[-1.2, 1.0], &[], Some(1), &ridge);
    assert!(found.value < 1e-6 || !found.warnings().is_empty(), "{found:?}");
    let sum = run(Goal::Squares, &[1.0, 2.0, 3.0], &[], None, &|x| vec![x[0] + x[1], x[2] - 1.0]);
    assert_eq!(sum.names_with(Precision::NotIdentified), ["x0", "x1"]);
}
