//! Models of one series.

use rhai::Dynamic;

use crate::script::registry::{Call, Registry};
use crate::script::types::script_types;
use crate::store::diffusions::Value;

script_types! {}

pub(super) fn register(_registry: &mut Registry) {}

pub(super) fn loaded(value: Value, _call: &Call) -> Dynamic {
    match value {}
}
