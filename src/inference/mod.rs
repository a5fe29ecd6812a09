//! What follows from a fit's uncertainty: errors of any function, tests, bands and diagnostics.

pub(crate) mod bands;
pub(crate) mod derived;
pub(crate) mod diagnostics;
pub(crate) mod innovations;
pub(crate) mod law;
pub(crate) mod profile;
pub(crate) mod scatter;
pub(crate) mod situations;
pub(crate) mod system;
pub(crate) mod variants;
pub(crate) mod varied;
pub(crate) mod wald;
