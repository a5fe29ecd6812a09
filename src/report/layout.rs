//! The room that printed values have. `Display` takes no settings, so each thread holds its own.

use std::cell::Cell;

/// By default there is no limit and no colour, as befits a file or a pipe.
#[derive(Clone, Copy, Default)]
pub(crate) struct Layout {
    /// Of the terminal, if there is one.
    pub width: Option<usize>,
    pub has_colour: bool,
    /// Whether no row may be left out.
    pub is_whole: bool,
}

thread_local! {
    static CURRENT: Cell<Layout> = Cell::default();
}

impl Layout {
    pub fn current() -> Self {
        CURRENT.get()
    }

    pub fn of_standard_output() -> Self {
        let terminal = console::Term::stdout();
        if !terminal.is_term() {
            return Self::default();
        }
        let width = Some(usize::from(terminal.size().1).max(20));
        Self { width, has_colour: console::colors_enabled(), is_whole: false }
    }

    pub fn during<T>(self, work: impl FnOnce() -> T) -> T {
        let before = CURRENT.replace(self);
        let result = work();
        CURRENT.set(before);
        result
    }

    /// The rows to print of more than `most`: `edge` from each end, and `None` for the rest.
    pub fn rows(self, rows: usize, most: usize, edge: usize) -> Vec<Option<usize>> {
        let all = (0..rows).map(Some);
        if self.is_whole || rows <= most {
            return all.collect();
        }
        all.clone().take(edge).chain([None]).chain(all.skip(rows - edge)).collect()
    }
}
