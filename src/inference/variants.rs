//! The one way in which uncertainty reaches a figure: the same thing made again at other values.
//!
//! Let `f(u)` be any figure, where `u` is standard normal. The first entries of `u` move the
//! [parameters](super::law), and any others move what the caller chooses, such as the state.
//!
//! ```text
//! delta method:   Var f = Σ (∂f / ∂u_i)²,      draws:   the quantiles of f(u)
//! ```
//!
//! (Hamilton, 1994). The slopes are central differences. A draw that makes
//! no model is drawn again, so the law is normal within the model's limits.

use std::ops::Range;

use nalgebra::{DMatrix, DVector};
use rayon::prelude::*;

use super::law::Law;
use super::scatter::Scatter;
use crate::error::{Result, bail, ensure};
use crate::estimate::uncertainty::{ErrorKind, Precision};
use crate::interrupt::Interrupt;
use crate::math::random::{normal, stream};
use crate::words;

const DRAWS: Range<usize> = 20..100_001;

/// For each draw.
const ATTEMPTS: usize = 1000;

/// Of the entries of `u` that move no parameter, and of a parameter that leaves its bound.
const STEP: f64 = 1e-4;

/// A figure is not identified if its slope in a flat direction is this share of its error.
const IDENTIFIED: f64 = 1e-5;

/// A change by less than this share of a figure is rounding error.
const ROUNDING: f64 = 1e-11;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Method {
    Delta,
    Draws { count: usize, seed: u64 },
}

/// Makes a variant from the parameters' values and the other entries of `u`. It fails outside the model.
pub(crate) type Make<'a, T> = &'a (dyn Fn(&[f64], &[f64]) -> Result<T> + Sync);

/// Two variants, by their positions, and the distance between them.
#[derive(Clone, Copy, Debug)]
struct Difference(usize, usize, f64);

#[derive(Debug)]
pub(crate) struct Variants<T> {
    /// The first is at the estimates.
    pub members: Vec<T>,
    pub plan: Plan,
}

/// What each variant is for.
#[derive(Debug)]
pub(crate) struct Plan {
    pub method: Method,
    /// `None` if the parameters are taken as known.
    pub errors: Option<ErrorKind>,
    slopes: Vec<Difference>,
    /// Along each flat direction, with the parameters that it moves.
    flat: Vec<(Difference, Vec<String>)>,
    /// Each parameter on a bound, and the variant in which it has left it.
    released: Vec<(String, usize)>,
    pub draws: Range<usize>,
    /// The draws that made no model.
    rejected: usize,
    caveat: Option<String>,
}

impl<T: Send> Variants<T> {
    /// `others` is the number of entries of `u` that move no parameter.
    pub fn new(
        law: &Law,
        others: usize,
        method: Method,
        interrupt: &Interrupt,
        make: Make<T>,
    ) -> Result<Self> {
        let (values, still) = (law.values(), vec![0.0; others]);
        let mut members = vec![make(&values, &still)?];
        let mut add = |values: &[f64], others: &[f64]| {
            interrupt.check().and_then(|()| make(values, others)).map(|member| {
                members.push(member);
                members.len() - 1
            })
        };
        let (mut slopes, mut flat, mut released) = (Vec::new(), Vec::new(), Vec::new());
        for direction in &law.directions {
            slopes.push(difference(law.step(direction), |by| {
                add(&law.moved(&(direction * by)), &still)
            })?);
        }
        for k in 0..others {
            let along =
                |by: f64| (0..others).map(|i| if i == k { by } else { 0.0 }).collect::<Vec<_>>();
            slopes.push(difference(10.0 * STEP, |by| add(&values, &along(by)))?);
        }
        for direction in &law.flat {
            let moved = law.estimates.iter().zip(direction).filter(|(e, d)| {
                e.precision == Precision::NotIdentified && d.abs() > 1e-10 * direction.amax()
            });
            let pair =
                difference(law.step(direction), |by| add(&law.moved(&(direction * by)), &still))?;
            flat.push((pair, moved.map(|(e, _)| e.name.clone()).collect()));
        }
        for (k, estimate) in
            law.estimates.iter().enumerate().filter(|(_, e)| e.precision == Precision::OnBound)
        {
            let inside = [STEP, -STEP].into_iter().find_map(|step| {
                let mut moved = values.clone();
                moved[k] += step;
                add(&moved, &still).ok()
            });
            released.extend(inside.map(|member| (estimate.name.clone(), member)));
        }

        let (first, mut rejected) = (members.len(), 0);
        if let Method::Draws { count, seed } = method {
            ensure!(
                DRAWS.contains(&count),
                "`draws` must lie between {} and {}",
                DRAWS.start,
                DRAWS.end - 1
            );
            let drawn = (0..count)
                .into_par_iter()
                .map(|index| draw(law, others, (seed, index), interrupt, make));
            for (member, failures) in drawn.collect::<Result<Vec<_>>>()? {
                members.push(member);
                rejected += failures;
            }
        }
        let (errors, draws) = ((!values.is_empty()).then_some(law.kind), first..members.len());
        Ok(Self {
            members,
            plan: Plan {
                method,
                errors,
                slopes,
                flat,
                released,
                draws,
                rejected,
                caveat: law.caveat.clone(),
            },
        })
    }
}

impl<T: Sync> Variants<T> {
    /// Of the figures that each variant gives.
    pub fn scatter(
        &self,
        interrupt: &Interrupt,
        figures: &(dyn Fn(&T) -> Result<Vec<f64>> + Sync),
    ) -> Result<Scatter> {
        let each =
            self.members.par_iter().map(|member| interrupt.check().and_then(|()| figures(member)));
        // The first failure is the one to report, however many threads there are.
        self.plan.scatter(&each.collect::<Vec<_>>().into_iter().collect::<Result<Vec<_>>>()?)
    }
}

/// One-sided where the model ends on the other side.
fn difference(step: f64, mut variant: impl FnMut(f64) -> Result<usize>) -> Result<Difference> {
    match (variant(step), variant(-step)) {
        (Ok(up), Ok(down)) => Ok(Difference(up, down, 2.0 * step)),
        (Ok(up), Err(_)) => Ok(Difference(up, 0, step)),
        (Err(_), Ok(down)) => Ok(Difference(0, down, step)),
        (Err(error), Err(_)) => Err(error.at("the estimates are at the very edge of the model")),
    }
}

/// A variant, and the number of attempts that failed before it.
fn draw<T>(
    law: &Law,
    others: usize,
    (seed, index): (u64, usize),
    interrupt: &Interrupt,
    make: Make<T>,
) -> Result<(T, usize)> {
    let mut random = stream(seed, index);
    for failures in 0..ATTEMPTS {
        interrupt.check()?;
        let start = DVector::zeros(law.estimates.len());
        let shift = law
            .directions
            .iter()
            .fold(start, |sum, direction| sum + direction * normal(&mut random));
        let others: Vec<f64> = (0..others).map(|_| normal(&mut random)).collect();
        if let Ok(member) = make(&law.moved(&shift), &others) {
            return Ok((member, failures));
        }
    }
    bail!(
        "{ATTEMPTS} draws of the parameters in a row made no model: their errors reach far beyond \
         its limits. Hold the poorly estimated ones with .fix, or leave out `draws`"
    )
}

impl Plan {
    /// From the figures of each variant. Fails if the data do not identify one of them.
    pub fn scatter(&self, figures: &[Vec<f64>]) -> Result<Scatter> {
        self.scatter_with_shocks(figures, &|_| 0.0)
    }

    /// Where only the draws of each figure have a further shock, of this standard deviation.
    pub fn scatter_with_shocks(
        &self,
        figures: &[Vec<f64>],
        shock: &dyn Fn(usize) -> f64,
    ) -> Result<Scatter> {
        let centre = &figures[0];
        ensure!(
            figures.iter().all(|own| own.len() == centre.len()),
            "the number of figures changes with the parameters"
        );
        ensure!(
            figures.iter().flatten().all(|figure| figure.abs() < 1e100),
            "a figure overflows at or near the estimates"
        );
        let change =
            |Difference(up, down, width), i: usize| (figures[up][i] - figures[down][i]) / width;
        let columns: Vec<Difference> = match self.method {
            Method::Delta => self.slopes.clone(),
            Method::Draws { .. } => {
                self.draws.clone().map(|member| Difference(member, 0, 1.0)).collect()
            }
        };
        let deviations =
            DMatrix::from_fn(columns.len(), centre.len(), |c, i| change(columns[c], i));
        let mut scatter = Scatter {
            centre: centre.clone(),
            deviations,
            is_drawn: self.method != Method::Delta,
            warnings: Vec::from_iter(self.caveat.clone()),
        };

        let moves = |pair: Difference, share: f64| {
            let least = |i: usize| share * scatter.sd(i) + ROUNDING * centre[i].abs() / pair.2;
            (0..centre.len()).any(|i| change(pair, i).abs() > least(i))
        };
        let unknown = self.flat.iter().filter(|&&(pair, _)| moves(pair, IDENTIFIED));
        let unknown: std::collections::BTreeSet<&String> =
            unknown.flat_map(|(_, names)| names).collect();
        ensure!(
            unknown.is_empty(),
            "this has no standard error, as it depends on what the data do not identify: {}. Hold \
             enough of those with .fix, and fit again",
            words::list(&unknown)
        );
        let held =
            self.released.iter().filter(|&&(_, member)| moves(Difference(member, 0, 1.0), 1e-9));
        let held = words::list(held.map(|(name, _)| name));
        if !held.is_empty() {
            scatter.warnings.push(format!(
                "these estimates are at the end of their range, and so count as known: {held}"
            ));
        }
        if scatter.is_drawn {
            let by_delta =
                |i| self.slopes.iter().fold(shock(i), |sd, &pair| sd.hypot(change(pair, i)));
            scatter.warnings.extend(scatter.disagreement(&by_delta));
        }
        if self.rejected > self.draws.len() {
            let share = 100.0 * self.rejected as f64 / (self.rejected + self.draws.len()) as f64;
            scatter.warnings.push(format!(
                "{share:.0}% of the parameters' draws made no model and were drawn again, so a \
                 normal law describes the estimates poorly"
            ));
        }
        Ok(scatter)
    }

    /// "the delta method with OPG errors".
    pub fn describe(&self) -> String {
        let errors = self.errors.map(|kind| format!(" with {kind} errors")).unwrap_or_default();
        match self.method {
            Method::Delta => format!("the delta method{errors}"),
            Method::Draws { count, seed } => format!("{count} draws (seed {seed}){errors}"),
        }
    }
}
