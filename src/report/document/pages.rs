//! Cutting a table into parts that fit a page, and an equation into lines.

use std::ops::Range;

use super::exhibit::{Entry, Grid, Join};
use crate::report::notation::math::{Atom, Math};

/// Of a table and its notes, on the page of a plain `article`.
const LINES: usize = 38;
/// The characters in a line of notes.
const NOTE_WIDTH: usize = 80;

/// A size of type, with the digits across such a page and those between two columns.
struct Size {
    commands: &'static str,
    width: f64,
    gap: f64,
}

static SIZES: [Size; 3] = [
    Size { commands: "\\small", width: 74.0, gap: 2.6 },
    Size { commands: "\\footnotesize\\setlength{\\tabcolsep}{4pt}", width: 80.0, gap: 1.9 },
    Size { commands: "\\scriptsize\\setlength{\\tabcolsep}{3pt}", width: 86.0, gap: 1.5 },
];

/// That of a table which is too wide for any, and so is cut between columns.
static WHEN_CUT: &Size = &SIZES[1];

/// Of the right side of an equation.
const FORMULA_WIDTH: f64 = 54.0;

pub(super) struct Part {
    pub rows: Range<usize>,
    /// The first column of the table is in every part.
    pub columns: Vec<usize>,
}

impl Grid {
    pub(super) fn whole(&self) -> Part {
        Part { rows: 0..self.rows.len(), columns: (0..self.heads.len()).collect() }
    }

    fn fits(&self, columns: &[usize], size: &Size) -> bool {
        columns.iter().map(|&j| self.width(j) + size.gap).sum::<f64>() <= size.width
    }

    /// The largest in which all columns fit.
    fn size(&self) -> Option<&'static Size> {
        SIZES.iter().find(|size| self.fits(&self.whole().columns, size))
    }

    pub(super) fn size_commands(&self) -> &'static str {
        self.size().unwrap_or(WHEN_CUT).commands
    }

    pub(super) fn parts(&self, notes: &[String]) -> Vec<Part> {
        let rows = self.row_ranges(notes.iter().map(|n| n.len().div_ceil(NOTE_WIDTH)).sum());
        let down = |columns: Vec<usize>| {
            rows.iter().map(move |rows| Part { rows: rows.clone(), columns: columns.clone() })
        };
        self.column_sets().into_iter().flat_map(down).collect()
    }

    /// Of about equal length, with the notes in the last. What follows a rule stays together.
    fn row_ranges(&self, notes: usize) -> Vec<Range<usize>> {
        let (count, lines) = (self.rows.len(), self.rows.len() + notes);
        let length = lines.div_ceil(lines.div_ceil(LINES).max(1));
        let rule = self.rows.iter().position(|row| row.join == Join::Rule).unwrap_or(count);
        let mut starts = vec![0];
        for k in (1..rule).filter(|&k| self.rows[k].join == Join::Apart) {
            if k - starts[starts.len() - 1] >= length {
                starts.push(k);
            }
        }
        let ends = starts.iter().skip(1).chain([&count]);
        starts.iter().zip(ends).map(|(&start, &end)| start..end).collect()
    }

    /// A column without a heading stays with the one before it.
    fn column_sets(&self) -> Vec<Vec<usize>> {
        let all = self.whole().columns;
        if self.size().is_some() {
            return vec![all];
        }
        let (first, others) = all.split_at(1);
        let mut sets = vec![first.to_vec()];
        for group in others.chunk_by(|_, &j| matches!(self.heads[j].entry, Entry::Empty)) {
            let last = sets.len() - 1;
            if sets[last].len() > 1 && !self.fits(&[&sets[last][..], group].concat(), WHEN_CUT) {
                sets.push([first, group].concat());
            } else {
                sets[last].extend(group);
            }
        }
        sets
    }
}

/// Each line but the first begins with an operator, as far outside any brackets as can be.
pub(super) fn lines(math: &Math) -> Vec<Math> {
    let (mut lines, mut rest, mut depth) = (Vec::new(), &math.0[..], 0);
    while !rest.is_empty() {
        let (mut width, mut level, mut best) = (0.0, depth, None);
        for (k, atom) in rest.iter().enumerate() {
            let is_break = matches!(atom, Atom::Operator('+' | '−'))
                || k > 0 && rest[k - 1] == Atom::Sign(',') && *atom == Atom::Space;
            if is_break && width > FORMULA_WIDTH / 3.0 && best.is_none_or(|(_, low)| level <= low) {
                best = Some((k, level));
            }
            width += atom.width();
            if width > FORMULA_WIDTH && best.is_some() {
                break;
            }
            level += match atom {
                Atom::Sign('(') | Atom::Tall('(') => 1,
                Atom::Sign(')') | Atom::Tall(')') => -1,
                _ => 0,
            };
        }
        let (end, level) = best.filter(|_| width > FORMULA_WIDTH).unwrap_or((rest.len(), 0));
        lines.push(Math(rest[..end].to_vec()));
        (rest, depth) = (&rest[end..], level);
    }
    lines
}
