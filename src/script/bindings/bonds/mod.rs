//! Coupon bonds and static curves.

use rhai::Dynamic;

use crate::script::registry::Registry;
use crate::script::types::script_types;
use crate::store::bonds::Value;

script_types! {}

pub(super) fn register(_registry: &mut Registry) {}

pub(super) fn loaded(value: Value) -> Dynamic {
    match value {}
}
