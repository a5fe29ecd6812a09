//! A result that a script has put together from named parts.

use std::fmt;

use rhai::Map;

use crate::data::panel::Panel;
use crate::data::table::Table;
use crate::error::error;
use crate::report::held::Held;
use crate::report::plot::Plot;
use crate::report::result::{Figures, Maker, Report};
use crate::words;

#[derive(Clone)]
pub(super) struct Bundle {
    pub title: String,
    pub parts: Map,
    /// The parts that it prints, by name,
    pub shown: Vec<(String, Held)>,
    /// and the panel or table that it plots.
    pub drawn: Option<(String, Held)>,
}

impl Report for Bundle {
    const NAME: &'static str = "bundle";
    const FIGURES: Figures<Self> = &[("title", |bundle| bundle.title.as_str().into())];
    const EXPORT: Maker<Self, Table> = Some(|bundle| match bundle.shown.first() {
        Some((_, part)) => part.bare_table(),
        None => Err(error!("the bundle shows no table; save one of its parts, or all as .json")),
    });
    const PLOT: Maker<Self, Plot> = Some(|bundle| {
        let (_, part) = bundle.drawn.as_ref().ok_or_else(|| error!("plot one of its parts"))?;
        let plot = match part.get::<Panel>() {
            Some(panel) => Plot::of_panel(panel)?,
            None => Plot::of_table(&part.bare_table()?)?,
        };
        Ok(plot.titled(&bundle.title))
    });

    fn write(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.title)?;
        self.shown.iter().try_for_each(|(_, part)| writeln!(f, "\n{part}"))?;
        write!(f, "\nParts: {}", words::list(self.parts.keys()))
    }
}
