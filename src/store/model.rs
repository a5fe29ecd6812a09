//! Models as they are saved: the equations themselves, so that a file needs no script.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::data::SavedZeroCurve;
use super::expr::{Declarations, SavedExpr, tokens};
use super::jumps::SavedJumps;
use super::quotes::{SavedBound, SavedContract, SavedKind};
use super::shift::SavedShift;
use crate::data::panel::RISK_FREE;
use crate::error::Result;
use crate::model::affine::{DEFAULT_PASSES, Dynamics, Model, Truncation};
use crate::model::matching::Match;
use crate::report::notation::symbols::checked;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SavedFactor {
    name: String,
    p: SavedExpr,
    q: SavedExpr,
    vol: Vec<(String, SavedExpr)>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SavedCurve {
    name: String,
    rate: Option<SavedExpr>,
    #[serde(default)]
    direct: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    real: bool,
    noise: Option<SavedExpr>,
    #[serde(default)]
    longest_fitted: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    quoted: Option<SavedKind>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    bonds: Vec<SavedContract>,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum SavedTruncation {
    #[default]
    Zero,
    Prediction,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SavedMatch {
    curve: SavedZeroCurve,
    state: Vec<(String, f64)>,
    factor: String,
    elapsed: f64,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct SavedModel {
    name: String,
    values: BTreeMap<String, f64>,
    fixed: BTreeSet<String>,
    convexity: bool,
    initial_horizon: Option<f64>,
    parameters: Declarations,
    factors: Vec<SavedFactor>,
    correlations: Vec<(String, String, SavedExpr)>,
    curves: Vec<SavedCurve>,
    #[serde(default)]
    truncation: SavedTruncation,
    #[serde(default)]
    matched: Option<SavedMatch>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    jumps: Vec<SavedJumps>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    shifts: Vec<SavedShift>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    lower_bound: Option<SavedBound>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    passes: Option<usize>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    symbols: BTreeMap<String, String>,
}

impl SavedModel {
    pub fn new(model: &Model) -> Self {
        let factors = model.factors.iter().map(|factor| SavedFactor {
            name: factor.name.clone(),
            p: tokens(&factor.p),
            q: tokens(&factor.q),
            vol: factor
                .vol
                .iter()
                .map(|(shock, loading)| (shock.clone(), tokens(loading)))
                .collect(),
        });
        let correlations = model
            .correlations
            .iter()
            .map(|c| (c.factors[0].clone(), c.factors[1].clone(), tokens(&c.value)));
        let curves = model.curves.iter().map(|curve| SavedCurve {
            name: curve.name.clone(),
            rate: curve.rate.as_ref().map(tokens),
            real: curve.is_real,
            direct: !curve.has_maturities(),
            quoted: SavedKind::new(&curve.kind),
            bonds: SavedContract::all(&curve.bonds),
            noise: curve.noise.as_ref().map(tokens),
            longest_fitted: curve.longest_fitted,
        });
        Self {
            name: model.name.clone(),
            values: model.values.clone(),
            fixed: model.fixed.clone(),
            symbols: model.symbols.clone(),
            convexity: model.convexity,
            initial_horizon: model.initial_horizon,
            parameters: Declarations::of(model.expressions()),
            factors: factors.collect(),
            correlations: correlations.collect(),
            curves: curves.collect(),
            lower_bound: model.bound.as_ref().map(SavedBound::new),
            passes: Some(model.passes).filter(|&passes| passes != DEFAULT_PASSES),
            jumps: model.jumps.iter().map(SavedJumps::new).collect(),
            shifts: model.shifts.iter().map(|(curve, own)| SavedShift::new(curve, own)).collect(),
            truncation: match model.truncation {
                Truncation::Zero => SavedTruncation::Zero,
                Truncation::Prediction => SavedTruncation::Prediction,
            },
            matched: model.matched.as_deref().map(|Match { curve, state, factor, elapsed }| {
                SavedMatch {
                    curve: curve.into(),
                    state: state.clone(),
                    factor: factor.clone(),
                    elapsed: *elapsed,
                }
            }),
        }
    }

    /// Builds the model as a script would, so that it passes the same checks.
    pub fn restore(self) -> Result<Model> {
        let truncation = match self.truncation {
            SavedTruncation::Zero => Truncation::Zero,
            SavedTruncation::Prediction => Truncation::Prediction,
        };
        let mut model = Model { convexity: self.convexity, truncation, ..Model::new(&self.name) };
        model.symbols = checked(self.symbols)?;
        for SavedFactor { name, p, q, vol } in &self.factors {
            let vol = vol
                .iter()
                .map(|(shock, loading)| Ok((shock.clone(), self.parameters.expr(loading)?)));
            let vol = vol.collect::<Result<_>>()?;
            model = model.with_dynamics(Dynamics {
                name: name.clone(),
                p: self.parameters.expr(p)?,
                q: self.parameters.expr(q)?,
                vol,
            })?;
        }
        for jumps in &self.jumps {
            model = model.with_jumps(jumps.restore(&self.parameters)?)?;
        }
        for (first, second, value) in &self.correlations {
            model = model.with_correlation(first, second, self.parameters.expr(value)?)?;
        }
        for SavedCurve { name, rate, direct, real, noise, longest_fitted, quoted, bonds } in
            self.curves
        {
            let name = &name;
            model = match &rate {
                _ if matches!(quoted, Some(SavedKind::Survey { .. })) => model,
                Some(value) if direct => model.with_observed(name, self.parameters.expr(value)?)?,
                Some(rate) if real => model.with_real_rate(self.parameters.expr(rate)?)?,
                Some(rate) if name == RISK_FREE => {
                    model.with_short_rate(self.parameters.expr(rate)?)?
                }
                Some(spread) => model.with_credit(name, self.parameters.expr(spread)?)?,
                None => model,
            };
            if let Some(kind) = quoted {
                model = kind.restore(&model, name)?;
            }
            if !bonds.is_empty() {
                let bonds = bonds.into_iter().map(SavedContract::restore);
                model = model.with_bonds(name, bonds.collect::<Result<_>>()?)?;
            }
            if let Some(noise) = &noise {
                model = model.with_noise(name, self.parameters.expr(noise)?)?;
            }
            if let Some(curve) = model.curves.iter_mut().find(|curve| curve.name == *name) {
                curve.longest_fitted = longest_fitted;
            }
        }
        let bound = self.lower_bound.map(|bound| bound.restore(&self.parameters)).transpose()?;
        model =
            model.with_lower_bound(bound)?.with_passes(self.passes.unwrap_or(DEFAULT_PASSES))?;
        let (values, fixed): (Vec<_>, Vec<_>) =
            (self.values.into_iter().collect(), self.fixed.into_iter().collect());
        model = model.with_initial_horizon(self.initial_horizon)?.at(&values)?.fix(&fixed)?;
        if let Some(SavedMatch { curve, state, factor, elapsed }) = self.matched {
            let matched = Match { curve: curve.restore()?, state, factor, elapsed: 0.0 };
            model = Model { matched: Some(matched.into()), ..model }.after(elapsed)?;
        }
        self.shifts.into_iter().try_fold(model, |model, shift| shift.restore(model))
    }
}
