//! Which columns hold the dates, and which values belong to each.
//!
//! Most tables have one column of dates. Some spread the date over columns for the year and month,
//! and terminals put series side by side, each with dates of its own.

use std::borrow::Cow;
use std::collections::HashSet;

use super::heading::Heading;
use crate::data::read::grid::Grid;
use crate::data::read::ledger::Ledger;
use crate::data::read::months::month_number;
use crate::data::read::numbers::{is_missing, is_number};
use crate::data::read::options::ReadOptions;
use crate::data::read::spelling::{Shape, may_be_same, shape};
use crate::data::read::vocabulary::{DAY, MONTH, QUARTER, has_date_word, is_among, is_date_word};
use crate::data::reading::GIVEN;
use crate::error::{Result, bail};
use crate::words;

/// Columns are judged on this many rows.
const SAMPLE_ROWS: usize = 1000;

/// Columns that share their dates.
pub(super) struct Block {
    /// The column of dates; or those of the year, the month or quarter, and perhaps the day.
    pub dating: Vec<usize>,
    pub columns: Vec<usize>,
    /// The rows that have a date.
    pub rows: Vec<usize>,
}

impl Block {
    /// The date of each row as one text.
    pub fn date_cells<'a>(&self, grid: &'a Grid, heading: &Heading) -> Vec<Cow<'a, str>> {
        let cells = |column: usize| self.rows.iter().map(move |&row| grid.cell(row, column));
        let [year, period, ref day @ ..] = self.dating[..] else {
            return cells(self.dating[0]).map(Cow::from).collect();
        };
        let is_small = |cell: &str| whole(cell).parse::<u8>().is_ok_and(|number| number <= 4);
        let name = heading.name(period);
        let are_quarters = is_among(name, QUARTER)
            || !is_among(name, MONTH) && day.is_empty() && cells(period).all(is_small);
        let date = |&row: &usize| {
            let (year, period) = (whole(grid.cell(row, year)), whole(grid.cell(row, period)));
            let number = period.trim_start_matches(['M', 'Q', 'm', 'q']).parse::<i32>().ok();
            let period = match number
                .or_else(|| month_number(period.trim_end_matches('.').to_lowercase().as_str()))
            {
                Some(number) if are_quarters || period.starts_with(['Q', 'q']) => {
                    format!("Q{number}")
                }
                Some(number) => format!("{number:02}"),
                None => format!("{period}?"),
            };
            let day = day.first().map(|&day| format!("-{:?>1}", whole(grid.cell(row, day))));
            format!("{year}-{period}{}", day.unwrap_or_default()).into()
        };
        self.rows.iter().map(date).collect()
    }
}

/// Without decimals that are all zero, as a spreadsheet's format gives a year such as `1981.0000`.
fn whole(cell: &str) -> &str {
    let is_zero =
        |decimals: &str| !decimals.is_empty() && decimals.bytes().all(|digit| digit == b'0');
    cell.split_once(['.', ','])
        .filter(|(_, decimals)| is_zero(decimals))
        .map_or(cell, |parts| parts.0)
}

struct Finder<'a> {
    grid: &'a Grid,
    heading: &'a Heading,
    options: &'a ReadOptions,
    /// The column of dates that was found first, and its rows.
    lead: usize,
    rows: Vec<usize>,
}

/// `start` is the row and column of the first date that was found.
pub(super) fn find(
    grid: &Grid,
    heading: &Heading,
    start: (usize, usize),
    options: &ReadOptions,
    ledger: &mut Ledger,
) -> Result<Vec<Block>> {
    for name in options.date_columns.iter().skip(1) {
        if !heading.names.iter().any(|known| known.eq_ignore_ascii_case(name)) {
            return Err(words::unknown("`date_column`", name, &heading.names));
        }
    }
    let (first, lead) = start;
    let finder = Finder { grid, heading, options, lead, rows: dated_rows(grid, first, lead) };
    let parts = finder.date_parts();
    let dated: Vec<usize> = (0..heading.names.len().max(lead + 1))
        .filter(|&column| column == lead || !parts.contains(&column) && finder.holds_dates(column))
        .collect();
    let leads = if parts.len() > 1 { vec![lead] } else { finder.leads(&dated)? };
    for &column in dated.iter().filter(|column| !leads.contains(column)) {
        ledger.leave_column(column, &finder.rows, heading.name(column), "other dates");
        if options.date_columns.is_empty() && !finder.repeats(column, leads[0]) && parts.len() == 1
        {
            let (used, name) = (heading.name(leads[0]), heading.name(column));
            ledger.reading.warn(format!(
                "the dates are those of `{used}`, and `{name}` was left out; to take its dates, add #{{ date_column: {name:?} }}"
            ));
        }
    }

    let values: Vec<usize> =
        (0..heading.names.len()).filter(|j| !dated.contains(j) && !parts.contains(j)).collect();
    // Dates mostly stand to the left of their values.
    let are_left = values.iter().any(|&j| j > leads[leads.len() - 1] && finder.holds_values(j));
    let owner = |column: usize| match are_left {
        true => leads.iter().rfind(|&&lead| lead < column).unwrap_or(&leads[0]),
        false => leads.iter().find(|&&lead| lead > column).unwrap_or(&leads[leads.len() - 1]),
    };
    let block = |&own: &usize| Block {
        dating: if parts.len() > 1 { parts.clone() } else { vec![own] },
        columns: values.iter().copied().filter(|&column| *owner(column) == own).collect(),
        rows: if own == lead {
            finder.rows.clone()
        } else {
            dated_rows(grid, heading.row + 1, own)
        },
    };
    let blocks: Vec<Block> = leads.iter().map(block).collect();
    let mut names = Vec::new();
    for block in &blocks {
        for &column in &block.dating {
            ledger.enter_column(column, &block.rows);
            names.push(if heading.name(column).is_empty() {
                grid.column_place(column)
            } else {
                heading.name(column).into()
            });
        }
    }
    let reason = match blocks.len() {
        _ if !options.date_columns.is_empty() => GIVEN,
        1 => "it has dates beside numbers",
        _ => "each series has dates of its own",
    };
    ledger.reading.choose("date_column", words::list(names), reason);
    Ok(blocks)
}

fn dated_rows(grid: &Grid, first: usize, column: usize) -> Vec<usize> {
    (first..grid.rows()).filter(|&row| shape(grid.cell(row, column)) != Shape::Other).collect()
}

/// Without what pandas, R and Excel add to a heading that is repeated: `Date.1`, `Date...4`.
fn stem(heading: &str) -> String {
    heading.trim_end_matches(|c: char| !c.is_alphabetic()).to_lowercase()
}

impl Finder<'_> {
    fn present(&self, column: usize) -> impl Iterator<Item = &str> {
        let cells = self.rows.iter().take(SAMPLE_ROWS).map(move |&row| self.grid.cell(row, column));
        cells.filter(|cell| !is_missing(cell, &self.options.missing))
    }

    fn is_given(&self, column: usize) -> bool {
        self.options
            .date_columns
            .iter()
            .any(|name| self.heading.name(column).eq_ignore_ascii_case(name))
    }

    fn is_named_like_lead(&self, column: usize) -> bool {
        let own = stem(self.heading.name(column));
        !own.is_empty() && own == stem(self.heading.name(self.lead))
    }

    fn holds_values(&self, column: usize) -> bool {
        self.present(column).any(is_number)
    }

    /// Dates that are plain numbers need a heading to show for it.
    fn holds_dates(&self, column: usize) -> bool {
        let is_headed_as_day = has_date_word(self.heading.name(column))
            && !self.heading.is_saved
            && self.present(column).all(|cell| cell.len() > 4);
        let takes_numbers =
            self.is_given(column) || self.is_named_like_lead(column) || is_headed_as_day;
        let is_date = |cell: &&str| {
            shape(cell) == Shape::Date || takes_numbers && shape(cell) == Shape::Number
        };
        let is_key = self
            .options
            .series_columns
            .iter()
            .flatten()
            .any(|name| name.eq_ignore_ascii_case(self.heading.name(column)));
        !is_key
            && self.present(column).take(3).any(|cell| is_date(&cell))
            && 2 * self.present(column).filter(is_date).count() > self.present(column).count()
    }

    /// Whether the column holds such as `Jan`, `M01` or `Q1`.
    fn spells_periods(&self, column: usize) -> bool {
        let is_numbered = |cell: &str| {
            matches!(cell.as_bytes(), [b'Q', b'1'..=b'4'] | [b'M', b'0' | b'1', b'0'..=b'9'])
        };
        let is_period =
            |cell: &str| is_numbered(cell) || month_number(&cell.to_lowercase()).is_some();
        self.present(column).next().is_some() && self.present(column).all(is_period)
    }

    /// The lead, followed by the columns of the month and day if it holds only years.
    fn date_parts(&self) -> Vec<usize> {
        let is_year = |cell: &str| whole(cell).len() == 4 && shape(whole(cell)) == Shape::Number;
        let named =
            |test: &dyn Fn(&str) -> bool| self.heading.names.iter().position(|name| test(name));
        let later: Vec<usize> = match &self.options.date_columns[..] {
            _ if !self.present(self.lead).all(is_year) => Vec::new(),
            [_, given @ ..] if !given.is_empty() => given
                .iter()
                .take(2)
                .filter_map(|given| named(&|name| name.eq_ignore_ascii_case(given)))
                .collect(),
            _ => match named(&|name| is_among(name, MONTH)) {
                Some(month) => {
                    [month].into_iter().chain(named(&|name| is_among(name, DAY))).collect()
                }
                None => {
                    let spelt = || (0..self.heading.names.len()).find(|&j| self.spells_periods(j));
                    named(&|name| is_among(name, QUARTER)).or_else(spelt).into_iter().collect()
                }
            },
        };
        let is_part = |&column: &usize| column != self.lead && !self.present(column).any(is_year);
        [self.lead].into_iter().chain(later.into_iter().take_while(is_part)).collect()
    }

    /// Whether a column gives the other's dates again, perhaps as months or in another spelling.
    fn repeats(&self, column: usize, other: usize) -> bool {
        let is_same =
            |&row: &usize| may_be_same(self.grid.cell(row, column), self.grid.cell(row, other));
        self.rows.iter().all(is_same)
    }

    /// Of the columns of dates, those that date some values.
    fn leads(&self, dated: &[usize]) -> Result<Vec<usize>> {
        if !self.options.date_columns.is_empty() {
            return Ok(dated
                .iter()
                .copied()
                .filter(|&j| j == self.lead || self.is_given(j))
                .collect());
        }
        let has_values = |columns: std::ops::Range<usize>| {
            columns.into_iter().any(|j| !dated.contains(&j) && self.holds_values(j))
        };
        // Columns of dates with no values between them date the same values.
        let groups = dated.chunk_by(|&a, &b| !has_values(a + 1..b));
        let best = |group: &[usize]| {
            let merit = |&&j: &&usize| {
                (
                    self.heading.name(j).eq_ignore_ascii_case("date")
                        && !self.repeats(j, self.lead),
                    j == self.lead,
                )
            };
            *group.iter().rev().max_by_key(merit).unwrap_or(&self.lead)
        };
        let candidates: Vec<usize> = groups.map(best).collect();
        let (first, last) = (candidates[0], candidates[candidates.len() - 1]);
        let are_right = has_values(0..first) && !has_values(last + 1..self.heading.names.len());
        let mut leads = vec![first];
        for &column in &candidates[1..] {
            let (name, main) = (self.heading.name(column), self.heading.name(first));
            let is_headed_alike = name.is_empty()
                || stem(name) == stem(main)
                || name.to_lowercase().starts_with("dat")
                    && is_date_word(name)
                    && is_date_word(main)
                || self.heading.name(column - 1).is_empty()
                    && self.present(column - 1).next().is_none();
            let serves_values = are_right || has_values(column + 1..self.heading.names.len());
            let is_calendar =
                self.present(column).collect::<HashSet<_>>().len() == self.present(column).count();
            if serves_values && is_headed_alike {
                leads.push(column);
            } else if serves_values && is_calendar && !self.repeats(column, first) {
                let all =
                    words::list(candidates.iter().map(|&j| format!("{:?}", self.heading.name(j))));
                bail!(
                    "`{name}` holds other dates than `{main}`; if each dates the values beside it, add \
                     #{{ date_column: [{all}] }}, and otherwise #{{ date_column: {main:?} }}"
                );
            }
        }
        let is_lead_kept = leads.len() == 1
            && !is_date_word(self.heading.name(first))
            && is_date_word(self.heading.name(self.lead));
        Ok(if is_lead_kept { vec![self.lead] } else { leads })
    }
}
