//! Numbers as text.

use crate::data::table::{Cell, Format};

const SIGNIFICANT_DIGITS: usize = 5;

/// With a fixed number of decimals, and never as a negative zero.
fn fixed(value: f64, decimals: u8) -> String {
    let decimals = usize::from(decimals);
    let text = format!("{value:.decimals$}");
    match text.strip_prefix('-') {
        Some(size) if size.bytes().all(|byte| matches!(byte, b'0' | b'.')) => size.to_owned(),
        _ => text,
    }
}

/// Rounded to a few significant digits, without trailing zeros.
pub(crate) fn significant(value: f64) -> String {
    let scientific = format!("{value:.*e}", SIGNIFICANT_DIGITS - 1);
    match value.abs() {
        0.0 => "0".to_owned(),
        1e-6..1e5 => scientific.parse::<f64>().map_or(scientific, |rounded| rounded.to_string()),
        1e5..1e12 => fixed(value, 0),
        _ => scientific,
    }
}

impl Format {
    /// The unit that a heading must name.
    pub fn unit(self) -> Option<&'static str> {
        match self {
            Self::Percent(_) => Some("%"),
            Self::BasisPoints(_) => Some("bp"),
            Self::Plain | Self::Decimals(_) | Self::PValue => None,
        }
    }

    /// The power of ten that turns a stored value into a printed one.
    pub fn places(self) -> i32 {
        match self {
            Self::Percent(_) => 2,
            Self::BasisPoints(_) => 4,
            Self::Plain | Self::Decimals(_) | Self::PValue => 0,
        }
    }

    pub fn scale(self) -> f64 {
        10f64.powi(self.places())
    }

    pub fn number(self, value: f64) -> String {
        match self {
            Self::Plain => significant(value),
            Self::Decimals(decimals) | Self::Percent(decimals) | Self::BasisPoints(decimals) => {
                fixed(value * self.scale(), decimals)
            }
            Self::PValue if value < 1e-5 => "<0.00001".to_owned(),
            Self::PValue => fixed(value, 5),
        }
    }

    pub fn cell(self, cell: &Cell) -> String {
        match cell {
            Cell::Empty => String::new(),
            Cell::Text(text) => text.clone(),
            Cell::Integer(number) => number.to_string(),
            Cell::Number(number) => self.number(*number),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_keep_their_size_and_lose_a_meaningless_sign() {
        assert_eq!(significant(0.000147400216), "0.0001474");
        assert_eq!(significant(-5.38e-8), "-5.3800e-8");
        assert_eq!(significant(123456.7), "123457");
        assert_eq!(Format::BasisPoints(2).number(-1e-12), "0.00");
        assert_eq!(Format::Percent(2).number(-0.0123), "-1.23");
    }
}
