//! A constant of the drift under Q that varies with time, so that the model prices a given curve.
//!
//! Adding `g(t)` to one factor's drift adds `∫ g(u) B(T - u) du` to minus the log price of a bond,
//! where `B` is that factor's loading. So each yield is linear in `g`, for Gaussian and square-root
//! factors alike. Of the step functions on a fine grid that match every yield, we take the smoothest.
//! Where that would take a square-root factor's constant below zero, the step is pinned at zero.

use std::sync::Arc;

use nalgebra::{DMatrix, DVector};

use super::affine::Model;
use super::coefficients::Coefficients;
use super::matching::{Match, Offset};
use crate::data::maturity::MAX_YEARS;
use crate::data::panel::RISK_FREE;
use crate::data::zero_curve::ZeroCurve;
use crate::error::{Result, bail, ensure, error};
use crate::math::process::Linear;

const MAX_KNOTS: usize = 200;

/// Between two knots `g` takes a step a month, but no fewer and no more than these.
const STEPS: std::ops::RangeInclusive<f64> = 4.0..=60.0;

/// The level of `g` counts as a change spread over this many years, and so is all but free.
const FREE_LEVEL: f64 = 1e8;

/// The largest miss in any yield.
const EXACT: f64 = 1e-11;

/// A curve that needs more steps pinned at zero than this is taken to need a negative one.
const MAX_PINNED: usize = 40;

/// The shortest `x` with `effects' x = wanted`, if there is one.
fn least_solution(effects: &DMatrix<f64>, wanted: &DVector<f64>) -> Option<DVector<f64>> {
    let (q, r) = (effects.ncols() <= effects.nrows()).then(|| effects.clone().qr().unpack())?;
    let solve = |right: &DVector<f64>| r.tr_solve_upper_triangular(right).map(|x| &q * x);
    let rough = solve(wanted)?;
    let refined = solve(&(wanted - effects.tr_mul(&rough)))? + rough;
    (wanted - effects.tr_mul(&refined)).iter().all(|miss| miss.abs() < EXACT).then_some(refined)
}

impl Match {
    pub(super) fn solve(&self, model: &Model, plain: &Coefficients) -> Result<Offset> {
        let (factor, state) = (model.factor_index(&self.factor)?, model.state(&self.state)?);
        let knots = self.curve.knots();
        ensure!(knots.len() <= MAX_KNOTS, "the curve may have {MAX_KNOTS} maturities at most");
        let mut times = Vec::new();
        for (&from, &to) in [0.0].iter().chain(&knots).zip(&knots) {
            let steps = (12.0 * (to - from)).round().clamp(*STEPS.start(), *STEPS.end());
            times.extend((0..steps as usize).map(|k| from + (to - from) * k as f64 / steps));
        }
        // The least sum of squared jumps, each over the time since the last, is the least roughness.
        let gap = |j: usize| if j == 0 { FREE_LEVEL } else { times[j] - times[j - 1] };
        let none = Linear::zero(state.len());
        let response =
            Offset::response(factor, &plain.q, &plain.rates[..1], &none, knots[knots.len() - 1])?;
        let mut effects = DMatrix::from_fn(times.len(), knots.len(), |j, i| {
            response.constant_at(0, (knots[i] - times[j]).max(0.0)).value() / knots[i]
                * gap(j).sqrt()
        });
        let misses =
            knots.iter().map(|&t| Ok(self.curve.exponent(t) / t - plain.zero_yield(t, &state)?));
        let mut misses = DVector::from_vec(misses.collect::<Result<_>>()?);
        let Some(mut scaled) = least_solution(&effects, &misses) else {
            bail!(
                "the drift of `{}` cannot move the yields to the curve; name another `factor`",
                self.factor
            )
        };
        let (constant, mut first_negative) = (plain.q.drift[factor].value(), None);
        let mut offset = loop {
            let jumps = (0..times.len()).map(|j| (times[j], scaled[j] * gap(j).sqrt()));
            let offset = Offset { factor, jumps: jumps.collect() };
            let levels = times.iter().map(|&time| constant + offset.at(time)).enumerate();
            let lowest = levels.min_by(|a, b| a.1.total_cmp(&b.1));
            let Some((step, _)) =
                lowest.filter(|&(_, level)| plain.p.is_root(factor) && level < -EXACT)
            else {
                break offset;
            };
            let (time, pinned) = (*first_negative.get_or_insert(times[step]), effects.ncols());
            effects = effects.insert_column(pinned, 0.0);
            (0..=step).for_each(|j| effects[(j, pinned)] = gap(j).sqrt());
            misses = misses.push(-constant);
            scaled = least_solution(&effects, &misses)
                .filter(|_| pinned < knots.len() + MAX_PINNED)
                .ok_or_else(|| {
                    error!(
                        "matching the curve takes a negative theta near {time:.2} years, which the \
                     square-root factor `{}` cannot have: the forward rates fall faster than it \
                     reverts. Use a Gaussian short rate, or a state nearer the curve's short end",
                        self.factor
                    )
                })?;
        };
        offset.jumps.iter_mut().for_each(|jump| jump.0 = (jump.0 - self.elapsed).max(0.0));
        Ok(offset)
    }
}

impl Model {
    /// By default the first factor of the short rate carries the change.
    pub fn matching(
        &self,
        curve: ZeroCurve,
        state: Vec<(String, f64)>,
        factor: Option<String>,
    ) -> Result<Self> {
        self.priced_curve(RISK_FREE)?;
        let plain = Coefficients::of(&Self { matched: None, ..self.clone() })?;
        let first = plain.rates[0].loadings.iter().position(|loading| !loading.is_zero());
        let factor = factor.or(first.map(|k| self.factors[k].name.clone()));
        let factor = factor.ok_or_else(|| error!("the short rate has no factor"))?;
        let matched = Match { curve, state, factor, elapsed: 0.0 };
        matched.solve(self, &plain)?;
        let model = Self { matched: Some(Arc::new(matched)), ..self.clone() };
        model.check_bound().map(|()| model)
    }

    /// The model as it prices bonds some years later. Only a matched one changes.
    pub fn after(&self, years: f64) -> Result<Self> {
        ensure!((0.0..=MAX_YEARS).contains(&years), "`years` must lie between 0 and {MAX_YEARS}");
        let later = |now: &Arc<Match>| {
            Arc::new(Match { elapsed: now.elapsed + years, ..Match::clone(now) })
        };
        let mut model = Self { matched: self.matched.as_ref().map(later), ..self.clone() };
        model.shifts.values_mut().for_each(|matched| Arc::make_mut(matched).elapsed += years);
        Ok(model)
    }

    /// The matched factor, and the constant of its drift under Q from each time until the next.
    pub fn matched_constants(&self) -> Result<(usize, Vec<(f64, f64)>)> {
        let coefficients = Coefficients::of(self)?;
        let Some(offset) = &coefficients.offset else {
            bail!("the model's drifts do not vary with time; see .match_curve(curve, state)")
        };
        let constant = coefficients.q.drift[offset.factor].value();
        let mut steps: Vec<_> =
            offset.jumps.iter().map(|&(time, _)| (time, constant + offset.at(time))).collect();
        steps.dedup();
        Ok((offset.factor, steps))
    }
}
