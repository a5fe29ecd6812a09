//! Credit curves that a model matches, each by a [shift](super::shift) of its short spread.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::affine::Model;
use super::coefficients::Coefficients;
use super::matching::{CreditMatch, Match, Target};
use super::measure::Measure;
use super::shift::Shift;
use crate::error::Result;
use crate::instruments::swaps::credit_curve::CreditCurve;
use crate::math::moments::Moments;
use crate::math::process::Linear;
use crate::math::tape::Var;
use crate::words;

/// A Gaussian intensity has no floor, and is taken to reach this many deviations below its mean.
const DEVIATIONS: f64 = 2.0;

/// A smaller negative intensity is rounding error.
const NEGLIGIBLE: f64 = 1e-10;

impl Model {
    pub fn matching_credit(
        &self,
        curve: usize,
        given: &CreditCurve,
        state: Vec<(String, f64)>,
    ) -> Result<Self> {
        let (hazards, date, longest) = (given.intensity.clone(), given.date(), given.longest());
        self.state(&state)?;
        let matched =
            CreditMatch { hazards, recovery: given.recovery, date, longest, state, elapsed: 0.0 };
        let mut model = self.clone();
        model.shifts.insert(self.curves[curve].name.clone(), Arc::new(matched));
        // Its spreads now rest on the curve's quotes.
        model.curves[curve].longest_fitted = Some(longest);
        Coefficients::of(&model)?.shift(curve, 1.0, longest)?;
        Ok(model)
    }

    pub fn shift_of(&self, curve: usize) -> Option<&CreditMatch> {
        self.shifts.get(&self.curves[curve].name).map(Arc::as_ref)
    }

    /// A whole sentence, if the curve is matched.
    pub fn describe_shift(&self, curve: usize) -> Option<String> {
        let CreditMatch { date, elapsed, .. } = self.shift_of(curve)?;
        let ago = if *elapsed > 0.0 {
            format!(", {} ago", words::years(*elapsed))
        } else {
            String::new()
        };
        Some(format!(
            "The intensity of {} has a further term in time, which matches the credit curve of {date}{ago}.",
            self.curves[curve].name
        ))
    }

    /// Whether it matches a zero curve or a credit curve, and so belongs to one date.
    pub fn is_matched(&self) -> bool {
        self.matched.is_some() || !self.shifts.is_empty()
    }

    /// By curve. `plain` are the coefficients before any matching.
    pub(super) fn targets(&self, plain: &Coefficients) -> Result<BTreeMap<usize, Target>> {
        let target = |(name, matched): (&String, &Arc<CreditMatch>)| {
            let CreditMatch { hazards, state, elapsed, .. } = matched.as_ref();
            let state = self.state(state).map_err(|e| e.at(format!("the match of `{name}`")))?;
            let offset = self.matched.as_deref().map(|rates| {
                Match { elapsed: rates.elapsed - elapsed, ..rates.clone() }.solve(self, plain)
            });
            let (hazards, offset) = (hazards.clone(), offset.transpose()?);
            Ok((self.credit_curve(name)?, Target { hazards, state, offset, elapsed: *elapsed }))
        };
        self.shifts.iter().map(target).collect()
    }

    /// Of each matched curve's own short spread, over the years of its quotes.
    pub fn shift_warnings(&self) -> Vec<String> {
        let matched = (!self.shifts.is_empty()).then(|| Coefficients::of(self).ok()).flatten();
        let Some(coefficients) = matched else { return Vec::new() };
        let warning = |curve: usize| {
            let CreditMatch { longest, elapsed, .. } = self.shift_of(curve)?;
            self.negative_shift(&coefficients, (curve, 1.0), (longest - elapsed).max(0.0))
        };
        self.credit_curves().into_iter().filter_map(warning).collect()
    }

    /// The warning where the shift of `scale` times a short spread can take that below zero.
    pub fn negative_shift(
        &self,
        coefficients: &Coefficients,
        (curve, scale): (usize, f64),
        horizon: f64,
    ) -> Option<String> {
        let shift = coefficients.shift(curve, scale, horizon).ok()??;
        let intensity = coefficients.rates[curve].scaled(scale);
        let (time, rate) =
            deepest_fall(coefficients, &intensity, &coefficients.targets[&curve], &shift)?;
        Some(format!(
            "the intensity of `{}` can be negative: matching its credit curve shifts it by {:.1} bp \
             at {}, as the model's own is above the curve's. Use a lower state, or lower long-run levels",
            self.curves[curve].name,
            rate * 1e4,
            words::years((time * 100.0).round() / 100.0)
        ))
    }
}

/// The time and the size of the negative shift that takes the intensity furthest below zero.
fn deepest_fall(
    coefficients: &Coefficients,
    intensity: &Linear,
    target: &Target,
    shift: &Shift,
) -> Option<(f64, f64)> {
    let process = coefficients.process(Measure::Q);
    let state: Vec<Var> = target.state.iter().map(|&x| Var::constant(x)).collect();
    let (loadings, none) = (&intensity.loadings, vec![Var::ZERO; state.len()]);
    let likely_low = |time: f64| {
        let law = Moments::over(&process, &[], target.elapsed + time);
        let mean = Var::dot(loadings, &law.transition.affine(&law.shift, &state));
        let variance = Var::dot(loadings, &law.covariance_at(&state).affine(&none, loadings));
        (intensity.constant + mean).value() - DEVIATIONS * variance.value().max(0.0).sqrt()
    };
    let floor = intensity.floor(&process);
    let negative = shift.path().into_iter().filter(|&(_, rate)| rate < -NEGLIGIBLE);
    let lows =
        negative.map(|(time, rate)| (floor.unwrap_or_else(|| likely_low(time)) + rate, time, rate));
    let (low, time, rate) = lows.min_by(|a, b| a.0.total_cmp(&b.0))?;
    (low < -NEGLIGIBLE).then_some((time, rate))
}
