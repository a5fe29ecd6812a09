//! A progress bar on standard error, shown only on a terminal that may have colour.

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// The bar vanishes when it is dropped.
pub(crate) fn progress_bar(job: &'static str, steps: usize) -> ProgressBar {
    if !console::colors_enabled_stderr() {
        return ProgressBar::hidden();
    }
    let style = ProgressStyle::with_template("{msg} {wide_bar} {pos}/{len}, {eta} left");
    let bar =
        ProgressBar::new(steps as u64).with_message(job).with_finish(ProgressFinish::AndClear);
    bar.with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
}
