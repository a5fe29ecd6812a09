//! The options that every plot takes.

use std::ops::RangeInclusive;

use rhai::Dynamic;

use crate::data::panel::Panel;
use crate::error::{Result, ensure};
use crate::report::plot::{End, Font, Length, Limits, Place, Plot, Span, Style, parse_colour};
use crate::script::convert::{FromScript, Named, Options, Several, as_number, expected};
use crate::script::registry::Call;
use crate::words;

#[rustfmt::skip]
pub(super) const NAMES: [&str; 18] = [
    "title", "x_label", "y_label", "note", "labels", "legend", "x_range", "y_range", "shade", "bands",
    "style", "colours", "width", "height", "charts_per_row", "font", "font_size", "dpi",
];

/// Two ends, of which `()` leaves one open.
pub(super) struct Pair<T>(pub [Option<T>; 2]);

impl<T: FromScript> FromScript for Pair<T> {
    fn from_script(value: &Dynamic) -> Result<Self> {
        let wrong = || expected("two ends, as in [from, to]", value);
        let ends = value.is_array().then(|| Vec::<Option<T>>::from_script(value));
        <[Option<T>; 2]>::try_from(ends.ok_or_else(wrong)??).map(Self).map_err(|_| wrong())
    }
}

impl FromScript for End {
    fn from_script(value: &Dynamic) -> Result<Self> {
        match String::from_script(value) {
            Ok(text) => Ok(Self::Text(text)),
            Err(_) if as_number(value).is_some() => f64::from_script(value).map(Self::Number),
            Err(_) => Err(expected("a date or a number", value)),
        }
    }
}

impl FromScript for Span {
    fn from_script(value: &Dynamic) -> Result<Self> {
        Self::new(Pair::from_script(value)?.0)
    }
}

impl FromScript for Length {
    fn from_script(value: &Dynamic) -> Result<Self> {
        match as_number(value) {
            Some(pixels) => Self::of_pixels(pixels),
            None => Self::parse(&String::from_script(value)?),
        }
    }
}

/// One pair, or an array of them.
fn pairs<T: FromScript>(value: &Dynamic) -> Result<Vec<T>> {
    let items = Vec::<Dynamic>::from_script(value)?;
    match items.is_empty() || items.iter().any(Dynamic::is_array) {
        true => Vec::from_script(value),
        false => Ok(vec![T::from_script(value)?]),
    }
}

fn within(value: &Dynamic, range: RangeInclusive<f64>) -> Result<f64> {
    let number = f64::from_script(value)?;
    ensure!(range.contains(&number), "it must lie between {} and {}", range.start(), range.end());
    Ok(number)
}

fn apply(plot: &mut Plot, key: &str, value: &Dynamic) -> Result<()> {
    let text = || String::from_script(value);
    let texts = || Several::<String>::from_script(value).map(|Several(all)| all);
    match (key, value.as_bool()) {
        ("title", _) if value.is_array() => plot.set_chart_titles(&texts()?)?,
        ("title", _) => plot.set_title(text()?),
        ("x_label", _) => plot.set_x_labels(&texts()?)?,
        ("y_label", _) => plot.set_y_labels(&texts()?)?,
        ("note", _) => plot.look.note = Some(text()?),
        ("labels", _) => plot.set_labels(&Named::<String>::from_script(value)?.0)?,
        ("legend", Ok(true)) => plot.set_legend(Place::Below),
        ("legend", Ok(false)) => plot.set_legend(Place::Nowhere),
        ("legend", _) => plot.set_legend(words::choose("place", &text()?, &Place::NAMES)?),
        ("x_range", _) => plot.set_x_range(Span::from_script(value)?)?,
        ("y_range", _) => {
            let limits = |pair: Option<Pair<f64>>| pair.map(|Pair(ends)| ends).unwrap_or_default();
            plot.set_y_ranges(
                &pairs::<Option<Pair<f64>>>(value)?
                    .into_iter()
                    .map(limits)
                    .collect::<Vec<Limits>>(),
            )?;
        }
        ("shade", _) if value.is_array() => plot.set_shading(&pairs::<Span>(value)?)?,
        ("shade", _) => {
            let wanted =
                "periods such as [[\"2007-12\", \"2009-06\"]], or a panel of zeros and ones";
            let panel = Panel::from_script(value).map_err(|_| expected(wanted, value))?;
            plot.set_shading(&Span::of_indicator(&panel)?)?;
        }
        ("bands", Ok(true)) => plot.keep_bands(None)?,
        ("bands", Ok(false)) => plot.keep_bands(Some(&[]))?,
        ("bands", _) => plot.keep_bands(Some(&texts()?))?,
        ("style", _) => plot.look.style = Some(words::choose("style", &text()?, &Style::NAMES)?),
        ("colours", _) => {
            let colours: Result<Vec<_>> = texts()?.iter().map(|text| parse_colour(text)).collect();
            plot.set_colours(&colours?);
        }
        ("width", _) => plot.look.width = Some(Length::from_script(value)?),
        ("height", _) => plot.look.height = Some(Length::from_script(value)?),
        ("charts_per_row", _) => {
            within(value, 1.0..=24.0)?;
            plot.look.charts_per_row = Some(usize::from_script(value)?);
        }
        ("font", _) => plot.look.font = Some(Font::named(&text()?)?),
        ("font_size", _) => plot.look.font_size = Some(within(value, 4.0..=72.0)?),
        ("dpi", _) => plot.look.dpi = Some(within(value, 30.0..=2400.0)?),
        // The others are those of one kind of plot.
        _ => {}
    }
    Ok(())
}

pub(super) fn restyled(mut plot: Plot, options: &Options, call: &Call) -> Result<Plot> {
    for (key, value) in options.0.iter().filter(|(_, value)| !value.is_unit()) {
        apply(&mut plot, key, value).map_err(|error| error.at(format!("`{key}`")))?;
    }
    call.warn(plot.hidden_by_ranges());
    Ok(plot)
}
