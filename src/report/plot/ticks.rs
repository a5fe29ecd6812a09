//! Round numbers and dates along an axis. Each has as many digits as tell it from its neighbours.

use jiff::ToSpan;

use super::chart::date_position;
use super::gaps::DAY;

const MOST: usize = 12;

/// A position and its name.
pub(super) type Tick = (f64, String);

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scale {
    Dates,
    Counts,
    Numbers,
}

/// A whole number, with commas between its thousands.
fn grouped(value: f64) -> String {
    let digits = format!("{:.0}", value.abs());
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    format!("{}{}", if value < 0.0 { "-" } else { "" }, groups.join(","))
}

/// The multiples of `digit` times ten to the `power`.
fn multiples((low, high): (f64, f64), digit: f64, power: i32) -> Vec<Tick> {
    let (step, largest) = (digit * 10f64.powi(power), high.max(-low));
    let name = |value: f64| match value {
        _ if (1e5..1e12).contains(&largest) && power >= 0 => grouped(value),
        _ if largest < 1e7 && power > -7 => format!("{value:.*}", (-power).max(0) as usize),
        0.0 => "0".to_owned(),
        _ => format!("{value:.*e}", (value.abs().log10() - f64::from(power) + 1e-9) as usize),
    };
    let (first, last) = ((low / step - 1e-6).ceil() as i64, (high / step + 1e-6).floor() as i64);
    let values = (first..=last).take(MOST + 1).map(|k| k as f64 * step);
    values.map(|value| (value.clamp(low, high), name(value))).collect()
}

/// Steps of days, months and years.
fn calendars((low, high): (f64, f64)) -> Vec<Vec<Tick>> {
    let first = jiff::civil::date(1970, 1, 1).saturating_add(((low / DAY).ceil() as i32).days());
    let january = first.first_of_year();
    let days = [1, 2, 3, 7, 14].map(|count| (first, count.days(), "%Y-%m-%d"));
    let months = [1, 2, 3, 6].map(|count| (january, count.months(), "%Y-%m"));
    let years = [1_i16, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000]
        .map(|count| (january.saturating_sub((first.year() % count).years()), count.years(), "%Y"));
    let ticks = |(start, step, format): (jiff::civil::Date, jiff::Span, &str)| {
        let dates = start.series(step).skip_while(|&date| date < first).take(MOST + 1);
        let named = dates.map(|date| (date_position(date), date.strftime(format).to_string()));
        named.filter(|tick| tick.0 <= high).collect()
    };
    // Four years or more need no months.
    let finer = days.into_iter().chain(months).filter(|_| high - low < 4.0 * 365.0 * DAY);
    finer.chain(years).map(ticks).collect()
}

/// The closest ticks that `fit`.
pub(super) fn ticks(
    range: (f64, f64),
    scale: Scale,
    fit: &mut dyn FnMut(&[Tick]) -> bool,
) -> Vec<Tick> {
    let mut choices = if scale == Scale::Dates {
        calendars(range)
    } else {
        let finest = ((range.1 - range.0) / MOST as f64).log10().floor() as i32;
        let finest = if scale == Scale::Counts { finest.max(0) } else { finest };
        let steps = (finest..finest + 3).flat_map(|power| [1.0, 2.0, 5.0].map(|d| (d, power)));
        steps.map(|(digit, power)| multiples(range, digit, power)).collect()
    };
    choices.retain(|ticks| (1..=MOST).contains(&ticks.len()));
    choices.dedup();
    // One tick gives no scale. Rather than that, take every second or third of a finer step.
    let thinned: Vec<Vec<Tick>> = (2..MOST)
        .flat_map(|n| choices.iter().rev().map(move |all| all.iter().step_by(n).cloned().collect()))
        .collect();
    let found = choices.iter().chain(&thinned).find(|ticks| ticks.len() > 1 && fit(ticks));
    found.cloned().or_else(|| Some(choices.first()?[..1].to_vec())).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn names(range: (f64, f64), scale: Scale, most: usize) -> Vec<String> {
        ticks(range, scale, &mut |all| all.len() <= most).into_iter().map(|tick| tick.1).collect()
    }

    #[test]
    fn ticks_are_round() {
        assert_eq!(names((-0.1, 0.3), Scale::Numbers, 5), ["-0.1", "0.0", "0.1", "0.2", "0.3"]);
        assert_eq!(names((0.0, 2.0), Scale::Counts, 9), ["0", "1", "2"]);
        assert_eq!(names((0.0, 2e13), Scale::Numbers, 3), ["0", "1e13", "2e13"]);
        assert_eq!(names((-1e6, 1e6), Scale::Numbers, 3), ["-1,000,000", "0", "1,000,000"]);
        assert_eq!(names((-DAY, 3700.0 * DAY), Scale::Dates, 4), ["1970", "1975", "1980"]);
    }

    proptest! {
        #[test]
        fn a_number_is_named_by_its_value_and_so_never_twice(
            centre in -1.0..1.0, size in -12..30, closeness in 0.0..9.0, most in 2..12_usize,
        ) {
            let (low, width) = (centre * 10f64.powi(size), 10f64.powf(f64::from(size) - closeness));
            let all = ticks((low, low + width), Scale::Numbers, &mut |all| all.len() <= most);
            prop_assert!(all.len() > 1 && all.windows(2).all(|pair| pair[0].1 != pair[1].1));
            for (value, name) in all {
                prop_assert!((name.replace(',', "").parse::<f64>().unwrap() - value).abs() < 1e-4 * width);
            }
        }

        #[test]
        fn no_date_is_named_twice(first in -40_000..40_000, length in 0.0..11.0_f64) {
            let low = f64::from(first) * DAY;
            let all = names((low, low + length.exp() * DAY), Scale::Dates, 5);
            prop_assert!(all.len() > 1 && all.is_sorted_by(|a, b| a < b), "{all:?}");
        }
    }
}
