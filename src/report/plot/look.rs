//! The choices that hold for a whole figure, and how scripts write lengths and colours.

use super::picture::fonts::Font;
use super::picture::scene::Rgb;
use crate::error::{Result, ensure, error};

/// Points in a centimetre.
pub(super) const CM: f64 = 72.0 / 2.54;
const PIXEL: f64 = 0.75;
const UNITS: [(&str, f64); 5] =
    [("cm", CM), ("mm", CM / 10.0), ("in", 72.0), ("pt", 1.0), ("px", PIXEL)];

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Style {
    #[default]
    Screen,
    /// Black and greys.
    Print,
}

impl Style {
    pub const NAMES: [(&str, Self); 2] = [("screen", Self::Screen), ("print", Self::Print)];
}

/// Of a legend.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Place {
    #[default]
    Below,
    Corner {
        is_top: bool,
        is_left: bool,
    },
    Nowhere,
}

impl Place {
    pub const NAMES: [(&str, Self); 6] = [
        ("below", Self::Below),
        ("top_left", Self::Corner { is_top: true, is_left: true }),
        ("top_right", Self::Corner { is_top: true, is_left: false }),
        ("bottom_left", Self::Corner { is_top: false, is_left: true }),
        ("bottom_right", Self::Corner { is_top: false, is_left: false }),
        ("none", Self::Nowhere),
    ];
}

/// A figure's width or height, in points.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Length(pub(super) f64);

impl Length {
    pub(super) const USUAL_WIDTH: Self = Self(760.0 * PIXEL);

    fn new(points: f64) -> Option<Self> {
        (1.999..=200.001).contains(&(points / CM)).then_some(Self(points))
    }

    pub fn parse(text: &str) -> Result<Self> {
        let in_unit = |&(unit, points): &(&str, f64)| {
            Some(text.trim().strip_suffix(unit)?.trim().parse::<f64>().ok()? * points)
        };
        let points = UNITS.iter().find_map(in_unit).ok_or_else(|| {
            error!(
                "`{text}` is not a length such as \"8.5cm\"; the units are cm, mm, in, pt and px"
            )
        })?;
        Self::new(points).ok_or_else(|| error!("{text} does not lie between 2cm and 200cm"))
    }

    pub fn of_pixels(count: f64) -> Result<Self> {
        Self::new(count * PIXEL).ok_or_else(|| {
            error!(
                "a bare number counts pixels, 96 to the inch, and must lie between 76 and 7559; \
                 give other lengths with their unit, as in \"12cm\" or \"5in\""
            )
        })
    }
}

/// What is `None` follows from the rest.
#[derive(Clone, Debug, Default)]
pub(crate) struct Look {
    pub style: Option<Style>,
    pub width: Option<Length>,
    pub height: Option<Length>,
    pub charts_per_row: Option<usize>,
    pub font: Option<&'static Font>,
    /// In points.
    pub font_size: Option<f64>,
    /// Of a PNG.
    pub dpi: Option<f64>,
    /// Stands beneath the figure.
    pub note: Option<String>,
}

/// From `#0072b2`.
pub(crate) fn parse_colour(text: &str) -> Result<Rgb> {
    let digits = text.strip_prefix('#').unwrap_or_default();
    ensure!(
        digits.len() == 6 && digits.bytes().all(|byte| byte.is_ascii_hexdigit()),
        "`{text}` is not a colour; write red, green and blue in hexadecimal, as in \"#0072b2\""
    );
    Ok([0, 2, 4].map(|at| u8::from_str_radix(&digits[at..at + 2], 16).unwrap_or_default()))
}
