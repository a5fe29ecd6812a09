//! Tests and simulated results, as they are saved.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::data::{SavedPanel, SavedPanels, SavedUnit, restore_panels, saved_panels};
use super::number::Number;
use super::quotes::SavedContract;
use crate::data::panel::Unit;
use crate::diffusion::bootstrap::BootstrapTest;
use crate::diffusion::paths::PathMean;
use crate::error::{Result, ensure};
use crate::estimate::compare::LrTest;
use crate::estimate::regression::FTest;
use crate::math::monte_carlo::Figure;
use crate::study::accuracy::DmTest;
use crate::study::simulation::Simulation;

fn probability(p_value: f64) -> Result<f64> {
    ensure!((0.0..=1.0).contains(&p_value), "the p-value is {p_value}");
    Ok(p_value)
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct SavedLrTest {
    restricted: String,
    general: String,
    statistic: f64,
    df: usize,
    p_value: f64,
    warnings: Vec<String>,
}

impl SavedLrTest {
    pub fn new(test: &LrTest) -> Self {
        let LrTest { restricted, general, statistic, df, p_value, caveats } = test.clone();
        Self { restricted, general, statistic, df, p_value, warnings: caveats }
    }

    pub fn restore(self) -> Result<LrTest> {
        let Self { restricted, general, statistic, df, p_value, warnings: caveats } = self;
        Ok(LrTest { restricted, general, statistic, df, p_value: probability(p_value)?, caveats })
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct SavedBootstrapTest {
    asymptotic: SavedLrTest,
    draws: Vec<f64>,
    failed: u32,
}

impl SavedBootstrapTest {
    pub fn new(BootstrapTest { asymptotic, draws, failed }: &BootstrapTest) -> Self {
        let failed = u32::try_from(*failed).unwrap_or(u32::MAX);
        Self { asymptotic: SavedLrTest::new(asymptotic), draws: draws.clone(), failed }
    }

    pub fn restore(self) -> Result<BootstrapTest> {
        let Self { asymptotic, draws, failed } = self;
        ensure!(!draws.is_empty(), "the test has no draws");
        Ok(BootstrapTest { asymptotic: asymptotic.restore()?, draws, failed: failed as usize })
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct SavedFTest {
    statistic: Number,
    df: usize,
    residual_df: usize,
    p_value: f64,
}

impl SavedFTest {
    pub fn new(&FTest { statistic, df, residual_df, p_value }: &FTest) -> Self {
        Self { statistic: Number(statistic), df, residual_df, p_value }
    }

    pub fn restore(self) -> Result<FTest> {
        let Self { statistic: Number(statistic), df, residual_df, p_value } = self;
        Ok(FTest { statistic, df, residual_df, p_value: probability(p_value)? })
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct SavedDmTest {
    statistic: f64,
    p_value: f64,
    forecasts: usize,
}

impl SavedDmTest {
    pub fn new(&DmTest { statistic, p_value, forecasts }: &DmTest) -> Self {
        Self { statistic, p_value, forecasts }
    }

    pub fn restore(self) -> Result<DmTest> {
        let Self { statistic, p_value, forecasts } = self;
        Ok(DmTest { statistic, p_value: probability(p_value)?, forecasts })
    }
}

#[derive(Serialize, Deserialize)]
struct PriceUnit(#[serde(with = "SavedUnit")] Unit);

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct SavedPathMean {
    title: String,
    value: f64,
    error: Number,
    paths: usize,
    /// `null` for a probability.
    prints_as: Option<PriceUnit>,
}

impl SavedPathMean {
    pub fn new(mean: &PathMean) -> Self {
        let PathMean { what: title, figure: Figure { value, error }, paths, unit } = mean.clone();
        Self { title, value, error: Number(error), paths, prints_as: unit.map(PriceUnit) }
    }

    pub fn restore(self) -> Result<PathMean> {
        let Self { title: what, value, error: Number(error), paths, prints_as } = self;
        ensure!(paths > 0, "the result has no paths");
        let unit = prints_as.map(|PriceUnit(unit)| unit);
        Ok(PathMean { what, figure: Figure { value, error }, paths, unit })
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct SavedSimulation {
    title: String,
    factors: SavedPanel,
    data: SavedPanels,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    bonds: Vec<(String, Vec<SavedContract>)>,
}

impl SavedSimulation {
    pub fn new(Simulation { title, factors, data, bonds }: &Simulation) -> Self {
        let bonds =
            bonds.iter().map(|(curve, own)| (curve.clone(), SavedContract::all(own))).collect();
        Self {
            title: title.clone(),
            factors: SavedPanel::new(factors),
            data: saved_panels(data),
            bonds,
        }
    }

    pub fn restore(self) -> Result<Simulation> {
        let (factors, data) = (self.factors.restore()?, restore_panels(self.data)?);
        let contracts = |(curve, saved): (String, Vec<SavedContract>)| {
            let each = saved.into_iter().map(|one| one.restore().map(|(id, own)| (id, own.into())));
            Ok((curve, Arc::new(each.collect::<Result<_>>()?)))
        };
        let bonds = self.bonds.into_iter().map(contracts).collect::<Result<_>>()?;
        Ok(Simulation { title: self.title, factors, data, bonds })
    }
}
