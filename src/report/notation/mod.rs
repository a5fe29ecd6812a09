//! Mathematical notation: symbols and formulas, apart from any format.

pub(super) mod characters;
pub(super) mod expr;
pub(super) mod math;
pub(crate) mod parse;
pub(crate) mod symbols;
