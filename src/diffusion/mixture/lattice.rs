//! Jumps of one size: the components lie at its multiples, and each term follows from its
//! neighbour by two products. A shock then costs one exponential.

use super::posterior::{DEPTH, MAX_JUMPS, Posterior, TOO_MANY};
use crate::diffusion::reverting::Reverting;
use crate::error::{Result, ensure};
use crate::math::lanes::{LANES, Lanes, array, vectorised};

/// `exp(-DEPTH)`.
const NEGLIGIBLE: f64 = 2e-16;

/// So many lanes' worth of shocks go through each loop.
const BATCH: usize = 32;

pub(super) struct Lattice {
    size: f64,
    precision: f64,
    /// For net counts from `-centre` to `centre`.
    rungs: Vec<Rung>,
    centre: usize,
}

#[derive(Clone, Copy)]
struct Rung {
    /// The net count, and the mean number of jumps given it.
    net: f64,
    jumps: f64,
    log_weight: f64,
    /// The next term is this one times `exp(shock * size * precision - hurdle)`.
    hurdle: f64,
    /// How much that factor falls from one rung to the next, in either direction.
    fall: f64,
    /// The rungs below and above that can matter when this one has the largest term.
    window: [usize; 2],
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
    pub fn new(law: &Reverting, rate: f64, precision: f64, reach: f64) -> Result<Self> {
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
            let fall = (before - hurdle).exp();
            upper.push(Rung {
                net,
                jumps: here.1,
                log_weight: here.0,
                hurdle,
                fall,
                window: [0; 2],
            });
            depth += (before - reach * slope).max(0.0) * net.min(1.0);
            here = next;
        }
        let lower = upper.windows(2).rev().map(|pair| Rung {
            net: -pair[1].net,
            hurdle: -pair[0].hurdle,
            ..pair[1]
        });
        let (mut rungs, centre): (Vec<Rung>, _) =
            (lower.chain(upper.iter().copied()).collect(), upper.len() - 1);
        for top in centre..rungs.len() {
            rungs[top].window = [width(rungs[..top].iter().rev()), width(rungs[top + 1..].iter())];
        }
        Ok(Self { size, precision, rungs, centre })
    }

    /// Shocks whose largest term is on the same rung take the same walk, a few at a time.
    pub fn extend(&self, shocks: &[f64], found: &mut Vec<Posterior>) {
        let (slope, upper) = (self.size * self.precision, &self.rungs[self.centre..]);
        let mut by_top = vec![Vec::new(); upper.len()];
        by_top[0].reserve(shocks.len());
        for (row, shock) in shocks.iter().enumerate() {
            let push = shock.abs() * slope;
            let mut top = usize::from(push > upper[0].hurdle);
            while push > upper[top].hurdle && top + 1 < upper.len() {
                top += 1;
            }
            by_top[top].push(row);
        }
        let first = found.len();
        found.resize(first + shocks.len(), Posterior::default());
        let mut figures = [[Lanes::ZERO; 6]; BATCH];
        for (top, rows) in (self.centre..).zip(&by_top) {
            for rows in rows.chunks(LANES * BATCH) {
                // The processor overlaps the work on neighbours best in short loops.
                for (own, rows) in figures.iter_mut().zip(rows.chunks(LANES)) {
                    own[0] = Lanes::from_fn(|k| shocks[rows[k.min(rows.len() - 1)]]);
                }
                let (figures, hurdle) =
                    (&mut figures[..rows.len().div_ceil(LANES)], self.rungs[top].hurdle);
                vectorised(
                    #[inline(always)]
                    || {
                        for [shocks, rising, ..] in &mut *figures {
                            *rising = (shocks.map(f64::abs) * slope - hurdle).exp();
                        }
                        for own in &mut *figures {
                            *own = self.given(own[0], top, own[1]);
                        }
                    },
                );
                for (own, rows) in figures.iter().zip(rows.chunks(LANES)) {
                    for (k, row) in rows.iter().enumerate() {
                        let [peak, total, error, error_squared, jumps, by_size] =
                            array(|i| own[i].0[k]);
                        let by_size = [by_size, 0.0];
                        found[first + row] =
                            Posterior { peak, total, error, error_squared, jumps, by_size };
                    }
                }
            }
        }
    }

    /// The fields of a [`Posterior`]. `top` has the largest term, and the next is `rising` times that.
    /// The law is symmetric, so the sum is that of the shock's size.
    #[inline(always)]
    fn given(&self, shocks: Lanes, top: usize, rising: Lanes) -> [Lanes; 6] {
        let (size, distance, peak) = (self.size, shocks.map(f64::abs), &self.rungs[top]);
        let (push, one) = (distance * (size * self.precision), Lanes::splat(1.0));
        let falling = match peak.fall > 1e-200 {
            true => Lanes::splat(peak.fall) / rising,
            false => (-push + self.rungs[top - 1].hurdle).exp(),
        };
        let ([below, above], mut sums) = (peak.window, [Lanes::ZERO; 4]);
        walk(std::iter::once(peak), one, &mut sums);
        walk(self.rungs[top + 1..][..above].iter(), rising, &mut sums);
        walk(self.rungs[top - below..top].iter().rev(), falling, &mut sums);
        let (total, share) = (sums[0], one / sums[0]);
        let (net, net_squared, jumps) = (sums[1] * share, sums[2] * share, sums[3] * share);
        let (gap, error) = (distance - peak.net * size, distance - net * size);
        let by_size = distance * net - net_squared * size;
        let (height, signs) =
            (gap * gap * (-0.5 * self.precision) + peak.log_weight, one.zip(shocks, f64::copysign));
        [height, total, error * signs, distance * error - by_size * size, jumps, by_size]
    }
}

/// How many of the rungs on one side can matter: the first at most equals the largest term.
fn width<'a>(rungs: impl Iterator<Item = &'a Rung>) -> usize {
    let (mut term, mut factor) = (1.0, 1.0);
    let matters = |rung: &&Rung| {
        let own = term;
        factor *= rung.fall;
        term *= factor;
        own > NEGLIGIBLE
    };
    rungs.take_while(matters).count()
}

/// Adds the terms of rungs that lead away from the largest, of which the first is `factor` times
/// that: by themselves, and times the net count, its square and the number of jumps.
#[inline(always)]
fn walk<'a>(rungs: impl Iterator<Item = &'a Rung>, mut factor: Lanes, sums: &mut [Lanes; 4]) {
    let mut term = factor;
    for rung in rungs {
        sums[0] += term;
        sums[1] += term * rung.net;
        sums[2] += term * rung.net * rung.net;
        sums[3] += term * rung.jumps;
        factor = factor * rung.fall;
        term = term * factor;
    }
}
