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

use super::algebra::{add_scaled, dot};
use super::state_space::TermEquation;
use crate::math::censored::Censored;
use crate::math::formula::{Formula, Node, Step};
use crate::math::lanes::vector::Simd;
use crate::math::lanes::{Lanes, array, vectorised};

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

impl<const N: usize> Jet<Lanes, N> {
    #[inline(always)]
    fn add(&mut self, simd: impl Simd, scale: f64, other: &Self) {
        self.value += simd.of(other.value) * scale;
        for i in 0..N {
            self.slope[i] += simd.of(other.slope[i]) * scale;
        }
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
    steps: Vec<Jet<f64, N>>,
    /// Of the steps that are functions of one argument.
    locals: Vec<Local>,
    adjoints: Vec<Jet<f64, N>>,
}

impl<const N: usize> Jets<N> {
    #[inline(always)]
    pub fn at(&self, node: Node) -> &Jet<f64, N> {
        &self.steps[node]
    }

    #[inline(never)]
    pub fn run(&mut self, formula: &Formula, terms: &Terms<f64, N>, floor: f64, point: &[f64; N]) {
        self.steps.resize(formula.steps.len(), Jet::<f64, N>::ZERO);
        self.locals.resize(formula.steps.len(), STRAIGHT);
        let (steps, locals) = (self.steps.as_mut_slice(), self.locals.as_mut_slice());
        vectorised(
            #[inline(always)]
            || {
                for (node, (step, local)) in formula.steps.iter().zip(locals).enumerate() {
                    match *step {
                        Step::Line(term) => {
                            let TermEquation { constant, loadings, .. } = terms[term];
                            steps[node] =
                                Jet { value: constant + dot(&loadings, point), slope: loadings };
                            *local = STRAIGHT;
                        }
                        Step::Floored(term) => {
                            let TermEquation { constant, sd, loadings } = terms[term];
                            let Censored { mean, chance, density, z } =
                                Censored::new(constant + dot(&loadings, point) - floor, sd);
                            let second = density / sd;
                            steps[node] =
                                Jet { value: floor + mean, slope: array(|i| loadings[i] * chance) };
                            *local = Local { first: chance, second, by_sd: [density, -second * z] };
                        }
                        Step::Sum(constant, ref parts) => {
                            let mut sum = Jet { value: constant, slope: [0.0; N] };
                            for &(part, weight) in &formula.parts[parts.clone()] {
                                sum.add(weight, &steps[part]);
                            }
                            steps[node] = sum;
                        }
                        Step::Map(function, of) => {
                            let [value, first, second] = function.at(steps[of].value);
                            steps[node] =
                                Jet { value, slope: array(|i| steps[of].slope[i] * first) };
                            *local = Local { first, second, ..STRAIGHT };
                        }
                        Step::Product(a, b) => {
                            let (a, b) = (steps[a], steps[b]);
                            let slope = array(|i| a.value * b.slope[i] + b.value * a.slope[i]);
                            steps[node] = Jet { value: a.value * b.value, slope };
                        }
                    }
                }
            },
        );
    }

    /// From the adjoints of the outputs, adds to those of the terms and gives that of the point.
    pub fn pull_back(
        &mut self,
        formula: &Formula,
        (terms, point): (&Terms<f64, N>, &[f64; N]),
        by_outputs: impl Iterator<Item = Jet<f64, N>>,
        by_terms: &mut Terms<f64, N>,
    ) -> [f64; N] {
        self.adjoints.clear();
        self.adjoints.resize(self.steps.len(), Jet::<f64, N>::ZERO);
        let (steps, locals, adjoints) = (&self.steps[..], &self.locals[..], &mut self.adjoints[..]);
        formula.outputs.iter().zip(by_outputs).for_each(|(&node, by)| adjoints[node].add(1.0, &by));
        vectorised(
            #[inline(always)]
            || {
                let mut by_point = [0.0; N];
                for (node, (step, local)) in formula.steps.iter().zip(locals).enumerate().rev() {
                    let (by, Local { first, second, by_sd }) = (adjoints[node], *local);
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
                            adjoints[of].value += second * dot(&by.slope, &steps[of].slope);
                        }
                        Step::Product(a, b) => {
                            for (own, other) in [(a, &steps[b]), (b, &steps[a])] {
                                adjoints[own].add(other.value, &by);
                                adjoints[own].value += dot(&by.slope, &other.slope);
                            }
                        }
                    }
                }
                by_point
            },
        )
    }

    /// The tangent of every step, from those of the terms and of the point.
    #[inline(always)]
    pub fn push_forward(
        &self,
        simd: impl Simd,
        formula: &Formula,
        (terms, point): (&Terms<f64, N>, &[f64; N]),
        (moved_terms, moved_point): (&Terms<Lanes, N>, &[Lanes; N]),
        tangents: &mut Vec<Jet<Lanes, N>>,
    ) {
        let none = Jet { value: Lanes::ZERO, slope: [Lanes::ZERO; N] };
        tangents.resize(formula.steps.len(), none);
        for (node, step) in formula.steps.iter().enumerate() {
            let (mut next, Local { first, second, by_sd }) = (none, self.locals[node]);
            match *step {
                Step::Line(term) | Step::Floored(term) => {
                    let (loadings, moved) = (&terms[term].loadings, &moved_terms[term]);
                    let line = simd.mix(&moved.loadings, point)
                        + simd.mix(moved_point, loadings)
                        + moved.constant;
                    let of_first = line * second + simd.of(moved.sd) * by_sd[1];
                    next.value = (line * first + simd.of(moved.sd) * by_sd[0]).0;
                    for (i, slope) in next.slope.iter_mut().enumerate() {
                        *slope = (of_first * loadings[i] + simd.of(moved.loadings[i]) * first).0;
                    }
                }
                Step::Sum(_, ref parts) => {
                    for &(part, weight) in &formula.parts[parts.clone()] {
                        next.add(simd, weight, &tangents[part]);
                    }
                }
                Step::Map(_, of) => {
                    next.add(simd, first, &tangents[of]);
                    for (slope, own) in next.slope.iter_mut().zip(self.at(of).slope) {
                        *slope += simd.of(tangents[of].value) * (second * own);
                    }
                }
                Step::Product(a, b) => {
                    for (moved, other) in [(&tangents[a], self.at(b)), (&tangents[b], self.at(a))] {
                        next.add(simd, other.value, moved);
                        for (slope, own) in next.slope.iter_mut().zip(other.slope) {
                            *slope += simd.of(moved.value) * own;
                        }
                    }
                }
            }
            tangents[node] = next;
        }
    }
}
