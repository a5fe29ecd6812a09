//! Swap curves, credit curves and dated default swaps.

mod arguments;
mod contracts;
mod credit_curves;
mod swap_curves;

use crate::script::registry::Registry;

pub(super) fn register(registry: &mut Registry) {
    swap_curves::register(registry);
    credit_curves::register(registry);
    contracts::register(registry);
}
