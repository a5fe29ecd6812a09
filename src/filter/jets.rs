//! A formula's values and slopes at a point, and the derivatives of both.
//!
//! Each step carries a jet: its value `v` and its slope `g` in the factors. The filter uses both, so
//! its derivatives need each step's second derivative. For a function `f` of an earlier step `u`,
//!
//! ```text
//! v = f(u),   g = f' g_u;      dv = f' du,   dg = f'' g_u du + f' dg_u.
//! ```
//!
//! [`push_forward`](Jets::push_forward) applies that, and [`pull_back`](Jets::pull_back) its transpose
//! (Griewank and Walther, 2008, chapter 5).

use std::array::from_fn;

use super::algebra::{add_scaled, dot, mix};
use super::state_space::TermEquation;
use crate::math::censored::Censored;
use crate::math::formula::{Formula, Node, Step};
use crate::math::tape::Lanes;

#[derive(Clone, Copy)]
pub(super) struct Jet<T, const N: usize> {
    pub value: T,
    pub slope: [T; N],
}

impl<const N: usize> Jet<f64, N> {
    const ZERO: Self = Self { value: 0.0, slope: [0.0; N] };

    #[inline(always)]
    fn add(&mut self, scale: f64, other: &Self) {
        self.value += scale * other.value;
        add_scaled(&mut self.slope, scale, &other.slope);
    }
}

/// The derivatives of a step in its argument, and those of its value and of `first` in a term's `sd`.
#[derive(Clone, Copy)]
struct Local {
    first: f64,
    second: f64,
    by_sd: [f64; 2],
}

const STRAIGHT: Local = Local { first: 1.0, second: 0.0, by_sd: [0.0; 2] };

type Terms<T, const N: usize> = [TermEquation<T, N>];

/// The last [`run`](Self::run), to which the other methods refer.
#[derive(Default)]
pub(super) struct Jets<const N: usize> {
    steps: Vec<(Jet<f64, N>, Local)>,
    adjoints: Vec<Jet<f64, N>>,
}

impl<const N: usize> Jets<N> {
    #[inline(always)]
    pub fn at(&self, node: Node) -> &Jet<f64, N> {
        &self.steps[node].0
    }

    pub fn run(&mut self, formula: &Formula, terms: &Terms<f64, N>, floor: f64, point: &[f64; N]) {
        self.steps.clear();
        let line = |term: usize| terms[term].constant + dot(&terms[term].loadings, point);
        for step in &formula.steps {
            let next = match *step {
                Step::Line(term) => {
                    (Jet { value: line(term), slope: terms[term].loadings }, STRAIGHT)
                }
                Step::Floored(term) => {
                    let TermEquation { sd, loadings, .. } = terms[term];
                    let Censored { mean, chance, density, z } =
                        Censored::new(line(term) - floor, sd);
                    let second = density / sd;
                    let jet = Jet { value: floor + mean, slope: loadings.map(|b| b * chance) };
                    (jet, Local { first: chance, second, by_sd: [density, -second * z] })
                }
                Step::Sum(constant, ref parts) => {
                    let mut sum = Jet { value: constant, ..Jet::ZERO };
                    for &(node, weight) in &formula.parts[parts.clone()] {
                        sum.add(weight, self.at(node));
                    }
                    (sum, STRAIGHT)
                }
                Step::Map(function, node) => {
                    let [value, first, second] = function.at(self.at(node).value);
                    let slope = self.at(node).slope.map(|g| g * first);
                    (Jet { value, slope }, Local { first, second, ..STRAIGHT })
                }
                Step::Product(a, b) => {
                    let (a, b) = (self.at(a), self.at(b));
                    let slope = from_fn(|i| a.value * b.slope[i] + b.value * a.slope[i]);
                    (Jet { value: a.value * b.value, slope }, STRAIGHT)
                }
            };
            self.steps.push(next);
        }
    }

    /// From the adjoints of the outputs, adds to those of the terms and gives that of the point.
    pub fn pull_back(
        &mut self,
        formula: &Formula,
        (terms, point): (&Terms<f64, N>, &[f64; N]),
        by_outputs: impl Iterator<Item = Jet<f64, N>>,
        by_terms: &mut Terms<f64, N>,
    ) -> [f64; N] {
        let Self { steps, adjoints } = self;
        adjoints.clear();
        adjoints.resize(steps.len(), Jet::ZERO);
        formula.outputs.iter().zip(by_outputs).for_each(|(&node, by)| adjoints[node].add(1.0, &by));
        let mut by_point = [0.0; N];
        for (node, step) in formula.steps.iter().enumerate().rev() {
            let (by, Local { first, second, by_sd }) = (adjoints[node], steps[node].1);
            match *step {
                Step::Line(term) | Step::Floored(term) => {
                    let (loadings, own) = (&terms[term].loadings, &mut by_terms[term]);
                    let by_first = dot(&by.slope, loadings);
                    let by_line = by.value * first + by_first * second;
                    own.constant += by_line;
                    own.sd += by.value * by_sd[0] + by_first * by_sd[1];
                    add_scaled(&mut own.loadings, by_line, point);
                    add_scaled(&mut own.loadings, first, &by.slope);
                    add_scaled(&mut by_point, by_line, loadings);
                }
                Step::Sum(_, ref parts) => {
                    for &(part, weight) in &formula.parts[parts.clone()] {
                        adjoints[part].add(weight, &by);
                    }
                }
                Step::Map(_, of) => {
                    adjoints[of].add(first, &by);
                    adjoints[of].value += second * dot(&by.slope, &steps[of].0.slope);
                }
                Step::Product(a, b) => {
                    for (own, other) in [(a, &steps[b].0), (b, &steps[a].0)] {
                        adjoints[own].add(other.value, &by);
                        adjoints[own].value += dot(&by.slope, &other.slope);
                    }
                }
            }
        }
        by_point
    }

    /// The tangent of every step, from those of the terms and of the point.
    pub fn push_forward(
        &self,
        formula: &Formula,
        (terms, point): (&Terms<f64, N>, &[f64; N]),
        (moved_terms, moved_point): (&Terms<Lanes, N>, &[Lanes; N]),
        tangents: &mut Vec<Jet<Lanes, N>>,
    ) {
        tangents.clear();
        for (step, &(_, Local { first, second, by_sd })) in formula.steps.iter().zip(&self.steps) {
            let next = match *step {
                Step::Line(term) | Step::Floored(term) => {
                    let (loadings, moved) = (&terms[term].loadings, &moved_terms[term]);
                    let line =
                        moved.constant + mix(&moved.loadings, point) + mix(moved_point, loadings);
                    let of_first = line * second + moved.sd * by_sd[1];
                    Jet {
                        value: line * first + moved.sd * by_sd[0],
                        slope: from_fn(|i| of_first * loadings[i] + moved.loadings[i] * first),
                    }
                }
                Step::Sum(_, ref parts) => {
                    let mut sum = Jet { value: Lanes::ZERO, slope: [Lanes::ZERO; N] };
                    for &(node, weight) in &formula.parts[parts.clone()] {
                        let Jet { value, slope } = &tangents[node];
                        sum.value += *value * weight;
                        sum.slope.iter_mut().zip(slope).for_each(|(sum, &g)| *sum += g * weight);
                    }
                    sum
                }
                Step::Map(_, of) => {
                    let (Jet { value, slope }, own) = (tangents[of], &self.at(of).slope);
                    let slope = from_fn(|i| value * (second * own[i]) + slope[i] * first);
                    Jet { value: value * first, slope }
                }
                Step::Product(a, b) => {
                    let (da, db, a, b) = (&tangents[a], &tangents[b], self.at(a), self.at(b));
                    let slope = from_fn(|i| {
                        let by_values = da.value * b.slope[i] + db.value * a.slope[i];
                        by_values + da.slope[i] * b.value + db.slope[i] * a.value
                    });
                    Jet { value: da.value * b.value + db.value * a.value, slope }
                }
            };
            tangents.push(next);
        }
    }
}
