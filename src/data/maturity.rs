//! Maturities and their labels.

use std::fmt;

/// Longer maturities are mistakes, such as months given for years.
pub(crate) const MAX_YEARS: f64 = 1000.0;

/// A time to maturity. Each has one label: `12m` and `1y` are both `1y`.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct Maturity(f64);

impl Maturity {
    pub fn from_years(years: f64) -> Option<Self> {
        // Snapping makes every spelling of a maturity the same number.
        let snapped = whole(years * 12.0).map_or(years, |months| months / 12.0);
        (snapped > 0.0 && snapped <= MAX_YEARS).then_some(Self(snapped))
    }

    /// Reads a number followed by `d`, `w`, `m` or `y`, in either case.
    pub fn parse(label: &str) -> Option<Self> {
        let label = label.trim();
        let (number, unit) = label.split_at_checked(label.len().checked_sub(1)?)?;
        let per_year = match unit {
            "d" | "D" => 365.0,
            "w" | "W" => 52.0,
            "m" | "M" => 12.0,
            "y" | "Y" => 1.0,
            _ => return None,
        };
        if !number.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.') {
            return None;
        }
        Self::from_years(number.parse::<f64>().ok()? / per_year)
    }

    pub fn years(self) -> f64 {
        self.0
    }
}

fn whole(x: f64) -> Option<f64> {
    ((x - x.round()).abs() < 1e-9 && x > 0.5).then(|| x.round())
}

impl fmt::Display for Maturity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let units = [(1.0, "y"), (12.0, "m"), (52.0, "w"), (365.0, "d")];
        let exact =
            units.iter().find_map(|(per_year, unit)| Some((whole(self.0 * per_year)?, unit)));
        match (exact, whole(self.0 * 1200.0)) {
            (Some((count, unit)), _) => write!(f, "{}{unit}", count as u32),
            (None, Some(hundredths)) if self.0 < 1.0 => write!(f, "{}m", hundredths / 100.0),
            (None, _) => write!(f, "{}y", self.0),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_maturity_has_one_label() {
        let cases =
            [("12m", "1y"), ("0.25Y", "3m"), ("1.5y", "18m"), ("13w", "3m"), ("1.5m", "1.5m")];
        for (written, label) in cases {
            let maturity = Maturity::parse(written).unwrap();
            assert_eq!(maturity.to_string(), label);
            assert_eq!(Maturity::parse(label), Some(maturity));
        }
    }

    #[test]
    fn other_names_are_not_maturities() {
        for name in ["", "y", "0m", "-1y", "infy", "1e3y", "10", "DBAA", "5€", "9999y"] {
            assert_eq!(Maturity::parse(name), None, "{name}");
        }
    }
}
