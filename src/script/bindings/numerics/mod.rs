//! What a script builds its own methods from: matrices, solvers, laws, rows and bundles.

mod arguments;
mod bundles;
mod laws;
mod linear_algebra;
mod matrices;
mod rows;
mod solvers;

pub(super) use self::bundles::bundle;
pub(super) use self::matrices::to_array;
pub(super) use self::rows::record;
use crate::script::registry::Registry;

pub(super) fn register(registry: &mut Registry) {
    matrices::register(registry);
    linear_algebra::register(registry);
    solvers::register(registry);
    laws::register(registry);
    rows::register(registry);
    bundles::register(registry);
}
