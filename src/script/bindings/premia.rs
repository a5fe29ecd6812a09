//! What a note on term premia needs beyond a fit.

use crate::model::affine::Model;
use crate::script::convert::{array, map};
use crate::script::registry::Registry;

pub(super) fn register(registry: &mut Registry) {
    registry.property("q_eigenvalues", |model: &Model| {
        let values = model.q_eigenvalues()?;
        Ok(array(values.iter().map(|value| map([("re", value.re), ("im", value.im)]))))
    });
}
