//! Stretches of a horizontal axis: a range to show, or periods to shade.

use super::chart::{Chart, Limits, date_position};
use super::gaps::DAY;
use crate::data::date::{Date, parse_period};
use crate::data::maturity::Maturity;
use crate::data::panel::Panel;
use crate::error::{Result, bail, ensure};
use crate::math::statistics::median;

/// One end, as a script gives it.
pub(crate) enum End {
    Text(String),
    Number(f64),
}

/// Numbers such as 2008 have both readings.
#[derive(Clone, Copy)]
pub(crate) struct Span {
    dates: Option<Limits>,
    numbers: Option<Limits>,
}

impl End {
    fn period(&self) -> Result<(Date, Date)> {
        match self {
            Self::Text(text) => parse_period(text),
            Self::Number(year) => parse_period(&year.to_string()),
        }
    }

    fn number(&self) -> Option<f64> {
        match self {
            Self::Text(text) => Maturity::parse(text).map(Maturity::years),
            Self::Number(number) => Some(*number),
        }
    }
}

impl Span {
    /// From the first day of one period to the last of another. `None` leaves an end open.
    pub fn new(ends: [Option<End>; 2]) -> Result<Self> {
        let [from, to] = ends.each_ref().map(|end| end.as_ref().map(End::period).transpose());
        let [low, high] = ends.each_ref().map(|end| end.as_ref().map(End::number));
        let numbers =
            (low != Some(None) && high != Some(None)).then(|| [low.flatten(), high.flatten()]);
        let dates = from.and_then(|from| {
            Ok([from.map(|days| date_position(days.0)), to?.map(|days| date_position(days.1))])
        });
        let dates = if numbers.is_some() { dates.ok() } else { Some(dates?) };
        if let Some([Some(from), Some(to)]) = dates.or(numbers) {
            ensure!(from <= to, "the first end must not come after the second");
        }
        Ok(Self { dates, numbers })
    }

    /// The periods in which a series of zeros and ones is 1. A date stands for the time until the
    /// next; in a series dated at the ends of months, for the time since the one before.
    pub fn of_indicator(panel: &Panel) -> Result<Vec<Self>> {
        let [series] = panel.columns() else {
            bail!("the panel must have one column, of zeros and ones; choose it with .select(name)")
        };
        // A file's 1 may have been read as 1%.
        let is_flag = |value: &f64| [0.0, 1.0, 0.01, 0.0001].contains(value);
        if let Some(value) = series.present().into_iter().find(|value| !is_flag(value)) {
            bail!("`{}` must hold only zeros and ones, but has {value}", series.name);
        }
        let days: Vec<f64> = panel.dates().iter().map(|&date| date_position(date)).collect();
        let steps: Vec<f64> = days.array_windows().map(|[a, b]| b - a).collect();
        let usual = median(&steps).unwrap_or(DAY);
        let looks_back = usual > 27.0 * DAY && panel.dates().iter().all(|date| date.day() > 24);
        // A gap in the dates is not shaded.
        let reach = |step: Option<&f64>| {
            step.copied().filter(|&step| step < 1.5 * usual + 5.0 * DAY).unwrap_or(usual)
        };
        let mut periods: Vec<[f64; 2]> = Vec::new();
        for k in (0..days.len()).filter(|&k| series.values[k] > 0.0) {
            let [from, to] = match looks_back {
                true => [days[k] - reach(steps.get(k.wrapping_sub(1))), days[k]].map(|x| x + DAY),
                false => [days[k], days[k] + reach(steps.get(k))],
            };
            match periods.last_mut().filter(|last| last[1] + DAY >= from) {
                Some(last) => last[1] = to - DAY,
                None => periods.push([from, to - DAY]),
            }
        }
        Ok(periods
            .into_iter()
            .map(|ends| Self { dates: Some(ends.map(Some)), numbers: None })
            .collect())
    }

    /// Where it lies on each chart whose axis it suits.
    pub(super) fn on(self, charts: &[Chart]) -> Result<Vec<Option<Limits>>> {
        let is_dated = self.dates.is_some() && charts.iter().any(|chart| chart.is_dated);
        let limits = if is_dated { self.dates } else { self.numbers };
        let all: Vec<_> =
            charts.iter().map(|c| limits.filter(|_| c.is_dated == is_dated)).collect();
        match all.iter().any(Option::is_some) {
            true => Ok(all),
            false if charts[0].is_dated => {
                bail!(
                    "the horizontal axis holds dates; write them as in [\"2007-12\", \"2009-06\"]"
                )
            }
            false => bail!("the horizontal axis holds numbers, not dates"),
        }
    }
}
