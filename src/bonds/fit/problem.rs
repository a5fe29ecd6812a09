//! The errors of one cross-section as functions of the zero yields at its payment times.

use super::flows::Flows;
use super::observation::Observation;
use super::options::{FitOptions, Target};
use super::yields::Yields;
use crate::data::shape::Shape;
use crate::instruments::payments::Payment;
use crate::math::dense::dot;
use crate::math::lanes::{Lanes, array, vectorised};
use crate::math::statistics::median;

/// Huber's threshold in standard deviations, for 95% efficiency under normal errors.
const HUBER: f64 = 1.345;
/// The standard deviation of a normal law over its median absolute value.
const MEDIAN_TO_DEVIATION: f64 = 1.4826;
/// The threshold stays above this share of its first value, even if most errors vanish.
const SMALLEST_THRESHOLD: f64 = 1e-3;
/// Condensed payments may move a price by this share of the errors, or by this share of itself.
const OF_ERRORS: f64 = 1e-6;
const OF_PRICES: f64 = 1e-12;
/// If the best curve has a hump of this size that decays within a year, there may be better ones
/// that are too wild for any nodes.
const WILD_HUMP: f64 = 10.0;

pub(super) struct Problem {
    pub observations: Vec<Observation>,
    pub flows: Flows,
    /// If the errors of bonds are in their yields.
    yields: Option<Yields>,
    by_duration: bool,
    pub short_rate: Option<f64>,
    /// Errors beyond it count in proportion to their size, not to its square.
    threshold: f64,
    smallest_threshold: Option<f64>,
    /// The flat curve from which a fit can always start.
    pub typical_yield: f64,
    /// A cost below this is rounding error.
    pub negligible: f64,
}

/// The errors at some curve, and how they move with it.
pub(super) struct Tangent {
    pub zeros: Vec<f64>,
    pub errors: Vec<f64>,
    /// The slope of each discount factor in its zero yield, and of each error in its bond's value.
    by_time: Vec<f64>,
    by_bond: Vec<f64>,
    /// The sum of the squared errors; infinite if the curve gives no prices.
    pub cost: f64,
}

impl Problem {
    pub fn new(
        observations: Vec<Observation>,
        options: &FitOptions,
        short_rate: Option<f64>,
    ) -> Self {
        let has_prices = observations[0].price.is_some();
        let yields: Vec<f64> = observations.iter().map(|observation| observation.ytm).collect();
        let mut problem = Self {
            flows: flows(&observations, has_prices),
            yields: (has_prices && options.target == Target::Yields)
                .then(|| Yields::new(&observations)),
            observations,
            by_duration: options.by_duration,
            short_rate,
            threshold: f64::INFINITY,
            smallest_threshold: None,
            typical_yield: median(&yields).unwrap_or_default(),
            negligible: 0.0,
        };
        let size = |o: &Observation| match (o.price, options.target) {
            (Some(price), Target::Prices) => price * problem.weight(o),
            (Some(_), Target::Yields) => problem.weight(o) / o.duration,
            (None, _) => o.ytm * problem.weight(o),
        };
        problem.negligible = problem.observations.iter().map(|o| (1e-14 * size(o)).powi(2)).sum();
        problem
    }

    /// Starts afresh, with each payment at its own time.
    pub fn uncondense(&mut self) {
        self.flows = flows(&self.observations, false);
        (self.threshold, self.smallest_threshold) = (f64::INFINITY, None);
    }

    /// Of each bond, with each payment at its own time.
    pub fn values(&self, shape: &Shape) -> Vec<f64> {
        let value = |&(years, amount): &Payment| amount * shape.zero_price(years);
        self.observations.iter().map(|bond| bond.payments.iter().map(value).sum()).collect()
    }

    /// Whether condensing the payments moves the curve's `values` by nothing that matters. It may do
    /// more to a curve that swings wildly between them.
    pub fn is_faithful(&self, shape: &Shape, values: &[f64]) -> bool {
        let discounts: Vec<_> =
            self.flows.times.iter().map(|&time| [shape.zero_price(time)]).collect();
        let ([condensed], mut room) = (self.flows.sums(&discounts), 0.0);
        for ((bond, condensed), value) in self.observations.iter().zip(condensed).zip(values) {
            let price = bond.price.unwrap_or_default();
            room += (OF_ERRORS * (value - price)).powi(2) + (OF_PRICES * price).powi(2)
                - (condensed - value).powi(2);
        }
        let is_tame = shape.humps().all(|hump| hump.size.abs() < WILD_HUMP || hump.decay > 1.0);
        !self.flows.is_condensed || room >= 0.0 && is_tame
    }

    fn weight(&self, observation: &Observation) -> f64 {
        if self.by_duration { observation.duration.recip() } else { 1.0 }
    }

    /// Whether a tangent is exact everywhere.
    pub fn is_linear(&self) -> bool {
        self.observations[0].price.is_none() && self.threshold.is_infinite()
    }

    pub fn tangent(&self, zeros: Vec<f64>) -> Tangent {
        self.tangent_with(zeros, self.threshold)
    }

    fn tangent_with(&self, zeros: Vec<f64>, threshold: f64) -> Tangent {
        let (times, has_prices) = (&self.flows.times, self.observations[0].price.is_some());
        let (mut factors, mut by_time) = (zeros.clone(), vec![1.0; times.len()]);
        if has_prices {
            vectorised(
                #[inline(always)]
                || {
                    let outputs =
                        factors.as_chunks_mut().0.iter_mut().zip(by_time.as_chunks_mut().0);
                    for ((factors, slopes), &times) in outputs.zip(times.as_chunks().0) {
                        let discounts = (-Lanes(*factors) * Lanes(times)).exp();
                        (*factors, *slopes) = (discounts.0, (-discounts * Lanes(times)).0);
                    }
                },
            );
        }
        let [mut errors] = self.flows.sums(factors.as_chunks().0);
        let in_yields =
            self.yields.as_ref().map(|yields| yields.errors(&self.observations, &errors));
        let mut by_bond = vec![0.0; errors.len()];
        for (i, observation) in self.observations.iter().enumerate() {
            let (error, scale) = match &in_yields {
                Some(in_yields) => in_yields[i],
                None => (errors[i] - observation.price.unwrap_or(observation.ytm), 1.0),
            };
            let weight = self.weight(observation);
            let (error, softening) = softened(weight * error, threshold);
            (errors[i], by_bond[i]) = (error, scale * weight * softening);
        }
        let cost = dot(&errors, &errors);
        Tangent {
            zeros,
            errors,
            by_time,
            by_bond,
            cost: if cost.is_nan() { f64::INFINITY } else { cost },
        }
    }

    /// The change in each error, to first order, for each change in the zero yields at the times.
    pub fn responses<const N: usize>(
        &self,
        tangent: &Tangent,
        changes: [&[f64]; N],
    ) -> [Vec<f64>; N] {
        let changes = changes.map(|change| &change[..tangent.by_time.len()]);
        let mut factors = vec![[0.0; N]; tangent.by_time.len()];
        for (t, (factors, slope)) in factors.iter_mut().zip(&tangent.by_time).enumerate() {
            *factors = array(|k| slope * changes[k][t]);
        }
        let mut responses = self.flows.sums(&factors);
        for response in &mut responses {
            response.iter_mut().zip(&tangent.by_bond).for_each(|(change, slope)| *change *= slope);
        }
        responses
    }

    /// The same for any number of changes.
    pub fn all_responses(&self, tangent: &Tangent, changes: &[&[f64]]) -> Vec<Vec<f64>> {
        let mut all = Vec::with_capacity(changes.len());
        for some in changes.chunks(6) {
            match *some {
                [a, b, c, d, e, f] => all.extend(self.responses(tangent, [a, b, c, d, e, f])),
                [a, b, c, d, e] => all.extend(self.responses(tangent, [a, b, c, d, e])),
                [a, b, c, d] => all.extend(self.responses(tangent, [a, b, c, d])),
                [a, b, c] => all.extend(self.responses(tangent, [a, b, c])),
                _ => all.extend(some.iter().flat_map(|&a| self.responses(tangent, [a]))),
            }
        }
        all
    }

    /// Sets Huber's threshold from the errors of a curve, and says whether it has settled. The curve
    /// can pass through as many points as it has parameters, so the smallest errors do not count.
    pub fn rescale(&mut self, zeros: &[f64], parameters: usize) -> bool {
        let errors = self.tangent_with(zeros.to_vec(), f64::INFINITY).errors;
        let mut sizes: Vec<f64> = errors.into_iter().map(f64::abs).collect();
        sizes.sort_unstable_by(f64::total_cmp);
        let typical = median(&sizes[parameters - 1..]).unwrap_or_default();
        let threshold = (HUBER * MEDIAN_TO_DEVIATION * typical).max(self.negligible.sqrt());
        let smallest = *self.smallest_threshold.get_or_insert(SMALLEST_THRESHOLD * threshold);
        let old = std::mem::replace(&mut self.threshold, threshold.max(smallest));
        (old - self.threshold).abs() <= 1e-4 * self.threshold
    }
}

fn flows(observations: &[Observation], may_condense: bool) -> Flows {
    let bonds: Vec<_> = observations.iter().map(|bond| &bond.payments[..]).collect();
    Flows::new(&bonds, may_condense)
}

/// The number whose square is Huber's loss, and its slope in the error.
fn softened(error: f64, threshold: f64) -> (f64, f64) {
    if error.abs() <= threshold {
        return (error, 1.0);
    }
    let root = (threshold * (2.0 * error.abs() - threshold)).sqrt();
    (root.copysign(error), threshold / root)
}
