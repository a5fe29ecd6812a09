//! Matrices and vectors as scripts hold them: immutable, finite, and with optional names.

mod arithmetic;
mod conversion;
mod decomposition;
mod named;
mod names;
mod parts;
mod solve;
#[cfg(test)]
mod tests;

pub(crate) use self::named::NamedMatrix;
pub(crate) use self::names::{Axis, Place};
pub(crate) use self::parts::{Block, Selection};
