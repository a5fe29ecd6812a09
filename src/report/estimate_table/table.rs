//! A table of estimates: its layout for a reader, and its figures for a program.

use std::fmt;

use super::shown::Shown;
use crate::data::table::{Cell, Format, Table};
use crate::report::document::exhibit::{
    Align, Body, Entry, Exhibit, Grid, GridKind, Head, Join, Row,
};
use crate::report::document::printout;
use crate::report::layout::Layout;
use crate::report::result::{Maker, Report, Warns};

#[derive(Clone, Copy, Default)]
pub(crate) struct Look {
    /// By default each row has as many as its errors call for.
    pub decimals: Option<u8>,
    pub stars: bool,
    /// Errors stand to the right of their estimates.
    pub beside: bool,
}

#[derive(Clone)]
pub(crate) struct EstimateTable {
    pub(super) title: String,
    pub(super) corner: Entry,
    pub(super) headings: Vec<Entry>,
    pub(super) rows: Vec<(Entry, Vec<Shown>)>,
    /// The rows beneath the estimates.
    pub(super) measures: Vec<(String, Vec<Entry>)>,
    /// The first sentence of the notes says what the errors are.
    pub(super) errors: String,
    pub(super) notes: Vec<String>,
    pub(super) warnings: Vec<String>,
    pub(super) look: Look,
    /// Whether the entries of a column share their decimals, and not those of a row.
    pub(super) is_matrix: bool,
}

impl EstimateTable {
    pub fn titled(&self, title: String) -> Self {
        Self { title, ..self.clone() }
    }

    /// The key to the cells, and then the other notes.
    fn all_notes(&self) -> Vec<String> {
        let has = |test: fn(&Shown) -> bool| self.rows.iter().any(|(_, row)| row.iter().any(test));
        let key = [
            (true, self.errors.as_str()),
            (
                self.look.stars,
                "One, two and three stars mark a difference from zero at 10%, 5% and 1%.",
            ),
            (
                has(|shown| matches!(shown, Shown::Restricted(_))),
                "A number by itself is a restriction of the model.",
            ),
            (
                has(|shown| matches!(shown, Shown::Absent)),
                "A dash: the model has no such parameter.",
            ),
        ];
        let key: Vec<&str> = key.iter().filter(|(applies, _)| *applies).map(|x| x.1).collect();
        std::iter::once(key.join(" ")).chain(self.notes.iter().cloned()).collect()
    }

    fn grid(&self) -> Grid {
        let Look { decimals, stars, beside } = self.look;
        let row = |label: &Entry, pairs: &[[Entry; 2]], which: &[usize], join| {
            let entries = pairs.iter().flat_map(|pair| which.iter().map(|&k| pair[k].clone()));
            Row { entries: std::iter::once(label.clone()).chain(entries).collect(), join }
        };
        let first: &[usize] = if beside { &[0, 1] } else { &[0] };
        let mut rows = Vec::new();
        for (label, all) in &self.rows {
            let pair = |(j, shown): (usize, &Shown)| {
                let common = match self.is_matrix {
                    true => self.rows.iter().filter_map(|(_, row)| row[j].decimals()).max(),
                    false => all.iter().filter_map(|shown| shown.decimals()).max(),
                };
                let decimals = decimals.or(shown.decimals().and(common));
                shown.entries(decimals.map_or(Format::Plain, Format::Decimals), stars)
            };
            let pairs: Vec<[Entry; 2]> = all.iter().enumerate().map(pair).collect();
            rows.push(row(label, &pairs, first, Join::Apart));
            if !beside && pairs.iter().any(|pair| !matches!(pair[1], Entry::Empty)) {
                rows.push(row(&Entry::Empty, &pairs, &[1], Join::Close));
            }
        }
        for (k, (label, entries)) in self.measures.iter().enumerate() {
            let pairs: Vec<_> = entries.iter().map(|entry| [entry.clone(), Entry::Empty]).collect();
            let join = if k == 0 { Join::Rule } else { Join::Apart };
            rows.push(row(&Entry::Text(label.clone()), &pairs, first, join));
        }
        let mut heads = vec![Head::new(self.corner.clone(), Align::Left)];
        for heading in &self.headings {
            heads.push(Head::new(
                heading.clone(),
                if beside { Align::Right } else { Align::Centre },
            ));
            heads.extend(beside.then(|| Head::new(Entry::Empty, Align::Left)));
        }
        Grid { kind: GridKind::Estimates, heads, rows }
    }

    fn exhibit(&self) -> Exhibit {
        Exhibit {
            title: self.title.clone(),
            body: Body::Grid(self.grid()),
            notes: self.all_notes(),
        }
    }

    /// Each column as three: its values, their errors and any remark.
    fn table(&self) -> Table {
        let labels = self.rows.iter().map(|(label, _)| label.text());
        let labels = labels.chain(self.measures.iter().map(|(label, _)| label.clone()));
        let mut table = Table::new(&self.title).with("row", Format::Plain, labels);
        for (j, heading) in self.headings.iter().enumerate() {
            let estimates = self.rows.iter().map(|(_, row)| {
                let (value, error, remark) = row[j].parts();
                [value.into(), error.into(), remark.into()]
            });
            let measures = self.measures.iter().map(|(_, row)| match &row[j] {
                Entry::Figure(figure) => {
                    let sample =
                        (!figure.mark.is_empty()).then(|| format!("sample {}", figure.mark));
                    [figure.value.into(), Cell::Empty, sample.into()]
                }
                Entry::Integer(number) => [Cell::Integer(*number), Cell::Empty, Cell::Empty],
                Entry::Empty => [Cell::Empty, Cell::Empty, Cell::Empty],
                other => [Cell::Empty, Cell::Empty, other.text().into()],
            });
            let cells: Vec<[Cell; 3]> = estimates.chain(measures).collect();
            for (k, ending) in ["", "_error", "_note"].into_iter().enumerate() {
                let column = cells.iter().map(|cells| cells[k].clone());
                table = table.with(&(heading.text() + ending), Format::Plain, column);
            }
        }
        table.with_notes([self.errors.replace(" in parentheses", "")]).with_notes(&self.notes)
    }

    /// As text cells, with the numbers of each column aligned on their points.
    fn for_terminal(&self) -> Table {
        let Grid { heads, rows, .. } = self.grid();
        let mut table = Table::new(&self.title).with_notes(self.all_notes());
        for (j, head) in heads.iter().enumerate() {
            let gap = |row: &Row| (row.join == Join::Rule).then_some(&Entry::Empty);
            let entries: Vec<&Entry> =
                rows.iter().flat_map(|row| gap(row).into_iter().chain([&row.entries[j]])).collect();
            let before_point = |entry: &Entry| match entry {
                Entry::Figure(figure) => figure.text().split(['.', ')']).next().map(str::len),
                Entry::Integer(number) => Some(number.to_string().len()),
                Entry::Text(text) if j > 0 && text.chars().count() == 1 => Some(1),
                _ => None,
            };
            let most = entries.iter().filter_map(|entry| before_point(entry)).max().unwrap_or(0);
            let padded = |entry: &&Entry| {
                " ".repeat(before_point(entry).map_or(0, |own| most - own)) + entry.text().as_str()
            };
            table = table.with(&head.entry.text(), Format::Plain, entries.iter().map(padded));
        }
        table
    }
}

impl Report for EstimateTable {
    const NAME: &'static str = "estimate_table";
    const TABLE: Maker<Self, Table> = Some(|table| Ok(table.table()));
    const EXHIBIT: Maker<Self, Exhibit> = Some(|table| Ok(table.exhibit()));
    const WARNINGS: fn(&Self) -> Vec<String> = |table| table.warnings.clone();
    const WARNS: Warns = Warns::Restated;

    fn write(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let layout = Layout { is_whole: true, ..Layout::current() };
        printout::write(f, &self.for_terminal().printed(layout), || self.exhibit())
    }
}
