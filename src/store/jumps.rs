//! A factor's jumps as they are saved.

use serde::{Deserialize, Serialize};

use super::expr::{Declarations, SavedExpr, tokens};
use crate::error::Result;
use crate::model::affine::{JumpLaw, Jumps};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct SavedJumps {
    factor: String,
    rate: SavedExpr,
    size: SavedExpr,
    rate_q: SavedExpr,
    size_q: SavedExpr,
}

impl SavedJumps {
    pub fn new(jumps: &Jumps) -> Self {
        let [rate, size, rate_q, size_q] = jumps.terms().map(tokens);
        Self { factor: jumps.factor.clone(), rate, size, rate_q, size_q }
    }

    pub fn restore(&self, parameters: &Declarations) -> Result<Jumps> {
        let law = |rate, size| -> Result<JumpLaw> {
            Ok(JumpLaw { rate: parameters.expr(rate)?, size: parameters.expr(size)? })
        };
        Ok(Jumps {
            factor: self.factor.clone(),
            p: law(&self.rate, &self.size)?,
            q: law(&self.rate_q, &self.size_q)?,
        })
    }
}
