//! The room that printed values have. `Display` takes no settings, so each thread holds its own.

use std::cell::Cell;

use console::measure_text_width;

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

/// Breaks a line between words. The first line is indented by `indents.0`, and the rest by `.1`.
pub(crate) fn wrapped(text: &str, width: usize, indents: (usize, usize)) -> String {
    let mut lines = vec![" ".repeat(indents.0)];
    for word in text.split(' ') {
        let last = lines.len() - 1;
        if lines[last].trim().is_empty() {
            lines[last] += word;
        } else if measure_text_width(&lines[last]) + measure_text_width(word) < width {
            lines[last] += &format!(" {word}");
        } else {
            lines.push(" ".repeat(indents.1) + word);
        }
    }
    lines.join("\n")
}
