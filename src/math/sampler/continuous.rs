//! Steps of an affine process between its jumps.
//!
//! Gaussian factors take exact steps of any length. So does a square-root factor that stands alone,
//! whose law is noncentral chi-square (Cox, Ingersoll and Ross, 1985):
//!
//! ```text
//! X(t) = s Gamma(2c / σ² + Poisson(X(0) exp(-κt) / s)),   s = σ² (1 - exp(-κt)) / 2κ,
//! ```
//!
//! for the drift `c - κX`. The rest take short steps by a scheme of our own. Each factor is drawn
//! given those before it, with the exact conditional mean and covariance: from a normal law, or if
//! it is a square-root factor from the law above. So they stay non-negative and their means have no
//! bias.
//!
//! A step serves `N` paths at once: a state has an array for each factor.

use super::shocks::Shocks;
use crate::error::{Result, ensure};
use crate::math::lanes::array;
use crate::math::moments::Moments;
use crate::math::process::{Process, reachable};
use crate::math::random::NoncentralGamma;

/// A short step is at most a month, and at most this share of the time of the fastest reversion.
const SHORT_STEP: f64 = 0.1;
const MAX_SHORT_STEPS: f64 = 1e6;

/// A variance below this share of its unconditional size is rounding error.
const DETERMINED: f64 = 1e-14;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    Drawn,
    /// The caller supplies its next value, and the drawn factors are conditioned on that.
    Given,
    Ignored,
}

/// `constant + sum of weight * factor`.
struct Sparse {
    constant: f64,
    terms: Vec<(usize, f64)>,
}

struct Row {
    factor: usize,
    is_root: bool,
    is_given: bool,
    /// The weight of the factor's own last value in its mean.
    decay: f64,
    /// The rest of the mean.
    inflow: Sparse,
    /// With each earlier row, and last with itself.
    covariances: Vec<Sparse>,
}

/// Factors that are independent of all others.
struct Block {
    rows: Vec<Row>,
    repeats: usize,
}

/// A square-root factor that stands alone, whose law has the same shape and scale at every step.
struct Cir {
    factor: usize,
    law: NoncentralGamma,
    scale: f64,
    /// The mean of the Poisson count, for each unit of the factor.
    arrivals: f64,
}

pub(super) struct Continuous {
    cir: Vec<Cir>,
    blocks: Vec<Block>,
}

#[derive(Default)]
pub(super) struct Scratch<const N: usize> {
    from: Vec<[f64; N]>,
    /// The weight of each earlier row's innovation in each row.
    weights: Vec<[f64; N]>,
    /// Each row's innovation, its variance, and the mean from which it is measured.
    innovations: Vec<[[f64; N]; 3]>,
}

impl Sparse {
    fn new(constant: f64, terms: impl Iterator<Item = (usize, f64)>) -> Self {
        Self { constant, terms: terms.filter(|&(_, weight)| weight != 0.0).collect() }
    }

    #[inline(always)]
    fn at<const N: usize>(&self, state: &[[f64; N]]) -> [f64; N] {
        let mut sum = [self.constant; N];
        for &(k, weight) in &self.terms {
            sum = array(|p| sum[p] + weight * state[k][p]);
        }
        sum
    }
}

/// The steps in a year that the factors need where they cannot take exact ones.
pub(crate) fn short_steps_per_year(process: &Process, factors: &[usize]) -> f64 {
    let row_sum = |&i: &usize| process.speed.row(i).map(|entry| entry.value().abs()).sum::<f64>();
    (factors.iter().map(row_sum).fold(0.0, f64::max) / SHORT_STEP).max(12.0)
}

impl Block {
    fn new(
        process: &Process,
        law: &Moments,
        factors: &[usize],
        roles: &[Role],
        repeats: usize,
    ) -> Self {
        let row = |(position, &i): (usize, &usize)| {
            let others = (0..process.size()).filter(|&j| j != i);
            let covariance = |&j: &usize| {
                let slopes = law.roots.iter().map(|root| (root.factor, root.slope[(i, j)].value()));
                Sparse::new(law.covariance[(i, j)].value(), slopes)
            };
            Row {
                factor: i,
                is_root: process.is_root(i),
                is_given: roles[i] == Role::Given,
                decay: law.transition[(i, i)].value(),
                inflow: Sparse::new(
                    law.shift[i].value(),
                    others.map(|j| (j, law.transition[(i, j)].value())),
                ),
                covariances: factors[..=position].iter().map(covariance).collect(),
            }
        };
        Self { rows: factors.iter().enumerate().map(row).collect(), repeats }
    }

    #[inline(always)]
    fn step<const N: usize>(
        &self,
        (from, to): (&[[f64; N]], &mut [[f64; N]]),
        scratch: &mut Scratch<N>,
        shocks: &mut impl Shocks<N>,
    ) {
        let Scratch { weights, innovations, .. } = scratch;
        let size = self.rows.len();
        weights.resize(weights.len().max(size * size), [0.0; N]);
        innovations.clear();
        for (i, row) in self.rows.iter().enumerate() {
            let (last, whole) = (&from[row.factor], row.covariances[i].at(from));
            let own: [f64; N] = array(|p| row.decay * last[p]);
            let (mut inflow, mut variance) = (row.inflow.at(from), whole);
            for (j, [innovation, earlier, mean]) in innovations.iter().enumerate() {
                let mut explained = [0.0; N];
                for (k, [_, variance, _]) in innovations[..j].iter().enumerate() {
                    let (ours, theirs) = (&weights[i * size + k], &weights[j * size + k]);
                    explained = array(|p| explained[p] + ours[p] * theirs[p] * variance[p]);
                }
                let covariance = row.covariances[j].at(from);
                let slope = |p: usize| (covariance[p] - explained[p]) / earlier[p];
                let weight: [f64; N] = match (row.is_root, self.rows[j].is_root) {
                    (false, _) => array(slope),
                    // No innovation, however bad, may turn the inflow negative.
                    (true, true) => array(|p| slope(p).min(inflow[p] / mean[p]).max(0.0)),
                    (true, false) => [0.0; N],
                };
                let weight: [f64; N] = array(|p| if earlier[p] == 0.0 { 0.0 } else { weight[p] });
                weights[i * size + j] = weight;
                inflow = array(|p| inflow[p] + weight[p] * innovation[p]);
                variance = array(|p| variance[p] - weight[p] * weight[p] * earlier[p]);
            }
            variance =
                array(|p| if variance[p] > DETERMINED * whole[p] { variance[p] } else { 0.0 });
            let (mean, value) = (array(|p| own[p] + inflow[p]), &mut to[row.factor]);
            if row.is_root && !row.is_given {
                *value = root_draws(&own, &inflow, &variance, shocks);
            } else if !row.is_given {
                let normals = shocks.normals();
                *value = array(|p| mean[p] + variance[p].sqrt() * normals[p]);
            }
            if i + 1 < size {
                innovations.push([array(|p| value[p] - own[p] - inflow[p]), variance, mean]);
            }
        }
    }
}

/// From the law of a square-root factor with the given variance, and the mean `own + inflow`.
#[inline(always)]
fn root_draws<const N: usize>(
    own: &[f64; N],
    inflow: &[f64; N],
    variance: &[f64; N],
    shocks: &mut impl Shocks<N>,
) -> [f64; N] {
    let (own, inflow): ([f64; N], [f64; N]) =
        (array(|p| own[p].max(0.0)), array(|p| inflow[p].max(0.0)));
    let scale: [f64; N] = array(|p| variance[p] / (inflow[p] + 2.0 * own[p]));
    let is_random = |p: usize| (scale[p] > 1e-30 * (own[p] + inflow[p])) & scale[p].is_finite();
    let shapes: [f64; N] = array(|p| if is_random(p) { inflow[p] / scale[p] } else { -1.0 });
    let draws = shocks.gammas(&shapes, &array(|p| own[p] / scale[p]));
    array(|p| if shapes[p] < 0.0 { own[p] + inflow[p] } else { scale[p] * draws[p] })
}

impl Cir {
    /// `None` unless the block is one such factor, with a volatility.
    fn of(block: &Block) -> Option<Self> {
        let [row @ Row { is_root: true, .. }] = &block.rows[..] else { return None };
        let &[(_, slope)] = &row.covariances[0].terms[..] else { return None };
        let scale = slope / (2.0 * row.decay);
        let law = NoncentralGamma::new(row.inflow.constant.max(0.0) / scale);
        (scale > 1e-20 && row.decay > 1e-20).then_some(Self {
            factor: row.factor,
            law,
            scale,
            arrivals: row.decay / scale,
        })
    }
}

impl Continuous {
    /// Any jumps of the process count as shocks with their mean and variance.
    pub fn new(process: &Process, span: f64, roles: &[Role]) -> Result<Self> {
        let size = process.size();
        let whole = Moments::over(process, &[], span);
        let mut pending: Vec<usize> = (0..size).filter(|&i| roles[i] == Role::Drawn).collect();
        let mut blocks = Vec::new();
        while let Some(&first) = pending.first() {
            let joins = |j: usize, i: usize| roles[j] != Role::Ignored && process.links(i, j);
            let members = reachable((0..size).map(|i| i == first).collect(), joins);
            pending.retain(|&i| !members[i]);
            let mut factors: Vec<usize> = (0..size).filter(|&i| members[i]).collect();
            let has_root = factors.iter().any(|&i| process.is_root(i));
            // A root that feeds another has fewer sources, and comes first.
            let sources = |i: usize| {
                let found =
                    reachable((0..size).map(|j| j == i).collect(), |j, k| process.feeds(j, k));
                found.into_iter().filter(|&is_source| is_source).count()
            };
            factors.sort_by_key(|&i| {
                (roles[i] == Role::Drawn, !process.is_root(i), has_root.then(|| sources(i)))
            });
            let is_one_step = !has_root || factors.len() == 1 || roles[factors[0]] == Role::Given;
            let repeats = match is_one_step {
                true => 1.0,
                false => (span * short_steps_per_year(process, &factors) - 1e-9).ceil().max(1.0),
            };
            ensure!(
                repeats <= MAX_SHORT_STEPS,
                "the coupled square-root factors move too fast to simulate over {span} years"
            );
            let short = (repeats > 1.0).then(|| Moments::over(process, &[], span / repeats));
            blocks.push(Block::new(
                process,
                short.as_ref().unwrap_or(&whole),
                &factors,
                roles,
                repeats as usize,
            ));
        }
        let cir = blocks.iter().filter_map(Cir::of).collect();
        blocks.retain(|block| Cir::of(block).is_none());
        Ok(Self { cir, blocks })
    }

    pub fn of_law(process: &Process, law: &Moments) -> Self {
        let mut factors: Vec<usize> = (0..process.size()).collect();
        factors.sort_by_key(|&i| !process.is_root(i));
        let roles = vec![Role::Drawn; factors.len()];
        Self { cir: Vec::new(), blocks: vec![Block::new(process, law, &factors, &roles, 1)] }
    }

    #[inline(always)]
    pub fn step<const N: usize>(
        &self,
        (from, to): (&[[f64; N]], &mut [[f64; N]]),
        scratch: &mut Scratch<N>,
        shocks: &mut impl Shocks<N>,
    ) {
        for Cir { factor, law, scale, arrivals } in &self.cir {
            let last = &from[*factor];
            let draws = shocks.gammas_of(law, &array(|p| arrivals * last[p]));
            to[*factor] = array(|p| scale * draws[p]);
        }
        for block in &self.blocks {
            let mut between = std::mem::take(&mut scratch.from);
            for repeat in 0..block.repeats {
                if repeat > 0 {
                    to.clone_into(&mut between);
                }
                block.step((if repeat > 0 { &between } else { from }, to), scratch, shocks);
            }
            scratch.from = between;
        }
    }
}
