//! The vector of [moments](super) over any span: a series over a short one, and then sums of spans.

use super::layout::Layout;
use crate::math::process::{Linear, Process};
use crate::math::tape::flow::flow;
use crate::math::tape::{Tape, Var};

/// The series is summed where the norm of speed times span is below this.
const SHORT_SPAN: f64 = 0.25;

/// A process without jumps, and the rates whose integrals are wanted.
pub(super) struct Spans<'a> {
    pub process: &'a Process,
    pub rates: &'a [Linear],
}

impl Spans<'_> {
    pub fn layout(&self) -> Layout {
        Layout { size: self.process.size(), roots: self.process.roots.len() }
    }

    pub fn over(&self, span: f64) -> Vec<Var> {
        let reach = self.process.speed.norm() * span;
        let doublings = (reach / SHORT_SPAN).log2().ceil().clamp(0.0, 1000.0) as i32;
        let short = self.series(span * 0.5f64.powi(doublings));
        (0..doublings).fold(short, |law, _| self.joined(&law, &law))
    }

    /// For ascending `spans`. Each extends the one before it, and on a usual grid of
    /// maturities or time steps the extension is already known.
    pub fn over_each(&self, spans: &[f64]) -> Vec<Vec<Var>> {
        let mut laws: Vec<Vec<Var>> = Vec::with_capacity(spans.len());
        for (i, &span) in spans.iter().enumerate() {
            let is_sum = |a: usize, b: usize| (spans[a] + spans[b] - span).abs() <= 4e-16 * span;
            let mut recent = (i.saturating_sub(2)..i).rev();
            let parts = recent.find_map(|a| (0..=a).find(|&b| is_sum(a, b)).map(|b| (a, b)));
            laws.push(match (parts, laws.last()) {
                (Some((a, b)), _) => self.joined(&laws[a], &laws[b]),
                (None, Some(last)) => self.joined(last, &self.over(span - spans[i - 1])),
                (None, None) => self.over(span),
            });
        }
        laws
    }

    fn series(&self, span: f64) -> Vec<Var> {
        let (Self { process, rates }, at) = (self, self.layout());
        let mut start = vec![0.0; at.integral(rates.len())];
        start[Layout::ONE] = 1.0;
        (0..at.size).for_each(|i| start[at.transition(i, i)] = 1.0);
        // A Gaussian covariance starts at order 1 of the series; the variance of an integral, and
        // the covariance of a root that starts at zero with what it feeds, at order 3.
        let lead = if rates.is_empty() && process.roots.is_empty() { 1 } else { 3 };
        let order = lead + terms_needed(2.0 * process.speed.norm() * span);
        flow(at.equations(process, rates), &start, span, order)
    }

    /// Over the span of `a` followed by that of `b`.
    fn joined(&self, a: &[Var], b: &[Var]) -> Vec<Var> {
        let (at, roots, n) = (self.layout(), &self.process.roots, self.process.size());
        // The entries beyond the moments are working space.
        let (mut z, spare) = (vec![Var::ZERO; a.len() + n], a.len());
        Tape::with_recording(|tape| {
            let later = |i: usize| &b[at.transition(i, 0)..][..n];
            for i in 0..n {
                z[at.shift(i)] = tape.sum([b[at.shift(i)]], n, |k| (later(i)[k], a[at.shift(k)]));
                for j in 0..n {
                    z[at.transition(i, j)] =
                        tape.sum([], n, |k| (later(i)[k], a[at.transition(k, j)]));
                }
            }
            for m in 0..=roots.len() {
                // What the first span leaves of each root: its shift, or its share of root `m`.
                let left = |r: usize| match m {
                    0 => a[at.shift(roots[r].factor)],
                    _ => a[at.transition(roots[r].factor, roots[m - 1].factor)],
                };
                for i in 0..n {
                    for j in 0..n {
                        z[spare + j] =
                            tape.sum([], n, |k| (later(i)[k], a[at.covariance(m, k, j)]));
                    }
                    for j in 0..=i {
                        let mut own = if m == 0 { b[at.covariance(0, i, j)] } else { Var::ZERO };
                        if !roots.is_empty() {
                            own = tape.sum([own], roots.len(), |r| {
                                (left(r), b[at.covariance(r + 1, i, j)])
                            });
                        }
                        z[at.covariance(m, i, j)] =
                            tape.sum([own], n, |k| (z[spare + k], later(j)[k]));
                    }
                }
            }
            for rate in 0..self.rates.len() {
                let [constant, variance, loadings, joint] = at.parts_of_integral(rate);
                let second = &b[loadings..][..n];
                for i in 0..n {
                    z[loadings + i] =
                        tape.sum([a[loadings + i]], n, |k| (second[k], a[at.transition(k, i)]));
                    z[spare + i] =
                        tape.sum([a[joint + i]], n, |k| (second[k], a[at.covariance(0, i, k)]));
                }
                for i in 0..n {
                    z[joint + i] = tape.sum([b[joint + i]], n, |k| (later(i)[k], z[spare + k]));
                }
                z[constant] =
                    tape.sum([a[constant], b[constant]], n, |k| (second[k], a[at.shift(k)]));
                let crossed =
                    tape.sum([a[variance], b[variance]], n, |k| (second[k], a[joint + k]));
                z[variance] = tape.sum([crossed], n, |k| (second[k], z[spare + k]));
            }
        });
        z.truncate(spare);
        z
    }
}

/// The first order at which the exponential series of `x` falls below rounding error.
fn terms_needed(x: f64) -> u32 {
    let mut term = 1.0;
    (1..20)
        .find(|&order| {
            term *= x / f64::from(order + 1);
            term < 1e-16
        })
        .unwrap_or(20)
}
