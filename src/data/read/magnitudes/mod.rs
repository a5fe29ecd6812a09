//! The units of columns that state none, judged by the size of their values.
//!
//! A column is in percent unless something speaks against it. A curve is judged as a whole, since
//! its short end may be near zero, and then each of its maturities beside its neighbours. Any other
//! column is judged alone.

#[cfg(feature = "python")]
pub(super) mod stated;

use std::collections::BTreeMap;

use super::units::Units;
use crate::data::panel::RISK_FREE;
use crate::error::{Error, Result, error};
use crate::math::statistics::median;
use crate::words;

/// Rates in percent are not all this small, and rates in decimals are.
const LARGEST_DECIMAL: f64 = 0.3;
/// Rates in percent are not typically larger than this,
const LARGEST_PERCENT: f64 = 25.0;
/// nor rates in basis points than this.
const LARGEST_BASIS_POINTS: f64 = 2500.0;
/// Beside spreads in basis points, values above this are likely to be such too.
const SMALL_SPREAD: f64 = 10.0;
/// Neighbouring maturities this many times apart may be in different units.
const LEAP: f64 = 20.0;
/// Rates in percent have this many decimals at least, and rates in decimals have more.
const FEWEST_DECIMALS: f64 = 2.0;
/// Numbers with more decimals were not rounded, so their digits show nothing.
const MOST_DECIMALS: f64 = 8.0;

/// A column whose units nobody has stated.
pub(super) struct Unstated<'a> {
    pub name: &'a str,
    /// The curve, which is empty for the main one, and the maturity in years.
    pub point: Option<(&'a str, f64)>,
    /// As written, without the missing ones.
    pub values: Vec<f64>,
}

/// The units, and the reason for them.
pub(super) type Verdict = (Units, &'static str);

const PERCENT: Verdict = (Units::Percent, "percent, by the size of the values");

/// The absolute values of one column or of several.
#[derive(Clone, Copy)]
struct Size {
    typical: f64,
    largest: f64,
    /// The typical number of digits after the decimal mark.
    decimals: f64,
}

impl Size {
    fn of(columns: &[&Unstated]) -> Option<Self> {
        let sizes: Vec<f64> = columns.iter().flat_map(|c| &c.values).map(|x| x.abs()).collect();
        // Twelve digits leave out the noise of binary fractions.
        let digits =
            |x: &f64| format!("{:.12}", x.fract()).trim_end_matches('0').len() as f64 - 2.0;
        let sample = sizes.iter().step_by(1 + sizes.len() / 100);
        let mut decimals: Vec<f64> = sample.map(digits).collect();
        decimals.sort_by(f64::total_cmp);
        Some(Self {
            typical: median(&sizes)?,
            largest: sizes.iter().copied().fold(0.0, f64::max),
            // A last digit of zero is lost, so the upper quartile is nearer the truth.
            decimals: decimals[3 * decimals.len() / 4],
        })
    }

    fn is_rounded_like(self, other: Self) -> bool {
        self.decimals <= other.decimals.clamp(FEWEST_DECIMALS, MOST_DECIMALS)
    }

    /// Zero is the same in every unit.
    fn is_tiny(self) -> bool {
        self.largest < LARGEST_DECIMAL && self.largest > 0.0
    }
}

/// Columns whose values speak against percent.
struct Doubt<'a> {
    columns: Vec<&'a Unstated<'a>>,
    size: Size,
    /// Whether percent is still the likelier reading, so that a warning will do.
    is_slight: bool,
    /// Whether the columns are all those of their curve.
    is_whole: bool,
}

/// `is_whole_file` says that no other column has stated units. Also gives warnings.
pub(super) fn judge(
    columns: &[Unstated],
    is_whole_file: bool,
) -> Result<(Vec<Verdict>, Vec<String>)> {
    let verdicts: Vec<Verdict> = columns.iter().map(verdict).collect();
    let rates = columns.iter().zip(&verdicts).filter(|(_, verdict)| **verdict == PERCENT);
    let groups = Group::all(rates.map(|(column, _)| column));
    let doubts = groups.iter().flat_map(|group| group.doubts(&groups));
    let (slight, grave): (Vec<Doubt>, Vec<Doubt>) = doubts.partition(|d| d.is_slight);
    if !grave.is_empty() {
        let observed = columns.iter().filter(|column| !column.values.is_empty()).count();
        let doubted =
            grave.iter().flat_map(|d| &d.columns).filter(|c| !c.values.is_empty()).count();
        return Err(question(&grave, is_whole_file && doubted == observed));
    }
    let warning = |doubt: &Doubt| {
        format!(
            "no value of {} exceeds {}; it was read as percent like the other columns, and if it is \
             in decimals, add #{{ units: {} }}",
            doubt.names(),
            doubt.size.largest,
            by_column(&[doubt], |_| "decimal")
        )
    };
    Ok((verdicts, slight.iter().map(warning).collect()))
}

/// Percent, unless the column cannot be a rate.
fn verdict(column: &Unstated) -> Verdict {
    if column.point.is_some() {
        return PERCENT;
    }
    let is_dummy = column.values.iter().all(|&x| x == 0.0 || x == 1.0)
        && [0.0, 1.0].iter().all(|x| column.values.contains(x));
    match Size::of(&[column]) {
        _ if is_dummy => (Units::Raw, "raw, as it holds only 0 and 1"),
        Some(size) if size.typical > LARGEST_BASIS_POINTS => {
            (Units::Raw, "raw, as it is too large for a rate")
        }
        _ => PERCENT,
    }
}

/// Columns that are judged together: a curve, Svensson's betas, or any other column alone.
struct Group<'a> {
    /// Shortest maturity first, each with its size.
    columns: Vec<(&'a Unstated<'a>, Size)>,
    is_curve: bool,
    size: Size,
}

impl<'a> Group<'a> {
    fn all(columns: impl Iterator<Item = &'a Unstated<'a>>) -> Vec<Self> {
        let mut members: BTreeMap<(bool, &str), Vec<&Unstated>> = BTreeMap::new();
        for column in columns {
            let is_beta = column.name.to_uppercase().starts_with("BETA") && column.name.len() == 5;
            let own = (false, if is_beta { "BETA" } else { column.name });
            members
                .entry(column.point.map_or(own, |(curve, _)| (true, curve)))
                .or_default()
                .push(column);
        }
        let group = |((is_curve, _), mut members): ((bool, &str), Vec<&'a Unstated>)| {
            let years = |column: &Unstated| column.point.map_or(0.0, |point| point.1);
            members.sort_by(|a, b| years(a).total_cmp(&years(b)));
            let columns = members.iter().filter_map(|&column| Some((column, Size::of(&[column])?)));
            Some(Self { columns: columns.collect(), is_curve, size: Size::of(&members)? })
        };
        members.into_iter().filter_map(group).collect()
    }

    fn doubts(&self, all: &[Self]) -> Vec<Doubt<'a>> {
        let whole = |size: Size, is_slight: bool| {
            let columns = self.columns.iter().map(|&(column, _)| column).collect();
            vec![Doubt { columns, size, is_slight, is_whole: true }]
        };
        if self.size.is_tiny() {
            // Small rates beside larger ones are percent too, if they have too few digits for decimals.
            let vouches = |other: &Self| {
                (other.is_curve || !self.is_curve)
                    && (LARGEST_DECIMAL..=LARGEST_PERCENT).contains(&other.size.typical)
                    && self.size.decimals <= FEWEST_DECIMALS
            };
            return whole(self.size, all.iter().any(vouches));
        }
        let leaps = if self.is_curve { self.leaps() } else { Vec::new() };
        // Spreads in basis points climb past any limit, from class to class and along a curve.
        let is_large =
            |other: &Self| other.is_curve == self.is_curve && other.size.typical > LARGEST_PERCENT;
        let limit = if all.iter().any(is_large) { SMALL_SPREAD } else { LARGEST_PERCENT };
        let sizes = || self.columns.iter().map(|&(_, size)| size);
        let least = sizes().map(|size| size.typical).fold(f64::INFINITY, f64::min);
        let steep =
            sizes().find(|size| self.is_curve && size.typical > LARGEST_PERCENT.max(3.0 * least));
        match steep {
            _ if leaps.iter().any(|doubt| !doubt.size.is_tiny()) => leaps,
            _ if self.size.typical > limit => whole(self.size, false),
            Some(size) if leaps.is_empty() => whole(size, false),
            _ => leaps,
        }
    }

    /// The runs of maturities that are too small or large for percent, and far from their neighbours.
    fn leaps(&self) -> Vec<Doubt<'a>> {
        let kind = |size: Size| (size.is_tiny(), size.typical > LARGEST_PERCENT);
        let runs: Vec<_> = self.columns.chunk_by(|a, b| kind(a.1) == kind(b.1)).collect();
        let doubt = |k: usize| {
            let run: &[(&Unstated, Size)] = runs[k];
            // Each end of the run, beside the maturity that precedes or follows it.
            let before = k.checked_sub(1).map(|k| (run[0].1, runs[k][runs[k].len() - 1].1));
            let after = runs.get(k + 1).map(|next| (run[run.len() - 1].1, next[0].1));
            let ends: Vec<(Size, Size)> = before.into_iter().chain(after).collect();
            let columns: Vec<&Unstated> = run.iter().map(|&(column, _)| column).collect();
            let size = Size::of(&columns)?;
            let leaps = |&(own, other): &(Size, Size)| match kind(own) {
                (true, _) => other.typical > LARGEST_DECIMAL.max(LEAP * own.typical),
                (_, is_large) => is_large && own.typical > LEAP * other.typical,
            };
            // A rate near zero has no more digits than its neighbours. Where digits show nothing,
            // only the short end is believed.
            let is_near_zero = |&(own, other): &(Size, Size)| {
                own.is_rounded_like(other) || k == 0 && other.decimals > MOST_DECIMALS
            };
            let is_slight = size.is_tiny() && ends.iter().all(is_near_zero);
            ends.iter().all(leaps).then_some(Doubt { columns, size, is_slight, is_whole: false })
        };
        (0..runs.len()).filter(|_| runs.len() > 1).filter_map(doubt).collect()
    }
}

impl Doubt<'_> {
    fn names(&self) -> String {
        words::list(self.columns.iter().map(|column| format!("`{}`", column.name)))
    }

    /// The likeliest units other than percent.
    fn suggestion(&self) -> &'static str {
        match (self.size.is_tiny(), self.columns[0].point) {
            (true, _) => "decimal",
            (false, Some(_)) => "bp",
            (false, None) => "raw",
        }
    }
}

/// A map for the option `units`. The name of a curve stands for a long list of its maturities.
fn by_column(doubts: &[&Doubt], units: impl Fn(&Doubt) -> &'static str) -> String {
    let entries = doubts.iter().flat_map(|doubt| {
        let names = match doubt.columns[0].point {
            Some((curve, _)) if doubt.is_whole && doubt.columns.len() > 4 => {
                vec![if curve.is_empty() { RISK_FREE } else { curve }]
            }
            _ => doubt.columns.iter().map(|column| column.name).collect(),
        };
        let units = units(doubt);
        names.into_iter().map(move |name| format!("{name:?}: \"{units}\""))
    });
    format!("#{{ {} }}", entries.collect::<Vec<_>>().join(", "))
}

/// One question for all the doubts, so that one answer settles the file.
fn question(doubts: &[Doubt], covers_file: bool) -> Error {
    let first = &doubts[0];
    let is_uniform =
        covers_file && doubts.iter().all(|doubt| doubt.size.is_tiny() == first.size.is_tiny());
    let Size { typical, largest, .. } = first.size;
    let (name, names) = (first.columns[0].name, first.names());
    let map = by_column(&doubts.iter().collect::<Vec<_>>(), |doubt| doubt.suggestion());
    match (first.size.is_tiny(), is_uniform) {
        (true, true) => {
            let largest = doubts.iter().map(|doubt| doubt.size.largest).fold(0.0, f64::max);
            error!(
                "no value exceeds {largest}, which looks like decimals rather than percent; \
                 say which with #{{ units: \"decimal\" }} or #{{ units: \"percent\" }}"
            )
        }
        (false, true) => error!(
            "a typical value of `{name}` is {typical}, which looks too large for percent; say what \
             the values are with #{{ units: \"bp\" }}, \"percent\", or \"raw\" if they are not rates"
        ),
        (is_tiny, false) => {
            let cause = match is_tiny {
                true => format!(
                    "no value of {names} exceeds {largest}, which looks like decimals rather than percent"
                ),
                false => format!(
                    "a typical value of {names} is {typical}, which looks too large for percent"
                ),
            };
            error!(
                "{cause}; say what the values are, as in #{{ units: {map} }}, where each may be \
                 \"percent\", \"decimal\", \"bp\" or \"raw\"; or give one of these for all columns"
            )
        }
    }
}
