//! The law of one step's shock: a normal variable plus a Poisson number of jumps.
//!
//! The sum over the number of jumps is not cut at a fixed count: it leaves out only terms that
//! change no digit.

use wide::f64x4;

use super::reverting::Reverting;
use crate::error::{Result, ensure};

/// A term this far below the largest, in logs, is dropped.
const DEPTH: f64 = 36.0;
const NEGLIGIBLE: f64 = 2e-16;

/// Jumps in one direction, and components in all.
const MAX_JUMPS: usize = 20_000;
const MAX_COMPONENTS: usize = 1_000_000;
const TOO_MANY: &str = "one step of the sample would take too many jumps";

/// With more same-sign jumps than this in a step, the weights have a valley at zero that would
/// end the walk along a [`Lattice`].
const SHALLOW_VALLEY: f64 = 10.0;

/// The density of a shock is `exp(peak) * total / sqrt(2 pi variance)`. The rest are means given
/// the shock, in which `error` is its normal part.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Posterior {
    pub peak: f64,
    /// At least 1.
    pub total: f64,
    pub error: f64,
    pub error_squared: f64,
    pub jumps: f64,
    /// The error times the number of up jumps, and times minus the number of down jumps. Where
    /// the sizes are one parameter, only the sum of the two has a meaning.
    pub by_size: [f64; 2],
}

pub(super) enum Mixture {
    Normal { precision: f64 },
    Lattice(Lattice),
    Components(Components),
}

impl Mixture {
    /// `reach` is the largest size of a shock that will be asked about.
    pub fn new(law: &Reverting, asymmetric: bool, time: f64, reach: f64) -> Result<Self> {
        let (rate, precision) = (law.intensity * time, law.variance(time).recip());
        ensure!(rate < MAX_JUMPS as f64 / 2.0, "{TOO_MANY}");
        Ok(if rate == 0.0 {
            Self::Normal { precision }
        } else if asymmetric || law.same_sign && rate > SHALLOW_VALLEY {
            Self::Components(Components::new(law, rate, precision, reach)?)
        } else {
            Self::Lattice(Lattice::new(law, rate, precision, reach)?)
        })
    }

    #[inline]
    pub fn given(&self, shock: f64) -> Posterior {
        match self {
            Self::Normal { precision } => Posterior {
                peak: -0.5 * shock * shock * precision,
                total: 1.0,
                error: shock,
                error_squared: shock * shock,
                ..Posterior::default()
            },
            Self::Lattice(lattice) => lattice.given(shock),
            Self::Components(components) => components.given(shock),
        }
    }
}

/// Jumps of one size: the components lie at its multiples, and each term follows from its
/// neighbour by two products. A shock then costs one exponential.
pub(super) struct Lattice {
    size: f64,
    precision: f64,
    /// For net counts from `-centre` to `centre`.
    rungs: Vec<Rung>,
    centre: usize,
}

#[derive(Clone, Copy)]
struct Rung {
    /// 1, the net count, its square, and the mean number of jumps given the net count.
    moments: f64x4,
    log_weight: f64,
    /// The next term is this one times `exp(shock * size * precision - hurdle)`.
    hurdle: f64,
    /// How much that factor falls from one rung to the next, in either direction.
    fall: f64,
}

/// The log of the sum, over the pairs of jumps that cancel, of their weight relative to none; and
/// the mean number of such pairs.
fn cancelling_pairs(rate: f64, net: f64) -> (f64, f64) {
    let (mut term, mut total, mut weighted, mut log_scale, mut pairs) = (1.0, 1.0, 0.0, 0.0, 0.0);
    while term > NEGLIGIBLE * total {
        pairs += 1.0;
        term *= rate * rate / (4.0 * pairs * (net + pairs));
        total += term;
        weighted += pairs * term;
        if total > 1e200 {
            log_scale += f64::ln(total);
            (term, weighted, total) = (term / total, weighted / total, 1.0);
        }
    }
    (log_scale + total.ln(), weighted / total)
}

impl Lattice {
    fn new(law: &Reverting, rate: f64, precision: f64, reach: f64) -> Result<Self> {
        let (size, slope) = (law.up, law.up * precision);
        let mut poisson = -rate;
        let mut weigh = |net: f64| {
            if net > 0.0 {
                poisson += (rate / if law.same_sign { net.max(2.0) } else { 2.0 * net }).ln();
            }
            let (extra, pairs) =
                if law.same_sign { (0.0, 0.0) } else { cancelling_pairs(rate, net) };
            (poisson + extra, net + 2.0 * pairs)
        };
        let (mut upper, mut here, mut depth) = (Vec::<Rung>::new(), weigh(0.0), 0.0);
        while depth < DEPTH || upper.len() < 2 {
            ensure!(upper.len() < MAX_JUMPS, "{TOO_MANY}");
            let net = upper.len() as f64;
            let next = weigh(net + 1.0);
            let hurdle = (net + 0.5) * size * slope + here.0 - next.0;
            let before = upper.last().map_or(-hurdle, |rung| rung.hurdle);
            let moments = [1.0, net, net * net, here.1].into();
            upper.push(Rung { moments, log_weight: here.0, hurdle, fall: (before - hurdle).exp() });
            depth += (before - reach * slope).max(0.0) * net.min(1.0);
            here = next;
        }
        let mirror = f64x4::from([1.0, -1.0, 1.0, 1.0]);
        let lower = upper.windows(2).rev().map(|pair| Rung {
            moments: pair[1].moments * mirror,
            hurdle: -pair[0].hurdle,
            ..pair[1]
        });
        let rungs = lower.chain(upper.iter().copied()).collect();
        Ok(Self { size, precision, rungs, centre: upper.len() - 1 })
    }

    #[inline]
    fn given(&self, shock: f64) -> Posterior {
        let (size, distance) = (self.size, shock.abs());
        let push = distance * size * self.precision;
        let mut top = self.centre;
        while push > self.rungs[top].hurdle && top + 1 < self.rungs.len() {
            top += 1;
        }
        let peak = &self.rungs[top];
        let rising = (push - peak.hurdle).exp();
        let falling = if peak.fall > 1e-200 && rising > 1e-200 {
            peak.fall / rising
        } else {
            (self.rungs[top - 1].hurdle - push).exp()
        };
        let sums = peak.moments
            + walk(self.rungs[top + 1..].iter(), rising)
            + walk(self.rungs[..top].iter().rev(), falling);
        let total = sums.to_array()[0];
        let [_, net, net_squared, jumps] = (sums * total.recip()).to_array();
        let (gap, error) = (distance - (top - self.centre) as f64 * size, distance - size * net);
        let by_size = distance * net - size * net_squared;
        Posterior {
            peak: peak.log_weight - 0.5 * gap * gap * self.precision,
            total,
            error: error * shock.signum(),
            error_squared: distance * error - size * by_size,
            jumps,
            by_size: [by_size, 0.0],
        }
    }
}

/// The moments of the rungs on one side of the largest term, weighted relative to it.
#[inline]
fn walk<'a>(rungs: impl Iterator<Item = &'a Rung>, mut factor: f64) -> f64x4 {
    let (mut sums, mut term) = (f64x4::ZERO, factor);
    for rung in rungs {
        sums += rung.moments * term;
        factor *= rung.fall;
        term *= factor;
        if term < NEGLIGIBLE {
            break;
        }
    }
    sums
}

/// Any jumps: one component for each number of up and of down jumps, by ascending position.
pub(super) struct Components {
    precision: f64,
    list: Vec<Component>,
    heaviest: Component,
}

#[derive(Clone, Copy)]
struct Component {
    position: f64,
    log_weight: f64,
    ups: f64,
    downs: f64,
}

/// Poisson's log weights, for every count that matters to a shock of up to `reach`.
fn log_weights(rate: f64, size: f64, precision: f64, reach: f64) -> Result<Vec<f64>> {
    let (mut weights, mut weight, mut best) = (Vec::new(), -rate, f64::NEG_INFINITY);
    loop {
        let count = weights.len() as f64;
        let term = weight - 0.5 * (reach - count * size).max(0.0).powi(2) * precision;
        if term < best - DEPTH {
            return Ok(weights);
        }
        ensure!(weights.len() < MAX_JUMPS, "{TOO_MANY}");
        weights.push(weight);
        (best, weight) = (best.max(term), weight + (rate / (count + 1.0)).ln());
    }
}

impl Components {
    pub(super) fn new(law: &Reverting, rate: f64, precision: f64, reach: f64) -> Result<Self> {
        let component = |ups: usize, downs: usize, log_weight: f64| {
            let (ups, downs) = (ups as f64, downs as f64);
            Component { position: ups * law.up - downs * law.down, log_weight, ups, downs }
        };
        let mut list = Vec::new();
        if law.same_sign {
            let side = |size: f64| log_weights(rate, size, precision, reach);
            let halved = |(count, weight): (usize, f64)| (count, weight - std::f64::consts::LN_2);
            let some = |weights: Vec<f64>| weights.into_iter().enumerate().skip(1).map(halved);
            list.push(component(0, 0, -rate));
            list.extend(some(side(law.up)?).map(|(count, weight)| component(count, 0, weight)));
            list.extend(some(side(law.down)?).map(|(count, weight)| component(0, count, weight)));
        } else {
            // Each side must also make up for the jumps that the other side is likely to have.
            let likely = rate / 2.0 + 3.0 * (rate / 2.0).sqrt();
            let side =
                |size, other: f64| log_weights(rate / 2.0, size, precision, reach + likely * other);
            let (ups, downs) = (side(law.up, law.down)?, side(law.down, law.up)?);
            ensure!(ups.len() * downs.len() <= MAX_COMPONENTS, "{TOO_MANY}");
            for (i, up) in ups.iter().enumerate() {
                list.extend(downs.iter().enumerate().map(|(j, down)| component(i, j, up + down)));
            }
        }
        list.sort_by(|a, b| a.position.total_cmp(&b.position));
        let heavier =
            |a: Component, &b: &Component| if b.log_weight > a.log_weight { b } else { a };
        Ok(Self { precision, heaviest: list.iter().fold(list[0], heavier), list })
    }

    pub(super) fn given(&self, shock: f64) -> Posterior {
        let exponent =
            |c: &Component| c.log_weight - 0.5 * (shock - c.position).powi(2) * self.precision;
        // Further away, even the heaviest weight could not come near the heaviest's own term.
        let radius =
            ((shock - self.heaviest.position).powi(2) + 2.0 * DEPTH / self.precision).sqrt();
        let edge = |position: f64| self.list.partition_point(|c| c.position < position);
        let near = &self.list[edge(shock - radius * 1.001)..edge(shock + radius * 1.001)];
        let peak =
            near.iter().map(exponent).fold(f64::NEG_INFINITY, |a, b| if b > a { b } else { a });
        let mut sums = [0.0; 6];
        for component in near.iter().filter(|component| exponent(component) > peak - DEPTH) {
            let (term, error) = ((exponent(component) - peak).exp(), shock - component.position);
            let Component { ups, downs, .. } = component;
            let moments = [1.0, error, error * error, ups + downs, ups * error, -downs * error];
            sums.iter_mut().zip(moments).for_each(|(sum, moment)| *sum += term * moment);
        }
        let [_, error, error_squared, jumps, up, down] = sums.map(|sum| sum / sums[0]);
        Posterior { peak, total: sums[0], error, error_squared, jumps, by_size: [up, down] }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(300))]
        #[test]
        fn the_lattice_agrees_with_the_plain_sum(
            log_rate in -9.0..2.3f64, log_size in -3.0..4.0f64, shock in -30.0..30.0f64, same_sign: bool,
        ) {
            let (rate, size) = (log_rate.exp(), log_size.exp());
            let law = Reverting { up: size, down: size, same_sign, ..Reverting::default() };
            let figures = |p: Posterior| {
                [p.peak + p.total.ln(), p.error, p.error_squared, p.jumps, p.by_size[0] + p.by_size[1]]
            };
            let fast = Lattice::new(&law, rate, 1.0, shock.abs()).unwrap().given(shock);
            let plain = Components::new(&law, rate, 1.0, shock.abs()).unwrap().given(shock);
            for (fast, plain) in figures(fast).into_iter().zip(figures(plain)) {
                prop_assert!((fast - plain).abs() < 1e-10 * (1.0 + plain.abs()), "{fast} {plain}");
            }
        }
    }
}
