//! Matrices, solvers and distributions.

mod arguments;
mod linear_algebra;
mod matrices;

pub(super) use self::matrices::to_array;
use crate::script::registry::Registry;

pub(super) fn register(registry: &mut Registry) {
    matrices::register(registry);
    linear_algebra::register(registry);
}
