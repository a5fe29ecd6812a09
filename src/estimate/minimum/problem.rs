//! What is to be minimised, and over what.

use std::sync::atomic::{AtomicUsize, Ordering};

use nalgebra::DVector;

use crate::error::{Result, bail, ensure};
use crate::words::{self, count};

/// The second derivatives take the square of this many evaluations.
const MAX_UNKNOWNS: usize = 200;

/// Its square must be far from overflow.
const MAX_VALUE: f64 = 1e150;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Goal {
    /// The function gives one number.
    Value,
    /// The function gives residuals, whose sum of squares counts.
    Squares,
}

#[derive(Clone, Debug)]
pub(crate) struct Unknown {
    pub name: String,
    pub start: f64,
    /// Either may be infinite.
    pub bounds: (f64, f64),
}

impl Unknown {
    /// A first guess at the size of its changes.
    pub(super) fn typical(&self) -> f64 {
        let size = if self.start == 0.0 { 1.0 } else { self.start.abs() };
        size.min(self.bounds.1 - self.bounds.0)
    }

    pub(super) fn allows(&self, value: f64) -> bool {
        value.is_finite() && self.bounds.0 <= value && value <= self.bounds.1
    }
}

/// Takes the unknowns in order.
pub(crate) type Function<'a> = &'a (dyn Fn(&[f64]) -> Result<Vec<f64>> + Sync);

pub(crate) struct Problem<'a> {
    pub(super) goal: Goal,
    pub(super) unknowns: Vec<Unknown>,
    function: Function<'a>,
    /// How many numbers the function gave at first.
    length: AtomicUsize,
    evaluations: AtomicUsize,
}

impl<'a> Problem<'a> {
    pub fn new(goal: Goal, unknowns: Vec<Unknown>, function: Function<'a>) -> Result<Self> {
        ensure!(
            (1..=MAX_UNKNOWNS).contains(&unknowns.len()),
            "give between 1 and {MAX_UNKNOWNS} parameters, not {}",
            unknowns.len()
        );
        for unknown @ Unknown { name, start, bounds: (lower, upper) } in &unknowns {
            ensure!(lower <= upper, "the lower bound of `{name}` lies above its upper bound");
            ensure!(
                unknown.allows(*start),
                "`{name}` starts at {start}, outside its bounds {lower} and {upper}"
            );
        }
        Ok(Self { goal, unknowns, function, length: 0.into(), evaluations: 0.into() })
    }

    pub(super) fn bounds(&self) -> Vec<(f64, f64)> {
        self.unknowns.iter().map(|unknown| unknown.bounds).collect()
    }

    pub(super) fn evaluations(&self) -> usize {
        self.evaluations.load(Ordering::Relaxed)
    }

    /// The function's numbers. It is never called outside the bounds.
    pub(super) fn outputs(&self, point: &[f64]) -> Result<DVector<f64>> {
        let is_inside = self.unknowns.iter().zip(point).all(|(unknown, &x)| unknown.allows(x));
        ensure!(is_inside, "the point lies outside the bounds");
        self.evaluations.fetch_add(1, Ordering::Relaxed);
        let outputs = (self.function)(point)?;
        ensure!(!outputs.is_empty(), "the function gave no residuals");
        if let Some(k) = outputs.iter().position(|y| y.is_nan() || y.abs() > MAX_VALUE) {
            let place = format!(" as residual {k}");
            let place = if self.goal == Goal::Squares { &place[..] } else { "" };
            bail!("the function gave {:e}{place}", outputs[k]);
        }
        let (length, order) = (outputs.len(), Ordering::Relaxed);
        let first = self.length.compare_exchange(0, length, order, order).err().unwrap_or(length);
        ensure!(first == length, "the function gave {} after {first}", count(length, "residual"));
        Ok(DVector::from_vec(outputs))
    }

    /// What is minimised.
    pub(super) fn value(&self, outputs: &DVector<f64>) -> f64 {
        if self.goal == Goal::Value { outputs[0] } else { outputs.norm_squared() }
    }

    /// "kappa = 0.1, theta = 0.04".
    pub(super) fn describe(&self, point: &[f64]) -> String {
        words::list(self.unknowns.iter().zip(point).map(|(u, x)| format!("{} = {x}", u.name)))
    }
}
