//! The correction of a fit's bias, as it is saved.

use serde::{Deserialize, Serialize};

use crate::estimate::correction::{Correction, CorrectionOptions};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct SavedCorrection {
    replications: usize,
    seed: u64,
    min_speed: f64,
    errors: Vec<(String, f64)>,
    failed: usize,
    limited: bool,
}

impl From<&Correction> for SavedCorrection {
    fn from(Correction { options, errors, failed, is_limited }: &Correction) -> Self {
        let CorrectionOptions { replications, seed, min_speed } = *options;
        Self {
            replications,
            seed,
            min_speed,
            errors: errors.clone(),
            failed: *failed,
            limited: *is_limited,
        }
    }
}

impl From<SavedCorrection> for Correction {
    fn from(saved: SavedCorrection) -> Self {
        let SavedCorrection { replications, seed, min_speed, errors, failed, limited } = saved;
        let options = CorrectionOptions { replications, seed, min_speed };
        Self { options, errors, failed, is_limited: limited }
    }
}
