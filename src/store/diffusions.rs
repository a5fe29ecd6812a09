//! Models of one series, as they are saved.

use serde::{Deserialize, Serialize};

use crate::error::Result;

pub(crate) enum Value {}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Saved {}

impl Saved {
    pub fn new(value: &Value) -> Self {
        match *value {}
    }

    pub fn restore(self) -> Result<Value> {
        match self {}
    }
}
