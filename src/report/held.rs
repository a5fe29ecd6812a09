//! A result of any kind, with the warnings that it took over from its sources.

use std::any::Any;
use std::fmt;
use std::sync::Arc;

use super::document::exhibit::{Exhibit, GridKind};
use super::document::html;
use super::layout::{Layout, wrapped};
use super::result::{Report, Warns};
use crate::data::table::{Format, Table};
use crate::error::{Result, ensure};
use crate::words::with_article;

/// A [`Report`] with its type erased.
trait Erased: Any + Send + Sync {
    fn write(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result;
    fn table(&self) -> Result<Table>;
    fn exhibit(&self, has_symbols: Option<bool>) -> Result<Exhibit>;
    fn warnings(&self) -> Vec<String>;
    fn not_inherited(&self) -> Option<String>;
    fn subject(&self) -> Option<String>;
}

impl<T: Report> Erased for T {
    fn write(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Report::write(self, f)
    }

    fn table(&self) -> Result<Table> {
        if let Some(table) = T::EXPORT {
            return table(self);
        }
        let advice = T::SAVING_ADVICE;
        ensure!(!T::FIGURES.is_empty(), "cannot save {}; {advice}", with_article(T::NAME));
        let text = fmt::from_fn(|f| Report::write(self, f)).to_string();
        let table = Table::new(text.lines().next().unwrap_or_default());
        Ok(T::FIGURES.iter().fold(table, |table, &(name, figure)| {
            let format = if name == "p_value" { Format::PValue } else { Format::Plain };
            table.with(name, format, [figure(self)])
        }))
    }

    fn exhibit(&self, has_symbols: Option<bool>) -> Result<Exhibit> {
        let mut exhibit = match T::EXHIBIT {
            Some(own) => own(self)?,
            None => Exhibit::of_table(&Erased::table(self)?, GridKind::Plain),
        };
        match has_symbols {
            Some(true) => exhibit.show_symbols(&T::SYMBOLS(self)),
            Some(false) => exhibit.show_names(),
            None => {}
        }
        Ok(exhibit)
    }

    fn warnings(&self) -> Vec<String> {
        T::WARNINGS(self)
    }

    fn not_inherited(&self) -> Option<String> {
        T::NOT_INHERITED(self)
    }

    fn subject(&self) -> Option<String> {
        Some(T::SUBJECT?(self))
    }
}

#[derive(Clone)]
pub(crate) struct Held {
    value: Arc<dyn Erased>,
    pub name: &'static str,
    pub warns: Warns,
    /// The warnings of its sources, and of the call that made it.
    pub carried: Arc<[String]>,
    /// Until it has been given to a script.
    pub is_new: bool,
}

fn distinct(all: impl IntoIterator<Item = String>) -> Vec<String> {
    let mut seen = std::collections::HashSet::new();
    all.into_iter().filter(|text| seen.insert(text.clone())).collect()
}

impl Held {
    pub fn new<T: Report>(value: T) -> Self {
        let (value, carried) = (Arc::new(value), Arc::default());
        Self { value, name: T::NAME, warns: T::WARNS, carried, is_new: true }
    }

    pub fn get<T: Report>(&self) -> Option<&T> {
        (&*self.value as &dyn Any).downcast_ref()
    }

    pub fn carrying(self, more: impl IntoIterator<Item = String>) -> Self {
        Self { carried: distinct(self.carried.iter().cloned().chain(more)).into(), ..self }
    }

    /// With the warnings that its kind takes over from these.
    pub fn made_from(self, sources: &[Self]) -> Self {
        match self.warns {
            Warns::WithSources => {
                self.carrying(sources.iter().flat_map(|x| x.inheritable(x.attributed())))
            }
            Warns::WhenUsed => {
                self.carrying(sources.iter().flat_map(|x| x.inheritable(x.announced())))
            }
            Warns::Alone | Warns::Restated | Warns::Never => self,
        }
    }

    /// Those of its warnings that a result made from it takes over.
    fn inheritable(&self, mut warnings: Vec<String>) -> Vec<String> {
        if let Some(kept) = self.value.not_inherited() {
            warnings.retain(|text| !text.ends_with(&kept));
        }
        warnings
    }

    /// Its own come first.
    pub fn warnings(&self) -> Vec<String> {
        distinct([&self.value.warnings(), &self.carried[..]].concat())
    }

    /// All its warnings, as they read away from it.
    fn attributed(&self) -> Vec<String> {
        let subject = || self.value.subject().map(|name| name + ": ").unwrap_or_default();
        let own = self.value.warnings().into_iter().map(|text| format!("{}{text}", subject()));
        own.chain(self.carried.iter().cloned()).collect()
    }

    /// Those that a user has been told by the time a script holds it.
    pub fn announced(&self) -> Vec<String> {
        match self.warns {
            Warns::WhenUsed | Warns::Restated => self.carried.to_vec(),
            _ => self.attributed(),
        }
    }

    /// What saves as a table, without the warnings.
    pub fn bare_table(&self) -> Result<Table> {
        self.value.table()
    }

    /// With the warnings as its last notes.
    pub fn table(&self) -> Result<Table> {
        Ok(self.bare_table()?.with_notes(self.warning_lines()))
    }

    /// For a document, likewise. Only a table of estimates has symbols by default.
    pub fn exhibit(&self, has_symbols: Option<bool>) -> Result<Exhibit> {
        let mut exhibit = self.value.exhibit(has_symbols)?;
        exhibit.notes.extend(self.warning_lines());
        Ok(exhibit)
    }

    /// All that it prints, as part of a page.
    pub fn to_html(&self) -> String {
        html::printout(self)
    }

    fn warning_lines(&self) -> impl Iterator<Item = String> {
        self.warnings().into_iter().map(|text| format!("Warning: {text}"))
    }
}

impl fmt::Display for Held {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.value.write(f)?;
        self.warning_lines().try_for_each(|line| match Layout::current().width {
            Some(width) => write!(f, "\n{}", wrapped(&line, width, (0, 0))),
            None => write!(f, "\n{line}"),
        })
    }
}
