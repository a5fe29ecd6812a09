//! What a file's numbers mean.

use crate::data::panel::Unit;
use crate::error::{Result, ensure};
use crate::math::statistics::median;

/// Rates in percent are not all this small, and rates in decimals are.
const LARGEST_DECIMAL: f64 = 0.3;
/// Rates in percent are not typically larger than this,
const LARGEST_PERCENT: f64 = 25.0;
/// nor rates in basis points than this.
const LARGEST_BASIS_POINTS: f64 = 2500.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Units {
    Percent,
    Decimal,
    BasisPoints,
    /// Not a rate.
    Raw,
}

impl Units {
    pub const NAMES: [(&str, Self); 4] = [
        ("percent", Self::Percent),
        ("decimal", Self::Decimal),
        ("bp", Self::BasisPoints),
        ("raw", Self::Raw),
    ];

    /// The power of ten that turns a stored value into a written one.
    pub fn places(self) -> i32 {
        match self {
            Self::Percent => 2,
            Self::BasisPoints => 4,
            Self::Decimal | Self::Raw => 0,
        }
    }

    pub fn unit(self) -> Unit {
        match self {
            Self::Percent | Self::Decimal => Unit::Percent,
            Self::BasisPoints => Unit::BasisPoints,
            Self::Raw => Unit::Plain,
        }
    }

    /// The units that a cell such as `%`, `in bp` or `Percent:_Per_Year` states.
    pub(super) fn stated_by(cell: &str) -> Option<Self> {
        let text = cell.to_lowercase();
        let text = text.trim_matches(['(', ')', '[', ']']).trim_start_matches("in ");
        let starts = |words: &[&str]| words.iter().any(|word| text.starts_with(word));
        match text {
            _ if starts(&["%", "percent", "per cent", "prozent", "pct"]) => Some(Self::Percent),
            _ if starts(&["basis point"]) => Some(Self::BasisPoints),
            "bp" | "bps" => Some(Self::BasisPoints),
            "decimal" | "decimals" => Some(Self::Decimal),
            "raw" => Some(Self::Raw),
            _ => None,
        }
    }
}

/// Splits `10y (%)` into the name and the units.
pub(super) fn split_name(header: &str) -> (&str, Option<Units>) {
    let bracket = header.rfind(['(', '[']).filter(|_| header.ends_with([')', ']']));
    let at = bracket
        .or_else(|| header.rfind([' ', '_']))
        .or_else(|| header.rfind('%'))
        .filter(|&at| at > 0);
    let stated = at
        .and_then(|at| Some((at, Units::stated_by(header[at..].trim_start_matches([' ', '_']))?)));
    stated.map_or((header, None), |(at, units)| {
        (header[..at].trim_end_matches([' ', ',']), Some(units))
    })
}

/// A column whose units nobody has stated.
pub(super) struct Unstated<'a> {
    pub name: &'a str,
    pub has_maturity: bool,
    /// The absolute values as written.
    pub sizes: Vec<f64>,
}

/// Percent, unless the values make that doubtful. The maturities of a curve are judged together.
pub(super) fn infer(columns: &[Unstated]) -> Result<Vec<Units>> {
    let curve = columns.iter().filter(|column| column.has_maturity);
    let of_curve = median(&curve.flat_map(|column| &column.sizes).copied().collect::<Vec<_>>());
    let (mut units, mut largest) = (Vec::new(), None::<f64>);
    for Unstated { name, has_maturity, sizes } in columns {
        let typical = if *has_maturity { of_curve } else { median(sizes) }.unwrap_or_default();
        if !has_maturity && typical > LARGEST_BASIS_POINTS {
            units.push(Units::Raw);
            continue;
        }
        ensure!(
            typical <= LARGEST_PERCENT,
            "a typical value of `{name}` is {typical}, which looks too large for percent; say what \
             the values are with #{{ units: \"bp\" }}, \"percent\", or \"raw\" if they are not rates"
        );
        largest = sizes.iter().copied().chain(largest).reduce(f64::max);
        units.push(Units::Percent);
    }
    let largest = largest.unwrap_or(LARGEST_DECIMAL);
    ensure!(
        largest >= LARGEST_DECIMAL,
        "no value exceeds {largest}, which looks like decimals rather than percent; \
         say which with #{{ units: \"decimal\" }} or #{{ units: \"percent\" }}"
    );
    Ok(units)
}
