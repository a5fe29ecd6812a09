//! The solution of linear equations `z' = L z` over a short span `t`, as one operation on the tape.
//!
//! Horner's rule sums the Taylor series of `exp(L t) z(0)`, from the last order `n` down to the first:
//!
//! ```text
//! z ← z(0) + (t / n) L z.
//! ```
//!
//! `L` is a list of its entries. Those that only ever meet a zero are dropped, so the work follows the
//! pattern of the model and not its size.

use super::{CONSTANT, Edge, Tape, Var};

/// One entry of `L`: `z[target]'` has the term `weight z[source]`.
#[derive(Clone, Copy)]
pub(crate) struct Inflow {
    pub target: usize,
    pub source: usize,
    pub weight: Var,
}

/// What an unknown can be at other values of the inputs.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Range {
    Zero,
    Constant,
    Variable,
}

fn ranges(inflows: &[Inflow], start: &[f64]) -> Vec<Range> {
    let first = |&z: &f64| if z == 0.0 { Range::Zero } else { Range::Constant };
    let (mut ranges, mut has_grown): (Vec<Range>, _) = (start.iter().map(first).collect(), true);
    while std::mem::take(&mut has_grown) {
        for &Inflow { target, source, weight } in inflows {
            let passed = match ranges[source] {
                Range::Constant if weight.node != CONSTANT => Range::Variable,
                range => range,
            };
            if passed > ranges[target] {
                (ranges[target], has_grown) = (passed, true);
            }
        }
    }
    ranges
}

/// `z(span)`, with the series cut after this order.
pub(crate) fn flow(mut inflows: Vec<Inflow>, start: &[f64], span: f64, order: u32) -> Vec<Var> {
    let ranges = ranges(&inflows, start);
    inflows.retain(|inflow| ranges[inflow.source] != Range::Zero);

    // Each step gives the variable unknowns new nodes, in this order.
    let (mut places, mut count) = (vec![0; start.len()], 0);
    for k in (0..start.len()).filter(|&k| ranges[k] == Range::Variable) {
        (places[k], count) = (count, count + 1);
    }
    let (mut carried, mut weighted) =
        (Vec::with_capacity(inflows.len()), Vec::with_capacity(inflows.len()));
    for &Inflow { target, source, weight } in &inflows {
        if ranges[source] == Range::Variable {
            carried.push(Edge {
                result: places[target],
                operand: places[source],
                weight: weight.value,
            });
        }
        if weight.node != CONSTANT {
            weighted.push((
                Edge { result: places[target], operand: weight.node, weight: weight.slope },
                source,
            ));
        }
    }

    let (mut values, mut next) = (start.to_vec(), start.to_vec());
    Tape::with_recording(|tape| {
        let mut first = 0;
        for n in (1..=order).rev() {
            let (step, earlier) = (span / f64::from(n), first);
            first = tape.nodes + 1;
            tape.nodes += count;
            if n < order {
                tape.edges.extend(carried.iter().map(|edge| Edge {
                    result: first + edge.result,
                    operand: earlier + edge.operand,
                    weight: step * edge.weight,
                }));
            }
            tape.edges.extend(weighted.iter().map(|&(edge, source)| Edge {
                result: first + edge.result,
                weight: step * edge.weight * values[source],
                ..edge
            }));
            next.fill(0.0);
            for inflow in &inflows {
                next[inflow.target] += inflow.weight.value * values[inflow.source];
            }
            for ((value, start), slope) in values.iter_mut().zip(start).zip(&next) {
                *value = start + step * slope;
            }
        }
        let result = |k: usize| match ranges[k] {
            Range::Variable => Var { value: values[k], slope: 1.0, node: first + places[k] },
            _ => Var::constant(values[k]),
        };
        (0..start.len()).map(result).collect()
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_near;

    #[test]
    fn matches_a_rotation_and_its_derivatives() {
        // z0 = exp(a t) cos(b t) and z1 = exp(a t) sin(b t); z2 stays zero, and z3 = exp(t).
        let (mut tape, span) = (Tape::default(), 0.2);
        let z = tape.record(&[0.0, 1.5], |x| {
            let entries = [
                (0, 0, x[0]),
                (0, 1, -x[1]),
                (1, 0, x[1]),
                (1, 1, x[0]),
                (0, 2, x[1]),
                (3, 3, Var::ONE),
            ];
            let inflows = entries.map(|(target, source, weight)| Inflow { target, source, weight });
            flow(inflows.into(), &[1.0, 0.0, 0.0, 1.0], span, 16)
        });
        let (sine, cosine) = (1.5 * span).sin_cos();
        let mut gradient = [0.0; 2];
        tape.pull_back(&z, &[0.0, 1.0, 5.0, 7.0], &mut gradient);
        assert_near(z[0].value(), cosine, 1e-15);
        assert_near(z[3].value(), span.exp(), 1e-15);
        assert_near(gradient[0], span * sine, 1e-15);
        assert_near(gradient[1], span * cosine, 1e-15);
        assert!(z[2].is_zero());
    }
}
