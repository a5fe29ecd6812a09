//! Exact first derivatives of ordinary arithmetic (Griewank and Walther, 2008).
//!
//! Code written with [`Var`] computes plain values. Inside [`Tape::record`] it also leaves the
//! local derivative `w` of each result with respect to each operand. Two sweeps apply the chain
//! rule:
//!
//! ```text
//! forward:   tangent[result] += w tangent[operand],
//! reverse:   adjoint[operand] += w adjoint[result].
//! ```
//!
//! The reverse one gives a gradient at a cost that does not depend on the number of inputs.
//! Constants, and values that depend on one earlier result only, record nothing, so the zeros of a
//! restricted model are free.

pub(crate) mod flow;

use std::cell::RefCell;
use std::ops::{Add, Div, Mul, Neg, Sub};

use super::lanes::vector::{Simd, with_simd};
use super::lanes::{LANES, Lanes};

const CONSTANT: u32 = 0;

/// A number whose differential is `slope` times that of the tape's `node`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Var {
    value: f64,
    slope: f64,
    node: u32,
}

#[derive(Clone, Copy)]
struct Edge {
    result: u32,
    operand: u32,
    weight: f64,
}

/// The local derivatives of one evaluation. Nodes 1, 2, … are its inputs.
#[derive(Default)]
pub(crate) struct Tape {
    edges: Vec<Edge>,
    inputs: usize,
    nodes: u32,
}

thread_local! {
    static RECORDING: RefCell<Tape> = const { RefCell::new(Tape { edges: Vec::new(), inputs: 0, nodes: 0 }) };
}

impl Tape {
    /// Runs `work` on `point`, replacing what the tape held. `work` must stay on this thread.
    pub fn record<R>(&mut self, point: &[f64], work: impl FnOnce(&[Var]) -> R) -> R {
        let inputs: Vec<Var> =
            (1..).zip(point).map(|(node, &value)| Var { value, slope: 1.0, node }).collect();
        self.edges.clear();
        (self.inputs, self.nodes) = (inputs.len(), inputs.len() as u32);
        RECORDING.with_borrow_mut(|tape| std::mem::swap(tape, self));
        let result = work(&inputs);
        RECORDING.with_borrow_mut(|tape| std::mem::swap(tape, self));
        result
    }

    /// Lends the tape that is recording, for many [sums](Self::sum). `work` must not use the operators
    /// of [`Var`], which need it too.
    pub fn with_recording<R>(work: impl FnOnce(&mut Self) -> R) -> R {
        RECORDING.with_borrow_mut(work)
    }

    /// The terms, plus the products of `count` pairs.
    #[inline(always)]
    pub fn sum<const N: usize>(
        &mut self,
        terms: [Var; N],
        count: usize,
        pair: impl Fn(usize) -> (Var, Var),
    ) -> Var {
        let (result, before, mut value) = (self.nodes + 1, self.edges.len(), 0.0);
        let mut depend = |on: Var, derivative: f64| {
            if on.node != CONSTANT && derivative != 0.0 {
                self.edges.push(Edge { result, operand: on.node, weight: derivative * on.slope });
            }
        };
        for term in terms {
            value += term.value;
            depend(term, 1.0);
        }
        for k in 0..count {
            let (a, b) = pair(k);
            value += a.value * b.value;
            depend(a, b.value);
            depend(b, a.value);
        }
        if self.edges.len() == before {
            return Var::constant(value);
        }
        self.nodes = result;
        Var { value, slope: 1.0, node: result }
    }

    pub fn inputs(&self) -> usize {
        self.inputs
    }

    /// The gradient of the sum of `weights[i] * outputs[i]`.
    pub fn pull_back(&self, outputs: &[Var], weights: &[f64], gradient: &mut [f64]) {
        let mut adjoints = vec![0.0; self.nodes as usize + 1];
        for (output, weight) in outputs.iter().zip(weights) {
            adjoints[output.node as usize] += output.slope * weight;
        }
        for edge in self.edges.iter().rev() {
            adjoints[edge.operand as usize] += edge.weight * adjoints[edge.result as usize];
        }
        gradient.copy_from_slice(&adjoints[1..=gradient.len()]);
    }

    /// The derivatives of every output with respect to each of the first `inputs` inputs, in
    /// groups of [`LANES`] inputs.
    pub fn push_forward(&self, outputs: &[Var], inputs: usize) -> Vec<Vec<Lanes>> {
        self.push_forward_from(outputs, &(0..inputs).collect::<Vec<_>>())
    }

    /// The same for any inputs.
    pub fn push_forward_from(&self, outputs: &[Var], inputs: &[usize]) -> Vec<Vec<Lanes>> {
        let mut tangents = vec![Lanes::ZERO; self.nodes as usize + 1];
        let group = |inputs: &[usize]| {
            let nodes = tangents.as_mut_slice();
            nodes.fill(Lanes::ZERO);
            inputs.iter().enumerate().for_each(|(lane, input)| nodes[input + 1].0[lane] = 1.0);
            with_simd!(|simd| for edge in &self.edges {
                let change = simd.of(nodes[edge.operand as usize]) * edge.weight;
                nodes[edge.result as usize] += change;
            });
            outputs.iter().map(|out| nodes[out.node as usize] * out.slope).collect()
        };
        inputs.chunks(LANES).map(group).collect()
    }
}

/// A sum under construction. It takes a node of its own once its terms depend on two.
#[derive(Default)]
struct Sum {
    total: Var,
    owns_node: bool,
}

impl Sum {
    #[inline(always)]
    fn depend(&mut self, on: Var, derivative: f64) {
        let weight = derivative * on.slope;
        if on.node == CONSTANT || weight == 0.0 {
            return;
        }
        if self.total.node == CONSTANT || self.total.node == on.node {
            self.total.node = on.node;
            self.total.slope += weight;
        } else {
            self.record(on.node, weight);
        }
    }

    #[inline]
    fn record(&mut self, operand: u32, weight: f64) {
        RECORDING.with_borrow_mut(|tape| {
            if !self.owns_node {
                tape.nodes += 1;
                let Var { node, slope, .. } = self.total;
                tape.edges.push(Edge { result: tape.nodes, operand: node, weight: slope });
                (self.total.node, self.total.slope, self.owns_node) = (tape.nodes, 1.0, true);
            }
            tape.edges.push(Edge { result: self.total.node, operand, weight });
        });
    }
}

impl Var {
    pub const ZERO: Self = Self::constant(0.0);
    pub const ONE: Self = Self::constant(1.0);

    pub const fn constant(value: f64) -> Self {
        Self { value, slope: 0.0, node: CONSTANT }
    }

    pub fn value(self) -> f64 {
        self.value
    }

    /// Whether it is zero and stays so as the inputs move.
    pub fn is_zero(self) -> bool {
        self.value == 0.0 && (self.node == CONSTANT || self.slope == 0.0)
    }

    /// A function of it, with this value and derivative.
    #[inline]
    pub fn unary(self, value: f64, derivative: f64) -> Self {
        let mut sum = Sum::default();
        sum.depend(self, derivative);
        Self { value, ..sum.total }
    }

    #[inline]
    fn binary(self, other: Self, value: f64, derivatives: [f64; 2]) -> Self {
        let mut sum = Sum::default();
        sum.depend(self, derivatives[0]);
        sum.depend(other, derivatives[1]);
        Self { value, ..sum.total }
    }

    /// `self` plus the sum of the products.
    #[inline]
    pub fn plus_dot(self, pairs: impl IntoIterator<Item = (Self, Self)>) -> Self {
        let mut sum = Sum { total: self, owns_node: false };
        for (a, b) in pairs {
            sum.total.value += a.value * b.value;
            sum.depend(a, b.value);
            sum.depend(b, a.value);
        }
        sum.total
    }

    #[inline]
    pub fn dot(a: &[Self], b: &[Self]) -> Self {
        Self::ZERO.plus_dot(a.iter().copied().zip(b.iter().copied()))
    }

    pub fn exp(self) -> Self {
        let value = self.value.exp();
        self.unary(value, value)
    }

    pub fn ln(self) -> Self {
        self.unary(self.value.ln(), self.value.recip())
    }

    pub fn sqrt(self) -> Self {
        let value = self.value.sqrt();
        self.unary(value, 0.5 / value)
    }

    pub fn pow(self, exponent: Self) -> Self {
        let value = self.value.powf(exponent.value);
        let by_base = exponent.value * self.value.powf(exponent.value - 1.0);
        let by_exponent = if value == 0.0 { 0.0 } else { value * self.value.ln() };
        self.binary(exponent, value, [by_base, by_exponent])
    }
}

impl Add for Var {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        self.binary(other, self.value + other.value, [1.0, 1.0])
    }
}

impl Sub for Var {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        self.binary(other, self.value - other.value, [1.0, -1.0])
    }
}

impl Mul for Var {
    type Output = Self;
    #[inline]
    fn mul(self, other: Self) -> Self {
        self.binary(other, self.value * other.value, [other.value, self.value])
    }
}

impl Mul<f64> for Var {
    type Output = Self;
    #[inline]
    fn mul(self, factor: f64) -> Self {
        Self { value: self.value * factor, slope: self.slope * factor, node: self.node }
    }
}

impl Div for Var {
    type Output = Self;
    #[inline]
    fn div(self, other: Self) -> Self {
        let value = self.value / other.value;
        self.binary(other, value, [other.value.recip(), -value / other.value])
    }
}

impl Neg for Var {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        self * -1.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn outputs(x: &[Var]) -> Vec<Var> {
        let shared = x[0] * x[1] - x[2].exp() / x[0];
        vec![
            shared * shared + x[3].sqrt() * x[4].ln(),
            x[0].pow(x[1]) - shared.plus_dot([(x[4], x[4]), (shared, -x[0])]),
            Var::ONE,
        ]
    }

    #[test]
    fn both_sweeps_match_finite_differences() {
        let point = [1.3, 0.7, -0.4, 2.0, 0.6];
        let weights = [0.5, -2.0, 3.0];
        let mut tape = Tape::default();
        let recorded = tape.record(&point, outputs);
        let mut gradient = [0.0; 5];
        tape.pull_back(&recorded, &weights, &mut gradient);
        let tangents = tape.push_forward(&recorded, 5);

        for input in 0..5 {
            let at = |shift: f64| -> f64 {
                let mut moved = point.map(Var::constant);
                moved[input] = Var::constant(point[input] + shift);
                outputs(&moved).iter().zip(weights).map(|(y, w)| y.value() * w).sum()
            };
            let expected = (at(1e-6) - at(-1e-6)) / 2e-6;
            let group = tangents[input / LANES].iter().zip(weights);
            let forward: f64 = group.map(|(t, w)| t.0[input % LANES] * w).sum();
            assert!((gradient[input] - expected).abs() < 1e-7, "input {input}");
            assert!((forward - gradient[input]).abs() < 1e-13, "input {input}");
        }
    }

    #[test]
    fn a_value_of_zero_still_has_a_derivative() {
        let mut tape = Tape::default();
        let product = tape.record(&[0.0, 3.0], |x| x[0] * x[1]);
        let mut gradient = [0.0; 2];
        tape.pull_back(&[product], &[1.0], &mut gradient);
        assert_eq!(gradient, [3.0, 0.0]);
    }
}
