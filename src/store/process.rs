//! Processes as they are saved: the equation itself, so that a file needs no script.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::expr::{Declarations, SavedExpr, tokens};
use crate::data::panel::Unit;
use crate::diffusion::process::{Jumps, Law, Process};
use crate::error::{Result, ensure};
use crate::report::notation::symbols::checked;
use crate::words;

const UNITS: [(&str, Unit); 3] =
    [("percent", Unit::Percent), ("basis_points", Unit::BasisPoints), ("plain", Unit::Plain)];

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
enum SavedLaw {
    Euler { drift: SavedExpr, vol: SavedExpr, parameters: Declarations },
    Ou,
    LogOu,
    JumpOu { same_sign: bool, asymmetric: bool },
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct SavedProcess {
    name: String,
    law: SavedLaw,
    /// Of the parameters that have one.
    values: Vec<(String, f64)>,
    fixed: Vec<String>,
    prints_as: String,
    period: f64,
    in_years: bool,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    symbols: BTreeMap<String, String>,
}

impl SavedProcess {
    pub fn new(process: &Process) -> Self {
        let law = match &process.law {
            Law::Euler { drift, vol } => SavedLaw::Euler {
                drift: tokens(drift),
                vol: tokens(vol),
                parameters: Declarations::of([drift, vol].into_iter()),
            },
            Law::Ou => SavedLaw::Ou,
            Law::LogOu(None) => SavedLaw::LogOu,
            &Law::LogOu(Some(Jumps { same_sign, asymmetric })) => {
                SavedLaw::JumpOu { same_sign, asymmetric }
            }
        };
        let named = || process.names().map(str::to_owned).zip(&process.settings);
        let unit = UNITS.iter().find(|(_, unit)| *unit == process.unit);
        Self {
            name: process.name.clone(),
            law,
            values: named().filter_map(|(name, setting)| Some((name, setting.value?))).collect(),
            fixed: named().filter(|(_, setting)| setting.fixed).map(|(name, _)| name).collect(),
            prints_as: unit.map(|(name, _)| (*name).to_owned()).unwrap_or_default(),
            period: process.period,
            in_years: process.is_in_years,
            symbols: process.symbols.clone(),
        }
    }

    /// Builds the process as a script would, so that it passes the same checks.
    pub fn restore(self) -> Result<Process> {
        let law = match self.law {
            SavedLaw::Euler { drift, vol, parameters } => {
                Law::Euler { drift: parameters.expr(&drift)?, vol: parameters.expr(&vol)? }
            }
            SavedLaw::Ou => Law::Ou,
            SavedLaw::LogOu => Law::LogOu(None),
            SavedLaw::JumpOu { same_sign, asymmetric } => {
                Law::LogOu(Some(Jumps { same_sign, asymmetric }))
            }
        };
        ensure!(self.period > 0.0, "the period must be positive");
        Ok(Process {
            name: self.name,
            unit: words::choose("unit", &self.prints_as, &UNITS)?,
            period: self.period,
            is_in_years: self.in_years,
            symbols: checked(self.symbols)?,
            ..Process::new(law)?.at(&self.values)?.holding(&self.fixed, true)?
        })
    }
}
