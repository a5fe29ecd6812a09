//! Results for documents. An exhibit says what is shown, and each format has a file that writes it.
//!
//! In every format a user's text stays text.

pub(crate) mod excel;
pub(crate) mod exhibit;
pub(crate) mod html;
pub(crate) mod latex;
pub(crate) mod latex_text;
pub(crate) mod markdown;
mod pages;
pub(super) mod printout;
