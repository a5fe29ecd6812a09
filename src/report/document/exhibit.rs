//! A table or a set of equations, laid out but in no format.

use crate::data::table::{Cell, Column, Format, Table};
use crate::report::notation::math::{Atom, Math, text_width};
use crate::report::notation::symbols::{Given, symbols_of};

#[derive(Clone)]
pub(crate) struct Exhibit {
    pub title: String,
    pub body: Body,
    pub notes: Vec<String>,
}

#[derive(Clone)]
pub(crate) enum Body {
    Grid(Grid),
    Equations(Vec<Section>),
}

/// A sentence, and the equations that it leads to.
#[derive(Clone)]
pub(crate) struct Section {
    pub lead: String,
    pub equations: Vec<Equation>,
}

/// The right side begins with the relation, on which equations are aligned.
#[derive(Clone)]
pub(crate) struct Equation(pub Math, pub Math);

#[derive(Clone)]
pub(crate) struct Grid {
    pub kind: GridKind,
    /// The first labels the rows.
    pub heads: Vec<Head>,
    pub rows: Vec<Row>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum GridKind {
    Plain,
    /// A workbook must give it back to `read_panel`.
    Panel,
    /// Set as a journal sets estimates.
    Estimates,
}

#[derive(Clone)]
pub(crate) struct Head {
    pub entry: Entry,
    pub align: Align,
    pub has_unit: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Align {
    Left,
    Centre,
    Right,
}

#[derive(Clone)]
pub(crate) struct Row {
    pub entries: Vec<Entry>,
    pub join: Join,
}

/// How a row follows the one above.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Join {
    Apart,
    /// It belongs to that row, as errors do to their estimates.
    Close,
    Rule,
}

#[derive(Clone)]
pub(crate) enum Entry {
    Empty,
    Text(String),
    Symbol { name: String, math: Math },
    Integer(i64),
    Figure(Figure),
}

#[derive(Clone)]
pub(crate) struct Figure {
    pub value: f64,
    pub format: Format,
    /// An error stands in brackets.
    pub is_error: bool,
    /// Stars or capital letters, set above the line.
    pub mark: String,
}

impl Figure {
    pub fn new(value: f64, format: Format) -> Self {
        Self { value, format, is_error: false, mark: String::new() }
    }

    /// As it prints, without its mark.
    pub fn text(&self) -> String {
        let number = self.format.number(self.value);
        if self.is_error { format!("({number})") } else { number }
    }
}

impl Entry {
    /// A name that spells no symbol stays text.
    pub fn symbol(name: &str, math: Math) -> Self {
        match &math.0[..] {
            [Atom::Word(text)] if text == name => Self::Text(name.to_owned()),
            _ => Self::Symbol { name: name.to_owned(), math },
        }
    }

    pub fn number(value: f64, format: Format) -> Self {
        Self::Figure(Figure::new(value, format))
    }

    /// As a terminal shows it: a parameter by its name, which is what a script types.
    pub fn text(&self) -> String {
        match self {
            Self::Empty => String::new(),
            Self::Text(text) | Self::Symbol { name: text, .. } => text.clone(),
            Self::Integer(number) => number.to_string(),
            Self::Figure(figure) => figure.text() + figure.mark.as_str(),
        }
    }

    /// Roughly, in digits.
    pub fn width(&self) -> f64 {
        match self {
            Self::Symbol { math, .. } => math.width(),
            Self::Figure(figure) => {
                // A minus is wider than a hyphen, and an exponent takes "× 10".
                let text = figure.text().replace('-', "%").replace('e', "%%10");
                text_width(&text) + 0.8 * text_width(&figure.mark)
            }
            _ => text_width(&self.text()),
        }
    }
}

impl Head {
    pub fn new(entry: Entry, align: Align) -> Self {
        Self { entry, align, has_unit: false }
    }
}

impl Exhibit {
    pub fn of_table(table: &Table, kind: GridKind) -> Self {
        Self::of_rows(table, kind, &(0..table.rows()).map(Some).collect::<Vec<_>>())
    }

    /// `None` stands for the rows that are left out.
    pub fn of_rows(table: &Table, kind: GridKind, rows: &[Option<usize>]) -> Self {
        let head = |column: &Column| Head {
            entry: Entry::Text(column.heading()),
            align: if column.is_text() { Align::Left } else { Align::Right },
            has_unit: column.format.unit().is_some(),
        };
        let entry = |column: &Column, row: Option<usize>| match row.map(|row| &column.cells[row]) {
            None => Entry::Text("…".into()),
            Some(Cell::Empty) => Entry::Empty,
            Some(Cell::Text(text)) => Entry::Text(text.clone()),
            Some(Cell::Integer(number)) => Entry::Integer(*number),
            Some(Cell::Number(value)) => Entry::number(*value, column.format),
        };
        let row = |&row: &Option<usize>| Row {
            entries: table.columns.iter().map(|column| entry(column, row)).collect(),
            join: Join::Apart,
        };
        let heads = table.columns.iter().map(head).collect();
        let body = Body::Grid(Grid { kind, heads, rows: rows.iter().map(row).collect() });
        Self { title: table.title.clone(), body, notes: table.notes.clone() }
    }

    /// Where the first column is headed `parameter`, its names become symbols.
    pub fn show_symbols(&mut self, given: &Given) {
        let Body::Grid(Grid { kind: GridKind::Plain, heads, rows }) = &mut self.body else {
            return;
        };
        if heads.first().is_some_and(|head| head.entry.text() == "parameter") {
            let names: Vec<String> = rows.iter().map(|row| row.entries[0].text()).collect();
            let symbols = symbols_of(&names.iter().map(String::as_str).collect::<Vec<_>>(), given);
            for (row, name) in rows.iter_mut().zip(&names) {
                row.entries[0] = Entry::symbol(name, symbols[name].clone());
            }
        }
    }

    pub fn show_names(&mut self) {
        let Body::Grid(Grid { heads, rows, .. }) = &mut self.body else { return };
        let entries = rows.iter_mut().flat_map(|row| &mut row.entries);
        for entry in entries.chain(heads.iter_mut().map(|head| &mut head.entry)) {
            if let Entry::Symbol { name, .. } = entry {
                *entry = Entry::Text(std::mem::take(name));
            }
        }
    }
}

impl Grid {
    /// Roughly, in digits.
    pub fn width(&self, column: usize) -> f64 {
        let entries = self.rows.iter().map(|row| &row.entries[column]);
        entries.map(Entry::width).fold(self.heads[column].entry.width(), f64::max)
    }
}
