//! A scene of paths, text and images, and its three formats. Nothing here knows of charts.

pub(super) mod fonts;
mod pdf;
mod png;
pub(super) mod scene;
mod svg;
pub(super) mod text;
