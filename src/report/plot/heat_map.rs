//! A curve through time, with its values as colours.

use super::gaps::{DAY, pieces};
use super::look::Style;
use super::picture::scene::{Rgb, blend, rgb};

/// Samples of viridis, which grows evenly lighter.
const RISING: [u32; 9] =
    [0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725];
/// The middle is not white, which marks a gap.
const SIGNED: [u32; 5] = [0x08417f, 0x5b9fcd, 0xe9e6e1, 0xe08559, 0x8c1020];
const GREYS: [u32; 2] = [0xeeeeee, 0x111111];

#[derive(Clone, Debug)]
pub(crate) struct HeatMap {
    /// Of the colour scale.
    pub label: String,
    pub range: (f64, f64),
    /// In ascending order.
    maturities: Vec<f64>,
    /// Each date's first and last x, and its values by maturity.
    dates: Vec<(f64, f64, Vec<f64>)>,
}

impl HeatMap {
    /// From each date's position and values. `None` if all are missing.
    pub fn new(label: &str, maturities: Vec<f64>, rows: &[(f64, Vec<f64>)]) -> Option<Self> {
        let rows: Vec<&(f64, Vec<f64>)> = rows.iter().collect();
        let mut dates = Vec::new();
        for piece in pieces(&rows, true, |(x, values)| (*x, values.iter().any(|v| !v.is_nan()))) {
            for (k, (x, values)) in piece.iter().copied().enumerate() {
                let before = k.checked_sub(1).map(|k| x - piece[k].0);
                let after = piece.get(k + 1).map(|next| next.0 - x);
                let half = |step: Option<f64>| step.or(before).or(after).unwrap_or(DAY) / 2.0;
                dates.push((x - half(before), x + half(after), values.clone()));
            }
        }
        let values = || dates.iter().flat_map(|date| date.2.iter().copied());
        let (low, high) = (values().reduce(f64::min)?, values().reduce(f64::max)?);
        let reach = high.max(-low);
        let range = match high.min(-low) > 0.25 * reach {
            _ if high - low <= 1e-9 * reach.max(1e-3) => {
                (low - reach.max(1.0), high + reach.max(1.0))
            }
            true => (-reach, reach),
            false => (low, high),
        };
        Some(Self { label: label.to_owned(), range, maturities, dates })
    }

    /// Bottom left and top right.
    pub fn corners(&self) -> [(f64, f64); 2] {
        let (last, longest) = (self.dates.len() - 1, self.maturities.len() - 1);
        [(self.dates[0].0, self.maturities[0]), (self.dates[last].1, self.maturities[longest])]
    }

    /// That of the nearest date, linear between maturities. `None` near a missing cell.
    pub fn value(&self, x: f64, maturity: f64) -> Option<f64> {
        let date = self.dates.get(self.dates.partition_point(|date| date.1 < x));
        let (_, _, values) = date.filter(|date| date.0 <= x)?;
        let above = self.maturities.partition_point(|&known| known < maturity).max(1);
        let (shorter, longer) = (self.maturities[above - 1], *self.maturities.get(above)?);
        let share =
            Some((maturity - shorter) / (longer - shorter)).filter(|share| *share >= 0.0)?;
        let between = values[above - 1] + share * (values[above] - values[above - 1]);
        [between, values[above - usize::from(share < 0.5)]].into_iter().find(|v| !v.is_nan())
    }

    /// Where a value lies on the scale, from 0 to 1.
    pub fn share(&self, value: f64) -> f64 {
        ((value - self.range.0) / (self.range.1 - self.range.0)).clamp(0.0, 1.0)
    }

    /// The colours from the bottom of the scale to its top, unless the user has given some.
    pub fn scale(&self, style: Style, own: &[Rgb]) -> impl Fn(f64) -> Rgb + use<> {
        let stops: Vec<Rgb> = match (style, own) {
            (_, [only]) => vec![rgb(GREYS[0]), *only],
            (_, [_, _, ..]) => own.to_vec(),
            (Style::Print, _) => GREYS.map(rgb).into(),
            _ if self.range.0 == -self.range.1 => SIGNED.map(rgb).into(),
            _ => RISING.map(rgb).into(),
        };
        move |share| blend(&stops, share)
    }
}
