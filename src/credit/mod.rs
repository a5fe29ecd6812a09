//! Default risk: survival, bonds and default swaps of one name, and the losses of portfolios.

pub(crate) mod obligor;
pub(crate) mod terms;
